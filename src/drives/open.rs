//! Makes disks from what people have: images, folders and zips.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::disk::Store;
use super::fat::{self, FatVolume, Floppy};
use super::tree::{Role, Tree, TreeBuilder};
use super::volume::NO_DATE;
use super::{Disk, DiskError, Name, set, zip};
use crate::formats::foreign;

/// Files with these are taken for images, so that a bad one is called that.
pub(super) const IMAGE_EXTENSIONS: [&str; 7] = ["img", "ima", "vfd", "flp", "dsk", "360", "720"];

pub fn has_image_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    IMAGE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn short_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}

/// The opening and the size of a file. A pipe or a device is refused before it can block.
fn peek(path: &Path) -> io::Result<(Vec<u8>, u64)> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is neither a file nor a folder"));
    }
    let mut opening = Vec::new();
    File::open(path)?.take(foreign::OPENING_BYTES as u64).read_to_end(&mut opening)?;
    Ok((opening, metadata.len()))
}

impl Disk {
    /// An empty disk in memory.
    pub fn blank(capacity_bytes: u64) -> Self {
        Self::new("memory", Store::Tree(Tree::blank())).with_capacity(capacity_bytes)
    }

    /// An empty, formatted floppy image.
    pub(crate) fn format(floppy: Floppy) -> Self {
        Self::new("image", Store::Image(FatVolume::format(floppy)))
    }

    /// A disk in memory that holds these files. Paths may have folders, with either slash.
    pub fn from_files<P: AsRef<str>, B: AsRef<[u8]>>(
        files: impl IntoIterator<Item = (P, B)>,
    ) -> Result<Self, DiskError> {
        let mut builder = TreeBuilder::default();
        for (path, bytes) in files {
            let added = builder.add(path.as_ref(), NO_DATE, bytes.as_ref().to_vec());
            added.map_err(|problem| DiskError::new(path.as_ref(), problem))?;
        }
        Ok(Self::new("memory", Store::Tree(builder.finish())))
    }

    /// A disk in memory from the bytes of a raw floppy or hard-disk image.
    pub fn from_image(bytes: Vec<u8>) -> Result<Self, DiskError> {
        Self::from_named_image("image", &bytes)
    }

    pub(super) fn from_named_image(name: &str, bytes: &[u8]) -> Result<Self, DiskError> {
        let volume = FatVolume::load(bytes, bytes.len() as u64);
        Ok(Self::new(name, Store::Image(volume.map_err(|problem| DiskError::new(name, problem))?)))
    }

    /// Whether `path` is for [`Disk::open`], which reads it or says what it is instead.
    pub(crate) fn is_disk(path: &Path) -> bool {
        let by_content = |(opening, size_bytes): (Vec<u8>, u64)| {
            zip::is_zip(&opening)
                || foreign::identify(&opening).is_some()
                || fat::is_image(&opening, size_bytes)
        };
        path.is_dir() || has_image_extension(path) || peek(path).is_ok_and(by_content)
    }

    /// The disks in an image, folder or zip, in order. The host is never written.
    ///
    /// A folder or zip is one disk, unless it holds images, or folders or zips named like `DISK1`.
    pub fn open(path: impl AsRef<Path>) -> Result<Vec<Self>, DiskError> {
        let path = path.as_ref();
        let failed = |error: io::Error| DiskError::new(path.display(), error);
        let mut room_bytes = zip::UNPACKED_LIMIT_BYTES;
        if path.is_dir() {
            let tree = Tree::over_host_folder(path, Role::Source).map_err(failed)?;
            set::disks_in_folder(&short_name(path), tree, &mut room_bytes)
        } else if zip::is_zip(&peek(path).map_err(failed)?.0) {
            let tree = zip::read(File::open(path).map_err(failed)?, &mut room_bytes);
            let tree = tree.map_err(|problem| DiskError::new(path.display(), problem))?;
            set::disks_in_zip(&short_name(path), tree, &mut room_bytes)
        } else {
            Ok(vec![Self::open_image(path)?])
        }
    }

    fn open_image(path: &Path) -> Result<Self, DiskError> {
        let load = || {
            let (opening, size_bytes) = peek(path).map_err(|error| error.to_string())?;
            if zip::is_zip(&opening) {
                return Err("a zip cannot be written to; name a folder or an image".into());
            }
            FatVolume::load(File::open(path).map_err(|error| error.to_string())?, size_bytes)
        };
        let volume = load().map_err(|problem: String| DiskError::new(path.display(), problem))?;
        Ok(Self::new(&short_name(path), Store::Image(volume)))
    }

    fn open_folder(path: &Path, role: Role) -> Result<Self, DiskError> {
        let tree = Tree::over_host_folder(path, role);
        let tree = tree.map_err(|error| DiskError::new(path.display(), error))?;
        Ok(Self::new(&short_name(path), Store::Tree(tree)))
    }

    /// One host folder as one disk, read lazily and never written.
    pub(crate) fn view_folder(path: &Path) -> Result<Self, DiskError> {
        Self::open_folder(path, Role::Source)
    }

    /// The disk that [`Disk::attach`] would give, but its changes stay in memory and a missing
    /// folder is not made.
    pub fn overlay(path: impl AsRef<Path>) -> Result<Self, DiskError> {
        let path = path.as_ref();
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => Self::open_folder(path, Role::Drive),
            Ok(found) if found.permissions().readonly() => {
                Ok(Self::open_image(path)?.write_protected())
            }
            Ok(_) => Self::open_image(path),
            Err(_) if has_image_extension(path) => {
                Err(DiskError::new(path.display(), "no such image; `beige pack` makes one"))
            }
            Err(_) => Ok(Self::new(&short_name(path), Store::Tree(Tree::blank()))),
        }
    }

    /// A host folder (made if missing) or an image that the guest's writes go to.
    ///
    /// Each host file is replaced only by a complete new one, and an image as a whole.
    pub fn attach(path: impl AsRef<Path>) -> Result<Self, DiskError> {
        let path = path.as_ref();
        let failed = |error: io::Error| DiskError::new(path.display(), error);
        if !path.exists() && !has_image_extension(path) {
            fs::create_dir_all(path).map_err(failed)?;
        }
        let mut disk = Self::overlay(path)?;
        match &mut disk.store {
            Store::Tree(tree) => tree.grant_write_access(),
            Store::Image(image) => image.grant_write_access(path.canonicalize().map_err(failed)?),
        }
        Ok(disk)
    }

    /// Where a host file below this disk's folder appears on it, long names shortened.
    pub(crate) fn locate_host_file(&self, path: &Path) -> Option<Vec<Name>> {
        match &self.store {
            Store::Tree(tree) => tree.locate(path),
            Store::Image(_) => None,
        }
    }
}
