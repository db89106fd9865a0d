//! The command interpreter.

use serde::{Deserialize, Serialize};

use super::Dos;
use crate::machine::{Machine, Wait};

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
    tail: Vec<u8>,
}

impl Shell {
    /// `tail` is what follows COMMAND, such as ` /C DIR`.
    pub fn new(tail: &[u8]) -> Self {
        Self { tail: tail.to_vec() }
    }

    /// Runs with the shell's own process as the current one.
    pub fn step(&mut self, _dos: &mut Dos, _machine: &mut Machine) -> ShellStep {
        ShellStep::Exit(1)
    }
}
