//! One PC, one guest and its input, run until something happens.

mod builder;
mod error;
mod input;
pub mod keys;
mod phone;
pub mod report;
mod run_loop;
mod start;
mod state;
mod typist;
mod watcher;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use builder::Builder;
pub use error::Error;
pub use keys::Keys;
pub use report::Ending;
pub use run_loop::Pause;
pub use start::is_program_name;

use crate::bios;
use crate::dos::Dos;
use crate::drives::DriveError;
use crate::formats::cp437;
use crate::guests::Guest;
use crate::machine::clock::{LAST_PS, PS_PER_SECOND};
use crate::machine::video::Picture;
use crate::machine::{FarPointer, Machine, Wait};
use typist::Typist;
use watcher::Watcher;

/// Ends a runaway guest, and is longer than anyone waited for an XT.
const DEFAULT_LIMIT_PS: u64 = 3600 * PS_PER_SECOND;

/// A PC with its disks and the guest that runs on it.
///
/// ```
/// use beige::{Disk, Model, Pc, Stop};
///
/// let script = r#"
///     dialog 1, Drive$, "Install to drive: "
///     copy "A:GAME.DAT", Drive$ + ":\"
///     say "Done. Your card is type " + ColorCard
/// "#;
/// let disk = Disk::from_files([("SETUP.TXT", script), ("GAME.DAT", "level 1")])?;
/// let mut pc = Pc::builder().model(Model::Tandy).disk(disk).start("SETUP.TXT").build()?;
///
/// assert_eq!(pc.run()?, Stop::WaitingForKey);
/// pc.type_keys("C{ENTER}")?;
/// assert_eq!(pc.run()?, Stop::Exited(0));
///
/// assert!(pc.screen().contains("Your card is type 6"));
/// assert_eq!(pc.read_file(r"C:\GAME.DAT")?, b"level 1");
/// # Ok::<(), beige::Error>(())
/// ```
///
/// The same inputs always give the same result. A clone is an independent PC, which keeps its writes
/// in memory even where the original writes to the host.
#[derive(Clone, Debug)]
pub struct Pc {
    pub(crate) state: State,
    /// Set once the run has failed.
    failure: Option<Error>,
}

/// All that a saved state holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub machine: Machine,
    /// `None` when the PC booted from a floppy.
    pub dos: Option<Dos>,
    pub guest: Guest,
    typist: Typist,
    watcher: Watcher,
    /// What the last trap said that it waits for.
    wait: Option<Wait>,
    /// The time that the last run aimed at. Runs overshoot by an instruction or a script's turn,
    /// and counting on from here makes two short runs equal one long one.
    aimed_ps: u64,
    /// Set once the guest has ended.
    exit_code: Option<u8>,
}

/// Why a run returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The guest ended with this exit code.
    Exited(u8),
    /// The guest waits for a key and none is left. Type some, and run on.
    WaitingForKey,
    /// The time is used up. The PC can run on.
    TimeUp,
}

impl Pc {
    /// Starts from a VGA machine with 640 KB, two floppy drives, an empty C: and DOS 5.00.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Runs until the guest ends or lacks a key, for at most an emulated hour.
    pub fn run(&mut self) -> Result<Stop, Error> {
        self.run_for(Duration::from_secs(DEFAULT_LIMIT_PS / PS_PER_SECOND))
    }

    /// Runs until the guest ends or lacks a key, for at most this much emulated time.
    pub fn run_for(&mut self, duration: Duration) -> Result<Stop, Error> {
        let until_ps = self.deadline_after(duration);
        loop {
            match self.advance(until_ps, false)? {
                Pause::Exited(code) => return Ok(Stop::Exited(code)),
                Pause::OutOfKeys => return Ok(Stop::WaitingForKey),
                Pause::Time | Pause::Stopped => return Ok(Stop::TimeUp),
                Pause::NeedsInput => self.end_input(),
            }
        }
    }

    /// The emulated time since power-on.
    pub fn elapsed(&self) -> Duration {
        Duration::from_nanos(self.now_ps() / 1000)
    }

    /// The text on the screen: a line a row, without trailing spaces.
    /// In a graphics mode it is the text that the BIOS can tell from the dots.
    pub fn screen(&self) -> String {
        screen_text(&self.state.machine)
    }

    /// What the monitor shows.
    pub fn picture(&self) -> Picture {
        self.state.machine.bus.video.picture(self.now_ps())
    }

    /// Takes what programs have written to DOS's standard output, in code page 437.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.state
            .dos
            .as_mut()
            .map(|dos| std::mem::take(&mut dos.streams.output))
            .unwrap_or_default()
    }

    /// Takes what programs have written to DOS's standard error, in code page 437.
    pub fn take_error_output(&mut self) -> Vec<u8> {
        self.state
            .dos
            .as_mut()
            .map(|dos| std::mem::take(&mut dos.streams.errors))
            .unwrap_or_default()
    }

    /// A file on one of the drives, by its DOS path.
    pub fn read_file(&self, path: &str) -> Result<Vec<u8>, Error> {
        // On a copy, so that a missed file cannot change the disk in A:.
        let mut drives = self.state.machine.bus.drives.clone();
        let read = drives.resolve(&cp437::encode_lossy(path)).and_then(|path| drives.read(&path));
        read.map(|bytes| bytes.to_vec())
            .map_err(|cause: DriveError| Error::File { path: path.into(), cause })
    }

    /// The DOS paths of the files that the guest has written.
    pub fn written_files(&self) -> Vec<String> {
        self.state.machine.bus.drives.written().iter().map(|file| file.path.to_string()).collect()
    }

    /// A byte of the address space, read without side effects.
    pub fn peek(&self, segment: u16, offset: u16) -> u8 {
        self.state.machine.bus.read8(FarPointer::new(segment, offset).linear())
    }

    pub(crate) fn now_ps(&self) -> u64 {
        self.state.machine.bus.clock.now_ps
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.failure.is_some() || self.state.exit_code.is_some()
    }

    /// When a runaway guest is stopped. One that takes keys is not running away.
    pub(crate) fn default_deadline_ps(&self) -> u64 {
        self.state.watcher.last_key_ps().saturating_add(DEFAULT_LIMIT_PS)
    }

    pub(crate) fn deadline_after(&self, duration: Duration) -> u64 {
        let deadline_ps = u128::from(self.state.aimed_ps) + duration.as_nanos() * 1000;
        deadline_ps.min(LAST_PS.into()) as u64
    }

    /// Saves what an unfinished run has completed to the host's drives.
    pub(crate) fn shut_down(&mut self) -> Result<(), Error> {
        if self.has_ended() { Ok(()) } else { self.state.shut_down(false) }
    }
}

impl State {
    fn shut_down(&mut self, finished: bool) -> Result<(), Error> {
        if let Some(dos) = &mut self.dos {
            dos.shut_down(&mut self.machine, finished);
        }
        self.flush_drives()
    }

    fn flush_drives(&mut self) -> Result<(), Error> {
        self.machine.bus.drives.flush().map_err(Error::Host)
    }
}

fn screen_text(machine: &Machine) -> String {
    let rows: Vec<Vec<u8>> = match machine.bus.video.text_screen() {
        Some(screen) => {
            let rows = screen.cells.chunks(screen.columns.max(1));
            rows.map(|row| row.iter().map(|cell| cell.code).collect()).collect()
        }
        None => bios::video::recognise_text(&machine.bus),
    };
    rows.iter()
        .map(|row| cp437::glyphs(row).replace('\u{A0}', " ").trim_end().to_owned() + "\n")
        .collect()
}
