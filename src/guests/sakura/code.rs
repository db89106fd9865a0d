//! A compiled script: instructions for a stack machine.

use std::collections::HashMap;
use std::sync::Arc;

use super::value::{Operator, Prefix, Value};
use super::variables::Assignment;
use super::words::{Parameter, Word};
use crate::guests::source::{Source, Span};

#[derive(Debug)]
pub enum Instruction {
    /// Starts each statement, and drops what the last one left on the stack.
    Statement,
    Push(Value),
    Discard,
    Load(usize),
    /// Takes the variable's name from the stack.
    LoadNamed,
    Store(usize, Assignment),
    /// Takes the value, and then the name.
    StoreNamed(Assignment),
    Prefix(Prefix),
    Operate(Operator),
    Jump(usize),
    JumpUnless(usize),
    Invoke(Box<Invocation>),
}

/// A word of power, whose arguments are on the stack.
#[derive(Debug)]
pub struct Invocation {
    pub word: &'static Word,
    /// For each argument, the name that it was given by.
    pub names: Vec<Option<Parameter>>,
}

/// A label, or a list of them, that is written out in the script.
#[derive(Debug)]
pub struct Reference {
    pub labels: Arc<str>,
    pub word: &'static Word,
    pub span: Span,
}

#[derive(Debug)]
pub struct Code {
    /// In lower case, and without `.txt`.
    pub name: Arc<str>,
    pub source: Source,
    pub instructions: Vec<Instruction>,
    /// Where each instruction came from.
    pub spans: Vec<Span>,
    /// By name in lower case.
    pub labels: HashMap<Box<str>, usize>,
    pub references: Vec<Reference>,
}

impl Code {
    /// A fiber rests only at the start of a statement or just after a word. Saved states name those
    /// places by their offsets in the text, which do not depend on how this release compiles it.
    pub fn bookmark(&self, index: usize) -> Option<usize> {
        let offset_of = |index: usize| 2 * self.spans[index].start as usize;
        match (self.instructions.get(index.wrapping_sub(1)), self.instructions.get(index)?) {
            (_, Instruction::Statement) => Some(offset_of(index)),
            (Some(Instruction::Invoke(_)), _) => Some(offset_of(index - 1) + 1),
            _ => None,
        }
    }

    /// The inverse of [`Self::bookmark`].
    pub fn indexes_by_bookmark(&self) -> HashMap<usize, usize> {
        (0..self.instructions.len())
            .filter_map(|index| Some((self.bookmark(index)?, index)))
            .collect()
    }
}
