//! What a 386 faults on, but programs written on emulators rely on: a word across the end of a
//! segment, and a few instructions of later chips. They run only if nobody handles the fault.

use super::super::bus::CpuBus;
use super::super::decode::decode;
use super::super::form::Any;
use super::super::instruction::{Binary, Instruction, Later, Width, vector};
use super::super::registers::Slot;
use super::super::run::{Break, Flow, Outcome, Run};

impl<B: CpuBus> Run<'_, B> {
    /// From a fault's handler: goes back and does the instruction after all. If even that fails,
    /// the registers are left in the handler.
    pub fn retry_leniently(&mut self) -> bool {
        let in_handler = self.registers;
        let Ok(Flow { jump: Some(ip), .. }) = self.interrupt_return::<Any>(&Instruction::default())
        else {
            return false;
        };
        let instruction = decode(self.bus, self.state.chip(), self.registers.word(Slot::Cs), ip);
        self.is_lenient = true;
        let outcome = self.execute(&instruction);
        match outcome {
            Ok(_) => _ = self.conclude(&instruction, outcome),
            Err(_) => self.registers = in_handler,
        }
        outcome.is_ok()
    }

    pub fn later(&mut self, instruction: &Instruction, operation: Later) -> Outcome {
        if !self.is_lenient {
            return Err(Break::Exception(vector::INVALID_OPCODE));
        }
        let Instruction { width, source, .. } = *instruction;
        let (old, other) = (self.target::<Any>(instruction)?, self.source::<Any>(instruction)?);
        match operation {
            Later::ExchangeAndAdd => {
                let sum = self.registers.flags.binary(Binary::Add, width, old, other);
                // The memory operand's address may depend on the source, and the sum wins a tie.
                self.set_target::<Any>(instruction, sum)?;
                if source != instruction.target {
                    self.registers.set(source, width, old);
                }
            }
            Later::CompareAndExchange => {
                let expected = self.registers.get(Slot::Ax, width);
                self.registers.flags.binary(Binary::Cmp, width, expected, old);
                match expected == old {
                    true => self.set_target::<Any>(instruction, other)?,
                    false => self.registers.set(Slot::Ax, width, old),
                }
            }
            Later::SwapBytes => self.set_target::<Any>(instruction, old.swap_bytes())?,
            Later::ReadCycleCount => {
                let cycles = self.bus.elapsed_cycles();
                self.registers.set(Slot::Ax, Width::Dword, cycles as u32);
                self.registers.set(Slot::Dx, Width::Dword, (cycles >> 32) as u32);
            }
        }
        Ok(Flow::NEXT)
    }
}
