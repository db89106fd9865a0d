//! Numbers and strings, and the operators on them.

use std::cmp::Ordering;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::limits;
use crate::guests::novel::{Outcome, check_limit, excerpt, fail};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Value {
    Number(i32),
    Text(Arc<str>),
}

/// What an unset variable reads as.
impl Default for Value {
    fn default() -> Self {
        Self::Text(Arc::default())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Negate,
    Not,
    Random,
    Abs,
    ToNumber,
    ToText,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Multiply,
    Divide,
    Modulo,
    And,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Or,
    Xor,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

impl Operator {
    /// Higher binds more tightly.
    pub fn level(self) -> u8 {
        use Operator::*;
        match self {
            Multiply | Divide | Modulo | And | ShiftLeft | ShiftRight => 3,
            Add | Subtract | Or | Xor => 2,
            Equal | Unequal | Less | Greater | AtMost | AtLeast => 1,
        }
    }

    #[inline]
    pub fn on_numbers(self, left: i32, right: i32) -> Outcome<i32> {
        Ok(match self {
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide | Self::Modulo if right == 0 => return fail("division by zero"),
            Self::Divide => left.wrapping_div(right),
            Self::Modulo => left.wrapping_rem(right),
            Self::And => left & right,
            Self::ShiftLeft => left.wrapping_shl(right as u32),
            Self::ShiftRight => (left as u32).wrapping_shr(right as u32) as i32,
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Equal => i32::from(left == right),
            Self::Unequal => i32::from(left != right),
            Self::Less => i32::from(left < right),
            Self::Greater => i32::from(left > right),
            Self::AtMost => i32::from(left <= right),
            Self::AtLeast => i32::from(left >= right),
        })
    }

    #[inline]
    pub fn apply(self, left: &Value, right: &Value) -> Outcome<Value> {
        match (left, right) {
            (Value::Number(left), Value::Number(right)) => {
                self.on_numbers(*left, *right).map(Value::Number)
            }
            _ => self.on_strings(left, right),
        }
    }

    fn on_strings(self, left: &Value, right: &Value) -> Outcome<Value> {
        use Value::{Number, Text};
        let (left, right) = match (self, left, right) {
            (Self::Add, ..) if left.text_bytes() + right.text_bytes() > 0 => {
                return left.joined(right);
            }
            (Self::Multiply, Text(text), Number(count))
            | (Self::Multiply, Number(count), Text(text))
                if !text.is_empty() =>
            {
                let count = usize::try_from(*count).unwrap_or(0);
                check_length(text.len().saturating_mul(count))?;
                return Ok(Text(text.repeat(count).into()));
            }
            (_, Text(left), Text(right)) if self.level() == 1 => (compare(left, right) as i32, 0),
            (Self::ShiftLeft | Self::ShiftRight, ..) => {
                (left.strict_number()?, right.strict_number()?)
            }
            _ => (left.number()?, right.number()?),
        };
        self.on_numbers(left, right).map(Number)
    }
}

fn compare(left: &str, right: &str) -> Ordering {
    let folded = |byte: u8| byte.to_ascii_uppercase();
    left.bytes().map(folded).cmp(right.bytes().map(folded))
}

fn check_length(bytes: usize) -> Outcome {
    check_limit(bytes, limits::STRING_BYTES, "bytes in a string")
}

impl Value {
    #[inline]
    pub fn is_true(&self) -> bool {
        match self {
            Self::Number(number) => *number != 0,
            Self::Text(text) => !text.is_empty(),
        }
    }

    #[inline]
    pub fn text_bytes(&self) -> usize {
        if let Self::Text(text) = self { text.len() } else { 0 }
    }

    /// For arithmetic, where the empty string is 0.
    pub fn number(&self) -> Outcome<i32> {
        if self.is_true() { self.strict_number() } else { Ok(0) }
    }

    pub fn strict_number(&self) -> Outcome<i32> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Text(text) => fail(format!("a number is needed, not \"{}\"", excerpt(text))),
        }
    }

    /// Reads decimal or `0x` digits as far as they go.
    pub fn to_number(&self) -> i32 {
        let text = match self {
            Self::Number(number) => return *number,
            Self::Text(text) => text.trim_start(),
        };
        match text.strip_prefix('-') {
            Some(digits) => read_number(digits).0.wrapping_neg(),
            None => read_number(text).0,
        }
    }

    pub fn to_text(&self) -> Arc<str> {
        match self {
            Self::Number(number) => number.to_string().into(),
            Self::Text(text) => Arc::clone(text),
        }
    }

    pub fn joined(&self, other: &Self) -> Outcome<Self> {
        let joined = [self.to_text(), other.to_text()].concat();
        check_length(joined.len()).map(|()| Self::Text(joined.into()))
    }
}

/// The number at the start of a text, wrapped to 32 bits, and the length of its digits.
pub fn read_number(text: &str) -> (i32, usize) {
    let is_hex =
        matches!(text.as_bytes(), [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit());
    let (radix, start) = if is_hex { (16, 2) } else { (10, 0) };
    let digits = text[start..].chars().map_while(|character| character.to_digit(radix));
    digits.fold((0, start), |(value, length): (i32, _), digit| {
        (value.wrapping_mul(radix as i32).wrapping_add(digit as i32), length + 1)
    })
}
