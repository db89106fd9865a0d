//! A rectangle of the screen with a cursor of its own, and a line editor: what scripts print and ask with.

use serde::{Deserialize, Serialize};

use crate::bios::keyboard::Keystroke;
use crate::bios::time;
use crate::bios::video::{self, Area, Position};
use crate::machine::Bus;

pub const BELL: u8 = 0x07;
pub const BACKSPACE: u8 = 0x08;
pub const ENTER: u8 = 0x0D;
pub const ESCAPE: u8 = 0x1B;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TextWindow {
    area: Area,
    /// Counted from the corner. After a full row the column is the width, and wraps on the next character.
    cursor: Position,
    pub attribute: u8,
}

impl TextWindow {
    pub fn new(area: Area, attribute: u8) -> Self {
        Self { area, cursor: Position::default(), attribute }
    }

    /// The whole screen, going on from the BIOS cursor.
    pub fn full_screen(bus: &Bus, attribute: u8) -> Self {
        Self { area: video::screen_area(bus), cursor: video::cursor(bus), attribute }
    }

    pub fn width(&self) -> u8 {
        self.area.bottom_right.column.saturating_sub(self.area.top_left.column).saturating_add(1)
    }

    pub fn height(&self) -> u8 {
        self.area.bottom_right.row.saturating_sub(self.area.top_left.row).saturating_add(1)
    }

    pub fn cursor(&self) -> Position {
        self.cursor
    }

    /// Stops at the edges.
    pub fn move_to(&mut self, bus: &mut Bus, position: Position) {
        self.cursor = Position {
            row: position.row.min(self.height() - 1),
            column: position.column.min(self.width() - 1),
        };
        video::set_cursor(bus, self.on_screen());
    }

    pub fn clear(&mut self, bus: &mut Bus) {
        video::scroll_up(bus, self.area, 0, self.attribute);
        self.move_to(bus, Position::default());
    }

    pub fn clear_to_end_of_row(&mut self, bus: &mut Bus) {
        if self.cursor.column < self.width() {
            let top_left = self.on_screen();
            let bottom_right = Position { row: top_left.row, ..self.area.bottom_right };
            video::scroll_up(bus, Area { top_left, bottom_right }, 0, self.attribute);
        }
    }

    /// Prints code page 437 text. Bell, backspace, tab, CR and LF act; LF also returns to the left edge.
    pub fn write(&mut self, bus: &mut Bus, text: &[u8]) {
        for &code in text {
            match code {
                BELL => time::beep(bus),
                BACKSPACE => self.cursor.column = self.cursor.column.saturating_sub(1),
                b'\t' => (self.cursor.column % 8..8).for_each(|_| self.put(bus, b' ')),
                b'\r' => self.cursor.column = 0,
                b'\n' => self.next_row(bus),
                _ => self.put(bus, code),
            }
        }
        video::set_cursor(bus, self.on_screen());
    }

    /// Prints one glyph, whatever its code.
    pub fn put(&mut self, bus: &mut Bus, code: u8) {
        if self.cursor.column >= self.width() {
            self.next_row(bus);
        }
        video::write_cell(bus, self.on_screen(), code, self.attribute);
        self.cursor.column += 1;
    }

    /// Rubs out the glyph before the cursor, on the row above if need be.
    pub fn rub_out(&mut self, bus: &mut Bus) {
        if self.cursor.column == 0 && self.cursor.row > 0 {
            self.cursor = Position { row: self.cursor.row - 1, column: self.width() };
        }
        self.write(bus, &[BACKSPACE, b' ', BACKSPACE]);
    }

    fn next_row(&mut self, bus: &mut Bus) {
        self.cursor.column = 0;
        if self.cursor.row < self.height() - 1 {
            self.cursor.row += 1;
        } else {
            video::scroll_up(bus, self.area, 1, self.attribute);
        }
    }

    fn on_screen(&self) -> Position {
        Position {
            row: self.area.top_left.row.saturating_add(self.cursor.row),
            column: self
                .area
                .top_left
                .column
                .saturating_add(self.cursor.column.min(self.width() - 1)),
        }
    }
}

/// How a line of input ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Entered {
    Line(Vec<u8>),
    Escape,
}

/// A line being typed. It starts empty, Backspace edits, and Enter or Esc ends it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LineEditor {
    typed: Vec<u8>,
    max_length: usize,
}

impl LineEditor {
    pub fn new(max_length: usize) -> Self {
        Self { typed: Vec::new(), max_length }
    }

    /// Takes one key, and echoes it in `window`.
    pub fn press(
        &mut self,
        key: Keystroke,
        window: &mut TextWindow,
        bus: &mut Bus,
    ) -> Option<Entered> {
        match key.character {
            ENTER => return Some(Entered::Line(std::mem::take(&mut self.typed))),
            ESCAPE => return Some(Entered::Escape),
            BACKSPACE if self.typed.pop().is_some() => window.rub_out(bus),
            code if code >= b' ' && self.typed.len() < self.max_length => {
                self.typed.push(code);
                window.write(bus, &[code]);
            }
            _ => {}
        }
        None
    }
}
