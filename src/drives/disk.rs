//! A disk: a volume of any kind, under the rules of DOS.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fat::FatVolume;
use super::journal::Journal;
use super::name::upper_case;
use super::path::DEPTH_LIMIT;
use super::tree::Tree;
use super::volume::{self, Result, Volume};
use super::{DriveError, Entry, Name, attribute};
use crate::formats::calendar::Timestamp;
use crate::formats::cp437;

pub const LABEL_BYTES: usize = 11;

/// A floppy or hard disk.
///
/// Only a disk made by [`Disk::attach`] ever writes to the host, and a clone of it does not.
///
/// ```
/// let disk = beige::Disk::from_files([("docs/read.me", "Hello")])?.with_label("STUDIO 1");
/// assert_eq!(disk.with_name("the first disk").name(), "the first disk");
/// # Ok::<(), beige::DiskError>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Disk {
    name: String,
    /// Hides the label of an image.
    label: Option<Vec<u8>>,
    write_protected: bool,
    pub(super) store: Store,
    pub(super) journal: Journal,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Store {
    Tree(Tree),
    Image(FatVolume),
}

fn normal_label(label: &[u8]) -> Vec<u8> {
    let label = label.trim_ascii();
    let kept = label[..label.len().min(LABEL_BYTES)].trim_ascii_end();
    kept.iter().map(|&byte| upper_case(byte)).collect()
}

/// The folder and the name of anything but the root.
fn split(path: &[Name]) -> Result<(&[Name], Name)> {
    path.split_last().map(|(&name, folder)| (folder, name)).ok_or(DriveError::AccessDenied)
}

impl Disk {
    pub(super) fn new(name: &str, store: Store) -> Self {
        let name = cp437::printable(name);
        Self { name, label: None, write_protected: false, store, journal: Journal::default() }
    }

    /// Sets what messages and the window title call the disk.
    pub fn with_name(self, name: &str) -> Self {
        Self { name: cp437::printable(name), ..self }
    }

    /// Sets the label that the guest reads: up to 11 characters, in upper case.
    pub fn with_label(self, label: &str) -> Self {
        Self { label: Some(normal_label(&cp437::encode_lossy(label))), ..self }
    }

    /// Sets the size of the disk, up to 2 GB, against which all its files count. An image keeps
    /// the size that it has.
    pub fn with_capacity(mut self, capacity_bytes: u64) -> Self {
        if let Store::Tree(tree) = &mut self.store {
            tree.set_capacity(capacity_bytes);
        }
        self
    }

    /// Makes every write fail, as the tab on a floppy does.
    pub fn write_protected(self) -> Self {
        Self { write_protected: true, ..self }
    }

    /// What messages and the window title call the disk.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn volume(&self) -> &dyn Volume {
        match &self.store {
            Store::Tree(tree) => tree,
            Store::Image(image) => image,
        }
    }

    fn volume_mut(&mut self) -> &mut dyn Volume {
        match &mut self.store {
            Store::Tree(tree) => tree,
            Store::Image(image) => image,
        }
    }

    pub(super) fn writes_to_host(&self) -> bool {
        match &self.store {
            Store::Tree(tree) => tree.writes_to_host(),
            Store::Image(image) => image.writes_to_host(),
        }
    }

    fn check_unprotected(&self) -> Result<()> {
        if self.write_protected { Err(DriveError::WriteProtected) } else { Ok(()) }
    }

    pub(super) fn entry(&self, path: &[Name]) -> Result<Entry> {
        let Ok((folder, name)) = split(path) else { return Ok(Entry::root()) };
        self.volume().entry(folder, name)?.ok_or(DriveError::FileNotFound)
    }

    pub(super) fn has_folder(&self, path: &[Name]) -> bool {
        self.entry(path).is_ok_and(|entry| entry.is_folder())
    }

    /// Every entry with the folder that it is in, folders before what they hold.
    pub(crate) fn walk(&self) -> Result<Vec<(Vec<Name>, Entry)>> {
        volume::walk(self.volume())
    }

    pub(crate) fn read(&self, path: &[Name]) -> Result<Arc<Vec<u8>>> {
        let (folder, name) = split(path)?;
        if self.entry(path)?.is_folder() {
            return Err(DriveError::AccessDenied);
        }
        self.volume().read(folder, name)
    }

    /// What has the name now, if the name is one that could be written.
    fn occupant(&self, path: &[Name]) -> Result<Option<Entry>> {
        self.check_unprotected()?;
        let (folder, name) = split(path)?;
        let occupant = self.volume().entry(folder, name)?;
        match occupant {
            None if path.len() > DEPTH_LIMIT => Err(DriveError::PathNotFound),
            None if name.is_device() => Err(DriveError::AccessDenied),
            _ => Ok(occupant),
        }
    }

    /// Returns the file that a write would replace.
    pub(super) fn check_writable(&self, path: &[Name], size_bytes: u64) -> Result<Option<Entry>> {
        let old = self.occupant(path)?;
        if old.is_some_and(|old| old.is_folder() || old.is_read_only()) {
            return Err(DriveError::AccessDenied);
        }
        let (folder, name) = split(path)?;
        self.volume().check_room(folder, name, size_bytes).map(|()| old)
    }

    pub(crate) fn write(
        &mut self,
        path: &[Name],
        bytes: Arc<Vec<u8>>,
        modified: Timestamp,
    ) -> Result<()> {
        let (folder, name) = split(path)?;
        let old = self.check_writable(path, bytes.len() as u64)?;
        let mut entry = Entry::file(name, bytes.len() as u64, modified);
        entry.attributes |= old.map_or(0, |old| old.attributes);
        self.volume_mut().write(folder, entry, bytes)?;
        if old.is_some() {
            self.journal.removed(path);
        }
        self.journal.made(path, self.writes_to_host());
        Ok(())
    }

    pub(crate) fn make_folder(&mut self, path: &[Name], modified: Timestamp) -> Result<()> {
        let (folder, name) = split(path)?;
        if self.occupant(path)?.is_some() {
            return Err(DriveError::AlreadyExists);
        }
        self.volume().check_room(folder, name, 1)?;
        self.volume_mut().make_folder(folder, Entry::folder(name, modified))?;
        self.journal.made(path, self.writes_to_host());
        Ok(())
    }

    pub(super) fn remove_file(&mut self, path: &[Name]) -> Result<()> {
        match self.occupant(path)? {
            None => Err(DriveError::FileNotFound),
            Some(old) if old.is_folder() || old.is_read_only() => Err(DriveError::AccessDenied),
            Some(_) => self.remove(path),
        }
    }

    pub(super) fn remove_folder(&mut self, path: &[Name]) -> Result<()> {
        self.check_unprotected()?;
        if !self.volume().list(path)?.is_empty() {
            return Err(DriveError::FolderNotEmpty);
        }
        self.remove(path)
    }

    fn remove(&mut self, path: &[Name]) -> Result<()> {
        let (folder, name) = split(path)?;
        self.volume_mut().remove(folder, name)?;
        self.journal.removed(path);
        Ok(())
    }

    pub(super) fn rename(&mut self, from: &[Name], to: &[Name]) -> Result<()> {
        let entry = self.occupant(from)?.ok_or(DriveError::FileNotFound)?;
        if self.occupant(to)?.is_some() {
            return Err(DriveError::AlreadyExists);
        }
        let (source, destination) = (split(from)?, split(to)?);
        if entry.is_folder() && source.0 != destination.0 {
            return Err(DriveError::AccessDenied);
        }
        self.volume_mut().rename(source, destination)?;
        self.journal.renamed(from, to, self.writes_to_host());
        Ok(())
    }

    pub(super) fn set_attributes(&mut self, path: &[Name], attributes: u8) -> Result<()> {
        let old = self.occupant(path)?.ok_or(DriveError::FileNotFound)?;
        let changeable =
            attribute::READ_ONLY | attribute::HIDDEN | attribute::SYSTEM | attribute::ARCHIVE;
        let attributes = attributes & changeable | old.attributes & attribute::FOLDER;
        let (folder, name) = split(path)?;
        self.volume_mut().set_attributes(folder, name, attributes)?;
        self.journal.changed((path, old.attributes), (path, attributes));
        Ok(())
    }

    /// Empty when the disk has none.
    pub(crate) fn label(&self) -> Result<Vec<u8>> {
        match (&self.label, &self.store) {
            (None, Store::Image(image)) => image.label(),
            (label, _) => Ok(label.clone().unwrap_or_default()),
        }
    }

    pub(crate) fn set_label(&mut self, label: &[u8]) -> Result<()> {
        self.check_unprotected()?;
        let (old, label) = (self.label()?, normal_label(label));
        if let Store::Image(image) = &mut self.store {
            image.set_label(&label)?;
        }
        self.journal.changed(&old, &label);
        self.label = matches!(self.store, Store::Tree(_)).then_some(label);
        Ok(())
    }

    pub(crate) fn space(&self) -> Result<volume::Space> {
        self.volume().space()
    }

    pub(super) fn image(&self) -> Result<&FatVolume> {
        match &self.store {
            Store::Image(image) => Ok(image),
            Store::Tree(_) => Err(DriveError::AccessDenied),
        }
    }

    pub(crate) fn is_image(&self) -> bool {
        self.image().is_ok()
    }

    /// The bytes of an image. Other disks answer `AccessDenied`.
    pub(crate) fn to_image(&self) -> Result<Vec<u8>> {
        self.image().map(FatVolume::to_bytes)
    }

    pub(super) fn write_sectors(&mut self, first: u32, bytes: &[u8]) -> Result<()> {
        self.check_unprotected()?;
        let Store::Image(image) = &mut self.store else { return Err(DriveError::AccessDenied) };
        image.write_sectors(first, bytes)?;
        self.journal.changed((), (first, bytes));
        Ok(())
    }

    pub(super) fn refresh(&mut self) {
        if let Store::Tree(tree) = &mut self.store {
            tree.refresh();
        }
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        match &mut self.store {
            Store::Image(image) => image.flush(),
            Store::Tree(_) => Ok(()),
        }
    }

    /// Takes the place of `old`: what the guest made there in memory is made here too.
    pub(super) fn succeed(&mut self, old: &Self) -> Result<()> {
        self.journal = Journal::default();
        self.label = self.label.take().or_else(|| old.label.clone());
        for (path, on_host) in old.journal.paths() {
            if on_host && self.entry(path).is_ok() {
                self.journal.made(path, self.writes_to_host());
            } else if old.entry(path).is_ok() {
                self.copy_from(old, path, path)?;
            }
        }
        Ok(())
    }

    /// Copies a file or makes a folder, and any folders above it that are missing.
    pub(crate) fn copy_from(&mut self, source: &Self, from: &[Name], to: &[Name]) -> Result<()> {
        let entry = source.entry(from)?;
        for depth in 1..to.len() + usize::from(entry.is_folder()) {
            if !self.has_folder(&to[..depth]) {
                self.make_folder(&to[..depth], entry.modified)?;
            }
        }
        if entry.is_folder() { Ok(()) } else { self.write(to, source.read(from)?, entry.modified) }
    }
}
