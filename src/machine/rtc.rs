//! The battery clock and its memory (MC146818), at ports 70h and 71h on an AT.
//!
//! Not emulated: the alarm and update interrupts, binary and 12-hour modes.

use serde::{Deserialize, Serialize};

use super::clock::{NEVER, PS_PER_SECOND, PS_PER_US};
use crate::formats::calendar::DateTime;

/// Every PC is switched on at this moment, so that runs repeat.
const POWER_ON: DateTime =
    DateTime { year: 1990, month: 1, day: 1, hour: 12, minute: 0, second: 0 };
const RATE: usize = 0x0A;
const CONTROL: usize = 0x0B;
const CAUSES: usize = 0x0C;
const PERIODIC: u8 = 0x40;
/// The update-in-progress bit goes up this long before each second.
const UPDATE_PS: u64 = 2228 * PS_PER_US;

pub fn to_bcd(value: u8) -> u8 {
    (value / 10 % 10) << 4 | (value % 10)
}

pub fn from_bcd(bcd: u8) -> u8 {
    (bcd >> 4) * 10 + (bcd & 15)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rtc {
    /// Seconds since 1980 when the emulated clock read zero.
    start_seconds: u64,
    index: u8,
    #[serde(with = "serde_bytes")]
    pub memory: [u8; 64],
    periodic_at_ps: u64,
}

impl Rtc {
    pub(super) fn new(memory_kb: u16) -> Self {
        let mut memory = [0; 64];
        // 1024 Hz, 24-hour time, no interrupt, a good battery.
        memory[RATE..=0x0D].copy_from_slice(&[0x26, 0x02, 0x00, 0x80]);
        memory[0x15..=0x16].copy_from_slice(&memory_kb.to_le_bytes());
        Self {
            start_seconds: POWER_ON.seconds_since_1980(),
            index: 0,
            memory,
            periodic_at_ps: NEVER,
        }
    }

    pub fn time(&self, now_ps: u64) -> DateTime {
        DateTime::from_seconds_since_1980(self.start_seconds + now_ps / PS_PER_SECOND)
    }

    pub fn set_time(&mut self, time: DateTime, now_ps: u64) {
        self.start_seconds = time.seconds_since_1980().saturating_sub(now_ps / PS_PER_SECOND);
    }

    pub(super) fn select(&mut self, index: u8) {
        self.index = index;
    }

    pub(super) fn read(&mut self, now_ps: u64) -> u8 {
        let time = self.time(now_ps);
        match usize::from(self.index & 63) {
            0 => to_bcd(time.second),
            2 => to_bcd(time.minute),
            4 => to_bcd(time.hour),
            6 => time.weekday() + 1,
            7 => to_bcd(time.day),
            8 => to_bcd(time.month),
            9 => to_bcd((time.year % 100) as u8),
            0x32 => to_bcd((time.year / 100) as u8),
            RATE => {
                let updating = now_ps % PS_PER_SECOND >= PS_PER_SECOND - UPDATE_PS;
                self.memory[RATE] & 0x7F | u8::from(updating) << 7
            }
            CAUSES => std::mem::take(&mut self.memory[CAUSES]),
            index => self.memory[index],
        }
    }

    pub(super) fn write(&mut self, value: u8, now_ps: u64) {
        let (mut time, number) = (self.time(now_ps), from_bcd(value));
        match usize::from(self.index & 63) {
            0 => time.second = number,
            2 => time.minute = number,
            4 => time.hour = number,
            7 => time.day = number,
            8 => time.month = number,
            9 => time.year = u16::from(number) + if number < 80 { 2000 } else { 1900 },
            index => self.memory[index] = value,
        }
        self.set_time(time, now_ps);
        self.plan_periodic(now_ps);
    }

    pub(super) fn next_event_ps(&self) -> u64 {
        self.periodic_at_ps
    }

    /// Returns whether to raise IRQ 8: not again until the guest has read the cause.
    pub(super) fn catch_up(&mut self, now_ps: u64) -> bool {
        if now_ps < self.periodic_at_ps {
            return false;
        }
        self.plan_periodic(now_ps);
        std::mem::replace(&mut self.memory[CAUSES], 0x80 | PERIODIC) == 0
    }

    fn plan_periodic(&mut self, now_ps: u64) {
        let rate = self.memory[RATE] & 15;
        let period_ps = (PS_PER_SECOND << rate.max(3)) / 65_536;
        let on = rate != 0 && self.memory[CONTROL] & PERIODIC != 0;
        self.periodic_at_ps = if on { (now_ps / period_ps + 1) * period_ps } else { NEVER };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clock_runs_on_from_what_was_set() {
        let mut rtc = Rtc::new(640);
        rtc.select(2);
        rtc.write(0x58, 0);
        assert_eq!(rtc.read(61 * PS_PER_SECOND), 0x59);
        rtc.select(4);
        assert_eq!(rtc.read(120 * PS_PER_SECOND), 0x13);
    }

    #[test]
    fn the_periodic_interrupt_comes_at_1024_hz_once_acknowledged() {
        let mut rtc = Rtc::new(640);
        rtc.select(0x0B);
        rtc.write(0x42, 0);
        assert_eq!(rtc.next_event_ps(), PS_PER_SECOND / 1024);
        assert!(rtc.catch_up(rtc.next_event_ps()));
        assert!(!rtc.catch_up(rtc.next_event_ps()));
        rtc.select(0x0C);
        assert_eq!(rtc.read(0), 0xC0);
        assert!(rtc.catch_up(rtc.next_event_ps()));
    }
}
