//! The CON device, and the character calls that work on the standard handles.

mod keys;
mod line_editor;
mod screen;

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use line_editor::LineEditor;

use super::files::{Device, STANDARD_INPUT, STANDARD_OUTPUT, Target};
use super::{Dos, DosError, Result, cost};

use crate::bios::video;
use crate::machine::{Bus, Machine, Wait};

const CTRL_C: u8 = 0x03;
const CTRL_Z: u8 = 0x1A;
/// The longest line that a handle read of CON takes.
const LINE_LIMIT: usize = 127;
/// Only a hook that never returns lets so much output pile up.
const HOOK_BACKLOG_LIMIT: usize = 1 << 16;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Console {
    screen: screen::Screen,
    pub keys: keys::Keys,
    /// The line that a blocked call is reading.
    editor: Option<LineEditor>,
    /// The line before, for F3 and its like.
    template: Vec<u8>,
    /// A line has ended with CR, so an LF next is part of that.
    after_return: bool,
    /// The line so far has come from a file.
    is_in_file_line: bool,
    /// What has been typed for handle reads and not yet taken.
    typed: VecDeque<u8>,
    /// Whether output must wait in `for_hook` until a program's INT 29h handler can be given it.
    pub is_hooked: bool,
    pub for_hook: VecDeque<u8>,
}

impl Console {
    pub fn abandon_line(&mut self) {
        self.editor = None;
        self.typed.clear();
    }

    /// Whether showing this byte is no more than the BIOS's teletype call.
    pub fn is_plain(&self, byte: u8) -> bool {
        self.screen.is_plain(byte)
    }

    pub fn show(&mut self, bus: &mut Bus, bytes: &[u8]) {
        cost::spend_cycles(bus, bytes.len() * cost::CONSOLE_CHARACTER_CYCLES);
        bytes.iter().for_each(|&byte| self.screen.put(bus, byte));
    }
}

/// Where a line or a character comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    StandardInput,
    Console,
}

impl Dos {
    pub(super) fn write_console(&mut self, machine: &mut Machine, bytes: &[u8], is_error: bool) {
        self.streams.write(bytes, is_error);
        if self.console.is_hooked && self.console.for_hook.len() < HOOK_BACKLOG_LIMIT {
            self.console.for_hook.extend(bytes);
        } else {
            self.console.show(&mut machine.bus, bytes);
        }
    }

    /// Writes to standard output. As in DOS, the character calls have no way to fail.
    pub fn print(&mut self, machine: &mut Machine, text: &[u8]) {
        if !text.is_empty() {
            self.write(machine, STANDARD_OUTPUT, text).ok();
        }
    }

    /// Fails with `Break` if Ctrl-C or Ctrl-Break is the next key.
    pub fn check_break(&mut self, machine: &mut Machine) -> Result<()> {
        if self.console.keys.take_break(&mut machine.bus) {
            return Err(self.acknowledge_break(machine));
        }
        Ok(())
    }

    fn acknowledge_break(&mut self, machine: &mut Machine) -> DosError {
        self.console.abandon_line();
        self.write_console(machine, b"^C\r\n", false);
        DosError::Break
    }

    fn next_byte(&mut self, machine: &mut Machine, from: Source, take: bool) -> Result<Option<u8>> {
        if from == Source::StandardInput
            && let Ok(slot) = self.files.slot_of(&machine.bus, STANDARD_INPUT)
        {
            if let Some(&byte) = self.peek_slot(slot, 1)?.first() {
                let file = self.files.get(slot)?;
                file.position = file.position.wrapping_add(take.into());
                return Ok(Some(byte));
            }
            if self.files.get(slot)?.target == Target::Device(Device::Null) && take {
                return Ok(Some(b'\r'));
            }
        }
        if !self.streams.input_is_file {
            let input = &mut self.streams.input;
            match if take { input.pop_front() } else { input.front().copied() } {
                None if self.streams.input_may_follow => {
                    return Err(DosError::Blocked(Wait::Input));
                }
                None => {}
                byte => return Ok(byte),
            }
        }
        self.console.keys.next_byte(&mut machine.bus, take)
    }

    fn wait_for_byte(&mut self, machine: &mut Machine, from: Source, heeds: bool) -> Result<u8> {
        let is_scan_code = self.console.keys.is_within_key();
        match self.next_byte(machine, from, true)? {
            Some(CTRL_C) if heeds && !is_scan_code => Err(self.acknowledge_break(machine)),
            byte => byte.ok_or(DosError::Blocked(Wait::Key)),
        }
    }

    /// A byte of standard input, with no echo. A key with no character gives 0, then its scan code.
    pub fn read_character(&mut self, machine: &mut Machine, heeds_break: bool) -> Result<u8> {
        self.wait_for_byte(machine, Source::StandardInput, heeds_break)
    }

    pub fn has_character(&mut self, machine: &mut Machine) -> Result<bool> {
        Ok(self.next_byte(machine, Source::StandardInput, false)?.is_some())
    }

    /// Whether a read of this handle would give something at once.
    pub(super) fn is_readable(&mut self, machine: &mut Machine, handle: u16) -> Result<bool> {
        let slot = self.files.slot_of(&machine.bus, handle)?;
        match self.files.get(slot)?.target {
            Target::Device(Device::Console | Device::ErrorConsole) => {
                let is_typed = !self.console.typed.is_empty();
                Ok(is_typed || self.next_byte(machine, Source::Console, false)?.is_some())
            }
            _ => Ok(!self.peek_slot(slot, 1)?.is_empty()),
        }
    }

    /// Whether standard input is redirected, and has been read to its end.
    pub fn input_has_ended(&mut self, machine: &mut Machine) -> Result<bool> {
        let slot = self.files.slot_of(&machine.bus, STANDARD_INPUT)?;
        let target = self.files.get(slot)?.target;
        let is_console = matches!(target, Target::Device(Device::Console | Device::ErrorConsole));
        let after_return = self.console.after_return;
        let rest = self.peek_slot(slot, 2)?;
        Ok(!is_console && (rest.is_empty() || after_return && rest == b"\n"))
    }

    /// Forgets the keys typed ahead, unless standard input is redirected.
    pub fn flush_input(&mut self, machine: &mut Machine) {
        let input = self.files.of_handle(&machine.bus, STANDARD_INPUT);
        if input.is_ok_and(|file| matches!(file.target, Target::Device(_))) {
            self.console.keys.flush(&mut machine.bus);
        }
    }

    /// A line of standard input, edited and echoed. Its CR is echoed too, but not returned.
    pub fn read_line(&mut self, machine: &mut Machine, limit: usize) -> Result<Vec<u8>> {
        self.edit_line(machine, Source::StandardInput, limit)
    }

    /// Sets the old line that the function keys copy from. A line that is being read keeps its own.
    pub(super) fn set_template(&mut self, template: Vec<u8>) {
        self.console.template = template;
    }

    fn is_file_input_left(&mut self, machine: &Machine) -> bool {
        let slot = self.files.slot_of(&machine.bus, STANDARD_INPUT);
        slot.and_then(|slot| self.peek_slot(slot, 1)).is_ok_and(|rest| !rest.is_empty())
    }

    fn edit_line(&mut self, machine: &mut Machine, from: Source, limit: usize) -> Result<Vec<u8>> {
        let mut editor = self.console.editor.take().unwrap_or_else(|| {
            let column = video::cursor(&machine.bus).column;
            LineEditor::new(self.console.template.clone(), limit, column)
        });
        let mut echo = Vec::new();

        while !editor.is_finished() {
            let is_from_file = from == Source::StandardInput && self.is_file_input_left(machine);
            let byte = match self.wait_for_byte(machine, from, true) {
                // The last line of a file may lack its end.
                Err(DosError::Blocked(Wait::Key)) if self.console.is_in_file_line => b'\r',
                Err(DosError::Blocked(wait)) => {
                    self.console.editor = Some(editor);
                    return Err(DosError::Blocked(wait));
                }
                result => result?,
            };
            if std::mem::replace(&mut self.console.after_return, byte == b'\r') && byte == b'\n' {
                continue;
            }
            self.console.is_in_file_line = is_from_file && byte != b'\r' && byte != b'\n';
            editor.feed(byte, &mut echo);
            match from {
                Source::StandardInput => self.print(machine, &echo),
                Source::Console => self.write_console(machine, &echo, false),
            }
            echo.clear();
        }
        self.console.template = editor.into_line(limit);
        Ok(self.console.template.clone())
    }

    /// A handle read of CON: whole lines with CR LF, or in binary mode just `count` keys.
    pub(super) fn read_console(
        &mut self,
        machine: &mut Machine,
        count: usize,
        is_raw: bool,
    ) -> Result<Vec<u8>> {
        while is_raw && self.console.typed.len() < count {
            let byte = self.wait_for_byte(machine, Source::Console, false)?;
            self.console.typed.push_back(byte);
        }
        if self.console.typed.is_empty() && count > 0 {
            let line = self.edit_line(machine, Source::Console, LINE_LIMIT)?;
            self.write_console(machine, b"\n", false);
            self.console.typed = match line.iter().position(|&byte| byte == CTRL_Z) {
                Some(0) => VecDeque::new(),
                Some(end) => line[..=end].to_vec().into(),
                None => [&line[..], b"\r\n"].concat().into(),
            };
        }
        let typed = &mut self.console.typed;
        Ok(typed.drain(..count.min(typed.len())).collect())
    }
}
