//! The register values of each mode, in the tables that programs can find and replace.

use super::modes::{Mode, Storage};
use crate::machine::video::Card;

/// The 6845's registers for 40 columns, 80 columns, graphics and monochrome text.
#[rustfmt::skip]
const CRTC_6845: [[u8; 16]; 4] = [
    [0x38, 40, 0x2D, 10, 0x1F, 6,  25, 0x1C, 2,  7,  6,  7, 0, 0, 0, 0],
    [0x71, 80, 0x5A, 10, 0x1F, 6,  25, 0x1C, 2,  7,  6,  7, 0, 0, 0, 0],
    [0x38, 40, 0x2D, 10, 0x7F, 6, 100, 0x70, 2,  1,  6,  7, 0, 0, 0, 0],
    [0x61, 80, 0x52, 15, 0x19, 6,  25, 0x19, 2, 13, 11, 12, 0, 0, 0, 0],
];
pub const CRTC_TANDY_32_KB: [u8; 16] =
    [0x71, 80, 0x5A, 14, 0x3F, 6, 50, 0x38, 2, 3, 6, 7, 0, 0, 0, 0];
/// Registers 4 to 9 for the Tandy's text rows of nine lines.
const TANDY_TEXT_ROWS: [u8; 6] = [0x1C, 1, 25, 0x1A, 2, 8];

/// The table at INT 1Dh.
pub fn table_6845(card: Card) -> Vec<u8> {
    let mut registers = CRTC_6845;
    if card == Card::Tandy {
        registers[..2].iter_mut().for_each(|text| text[4..10].copy_from_slice(&TANDY_TEXT_ROWS));
    }
    let modes = || (0..8).filter_map(Mode::numbered);
    let mut table = registers.concat();
    table.extend(modes().step_by(2).flat_map(|mode| mode.page_bytes.to_le_bytes()));
    table.extend(modes().map(|mode| mode.columns));
    table.extend(modes().map(|mode| mode.control));
    table
}

/// Where the parts of an EGA or VGA entry start. Before them are the columns, the last row, the
/// character height and the page size.
pub const SEQUENCER_AT: usize = 0x05;
pub const MISCELLANEOUS_AT: usize = 0x09;
pub const CRTC_AT: usize = 0x0A;
pub const ATTRIBUTE_AT: usize = 0x23;
pub const GRAPHICS_AT: usize = 0x37;
pub const ENTRY_BYTES: usize = 0x40;

/// The mode and the lines of each entry, in the order that programs expect.
#[rustfmt::skip]
const ENTRIES: [(u8, u16); 29] = [
    (0, 200), (1, 200), (2, 200), (3, 200), (4, 200), (5, 200), (6, 200), (7, 350),
    UNUSED, UNUSED, UNUSED, UNUSED, UNUSED, (0x0D, 200), (0x0E, 200),
    (0x0F, 350), (0x10, 350), (0x0F, 350), (0x10, 350),
    (0, 350), (1, 350), (2, 350), (3, 350),
    (1, 400), (3, 400), (7, 400), (0x11, 480), (0x12, 480), (0x13, 200),
];
const UNUSED: (u8, u16) = (0xFF, 0);
const EGA_ENTRIES: usize = 23;
/// The first entries for modes 0Fh and 10h are those of a 64 KB card.
const CHAINED_ENTRIES: [usize; 2] = [0x0F, 0x10];

pub fn entry_number(mode: &Mode, lines: u16, is_chained: bool) -> usize {
    // With 400 lines, modes 0 and 2 share the entries of 1 and 3.
    let number = if lines == 400 { mode.number | 1 } else { mode.number };
    let matches = |&entry: &usize| {
        ENTRIES[entry] == (number, lines) && CHAINED_ENTRIES.contains(&entry) == is_chained
    };
    (0..ENTRIES.len()).find(matches).unwrap_or(0)
}

/// The table that the first save pointer leads to.
pub fn planar_table(card: Card) -> Vec<u8> {
    let is_vga = card == Card::Vga;
    let entries = if is_vga { &ENTRIES[..] } else { &ENTRIES[..EGA_ENTRIES] };
    let bytes = |(entry, &(number, lines)): (usize, &(u8, u16))| match Mode::numbered(number) {
        Some(mode) => {
            Entry { mode, lines, is_vga, is_chained: CHAINED_ENTRIES.contains(&entry) }.bytes()
        }
        None => vec![0; ENTRY_BYTES],
    };
    entries.iter().enumerate().map(bytes).collect::<Vec<_>>().concat()
}

struct Entry {
    mode: &'static Mode,
    lines: u16,
    is_vga: bool,
    is_chained: bool,
}

impl Entry {
    fn bytes(&self) -> Vec<u8> {
        let height = self.character_height();
        let last_row = (self.lines / u16::from(height) - 1) as u8;
        [
            &[self.mode.columns, last_row, height][..],
            &self.mode.page_bytes.to_le_bytes(),
            &self.sequencer(),
            &[self.miscellaneous()],
            &self.horizontal(),
            &self.vertical_and_addressing(),
            &self.palette(),
            &self.attribute_control(),
            &self.graphics(),
        ]
        .concat()
    }

    fn character_height(&self) -> u8 {
        Mode { lines: self.lines, ..*self.mode }.character_height()
    }

    fn has_nine_dots(&self) -> bool {
        self.mode.is_text() && (self.lines == 400 || self.mode.is_monochrome())
    }

    fn has_256_colours(&self) -> bool {
        self.mode.colours == 256
    }

    fn has_half_clock(&self) -> bool {
        self.mode.columns == 40 && !self.has_256_colours()
    }

    fn sequencer(&self) -> [u8; 4] {
        let clocking = u8::from(!self.has_nine_dots())
            | u8::from(self.is_chained) << 2
            | u8::from(self.has_half_clock()) << 3;
        let (map_mask, memory_mode) = match self.mode.number {
            0..=5 | 7 => (0x03, 0x02),
            6 => (0x01, 0x06),
            0x13 => (0x0F, 0x0E),
            _ => (0x0F, if self.is_chained { 0x00 } else { 0x06 }),
        };
        [clocking, map_mask, 0, memory_mode]
    }

    fn miscellaneous(&self) -> u8 {
        // The polarity of the sync pulses tells the monitor how many lines there are.
        let polarity = match self.lines {
            350 => 0x80,
            480 => 0xC0,
            _ => u8::from(self.is_vga) << 6,
        };
        let has_fast_clock = if self.is_vga { self.has_nine_dots() } else { self.lines == 350 };
        polarity | 0x22 | u8::from(has_fast_clock) << 2 | u8::from(!self.mode.is_monochrome())
    }

    /// CRT controller registers 0 to 5.
    fn horizontal(&self) -> [u8; 6] {
        match (self.is_vga, self.lines, self.has_half_clock()) {
            (true, _, true) => [0x2D, 39, 0x28, 0x90, 0x2B, 0x80],
            (true, _, false) => [0x5F, 79, 0x50, 0x82, 0x54 + u8::from(self.mode.is_text()), 0x80],
            (false, 200, true) => [0x37, 39, 0x2D, 0x37, 0x30, 0x14],
            (false, 200, false) => [0x70, 79, 0x59, 0x2D, 0x5E, 0x06],
            (false, _, true) => [0x2D, 39, 0x2B, 0x2D, 0x28, 0x6D],
            _ if self.has_nine_dots() => [0x60, 79, 0x56, 0x3A, 0x51, 0x60],
            _ if self.mode.is_monochrome() => [0x6C, 79, 0x56, 0x3A, 0x51, 0x60],
            _ => [0x5B, 79, 0x53, 0x37, 0x52, 0x00],
        }
    }

    /// CRT controller registers 6 to 18h.
    #[rustfmt::skip]
    fn vertical_and_addressing(&self) -> [u8; 19] {
        let mode = self.mode;
        let [total, overflow, sync_start, sync_end, displayed, blank_start, blank_end] =
            match (self.is_vga, self.lines) {
                (true, 350) =>               [0xBF, 0x1F, 0x83, 0x85, 0x5D, 0x63, 0xBA],
                (true, 480) =>               [0x0B, 0x3E, 0xEA, 0x8C, 0xDF, 0xE7, 0x04],
                (true, _) =>                 [0xBF, 0x1F, 0x9C, 0x8E, 0x8F, 0x96, 0xB9],
                (false, 200) =>              [0x06, 0x11, 0xE1, 0x24, 0xC7, 0xE0, 0xF0],
                _ if mode.is_monochrome() => [0x72, 0x1F, 0x5E, 0x2E, 0x5D, 0x5E, 0x6E],
                _ =>                         [0x6C, 0x1F, 0x5E, 0x2B, 0x5D, 0x5E, 0x0A],
            };
        let last_line = self.character_height() - 1;
        let (max_scan_line, underline, addressing) = match mode.number {
            0..=3 =>                (last_line, 0x1F, 0xA3),
            7 =>                    (last_line, last_line, 0xA3),
            4 | 5 =>                (1, 0x00, 0xA2),
            6 =>                    (1, 0x00, 0xC2),
            0x13 =>                 (1, 0x40, 0xA3),
            _ if self.is_chained => (0, 0x00, 0x8B),
            _ =>                    (0, 0x00, 0xE3),
        };
        // The top bit of the line compare, and double scanning.
        let vga_bits = 0x40 | u8::from(self.lines == 200 && !self.has_256_colours()) << 7;
        let max_scan_line = max_scan_line | if self.is_vga { vga_bits } else { 0 };
        let offset = if self.has_half_clock() || self.is_chained { 20 } else { 40 };
        [
            total, overflow, 0, max_scan_line, 0, 0, 0, 0, 0, 0,
            sync_start, sync_end, displayed, offset, underline, blank_start, blank_end, addressing, 0xFF,
        ]
    }

    fn palette(&self) -> [u8; 16] {
        std::array::from_fn(|index| {
            let colour = index as u8;
            // Planes 0 and 2, where only they are used.
            let two_planes = index & 1 | index >> 1 & 2;
            match (self.mode.number, colour) {
                (0x13, _) => colour,
                (_, 0) => 0,
                (4 | 5, 1..=3) => 0x11 + 2 * colour,
                (6, _) => 0x17,
                (7, 8) => 0x10,
                (7, _) => 0x08 | (colour & 8) << 1,
                (0x0F, 4) => 0x18,
                (0x0F, _) => [0, 0x08, 0, 0x18][two_planes],
                (0x11, _) => (colour & 1) * 0x3F,
                _ if self.is_chained => [0, 1, 4, 7][two_planes],
                _ if self.lines == 200 => colour & 7 | (colour & 8) << 1,
                (_, 6) => 0x14,
                (_, 8..) => 0x30 | colour,
                _ => colour,
            }
        })
    }

    /// The attribute controller's mode, overscan, plane enable and panning.
    fn attribute_control(&self) -> [u8; 4] {
        let (mode, planes) = match self.mode.number {
            0..=3 => (if self.has_nine_dots() { 0x0C } else { 0x08 }, 0x0F),
            7 => (0x0E, 0x0F),
            4 | 5 => (0x01, 0x03),
            6 => (0x01, 0x01),
            0x0F => (0x0B, 0x05),
            0x13 => (0x41, 0x0F),
            _ => (0x01, if self.is_chained { 0x05 } else { 0x0F }),
        };
        [mode, 0, planes, if self.has_nine_dots() { 8 } else { 0 }]
    }

    fn graphics(&self) -> [u8; 9] {
        let (mode, miscellaneous) = match self.mode.number {
            0..=3 => (0x10, 0x0E),
            7 => (0x10, 0x0A),
            4 | 5 => (0x30, 0x0F),
            6 => (0x00, 0x0D),
            0x13 => (0x40, 0x05),
            _ if self.is_chained => (0x10, 0x07),
            _ => (0x00, 0x05),
        };
        let colour_care = if self.mode.storage == Storage::Text { 0 } else { 0x0F };
        [0, 0, 0, 0, 0, mode, miscellaneous, colour_care, 0xFF]
    }
}
