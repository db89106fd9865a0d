//! The game port at 201h, with one joystick resting in the centre.
//!
//! Not emulated: moving the stick or pressing its buttons.

use serde::{Deserialize, Serialize};

use super::clock::PS_PER_US;

/// The one-shot lasts 24 µs plus 11 µs per kilohm, and a centred stick has 50.
const CENTRE_PS: u64 = (24 + 11 * 50) * PS_PER_US;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct GamePort {
    pulse_ends_ps: u64,
}

impl GamePort {
    pub fn trigger(&mut self, now_ps: u64) {
        self.pulse_ends_ps = now_ps + CENTRE_PS;
    }

    /// Buttons read 1 when up, and the axes of the missing second stick never time out.
    pub fn read(&self, now_ps: u64) -> u8 {
        if now_ps < self.pulse_ends_ps { 0xFF } else { 0xFC }
    }
}
