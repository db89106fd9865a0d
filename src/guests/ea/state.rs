//! Where a script has got to, and the form in which that is saved.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::syntax::{Program, Slot, Variable};
use super::{Interpreter, Watch, parser};
use crate::drives::DosPath;
use crate::guests::Diagnostic;
use crate::guests::source::Source;
use crate::guests::text_window::{LineEditor, TextWindow};
use crate::machine::Bus;

const GREY_ON_BLACK: u8 = 0x07;

#[derive(Clone, Debug)]
pub struct State {
    /// The statement that is running or waiting, or that runs next.
    pub index: usize,
    pub returns: Vec<usize>,
    pub numbers: Vec<Cell>,
    texts: Vec<Option<Vec<u8>>>,
    text_bytes: usize,
    pub window: TextWindow,
    pub files: BTreeMap<i32, OpenFile>,
    pub waiting: Option<Waiting>,
    pub strict: bool,
    pub watch: Option<Box<Watch>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Cell {
    Unset,
    Set(i32),
    /// A predefined variable as the hardware gave it; a program that is called may change that.
    Detected(i32),
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct OpenFile {
    pub path: DosPath,
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
    /// Whether the drive has all of `bytes`.
    pub is_saved: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Waiting {
    Key,
    Line { editor: LineEditor, max_length: usize },
    Program,
}

impl State {
    pub fn new(program: &Program, bus: &Bus, strict: bool) -> Self {
        Self::with_window(program, TextWindow::full_screen(bus, GREY_ON_BLACK), strict)
    }

    fn with_window(program: &Program, window: TextWindow, strict: bool) -> Self {
        Self {
            index: 0,
            returns: Vec::new(),
            numbers: vec![Cell::Unset; program.number_names.all().len()],
            texts: vec![None; program.text_names.all().len()],
            text_bytes: 0,
            window,
            files: BTreeMap::new(),
            waiting: None,
            strict,
            watch: None,
        }
    }

    #[inline]
    pub fn text(&self, slot: Slot) -> Option<&[u8]> {
        self.texts[slot].as_deref()
    }

    /// Returns the size of all the strings together.
    #[inline]
    pub fn set_text(&mut self, slot: Slot, text: Vec<u8>) -> usize {
        self.text_bytes += text.len();
        self.text_bytes -= self.texts[slot].replace(text).map_or(0, |old| old.len());
        self.text_bytes
    }

    pub fn is_set(&self, variable: Variable) -> bool {
        variable.is_predefined()
            || match variable {
                Variable::Number(slot) => self.numbers[slot] != Cell::Unset,
                Variable::Text(slot) => self.texts[slot].is_some(),
            }
    }
}

/// Names and offsets in the source stand for slots and indices, which another release may change.
#[derive(Serialize, Deserialize)]
pub struct Saved {
    source: Source,
    offset: u32,
    return_offsets: Vec<u32>,
    numbers: BTreeMap<String, Cell>,
    texts: BTreeMap<String, Option<serde_bytes::ByteBuf>>,
    window: TextWindow,
    files: BTreeMap<i32, OpenFile>,
    waiting: Option<Waiting>,
    strict: bool,
}

impl From<Interpreter> for Saved {
    fn from(Interpreter { program, state }: Interpreter) -> Self {
        let offset_of = |index: usize| {
            program.statements.get(index).map_or(u32::MAX, |statement| statement.span.start)
        };
        let texts = state.texts.into_iter().map(|text| text.map(Into::into));
        Self {
            source: program.source.clone(),
            offset: offset_of(state.index),
            return_offsets: state.returns.into_iter().map(offset_of).collect(),
            numbers: program.number_names.all().iter().cloned().zip(state.numbers).collect(),
            texts: program.text_names.all().iter().cloned().zip(texts).collect(),
            window: state.window,
            files: state.files,
            waiting: state.waiting,
            strict: state.strict,
        }
    }
}

impl TryFrom<Saved> for Interpreter {
    type Error = Diagnostic;

    fn try_from(saved: Saved) -> Result<Self, Diagnostic> {
        let (program, _) = parser::parse(&saved.source)?;
        let index_at = |offset| program.statements.partition_point(|at| at.span.start < offset);
        let mut state = State {
            index: index_at(saved.offset),
            returns: saved.return_offsets.into_iter().map(index_at).collect(),
            files: saved.files,
            waiting: saved.waiting,
            ..State::with_window(&program, saved.window, saved.strict)
        };
        for (name, cell) in saved.numbers {
            if let Some(slot) = program.number_names.slot(&name) {
                state.numbers[slot] = cell;
            }
        }
        for (name, text) in saved.texts {
            if let Some((slot, text)) = program.text_names.slot(&name).zip(text) {
                state.set_text(slot, text.into_vec());
            }
        }
        Ok(Self { program: Arc::new(program), state })
    }
}
