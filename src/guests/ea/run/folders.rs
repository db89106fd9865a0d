//! Drives, folders and names: the functions that answer with a number or a label.

use super::Turn;
use super::files::is_device;
use crate::drives::{DosPath, Drive, DriveError, Drives, Entry, Pattern, attribute};
use crate::guests::ea::Lookup;
use crate::guests::ea::predefined::CRITICAL_ERROR;
use crate::guests::ea::state::Cell;
use crate::machine::probes::Fact;

/// About what DOS took to look through a folder that it had in its buffers.
const LOOKUP_CYCLES: u64 = 20_000;

impl Turn<'_, '_> {
    /// Does something to the drives, and leaves `CriticalError` as DOS would have.
    pub(super) fn on_drives<T>(
        &mut self,
        operation: impl FnOnce(&mut Drives) -> Result<T, DriveError>,
    ) -> Result<T, DriveError> {
        self.services.bus().clock.spend_cycles(LOOKUP_CYCLES);
        let result = operation(self.services.drives());
        self.state.numbers[CRITICAL_ERROR] = Cell::Set(match result {
            Err(DriveError::WriteProtected) => 1,
            Err(DriveError::NotReady) => 3,
            _ => 0,
        });
        result
    }

    pub(super) fn change_folder(&mut self, path: &[u8]) -> bool {
        self.on_drives(|drives| drives.change_folder(&resolve(drives, path)?)).is_ok()
    }

    pub(super) fn make_folder(&mut self, path: &[u8]) -> bool {
        let now = self.services.timestamp();
        self.on_drives(|drives| drives.make_folder(&resolve(drives, path)?, now)).is_ok()
    }

    pub(super) fn change_drive(&mut self, drive: &[u8]) -> bool {
        self.is_drive_valid(drive)
            && self.on_drives(|drives| drives.set_current(parse_drive(drive)?)).is_ok()
    }

    pub(super) fn is_drive_valid(&mut self, drive: &[u8]) -> bool {
        let Ok(drive) = parse_drive(drive) else { return false };
        let exists = self.services.drives().exists(drive);
        self.begin_probes("DRIVEVALID");
        let answer = if exists { "present" } else { "absent" };
        self.services.bus().probes.note(|| Fact::new(format!("drive {}", drive.letter()), answer));
        exists
    }

    pub(super) fn disk_space(&mut self, drive: &[u8]) -> i32 {
        let Ok(drive) = parse_drive(drive) else { return 0 };
        let free_bytes =
            self.on_drives(|drives| drives.space(drive)).map(|space| space.free_bytes());
        let free_bytes = free_bytes.ok();
        self.begin_probes("DISKSPACE");
        let probes = &mut self.services.bus().probes;
        probes.note(|| Fact::free_space(Some(drive.letter()), free_bytes.map(u64::from)));
        free_bytes.map_or(0, |bytes| i32::try_from(bytes).unwrap_or(i32::MAX))
    }

    pub(super) fn volume_name(&mut self) -> Vec<u8> {
        self.on_drives(|drives| drives.label(drives.current())).unwrap_or_default()
    }

    /// 1 for a file, 2 for a folder, else 0.
    pub(super) fn exists(&mut self, path: &[u8]) -> i32 {
        if let Ok(path) = resolve(self.services.drives(), path) {
            if self.state.files.values().any(|file| file.path == path) {
                return 1;
            }
            // `DIR\NUL` is the old way to ask for a folder.
            let (folder, answer) = if is_device(&path) { (path.parent(), 1) } else { (path, 2) };
            match self.on_drives(|drives| drives.peek(&folder)) {
                Ok(entry) if entry.is_folder() => return answer,
                Err(DriveError::NotReady) => return 0,
                _ => {}
            }
        }
        match self.find(path, false) {
            Ok((_, entries)) if entries.iter().all(Entry::is_folder) => 2,
            Ok(_) => 1,
            Err(_) => 0,
        }
    }

    /// 0, or the DOS error: 3 for no such path, and 2 for anything else.
    pub(super) fn delete(&mut self, path: &[u8]) -> i32 {
        let deleted = self.find_files(path, false).and_then(|(folder, files)| {
            let paths = files.iter().map(|file| folder.join(file.name));
            self.on_drives(|drives| {
                paths.map(|path| drives.remove_file(&path)).fold(Ok(()), Result::and)
            })
        });
        match deleted {
            Ok(()) => 0,
            Err(DriveError::PathNotFound | DriveError::InvalidDrive | DriveError::NotReady) => 3,
            Err(_) => 2,
        }
    }

    /// Like [`Self::find`], without folders. Wildcards pass over hidden files, as in DOS.
    pub(super) fn find_files(
        &mut self,
        path: &[u8],
        is_needed: bool,
    ) -> Result<(DosPath, Vec<Entry>), DriveError> {
        let (folder, mut entries) = self.find(path, is_needed)?;
        let has_wildcards = path.iter().any(|byte| matches!(byte, b'*' | b'?'));
        let hidden = if has_wildcards { attribute::HIDDEN | attribute::SYSTEM } else { 0 };
        entries.retain(|entry| entry.attributes & (attribute::FOLDER | hidden) == 0);
        if entries.is_empty() { Err(DriveError::FileNotFound) } else { Ok((folder, entries)) }
    }

    /// The folder and what matches in it, which is at least one entry.
    fn find(&mut self, path: &[u8], is_needed: bool) -> Result<(DosPath, Vec<Entry>), DriveError> {
        let (folder, pattern) = self.on_drives(|drives| drives.resolve_pattern(&tidy(path)))?;
        self.save_files(|open| {
            open.parent() == folder && open.name().is_some_and(|name| pattern.matches(name))
        });
        let found = self.on_drives(|drives| match drives.find(&folder, pattern)? {
            entries if entries.is_empty() => Err(DriveError::FileNotFound),
            entries => Ok(entries),
        });
        self.watch_lookup(path, (&folder, pattern), is_needed, found.is_ok());
        Ok((folder, found?))
    }

    pub(super) fn watch_lookup(
        &mut self,
        spelling: &[u8],
        (folder, pattern): (&DosPath, Pattern),
        is_needed: bool,
        is_found: bool,
    ) {
        if let Some(watch) = &mut self.state.watch {
            watch.add(Lookup {
                statement: self.state.index,
                spelling: spelling.to_vec(),
                folder: folder.clone(),
                pattern,
                is_needed,
                is_found,
            });
        }
    }
}

pub fn resolve(drives: &Drives, path: &[u8]) -> Result<DosPath, DriveError> {
    match tidy(path) {
        path if path.is_empty() => Err(DriveError::PathNotFound),
        path => drives.resolve(&path),
    }
}

/// Drops the doubled and final backslashes that come of joining strings, and outer spaces.
pub fn tidy(path: &[u8]) -> Vec<u8> {
    let mut path = path.trim_ascii().to_vec();
    path.dedup_by(|second, first| (*first, *second) == (b'\\', b'\\'));
    if matches!(path[..], [.., before, b'\\'] if before != b':') {
        path.pop();
    }
    path
}

/// Takes `C`, `c`, `C:` or any path on `C:`.
fn parse_drive(text: &[u8]) -> Result<Drive, DriveError> {
    match *text.trim_ascii() {
        [letter] | [letter, b':', ..] => Drive::from_letter(letter),
        _ => None,
    }
    .ok_or(DriveError::InvalidDrive)
}
