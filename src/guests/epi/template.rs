//! The `^` colour codes and `@` tokens of OUTPUT and OUTLANG.

use crate::guests::terminal::leading_number;
use crate::guests::text_window::{BACKSPACE, BELL};

const STRING_RESULT_LIMIT_BYTES: usize = 512;
const NESTING_LIMIT: usize = 16;
/// On all that one statement reads and prints: items that include each other multiply.
const WORK_LIMIT_BYTES: usize = 1 << 16;
const WIDTH_LIMIT: usize = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    Character(u8),
    /// Of `@R`, which word wrap leaves alone.
    Repeated(u8),
    /// The character after a `^`.
    Colour(u8),
    RubOut,
    ClearRow,
    ClearScreen,
    MoveTo {
        row: u8,
        column: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TemplateError {
    #[error("language items include each other deeper than the limit of {NESTING_LIMIT}")]
    TooDeep,
    #[error("the text grows past the limit of {WORK_LIMIT_BYTES} characters for one statement")]
    TooLong,
}

/// Which codes are acted on.
#[derive(Clone, Copy)]
struct Codes {
    colours: bool,
    tokens: bool,
}

const ALL_CODES: Codes = Codes { colours: true, tokens: true };
const NO_CODES: Codes = Codes { colours: false, tokens: false };

pub struct Expander<'a> {
    item: &'a dyn Fn(&[u8]) -> Vec<u8>,
    /// What is acted on inside parameters and included items.
    inner_codes: Codes,
    keeps_colours: bool,
    pieces: Vec<Piece>,
    depth: usize,
    /// For the caller to charge.
    pub work_bytes: usize,
}

impl<'a> Expander<'a> {
    /// `item` looks up a language item.
    pub fn new(item: &'a dyn Fn(&[u8]) -> Vec<u8>) -> Self {
        let pieces = Vec::new();
        Self { item, inner_codes: ALL_CODES, keeps_colours: false, pieces, depth: 0, work_bytes: 0 }
    }

    pub fn for_screen(
        &mut self,
        template: &[u8],
        parameters: &[Vec<u8>],
    ) -> Result<Vec<Piece>, TemplateError> {
        self.scan(template, parameters, ALL_CODES)?;
        Ok(std::mem::take(&mut self.pieces))
    }

    pub fn for_string(
        &mut self,
        template: &[u8],
        parameters: &[Vec<u8>],
        keeps_colours: bool,
    ) -> Result<Vec<u8>, TemplateError> {
        (self.inner_codes, self.keeps_colours) = (NO_CODES, keeps_colours);
        self.scan(template, parameters, ALL_CODES)?;
        let bytes = self.pieces.iter().filter_map(|piece| match *piece {
            Piece::Character(code) | Piece::Repeated(code) => Some(code),
            Piece::RubOut => Some(BACKSPACE),
            _ => None,
        });
        Ok(bytes.take(STRING_RESULT_LIMIT_BYTES).collect())
    }

    fn scan(
        &mut self,
        mut rest: &[u8],
        parameters: &[Vec<u8>],
        codes: Codes,
    ) -> Result<(), TemplateError> {
        self.depth += 1;
        if self.depth > NESTING_LIMIT {
            return Err(TemplateError::TooDeep);
        }
        while let Some(&code) = rest.split_off_first() {
            self.work_bytes += 1;
            match code {
                b'^' if codes.colours => match rest.split_off_first() {
                    Some(&next) if self.keeps_colours => self.print(&[code, next]),
                    Some(b'^') => self.print(b"^"),
                    next => self.pieces.push(Piece::Colour(next.copied().unwrap_or(0))),
                },
                b'@' if codes.tokens => self.token(&mut rest, parameters)?,
                _ => self.print(&[code]),
            }
            if self.work_bytes > WORK_LIMIT_BYTES {
                return Err(TemplateError::TooLong);
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn print(&mut self, text: &[u8]) {
        self.pieces.extend(text.iter().copied().map(Piece::Character));
    }

    fn token(&mut self, rest: &mut &[u8], parameters: &[Vec<u8>]) -> Result<(), TemplateError> {
        let Some(&letter) = rest.split_off_first() else { return Ok(()) };
        match letter.to_ascii_uppercase() {
            b'1'..=b'9' => {
                let value = parameters.get(usize::from(letter - b'1'));
                return self.parameter(value.map_or(&[], Vec::as_slice), rest);
            }
            b'B' => self.print(&[BELL]),
            b'C' => self.print(b"\r\n"),
            b'S' => self.print(b" "),
            b'<' => self.pieces.push(Piece::RubOut),
            b'D' => self.pieces.push(Piece::ClearRow),
            b'E' => self.pieces.push(Piece::ClearScreen),
            b'P' => {
                let mut after = *rest;
                let (row, column) = (take_field(&mut after, 2), take_field(&mut after, 2));
                if (1..=23).contains(&row) && (1..=80).contains(&column) {
                    self.pieces.push(Piece::MoveTo { row: row as u8, column: column as u8 });
                    *rest = after;
                }
            }
            b'R' => {
                let count = take_field(rest, 3);
                if let Some(&code) = rest.split_off_first() {
                    self.pieces.extend(std::iter::repeat_n(Piece::Repeated(code), count));
                    self.work_bytes += count;
                }
            }
            b'X' => self.print(&[take_field(rest, 3) as u8]),
            b'L' => {
                if let Some(name) = take_quoted(rest) {
                    self.work_bytes += name.len();
                    return self.scan(&(self.item)(name), &[], self.inner_codes);
                }
            }
            _ => self.print(&[letter]),
        }
        Ok(())
    }

    /// `rest` may open with modifiers.
    fn parameter(&mut self, value: &[u8], rest: &mut &[u8]) -> Result<(), TemplateError> {
        let (mut codes, mut has_colours) = (self.inner_codes, true);
        while let [b'&', letter, after @ ..] = *rest {
            match letter.to_ascii_uppercase() {
                b'C' => (codes.colours, has_colours) = (false, false),
                b'L' => codes.tokens = false,
                _ => {}
            }
            *rest = after;
        }
        match Field::take(rest) {
            Some(field) => self.scan(&field.fit(value, has_colours), &[], codes),
            None => self.scan(value, &[], codes),
        }
    }
}

/// A width modifier.
struct Field {
    width: usize,
    /// What goes in front. Without it the value stands on the left.
    leading: Option<u8>,
}

impl Field {
    fn take(rest: &mut &[u8]) -> Option<Self> {
        let (leading, mut after) = match rest.strip_prefix(b".")? {
            [b'-', digits @ ..] => (None, digits),
            digits @ [b'0', ..] => (Some(b'0'), digits),
            digits => (Some(b' '), digits),
        };
        let digit_count = after.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let width = take_field(&mut after, digit_count).min(WIDTH_LIMIT);
        (width > 0).then(|| {
            *rest = after;
            Self { width, leading }
        })
    }

    fn fit(&self, value: &[u8], has_colours: bool) -> Vec<u8> {
        let (mut end, mut shown) = (0, 0);
        while end < value.len() {
            let (length, width) = match value[end..] {
                [b'^', next, ..] if has_colours => (2, usize::from(next == b'^')),
                _ => (1, 1),
            };
            if shown + width > self.width {
                break;
            }
            (end, shown) = (end + length, shown + width);
        }
        let padding = vec![self.leading.unwrap_or(b' '); self.width - shown];
        match self.leading {
            Some(_) => [&padding, &value[..end]].concat(),
            None => [&value[..end], &padding].concat(),
        }
    }
}

/// Takes `length` characters, whatever they are, and reads their leading digits.
fn take_field(rest: &mut &[u8], length: usize) -> usize {
    let field = rest.split_off(..length.min(rest.len())).unwrap_or_default();
    leading_number(field) as usize
}

fn take_quoted<'t>(rest: &mut &'t [u8]) -> Option<&'t [u8]> {
    let inside = rest.strip_prefix(b"\"")?;
    let length = inside.iter().position(|&byte| byte == b'"')?;
    *rest = &inside[length + 1..];
    Some(&inside[..length])
}

pub fn without_colours(mut text: &[u8]) -> Vec<u8> {
    let mut kept = Vec::with_capacity(text.len());
    while let Some(&code) = text.split_off_first() {
        if code != b'^' || text.split_off_first() == Some(&b'^') {
            kept.push(code);
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn item(name: &[u8]) -> Vec<u8> {
        match name {
            b"Self" => b"@L\"Self\"".into(),
            b"Wide" => b"@R999x".into(),
            _ => b"^kitem@s".into(),
        }
    }

    fn to_string(template: &str, parameters: &[&str], keeps_colours: bool) -> String {
        let parameters: Vec<Vec<u8>> = parameters.iter().map(|&text| text.into()).collect();
        let bytes =
            Expander::new(&item).for_string(template.as_bytes(), &parameters, keeps_colours);
        String::from_utf8(bytes.unwrap()).unwrap()
    }

    #[test]
    fn tokens_and_modifiers_fill_a_string() {
        for (template, expected) in [
            ("[@1.03|@2.-5|@2.2]", "[007|Ann  |An]"),
            ("@2@1@2 @1.3 @4|", "Ann7Ann   7 |"),
            ("@3.3|@3.-7|@3&C.3", "^mR^^e|^mR^^ed   |^mR"),
            ("@1.. @1.0 @1.", "7.. 7.0 7."),
            ("@b@C@s@<@d@E@p0101@@@z", "\x07\r\n \x08@z"),
            ("@P2401 @r003= @X065", "2401 === A"),
            ("@l\"Any\"@L", "^kitem@s"),
            ("^B^oa^^b^", "a^b"),
        ] {
            assert_eq!(to_string(template, &["7", "Ann", "^mR^^ed"], false), expected);
        }
        assert_eq!(to_string("^B^oa^^b", &[], true), "^B^oa^^b");
        assert_eq!(to_string("@R513x", &[], false).len(), 512);
        assert_eq!(without_colours(b"^mRed ^^ ^zend"), b"Red ^ end");
    }

    #[test]
    fn the_screen_scans_parameters_unless_a_modifier_forbids_it() {
        let parameters = [b"^a@s".to_vec()];
        let pieces = Expander::new(&item).for_screen(b"@1@1&C@1&l&A&&", &parameters).unwrap();
        let (colour, [hat, a, at, s, space]) =
            (Piece::Colour(b'a'), b"^a@s ".map(Piece::Character));
        assert_eq!(pieces, [colour, space, hat, a, space, colour, at, s]);
    }

    #[test]
    fn runaway_items_are_stopped() {
        let expand = |template: &[u8]| Expander::new(&item).for_screen(template, &[]).err();
        assert_eq!(expand(b"@L\"Self\""), Some(TemplateError::TooDeep));
        assert_eq!(expand(&b"@L\"Wide\"".repeat(65)), None);
        assert_eq!(expand(&b"@L\"Wide\"".repeat(66)), Some(TemplateError::TooLong));
    }
}
