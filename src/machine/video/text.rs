//! The screen as characters, for front ends and tests that have no use for dots.

use super::adapter::Adapter;
use super::layout::{Format, Scan, line_span};
use super::line::fetch;

/// Rows lower than this show too little of a glyph to read: they are graphics, such as 160x100.
const LOWEST_TEXT_ROW: usize = 5;

/// One character of a [`TextScreen`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The character, in code page 437.
    pub code: u8,
    /// The attribute byte, as it is in video memory.
    pub attribute: u8,
    /// `0x00RRGGBB`, as this card and monitor show the attribute.
    pub foreground: u32,
    /// `0x00RRGGBB`.
    pub background: u32,
    /// Whether the character blinks.
    pub blinks: bool,
    /// Whether the card draws a line under it.
    pub underlined: bool,
}

/// What a card in a text mode shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextScreen {
    /// The cells in a row.
    pub columns: usize,
    /// The number of rows.
    pub rows: usize,
    /// Row by row.
    pub cells: Vec<Cell>,
    /// Row and column, when it is visible.
    pub cursor: Option<(usize, usize)>,
}

pub fn read(adapter: &Adapter) -> Option<TextScreen> {
    let layout = adapter.layout(&adapter.registers);
    let Format::Text(style) = layout.format else { return None };
    if layout.row_height < LOWEST_TEXT_ROW {
        return None;
    }
    let colour = |signal| adapter.fitting.monitor.colour(layout.output, signal, &adapter.registers);
    let colours = layout.palette.map(colour);
    let shows_underline = style.underline_line.is_some_and(|line| line < layout.row_height);
    let shows_cursor = style.cursor_lines & line_span(0, layout.row_height - 1) != 0;

    let columns = (adapter.timing.width / layout.dots_per_pixel / style.cell_width).max(1);
    let mut scan = Scan::top(&layout);
    let mut row_addresses = vec![scan.address];
    for line in 0..adapter.timing.height - 1 {
        if scan.advance(&layout, line) {
            row_addresses.push(scan.address);
        }
    }
    let rows = row_addresses.len();
    let mut screen =
        TextScreen { columns, rows, cells: Vec::with_capacity(rows * columns), cursor: None };
    for (row, start) in row_addresses.into_iter().enumerate() {
        for (column, address) in (start..start + columns).enumerate() {
            let [code, attribute, ..] = fetch(&adapter.memory, layout.addressing.index(address, 0));
            let ink = style.ink(attribute);
            screen.cells.push(Cell {
                code,
                attribute,
                foreground: colours[usize::from(ink.foreground)],
                background: colours[usize::from(ink.background)],
                blinks: ink.blinks,
                underlined: ink.underlined && shows_underline,
            });
            if shows_cursor && style.has_cursor_at(&layout.addressing, address) {
                screen.cursor = Some((row, column));
            }
        }
    }
    Some(screen)
}
