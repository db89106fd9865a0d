//! COM1: an 8250 with a Hayes modem on it.
#![allow(unused_variables)]

use serde::{Deserialize, Serialize};

pub const SERIAL_IRQ: u8 = 4;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Serial {}

impl Serial {
    pub fn read(&mut self, register: u16, now_ps: u64) -> u8 {
        0xFF
    }
    pub fn write(&mut self, register: u16, value: u8, now_ps: u64) {}
    /// Called very often: keep it a field read.
    pub fn next_event_ps(&self) -> u64 {
        super::clock::NEVER
    }
    /// Returns whether to raise the IRQ.
    pub fn catch_up(&mut self, now_ps: u64) -> bool {
        false
    }
}
