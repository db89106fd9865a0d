//! The text window, and the routines with which a game customises its waits.

use super::{Command, command};
use crate::formats::cp437;
use crate::guests::novel::{COLUMNS, Outcome, attribute, set};
use crate::guests::onslaught::engine::Engine;
use crate::guests::onslaught::page::{Row, Window, cell_at};
use crate::guests::onslaught::scene::rgb;
use crate::guests::onslaught::text::{Markup, Piece};

pub const COMMANDS: &[Command] = &[
    command("setwindow", "nnnnnnnn", set_window),
    command("setwindow3", "nnnnnnnn", set_window),
    command("setwindow4", "nnnnnnnn", set_window),
    command("setwindow2", "x", |_| Ok(())),
    command("new_set_window", "", use_pixel_window),
    command("new_setwindow", "", use_pixel_window),
    command("set_default_font_size", "n", |e| {
        e.number(0).and_then(|size| set(&mut e.state.setup.font_pixels, size))
    }),
    command("centerh", "n", |e| {
        percent(e).and_then(|p| set(&mut e.state.game.page.horizontal_pivot_percent, p))
    }),
    command("centerv", "n", |e| {
        percent(e).and_then(|p| set(&mut e.state.game.page.vertical_pivot_percent, p))
    }),
    command("indent", "n", |e| {
        percent(e).and_then(|n| set(&mut e.state.game.page.indent_columns, 2 * n))
    }),
    command("br", "", |e| push(e, Piece::NewLine)),
    command("br2", "", |e| push(e, Piece::NewLine)),
    command("textclear", "", clear),
    command("locate", "nn", locate),
    command("h_usewindow", "x", use_whole_stage),
    command("h_usewindow3", "x", use_whole_stage),
    command("h_locate", "nn", start_row),
    command("h_textheight", "%", |e| e.set_number(0, e.state.game.page.window.row_pixels)),
    command("getcursorpos", "%%", cursor_position),
    command("getcursorpos2", "%%", cursor_position),
    command("getnextline", "%%", cursor_position),
    command("puttext", "x", |e| {
        joined_operands(e).and_then(|text| e.print(&text, Markup::Printed))
    }),
    command("literal_print", "x", |e| joined_operands(e).and_then(|text| e.print_verbatim(&text))),
    command("textcolor", "n", |e| {
        e.number(0).and_then(|colour| push(e, Piece::Ink(attribute::ink(rgb(colour)))))
    }),
    command("texton", "", |e| hide(e, false)),
    command("textshow", "", |e| hide(e, false)),
    command("textoff", "", |e| hide(e, true)),
    command("texthide", "", |e| hide(e, true)),
    command("textspeed", "n", |e| set_speed(e, 0)),
    command("gettextspeed", "%", |e| e.set_number(0, e.state.game.letter_ms as i32)),
    command("textspeeddefault", "", |e| push(e, Piece::LetterMs(None))),
    command("autoclick", "n", |e| {
        e.duration_ms(0).and_then(|ms| set(&mut e.state.game.autoclick_ms, ms))
    }),
    command("click", "", click),
    command("lrclick", "", click),
    command("clickstr", "sn", set_click_characters),
    command("rubyon", "", |e| set(&mut e.state.setup.has_ruby, true)),
    command("rubyon2", "", |e| set(&mut e.state.setup.has_ruby, true)),
    command("rubyoff", "", |e| set(&mut e.state.setup.has_ruby, false)),
    command("textgosub", "", set_text_routine),
    command("pretextgosub", "s", |e| {
        e.optional_label(0).and_then(|label| set(&mut e.state.setup.pretext_routine, label))
    }),
    command("ispage", "%", is_page),
    command("texec", "", finish_wait),
    command("texec2", "", finish_wait),
    command("gettag", "v", fetch_tags),
    command("gettext", "$", |e| e.set_text(0, as_text(&e.state.game.page.rows))),
    command("getlog", "$n", |e| {
        earlier_page(e).and_then(|page| e.set_text(0, page.unwrap_or_default()))
    }),
    command("checkpage", "%n", |e| {
        earlier_page(e).and_then(|page| e.set_number(0, page.is_some()))
    }),
    command("lookbackflush", "", |e| set(&mut e.state.history, Default::default())),
];

fn push(e: &mut Engine, piece: Piece) -> Outcome {
    e.state.game.unprinted.push_back(piece);
    Ok(())
}

fn percent(e: &mut Engine) -> Outcome<u8> {
    Ok(e.number(0)?.clamp(0, 100) as u8)
}

fn joined_operands(e: &mut Engine) -> Outcome<String> {
    let parts = e.operands.iter().map(|operand| e.printed(operand));
    Ok(parts.collect::<Outcome<Vec<_>>>()?.concat())
}

fn use_pixel_window(e: &mut Engine) -> Outcome {
    e.state.setup.uses_pixel_window = true;
    if e.operands.is_empty() { Ok(()) } else { set_window(e) }
}

fn set_window(e: &mut Engine) -> Outcome {
    let (x, y) = (e.number(0)?, e.number(1)?);
    let (window, speed_operand) = if e.state.setup.uses_pixel_window {
        let (right, bottom, screen) = (e.number(2)?, e.number(3)?, e.program.screen_pixels);
        let (first, last) = (cell_at(x, y, screen), cell_at(right, bottom, screen));
        let extent = |first: i64, last: i64| (last - first + 1).clamp(1, COLUMNS as i64) as i32;
        let font_pixels =
            Some(e.number(4)?).filter(|&size| size > 0).unwrap_or(e.state.setup.font_pixels);
        let pitch = (2 * screen.0 / COLUMNS as i32, font_pixels.saturating_add(e.number(6)?));
        (Window::new((x, y), (extent(first.1, last.1), extent(first.0, last.0)), pitch), 7)
    } else {
        // It counts full-width letters, each as wide as two of ours.
        let size = (e.number(2)?.saturating_mul(2), e.number(3)?);
        let pitch =
            (e.number(4)?.saturating_add(e.number(6)?), e.number(5)?.saturating_add(e.number(7)?));
        (Window::new((x, y), size, pitch), 8)
    };
    clear(e)?;
    e.state.game.page.window = window;
    set_speed(e, speed_operand)
}

/// Ponscripter's named windows are measured for proportional fonts, and hold more than cells would.
fn use_whole_stage(e: &mut Engine) -> Outcome {
    clear(e)?;
    set(&mut e.state.game.page.window, Window::default())
}

/// Text that is put at some pixel, such as a footnote, gets a row of its own.
fn start_row(e: &mut Engine) -> Outcome {
    if e.state.game.page.cursor().1 == 0 { Ok(()) } else { push(e, Piece::NewLine) }
}

fn set_speed(e: &mut Engine, operand: usize) -> Outcome {
    let ms = e.duration_ms(operand)?;
    (e.state.game.letter_ms, e.state.game.default_letter_ms) = (ms, ms);
    Ok(())
}

fn clear(e: &mut Engine) -> Outcome {
    e.turn_page();
    set(&mut e.state.game.page.was_just_turned, false)
}

fn hide(e: &mut Engine, is_hidden: bool) -> Outcome {
    e.state.must_redraw = true;
    set(&mut e.state.game.page.is_hidden, is_hidden)
}

fn click(e: &mut Engine) -> Outcome {
    e.wait_for_click(false);
    Ok(())
}

/// A negative number leaves that coordinate as it is.
fn locate(e: &mut Engine) -> Outcome {
    let (column, row) = (e.number(0)?.saturating_mul(2), e.number(1)?);
    let page = &mut e.state.game.page;
    let or_current = |wanted: i32, current: usize| if wanted < 0 { current as i32 } else { wanted };
    page.move_to(or_current(row, page.cursor().0), or_current(column, page.cursor().1));
    Ok(())
}

fn cursor_position(e: &mut Engine) -> Outcome {
    let ((row, column), window) = (e.state.game.page.cursor(), e.state.game.page.window);
    let x = window.x.wrapping_add(window.letter_pixels.wrapping_mul(column as i32) / 2);
    e.set_numbers(0, &[x, window.y.wrapping_add(window.row_pixels.wrapping_mul(row as i32))])
}

fn set_click_characters(e: &mut Engine) -> Outcome {
    e.state.setup.click_characters =
        e.text(0)?.chars().filter(|&character| character != '`').collect();
    e.number(1).and_then(|rows| set(&mut e.state.setup.click_page_rows, rows))
}

fn set_text_routine(e: &mut Engine) -> Outcome {
    let (routine, may_recurse) = (e.optional_label(0)?, e.number_or(1, 0)? != 0);
    (e.state.game.text_routine, e.state.game.may_text_routine_recurse) = (routine, may_recurse);
    Ok(())
}

fn is_page(e: &mut Engine) -> Outcome {
    let is_page = e.state.game.text_wait().is_some_and(|wait| wait.is_page);
    e.set_number(0, is_page)
}

fn finish_wait(e: &mut Engine) -> Outcome {
    let wait = e.state.game.text_wait();
    if wait.is_some_and(|wait| !std::mem::replace(&mut wait.has_run_texec, true) && wait.is_page) {
        e.turn_page();
    }
    Ok(())
}

fn fetch_tags(e: &mut Engine) -> Outcome {
    let mut tags = e.state.game.tags.clone().into_iter();
    e.operands
        .iter()
        .try_for_each(|variable| e.store_converted(variable, &tags.next().unwrap_or_default()))
}

/// Page 0 is the one in the window.
fn earlier_page(e: &mut Engine) -> Outcome<Option<String>> {
    Ok(match usize::try_from(e.number(1)?) {
        Ok(0) => Some(as_text(&e.state.game.page.rows)),
        Ok(age) => e.state.history.get(age - 1).map(|rows| as_text(rows)),
        Err(_) => None,
    })
}

fn as_text(rows: &[Row]) -> String {
    let as_line = |row: &Row| row.cells.iter().map(|cell| cp437::glyph(cell.0)).collect();
    rows.iter().map(as_line).collect::<Vec<String>>().join("\n")
}
