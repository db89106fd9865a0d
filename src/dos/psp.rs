//! The program segment prefix: the 256 bytes in front of each program.

use serde::{Deserialize, Serialize};

use super::{DosVersion, resident};
use crate::machine::{Bus, FarPointer};

pub const PARAGRAPHS: u16 = 0x10;
pub const TAIL_LIMIT: usize = 126;
pub const BUILT_IN_HANDLES: u16 = 20;
/// In the handle table, a handle that is not open.
pub const CLOSED: u8 = 0xFF;

pub const MEMORY_END: u16 = 0x02;
const CPM_CALL: u16 = 0x05;
const SAVED_VECTORS: u16 = 0x0A;
pub const PARENT: u16 = 0x16;
pub const HANDLES: u16 = 0x18;
pub const ENVIRONMENT: u16 = 0x2C;
pub const SAVED_STACK: u16 = 0x2E;
const HANDLE_COUNT: u16 = 0x32;
const HANDLE_TABLE: u16 = 0x34;
const PREVIOUS: u16 = 0x38;
pub const VERSION: u16 = 0x40;
const FAR_SERVICE: u16 = 0x50;
pub const FCBS: [u16; 2] = [0x5C, 0x6C];
pub const TAIL: u16 = 0x80;
pub const CODE: u16 = 0x100;

const INT_20: [u8; 2] = [0xCD, 0x20];
/// The vectors from 22h to 24h, which a program's end puts back.
const SAVED_VECTORS_ADDRESS: u32 = 0x22 * 4;

/// A PSP, by its segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Psp(pub u16);

impl Psp {
    pub fn current(bus: &Bus) -> Self {
        Self(bus.read16(resident::CURRENT_PSP.linear()))
    }

    pub fn make_current(self, bus: &mut Bus) {
        bus.write16(resident::CURRENT_PSP.linear(), self.0);
    }

    pub fn at(self, offset: u16) -> FarPointer {
        FarPointer::new(self.0, offset)
    }

    pub fn word(self, bus: &Bus, field: u16) -> u16 {
        bus.read16(self.at(field).linear())
    }

    pub fn set_word(self, bus: &mut Bus, field: u16, value: u16) {
        bus.write16(self.at(field).linear(), value);
    }

    pub fn set_bytes(self, bus: &mut Bus, field: u16, bytes: &[u8]) {
        bus.write_bytes(self.at(field).linear(), bytes);
    }

    /// Fills in what every new PSP has, with no handle open. Leaves the environment and arguments.
    pub fn format(self, bus: &mut Bus, memory_end: u16, version: DosVersion) {
        const INT_21_RETF: [u8; 3] = [0xCD, 0x21, 0xCB];
        // The offset of this far call doubles as CP/M's count of bytes in the segment.
        const CALL_F01D_FEF0: [u8; 5] = [0x9A, 0xF0, 0xFE, 0x1D, 0xF0];
        self.set_bytes(bus, 0, &INT_20);
        self.set_word(bus, MEMORY_END, memory_end);
        self.set_bytes(bus, CPM_CALL, &CALL_F01D_FEF0);
        self.set_bytes(bus, SAVED_VECTORS, &bus.read_array::<12>(SAVED_VECTORS_ADDRESS));
        self.set_word(bus, PARENT, Self::current(bus).0);
        self.set_bytes(bus, HANDLES, &[CLOSED; BUILT_IN_HANDLES as usize]);
        self.set_handle_table(bus, self.at(HANDLES), BUILT_IN_HANDLES);
        self.set_bytes(bus, PREVIOUS, &[0xFF; 4]);
        self.set_bytes(bus, VERSION, &[version.major, version.minor]);
        self.set_bytes(bus, FAR_SERVICE, &INT_21_RETF);
    }

    pub fn is_child_of(self, bus: &Bus, parent: Self) -> bool {
        bus.read_array(self.at(0).linear()) == INT_20 && self.word(bus, PARENT) == parent.0
    }

    pub fn restore_vectors(self, bus: &mut Bus) {
        let saved = bus.read_array::<12>(self.at(SAVED_VECTORS).linear());
        bus.write_bytes(SAVED_VECTORS_ADDRESS, &saved);
    }

    pub fn tail(self, bus: &Bus) -> Vec<u8> {
        let length = bus.read8(self.at(TAIL).linear());
        resident::read_until(bus, self.at(TAIL + 1), b'\r', length.into())
    }

    /// Where the table is, and how many handles it has.
    pub fn handle_table(self, bus: &Bus) -> (FarPointer, u16) {
        (bus.read_pointer(self.at(HANDLE_TABLE).linear()), self.word(bus, HANDLE_COUNT))
    }

    pub fn set_handle_table(self, bus: &mut Bus, table: FarPointer, count: u16) {
        bus.write_pointer(self.at(HANDLE_TABLE).linear(), table);
        self.set_word(bus, HANDLE_COUNT, count);
    }

    /// The address of a handle's byte in the table.
    pub fn handle_address(self, bus: &Bus, handle: u16) -> Option<u32> {
        let (table, count) = self.handle_table(bus);
        (handle < count).then(|| table.plus(handle).linear())
    }

    /// The place in the system's file table of each handle.
    pub fn handles(self, bus: &Bus) -> Vec<u8> {
        let (table, count) = self.handle_table(bus);
        bus.read_bytes(table.linear(), count.into())
    }
}
