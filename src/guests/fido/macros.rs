//! The macro processor. Escapes and quotes are read once, at load; registers at each execution.

use super::registers::{Register, Registers};
use crate::guests::text_window::{BACKSPACE, ESCAPE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    Byte(u8),
    /// Makes an operand, even an empty one.
    Quote,
    /// Ends an operand.
    Gap,
    Quoted(Register),
    /// Outside quotes, the separators in a register's text split it.
    Bare(Register),
}

fn is_separator(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b',')
}

/// Adds the pieces of an instruction's operands. Returns whether the quotes pair up.
pub fn parse(mut text: &[u8], pieces: &mut Vec<Piece>) -> bool {
    let (mut is_quoted, mut is_between) = (false, true);
    while let Some(&byte) = text.split_off_first() {
        let next = text.first().copied().unwrap_or(0);
        let piece = match (byte, Register::named(next)) {
            (b';', _) if is_between => break,
            (b'"', _) => {
                is_quoted = !is_quoted;
                Piece::Quote
            }
            (b'&', Some(register)) => {
                text = &text[1..];
                if is_quoted { Piece::Quoted(register) } else { Piece::Bare(register) }
            }
            (b'^', _) if (b'@'..=b'_').contains(&next.to_ascii_uppercase()) => {
                text = &text[1..];
                Piece::Byte(next & 0x1F)
            }
            (b'\\', _) => Piece::Byte(take_escape(&mut text)),
            _ if is_separator(byte) && !is_quoted => Piece::Gap,
            _ => Piece::Byte(byte),
        };
        is_between = piece == Piece::Gap;
        pieces.push(piece);
    }
    !is_quoted
}

/// What follows a backslash.
fn take_escape(text: &mut &[u8]) -> u8 {
    match *text.split_off_first().unwrap_or(&b'\\') {
        b'r' => b'\r',
        b'n' => b'\n',
        b'e' => ESCAPE,
        b'b' => BACKSPACE,
        b'c' => 0x03,
        first @ b'0'..=b'9' => (0..2).fold(first - b'0', |code, _| {
            let digit = text.first().filter(|byte| byte.is_ascii_digit());
            let longer = digit.and_then(|digit| code.checked_mul(10)?.checked_add(digit - b'0'));
            longer.inspect(|_| *text = &text[1..]).unwrap_or(code)
        }),
        other => other,
    }
}

/// A list of operands or fields.
#[derive(Clone, Debug, Default)]
pub struct Words {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    is_in_word: bool,
}

impl Words {
    /// Replaces the words, and keeps their room.
    pub fn expand(&mut self, pieces: &[Piece], registers: &Registers, now_ps: u64) {
        self.bytes.clear();
        self.ends.clear();
        for &piece in pieces {
            match piece {
                Piece::Byte(byte) => self.push(byte),
                Piece::Quote => self.is_in_word = true,
                Piece::Gap => self.end_word(),
                Piece::Quoted(register) => {
                    registers.append_to(&mut self.bytes, register, now_ps);
                    self.is_in_word = true;
                }
                Piece::Bare(register) => {
                    let start = self.bytes.len();
                    registers.append_to(&mut self.bytes, register, now_ps);
                    self.split_from(start);
                }
            }
        }
        self.end_word();
    }

    /// The fields of a record or of a typed line. Inside quotes, two quotes stand for one.
    pub fn of_line(mut line: &[u8]) -> Self {
        let (mut words, mut is_quoted) = (Self::default(), false);
        while let Some(&byte) = line.split_off_first() {
            match (byte, line) {
                (b'"', [b'"', rest @ ..]) if is_quoted => {
                    words.push(byte);
                    line = rest;
                }
                (b'"', _) => (is_quoted, words.is_in_word) = (!is_quoted, true),
                _ if is_separator(byte) && !is_quoted => words.end_word(),
                _ => words.push(byte),
            }
        }
        words.end_word();
        words
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// A missing word is empty.
    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        let Some(&end) = self.ends.get(index) else { return &[] };
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.count()).map(|index| self.get(index))
    }

    pub fn joined(&self) -> Vec<u8> {
        self.iter().collect::<Vec<_>>().join(&b' ')
    }

    fn push(&mut self, byte: u8) {
        self.bytes.push(byte);
        self.is_in_word = true;
    }

    fn end_word(&mut self) {
        if std::mem::take(&mut self.is_in_word) {
            self.ends.push(self.bytes.len());
        }
    }

    fn split_from(&mut self, start: usize) {
        if !self.bytes[start..].iter().copied().any(is_separator) {
            self.is_in_word |= self.bytes.len() > start;
            return;
        }
        for byte in self.bytes.split_off(start) {
            if is_separator(byte) { self.end_word() } else { self.push(byte) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(operands: &str) -> String {
        let mut registers = Registers::new(0);
        for (letter, text) in [(b'A', "20"), (b'R', "Text"), (b'1', "a, \"&R"), (b'S', "ab")] {
            registers.set(Register::named(letter).unwrap(), text.as_bytes(), 0);
        }
        let (mut pieces, mut words) = (Vec::new(), Words::default());
        assert!(parse(operands.as_bytes(), &mut pieces));
        words.expand(&pieces, &registers, 0);
        words.iter().map(|word| format!("[{}]", String::from_utf8_lossy(word))).collect()
    }

    #[test]
    fn operands_are_expanded_once_and_then_split() {
        for (operands, expected) in [
            (r#""&A&R&a" &r"#, "[20Text20][Text]"),
            (r#"a,b ,"c, d" "" &2 "&2""#, "[a][b][c, d][][]"),
            (r#""&1" &1"#, r#"[a, "&R][a]["&R]"#),
            (r#""\"&R\"" \&A &x & a\ b"#, r#"["Text"][&A][&x][&][a b]"#),
            (r"\r\n\e\b\c\1\127\13\10\\\t", "[\r\n\x1B\x08\x03\x01\x7F\r\n\\t]"),
            (r"\0651 \300", "[A1][\x1E0]"),
            ("^A^m^J^[ ^1 \\^M", "[\x01\r\n\x1B][^1][^M]"),
            ("\"&S\" &S", "[                  ab][ab]"),
            ("a; \" ;\" ; remark", "[a;][ ;]"),
        ] {
            assert_eq!(expanded(operands), expected, "{operands}");
        }
    }
}
