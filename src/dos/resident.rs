//! The part of DOS that lies in the PC's memory, assembled from `bios/dos.asm`.

use super::disks;
use crate::machine::{Bus, FarPointer};

const IMAGE: &[u8] = include_bytes!("../../bios/dos.bin");
const EXPORT_COUNT: usize = 28;
pub const SEGMENT: u16 = 0x70;
/// No real DOS leaves memory below this free, and programs that are loaded lower can fail: MASM 1.10
/// takes the low bits of the free paragraphs for the size of its stack.
const LEAST_END_SEGMENT: u16 = 0x16F;

/// The traps that serve no interrupt of the same number.
pub mod trap {
    pub const ROOT_TURN: u8 = 0x40;
    pub const SHELL_TURN: u8 = 0x41;
    pub const AFTER_BREAK: u8 = 0x42;
    pub const AFTER_CRITICAL: u8 = 0x43;
    pub const NEXT_CHARACTER: u8 = 0x44;
    pub const MOUSE_EVENT: u8 = 0x45;
    pub const DIVIDE_OVERFLOW: u8 = 0x46;
    pub const KEY_SEEN: u8 = 0x47;
    pub const KEY_TAKEN: u8 = 0x48;
}

/// The image opens with a table of the labels that are needed here.
const fn export(index: usize) -> FarPointer {
    FarPointer::new(SEGMENT, u16::from_le_bytes([IMAGE[index * 2], IMAGE[index * 2 + 1]]))
}

pub const END: FarPointer = export(0);
const VECTORS: FarPointer = export(1);
pub const INT_21: FarPointer = export(2);
pub const INT_23: FarPointer = export(3);
pub const INT_24: FarPointer = export(4);
pub const INT_28: FarPointer = export(5);
pub const INT_29: FarPointer = export(6);
pub const CALL_BREAK: FarPointer = export(7);
pub const CALL_CRITICAL: FarPointer = export(8);
pub const CALL_IDLE: FarPointer = export(9);
pub const CALL_FAST_OUTPUT: FarPointer = export(10);
const CPM_ENTRY: FarPointer = export(11);
pub const MOUSE_HANDLER: FarPointer = export(12);
pub const LIST_OF_LISTS: FarPointer = export(13);
pub const SWAPPABLE_AREA: FarPointer = export(14);
pub const BREAK_PRESSED: FarPointer = export(15);
pub const MEDIA_BYTE: FarPointer = export(16);
pub const BLOCK_DEVICE: FarPointer = export(17);
pub const COUNTRY: FarPointer = export(18);
pub const UPPER_CASE_TABLE: FarPointer = export(19);
pub const FILE_NAME_TABLE: FarPointer = export(20);
pub const COLLATING_TABLE: FarPointer = export(21);
pub const LEAD_BYTE_TABLE: FarPointer = export(22);
const ROOT_PROGRAM: FarPointer = export(23);
const SHELL_PROGRAM: FarPointer = export(24);
const PROGRAMS_END: FarPointer = export(25);
pub const CALL_KEY_STATUS: FarPointer = export(26);
pub const CALL_KEY_READ: FarPointer = export(27);

// Resident programs save and restore the swappable area, so these live nowhere else.
pub const SWAPPABLE_BYTES: u16 = 0x20;
pub const IN_CRITICAL_ERROR: FarPointer = SWAPPABLE_AREA;
pub const IN_DOS: FarPointer = SWAPPABLE_AREA.plus(1);
pub const LAST_ERROR: FarPointer = SWAPPABLE_AREA.plus(4);
const TRANSFER_AREA: FarPointer = SWAPPABLE_AREA.plus(0x0C);
pub const CURRENT_PSP: FarPointer = SWAPPABLE_AREA.plus(0x10);

fn between(start: FarPointer, end: FarPointer) -> &'static [u8] {
    &IMAGE[EXPORT_COUNT * 2..][usize::from(start.offset)..usize::from(end.offset)]
}

pub fn root_program() -> &'static [u8] {
    between(ROOT_PROGRAM, SHELL_PROGRAM)
}

/// The bytes of COMMAND.COM.
pub fn shell_program() -> &'static [u8] {
    between(SHELL_PROGRAM, PROGRAMS_END)
}

/// Loads the image and points the vectors at it. Returns the first segment that is free.
pub fn install(bus: &mut Bus) -> u16 {
    const LAST_VECTOR: u8 = 0xFF;
    const JUMP_FAR: u8 = 0xEA;
    // The call at offset 5 of a PSP wraps round to here.
    const CPM_JUMP: u32 = 0xC0;
    let start = FarPointer::new(SEGMENT, 0);
    bus.write_bytes(start.linear(), between(start, END));
    for row in between(VECTORS, END).chunks(3).take_while(|row| row[0] != LAST_VECTOR) {
        bus.set_vector(row[0], start.plus(u16::from_le_bytes([row[1], row[2]])));
    }
    bus.write8(CPM_JUMP, JUMP_FAR);
    bus.write_pointer(CPM_JUMP + 1, CPM_ENTRY);
    LEAST_END_SEGMENT.max(SEGMENT + disks::install_tables(bus).offset.div_ceil(16))
}

/// The DTA, through which searches and FCB calls pass their data.
pub fn transfer_area(bus: &Bus) -> FarPointer {
    bus.read_pointer(TRANSFER_AREA.linear())
}

pub fn set_transfer_area(bus: &mut Bus, area: FarPointer) {
    bus.write_pointer(TRANSFER_AREA.linear(), area);
}

pub fn to_upper_case(bus: &Bus, code: u8) -> u8 {
    match code.checked_sub(0x80) {
        Some(index) => bus.read8(UPPER_CASE_TABLE.plus(2 + u16::from(index)).linear()),
        None => code.to_ascii_uppercase(),
    }
}

/// The bytes before `terminator`, or the first `limit` if it does not come.
pub fn read_until(bus: &Bus, start: FarPointer, terminator: u8, limit: u16) -> Vec<u8> {
    let bytes = (0..limit).map(|index| bus.read8(start.plus(index).linear()));
    bytes.take_while(|&byte| byte != terminator).collect()
}

pub fn write_with_nul(bus: &mut Bus, start: FarPointer, text: &[u8]) {
    bus.write_bytes(start.linear(), &[text, &[0]].concat());
}
