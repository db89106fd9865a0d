//! The external commands of DOS that install batch files count on. Each runs only when no program
//! of its name is found, and sets ERRORLEVEL as that program would.

mod attrib;
mod choice;
mod filters;
mod mode;
mod walk;
mod xcopy;

use serde::{Deserialize, Serialize};

use super::Turn;
use super::agenda::Task;
use super::commands::Command;
use super::failure::{Failure, Result};
use crate::dos::DosError;

#[rustfmt::skip]
pub(super) const UTILITIES: &[Command] = &[
    (&["ATTRIB"], attrib::run, "[+|-RASH] [files] [/S]", "Shows or sets attributes"),
    (&["CHOICE"], choice::run, "[/C:keys/N/S/T:k,n] [text]", "Waits for one of the keys"),
    (&["FIND"], filters::find, "[/V/C/N/I] \"text\" [files]", "Shows the lines that hold the text"),
    (&["MODE"], mode::run, "CO80|CO40|BW80|BW40|MONO", "Sets the text mode"),
    (&["MORE"], filters::more, "[file]", "Shows text a screen at a time"),
    (&["XCOPY"], xcopy::run, "from [to] [/S/E/H/A/M/W]", "Copies files and directories"),
];

/// A utility under way.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Utility {
    Attrib(attrib::Marking),
    Choice(choice::Choice),
    Filter(filters::Filter),
    More(filters::Pages),
    Xcopy(xcopy::TreeCopy),
}

/// `XCOPY.EXE` is `XCOPY` too.
pub(super) fn named(word: &[u8]) -> Option<&'static Command> {
    let word = word.to_ascii_uppercase();
    let name = word.strip_suffix(b".COM").or(word.strip_suffix(b".EXE")).unwrap_or(&word);
    UTILITIES.iter().find(|row| row.0[0].as_bytes() == name)
}

/// Whether a utility has more to do after this turn.
#[derive(PartialEq, Eq)]
enum Progress {
    Going,
    Done,
}

impl Utility {
    pub(super) fn go_on(mut self, turn: &mut Turn) -> Result {
        // What the turn puts on the agenda, such as its output, comes before the next turn.
        let place = turn.shell.agenda.len();
        let progress = match &mut self {
            Self::Attrib(marking) => marking.go_on(turn),
            Self::Choice(choice) => choice.go_on(turn),
            Self::Filter(filter) => filter.go_on(turn),
            Self::More(pages) => pages.go_on(turn),
            Self::Xcopy(copy) => copy.go_on(turn),
        };
        if matches!(progress, Ok(Progress::Going) | Err(Failure::Dos(DosError::Blocked(_)))) {
            turn.shell.agenda.insert(place, Task::Utility(self));
        }
        progress.map(drop)
    }
}
