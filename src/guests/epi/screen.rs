//! The caller's screen: colours, word wrap, and the status line of the user record.

use serde::{Deserialize, Serialize};

use super::template::Piece;
use crate::bios::video;
use crate::guests::terminal::{self, INVERSE, PLAIN, Terminal};
use crate::guests::text_window::{BACKSPACE, BELL};
use crate::machine::Bus;

/// A word this long is broken at the edge rather than moved.
const LONG_WORD_CHARACTERS: usize = 50;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Screen {
    pub terminal: Terminal,
    /// The unfinished word: codes with their attributes.
    word: Vec<(u8, u8)>,
    /// What the last row shows, if it is a status line.
    status: Option<Vec<u8>>,
}

impl Screen {
    /// Goes on from the BIOS cursor.
    pub fn new(bus: &mut Bus, has_status_line: bool) -> Self {
        let cursor = video::cursor(bus);
        let last_row = terminal::last_row(bus).saturating_sub(has_status_line.into());
        if cursor.row > last_row {
            video::scroll_up(bus, video::screen_area(bus), 1, PLAIN);
        }
        let mut terminal = Terminal::new(terminal::rows(bus, 0, last_row));
        terminal.window.move_to(bus, cursor);
        Self { terminal, word: Vec::new(), status: has_status_line.then(Vec::new) }
    }

    pub fn has_status_line(&self) -> bool {
        self.status.is_some()
    }

    pub fn show_status(&mut self, bus: &mut Bus, text: Vec<u8>) {
        if let Some(status) = self.status.as_mut().filter(|status| **status != text) {
            let attribute = if text.is_empty() { PLAIN } else { INVERSE };
            terminal::draw_bar(bus, terminal::last_row(bus), &text, attribute);
            *status = text;
        }
    }

    pub fn show(&mut self, bus: &mut Bus, pieces: &[Piece], emulates: bool) {
        for &piece in pieces {
            match piece {
                Piece::Character(code) | Piece::Repeated(code) if emulates => {
                    self.terminal.emulate(bus, code);
                }
                Piece::Character(BELL) => self.terminal.write_plain(bus, &[BELL]),
                Piece::Character(BACKSPACE) | Piece::RubOut => self.rub_out(bus),
                Piece::Character(code @ (b'\r' | b'\n' | b'\t')) | Piece::Repeated(code) => {
                    self.terminal.write_plain(bus, &[code]);
                }
                Piece::Character(code) => self.print_wrapping(bus, code),
                Piece::Colour(letter) => self.set_colour(bus, letter),
                Piece::ClearRow => self.terminal.window.clear_to_end_of_row(bus),
                Piece::ClearScreen => self.terminal.window.clear(bus),
                Piece::MoveTo { row, column } => self.terminal.go_to(bus, row, column),
            }
            if emulates || !continues_word(piece) {
                self.word.clear();
            }
        }
    }

    pub fn end_line(&mut self, bus: &mut Bus) {
        self.show(bus, &[Piece::Character(b'\n')], false);
    }

    fn set_colour(&mut self, bus: &Bus, letter: u8) {
        let old = self.terminal.attribute();
        let new = match letter {
            b'a'..=b'p' => old & 0xF0 | (letter - b'a'),
            b'A'..=b'P' => old & 0x0F | (letter - b'A') << 4,
            _ => PLAIN,
        };
        self.terminal.set_attribute(bus, new);
    }

    fn rub_out(&mut self, bus: &mut Bus) {
        self.word.pop();
        self.terminal.write_plain(bus, &[BACKSPACE, b' ', BACKSPACE]);
    }

    fn print_wrapping(&mut self, bus: &mut Bus, code: u8) {
        let window = &mut self.terminal.window;
        window.write(bus, &[code]);
        if !continues_word(Piece::Character(code)) {
            self.word.clear();
        } else if self.word.len() < LONG_WORD_CHARACTERS {
            self.word.push((code, window.attribute));
        }
        if window.cursor().column < window.width() - 1 || self.word.len() >= LONG_WORD_CHARACTERS {
            return;
        }
        let (word, attribute) = (std::mem::take(&mut self.word), window.attribute);
        word.iter().for_each(|_| self.rub_out(bus));
        self.terminal.write_plain(bus, b"\n");
        let window = &mut self.terminal.window;
        for (code, attribute) in word {
            window.attribute = attribute;
            window.write(bus, &[code]);
        }
        window.attribute = attribute;
    }
}

fn continues_word(piece: Piece) -> bool {
    match piece {
        Piece::Character(code) => !b" -/\r\n\t".contains(&code),
        Piece::Colour(_) | Piece::RubOut => true,
        _ => false,
    }
}
