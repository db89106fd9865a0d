//! Characters on a graphics screen: drawing them, and telling them from their dots.

use std::collections::HashMap;

use super::cursor::active_page;
use super::data::{FONT_VECTOR, UPPER_FONT_VECTOR, is_enhanced};
use super::graphics::{Canvas, XOR};
use super::modes::Mode;
use super::rom::LOWER_FONT;

use crate::machine::Bus;

const LINE_CYCLES: u64 = 120;
const LAST_CGA_MODE: u8 = 6;

/// The lines of a glyph, from wherever the font vectors lead.
fn glyph(bus: &Bus, canvas: &Canvas, code: u8) -> Vec<u8> {
    let has_split_font = !is_enhanced(bus) || canvas.mode.number <= LAST_CGA_MODE;
    let (font, index) = match code.checked_sub(0x80) {
        Some(index) if has_split_font => (bus.vector(UPPER_FONT_VECTOR), index),
        _ if is_enhanced(bus) => (bus.vector(FONT_VECTOR), code),
        _ => (LOWER_FONT, code),
    };
    let height = canvas.character_height;
    bus.read_bytes(font.plus(u16::from(index) * height as u16).linear(), height)
}

pub fn draw(bus: &mut Bus, canvas: &Canvas, cell: u16, code: u8, colour: u8) {
    let (left, top) = canvas.corner(cell);
    // In two colours, any attribute lights the dots.
    let colour = if canvas.mode.colours == 2 { colour | 1 } else { colour };
    let background = if canvas.is_xor(colour) { XOR } else { 0 };
    for (y, dots) in (top..).zip(glyph(bus, canvas, code)) {
        for dot in 0..8 {
            let is_lit = dots << dot & 0x80 != 0;
            canvas.set_pixel(bus, left + dot, y, if is_lit { colour } else { background });
        }
        bus.clock.spend_cycles(LINE_CYCLES);
    }
}

fn cell_pixels(bus: &Bus, canvas: &Canvas, cell: u16) -> Vec<[u8; 8]> {
    let (left, top) = canvas.corner(cell);
    let line = |y| std::array::from_fn(|dot| canvas.pixel(bus, left + dot, y));
    (top..top + canvas.character_height).map(line).collect()
}

fn dots_where(pixels: &[[u8; 8]], is_lit: impl Fn(u8) -> bool) -> Vec<u8> {
    let dots = |line: &[u8; 8]| line.iter().fold(0, |dots, &it| dots << 1 | u8::from(is_lit(it)));
    pixels.iter().map(dots).collect()
}

/// The first code whose glyph is the cell's lit dots, or 0.
pub fn read(bus: &Bus, canvas: &Canvas, cell: u16) -> u8 {
    let dots = dots_where(&cell_pixels(bus, canvas, cell), |colour| colour != 0);
    (0..=0xFF).find(|&code| glyph(bus, canvas, code) == dots).unwrap_or(0)
}

/// The text on a graphics screen, a row of codes per line, told from the dots without side effects.
/// A glyph of one colour is found on any background, and all other cells are spaces.
pub fn recognise_text(bus: &Bus) -> Vec<Vec<u8>> {
    let Some(canvas) = Canvas::new(bus, Mode::current(bus), active_page(bus)) else {
        return Vec::new();
    };
    // Of two codes that look alike, the later in this order wins.
    let codes = (0..0x20).chain((0x20..=0xFF).rev());
    let font: HashMap<_, _> = codes.map(|code| (glyph(bus, &canvas, code), code)).collect();
    let recognise = |cell: usize| {
        let pixels = cell_pixels(bus, &canvas, cell as u16);
        let mut colours = pixels.concat();
        colours.sort_unstable();
        colours.dedup();
        let found = |&colour: &u8| font.get(&dots_where(&pixels, |it| it == colour)).copied();
        let is_plain = colours.len() == 1;
        if is_plain { b' ' } else { colours.iter().rev().find_map(found).unwrap_or(b' ') }
    };
    // From the mode, as the data area may claim far more than the screen has.
    let columns = canvas.columns.min(canvas.mode.columns.into());
    let rows = 0..usize::from(canvas.mode.lines) / canvas.character_height;
    rows.map(|row| (row * canvas.columns..).take(columns).map(recognise).collect()).collect()
}
