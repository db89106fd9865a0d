//! Drawing the game: the caption, sprites of text, the page, and whatever is being asked.

use std::ops::Range;

use super::engine::Engine;
use super::overlay::Overlay;
use super::page::{Page, Row, cell_at};
use super::prompt::{Choice, Prompt};
use super::scene::{Look, rgb};
use super::state::State;
use crate::guests::novel::{COLUMNS, Canvas, Cell, Menu, STAGE_ROWS, attribute, cells, wrap};

/// A longer list scrolls, so that some text stays in sight.
const LIST_ROWS: usize = 16;

impl Engine<'_, '_> {
    pub fn redraw(&mut self, is_over: bool) {
        let view = View { state: self.state, screen_pixels: self.program.screen_pixels };
        let canvas = view.compose(is_over);
        self.state.display.show(self.services.bus(), &canvas);
    }
}

struct View<'a> {
    state: &'a State,
    screen_pixels: (i32, i32),
}

impl View<'_> {
    fn compose(&self, is_over: bool) -> Canvas {
        let State { game, overlay, history, setup, .. } = self.state;
        let mut canvas = Canvas::new(attribute::paper(rgb(game.scene.shown().background_colour)));
        let earlier = |age: usize| history.get(age).map_or(&[][..], |rows| rows);
        let rows = match overlay {
            Some(Overlay::Lookback { age }) => earlier(*age),
            Some(Overlay::Bare) => &[],
            _ if game.page.is_hidden => &[],
            // A story usually ends by turning its last page, which is better left standing.
            _ if is_over && game.page.was_just_turned => earlier(0),
            _ => &game.page.rows,
        };
        self.draw_sprites(&mut canvas);
        self.draw_page(&mut canvas, rows);
        match (overlay, &game.prompt) {
            (Some(Overlay::Menu { heading, menu, .. }), _) => {
                draw_dialog(&mut canvas, heading, menu)
            }
            (None, Some(Prompt::Input(input))) => {
                let question_row = STAGE_ROWS.end - 2;
                canvas.clear(question_row..STAGE_ROWS.end, 0..COLUMNS);
                canvas.put(question_row, 1, &input.question);
            }
            _ => {}
        }
        canvas.caption_bar(&game.scene.caption());
        canvas.hint_bar(&setup.title, &self.hint());
        canvas
    }

    /// The choice whose list is in sight.
    fn open_choice(&self) -> Option<&Choice> {
        let Some(Prompt::Choice(choice)) = &self.state.game.prompt else { return None };
        let is_folded = choice.buttons.as_ref().is_some_and(|wait| wait.is_folded);
        (self.state.overlay.is_none() && !is_folded && !choice.answers.is_empty()).then_some(choice)
    }

    fn draw_sprites(&self, canvas: &mut Canvas) {
        let wait = self.open_choice().and_then(|choice| choice.buttons.as_ref());
        let listed = wait.map_or(&[][..], |wait| &wait.listed);
        for (number, sprite) in self.state.game.scene.shown().visible_sprites().rev() {
            let Look::Text(rows) = &*sprite.look else { continue };
            let (top, left) = cell_at(sprite.x, sprite.y, self.screen_pixels);
            let is_on_screen =
                (0..=STAGE_ROWS.end as i64).contains(&top) && (0..COLUMNS as i64).contains(&left);
            if is_on_screen && !listed.iter().any(|button| button.sprite == Some(number)) {
                let top = (top as usize).clamp(STAGE_ROWS.start, STAGE_ROWS.end - 1);
                for (row, cells) in (top..STAGE_ROWS.end).zip(rows) {
                    canvas.put(
                        row,
                        (left as usize).min(COLUMNS.saturating_sub(cells.len())),
                        cells,
                    );
                }
            }
        }
    }

    /// A list goes under the text, which moves up if it must.
    fn draw_page(&self, canvas: &mut Canvas, rows: &[Row]) {
        let Page { window, vertical_pivot_percent, .. } = &self.state.game.page;
        let (top, left) = window.corner(self.screen_pixels);
        let share = |room: usize, percent: u8| room * usize::from(percent.min(100)) / 100;
        let list = self.open_choice().map_or(Vec::new(), list_rows);
        let list_top = rows.len() + usize::from(!rows.is_empty() && !list.is_empty());
        let height = list_top + list.len();
        let top = top + share(window.rows().saturating_sub(height), *vertical_pivot_percent);
        let bottom = (top + height).min(STAGE_ROWS.end);
        let row_of = |index: usize| (bottom + index).checked_sub(height).filter(|row| *row > 0);
        if height > 0 && self.state.game.scene.shown().background_colour != 0 {
            let around = |range: Range<usize>| range.start.saturating_sub(1)..range.end + 1;
            canvas.clear(
                around(bottom.saturating_sub(height)..bottom),
                around(left..left + window.columns()),
            );
        }
        for (index, Row { cells, pivot_percent }) in rows.iter().enumerate() {
            let length = cells.iter().rposition(|cell| !cell.is_space()).map_or(0, |last| last + 1);
            let indent = share(window.columns().saturating_sub(length), *pivot_percent);
            row_of(index).inspect(|&row| canvas.put(row, left + indent, &cells[..length]));
        }
        for (index, cells) in list.iter().enumerate() {
            let column = left.min(COLUMNS.saturating_sub(cells.len()));
            row_of(list_top + index).inspect(|&row| canvas.put(row, column, cells));
        }
    }

    fn hint(&self) -> String {
        let State { game, overlay, setup, .. } = self.state;
        let has_menu =
            !setup.is_menu_off && (!setup.menu.is_empty() || setup.menu_routine.is_some());
        let menu_hint = if has_menu { "Esc menu   " } else { "" };
        let go_on = "Enter ▼";
        match (overlay, &game.prompt) {
            (Some(Overlay::Menu { .. }), _) => format!("Esc back   {}", Menu::HINT),
            (Some(Overlay::Lookback { .. }), _) => "↑↓ other pages   Enter back".into(),
            (Some(Overlay::Bare), _) => "Enter back".into(),
            (None, Some(Prompt::Click { .. })) => format!("{menu_hint}{go_on}"),
            (None, Some(Prompt::Choice(choice))) => match (&choice.buttons, self.open_choice()) {
                (None, _) => format!("{menu_hint}{}", Menu::HINT),
                (Some(_), Some(_)) => format!("0 elsewhere   Esc right click   {}", Menu::HINT),
                (Some(wait), None) if !wait.asks_for_key => String::new(),
                (Some(wait), None) if wait.listed.is_empty() => {
                    format!("Esc right click   {go_on}")
                }
                (Some(_), None) => format!("↓ buttons   Esc right click   {go_on}"),
            },
            (None, Some(Prompt::Input(_))) => "Type, then Enter".into(),
            (None, Some(Prompt::Pause { .. }) | None) => String::new(),
        }
    }
}

fn list_rows(choice: &Choice) -> Vec<Vec<Cell>> {
    let heading = wrap(&choice.heading, COLUMNS - 2).filter(|row| !row.is_empty()).take(5);
    heading.map(<[Cell]>::to_vec).chain(choice.menu.rows(COLUMNS - 2, LIST_ROWS)).collect()
}

fn draw_dialog(canvas: &mut Canvas, heading: &str, menu: &Menu) {
    let rows = menu.rows(COLUMNS - 8, STAGE_ROWS.len() - 3);
    let width = rows.first().map_or(0, Vec::len).max(12) + 4;
    let top = STAGE_ROWS.start + STAGE_ROWS.len().saturating_sub(rows.len() + 2) / 2;
    let left = COLUMNS.saturating_sub(width) / 2;
    canvas.frame(top..top + rows.len() + 2, left..left + width);
    canvas.put(top, left + 2, &cells(&format!(" {heading} "), attribute::ACCENT));
    (top + 1..).zip(&rows).for_each(|(row, cells)| canvas.put(row, left + 2, cells));
}
