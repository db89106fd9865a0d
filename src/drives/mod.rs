//! Drives and the disks in them. Files are read and written whole.
//!
//! [`Drives`] knows letters, current folders and the set of disks for A:. A [`Disk`] applies the
//! rules of DOS to a volume, which is a tree (in memory, over a host folder, or both) or an image.

mod changer;
mod disk;
mod error;
mod fat;
mod files;
mod host_file;
mod journal;
mod long_names;
mod name;
mod open;
mod path;
mod set;
pub mod shared_bytes;
#[cfg(test)]
mod tests;
mod tree;
mod volume;
mod zip;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use changer::Changer;
pub use disk::{Disk, LABEL_BYTES};
pub use error::{DiskError, DriveError};
pub use fat::{Floppy, Geometry};
pub use host_file::{replace_file, replace_file_with, timestamp_of};
use journal::hash_of;
pub use long_names::shorten_all;
pub use name::{Name, Pattern};
pub use open::has_image_extension;
pub use path::{DosPath, Drive, split_last_name};
use volume::Result;
pub use volume::{Entry, Space, attribute};

/// The capacity of a disk that is given none: the most that the PC's BIOS could address.
pub const HARD_DISK_BYTES: u64 = 504 << 20;
/// DOS keeps a current folder in 67 bytes, with its drive and a NUL.
const CURRENT_FOLDER_LIMIT_BYTES: usize = 66;

/// A file that the guest wrote and that still exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    pub path: DosPath,
    pub bytes: Arc<Vec<u8>>,
    pub on_host: bool,
}

/// All the drives. A clone is cheap, and never writes to the host: only the original does.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Drives {
    floppy_count: u8,
    /// Has the disks of A:.
    changer: Changer,
    other_disks: BTreeMap<Drive, Disk>,
    current: Drive,
    /// A drive that is not listed is at its root.
    current_folders: BTreeMap<Drive, Vec<Name>>,
    #[serde(skip)]
    host_failure: Option<String>,
    #[serde(skip)]
    trace: Option<Vec<String>>,
}

impl Default for Drives {
    fn default() -> Self {
        Self::new(1)
    }
}

impl Drives {
    /// Empty floppy drives, and A: current.
    pub fn new(floppy_count: u8) -> Self {
        Self {
            floppy_count,
            changer: Changer::default(),
            other_disks: BTreeMap::new(),
            current: Drive::A,
            current_folders: BTreeMap::new(),
            host_failure: None,
            trace: None,
        }
    }

    /// Puts a disk in a drive. For A: it becomes the first of the set.
    pub fn mount(&mut self, drive: Drive, disk: Disk) {
        self.current_folders.remove(&drive);
        if drive == Drive::A {
            self.changer.set.insert(0, disk);
            self.changer.inserted = 0;
        } else {
            self.other_disks.insert(drive, disk);
        }
    }

    /// Puts `disk` in the place of the drive's disk in a loaded state, which cannot write to the
    /// host by itself. Files that the guest wrote and that `disk` lacks are copied to it.
    pub fn reattach(&mut self, drive: Drive, mut disk: Disk) -> Result<()> {
        match self.disk_mut(drive) {
            Ok(old) => {
                disk.succeed(old)?;
                *old = disk;
            }
            Err(_) => self.mount(drive, disk),
        }
        if self.peek(&self.current_folder(drive)?).is_err() {
            self.current_folders.remove(&drive);
        }
        Ok(())
    }

    /// Reattaches to a loaded state the host drives of the PC that it replaces.
    pub fn take_over_host(&mut self, running: &mut Self) -> Result<()> {
        running.flush()?;
        let letters = (0..).map_while(Drive::from_index);
        for drive in letters {
            if let (Ok(disk), Ok(loaded)) = (running.disk_mut(drive), self.disk(drive))
                && disk.writes_to_host()
                && disk.name() == loaded.name()
            {
                let stand_in = disk.clone();
                self.reattach(drive, std::mem::replace(disk, stand_in))?;
            }
        }
        Ok(())
    }

    /// True also for a floppy drive that is empty.
    pub fn exists(&self, drive: Drive) -> bool {
        self.is_removable(drive) && drive.index() < self.floppy_count
            || self.mounted(drive).is_some()
    }

    pub fn is_removable(&self, drive: Drive) -> bool {
        drive <= Drive::B
    }

    fn mounted(&self, drive: Drive) -> Option<&Disk> {
        match drive {
            Drive::A => self.inserted().map(|(_, disk)| disk),
            _ => self.other_disks.get(&drive),
        }
    }

    fn why_no_disk(&self, drive: Drive) -> DriveError {
        if self.exists(drive) { DriveError::NotReady } else { DriveError::InvalidDrive }
    }

    fn disk(&self, drive: Drive) -> Result<&Disk> {
        self.mounted(drive).ok_or_else(|| self.why_no_disk(drive))
    }

    fn disk_mut(&mut self, drive: Drive) -> Result<&mut Disk> {
        let error = self.why_no_disk(drive);
        match drive {
            Drive::A => self.changer.set.get_mut(self.changer.inserted).ok_or(error),
            _ => self.other_disks.get_mut(&drive).ok_or(error),
        }
    }

    /// Also those of the set that are not in the drive.
    fn all_disks(&self) -> impl Iterator<Item = (Drive, &Disk)> {
        let others = self.other_disks.iter().map(|(&drive, disk)| (drive, disk));
        self.changer.set.iter().map(|disk| (Drive::A, disk)).chain(others)
    }

    fn all_disks_mut(&mut self) -> impl Iterator<Item = &mut Disk> {
        self.changer.set.iter_mut().chain(self.other_disks.values_mut())
    }

    pub fn current(&self) -> Drive {
        self.current
    }

    pub fn set_current(&mut self, drive: Drive) -> Result<()> {
        self.current = self.current_folder(drive)?.drive;
        Ok(())
    }

    pub fn current_folder(&self, drive: Drive) -> Result<DosPath> {
        let parts = self.current_folders.get(&drive).cloned().unwrap_or_default();
        self.exists(drive).then_some(DosPath { drive, parts }).ok_or(DriveError::InvalidDrive)
    }

    pub fn change_folder(&mut self, path: &DosPath) -> Result<()> {
        match self.entry(path) {
            Ok(entry)
                if entry.is_folder() && path.to_bytes().len() <= CURRENT_FOLDER_LIMIT_BYTES =>
            {
                self.current_folders.insert(path.drive, path.parts.clone());
                self.current_folders.retain(|_, parts| !parts.is_empty());
                Ok(())
            }
            Ok(_) | Err(DriveError::FileNotFound) => Err(DriveError::PathNotFound),
            Err(error) => Err(error),
        }
    }

    /// Makes a guest's path absolute, without looking at the disk. Device names pass.
    pub fn resolve(&self, text: &[u8]) -> Result<DosPath> {
        let (drive, rest) = match text.trim_ascii() {
            [letter, b':', rest @ ..] => (Drive::from_letter(*letter), rest),
            rest => (Some(self.current), rest),
        };
        self.current_folder(drive.ok_or(DriveError::InvalidDrive)?)?.follow(rest)
    }

    /// The same for a path whose last part may hold wildcards: its folder, and that part.
    /// A path with no last part, such as `C:\`, is `FileNotFound`.
    pub fn resolve_pattern(&self, text: &[u8]) -> Result<(DosPath, Pattern)> {
        let (folder, last) = split_last_name(text.trim_ascii());
        if last.iter().any(|byte| matches!(byte, b'*' | b'?')) {
            return Ok((self.resolve(&[folder, b"."].concat())?, Pattern::parse(last)?));
        }
        let path = self.resolve(text)?;
        let name = path.name().filter(|_| !last.is_empty()).ok_or(DriveError::FileNotFound)?;
        Ok((path.parent(), name.into()))
    }

    /// Looks at attached folders again, for what other programs have changed there.
    pub fn refresh(&mut self) {
        self.all_disks_mut().for_each(Disk::refresh);
    }

    /// Saves attached images that have changed, and reports any host error met since the last call.
    pub fn flush(&mut self) -> Result<()> {
        let earlier = self.host_failure.take().map_or(Ok(()), |text| Err(DriveError::Host(text)));
        self.all_disks_mut().map(Disk::flush).fold(earlier, Result::and)
    }

    pub fn written(&self) -> Vec<Written> {
        let files = self.all_disks().flat_map(|(drive, disk)| {
            disk.journal.paths().filter_map(move |(parts, on_host)| {
                let path = DosPath { drive, parts: parts.to_vec() };
                Some(Written { path, bytes: disk.read(parts).ok()?, on_host })
            })
        });
        files.collect()
    }

    /// The same for two clones that a guest could tell apart only by the dates of their files.
    /// Not for storing.
    pub fn fingerprint(&self) -> u64 {
        let start = hash_of((self.current, &self.current_folders, self.changer.intent()));
        self.all_disks().fold(start, |sum, (_, disk)| {
            hash_of((sum, disk.journal.fingerprint(|path| hash_of(disk.read(path).ok()))))
        })
    }

    /// Keeps a line for each operation, for `--trace files`.
    pub fn start_trace(&mut self) {
        self.trace.get_or_insert_default();
    }

    pub fn take_trace(&mut self) -> Vec<String> {
        self.trace.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
