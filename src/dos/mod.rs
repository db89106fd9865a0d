//! The built-in DOS.
//!
//! Every run has one root process, whose code is a loop around a trap: each time it comes round,
//! the guest gets a turn. A program that the guest starts is its child, and the guest's next turn
//! comes when the child has ended. Shells are processes of the same kind.
//!
//! The services are methods of [`Dos`], and `interrupts` moves registers in and out of them. One
//! that must wait fails with [`DosError::Blocked`], and is called again with the same arguments.

mod arena;
mod clock;
mod console;
mod cost;
mod disks;
mod environment;
mod error;
mod fcb;
mod files;
mod interrupts;
mod loader;
mod mouse;
mod process;
mod psp;
mod resident;
mod shell;
mod streams;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use error::DosError;
pub use streams::Streams;

use crate::formats::text::Encoding;
use crate::machine::{Machine, Wait};

/// Traps with these numbers belong to DOS; the others to the BIOS.
pub const TRAPS: std::ops::RangeInclusive<u8> = 0x20..=0x6F;

type Result<T, E = DosError> = std::result::Result<T, E>;

/// The version that DOS reports. Calls that came later fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct DosVersion {
    /// 3 in 3.30.
    pub major: u8,
    /// 30 in 3.30.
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

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dos {
    pub streams: Streams,
    /// How batch files are read.
    pub encoding: Encoding,
    /// BREAK: whether every call looks for Ctrl-C, or only the console's.
    checks_break: bool,
    /// VERIFY, which is kept and changes nothing.
    verifies: bool,
    version: DosVersion,
    arena: arena::Arena,
    calendar: clock::Calendar,
    console: console::Console,
    files: files::Files,
    mouse: mouse::Driver,
    calls: interrupts::CallState,
    root: psp::Psp,
    last_exit: process::Exit,
    /// By the segment of their PSP.
    shells: BTreeMap<u16, shell::Shell>,
}

impl Dos {
    /// Loads DOS into a machine whose BIOS is up, and leaves the CPU in the root process.
    pub fn boot(machine: &mut Machine, version: DosVersion) -> Self {
        let bus = &mut machine.bus;
        let first_free_segment = resident::install(bus);
        let arena = arena::Arena::new(bus, first_free_segment);
        let mut dos = Self {
            streams: Streams::default(),
            encoding: Encoding::default(),
            checks_break: false,
            verifies: false,
            version,
            arena,
            calendar: clock::Calendar::new(bus),
            console: console::Console::default(),
            files: files::Files::new(),
            mouse: mouse::Driver::default(),
            calls: interrupts::CallState::default(),
            root: psp::Psp(0),
            last_exit: process::Exit::default(),
            shells: BTreeMap::new(),
        };
        dos.start_root(machine);
        dos
    }

    pub fn version(&self) -> DosVersion {
        self.version
    }

    fn is_at_least(&self, major: u8, minor: u8) -> bool {
        self.version >= DosVersion { major, minor }
    }

    /// Writes open files to their drives. Called when the run ends; `finished` is false when it was
    /// cut short, and then no half-written file may reach the host.
    pub fn shut_down(&mut self, machine: &mut Machine, finished: bool) {
        if finished {
            self.files.buffers.store_all(&mut machine.bus);
        } else {
            self.files.buffers.name_unstored(&mut machine.bus);
        }
    }
}
