//! The speaker and the Tandy's three-voice chip, mixed.
#![allow(unused_variables)]

use serde::{Deserialize, Serialize};

use super::pit::Counter;

pub const SAMPLE_RATE_HZ: u32 = 48_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sound {}

impl Sound {
    /// Until this is called nothing is mixed.
    pub fn start_listening(&mut self, now_ps: u64) {}
    /// `timer` and `speaker_on` (port 61h bit 1) have been as they are since the last call.
    pub fn catch_up(&mut self, now_ps: u64, timer: &Counter, speaker_on: bool) {}
    pub fn write_three_voice(&mut self, value: u8) {}
    pub fn take_samples(&mut self) -> Vec<i16> {
        Vec::new()
    }
}
