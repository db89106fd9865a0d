//! The keyboard and its port: scan codes reach port 60h one at a time, each with IRQ 1.
//!
//! Not emulated: typematic repeat, other scan code sets, and the 8042's own commands.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::clock::{NEVER, PS_PER_MS};

/// Added to a scan code when the key goes up.
pub const RELEASED: u8 = 0x80;
/// A byte's time on the cable. Chained handlers all read the same code within it.
const TRANSFER_PS: u64 = PS_PER_MS;
const QUEUE_LIMIT: usize = 64;
const ACKNOWLEDGE: u8 = 0xFA;
const ENTER: u8 = 0x1C;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Keyboard {
    queue: VecDeque<u8>,
    data: u8,
    unread: bool,
    ready_at_ps: u64,
    /// Set when the guest looks for a key and finds none; scripted keys wait for that.
    pub asked: bool,
}

impl Default for Keyboard {
    /// The port starts with the release of the Enter that ran the program. One that polls it takes
    /// any code below 80h for a key that is down.
    fn default() -> Self {
        let data = ENTER | RELEASED;
        Self { queue: VecDeque::new(), data, unread: false, ready_at_ps: 0, asked: false }
    }
}

impl Keyboard {
    pub fn send(&mut self, scan_code: u8) {
        if self.queue.len() < QUEUE_LIMIT {
            self.queue.push_back(scan_code);
        }
    }

    /// Whether the guest has taken every code sent.
    pub fn is_drained(&self) -> bool {
        self.queue.is_empty() && !self.unread
    }

    pub(super) fn next_event_ps(&self) -> u64 {
        if self.unread || self.queue.is_empty() { NEVER } else { self.ready_at_ps }
    }

    /// Returns whether to raise IRQ 1.
    pub(super) fn catch_up(&mut self, now_ps: u64) -> bool {
        let arrived = now_ps >= self.next_event_ps();
        if arrived && let Some(code) = self.queue.pop_front() {
            (self.data, self.unread) = (code, true);
        }
        arrived
    }

    pub(super) fn read_data(&mut self, now_ps: u64) -> u8 {
        self.asked |= !self.unread;
        self.clear(now_ps);
        self.data
    }

    /// Frees the port for the next code.
    pub(super) fn clear(&mut self, now_ps: u64) {
        if std::mem::take(&mut self.unread) {
            self.ready_at_ps = now_ps + TRANSFER_PS;
        }
    }

    pub(super) fn write_command(&mut self) {
        self.send(ACKNOWLEDGE);
    }

    /// The 8042's status: self-test passed, keyboard not locked, and bit 0 for a waiting code.
    pub(super) fn read_status(&mut self) -> u8 {
        self.asked |= !self.unread;
        0x14 | u8::from(self.unread)
    }
}
