//! XCOPY.

use serde::{Deserialize, Serialize};

use super::walk::Walk;
use super::{Progress, Utility};
use crate::dos::DosError;
use crate::dos::shell::agenda::Task;
use crate::dos::shell::commands::write_copy;
use crate::dos::shell::failure::{Failure, OrSay, PARAMETER_MISSING, Result};
use crate::dos::shell::question::Question;
use crate::dos::shell::{Turn, words};
use crate::drives::attribute::{ARCHIVE, HIDDEN, SYSTEM};
use crate::drives::{DosPath, Name, Pattern, split_last_name};

const NO_FILES: u8 = 1;
const INTERRUPTED: u8 = 2;
const CANNOT_START: u8 = 4;
const CANNOT_WRITE: u8 = 5;
/// The last five change nothing here.
const SWITCHES: &[u8] = b"SEHAMWQIVYCRK";

/// An XCOPY under way: each turn reads a directory or copies a file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TreeCopy {
    /// Their letters.
    switches: Vec<u8>,
    walk: Walk,
    /// How many names the path of the source directory has, and how the user spelled it.
    top_depth: usize,
    top_spelling: Vec<u8>,
    /// Of the directory that was read last, the next one last.
    files: Vec<DosPath>,
    target: DosPath,
    /// Makes the name of a copy from that of its source.
    new_name: Pattern,
    /// The user has yet to say whether `target` is a file or a directory.
    is_target_in_doubt: bool,
    copied_count: u32,
}

pub fn run(turn: &mut Turn, tail: &[u8]) -> Result {
    turn.shell.error_level = CANNOT_START;
    let (mut switches, mut names) = (Vec::new(), Vec::new());
    for word in words::words(tail, b"/") {
        match word.to_ascii_uppercase()[..] {
            [b'/', letter] if SWITCHES.contains(&letter) => switches.push(letter),
            [b'/', b'-', b'Y'] => {}
            _ => names.push(word),
        }
    }
    let names = names.join(&b' ');
    let [source, target] = words::optional(&names)?;
    let (source, target) = (source.ok_or(PARAMETER_MISSING)?, target.unwrap_or_default());
    let (top, pattern) = turn.resolve_files(source)?;
    let top_spelling = match (turn.folder_named(source), split_last_name(source)) {
        (Some(_), (_, [_, ..])) => [source, b"\\"].concat(),
        (_, (folder, _)) => folder.to_vec(),
    };
    let descends = switches.contains(&b'S') || switches.contains(&b'E');
    let is_many = descends || pattern.has_wildcards() || switches.contains(&b'I');

    let drives = &turn.machine.bus.drives;
    let last_name = split_last_name(target).1;
    let is_folder = turn.folder_named(target).is_some() || last_name.is_empty();
    let is_file = !is_folder && drives.resolve(target).is_ok_and(|path| drives.peek(&path).is_ok());
    let renames = is_file || words::has_wildcards(last_name);
    let (target_path, new_name) = match renames {
        true => drives.resolve_pattern(target)?,
        false => (drives.resolve(target)?, Pattern::ALL),
    };
    drives.peek(&DosPath::root(target_path.drive))?;
    let is_below_top = target_path.drive == top.drive && target_path.parts.starts_with(&top.parts);
    if descends && is_below_top {
        return Err("Cannot perform a cyclic copy".into());
    }
    let copy = TreeCopy {
        top_depth: top.parts.len(),
        top_spelling: top_spelling.to_ascii_uppercase(),
        walk: Walk::new(top, pattern, descends),
        files: Vec::new(),
        target: target_path,
        new_name,
        is_target_in_doubt: !(is_folder || renames || is_many),
        copied_count: 0,
        switches,
    };
    if copy.is_target_in_doubt {
        turn.print([b"Does ", &last_name.to_ascii_uppercase()[..]].concat());
        turn.print(" specify a file name\r\nor directory name on the target\r\n");
        turn.print("(F = file, D = directory)?");
    }
    let waits = copy.has(b'W') && !copy.is_target_in_doubt;
    turn.push(Task::Utility(Utility::Xcopy(copy)));
    if waits {
        turn.print("Press any key to begin copying file(s)");
        turn.push(Task::Ask(Question::AnyKey));
    }
    Ok(())
}

impl TreeCopy {
    fn has(&self, switch: u8) -> bool {
        self.switches.contains(&switch)
    }

    pub(super) fn go_on(&mut self, turn: &mut Turn) -> Result<Progress> {
        turn.shell.error_level = INTERRUPTED;
        turn.dos.check_break(turn.machine)?;
        if self.is_target_in_doubt {
            return self.hear_about_target(turn).map(|()| Progress::Going);
        }
        let (outcome, code_on_failure) = match self.files.pop() {
            Some(file) => (self.copy_file(turn, &file).map(|()| Progress::Going), CANNOT_WRITE),
            None => (self.read_folder(turn), CANNOT_START),
        };
        turn.shell.error_level = match outcome {
            Ok(Progress::Going) => return outcome,
            Ok(Progress::Done) if self.copied_count > 0 || self.has(b'E') => 0,
            Ok(Progress::Done) => {
                turn.complain(&"File not found".into());
                NO_FILES
            }
            Err(failure) => {
                turn.complain(&failure);
                code_on_failure
            }
        };
        turn.print_line(format!("{:9} File(s) copied", self.copied_count));
        Ok(Progress::Done)
    }

    fn hear_about_target(&mut self, turn: &mut Turn) -> Result {
        let key = turn.read_key()?.to_ascii_uppercase();
        if let (b'F', Some(name)) = (key, self.target.name()) {
            (self.target, self.new_name) = (self.target.parent(), name.into());
        }
        if matches!(key, b'F' | b'D') {
            turn.print_line([key]);
            self.is_target_in_doubt = false;
        }
        Ok(())
    }

    fn read_folder(&mut self, turn: &mut Turn) -> Result<Progress> {
        let Some((folder, entries)) = self.walk.next_folder(turn)? else {
            return Ok(Progress::Done);
        };
        let shunned = if self.has(b'H') { 0 } else { HIDDEN | SYSTEM };
        let needed = if self.has(b'A') || self.has(b'M') { ARCHIVE } else { 0 };
        let wanted = entries.iter().filter(|entry| entry.attributes & (shunned | needed) == needed);
        self.files = wanted.rev().map(|entry| folder.join(entry.name)).collect();
        if !self.files.is_empty() || self.has(b'E') {
            make_folders(turn, &self.target_for(&folder)).or_say("Unable to create directory")?;
        }
        Ok(Progress::Going)
    }

    fn below_top<'a>(&self, path: &'a DosPath) -> &'a [Name] {
        path.parts.get(self.top_depth..).unwrap_or_default()
    }

    fn target_for(&self, folder: &DosPath) -> DosPath {
        self.below_top(folder).iter().fold(self.target.clone(), |path, &name| path.join(name))
    }

    fn copy_file(&mut self, turn: &mut Turn, source: &DosPath) -> Result {
        let entry = turn.dos.entry(turn.machine, source)?;
        let target = self.target_for(&source.parent()).join(self.new_name.apply(entry.name)?);
        if target == *source {
            return Err("File cannot be copied onto itself".into());
        }
        if !self.has(b'Q') {
            let names: Vec<_> = self.below_top(source).iter().map(|name| name.to_bytes()).collect();
            turn.print_line([&self.top_spelling[..], &names.join(&b'\\')].concat());
        }
        let bytes = turn.dos.files.buffers.contents(&mut turn.machine.bus, source)?;
        write_copy(turn, &target, &bytes, Some(entry.modified))
            .map_err(|failure| Failure::about(failure, &target.to_bytes()))?;
        if self.has(b'M') {
            turn.dos.set_attributes(turn.machine, source, entry.attributes & !ARCHIVE)?;
        }
        self.copied_count = self.copied_count.saturating_add(1);
        Ok(())
    }
}

fn make_folders(turn: &mut Turn, folder: &DosPath) -> Result<(), DosError> {
    let mut path = DosPath::root(folder.drive);
    for &name in &folder.parts {
        path = path.join(name);
        if turn.machine.bus.drives.peek(&path).is_err() {
            turn.dos.make_folder(turn.machine, &path)?;
        }
    }
    Ok(())
}
