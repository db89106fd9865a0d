//! Tokens.

use crate::guests::novel::{Fault, Outcome, check_limit, fail};
use crate::guests::sakura::limits;
use crate::guests::sakura::value::{Operator, Prefix, read_number};
use crate::guests::sakura::variables::Assignment;
use crate::guests::sakura::words::{self, Parameter, Word};
use crate::guests::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    If,
    Then,
    Else,
    End,
    While,
    Do,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind<'a> {
    Number(i32),
    /// The text between the marks, and the mark.
    Quoted(&'a str, char),
    Bare(&'a str),
    Label(&'a str),
    Keyword(Keyword),
    Word(&'static Word),
    Parameter(Parameter),
    Prefix(Prefix),
    Operator(Operator),
    Assignment(Assignment),
    Dollar,
    Open,
    Close,
    Colon,
    /// Something that could not be read; [`Lexer::fault`] says why.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub starts_line: bool,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    follows_dollar: bool,
    pub fault: Option<Fault>,
}

/// Longer signs come before those that they start with.
const SIGNS: [(&str, Kind); 31] = [
    (":=", Kind::Assignment(Assignment::Set)),
    ("+=", Kind::Assignment(Assignment::Add)),
    ("-=", Kind::Assignment(Assignment::Subtract)),
    ("==", Kind::Operator(Operator::Equal)),
    ("!=", Kind::Operator(Operator::Unequal)),
    ("<>", Kind::Operator(Operator::Unequal)),
    ("><", Kind::Operator(Operator::Unequal)),
    ("<=", Kind::Operator(Operator::AtMost)),
    ("=<", Kind::Operator(Operator::AtMost)),
    (">=", Kind::Operator(Operator::AtLeast)),
    ("=>", Kind::Operator(Operator::AtLeast)),
    ("<<", Kind::Operator(Operator::ShiftLeft)),
    (">>", Kind::Operator(Operator::ShiftRight)),
    ("&&", Kind::Operator(Operator::And)),
    ("||", Kind::Operator(Operator::Or)),
    ("=", Kind::Operator(Operator::Equal)),
    ("<", Kind::Operator(Operator::Less)),
    (">", Kind::Operator(Operator::Greater)),
    ("&", Kind::Operator(Operator::And)),
    ("|", Kind::Operator(Operator::Or)),
    ("^", Kind::Operator(Operator::Xor)),
    ("+", Kind::Operator(Operator::Add)),
    ("-", Kind::Operator(Operator::Subtract)),
    ("*", Kind::Operator(Operator::Multiply)),
    ("/", Kind::Operator(Operator::Divide)),
    ("%", Kind::Operator(Operator::Modulo)),
    ("!", Kind::Prefix(Prefix::Not)),
    ("$", Kind::Dollar),
    ("(", Kind::Open),
    (")", Kind::Close),
    (":", Kind::Colon),
];

fn reserved(lower_case: &str) -> Option<Kind<'static>> {
    Some(match lower_case {
        "if" => Kind::Keyword(Keyword::If),
        "then" => Kind::Keyword(Keyword::Then),
        "else" => Kind::Keyword(Keyword::Else),
        "end" | "endif" => Kind::Keyword(Keyword::End),
        "while" => Kind::Keyword(Keyword::While),
        "do" => Kind::Keyword(Keyword::Do),
        "not" => Kind::Prefix(Prefix::Not),
        "rnd" | "random" => Kind::Prefix(Prefix::Random),
        "abs" => Kind::Prefix(Prefix::Abs),
        "tonumber" | "tonum" => Kind::Prefix(Prefix::ToNumber),
        "tostring" | "tostr" => Kind::Prefix(Prefix::ToText),
        "div" => Kind::Operator(Operator::Divide),
        "mod" => Kind::Operator(Operator::Modulo),
        "and" => Kind::Operator(Operator::And),
        "or" => Kind::Operator(Operator::Or),
        "xor" => Kind::Operator(Operator::Xor),
        "shl" => Kind::Operator(Operator::ShiftLeft),
        "shr" => Kind::Operator(Operator::ShiftRight),
        _ => Parameter::named(lower_case)
            .map(Kind::Parameter)
            .or_else(|| words::named(lower_case).map(Kind::Word))?,
    })
}

fn is_forbidden(character: char) -> bool {
    character.is_ascii_control() && character != '\t'
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, follows_dollar: false, fault: None }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.offset += length;
        &self.text[self.offset - length..self.offset]
    }

    fn skip_line(&mut self) {
        self.offset += self.rest().find('\n').unwrap_or(self.rest().len());
    }

    pub fn next_token(&mut self) -> Token<'a> {
        let mut starts_line = self.offset == 0;
        loop {
            match self.rest().as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => self.skip_line(),
                [gap @ (b' ' | b'\t' | b',' | b';' | b'\n'), ..] => {
                    starts_line |= *gap == b'\n';
                    self.offset += 1;
                }
                _ => break,
            }
        }
        let start = self.offset;
        let kind = self.kind().unwrap_or_else(|fault| {
            self.fault = Some(fault);
            self.skip_line();
            Kind::Invalid
        });
        self.follows_dollar = matches!(kind, Kind::Dollar);
        Token { kind, span: Span::new(start, self.offset), starts_line }
    }

    fn kind(&mut self) -> Outcome<Kind<'a>> {
        let rest = self.rest();
        match rest.as_bytes() {
            [] => Ok(Kind::End),
            [b'@', ..] => self.label(),
            [b'"' | b'\'', ..] => self.quoted(),
            // These say where a string is stored, which matters only for translation.
            [b'~' | b'?' | b'.', b'"' | b'\'', ..] => {
                self.offset += 1;
                self.quoted()
            }
            [b'~' | b'?' | b'.', ..] => {
                self.offset += 1;
                self.bare_word().map(Kind::Bare)
            }
            [first, ..] if first.is_ascii_alphanumeric() => self.word_or_number(),
            _ => match SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
                Some((sign, kind)) => {
                    self.offset += sign.len();
                    Ok(*kind)
                }
                None => self.bare_word().map(Kind::Bare),
            },
        }
    }

    fn word_or_number(&mut self) -> Outcome<Kind<'a>> {
        const LONGEST_RESERVED: usize = 32;
        let (number, digit_count) = read_number(self.rest());
        let goes_on = |character: char| character.is_alphanumeric() || "_.".contains(character);
        if digit_count > 0 && !self.rest()[digit_count..].starts_with(goes_on) {
            self.offset += digit_count;
            return Ok(Kind::Number(number & i32::MAX));
        }
        let word = self.bare_word()?;
        let may_be_reserved = !self.follows_dollar && word.len() <= LONGEST_RESERVED;
        Ok(may_be_reserved
            .then(|| reserved(&word.to_ascii_lowercase()))
            .flatten()
            .unwrap_or(Kind::Bare(word)))
    }

    fn bare_word(&mut self) -> Outcome<&'a str> {
        let (bytes, mut length, mut has_escape) = (self.rest().as_bytes(), 0, false);
        loop {
            length += match bytes[length..] {
                [b'\\', protected, ..] if protected != b'\n' => {
                    has_escape = true;
                    2
                }
                [] | [b'/', b'/', ..] => break,
                // A semicolon ends an escape, and otherwise the word.
                [b';', ..] if !has_escape => break,
                [byte, ..] if b" \t\n()#,+=!<>:&|$".contains(&byte) => break,
                _ => 1,
            };
        }
        check_limit(length, limits::STRING_BYTES, "bytes in a string")?;
        without_controls(self.take(length))
    }

    fn quoted(&mut self) -> Outcome<Kind<'a>> {
        let (bytes, mut length) = (self.rest().as_bytes(), 1);
        loop {
            length += match bytes[length..] {
                [] | [b'\n', ..] => return fail("the string does not end on its line"),
                [b'\\', protected, ..] if protected != b'\n' => 2,
                [byte, ..] if byte == bytes[0] => break,
                _ => 1,
            };
        }
        if length - 1 > limits::QUOTED_BYTES {
            return fail(format!("more than {} bytes in a quoted string", limits::QUOTED_BYTES));
        }
        let inside = without_controls(&self.take(length + 1)[1..length])?;
        Ok(Kind::Quoted(inside, char::from(bytes[0])))
    }

    fn label(&mut self) -> Outcome<Kind<'a>> {
        let Some(colon) =
            self.rest().find([':', '\n']).filter(|&at| self.rest()[at..].starts_with(':'))
        else {
            return fail("a label ends in `:` on its own line");
        };
        match without_controls(&self.take(colon + 1)[1..colon])? {
            name if (1..=limits::LABEL_BYTES).contains(&name.len()) => Ok(Kind::Label(name)),
            _ => fail(format!("a label's name has 1 to {} bytes", limits::LABEL_BYTES)),
        }
    }
}

fn without_controls(text: &str) -> Outcome<&str> {
    if text.contains(is_forbidden) { fail("control characters are not allowed") } else { Ok(text) }
}
