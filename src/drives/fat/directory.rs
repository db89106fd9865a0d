//! Folders as they lie on a disk: rows of 32-byte slots.

use super::image::Image;
use super::table::Table;
use crate::drives::volume::Result;
use crate::drives::{DriveError, Entry, Name, attribute};
use crate::formats::calendar::Timestamp;

pub const SLOT_BYTES: usize = 32;
/// DOS counts the slots of a folder in 16 bits.
const SLOT_LIMIT: usize = 1 << 16;

const NEVER_USED: u8 = 0x00;
pub const DELETED: u8 = 0xE5;
/// Stands for a first letter that would read as `DELETED`.
const ESCAPED_E5: u8 = 0x05;
/// The attributes of a slot that holds thirteen characters of a Windows long name.
const LONG_NAME: u8 = 0x0F;

/// Where the fields of a slot are.
pub mod field {
    pub const ATTRIBUTES: usize = 11;
    pub const TIME: usize = 22;
    pub const DATE: usize = 24;
    pub const CLUSTER: usize = 26;
    pub const SIZE: usize = 28;
}

#[derive(Clone, Copy)]
pub struct Slot {
    /// In the image.
    pub offset: usize,
    bytes: [u8; SLOT_BYTES],
}

pub fn encode_slot(name: [u8; 11], entry: Entry, cluster: u16) -> [u8; SLOT_BYTES] {
    let mut bytes = [0; SLOT_BYTES];
    let mut put = |at: usize, value: &[u8]| bytes[at..at + value.len()].copy_from_slice(value);
    put(0, &name);
    put(0, &[if name[0] == DELETED { ESCAPED_E5 } else { name[0] }]);
    put(field::ATTRIBUTES, &[entry.attributes]);
    put(field::TIME, &entry.modified.time.to_le_bytes());
    put(field::DATE, &entry.modified.date.to_le_bytes());
    put(field::CLUSTER, &cluster.to_le_bytes());
    put(field::SIZE, &entry.size_bytes.to_le_bytes());
    bytes
}

impl Slot {
    fn word(&self, at: usize) -> u16 {
        u16::from_le_bytes([self.bytes[at], self.bytes[at + 1]])
    }

    pub fn cluster(&self) -> u16 {
        self.word(field::CLUSTER)
    }

    pub fn padded_name(&self) -> [u8; 11] {
        let mut name = std::array::from_fn(|index| self.bytes[index]);
        if name[0] == ESCAPED_E5 {
            name[0] = DELETED;
        }
        name
    }

    fn is_free(&self) -> bool {
        matches!(self.bytes[0], NEVER_USED | DELETED)
    }

    fn is_long_name(&self) -> bool {
        !self.is_free() && self.bytes[field::ATTRIBUTES] == LONG_NAME
    }

    pub fn is_label(&self) -> bool {
        let attributes = self.bytes[field::ATTRIBUTES];
        !self.is_free() && attributes != LONG_NAME && attributes & attribute::LABEL != 0
    }

    /// The file or folder in this slot. `.`, `..` and names that DOS cannot open count as none.
    pub fn entry(&self) -> Option<Entry> {
        let attributes = self.bytes[field::ATTRIBUTES];
        if self.is_free() || attributes & attribute::LABEL != 0 {
            return None;
        }
        let name = Name::from_padded(self.padded_name()).ok().filter(|name| !name.is_device())?;
        let modified = Timestamp { date: self.word(field::DATE), time: self.word(field::TIME) };
        let size_bytes = match attributes & attribute::FOLDER {
            0 => u32::from(self.word(field::SIZE)) | u32::from(self.word(field::SIZE + 2)) << 16,
            _ => 0,
        };
        Some(Entry { name, attributes, size_bytes, modified })
    }

    fn long_name_units(&self) -> impl Iterator<Item = u16> {
        [1..11, 14..26, 28..32].into_iter().flatten().step_by(2).map(|at| self.word(at))
    }
}

/// A file or folder, and where it is recorded.
pub struct Record<'a> {
    pub entry: Entry,
    pub slot: Slot,
    /// The slots before it that hold its long name, last part first.
    pub long_name_slots: &'a [Slot],
}

impl Record<'_> {
    pub fn long_name(&self) -> Option<String> {
        let units = self.long_name_slots.iter().rev().flat_map(Slot::long_name_units);
        let units: Vec<u16> = units.take_while(|&unit| unit != 0).collect();
        (!units.is_empty()).then(|| String::from_utf16_lossy(&units))
    }
}

pub struct Directory {
    /// Empty for the root, which lies before the clusters and cannot grow.
    pub chain: Vec<u16>,
    /// Up to the first that was never used, which ends a folder.
    pub slots: Vec<Slot>,
    /// The place of that first unused slot and of the one after it.
    pub unused: Vec<usize>,
}

impl Directory {
    pub fn open(image: &Image, table: &Table, path: &[Name]) -> Result<Self> {
        let mut directory = Self::load(image, table, Vec::new());
        for &name in path {
            let record = directory.find(name).filter(|record| record.entry.is_folder());
            let chain = table.chain(record.ok_or(DriveError::PathNotFound)?.slot.cluster())?;
            if chain.is_empty() {
                return Err(DriveError::Damaged(format!("the folder {name} has no cluster")));
            }
            directory = Self::load(image, table, chain);
        }
        Ok(directory)
    }

    fn load(image: &Image, table: &Table, chain: Vec<u16>) -> Self {
        let layout = &table.layout;
        let root = chain.is_empty().then_some((layout.root_offset, layout.root_bytes));
        let clusters = chain.iter().map(|&at| (layout.cluster_offset(at), layout.cluster_bytes));
        let mut offsets = (root.into_iter().chain(clusters))
            .flat_map(|(start, length)| (start..start + length).step_by(SLOT_BYTES))
            .take(SLOT_LIMIT);
        let (mut slots, mut unused) = (Vec::new(), Vec::new());
        while let Some(offset) = offsets.next() {
            let slot = Slot { offset, bytes: image.array(offset) };
            if slot.bytes[0] == NEVER_USED {
                unused.extend([offset].into_iter().chain(offsets.next()));
                break;
            }
            slots.push(slot);
        }
        Self { chain, slots, unused }
    }

    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.slots.split_inclusive(|slot| !slot.is_long_name()).filter_map(|run| {
            let (&slot, long_name_slots) = run.split_last()?;
            Some(Record { entry: slot.entry()?, slot, long_name_slots })
        })
    }

    pub fn find(&self, name: Name) -> Option<Record<'_>> {
        self.records().find(|record| record.entry.name == name)
    }

    pub fn free_slot(&self) -> Option<usize> {
        let deleted = self.slots.iter().find(|slot| slot.is_free());
        deleted.map(|slot| slot.offset).or(self.unused.first().copied())
    }

    pub fn can_grow(&self) -> bool {
        !self.chain.is_empty() && self.slots.len() < SLOT_LIMIT
    }
}
