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
    replace_file_with(path, |file| file.write_all(bytes))
}

/// The same for what is too large for memory. `fill` may be called twice, each time on a new file.
pub fn replace_file_with(
    path: &Path,
    fill: impl Fn(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(found) if !found.is_file() => fill(&mut File::create(path)?),
        Ok(_) => replace_with(&path.canonicalize()?, fill),
        Err(_) => replace_with(path, fill),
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
    #[cfg(target_os = "linux")]
    if let Ok(mut file) = unnamed::create(folder) {
        fill(&mut file)?;
        if unnamed::link(&file, path).is_ok() {
            return Ok(());
        }
        if let Ok(linked) = temporary().make_in(folder, |name| unnamed::link(&file, name)) {
            return Ok(linked.persist(path)?);
        }
    }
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

/// Files that get a name only once they are complete, so that a kill leaves nothing behind.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        Ok(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?.into())
    }

    /// Fails if `path` exists.
    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        let source = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, source, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}
