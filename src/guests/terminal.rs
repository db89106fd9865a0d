//! A window that acts on ANSI and AVATAR codes, as a BBS caller's screen did.
//!
//! Not emulated: the cursor position report, mode changes, key definitions, and AVATAR beyond level 0.

use serde::{Deserialize, Serialize};

use super::text_window::{ESCAPE, TextWindow};
use crate::bios::video::{self, Area, Position};
use crate::machine::Bus;

pub const PLAIN: u8 = 0x07;
pub const INVERSE: u8 = 0x70;
const BRIGHT: u8 = 0x08;
const BLINK: u8 = 0x80;
const MONOCHROME_MODE: u8 = 7;

const FORM_FEED: u8 = 0x0C;
const AVATAR_COMMAND: u8 = 0x16;
const AVATAR_REPEAT: u8 = 0x19;
const SEQUENCE_LIMIT_BYTES: usize = 64;
/// The PC's colour for each of ANSI's, which have red and blue the other way round.
const ANSI_COLOURS: [u8; 8] = [0, 4, 2, 6, 1, 5, 3, 7];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Terminal {
    pub window: TextWindow,
    /// As the guest set it. The window's may differ, to stay readable on a monochrome screen.
    attribute: u8,
    /// The start of a code that is not yet complete.
    sequence: Vec<u8>,
    saved_cursor: Position,
}

/// Whole rows of the screen.
pub fn rows(bus: &Bus, first: u8, last: u8) -> Area {
    let column = video::screen_area(bus).bottom_right.column;
    Area {
        top_left: Position { row: first, column: 0 },
        bottom_right: Position { row: last, column },
    }
}

pub fn last_row(bus: &Bus) -> u8 {
    video::screen_area(bus).bottom_right.row
}

/// Fills a row of the screen with `text`, centred, and leaves the cursor where it is.
pub fn draw_bar(bus: &mut Bus, row: u8, text: &[u8], attribute: u8) {
    let area = rows(bus, row, row);
    let margin = (usize::from(area.bottom_right.column) + 1).saturating_sub(text.len()) / 2;
    video::scroll_up(bus, area, 0, attribute);
    for (column, &code) in (margin as u8..=area.bottom_right.column).zip(text) {
        video::write_cell(bus, Position { row, column }, code, attribute);
    }
    bus.clock.spend_cycles(100 * (u64::from(area.bottom_right.column) + 1));
}

/// The decimal digits that `text` opens with, in 32 bits. No digits are 0.
#[inline]
pub fn leading_number(text: &[u8]) -> u32 {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold(0, |sum: u32, digit| sum.wrapping_mul(10).wrapping_add((digit - b'0').into()))
}

impl Terminal {
    pub fn new(area: Area) -> Self {
        Self {
            window: TextWindow::new(area, PLAIN),
            attribute: PLAIN,
            sequence: Vec::new(),
            saved_cursor: Position::default(),
        }
    }

    pub fn attribute(&self) -> u8 {
        self.attribute
    }

    /// A monochrome card hides dark grey, and shows a light background only under black.
    pub fn set_attribute(&mut self, bus: &Bus, attribute: u8) {
        self.attribute = attribute;
        self.window.attribute = match attribute & !BLINK {
            _ if video::mode(bus) != MONOCHROME_MODE => attribute,
            BRIGHT => attribute & BLINK | PLAIN,
            colours if colours >= INVERSE => attribute & BLINK | INVERSE,
            _ => attribute,
        };
    }

    /// Prints text and acts on no codes. A row that scrolls in is blank, whatever the background.
    pub fn write_plain(&mut self, bus: &mut Bus, text: &[u8]) {
        for &code in text {
            let attribute = self.window.attribute;
            if code == b'\n' {
                self.window.attribute = PLAIN;
            }
            self.window.write(bus, &[code]);
            self.window.attribute = attribute;
        }
    }

    /// Takes one byte of a stream that may hold codes.
    pub fn emulate(&mut self, bus: &mut Bus, byte: u8) {
        let mut sequence = std::mem::take(&mut self.sequence);
        sequence.push(byte);
        match sequence[..] {
            [ESCAPE | AVATAR_COMMAND | AVATAR_REPEAT]
            | [ESCAPE, b'[']
            | [AVATAR_REPEAT, _]
            | [AVATAR_COMMAND, 1 | 8]
            | [AVATAR_COMMAND, 8, _] => self.sequence = sequence,
            [ESCAPE, b'[', .., b' '..=b'?'] if sequence.len() < SEQUENCE_LIMIT_BYTES => {
                self.sequence = sequence;
            }
            [ESCAPE, b'[', ref parameters @ .., command] => self.ansi(bus, parameters, command),
            [AVATAR_COMMAND, ref command @ ..] => self.avatar(bus, command),
            [AVATAR_REPEAT, code, count] => self.write_plain(bus, &vec![code; usize::from(count)]),
            [FORM_FEED] => self.window.clear(bus),
            [0] => {}
            [code] => self.write_plain(bus, &[code]),
            _ => {}
        }
    }

    fn ansi(&mut self, bus: &mut Bus, parameters: &[u8], command: u8) {
        let numbers = parameters.split(|&byte| byte == b';').map(leading_number);
        let mut numbers = numbers.map(|number| u8::try_from(number).unwrap_or(u8::MAX));
        if command == b'm' {
            let attribute = numbers.fold(self.attribute, with_rendition);
            return self.set_attribute(bus, attribute);
        }
        let first = numbers.next().unwrap_or(0);
        let distance = i8::try_from(first.max(1)).unwrap_or(i8::MAX);
        match command {
            b'A' => self.move_by(bus, -distance, 0),
            b'B' => self.move_by(bus, distance, 0),
            b'C' => self.move_by(bus, 0, distance),
            b'D' => self.move_by(bus, 0, -distance),
            b'H' | b'f' => self.go_to(bus, first, numbers.next().unwrap_or(0)),
            b'J' if first == 2 => self.window.clear(bus),
            b'K' => self.window.clear_to_end_of_row(bus),
            b's' => self.saved_cursor = self.window.cursor(),
            b'u' => self.window.move_to(bus, self.saved_cursor),
            _ => {}
        }
    }

    fn avatar(&mut self, bus: &mut Bus, command: &[u8]) {
        match *command {
            [1, attribute] => self.set_attribute(bus, attribute & !BLINK),
            [2] => self.set_attribute(bus, self.attribute | BLINK),
            [3] => self.move_by(bus, -1, 0),
            [4] => self.move_by(bus, 1, 0),
            [5] => self.move_by(bus, 0, -1),
            [6] => self.move_by(bus, 0, 1),
            [7] => self.window.clear_to_end_of_row(bus),
            [8, row, column] => self.go_to(bus, row, column),
            _ => {}
        }
    }

    /// Rows and columns count from 1.
    pub fn go_to(&mut self, bus: &mut Bus, row: u8, column: u8) {
        let position = Position { row: row.saturating_sub(1), column: column.saturating_sub(1) };
        self.window.move_to(bus, position);
    }

    fn move_by(&mut self, bus: &mut Bus, rows: i8, columns: i8) {
        let Position { row, column } = self.window.cursor();
        let (row, column) =
            (row.saturating_add_signed(rows), column.saturating_add_signed(columns));
        self.window.move_to(bus, Position { row, column });
    }
}

fn with_rendition(attribute: u8, rendition: u8) -> u8 {
    match rendition {
        0 => PLAIN,
        1 => attribute | BRIGHT,
        5 => attribute | BLINK,
        7 => attribute & (BLINK | BRIGHT) | (attribute & 7) << 4 | attribute >> 4 & 7,
        8 => attribute & 0xF0 | attribute >> 4 & 7,
        30..=37 => attribute & 0xF8 | ANSI_COLOURS[usize::from(rendition - 30)],
        40..=47 => attribute & 0x8F | ANSI_COLOURS[usize::from(rendition - 40)] << 4,
        _ => attribute,
    }
}
