//! Console output on the screen: tabs, and the escape sequences of ANSI.SYS.
//!
//! Not emulated: key reassignment, the cursor position report, and switching line wrap off.

use serde::{Deserialize, Serialize};

use crate::bios::video::{self, Area, Position};
use crate::machine::Bus;

const ESCAPE: u8 = 0x1B;
const NORMAL: u8 = 0x07;
const BRIGHT: u8 = 0x08;
const BLINK: u8 = 0x80;
const PARAMETER_LIMIT: usize = 16;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
enum State {
    #[default]
    Text,
    Escape,
    Parameters(Vec<u8>),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Screen {
    state: State,
    /// `None` leaves the colours that are on the screen, as the plain console does.
    attribute: Option<u8>,
    saved_cursor: Position,
}

impl Screen {
    pub fn is_plain(&self, byte: u8) -> bool {
        matches!((&self.state, self.attribute), (State::Text, None))
            && !matches!(byte, ESCAPE | b'\t')
    }

    pub fn put(&mut self, bus: &mut Bus, byte: u8) {
        match (std::mem::take(&mut self.state), byte) {
            (State::Text, ESCAPE) => self.state = State::Escape,
            (State::Text, b'\t') => {
                let count = 8 - video::cursor(bus).column % 8;
                (0..count).for_each(|_| video::teletype(bus, b' ', self.attribute));
            }
            (State::Text, _) => video::teletype(bus, byte, self.attribute),
            (State::Escape, b'[') => self.state = State::Parameters(vec![0]),
            (State::Escape, _) => {
                video::teletype(bus, ESCAPE, self.attribute);
                self.put(bus, byte);
            }
            (State::Parameters(mut numbers), b'0'..=b'?') => {
                match (byte, numbers.len(), numbers.last_mut()) {
                    (b'0'..=b'9', _, Some(last)) => {
                        *last = last.saturating_mul(10).saturating_add(byte - b'0');
                    }
                    (b';', ..PARAMETER_LIMIT, _) => numbers.push(0),
                    _ => {}
                }
                self.state = State::Parameters(numbers);
            }
            (State::Parameters(numbers), _) => self.obey(bus, byte, &numbers),
        }
    }

    fn obey(&mut self, bus: &mut Bus, command: u8, numbers: &[u8]) {
        let (whole, cursor) = (video::screen_area(bus), video::cursor(bus));
        let (Position { row, column }, last) = (cursor, whole.bottom_right);
        let count = |index: usize| numbers.get(index).map_or(1, |&number| number.max(1));
        let mut go_to = |row: u8, column: u8| {
            let position = Position { row: row.min(last.row), column: column.min(last.column) };
            video::set_cursor(bus, position);
        };
        match (command, numbers) {
            (b'A', _) => go_to(row.saturating_sub(count(0)), column),
            (b'B', _) => go_to(row.saturating_add(count(0)), column),
            (b'C', _) => go_to(row, column.saturating_add(count(0))),
            (b'D', _) => go_to(row, column.saturating_sub(count(0))),
            (b'H' | b'f', _) => go_to(count(0) - 1, count(1) - 1),
            (b's', _) => self.saved_cursor = cursor,
            (b'u', _) => go_to(self.saved_cursor.row, self.saved_cursor.column),
            (b'J', _) => {
                go_to(0, 0);
                self.erase(bus, whole);
            }
            (b'K', _) => {
                self.erase(bus, Area { top_left: cursor, bottom_right: Position { row, ..last } });
            }
            (b'm', _) => {
                let old = self.attribute.unwrap_or(NORMAL);
                self.attribute = Some(numbers.iter().copied().fold(old, with_rendition));
            }
            (b'h' | b'l', &[mode @ (0..=6 | 13..=19)]) => video::set_mode(bus, mode),
            _ => {}
        }
    }

    fn erase(&self, bus: &mut Bus, area: Area) {
        let is_text = matches!(video::mode(bus), 0..=3 | 7);
        video::scroll_up(bus, area, 0, if is_text { self.attribute.unwrap_or(NORMAL) } else { 0 });
    }
}

fn with_rendition(attribute: u8, number: u8) -> u8 {
    // ANSI counts red, green, blue where the PC counts blue, green, red.
    const COLOURS: [u8; 8] = [0, 4, 2, 6, 1, 5, 3, 7];
    match number {
        0 => NORMAL,
        1 => attribute | BRIGHT,
        4 => attribute & 0xF8 | 1,
        5 => attribute | BLINK,
        7 => attribute & (BRIGHT | BLINK) | 0x70,
        8 => attribute & BLINK,
        30..=37 => attribute & 0xF8 | COLOURS[usize::from(number - 30)],
        40..=47 => attribute & 0x8F | COLOURS[usize::from(number - 40)] << 4,
        _ => attribute,
    }
}
