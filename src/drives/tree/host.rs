//! The host folder behind a tree. Every path is checked here, so that none leads out of it.

use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::node::{Children, Content, Lazy, Node};
use crate::drives::host_file::{self, WriteAccess};
use crate::drives::volume::Result;
use crate::drives::{DriveError, Entry, Name, attribute, long_names};
use crate::formats::cp437;

/// Files are read whole.
const FILE_LIMIT_BYTES: u64 = 512 << 20;

/// What a host folder is to the guest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// Where its files come from. Host permissions mean nothing, as changes stay in memory.
    Source,
    /// A drive of its own, on which a file that the host protects is read-only.
    Drive,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HostFolder {
    /// Absolute and free of links. Clones share it, which tells whether there are any.
    root: Arc<OsString>,
    role: Role,
    #[serde(skip)]
    pub access: WriteAccess,
}

impl HostFolder {
    pub fn new(path: &Path, role: Role) -> io::Result<Self> {
        let root = path.canonicalize()?;
        fs::read_dir(&root)?;
        Ok(Self { root: Arc::new(root.into()), role, access: WriteAccess::default() })
    }

    pub fn root(&self) -> &Path {
        Path::new(&*self.root)
    }

    pub fn has_clones(&self) -> bool {
        Arc::strong_count(&self.root) > 1
    }

    /// The real place of something that exists, if that is inside the folder.
    fn confine(&self, relative: &Path) -> io::Result<PathBuf> {
        let path = self.root().join(relative).canonicalize()?;
        path.starts_with(self.root()).then_some(path).ok_or(ErrorKind::PermissionDenied.into())
    }

    fn failure(&self, verb: &str, relative: &Path, error: &io::Error) -> DriveError {
        let path = self.root().join(relative);
        DriveError::Host(cp437::printable(&format!("cannot {verb} {}: {error}", path.display())))
    }

    fn read_failure(&self, relative: &Path, error: &io::Error) -> DriveError {
        match error.kind() {
            ErrorKind::PermissionDenied => DriveError::AccessDenied,
            _ => self.failure("read", relative, error),
        }
    }

    pub fn read(&self, relative: &Path) -> Result<Vec<u8>> {
        let read = || {
            let path = self.confine(relative)?;
            match fs::metadata(&path)? {
                metadata if !metadata.is_file() => Err(ErrorKind::PermissionDenied.into()),
                metadata if metadata.len() > FILE_LIMIT_BYTES => Err(io::Error::other(format!(
                    "it is larger than the limit of {} MB",
                    FILE_LIMIT_BYTES >> 20
                ))),
                _ => fs::read(path),
            }
        };
        read().map_err(|error| self.read_failure(relative, &error))
    }

    pub fn scan(&self, relative: &Path) -> Result<Children> {
        let listing = self.confine(relative).and_then(fs::read_dir);
        let listing = listing.map_err(|error| self.read_failure(relative, &error))?;
        let (names, found): (Vec<_>, Vec<_>) = listing
            .flatten()
            .filter_map(|item| {
                let source = relative.join(item.file_name());
                let metadata = self.visible(&source, item.metadata().ok()?)?;
                Some((long_names::decode(item.file_name().as_encoded_bytes()), (source, metadata)))
            })
            .filter(|(name, _)| !long_names::is_clutter(name))
            .unzip();
        let named = long_names::shorten_all(&names).into_iter().zip(found);
        Ok(named.map(|(name, (source, found))| (name, self.node(name, &source, &found))).collect())
    }

    /// The guest sees files, folders, and links to files inside the drive. A link to a folder
    /// could make a loop, and a pipe or a device could block.
    fn visible(&self, relative: &Path, metadata: Metadata) -> Option<Metadata> {
        if metadata.is_symlink() {
            return self.confine(relative).and_then(fs::metadata).ok().filter(Metadata::is_file);
        }
        (metadata.is_file() || metadata.is_dir()).then_some(metadata)
    }

    fn node(&self, name: Name, source: &Path, metadata: &Metadata) -> Node {
        let modified = host_file::timestamp_of(metadata);
        let (mut entry, content) = if metadata.is_dir() {
            (Entry::folder(name, modified), Content::HostFolder(Lazy::new(source)))
        } else {
            (Entry::file(name, metadata.len(), modified), Content::HostFile(Lazy::new(source)))
        };
        if self.role == Role::Drive && metadata.is_file() && metadata.permissions().readonly() {
            entry.attributes |= attribute::READ_ONLY;
        }
        let long_name = source.file_name().map(OsString::from);
        if long_name.as_ref().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            entry.attributes |= attribute::HIDDEN;
        }
        Node { entry, long_name, found_on_host: true, content }
    }

    /// Where `relative` is to be written. A link at its end is not followed.
    pub fn place(&self, relative: &Path) -> Result<PathBuf> {
        let mut folder = relative.components();
        let Some(Component::Normal(name)) = folder.next_back() else {
            return Err(DriveError::AccessDenied);
        };
        let folder = self.confine(folder.as_path());
        Ok(folder.map_err(|error| self.failure("write", relative, &error))?.join(name))
    }

    /// Refuses a name under which the host has something that the guest does not see.
    pub fn check_vacant(&self, relative: &Path) -> Result<()> {
        match fs::symlink_metadata(self.place(relative)?) {
            Ok(metadata) if !metadata.is_file() => Err(DriveError::AccessDenied),
            _ => Ok(()),
        }
    }

    pub fn change(
        &self,
        relative: &Path,
        change: impl FnOnce(&Path) -> io::Result<()>,
    ) -> Result<()> {
        change(&self.place(relative)?).map_err(|error| match error.kind() {
            ErrorKind::DirectoryNotEmpty => DriveError::FolderNotEmpty,
            _ => self.failure("write", relative, &error),
        })
    }

    pub fn set_read_only(&self, relative: &Path, read_only: bool) -> Result<()> {
        let set = || {
            let path = self.confine(relative)?;
            let mut permissions = fs::metadata(&path)?.permissions();
            #[cfg(unix)]
            {
                use std::os::unix::fs::PermissionsExt;
                // The portable call would let everybody write.
                let mode = permissions.mode();
                permissions.set_mode(if read_only { mode & !0o222 } else { mode | 0o200 });
            }
            #[cfg(not(unix))]
            permissions.set_readonly(read_only);
            fs::set_permissions(path, permissions)
        };
        set().map_err(|error| self.failure("write", relative, &error))
    }
}
