//! `FOPEN`, `FSAY` and `FCLOSE`. A file stays in memory until it is closed or something else looks
//! at it, so a run that is cut short leaves the old one as it was.

use std::sync::Arc;

use super::Turn;
use super::folders::resolve;
use crate::drives::{DosPath, DriveError};
use crate::formats::calendar::Timestamp;
use crate::formats::cp437;
use crate::guests::Diagnostic;
use crate::guests::ea::limits::{OPEN_FILE_LIMIT, OPEN_FILES_LIMIT_BYTES};
use crate::guests::ea::state::OpenFile;
use crate::guests::ea::syntax::{Number, Text};

/// DOS keeps 0 to 4 for the standard devices.
const FIRST_HANDLE: i32 = 5;
const NO_HANDLE: i32 = 0;

impl Turn<'_, '_> {
    pub(super) fn file_open(&mut self, spelling: &[u8]) -> i32 {
        let path = self.on_drives(|drives| {
            let path = resolve(drives, spelling)?;
            if !is_device(&path) {
                drives.check_writable(&path, 0)?;
            }
            Ok(path)
        });
        let files = &mut self.state.files;
        let handle = (FIRST_HANDLE..).take(OPEN_FILE_LIMIT).find(|free| !files.contains_key(free));
        let problem = match (path, handle) {
            (Ok(path), Some(handle)) => {
                // A script that forgot `FCLOSE` means the later content.
                let earlier = files.values_mut().filter(|file| file.path == path);
                earlier.for_each(|file| file.is_saved = true);
                files.insert(handle, OpenFile { path, bytes: Vec::new(), is_saved: false });
                return handle;
            }
            (Ok(_), None) => format!("the limit of {OPEN_FILE_LIMIT} open files is reached"),
            (Err(error), _) => error.to_string(),
        };
        self.notice(&format!("FOPEN {}: {problem}", cp437::glyphs(spelling)));
        NO_HANDLE
    }

    pub(super) fn file_say(&mut self, handle: &Number, text: &Text) -> Result<(), Diagnostic> {
        let handle = self.number(handle)?;
        let mut line = self.text(text)?;
        line.extend(b"\r\n");
        let open_bytes: usize = self.state.files.values().map(|file| file.bytes.len()).sum();
        if open_bytes + line.len() > OPEN_FILES_LIMIT_BYTES {
            let limit_mb = OPEN_FILES_LIMIT_BYTES >> 20;
            let message = format!("the open files hold more than the limit of {limit_mb} MB");
            return Err(self.error(message, "check the loop that writes them"));
        }
        match self.state.files.get_mut(&handle) {
            Some(file) if is_console(&file.path) => self.print(&line),
            Some(file) => {
                file.bytes.extend(line);
                file.is_saved = false;
            }
            // The `FOPEN` that failed has given its notice.
            None if handle == NO_HANDLE => {}
            None => {
                let help = "use the number that `FOPEN` gave, before `FCLOSE`";
                return Err(self.error(format!("no open file has the handle {handle}"), help));
            }
        }
        Ok(())
    }

    pub(super) fn file_close(&mut self, handle: &Number) -> Result<(), Diagnostic> {
        let handle = self.number(handle)?;
        if let Some(file) = self.state.files.remove(&handle).filter(|file| !file.is_saved) {
            self.save_file(&file.path, file.bytes);
        }
        Ok(())
    }

    /// Writes open files to their drives; they stay open.
    pub(super) fn save_files(&mut self, is_wanted: impl Fn(&DosPath) -> bool) {
        let mut files = std::mem::take(&mut self.state.files);
        for file in files.values_mut().filter(|file| !file.is_saved && is_wanted(&file.path)) {
            self.save_file(&file.path, file.bytes.clone());
            file.is_saved = true;
        }
        self.state.files = files;
    }

    fn save_file(&mut self, path: &DosPath, bytes: Vec<u8>) {
        let now = self.services.timestamp();
        if let Err(error) = self.write(path, Arc::new(bytes), now) {
            self.notice(&format!("{path} was not written: {error}"));
        }
    }

    /// `CON` is the screen, and the other devices take anything.
    pub(super) fn write(
        &mut self,
        path: &DosPath,
        bytes: Arc<Vec<u8>>,
        modified: Timestamp,
    ) -> Result<(), DriveError> {
        self.services.spend_on_bytes(bytes.len());
        if is_console(path) {
            self.print(&bytes);
        }
        self.on_drives(|drives| match is_device(path) {
            true => Ok(()),
            false => drives.write(path, bytes, modified),
        })
    }
}

pub fn is_device(path: &DosPath) -> bool {
    path.name().is_some_and(|name| name.is_device())
}

fn is_console(path: &DosPath) -> bool {
    path.name().is_some_and(|name| name.padded().starts_with(b"CON "))
}
