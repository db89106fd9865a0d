//! Raw disk images, and the FAT12 or FAT16 file system in them.
//!
//! The image is the only truth, so file operations and sector writes can be mixed.
//! Not handled: FAT32, partitions after the first, and making long names.

mod directory;
mod files;
mod image;
mod layout;
mod table;

use std::io::Read;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::host_file::{self, WriteAccess};
use super::volume::{self, Result};
use super::{DriveError, Entry, Name};
use crate::formats::foreign;
use image::Image;
pub use layout::{Floppy, Geometry, SECTOR_BYTES};
use layout::{IMAGE_LIMIT_BYTES, Layout};
use table::Table;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FatVolume {
    image: Image,
    geometry: Geometry,
    /// `None` inside if the image has no file system.
    #[serde(skip)]
    table: OnceLock<Option<Arc<Table>>>,
    #[serde(skip)]
    host_path: PathBuf,
    #[serde(skip)]
    access: WriteAccess,
    #[serde(skip)]
    unsaved: bool,
}

fn sketch(opening: &[u8], size_bytes: u64) -> Image {
    let mut image = Image::default();
    image.write(0, opening);
    image.size_bytes = size_bytes.try_into().unwrap_or(u32::MAX);
    image
}

/// Whether a file of this opening and size holds FAT from its first sector on.
pub fn has_file_system(opening: &[u8], size_bytes: u64) -> bool {
    Layout::find(&sketch(opening, size_bytes)).is_some()
}

/// Whether a file of this opening and size is meant as a raw image.
pub fn is_image(opening: &[u8], size_bytes: u64) -> bool {
    let image = sketch(opening, size_bytes);
    Layout::find(&image).is_some()
        || Floppy::of_size(image.size_bytes).is_some()
        || layout::has_boot_signature(&image) && size_bytes.is_multiple_of(SECTOR_BYTES as u64)
}

impl FatVolume {
    pub fn format(floppy: Floppy) -> Self {
        Self::new(floppy.format(), floppy.geometry())
    }

    fn new(image: Image, geometry: Geometry) -> Self {
        let (table, host_path, access) = Default::default();
        Self { image, geometry, table, host_path, access, unsaved: false }
    }

    /// The error says why the bytes are no image that we can use.
    pub fn load(source: impl Read, size_bytes: u64) -> std::result::Result<Self, String> {
        if size_bytes > IMAGE_LIMIT_BYTES as u64 {
            return Err("the image is larger than the 2 GB that DOS can use".into());
        }
        let mut image = Image::load(source.take(size_bytes)).map_err(|error| error.to_string())?;
        let present_bytes = image.size_bytes as usize;
        let Some(layout) = Layout::find(&image) else {
            return Self::without_file_system(image);
        };
        image.size_bytes = present_bytes.max(layout.end) as u32;
        let geometry = match layout.shape {
            Some((heads, sectors)) => Geometry::covering(image.size_bytes, heads, sectors),
            None => usual_geometry(image.size_bytes),
        };
        let volume = Self::new(image, geometry);
        if present_bytes < layout.end {
            volume.check_nothing_lies_past(present_bytes, &layout)?;
        }
        Ok(volume)
    }

    /// A disk that is not formatted yet, or one that boots a program of its own.
    fn without_file_system(mut image: Image) -> std::result::Result<Self, String> {
        let opening = image.read(0, foreign::OPENING_BYTES.min(image.size_bytes as usize));
        if let Some(format) = foreign::identify(&opening) {
            return Err(format.to_string());
        }
        if !is_image(&opening, image.size_bytes.into()) {
            return Err(format!(
                "not a disk image: it has no DOS file system, and no floppy has {} bytes",
                image.size_bytes
            ));
        }
        if Floppy::of_size(image.size_bytes).is_none() {
            const BOOT_FLOPPY_BYTES: u32 = 1440 << 10;
            image.size_bytes = image.size_bytes.max(BOOT_FLOPPY_BYTES);
        }
        let geometry = usual_geometry(image.size_bytes);
        Ok(Self::new(image, geometry))
    }

    /// An image may lack its unused tail, but reading lost data as zeros would do harm.
    fn check_nothing_lies_past(
        &self,
        present_bytes: usize,
        layout: &Layout,
    ) -> std::result::Result<(), String> {
        let lost = |what: &str| {
            Err(format!(
                "the image is cut off after {present_bytes} of its {} bytes, and {what} is lost",
                layout.end
            ))
        };
        if present_bytes <= layout.root_offset {
            return lost("its list of files");
        }
        let root = self.directory(&[]).map_err(|error| error.to_string())?;
        if root.unused.first().map_or(layout.data_offset, |end| end + 1) > present_bytes {
            return lost("part of its list of files");
        }
        for (path, entry) in volume::walk(self).map_err(|error| error.to_string())? {
            if self.end_of(&path, entry).is_ok_and(|end| end > present_bytes) {
                return lost(&format!("part of {}", entry.name));
            }
        }
        Ok(())
    }

    /// The offset just past the last byte that a file or folder needs.
    fn end_of(&self, folder: &[Name], entry: Entry) -> Result<usize> {
        let (table, directory) = (self.table()?, self.directory(folder)?);
        let first = directory.find(entry.name).map_or(0, |record| record.slot.cluster());
        let cluster_bytes = table.layout.cluster_bytes;
        let ends = table.chain(first)?.into_iter().enumerate().filter_map(|(index, cluster)| {
            let left = (entry.size_bytes as usize).saturating_sub(index * cluster_bytes);
            let used = if entry.is_folder() { SECTOR_BYTES } else { left.min(cluster_bytes) };
            (used > 0).then(|| table.layout.cluster_offset(cluster) + used)
        });
        Ok(ends.max().unwrap_or(0))
    }

    fn table(&self) -> Result<&Arc<Table>> {
        let table = self.table.get_or_init(|| Table::load(&self.image).map(Arc::new));
        table.as_ref().ok_or_else(|| {
            DriveError::Damaged(
                "it has no DOS file system (if it starts by itself, use --boot)".into(),
            )
        })
    }

    /// `change` must fail, if at all, before it has changed anything.
    fn edit(&mut self, change: impl FnOnce(&mut Image, &mut Table) -> Result<()>) -> Result<()> {
        let mut table = self.table()?.clone();
        self.table.take();
        let result = change(&mut self.image, Arc::make_mut(&mut table));
        self.table = OnceLock::from(Some(table));
        self.unsaved |= result.is_ok();
        result
    }

    pub fn geometry(&self) -> Geometry {
        let Geometry { cylinders, heads, sectors_per_track } = self.geometry;
        Geometry { cylinders, heads: heads.max(1), sectors_per_track: sectors_per_track.max(1) }
    }

    /// The sector at which the file system starts: 0 unless the disk has partitions.
    pub fn partition_start(&self) -> u32 {
        self.table().map_or(0, |table| (table.layout.start / SECTOR_BYTES) as u32)
    }

    pub fn serial_number(&self) -> Option<u32> {
        let offset = self.table().ok()?.layout.extension_offset?;
        Some(u32::from_le_bytes(self.image.array(offset))).filter(|&number| number != 0)
    }

    fn sector_offset(&self, first: u32, length_bytes: u64) -> Result<usize> {
        let offset = u64::from(first) * SECTOR_BYTES as u64;
        let inside = offset + length_bytes <= u64::from(self.image.size_bytes);
        inside.then_some(offset as usize).ok_or(DriveError::FileNotFound)
    }

    pub fn read_sectors(&self, first: u32, count: u32) -> Result<Vec<u8>> {
        let length = u64::from(count) * SECTOR_BYTES as u64;
        Ok(self.image.read(self.sector_offset(first, length)?, length as usize))
    }

    pub fn write_sectors(&mut self, first: u32, bytes: &[u8]) -> Result<()> {
        self.image.write(self.sector_offset(first, bytes.len() as u64)?, bytes);
        self.table.take();
        self.unsaved = true;
        Ok(())
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.image.read(0, self.image.size_bytes as usize)
    }

    pub fn grant_write_access(&mut self, host_path: PathBuf) {
        (self.host_path, self.access) = (host_path, WriteAccess(true));
    }

    pub fn writes_to_host(&self) -> bool {
        self.access.0
    }

    /// Replaces the host's image, if this one has changed and may.
    pub fn flush(&mut self) -> Result<()> {
        if self.writes_to_host() && self.unsaved {
            host_file::replace_with(&self.host_path, |file| self.image.save(file)).map_err(
                |error| {
                    DriveError::Host(format!("cannot write {}: {error}", self.host_path.display()))
                },
            )?;
            self.unsaved = false;
        }
        Ok(())
    }
}

fn usual_geometry(size_bytes: u32) -> Geometry {
    Floppy::of_size(size_bytes).map_or(Geometry::covering(size_bytes, 16, 63), Floppy::geometry)
}
