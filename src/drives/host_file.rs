//! Writes host files so that each is complete or absent, even if the process is killed.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::formats::calendar::{DateTime, Timestamp};

/// The start of 1980. DOS knows no time zones, and taking its times for UTC keeps runs repeatable.
const DOS_EPOCH: Duration = Duration::from_secs(315_532_800);

pub fn timestamp_of(metadata: &fs::Metadata) -> Timestamp {
    let modified = metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH);
    let age = modified.duration_since(SystemTime::UNIX_EPOCH + DOS_EPOCH).unwrap_or_default();
    DateTime::from_seconds_since_1980(age.as_secs()).into()
}

/// The right to write to the host. A clone or a loaded state does not inherit it.
#[derive(Debug, Default)]
pub(super) struct WriteAccess(pub bool);

impl Clone for WriteAccess {
    fn clone(&self) -> Self {
        Self(false)
    }
}

/// Creates or replaces a file that the user named. A link, a pipe or a device is written through.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(found) if !found.is_file() => fs::write(path, bytes),
        Ok(_) => replace_with(&path.canonicalize()?, |file| file.write_all(bytes)),
        Err(_) => replace_with(path, |file| file.write_all(bytes)),
    }
}

pub(super) fn replace_dated(path: &Path, bytes: &[u8], modified: Timestamp) -> io::Result<()> {
    let age = Duration::from_secs(DateTime::from(modified).seconds_since_1980());
    replace_with(path, |file| {
        file.write_all(bytes)?;
        file.set_modified(SystemTime::UNIX_EPOCH + DOS_EPOCH + age)
    })
}

/// `fill` may be called twice, where the file system turns out to lack unnamed files.
pub(super) fn replace_with(
    path: &Path,
    fill: impl Fn(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let old = fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file);
    let fill = |file: &mut File| {
        if let Some(old) = &old {
            // Not every file system has permissions to keep.
            let _ = file.set_permissions(old.permissions());
        }
        fill(file)
    };
    let mut file = temporary().make_in(folder, |name| File::create_new(name))?;
    fill(file.as_file_mut())?;
    file.persist(path)?;
    Ok(())
}

fn temporary() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".beige-");
    builder
}
