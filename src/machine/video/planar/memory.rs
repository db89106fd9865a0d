//! The path between the CPU and the four planes: latches, read modes and write modes.
//!
//! The planes are worked on together, as the four bytes of a `u32`. Chain-4 packs its bytes without
//! gaps, as many later VGAs do, which makes mode 13h plain memory.

use super::*;
use crate::machine::video::adapter::{Access, Window};

const SET_RESET: usize = GRAPHICS;
const ENABLE_SET_RESET: usize = GRAPHICS + 1;
const COLOUR_COMPARE: usize = GRAPHICS + 2;
const DATA_ROTATE: usize = GRAPHICS + 3;
const ROTATE_COUNT: u8 = 0x07;
const LOGIC_FUNCTION: u8 = 0x18;
const READ_MAP: usize = GRAPHICS + 4;
const COLOUR_CARE: usize = GRAPHICS + 7;

/// The bits of the graphics mode register.
const WRITE_MODE: u8 = 0x03;
const COMPARES_COLOURS: u8 = 0x08;
const READS_ODD_EVEN: u8 = 0x10;

/// The bits of the memory mode register.
const OVER_64_KB: u8 = 0x02;
const WRITES_IN_SEQUENCE: u8 = 0x04;
pub const CHAIN_4: u8 = 0x08;

pub fn window(adapter: &Adapter) -> Window {
    const MAPS: [(u32, u32); 4] =
        [(0xA_0000, 0x2_0000), (0xA_0000, 0x1_0000), (0xB_0000, 0x8000), (0xB_8000, 0x8000)];
    let (base, length) = MAPS[adapter.registers.field(GRAPHICS_MISCELLANEOUS, 0x0C)];
    let is_enabled = adapter.registers.has(MISCELLANEOUS_OUTPUT, MEMORY_ENABLED);
    Window { base, length: if is_enabled { length } else { 0 }, access: Access::Planar }
}

/// FFh in the byte of each plane whose bit is set.
#[inline]
fn each_plane(planes: u8) -> u32 {
    ((u32::from(planes & 0x0F) * 0x0020_4081) & 0x0101_0101) * 0xFF
}

#[inline]
fn all_planes(byte: u8) -> u32 {
    u32::from(byte) * 0x0101_0101
}

#[inline]
fn is_chain_4(adapter: &Adapter) -> bool {
    adapter.registers.has(MEMORY_MODE, CHAIN_4) && adapter.card() == Card::Vga
}

/// The lowest address bit has chosen the plane. A 64 KB EGA uses bit 14 in its place.
#[inline]
fn odd_even_address(registers: &Registers, offset: usize) -> usize {
    offset & !1 | if registers.has(MEMORY_MODE, OVER_64_KB) { 0 } else { offset >> 14 & 1 }
}

/// The byte that the CPU gets, and the new latches.
#[inline]
pub fn read(adapter: &Adapter, offset: usize) -> (u8, u32) {
    let registers = &adapter.registers;
    let selected = registers.field(READ_MAP, 0x03);
    let (address, plane) = if is_chain_4(adapter) {
        (offset >> 2, offset & 3)
    } else if registers.has(GRAPHICS_MODE, READS_ODD_EVEN) {
        (odd_even_address(registers, offset), selected & 2 | offset & 1)
    } else {
        (offset, selected)
    };
    let (addresses, _) = adapter.memory.as_chunks::<4>();
    let bytes = addresses[address & (addresses.len() - 1)];
    let latches = u32::from_le_bytes(bytes);
    if !registers.has(GRAPHICS_MODE, COMPARES_COLOURS) {
        return (bytes[plane], latches);
    }
    let unlike =
        (latches ^ each_plane(registers[COLOUR_COMPARE])) & each_plane(registers[COLOUR_CARE]);
    (!unlike.to_le_bytes().into_iter().fold(0, |all, plane| all | plane), latches)
}

#[inline]
pub fn write(adapter: &mut Adapter, offset: usize, value: u8) {
    let registers = &adapter.registers;
    let (address, reached) = if is_chain_4(adapter) {
        (offset >> 2, 1 << (offset & 3))
    } else if registers.has(MEMORY_MODE, WRITES_IN_SEQUENCE) {
        (offset, 0b1111)
    } else {
        (odd_even_address(registers, offset), 0b0101 << (offset & 1))
    };
    let planes = each_plane(registers[MAP_MASK] & reached);
    let data = combine(registers, adapter.latches, value);
    let (addresses, _) = adapter.memory.as_chunks_mut::<4>();
    let bytes = &mut addresses[address & (addresses.len() - 1)];
    *bytes = (u32::from_le_bytes(*bytes) & !planes | data & planes).to_le_bytes();
}

/// What the write mode makes of the CPU's byte and the latches.
#[inline]
fn combine(registers: &Registers, latches: u32, value: u8) -> u32 {
    let rotated = value.rotate_right(u32::from(registers[DATA_ROTATE] & ROTATE_COUNT));
    let (data, bits) = match registers[GRAPHICS_MODE] & WRITE_MODE {
        0 => {
            let forced = each_plane(registers[ENABLE_SET_RESET]);
            let data = all_planes(rotated) & !forced | each_plane(registers[SET_RESET]) & forced;
            (data, registers[BIT_MASK])
        }
        1 => return latches,
        2 => (each_plane(value), registers[BIT_MASK]),
        _ => (each_plane(registers[SET_RESET]), registers[BIT_MASK] & rotated),
    };
    let data = match registers.field(DATA_ROTATE, LOGIC_FUNCTION) {
        0 => data,
        1 => data & latches,
        2 => data | latches,
        _ => data ^ latches,
    };
    data & all_planes(bits) | latches & !all_planes(bits)
}

/// Whether bytes pass to and from the planes unchanged, so that the latches play no part.
#[inline]
fn is_transparent(registers: &Registers) -> bool {
    !registers.has(GRAPHICS_MODE, WRITE_MODE | COMPARES_COLOURS)
        && !registers.has(ENABLE_SET_RESET, 0x0F)
        && !registers.has(DATA_ROTATE, ROTATE_COUNT | LOGIC_FUNCTION)
        && registers[BIT_MASK] == 0xFF
}

/// The length of the window, if it is plain memory, and else 0.
pub fn linear_length(adapter: &Adapter) -> usize {
    let registers = &adapter.registers;
    let is_plain =
        is_chain_4(adapter) && registers[MAP_MASK] & 0x0F == 0x0F && is_transparent(registers);
    if is_plain { adapter.window.length as usize } else { 0 }
}

/// The window as text cells, if it is set up for text. A cell's code and attribute are the first two
/// of its eight bytes.
pub fn text_cells(adapter: &mut Adapter) -> Option<&mut [[u8; 8]]> {
    let registers = &adapter.registers;
    let is_text = registers[MEMORY_MODE] & (OVER_64_KB | WRITES_IN_SEQUENCE | CHAIN_4)
        == OVER_64_KB
        && registers.has(GRAPHICS_MODE, READS_ODD_EVEN)
        && registers[MAP_MASK] & 0x0F == 0x03
        && !registers.has(READ_MAP, 0x02)
        && is_transparent(registers);
    let (cells, _) = adapter.memory.as_chunks_mut::<8>();
    let count = cells.len().min(adapter.window.length as usize / 2);
    is_text.then_some(&mut cells[..count])
}
