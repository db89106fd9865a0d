//! The telephone line: who has which number, and the call in progress.
//!
//! A call to the outside is only a number and two queues. No address is kept here, so neither a
//! guest nor a saved state can choose what the host connects to.

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};

use super::board::{Board, Session};
use crate::machine::clock::{NEVER, PS_PER_MS};

/// The built-in board answers here, unless the user gives the number to another party.
pub const BUILT_IN_NUMBER: &str = "555-0100";
const QUEUE_LIMIT_BYTES: usize = 64 << 10;
/// What a board takes for one statement.
const BOARD_STEP_PS: u64 = PS_PER_MS;

/// What answers a number.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Party {
    Board(Board),
    /// Whatever the host connects the call to.
    Outside,
}

/// A call that the host must carry.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OutsideCall {
    /// Tells a call from the one before it.
    pub serial_number: u32,
    pub number: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Progress {
    Ringing,
    Busy,
    Nobody,
    Answered { fastest_baud: u32 },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum FarEnd {
    Silent,
    Board { session: Session, next_step_ps: u64 },
    Outside(OutsideCall),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Call {
    progress: Progress,
    far_end: FarEnd,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Line {
    parties: BTreeMap<String, Party>,
    /// Of the numbers that have a party.
    times_called: BTreeMap<String, u32>,
    call: Option<Call>,
    received: VecDeque<u8>,
    sent_to_board: VecDeque<u8>,
    /// Outlives the call, so that its last words are not lost.
    sent_outside: Vec<u8>,
    wrong_number: Option<String>,
}

/// What is left of a phone number without its punctuation and dial modifiers.
pub fn digits_of(number: &[u8]) -> String {
    let keys = number.iter().filter(|key| matches!(key, b'0'..=b'9' | b'*' | b'#'));
    keys.map(|&key| char::from(key)).collect()
}

impl Line {
    pub fn assign(&mut self, number: &str, party: Party) {
        self.parties.insert(digits_of(number.as_bytes()), party);
    }

    /// The last number dialled that nobody has.
    pub fn wrong_number(&self) -> Option<&str> {
        self.wrong_number.as_deref()
    }

    pub fn outside_call(&self) -> Option<&OutsideCall> {
        match &self.call.as_ref()?.far_end {
            FarEnd::Outside(call) => Some(call),
            _ => None,
        }
    }

    /// Whether the outside call is yet to be answered.
    pub fn is_ringing(&self) -> bool {
        self.progress() == Progress::Ringing
    }

    pub fn answer_from_outside(&mut self) {
        if let Some(call) = &mut self.call {
            call.progress = Progress::Answered { fastest_baud: u32::MAX };
        }
    }

    /// The modem notices once it has handed over all that was received.
    pub fn hang_up_from_outside(&mut self) {
        if let Some(call) = &mut self.call {
            call.far_end = FarEnd::Silent;
            if call.progress == Progress::Ringing {
                call.progress = Progress::Nobody;
            }
        }
    }

    pub fn take_sent_outside(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.sent_outside)
    }

    pub fn has_room(&self) -> bool {
        self.received.len() < QUEUE_LIMIT_BYTES
    }

    pub fn deliver_from_outside(&mut self, bytes: &[u8]) {
        self.received.extend(bytes);
    }

    pub(super) fn dial(&mut self, dial_string: &[u8]) {
        let number = digits_of(dial_string);
        if number == digits_of(BUILT_IN_NUMBER.as_bytes()) {
            self.parties.entry(number.clone()).or_insert_with(|| Party::Board(Board::built_in()));
        }
        let Some(party) = self.parties.get(&number) else {
            self.wrong_number = Some(number);
            self.call = Some(Call { progress: Progress::Nobody, far_end: FarEnd::Silent });
            return;
        };
        let times_called = self.times_called.entry(number.clone()).or_default();
        *times_called = times_called.saturating_add(1);
        self.call = Some(match party {
            Party::Board(board) if *times_called <= board.busy_calls() => {
                Call { progress: Progress::Busy, far_end: FarEnd::Silent }
            }
            Party::Board(board) => Call {
                progress: Progress::Answered { fastest_baud: board.fastest_baud() },
                far_end: FarEnd::Board { session: Session::new(board), next_step_ps: NEVER },
            },
            Party::Outside => Call {
                progress: Progress::Ringing,
                far_end: FarEnd::Outside(OutsideCall { serial_number: *times_called, number }),
            },
        });
    }

    pub(super) fn progress(&self) -> Progress {
        self.call.as_ref().map_or(Progress::Nobody, |call| call.progress)
    }

    /// The two modems have agreed, and the far end may speak.
    pub(super) fn connect(&mut self, now_ps: u64) {
        if let Some(Call { far_end: FarEnd::Board { next_step_ps, .. }, .. }) = &mut self.call {
            *next_step_ps = now_ps + 100 * BOARD_STEP_PS;
        }
    }

    pub(super) fn is_off_hook(&self) -> bool {
        self.call.is_some()
    }

    pub(super) fn hang_up(&mut self) {
        self.call = None;
        self.received.clear();
        self.sent_to_board.clear();
    }

    pub(super) fn send(&mut self, byte: u8) {
        match self.call.as_ref().map(|call| &call.far_end) {
            Some(FarEnd::Board { .. }) if self.sent_to_board.len() < QUEUE_LIMIT_BYTES => {
                self.sent_to_board.push_back(byte);
            }
            Some(FarEnd::Outside(_)) if self.sent_outside.len() < QUEUE_LIMIT_BYTES => {
                self.sent_outside.push(byte);
            }
            _ => {}
        }
    }

    pub(super) fn has_received(&self) -> bool {
        !self.received.is_empty()
    }

    pub(super) fn take_received(&mut self) -> Option<u8> {
        self.received.pop_front()
    }

    /// When [`Self::run`] has something to do. A board takes its next step only when all that it
    /// sent has gone, which bounds the queue.
    pub(super) fn due_ps(&self) -> u64 {
        match self.call.as_ref().map(|call| &call.far_end) {
            _ if self.has_received() => NEVER,
            Some(FarEnd::Board { session, .. })
                if session.is_listening() && self.sent_to_board.is_empty() =>
            {
                NEVER
            }
            Some(FarEnd::Board { next_step_ps, .. }) => *next_step_ps,
            Some(FarEnd::Outside(_)) => NEVER,
            Some(FarEnd::Silent) | None => 0,
        }
    }

    /// Returns whether there is still a carrier.
    pub(super) fn run(&mut self, now_ps: u64) -> bool {
        if now_ps < self.due_ps() {
            return true;
        }
        let Some(Call { far_end: FarEnd::Board { session, next_step_ps }, .. }) = &mut self.call
        else {
            return false;
        };
        let Some(pause_ms) = session.step(&mut self.sent_to_board, &mut self.received) else {
            return false;
        };
        *next_step_ps = now_ps + BOARD_STEP_PS + u64::from(pause_ms) * PS_PER_MS;
        true
    }
}
