//! Keys, as far as a novel tells them apart.

use crate::bios::keyboard::Keystroke;
use crate::guests::text_window::{ENTER, ESCAPE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// Enter or the space bar: the left mouse button.
    Confirm,
    /// Esc: the right mouse button.
    Cancel,
    Up,
    Down,
    Left,
    Right,
    Home,
    End,
    PageUp,
    PageDown,
    Digit(u8),
    Other,
}

impl From<Keystroke> for Key {
    fn from(Keystroke { character, scan_code }: Keystroke) -> Self {
        match (character, scan_code) {
            (ENTER | b'\n' | b' ', _) => Self::Confirm,
            (ESCAPE, _) => Self::Cancel,
            (b'0'..=b'9', _) => Self::Digit(character - b'0'),
            (0 | 0xE0, 0x47) => Self::Home,
            (0 | 0xE0, 0x48) => Self::Up,
            (0 | 0xE0, 0x49) => Self::PageUp,
            (0 | 0xE0, 0x4B) => Self::Left,
            (0 | 0xE0, 0x4D) => Self::Right,
            (0 | 0xE0, 0x4F) => Self::End,
            (0 | 0xE0, 0x50) => Self::Down,
            (0 | 0xE0, 0x51) => Self::PageDown,
            _ => Self::Other,
        }
    }
}
