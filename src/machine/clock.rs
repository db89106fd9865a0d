//! Emulated time, in whole picoseconds since power-on.

use serde::{Deserialize, Serialize};

pub const PS_PER_US: u64 = 1_000_000;
pub const PS_PER_MS: u64 = 1_000 * PS_PER_US;
pub const PS_PER_SECOND: u64 = 1_000 * PS_PER_MS;
/// One period of the 14.31818 MHz crystal. The 8088, the timer and the CGA all divide it, so they
/// stay in step; rounding makes it 4 parts per million fast.
pub const CRYSTAL_PS: u64 = 69_841;
/// The time of an event that is not planned.
pub const NEVER: u64 = u64::MAX;
/// Runs end here, after 100 days, so that adding to the time cannot overflow.
pub const LAST_PS: u64 = 100 * 24 * 3600 * PS_PER_SECOND;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Clock {
    pub now_ps: u64,
    /// The length of one CPU cycle.
    pub cycle_ps: u64,
}

impl Clock {
    #[inline]
    pub fn spend_cycles(&mut self, cycles: u64) {
        self.now_ps += cycles * self.cycle_ps;
    }

    /// The time `delay_ms` from now, however large a guest made the delay.
    pub fn after_ms(&self, delay_ms: u64) -> u64 {
        self.now_ps.saturating_add(delay_ms.saturating_mul(PS_PER_MS)).min(LAST_PS)
    }
}
