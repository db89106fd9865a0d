//! What DOS tells of whole drives: their numbers, their space and the tables that describe them.

use super::resident::{self, BLOCK_DEVICE, LIST_OF_LISTS};
use super::{Dos, Result, cost};
use crate::drives::{Drive, DriveError, Space};
use crate::machine::{Bus, FarPointer, Machine};

pub const SECTOR_BYTES: u16 = 512;
/// As with no LASTDRIVE in CONFIG.SYS.
const LEAST_LETTERS: u8 = 5;
const PARAMETER_BLOCK_BYTES: u16 = 0x21;
const FOLDER_RECORD_BYTES: u16 = 0x58;
const HARD_DISK_MEDIA: u8 = 0xF8;

// Fields of the list of lists.
const FOLDER_RECORDS: u16 = 0x16;
const BLOCK_DEVICE_COUNT: u16 = 0x20;
const LETTER_COUNT: u16 = 0x21;

/// The drive that a program means by a number: 0 is the current one, 1 is A:.
pub fn numbered(bus: &Bus, number: u8) -> Result<Drive> {
    let drive = number.checked_sub(1).map_or(Some(bus.drives.current()), Drive::from_index);
    Ok(drive.filter(|&drive| bus.drives.exists(drive)).ok_or(DriveError::InvalidDrive)?)
}

/// How many drive letters the tables have.
pub fn letter_count(bus: &Bus) -> u8 {
    bus.read8(LIST_OF_LISTS.plus(LETTER_COUNT).linear()).min(26)
}

fn parameter_block(index: u8) -> FarPointer {
    resident::END.plus(u16::from(index) * PARAMETER_BLOCK_BYTES)
}

/// Lays out a parameter block and a current-folder record for each letter. Returns their end.
pub fn install_tables(bus: &mut Bus) -> FarPointer {
    let last = (0..26).filter_map(Drive::from_index).rfind(|&drive| bus.drives.exists(drive));
    let drive_count = last.map_or(1, |drive| drive.index() + 1);
    let letters = drive_count.max(LEAST_LETTERS);
    for index in 0..drive_count {
        let block = parameter_block(index).linear();
        let is_last = index + 1 == drive_count;
        let next =
            if is_last { FarPointer::new(0xFFFF, 0xFFFF) } else { parameter_block(index + 1) };
        bus.write_bytes(block, &[index, index]);
        bus.write16(block + 2, SECTOR_BYTES);
        bus.write_pointer(block + 0x13, BLOCK_DEVICE);
        bus.write_pointer(block + 0x19, next);
    }
    let records = parameter_block(letters);
    bus.write_pointer(LIST_OF_LISTS.linear(), parameter_block(0));
    bus.write_pointer(LIST_OF_LISTS.plus(FOLDER_RECORDS).linear(), records);
    bus.write_bytes(LIST_OF_LISTS.plus(BLOCK_DEVICE_COUNT).linear(), &[drive_count, letters]);
    records.plus(u16::from(letters) * FOLDER_RECORD_BYTES)
}

/// The shape of a FAT volume, as its BIOS parameter block has it.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub space: Space,
    pub cluster_sectors: u8,
    pub root_entries: u16,
    pub media: u8,
    pub fat_sectors: u16,
    pub track_sectors: u16,
    pub heads: u16,
}

impl Layout {
    /// That of the standard format with as many clusters, else of a hard disk.
    fn of(space: Space, is_removable: bool) -> Self {
        let (root_entries, media, fat_sectors, track_sectors, heads) = match space.total_clusters {
            clusters if !is_removable => (512, HARD_DISK_MEDIA, clusters.div_ceil(256), 63, 16),
            313 => (64, 0xFE, 1, 8, 1),
            315 => (112, 0xFF, 1, 8, 2),
            351 => (64, 0xFC, 2, 9, 1),
            354 => (112, 0xFD, 2, 9, 2),
            713 => (112, 0xF9, 3, 9, 2),
            2371 => (224, 0xF9, 7, 15, 2),
            2863 => (240, 0xF0, 9, 36, 2),
            _ => (224, 0xF0, 9, 18, 2),
        };
        let cluster_sectors = (space.cluster_bytes / u32::from(SECTOR_BYTES)).clamp(1, 128) as u8;
        Self { space, cluster_sectors, root_entries, media, fat_sectors, track_sectors, heads }
    }

    fn first_root_sector(self) -> u16 {
        1 + 2 * self.fat_sectors
    }

    fn first_data_sector(self) -> u16 {
        self.first_root_sector() + self.root_entries / 16
    }

    pub fn total_sectors(self) -> u32 {
        let data = u32::from(self.space.total_clusters) * u32::from(self.cluster_sectors);
        u32::from(self.first_data_sector()) + data
    }

    pub fn to_parameter_block(self) -> Vec<u8> {
        let small_total = u16::try_from(self.total_sectors()).unwrap_or(0);
        let large_total = if small_total == 0 { self.total_sectors() } else { 0 };
        [
            &SECTOR_BYTES.to_le_bytes()[..],
            &[self.cluster_sectors, 1, 0, 2],
            &self.root_entries.to_le_bytes(),
            &small_total.to_le_bytes(),
            &[self.media],
            &self.fat_sectors.to_le_bytes(),
            &self.track_sectors.to_le_bytes(),
            &self.heads.to_le_bytes(),
            &[0; 4],
            &large_total.to_le_bytes(),
        ]
        .concat()
    }
}

impl Dos {
    /// What open files have grown by counts as taken.
    pub fn space(&self, machine: &mut Machine, drive: Drive) -> Result<Space> {
        cost::spend_on_disk(&mut machine.bus);
        let mut space = machine.bus.drives.space(drive)?;
        let taken = self.files.buffers.unstored_clusters(drive, space.cluster_bytes, None);
        space.free_clusters -= taken.min(space.free_clusters.into()) as u16;
        Ok(space)
    }

    pub(super) fn layout(&self, machine: &mut Machine, drive: Drive) -> Result<Layout> {
        Ok(Layout::of(self.space(machine, drive)?, machine.bus.drives.is_removable(drive)))
    }

    /// Brings a drive's parameter block up to date, and returns where it is.
    pub(super) fn describe_drive(&self, machine: &mut Machine, drive: Drive) -> Result<FarPointer> {
        let layout = self.layout(machine, drive)?;
        let bus = &mut machine.bus;
        if drive.index() >= letter_count(bus) {
            return Err(DriveError::InvalidDrive.into());
        }
        let block = parameter_block(drive.index());
        let at = block.linear();
        let sectors = layout.cluster_sectors;
        bus.write_bytes(at + 4, &[sectors - 1, sectors.ilog2() as u8, 1, 0, 2]);
        bus.write16(at + 9, layout.root_entries);
        bus.write16(at + 0x0B, layout.first_data_sector());
        bus.write16(at + 0x0D, layout.space.total_clusters.saturating_add(1));
        bus.write16(at + 0x0F, layout.fat_sectors);
        // DOS 4 made the size of the FAT a word, which moved the rest up.
        let rest = at + 0x10 + u32::from(self.is_at_least(4, 0));
        bus.write16(rest, layout.first_root_sector());
        bus.write_pointer(rest + 2, BLOCK_DEVICE);
        bus.write_bytes(rest + 6, &[layout.media, 0]);
        bus.write16(rest + 0x0E, layout.space.free_clusters);
        Ok(block)
    }

    /// Brings the current-folder records up to date, for a program that is about to read them.
    pub(super) fn describe_folders(&self, bus: &mut Bus) {
        const PHYSICAL_DRIVE: u16 = 0x4000;
        const PATH_LIMIT: usize = 66;
        let record_bytes = if self.is_at_least(4, 0) { FOLDER_RECORD_BYTES } else { 0x51 };
        let records = parameter_block(letter_count(bus));
        for drive in (0..letter_count(bus)).filter_map(Drive::from_index) {
            let record = records.plus(u16::from(drive.index()) * record_bytes);
            let folder = bus.drives.current_folder(drive);
            let path = folder.unwrap_or(crate::drives::DosPath::root(drive)).to_bytes();
            resident::write_with_nul(bus, record, &path[..path.len().min(PATH_LIMIT)]);
            let flags = if bus.drives.exists(drive) { PHYSICAL_DRIVE } else { 0 };
            bus.write16(record.plus(0x43).linear(), flags);
            bus.write_pointer(record.plus(0x45).linear(), parameter_block(drive.index()));
            bus.write16(record.plus(0x4F).linear(), 2);
        }
    }
}
