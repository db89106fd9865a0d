//! Where the parts of a FAT file system lie: from its boot sector, or as DOS 1 told them, from the
//! media byte.

use serde::{Deserialize, Serialize};

use super::directory::{self, SLOT_BYTES};
use super::image::Image;
use crate::drives::attribute;

pub const SECTOR_BYTES: usize = 512;
/// The largest FAT16 disk that DOS can use, and its partition table.
pub const IMAGE_LIMIT_BYTES: usize = 2050 << 20;
pub const FIRST_CLUSTER: u16 = 2;

const FAT12_CLUSTER_LIMIT: usize = 4084;
const FAT16_CLUSTER_LIMIT: usize = 65_524;
const EXTENSION_MARK: u8 = 0x29;
const BOOT_SIGNATURE: [u8; 2] = [0x55, 0xAA];

/// Where the fields of a boot sector are.
mod field {
    pub const SECTOR_BYTES: usize = 0x0B;
    pub const CLUSTER_SECTORS: usize = 0x0D;
    pub const RESERVED_SECTORS: usize = 0x0E;
    pub const FAT_COUNT: usize = 0x10;
    pub const ROOT_SLOTS: usize = 0x11;
    pub const SECTORS: usize = 0x13;
    pub const MEDIA: usize = 0x15;
    pub const FAT_SECTORS: usize = 0x16;
    pub const TRACK_SECTORS: usize = 0x18;
    pub const HEADS: usize = 0x1A;
    pub const MANY_SECTORS: usize = 0x20;
    /// A mark, the serial number, the label and the type, from DOS 4 on.
    pub const EXTENSION: usize = 0x26;
    pub const CODE: usize = 0x3E;
    pub const PARTITIONS: usize = 0x1BE;
    pub const SIGNATURE: usize = 0x1FE;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Geometry {
    pub cylinders: u16,
    pub heads: u8,
    pub sectors_per_track: u8,
}

/// One of the standard floppy formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Floppy {
    pub size_kb: u16,
    media: u8,
    heads: u8,
    track_sectors: u8,
    cluster_sectors: u8,
    fat_sectors: u8,
    root_slots: u8,
}

impl Floppy {
    #[rustfmt::skip]
    pub const ALL: [Self; 8] = [
        Self { size_kb:  160, media: 0xFE, heads: 1, track_sectors:  8, cluster_sectors: 1, fat_sectors: 1, root_slots:  64 },
        Self { size_kb:  180, media: 0xFC, heads: 1, track_sectors:  9, cluster_sectors: 1, fat_sectors: 2, root_slots:  64 },
        Self { size_kb:  320, media: 0xFF, heads: 2, track_sectors:  8, cluster_sectors: 2, fat_sectors: 1, root_slots: 112 },
        Self { size_kb:  360, media: 0xFD, heads: 2, track_sectors:  9, cluster_sectors: 2, fat_sectors: 2, root_slots: 112 },
        Self { size_kb:  720, media: 0xF9, heads: 2, track_sectors:  9, cluster_sectors: 2, fat_sectors: 3, root_slots: 112 },
        Self { size_kb: 1200, media: 0xF9, heads: 2, track_sectors: 15, cluster_sectors: 1, fat_sectors: 7, root_slots: 224 },
        Self { size_kb: 1440, media: 0xF0, heads: 2, track_sectors: 18, cluster_sectors: 1, fat_sectors: 9, root_slots: 224 },
        Self { size_kb: 2880, media: 0xF0, heads: 2, track_sectors: 36, cluster_sectors: 2, fat_sectors: 9, root_slots: 240 },
    ];

    pub(super) fn size_bytes(self) -> u32 {
        u32::from(self.size_kb) << 10
    }

    pub(super) fn of_size(size_bytes: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|floppy| floppy.size_bytes() == size_bytes)
    }

    pub(super) fn geometry(self) -> Geometry {
        Geometry::covering(self.size_bytes(), self.heads, self.track_sectors)
    }

    fn fat_offsets(self) -> [usize; 2] {
        [SECTOR_BYTES, SECTOR_BYTES * (1 + usize::from(self.fat_sectors))]
    }

    /// The format of a disk whose boot sector does not say. The image may have lost its tail, or
    /// have a few cylinders too many.
    fn guess(image: &Image) -> Option<Self> {
        let [media, 0xFF, 0xFF] = image.array(SECTOR_BYTES) else { return None };
        let by_size = Self::of_size(image.size_bytes);
        let by_media = |floppy: &Self| {
            floppy.media == media && image.array(floppy.fat_offsets()[1]) == [media, 0xFF, 0xFF]
        };
        let candidates = || Self::ALL.into_iter().filter(by_media);
        let large_enough =
            candidates().filter(|floppy| floppy.size_bytes() / 16 * 17 >= image.size_bytes);
        // 1.44 MB and 2.88 MB share a media byte and the places of their FATs.
        let likeliest = large_enough.min_by_key(|&floppy| match by_size == Some(floppy) {
            true => 0,
            false => floppy.layout().map_or(usize::MAX, |layout| layout.misfit_count(image)),
        });
        likeliest.or(candidates().next_back()).or(by_size)
    }

    fn layout(self) -> Option<Layout> {
        Some(Layout { extension_offset: None, ..Layout::from_boot_sector(&self.boot_sector(), 0)? })
    }

    fn boot_sector(self) -> [u8; SECTOR_BYTES] {
        let mut sector = [0; SECTOR_BYTES];
        let mut put = |at: usize, value: &[u8]| sector[at..at + value.len()].copy_from_slice(value);
        put(0, b"\xEB\x3C\x90BEIGE   ");
        put(field::SECTOR_BYTES, &(SECTOR_BYTES as u16).to_le_bytes());
        put(field::CLUSTER_SECTORS, &[self.cluster_sectors]);
        put(field::RESERVED_SECTORS, &[1]);
        put(field::FAT_COUNT, &[2]);
        put(field::ROOT_SLOTS, &[self.root_slots]);
        put(field::SECTORS, &(self.size_kb * 2).to_le_bytes());
        put(field::MEDIA, &[self.media]);
        put(field::FAT_SECTORS, &[self.fat_sectors]);
        put(field::TRACK_SECTORS, &[self.track_sectors]);
        put(field::HEADS, &[self.heads]);
        put(field::EXTENSION, &[EXTENSION_MARK]);
        put(field::EXTENSION + 1, b"\0\0\0\0NO NAME    FAT12   ");
        // INT 18h, which tells the BIOS that there is nothing to boot, and a jump to itself.
        put(field::CODE, b"\xCD\x18\xEB\xFE");
        put(field::SIGNATURE, &BOOT_SIGNATURE);
        sector
    }

    pub(super) fn format(self) -> Image {
        let mut image = Image::default();
        image.size_bytes = self.size_bytes();
        image.write(0, &self.boot_sector());
        for offset in self.fat_offsets() {
            image.write(offset, &[self.media, 0xFF, 0xFF]);
        }
        image
    }
}

impl Geometry {
    pub(super) fn covering(size_bytes: u32, heads: u8, sectors_per_track: u8) -> Self {
        let cylinder_bytes = u32::from(heads) * u32::from(sectors_per_track) * SECTOR_BYTES as u32;
        let cylinders = size_bytes.div_ceil(cylinder_bytes).try_into().unwrap_or(u16::MAX);
        Self { cylinders, heads, sectors_per_track }
    }
}

pub fn has_boot_signature(image: &Image) -> bool {
    image.array(field::SIGNATURE) == BOOT_SIGNATURE
}

/// Offsets are in bytes from the start of the image.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub start: usize,
    pub fat_offset: usize,
    pub fat_bytes: usize,
    pub fat_count: usize,
    pub root_offset: usize,
    pub root_bytes: usize,
    pub data_offset: usize,
    pub end: usize,
    pub cluster_bytes: usize,
    pub cluster_count: usize,
    pub fat_bits: usize,
    /// Heads, and sectors to a track, if the boot sector gives possible ones.
    pub shape: Option<(u8, u8)>,
    /// From DOS 4 on, the boot sector has a serial number and a copy of the label here.
    pub extension_offset: Option<usize>,
}

impl Layout {
    pub fn find(image: &Image) -> Option<Self> {
        Self::from_boot_sector(&image.array(0), 0)
            .or_else(|| Floppy::guess(image)?.layout())
            .or_else(|| Self::of_first_partition(image))
    }

    /// The offset in a FAT of the word that holds a cluster's link, and the link's lowest bit in it.
    pub fn link_place(&self, cluster: u16) -> (usize, usize) {
        let bit = usize::from(cluster) * self.fat_bits;
        (bit / 8, bit % 8)
    }

    pub fn link_mask(&self) -> u16 {
        u16::MAX >> (16 - self.fat_bits)
    }

    /// How many entries of the root speak against this FAT12 layout: files whose chain has another
    /// length than their size needs, and folders that do not start with their `.` entry.
    fn misfit_count(&self, image: &Image) -> usize {
        let is_cluster =
            |number: &u16| usize::from(number.wrapping_sub(FIRST_CLUSTER)) < self.cluster_count;
        let link_from = |&cluster: &u16| {
            let (at, shift) = self.link_place(cluster);
            let word = u16::from_le_bytes(image.array(self.fat_offset + at));
            Some(word >> shift & self.link_mask()).filter(is_cluster)
        };
        let is_misfit = |&offset: &usize| {
            let first = u16::from_le_bytes(image.array(offset + directory::field::CLUSTER));
            let size_bytes = u32::from_le_bytes(image.array(offset + directory::field::SIZE));
            let [attributes] = image.array(offset + directory::field::ATTRIBUTES);
            if image.array(offset) == [directory::DELETED] || !is_cluster(&first) {
                return false;
            }
            if attributes & attribute::FOLDER != 0 {
                return image.array(self.cluster_offset(first)) != *b". ";
            }
            let chain = std::iter::successors(Some(first), link_from).take(self.cluster_count);
            chain.count() != (size_bytes as usize).div_ceil(self.cluster_bytes)
        };
        (self.root_offset..self.data_offset).step_by(SLOT_BYTES).filter(is_misfit).count()
    }

    fn of_first_partition(image: &Image) -> Option<Self> {
        const ENTRY_BYTES: usize = 16;
        const FIRST_SECTOR_FIELD: usize = 8;
        (0..4).filter(|_| has_boot_signature(image)).find_map(|index| {
            let field = field::PARTITIONS + index * ENTRY_BYTES + FIRST_SECTOR_FIELD;
            let start =
                (u32::from_le_bytes(image.array(field)) as usize).checked_mul(SECTOR_BYTES)?;
            Self::from_boot_sector(&image.array(start.min(IMAGE_LIMIT_BYTES)), start)
        })
    }

    fn from_boot_sector(sector: &[u8; SECTOR_BYTES], start: usize) -> Option<Self> {
        let word = |at: usize| usize::from(u16::from_le_bytes([sector[at], sector[at + 1]]));
        let sector_bytes = word(field::SECTOR_BYTES);
        let cluster_bytes = sector_bytes * usize::from(sector[field::CLUSTER_SECTORS]);
        let fat_count = usize::from(sector[field::FAT_COUNT]);
        let plausible = (SECTOR_BYTES..=4096).contains(&sector_bytes)
            && cluster_bytes.is_power_of_two()
            && cluster_bytes <= 32 << 10
            && (1..=2).contains(&fat_count)
            && [field::RESERVED_SECTORS, field::FAT_SECTORS, field::ROOT_SLOTS]
                .into_iter()
                .all(|at| word(at) != 0);
        if !plausible {
            return None;
        }
        let sectors = match word(field::SECTORS) {
            0 => word(field::MANY_SECTORS) | word(field::MANY_SECTORS + 2) << 16,
            sectors => sectors,
        };
        let end = sectors.checked_mul(sector_bytes)?.checked_add(start)?;
        let fat_offset = start + word(field::RESERVED_SECTORS) * sector_bytes;
        let fat_bytes = word(field::FAT_SECTORS) * sector_bytes;
        let root_offset = fat_offset + fat_count * fat_bytes;
        let root_bytes = word(field::ROOT_SLOTS) * SLOT_BYTES;
        let data_offset = root_offset + root_bytes.next_multiple_of(sector_bytes);
        let clusters = end.checked_sub(data_offset)? / cluster_bytes;
        let fat_bits = if clusters <= FAT12_CLUSTER_LIMIT { 12 } else { 16 };
        let described = fat_bytes * 8 / fat_bits - usize::from(FIRST_CLUSTER);
        let shape = match (word(field::HEADS), word(field::TRACK_SECTORS)) {
            (heads @ 1..=255, sectors @ 1..=63) => Some((heads as u8, sectors as u8)),
            _ => None,
        };
        let extension_offset =
            (sector[field::EXTENSION] == EXTENSION_MARK).then_some(start + field::EXTENSION + 1);
        (end <= IMAGE_LIMIT_BYTES).then_some(Self {
            start,
            fat_offset,
            fat_bytes,
            fat_count,
            root_offset,
            root_bytes,
            data_offset,
            end,
            cluster_bytes,
            cluster_count: clusters.min(described).min(FAT16_CLUSTER_LIMIT),
            fat_bits,
            shape,
            extension_offset,
        })
    }

    pub fn cluster_offset(&self, cluster: u16) -> usize {
        self.data_offset + usize::from(cluster - FIRST_CLUSTER) * self.cluster_bytes
    }
}
