//! The coprocessor: a 387 beside a 386, and a 287 or 8087 beside the older chips.
//!
//! Not emulated: arithmetic beyond double precision and range, rounding control in arithmetic, the
//! precision, underflow and denormal flags, interrupts for unmasked exceptions, the addresses
//! of the last instruction and operand, and running alongside the CPU.

mod arithmetic;
mod memory;
mod number;
mod quick;

use serde::{Deserialize, Serialize};

use super::CpuModel;
use super::bus::CpuBus;
use super::form::Any;
use super::instruction::{Instruction, vector};
use super::registers::Slot;
use super::run::{Break, Flow, Outcome, Run};
use number::{Extended, Number, Rounding};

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

/// What picks the operation: the low bits of the opcode, and ModRM's `reg` and `mod` fields.
#[derive(Clone, Copy)]
pub struct Fields {
    pub escape: u8,
    pub group: u8,
    pub in_memory: bool,
}

impl Fields {
    #[inline]
    pub fn new(code: u16) -> Self {
        let [opcode, modrm] = code.to_be_bytes();
        Self { escape: opcode & 7, group: modrm >> 3 & 7, in_memory: modrm < 0xC0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Tag {
    Empty,
    Double,
    /// The register has more bits than its double.
    Exact,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct X87 {
    model: CpuModel,
    tags: [Tag; 8],
    doubles: [f64; 8],
    exact: [Extended; 8],
    top: u8,
    control: u16,
    /// Without the top of the stack and the summary.
    status: u16,
}

impl X87 {
    pub fn new(model: CpuModel) -> Self {
        let is_8087 = model <= CpuModel::I8086;
        Self {
            model,
            tags: [Tag::Empty; 8],
            doubles: [0.0; 8],
            exact: Default::default(),
            top: 0,
            control: control::INITIAL | if is_8087 { control::NO_INTERRUPTS } else { 0 },
            status: 0,
        }
    }

    fn initialise(&mut self) {
        *self = Self { doubles: self.doubles, ..Self::new(self.model) };
    }

    #[inline]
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
        self.tags[self.physical(index)] == Tag::Empty
    }

    /// What a register holds, even if it is empty.
    #[inline(always)]
    fn content(&self, physical: usize) -> Number {
        let exact = (self.tags[physical] == Tag::Exact).then_some(self.exact[physical]);
        Number { double: self.doubles[physical], exact }
    }

    #[inline(always)]
    fn get(&mut self, index: u8) -> Number {
        if self.is_empty(index) {
            self.status = self.status & !status::C1 | status::INVALID | status::STACK_FAULT;
            return Number::INDEFINITE;
        }
        self.content(self.physical(index))
    }

    #[inline(always)]
    fn set(&mut self, index: u8, value: Number) {
        let physical = self.physical(index);
        (self.doubles[physical], self.tags[physical]) = (value.double, Tag::Double);
        if let Some(exact) = value.exact {
            (self.exact[physical], self.tags[physical]) = (exact, Tag::Exact);
        }
    }

    #[inline(always)]
    fn free(&mut self, index: u8) {
        self.tags[self.physical(index)] = Tag::Empty;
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
    let (Fields { escape, group, in_memory }, index) = (Fields::new(code), code & 7);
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
        let fields = Fields::new(instruction.immediate as u16);
        if self.state.system.diverts_x87() {
            return Err(Break::Exception(vector::NO_COPROCESSOR));
        }
        match (&mut self.state.x87, fields.in_memory) {
            (Some(_), true) => {
                let at = self.address::<Any>(instruction);
                self.x87_in_memory(fields, at, instruction.width)?;
            }
            (Some(x87), false) if (fields.escape, fields.group) == (7, 4) => {
                self.registers.set_word(Slot::Ax, x87.status_word());
            }
            (Some(x87), false) => x87.on_registers(fields, instruction.immediate as u8 & 7),
            (None, true) => self.check_limit(self.address::<Any>(instruction), 2)?,
            (None, false) => {}
        }
        Ok(Flow::NEXT)
    }
}
