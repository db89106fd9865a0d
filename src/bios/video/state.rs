//! AH=1Ch: saving and restoring the state of a VGA. The layout of the buffer is our own.

use super::data::*;
use super::mode_set::load_planar_registers;
use super::parameters::*;
use super::ports::*;
use crate::machine::{Bus, FarPointer};

/// The bits that choose what is saved, and where each part goes. All three have a fixed place, so
/// that a program can restore less than it saved.
const REGISTERS: u16 = 0x01;
const DATA_AREA: u16 = 0x02;
const DAC: u16 = 0x04;
const DATA_AREA_AT: u16 = ENTRY_BYTES as u16;
const DAC_AT: u16 = 0x80;
const DAC_BYTES: u16 = 3 * 256 + 2;

const DATA_FIELDS: [(u32, usize); 5] = [
    (MODE, COMMON_BYTES),
    (LAST_ROW, 7),
    (SAVE_POINTERS, 4),
    (4 * UPPER_FONT_VECTOR as u32, 4),
    (4 * FONT_VECTOR as u32, 4),
];

/// The size of the buffer for `parts`, in blocks of 64 bytes.
pub fn buffer_blocks(parts: u16) -> u16 {
    (DAC_AT + if parts & DAC != 0 { DAC_BYTES } else { 0 }).div_ceil(64)
}

pub fn save(bus: &mut Bus, parts: u16, buffer: FarPointer) {
    if parts & REGISTERS != 0 {
        // As an entry of the parameter table.
        let mut entry = vec![0; SEQUENCER_AT];
        entry.extend((1..5).map(|index| read_indexed(bus, SEQUENCER, index)));
        entry.push(bus.port_in(MISCELLANEOUS_INPUT));
        entry.extend((0..25).map(|index| read_indexed(bus, crtc(bus), index)));
        entry.extend((0..20).map(|index| read_attribute(bus, index)));
        entry.extend((0..9).map(|index| read_indexed(bus, GRAPHICS, index)));
        bus.write_bytes(buffer.linear(), &entry);
    }
    if parts & DATA_AREA != 0 {
        let fields = DATA_FIELDS.map(|(address, length)| bus.read_bytes(address, length));
        bus.write_bytes(buffer.plus(DATA_AREA_AT).linear(), &fields.concat());
    }
    if parts & DAC != 0 {
        let mut bytes = vec![bus.port_in(DAC_MASK), read_attribute(bus, HIGH_COLOUR_BITS)];
        bytes.extend((0..=0xFF).flat_map(|index| read_dac(bus, index)));
        bus.write_bytes(buffer.plus(DAC_AT).linear(), &bytes);
    }
}

pub fn restore(bus: &mut Bus, parts: u16, buffer: FarPointer) {
    if parts & DATA_AREA != 0 {
        let mut saved = buffer.plus(DATA_AREA_AT);
        for (address, length) in DATA_FIELDS {
            bus.write_bytes(address, &bus.read_bytes(saved.linear(), length));
            saved = saved.plus(length as u16);
        }
    }
    if parts & REGISTERS != 0 {
        let entry: [u8; ENTRY_BYTES] = bus.read_array(buffer.linear());
        let has_colour_ports = entry[MISCELLANEOUS_AT] & 1 != 0;
        bus.write16(CRTC_PORT, if has_colour_ports { COLOUR_CRTC } else { MONOCHROME_CRTC });
        load_planar_registers(bus, &entry);
    }
    if parts & DAC != 0 {
        let bytes = bus.read_bytes(buffer.plus(DAC_AT).linear(), DAC_BYTES.into());
        bus.port_out(DAC_MASK, bytes[0]);
        write_attribute(bus, HIGH_COLOUR_BITS, bytes[1]);
        for (index, &colour) in (0..=0xFF).zip(bytes[2..].as_chunks().0) {
            write_dac(bus, index, colour);
        }
    }
}
