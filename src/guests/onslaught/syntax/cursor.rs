//! Reading a command letter by letter. A `/` that ends a line vanishes together with the line end.

use crate::guests::novel::{Outcome, fail};

pub fn is_name_start(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '_'
}

pub fn is_name_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    text: &'a str,
    pub offset: usize,
    /// Whether a `/` has joined two lines since this was last cleared.
    pub has_joined: bool,
    /// Whether a string has run into the end of its line since this was last cleared.
    pub has_open_string: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, has_joined: false, has_open_string: false }
    }

    /// All that follows, with no joining.
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn rest_of_line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    /// The end of the text reads as a line end.
    #[inline]
    pub fn peek(&mut self) -> char {
        loop {
            match self.text.as_bytes()[self.offset..] {
                [] => return '\n',
                [b'/', b'\n', ..] => (self.offset, self.has_joined) = (self.offset + 2, true),
                [byte @ ..0x80, ..] => return char::from(byte),
                _ => return self.rest().chars().next().unwrap_or('\n'),
            }
        }
    }

    #[inline]
    pub fn take(&mut self) -> char {
        let character = self.peek();
        self.offset = (self.offset + character.len_utf8()).min(self.text.len());
        character
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        self.peek() == wanted && self.take() == wanted
    }

    /// Skips blanks and looks at what follows.
    pub fn peek_token(&mut self) -> char {
        while matches!(self.peek(), ' ' | '\t' | '\u{3000}') {
            self.take();
        }
        self.peek()
    }

    pub fn eat_token(&mut self, wanted: char) -> bool {
        self.peek_token();
        self.eat(wanted)
    }

    pub fn expect(&mut self, wanted: char) -> Outcome {
        if self.eat_token(wanted) { Ok(()) } else { fail(format!("`{wanted}` is missing")) }
    }

    /// Letters, digits and underscores, in lower case.
    pub fn word(&mut self) -> String {
        let mut word = String::with_capacity(16);
        while is_name_part(self.peek()) {
            word.push(self.take().to_ascii_lowercase());
        }
        word
    }

    pub fn eat_word(&mut self, wanted: &str) -> bool {
        self.peek_token();
        let mut ahead = *self;
        let is_there = wanted.chars().all(|letter| ahead.take().to_ascii_lowercase() == letter)
            && !is_name_part(ahead.peek());
        if is_there {
            *self = ahead;
        }
        is_there
    }

    /// Exactly `count` hexadecimal digits.
    pub fn hex_digits(&mut self, count: usize) -> Option<u32> {
        (0..count).try_fold(0, |value, _| {
            let digit = self.peek().to_digit(16)?;
            self.take();
            Some(value << 4 | digit)
        })
    }

    /// Numbers wrap at 32 bits.
    pub fn decimal(&mut self) -> i32 {
        let mut value = 0_i32;
        while let Some(digit) = self.peek().to_digit(10) {
            self.take();
            value = value.wrapping_mul(10).wrapping_add(digit as i32);
        }
        value
    }
}
