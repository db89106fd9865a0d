//! Opening, reading and writing files and devices.

use std::io::SeekFrom;

use super::{Access, Device, OpenFile, Slot, Target};
use crate::dos::psp::{self, Psp};
use crate::dos::{Dos, DosError, Result, arena, cost};
use crate::drives::{DosPath, DriveError, attribute};
use crate::formats::calendar::Timestamp;
use crate::machine::{Bus, FarPointer, Machine};

pub const STANDARD_INPUT: u16 = 0;
pub const STANDARD_OUTPUT: u16 = 1;
pub const STANDARD_ERROR: u16 = 2;

fn free_handle(bus: &Bus) -> Result<u16> {
    let place = Psp::current(bus).handles(bus).iter().position(|&slot| slot == psp::CLOSED);
    Ok(place.ok_or(DosError::TooManyOpenFiles)? as u16)
}

fn set_handle(bus: &mut Bus, handle: u16, slot: Slot) -> Result<u16> {
    let address = Psp::current(bus).handle_address(bus, handle).ok_or(DosError::InvalidHandle)?;
    bus.write8(address, slot);
    Ok(handle)
}

/// Slots, which handles and FCBs have in common.
impl Dos {
    pub(in crate::dos) fn open_slot(
        &mut self,
        machine: &mut Machine,
        path: &DosPath,
        access: Access,
    ) -> Result<Slot> {
        let slot = self.files.free_slot()?;
        let bus = &mut machine.bus;
        let target = match super::names::device_at(bus, path)? {
            Some(device) => Target::Device(device),
            None => Target::File(self.files.buffers.open(bus, path, access != Access::Read)?),
        };
        self.files.table.insert(slot, OpenFile::new(target, access));
        Ok(slot)
    }

    pub(in crate::dos) fn create_slot(
        &mut self,
        machine: &mut Machine,
        path: &DosPath,
        attributes: u8,
    ) -> Result<Slot> {
        let (slot, now) = (self.files.free_slot()?, self.now(machine).into());
        let bus = &mut machine.bus;
        let target = match (super::names::device_at(bus, path)?, path.name()) {
            (Some(device), _) => Target::Device(device),
            (None, Some(name)) if attributes & attribute::LABEL != 0 => {
                bus.drives.set_label(path.drive, name.padded().trim_ascii_end())?;
                Target::Device(Device::Null)
            }
            (None, Some(_)) if attributes & attribute::FOLDER == 0 => {
                Target::File(self.files.buffers.create(bus, path, attributes & 0x27, now)?)
            }
            _ => return Err(DriveError::AccessDenied.into()),
        };
        self.files.table.insert(slot, OpenFile::new(target, Access::ReadWrite));
        Ok(slot)
    }

    /// What a read would give, for anything but the console.
    pub(in crate::dos) fn peek_slot(&mut self, slot: Slot, count: usize) -> Result<&[u8]> {
        let &mut OpenFile { target, position, .. } = self.files.get(slot)?;
        match target {
            Target::Device(_) => Ok(&[]),
            Target::HostInput => self.files.host_input.read(&mut self.streams, position, count),
            Target::File(id) => {
                let bytes = &self.files.buffers.get(id)?.bytes;
                let rest = bytes.get(position as usize..).unwrap_or_default();
                Ok(&rest[..count.min(rest.len())])
            }
        }
    }

    pub(in crate::dos) fn read_slot(
        &mut self,
        machine: &mut Machine,
        slot: Slot,
        count: usize,
    ) -> Result<Vec<u8>> {
        let &mut OpenFile { target, access, is_raw, .. } = self.files.get(slot)?;
        if access == Access::Write {
            return Err(DriveError::AccessDenied.into());
        }
        if let Target::Device(Device::Console | Device::ErrorConsole) = target {
            return self.read_console(machine, count, is_raw);
        }
        let bytes = self.peek_slot(slot, count)?.to_vec();
        self.advance(machine, slot, bytes.len())?;
        Ok(bytes)
    }

    pub(in crate::dos) fn write_slot(
        &mut self,
        machine: &mut Machine,
        slot: Slot,
        bytes: &[u8],
    ) -> Result<usize> {
        let &mut OpenFile { target, access, position, .. } = self.files.get(slot)?;
        let count = match target {
            _ if access == Access::Read => return Err(DriveError::AccessDenied.into()),
            Target::File(id) => {
                let now = self.now(machine).into();
                self.files.buffers.write(&mut machine.bus, id, position, bytes, now)?
            }
            Target::Device(device @ (Device::Console | Device::ErrorConsole)) => {
                self.write_console(machine, bytes, device == Device::ErrorConsole);
                bytes.len()
            }
            _ => bytes.len(),
        };
        self.advance(machine, slot, count)?.is_written = true;
        Ok(count)
    }

    fn advance(
        &mut self,
        machine: &mut Machine,
        slot: Slot,
        count: usize,
    ) -> Result<&mut OpenFile> {
        cost::spend_cycles(&mut machine.bus, count * cost::BYTE_CYCLES);
        let file = self.files.get(slot)?;
        file.position = file.position.wrapping_add(count as u32);
        Ok(file)
    }
}

/// Handles of the current process.
impl Dos {
    pub fn open(&mut self, machine: &mut Machine, name: &[u8], access: Access) -> Result<u16> {
        let (handle, path) = (free_handle(&machine.bus)?, self.resolve(machine, name)?);
        let slot = self.open_slot(machine, &path, access)?;
        set_handle(&mut machine.bus, handle, slot)
    }

    /// Empties a file that is there already.
    pub fn create(&mut self, machine: &mut Machine, name: &[u8], attributes: u8) -> Result<u16> {
        let (handle, path) = (free_handle(&machine.bus)?, self.resolve(machine, name)?);
        let slot = self.create_slot(machine, &path, attributes)?;
        set_handle(&mut machine.bus, handle, slot)
    }

    pub fn close(&mut self, machine: &mut Machine, handle: u16) -> Result<()> {
        let slot = self.files.slot_of(&machine.bus, handle)?;
        set_handle(&mut machine.bus, handle, psp::CLOSED)?;
        // The handle is gone, so a critical error handler would have nothing to retry.
        self.files.release(&mut machine.bus, slot).map_err(|_| DriveError::AccessDenied.into())
    }

    /// Fewer bytes than `count` mean the end of a file, or of a line from the console.
    pub fn read(&mut self, machine: &mut Machine, handle: u16, count: usize) -> Result<Vec<u8>> {
        self.read_slot(machine, self.files.slot_of(&machine.bus, handle)?, count)
    }

    /// A short count means that the disk is full. Writing nothing makes a file end here.
    pub fn write(&mut self, machine: &mut Machine, handle: u16, bytes: &[u8]) -> Result<usize> {
        self.write_slot(machine, self.files.slot_of(&machine.bus, handle)?, bytes)
    }

    /// Positions wrap at 32 bits, so a seek to before the start succeeds, as in DOS.
    pub fn seek(&mut self, machine: &mut Machine, handle: u16, to: SeekFrom) -> Result<u32> {
        let slot = self.files.slot_of(&machine.bus, handle)?;
        let &mut OpenFile { target, position, .. } = self.files.get(slot)?;
        let (base, distance) = match (to, target) {
            (_, Target::Device(_)) => (0, 0),
            (SeekFrom::Start(distance), _) => (0, distance as u32),
            (SeekFrom::Current(distance), _) => (position, distance as u32),
            (SeekFrom::End(distance), Target::File(id)) => {
                (self.files.buffers.get(id)?.bytes.len() as u32, distance as u32)
            }
            (SeekFrom::End(distance), Target::HostInput) => {
                (self.files.host_input.end(&mut self.streams)?, distance as u32)
            }
        };
        let position = base.wrapping_add(distance);
        self.files.get(slot)?.position = position;
        Ok(position)
    }

    pub fn duplicate(&mut self, machine: &mut Machine, handle: u16) -> Result<u16> {
        let copy = free_handle(&machine.bus)?;
        self.force_duplicate(machine, handle, copy).map(|()| copy)
    }

    /// Closes `copy` if it is open, and makes it refer to what `handle` does.
    pub fn force_duplicate(&mut self, machine: &mut Machine, handle: u16, copy: u16) -> Result<()> {
        let bus = &mut machine.bus;
        let (slot, old) = (self.files.slot_of(bus, handle)?, self.files.slot_of(bus, copy));
        set_handle(bus, copy, slot)?;
        self.files.retain(slot);
        if let Ok(old) = old {
            self.files.release(bus, old).ok();
        }
        Ok(())
    }

    pub fn commit(&mut self, machine: &mut Machine, handle: u16) -> Result<()> {
        let slot = self.files.slot_of(&machine.bus, handle)?;
        self.files.buffer(slot).map_or(Ok(()), |buffer| buffer.store(&mut machine.bus))
    }

    pub fn modified(&mut self, machine: &mut Machine, handle: u16) -> Result<Timestamp> {
        let slot = self.files.slot_of(&machine.bus, handle)?;
        let modified = self.files.buffer(slot).map(|buffer| buffer.modified);
        Ok(modified.unwrap_or_else(|| self.now(machine).into()))
    }

    pub fn set_modified(
        &mut self,
        machine: &mut Machine,
        handle: u16,
        to: Timestamp,
    ) -> Result<()> {
        if let Some(buffer) = self.files.buffer(self.files.slot_of(&machine.bus, handle)?) {
            buffer.is_changed |= buffer.modified != to;
            (buffer.modified, buffer.keeps_time) = (to, true);
        }
        Ok(())
    }

    /// Moves the handle table into a memory block that has room for `count` handles.
    pub(in crate::dos) fn set_handle_count(&mut self, bus: &mut Bus, count: u16) -> Result<()> {
        let process = Psp::current(bus);
        let (mut slots, (old, _)) = (process.handles(bus), process.handle_table(bus));
        let count = count.max(psp::BUILT_IN_HANDLES);
        if slots.iter().skip(count.into()).any(|&slot| slot != psp::CLOSED) {
            return Err(DosError::TooManyOpenFiles);
        }
        let table = match count {
            psp::BUILT_IN_HANDLES => process.at(psp::HANDLES),
            _ => FarPointer::new(self.arena.allocate(bus, count.div_ceil(16), process.0)?, 0),
        };
        slots.resize(count.into(), psp::CLOSED);
        bus.write_bytes(table.linear(), &slots);
        process.set_handle_table(bus, table, count);
        if old.offset == 0 {
            arena::free(bus, old.segment).ok();
        }
        Ok(())
    }
}
