//! A screen that is composed from a script's state, and then copied to video memory.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::cells;
use crate::bios::video::{self, Position};
use crate::machine::Bus;

pub const COLUMNS: usize = 80;
const ROWS: usize = 25;
/// The rows between the caption and the line of hints.
pub const STAGE_ROWS: Range<usize> = 1..ROWS - 1;
const MONOCHROME_MODE: u8 = 7;

/// Text attributes. A monochrome display shows them as plain, bright or inverse.
pub mod attribute {
    pub const PLAIN: u8 = 0x07;
    pub const BRIGHT: u8 = 0x08;
    pub const WHITE: u8 = 0x0F;
    pub const ACCENT: u8 = 0x0E;
    pub const FRAME: u8 = 0x03;
    pub const BAR: u8 = 0x30;
    pub const HIGHLIGHT: u8 = 0x70;

    const INTENSE_FROM: u8 = 0xC0;

    /// The nearest of the eight dark colours.
    fn hue([red, green, blue]: [u8; 3]) -> u8 {
        let (high, low) = (red.max(green).max(blue), red.min(green).min(blue));
        if high - low < 0x30 {
            return if high < 0x60 { 0 } else { PLAIN };
        }
        let is_on = |level: u8| u8::from(level > high.midpoint(low));
        is_on(red) << 2 | is_on(green) << 1 | is_on(blue)
    }

    /// Text in a colour. It is always on black, so black is made grey and blue light.
    pub fn ink(rgb: [u8; 3]) -> u8 {
        const BLUE: u8 = 1;
        match hue(rgb) {
            0 => PLAIN,
            PLAIN if rgb.iter().any(|&level| level < 0xE0) => PLAIN,
            hue if hue == BLUE || rgb.iter().any(|&level| level >= INTENSE_FROM) => hue | BRIGHT,
            hue => hue,
        }
    }

    /// Blank cells in a colour.
    pub fn paper(rgb: [u8; 3]) -> u8 {
        hue(rgb) << 4 | PLAIN
    }

    pub(super) fn on_monochrome(attribute: u8) -> u8 {
        match attribute {
            BAR | HIGHLIGHT => HIGHLIGHT,
            _ => PLAIN | attribute & BRIGHT,
        }
    }
}

/// A glyph of code page 437, and its attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell(pub u8, pub u8);

impl Cell {
    pub const BLANK: Self = Self(b' ', attribute::PLAIN);

    pub fn is_space(&self) -> bool {
        self.0 == b' '
    }
}

/// Whatever falls outside the screen is dropped.
pub struct Canvas([[Cell; COLUMNS]; ROWS]);

impl Canvas {
    pub fn new(attribute: u8) -> Self {
        Self([[Cell(b' ', attribute); COLUMNS]; ROWS])
    }

    pub fn put(&mut self, row: usize, column: usize, cells: &[Cell]) {
        if let Some(rest) = self.0.get_mut(row).and_then(|row| row.get_mut(column..)) {
            let length = rest.len().min(cells.len());
            rest[..length].copy_from_slice(&cells[..length]);
        }
    }

    pub fn clear(&mut self, rows: Range<usize>, columns: Range<usize>) {
        for row in rows.take(ROWS) {
            self.put(row, columns.start, &[Cell::BLANK; COLUMNS][..columns.len().min(COLUMNS)]);
        }
    }

    /// Draws a line along the edge of a rectangle, and clears the inside.
    pub fn frame(&mut self, rows: Range<usize>, columns: Range<usize>) {
        let inner_width = columns.len().clamp(2, COLUMNS) - 2;
        let edge = |[left, middle, right]: [u8; 3]| {
            let codes = [left].into_iter().chain([middle].repeat(inner_width)).chain([right]);
            codes.map(|code| Cell(code, attribute::FRAME)).collect::<Vec<_>>()
        };
        let sides = edge(*b"\xB3 \xB3");
        rows.clone().take(ROWS).for_each(|row| self.put(row, columns.start, &sides));
        self.put(rows.start, columns.start, &edge(*b"\xDA\xC4\xBF"));
        self.put(rows.end.saturating_sub(1), columns.start, &edge(*b"\xC0\xC4\xD9"));
    }

    /// Fills the top row.
    pub fn caption_bar(&mut self, caption: &str) {
        self.bar(0, caption);
    }

    /// Fills the bottom row: the game's title, and the keys that work now.
    pub fn hint_bar(&mut self, title: &str, hint: &str) {
        self.bar(STAGE_ROWS.end, title);
        let hint = cells(&format!("  {hint} "), attribute::BAR);
        self.put(STAGE_ROWS.end, COLUMNS.saturating_sub(hint.len()), &hint);
    }

    fn bar(&mut self, row: usize, text: &str) {
        self.put(row, 0, &[Cell(b' ', attribute::BAR); COLUMNS]);
        self.put(row, 1, &cells(text, attribute::BAR));
    }
}

/// Remembers what was last shown, so that only changes are written.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Display {
    /// A code and an attribute for each cell. Zeros match no cell.
    #[serde(with = "serde_bytes")]
    shown: Vec<u8>,
}

impl Display {
    pub fn open(bus: &mut Bus) -> Self {
        video::show_cursor(bus, false);
        Self::default()
    }

    /// Leaves the cursor where a DOS prompt can follow.
    pub fn close(&self, bus: &mut Bus) {
        video::set_cursor(bus, Position { row: STAGE_ROWS.end as u8, column: 0 });
        video::show_cursor(bus, true);
    }

    pub fn show(&mut self, bus: &mut Bus, canvas: &Canvas) {
        let is_monochrome = video::mode(bus) == MONOCHROME_MODE;
        self.shown.resize(ROWS * COLUMNS * 2, 0);
        let rows = (0..).zip(self.shown.chunks_exact_mut(COLUMNS * 2).zip(&canvas.0));
        for (row, (shown, cells)) in rows {
            let wanted = cells.map(|Cell(code, colours)| [code, colours]);
            if shown == wanted.as_flattened() {
                continue;
            }
            let pairs = (0..).zip(shown.chunks_exact(2).zip(wanted));
            for (column, (_, [code, colours])) in pairs.filter(|(_, (old, new))| old != new) {
                let colours =
                    if is_monochrome { attribute::on_monochrome(colours) } else { colours };
                video::write_cell(bus, Position { row, column }, code, colours);
            }
            shown.copy_from_slice(wanted.as_flattened());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::attribute::*;

    #[test]
    fn colours_become_the_nearest_that_can_be_read() {
        assert_eq!(ink([0xFF, 0xFF, 0xFF]), WHITE);
        assert_eq!(ink([0xAA, 0xAA, 0xAA]), PLAIN);
        assert_eq!(ink([0, 0, 0]), PLAIN);
        assert_eq!(ink([0xFF, 0x40, 0x40]), 0x0C);
        assert_eq!(ink([0, 0x90, 0]), 0x02);
        assert_eq!(ink([0, 0, 0x80]), 0x09);
        assert_eq!(on_monochrome(ink([0, 0, 0x80])), WHITE);
        assert_eq!(paper([0, 0, 0x80]), 0x17);
    }
}
