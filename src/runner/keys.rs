//! The language of `--keys` and of key files.

use serde::{Deserialize, Serialize};

use super::Error;
use crate::bios::layout::{self, scan};
use crate::formats::cp437;
use crate::machine::clock::{LAST_PS, PS_PER_MS, PS_PER_SECOND};
use crate::machine::keyboard::RELEASED;
use crate::machine::mouse::Mouse;

pub const FORMAT_VERSION: u32 = 1;

#[rustfmt::skip]
const KEY_NAMES: &[(&str, u8)] = &[
    ("ENTER", scan::ENTER), ("RETURN", scan::ENTER), ("CR", scan::ENTER), ("ESC", 0x01), ("ESCAPE", 0x01),
    ("TAB", 0x0F), ("SPACE", 0x39), ("BACKSPACE", 0x0E), ("BKSP", 0x0E), ("BS", 0x0E),
    ("UP", 0x48), ("DOWN", 0x50), ("LEFT", 0x4B), ("RIGHT", 0x4D), ("HOME", scan::HOME), ("END", 0x4F),
    ("PGUP", 0x49), ("PAGEUP", 0x49), ("PGDN", 0x51), ("PAGEDOWN", 0x51),
    ("INS", scan::INSERT), ("INSERT", scan::INSERT), ("DEL", scan::DELETE), ("DELETE", scan::DELETE),
    ("F1", 0x3B), ("F2", 0x3C), ("F3", 0x3D), ("F4", 0x3E), ("F5", 0x3F), ("F6", 0x40),
    ("F7", 0x41), ("F8", 0x42), ("F9", 0x43), ("F10", 0x44), ("F11", scan::F11), ("F12", scan::F12),
    ("SHIFT", scan::LEFT_SHIFT), ("RSHIFT", scan::RIGHT_SHIFT), ("CTRL", scan::CTRL), ("ALT", scan::ALT),
    ("CAPSLOCK", scan::CAPS_LOCK), ("NUMLOCK", scan::NUM_LOCK), ("SCROLLLOCK", scan::SCROLL_LOCK),
    ("BREAK", scan::SCROLL_LOCK),
];

/// What fingers do to type one thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Chord {
    Key {
        scan_code: u8,
        shift: bool,
        ctrl: bool,
        alt: bool,
    },
    /// A character with no key: Alt, and its code on the keypad.
    AltNumber(u8),
}

impl Chord {
    /// Types a code page 437 byte.
    pub fn for_byte(byte: u8) -> Self {
        let key = |(scan_code, shift): (u8, bool), ctrl: bool| Self::Key {
            scan_code,
            shift,
            ctrl,
            alt: false,
        };
        let direct = layout::key_for(if byte == b'\n' { b'\r' } else { byte })
            .map(|found| key(found, false));
        let with_ctrl = || {
            layout::key_for(byte | 0x60)
                .filter(|_| (1..=26).contains(&byte))
                .map(|found| key(found, true))
        };
        direct.or_else(with_ctrl).unwrap_or(Self::AltNumber(byte))
    }

    /// The codes sent on the way down, and on the way up.
    pub fn scan_codes(self) -> (Vec<u8>, Vec<u8>) {
        match self {
            Self::Key { scan_code, shift, ctrl, alt } => {
                let keys = [
                    (scan::LEFT_SHIFT, shift),
                    (scan::CTRL, ctrl),
                    (scan::ALT, alt),
                    (scan_code, true),
                ];
                let down: Vec<u8> = keys
                    .into_iter()
                    .filter_map(|(code, is_held)| is_held.then_some(code))
                    .collect();
                let up = down.iter().rev().map(|code| code | RELEASED).collect();
                (down, up)
            }
            Self::AltNumber(byte) => {
                let key_of = |digit: u8| {
                    (scan::HOME..scan::DELETE).find(|&key| layout::keypad_digit(key) == Some(digit))
                };
                let digits = [byte / 100, byte / 10 % 10, byte % 10].into_iter().filter_map(key_of);
                let taps = digits.flat_map(|code| [code, code | RELEASED]);
                (
                    [scan::ALT].into_iter().chain(taps).chain([scan::ALT | RELEASED]).collect(),
                    Vec::new(),
                )
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    Key { chord: Chord, hold_ps: Option<u64> },
    Wait { duration_ps: u64 },
    At { time_ps: u64 },
    Expect(String),
    Disk { index: usize },
    Scan(u8),
    Mouse(Mouse),
    Stop,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Keys(pub(super) Vec<Action>);

impl Keys {
    /// Every character counts, and a line end is Enter.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let mut keys = Self::default();
        for (index, line) in text.replace("\r\n", "\n").split_inclusive('\n').enumerate() {
            keys.parse_line(line, index + 1, 0)?;
        }
        Ok(keys)
    }

    /// Line ends and the blanks around a line are layout, as editors change them unasked.
    pub fn parse_file(text: &str) -> Result<Self, Error> {
        let mut keys = Self::default();
        for (index, line) in text.lines().enumerate() {
            let indent = line.chars().take_while(|character| character.is_whitespace()).count();
            keys.parse_line(line.trim(), index + 1, indent)?;
        }
        Ok(keys)
    }

    fn parse_line(&mut self, text: &str, line: usize, indent: usize) -> Result<(), Error> {
        let mut rest = text;
        while !rest.is_empty() {
            let (action, after) = parse_next(rest).map_err(|problem| {
                let column = indent + text[..text.len() - rest.len()].chars().count() + 1;
                Error::Keys { line, column, problem: cp437::printable(&problem) }
            })?;
            self.0.extend(action);
            rest = after;
        }
        Ok(())
    }
}

impl FromIterator<Self> for Keys {
    fn from_iter<I: IntoIterator<Item = Self>>(lists: I) -> Self {
        Self(lists.into_iter().flat_map(|keys| keys.0).collect())
    }
}

fn parse_next(text: &str) -> Result<(Option<Action>, &str), String> {
    let mut characters = text.chars();
    let first = characters.next().unwrap_or_default();
    let rest = characters.as_str();
    if first != '{' || rest.starts_with('{') {
        let rest = if first == '{' { &rest[1..] } else { rest };
        return Ok((Some(Action::Key { chord: parse_character(first)?, hold_ps: None }), rest));
    }
    let (inside, rest) =
        rest.split_once('}').ok_or("this { is never closed; write {{ to type one")?;
    Ok((parse_braced(inside)?, rest))
}

fn parse_character(character: char) -> Result<Chord, String> {
    let byte = cp437::from_char(character).filter(|&byte| byte != 0);
    byte.map(Chord::for_byte)
        .ok_or_else(|| format!("a PC cannot type {character:?}: it is not in code page 437"))
}

fn parse_braced(inside: &str) -> Result<Option<Action>, String> {
    let inside = inside.trim();
    let (word, operand) =
        inside.split_once([' ', '\t']).map_or((inside, ""), |(word, rest)| (word, rest.trim()));
    let wrong =
        |example: &str| format!("{{{inside}}} is not understood; write it like {{{example}}}");
    Ok(Some(match word.to_ascii_uppercase().as_str() {
        _ if word.starts_with('#') => return Ok(None),
        "VERSION" => match operand.parse::<u32>().map_err(|_| wrong("VERSION 1"))? {
            ..=FORMAT_VERSION => return Ok(None),
            version => {
                return Err(format!(
                    "the keys are in format {version}, from a later beige: upgrade to use them"
                ));
            }
        },
        "WAIT" => {
            Action::Wait { duration_ps: parse_time_ps(operand).ok_or_else(|| wrong("WAIT 2s"))? }
        }
        "AT" => Action::At { time_ps: parse_time_ps(operand).ok_or_else(|| wrong("AT 1.5s"))? },
        "EXPECT" if operand.is_empty() => return Err(wrong("EXPECT some text")),
        "EXPECT" => Action::Expect(operand.into()),
        "DISK" => {
            let index = operand.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            Action::Disk { index: index.ok_or_else(|| wrong("DISK 2"))? }
        }
        "HOLD" => {
            let parts = operand
                .split_once(' ')
                .and_then(|(key, time)| Some((key, parse_time_ps(time.trim())?)));
            let (key, hold_ps) = parts.ok_or_else(|| wrong("HOLD LEFT 500ms"))?;
            Action::Key { chord: parse_chord(key)?, hold_ps: Some(hold_ps) }
        }
        "SCAN" => Action::Scan(u8::from_str_radix(operand, 16).map_err(|_| wrong("SCAN 1C"))?),
        "MOUSE" => Action::Mouse(parse_mouse(operand).ok_or_else(|| wrong("MOUSE 32768 32768 1"))?),
        "STOP" => Action::Stop,
        _ => Action::Key { chord: parse_chord(inside)?, hold_ps: None },
    }))
}

fn parse_chord(text: &str) -> Result<Chord, String> {
    let mut rest = text;
    let (mut shift, mut ctrl, mut alt) = (false, false, false);
    while let Some((modifier, after)) =
        rest.split_once(['+', '-']).filter(|(before, _)| !before.is_empty())
    {
        match modifier.trim().to_ascii_uppercase().as_str() {
            "SHIFT" => shift = true,
            "CTRL" => ctrl = true,
            "ALT" => alt = true,
            _ => break,
        }
        rest = after.trim();
    }
    let named = KEY_NAMES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(rest))
        .map(|&(_, code)| (code, false));
    let single = || match *rest.as_bytes() {
        [byte] if rest == text => layout::key_for(byte),
        [byte] => layout::key_for(byte.to_ascii_lowercase()),
        _ => None,
    };
    let (scan_code, needs_shift) = named.or_else(single).ok_or_else(|| {
        format!("there is no key {{{text}}}; names are like {{ENTER}}, {{ESC}}, {{F1}}, {{UP}}, {{PGDN}} and {{CTRL+C}}")
    })?;
    Ok(Chord::Key { scan_code, shift: shift || needs_shift, ctrl, alt })
}

fn parse_mouse(text: &str) -> Option<Mouse> {
    match text.split_whitespace().collect::<Vec<&str>>()[..] {
        [x, y, buttons] => {
            Some(Mouse { x: x.parse().ok()?, y: y.parse().ok()?, buttons: buttons.parse().ok()? })
        }
        _ => None,
    }
}

/// `2s`, `250ms` or `1.5`, without the rounding of a float.
fn parse_time_ps(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase();
    let (number, unit_ps) = match text.strip_suffix("ms") {
        Some(number) => (number, PS_PER_MS),
        None => (text.strip_suffix('s').unwrap_or(&text), PS_PER_SECOND),
    };
    let (whole, fraction) = number.trim().split_once('.').unwrap_or((number.trim(), ""));
    let digits: u128 = format!("{whole}{fraction}").parse().ok()?;
    let time_ps = digits.checked_mul(unit_ps.into())? / 10u128.checked_pow(fraction.len() as u32)?;
    u64::try_from(time_ps).ok().filter(|&time_ps| time_ps <= LAST_PS)
}

/// A line of a recording: the action, at its exact time.
pub(super) fn timed_line(time_ps: u64, action: &Action) -> String {
    let braced = match action {
        Action::Scan(code) => format!("SCAN {code:02X}"),
        Action::Disk { index } => format!("DISK {}", index + 1),
        Action::Mouse(Mouse { x, y, buttons }) => format!("MOUSE {x} {y} {buttons}"),
        _ => "STOP".into(),
    };
    format!("{{AT {}.{:012}s}}{{{braced}}}", time_ps / PS_PER_SECOND, time_ps % PS_PER_SECOND)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(text: &str) -> Vec<u8> {
        let of_action = |action| match action {
            Action::Key { chord, .. } => <[Vec<u8>; 2]>::from(chord.scan_codes()).concat(),
            other => panic!("{other:?}"),
        };
        Keys::parse(text).unwrap().0.into_iter().flat_map(of_action).collect()
    }

    #[test]
    fn keys_become_scan_codes() {
        assert_eq!(codes("aA{enter}"), [0x1E, 0x9E, 0x2A, 0x1E, 0x9E, 0xAA, 0x1C, 0x9C]);
        assert_eq!(codes("{CTRL+C}"), [0x1D, 0x2E, 0xAE, 0x9D]);
        assert_eq!(codes("{{"), [0x2A, 0x1A, 0x9A, 0xAA]);
        // é is 130.
        assert_eq!(codes("é"), [0x38, 0x4F, 0xCF, 0x51, 0xD1, 0x52, 0xD2, 0xB8]);
    }

    #[test]
    fn a_file_may_be_laid_out_freely() {
        let file =
            Keys::parse_file("{VERSION 1}\n  {# the drive}C{ENTER}\t \n\n{WAIT 1.5 s}\n").unwrap();
        assert_eq!(file, Keys::parse("C\r\n{WAIT 1500ms}").unwrap());
    }

    #[test]
    fn a_recorded_line_reads_back_exactly() {
        let line = timed_line(86_400_000_000_000_001, &Action::Scan(0x9C));
        let expected = [Action::At { time_ps: 86_400_000_000_000_001 }, Action::Scan(0x9C)];
        assert_eq!(Keys::parse(&line).unwrap().0, expected);
    }

    #[test]
    fn errors_name_the_place() {
        for (text, expected) in [
            ("ab\n c{ENTRE}", "line 2, column 3: there is no key {ENTRE}"),
            ("{WAIT soon}", "like {WAIT 2s}"),
            ("x{ENTER", "column 2: this { is never closed"),
            ("{DISK 0}", "like {DISK 2}"),
            ("€", "not in code page 437"),
            ("{VERSION 2}", "from a later beige"),
        ] {
            let message = Keys::parse_file(text).unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
