//! The mouse cursor, drawn into video memory: a changed cell, or 16 by 16 pixels.

use serde::{Deserialize, Serialize};

use super::{Grid, Point};
use crate::bios::video::{self, Position};
use crate::dos::cost;
use crate::machine::Bus;

const PIXEL_CYCLES: usize = 20;

/// What was under the cursor.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Background {
    Cell { at: Position, old: (u8, u8), shown: (u8, u8) },
    Pixels { mode: u8, old: Vec<(u16, u16, u8)> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cursor {
    /// It shows at 0, and each hide needs a show.
    pub hide_count: u16,
    /// The attribute and the code of a cell are ANDed with the first and XORed with the second.
    pub text_masks: [u16; 2],
    /// The same for each row of pixels.
    pub graphics_masks: [[u16; 16]; 2],
    pub hot_spot: Point,
    background: Option<Background>,
}

impl Default for Cursor {
    fn default() -> Self {
        // An arrow: a triangle with a tail, and around it an outline of one pixel.
        let arrow: [u16; 16] = std::array::from_fn(|row| match row {
            1..=8 => !(0xFFFF >> row) >> 1,
            9..=10 => 0x7C00,
            11..=14 => 0x0600 >> ((row - 11) / 2),
            _ => 0,
        });
        let outline = std::array::from_fn(|row| {
            let near = arrow[row.saturating_sub(1)] | arrow[row] | arrow[(row + 1).min(15)];
            !(near << 1 | near | near >> 1)
        });
        Self {
            hide_count: 1,
            text_masks: [0x77FF, 0x7700],
            graphics_masks: [outline, arrow],
            hot_spot: [0; 2],
            background: None,
        }
    }
}

impl Cursor {
    /// Leaves alone a cell that the program has rewritten, and a screen whose mode has changed.
    pub fn erase(&mut self, bus: &mut Bus) {
        match self.background.take() {
            Some(Background::Cell { at, old, shown }) if video::read_cell(bus, at) == shown => {
                video::write_cell(bus, at, old.0, old.1);
            }
            Some(Background::Pixels { mode, old }) if mode == video::mode(bus) => {
                old.into_iter().for_each(|(x, y, colour)| video::write_pixel(bus, x, y, colour));
            }
            _ => {}
        }
    }

    pub fn draw(&mut self, bus: &mut Bus, point: Point) {
        if self.hide_count == 0 {
            let grid = Grid::of(bus);
            let point = [0, 1].map(|axis| point[axis] / grid.step[axis]);
            self.background = Some(match grid.is_text {
                true => self.draw_cell(bus, point),
                false => self.draw_pixels(bus, point, grid),
            });
        }
    }

    fn draw_cell(&self, bus: &mut Bus, [column, row]: Point) -> Background {
        let at = Position { row: row as u8, column: column as u8 };
        let old = video::read_cell(bus, at);
        let [kept, inverted] = self.text_masks;
        let [code, attribute] =
            (u16::from_le_bytes([old.0, old.1]) & kept ^ inverted).to_le_bytes();
        video::write_cell(bus, at, code, attribute);
        Background::Cell { at, old, shown: (code, attribute) }
    }

    fn draw_pixels(&self, bus: &mut Bus, point: Point, grid: Grid) -> Background {
        let mode = video::mode(bus);
        let white = match mode {
            0x06 | 0x11 => 1,
            0x04 | 0x05 | 0x0A => 3,
            _ => 15,
        };
        let on_screen = |axis: usize, offset: i16| {
            let place = point[axis].wrapping_sub(self.hot_spot[axis]).wrapping_add(offset);
            (0..grid.size[axis] / grid.step[axis]).contains(&place).then_some(place as u16)
        };
        let mut old = Vec::new();
        for (row, column) in (0..16).flat_map(|row| (0..16).map(move |column| (row, column))) {
            let [keeps, inverts] =
                self.graphics_masks.map(|rows| rows[row as usize] << column >= 0x8000);
            if let (Some(x), Some(y), true) =
                (on_screen(0, column), on_screen(1, row), inverts || !keeps)
            {
                let colour = video::read_pixel(bus, x, y);
                old.push((x, y, colour));
                video::write_pixel(
                    bus,
                    x,
                    y,
                    (colour * u8::from(keeps)) ^ (white * u8::from(inverts)),
                );
            }
        }
        cost::spend_cycles(bus, 256 * PIXEL_CYCLES);
        Background::Pixels { mode, old }
    }
}
