//! Characters: writing, reading, scrolling and the teletype. All of it works in graphics modes too.

use super::cursor::{active_page, cell_number, cursor_on, page_start, set_cursor_on};
use super::data::{COLUMNS, LAST_ROW, byte_field, is_enhanced};
use super::graphics::Canvas;
use super::modes::Mode;
use super::{Area, Position, glyphs, spend_cycles};
use crate::bios::time;
use crate::machine::Bus;

const CELL_CYCLES: u64 = 200;
const TELETYPE_CYCLES: u64 = 200;
/// For one text cell, or one byte of graphics.
const MOVE_CYCLES: u64 = 16;
/// For searching the font.
const RECOGNISE_CYCLES: u64 = 5_000;
const NORMAL: u8 = 0x07;

const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

/// The whole screen.
#[inline]
pub fn screen_area(bus: &Bus) -> Area {
    let row = if is_enhanced(bus) { byte_field(bus, LAST_ROW) } else { 24 };
    let column = byte_field(bus, COLUMNS).saturating_sub(1);
    Area { top_left: Position::default(), bottom_right: Position { row, column } }
}

#[inline]
fn cell_address(bus: &Bus, mode: &Mode, page: u8, cell: u16) -> u32 {
    mode.address + u32::from(page_start(bus, page).wrapping_add(cell.wrapping_mul(2)))
}

/// Writes `count` copies of a character from `position` on. With no attribute, a text cell keeps its
/// own and a graphics one is light grey.
#[inline]
pub fn write_cells(
    bus: &mut Bus,
    page: u8,
    position: Position,
    (code, attribute): (u8, Option<u8>),
    count: u16,
) {
    let (mode, first) = (Mode::current(bus), cell_number(bus, position));
    let canvas = Canvas::new(bus, mode, page);
    for cell in (0..count).map(|step| first.wrapping_add(step)) {
        if let Some(canvas) = &canvas {
            glyphs::draw(bus, canvas, cell, code, attribute.unwrap_or(NORMAL));
            continue;
        }
        let address = cell_address(bus, mode, page, cell);
        bus.write8(address, code);
        if let Some(attribute) = attribute {
            bus.write8(address + 1, attribute);
        }
    }
    bus.clock.spend_cycles(CELL_CYCLES + MOVE_CYCLES * u64::from(count));
}

/// The cursor stays, and a cell off the screen is dropped.
pub fn write_cell(bus: &mut Bus, position: Position, code: u8, attribute: u8) {
    let last = screen_area(bus).bottom_right;
    if position.row <= last.row && position.column <= last.column {
        write_cells(bus, active_page(bus), position, (code, Some(attribute)), 1);
    }
}

pub fn read_cell_on(bus: &mut Bus, page: u8, position: Position) -> (u8, u8) {
    let (mode, cell) = (Mode::current(bus), cell_number(bus, position));
    let canvas = Canvas::new(bus, mode, page);
    bus.clock.spend_cycles(if canvas.is_some() { RECOGNISE_CYCLES } else { CELL_CYCLES });
    match canvas {
        Some(canvas) => (glyphs::read(bus, &canvas, cell), 0),
        None => bus.read_array(cell_address(bus, mode, page, cell)).into(),
    }
}

/// Code and attribute. In a graphics mode the code is told from the dots.
pub fn read_cell(bus: &mut Bus, position: Position) -> (u8, u8) {
    read_cell_on(bus, active_page(bus), position)
}

/// Acts on bell, backspace, CR and LF, wraps and scrolls. With no attribute the cell keeps its own.
pub fn teletype(bus: &mut Bus, code: u8, attribute: Option<u8>) {
    teletype_on(bus, active_page(bus), code, attribute);
}

pub fn teletype_on(bus: &mut Bus, page: u8, code: u8, attribute: Option<u8>) {
    let (screen, mut position) = (screen_area(bus), cursor_on(bus, page));
    let mut needs_new_row = false;
    match code {
        BELL => return time::beep(bus),
        BACKSPACE => position.column = position.column.saturating_sub(1),
        b'\r' => position.column = 0,
        b'\n' => needs_new_row = true,
        _ => {
            write_cells(bus, page, position, (code, attribute), 1);
            needs_new_row = position.column >= screen.bottom_right.column;
            position.column = if needs_new_row { 0 } else { position.column + 1 };
        }
    }
    if needs_new_row && position.row < screen.bottom_right.row {
        position.row += 1;
    } else if needs_new_row {
        position.row = screen.bottom_right.row;
        let is_text = Mode::current(bus).is_text();
        let fill = if is_text { read_cell_on(bus, page, position).1 } else { 0 };
        scroll(bus, page, screen, (Direction::Up, 1), fill);
    }
    set_cursor_on(bus, page, position);
    bus.clock.spend_cycles(TELETYPE_CYCLES);
}

/// Zero lines clears the area.
pub fn scroll_up(bus: &mut Bus, area: Area, lines: u8, attribute: u8) {
    scroll(bus, active_page(bus), area, (Direction::Up, lines), attribute);
}

pub fn scroll_down(bus: &mut Bus, area: Area, lines: u8, attribute: u8) {
    scroll(bus, active_page(bus), area, (Direction::Down, lines), attribute);
}

fn scroll(bus: &mut Bus, page: u8, area: Area, (direction, lines): (Direction, u8), fill: u8) {
    let (first, last) = (area.top_left, screen_area(bus).bottom_right);
    let span = |from: u8, to: u8| (u16::from(to) + 1).saturating_sub(from.into());
    let width = span(first.column, area.bottom_right.column.min(last.column));
    let height = span(first.row, area.bottom_right.row.min(last.row));
    let lines = if lines == 0 { height } else { height.min(lines.into()) };
    let (mode, columns) = (Mode::current(bus), u16::from(byte_field(bus, COLUMNS)));
    let (canvas, corner) = (Canvas::new(bus, mode, page), cell_number(bus, first));

    // The first cell of each row, counted from the edge that the rows move towards.
    let row_start = |step: u16| {
        let row = if direction == Direction::Up { step } else { height - 1 - step };
        corner.wrapping_add(row.wrapping_mul(columns))
    };
    for step in 0..height {
        let target = row_start(step);
        let source = (step + lines < height).then(|| row_start(step + lines));
        if let Some(canvas) = &canvas {
            canvas.replace_cells(bus, target, source, width, fill);
            continue;
        }
        let address = cell_address(bus, mode, page, target);
        match source.map(|source| cell_address(bus, mode, page, source)) {
            Some(source) => bus.video.copy_pairs(source, address, width.into()),
            None => bus.video.fill_pairs(address, width.into(), [b' ', fill]),
        }
    }
    let cell_cycles = MOVE_CYCLES * canvas.map_or(1, |canvas| canvas.cell_bytes() as u64);
    spend_cycles(bus, cell_cycles * u64::from(width) * u64::from(height));
}
