//! The text window: where it is, and what has been printed in it.

use serde::{Deserialize, Serialize};

use crate::guests::novel::{COLUMNS, Cell, STAGE_ROWS, attribute};

/// The size of the window in cells, and its geometry in the game's pixels.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Window {
    pub x: i32,
    pub y: i32,
    columns: u8,
    rows: u8,
    /// From one full-width letter to the next, which is two cells.
    pub letter_pixels: i32,
    pub row_pixels: i32,
}

impl Window {
    pub fn new((x, y): (i32, i32), (columns, rows): (i32, i32), pitch: (i32, i32)) -> Self {
        let (columns, rows) = (columns.clamp(1, 255) as u8, rows.clamp(1, 255) as u8);
        Self { x, y, columns, rows, letter_pixels: pitch.0, row_pixels: pitch.1 }
    }

    pub fn columns(&self) -> usize {
        usize::from(self.columns).clamp(1, COLUMNS)
    }

    pub fn rows(&self) -> usize {
        usize::from(self.rows).clamp(1, STAGE_ROWS.len())
    }

    /// The row and column of its corner, moved so that all of it is on the stage.
    pub fn corner(&self, screen_pixels: (i32, i32)) -> (usize, usize) {
        let (row, column) = cell_at(self.x, self.y, screen_pixels);
        let row = row.clamp(STAGE_ROWS.start as i64, (STAGE_ROWS.end - self.rows()) as i64);
        (row as usize, column.clamp(0, (COLUMNS - self.columns()) as i64) as usize)
    }
}

impl Default for Window {
    fn default() -> Self {
        Self::new((8, 16), (COLUMNS as i32 - 2, STAGE_ROWS.len() as i32), (16, 19))
    }
}

/// The row and column under a pixel. They may lie off the screen.
pub fn cell_at(x: i32, y: i32, (width, height): (i32, i32)) -> (i64, i64) {
    let scaled = |pixel: i32, cells: usize, pixels: i32| {
        (i64::from(pixel) * cells as i64).div_euclid(i64::from(pixels))
    };
    (scaled(y, STAGE_ROWS.end + 1, height), scaled(x, COLUMNS, width))
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Row {
    pub cells: Vec<Cell>,
    /// How much of the spare room goes to the left of it.
    pub pivot_percent: u8,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Page {
    pub window: Window,
    pub rows: Vec<Row>,
    row: u8,
    column: u8,
    /// Whether the last glyph was a letter, so that the next goes on with its word.
    is_in_word: bool,
    pub ink: u8,
    pub is_bold: bool,
    pub is_hidden: bool,
    /// Nothing has been printed or cleared since the reader turned the page.
    pub was_just_turned: bool,
    pub horizontal_pivot_percent: u8,
    pub vertical_pivot_percent: u8,
    pub indent_columns: u8,
}

impl Default for Page {
    fn default() -> Self {
        Self {
            window: Window::default(),
            rows: Vec::new(),
            row: 0,
            column: 0,
            is_in_word: false,
            ink: attribute::WHITE,
            is_bold: false,
            is_hidden: false,
            was_just_turned: false,
            horizontal_pivot_percent: 0,
            vertical_pivot_percent: 0,
            indent_columns: 0,
        }
    }
}

impl Page {
    /// The row and column of the next glyph.
    pub fn cursor(&self) -> (usize, usize) {
        (usize::from(self.row), usize::from(self.column))
    }

    pub fn move_to(&mut self, row: i32, column: i32) {
        self.row = row.clamp(0, self.window.rows() as i32 - 1) as u8;
        self.column = column.clamp(0, self.window.columns() as i32) as u8;
        self.is_in_word = false;
    }

    pub fn is_fresh(&self) -> bool {
        self.rows.is_empty() && self.cursor() == (0, 0)
    }

    /// Returns what it held.
    pub fn clear(&mut self) -> Vec<Row> {
        self.move_to(0, 0);
        self.was_just_turned = false;
        std::mem::take(&mut self.rows)
    }

    pub fn new_line(&mut self) {
        (self.row, self.column, self.is_in_word) = (self.row.saturating_add(1), 0, false);
    }

    /// Prints a glyph, or returns false when the window is full. `word_length` is asked for at the
    /// start of a word, which goes to the next row if it fits only there.
    pub fn put(&mut self, code: u8, word_length: impl FnOnce() -> usize) -> bool {
        let (width, is_space) = (self.window.columns(), code == b' ');
        let room = width.saturating_sub(usize::from(self.column));
        let fits_only_below = |length| length > room && length <= width;
        if !is_space && (room == 0 || !self.is_in_word && fits_only_below(word_length())) {
            self.new_line();
            self.column = self.indent_columns.min(width as u8 / 2);
        }
        self.is_in_word = !is_space;
        let (row, column) = self.cursor();
        if row >= self.window.rows() || column >= width {
            return is_space;
        }
        self.rows.resize_with(self.rows.len().max(row + 1), Row::default);
        let Row { cells, pivot_percent } = &mut self.rows[row];
        cells.resize(cells.len().max(column + 1), Cell::BLANK);
        cells[column] = Cell(code, self.ink | if self.is_bold { attribute::BRIGHT } else { 0 });
        *pivot_percent = self.horizontal_pivot_percent;
        (self.column, self.was_just_turned) = (self.column + 1, false);
        true
    }
}
