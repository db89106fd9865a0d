//! The EGA and the VGA. This file has their ports.
//!
//! Not emulated: the retrace interrupt, the border, display skew, counting by four, the light pen,
//! the attribute palette's part in 256-colour modes, and wait states.

mod display;
mod memory;

pub use display::{font_start, layout, signal};
pub use memory::{linear_length, read, text_cells, window, write};

use super::adapter::Adapter;
use super::beam::StatusBits;
use super::dac;
use super::registers::*;
use super::setup::Card;

/// The bits of the miscellaneous output register.
pub const COLOUR_PORTS: u8 = 0x01;
const MEMORY_ENABLED: u8 = 0x02;
const CLOCK_SELECT: u8 = 0x0C;

const CLOCKING_MODE: usize = SEQUENCER + 1;
const MAP_MASK: usize = SEQUENCER + 2;
const FONT_SELECT: usize = SEQUENCER + 3;
const MEMORY_MODE: usize = SEQUENCER + 4;

const GRAPHICS_MODE: usize = GRAPHICS + 5;
const SHIFT_MODE: u8 = 0x60;
const GRAPHICS_MISCELLANEOUS: usize = GRAPHICS + 6;
const BIT_MASK: usize = GRAPHICS + 8;

const OVERFLOW: usize = CRTC + 0x07;
const LINE_COMPARE_BIT_8: u8 = 0x10;
const VERTICAL_SYNC_END: usize = CRTC + 0x11;
const PROTECTS_TIMING: u8 = 0x80;
const LINE_COMPARE: usize = CRTC + 0x18;

const ATTRIBUTE_MODE: usize = ATTRIBUTE + 0x10;
const HIGH_COLOUR_BITS: usize = ATTRIBUTE + 0x14;
const SHOW_PICTURE: u8 = 0x20;

/// The EGA's four switches, as the BIOS stores them.
pub fn switches(is_monochrome: bool) -> u8 {
    if is_monochrome { 0x0B } else { 0x09 }
}

#[inline]
pub fn status_bits(adapter: &Adapter) -> StatusBits {
    let in_picture = if adapter.card() == Card::Ega { 0x30 } else { 0 };
    StatusBits { in_picture, outside_picture: 0x01, in_vertical_sync: 0x08, ..Default::default() }
}

#[inline]
pub fn port_in(adapter: &mut Adapter, port: u16, now_ps: u64) -> Option<u8> {
    let crtc_port = adapter.crtc_port();
    if port == crtc_port + 6 {
        adapter.registers[ATTRIBUTE_FLIP_FLOP] = 0;
        if let Some(start) = display::repeated_row_start(adapter.fitting, &adapter.registers) {
            adapter.repeated_row.record(&adapter.memory, start, now_ps);
        }
        return Some(adapter.status(now_ps));
    }
    if adapter.card() == Card::Ega {
        return ega_port_in(adapter, port);
    }
    let registers = &mut adapter.registers;
    let indexed = |first: usize, index: usize, mask: u8, last: usize| {
        let register = first + registers.field(index, mask);
        if register <= last { registers[register] } else { 0 }
    };
    Some(match port {
        0x3C0 => registers[ATTRIBUTE_INDEX] | registers[PALETTE_ENABLED],
        0x3C1 => indexed(ATTRIBUTE, ATTRIBUTE_INDEX, 0x1F, HIGH_COLOUR_BITS),
        // The monitor is sensed, and nothing is on the feature connector.
        0x3C2 => 0x70,
        0x3C3 => 0x01,
        0x3C4 => registers[SEQUENCER_INDEX],
        0x3C5 => indexed(SEQUENCER, SEQUENCER_INDEX, 0x07, MEMORY_MODE),
        0x3C6..=0x3C9 => dac::port_in(registers, port),
        0x3CA => registers[FEATURE_CONTROL],
        0x3CC => registers[MISCELLANEOUS_OUTPUT],
        0x3CE => registers[GRAPHICS_INDEX],
        0x3CF => indexed(GRAPHICS, GRAPHICS_INDEX, 0x0F, BIT_MASK),
        _ if port == crtc_port => registers[CRTC_INDEX],
        _ if port == crtc_port + 1 => indexed(CRTC, CRTC_INDEX, 0xFF, LINE_COMPARE),
        _ => return None,
    })
}

/// Nearly all of an EGA's registers are write-only.
fn ega_port_in(adapter: &Adapter, port: u16) -> Option<u8> {
    let registers = &adapter.registers;
    if port == 0x3C2 {
        let switch = 3 - registers.field(MISCELLANEOUS_OUTPUT, CLOCK_SELECT);
        return Some(0x60 | (switches(adapter.fitting.starts_monochrome()) >> switch & 1) << 4);
    }
    match registers.field(CRTC_INDEX, 0x1F) {
        _ if port != adapter.crtc_port() + 1 => None,
        index @ 0x0C..=0x0F => Some(registers[CRTC + index]),
        // The light pen.
        0x10 | 0x11 => Some(0),
        _ => None,
    }
}

#[inline]
pub fn port_out(adapter: &mut Adapter, port: u16, value: u8, now_ps: u64) {
    let crtc_port = adapter.crtc_port();
    match port {
        0x3C4 => adapter.registers[SEQUENCER_INDEX] = value,
        0x3C5 => write_sequencer(adapter, value, now_ps),
        0x3CE => adapter.registers[GRAPHICS_INDEX] = value,
        0x3CF => write_graphics(adapter, value, now_ps),
        0x3C6..=0x3C9 if adapter.card().has_dac() => dac::port_out(adapter, port, value, now_ps),
        0x3C0 => write_attribute(adapter, value, now_ps),
        // The EGA ignores the lowest address line here, so one word can hold index and data.
        0x3C1 if adapter.card() == Card::Ega => write_attribute(adapter, value, now_ps),
        0x3C2 => {
            adapter.set_and_retime(MISCELLANEOUS_OUTPUT, value, now_ps);
            adapter.remap();
        }
        _ if port == crtc_port => adapter.registers[CRTC_INDEX] = value,
        _ if port == crtc_port + 1 => write_crtc(adapter, value, now_ps),
        _ if port == crtc_port + 6 => adapter.registers[FEATURE_CONTROL] = value,
        _ => {}
    }
}

#[inline]
fn write_sequencer(adapter: &mut Adapter, value: u8, now_ps: u64) {
    match SEQUENCER + adapter.registers.field(SEQUENCER_INDEX, 0x07) {
        CLOCKING_MODE => adapter.set_and_retime(CLOCKING_MODE, value, now_ps),
        FONT_SELECT => adapter.set(FONT_SELECT, value, now_ps),
        register => set_memory_register(adapter, register, value),
    }
}

#[inline]
fn write_graphics(adapter: &mut Adapter, value: u8, now_ps: u64) {
    match GRAPHICS + adapter.registers.field(GRAPHICS_INDEX, 0x0F) {
        GRAPHICS_MODE if (adapter.registers[GRAPHICS_MODE] ^ value) & SHIFT_MODE != 0 => {
            adapter.set(GRAPHICS_MODE, value, now_ps);
            adapter.remap();
        }
        register => set_memory_register(adapter, register, value),
    }
}

/// Changes a register on the path between the CPU and memory.
#[inline]
fn set_memory_register(adapter: &mut Adapter, register: usize, value: u8) {
    adapter.registers[register] = value;
    // Planar drawing changes these for every pixel, and its window is never plain memory.
    let may_be_plain = adapter.registers.has(MEMORY_MODE, memory::CHAIN_4);
    if may_be_plain || matches!(register, MEMORY_MODE | GRAPHICS_MISCELLANEOUS) {
        adapter.remap();
    }
}

fn write_attribute(adapter: &mut Adapter, value: u8, now_ps: u64) {
    let is_vga = adapter.card() == Card::Vga;
    let registers = &mut adapter.registers;
    registers[ATTRIBUTE_FLIP_FLOP] ^= 1;
    if registers.has(ATTRIBUTE_FLIP_FLOP, 1) {
        registers[ATTRIBUTE_INDEX] = value & 0x1F;
        return adapter.set(PALETTE_ENABLED, value & SHOW_PICTURE, now_ps);
    }
    match ATTRIBUTE + registers.field(ATTRIBUTE_INDEX, 0x1F) {
        ..ATTRIBUTE_MODE if is_vga && registers.has(PALETTE_ENABLED, SHOW_PICTURE) => {}
        register @ ..ATTRIBUTE_MODE => adapter.set(register, value & 0x3F, now_ps),
        ATTRIBUTE_MODE if !is_vga => adapter.set(ATTRIBUTE_MODE, value & 0x0F, now_ps),
        HIGH_COLOUR_BITS if !is_vga => {}
        register => adapter.set(register, value, now_ps),
    }
}

fn write_crtc(adapter: &mut Adapter, value: u8, now_ps: u64) {
    let (is_vga, registers) = (adapter.card() == Card::Vga, &adapter.registers);
    let register = CRTC + registers.field(CRTC_INDEX, if is_vga { 0xFF } else { 0x1F });
    let is_protected = is_vga && registers.has(VERTICAL_SYNC_END, PROTECTS_TIMING);
    let value = match register {
        ..OVERFLOW if is_protected => return,
        OVERFLOW if is_protected => {
            registers[OVERFLOW] & !LINE_COMPARE_BIT_8 | value & LINE_COMPARE_BIT_8
        }
        ..=LINE_COMPARE => value,
        _ => return,
    };
    adapter.set_crtc(register, value, now_ps);
}
