//! The system file table: what handles and FCBs refer to.

mod buffers;
mod handles;
mod host_input;
mod names;
mod search;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use buffers::{Buffer, BufferId, Buffers};
pub use handles::{STANDARD_ERROR, STANDARD_INPUT, STANDARD_OUTPUT};
pub use search::{Cursor, Found};

use super::psp::{self, Psp};
use super::{DosError, Result};
use crate::drives::Name;
use crate::machine::Bus;

/// A place in the table, as a PSP's handle table holds it.
pub type Slot = u8;

const AUX: Slot = 0;
const CON: Slot = 1;
const PRN: Slot = 2;
const ERROR_CON: Slot = 3;
const HOST_INPUT: Slot = 4;
pub const STANDARD_HANDLES: [Slot; 5] = [CON, CON, ERROR_CON, AUX, PRN];

/// The low bits of an open mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Access {
    Read,
    Write,
    ReadWrite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Device {
    Console,
    /// The console, as standard error reaches it.
    ErrorConsole,
    Null,
    /// A printer, a serial port or the clock: it takes everything and gives nothing.
    Unconnected,
}

impl Device {
    fn named(name: Name) -> Option<Self> {
        name.is_device().then(|| match &name.padded()[..4] {
            b"CON " => Self::Console,
            b"NUL " => Self::Null,
            _ => Self::Unconnected,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Target {
    Device(Device),
    File(BufferId),
    /// The host's standard input, when it counts as a file.
    HostInput,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OpenFile {
    pub target: Target,
    pub access: Access,
    pub position: u32,
    pub is_inherited: bool,
    /// A device's binary mode.
    pub is_raw: bool,
    pub is_written: bool,
    handle_count: u16,
    /// The process whose FCB opened it.
    pub fcb_owner: Option<Psp>,
}

impl OpenFile {
    fn new(target: Target, access: Access) -> Self {
        Self {
            target,
            access,
            position: 0,
            is_inherited: true,
            is_raw: false,
            is_written: false,
            handle_count: 1,
            fcb_owner: None,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Files {
    table: BTreeMap<Slot, OpenFile>,
    pub buffers: Buffers,
    pub host_input: host_input::HostInput,
    has_host_input: bool,
    searches: search::Searches,
}

impl Files {
    /// With what the root's `STANDARD_HANDLES` refer to.
    pub fn new() -> Self {
        let device = |device| OpenFile::new(Target::Device(device), Access::ReadWrite);
        let table = BTreeMap::from([
            (AUX, device(Device::Unconnected)),
            (CON, OpenFile { handle_count: 2, ..device(Device::Console) }),
            (PRN, device(Device::Unconnected)),
            (ERROR_CON, device(Device::ErrorConsole)),
            (HOST_INPUT, OpenFile::new(Target::HostInput, Access::Read)),
        ]);
        let (buffers, host_input, searches) = Default::default();
        Self { table, buffers, host_input, has_host_input: false, searches }
    }

    /// Makes the host's input the standard input of the root and of its first child, once.
    pub fn attach_host_input(&mut self, bus: &mut Bus, root: Psp) {
        if !std::mem::replace(&mut self.has_host_input, true) {
            for process in [root, Psp::current(bus)] {
                process.set_bytes(bus, psp::HANDLES, &[HOST_INPUT]);
            }
        }
    }

    pub fn get(&mut self, slot: Slot) -> Result<&mut OpenFile> {
        self.table.get_mut(&slot).ok_or(DosError::InvalidHandle)
    }

    /// `None` for a device.
    pub fn buffer(&mut self, slot: Slot) -> Option<&mut Buffer> {
        match self.table.get(&slot)?.target {
            Target::File(id) => self.buffers.get(id).ok(),
            _ => None,
        }
    }

    /// What a handle of the current process refers to.
    pub fn slot_of(&self, bus: &Bus, handle: u16) -> Result<Slot> {
        let slot = Psp::current(bus).handle_address(bus, handle).map(|at| bus.read8(at));
        slot.filter(|slot| self.table.contains_key(slot)).ok_or(DosError::InvalidHandle)
    }

    pub fn of_handle(&mut self, bus: &Bus, handle: u16) -> Result<&mut OpenFile> {
        self.get(self.slot_of(bus, handle)?)
    }

    fn free_slot(&self) -> Result<Slot> {
        let mut slots = HOST_INPUT + 1..psp::CLOSED;
        slots.find(|slot| !self.table.contains_key(slot)).ok_or(DosError::TooManyOpenFiles)
    }

    pub fn fcb_slots(&self) -> Vec<Slot> {
        self.table.iter().filter(|(_, file)| file.fcb_owner.is_some()).map(|x| *x.0).collect()
    }

    fn retain(&mut self, slot: Slot) {
        if let Ok(file) = self.get(slot) {
            file.handle_count = file.handle_count.saturating_add(1);
        }
    }

    /// Gives up one reference. The last one closes the file.
    pub fn release(&mut self, bus: &mut Bus, slot: Slot) -> Result<()> {
        let file = self.get(slot)?;
        file.handle_count = file.handle_count.saturating_sub(1);
        // Programs copy the standard handles between PSPs by hand, so their count cannot be trusted.
        if file.handle_count > 0 || slot <= HOST_INPUT {
            return Ok(());
        }
        let target = file.target;
        self.table.remove(&slot);
        let Target::File(id) = target else { return Ok(()) };
        let others = || self.table.values().filter(|other| other.target == target);
        let (is_shared, is_being_written) =
            (others().next().is_some(), others().any(|other| other.is_written));
        let result = if is_being_written { Ok(()) } else { self.buffers.get(id)?.store(bus) };
        if !is_shared {
            self.buffers.remove(id);
        }
        result
    }

    /// Gives a new process the first handles of the current one.
    pub fn inherit_handles(&mut self, bus: &mut Bus, child: Psp) {
        for handle in 0..psp::BUILT_IN_HANDLES {
            if let Ok(slot) = self.slot_of(bus, handle)
                && self.get(slot).is_ok_and(|file| file.is_inherited)
            {
                self.retain(slot);
                child.set_bytes(bus, psp::HANDLES + handle, &[slot]);
            }
        }
    }

    /// Closes a process's files. Those of a resident one stay open, and are stored.
    pub fn end_process(&mut self, bus: &mut Bus, process: Psp, stays_resident: bool) {
        let fcbs = self.table.iter().filter(|(_, file)| file.fcb_owner == Some(process));
        let slots: Vec<Slot> = fcbs.map(|x| *x.0).chain(process.handles(bus)).collect();
        super::cost::spend_cycles(bus, slots.len() * super::cost::BYTE_CYCLES);
        for slot in slots {
            if !stays_resident {
                self.release(bus, slot).ok();
            } else if let Some(buffer) = self.buffer(slot) {
                buffer.store(bus).ok();
            }
        }
    }
}
