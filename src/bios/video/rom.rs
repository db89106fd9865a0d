//! Power-on: the video BIOS's ROM, its vectors and the first mode.

use super::data::*;
use super::fonts::RomFont;
use super::information::{DISPLAY_PAIRS, set_display_combination};
use super::modes::{COLOUR_TEXT, MONOCHROME_TEXT, supported_modes};
use super::{parameters, set_mode};
use crate::bios::data::EQUIPMENT;
use crate::machine::video::{Card, Fitting, Font, ega_switches};
use crate::machine::{Bus, FarPointer};

const CARD_ROM: FarPointer = FarPointer::new(0xC000, 0);
/// Programs know these two places in the system ROM.
const TABLE_6845: FarPointer = FarPointer::new(0xF000, 0xF0A4);
pub const LOWER_FONT: FarPointer = FarPointer::new(0xF000, 0xFA6E);

/// The offsets from [`tables`].
pub const STATIC_FUNCTIONALITY: u16 = 0x00;
/// An empty list: our fonts need no other glyphs for cells of nine dots.
pub const FONT_PATCHES: u16 = 0x10;
const SAVE_POINTER_TABLE: u16 = 0x20;
const SECOND_POINTER_TABLE: u16 = 0x40;
const DISPLAY_TABLE: u16 = 0x60;
const HANDLER: u16 = 0xA0;
pub const FONT_8: u16 = 0x100;
pub const FONT_16: u16 = 0x900;
pub const FONT_14: u16 = 0x1900;
const PARAMETER_TABLE: u16 = 0x2700;
/// From here on, a card's ROM is zeros and its checksum.
const TABLES_END: u16 = 0x2F00;
/// The first 128 glyphs of the 8-line font.
pub const HALF_FONT_BYTES: u16 = 0x400;

/// `sti`, the trap for service 10h, and `iret`.
const HANDLER_CODE: [u8; 6] = [0xFB, 0xFE, 0x38, 0xBE, 0x10, 0xCF];
const VIDEO_VECTOR: u8 = 0x10;
const OLD_VIDEO_VECTOR: u8 = 0x42;

/// Where the fonts and tables are: in the card's ROM, or in the system's if it has none.
pub fn tables(bus: &Bus) -> FarPointer {
    if firmware(bus).card.is_planar() {
        CARD_ROM.plus(0x100)
    } else {
        FarPointer::new(0xF000, 0xC100)
    }
}

/// The video part of power-on, after the system ROM and its vectors are in place. It takes no time.
pub fn install(bus: &mut Bus) {
    let (first, second) = bus.video.fittings();
    let fitting = firmware(bus);
    if fitting.card.is_planar() {
        burn_card_rom_header(bus, fitting.card);
    }
    burn_fonts(bus, fitting.card);
    bus.memory.burn(TABLE_6845.linear(), &parameters::table_6845(first.card));
    bus.set_vector(PARAMETERS_VECTOR, TABLE_6845);
    bus.set_vector(UPPER_FONT_VECTOR, RomFont::Lines8.address(bus).plus(HALF_FONT_BYTES));
    if is_enhanced(bus) {
        burn_tables(bus, fitting);
        record_hardware(bus, fitting, second.is_some());
    }
    if fitting.card.is_planar() {
        finish_card_rom(bus, fitting.card);
    }

    let cycle_ps = std::mem::take(&mut bus.clock.cycle_ps);
    for card in second.into_iter().chain([first]) {
        let (equipment, mode) = if card.starts_monochrome() {
            (EQUIPMENT_MONOCHROME, MONOCHROME_TEXT)
        } else {
            (EQUIPMENT_COLOUR, COLOUR_TEXT)
        };
        replace_bits(bus, EQUIPMENT, EQUIPMENT_MONOCHROME, equipment);

        set_mode(bus, mode);
    }
    bus.clock.cycle_ps = cycle_ps;
    if fitting.card == Card::Tandy {
        // Detection code expects zeros in all the fields that a CGA's BIOS lacks.
        bus.write8(TANDY_PAGES, 0);
    }
}

fn burn(bus: &mut Bus, offset: u16, bytes: &[u8]) {
    bus.memory.burn(tables(bus).plus(offset).linear(), bytes);
}

fn pointer_bytes(bus: &Bus, offset: u16) -> [u8; 4] {
    let pointer = tables(bus).plus(offset);
    (u32::from(pointer.segment) << 16 | u32::from(pointer.offset)).to_le_bytes()
}

fn card_rom_bytes(card: Card) -> usize {
    if card == Card::Ega { 0x4000 } else { 0x8000 }
}

fn burn_card_rom_header(bus: &mut Bus, card: Card) {
    const RETF: u8 = 0xCB;
    const NAME_AT: usize = 0x1E;
    let name = if card == Card::Ega { b"IBM EGA compatible" } else { b"IBM VGA compatible" };
    let mut rom = vec![0; card_rom_bytes(card)];
    rom[..4].copy_from_slice(&[0x55, 0xAA, (card_rom_bytes(card) / 512) as u8, RETF]);
    rom[NAME_AT..][..name.len()].copy_from_slice(name);
    bus.memory.burn(CARD_ROM.linear(), &rom);
}

fn finish_card_rom(bus: &mut Bus, card: Card) {
    burn(bus, HANDLER, &HANDLER_CODE);
    burn(bus, PARAMETER_TABLE, &parameters::planar_table(card));
    burn(bus, SAVE_POINTER_TABLE, &pointer_bytes(bus, PARAMETER_TABLE));
    bus.write_pointer(SAVE_POINTERS, tables(bus).plus(SAVE_POINTER_TABLE));
    bus.set_vector(OLD_VIDEO_VECTOR, bus.vector(VIDEO_VECTOR));
    bus.set_vector(VIDEO_VECTOR, tables(bus).plus(HANDLER));

    let used = tables(bus).offset + TABLES_END;
    let bytes = (CARD_ROM.linear()..).take(used.into()).map(|address| bus.memory.read(address));
    let checksum = bytes.fold(0, u8::wrapping_sub);
    bus.memory.burn(CARD_ROM.linear() + card_rom_bytes(card) as u32 - 1, &[checksum]);
}

fn burn_fonts(bus: &mut Bus, card: Card) {
    let small = Font::with_8_lines().bytes();
    bus.memory.burn(LOWER_FONT.linear(), &small[..HALF_FONT_BYTES.into()]);
    burn(bus, FONT_8, &small);
    if card.is_planar() {
        burn(bus, FONT_14, &Font::with_14_lines().bytes());
    }
    if card.has_dac() {
        burn(bus, FONT_16, &Font::with_16_lines().bytes());
    }
}

fn burn_tables(bus: &mut Bus, fitting: Fitting) {
    burn(bus, FONT_PATCHES, &[0]);
    if !fitting.card.has_dac() {
        return;
    }
    // The text heights, the font blocks in all and at once, and two bytes of abilities.
    let abilities = match fitting.card {
        Card::Vga => [0x07, 8, 2, 0xFF, 0x0E],
        _ => [0x04, 4, 2, 0xAF, 0x08],
    };
    let modes = supported_modes(fitting).to_le_bytes();
    burn(bus, STATIC_FUNCTIONALITY, &[&modes[..], &[0; 3], &abilities, &[0; 4]].concat());
    if fitting.card == Card::Vga {
        const SECOND_TABLE_BYTES: u8 = 0x1A;
        const HIGHEST_DISPLAY_CODE: u8 = 0x0C;
        burn(bus, SAVE_POINTER_TABLE + 0x10, &pointer_bytes(bus, SECOND_POINTER_TABLE));
        burn(bus, SECOND_POINTER_TABLE, &[SECOND_TABLE_BYTES, 0]);
        burn(bus, SECOND_POINTER_TABLE + 2, &pointer_bytes(bus, DISPLAY_TABLE));
        burn(bus, DISPLAY_TABLE, &[DISPLAY_PAIRS.len() as u8, 1, HIGHEST_DISPLAY_CODE, 0]);
        burn(bus, DISPLAY_TABLE + 4, DISPLAY_PAIRS.as_flattened());
    }
}

fn record_hardware(bus: &mut Bus, fitting: Fitting, has_neighbour: bool) {
    let is_monochrome = fitting.monitor.is_monochrome();
    if fitting.card.is_planar() {
        let memory_code = (fitting.memory_kb / 64 - 1) as u8;
        bus.write_bytes(CONTROL, &[memory_code << 5, 0xF0 | ega_switches(is_monochrome)]);
    }
    let (options, display) = match fitting.card {
        // It is active, and may be switched off for another display.
        Card::Vga => (LINES_400 | 0x41, 0x08),
        Card::Mcga => (LINES_400, 0x0C),
        _ => return,
    };
    bus.write8(OPTIONS, options);
    set_bits(bus, OPTIONS, GREY_SUMMING | MONOCHROME_DISPLAY, is_monochrome);
    // The other card is a CGA or else an MDA. A monochrome monitor's code is the one before.
    let neighbour = if has_neighbour { 1 + u8::from(fitting.starts_monochrome()) } else { 0 };
    set_display_combination(bus, display - u8::from(is_monochrome), neighbour);
}
