//! The video fields of the BIOS data area, and which card they describe.

use crate::machine::Bus;
use crate::machine::video::{Card, Fitting};

pub const MODE: u32 = 0x449;
pub const COLUMNS: u32 = 0x44A;
pub const PAGE_BYTES: u32 = 0x44C;
pub const PAGE_START: u32 = 0x44E;
/// A column and a row for each of eight pages.
pub const CURSORS: u32 = 0x450;
pub const CURSOR_SHAPE: u32 = 0x460;
pub const ACTIVE_PAGE: u32 = 0x462;
pub const CRTC_PORT: u32 = 0x463;
/// What was last written to ports 3x8h and 3D9h.
pub const MODE_CONTROL: u32 = 0x465;
pub const COLOUR_SELECT: u32 = 0x466;
/// The fields above, which every BIOS has.
pub const COMMON_BYTES: usize = 30;

pub const LAST_ROW: u32 = 0x484;
pub const CHARACTER_HEIGHT: u32 = 0x485;
pub const CONTROL: u32 = 0x487;
pub const SWITCHES: u32 = 0x488;
pub const OPTIONS: u32 = 0x489;
pub const DISPLAY_INDEX: u32 = 0x48A;
/// The Tandy has another use for that byte: what was last written to port 3DFh.
pub const TANDY_PAGES: u32 = 0x48A;
pub const SAVE_POINTERS: u32 = 0x4A8;

/// The bits of [`CONTROL`].
pub const NO_CURSOR_SCALING: u8 = 0x01;
pub const MONOCHROME_MONITOR: u8 = 0x02;
pub const INACTIVE: u8 = 0x08;
pub const KEPT_MEMORY: u8 = 0x80;

/// The bits of [`OPTIONS`].
pub const GREY_SUMMING: u8 = 0x02;
pub const MONOCHROME_DISPLAY: u8 = 0x04;
pub const KEEP_PALETTE: u8 = 0x08;
pub const LINES_400: u8 = 0x10;
pub const LINES_200: u8 = 0x80;

/// Bits 5 and 4 of the equipment word.
pub const EQUIPMENT_MONOCHROME: u8 = 0x30;
pub const EQUIPMENT_COLOUR: u8 = 0x20;

pub const MONOCHROME_CRTC: u16 = 0x3B4;
pub const COLOUR_CRTC: u16 = 0x3D4;

pub const PARAMETERS_VECTOR: u8 = 0x1D;
pub const UPPER_FONT_VECTOR: u8 = 0x1F;
pub const FONT_VECTOR: u8 = 0x43;

/// The fields are always in RAM, so printing can spare itself the bus's decoding.
#[inline]
pub fn byte_field(bus: &Bus, address: u32) -> u8 {
    bus.memory.read(address)
}

#[inline]
pub fn word_field(bus: &Bus, address: u32) -> u16 {
    u16::from_le_bytes([byte_field(bus, address), byte_field(bus, address + 1)])
}

pub fn has_bits(bus: &Bus, address: u32, bits: u8) -> bool {
    byte_field(bus, address) & bits != 0
}

/// Gives the bits `mask` of a field the values that they have in `value`.
pub fn replace_bits(bus: &mut Bus, address: u32, mask: u8, value: u8) {
    bus.write8(address, bus.read8(address) & !mask | value & mask);
}

pub fn set_bits(bus: &mut Bus, address: u32, bits: u8, on: bool) {
    replace_bits(bus, address, bits, if on { bits } else { 0 });
}

/// The card whose BIOS serves INT 10h: an EGA or VGA brings its own.
#[inline]
pub fn firmware(bus: &Bus) -> Fitting {
    let (first, second) = bus.video.fittings();
    second.filter(|second| second.card.is_planar()).unwrap_or(first)
}

/// Whether the BIOS is one of the later ones, which keep the fields from 0484h on and load fonts.
#[inline]
pub fn is_enhanced(bus: &Bus) -> bool {
    matches!(firmware(bus).card, Card::Ega | Card::Mcga | Card::Vga)
}

/// The monochrome or the colour card of two, or the only one.
pub fn choose_card(bus: &Bus, wants_monochrome: bool) -> Fitting {
    let (first, second) = bus.video.fittings();
    second.filter(|second| second.starts_monochrome() == wants_monochrome).unwrap_or(first)
}

/// The card that the present mode was set on.
pub fn active_card(bus: &Bus) -> Fitting {
    choose_card(bus, word_field(bus, CRTC_PORT) == MONOCHROME_CRTC)
}
