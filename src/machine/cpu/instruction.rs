//! A decoded instruction, in 24 bytes.

use serde::{Deserialize, Serialize};

use super::registers::Slot;

/// The exceptions of real mode.
pub mod vector {
    pub const DIVIDE_ERROR: u8 = 0;
    pub const SINGLE_STEP: u8 = 1;
    pub const BREAKPOINT: u8 = 3;
    pub const OVERFLOW: u8 = 4;
    pub const OUT_OF_BOUNDS: u8 = 5;
    pub const INVALID_OPCODE: u8 = 6;
    pub const NO_COPROCESSOR: u8 = 7;
    pub const STACK_OVERRUN: u8 = 12;
    pub const SEGMENT_OVERRUN: u8 = 13;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Width {
    Byte = 1,
    #[default]
    Word = 2,
    Dword = 4,
}

impl Width {
    #[inline(always)]
    pub const fn bytes(self) -> u32 {
        self as u32
    }

    #[inline(always)]
    pub const fn bits(self) -> u32 {
        self as u32 * 8
    }

    #[inline(always)]
    pub const fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits())
    }

    #[inline(always)]
    pub const fn signed(self, value: u32) -> i32 {
        match self {
            Self::Byte => value as i8 as i32,
            Self::Word => value as i16 as i32,
            Self::Dword => value as i32,
        }
    }

    #[inline(always)]
    pub const fn top_bit(self, value: u32) -> bool {
        self.signed(value) < 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Or,
    Adc,
    Sbb,
    And,
    Sub,
    Xor,
    Cmp,
    Test,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Inc,
    Dec,
    Not,
    Neg,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    Rol,
    Ror,
    Rcl,
    Rcr,
    Shl,
    Shr,
    Sar,
    /// What the 8086 does in the place of a second `SHL`.
    SetAllOnes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Overflow,
    NoOverflow,
    Below,
    NotBelow,
    Equal,
    NotEqual,
    NotAbove,
    Above,
    Sign,
    NoSign,
    Parity,
    NoParity,
    Less,
    NotLess,
    NotGreater,
    Greater,
}

impl Condition {
    /// From the low four bits of a `Jcc` or `SETcc` opcode.
    pub fn from_opcode(opcode: u8) -> Self {
        use Condition::*;
        let pairs = [
            [Overflow, NoOverflow],
            [Below, NotBelow],
            [Equal, NotEqual],
            [NotAbove, Above],
            [Sign, NoSign],
            [Parity, NoParity],
            [Less, NotLess],
            [NotGreater, Greater],
        ];
        pairs[usize::from(opcode >> 1 & 7)][usize::from(opcode & 1)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Daa,
    Das,
    Aaa,
    Aas,
    Aam,
    Aad,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitTest {
    Keep,
    Set,
    Reset,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum StringOp {
    Movs,
    Cmps,
    Stos,
    Lods,
    Scas,
    Ins,
    Outs,
}

/// The prefixes F3 and F2, and the conditions of `LOOPE` and `LOOPNE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Repeat {
    WhileEqual,
    WhileNotEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    StoreStatus,
    LoadStatus,
    ClearTaskSwitched,
    StoreGlobalTable,
    LoadGlobalTable,
    StoreInterruptTable,
    LoadInterruptTable,
    /// `MOV` from the control, debug or test register whose index is the immediate.
    StoreSpecial,
    LoadSpecial,
}

/// `XADD`, `CMPXCHG` and `BSWAP` of the 486, and the Pentium's `RDTSC`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Later {
    ExchangeAndAdd,
    CompareAndExchange,
    SwapBytes,
    ReadCycleCount,
}

/// Where the control, debug and test registers start among the special ones, eight of each.
pub const FIRST_SPECIAL: [u32; 3] = [0, 8, 16];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Nop,
    Move,
    /// Only where a plain `Move` or `Pop` will not do: CS, SS, and a 32-bit pop.
    MoveToSegment,
    PopSegment,
    /// From a source of this width.
    ZeroExtend(Width),
    SignExtend(Width),
    /// `CWD` and `CDQ`.
    SpreadSign,
    Exchange,
    LoadAddress,
    /// `LDS` and its like.
    LoadFar(Slot),
    Translate,
    SetIf(Condition),
    /// The undocumented `SALC`.
    SpreadCarry,
    Push,
    Pop,
    PushAll,
    PopAll,
    PushFlags,
    PopFlags,
    FlagsToAh,
    AhToFlags,
    /// The frame's size is the immediate, and its nesting level the displacement.
    Enter,
    Leave,

    Binary(Binary),
    Unary(Unary),
    Shift(Shift),
    /// `SHLD` and `SHRD`, with the slot that holds the count.
    ShiftLeftDouble(Slot),
    ShiftRightDouble(Slot),
    Multiply {
        signed: bool,
    },
    /// `IMUL` with two or three operands: the source times this slot.
    MultiplyBy(Slot),
    Divide {
        signed: bool,
    },
    Decimal(Decimal),
    BitTest(BitTest),
    BitScan {
        forward: bool,
    },
    SetCarry(bool),
    ComplementCarry,
    SetDirection(bool),
    SetInterrupts(bool),

    /// Near targets are the source operand; relative ones are made absolute.
    Jump,
    Call,
    /// For these three, the displacement is the extra cycles of a jump that is taken.
    JumpIf(Condition),
    Loop(Option<Repeat>),
    JumpIfNoCount,
    /// A direct target has its segment in the displacement.
    JumpFar,
    CallFar,
    Return,
    ReturnFar,
    Interrupt(u8),
    InterruptIfOverflow,
    InterruptReturn,
    Bound,
    Halt,

    String(StringOp),
    In,
    Out,
    System(System),
    /// The immediate holds the opcode and the ModRM byte.
    X87,
    Wait,
    Later(Later),
    Trap(u8),
    /// Bytes that raise this exception.
    Invalid(u8),
}

impl Kind {
    /// Whether the bytes that follow may well be data.
    pub fn ends_run(self) -> bool {
        use Kind::*;
        matches!(self, Jump | Call | JumpFar | CallFar | Return | ReturnFar)
            || matches!(self, Interrupt(_) | InterruptReturn | Trap(_) | Invalid(_))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Instruction {
    pub kind: Kind,
    pub width: Width,
    /// The operand that is written. An only operand that is just read is the source.
    pub target: Slot,
    pub source: Slot,
    pub immediate: u32,
    pub segment: Slot,
    pub base: Slot,
    pub index: Slot,
    /// With a 32-bit address, and only then, the power of two that scales the index.
    pub scale: Scale,
    pub displacement: u32,
    pub repeat: Option<Repeat>,
    pub ip: u16,
    pub next_ip: u16,
    /// The part of the cost that does not depend on the values.
    pub cycles: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scale {
    One,
    Two,
    Four,
    Eight,
    #[default]
    ShortAddress,
}

impl Instruction {
    #[inline(always)]
    pub fn address_width(&self) -> Width {
        if matches!(self.scale, Scale::ShortAddress) { Width::Word } else { Width::Dword }
    }

    pub fn length(&self) -> u16 {
        self.next_ip.wrapping_sub(self.ip)
    }

    pub fn has_memory_operand(&self) -> bool {
        self.target == Slot::Memory || self.source == Slot::Memory
    }
}
