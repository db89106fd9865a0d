//! What can go wrong with a drive or a disk.

use std::fmt::Display;

use crate::formats::cp437;

/// Why a drive refused an operation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DriveError {
    /// The PC has no drive of that letter.
    #[error("no such drive")]
    InvalidDrive,
    /// The floppy drive is empty.
    #[error("drive not ready")]
    NotReady,
    /// The disk takes no writes.
    #[error("the disk is write-protected")]
    WriteProtected,
    /// The disk has no room for the data, or for another name.
    #[error("disk full")]
    DiskFull,
    /// The folder has no such file.
    #[error("file not found")]
    FileNotFound,
    /// A folder on the way does not exist.
    #[error("path not found")]
    PathNotFound,
    /// The file is read-only, or is a folder or a device.
    #[error("access denied")]
    AccessDenied,
    /// A file or folder already has the name.
    #[error("the name is taken")]
    AlreadyExists,
    /// Only an empty folder can be removed.
    #[error("the folder is not empty")]
    FolderNotEmpty,
    /// The name has a character that DOS forbids.
    #[error("not a DOS name")]
    BadName,
    /// The file system in an image contradicts itself, as described.
    #[error("damaged disk: {0}")]
    Damaged(String),
    /// The host failed to read or write the file that the text names.
    #[error("{0}")]
    Host(String),
}

/// Why a host file or folder cannot be a disk.
#[derive(Debug, thiserror::Error)]
#[error("{name}: {problem}")]
pub struct DiskError {
    name: String,
    problem: String,
}

impl DiskError {
    /// Both texts may quote names from inside an archive, so they are made safe to print.
    pub(super) fn new(name: impl Display, problem: impl Display) -> Self {
        Self {
            name: cp437::printable(&name.to_string()),
            problem: cp437::printable(&problem.to_string()),
        }
    }
}
