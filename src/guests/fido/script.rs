//! One script file, read into statements. Reading never fails: a bad line fails when it is reached.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::instruction::{Flaw, Instruction};
use super::macros::{self, Piece, Words};
use super::registers::{Register, Registers};
use crate::formats::cp437;
use crate::guests::Diagnostic;
use crate::guests::source::{Source, Span};

const LINE_LIMIT_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub struct Statement {
    pub instruction: Instruction,
    pub span: Span,
    /// Where its label is, if that is known without running.
    pub target: Option<u32>,
    pub has_open_quote: bool,
    /// Its stretch of [`ScriptFile::pieces`].
    pieces: (u32, u32),
}

#[derive(Debug, Deserialize)]
#[serde(from = "Source")]
pub struct ScriptFile {
    pub source: Source,
    pub statements: Vec<Statement>,
    /// The labels that an earlier one of the same name hides.
    pub hidden_labels: Vec<Span>,
    pieces: Vec<Piece>,
    /// By name, in upper case.
    labels: HashMap<Vec<u8>, u32>,
}

impl Serialize for ScriptFile {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.source.serialize(serializer)
    }
}

impl From<Source> for ScriptFile {
    fn from(source: Source) -> Self {
        let mut script = Self {
            source: source.clone(),
            statements: Vec::new(),
            hidden_labels: Vec::new(),
            pieces: Vec::new(),
            labels: HashMap::new(),
        };
        for (offset, line) in source.lines() {
            let start = offset + line.len() - line.trim_ascii_start().len();
            let line = line.trim_ascii();
            script.read_line(line, Span::new(start, start + line.len()));
        }
        let mut words = Words::default();
        for place in 0..script.statements.len() {
            let statement = script.statements[place];
            if let Some(position) = statement.instruction.label_position()
                && script.fixed_operands(&statement, &mut words)
            {
                script.statements[place].target = script.find_label(words.get(position));
            }
        }
        script
    }
}

impl ScriptFile {
    #[inline]
    pub fn pieces(&self, statement: &Statement) -> &[Piece] {
        &self.pieces[statement.pieces.0 as usize..statement.pieces.1 as usize]
    }

    pub fn find_label(&self, name: &[u8]) -> Option<u32> {
        self.labels.get(&name.strip_prefix(b":").unwrap_or(name).to_ascii_uppercase()).copied()
    }

    /// Expands the operands, unless registers have a say in them.
    pub fn fixed_operands(&self, statement: &Statement, words: &mut Words) -> bool {
        let pieces = self.pieces(statement);
        let is_fixed =
            !pieces.iter().any(|piece| matches!(piece, Piece::Quoted(_) | Piece::Bare(_)));
        if is_fixed {
            words.expand(pieces, &Registers::new(0), 0);
        }
        is_fixed
    }

    /// What is wrong with a faulty statement, without its place.
    pub fn explain(&self, flaw: Flaw, span: Span) -> Diagnostic {
        let (name, _) = first_word(self.source.line_at(span).trim_ascii());
        match flaw {
            Flaw::TooLong => Diagnostic::error(format!(
                "the line is longer than the limit of {LINE_LIMIT_BYTES} characters"
            )),
            Flaw::PopWithoutRegister => Diagnostic::error("POP needs a register, such as &1 or &A"),
            Flaw::Unknown => {
                let error = Diagnostic::error(format!("`{name}` is not a Fido instruction"));
                if name.starts_with('&') {
                    return error.help("set a register as in `&A= 5`, with a space after `=` only");
                }
                error
            }
        }
    }

    fn read_line(&mut self, line: &str, span: Span) {
        if line.is_empty() || line.starts_with(';') {
            return;
        }
        if let Some(label) = line.strip_prefix(':') {
            let name = cp437::encode_lossy(first_word(label.trim_ascii()).0).to_ascii_uppercase();
            if self.labels.contains_key(&name) {
                self.hidden_labels.push(span);
            }
            self.labels.entry(name).or_insert(self.statements.len() as u32);
            return;
        }
        let (first_piece, mut has_open_quote) = (self.pieces.len() as u32, false);
        let (name, operands) = first_word(line);
        let instruction = match Instruction::named(name) {
            _ if line.chars().count() > LINE_LIMIT_BYTES => Instruction::Faulty(Flaw::TooLong),
            Some(instruction) => {
                has_open_quote = !macros::parse(&cp437::encode_lossy(operands), &mut self.pieces);
                instruction
            }
            None if name.eq_ignore_ascii_case("POP") => popped_register(operands)
                .map_or(Instruction::Faulty(Flaw::PopWithoutRegister), Instruction::Pop),
            None => Instruction::Faulty(Flaw::Unknown),
        };
        let pieces = (first_piece, self.pieces.len() as u32);
        self.statements.push(Statement { instruction, span, target: None, has_open_quote, pieces });
    }
}

pub fn first_word(line: &str) -> (&str, &str) {
    let (word, rest) = line.split_at(line.find([' ', '\t', '"']).unwrap_or(line.len()));
    (word, rest.trim_ascii_start())
}

fn popped_register(operands: &str) -> Option<Register> {
    let (name, _) = first_word(operands.trim_start_matches('"'));
    match *name.as_bytes() {
        [b'&', letter] | [letter] => Register::named(letter),
        _ => None,
    }
}

pub fn missing_label(name: &[u8]) -> Diagnostic {
    Diagnostic::error(format!("there is no label `:{}` in this file", cp437::glyphs(name)))
}
