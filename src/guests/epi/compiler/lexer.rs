//! Splits a line into words and strings.

use super::Fault;
use crate::formats::cp437;
use crate::guests::source::Span;

/// A word, or a string with its quotes.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Token<'a> {
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    /// A token that the source leaves implied, blamed on this one.
    pub fn implying(&self, text: &'a str) -> Self {
        Self { text, span: self.span }
    }

    pub fn is_string(&self) -> bool {
        self.text.starts_with('"')
    }

    pub fn is_number(&self) -> bool {
        let digits = self.text.strip_prefix('-').unwrap_or(self.text);
        digits.starts_with(|first: char| first.is_ascii_digit())
    }

    /// The characters of a string.
    pub fn unquoted(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        scan_string(self.text, |part| bytes.extend(cp437::encode_lossy(part)));
        bytes
    }

    /// The parts of a word such as `a*2`: its operands and its operators.
    pub fn split_at_operators(self) -> impl Iterator<Item = Self> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let operator = rest.text.find(['+', '-', '*', '/', '%', '(', ')']);
            let length = operator.map_or(rest.text.len(), |offset| offset.max(1));
            let (text, after) = rest.text.split_at(length);
            let span = Span { end: rest.span.start + length as u32, ..rest.span };
            rest = Self { text: after, span: Span { start: span.end, ..rest.span } };
            (length > 0).then_some(Self { text, span })
        })
    }
}

/// `offset` is where the line starts in the source.
pub fn split<'a>(line: &'a str, offset: usize, tokens: &mut Vec<Token<'a>>) -> Result<(), Fault> {
    const SEPARATORS: [char; 3] = [' ', '\t', ','];
    let mut rest = line.trim_start_matches(SEPARATORS);
    while !rest.is_empty() && !rest.starts_with(';') {
        let length = if rest.starts_with('"') {
            scan_string(rest, |_| {})
        } else {
            Some(rest.find([' ', '\t', ',', ';', '"']).unwrap_or(rest.len()))
        };
        let (text, after) = rest.split_at(length.unwrap_or(rest.len()));
        let start = offset + line.len() - rest.len();
        let token = Token { text, span: Span::new(start, start + text.len()) };
        length.ok_or_else(|| Fault::new(token, "the string has no closing quote"))?;
        tokens.push(token);
        rest = after.trim_start_matches(SEPARATORS);
    }
    Ok(())
}

/// Hands over the parts of the string that opens `text`, and returns its length. A quote inside is
/// doubled, though those of `@L"Name"` need not be.
fn scan_string(text: &str, mut take: impl FnMut(&str)) -> Option<usize> {
    let mut rest = &text[1..];
    loop {
        let (part, after) = rest.split_once('"')?;
        let name_length = after.find(|next: char| !next.is_ascii_alphanumeric() && next != '_');
        let name_length = name_length.filter(|&length| after[length..].starts_with('"'));
        let kept = match name_length {
            Some(0) => part.len() + 1,
            Some(length) if part.ends_with("@L") || part.ends_with("@l") => part.len() + length + 2,
            _ => {
                take(part);
                return Some(text.len() - after.len());
            }
        };
        take(&rest[..kept]);
        rest = &rest[kept + usize::from(name_length == Some(0))..];
    }
}
