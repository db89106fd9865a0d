//! FIND and MORE, which read files or standard input.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::{Progress, Utility};
use crate::bios::{keyboard, video};
use crate::dos::DosError;
use crate::dos::files::{STANDARD_INPUT, STANDARD_OUTPUT, Target};
use crate::dos::shell::agenda::Task;
use crate::dos::shell::commands::text_of;
use crate::dos::shell::failure::{Failure, PARAMETER_MISSING, Result};
use crate::dos::shell::output::Output;
use crate::dos::shell::{Turn, words};
use crate::machine::Wait;

const FOUND: u8 = 0;
const NOT_FOUND: u8 = 1;
const FAILED: u8 = 2;
const PIECE_BYTES: usize = 4096;
const INPUT_LIMIT_BYTES: usize = 16 << 20;

/// Gets whole texts, and hands each to FIND or MORE.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Filter {
    /// Those yet to be read. With none at the start, standard input is.
    names: VecDeque<Vec<u8>>,
    #[serde(with = "serde_bytes")]
    input: Vec<u8>,
    /// MORE has none.
    search: Option<Search>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Search {
    wanted: Vec<u8>,
    inverts: bool,
    counts: bool,
    numbers_lines: bool,
    ignores_case: bool,
}

pub fn find(turn: &mut Turn, tail: &[u8]) -> Result {
    turn.shell.error_level = FAILED;
    let (mut search, mut wanted, mut names) = (Search::default(), None, VecDeque::new());
    for word in words::words(tail, b"/") {
        match word.to_ascii_uppercase()[..] {
            [b'/', b'V'] => search.inverts = true,
            [b'/', b'C'] => search.counts = true,
            [b'/', b'N'] => search.numbers_lines = true,
            [b'/', b'I'] => search.ignores_case = true,
            [b'/', ..] => return Err(words::invalid_switch(word)),
            _ if wanted.is_some() => names.push_back(words::unquote(word).to_vec()),
            [b'"', .., b'"'] => wanted = Some(words::unquote(word)),
            _ => return Err(Failure::about("Parameter format not correct", word)),
        }
    }
    // Two quotes in the text stand for one.
    let parts = wanted.ok_or(PARAMETER_MISSING)?.split_inclusive(|&byte| byte == b'"');
    search.wanted = parts.step_by(2).flatten().copied().collect();
    turn.shell.error_level = NOT_FOUND;
    let filter = Filter { names, input: Vec::new(), search: Some(search) };
    turn.push(Task::Utility(Utility::Filter(filter)));
    Ok(())
}

pub fn more(turn: &mut Turn, tail: &[u8]) -> Result {
    turn.shell.error_level = FAILED;
    let names = words::optional::<1>(tail)?.into_iter().flatten().map(Vec::from).collect();
    turn.shell.error_level = 0;
    turn.push(Task::Utility(Utility::Filter(Filter { names, input: Vec::new(), search: None })));
    Ok(())
}

impl Filter {
    pub(super) fn go_on(&mut self, turn: &mut Turn) -> Result<Progress> {
        turn.dos.check_break(turn.machine)?;
        let Some(name) = self.names.pop_front() else { return self.read_input(turn) };
        let path = turn.dos.resolve(turn.machine, &name);
        match path.and_then(|path| turn.dos.files.buffers.contents(&mut turn.machine.bus, &path)) {
            Ok(bytes) => self.hand_over(turn, Some(&name), text_of(&bytes)),
            Err(error) => {
                turn.shell.error_level = FAILED;
                turn.complain(&Failure::about(Failure::Dos(error), &name));
            }
        }
        Ok(if self.names.is_empty() { Progress::Done } else { Progress::Going })
    }

    fn read_input(&mut self, turn: &mut Turn) -> Result<Progress> {
        let piece = turn.dos.read(turn.machine, STANDARD_INPUT, PIECE_BYTES)?;
        let text = text_of(&piece);
        self.input.extend(text);
        if self.input.len() > INPUT_LIMIT_BYTES {
            turn.shell.error_level = FAILED;
            let limit_mb = INPUT_LIMIT_BYTES >> 20;
            return Err(Failure::Message(format!("Input too long: the limit is {limit_mb} MB")));
        }
        if !piece.is_empty() && text.len() == piece.len() {
            return Ok(Progress::Going);
        }
        self.hand_over(turn, None, &self.input);
        Ok(Progress::Done)
    }

    fn hand_over(&self, turn: &mut Turn, name: Option<&[u8]>, text: &[u8]) {
        turn.spend_on_text(text.len());
        let output = turn.dos.files.of_handle(&turn.machine.bus, STANDARD_OUTPUT);
        let is_redirected = output.is_ok_and(|file| matches!(file.target, Target::File(_)));
        let task = match &self.search {
            Some(search) => Output::standard(search.report(turn, name, text)),
            None if is_redirected => Output::standard(text.into()),
            None => Task::Utility(Utility::More(Pages { text: text.into(), shown_bytes: 0 })),
        };
        turn.push(task);
    }
}

impl Search {
    fn selects(&self, line: &[u8]) -> bool {
        let is_wanted = |part: &[u8]| match self.ignores_case {
            true => part.eq_ignore_ascii_case(&self.wanted),
            false => part == self.wanted,
        };
        // No line holds the empty text, which makes `FIND /V /C ""` count them all.
        let holds = !self.wanted.is_empty() && line.windows(self.wanted.len()).any(is_wanted);
        holds != self.inverts
    }

    fn report(&self, turn: &mut Turn, name: Option<&[u8]>, text: &[u8]) -> Vec<u8> {
        let mut report = Vec::new();
        if let Some(name) = name {
            let end: &[u8] = if self.counts { b": " } else { b"\r\n" };
            report = [b"\r\n---------- ", &name.to_ascii_uppercase()[..], end].concat();
        }
        let mut count = 0;
        for (index, line) in text.split_inclusive(|&byte| byte == b'\n').enumerate() {
            let line = line.strip_suffix(b"\n").unwrap_or(line);
            let line = line.strip_suffix(b"\r").unwrap_or(line);
            if self.selects(line) {
                count += 1;
                if !self.counts {
                    let number = self.numbers_lines.then(|| format!("[{}]", index + 1));
                    report.extend([number.unwrap_or_default().as_bytes(), line, b"\r\n"].concat());
                }
            }
        }
        if self.counts {
            report.extend(format!("{count}\r\n").bytes());
        }
        if count > 0 && turn.shell.error_level == NOT_FOUND {
            turn.shell.error_level = FOUND;
        }
        report
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pages {
    #[serde(with = "serde_bytes")]
    text: Vec<u8>,
    shown_bytes: usize,
}

impl Pages {
    pub(super) fn go_on(&mut self, turn: &mut Turn) -> Result<Progress> {
        turn.dos.check_break(turn.machine)?;
        if self.shown_bytes > 0 {
            // Standard input is the text, so the key comes from the keyboard.
            keyboard::take_key(&mut turn.machine.bus).ok_or(DosError::Blocked(Wait::Key))?;
            turn.alert("\r\n");
        }
        let corner = video::screen_area(&turn.machine.bus).bottom_right;
        let rest = self.text.get(self.shown_bytes..).unwrap_or_default();
        let lines = rest.split_inclusive(|&byte| byte == b'\n');
        let rows = lines.flat_map(|line| line.chunks(usize::from(corner.column) + 1));
        let page_bytes = rows.take(corner.row.max(1).into()).map(<[u8]>::len).sum();
        turn.print(&rest[..page_bytes]);
        if page_bytes == rest.len() {
            return Ok(Progress::Done);
        }
        self.shown_bytes += page_bytes;
        turn.alert("-- More --");
        Ok(Progress::Going)
    }
}
