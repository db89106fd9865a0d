//! What the terminal should show, cell by cell.

use crate::formats::cp437;
use crate::frontend::player::{INK, PAPER};
use crate::machine::video::Cell;

/// Colours are `0x00RRGGBB`; `None` is the terminal's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub foreground: Option<u32>,
    pub background: Option<u32>,
    pub blinks: bool,
    pub underlined: bool,
}

/// A code of page 437, so that nothing in a grid can be a control code, or wider than a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tile {
    pub code: u8,
    pub style: Style,
}

impl Tile {
    fn coloured(code: u8, foreground: Option<u32>, background: Option<u32>) -> Self {
        Self { code, style: Style { foreground, background, ..Style::default() } }
    }
}

impl From<&Cell> for Tile {
    fn from(&Cell { code, foreground, background, blinks, underlined, .. }: &Cell) -> Self {
        let (foreground, background) = (Some(foreground), Some(background));
        Self { code, style: Style { foreground, background, blinks, underlined } }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    pub rows: Vec<Vec<Tile>>,
    /// Row and column, when it is visible.
    pub cursor: Option<(usize, usize)>,
    /// How many columns the guest's screen takes.
    pub used_columns: usize,
}

impl Grid {
    pub fn blank(columns: usize, rows: usize) -> Self {
        Self { rows: vec![vec![Tile::default(); columns]; rows], cursor: None, used_columns: 0 }
    }

    /// Two pixels to a cell. Returns how many rows they take.
    pub fn put_half_blocks(&mut self, pixels: &[u32], width: usize) -> usize {
        const UPPER_HALF_BLOCK: u8 = 0xDF;
        for (row, pair) in self.rows.iter_mut().zip(pixels.chunks(2 * width)) {
            let (upper, lower) = pair.split_at(width);
            for (x, (tile, &top)) in row.iter_mut().zip(upper).enumerate() {
                let bottom = lower.get(x).copied().unwrap_or(top);
                *tile = Tile::coloured(UPPER_HALF_BLOCK, Some(top), Some(bottom));
            }
        }
        self.used_columns = width;
        pixels.len().div_ceil(2 * width)
    }

    pub fn put_status(&mut self, row: usize, text: &str) {
        self.put(row, 0, text, |code| Tile::coloured(code, None, None));
    }

    /// Centred on the guest's screen, in beige's own colours.
    pub fn put_label(&mut self, row: usize, text: &str) {
        let column = self.used_columns.saturating_sub(text.chars().count()) / 2;
        self.put(row, column, text, |code| Tile::coloured(code, Some(INK), Some(PAPER)));
    }

    fn put(&mut self, row: usize, column: usize, text: &str, tile_for: fn(u8) -> Tile) {
        let tiles = self.rows.get_mut(row).into_iter().flatten().skip(column);
        tiles.zip(cp437::encode_lossy(text)).for_each(|(tile, code)| *tile = tile_for(code));
    }
}
