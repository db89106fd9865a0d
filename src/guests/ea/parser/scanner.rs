//! A cursor over one line. There are no tokens, because unquoted text can look like anything.

use crate::guests::source::Span;

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    line: &'a str,
    line_offset: usize,
    /// Just past what was last taken; blanks are skipped when the next thing is.
    position: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(line_offset: usize, line: &'a str) -> Self {
        Self { line: line.trim_end_matches(is_blank), line_offset, position: 0 }
    }

    pub fn rest(self) -> &'a str {
        self.line[self.position..].trim_start_matches(is_blank)
    }

    pub fn is_at_end(self) -> bool {
        self.rest().is_empty()
    }

    pub fn sees(self, text: &str) -> bool {
        self.rest().starts_with(text)
    }

    /// Takes `length` bytes of the rest.
    pub fn take(&mut self, length: usize) -> &'a str {
        let rest = self.rest();
        self.position = self.line.len() - rest.len() + length;
        &rest[..length]
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        self.take(rest.find(|character| !belongs(character)).unwrap_or(rest.len()))
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.sees(text);
        if is_there {
            self.take(text.len());
        }
        is_there
    }

    /// The name or keyword that comes next, with its sigil.
    pub fn peek_word(self) -> Option<&'a str> {
        let rest = self.rest();
        let length = rest.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let length = length.count();
        let is_word = length > 0 && !rest.as_bytes()[0].is_ascii_digit();
        is_word.then(|| &rest[..length + usize::from(rest[length..].starts_with('$'))])
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let is_there = self.peek_word().is_some_and(|word| word.eq_ignore_ascii_case(keyword));
        if is_there {
            self.take(keyword.len());
        }
        is_there
    }

    /// A copy that has taken `length` more bytes.
    pub fn past(mut self, length: usize) -> Self {
        self.take(length);
        self
    }

    /// Whether what comes next can only be a string: a quote, or a name with the sigil.
    pub fn sees_text(self) -> bool {
        self.sees("\"") || self.peek_word().is_some_and(|word| word.ends_with('$'))
    }

    /// What was taken since `start`.
    pub fn text_since(self, start: Self) -> &'a str {
        self.line[start.position..self.position].trim_start_matches(is_blank)
    }

    pub fn span_since(self, start: Self) -> Span {
        let end = self.line_offset + self.position;
        Span::new(end - self.text_since(start).len(), end)
    }

    /// The next word or character; empty at the end of the line.
    pub fn next_span(self) -> Span {
        let first_length = self.rest().chars().next().map_or(0, char::len_utf8);
        self.past(self.peek_word().map_or(first_length, str::len)).span_since(self)
    }

    pub fn rest_span(self) -> Span {
        self.past(self.rest().len()).span_since(self)
    }
}

/// Old editors left form feeds and NULs in text files.
pub fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\0' | '\x0B' | '\x0C' | '\u{A0}')
}
