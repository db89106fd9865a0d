//! The keyboard as a stream of bytes: from the BIOS, or from a program that has hooked INT 16h.

use serde::{Deserialize, Serialize};

use super::CTRL_C;
use crate::bios::keyboard::{self, Keystroke};
use crate::dos::{DosError, Result, resident};
use crate::machine::{Bus, FarPointer, Wait};

/// What the BIOS puts in the buffer for Ctrl-Break.
const BREAK_KEY: Keystroke = Keystroke { character: 0, scan_code: 0 };

/// What a hook on INT 16h has said. A key is its character and its scan code.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Answer {
    Seen(Option<[u8; 2]>),
    Taken([u8; 2]),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Keys {
    /// The second byte of a key that has no character.
    scan_code: Option<u8>,
    /// Whether a call must block with a `question`, and be repeated when the hook has answered.
    pub is_hooked: bool,
    /// The resident routine that asks the hook.
    pub question: Option<FarPointer>,
    answer: Option<Answer>,
}

impl Keys {
    pub fn is_within_key(&self) -> bool {
        self.scan_code.is_some()
    }

    pub fn flush(&mut self, bus: &mut Bus) {
        self.scan_code = None;
        keyboard::clear_keys(bus);
    }

    /// Takes Ctrl-Break, or a Ctrl-C that is the next key.
    pub fn take_break(&mut self, bus: &mut Bus) -> bool {
        let was_pressed = bus.read8(resident::BREAK_PRESSED.linear()) != 0;
        let is_next = keyboard::peek_key(bus)
            .is_some_and(|key| key.character == CTRL_C || was_pressed && key == BREAK_KEY);
        if is_next {
            keyboard::take_key(bus);
        }
        if was_pressed {
            bus.write8(resident::BREAK_PRESSED.linear(), 0);
        }
        was_pressed || is_next
    }

    pub fn next_byte(&mut self, bus: &mut Bus, take: bool) -> Result<Option<u8>> {
        if self.is_within_key() {
            return Ok(if take { self.scan_code.take() } else { self.scan_code });
        }
        if bus.read8(resident::BREAK_PRESSED.linear()) != 0 {
            return Ok((!take || self.take_break(bus)).then_some(CTRL_C));
        }
        if keyboard::peek_key(bus) == Some(BREAK_KEY) {
            keyboard::take_key(bus);
        }
        let key = if self.is_hooked {
            self.ask_hook(take)?
        } else {
            let key = if take { keyboard::take_key(bus) } else { keyboard::poll_key(bus) };
            key.map(|key| [key.character, key.scan_code])
        };
        if let (Some([0, scan_code]), true) = (key, take) {
            self.scan_code = Some(scan_code);
        }
        Ok(key.map(|[character, _]| character))
    }

    fn ask_hook(&mut self, take: bool) -> Result<Option<[u8; 2]>> {
        match self.answer.take() {
            Some(Answer::Taken(key)) => {
                self.answer = (!take).then_some(Answer::Taken(key));
                Ok(Some(key))
            }
            Some(Answer::Seen(key)) if !take || key.is_none() => Ok(key),
            _ => {
                self.question =
                    Some(if take { resident::CALL_KEY_READ } else { resident::CALL_KEY_STATUS });
                Err(DosError::Blocked(Wait::Key))
            }
        }
    }

    pub fn hook_has_seen(&mut self, key: Option<u16>) {
        self.answer = Some(Answer::Seen(key.map(u16::to_le_bytes)));
    }

    pub fn hook_has_taken(&mut self, key: u16) {
        self.answer = Some(Answer::Taken(key.to_le_bytes()));
    }
}
