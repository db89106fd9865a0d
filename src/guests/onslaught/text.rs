//! Lines of text: scanning them into pieces, and printing those a few at a time.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::limits;
use super::ponscripter;
use super::prompt::{Pause, Prompt};
use super::scene::rgb;
use super::state::{State, TextWait};
use super::syntax::{Cursor, Expr, ExpressionParser, is_name_part};
use crate::guests::novel::{
    COLUMNS, Cell, Fault, Outcome, attribute, check_limit, fail, glyph_codes,
};

/// Letters appear in batches that take at least this long.
const FRAME_MS: u32 = 40;
const HISTORY_PAGES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Piece {
    Glyph(u8),
    /// `@`
    ClickWait,
    /// `\`
    PageWait,
    /// After a `clickstr` character: one or the other, by how full the window is.
    SentenceWait,
    NewLine,
    /// A new line, unless the page has just been turned.
    LineEnd,
    Ink(u8),
    ToggleBold,
    /// `None` is the default speed.
    LetterMs(Option<u32>),
    Wait {
        ms: u32,
    },
    Delay {
        ms: u32,
    },
}

/// Which marks act in a string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    /// All: a line of the script.
    Line,
    /// All but variables: `puttext`.
    Printed,
    /// Only variables and colours: a choice, or a sprite of text.
    Caption,
}

struct Scanner {
    markup: Markup,
    pieces: Vec<Piece>,
    /// Between backquotes, brackets and braces are ordinary characters.
    is_english: bool,
    scanned_count: usize,
}

impl Engine<'_, '_> {
    pub fn start_line(&mut self, line: &str) -> Outcome {
        let joined = line.replace("/\n", "");
        let mut line = without_comment(&joined).trim_end_matches([' ', '\t']);
        let pretext_routine = self.state.setup.pretext_routine;
        let tagged = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        self.state.game.tags.clear();
        if let (Some(_), Some((tags, rest))) = (pretext_routine, tagged) {
            let tags = tags.split('/').take(limits::OPERANDS);
            (self.state.game.tags, line) = (tags.map(|tag| tag.replace('`', "")).collect(), rest);
        }
        let starts_page = self.state.game.page.is_fresh();
        self.print(line, Markup::Line)?;
        let game = &self.state.game;
        let has_news = tagged.is_some() || starts_page && game.unprinted.iter().any(is_glyph);
        match pretext_routine {
            Some(routine)
                if has_news && game.calls.iter().all(|call| call.interrupted.is_none()) =>
            {
                self.interrupt(routine, None)
            }
            _ => Ok(()),
        }
    }

    /// Prints a line, with the new line that follows unless it ends in `/`.
    pub fn print(&mut self, line: &str, markup: Markup) -> Outcome {
        let (line, ends_line) = line.strip_suffix('/').map_or((line, true), |line| (line, false));
        let (line, is_english) = match line.strip_prefix(['>', '^']) {
            Some(rest) if markup == Markup::Line => (rest.strip_suffix('^').unwrap_or(rest), true),
            _ => (line, self.program.is_ponscripter),
        };
        let mut pieces = self.scan(line, markup, is_english)?;
        if ends_line && pieces.iter().any(is_glyph) {
            pieces.push(Piece::LineEnd);
        }
        self.queue(pieces)
    }

    pub fn print_verbatim(&mut self, text: &str) -> Outcome {
        let mut pieces = Vec::new();
        text.chars().for_each(|character| push_character(&mut pieces, character));
        self.queue(pieces)
    }

    fn queue(&mut self, pieces: Vec<Piece>) -> Outcome {
        if self.state.is_in_setup && pieces.iter().any(is_glyph) {
            return fail("text cannot be printed during set-up, before `game`");
        }
        let unprinted = &mut self.state.game.unprinted;
        unprinted.extend(pieces);
        check_limit(unprinted.len(), limits::TEXT_CHARACTERS + 1, "characters in a line of text")
    }

    /// The rows of a choice's or a sprite's text.
    pub fn caption_rows(&mut self, text: &str) -> Outcome<Vec<Vec<Cell>>> {
        let (mut rows, mut ink) = (vec![Vec::new()], attribute::WHITE);
        for piece in self.scan(text, Markup::Caption, false)?.into_iter().take(COLUMNS * 25) {
            match (piece, rows.last_mut()) {
                (Piece::Glyph(code), Some(row)) => row.push(Cell(code, ink)),
                (Piece::Ink(colour), _) => ink = colour,
                _ => rows.push(Vec::new()),
            }
        }
        Ok(rows)
    }

    pub fn caption_cells(&mut self, text: &str) -> Outcome<Vec<Cell>> {
        Ok(self.caption_rows(text)?.join(&Cell::BLANK))
    }

    fn scan(&mut self, text: &str, markup: Markup, is_english: bool) -> Outcome<Vec<Piece>> {
        let mut scanner = Scanner { markup, pieces: Vec::new(), is_english, scanned_count: 0 };
        self.scan_into(&mut scanner, text, 0)?;
        self.services.spend_on_bytes(scanner.scanned_count);
        Ok(scanner.pieces)
    }

    fn scan_into(&mut self, scanner: &mut Scanner, mut text: &str, depth: usize) -> Outcome {
        check_limit(depth, limits::TEXT_NESTING, "strings inside strings in a line of text")?;
        while let Some(character) = text.chars().next() {
            scanner.scanned_count += 1;
            check_limit(
                scanner.scanned_count,
                limits::TEXT_CHARACTERS,
                "characters in a line of text",
            )?;
            let after = &text[character.len_utf8()..];
            let has_controls = scanner.markup != Markup::Caption;
            let is_japanese = has_controls && !scanner.is_english;
            let own_mark = self.program.is_ponscripter.then(|| ponscripter::mark(text)).flatten();
            let after_mark = match character {
                _ if own_mark.is_some() => own_mark.map(|(printed, rest)| {
                    printed.inspect(|&printed| push_character(&mut scanner.pieces, printed));
                    rest
                }),
                '{' if self.program.is_ponscripter && after.starts_with(['%', '$', '?']) => {
                    let rest = self.scan_variable(scanner, after, depth)?;
                    rest.map(|rest| rest.strip_prefix('}').unwrap_or(rest))
                }
                '`' => {
                    scanner.is_english ^= true;
                    Some(after)
                }
                '%' | '$' | '?' if scanner.markup != Markup::Printed => {
                    self.scan_variable(scanner, text, depth)?
                }
                '{' if is_japanese => self.scan_assignments(after)?,
                '(' if is_japanese && self.state.setup.has_ruby => scan_ruby(scanner, after),
                '_' => after.strip_prefix(|c| self.is_click_character(c)).inspect(|rest| {
                    let protected = &after[..after.len() - rest.len()];
                    protected.chars().for_each(|c| push_character(&mut scanner.pieces, c));
                }),
                '#' | '@' | '\\' | '!' if has_controls || character == '#' => {
                    control(character, after).map(|(piece, rest)| {
                        scanner.pieces.extend(piece);
                        rest
                    })
                }
                _ => None,
            };
            text = after_mark.unwrap_or_else(|| {
                push_character(&mut scanner.pieces, character);
                let waits_anyway = |c| matches!(c, '@' | '\\') || self.is_click_character(c);
                if has_controls
                    && self.is_click_character(character)
                    && !after.strip_prefix('`').unwrap_or(after).starts_with(waits_anyway)
                {
                    scanner.pieces.push(Piece::SentenceWait);
                }
                after
            });
        }
        Ok(())
    }

    fn is_click_character(&self, character: char) -> bool {
        self.state.setup.click_characters.contains(&character)
    }

    /// Returns what follows the variable, or `None` if the sign is only a sign, as in `50% off`.
    fn scan_variable<'t>(
        &mut self,
        scanner: &mut Scanner,
        text: &'t str,
        depth: usize,
    ) -> Outcome<Option<&'t str>> {
        let name = text[1..].strip_prefix(['%', '(']).unwrap_or(&text[1..]);
        if !name.starts_with(|c| is_name_part(c) || c == '%') {
            return Ok(None);
        }
        let (names, mut cursor) = (&self.program.names, Cursor::new(text));
        let variable = ExpressionParser::new(&mut cursor, &mut |word| names.find(word)).term();
        scanner.scanned_count += cursor.offset;
        let value = match variable.and_then(|variable| self.printed(&variable)) {
            Err(Fault::Failed(_)) if !text[..cursor.offset].ends_with(']') => return Ok(None),
            value => value?,
        };
        let was_english = scanner.is_english;
        self.scan_into(scanner, &value, depth + 1)?;
        scanner.is_english = was_english;
        Ok(Some(cursor.rest()))
    }

    /// `{$1,text,%2,5}` sets variables.
    fn scan_assignments<'t>(&mut self, text: &'t str) -> Outcome<Option<&'t str>> {
        let list = text.starts_with(['$', '%']).then(|| text.split_once('}')).flatten();
        let Some((list, rest)) = list else { return Ok(None) };
        let (names, mut items) = (&self.program.names, list.split(','));
        while let (Some(variable), Some(value)) = (items.next(), items.next()) {
            let variable: Expr =
                ExpressionParser::new(&mut Cursor::new(variable), &mut |word| names.find(word))
                    .term()?;
            self.store_converted(&variable, value.trim_matches(['`', '"']))?;
        }
        Ok(Some(rest))
    }

    /// Prints until the line ends or something has to wait.
    pub fn print_some(&mut self) -> Outcome {
        self.state.must_redraw = true;
        let mut typing_ms = 0_u32;
        while let Some(piece) = self.state.game.unprinted.pop_front() {
            self.services.spend_on_bytes(8);
            let game = &mut self.state.game;
            match piece {
                Piece::Glyph(code) => {
                    game.page.is_hidden = false;
                    if !game.page.put(code, || 1 + word_length(game.unprinted.iter())) {
                        game.unprinted.push_front(piece);
                        self.wait_for_click(true);
                        return Ok(());
                    }
                    typing_ms += if self.state.is_hurrying {
                        0
                    } else {
                        game.letter_ms.min(u32::MAX - FRAME_MS)
                    };
                    if typing_ms >= FRAME_MS {
                        break;
                    }
                }
                Piece::LineEnd if game.page.is_fresh() => {}
                Piece::LineEnd | Piece::NewLine => game.page.new_line(),
                Piece::Ink(ink) => game.page.ink = ink,
                Piece::ToggleBold => game.page.is_bold ^= true,
                Piece::LetterMs(ms) => game.letter_ms = ms.unwrap_or(game.default_letter_ms),
                _ if typing_ms > 0 => {
                    game.unprinted.push_front(piece);
                    break;
                }
                Piece::Wait { ms } => return self.pause(ms, Pause::Fixed),
                Piece::Delay { ms } => return self.pause(ms, Pause::Clickable),
                Piece::ClickWait | Piece::PageWait => {
                    return self.text_wait(piece == Piece::PageWait);
                }
                Piece::SentenceWait => {
                    let rows_left = game.page.window.rows() as i32 - game.page.cursor().0 as i32;
                    return self.text_wait(rows_left <= self.state.setup.click_page_rows);
                }
            }
        }
        self.pause(typing_ms, Pause::Typing)
    }

    fn text_wait(&mut self, is_page: bool) -> Outcome {
        let game = &mut self.state.game;
        let may_call = game.may_text_routine_recurse || game.text_wait().is_none();
        match game.text_routine.filter(|_| may_call) {
            Some(routine) => {
                self.interrupt(routine, Some(TextWait { is_page, has_run_texec: false }))?
            }
            None => self.wait_for_click(is_page),
        }
        self.state.is_hurrying = false;
        Ok(())
    }

    pub fn wait_for_click(&mut self, turns_page: bool) {
        let until_ps = self.deadline(self.state.game.autoclick_ms);
        self.ask(Prompt::Click { turns_page, until_ps });
    }

    pub fn turn_page(&mut self) {
        let State { game, history, .. } = &mut *self.state;
        let rows = game.page.clear();
        game.page.was_just_turned = !rows.is_empty();
        game.scene.end_short_sounds();
        if !rows.is_empty() {
            history.truncate(HISTORY_PAGES - 1);
            history.push_front(Arc::new(rows));
        }
        self.state.must_redraw = true;
    }
}

fn is_glyph(piece: &Piece) -> bool {
    matches!(piece, Piece::Glyph(_))
}

fn push_character(pieces: &mut Vec<Piece>, character: char) {
    match character {
        '\n' => pieces.push(Piece::NewLine),
        _ => pieces.extend(glyph_codes(character).map(Piece::Glyph)),
    }
}

/// Colours, pauses and click waits do not end a word.
fn word_length<'a>(pieces: impl Iterator<Item = &'a Piece>) -> usize {
    let ends_word = |piece: &Piece| {
        matches!(piece, Piece::Glyph(b' ') | Piece::PageWait | Piece::NewLine | Piece::LineEnd)
    };
    pieces.take(4 * COLUMNS).take_while(|piece| !ends_word(piece)).filter(|p| is_glyph(p)).count()
}

/// The piece that a mark stands for, if it needs one, and the text after it.
fn control(mark: char, after: &str) -> Option<(Option<Piece>, &str)> {
    let mut cursor = Cursor::new(after);
    let letter = if mark == '!' { cursor.take() } else { mark };
    let has_digits = cursor.peek().is_ascii_digit();
    let piece = match (mark, letter) {
        ('@', _) => Piece::ClickWait,
        ('\\', _) => Piece::PageWait,
        ('#', _) => Piece::Ink(attribute::ink(rgb(cursor.hex_digits(6)? as i32))),
        (_, 's') if has_digits => Piece::LetterMs(Some(cursor.decimal().max(0) as u32)),
        (_, 's') if cursor.eat('d') => Piece::LetterMs(None),
        (_, 'w') if has_digits => Piece::Wait { ms: cursor.decimal().max(0) as u32 },
        (_, 'd') if has_digits => Piece::Delay { ms: cursor.decimal().max(0) as u32 },
        (_, 'n') if cursor.eat('l') => Piece::NewLine,
        (_, 'b') => Piece::ToggleBold,
        // Text mode has no italics.
        (_, 'i') => return Some((None, cursor.rest())),
        _ => return None,
    };
    Some((Some(piece), cursor.rest()))
}

/// Of `(word/reading)`, the reading is shown: kana can be spelled out better than kanji.
fn scan_ruby<'t>(scanner: &mut Scanner, text: &'t str) -> Option<&'t str> {
    let (end, _) = text.char_indices().take(COLUMNS).find(|&(_, c)| c == ')')?;
    let (word, reading) = text[..end].split_once('/')?;
    let is_kana = reading.chars().all(|c| matches!(c, 'ぁ'..='ヿ')) && !word.is_ascii();
    let shown = if is_kana && !reading.is_empty() { reading } else { word };
    shown.chars().for_each(|character| push_character(&mut scanner.pieces, character));
    Some(&text[end + 1..])
}

/// A semicolon is punctuation in English prose, and starts a comment only after a mark that ends a
/// line, after Japanese, or after a wide gap.
fn without_comment(line: &str) -> &str {
    let is_comment = |&(at, _): &(usize, &str)| {
        let text = line[..at].trim_end_matches([' ', '\t']);
        let gap = &line[text.len()..at];
        gap.len() > 1
            || gap == "\t"
            || text.ends_with(|c| matches!(c, '\\' | '@' | '/' | '\u{3000}'..))
            || text.len() > 1 && text.ends_with('`')
            || line.starts_with(['!', '#']) && !text.contains([' ', '`'])
    };
    line.match_indices(';').take(64).find(is_comment).map_or(line, |(at, _)| &line[..at])
}
