//! All that a shell waits for: a key, or a line.

use serde::{Deserialize, Serialize};

use super::Turn;
use super::agenda::Task;
use super::commands::{self, Copying, Deletion};
use super::failure::Result;
use crate::dos::DosError;
use crate::dos::files::{STANDARD_INPUT, Target};

/// The longest line that can be typed.
const TYPED_LIMIT_BYTES: usize = 127;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Question {
    Command,
    AnyKey,
    EndBatch,
    DeleteAll(Deletion),
    DeleteNext(Deletion),
    Date,
    Time,
    TextToCopy(Copying),
}

impl Turn<'_> {
    pub(super) fn hear(&mut self, question: Question) -> Result {
        let answer = match self.read_answer(&question) {
            Err(error @ DosError::Blocked(_)) => {
                self.push(Task::Ask(question));
                return Err(error.into());
            }
            answer => answer?,
        };
        let is_yes = answer.trim_ascii().first().is_some_and(|key| key.eq_ignore_ascii_case(&b'Y'));
        match question {
            Question::Command => {
                if !self.reads_host_input() {
                    // Whoever types here may have edited a file on the host meanwhile.
                    self.machine.bus.drives.refresh();
                }
                let line = self.expand_typed(&answer)?;
                self.push(Task::Line(line));
            }
            Question::EndBatch if is_yes => self.abandon_command(),
            Question::DeleteAll(deletion) if is_yes => deletion.go_on(self)?,
            Question::DeleteNext(deletion) => deletion.decide(self, is_yes)?,
            Question::Date if !answer.trim_ascii().is_empty() => commands::set_date(self, &answer)?,
            Question::Time if !answer.trim_ascii().is_empty() => commands::set_time(self, &answer)?,
            Question::TextToCopy(copying) => copying.take_typed(self, &answer)?,
            _ => {}
        }
        Ok(())
    }

    fn read_answer(&mut self, question: &Question) -> Result<Vec<u8>, DosError> {
        let answer = match question {
            // Piped input stands in for the keyboard, and its end for Ctrl-Z.
            Question::TextToCopy(_) if self.reads_host_input() => {
                if self.dos.input_has_ended(self.machine)? {
                    return Ok(Vec::new());
                }
                return Ok([self.read_line()?, b"\r\n".into()].concat());
            }
            Question::TextToCopy(_) => {
                return self.dos.read_console(self.machine, TYPED_LIMIT_BYTES + 2, false);
            }
            Question::AnyKey => vec![self.read_key()?],
            Question::EndBatch | Question::DeleteNext(_) => {
                let key = self.read_key()?;
                self.print(Vec::from_iter(key.is_ascii_graphic().then_some(key)));
                vec![key]
            }
            _ => return self.read_line(),
        };
        self.print_line("");
        Ok(answer)
    }

    fn reads_host_input(&mut self) -> bool {
        let input = self.dos.files.of_handle(&self.machine.bus, STANDARD_INPUT);
        input.is_ok_and(|file| file.target == Target::HostInput)
    }

    fn read_line(&mut self) -> Result<Vec<u8>, DosError> {
        let line = self.dos.read_line(self.machine, TYPED_LIMIT_BYTES)?;
        self.print("\n");
        Ok(line)
    }

    pub(super) fn read_key(&mut self) -> Result<u8, DosError> {
        let key = self.dos.read_character(self.machine, true)?;
        if key == 0 {
            // Its scan code must not be taken for the next key.
            self.dos.read_character(self.machine, false).ok();
        }
        Ok(key)
    }
}
