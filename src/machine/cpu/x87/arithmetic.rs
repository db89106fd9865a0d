//! The instructions that work on the register stack.

use std::cmp::Ordering;
use std::f64::consts::LN_2;

use super::super::CpuModel;
use super::number::{Extended, Number, scale};
use super::{Fields, X87, control, status};

/// The operations of the arithmetic escapes, by their `reg` field.
pub mod group {
    pub const ADD: u8 = 0;
    pub const MULTIPLY: u8 = 1;
    pub const COMPARE: u8 = 2;
    pub const COMPARE_AND_POP: u8 = 3;
    pub const SUBTRACT: u8 = 4;
    pub const SUBTRACT_FROM: u8 = 5;
    pub const DIVIDE: u8 = 6;
}

/// 1, log2(10), log2(e), pi, log10(2), ln(2) and 0, as mantissa and exponent.
const CONSTANTS: [(u64, u16); 7] = [
    (0x8000_0000_0000_0000, 0x3FFF),
    (0xD49A_784B_CD1B_8AFE, 0x4000),
    (0xB8AA_3B29_5C17_F0BC, 0x3FFF),
    (0xC90F_DAA2_2168_C235, 0x4000),
    (0x9A20_9A84_FBCF_F799, 0x3FFD),
    (0xB172_17F7_D1CF_79AC, 0x3FFE),
    (0, 0),
];
/// Two to the 63rd. The trigonometric instructions leave larger angles alone.
const ANGLE_LIMIT: f64 = 9_223_372_036_854_775_808.0;

#[inline(always)]
pub fn calculate(operation: u8, top: f64, other: f64) -> f64 {
    match operation {
        group::ADD => top + other,
        group::MULTIPLY => top * other,
        group::SUBTRACT => top - other,
        group::SUBTRACT_FROM => other - top,
        group::DIVIDE => top / other,
        _ => other / top,
    }
}

#[inline(always)]
pub fn condition(ordering: Option<Ordering>) -> u16 {
    match ordering {
        Some(Ordering::Greater) => 0,
        Some(Ordering::Less) => status::C0,
        Some(Ordering::Equal) => status::C3,
        None => status::C0 | status::C2 | status::C3,
    }
}

impl X87 {
    /// Undocumented encodings act as their documented twins; reserved ones do nothing.
    pub(super) fn on_registers(&mut self, Fields { escape, group, .. }: Fields, index: u8) {
        match (escape, group) {
            (0 | 4 | 6, _) => {
                let other = self.get(index);
                self.operate(group, other, if escape == 0 { 0 } else { index });
                if escape == 6 {
                    self.pop();
                }
            }
            (1, 0) => {
                let value = self.get(index);
                self.push(value);
            }
            (1 | 5 | 7, 1) => {
                let (top, other) = (self.get(0), self.get(index));
                self.set(0, other);
                self.set(index, top);
            }
            (5, 2) | (1 | 5 | 7, 3) | (7, 2) => {
                let top = self.get(0);
                self.set(index, top);
                if (escape, group) != (5, 2) {
                    self.pop();
                }
            }
            _ => self.seldom_used(escape, group, index),
        }
    }

    fn seldom_used(&mut self, escape: u8, group: u8, index: u8) {
        match (escape, group, index) {
            (1, 4, 0 | 1) => {
                let top = self.get(0);
                let flips = index == 0 || top.double.is_sign_negative();
                self.set(0, if flips { top.negated() } else { top });
            }
            (1, 4, 4) => self.compare(0.0.into(), true),
            (1, 4, 5) => self.examine(),
            (1, 5, 0..7) => {
                let (mantissa, sign_and_exponent) = CONSTANTS[usize::from(index)];
                self.push(Extended { mantissa, sign_and_exponent }.into());
            }
            (1, 6, 6) => self.top = self.physical(7) as u8,
            (1, 6, 7) => self.top = self.physical(1) as u8,
            (1, 6 | 7, _) => self.function(0xC0 | group << 3 | index),
            (2, 5, 1) => self.compare_unordered(1, 2),
            (5, 4 | 5, _) => self.compare_unordered(index, group - 4),
            (3, 4, 0) if self.model <= CpuModel::I8086 => self.control &= !control::NO_INTERRUPTS,
            (3, 4, 1) if self.model <= CpuModel::I8086 => self.control |= control::NO_INTERRUPTS,
            (3, 4, 2) => self.status &= status::CONDITION,
            (3, 4, 3) => self.initialise(),
            (5, 0, _) => self.free(index),
            (7, 0, _) => {
                self.free(index);
                self.pop();
            }
            _ => {}
        }
    }

    /// ST(0) with `other`, into ST(`target`).
    pub(super) fn operate(&mut self, operation: u8, other: Number, target: u8) {
        if let group::COMPARE | group::COMPARE_AND_POP = operation {
            self.compare(other, true);
            if operation == group::COMPARE_AND_POP {
                self.pop();
            }
            return;
        }
        let (top, other) = (self.get(0).double, other.double);
        let mut result = calculate(operation, top, other);
        if self.control & control::PRECISION == 0 && (result as f32).is_normal() {
            result = self.rounding().to_single(result).into();
        }
        self.put(target, result, [top, other]);
    }

    /// Stores a result, and notes an exception if the operands were better numbers than it is.
    fn put(&mut self, target: u8, mut result: f64, operands: [f64; 2]) {
        if !result.is_finite() {
            result = self.note_exception(result, operands);
        }
        self.set(target, result.into());
    }

    #[cold]
    fn note_exception(&mut self, result: f64, operands: [f64; 2]) -> f64 {
        if let Some(&no_number) = operands.iter().find(|operand| operand.is_nan()) {
            return no_number;
        }
        if result.is_nan() {
            self.status |= status::INVALID;
            return Number::INDEFINITE.double;
        }
        if operands.iter().all(|operand| operand.is_finite()) {
            let has_zero = operands.contains(&0.0);
            self.status |= if has_zero { status::ZERO_DIVIDE } else { status::OVERFLOW };
        }
        result
    }

    fn compare(&mut self, other: Number, needs_order: bool) {
        let top = self.get(0);
        let has_one_infinity =
            self.model < CpuModel::I386 && self.control & control::SIGNED_INFINITY == 0;
        let are_one = has_one_infinity && top.double.is_infinite() && other.double.is_infinite();
        let ordering = if are_one { Some(Ordering::Equal) } else { top.compare(other) };
        self.set_condition(condition(ordering));
        if ordering.is_none() && needs_order {
            self.status |= status::INVALID;
        }
    }

    fn compare_unordered(&mut self, index: u8, pops: u8) {
        let other = self.get(index);
        self.compare(other, false);
        (0..pops).for_each(|_| self.pop());
    }

    fn examine(&mut self) {
        let top = self.content(self.physical(0));
        let extended = top.extended();
        let class = match extended {
            _ if self.is_empty(0) => status::C3 | status::C0,
            _ if top.double.is_nan() => status::C0,
            _ if !extended.is_finite() => status::C2 | status::C0,
            _ if extended.is_denormal() => status::C3 | status::C2,
            Extended { mantissa: 0, .. } => status::C3,
            _ => status::C2,
        };
        self.set_condition(class | if extended.is_negative() { status::C1 } else { 0 });
    }

    /// The instructions `D9 F0` to `D9 FF`.
    fn function(&mut self, code: u8) {
        const F2XM1: u8 = 0xF0;
        const FYL2X: u8 = 0xF1;
        const FPTAN: u8 = 0xF2;
        const FPATAN: u8 = 0xF3;
        const FXTRACT: u8 = 0xF4;
        const FPREM1: u8 = 0xF5;
        const FPREM: u8 = 0xF8;
        const FYL2XP1: u8 = 0xF9;
        const FSQRT: u8 = 0xFA;
        const FSINCOS: u8 = 0xFB;
        const FRNDINT: u8 = 0xFC;
        const FSCALE: u8 = 0xFD;
        const FSIN: u8 = 0xFE;
        let top = self.get(0);
        let x = top.double;
        match code {
            F2XM1 => self.put(0, (x * LN_2).exp_m1(), [x; 2]),
            FSQRT => self.put(0, x.sqrt(), [x; 2]),
            FRNDINT => self.set(0, top.rounded(self.rounding())),
            FXTRACT => self.extract(top),
            FYL2X => self.fold(x, |y| y * x.log2()),
            FYL2XP1 => self.fold(x, |y| y * (x.ln_1p() / LN_2)),
            FPATAN => self.fold(x, |y| y.atan2(x)),
            FPREM | FPREM1 => self.remainder(x, code == FPREM1),
            FSCALE => {
                let power = self.get(1).double;
                self.put(
                    0,
                    if power.is_nan() { power } else { scale(x, power as i32) },
                    [x, power],
                );
            }
            FPTAN => self.of_angle(x, x.tan(), Some(1.0)),
            FSINCOS => self.of_angle(x, x.sin(), Some(x.cos())),
            FSIN => self.of_angle(x, x.sin(), None),
            _ => self.of_angle(x, x.cos(), None),
        }
    }

    /// Replaces ST(0), which is `x`, and ST(1) by one result.
    fn fold(&mut self, x: f64, with_second: impl FnOnce(f64) -> f64) {
        let y = self.get(1).double;
        self.put(1, with_second(y), [x, y]);
        self.pop();
    }

    fn of_angle(&mut self, angle: f64, result: f64, pushed: Option<f64>) {
        if angle.is_finite() && angle.abs() >= ANGLE_LIMIT {
            self.status |= status::C2;
            return;
        }
        self.status &= !status::C2;
        self.put(0, result, [angle; 2]);
        if let Some(pushed) = pushed {
            let first = self.get(0);
            self.push(if result.is_nan() { first } else { pushed.into() });
        }
    }

    fn extract(&mut self, top: Number) {
        let extended = top.extended();
        if extended.is_finite() && extended.mantissa != 0 {
            self.set(0, f64::from(extended.power()).into());
            self.push(extended.significand().into());
        } else {
            self.put(0, top.double.abs().log2(), [top.double; 2]);
            self.push(top);
        }
    }

    /// Always finishes in one go. The low bits of the quotient go to the condition codes.
    fn remainder(&mut self, x: f64, to_nearest: bool) {
        let y = self.get(1).double;
        let (dividend, divisor) = (x.abs(), y.abs());
        let mut remainder = dividend % divisor;
        let mut quotient = ((dividend % (8.0 * divisor) - remainder) / divisor).round() as u16;
        let beyond = remainder - divisor;
        if to_nearest && (remainder > -beyond || remainder == -beyond && quotient & 1 != 0) {
            (remainder, quotient) = (beyond, quotient + 1);
        }
        let bit = |place: u16, code| if quotient >> place & 1 != 0 { code } else { 0 };
        self.set_condition(bit(0, status::C1) | bit(1, status::C3) | bit(2, status::C0));
        self.put(0, remainder * x.signum(), [x, y]);
    }
}
