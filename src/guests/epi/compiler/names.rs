//! Variables, labels and constants.

use std::collections::HashMap;

use super::Fault;
use super::lexer::Token;
use crate::guests::epi::code::{Allocator, STRING_LIMIT_BYTES, Type};
use crate::guests::epi::opcode::TRIM_METHODS;

const NAME_LIMIT_CHARACTERS: usize = 30;
const DEFAULT_STRING_BYTES: u16 = 255;

#[derive(Default)]
pub struct Variables {
    pub allocators: Vec<Allocator>,
    indexes: HashMap<String, u16>,
}

impl Variables {
    pub fn find(&self, name: Token) -> Option<(u16, Allocator)> {
        if name.is_number() || name.is_string() {
            return None;
        }
        let index = *self.indexes.get(&name.text.to_ascii_uppercase())?;
        Some((index, self.allocators[usize::from(index)]))
    }

    pub fn declare(&mut self, name: Token, of_type: Type, info: u16) -> Result<(), Fault> {
        if !is_variable_name(name.text) {
            let fault = Fault::new(name, format!("`{}` cannot be a variable's name", name.text));
            return Err(fault.help("use letters, digits and `_`, and no digit first"));
        }
        if self.find(name).is_some() {
            return Err(Fault::new(name, format!("`{}` is declared twice", name.text)));
        }
        self.allocate(name, Allocator { of_type, info })?;
        check_length(name)
    }

    /// A variable of the compiler's own, under a name that no source can declare.
    pub fn find_or_allocate(&mut self, name: Token, allocator: Allocator) -> Result<u16, Fault> {
        self.find(name).map_or_else(|| self.allocate(name, allocator), |(index, _)| Ok(index))
    }

    fn allocate(&mut self, name: Token, allocator: Allocator) -> Result<u16, Fault> {
        let index = u16::try_from(self.allocators.len()).ok().filter(|&index| index < u16::MAX);
        let index = index.ok_or_else(|| Fault::new(name, "the limit is 65,535 variables"))?;
        self.indexes.insert(name.text.to_ascii_uppercase(), index);
        self.allocators.push(allocator);
        Ok(index)
    }
}

#[derive(Default)]
pub struct Labels<'a> {
    code_indexes: HashMap<String, u32>,
    /// Each with the offset of the bytes that wait for its code index.
    pub references: Vec<(usize, Token<'a>)>,
}

impl Labels<'_> {
    pub fn define(&mut self, label: Token, code_index: u32) -> Result<(), Fault> {
        let name = without_colon(label);
        if name.text.is_empty() {
            return Err(Fault::new(label, "the label has no name"));
        }
        if self.code_indexes.insert(name.text.to_ascii_uppercase(), code_index).is_some() {
            return Err(Fault::new(label, format!("the label `{}` is defined twice", name.text)));
        }
        check_length(name)
    }

    /// Fills in the references as it goes, and yields those that have no label.
    pub fn patch(&self, bytes: &mut [u8]) -> impl Iterator<Item = Fault> {
        self.references.iter().filter_map(|&(offset, reference)| {
            let name = without_colon(reference).text;
            let Some(index) = self.code_indexes.get(&name.to_ascii_uppercase()) else {
                return Some(Fault::new(reference, format!("there is no label `:{name}`")));
            };
            bytes[offset..offset + 4].copy_from_slice(&index.to_le_bytes());
            None
        })
    }
}

fn without_colon(label: Token) -> Token {
    label.implying(label.text.strip_prefix(':').unwrap_or(label.text))
}

fn check_length(name: Token) -> Result<(), Fault> {
    if name.text.chars().count() > NAME_LIMIT_CHARACTERS {
        return Err(Fault::new(name, "the name is longer than the limit of 30 characters"));
    }
    Ok(())
}

fn is_variable_name(name: &str) -> bool {
    !name.starts_with(|first: char| first.is_ascii_digit())
        && name.chars().all(|character| character.is_alphanumeric() || character == '_')
}

pub fn declared_type(keyword: Token) -> Option<Type> {
    let name = keyword.implying(keyword.text.split('(').next()?);
    let numbers =
        [("INT", Type::Short), ("SHORT", Type::Short), ("LONG", Type::Long), ("BOOL", Type::Bool)];
    let number = numbers.iter().find(|(word, _)| keyword.is(word)).map(|&(_, of_type)| of_type);
    number.or(name.is("STRING").then_some(Type::String))
}

/// Of `STRING` or `STRING(size)`.
pub fn string_size(keyword: Token) -> Result<u16, Fault> {
    let Some((_, size)) = keyword.text.split_once('(') else { return Ok(DEFAULT_STRING_BYTES) };
    let size = size.strip_suffix(')').and_then(|digits| digits.parse().ok());
    size.filter(|size| (1..=STRING_LIMIT_BYTES).contains(size)).ok_or_else(|| {
        let message =
            format!("a string's size must be from 1 to the limit of {STRING_LIMIT_BYTES}");
        Fault::new(keyword, message).help("write it as `STRING(20) name`")
    })
}

pub fn first_value(of_type: Type, value: Token) -> Result<u16, Fault> {
    check_truth_value(of_type, value)?;
    u16::try_from(constant(value)?).map_err(|_| {
        Fault::new(value, "a first value must be from 0 to 65535")
            .help("give a LONG a larger one with ASSIGN")
    })
}

pub fn check_truth_value(of_type: Type, value: Token) -> Result<(), Fault> {
    if of_type == Type::Bool && constant(value).is_ok_and(|number| number > 1) {
        return Err(Fault::new(value, "a BOOL must be TRUE or FALSE"));
    }
    Ok(())
}

/// A number, or a name that stands for one. A negative number wraps.
pub fn constant(token: Token) -> Result<u32, Fault> {
    let text = token.text;
    if token.is_number() {
        let number = text.parse().or_else(|_| text.parse().map(i32::cast_unsigned));
        return number
            .map_err(|_| Fault::new(token, format!("`{text}` is not a number up to 4294967295")));
    }
    let value = |names: &[&str]| names.iter().position(|name| token.is(name));
    match value(&["FALSE", "TRUE"]).or_else(|| value(TRIM_METHODS)) {
        Some(value) => Ok(value as u32),
        None if token.is_string() => Err(Fault::new(token, "expected a number, not a string")),
        None => Err(undeclared(token)),
    }
}

pub fn undeclared(name: Token) -> Fault {
    Fault::new(name, format!("`{}` is not declared", name.text))
        .help("declare it above, with INT, LONG, BOOL or STRING")
}
