//! The x87's side of an instruction on a PC with none: only the address is checked.

use serde::{Deserialize, Serialize};

use super::CpuModel;
use super::access::Any;
use super::bus::CpuBus;
use super::instruction::{Instruction, vector};
use super::run::{Break, Flow, Outcome, Run};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct X87 {}

impl X87 {
    pub fn new(_: CpuModel) -> Self {
        Self {}
    }
}

pub fn cycles_on_387(_: u16) -> u16 {
    20
}

impl<B: CpuBus> Run<'_, B> {
    pub fn x87(&mut self, instruction: &Instruction) -> Outcome {
        if self.state.system.diverts_x87() {
            return Err(Break::Exception(vector::NO_COPROCESSOR));
        }
        if instruction.has_memory_operand() {
            self.check_limit(self.address::<Any>(instruction), 2)?;
        }
        Ok(Flow::NEXT)
    }
}
