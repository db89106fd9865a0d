//! Arithmetic on values of any width, and the flags that it sets.
//!
//! Operands come masked to their width. Results may have stray bits above it.

use super::CpuModel;
use super::flags::Flags;
use super::instruction::{Binary, Shift, Unary, Width};

/// `a + b` or `a - b` in the host's type of that width, so that the host's own flags are used.
macro_rules! overflowing {
    ($method:ident, $width:expr, $a:expr, $b:expr) => {
        match $width {
            Width::Byte => overflowing!($method, u8, i8, $a, $b),
            Width::Word => overflowing!($method, u16, i16, $a, $b),
            Width::Dword => overflowing!($method, u32, i32, $a, $b),
        }
    };
    ($method:ident, $unsigned:ty, $signed:ty, $a:expr, $b:expr) => {{
        let (result, carry) = ($a as $unsigned).$method($b as $unsigned);
        (result as u32, carry, ($a as $signed).$method($b as $signed).1)
    }};
}

impl Flags {
    #[inline(always)]
    pub fn binary(&mut self, operation: Binary, width: Width, a: u32, b: u32) -> u32 {
        let (result, carry, overflow) = match operation {
            Binary::Add => overflowing!(overflowing_add, width, a, b),
            Binary::Sub | Binary::Cmp => overflowing!(overflowing_sub, width, a, b),
            Binary::Adc => {
                let sum = a as u64 + b as u64 + self.carry as u64;
                let result = sum as u32;
                (result, sum >> width.bits() != 0, width.top_bit((a ^ result) & (b ^ result)))
            }
            Binary::Sbb => {
                let difference = a as i64 - b as i64 - self.carry as i64;
                let result = difference as u32;
                (result, difference < 0, width.top_bit((a ^ b) & (a ^ result)))
            }
            Binary::And | Binary::Test => return self.logic(width, a & b),
            Binary::Or => return self.logic(width, a | b),
            Binary::Xor => return self.logic(width, a ^ b),
        };
        (self.carry, self.overflow) = (carry, overflow);
        self.set_sum(width, result, a ^ b);
        result
    }

    #[inline(always)]
    fn logic(&mut self, width: Width, result: u32) -> u32 {
        (self.carry, self.overflow) = (false, false);
        self.set_result(width, result);
        result
    }

    #[inline(always)]
    pub fn unary(&mut self, operation: Unary, width: Width, value: u32) -> u32 {
        let (result, _, overflow) = match operation {
            Unary::Inc => overflowing!(overflowing_add, width, value, 1),
            Unary::Dec => overflowing!(overflowing_sub, width, value, 1),
            Unary::Not => return !value,
            Unary::Neg => return self.binary(Binary::Sub, width, 0, value),
        };
        self.overflow = overflow;
        self.set_sum(width, result, value);
        result
    }

    /// The chips shift a bit at a time, so overflow is that of the last step.
    #[inline(always)]
    pub fn shift(&mut self, operation: Shift, width: Width, value: u32, count: u32) -> u32 {
        if count == 0 {
            return value;
        }
        let (bits, wide) = (width.bits(), value as u64);
        let with_carry = wide | (self.carry as u64) << bits;
        let (result, carry) = match operation {
            Shift::Rol => {
                let result = rotate_left(wide, count % bits, bits) as u32;
                (result, result & 1 != 0)
            }
            Shift::Ror => {
                let result = rotate_left(wide, bits - count % bits, bits) as u32;
                (result, width.top_bit(result))
            }
            Shift::Rcl => split(rotate_left(with_carry, count % (bits + 1), bits + 1), bits),
            Shift::Rcr => {
                split(rotate_left(with_carry, bits + 1 - count % (bits + 1), bits + 1), bits)
            }
            Shift::Shl => split(wide << count.min(32), bits),
            Shift::Shr => last_step_right(value >> (count.min(32) - 1)),
            Shift::Sar => {
                let nearly = width.signed(value) >> (count.min(32) - 1);
                ((nearly >> 1) as u32, nearly & 1 != 0)
            }
            Shift::SetAllOnes => return self.logic(width, u32::MAX),
        };
        let is_left = matches!(operation, Shift::Rol | Shift::Rcl | Shift::Shl);
        self.set_shifted(width, result, carry, is_left);
        if matches!(operation, Shift::Shl | Shift::Shr | Shift::Sar) {
            self.set_result(width, result);
        }
        result
    }

    #[inline(always)]
    fn set_shifted(&mut self, width: Width, result: u32, carry: bool, is_left: bool) {
        let former_top_bit = if is_left { carry } else { width.top_bit(result << 1) };
        (self.carry, self.overflow) = (carry, width.top_bit(result) != former_top_bit);
    }

    /// `SHLD` and `SHRD`. Past 16 bits, the 386 shifts in the filler a second time.
    #[inline]
    pub fn shift_double(
        &mut self,
        is_left: bool,
        width: Width,
        [value, filler]: [u32; 2],
        count: u32,
    ) -> u32 {
        if count == 0 {
            return value;
        }
        let filler = (if width == Width::Word { filler << 16 | filler } else { filler }) as u64;
        let (result, carry) = if is_left {
            let nearly = ((value as u64) << 32 | filler) << (count - 1);
            ((nearly >> 31) as u32, width.top_bit((nearly >> 32) as u32))
        } else {
            let nearly = (filler << width.bits() | value as u64) >> (count - 1);
            ((nearly >> 1) as u32, nearly & 1 != 0)
        };
        self.set_shifted(width, result, carry, is_left);
        self.set_result(width, result);
        result
    }

    /// The low and high halves of the product. Zero follows the high half, which is how programs
    /// tell an 8088 from a V20.
    #[inline(always)]
    pub fn multiply(&mut self, signed: bool, width: Width, a: u32, b: u32) -> [u32; 2] {
        let extend = |value: u32| {
            if signed { width.signed(value) as i64 } else { (value & width.mask()) as i64 }
        };
        let product = extend(a).wrapping_mul(extend(b));
        let [low, high] = [product as u32, (product >> width.bits()) as u32];
        self.carry = product != extend(low);
        self.overflow = self.carry;
        self.set_result(width, high);
        [low, high]
    }
}

#[inline(always)]
fn rotate_left(value: u64, count: u32, bits: u32) -> u64 {
    value << count | value >> (bits - count)
}

/// The result, and the bit above it.
#[inline(always)]
fn split(wide: u64, bits: u32) -> (u32, bool) {
    (wide as u32, wide >> bits & 1 != 0)
}

#[inline(always)]
fn last_step_right(nearly: u32) -> (u32, bool) {
    (nearly >> 1, nearly & 1 != 0)
}

/// The quotient and remainder, or `None` for a divide error.
#[inline(always)]
pub fn divide(width: Width, dividend: u64, divisor: u32) -> Option<[u32; 2]> {
    let divisor = divisor as u64;
    (dividend >> width.bits() < divisor)
        .then(|| [(dividend / divisor) as u32, (dividend % divisor) as u32])
}

/// The chips divide the magnitudes, and then see whether the quotient has room for its sign.
#[inline(always)]
pub fn divide_signed(
    model: CpuModel,
    width: Width,
    dividend: u64,
    divisor: u32,
) -> Option<[u32; 2]> {
    let unused_bits = 64 - 2 * width.bits();
    let (dividend, divisor) =
        ((dividend << unused_bits) as i64 >> unused_bits, width.signed(divisor));
    let is_negative = (dividend < 0) != (divisor < 0);
    let (numerator, denominator) = (dividend.unsigned_abs(), divisor.unsigned_abs());
    let [quotient, remainder] = match divide(width, numerator, denominator) {
        None if model >= CpuModel::I286 => divide_overflowing(width, numerator, denominator)?,
        exact => exact?,
    };
    let lowest = 1 << (width.bits() - 1);
    let fits = quotient < lowest || quotient == lowest && is_negative && model >= CpuModel::I286;
    let with_sign = |value: u32, negative| if negative { value.wrapping_neg() } else { value };
    fits.then(|| [with_sign(quotient, is_negative), with_sign(remainder, dividend < 0)])
}

/// From the 286 on, `IDIV` looks for overflow only in the quotient. Its loop loses the bits that
/// leave the remainder, so a few quotients that are far too large pass for the lowest one.
#[inline]
fn divide_overflowing(width: Width, dividend: u64, divisor: u32) -> Option<[u32; 2]> {
    let (bits, mask) = (width.bits(), width.mask());
    let (mut remainder, mut quotient) = ((dividend >> bits) as u32, dividend as u32 & mask);
    for _ in 0..bits {
        remainder = (remainder << 1 | quotient >> (bits - 1)) & mask;
        quotient = quotient << 1 & mask;
        if remainder >= divisor {
            remainder -= divisor;
            quotient |= 1;
        }
    }
    width.top_bit(quotient).then_some([quotient, remainder])
}
