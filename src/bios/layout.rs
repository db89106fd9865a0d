//! The US keyboard: what each scan code types.

use super::keyboard::Keystroke;

/// Scan codes of the keys that code refers to by name.
pub mod scan {
    pub const ENTER: u8 = 0x1C;
    pub const CTRL: u8 = 0x1D;
    pub const LEFT_SHIFT: u8 = 0x2A;
    pub const RIGHT_SHIFT: u8 = 0x36;
    pub const ALT: u8 = 0x38;
    pub const CAPS_LOCK: u8 = 0x3A;
    pub const F1: u8 = 0x3B;
    pub const F10: u8 = 0x44;
    pub const NUM_LOCK: u8 = 0x45;
    pub const SCROLL_LOCK: u8 = 0x46;
    pub const HOME: u8 = 0x47;
    pub const INSERT: u8 = 0x52;
    pub const DELETE: u8 = 0x53;
    pub const F11: u8 = 0x57;
    pub const F12: u8 = 0x58;
    /// Comes before the codes of the keys that the 101-key board added.
    pub const EXTENDED: u8 = 0xE0;
}

/// Indexed by scan code, up to the space bar.
const PLAIN: &[u8; 58] =
    b"\0\x1B1234567890-=\x08\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
const SHIFTED: &[u8; 58] =
    b"\0\x1B!@#$%^&*()_+\x08\0QWERTYUIOP{}\r\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ";
/// The keypad, from Home to Delete.
const KEYPAD: &[u8; 13] = b"789-456+1230.";
const KEYPAD_WITH_CTRL: [u8; 13] =
    [0x77, 0x8D, 0x84, 0x8E, 0x73, 0x8F, 0x74, 0x90, 0x75, 0x91, 0x76, 0x92, 0x93];

#[derive(Clone, Copy, Debug, Default)]
pub struct Modifiers {
    pub shift: bool,
    pub ctrl: bool,
    pub alt: bool,
    pub caps_lock: bool,
    pub num_lock: bool,
}

/// The key that types an ASCII character, and whether it needs Shift.
pub fn key_for(character: u8) -> Option<(u8, bool)> {
    let find = |table: &[u8; 58]| table.iter().position(|&typed| typed == character && typed != 0);
    let plain = find(PLAIN).filter(|_| character != b'*').map(|code| (code as u8, false));
    plain.or_else(|| find(SHIFTED).map(|code| (code as u8, true)))
}

pub fn keypad_digit(scan_code: u8) -> Option<u8> {
    let typed = KEYPAD.get(usize::from(scan_code.wrapping_sub(scan::HOME)))?;
    typed.is_ascii_digit().then(|| typed - b'0')
}

/// What the BIOS puts in its buffer for a key, if anything.
pub(super) fn translate(scan_code: u8, held: Modifiers) -> Option<Keystroke> {
    let level = if held.alt {
        3
    } else if held.ctrl {
        2
    } else {
        usize::from(held.shift)
    };
    let (character, scan_code) = match scan_code {
        scan::F1..=scan::F10 => (0, [0x3B, 0x54, 0x5E, 0x68][level] + scan_code - scan::F1),
        scan::F11 | scan::F12 => (0, [0x85, 0x87, 0x89, 0x8B][level] + scan_code - scan::F11),
        scan::HOME..=scan::DELETE => keypad(scan_code, held),
        _ => main_block(scan_code, held)?,
    };
    Some(Keystroke { character, scan_code })
}

fn keypad(scan_code: u8, held: Modifiers) -> (u8, u8) {
    let index = usize::from(scan_code - scan::HOME);
    let typed = KEYPAD[index];
    if held.alt {
        (0, scan_code + 0x50)
    } else if held.ctrl {
        (0, KEYPAD_WITH_CTRL[index])
    } else if held.shift != held.num_lock || matches!(typed, b'+' | b'-') {
        (typed, scan_code)
    } else {
        (0, scan_code)
    }
}

fn main_block(scan_code: u8, held: Modifiers) -> Option<(u8, u8)> {
    let plain = *PLAIN.get(usize::from(scan_code)).filter(|&&plain| plain != 0)?;
    let character = match plain {
        b' ' => plain,
        b'0'..=b'9' | b'-' | b'=' if held.alt => return Some((0, scan_code + 0x76)),
        _ if held.alt => 0,
        b'a'..=b'z' | b'[' | b'\\' | b']' | 0x1B if held.ctrl => plain & 0x1F,
        b'2' if held.ctrl => 0,
        b'6' if held.ctrl => 0x1E,
        b'-' if held.ctrl => 0x1F,
        b'\r' if held.ctrl => b'\n',
        0x08 if held.ctrl => 0x7F,
        _ if held.ctrl => return None,
        _ if held.shift != (held.caps_lock && plain.is_ascii_lowercase()) => {
            SHIFTED[usize::from(scan_code)]
        }
        _ => plain,
    };
    Some((character, scan_code))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_printable_character_has_a_key_that_types_it() {
        for character in b' '..=b'~' {
            let (scan_code, shift) = key_for(character).unwrap();
            let typed = translate(scan_code, Modifiers { shift, ..Modifiers::default() });
            assert_eq!(typed, Some(Keystroke { character, scan_code }));
        }
    }
}
