//! The coprocessor: a 387 beside a 386, and a 287 or 8087 beside the older chips.
//!
//! Not emulated: arithmetic beyond double precision and range, rounding control in arithmetic, the
//! precision, underflow and denormal flags, interrupts for unmasked exceptions, and running
//! alongside the CPU.

mod arithmetic;
mod memory;
mod number;

use serde::{Deserialize, Serialize};

use super::CpuModel;
use super::access::Any;
use super::bus::{CpuBus, linear};
use super::instruction::{Instruction, vector};
use super::registers::Slot;
use super::run::{Break, Flow, Outcome, Run};
use number::{Number, Rounding};

/// The bits of the status word.
mod status {
    pub const INVALID: u16 = 0x0001;
    pub const ZERO_DIVIDE: u16 = 0x0004;
    pub const OVERFLOW: u16 = 0x0008;
    pub const EXCEPTIONS: u16 = 0x003F;
    pub const STACK_FAULT: u16 = 0x0040;
    pub const SUMMARY_AND_BUSY: u16 = 0x8080;
    pub const C0: u16 = 0x0100;
    pub const C1: u16 = 0x0200;
    pub const C2: u16 = 0x0400;
    pub const C3: u16 = 0x4000;
    pub const CONDITION: u16 = C0 | C1 | C2 | C3;
    pub const TOP_SHIFT: u16 = 11;
}

/// The bits of the control word, above the exception masks.
mod control {
    pub const INITIAL: u16 = 0x037F;
    /// On the 8087 only.
    pub const NO_INTERRUPTS: u16 = 0x0080;
    pub const PRECISION: u16 = 0x0300;
    pub const ROUNDING_SHIFT: u16 = 10;
    /// Before the 387, the two infinities are one unless this is set.
    pub const SIGNED_INFINITY: u16 = 0x1000;
}

/// The three fields of an instruction: the low bits of its opcode, then ModRM's `reg` and `rm`.
#[derive(Clone, Copy)]
struct Fields {
    escape: u8,
    group: u8,
    index: u8,
    in_memory: bool,
}

impl Fields {
    #[inline(always)]
    fn new(code: u16) -> Self {
        let [opcode, modrm] = code.to_be_bytes();
        Self {
            escape: opcode & 7,
            group: modrm >> 3 & 7,
            index: modrm & 7,
            in_memory: modrm < 0xC0,
        }
    }

    /// Whether it only manages the coprocessor, and so is not noted as the last instruction.
    #[inline(always)]
    fn is_control(self) -> bool {
        match self.in_memory {
            true => matches!((self.escape, self.group), (1 | 5, 4..)),
            false => matches!((self.escape, self.group), (3 | 7, 4)),
        }
    }
}

/// What an exception handler would be told, with linear addresses.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct LastInstruction {
    address: u32,
    code: u16,
    operand_address: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct X87 {
    model: CpuModel,
    registers: [Number; 8],
    /// A bit for each register that is not empty.
    in_use: u8,
    top: u8,
    control: u16,
    /// Without the top of the stack and the summary.
    status: u16,
    last: LastInstruction,
}

impl X87 {
    pub fn new(model: CpuModel) -> Self {
        let is_8087 = model <= CpuModel::I8086;
        Self {
            model,
            registers: [Number::default(); 8],
            in_use: 0,
            top: 0,
            control: control::INITIAL | if is_8087 { control::NO_INTERRUPTS } else { 0 },
            status: 0,
            last: LastInstruction::default(),
        }
    }

    fn initialise(&mut self) {
        *self = Self { registers: self.registers, ..Self::new(self.model) };
    }

    fn status_word(&self) -> u16 {
        let has_unmasked = self.status & !self.control & status::EXCEPTIONS != 0;
        let summary = if has_unmasked { status::SUMMARY_AND_BUSY } else { 0 };
        self.status | summary | u16::from(self.top & 7) << status::TOP_SHIFT
    }

    #[inline]
    fn rounding(&self) -> Rounding {
        let modes = [Rounding::Nearest, Rounding::Down, Rounding::Up, Rounding::TowardZero];
        modes[usize::from(self.control >> control::ROUNDING_SHIFT & 3)]
    }

    #[inline]
    fn set_condition(&mut self, bits: u16) {
        self.status = self.status & !status::CONDITION | bits;
    }

    /// Which register is ST(`index`).
    #[inline(always)]
    fn physical(&self, index: u8) -> usize {
        usize::from(self.top.wrapping_add(index) & 7)
    }

    #[inline(always)]
    fn is_empty(&self, index: u8) -> bool {
        self.in_use >> self.physical(index) & 1 == 0
    }

    #[inline(always)]
    fn get(&mut self, index: u8) -> Number {
        if self.is_empty(index) {
            self.status = self.status & !status::C1 | status::INVALID | status::STACK_FAULT;
            return Number::INDEFINITE;
        }
        self.registers[self.physical(index)]
    }

    #[inline(always)]
    fn set(&mut self, index: u8, value: Number) {
        self.registers[self.physical(index)] = value;
        self.in_use |= 1 << self.physical(index);
    }

    #[inline(always)]
    fn free(&mut self, index: u8) {
        self.in_use &= !(1 << self.physical(index));
    }

    #[inline(always)]
    fn push(&mut self, value: Number) {
        self.top = self.physical(7) as u8;
        if self.is_empty(0) {
            self.set(0, value);
        } else {
            self.status |= status::INVALID | status::STACK_FAULT | status::C1;
            self.set(0, Number::INDEFINITE);
        }
    }

    #[inline(always)]
    fn pop(&mut self) {
        self.free(0);
        self.top = self.physical(1) as u8;
    }
}

/// About what the instruction with this opcode and ModRM byte costs.
pub fn cycles_on_387(code: u16) -> u16 {
    let Fields { escape, group, index, in_memory } = Fields::new(code);
    let converts_integer = in_memory && matches!(escape, 2 | 3 | 6 | 7);
    let cycles = match (escape, group, in_memory) {
        (0 | 2 | 4 | 6, 1, _) => 40,
        (0 | 2 | 4 | 6, 6 | 7, _) => 90,
        (0 | 2 | 4 | 6, ..) => 28,
        (1, 6, false) => [340, 330, 340, 400, 73, 140, 22, 21][usize::from(index)],
        (1, 7, false) => [115, 400, 125, 500, 73, 76, 450, 450][usize::from(index)],
        (1, 4 | 6, true) => 90,
        (5, 4 | 6, true) | (7, 4 | 6, true) => 340,
        (1 | 5, 2 | 3, true) => 44,
        _ => 18,
    };
    cycles + if converts_integer { 35 } else { 0 }
}

impl<B: CpuBus> Run<'_, B> {
    #[inline(never)]
    pub fn x87(&mut self, instruction: &Instruction) -> Outcome {
        if self.state.system.diverts_x87() {
            return Err(Break::Exception(vector::NO_COPROCESSOR));
        }
        let code = instruction.immediate as u16;
        let fields = Fields::new(code);
        let operand = fields.in_memory.then(|| self.address::<Any>(instruction));
        let Some(x87) = &mut self.state.x87 else {
            operand.map_or(Ok(()), |operand| self.check_limit(operand, 2))?;
            return Ok(Flow::NEXT);
        };
        if !fields.is_control() {
            x87.last.address = linear(self.registers.word(Slot::Cs), instruction.ip);
            x87.last.code = code;
            if let Some(operand) = operand {
                let segment = self.registers.word(operand.segment);
                x87.last.operand_address = linear(segment, operand.offset as u16);
            }
        }
        match operand {
            Some(operand) => self.x87_in_memory(fields, operand, instruction.width)?,
            None if fields.is_control() && fields.escape == 7 => {
                self.registers.set_word(Slot::Ax, x87.status_word());
            }
            None => x87.on_registers(fields),
        }
        Ok(Flow::NEXT)
    }
}
