//! The built-in DOS.
//!
//! Every run has one root process, whose code is a loop around a trap: each time it comes round,
//! the guest gets a turn. A program that the guest starts is its child, and the guest's next turn
//! comes when the child has ended. Shells are processes of the same kind.
#![allow(unused_variables)]

use serde::{Deserialize, Serialize};

use crate::drives::DriveError;
use crate::formats::calendar::DateTime;
use crate::formats::text::Encoding;
use crate::machine::{Machine, Wait};

/// Traps with these numbers belong to DOS; the others to the BIOS.
pub const TRAPS: std::ops::RangeInclusive<u8> = 0x20..=0x6F;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct DosVersion {
    pub major: u8,
    pub minor: u8,
}

/// What the runner must do after a trap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trapped {
    Done,
    /// Halt, and run the same trap again after each interrupt and when the wait is over.
    /// Interrupts must be on, and CS:IP still just past the trap.
    Retry(Wait),
    GuestTurn,
    /// The run cannot go on, as with a broken memory chain. The text names cause and place.
    Fatal(String),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DosError {
    #[error(transparent)]
    Drive(#[from] DriveError),
}

/// The host's end of the standard handles, as code page 437 bytes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Streams {
    /// What reached the console through standard output, or any way but standard error.
    /// The runner drains both. They are on the screen as well.
    #[serde(skip)]
    pub output: Vec<u8>,
    #[serde(skip)]
    pub errors: Vec<u8>,
    pub input: std::collections::VecDeque<u8>,
    /// While set, a read of the first standard input that finds `input` empty waits with `Wait::Input`.
    pub input_may_follow: bool,
    /// Standard input counts as redirected: IOCTL calls it a file, and a handle read at its end gives
    /// 0 bytes. Otherwise it is CON, which takes `input` first and then the keyboard. The character
    /// functions always fall back on the keyboard.
    pub input_is_file: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dos {
    pub streams: Streams,
    /// How batch files are read.
    pub encoding: Encoding,
}

impl Dos {
    /// Loads DOS into a machine whose BIOS is up, and leaves the CPU in the root process.
    pub fn boot(machine: &mut Machine, version: DosVersion) -> Self {
        todo!()
    }
    pub fn trap(&mut self, machine: &mut Machine, number: u8) -> Trapped {
        todo!()
    }
    /// Starts a .COM, .EXE or .BAT as a child. A name without extension or folder is looked up as
    /// the shell would. `tail` is the command line after the name, with its leading space.
    pub fn start_program(
        &mut self,
        machine: &mut Machine,
        name: &[u8],
        tail: &[u8],
    ) -> Result<(), DosError> {
        todo!()
    }
    /// Starts a shell as a child: for one command, or with a prompt.
    pub fn start_shell(
        &mut self,
        machine: &mut Machine,
        command: Option<&[u8]>,
    ) -> Result<(), DosError> {
        todo!()
    }
    /// Of the child that ended last.
    pub fn child_exit_code(&self) -> u8 {
        todo!()
    }
    pub fn version(&self) -> DosVersion {
        todo!()
    }
    pub fn now(&mut self, machine: &mut Machine) -> DateTime {
        todo!()
    }
    /// Writes open files to their drives. Called when the run ends; `finished` is false when it was
    /// cut short, and then no half-written file may reach the host.
    pub fn shut_down(&mut self, machine: &mut Machine, finished: bool) {
        todo!()
    }
}
