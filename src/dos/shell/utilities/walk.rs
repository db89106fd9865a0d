//! The files that match a pattern in a directory, and with `/S` in all below it.

use serde::{Deserialize, Serialize};

use crate::dos::shell::Turn;
use crate::dos::shell::commands::PATH_LIMIT_BYTES;
use crate::dos::shell::failure::Result;
use crate::drives::{DosPath, Entry, Pattern};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Walk {
    pattern: Pattern,
    descends: bool,
    /// Those yet to be read, the next one last.
    folders: Vec<DosPath>,
}

impl Walk {
    pub fn new(top: DosPath, pattern: Pattern, descends: bool) -> Self {
        Self { pattern, descends, folders: vec![top] }
    }

    /// The next directory and its matching files.
    pub fn next_folder(&mut self, turn: &mut Turn) -> Result<Option<(DosPath, Vec<Entry>)>> {
        let Some(folder) = self.folders.pop() else { return Ok(None) };
        let mut files = turn.dos.matching_entries(turn.machine, &folder, self.pattern)?;
        files.retain(|entry| !entry.is_folder());
        if self.descends && folder.to_bytes().len() < PATH_LIMIT_BYTES {
            let entries = turn.machine.bus.drives.list(&folder)?;
            let inner = entries.iter().rev().filter(|entry| entry.is_folder());
            self.folders.extend(inner.map(|entry| folder.join(entry.name)));
        }
        Ok(Some((folder, files)))
    }
}
