//! Drives and the disks in them. Files are read and written whole.
#![allow(unused_variables)]

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::formats::calendar::Timestamp;

/// A drive letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Drive(u8);

impl Drive {
    pub const A: Self = Self(0);
    pub const B: Self = Self(1);
    pub const C: Self = Self(2);
    pub fn from_index(index: u8) -> Option<Self> {
        (index < 26).then_some(Self(index))
    }
    pub fn from_letter(letter: u8) -> Option<Self> {
        Self::from_index(letter.to_ascii_uppercase().wrapping_sub(b'A'))
    }
    pub fn index(self) -> u8 {
        self.0
    }
    pub fn letter(self) -> char {
        char::from(b'A' + self.0)
    }
}

/// An upper-case 8.3 name, space-padded as in a directory entry. Shown as `NAME.EXT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Name([u8; 11]);

impl Name {
    /// Cuts long parts to 8 and 3 as DOS does. Refuses separators, wildcards, `.` and `..`.
    pub fn parse(text: &[u8]) -> Result<Self, DriveError> {
        todo!()
    }
    pub fn from_padded(padded: [u8; 11]) -> Result<Self, DriveError> {
        todo!()
    }
    pub fn padded(self) -> [u8; 11] {
        self.0
    }
    pub fn to_bytes(self) -> Vec<u8> {
        todo!()
    }
    pub fn extension(&self) -> &[u8] {
        todo!()
    }
    /// CON, NUL, PRN, AUX and the like, with any extension. No drive holds such a file.
    pub fn is_device(self) -> bool {
        todo!()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        todo!()
    }
}

/// An 8.3 name in which `?` matches anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern(pub [u8; 11]);

impl Pattern {
    pub fn parse(text: &[u8]) -> Result<Self, DriveError> {
        todo!()
    }
    pub fn matches(self, name: Name) -> bool {
        todo!()
    }
    pub fn has_wildcards(self) -> bool {
        todo!()
    }
    /// The new name that `REN` or `COPY` gives `name`.
    pub fn apply(self, name: Name) -> Result<Name, DriveError> {
        todo!()
    }
}

/// A full path, free of `.` and `..`. Shown as `C:\DIR\FILE.EXT`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct DosPath {
    pub drive: Drive,
    pub parts: Vec<Name>,
}

impl DosPath {
    pub fn root(drive: Drive) -> Self {
        Self { drive, parts: Vec::new() }
    }
    pub fn join(&self, name: Name) -> Self {
        todo!()
    }
    /// The root is its own parent.
    pub fn parent(&self) -> Self {
        todo!()
    }
    pub fn name(&self) -> Option<Name> {
        self.parts.last().copied()
    }
    pub fn to_bytes(&self) -> Vec<u8> {
        todo!()
    }
}

impl fmt::Display for DosPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        todo!()
    }
}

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
    pub fn is_folder(&self) -> bool {
        self.attributes & attribute::FOLDER != 0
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub cylinders: u16,
    pub heads: u8,
    pub sectors_per_track: u8,
}

/// Why a drive refused an operation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DriveError {
    #[error("no such drive")]
    InvalidDrive,
    #[error("drive not ready")]
    NotReady,
    #[error("the disk is write-protected")]
    WriteProtected,
    #[error("disk full")]
    DiskFull,
    #[error("file not found")]
    FileNotFound,
    #[error("path not found")]
    PathNotFound,
    #[error("access denied")]
    AccessDenied,
    #[error("the name is taken")]
    AlreadyExists,
    #[error("the folder is not empty")]
    FolderNotEmpty,
    #[error("not a DOS name")]
    BadName,
    #[error("damaged disk: {0}")]
    Damaged(String),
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

/// A floppy or hard disk.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Disk {}

impl Disk {
    /// An empty disk in memory.
    pub fn blank(capacity_bytes: u64) -> Self {
        todo!()
    }
    /// A disk in memory that holds these files. Paths may have folders, with either slash.
    pub fn from_files<P: AsRef<str>, B: AsRef<[u8]>>(
        files: impl IntoIterator<Item = (P, B)>,
    ) -> Result<Self, DiskError> {
        todo!()
    }
    pub fn from_image(bytes: Vec<u8>) -> Result<Self, DiskError> {
        todo!()
    }
    /// The disks in an image, folder or zip, in order. The host is never written.
    pub fn open(path: impl AsRef<Path>) -> Result<Vec<Self>, DiskError> {
        todo!()
    }
    /// One host folder as one disk, read lazily and never written.
    pub(crate) fn view_folder(path: &Path) -> Result<Self, DiskError> {
        todo!()
    }
    /// A host folder (made if missing) or an image that the guest's writes go to.
    pub fn attach(path: impl AsRef<Path>) -> Result<Self, DiskError> {
        todo!()
    }
    /// What messages and the window title call the disk.
    pub fn with_name(self, name: &str) -> Self {
        todo!()
    }
    pub fn with_label(self, label: &str) -> Self {
        todo!()
    }
    pub fn with_capacity(self, capacity_bytes: u64) -> Self {
        todo!()
    }
    pub fn write_protected(self) -> Self {
        todo!()
    }
    pub fn name(&self) -> &str {
        todo!()
    }
    /// Where a host file below this disk's folder appears on it, long names shortened.
    pub(crate) fn locate_host_file(&self, path: &Path) -> Option<Vec<Name>> {
        todo!()
    }
}

/// A file that the guest wrote and that still exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    pub path: DosPath,
    pub bytes: Arc<Vec<u8>>,
    pub on_host: bool,
}

/// All the drives. A clone is cheap, and never writes to the host: only the original does.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Drives {}

impl Drives {
    /// Empty floppy drives, and A: current.
    pub fn new(floppy_count: u8) -> Self {
        todo!()
    }
    pub fn mount(&mut self, drive: Drive, disk: Disk) {
        todo!()
    }
    /// Adds a disk to the set of A:. The first goes into the drive.
    pub fn add_to_set(&mut self, disk: Disk) {
        todo!()
    }
    pub fn set_len(&self) -> usize {
        todo!()
    }
    /// The disk in A: with its place in the set, from 0.
    pub fn inserted(&self) -> Option<(usize, &Disk)> {
        todo!()
    }
    pub fn insert(&mut self, index: usize) -> Result<(), DriveError> {
        todo!()
    }
    /// Called as the guest starts to wait for a key: changes the disk in A: if a file was just
    /// missed or the label just read, and returns the new disk's place.
    pub fn swap_if_wanted(&mut self) -> Option<usize> {
        todo!()
    }
    /// Counts disk changes in A:, so that the BIOS and open files can notice one.
    pub fn change_count(&self) -> u32 {
        todo!()
    }

    /// True also for a floppy drive that is empty.
    pub fn exists(&self, drive: Drive) -> bool {
        todo!()
    }
    pub fn is_removable(&self, drive: Drive) -> bool {
        todo!()
    }
    pub fn current(&self) -> Drive {
        todo!()
    }
    pub fn set_current(&mut self, drive: Drive) -> Result<(), DriveError> {
        todo!()
    }
    pub fn current_folder(&self, drive: Drive) -> Result<DosPath, DriveError> {
        todo!()
    }
    pub fn change_folder(&mut self, path: &DosPath) -> Result<(), DriveError> {
        todo!()
    }

    /// Makes a guest's path absolute, without looking at the disk. Device names pass.
    pub fn resolve(&self, text: &[u8]) -> Result<DosPath, DriveError> {
        todo!()
    }
    /// The same for a path whose last part may hold wildcards: its folder, and that part.
    pub fn resolve_pattern(&self, text: &[u8]) -> Result<(DosPath, Pattern), DriveError> {
        todo!()
    }
    /// A root counts as a folder.
    pub fn entry(&mut self, path: &DosPath) -> Result<Entry, DriveError> {
        todo!()
    }
    /// Everything in a folder but `.`, `..` and the label, in a stable order.
    pub fn list(&mut self, folder: &DosPath) -> Result<Vec<Entry>, DriveError> {
        todo!()
    }
    /// Like `list`, for a guest that seeks something: no match is a missed file, and an empty list.
    pub fn find(&mut self, folder: &DosPath, pattern: Pattern) -> Result<Vec<Entry>, DriveError> {
        todo!()
    }
    pub fn read(&mut self, path: &DosPath) -> Result<Arc<Vec<u8>>, DriveError> {
        todo!()
    }
    /// Whether `write` would take a file of this size, without touching anything.
    pub fn check_writable(&mut self, path: &DosPath, size_bytes: u64) -> Result<(), DriveError> {
        todo!()
    }
    /// Creates or replaces a file, completely or not at all.
    pub fn write(
        &mut self,
        path: &DosPath,
        bytes: Arc<Vec<u8>>,
        modified: Timestamp,
    ) -> Result<(), DriveError> {
        todo!()
    }
    pub fn remove_file(&mut self, path: &DosPath) -> Result<(), DriveError> {
        todo!()
    }
    pub fn rename(&mut self, from: &DosPath, to: &DosPath) -> Result<(), DriveError> {
        todo!()
    }
    pub fn make_folder(&mut self, path: &DosPath, modified: Timestamp) -> Result<(), DriveError> {
        todo!()
    }
    pub fn remove_folder(&mut self, path: &DosPath) -> Result<(), DriveError> {
        todo!()
    }
    pub fn set_attributes(&mut self, path: &DosPath, attributes: u8) -> Result<(), DriveError> {
        todo!()
    }
    /// Empty when the disk has none.
    pub fn label(&mut self, drive: Drive) -> Result<Vec<u8>, DriveError> {
        todo!()
    }
    pub fn set_label(&mut self, drive: Drive, label: &[u8]) -> Result<(), DriveError> {
        todo!()
    }
    pub fn space(&mut self, drive: Drive) -> Result<Space, DriveError> {
        todo!()
    }

    /// Sector access, for images; other disks answer `AccessDenied`. A sector has 512 bytes.
    pub fn geometry(&self, drive: Drive) -> Result<Geometry, DriveError> {
        todo!()
    }
    pub fn read_sectors(
        &mut self,
        drive: Drive,
        first: u32,
        count: u32,
    ) -> Result<Vec<u8>, DriveError> {
        todo!()
    }
    pub fn write_sectors(
        &mut self,
        drive: Drive,
        first: u32,
        bytes: &[u8],
    ) -> Result<(), DriveError> {
        todo!()
    }

    /// Forgets missed files and label reads: those of start-up are not the guest's.
    pub fn forget_lookups(&mut self) {
        todo!()
    }
    /// Saves attached images that have changed, and reports any host error met since the last call.
    pub fn flush(&mut self) -> Result<(), DriveError> {
        todo!()
    }
    pub fn written(&self) -> Vec<Written> {
        todo!()
    }
    /// Things worth telling the user at the end, such as a label asked for again and again.
    pub fn advice(&self) -> Vec<String> {
        todo!()
    }
    /// Keeps a line for each operation, for `--trace files`.
    pub fn start_trace(&mut self) {
        todo!()
    }
    pub fn take_trace(&mut self) -> Vec<String> {
        todo!()
    }
}
