//! DEL.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::dos::shell::Turn;
use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::Result;
use crate::dos::shell::question::Question;
use crate::dos::shell::words;
use crate::drives::{DosPath, Name, Pattern};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Deletion {
    folder: DosPath,
    names: VecDeque<Name>,
    asks_for_each: bool,
}

pub fn run(turn: &mut Turn, tail: &[u8]) -> Result {
    let (switches, rest): (Vec<_>, Vec<_>) =
        words::words(tail, b"/").partition(|word| word.eq_ignore_ascii_case(b"/P"));
    let rest = rest.join(&b' ');
    let [name] = words::required(&rest)?;
    let is_everything = turn.resolve_files(name)?.1 == Pattern::ALL;
    let (folder, found) = turn.find_files(name)?;
    let names = found.iter().map(|entry| entry.name).collect();
    let deletion = Deletion { folder, names, asks_for_each: !switches.is_empty() };
    if is_everything && !deletion.asks_for_each {
        turn.print("All files in directory will be deleted!\r\nAre you sure (Y/N)?");
        turn.push(Task::Ask(Question::DeleteAll(deletion)));
        return Ok(());
    }
    deletion.go_on(turn)
}

impl Deletion {
    /// A file that cannot be deleted does not save the others.
    pub(in crate::dos::shell) fn go_on(self, turn: &mut Turn) -> Result {
        let mut paths = self.names.iter().map(|&name| self.folder.join(name));
        if !self.asks_for_each {
            let results: Vec<_> = paths.map(|path| turn.dos.delete(turn.machine, &path)).collect();
            return Ok(results.into_iter().collect::<Result<(), _>>()?);
        }
        if let Some(path) = paths.next() {
            turn.print([&path.to_bytes()[..], b",    Delete (Y/N)?"].concat());
            turn.push(Task::Ask(Question::DeleteNext(self)));
        }
        Ok(())
    }

    /// Takes the answer about the first file.
    pub(in crate::dos::shell) fn decide(mut self, turn: &mut Turn, is_wanted: bool) -> Result {
        if let Some(name) = self.names.pop_front().filter(|_| is_wanted)
            && let Err(error) = turn.dos.delete(turn.machine, &self.folder.join(name))
        {
            turn.complain(&error.into());
        }
        self.go_on(turn)
    }
}
