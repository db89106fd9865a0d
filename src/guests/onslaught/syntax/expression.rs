//! Expressions: their tree, and their grammar.

use std::sync::Arc;

use super::Name;
use super::cursor::{Cursor, is_name_part, is_name_start};
use crate::guests::novel::{Outcome, check_limit, excerpt, fail};
use crate::guests::onslaught::limits;

#[derive(Debug, PartialEq)]
pub enum Expr {
    Number(i32),
    /// `#rrggbb`: a number that can also be passed on as a string.
    Colour(i32),
    Text(Arc<str>),
    /// An alias, or else a bare word such as `black`.
    Name(Name),
    Label(Name),
    NumberVariable(Box<Expr>),
    StringVariable(Box<Expr>),
    /// The array's number, and then the subscripts.
    Element(Box<[Expr]>),
    /// `i%n` or `s%n` in `getparam`.
    Reference(Box<Expr>),
    /// Brackets are kept, since the old `notif` does not look inside them.
    Group(Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    LabelCheck(Box<Expr>),
    FileCheck(Box<Expr>),
    ToText(Box<Expr>),
    ToNumber(Box<Expr>),
    Evaluate(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

impl Operator {
    fn level(self) -> u8 {
        match self {
            Self::Or => 1,
            Self::And => 2,
            Self::Add | Self::Subtract => 4,
            Self::Multiply | Self::Divide | Self::Modulo => 5,
            _ => 3,
        }
    }
}

pub struct ExpressionParser<'a, 'text> {
    cursor: &'a mut Cursor<'text>,
    /// Answers `None` for a name that cannot be an alias.
    name_of: &'a mut dyn FnMut(&str) -> Option<Name>,
    depth: usize,
    open_brackets: usize,
    pub term_count: usize,
}

impl<'a, 'text> ExpressionParser<'a, 'text> {
    pub fn new(
        cursor: &'a mut Cursor<'text>,
        name_of: &'a mut dyn FnMut(&str) -> Option<Name>,
    ) -> Self {
        Self { cursor, name_of, depth: 0, open_brackets: 0, term_count: 0 }
    }

    pub fn can_start(character: char) -> bool {
        is_name_part(character) || "\"`^#*%$?(+-!".contains(character)
    }

    pub fn expression(&mut self) -> Outcome<Expr> {
        self.operations(0)
    }

    /// Operands joined by operators that bind more tightly than `level`.
    fn operations(&mut self, level: u8) -> Outcome<Expr> {
        let mut left = self.term()?;
        loop {
            let before = *self.cursor;
            match self.operator(&left).filter(|operator| operator.level() > level) {
                Some(operator) => {
                    let right = self.operations(operator.level())?;
                    left = Expr::Binary(operator, Box::new([left, right]));
                }
                None => {
                    *self.cursor = before;
                    return Ok(left);
                }
            }
        }
    }

    fn operator(&mut self, left: &Expr) -> Option<Operator> {
        let cursor = &mut *self.cursor;
        // Outside brackets, `mod` is the command that follows a condition.
        if self.open_brackets > 0 && cursor.eat_word("mod") {
            return Some(Operator::Modulo);
        }
        cursor.peek_token();
        let sign = cursor.take();
        if matches!(sign, '|' | '&' | '=') {
            cursor.eat(sign);
        }
        Some(match sign {
            '|' => Operator::Or,
            '&' => Operator::And,
            '=' => Operator::Equal,
            '!' if cursor.eat('=') => Operator::Unequal,
            '<' if cursor.eat('>') => Operator::Unequal,
            '<' if cursor.eat('=') => Operator::AtMost,
            '<' => Operator::Less,
            '>' if cursor.eat('=') => Operator::AtLeast,
            '>' => Operator::Greater,
            '+' => Operator::Add,
            '-' => Operator::Subtract,
            // After a string it starts a label, and a comma was forgotten.
            '*' if !matches!(left, Expr::Text(_) | Expr::Label(_)) => Operator::Multiply,
            '/' => Operator::Divide,
            _ => return None,
        })
    }

    /// An operand with its prefix operators.
    pub fn term(&mut self) -> Outcome<Expr> {
        self.term_count += 1;
        check_limit(self.term_count, limits::TERMS, "terms in an expression")?;
        check_limit(self.depth, limits::NESTING, "levels of nesting")?;
        self.depth += 1;
        let term = match self.cursor.peek_token() {
            '0'..='9' => Ok(Expr::Number(self.cursor.decimal())),
            first if is_name_start(first) => self.named(),
            first if Self::can_start(first) => self.signed(),
            '\n' | ';' | ':' => fail("a value is missing"),
            other => fail(format!("a value cannot start with `{other}`")),
        };
        self.depth -= 1;
        term
    }

    fn inner(&mut self) -> Outcome<Box<Expr>> {
        self.term().map(Box::new)
    }

    fn signed(&mut self) -> Outcome<Expr> {
        Ok(match self.cursor.take() {
            '%' => Expr::NumberVariable(self.inner()?),
            '$' => Expr::StringVariable(self.inner()?),
            '?' => self.element()?,
            '+' => self.term()?,
            '-' => Expr::Negate(self.inner()?),
            '!' => Expr::Not(self.inner()?),
            '(' => Expr::Group(Box::new(self.bracketed(')')?)),
            '*' => {
                self.cursor.peek_token();
                match self.cursor.word() {
                    word if word.is_empty() => return fail("a label's name is missing"),
                    word => Expr::Label(self.name(&word)?),
                }
            }
            '#' => match self.cursor.hex_digits(6) {
                Some(rgb) if !self.cursor.peek().is_ascii_hexdigit() => Expr::Colour(rgb as i32),
                _ => return fail("`#` needs exactly six hexadecimal digits"),
            },
            quote => self.string(quote, false)?,
        })
    }

    fn bracketed(&mut self, close: char) -> Outcome<Expr> {
        self.open_brackets += 1;
        let inside = self.expression()?;
        self.open_brackets -= 1;
        self.cursor.expect(close).map(|()| inside)
    }

    fn element(&mut self) -> Outcome<Expr> {
        let mut parts = vec![self.term()?];
        while self.cursor.eat('[') {
            parts.push(self.bracketed(']')?);
        }
        Ok(Expr::Element(parts.into()))
    }

    fn named(&mut self) -> Outcome<Expr> {
        let word = self.cursor.word();
        Ok(match word.as_str() {
            "e" if self.cursor.eat('"') => self.string('"', true)?,
            "i" | "s" if self.cursor.peek() == '%' => Expr::Reference(self.inner()?),
            "lchk" => Expr::LabelCheck(self.inner()?),
            "fchk" => Expr::FileCheck(Box::new(self.joined_strings()?)),
            "_itoa" => Expr::ToText(self.inner()?),
            "_atoi" => Expr::ToNumber(self.inner()?),
            "_eval" => Expr::Evaluate(self.inner()?),
            _ => Expr::Name(self.name(&word)?),
        })
    }

    /// `fchk "a"+"b"` asks about the joined name, and `fchk("a")+1` adds to the answer.
    fn joined_strings(&mut self) -> Outcome<Expr> {
        match self.cursor.peek_token() {
            '(' => self.term(),
            _ => self.operations(Operator::Equal.level()),
        }
    }

    fn name(&mut self, word: &str) -> Outcome<Name> {
        (self.name_of)(word).map_or_else(|| fail(format!("`{}` is not defined", excerpt(word))), Ok)
    }

    fn string(&mut self, quote: char, has_escapes: bool) -> Outcome<Expr> {
        let mut text = String::new();
        loop {
            // Real scripts leave off the closing mark at the end of a line, and engines allow it.
            if self.cursor.peek() == '\n' {
                self.cursor.has_open_string = true;
                break;
            }
            match self.cursor.take() {
                character if character == quote => break,
                '\\' if has_escapes => text.push(self.escape()?),
                character => text.push(character),
            }
        }
        check_limit(text.len(), limits::STRING_BYTES, "bytes in a string")?;
        Ok(Expr::Text(text.into()))
    }

    fn escape(&mut self) -> Outcome<char> {
        if self.cursor.peek() == '\n' {
            return fail("the string does not end on its line");
        }
        Ok(match self.cursor.take() {
            'n' | 'r' => '\n',
            't' => '\t',
            'x' => match self.cursor.hex_digits(4) {
                Some(0) => ' ',
                Some(code) => char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER),
                None => return fail("`\\x` needs four hexadecimal digits"),
            },
            mark @ ('\\' | '"') => mark,
            other => return fail(format!("`\\{other}` is no escape")),
        })
    }
}
