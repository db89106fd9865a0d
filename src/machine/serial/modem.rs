//! A Hayes modem: AT commands, dialling, and the `+++` escape.
//!
//! Not emulated: incoming calls, line noise, the garbage of mismatched speeds, the speaker. Unlike a
//! real one, it holds each byte until the 8250 has room, so a slow program loses none.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::line::{Line, Progress};
use super::settings::{Outcome, Settings, s};
use crate::machine::clock::{NEVER, PS_PER_MS, PS_PER_SECOND};

const COMMAND_LIMIT_BYTES: usize = 255;
const REPLY_LIMIT_BYTES: usize = 4096;
/// Ringing and the handshake.
const ANSWER_PS: u64 = PS_PER_SECOND;
/// A key breaks off dialling, but not the line feed that follows the command's CR.
const DEAF_PS: u64 = 125 * PS_PER_MS;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
enum Mode {
    #[default]
    Command,
    Dialling {
        deaf_until_ps: u64,
        /// `None` once the far end has had time to answer.
        ringing_until_ps: Option<u64>,
        gives_up_ps: u64,
    },
    Online {
        last_byte_ps: u64,
        escapes: u8,
    },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Modem {
    pub line: Line,
    settings: Settings,
    /// What `&W` stored and `Z` brings back.
    stored: Settings,
    mode: Mode,
    /// The speed of the call, while there is a carrier.
    connected_baud: Option<u32>,
    /// From the `A` of `AT` on, in upper case.
    typed: Vec<u8>,
    last_command: Vec<u8>,
    /// Echoes and results, which go out before anything from the far end.
    replies: VecDeque<u8>,
}

impl Modem {
    pub fn carrier_detect(&self) -> bool {
        self.connected_baud.is_some() || !self.settings.true_carrier
    }

    pub fn has_output(&self) -> bool {
        !self.replies.is_empty() || self.is_online() && self.line.has_received()
    }

    pub fn take_output(&mut self) -> Option<u8> {
        let online = self.is_online();
        self.replies.pop_front().or_else(|| online.then(|| self.line.take_received())?)
    }

    /// Takes a byte from the PC.
    pub fn receive(&mut self, byte: u8, now_ps: u64) {
        match self.mode {
            Mode::Command => self.type_character(byte, now_ps),
            Mode::Dialling { deaf_until_ps, .. } if now_ps < deaf_until_ps => {}
            Mode::Dialling { .. } => self.end_call(Outcome::NoCarrier),
            Mode::Online { last_byte_ps, escapes } => {
                let is_escape = byte == self.settings.registers[s::ESCAPE] && byte.is_ascii();
                let silent = now_ps.saturating_sub(last_byte_ps) >= self.settings.guard_ps();
                let escapes = match escapes {
                    1 | 2 if is_escape && (!silent || self.settings.guard_ps() == 0) => escapes + 1,
                    _ => u8::from(is_escape && silent),
                };
                self.mode = Mode::Online { last_byte_ps: now_ps, escapes };
                self.line.send(byte);
            }
        }
    }

    pub fn drop_terminal_ready(&mut self) {
        match (self.settings.dtr_action, self.mode) {
            (1, Mode::Online { .. }) => self.escape(),
            (2.., _) if self.line.is_off_hook() => self.end_call(Outcome::NoCarrier),
            _ => {}
        }
        if self.settings.dtr_action == 3 {
            self.settings = self.stored.clone();
        }
    }

    /// When [`Self::run`] has something to do.
    pub fn due_ps(&self) -> u64 {
        match self.mode {
            Mode::Dialling { ringing_until_ps, gives_up_ps, .. } => {
                ringing_until_ps.unwrap_or(gives_up_ps)
            }
            _ if self.connected_baud.is_some() => self.escape_ps().min(self.line.due_ps()),
            _ => self.escape_ps(),
        }
    }

    pub fn run(&mut self, now_ps: u64, port_baud: u32) {
        if let Mode::Dialling { ringing_until_ps, gives_up_ps, .. } = &mut self.mode {
            ringing_until_ps.take_if(|until_ps| *until_ps <= now_ps);
            if ringing_until_ps.is_none() {
                let out_of_time = *gives_up_ps <= now_ps;
                self.listen_for_answer(now_ps, port_baud, out_of_time);
            }
        } else if self.escape_ps() <= now_ps {
            self.escape();
        } else if self.connected_baud.is_some() && !self.line.run(now_ps) {
            self.end_call(Outcome::NoCarrier);
        }
    }

    fn listen_for_answer(&mut self, now_ps: u64, port_baud: u32, out_of_time: bool) {
        match self.line.progress() {
            Progress::Ringing if !out_of_time => {}
            Progress::Ringing | Progress::Nobody => self.end_call(Outcome::NoCarrier),
            Progress::Busy => self.end_call(Outcome::Busy),
            Progress::Answered { fastest_baud } => {
                self.connected_baud = Some(port_baud.min(fastest_baud));
                self.line.connect(now_ps);
                let outcome = self.go_online(now_ps);
                self.report(outcome);
            }
        }
    }

    fn is_online(&self) -> bool {
        matches!(self.mode, Mode::Online { .. })
    }

    fn escape_ps(&self) -> u64 {
        match self.mode {
            Mode::Online { last_byte_ps, escapes: 3 } => {
                last_byte_ps.saturating_add(self.settings.guard_ps())
            }
            _ => NEVER,
        }
    }

    fn escape(&mut self) {
        self.mode = Mode::Command;
        self.report(Outcome::Ok);
    }

    fn go_online(&mut self, now_ps: u64) -> Outcome {
        let Some(baud) = self.connected_baud else { return Outcome::NoCarrier };
        self.mode = Mode::Online { last_byte_ps: now_ps, escapes: 0 };
        Outcome::Connect { baud }
    }

    fn hang_up(&mut self) {
        (self.mode, self.connected_baud) = (Mode::Command, None);
        self.line.hang_up();
    }

    fn end_call(&mut self, outcome: Outcome) {
        self.hang_up();
        self.report(outcome);
    }

    fn report(&mut self, outcome: Outcome) {
        self.reply(&self.settings.result(outcome));
    }

    fn reply(&mut self, bytes: &[u8]) {
        if self.replies.len() < REPLY_LIMIT_BYTES {
            self.replies.extend(bytes);
        }
    }

    fn type_character(&mut self, byte: u8, now_ps: u64) {
        if self.settings.echo {
            self.reply(&[byte]);
        }
        let character = (byte & 0x7F).to_ascii_uppercase();
        match (self.typed.len(), character) {
            (0 | 1, b'A') => self.typed = vec![character],
            (1, b'T') => self.typed.push(character),
            (1, b'/') => self.execute(now_ps),
            (0 | 1, _) => self.typed.clear(),
            _ if character == self.settings.registers[s::RETURN] => {
                self.last_command = self.typed.split_off(2);
                self.execute(now_ps);
            }
            (length, _) if character == self.settings.registers[s::BACKSPACE] => {
                self.typed.truncate((length - 1).max(2));
            }
            (length, b' '..) if length <= COMMAND_LIMIT_BYTES + 2 => self.typed.push(character),
            _ => {}
        }
    }

    fn execute(&mut self, now_ps: u64) {
        self.typed.clear();
        if self.last_command.len() > COMMAND_LIMIT_BYTES {
            return self.report(Outcome::Error);
        }
        let mut command = self.last_command.clone();
        command.retain(|&character| character != b' ');
        let mut rest = command.as_slice();
        let outcome = loop {
            match rest {
                [] => break Outcome::Ok,
                [b'A', ..] => break Outcome::NoCarrier,
                [b'O', ..] => break self.go_online(now_ps),
                [b'D', ..] if self.connected_baud.is_some() => break Outcome::Error,
                [b'D', dial_string @ ..] => return self.dial(dial_string, now_ps),
                _ => {}
            }
            if self.configure(&mut rest).is_none() {
                break Outcome::Error;
            }
        };
        self.report(outcome);
    }

    fn dial(&mut self, dial_string: &[u8], now_ps: u64) {
        // A voice call: the modem dials and leaves the line to the handset.
        if dial_string.contains(&b';') {
            return self.report(Outcome::Ok);
        }
        let dialled_ps = now_ps + self.settings.dialling_ps(dial_string);
        self.line.dial(dial_string);
        self.mode = Mode::Dialling {
            deaf_until_ps: now_ps + DEAF_PS,
            ringing_until_ps: Some(dialled_ps + ANSWER_PS),
            gives_up_ps: dialled_ps + self.settings.seconds_ps(s::CARRIER_SECONDS),
        };
    }

    /// Carries out the first command in `rest`. `None` if the modem has no such command.
    fn configure(&mut self, rest: &mut &[u8]) -> Option<()> {
        let name = rest.split_off(..if b"&\\%".contains(rest.first()?) { 2 } else { 1 })?;
        let settings = &mut self.settings;
        match (name, take_number(rest)?) {
            (b"E", on @ 0..=1) => settings.echo = on == 1,
            (b"Q", on @ 0..=1) => settings.quiet = on == 1,
            (b"V", on @ 0..=1) => settings.verbose = on == 1,
            (b"X", detail @ 0..=4) => settings.detail = detail,
            (b"&C", on @ 0..=1) => settings.true_carrier = on == 1,
            (b"&D", action @ 0..=3) => settings.dtr_action = action,
            (b"&F", _) => *settings = Settings::default(),
            (b"&W", _) => self.stored = settings.clone(),
            (b"H", 0) => self.hang_up(),
            (b"Z", _) => {
                self.settings = self.stored.clone();
                self.hang_up();
            }
            (b"I", _) => self.reply(&self.settings.framed("beige modem")),
            (b"S", number) => {
                let register = settings.registers.get_mut(usize::from(number))?;
                match rest.split_off_first()? {
                    b'=' => *register = take_number(rest)?,
                    b'?' => {
                        let value = format!("{register:03}");
                        self.reply(&self.settings.framed(&value));
                    }
                    _ => return None,
                }
            }
            // The speaker, modulation, error correction and the like, which change nothing here.
            ([letter], _) if b"BCFHLMNPTWY".contains(letter) => {}
            ([_, letter], _) if letter.is_ascii_uppercase() && !matches!(name, b"&C" | b"&D") => {}
            _ => return None,
        }
        Some(())
    }
}

/// No digits mean 0. `None` above 255.
fn take_number(rest: &mut &[u8]) -> Option<u8> {
    let digits = rest.split_off(..rest.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
    digits.iter().try_fold(0u8, |number, digit| number.checked_mul(10)?.checked_add(digit - b'0'))
}
