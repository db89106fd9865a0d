//! DOS's line input, with the function keys that copy from the line before.

use serde::{Deserialize, Serialize};

const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
const ESCAPE: u8 = 0x1B;
const CTRL_BACKSPACE: u8 = 0x7F;

// Scan codes.
const F1: u8 = 0x3B;
const F2: u8 = 0x3C;
const F3: u8 = 0x3D;
const F4: u8 = 0x3E;
const F5: u8 = 0x3F;
const F6: u8 = 0x40;
const LEFT: u8 = 0x4B;
const RIGHT: u8 = 0x4D;
const INSERT: u8 = 0x52;
const DELETE: u8 = 0x53;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Expecting {
    Character,
    ScanCode,
    /// F2's character, up to which the template is copied.
    CopyTarget,
    /// F4's character, up to which the template is skipped.
    SkipTarget,
    Nothing,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LineEditor {
    line: Vec<u8>,
    limit: usize,
    template: Vec<u8>,
    template_place: u8,
    is_inserting: bool,
    start_column: u8,
    expecting: Expecting,
}

impl LineEditor {
    pub fn new(template: Vec<u8>, limit: usize, start_column: u8) -> Self {
        let (line, expecting) = (Vec::new(), Expecting::Character);
        Self {
            line,
            limit,
            template,
            template_place: 0,
            is_inserting: false,
            start_column,
            expecting,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.expecting == Expecting::Nothing
    }

    /// The call that ends a line may have less room than the one that began it.
    pub fn into_line(mut self, limit: usize) -> Vec<u8> {
        self.line.truncate(limit);
        self.line
    }

    /// Takes a byte of input, and adds what it shows to `echo`.
    pub fn feed(&mut self, byte: u8, echo: &mut Vec<u8>) {
        match std::mem::replace(&mut self.expecting, Expecting::Character) {
            Expecting::ScanCode => self.function_key(byte, echo),
            Expecting::CopyTarget => self.copy(self.distance_to(byte), echo),
            Expecting::SkipTarget => self.skip(self.distance_to(byte)),
            Expecting::Character | Expecting::Nothing => self.character(byte, echo),
        }
    }

    fn character(&mut self, byte: u8, echo: &mut Vec<u8>) {
        match byte {
            0 => self.expecting = Expecting::ScanCode,
            b'\r' | b'\n' => {
                echo.push(b'\r');
                self.expecting = Expecting::Nothing;
            }
            BACKSPACE | CTRL_BACKSPACE => self.rub_out(echo),
            ESCAPE => self.restart(b'\\', echo),
            _ => {
                self.append(byte, echo);
                self.skip((!self.is_inserting).into());
            }
        }
    }

    fn function_key(&mut self, scan_code: u8, echo: &mut Vec<u8>) {
        match scan_code {
            F1 | RIGHT => self.copy(1, echo),
            F2 => self.expecting = Expecting::CopyTarget,
            F3 => self.copy(usize::MAX, echo),
            F4 => self.expecting = Expecting::SkipTarget,
            F5 => {
                self.template = self.line.clone();
                self.restart(b'@', echo);
            }
            F6 => self.character(super::CTRL_Z, echo),
            LEFT => self.rub_out(echo),
            INSERT => self.is_inserting ^= true,
            DELETE => self.skip(1),
            _ => {}
        }
    }

    fn rest_of_template(&self) -> &[u8] {
        self.template.get(self.template_place.into()..).unwrap_or_default()
    }

    fn distance_to(&self, target: u8) -> usize {
        let later = self.rest_of_template().iter().skip(1).position(|&byte| byte == target);
        later.map_or(0, |place| place + 1)
    }

    fn skip(&mut self, count: usize) {
        self.template_place = self.template_place.saturating_add(count as u8);
    }

    fn copy(&mut self, count: usize, echo: &mut Vec<u8>) {
        let room = self.limit.saturating_sub(self.line.len());
        let bytes: Vec<u8> =
            self.rest_of_template().iter().take(count.min(room)).copied().collect();
        bytes.iter().for_each(|&byte| self.append(byte, echo));
        self.skip(bytes.len());
        self.is_inserting = false;
    }

    fn append(&mut self, byte: u8, echo: &mut Vec<u8>) {
        if self.line.len() >= self.limit {
            return echo.push(BELL);
        }
        self.line.push(byte);
        match byte {
            b'\t' | b' '.. => echo.push(byte),
            _ => echo.extend([b'^', byte + b'@']),
        }
    }

    fn end_column(&self) -> usize {
        self.line.iter().fold(self.start_column.into(), |column, &byte| match byte {
            b'\t' => (column | 7) + 1,
            b' '.. => column + 1,
            _ => column + 2,
        })
    }

    fn rub_out(&mut self, echo: &mut Vec<u8>) {
        let old_end = self.end_column();
        self.line.pop();
        echo.extend([BACKSPACE, b' ', BACKSPACE].repeat(old_end - self.end_column()));
        self.template_place = self.template_place.saturating_sub((!self.is_inserting).into());
    }

    fn restart(&mut self, mark: u8, echo: &mut Vec<u8>) {
        echo.extend([mark, b'\r', b'\n']);
        echo.extend(std::iter::repeat_n(b' ', self.start_column.into()));
        *self = Self::new(std::mem::take(&mut self.template), self.limit, self.start_column);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The line and the echo.
    fn edit(template: &str, limit: usize, keys: &[u8]) -> (String, String) {
        let (mut editor, mut echo) = (LineEditor::new(template.into(), limit, 2), Vec::new());
        keys.iter().for_each(|&key| editor.feed(key, &mut echo));
        assert!(editor.is_finished());
        (String::from_utf8(editor.into_line(limit)).unwrap(), String::from_utf8(echo).unwrap())
    }

    #[test]
    fn backspace_rubs_out_as_many_columns_as_were_shown() {
        let (line, echo) = edit("", 9, b"a\x01\x08b\r");
        assert_eq!((&*line, &*echo), ("ab", "a^A\x08 \x08\x08 \x08b\r"));
    }

    #[test]
    fn a_full_line_rings_the_bell() {
        assert_eq!(edit("", 2, b"abc\r"), ("ab".into(), "ab\x07\r".into()));
    }

    #[test]
    fn function_keys_copy_from_the_template() {
        assert_eq!(edit("DIR A:", 20, &[0, F2, b'A', b'B', 0, F3, b'\r']).0, "DIR B:");
        assert_eq!(edit("DIR A:", 20, &[0, F4, b'A', 0, INSERT, b'x', 0, F3, b'\r']).0, "xA:");
        assert_eq!(edit("old", 20, &[b'x', ESCAPE, 0, F1, b'\r']).0, "o");
    }
}
