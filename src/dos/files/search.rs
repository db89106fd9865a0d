//! Find first and find next.
//!
//! A search lists its folder once, so a program may delete or rename what it finds as it goes. The
//! program holds its place in that list, as a [`Cursor`] in the DTA or the FCB, and may copy it.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::dos::{Dos, DosError, Result, cost};
use crate::drives::{DosPath, Drive, DriveError, Entry, Name, Pattern, attribute};
use crate::formats::calendar::Timestamp;
use crate::machine::{Bus, Machine};

/// Of unfinished searches. Beyond either, the one that has rested longest is forgotten.
const SEARCH_LIMIT: usize = 1024;
const ENTRY_LIMIT: usize = 1 << 18;
const DEVICE: u8 = 0x40;
/// Entries with these attributes are found only by a search that asks for them.
const SPECIAL: u8 = attribute::HIDDEN | attribute::SYSTEM | attribute::FOLDER;

/// Unlike an [`Entry`], this may be `.`, `..`, a label or a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Found {
    pub padded_name: [u8; 11],
    pub attributes: u8,
    pub size_bytes: u32,
    pub modified: Timestamp,
}

impl From<Entry> for Found {
    fn from(Entry { name, attributes, size_bytes, modified }: Entry) -> Self {
        Self { padded_name: name.padded(), attributes, size_bytes, modified }
    }
}

impl Found {
    fn without_data(name: &[u8], attributes: u8, modified: Timestamp) -> Self {
        let padded_name = std::array::from_fn(|index| name.get(index).copied().unwrap_or(b' '));
        Self { padded_name, attributes, size_bytes: 0, modified }
    }

    /// As `NAME.EXT`. A label gets the dot too.
    pub fn name(&self) -> Vec<u8> {
        let (stem, extension) = self.padded_name.split_at(8);
        match extension.trim_ascii_end() {
            [] => stem.trim_ascii_end().to_vec(),
            extension if self.attributes & attribute::LABEL != 0 => [stem, extension].join(&b'.'),
            extension => [stem.trim_ascii_end(), extension].join(&b'.'),
        }
    }

    fn matches(&self, pattern: Pattern) -> bool {
        let mut pairs = pattern.0.iter().zip(self.padded_name);
        pairs.all(|(&wanted, actual)| wanted == b'?' || wanted.eq_ignore_ascii_case(&actual))
    }
}

/// A place in a search.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    search: u32,
    next: u16,
}

impl Cursor {
    pub fn read(bus: &Bus, address: u32) -> Self {
        Self { next: bus.read16(address), search: bus.read32(address + 2) }
    }

    pub fn write(self, bus: &mut Bus, address: u32) {
        bus.write16(address, self.next);
        bus.write32(address + 2, self.search);
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Searches {
    /// The one used last is at the back.
    unfinished: VecDeque<(u32, Arc<Vec<Found>>)>,
    last_id: u32,
}

impl Searches {
    fn start(&mut self, matches: Vec<Found>) -> Cursor {
        self.last_id = self.last_id.wrapping_add(1);
        self.unfinished.push_back((self.last_id, Arc::new(matches)));
        let entries = |all: &VecDeque<(u32, Arc<Vec<Found>>)>| -> usize {
            all.iter().map(|(_, matches)| matches.len()).sum()
        };
        while self.unfinished.len() > SEARCH_LIMIT || entries(&self.unfinished) > ENTRY_LIMIT {
            self.unfinished.pop_front();
        }
        Cursor { search: self.last_id, next: 0 }
    }

    fn next(&mut self, cursor: &mut Cursor) -> Option<Found> {
        let place = self.unfinished.iter().rposition(|(id, _)| *id == cursor.search)?;
        let (id, matches) = self.unfinished.remove(place)?;
        let found = *matches.get(usize::from(cursor.next))?;
        cursor.next = cursor.next.checked_add(1)?;
        if matches.len() > 1 {
            self.unfinished.push_back((id, matches));
        }
        Some(found)
    }
}

/// Only a label that is sought by itself counts as a wish for another disk.
fn label_of(bus: &mut Bus, drive: Drive, is_sought: bool, now: Timestamp) -> Result<Option<Found>> {
    let label = if is_sought { bus.drives.label(drive) } else { bus.drives.peek_label(drive) }?;
    let attributes = attribute::LABEL | attribute::ARCHIVE;
    Ok((!label.is_empty()).then(|| Found::without_data(&label, attributes, now)))
}

impl Dos {
    /// The files and folders that match, open files among them.
    pub fn matching_entries(
        &mut self,
        machine: &mut Machine,
        folder: &DosPath,
        pattern: Pattern,
    ) -> Result<Vec<Entry>> {
        if let Ok(name) = Name::from_padded(pattern.0) {
            return match self.entry(machine, &folder.join(name)) {
                Err(DosError::Drive(DriveError::FileNotFound)) => Ok(Vec::new()),
                result => Ok(vec![result?]),
            };
        }
        let bus = &mut machine.bus;
        cost::spend_on_disk(bus);
        let mut entries = bus.drives.find(folder, pattern)?;
        let open = self.files.buffers.below(bus, folder).filter(|x| x.path.parent() == *folder);
        for entry in open.filter_map(|buffer| buffer.entry()).filter(|x| pattern.matches(x.name)) {
            match entries.iter_mut().find(|stored| stored.name == entry.name) {
                Some(stored) => *stored = entry,
                None => entries.push(entry),
            }
        }
        cost::spend_cycles(bus, entries.len() * cost::FOLDER_ENTRY_CYCLES);
        Ok(entries)
    }

    /// All that a search with these attributes finds.
    pub fn search(
        &mut self,
        machine: &mut Machine,
        folder: &DosPath,
        pattern: Pattern,
        attributes: u8,
    ) -> Result<Vec<Found>> {
        let now = self.now(machine).into();
        let mut found = Vec::new();
        let wants_only_label = attributes & (SPECIAL | attribute::LABEL) == attribute::LABEL;
        if wants_only_label || attributes & attribute::LABEL != 0 && folder.parts.is_empty() {
            cost::spend_on_disk(&mut machine.bus);
            found.extend(label_of(&mut machine.bus, folder.drive, wants_only_label, now)?);
        }
        if let Ok(name) = Name::from_padded(pattern.0)
            && super::names::device_at(&machine.bus, &folder.join(name))?.is_some()
        {
            return Ok(vec![Found::without_data(&pattern.0[..8], DEVICE, now)]);
        }
        if !wants_only_label {
            let entries = self.matching_entries(machine, folder, pattern)?;
            if !folder.parts.is_empty() && pattern.has_wildcards() {
                let modified = self.entry(machine, folder)?.modified;
                let dots = [&b"."[..], b".."];
                found.extend(
                    dots.map(|name| Found::without_data(name, attribute::FOLDER, modified)),
                );
            }
            found.extend(entries.into_iter().map(Found::from));
        }
        found.retain(|entry| {
            entry.matches(pattern) && entry.attributes & SPECIAL & !attributes == 0
        });
        Ok(found)
    }

    pub(in crate::dos) fn start_search(
        &mut self,
        machine: &mut Machine,
        folder: &DosPath,
        pattern: Pattern,
        attributes: u8,
    ) -> Result<Cursor> {
        let matches = self.search(machine, folder, pattern, attributes)?;
        Ok(self.files.searches.start(matches))
    }

    pub(in crate::dos) fn continue_search(&mut self, cursor: &mut Cursor) -> Result<Found> {
        self.files.searches.next(cursor).ok_or(DosError::NoMoreFiles)
    }
}
