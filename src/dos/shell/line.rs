//! One command line: its pipes and redirections, and the command or program that it names.

use serde::{Deserialize, Serialize};

use super::Turn;
use super::agenda::Task;
use super::commands;
use super::failure::{Failure, OrSay, Result, SYNTAX_ERROR};
use super::utilities;
use super::words::{self, find_unquoted};
use crate::dos::DosError;
use crate::dos::files::{Access, STANDARD_INPUT, STANDARD_OUTPUT, Slot};
use crate::dos::psp::Psp;
use crate::drives::{DosPath, Drive, DriveError, Name};

const BAD_COMMAND: &str = "Bad command or file name";
const CTRL_Z: u8 = 0x1A;

/// The commands of a line that have yet to run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Pipeline {
    rest: Vec<u8>,
    /// What the command before has written.
    pipe: Slot,
}

/// A standard handle that leads elsewhere for now. Keeping the old file as a slot, not as another
/// handle, leaves a child all the handles that it would have under DOS.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Redirected {
    handle: u16,
    old: Slot,
    /// To be closed afterwards. A pipe is not, as the next command reads it.
    opened: Option<Slot>,
}

/// A command, with its `<`, `>` and `>>` taken out. The last of each direction counts.
#[derive(Debug, Default, PartialEq, Eq)]
struct Stage<'a> {
    command: Vec<u8>,
    input: Option<&'a [u8]>,
    output: Option<&'a [u8]>,
    appends: bool,
}

impl<'a> Stage<'a> {
    fn parse(mut text: &'a [u8]) -> Result<Self> {
        let mut stage = Self::default();
        while let Some(place) = find_unquoted(text, |byte| matches!(byte, b'<' | b'>')) {
            stage.command.extend(&text[..place]);
            let (sign, rest) =
                text[place..].split_at(1 + usize::from(text[place..].starts_with(b">>")));
            let name;
            (name, text) = words::split_before(rest, b"<>/");
            match (sign, words::unquote(name)) {
                (_, [] | [b'<' | b'>', ..]) => return Err(SYNTAX_ERROR.into()),
                (b"<", name) => stage.input = Some(name),
                (_, name) => (stage.output, stage.appends) = (Some(name), sign == b">>"),
            }
        }
        stage.command.extend(text);
        Ok(stage)
    }
}

fn split_at_pipe(line: &[u8]) -> (&[u8], Option<&[u8]>) {
    match find_unquoted(line, |byte| byte == b'|') {
        Some(place) => (&line[..place], Some(&line[place + 1..])),
        None => (line, None),
    }
}

impl Turn<'_> {
    pub(super) fn run_line(&mut self, line: &[u8]) -> Result {
        self.spend_on_text(line.len());
        let line = words::skip_delimiters(line);
        let line = line.strip_prefix(b"@").unwrap_or(line);
        let starts_with = |keyword| words::after_keyword(line, keyword);
        // `REM > FILE` is how DOS users make an empty file. Any other remark may hold what it likes.
        if starts_with("REM").is_some_and(|rest| !rest.trim_ascii().starts_with(b">")) {
            return Ok(());
        }
        // A condition or a loop governs the whole of a pipeline.
        if starts_with("IF").or(starts_with("FOR")).is_some() && split_at_pipe(line).1.is_some() {
            return self.run_command(line);
        }
        self.run_first_stage(line, None)
    }

    pub(super) fn continue_pipeline(&mut self, Pipeline { rest, pipe }: Pipeline) -> Result {
        self.dos.files.get(pipe)?.position = 0;
        self.run_first_stage(&rest, Some(pipe))
    }

    pub(super) fn abandon_pipeline(&mut self, pipeline: &Pipeline) {
        self.dos.files.release(&mut self.machine.bus, pipeline.pipe).ok();
    }

    fn run_first_stage(&mut self, line: &[u8], piped_in: Option<Slot>) -> Result {
        let (first, rest) = split_at_pipe(line);
        let piping = rest.map(|rest| self.pipe_to(first, rest)).transpose();
        if let Some(slot) = piped_in {
            self.redirect(STANDARD_INPUT, slot, true)?;
        }
        piping?;
        let stage = Stage::parse(first)?;
        if let Some(name) = stage.input {
            let path = self.dos.resolve(self.machine, name)?;
            let slot = self.dos.open_slot(self.machine, &path, Access::Read)?;
            self.redirect(STANDARD_INPUT, slot, true)?;
        }
        if let Some(name) = stage.output {
            let slot = self.open_output(name, stage.appends).or_say("File creation error")?;
            self.redirect(STANDARD_OUTPUT, slot, true)?;
        }
        self.run_command(&stage.command)
    }

    /// Leads standard output into a file that is deleted at once, and so never reaches a disk.
    fn pipe_to(&mut self, first: &[u8], rest: &[u8]) -> Result {
        if first.trim_ascii().is_empty() || rest.trim_ascii().is_empty() {
            return Err(SYNTAX_ERROR.into());
        }
        let name = Name::parse(b"%PIPE%.$$$")?;
        let drives = &mut self.machine.bus.drives;
        let hard_disks_first = (Drive::C.index()..26).chain(0..Drive::C.index());
        let path = (hard_disks_first.filter_map(Drive::from_index))
            .map(|drive| DosPath::root(drive).join(name))
            .find(|path| drives.peek(path).is_err() && drives.check_writable(path, 1).is_ok())
            .ok_or("Intermediate file error during pipe")?;
        let pipe = self.dos.create_slot(self.machine, &path, 0)?;
        self.dos.files.buffer(pipe).into_iter().for_each(|buffer| buffer.is_deleted = true);
        self.push(Task::Pipeline(Pipeline { rest: rest.to_vec(), pipe }));
        self.redirect(STANDARD_OUTPUT, pipe, false)
    }

    fn open_output(&mut self, name: &[u8], appends: bool) -> Result<Slot, DosError> {
        let path = self.dos.resolve(self.machine, name)?;
        let opened = appends.then(|| self.dos.open_slot(self.machine, &path, Access::Write));
        match opened {
            None | Some(Err(DosError::Drive(DriveError::FileNotFound))) => {
                self.dos.create_slot(self.machine, &path, 0)
            }
            Some(slot) => {
                let (slot, files) = (slot?, &mut self.dos.files);
                let text = files.buffer(slot).map_or(&[][..], |buffer| &buffer.bytes);
                let end = text.strip_suffix(&[CTRL_Z]).unwrap_or(text).len();
                files.get(slot)?.position = end as u32;
                Ok(slot)
            }
        }
    }

    /// Makes a handle refer to `slot`, and returns what it referred to.
    pub(super) fn exchange_slot(&mut self, handle: u16, slot: Slot) -> Result<Slot> {
        let bus = &mut self.machine.bus;
        let address =
            Psp::current(bus).handle_address(bus, handle).ok_or(DosError::InvalidHandle)?;
        let old = bus.read8(address);
        bus.write8(address, slot);
        Ok(old)
    }

    fn redirect(&mut self, handle: u16, slot: Slot, closes: bool) -> Result {
        let old = self.exchange_slot(handle, slot)?;
        self.push(Task::RestoreHandle(Redirected { handle, old, opened: closes.then_some(slot) }));
        Ok(())
    }

    pub(super) fn restore(&mut self, Redirected { handle, old, opened }: Redirected) -> Result {
        self.exchange_slot(handle, old)?;
        opened.map_or(Ok(()), |slot| Ok(self.dos.files.release(&mut self.machine.bus, slot)?))
    }

    fn run_command(&mut self, command: &[u8]) -> Result {
        self.dispatch(command, false)
    }

    /// A batch file that is not `called` takes the place of the one that names it.
    pub(super) fn dispatch(&mut self, command: &[u8], called: bool) -> Result {
        let command = words::skip_delimiters(command);
        if let Some(result) = commands::run_internal(self, command) {
            return result;
        }
        let (name, tail) = words::split_before(command, b"/");
        match *words::unquote(name) {
            [] | [b':', ..] | [CTRL_Z, ..] => Ok(()),
            [letter, b':'] | [letter, b':', b'\\'] => {
                let drive = Drive::from_letter(letter).ok_or(DriveError::InvalidDrive)?;
                self.machine.bus.drives.peek(&DosPath::root(drive))?;
                Ok(self.machine.bus.drives.set_current(drive)?)
            }
            ref name => self.run_program(name, tail, called),
        }
    }

    fn run_program(&mut self, name: &[u8], tail: &[u8], called: bool) -> Result {
        let wish = self.machine.bus.drives.disk_wish();
        let path = match (self.dos.find_program(self.machine, name), utilities::named(name)) {
            (Err(_), Some(utility)) => {
                // Missing CHOICE.COM is no reason to change the disk when CHOICE then waits.
                self.machine.bus.drives.restore_disk_wish(wish);
                return commands::run_or_explain(self, utility, tail);
            }
            (Err(_), _) if name.eq_ignore_ascii_case(b"HELP") => return commands::help(self),
            (found, _) => found.or_say(BAD_COMMAND)?,
        };
        match path.name().as_ref().map(Name::extension) {
            Some(b"BAT") => self.start_batch(path, name, tail, called),
            Some(b"COM" | b"EXE") => {
                // Some compilers take the blank left before a `>` for an argument.
                let started = self.dos.start_child(self.machine, &path, tail.trim_ascii_end());
                started.map_err(|error| Failure::about(Failure::Dos(error), &path.to_bytes()))?;
                self.push(Task::AfterChild);
                Ok(())
            }
            _ => Err(BAD_COMMAND.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn redirections_may_stand_anywhere_outside_quotes() {
        let stage = Stage::parse(b">old find \"a>b\" <in>> out /i").unwrap();
        let (input, output) = (Some(&b"in"[..]), Some(&b"out"[..]));
        let command = b" find \"a>b\"  /i".to_vec();
        assert_eq!(stage, Stage { command, input, output, appends: true });
        assert!(Stage::parse(b"dir >").is_err() && Stage::parse(b"dir > <x").is_err());
    }
}
