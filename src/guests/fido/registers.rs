//! The registers of the script machine.

use std::io::Write;

use serde::{Deserialize, Serialize};

use crate::guests::terminal::leading_number;
use crate::machine::clock::{NEVER, PS_PER_SECOND};

pub const LOCAL_COUNT: usize = 8;
pub const TEXT_LIMIT_BYTES: usize = 19;
pub const SHIFT_BYTES: usize = 20;
pub const BAUD_RATES: [u16; 7] = [300, 1200, 2400, 4800, 9600, 19200, 38400];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    /// &1 to &8, from 0.
    Local(u8),
    Accumulator,
    Baud,
    Clock,
    Error,
    Recognizer,
    Shift,
    Trap,
}

impl Register {
    pub fn named(letter: u8) -> Option<Self> {
        Some(match letter.to_ascii_uppercase() {
            b'1'..=b'8' => Self::Local(letter - b'1'),
            b'A' => Self::Accumulator,
            b'B' => Self::Baud,
            b'C' => Self::Clock,
            b'E' => Self::Error,
            b'R' => Self::Recognizer,
            b'S' => Self::Shift,
            b'T' => Self::Trap,
            _ => return None,
        })
    }

    /// How much text it holds, if it holds text.
    pub fn capacity_bytes(self) -> Option<usize> {
        match self {
            Self::Local(_) | Self::Recognizer => Some(TEXT_LIMIT_BYTES),
            Self::Shift => Some(SHIFT_BYTES),
            _ => None,
        }
    }
}

/// What a text register holds.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Text {
    length: u8,
    bytes: [u8; TEXT_LIMIT_BYTES],
}

impl Text {
    /// Cuts what does not fit.
    pub fn new(text: &[u8]) -> Self {
        let (length, mut bytes) = (text.len().min(TEXT_LIMIT_BYTES), [0; TEXT_LIMIT_BYTES]);
        bytes[..length].copy_from_slice(&text[..length]);
        Self { length: length as u8, bytes }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length).min(TEXT_LIMIT_BYTES)]
    }
}

pub type Locals = [Text; LOCAL_COUNT];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Registers {
    pub locals: Locals,
    pub accumulator: u16,
    pub error: bool,
    pub baud: u16,
    recognizer: Text,
    shift: [u8; SHIFT_BYTES],
    /// A MATCH has succeeded on &S as it stands.
    is_shift_claimed: bool,
    trap_seconds: u16,
    /// What &C was set to, and when.
    clock_seconds: u16,
    clock_set_ps: u64,
}

impl Registers {
    pub fn new(now_ps: u64) -> Self {
        Self {
            locals: Locals::default(),
            accumulator: 0,
            error: false,
            baud: 2400,
            recognizer: Text::default(),
            shift: [b' '; SHIFT_BYTES],
            is_shift_claimed: false,
            trap_seconds: 0,
            clock_seconds: 0,
            clock_set_ps: now_ps,
        }
    }

    pub fn append_to(&self, text: &mut Vec<u8>, register: Register, now_ps: u64) {
        let number = match register {
            Register::Local(index) => {
                return text.extend(self.locals[usize::from(index)].as_bytes());
            }
            Register::Recognizer => return text.extend(self.recognizer.as_bytes()),
            Register::Shift => return text.extend(self.shift),
            Register::Accumulator => self.accumulator,
            Register::Baud => self.baud,
            Register::Error => self.error.into(),
            Register::Trap => self.trap_seconds,
            Register::Clock => {
                let passed_seconds = now_ps.saturating_sub(self.clock_set_ps) / PS_PER_SECOND;
                self.clock_seconds.wrapping_add(passed_seconds as u16)
            }
        };
        _ = write!(text, "{number}");
    }

    pub fn set(&mut self, register: Register, text: &[u8], now_ps: u64) {
        let number = leading_number(text);
        match register {
            Register::Local(index) => self.locals[usize::from(index)] = Text::new(text),
            Register::Recognizer => self.recognizer = Text::new(text),
            Register::Shift => {
                (self.shift, self.is_shift_claimed) = ([b' '; SHIFT_BYTES], false);
                let length = text.len().min(SHIFT_BYTES);
                self.shift[SHIFT_BYTES - length..].copy_from_slice(&text[text.len() - length..]);
            }
            Register::Accumulator => self.accumulator = number as u16,
            Register::Baud if is_baud_rate(number) => self.baud = number as u16,
            Register::Baud => {}
            Register::Error => self.error = number != 0,
            Register::Trap => self.trap_seconds = number as u16,
            Register::Clock => (self.clock_seconds, self.clock_set_ps) = (number as u16, now_ps),
        }
    }

    /// Sets &1 and on, and leaves the rest alone.
    pub fn set_locals<'a>(&mut self, texts: impl Iterator<Item = &'a [u8]>) {
        self.locals.iter_mut().zip(texts).for_each(|(local, text)| *local = Text::new(text));
    }

    pub fn shift_in(&mut self, byte: u8) {
        self.shift.copy_within(1.., 0);
        (self.shift[SHIFT_BYTES - 1], self.is_shift_claimed) = (byte, false);
    }

    /// Whether &S ends in `pattern`.
    pub fn matches(&self, pattern: &[u8]) -> bool {
        let mut pairs = pattern.iter().rev().zip(self.shift.iter().rev());
        pattern.len() <= SHIFT_BYTES
            && pairs.all(|(wanted, found)| *wanted == b'?' || wanted.eq_ignore_ascii_case(found))
    }

    /// For MATCH, which must not take the last `OK` for the answer to the next command.
    pub fn claim_match(&mut self, pattern: &[u8]) -> bool {
        pattern.is_empty()
            || self.matches(pattern) && !std::mem::replace(&mut self.is_shift_claimed, true)
    }

    /// When &C reaches &T.
    #[inline]
    pub fn trap_due_ps(&self) -> u64 {
        if self.trap_seconds == 0 {
            return NEVER;
        }
        let left_seconds = self.trap_seconds.saturating_sub(self.clock_seconds);
        self.clock_set_ps.saturating_add(u64::from(left_seconds) * PS_PER_SECOND)
    }
}

pub fn is_baud_rate(number: u32) -> bool {
    BAUD_RATES.iter().any(|&rate| u32::from(rate) == number)
}
