//! Long output, a little at each turn, so that Ctrl-C and the time limit can end it.

use serde::{Deserialize, Serialize};

use super::Turn;
use super::agenda::Task;
use super::failure::Result;

const PIECE_BYTES: usize = 1024;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Output {
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    done_bytes: usize,
    /// Whether it goes to CON, wherever standard output leads.
    is_for_console: bool,
}

impl Output {
    pub fn standard(bytes: Vec<u8>) -> Task {
        Task::Output(Self { bytes, done_bytes: 0, is_for_console: false })
    }

    pub fn console(bytes: Vec<u8>) -> Task {
        Task::Output(Self { bytes, done_bytes: 0, is_for_console: true })
    }

    pub(super) fn go_on(mut self, turn: &mut Turn) -> Result {
        turn.dos.check_break(turn.machine)?;
        let rest = self.bytes.get(self.done_bytes..).unwrap_or_default();
        let Some(piece) = rest.chunks(PIECE_BYTES).next() else { return Ok(()) };
        if self.is_for_console {
            turn.dos.write_console(turn.machine, piece, false);
        } else {
            turn.print_all(piece)?;
        }
        self.done_bytes += piece.len();
        turn.push(Task::Output(self));
        Ok(())
    }
}
