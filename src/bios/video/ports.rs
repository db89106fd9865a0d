//! The port sequences that reach the cards' indexed registers.

use super::data::{CRTC_PORT, word_field};
use crate::machine::Bus;

pub const MISCELLANEOUS_OUTPUT: u16 = 0x3C2;
pub const MISCELLANEOUS_INPUT: u16 = 0x3CC;
pub const SEQUENCER: u16 = 0x3C4;
pub const GRAPHICS: u16 = 0x3CE;
pub const DAC_MASK: u16 = 0x3C6;
pub const COLOUR_SELECT_PORT: u16 = 0x3D9;
pub const TANDY_PAGE_PORT: u16 = 0x3DF;
const ATTRIBUTE: u16 = 0x3C0;
const SHOW_PICTURE: u8 = 0x20;
const COLOUR_CYCLES: u64 = 60;

/// The registers of the attribute controller, after its palette.
pub const ATTRIBUTE_MODE: u8 = 0x10;
pub const OVERSCAN: u8 = 0x11;
pub const HIGH_COLOUR_BITS: u8 = 0x14;

/// The registers of the Tandy's video array.
pub const TANDY_PALETTE_MASK: u8 = 0x01;
pub const TANDY_BORDER: u8 = 0x02;
pub const TANDY_MODE: u8 = 0x03;
pub const TANDY_PALETTE: u8 = 0x10;

#[inline]
pub fn write_indexed(bus: &mut Bus, port: u16, index: u8, value: u8) {
    bus.port_out(port, index);
    bus.port_out(port.wrapping_add(1), value);
}

pub fn read_indexed(bus: &mut Bus, port: u16, index: u8) -> u8 {
    bus.port_out(port, index);
    bus.port_in(port.wrapping_add(1))
}

/// Writes registers one after the other, from `first` on.
pub fn write_run(bus: &mut Bus, port: u16, first: u8, values: &[u8]) {
    (first..).zip(values).for_each(|(index, &value)| write_indexed(bus, port, index, value));
}

/// A program may have written anything in the field, so only its choice of card is taken.
#[inline]
pub fn crtc(bus: &Bus) -> u16 {
    0x394 | word_field(bus, CRTC_PORT) & 0x60
}

#[inline]
pub fn write_crtc_word(bus: &mut Bus, high_register: u8, value: u16) {
    write_run(bus, crtc(bus), high_register, &value.to_be_bytes());
}

pub fn write_mode_control(bus: &mut Bus, value: u8) {
    bus.port_out(crtc(bus) + 4, value);
}

pub fn write_attribute(bus: &mut Bus, index: u8, value: u8) {
    select_attribute(bus, index);
    bus.port_out(ATTRIBUTE, value);
    bus.port_out(ATTRIBUTE, SHOW_PICTURE);
}

pub fn read_attribute(bus: &mut Bus, index: u8) -> u8 {
    select_attribute(bus, index | SHOW_PICTURE);
    let value = bus.port_in(ATTRIBUTE + 1);
    bus.port_in(crtc(bus) + 6);
    value
}

fn select_attribute(bus: &mut Bus, index: u8) {
    // Reading the status port makes the next write an index.
    bus.port_in(crtc(bus) + 6);
    bus.port_out(ATTRIBUTE, index);
}

pub fn write_tandy_array(bus: &mut Bus, index: u8, value: u8) {
    bus.port_out(0x3DA, index);
    bus.port_out(0x3DE, value);
}

pub fn write_dac(bus: &mut Bus, index: u8, colour: [u8; 3]) {
    bus.clock.spend_cycles(COLOUR_CYCLES);
    bus.port_out(0x3C8, index);
    colour.into_iter().for_each(|level| bus.port_out(0x3C9, level));
}

pub fn read_dac(bus: &mut Bus, index: u8) -> [u8; 3] {
    bus.clock.spend_cycles(COLOUR_CYCLES);
    bus.port_out(0x3C7, index);
    [(); 3].map(|()| bus.port_in(0x3C9))
}
