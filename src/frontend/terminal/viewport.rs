//! Fits a text screen into a terminal that may be smaller, as 80x24 is.
//!
//! Rows that say nothing are left out first. If that is not enough, the view follows the cursor,
//! or with no cursor the last cell that changed.

use super::grid::Grid;
use crate::formats::cp437;
use crate::machine::video::{Cell, TextScreen};

#[derive(Default)]
pub struct Viewport {
    top: usize,
    left: usize,
    last_cells: Vec<Cell>,
}

impl Viewport {
    /// Returns how many rows of the grid it took.
    pub fn show(&mut self, screen: &TextScreen, grid: &mut Grid) -> usize {
        let rows: Vec<&[Cell]> = screen.cells.chunks(screen.columns.max(1)).collect();
        let (height, width) = (grid.rows.len(), grid.rows[0].len());
        let kept = rows_to_keep(&rows, height, screen.cursor.map(|(row, _)| row));
        if let Some((row, column)) = screen.cursor.or(self.last_change(screen)) {
            self.top = follow(self.top, height, kept.partition_point(|&kept| kept < row));
            self.left = follow(self.left, width, column);
        }
        self.last_cells.clone_from(&screen.cells);
        self.top = self.top.min(kept.len().saturating_sub(height));
        self.left = self.left.min(screen.columns.saturating_sub(width));

        let shown = &kept[self.top..];
        for (tiles, &row) in grid.rows.iter_mut().zip(shown) {
            let cells = &rows[row][self.left..];
            tiles.iter_mut().zip(cells).for_each(|(tile, cell)| *tile = cell.into());
        }
        grid.cursor = screen.cursor.and_then(|(row, column)| {
            Some((shown.iter().position(|&shown| shown == row)?, column - self.left))
        });
        grid.used_columns = width.min(screen.columns);
        height.min(shown.len())
    }

    fn last_change(&self, screen: &TextScreen) -> Option<(usize, usize)> {
        let is_news = |(old, new): (&Cell, &Cell)| old != new && !is_blank(new);
        let at = self.last_cells.iter().zip(&screen.cells).rposition(is_news)?;
        Some((at / screen.columns, at % screen.columns))
    }
}

fn is_blank(cell: &Cell) -> bool {
    cp437::glyph(cell.code).is_whitespace()
}

/// Drops rows from the bottom up that are blank, or repeat the one above as the inside of a box does.
fn rows_to_keep(rows: &[&[Cell]], room: usize, cursor_row: Option<usize>) -> Vec<usize> {
    let has_words = |row: &[Cell]| row.iter().any(|cell| cell.code.is_ascii_graphic());
    let says_nothing = |&at: &usize| {
        let is_filler = at > 0 && rows[at] == rows[at - 1] && !has_words(rows[at]);
        Some(at) != cursor_row && (is_filler || rows[at].iter().all(is_blank))
    };
    let excess = rows.len().saturating_sub(room);
    let dropped: Vec<usize> = (0..rows.len()).rev().filter(says_nothing).take(excess).collect();
    (0..rows.len()).filter(|at| !dropped.contains(at)).collect()
}

/// The nearest start to `start` from which `length` places include `place`.
fn follow(start: usize, length: usize, place: usize) -> usize {
    start.clamp((place + 1).saturating_sub(length), place)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn screen(rows: &[&str], cursor: Option<(usize, usize)>) -> TextScreen {
        let (foreground, background, blinks, underlined) = (1, 0, false, false);
        let cell = |code| Cell { code, attribute: 7, foreground, background, blinks, underlined };
        let cells = cp437::encode_lossy(&rows.concat()).into_iter().map(cell).collect();
        TextScreen { columns: 3, rows: rows.len(), cells, cursor }
    }

    fn view(viewport: &mut Viewport, screen: &TextScreen, width: usize, height: usize) -> String {
        let mut grid = Grid::blank(width, height);
        viewport.show(screen, &mut grid);
        if let Some((row, column)) = grid.cursor {
            grid.rows[row][column].code = b'_';
        }
        let rows = grid.rows.iter().map(|row| row.iter().map(|tile| cp437::glyph(tile.code)));
        rows.map(String::from_iter).collect::<Vec<String>>().join("/")
    }

    #[test]
    fn rows_that_say_nothing_go_first() {
        let boxed = screen(&["top", "   ", "║ ║", "║ ║", "end"], None);
        assert_eq!(view(&mut Viewport::default(), &boxed, 3, 4), "top/   /║ ║/end");
        assert_eq!(view(&mut Viewport::default(), &boxed, 3, 3), "top/║ ║/end");
    }

    #[test]
    fn the_view_follows_the_cursor_or_else_the_changes() {
        let viewport = &mut Viewport::default();
        assert_eq!(view(viewport, &screen(&["abc", "def", "ghi"], Some((2, 2))), 2, 2), "ef/h_");
        assert_eq!(view(viewport, &screen(&["abc", "def", "ghi"], None), 2, 2), "ef/hi");
        assert_eq!(view(viewport, &screen(&["Abc", "def", "ghi"], None), 2, 2), "Ab/de");
        assert_eq!(view(viewport, &screen(&["abc"], Some((0, 1))), 1, 1), "_");
    }
}
