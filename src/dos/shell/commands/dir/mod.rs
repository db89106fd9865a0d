//! DIR.

mod options;

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::{clock, console, folders};
use crate::bios::video;
use crate::dos::files::Found;
use crate::dos::shell::Turn;
use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::{OrSay, Result};
use crate::dos::shell::question::Question;
use crate::dos::shell::words;
use crate::drives::{DosPath, Drive, DriveError, Pattern, attribute, split_last_name};
use crate::formats::calendar::DateTime;
use crate::formats::cp437;
use options::Options;

const WIDE_COLUMNS: usize = 5;
/// `/S` goes no deeper than a program could.
pub const PATH_LIMIT_BYTES: usize = 66;

/// A DIR under way: each turn reads a folder or prints a line.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Listing {
    options: Options,
    drive: Drive,
    pattern: Pattern,
    /// Those yet to be read, the next one last. `None` once the totals have been made.
    folders: Option<Vec<DosPath>>,
    lines: VecDeque<String>,
    lines_on_page: u8,
    file_count: u64,
    total_bytes: u64,
}

pub fn run(turn: &mut Turn, tail: &[u8]) -> Result {
    let preset = turn.variable(b"DIRCMD").unwrap_or_default();
    let (mut options, mut names) = (Options::default(), Vec::new());
    for word in words::words(&preset, b"/").chain(words::words(tail, b"/")) {
        if word.starts_with(b"/") { options.take(word)? } else { names.push(word) }
    }
    let names = names.join(&b' ');
    let [name] = words::optional(&names)?;
    let (folder, pattern) = resolve(turn, name.unwrap_or_default())?;
    let drive = folder.drive;
    let label = turn.machine.bus.drives.peek_label(drive)?;
    if !options.is_bare {
        folders::print_volume(turn, drive, &label);
    }
    turn.push(Task::Dir(Listing {
        options,
        drive,
        pattern,
        folders: Some(vec![folder]),
        lines: VecDeque::new(),
        lines_on_page: 3,
        file_count: 0,
        total_bytes: 0,
    }));
    Ok(())
}

/// To DIR, a missing name or extension is a star.
fn resolve(turn: &Turn, name: &[u8]) -> Result<(DosPath, Pattern)> {
    match split_last_name(name) {
        _ if turn.folder_named(name).is_some() => turn.resolve_files(name),
        (folder, last @ [b'.', ..]) => turn.resolve_files(&[folder, b"*", last].concat()),
        (_, last @ [_, ..]) if !last.contains(&b'.') => turn.resolve_files(&[name, b".*"].concat()),
        _ => turn.resolve_files(name),
    }
}

fn is_folder(found: &Found) -> bool {
    found.attributes & attribute::FOLDER != 0
}

fn totals_line(file_count: u64, size_bytes: u64) -> String {
    format!("{file_count:9} file(s) {size_bytes:10} bytes")
}

impl Listing {
    pub(in crate::dos::shell) fn go_on(mut self, turn: &mut Turn) -> Result {
        turn.dos.check_break(turn.machine)?;
        let page_lines = video::screen_area(&turn.machine.bus).bottom_right.row.max(1);
        if self.options.pauses && self.lines_on_page >= page_lines && !self.lines.is_empty() {
            self.lines_on_page = 0;
            turn.print(console::PRESS_ANY_KEY);
            turn.push(Task::Dir(self));
            turn.push(Task::Ask(Question::AnyKey));
            return Ok(());
        }
        if let Some(line) = self.lines.pop_front() {
            self.lines_on_page = self.lines_on_page.saturating_add(1);
            turn.print_all(&cp437::encode_lossy(&(line + "\r\n")))?;
        } else {
            match self.folders.as_mut().map(Vec::pop) {
                Some(Some(folder)) => self.read_folder(turn, &folder)?,
                Some(None) => self.sum_up(turn)?,
                None => return Ok(()),
            }
        }
        turn.push(Task::Dir(self));
        Ok(())
    }

    fn read_folder(&mut self, turn: &mut Turn, folder: &DosPath) -> Result {
        let everything = attribute::HIDDEN | attribute::SYSTEM | attribute::FOLDER;
        let found = turn.dos.search(turn.machine, folder, self.pattern, everything);
        let mut found = found.or_say("Path not found")?;
        let Options { is_bare, descends, .. } = self.options;
        found.retain(|found| {
            self.options.shows(found) && !(is_bare && found.padded_name[0] == b'.')
        });
        found.sort_by(|first, second| self.options.compare(first, second));

        if !is_bare && (!descends || !found.is_empty()) {
            self.lines.extend(descends.then(String::new));
            let indent = if descends { "" } else { " " };
            self.lines.extend([format!("{indent}Directory of {folder}"), String::new()]);
        }
        self.add_lines(folder, &found);
        let size_bytes = found.iter().map(|found| u64::from(found.size_bytes)).sum();
        if !is_bare && !found.is_empty() {
            self.lines.push_back(totals_line(found.len() as u64, size_bytes));
        }
        self.file_count = self.file_count.saturating_add(found.len() as u64);
        self.total_bytes = self.total_bytes.saturating_add(size_bytes);

        if descends && folder.to_bytes().len() < PATH_LIMIT_BYTES {
            let entries = turn.dos.matching_entries(turn.machine, folder, Pattern::ALL)?;
            let inner = entries.iter().rev().filter(|entry| entry.is_folder());
            self.folders.get_or_insert_default().extend(inner.map(|entry| folder.join(entry.name)));
        }
        Ok(())
    }

    fn add_lines(&mut self, folder: &DosPath, found: &[Found]) {
        let Options { is_bare, is_wide, descends, in_lower_case, .. } = self.options;
        let cased = |text: String| if in_lower_case { text.to_ascii_lowercase() } else { text };
        let name = |found: &Found| cased(cp437::glyphs(&found.name()));
        if is_bare {
            let separator = if folder.parts.is_empty() { "" } else { "\\" };
            let prefix =
                if descends { cased(format!("{folder}{separator}")) } else { String::new() };
            self.lines.extend(found.iter().map(|found| prefix.clone() + &name(found)));
        } else if is_wide {
            let cell = |found: &Found| {
                format!(
                    "{:16}",
                    if is_folder(found) { format!("[{}]", name(found)) } else { name(found) }
                )
            };
            let row =
                |row: &[Found]| row.iter().map(cell).collect::<String>().trim_end().to_string();
            self.lines.extend(found.chunks(WIDE_COLUMNS).map(row));
        } else {
            self.lines.extend(found.iter().map(|found| {
                let (base, extension) = found.padded_name.split_at(8);
                cased(cp437::glyphs(&[base, extension].join(&b' '))) + &details(found)
            }));
        }
    }

    fn sum_up(&mut self, turn: &mut Turn) -> Result {
        self.folders = None;
        if self.file_count == 0 {
            return Err(DriveError::FileNotFound.into());
        }
        if self.options.is_bare {
            return Ok(());
        }
        if self.options.descends {
            let totals = totals_line(self.file_count, self.total_bytes);
            self.lines.extend([String::new(), "Total files listed:".into(), totals]);
        }
        let free_bytes = turn.dos.space(turn.machine, self.drive)?.free_bytes();
        self.lines.push_back(format!("{free_bytes:28} bytes free"));
        Ok(())
    }
}

/// The size, date and time.
fn details(found: &Found) -> String {
    let DateTime { year, month, day, hour, minute, .. } = found.modified.into();
    let (hour, half) = clock::twelve_hour(hour);
    let size = if is_folder(found) { "<DIR>    ".into() } else { found.size_bytes.to_string() };
    format!("{size:>10} {month:02}-{day:02}-{:02}  {hour:2}:{minute:02}{half}", year % 100)
}
