//! Laying the boxes out on the screen so that none hides another, and drawing them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::boxes::{Extent, FULL_SPAN, TextBox};
use super::engine::Engine;
use super::state::Game;
use crate::guests::novel::{COLUMNS, Canvas, Cell, Key, Menu, STAGE_ROWS, attribute, wrap};

/// A frame and a space at each side, and a frame above and below.
const BORDER_COLUMNS: usize = 4;
const BORDER_ROWS: usize = 2;
/// A box is not made shorter than this to give room to others.
const SHORTEST_SQUEEZED: usize = 6;
const MORE: Cell = Cell(0x1F, attribute::ACCENT);
/// The number under which the list of areas is laid out.
const AREA_BOX: i32 = -1;

/// A box with its size and place worked out.
struct Panel<'a> {
    number: i32,
    settings: &'a TextBox,
    /// Each row with its indent.
    text: Vec<(usize, &'a [Cell])>,
    menu: Option<&'a Menu>,
    width: usize,
    height: usize,
    rows: Range<usize>,
    columns: Range<usize>,
}

fn cells_in(size: i32, cell_count: usize) -> usize {
    size.clamp(0, FULL_SPAN) as usize * cell_count / FULL_SPAN as usize
}

impl Extent {
    /// The size in cells of a box whose content wants `wanted`.
    fn fit(&self, wanted: usize, screen_cells: usize, room: usize) -> usize {
        let least = cells_in(self.min_size, screen_cells).max(self.min_count.max(0) as usize);
        let bounds = [cells_in(self.max_size, screen_cells), self.max_count.max(0) as usize];
        let most = bounds.into_iter().filter(|&bound| bound > 0).min().unwrap_or(room);
        wanted.max(least).min(most).clamp(1, room)
    }

    /// Where a box of that outer size starts, within `stage`.
    fn start(&self, size: usize, stage: Range<usize>) -> usize {
        let start =
            cells_in(self.location, stage.len()).saturating_sub(cells_in(self.anchor, size));
        stage.start + start.min(stage.len().saturating_sub(size))
    }
}

impl<'a> Panel<'a> {
    fn new(
        number: i32,
        settings: &'a TextBox,
        heading: &'a [Cell],
        menu: Option<&'a Menu>,
    ) -> Self {
        let (widest, tallest) = (COLUMNS - BORDER_COLUMNS, STAGE_ROWS.len() - BORDER_ROWS);
        let lines = settings.lines.iter().map(|line| (&line.cells[..], line.alignment));
        let mut lines: Vec<_> = lines.collect();
        lines.pop_if(|(cells, _)| cells.is_empty());
        lines.extend((!heading.is_empty()).then_some((heading, 0)));
        let menu_size = |width| menu.map_or((0, 0), |menu| menu.size(width));
        let longest = lines.iter().map(|(cells, _)| cells.len()).max().unwrap_or(0);
        let width = settings.across.fit(longest.max(menu_size(widest).0), COLUMNS, widest);
        let width = width.max(menu_size(widest / 4).0);
        let mut text = Vec::new();
        for (cells, alignment) in lines {
            let indent = |row: &[Cell]| (width - row.len()) * usize::from(alignment.min(2)) / 2;
            text.extend(wrap(cells, width).map(|row| (indent(row), row)));
        }
        let wanted = text.len() + menu_size(width).1;
        let height = match menu {
            // A numbered list is easier to use when all of it is in sight.
            Some(_) => {
                settings.down.fit(wanted, STAGE_ROWS.len(), tallest).max(wanted.min(tallest))
            }
            None => settings.down.fit(wanted, STAGE_ROWS.len(), tallest),
        };
        Self { number, settings, text, menu, width, height, rows: 0..0, columns: 0..0 }
    }

    /// Takes the free place that is nearest to its own.
    fn place(&mut self, others: &[Self]) {
        let (width, height) = (self.width + BORDER_COLUMNS, self.height + BORDER_ROWS);
        let mut top = self.settings.down.start(height, STAGE_ROWS);
        if let Some(host) =
            others.iter().find(|other| other.number == self.settings.snaps_to && other.number > 0)
        {
            top = if top <= host.rows.start {
                host.rows.start.saturating_sub(height)
            } else {
                host.rows.end
            };
        }
        let own_left = self.settings.across.start(width, 0..COLUMNS);
        let mut tops: Vec<_> = (STAGE_ROWS.start..=STAGE_ROWS.end - height).collect();
        tops.sort_by_key(|other| other.abs_diff(top));
        let places = [own_left, 0, COLUMNS - width].into_iter();
        let mut places = places
            .flat_map(|left| tops.iter().map(move |&top| (top..top + height, left..left + width)));
        let meet = |a: &Range<usize>, b: &Range<usize>| a.start < b.end && b.start < a.end;
        let nearest = places.clone().next().unwrap_or_default();
        let is_free = |(rows, columns): &_| {
            !others.iter().any(|o| meet(rows, &o.rows) && meet(columns, &o.columns))
        };
        (self.rows, self.columns) = places.find(is_free).unwrap_or(nearest);
    }

    fn hidden_row_count(&self) -> usize {
        self.text.len().saturating_sub(self.height)
    }

    /// Text that the reader is not paging through shows its end.
    fn is_being_read(&self, awaits_key: bool) -> bool {
        self.menu.is_none()
            && (self.settings.scrolls_freely || self.settings.is_paged && awaits_key)
    }

    fn draw(&self, canvas: &mut Canvas, awaits_key: bool) {
        canvas.frame(self.rows.clone(), self.columns.clone());
        let (top, left) = (self.rows.start + 1, self.columns.start + BORDER_COLUMNS / 2);
        let menu_height = self.height - self.text.len().min(self.height / 3);
        let menu_rows = self.menu.map_or(Vec::new(), |menu| menu.rows(self.width, menu_height));
        let text_height = self.height.saturating_sub(menu_rows.len());
        let last_first = self.text.len().saturating_sub(text_height);
        let first = if self.is_being_read(awaits_key) {
            self.settings.first_row.min(last_first)
        } else {
            last_first
        };
        let text = self.text.iter().copied().skip(first).take(text_height);
        for (row, (indent, cells)) in
            (top..).zip(text.chain(menu_rows.iter().map(|row| (0, &row[..]))))
        {
            canvas.put(row, left + indent, cells);
        }
        if first < last_first {
            canvas.put(self.rows.end - 1, self.columns.end - 2, &[MORE]);
        }
    }
}

/// `spare` stands in for a box that has a list but was never printed in.
fn lay_out<'a>(
    game: &'a Game,
    boxes: &'a BTreeMap<i32, TextBox>,
    spare: &'a TextBox,
) -> Vec<Panel<'a>> {
    let list = match (&game.choices.open, &game.events.area_list) {
        (Some(open), _) => Some((game.choices.choice_box, &open.heading[..], &open.menu)),
        (None, areas) => areas.as_ref().map(|areas| (AREA_BOX, &[][..], &areas.menu)),
    };
    let has_no_list = |number: i32| list.is_none_or(|(list_box, ..)| list_box != number);
    let plain =
        boxes.iter().filter(|&(&number, text_box)| text_box.is_shown && has_no_list(number));
    let mut panels: Vec<_> =
        plain.map(|(&number, text_box)| Panel::new(number, text_box, &[], None)).collect();
    panels.extend(list.map(|(number, heading, menu)| {
        Panel::new(number, boxes.get(&number).unwrap_or(spare), heading, Some(menu))
    }));
    let all_rows: usize = panels.iter().map(|panel| panel.height + BORDER_ROWS).sum();
    if let Some(tallest) = panels.iter_mut().max_by_key(|panel| panel.height) {
        let squeezed = tallest.height.saturating_sub(all_rows.saturating_sub(STAGE_ROWS.len()));
        tallest.height = squeezed.max(tallest.height.min(SHORTEST_SQUEEZED));
    }
    for index in 0..panels.len() {
        let (placed, rest) = panels.split_at_mut(index);
        rest[0].place(placed);
    }
    panels
}

fn hint(game: &Game) -> String {
    let escape = if game.events.on_cancel.is_empty() { "" } else { "Esc   " };
    match &game.choices.open {
        _ if game.is_paused => "Paused: any key".into(),
        Some(open) if open.is_submenu() => format!("Esc back   {}", Menu::HINT),
        Some(_) => format!("{escape}{}", Menu::HINT),
        None if game.events.area_list.is_some() => format!("{escape}{}", Menu::HINT),
        None if game.awaits_key() => format!("{escape}Enter ▼"),
        None if game.events.on_confirm.is_empty() => escape.trim_end().into(),
        None => format!("{escape}Enter"),
    }
}

impl Engine<'_, '_> {
    pub fn redraw(&mut self, is_over: bool) {
        let (game, spare) = (&self.state.game, TextBox::new(AREA_BOX));
        // A story usually ends by turning its last page, which is better left standing.
        let boxes =
            game.boxes.last_page.as_ref().filter(|_| is_over).unwrap_or(&game.boxes.by_number);
        let mut canvas = Canvas::new(attribute::PLAIN);
        lay_out(game, boxes, &spare)
            .iter()
            .for_each(|panel| panel.draw(&mut canvas, game.awaits_key()));
        canvas.caption_bar(&game.scene.caption());
        canvas.hint_bar(&game.title, &if is_over { String::new() } else { hint(game) });
        self.services
            .spend_on_bytes(boxes.values().map(|text_box| COLUMNS + text_box.cell_count()).sum());
        self.state.display.show(self.services.bus(), &canvas);
        (self.state.must_redraw, self.state.drawn_at_ps) = (false, self.services.now_ps());
    }

    /// Moves on through text that is longer than its box. Returns whether the key did that.
    pub fn scroll_boxes(&mut self, key: Key) -> bool {
        let (game, spare) = (&self.state.game, TextBox::new(AREA_BOX));
        let panels = lay_out(game, &game.boxes.by_number, &spare);
        let overflowing = panels
            .iter()
            .filter(|p| p.hidden_row_count() > 0 && p.is_being_read(game.awaits_key()));
        let moves: Vec<_> = overflowing
            .filter_map(|panel| {
                let (last, is_free) = (panel.hidden_row_count(), panel.settings.scrolls_freely);
                let first = panel.settings.first_row.min(last);
                let moved = match key {
                    Key::Up => first.saturating_sub(1),
                    Key::Down if is_free => (first + 1).min(last),
                    _ if is_free || first == last => return None,
                    _ => (first + panel.height).min(last),
                };
                Some((panel.number, moved))
            })
            .collect();
        for (number, first_row) in &moves {
            self.state.game.boxes.by_number.entry(*number).and_modify(|b| b.first_row = *first_row);
        }
        !moves.is_empty()
    }
}
