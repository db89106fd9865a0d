//! The x87's values, and their formats in memory.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

const BIAS: i32 = 0x3FFF;
const SIGN: u16 = 0x8000;
const EXPONENT: u16 = 0x7FFF;
const INTEGER_BIT: u64 = 1 << 63;
/// An extended mantissa has this many more bits than a double's.
const EXTRA_BITS: u32 = 11;
const FRACTION_BITS: u32 = 52;
const DECIMAL_LIMIT: u64 = 10u64.pow(18);

/// The 80-bit format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extended {
    pub mantissa: u64,
    pub sign_and_exponent: u16,
}

impl Extended {
    /// `magnitude` times two to the `power`.
    fn new(is_negative: bool, magnitude: u64, power: i32) -> Self {
        let sign = if is_negative { SIGN } else { 0 };
        let Some(highest) = magnitude.checked_ilog2() else {
            return Self { mantissa: 0, sign_and_exponent: sign };
        };
        let exponent = (BIAS + highest as i32 + power) as u16;
        Self { mantissa: magnitude << (63 - highest), sign_and_exponent: sign | exponent }
    }

    pub fn is_negative(self) -> bool {
        self.sign_and_exponent & SIGN != 0
    }

    /// The power of two that the mantissa's top bit stands for.
    pub fn power(self) -> i32 {
        i32::from(self.sign_and_exponent & EXPONENT) - BIAS
    }

    pub fn is_finite(self) -> bool {
        self.sign_and_exponent & EXPONENT != EXPONENT
    }

    pub fn is_denormal(self) -> bool {
        self.mantissa != 0 && self.mantissa & INTEGER_BIT == 0
    }

    /// The same mantissa and sign, between 1 and 2.
    pub fn significand(self) -> Self {
        Self { sign_and_exponent: self.sign_and_exponent & SIGN | BIAS as u16, ..self }
    }

    fn from_double(value: f64) -> Self {
        let (bits, is_negative) = (value.to_bits(), value.is_sign_negative());
        let fraction = bits & ((1 << FRACTION_BITS) - 1);
        match (bits >> FRACTION_BITS) as i32 & 0x7FF {
            0 => Self::new(is_negative, fraction, -1074),
            0x7FF => Self {
                mantissa: INTEGER_BIT | fraction << EXTRA_BITS,
                sign_and_exponent: if is_negative { SIGN | EXPONENT } else { EXPONENT },
            },
            exponent => Self::new(is_negative, 1 << FRACTION_BITS | fraction, exponent - 1075),
        }
    }

    fn to_double(self) -> f64 {
        let magnitude = match (self.is_finite(), self.mantissa & !INTEGER_BIT) {
            (true, _) => scale(self.mantissa as f64, self.power() - 63),
            (false, 0) => f64::INFINITY,
            (false, fraction) => f64::from_bits(f64::NAN.to_bits() | fraction >> EXTRA_BITS),
        };
        magnitude.copysign(if self.is_negative() { -1.0 } else { 1.0 })
    }

    /// A key that orders values as numbers.
    fn rank(self) -> i128 {
        let magnitude = i128::from(self.power() + BIAS) << 64 | i128::from(self.mantissa);
        if self.is_negative() { -magnitude } else { magnitude }
    }
}

/// `value` times two to the `power`.
pub fn scale(value: f64, power: i32) -> f64 {
    let two_to = |power: i32| f64::from_bits(((power + 1023) as u64) << FRACTION_BITS);
    let third = power.clamp(-3000, 3000) / 3;
    value * two_to(third) * two_to(third) * two_to(power.clamp(-3000, 3000) - 2 * third)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    Nearest,
    Down,
    Up,
    TowardZero,
}

impl Rounding {
    pub fn to_integer(self, value: f64) -> f64 {
        match self {
            Self::Nearest => value.round_ties_even(),
            Self::Down => value.floor(),
            Self::Up => value.ceil(),
            Self::TowardZero => value.trunc(),
        }
    }

    #[inline]
    pub fn to_single(self, value: f64) -> f32 {
        let nearest = value as f32;
        let (is_above, is_below) = (f64::from(nearest) > value, f64::from(nearest) < value);
        match self {
            Self::Down if is_above => nearest.next_down(),
            Self::Up if is_below => nearest.next_up(),
            Self::TowardZero if is_above && value > 0.0 => nearest.next_down(),
            Self::TowardZero if is_below && value < 0.0 => nearest.next_up(),
            _ => nearest,
        }
    }
}

/// Arithmetic is on doubles. A value that was loaded with more bits keeps them until it is
/// computed with, because programs copy memory and hold 64-bit integers in these registers.
#[derive(Clone, Copy, Default)]
pub struct Number {
    pub double: f64,
    pub exact: Option<Extended>,
}

impl From<f64> for Number {
    #[inline(always)]
    fn from(double: f64) -> Self {
        Self { double, exact: None }
    }
}

impl From<Extended> for Number {
    fn from(exact: Extended) -> Self {
        let double = exact.to_double();
        Self { double, exact: (Extended::from_double(double) != exact).then_some(exact) }
    }
}

impl Number {
    /// What an invalid operation gives.
    pub const INDEFINITE: Self = Self { double: f64::from_bits(0xFFF8 << 48), exact: None };

    pub fn from_integer(value: i64) -> Self {
        Extended::new(value < 0, value.unsigned_abs(), 0).into()
    }

    /// Eighteen BCD digits and a sign byte.
    pub fn from_decimal(bytes: [u8; 10]) -> Self {
        let pair = |byte: u8| u64::from(byte >> 4) * 10 + u64::from(byte & 0x0F);
        let magnitude = bytes[..9].iter().rev().fold(0, |sum, &byte| sum * 100 + pair(byte));
        Extended::new(bytes[9] & 0x80 != 0, magnitude, 0).into()
    }

    pub fn from_extended_bytes([mantissa @ .., low, high]: [u8; 10]) -> Self {
        let sign_and_exponent = u16::from_le_bytes([low, high]);
        Extended { mantissa: u64::from_le_bytes(mantissa), sign_and_exponent }.into()
    }

    pub fn extended(self) -> Extended {
        self.exact.unwrap_or_else(|| Extended::from_double(self.double))
    }

    pub fn to_extended_bytes(self) -> [u8; 10] {
        let (extended, mut bytes) = (self.extended(), [0; 10]);
        bytes[..8].copy_from_slice(&extended.mantissa.to_le_bytes());
        bytes[8..].copy_from_slice(&extended.sign_and_exponent.to_le_bytes());
        bytes
    }

    /// `None` if it is beyond 64 bits, or no number.
    pub fn to_integer(self, rounding: Rounding) -> Option<i64> {
        let extended = self.extended();
        // In fixed point, with 64 bits after the point. Anything smaller only counts as not zero.
        let fixed = match extended.power() {
            64.. => return None,
            power @ -1.. => u128::from(extended.mantissa) << (power + 1),
            _ => u128::from(extended.mantissa != 0),
        };
        let (whole, fraction) = ((fixed >> 64) as i128, fixed as u64);
        let rounds_away = match rounding {
            Rounding::Nearest => fraction > 1 << 63 || fraction == 1 << 63 && whole & 1 != 0,
            Rounding::Down => fraction != 0 && extended.is_negative(),
            Rounding::Up => fraction != 0 && !extended.is_negative(),
            Rounding::TowardZero => false,
        };
        let magnitude = whole + i128::from(rounds_away);
        i64::try_from(if extended.is_negative() { -magnitude } else { magnitude }).ok()
    }

    pub fn to_decimal(self, rounding: Rounding) -> Option<[u8; 10]> {
        let mut rest = self.to_integer(rounding)?.unsigned_abs();
        let mut bytes = [u8::from(self.double.is_sign_negative()) << 7; 10];
        (rest < DECIMAL_LIMIT).then(|| {
            for byte in &mut bytes[..9] {
                *byte = ((rest / 10 % 10) << 4 | (rest % 10)) as u8;
                rest /= 100;
            }
            bytes
        })
    }

    pub fn rounded(self, rounding: Rounding) -> Self {
        match (self.exact, self.to_integer(rounding)) {
            (Some(exact), Some(whole)) => {
                Extended::new(exact.is_negative(), whole.unsigned_abs(), 0).into()
            }
            (Some(_), None) => self,
            (None, _) => rounding.to_integer(self.double).into(),
        }
    }

    #[inline]
    pub fn negated(self) -> Self {
        let flip = |exact: Extended| Extended {
            sign_and_exponent: exact.sign_and_exponent ^ SIGN,
            ..exact
        };
        Self { double: -self.double, exact: self.exact.map(flip) }
    }

    #[inline(always)]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        match self.double.partial_cmp(&other.double)? {
            Ordering::Equal if self.exact.is_some() || other.exact.is_some() => {
                Some(self.break_tie(other))
            }
            ordering => Some(ordering),
        }
    }

    /// A computed tenth has lost its extra bits, yet must equal a loaded one. So where only one
    /// value has them, they count only in large integers and beyond a double's range.
    #[cold]
    fn break_tie(self, other: Self) -> Ordering {
        const EXACT_INTEGER_LIMIT: f64 = (1u64 << 53) as f64;
        let is_ordinary = (f64::MIN_POSITIVE..EXACT_INTEGER_LIMIT).contains(&self.double.abs());
        if is_ordinary && self.exact.is_some() != other.exact.is_some() {
            return Ordering::Equal;
        }
        self.extended().rank().cmp(&other.extended().rank())
    }
}
