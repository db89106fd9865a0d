//! Text boxes: their settings and their text.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::limits;
use crate::guests::novel::{Cell, Outcome, attribute, check_limit, fail};

/// Positions and sizes run from 0 to this across the screen.
pub const FULL_SPAN: i32 = 32_768;
/// Past this many glyphs and lines, a box forgets the older half.
const KEPT_CELLS: usize = 16_384;

/// Along one axis. Sizes are in the game's units and counts in cells; 0 leaves a bound open.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Extent {
    pub location: i32,
    /// The point of the box that is at that location.
    pub anchor: i32,
    pub min_size: i32,
    pub max_size: i32,
    pub min_count: i32,
    pub max_count: i32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Line {
    pub cells: Vec<Cell>,
    /// 0 left, 1 centre, 2 right.
    pub alignment: u8,
}

/// How the next glyph is printed. What is `None` follows the box's settings.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Pen {
    pub ink: Option<u8>,
    pub is_bold: bool,
    pub alignment: Option<u8>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TextBox {
    pub across: Extent,
    pub down: Extent,
    pub ink: u8,
    pub alignment: u8,
    pub snaps_to: i32,
    pub exports_to: i32,
    pub scrolls_freely: bool,
    pub is_paged: bool,
    pub vanishes: bool,
    pub is_shown: bool,
    pub lines: Arc<Vec<Line>>,
    pub pen: Pen,
    cell_count: usize,
    /// The first row in sight, when the text is longer than the box.
    pub first_row: usize,
    /// Printed in this frame, so that the player has not seen it yet.
    pub is_unread: bool,
}

impl TextBox {
    /// Box 1 lies along the bottom. The others start at the top left, as large as their text.
    pub fn new(number: i32) -> Self {
        let (mut across, mut down) = <(Extent, Extent)>::default();
        if number == 1 {
            across = Extent {
                location: FULL_SPAN / 2,
                anchor: FULL_SPAN / 2,
                min_size: FULL_SPAN,
                ..across
            };
            down = Extent { location: FULL_SPAN, anchor: FULL_SPAN, min_count: 4, ..down };
        }
        Self {
            across,
            down,
            ink: attribute::PLAIN,
            alignment: 0,
            snaps_to: 0,
            exports_to: 0,
            scrolls_freely: false,
            is_paged: number == 1,
            vanishes: true,
            is_shown: false,
            lines: Arc::default(),
            pen: Pen::default(),
            cell_count: 0,
            first_row: 0,
            is_unread: false,
        }
    }

    pub fn clear(&mut self) {
        (self.lines, self.pen, self.cell_count, self.first_row) = Default::default();
        self.is_shown &= !self.vanishes;
    }

    pub fn attribute(&self) -> u8 {
        self.pen.ink.unwrap_or(self.ink) | if self.pen.is_bold { attribute::BRIGHT } else { 0 }
    }

    /// `None` starts a new line.
    pub fn put(&mut self, cell: Option<Cell>) {
        let alignment = self.pen.alignment.unwrap_or(self.alignment);
        let lines = Arc::make_mut(&mut self.lines);
        if lines.is_empty() {
            lines.push(Line::default());
        }
        match (cell, lines.last_mut()) {
            (Some(cell), Some(line)) => {
                line.cells.push(cell);
                line.alignment = alignment;
            }
            _ => lines.push(Line::default()),
        }
        (self.is_shown, self.is_unread) = (true, true);
        self.cell_count = self.cell_count.saturating_add(1);
        if self.cell_count > KEPT_CELLS {
            self.forget_older_half();
        }
    }

    fn forget_older_half(&mut self) {
        let (lines, mut room) = (Arc::make_mut(&mut self.lines), KEPT_CELLS / 2);
        let mut kept = Vec::new();
        while let Some(mut line) = lines.pop().filter(|_| room > 0) {
            line.cells.drain(..line.cells.len().saturating_sub(room));
            room = room.saturating_sub(line.cells.len() + 1);
            kept.push(line);
        }
        *lines = kept.into_iter().rev().collect();
        self.cell_count = KEPT_CELLS / 2;
    }

    pub fn cell_count(&self) -> usize {
        self.cell_count.min(KEPT_CELLS)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct Boxes {
    pub by_number: BTreeMap<i32, TextBox>,
    /// As they were when the reader turned the page, until something else is printed or cleared.
    pub last_page: Option<BTreeMap<i32, TextBox>>,
    pub default_box: i32,
    pub title_box: i32,
}

impl Default for Boxes {
    fn default() -> Self {
        Self { by_number: BTreeMap::new(), last_page: None, default_box: 1, title_box: 1 }
    }
}

impl Boxes {
    /// Makes the box if it is new.
    pub fn get(&mut self, number: i32) -> Outcome<&mut TextBox> {
        if number < 0 {
            return fail(format!("there is no box {number}"));
        }
        let count = self.by_number.len() + usize::from(!self.by_number.contains_key(&number));
        check_limit(count, limits::BOXES, "text boxes")?;
        Ok(self.by_number.entry(number).or_insert_with(|| TextBox::new(number)))
    }

    pub fn clear_all(&mut self) {
        self.by_number.values_mut().for_each(TextBox::clear);
    }

    pub fn turn_page(&mut self) {
        if self.by_number.values().any(|text_box| !text_box.lines.is_empty()) {
            self.last_page = Some(self.by_number.clone());
        }
        self.clear_all();
    }

    pub fn mark_read(&mut self) {
        self.by_number.values_mut().for_each(|text_box| text_box.is_unread = false);
    }
}
