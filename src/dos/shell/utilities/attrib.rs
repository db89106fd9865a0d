//! ATTRIB.

use serde::{Deserialize, Serialize};

use super::walk::Walk;
use super::{Progress, Utility};
use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::{Failure, Result};
use crate::dos::shell::{Turn, words};
use crate::drives::attribute::{ARCHIVE, HIDDEN, READ_ONLY, SYSTEM};

const FAILED: u8 = 1;
/// Each attribute, its letter, and the column that shows it.
const LETTERS: [(u8, u8, usize); 4] =
    [(ARCHIVE, b'A', 2), (SYSTEM, b'S', 5), (HIDDEN, b'H', 6), (READ_ONLY, b'R', 7)];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Marking {
    walk: Walk,
    to_set: u8,
    to_clear: u8,
    /// As typed, until a file matches it.
    unmatched_name: Option<Vec<u8>>,
}

pub fn run(turn: &mut Turn, tail: &[u8]) -> Result {
    turn.shell.error_level = FAILED;
    let (mut to_set, mut to_clear, mut descends, mut names) = (0, 0, false, Vec::new());
    for word in words::words(tail, b"/") {
        let bit = |letter| LETTERS.iter().find(|row| row.1 == letter).map(|row| row.0);
        match word.to_ascii_uppercase()[..] {
            [b'/', b'S'] => descends = true,
            [b'+', letter] => to_set |= bit(letter).ok_or_else(|| words::invalid_switch(word))?,
            [b'-', letter] => to_clear |= bit(letter).ok_or_else(|| words::invalid_switch(word))?,
            _ => names.push(word),
        }
    }
    let names = names.join(&b' ');
    let name = words::optional::<1>(&names)?[0].unwrap_or(b"*.*");
    let (folder, pattern) = turn.resolve_files(name)?;
    let walk = Walk::new(folder, pattern, descends);
    let marking = Marking { walk, to_set, to_clear, unmatched_name: Some(name.to_vec()) };
    turn.push(Task::Utility(Utility::Attrib(marking)));
    Ok(())
}

impl Marking {
    pub(super) fn go_on(&mut self, turn: &mut Turn) -> Result<Progress> {
        turn.dos.check_break(turn.machine)?;
        let Some((folder, files)) = self.walk.next_folder(turn)? else {
            if let Some(name) = &self.unmatched_name {
                return Err(Failure::about("File not found", name));
            }
            turn.shell.error_level = 0;
            return Ok(Progress::Done);
        };
        for file in files {
            self.unmatched_name = None;
            let path = folder.join(file.name);
            if self.to_set | self.to_clear == 0 {
                let mut letters = [b' '; 13];
                for (_, letter, column) in LETTERS.iter().filter(|row| file.attributes & row.0 != 0)
                {
                    letters[*column] = *letter;
                }
                turn.print_line([&letters[..], &path.to_bytes()].concat());
            } else {
                let attributes = file.attributes & !self.to_clear | self.to_set;
                turn.dos.set_attributes(turn.machine, &path, attributes)?;
            }
        }
        Ok(Progress::Going)
    }
}
