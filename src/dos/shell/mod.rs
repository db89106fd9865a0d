//! The command interpreter, after MS-DOS 5's COMMAND.COM.
//!
//! All that a shell has yet to do is a stack of tasks, its agenda, and each turn does one of them.
//! So it never blocks, a child can run between two turns, and it can be saved at any point.

mod agenda;
mod batch;
mod commands;
mod failure;
mod line;
mod output;
mod question;
mod utilities;
mod words;

use serde::{Deserialize, Serialize};

use super::files::{STANDARD_ERROR, STANDARD_OUTPUT};
use super::{Dos, DosError, cost};
use crate::formats::cp437;
use crate::machine::{Machine, Wait};
use agenda::Task;
use failure::{Failure, Result};

const TASK_CYCLES: usize = 2000;

/// What a shell says after its turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShellStep {
    /// Also after `Dos::start_child`: the next turn then comes when the child has ended.
    Running,
    Waiting(Wait),
    Exit(u8),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shell {
    /// The next task is the last. The shell ends when there is none.
    agenda: Vec<Task>,
    echoes: bool,
    error_level: u8,
}

impl Shell {
    /// `tail` is what follows COMMAND, such as ` /C DIR`.
    pub fn new(tail: &[u8]) -> Self {
        let command_after = |switch: &[u8]| {
            let start = tail.windows(2).position(|pair| pair.eq_ignore_ascii_case(switch))?;
            Some((start, Task::Line(tail[start + 2..].to_vec())))
        };
        let agenda = match (command_after(b"/C"), command_after(b"/K")) {
            (Some((first, command)), Some((second, _))) if first < second => vec![command],
            (_, Some((_, command))) => vec![Task::Prompt, command],
            (Some((_, command)), None) => vec![command],
            (None, None) => vec![Task::Prompt],
        };
        Self { agenda, echoes: true, error_level: 0 }
    }

    /// Runs with the shell's own process as the current one.
    pub fn step(&mut self, dos: &mut Dos, machine: &mut Machine) -> ShellStep {
        if self.agenda.is_empty() {
            return ShellStep::Exit(self.error_level);
        }
        cost::spend_cycles(&mut machine.bus, TASK_CYCLES);
        let mut turn = Turn { shell: self, dos, machine };
        match turn.do_next_task() {
            Ok(()) => {}
            Err(Failure::Dos(DosError::Blocked(wait))) => return ShellStep::Waiting(wait),
            Err(Failure::Dos(DosError::Break)) => turn.interrupt(),
            Err(failure) => turn.complain(&failure),
        }
        ShellStep::Running
    }
}

/// A shell, with what it works on during one turn.
struct Turn<'a> {
    shell: &'a mut Shell,
    dos: &'a mut Dos,
    machine: &'a mut Machine,
}

impl Turn<'_> {
    fn print(&mut self, text: impl AsRef<[u8]>) {
        self.dos.print(self.machine, text.as_ref());
    }

    fn print_line(&mut self, text: impl AsRef<[u8]>) {
        self.print([text.as_ref(), b"\r\n"].concat());
    }

    /// Writes to standard error, which no `>` hides.
    fn alert(&mut self, text: &str) {
        self.dos.write(self.machine, STANDARD_ERROR, &cp437::encode_lossy(text)).ok();
    }

    fn complain(&mut self, failure: &Failure) {
        self.alert(&format!("{failure}\r\n"));
    }

    /// Like `print`, but a full disk is a failure.
    fn print_all(&mut self, bytes: &[u8]) -> Result {
        if !bytes.is_empty() && self.dos.write(self.machine, STANDARD_OUTPUT, bytes)? < bytes.len()
        {
            return Err(crate::drives::DriveError::DiskFull.into());
        }
        Ok(())
    }

    /// Looking one up takes longer as the environment grows.
    fn variable(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        let size = self.dos.environment(self.machine).iter().map(Vec::len).sum();
        self.spend_on_text(size);
        self.dos.variable(self.machine, name)
    }

    fn spend_on_text(&mut self, byte_count: usize) {
        const CHARACTER_CYCLES: usize = 40;
        cost::spend_cycles(&mut self.machine.bus, byte_count * CHARACTER_CYCLES);
    }
}
