//! File control blocks, the file calls that DOS took from CP/M.
//!
//! Programs copy FCBs, never close them, and use them after closing. So an FCB only hints at its
//! slot in the file table, and when the hint is stale the file is opened again by name.

mod name;

use name::expand_star;
pub use name::parse_name;

use super::files::{Access, Cursor, Found, Slot};
use super::psp::Psp;
use super::{Dos, DosError, Result, disks, resident};
use crate::drives::{DosPath, Drive, DriveError, Name, Pattern, attribute};
use crate::machine::{Bus, FarPointer, Machine};

const EXTENDED: u8 = 0xFF;
const EXTENSION_BYTES: u16 = 7;
const BLOCK_RECORDS: u32 = 128;
const DEFAULT_RECORD_BYTES: u16 = 128;
/// More FCBs than this take turns at the file table.
const OPEN_LIMIT: usize = 32;

const NAME: u32 = 0x01;
const BLOCK: u32 = 0x0C;
const SEARCH_CURSOR: u32 = 0x0D;
const RECORD_BYTES: u32 = 0x0E;
const SIZE: u32 = 0x10;
const NEW_NAME: u32 = 0x11;
const DATE: u32 = 0x14;
const TIME: u32 = 0x16;
const SLOT: u32 = 0x18;
const RECORD: u32 = 0x20;
const RANDOM_RECORD: u32 = 0x21;

/// How a transfer ended, numbered as AL tells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Complete,
    /// The end of the file, or a full disk.
    NoMore,
    /// The records do not fit in the segment of the DTA.
    Wrapped,
    /// The last record was filled up with zeros.
    Partial,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Read,
    Write,
}

#[derive(Clone, Copy, Debug)]
pub struct Fcb {
    /// Of the drive byte, past any extension.
    address: u32,
    /// Only an extended FCB has them.
    attributes: Option<u8>,
}

impl Fcb {
    pub fn at(bus: &Bus, start: FarPointer) -> Self {
        let is_extended = bus.read8(start.linear()) == EXTENDED;
        let address = start.plus(if is_extended { EXTENSION_BYTES } else { 0 }).linear();
        Self { address, attributes: is_extended.then(|| bus.read8(address.wrapping_sub(1))) }
    }

    fn is_label(self) -> bool {
        self.attributes.is_some_and(|attributes| attributes & attribute::LABEL != 0)
    }

    fn drive(self, bus: &Bus) -> Result<Drive> {
        disks::numbered(bus, bus.read8(self.address))
    }

    fn folder(self, bus: &Bus) -> Result<DosPath> {
        Ok(bus.drives.current_folder(self.drive(bus)?)?)
    }

    fn pattern(self, bus: &Bus, field: u32) -> Pattern {
        let mut padded: [u8; 11] = bus.read_array(self.address + field);
        padded.make_ascii_uppercase();
        let (stem, extension) = padded.split_at_mut(8);
        [stem, extension].into_iter().for_each(expand_star);
        Pattern(padded)
    }

    fn path(self, bus: &Bus) -> Result<DosPath> {
        Ok(self.folder(bus)?.join(Name::from_padded(self.pattern(bus, NAME).0)?))
    }

    fn record_bytes(self, bus: &Bus) -> u32 {
        match bus.read16(self.address + RECORD_BYTES) {
            0 => DEFAULT_RECORD_BYTES.into(),
            bytes => bytes.into(),
        }
    }

    pub fn current_record(self, bus: &Bus) -> u32 {
        let block = u32::from(bus.read16(self.address + BLOCK));
        block * BLOCK_RECORDS + u32::from(bus.read8(self.address + RECORD))
    }

    pub fn set_current_record(self, bus: &mut Bus, record: u32) {
        bus.write16(self.address + BLOCK, (record / BLOCK_RECORDS) as u16);
        bus.write8(self.address + RECORD, (record % BLOCK_RECORDS) as u8);
    }

    /// The field's fourth byte counts only for small records.
    fn random_record_bytes(self, bus: &Bus) -> usize {
        if self.record_bytes(bus) < 64 { 4 } else { 3 }
    }

    pub fn random_record(self, bus: &Bus) -> u32 {
        let unused_bits = 32 - 8 * self.random_record_bytes(bus);
        bus.read32(self.address + RANDOM_RECORD) << unused_bits >> unused_bits
    }

    pub fn set_random_record(self, bus: &mut Bus, record: u32) {
        let bytes = &record.to_le_bytes()[..self.random_record_bytes(bus)];
        bus.write_bytes(self.address + RANDOM_RECORD, bytes);
    }
}

impl Dos {
    fn hinted_slot(&mut self, bus: &Bus, fcb: Fcb) -> Option<Slot> {
        let slot = bus.read8(fcb.address + SLOT);
        self.files.get(slot).ok()?.fcb_owner?;
        let (drive, name) = (fcb.drive(bus).ok()?, fcb.pattern(bus, NAME).0);
        let is_same = match self.files.buffer(slot) {
            Some(file) => file.path.drive == drive && file.path.name()?.padded() == name,
            None => Name::from_padded(name).ok()?.is_device(),
        };
        is_same.then_some(slot)
    }

    fn attach(&mut self, machine: &mut Machine, fcb: Fcb, slot: Slot) -> Result<Slot> {
        let bus = &mut machine.bus;
        let others = self.files.fcb_slots();
        if others.len() >= OPEN_LIMIT {
            self.files.release(bus, others[usize::from(slot) % others.len()]).ok();
        }
        self.files.get(slot)?.fcb_owner = Some(Psp::current(bus));
        bus.write8(fcb.address + SLOT, slot);
        Ok(slot)
    }

    fn open_by_name(&mut self, machine: &mut Machine, fcb: Fcb) -> Result<Slot> {
        let pattern = fcb.pattern(&machine.bus, NAME);
        if pattern.has_wildcards() {
            let folder = fcb.folder(&machine.bus)?;
            let found = self.search(machine, &folder, pattern, 0)?;
            let first = found.first().ok_or(DriveError::FileNotFound)?;
            machine.bus.write_bytes(fcb.address + NAME, &first.padded_name);
        }
        let path = fcb.path(&machine.bus)?;
        let slot = match self.open_slot(machine, &path, Access::ReadWrite) {
            Err(DosError::Drive(DriveError::AccessDenied)) => {
                self.open_slot(machine, &path, Access::Read)
            }
            result => result,
        }?;
        self.attach(machine, fcb, slot)
    }

    fn describe(&mut self, bus: &mut Bus, fcb: Fcb, slot: Slot) {
        let entry = self.files.buffer(slot).and_then(|buffer| buffer.entry());
        let modified = entry.map(|entry| entry.modified).unwrap_or_default();
        bus.write32(fcb.address + SIZE, entry.map_or(0, |entry| entry.size_bytes));
        bus.write16(fcb.address + DATE, modified.date);
        bus.write16(fcb.address + TIME, modified.time);
    }

    fn fill_in(&mut self, bus: &mut Bus, fcb: Fcb, slot: Slot) -> Result<()> {
        bus.write8(fcb.address, fcb.drive(bus)?.index() + 1);
        bus.write16(fcb.address + BLOCK, 0);
        bus.write16(fcb.address + RECORD_BYTES, DEFAULT_RECORD_BYTES);
        self.describe(bus, fcb, slot);
        Ok(())
    }

    pub(super) fn fcb_open(&mut self, machine: &mut Machine, fcb: Fcb) -> Result<()> {
        let slot = self.open_by_name(machine, fcb)?;
        self.fill_in(&mut machine.bus, fcb, slot)
    }

    pub(super) fn fcb_create(&mut self, machine: &mut Machine, fcb: Fcb) -> Result<()> {
        let bus = &mut machine.bus;
        if fcb.is_label() {
            let label: [u8; 11] = bus.read_array(fcb.address + NAME);
            return Ok(bus.drives.set_label(fcb.drive(bus)?, label.trim_ascii_end())?);
        }
        let path = fcb.path(bus)?;
        let slot = self.create_slot(machine, &path, fcb.attributes.unwrap_or(0))?;
        self.attach(machine, fcb, slot)?;
        self.fill_in(&mut machine.bus, fcb, slot)
    }

    /// A file that was written takes the size and the date that the FCB now has.
    pub(super) fn fcb_close(&mut self, machine: &mut Machine, fcb: Fcb) -> Result<()> {
        let bus = &mut machine.bus;
        let Some(slot) = self.hinted_slot(bus, fcb) else { return fcb.drive(bus).map(drop) };
        let size_bytes = bus.read32(fcb.address + SIZE) as usize;
        if self.files.get(slot)?.is_written
            && let Some(buffer) = self.files.buffer(slot)
        {
            std::sync::Arc::make_mut(&mut buffer.bytes).truncate(size_bytes);
            buffer.modified.date = bus.read16(fcb.address + DATE);
            buffer.modified.time = bus.read16(fcb.address + TIME);
            buffer.store(bus)?;
        }
        self.files.release(bus, slot)
    }

    /// Moves `count` records between the DTA and the file. Returns how many were moved.
    pub(super) fn fcb_transfer(
        &mut self,
        machine: &mut Machine,
        fcb: Fcb,
        direction: Direction,
        first_record: u32,
        count: u16,
    ) -> Result<(u16, Outcome)> {
        let slot = match self.hinted_slot(&machine.bus, fcb) {
            Some(slot) => slot,
            None => self.open_by_name(machine, fcb)?,
        };
        let (area, record_bytes) =
            (resident::transfer_area(&machine.bus), fcb.record_bytes(&machine.bus));
        let fitting = u32::from(count).min((0x1_0000 - u32::from(area.offset)) / record_bytes);
        if fitting == 0 && count > 0 {
            return Ok((0, Outcome::Wrapped));
        }
        self.files.get(slot)?.position = first_record.wrapping_mul(record_bytes);
        let (wanted, record_bytes) = ((fitting * record_bytes) as usize, record_bytes as usize);
        let (moved, records) = if direction == Direction::Read {
            let mut bytes = self.read_slot(machine, slot, wanted)?;
            let moved = bytes.len();
            bytes.resize(moved.next_multiple_of(record_bytes), 0);
            machine.bus.write_bytes(area.linear(), &bytes);
            (moved, bytes.len() / record_bytes)
        } else {
            let bytes = machine.bus.read_bytes(area.linear(), wanted);
            let moved = self.write_slot(machine, slot, &bytes)?;
            self.describe(&mut machine.bus, fcb, slot);
            (moved, moved / record_bytes)
        };
        let outcome = match () {
            () if moved < records * record_bytes => Outcome::Partial,
            () if moved < wanted => Outcome::NoMore,
            () if fitting < count.into() => Outcome::Wrapped,
            () => Outcome::Complete,
        };
        Ok((records as u16, outcome))
    }

    /// Sets the random record to the number of records in the file.
    pub(super) fn fcb_measure(&mut self, machine: &mut Machine, fcb: Fcb) -> Result<()> {
        let path = fcb.path(&machine.bus)?;
        let records =
            self.entry(machine, &path)?.size_bytes.div_ceil(fcb.record_bytes(&machine.bus));
        fcb.set_random_record(&mut machine.bus, records);
        Ok(())
    }

    pub(super) fn fcb_find_first(&mut self, machine: &mut Machine, fcb: Fcb) -> Result<()> {
        let (folder, pattern) = (fcb.folder(&machine.bus)?, fcb.pattern(&machine.bus, NAME));
        let cursor = self.start_search(machine, &folder, pattern, fcb.attributes.unwrap_or(0))?;
        cursor.write(&mut machine.bus, fcb.address + SEARCH_CURSOR);
        self.fcb_find_next(&mut machine.bus, fcb)
    }

    /// Puts the drive and the directory entry in the DTA, where they can serve as an FCB.
    pub(super) fn fcb_find_next(&mut self, bus: &mut Bus, fcb: Fcb) -> Result<()> {
        let mut cursor = Cursor::read(bus, fcb.address + SEARCH_CURSOR);
        let found = self.continue_search(&mut cursor)?;
        cursor.write(bus, fcb.address + SEARCH_CURSOR);
        let extension = fcb.attributes.map(|attributes| [EXTENDED, 0, 0, 0, 0, 0, attributes]);
        let result = [
            extension.as_ref().map_or(&[][..], |bytes| bytes),
            &[fcb.drive(bus)?.index() + 1],
            &found.padded_name,
            &[found.attributes],
            &[0; 10],
            &found.modified.time.to_le_bytes(),
            &found.modified.date.to_le_bytes(),
            &[0; 2],
            &found.size_bytes.to_le_bytes(),
        ];
        bus.write_bytes(resident::transfer_area(bus).linear(), &result.concat());
        Ok(())
    }

    /// Does something to each match of the name. Succeeds if any did.
    fn for_each_match(
        &mut self,
        machine: &mut Machine,
        fcb: Fcb,
        action: impl Fn(&mut Self, &mut Machine, &DosPath, Found) -> Result<()>,
    ) -> Result<()> {
        let (folder, pattern) = (fcb.folder(&machine.bus)?, fcb.pattern(&machine.bus, NAME));
        let mut result = Err(DriveError::FileNotFound.into());
        for found in self.search(machine, &folder, pattern, fcb.attributes.unwrap_or(0))? {
            let outcome = action(self, machine, &folder, found);
            result = result.or(outcome);
        }
        result
    }

    pub(super) fn fcb_delete(&mut self, machine: &mut Machine, fcb: Fcb) -> Result<()> {
        self.for_each_match(machine, fcb, |dos, machine, folder, found| {
            if found.attributes & attribute::LABEL != 0 {
                return Ok(machine.bus.drives.set_label(folder.drive, b"")?);
            }
            dos.delete(machine, &folder.join(Name::from_padded(found.padded_name)?))
        })
    }

    pub(super) fn fcb_rename(&mut self, machine: &mut Machine, fcb: Fcb) -> Result<()> {
        let new = fcb.pattern(&machine.bus, NEW_NAME);
        self.for_each_match(machine, fcb, |dos, machine, folder, found| {
            if found.attributes & attribute::LABEL != 0 {
                return Ok(machine.bus.drives.set_label(folder.drive, new.0.trim_ascii_end())?);
            }
            let old = Name::from_padded(found.padded_name)?;
            dos.rename(machine, &folder.join(old), &folder.join(new.apply(old)?))
        })
    }
}
