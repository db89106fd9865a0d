//! Keeps emulated time in step with the wall clock.

use std::time::{Duration, Instant};

/// A host that falls further behind than this does not race to catch up.
const LAG_LIMIT: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    /// 1 is the real machine's speed.
    Factor(f64),
    Max,
}

#[derive(Debug)]
pub struct Pacer {
    due: Instant,
    last_ps: u64,
}

impl Pacer {
    pub fn new(now_ps: u64) -> Self {
        Self { due: Instant::now(), last_ps: now_ps }
    }

    /// How long to sleep until the wall clock has caught up with the PC, which is at `now_ps`.
    pub fn time_ahead(&mut self, now_ps: u64, speed: Speed) -> Duration {
        let passed_ps = now_ps.saturating_sub(std::mem::replace(&mut self.last_ps, now_ps));
        let now = Instant::now();
        if let Speed::Factor(factor) = speed {
            self.due += Duration::from_nanos(passed_ps / 1000).div_f64(factor);
        }
        if speed == Speed::Max || now > self.due + LAG_LIMIT {
            self.due = now;
        }
        self.due.saturating_duration_since(now)
    }
}
