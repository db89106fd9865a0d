//! What runs on the PC: five script languages, and x86 programs.

pub mod diagnostic;
pub mod ea;
pub mod epi;
pub mod fido;
mod guest;
mod novel;
pub mod onslaught;
pub mod random;
pub mod sakura;
mod services;
pub mod source;
mod terminal;
pub mod text_window;

pub use diagnostic::Diagnostic;
pub use guest::{Guest, Language};
pub use services::Services;

use crate::drives::{DosPath, Drives};
use crate::formats::text::Encoding;
use crate::machine::Wait;

/// What a guest says after its turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Running,
    /// The guest may get further turns before the wait is over, and must then wait again.
    Waiting(Wait),
    Done(u8),
}

/// A script to load, and what the user said about it.
#[derive(Clone, Debug)]
pub struct Launch {
    pub path: DosPath,
    /// What messages call the file.
    pub name: String,
    pub bytes: Vec<u8>,
    pub encoding: Encoding,
    pub strict: bool,
    /// From `--set`. A name that the language does not know is an error.
    pub overrides: Vec<(String, String)>,
    pub arguments: Vec<String>,
    pub seed: u64,
}

/// An interpreter with its script. All its state is in the value.
pub trait Script: Sized {
    /// Whether the content is of this language, when the file's name does not tell.
    fn recognises(bytes: &[u8]) -> bool;

    /// Errors and warnings, without running. Other files of the script are on `drives`.
    fn check(launch: &Launch, drives: &mut Drives) -> Vec<Diagnostic>;

    fn load(launch: &Launch, services: &mut Services<'_>) -> Result<Self, Diagnostic>;

    /// Runs statements while [`Services::begin_statement`] allows, or until the script waits.
    fn step(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic>;
}
