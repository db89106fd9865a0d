//! Operations on files and folders, by their full paths.

use std::fmt::Display;
use std::sync::Arc;

use super::volume::Result;
use super::{DosPath, Drive, DriveError, Drives, Entry, Geometry, Name, Pattern, Space};
use crate::formats::calendar::Timestamp;
use crate::formats::text::compose_accents;

impl Drives {
    /// Traces an operation, and keeps a failure of the host for [`Drives::flush`].
    fn record<T>(&mut self, verb: &str, object: impl Display, result: Result<T>) -> Result<T> {
        if let Err(DriveError::Host(problem)) = &result {
            self.host_failure.get_or_insert_with(|| problem.clone());
        }
        if let Some(trace) = &mut self.trace {
            trace.push(match &result {
                Ok(_) => format!("{verb} {object}"),
                Err(error) => format!("{verb} {object}: {error}"),
            });
        }
        result
    }

    /// Looks a path up, and lets the changer know if that fails.
    fn seek<T>(
        &mut self,
        verb: &str,
        path: &DosPath,
        look: impl FnOnce(&super::Disk) -> Result<T>,
    ) -> Result<T> {
        let sought = path.name().filter(|name| path.drive == Drive::A && !name.is_device());
        if let Some(name) = sought {
            self.undo_wrong_guess(&path.parent(), name.into());
        }
        let result = self.disk(path.drive).and_then(look);
        if let (Some(name), Err(DriveError::FileNotFound | DriveError::PathNotFound)) =
            (sought, &result)
        {
            self.changer.note_miss(&path.parent(), name.into());
        }
        self.record(verb, path, result)
    }

    /// A file has been read or written.
    fn note_work<T>(&mut self, drive: Drive, result: Result<T>) -> Result<T> {
        if drive == Drive::A && result.is_ok() {
            self.changer.note_work();
        }
        result
    }

    /// A root counts as a folder.
    pub fn entry(&mut self, path: &DosPath) -> Result<Entry> {
        self.seek("look for", path, |disk| disk.entry(&path.parts))
    }

    /// Like `entry`, for a look of our own that must not lead to a disk change.
    pub fn peek(&self, path: &DosPath) -> Result<Entry> {
        self.disk(path.drive)?.entry(&path.parts)
    }

    /// Everything in a folder but `.`, `..` and the label, in a stable order.
    pub fn list(&mut self, folder: &DosPath) -> Result<Vec<Entry>> {
        let result = self.disk(folder.drive).and_then(|disk| disk.volume().list(&folder.parts));
        self.record("list", folder, result)
    }

    /// Like `list`, for a guest that seeks something: no match is a missed file, and an empty list.
    pub fn find(&mut self, folder: &DosPath, pattern: Pattern) -> Result<Vec<Entry>> {
        self.undo_wrong_guess(folder, pattern);
        let name = Name::from_padded(pattern.0);
        let result = self.disk(folder.drive).and_then(|disk| match name {
            Ok(name) => Ok(Vec::from_iter(disk.volume().entry(&folder.parts, name)?)),
            Err(_) => {
                let entries = disk.volume().list(&folder.parts)?.into_iter();
                Ok(entries.filter(|entry| pattern.matches(entry.name)).collect())
            }
        });
        if folder.drive == Drive::A
            && matches!(result.as_deref(), Ok([]) | Err(DriveError::PathNotFound))
        {
            self.changer.note_miss(folder, pattern);
        }
        self.record("find", format_args!("{pattern} in {folder}"), result)
    }

    /// Finds a file or folder by the name that it has on the host or in a zip, or else by its 8.3
    /// name. Letter case is ignored.
    pub fn find_long(&self, folder: &DosPath, long_name: &str) -> Option<DosPath> {
        let volume = self.disk(folder.drive).ok()?.volume();
        let wanted = compose_accents(long_name).to_lowercase();
        let is_wanted = |name: &str| name.to_lowercase() == wanted;
        let short =
            Name::parse(long_name.as_bytes()).ok().filter(|name| is_wanted(&name.to_string()));
        let name = short.and_then(|name| Some(volume.entry(&folder.parts, name).ok()??.name));
        let name = name.or_else(|| {
            let mut long_names = volume.long_names(&folder.parts).ok()?.into_iter();
            long_names.find(|(_, long_name)| is_wanted(long_name)).map(|(name, _)| name)
        });
        name.map(|name| folder.join(name))
    }

    pub fn read(&mut self, path: &DosPath) -> Result<Arc<Vec<u8>>> {
        let result = self.seek("read", path, |disk| disk.read(&path.parts));
        self.note_work(path.drive, result)
    }

    /// Whether `write` would take a file of this size, without touching anything.
    pub fn check_writable(&mut self, path: &DosPath, size_bytes: u64) -> Result<()> {
        self.disk(path.drive)?.check_writable(&path.parts, size_bytes).map(drop)
    }

    /// Creates or replaces a file, completely or not at all.
    pub fn write(
        &mut self,
        path: &DosPath,
        bytes: Arc<Vec<u8>>,
        modified: Timestamp,
    ) -> Result<()> {
        let size = bytes.len();
        let result =
            self.disk_mut(path.drive).and_then(|disk| disk.write(&path.parts, bytes, modified));
        let result = self.record("write", format_args!("{path} ({size} bytes)"), result);
        self.note_work(path.drive, result)
    }

    pub fn remove_file(&mut self, path: &DosPath) -> Result<()> {
        let result = self.disk_mut(path.drive).and_then(|disk| disk.remove_file(&path.parts));
        self.record("delete", path, result)
    }

    /// A file may move to another folder of its drive; a folder may not.
    pub fn rename(&mut self, from: &DosPath, to: &DosPath) -> Result<()> {
        let result = if from.drive != to.drive || self.is_in_use(from) {
            Err(DriveError::AccessDenied)
        } else {
            self.disk_mut(from.drive).and_then(|disk| disk.rename(&from.parts, &to.parts))
        };
        self.record("rename", format_args!("{from} to {to}"), result)
    }

    pub fn make_folder(&mut self, path: &DosPath, modified: Timestamp) -> Result<()> {
        let result =
            self.disk_mut(path.drive).and_then(|disk| disk.make_folder(&path.parts, modified));
        let result = self.record("make folder", path, result);
        self.note_work(path.drive, result)
    }

    /// The current folder of a drive cannot be removed.
    pub fn remove_folder(&mut self, path: &DosPath) -> Result<()> {
        let result = if self.current_folder(path.drive).as_ref() == Ok(path) {
            Err(DriveError::AccessDenied)
        } else {
            self.disk_mut(path.drive).and_then(|disk| disk.remove_folder(&path.parts))
        };
        self.record("remove folder", path, result)
    }

    /// Whether the drive's current folder is this one, or lies inside it.
    fn is_in_use(&self, folder: &DosPath) -> bool {
        self.current_folder(folder.drive).is_ok_and(|path| path.parts.starts_with(&folder.parts))
    }

    /// Only the read-only, hidden, system and archive bits can change.
    pub fn set_attributes(&mut self, path: &DosPath, attributes: u8) -> Result<()> {
        let disk = self.disk_mut(path.drive);
        let result = disk.and_then(|disk| disk.set_attributes(&path.parts, attributes));
        self.record("set attributes of", format_args!("{path} to {attributes:02X}h"), result)
    }

    /// Empty when the disk has none.
    pub fn label(&mut self, drive: Drive) -> Result<Vec<u8>> {
        let result = self.peek_label(drive);
        if let (Drive::A, Ok(label)) = (drive, &result) {
            self.changer.note_label_read(label);
        }
        self.record("read the label of", DosPath::root(drive), result)
    }

    /// Like `label`, for a look of our own that must not lead to a disk change.
    pub fn peek_label(&self, drive: Drive) -> Result<Vec<u8>> {
        self.disk(drive)?.label()
    }

    pub fn set_label(&mut self, drive: Drive, label: &[u8]) -> Result<()> {
        let result = self.disk_mut(drive).and_then(|disk| disk.set_label(label));
        self.record("set the label of", DosPath::root(drive), result)
    }

    /// Only an image formatted by DOS 4 or later has one.
    pub fn serial_number(&self, drive: Drive) -> Option<u32> {
        self.disk(drive).ok()?.image().ok()?.serial_number()
    }

    pub fn space(&mut self, drive: Drive) -> Result<Space> {
        self.disk(drive)?.space()
    }

    /// Sector access, for images; other disks answer `AccessDenied`. A sector has 512 bytes.
    pub fn geometry(&self, drive: Drive) -> Result<Geometry> {
        Ok(self.disk(drive)?.image()?.geometry())
    }

    /// The sector that DOS calls 0: where the partition starts, if the image has partitions.
    pub fn partition_start(&self, drive: Drive) -> Result<u32> {
        Ok(self.disk(drive)?.image()?.partition_start())
    }

    /// A sector past the end of the disk is `FileNotFound`.
    pub fn read_sectors(&mut self, drive: Drive, first: u32, count: u32) -> Result<Vec<u8>> {
        self.disk(drive)?.image()?.read_sectors(first, count)
    }

    pub fn write_sectors(&mut self, drive: Drive, first: u32, bytes: &[u8]) -> Result<()> {
        self.disk_mut(drive)?.write_sectors(first, bytes)
    }
}
