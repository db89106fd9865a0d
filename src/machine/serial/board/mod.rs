//! A bulletin board that follows a script. `docs/modem.md` describes the language.

mod parser;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::formats::cp437;
use crate::formats::text::{self, Encoding};

const BOARD_LIMIT_BYTES: usize = 1 << 20;
pub const BUILT_IN_BOARD: &[u8] = include_bytes!("../../../../assets/fido/LAMPLITE.BBS");
const TYPED_LIMIT_BYTES: usize = 72;

/// Why a file is no board script.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct BoardError {
    line: usize,
    problem: String,
}

/// A scripted bulletin board that the modem can call. A clone shares the script.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Board(Arc<Script>);

#[derive(Debug)]
struct Script {
    text: String,
    statements: Vec<Statement>,
    fastest_baud: u32,
    busy_calls: u32,
}

#[derive(Debug)]
enum Statement {
    Send(Vec<Part>),
    Read { variable: String, reading: Reading },
    If { variable: String, text: Vec<u8>, target: usize },
    Goto { target: usize },
    Pause { duration_ms: u16 },
    HangUp,
}

#[derive(Debug)]
enum Part {
    Byte(u8),
    Variable(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reading {
    Line,
    Secret,
    Key,
}

impl Board {
    /// Reads a board script, in code page 437 or Unicode.
    pub fn from_script(bytes: &[u8]) -> Result<Self, BoardError> {
        if bytes.len() > BOARD_LIMIT_BYTES {
            let problem = "the board script is larger than the limit of 1 MB".into();
            return Err(BoardError { line: 1, problem });
        }
        let text = text::to_cp437(bytes, Encoding::Auto)
            .map_err(|error| BoardError { line: error.line as usize, problem: error.problem })?;
        cp437::decode(&text).try_into()
    }

    /// The board that answers 555-0100.
    pub(super) fn built_in() -> Self {
        Self::from_script(BUILT_IN_BOARD).expect("the built-in board is a valid script")
    }

    pub(super) fn fastest_baud(&self) -> u32 {
        self.0.fastest_baud
    }

    pub(super) fn busy_calls(&self) -> u32 {
        self.0.busy_calls
    }
}

impl TryFrom<String> for Board {
    type Error = BoardError;

    fn try_from(text: String) -> Result<Self, BoardError> {
        parser::parse(text).map(|script| Self(Arc::new(script)))
    }
}

impl From<Board> for String {
    fn from(board: Board) -> Self {
        board.0.text.clone()
    }
}

/// One call to a board.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Session {
    board: Board,
    next: usize,
    variables: BTreeMap<String, Vec<u8>>,
    typed: Vec<u8>,
}

impl Session {
    pub fn new(board: &Board) -> Self {
        Self { board: board.clone(), next: 0, variables: BTreeMap::new(), typed: Vec::new() }
    }

    pub fn is_listening(&self) -> bool {
        matches!(self.board.0.statements.get(self.next), Some(Statement::Read { .. }))
    }

    /// Runs one statement, or takes one character. Returns how many milliseconds to pause, or
    /// `None` when the board hangs up.
    pub fn step(&mut self, heard: &mut VecDeque<u8>, said: &mut VecDeque<u8>) -> Option<u16> {
        let script = Arc::clone(&self.board.0);
        let statement = script.statements.get(self.next)?;
        self.next += 1;
        match statement {
            Statement::Send(parts) => parts.iter().for_each(|part| match part {
                Part::Byte(byte) => said.push_back(*byte),
                Part::Variable(name) => said.extend(self.value(name)),
            }),
            Statement::Read { variable, reading } => {
                match heard.pop_front().and_then(|byte| self.edit(byte, *reading, said)) {
                    Some(answer) => drop(self.variables.insert(variable.clone(), answer)),
                    None => self.next -= 1,
                }
            }
            Statement::If { variable, text, target } => {
                if self.value(variable).eq_ignore_ascii_case(text) {
                    self.next = *target;
                }
            }
            Statement::Goto { target } => self.next = *target,
            Statement::Pause { duration_ms } => return Some(*duration_ms),
            Statement::HangUp => return None,
        }
        Some(0)
    }

    fn value(&self, name: &str) -> &[u8] {
        self.variables.get(name).map_or(&[], Vec::as_slice)
    }

    /// Takes and echoes one typed character. Returns the answer when it is complete.
    fn edit(&mut self, byte: u8, reading: Reading, echo: &mut VecDeque<u8>) -> Option<Vec<u8>> {
        match byte {
            b'\r' => {}
            0x08 | 0x7F => {
                echo.extend(self.typed.pop().map_or(&[][..], |_| b"\x08 \x08"));
                return None;
            }
            b' '.. if self.typed.len() < TYPED_LIMIT_BYTES => {
                self.typed.push(byte);
                echo.push_back(if reading == Reading::Secret { b'.' } else { byte });
                if reading != Reading::Key {
                    return None;
                }
            }
            _ => return None,
        }
        echo.extend(b"\r\n");
        Some(std::mem::take(&mut self.typed).trim_ascii().to_vec())
    }
}
