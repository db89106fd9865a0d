//! What the modem's AT commands can set, and how it words its results.

use serde::{Deserialize, Serialize};

use crate::machine::clock::{PS_PER_MS, PS_PER_SECOND};

/// The S-registers that have an effect. The others only keep their values.
pub mod s {
    pub const ESCAPE: usize = 2;
    pub const RETURN: usize = 3;
    pub const LINE_FEED: usize = 4;
    pub const BACKSPACE: usize = 5;
    pub const DIAL_TONE_SECONDS: usize = 6;
    pub const CARRIER_SECONDS: usize = 7;
    pub const COMMA_SECONDS: usize = 8;
    pub const TONE_MS: usize = 11;
    pub const GUARD_FIFTIETHS: usize = 12;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Ok,
    Connect { baud: u32 },
    NoCarrier,
    Error,
    Busy,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Settings {
    pub echo: bool,
    pub quiet: bool,
    pub verbose: bool,
    /// `X`: from 1 a connection's speed is told, and from 3 a busy tone.
    pub detail: u8,
    /// `&C1`. Otherwise the carrier line is always up.
    pub true_carrier: bool,
    /// `&D`: when DTR drops, 0 does nothing, 1 takes commands, 2 hangs up, 3 also resets.
    pub dtr_action: u8,
    #[serde(with = "serde_bytes")]
    pub registers: [u8; 128],
}

impl Default for Settings {
    fn default() -> Self {
        let factory = [0, 0, b'+', b'\r', b'\n', 8, 2, 30, 2, 6, 14, 70, 50];
        Self {
            echo: true,
            quiet: false,
            verbose: true,
            detail: 4,
            true_carrier: true,
            dtr_action: 2,
            registers: std::array::from_fn(|index| factory.get(index).copied().unwrap_or(0)),
        }
    }
}

impl Settings {
    pub fn seconds_ps(&self, register: usize) -> u64 {
        u64::from(self.registers[register]) * PS_PER_SECOND
    }

    /// The silence that must surround `+++`.
    pub fn guard_ps(&self) -> u64 {
        self.seconds_ps(s::GUARD_FIFTIETHS) / 50
    }

    pub fn dialling_ps(&self, dial_string: &[u8]) -> u64 {
        let each = dial_string.iter().map(|character| match character {
            b',' => self.seconds_ps(s::COMMA_SECONDS),
            // A tone, and a gap as long.
            b'0'..=b'9' | b'*' | b'#' => 2 * u64::from(self.registers[s::TONE_MS]) * PS_PER_MS,
            _ => 0,
        });
        self.seconds_ps(s::DIAL_TONE_SECONDS) + each.sum::<u64>()
    }

    /// A line of the modem's own, set off from what surrounds it.
    pub fn framed(&self, text: &str) -> Vec<u8> {
        let line_end = &self.registers[s::RETURN..=s::LINE_FEED];
        [if self.verbose { line_end } else { &[] }, text.as_bytes(), line_end].concat()
    }

    pub fn result(&self, outcome: Outcome) -> Vec<u8> {
        let (code, words) = match outcome {
            Outcome::Ok => (0, "OK".into()),
            Outcome::Connect { baud } if baud <= 300 || self.detail == 0 => (1, "CONNECT".into()),
            Outcome::Connect { baud } => (connect_code(baud), format!("CONNECT {baud}")),
            Outcome::Busy if self.detail >= 3 => (7, "BUSY".into()),
            Outcome::NoCarrier | Outcome::Busy => (3, "NO CARRIER".into()),
            Outcome::Error => (4, "ERROR".into()),
        };
        match (self.quiet, self.verbose) {
            (true, _) => Vec::new(),
            (false, true) => self.framed(&words),
            (false, false) => [code.to_string().as_bytes(), &[self.registers[s::RETURN]]].concat(),
        }
    }
}

fn connect_code(baud: u32) -> u8 {
    match baud {
        600 => 9,
        1200 => 5,
        2400 => 10,
        4800 => 11,
        9600 => 12,
        19200 => 14,
        38400 => 28,
        _ => 1,
    }
}
