//! The screen and the keyboard.

use super::{Flow, Turn};
use crate::bios::keyboard::Keystroke;
use crate::bios::video::Position;
use crate::guests::ea::limits::STRING_LIMIT;
use crate::guests::ea::state::Waiting;
use crate::guests::ea::syntax::{Coordinates, Dialog, Number, Text};
use crate::guests::text_window::{ENTER, ESCAPE, Entered, LineEditor};
use crate::guests::{Diagnostic, Step};
use crate::machine::Wait;

/// What a script calls the keys that have no character, by scan code.
const KEY_NAMES: [(u8, &str); 10] = [
    (0x47, "HOME"),
    (0x48, "CURUP"),
    (0x49, "PGUP"),
    (0x4B, "CURLF"),
    (0x4D, "CURRT"),
    (0x4F, "END"),
    (0x50, "CURDN"),
    (0x51, "PGDN"),
    (0x52, "INS"),
    (0x53, "DEL"),
];

impl Turn<'_, '_> {
    pub(super) fn color(
        &mut self,
        [foreground, background]: &[Number; 2],
    ) -> Result<(), Diagnostic> {
        let (foreground, background) = (self.number(foreground)?, self.number(background)?);
        self.state.window.attribute = (background as u8) << 4 | foreground as u8 & 0x0F;
        Ok(())
    }

    pub(super) fn say(&mut self, text: &Text) -> Result<(), Diagnostic> {
        let text = self.text(text)?;
        self.print(&text);
        self.print(b"\n");
        Ok(())
    }

    pub(super) fn say_at(&mut self, at: &Coordinates, text: &Text) -> Result<(), Diagnostic> {
        let mut coordinate = |number| self.number(number).map(|value| value.clamp(0, 255) as u8);
        let position = Position { row: coordinate(&at.row)?, column: coordinate(&at.column)? };
        let text = self.text(text)?;
        self.state.window.move_to(self.services.bus(), position);
        self.print(&text);
        Ok(())
    }

    pub(super) fn print(&mut self, text: &[u8]) {
        self.state.window.write(self.services.bus(), text);
    }

    pub(super) fn ask(&mut self, dialog: &Dialog) -> Result<Flow, Diagnostic> {
        let length = self.number(&dialog.length)?;
        match &dialog.at {
            Some(at) => self.say_at(at, &dialog.prompt)?,
            None => self.text(&dialog.prompt).map(|prompt| self.print(&prompt))?,
        }
        let waiting = match usize::try_from(length).unwrap_or(0).min(STRING_LIMIT) {
            0 => Waiting::Key,
            max_length => Waiting::Line { editor: LineEditor::new(max_length), max_length },
        };
        self.take_answer(dialog, waiting)
    }

    pub(super) fn take_answer(
        &mut self,
        dialog: &Dialog,
        mut waiting: Waiting,
    ) -> Result<Flow, Diagnostic> {
        while let Some(key) = self.services.take_key() {
            let answer = match &mut waiting {
                Waiting::Line { editor, .. } => {
                    match editor.press(key, &mut self.state.window, self.services.bus()) {
                        Some(Entered::Line(line)) => line,
                        Some(Entered::Escape) => b"ESC".to_vec(),
                        None => continue,
                    }
                }
                _ => key_text(key),
            };
            self.set_text(dialog.answer, answer)?;
            if dialog.at.is_none() {
                self.print(b"\n");
            }
            return Ok(Flow::Next);
        }
        self.state.waiting = Some(waiting);
        Ok(Flow::Yield(Step::Waiting(Wait::Key)))
    }
}

pub fn is_key_name(text: &[u8]) -> bool {
    KEY_NAMES.iter().map(|named| named.1).chain(["CR", "ESC"]).any(|name| name.as_bytes() == text)
}

/// Empty for a key with neither a character nor a name, such as F1.
fn key_text(key: Keystroke) -> Vec<u8> {
    let name = match key.character {
        ENTER => "CR",
        ESCAPE => "ESC",
        0 => KEY_NAMES.iter().find(|named| named.0 == key.scan_code).map_or("", |named| named.1),
        character => return vec![character],
    };
    name.into()
}
