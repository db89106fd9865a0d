//! TYPE, REN and TRUENAME, and how commands find the files that they are given.

use crate::dos::shell::Turn;
use crate::dos::shell::failure::{Failure, OrSay, Result};
use crate::dos::shell::output::Output;
use crate::dos::shell::words;
use crate::drives::{DosPath, DriveError, Entry, Name, Pattern, attribute, split_last_name};

pub const CTRL_Z: u8 = 0x1A;

/// A text file ends at its first Ctrl-Z.
pub fn text_of(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == CTRL_Z).next().unwrap_or_default()
}

impl Turn<'_> {
    /// The folder that `name` names, if it names one.
    pub(in crate::dos::shell) fn folder_named(&self, name: &[u8]) -> Option<DosPath> {
        let drives = &self.machine.bus.drives;
        let path = drives.resolve(name).ok()?;
        let is_folder = drives.peek(&path).is_ok_and(|entry| entry.is_folder());
        (is_folder || path.parts.is_empty()).then_some(path)
    }

    /// A folder stands for all that is in it.
    pub(in crate::dos::shell) fn resolve_files(&self, name: &[u8]) -> Result<(DosPath, Pattern)> {
        match self.folder_named(name) {
            Some(folder) => Ok((folder, Pattern::ALL)),
            None if split_last_name(name).1.is_empty() => {
                self.machine.bus.drives.resolve(name).and(Err(DriveError::PathNotFound))?
            }
            None => Ok(self.machine.bus.drives.resolve_pattern(name)?),
        }
    }

    /// The files that match, but for hidden and system ones. There is at least one.
    pub(super) fn find_files(&mut self, name: &[u8]) -> Result<(DosPath, Vec<Entry>)> {
        let (folder, pattern) = self.resolve_files(name)?;
        let mut found = self.dos.matching_entries(self.machine, &folder, pattern)?;
        let special = attribute::FOLDER | attribute::HIDDEN | attribute::SYSTEM;
        found.retain(|entry| entry.attributes & special == 0);
        if found.is_empty() { Err(DriveError::FileNotFound.into()) } else { Ok((folder, found)) }
    }
}

pub fn show(turn: &mut Turn, tail: &[u8]) -> Result {
    let [name] = words::required(tail)?;
    let failed = |error| Failure::about(Failure::from(error), name);
    let path = turn.dos.resolve(turn.machine, name).map_err(failed)?;
    if !path.name().is_some_and(Name::is_device) {
        let bytes =
            turn.dos.files.buffers.contents(&mut turn.machine.bus, &path).map_err(failed)?;
        turn.push(Output::standard(text_of(&bytes).to_vec()));
    }
    Ok(())
}

pub fn rename(turn: &mut Turn, tail: &[u8]) -> Result {
    const UNABLE: &str = "Duplicate file name or file not found";
    let [old, new] = words::required(tail)?;
    let new = Pattern::parse(new).map_err(|_| Failure::about("Invalid parameter", new))?;
    if turn.folder_named(old).is_some() {
        return Err(UNABLE.into());
    }
    let (folder, found) = turn.find_files(old).map_err(|_| UNABLE)?;
    for entry in found {
        let (from, to) = (folder.join(entry.name), folder.join(new.apply(entry.name)?));
        turn.dos.rename(turn.machine, &from, &to).or_say(UNABLE)?;
    }
    Ok(())
}

pub fn true_name(turn: &mut Turn, tail: &[u8]) -> Result {
    let [name] = words::optional(tail)?;
    let path = turn.machine.bus.drives.resolve(name.unwrap_or_default())?;
    turn.print_line(path.to_bytes());
    Ok(())
}
