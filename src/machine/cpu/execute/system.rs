//! The system registers, as far as real mode can use them.

use serde::{Deserialize, Serialize};

use super::super::bus::CpuBus;
use super::super::form::Any;
use super::super::instruction::{Instruction, System, Width, vector};
use super::super::registers::Slot;
use super::super::run::{Break, Flow, Outcome, Run};
use super::super::{CpuFault, CpuModel};

const PROTECTION: u32 = 0x01;
const MONITOR_COPROCESSOR: u32 = 0x02;
const EMULATE_COPROCESSOR: u32 = 0x04;
const TASK_SWITCHED: u32 = 0x08;
const HAS_387: u32 = 0x10;
const PAGING: u32 = 1 << 31;
/// The bits of CR0 that `LMSW` reaches.
const STATUS_BITS: u32 = 0x0F;
const CR0: usize = 0;
const BASE_24_BITS: u32 = 0xFF_FFFF;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Table {
    base: u32,
    limit: u16,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SystemRegisters {
    /// Eight control, eight debug and eight test registers. Only CR0 does anything.
    special: [u32; 24],
    global_table: Table,
    interrupt_table: Table,
}

impl SystemRegisters {
    pub fn new(model: CpuModel, has_coprocessor: bool) -> Self {
        let mut special = [0; 24];
        special[CR0] = match model {
            CpuModel::I386 if has_coprocessor => HAS_387,
            CpuModel::I386 => 0,
            // The 286's unused bits read as ones.
            _ => 0xFFF0,
        };
        Self {
            special,
            global_table: Table { base: 0, limit: 0xFFFF },
            interrupt_table: Table { base: 0, limit: 0x3FF },
        }
    }

    #[inline]
    pub fn vector_address(&self, vector: u8) -> Option<u32> {
        let Table { base, limit } = self.interrupt_table;
        let offset = u16::from(vector) * 4;
        (offset + 3 <= limit).then(|| (base & BASE_24_BITS) + u32::from(offset))
    }

    /// Whether coprocessor instructions raise an exception, for software to deal with.
    #[inline]
    pub fn diverts_x87(&self) -> bool {
        self.special[CR0] & (EMULATE_COPROCESSOR | TASK_SWITCHED) != 0
    }

    fn load(&mut self, index: usize, value: u32) -> Result<(), Break> {
        if index == CR0 && value & (PROTECTION | PAGING) != 0 {
            return Err(Break::Fault(CpuFault::ProtectedMode));
        }
        self.special[index] = value;
        Ok(())
    }
}

impl<B: CpuBus> Run<'_, B> {
    pub fn system(&mut self, instruction: &Instruction, operation: System) -> Outcome {
        let SystemRegisters { special, global_table, interrupt_table } = self.state.system;
        let (cr0, index) = (special[CR0], instruction.immediate as usize);
        let as_word = Instruction { width: Width::Word, ..*instruction };
        match operation {
            System::StoreStatus if instruction.target == Slot::Memory => {
                self.set_target::<Any>(&as_word, cr0)?;
            }
            System::StoreStatus => self.set_target::<Any>(instruction, cr0)?,
            System::LoadStatus => {
                let status = self.target::<Any>(&as_word)?;
                self.state.system.load(CR0, cr0 & !STATUS_BITS | status & STATUS_BITS)?;
            }
            System::ClearTaskSwitched => self.state.system.special[CR0] &= !TASK_SWITCHED,
            System::StoreSpecial => self.set_target::<Any>(instruction, special[index])?,
            System::LoadSpecial => {
                self.state.system.load(index, self.registers.dword(instruction.target))?;
            }
            System::StoreGlobalTable => self.store_table(instruction, global_table)?,
            System::StoreInterruptTable => self.store_table(instruction, interrupt_table)?,
            System::LoadGlobalTable => {
                self.state.system.global_table = self.load_table(instruction)?;
            }
            System::LoadInterruptTable => {
                self.state.system.interrupt_table = self.load_table(instruction)?;
            }
        }
        Ok(Flow::NEXT)
    }

    /// Programs tell a 286 from a 386 by the last byte.
    fn store_table(&mut self, instruction: &Instruction, table: Table) -> Result<(), Break> {
        let base = match (self.state.model, instruction.width) {
            (CpuModel::I386, Width::Dword) => table.base,
            (CpuModel::I386, _) => table.base & BASE_24_BITS,
            _ => table.base | !BASE_24_BITS,
        };
        let address = self.address::<Any>(instruction);
        self.store::<Any>(address, Width::Word, table.limit.into())?;
        self.store::<Any>(address.plus(2), Width::Dword, base)
    }

    fn load_table(&mut self, instruction: &Instruction) -> Result<Table, Break> {
        let address = self.address::<Any>(instruction);
        let [limit, base] = self.load_pair::<Any>(address, [Width::Word, Width::Dword])?;
        let mask = if instruction.width == Width::Dword { u32::MAX } else { BASE_24_BITS };
        Ok(Table { base: base & mask, limit: limit as u16 })
    }

    #[inline(always)]
    pub fn wait(&mut self, _: &Instruction) -> Outcome {
        const BOTH: u32 = MONITOR_COPROCESSOR | TASK_SWITCHED;
        if self.state.system.special[CR0] & BOTH == BOTH {
            return Err(Break::Exception(vector::NO_COPROCESSOR));
        }
        Ok(Flow::NEXT)
    }
}
