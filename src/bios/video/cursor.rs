//! The cursor and the pages.

use super::Position;
use super::data::*;
use super::modes::{Mode, Storage};
use super::ports::{TANDY_PAGE_PORT, crtc, write_crtc_word};
use crate::machine::Bus;
use crate::machine::video::Card;

const CURSOR_LINES: u8 = 0x0A;
const START_ADDRESS: u8 = 0x0C;
/// In the high byte of a shape, which is the first line. The low byte is the last.
const HIDDEN: u16 = 0x2000;

#[inline]
pub fn active_page(bus: &Bus) -> u8 {
    byte_field(bus, ACTIVE_PAGE)
}

#[inline]
fn cursor_field(page: u8) -> u32 {
    CURSORS + 2 * u32::from(page % 8)
}

#[inline]
pub fn cursor_on(bus: &Bus, page: u8) -> Position {
    let [column, row] = word_field(bus, cursor_field(page)).to_le_bytes();
    Position { row, column }
}

pub fn set_cursor_on(bus: &mut Bus, page: u8, position: Position) {
    bus.memory.write(cursor_field(page), position.column);
    bus.memory.write(cursor_field(page) + 1, position.row);
    if page == active_page(bus) {
        let address = (word_field(bus, PAGE_START) / 2).wrapping_add(cell_number(bus, position));
        bus.video.move_cursor(crtc(bus), address);
    }
}

#[inline]
pub fn cell_number(bus: &Bus, position: Position) -> u16 {
    u16::from(position.row) * u16::from(byte_field(bus, COLUMNS)) + u16::from(position.column)
}

/// Where `page` starts, in bytes from the first.
#[inline]
pub fn page_start(bus: &Bus, page: u8) -> u16 {
    u16::from(page % 8).wrapping_mul(word_field(bus, PAGE_BYTES))
}

pub fn cursor(bus: &Bus) -> Position {
    cursor_on(bus, active_page(bus))
}

pub fn set_cursor(bus: &mut Bus, position: Position) {
    set_cursor_on(bus, active_page(bus), position);
}

pub fn default_shape(bus: &Bus) -> u16 {
    if active_card(bus).card.is_monochrome() { 0x0B0C } else { 0x0607 }
}

pub fn show_cursor(bus: &mut Bus, visible: bool) {
    let shape = match word_field(bus, CURSOR_SHAPE) {
        HIDDEN => default_shape(bus),
        shape => shape & !HIDDEN,
    };
    set_cursor_shape(bus, if visible { shape } else { shape | HIDDEN });
}

pub fn set_cursor_shape(bus: &mut Bus, shape: u16) {
    /// The EGA has no bit that hides the cursor, so it is put below the cell.
    const EGA_HIDDEN: u16 = 0x1E00;
    bus.write16(CURSOR_SHAPE, shape);
    let card = active_card(bus).card;
    let is_hidden = shape & HIDDEN != 0;
    let lines = if card == Card::Ega && is_hidden {
        EGA_HIDDEN
    } else if card.is_planar() && !is_hidden && !has_bits(bus, CONTROL, NO_CURSOR_SCALING) {
        let [first, last] = scale_shape(shape.to_be_bytes(), byte_field(bus, CHARACTER_HEIGHT));
        u16::from_be_bytes([first, last.wrapping_add(u8::from(card == Card::Ega))])
    } else {
        shape
    };
    write_crtc_word(bus, CURSOR_LINES, lines);
}

/// Fits a shape that was meant for a CGA's eight lines to a taller cell.
fn scale_shape([first, last]: [u8; 2], height: u8) -> [u8; 2] {
    if height <= 8 || last < first || !(4..8).contains(&last) {
        [first, last]
    } else if last - first <= 2 {
        [height - 2 - (last - first), height - 2]
    } else if first <= 2 {
        [first, height - 1]
    } else {
        [height / 2, height - 1]
    }
}

pub fn show_page(bus: &mut Bus, page: u8) {
    let mode = Mode::current(bus);
    if page >= mode.pages {
        return;
    }
    let start = page_start(bus, page);
    bus.write8(ACTIVE_PAGE, page);
    bus.write16(PAGE_START, start);
    let counts_bytes = mode.storage == Storage::Planar && !mode.is_chained_on(active_card(bus));
    write_crtc_word(bus, START_ADDRESS, if counts_bytes { start } else { start / 2 });
    set_cursor(bus, cursor(bus));
}

/// Changes the 16 KB pages that a Tandy shows and that its CPU sees. Returns both, in that order.
pub fn choose_tandy_pages(bus: &mut Bus, shown: Option<u8>, for_cpu: Option<u8>) -> (u8, u8) {
    const AT_POWER_ON: u8 = 0x3F;
    let old = match byte_field(bus, TANDY_PAGES) {
        0 => AT_POWER_ON,
        pages => pages,
    };
    let (shown, for_cpu) = (shown.unwrap_or(old) & 7, for_cpu.unwrap_or(old >> 3) & 7);
    let new = old & 0xC0 | for_cpu << 3 | shown;
    if new != old {
        bus.write8(TANDY_PAGES, new);
        bus.port_out(TANDY_PAGE_PORT, new);
    }
    (shown, for_cpu)
}
