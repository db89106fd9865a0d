//! COPY.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::files::{CTRL_Z, text_of};
use crate::dos::shell::Turn;
use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::{Failure, PARAMETER_MISSING, Result};
use crate::dos::shell::output::Output;
use crate::dos::shell::question::Question;
use crate::dos::shell::words;
use crate::drives::{DosPath, DriveError, Name, Pattern, split_last_name};
use crate::formats::calendar::Timestamp;

/// As much as DOS holds in open files.
const JOINED_LIMIT_BYTES: usize = 256 << 20;
const SOURCE_LIMIT: usize = 1 << 17;

/// A name on the command line.
#[derive(Clone, Copy)]
struct Operand<'a> {
    name: &'a [u8],
    /// From `/A` or `/B`, each of which holds for the name before it and for all after it.
    is_text: Option<bool>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Source {
    path: DosPath,
    /// What is printed for it, when there may be several.
    shown: Option<Vec<u8>>,
    is_text: bool,
}

/// A COPY under way: one source is read at each turn.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Copying {
    sources: VecDeque<Source>,
    folder: DosPath,
    /// Makes the name of a copy from that of its first source.
    new_name: Pattern,
    /// Whether all the sources make one file.
    joins: bool,
    ends_with_ctrl_z: bool,
    /// The copy that is being put together.
    target: Option<DosPath>,
    #[serde(with = "serde_bytes")]
    gathered: Vec<u8>,
    copied_count: u32,
}

fn is_device(path: &DosPath) -> bool {
    path.name().is_some_and(Name::is_device)
}

fn is_console(path: &DosPath) -> bool {
    path.name().is_some_and(|name| name.base() == b"CON")
}

/// The sources, the destination, and whether there is a `+`.
fn parse(tail: &[u8]) -> Result<(Vec<Operand<'_>>, Option<Operand<'_>>, bool)> {
    let (mut sources, mut destination) = (Vec::<Operand>::new(), None::<Operand>);
    let (mut is_text, mut has_plus, mut follows_plus) = (None, false, false);
    for word in words::words(tail, b"/+") {
        let name = word.strip_prefix(b"+").unwrap_or(word);
        follows_plus |= name != word;
        has_plus |= follows_plus;
        match &name.to_ascii_uppercase()[..] {
            b"" | b"/V" | b"/Y" | b"/-Y" => {}
            switch @ (b"/A" | b"/B") => {
                is_text = Some(switch == b"/A");
                destination
                    .as_mut()
                    .or(sources.last_mut())
                    .into_iter()
                    .for_each(|last| last.is_text = is_text);
            }
            [b'/', ..] => return Err(words::invalid_switch(name)),
            _ if destination.is_some() => return Err(Failure::about("Too many parameters", name)),
            _ if std::mem::take(&mut follows_plus) || sources.is_empty() => {
                sources.push(Operand { name: words::unquote(name), is_text });
            }
            _ => destination = Some(Operand { name: words::unquote(name), is_text }),
        }
    }
    if sources.is_empty() {
        Err(PARAMETER_MISSING.into())
    } else {
        Ok((sources, destination, has_plus))
    }
}

pub fn run(turn: &mut Turn, tail: &[u8]) -> Result {
    let (operands, destination, has_plus) = parse(tail)?;
    let destination =
        destination.unwrap_or(Operand { name: b"", is_text: operands[operands.len() - 1].is_text });
    let (folder, new_name) = turn.resolve_files(destination.name)?;
    let to_device = Name::from_padded(new_name.0).is_ok_and(Name::is_device);
    let is_many = |name| words::has_wildcards(name) || turn.folder_named(name).is_some();
    let is_many = has_plus || is_many(operands[0].name);
    let joins = has_plus || is_many && !new_name.has_wildcards();
    let mut copying = Copying {
        sources: VecDeque::new(),
        folder,
        new_name,
        joins,
        ends_with_ctrl_z: destination.is_text.unwrap_or(joins) && !to_device,
        target: None,
        gathered: Vec::new(),
        copied_count: 0,
    };
    for Operand { name, is_text } in operands {
        let paths = match source_paths(turn, name) {
            Ok(paths) if copying.sources.len() < SOURCE_LIMIT => paths,
            Ok(_) => return Err("Too many files".into()),
            Err(failure) => {
                turn.complain(&Failure::about(failure, name));
                continue;
            }
        };
        let prefix = if turn.folder_named(name).is_some() {
            &[name, b"\\"].concat()
        } else {
            split_last_name(name).0
        };
        copying.sources.extend(paths.into_iter().map(|path| Source {
            shown: path.name().filter(|_| is_many).map(|name| [prefix, &name.to_bytes()].concat()),
            is_text: is_text.unwrap_or(joins || to_device || is_device(&path)),
            path,
        }));
    }
    turn.push(Task::Copy(copying));
    Ok(())
}

fn source_paths(turn: &mut Turn, name: &[u8]) -> Result<Vec<DosPath>> {
    if let Some(device) = turn.machine.bus.drives.resolve(name).ok().filter(is_device) {
        return Ok(vec![device]);
    }
    let (folder, found) = turn.find_files(name)?;
    Ok(found.iter().map(|entry| folder.join(entry.name)).collect())
}

impl Copying {
    pub(in crate::dos::shell) fn go_on(mut self, turn: &mut Turn) -> Result {
        turn.dos.check_break(turn.machine)?;
        let Some(source) = self.sources.pop_front() else {
            turn.print_line(format!("{:9} file(s) copied", self.copied_count));
            return Ok(());
        };
        match self.read(turn, &source) {
            Ok(_) if is_console(&source.path) => turn.push(Task::Ask(Question::TextToCopy(self))),
            Ok(modified) => self.finish_source(turn, modified),
            Err(failure) => self.give_up(turn, &failure),
        }
        Ok(())
    }

    /// Returns the date that the copy keeps, if it keeps one.
    fn read(&mut self, turn: &mut Turn, source: &Source) -> Result<Option<Timestamp>> {
        let name = source.path.name().ok_or(DriveError::FileNotFound)?;
        let is_first = self.target.is_none();
        let target = self.target.get_or_insert(self.folder.join(self.new_name.apply(name)?));
        if *target == source.path && !is_device(target) {
            match (self.joins, is_first) {
                (false, _) => return Err("File cannot be copied onto itself".into()),
                // Left from an earlier `COPY *.TXT ALL.TXT`.
                (true, false) => return Ok(None),
                (true, true) => {}
            }
        }
        source.shown.iter().for_each(|shown| turn.print_line(shown));
        if is_device(&source.path) {
            return Ok(None);
        }
        let modified = turn.dos.entry(turn.machine, &source.path)?.modified;
        let bytes = turn.dos.files.buffers.contents(&mut turn.machine.bus, &source.path)?;
        self.gather(if source.is_text { text_of(&bytes) } else { &bytes })?;
        Ok((!self.joins).then_some(modified))
    }

    fn gather(&mut self, bytes: &[u8]) -> Result {
        if self.gathered.len() + bytes.len() > JOINED_LIMIT_BYTES {
            return Err(DriveError::DiskFull.into());
        }
        self.gathered.extend_from_slice(bytes);
        Ok(())
    }

    /// Takes a line of `COPY CON`. Ctrl-Z ends the text.
    pub(in crate::dos::shell) fn take_typed(mut self, turn: &mut Turn, line: &[u8]) -> Result {
        self.gather(text_of(line))?;
        if line.is_empty() || line.contains(&CTRL_Z) {
            self.finish_source(turn, None);
        } else {
            turn.push(Task::Ask(Question::TextToCopy(self)));
        }
        Ok(())
    }

    fn finish_source(mut self, turn: &mut Turn, modified: Option<Timestamp>) {
        let Some(target) = self.target.take_if(|_| !self.joins || self.sources.is_empty()) else {
            return turn.push(Task::Copy(self));
        };
        let mut bytes = std::mem::take(&mut self.gathered);
        bytes.extend(self.ends_with_ctrl_z.then_some(CTRL_Z));
        if !is_console(&target)
            && let Err(failure) = write_copy(turn, &target, &bytes, modified)
        {
            return self.give_up(turn, &Failure::about(failure, &target.to_bytes()));
        }
        self.copied_count = self.copied_count.saturating_add(1);
        turn.push(Task::Copy(self));
        if is_console(&target) {
            turn.push(Output::console(bytes));
        }
    }

    fn give_up(mut self, turn: &mut Turn, failure: &Failure) {
        turn.complain(failure);
        self.sources.clear();
        turn.push(Task::Copy(self));
    }
}

/// A copy that does not fit leaves the old file as it was.
pub(in crate::dos::shell) fn write_copy(
    turn: &mut Turn,
    path: &DosPath,
    bytes: &[u8],
    modified: Option<Timestamp>,
) -> Result {
    let slot = turn.dos.create_slot(turn.machine, path, 0)?;
    let written = turn.dos.write_slot(turn.machine, slot, bytes);
    let is_whole = written == Ok(bytes.len());
    if let Some(buffer) = turn.dos.files.buffer(slot) {
        buffer.modified = modified.unwrap_or(buffer.modified);
        buffer.is_deleted = !is_whole;
    }
    turn.dos.files.release(&mut turn.machine.bus, slot)?;
    written?;
    if is_whole { Ok(()) } else { Err(DriveError::DiskFull.into()) }
}
