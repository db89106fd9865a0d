//! AH=11h: loading fonts, and the rows that they give.

use super::cursor::{default_shape, set_cursor_shape};
use super::data::*;
use super::mode_set::scan_lines;
use super::modes::Mode;
use super::ports::{SEQUENCER, crtc, write_indexed};
use super::{rom, spend_cycles};
use crate::machine::video::Card;
use crate::machine::{Bus, FarPointer};

const MAX_HEIGHT: u8 = 32;
const CYCLES_PER_LINE: u64 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RomFont {
    Lines8 = 8,
    Lines14 = 14,
    Lines16 = 16,
}

/// Glyphs in memory, one after the other.
#[derive(Clone, Copy)]
pub struct Glyphs {
    pub address: FarPointer,
    pub height: u8,
    pub first_code: u16,
    pub count: u16,
}

impl RomFont {
    pub fn of_height(height: u8) -> Self {
        match height {
            ..14 => Self::Lines8,
            14 | 15 => Self::Lines14,
            _ => Self::Lines16,
        }
    }

    /// The MCGA has no 14-line font, and gives its 16-line one instead.
    pub fn glyphs(self, bus: &Bus) -> Glyphs {
        let (offset, height) = match self {
            Self::Lines8 => (rom::FONT_8, 8),
            Self::Lines14 if firmware(bus).card != Card::Mcga => (rom::FONT_14, 14),
            _ => (rom::FONT_16, 16),
        };
        Glyphs { address: rom::tables(bus).plus(offset), height, first_code: 0, count: 256 }
    }

    pub fn address(self, bus: &Bus) -> FarPointer {
        self.glyphs(bus).address
    }
}

pub fn load_rom_font(bus: &mut Bus, font: RomFont, block: u8) {
    load_font(bus, font.glyphs(bus), block);
}

pub fn load_font(bus: &mut Bus, glyphs: Glyphs, block: u8) {
    let height = usize::from(glyphs.height);
    let lines =
        bus.read_bytes(glyphs.address.linear(), usize::from(glyphs.count.min(256)) * height);
    bus.video.load_glyphs(block.into(), glyphs.first_code.into(), height, &lines);
    spend_cycles(bus, CYCLES_PER_LINE * lines.len() as u64);
}

/// Chooses the blocks that attribute bit 3 selects between.
pub fn select_blocks(bus: &mut Bus, blocks: u8) {
    match firmware(bus).card {
        Card::Mcga => write_indexed(bus, COLOUR_CRTC, 0x13, (blocks & 3) << 4),
        _ => write_indexed(bus, SEQUENCER, 0x03, blocks),
    }
}

/// Gives the text screen of an EGA or VGA as many rows of `height` lines as fit.
pub fn fit_rows(bus: &mut Bus, height: u8) {
    const MAX_SCAN_LINE: u8 = 0x09;
    const VERTICAL_DISPLAYED: u8 = 0x12;
    const UNDERLINE_LOCATION: u8 = 0x14;
    let (mode, card) = (Mode::current(bus), active_card(bus).card);
    if !card.is_planar() || !mode.is_text() || !(2..=MAX_HEIGHT).contains(&height) {
        return;
    }
    let lines = scan_lines(bus, mode);
    let rows = lines / u16::from(height);
    let page_bytes = (2 * u32::from(rows) * u32::from(bus.read8(COLUMNS))).next_multiple_of(256);
    bus.write8(LAST_ROW, (rows - 1) as u8);
    bus.write16(CHARACTER_HEIGHT, height.into());
    bus.write16(PAGE_BYTES, page_bytes as u16);

    let is_doubled = lines == 200;
    let vga_bits = if card == Card::Vga { 0x40 | u8::from(is_doubled) << 7 } else { 0 };
    let last_line = ((rows * u16::from(height)) << u8::from(is_doubled)) - 1;
    write_indexed(bus, crtc(bus), MAX_SCAN_LINE, vga_bits | (height - 1));
    write_indexed(bus, crtc(bus), VERTICAL_DISPLAYED, last_line as u8);
    if mode.is_monochrome() {
        write_indexed(bus, crtc(bus), UNDERLINE_LOCATION, height - 1);
    }
    set_cursor_shape(bus, default_shape(bus));
}

pub fn set_graphics_font(bus: &mut Bus, address: FarPointer, height: u16, rows: u8) {
    bus.set_vector(FONT_VECTOR, address);
    bus.write16(CHARACTER_HEIGHT, height);
    bus.write8(LAST_ROW, rows.wrapping_sub(1));
}

/// What AX=1130h gives for each value of BH. `None` where the BIOS has no such font.
pub fn font_pointer(bus: &Bus, which: u8) -> Option<FarPointer> {
    Some(match (which, firmware(bus).card) {
        (0, _) => bus.vector(UPPER_FONT_VECTOR),
        (1, _) => bus.vector(FONT_VECTOR),
        (2, _) => RomFont::Lines14.address(bus),
        (3, _) => RomFont::Lines8.address(bus),
        (4, _) => RomFont::Lines8.address(bus).plus(rom::HALF_FONT_BYTES),
        (6, Card::Mcga | Card::Vga) => RomFont::Lines16.address(bus),
        (5, Card::Ega) | (5 | 7, Card::Vga) => rom::tables(bus).plus(rom::FONT_PATCHES),
        _ => return None,
    })
}
