//! What every kind of file store offers. The rules of DOS are checked above this, in `Disk`.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::path::DEPTH_LIMIT;
use super::{DriveError, Name};
use crate::formats::calendar::Timestamp;

/// Files and folders on one disk. The largest floppy has room for under 6,000 that hold anything.
pub(super) const ENTRY_LIMIT: usize = 100_000;

/// The first day of 1980, for what has no date of its own.
pub(super) const NO_DATE: Timestamp = Timestamp { date: 1 << 5 | 1, time: 0 };

pub(super) type Result<T> = std::result::Result<T, DriveError>;

pub mod attribute {
    pub const READ_ONLY: u8 = 0x01;
    pub const HIDDEN: u8 = 0x02;
    pub const SYSTEM: u8 = 0x04;
    pub const LABEL: u8 = 0x08;
    pub const FOLDER: u8 = 0x10;
    pub const ARCHIVE: u8 = 0x20;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub name: Name,
    pub attributes: u8,
    pub size_bytes: u32,
    pub modified: Timestamp,
}

impl Entry {
    pub(super) fn file(name: Name, size_bytes: u64, modified: Timestamp) -> Self {
        let size_bytes = size_bytes.min(i32::MAX as u64) as u32;
        Self { name, attributes: attribute::ARCHIVE, size_bytes, modified }
    }

    pub(super) fn folder(name: Name, modified: Timestamp) -> Self {
        Self { name, attributes: attribute::FOLDER, size_bytes: 0, modified }
    }

    /// A root has no entry on its disk, so this stands in for one.
    pub(super) fn root() -> Self {
        Self::folder(Name::ROOT, NO_DATE)
    }

    pub fn is_folder(&self) -> bool {
        self.attributes & attribute::FOLDER != 0
    }

    pub fn is_read_only(&self) -> bool {
        self.attributes & attribute::READ_ONLY != 0
    }
}

/// Never more than fits a signed 32-bit count of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Space {
    pub cluster_bytes: u32,
    pub free_clusters: u16,
    pub total_clusters: u16,
}

impl Space {
    pub fn free_bytes(self) -> u32 {
        self.cluster_bytes * u32::from(self.free_clusters)
    }
}

/// A missing `folder` is always `PathNotFound`. A change happens completely or not at all.
pub(super) trait Volume {
    fn list(&self, folder: &[Name]) -> Result<Vec<Entry>>;
    fn entry(&self, folder: &[Name], name: Name) -> Result<Option<Entry>>;
    /// The names that the host, a zip or Windows gave to entries of this folder.
    fn long_names(&self, folder: &[Name]) -> Result<Vec<(Name, String)>>;
    fn read(&self, folder: &[Name], name: Name) -> Result<Arc<Vec<u8>>>;
    fn space(&self) -> Result<Space>;
    /// Whether a file of this size fits, in place of any that has the name.
    fn check_room(&self, folder: &[Name], name: Name, size_bytes: u64) -> Result<()>;

    fn write(&mut self, folder: &[Name], entry: Entry, bytes: Arc<Vec<u8>>) -> Result<()>;
    fn make_folder(&mut self, folder: &[Name], entry: Entry) -> Result<()>;
    /// Removes a file or an empty folder.
    fn remove(&mut self, folder: &[Name], name: Name) -> Result<()>;
    /// `to` is free. A folder is renamed only within its parent.
    fn rename(&mut self, from: (&[Name], Name), to: (&[Name], Name)) -> Result<()>;
    fn set_attributes(&mut self, folder: &[Name], name: Name, attributes: u8) -> Result<()>;
}

/// Every entry with the folder that it is in, folders before what they hold.
pub(super) fn walk(volume: &dyn Volume) -> Result<Vec<(Vec<Name>, Entry)>> {
    let mut found = Vec::new();
    let mut folders = vec![Vec::new()];
    while let Some(folder) = folders.pop() {
        let entries = volume.list(&folder)?;
        found.extend(entries.iter().map(|entry| (folder.clone(), *entry)));
        if found.len() > ENTRY_LIMIT || folder.len() >= DEPTH_LIMIT && !entries.is_empty() {
            return Err(DriveError::Damaged("its folders are endless or hold too much".into()));
        }
        let inner = entries.iter().rev().filter(|entry| entry.is_folder());
        folders.extend(inner.map(|entry| [&folder[..], &[entry.name]].concat()));
    }
    Ok(found)
}
