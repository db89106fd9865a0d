//! The flags register. Sign, zero, parity and half carry are worked out only when they are read.

use super::CpuModel;
use super::instruction::{Condition, Width};

/// The bits of the flags register.
pub mod flag {
    pub const CARRY: u16 = 0x0001;
    pub const PARITY: u16 = 0x0004;
    pub const HALF_CARRY: u16 = 0x0010;
    pub const ZERO: u16 = 0x0040;
    pub const SIGN: u16 = 0x0080;
    pub const TRAP: u16 = 0x0100;
    pub const INTERRUPT: u16 = 0x0200;
    pub const DIRECTION: u16 = 0x0400;
    pub const OVERFLOW: u16 = 0x0800;
}

const ALWAYS_SET: u16 = 0x0002;
const TOP_FOUR: u16 = 0xF000;
const PRIVILEGE_AND_NESTING: u16 = 0x7000;

#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    /// The last result, sign-extended. Zero is read from the low half, sign from the top bit and
    /// parity from bytes 0 and 4 together, so that `POPF` can make any mix of the three.
    result: i64,
    /// The operands of the last sum, XORed. Bit 4 differs from the result's after a half carry.
    operands: u8,
    pub carry: bool,
    pub overflow: bool,
    /// The bits that arithmetic leaves alone.
    control: u16,
}

impl PartialEq for Flags {
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits()
    }
}

impl Flags {
    /// Sets sign, zero and parity, and the half carry of a sum or difference of two operands.
    #[inline(always)]
    pub fn set_sum(&mut self, width: Width, result: u32, operands_xored: u32) {
        self.result = width.signed(result) as i64;
        self.operands = operands_xored as u8;
    }

    /// Sets sign, zero and parity, and clears the half carry.
    #[inline(always)]
    pub fn set_result(&mut self, width: Width, result: u32) {
        self.set_sum(width, result, result);
    }

    #[inline(always)]
    pub fn zero(&self) -> bool {
        self.result as u32 == 0
    }

    #[inline(always)]
    fn sign(&self) -> bool {
        self.result < 0
    }

    #[inline(always)]
    fn parity(&self) -> bool {
        ((self.result ^ self.result >> 32) as u8).count_ones() & 1 == 0
    }

    #[inline(always)]
    pub fn half_carry(&self) -> bool {
        (self.operands ^ self.result as u8) & 0x10 != 0
    }

    /// For the trap, interrupt and direction flags only.
    #[inline(always)]
    pub fn has(&self, control_flag: u16) -> bool {
        self.control & control_flag != 0
    }

    #[inline(always)]
    pub fn control_bits(&self) -> u16 {
        self.control
    }

    #[inline(always)]
    pub fn set_control(&mut self, control_flags: u16, on: bool) {
        self.control =
            if on { self.control | control_flags } else { self.control & !control_flags };
    }

    /// Changes any of the flags.
    pub fn set(&mut self, mask: u16, on: bool) {
        self.set_bits(if on { self.bits() | mask } else { self.bits() & !mask });
    }

    #[inline(always)]
    pub fn bits(&self) -> u16 {
        self.control
            | (self.carry as u16 * flag::CARRY)
            | (self.parity() as u16 * flag::PARITY)
            | (self.half_carry() as u16 * flag::HALF_CARRY)
            | (self.zero() as u16 * flag::ZERO)
            | (self.sign() as u16 * flag::SIGN)
            | (self.overflow as u16 * flag::OVERFLOW)
    }

    #[inline(always)]
    pub fn set_bits(&mut self, bits: u16) {
        self.set_low_bits(bits as u8);
        self.overflow = bits & flag::OVERFLOW != 0;
        self.control =
            bits & (flag::TRAP | flag::INTERRUPT | flag::DIRECTION | TOP_FOUR) | ALWAYS_SET;
    }

    #[inline(always)]
    pub fn set_low_bits(&mut self, bits: u8) {
        let bits = bits as u16;
        let is_clear = |mask: u16| (bits & mask == 0) as i64;
        self.result = is_clear(flag::ZERO) << 8
            | is_clear(flag::PARITY) << 32
            | (1 - is_clear(flag::SIGN)) << 63;
        self.operands = (bits & flag::HALF_CARRY) as u8;
        self.carry = bits & flag::CARRY != 0;
    }

    /// As `POPF` does. Programs tell the models apart by what becomes of bits 12 to 15.
    #[inline(always)]
    pub fn load(&mut self, bits: u16, model: CpuModel) {
        let top = match model {
            CpuModel::I8088 | CpuModel::I8086 => TOP_FOUR,
            CpuModel::I286 => 0,
            CpuModel::I386 => bits & PRIVILEGE_AND_NESTING,
        };
        self.set_bits(bits & !TOP_FOUR | top);
    }

    #[inline(always)]
    pub fn meet(&self, condition: Condition) -> bool {
        match condition {
            Condition::Overflow => self.overflow,
            Condition::NoOverflow => !self.overflow,
            Condition::Below => self.carry,
            Condition::NotBelow => !self.carry,
            Condition::Equal => self.zero(),
            Condition::NotEqual => !self.zero(),
            Condition::NotAbove => self.carry | self.zero(),
            Condition::Above => !(self.carry | self.zero()),
            Condition::Sign => self.sign(),
            Condition::NoSign => !self.sign(),
            Condition::Parity => self.parity(),
            Condition::NoParity => !self.parity(),
            Condition::Less => self.sign() != self.overflow,
            Condition::NotLess => self.sign() == self.overflow,
            Condition::NotGreater => self.zero() | (self.sign() != self.overflow),
            Condition::Greater => !self.zero() & (self.sign() == self.overflow),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mix_of_flags_is_kept() {
        const RESERVED: u16 = 0x0028;
        let mut flags = Flags::default();
        for bits in 0..=0x0FFF {
            flags.set_bits(bits);
            assert_eq!(flags.bits(), bits & !RESERVED | ALWAYS_SET);
        }
    }
}
