//! The speaker: the output of timer 2, let through by bit 1 of port 61h.
//!
//! Not emulated: the cone's own resonances.

use super::Step;
use crate::machine::clock::NEVER;
use crate::machine::pit::{Counter, TICK_PS};

const PUSHED_OUT_LEVEL: i16 = 14_000;
/// A wave this short (30 kHz) has nothing that the filter would pass but its mean.
const ULTRASONIC_TICKS: u64 = 40;

pub enum Speaker<'a> {
    Still { level: i16 },
    Following(&'a Counter),
}

impl<'a> Speaker<'a> {
    pub fn new(timer: &'a Counter, on: bool, now_ps: u64) -> Self {
        let still_level = if on { ultrasonic_mean(timer, now_ps / TICK_PS) } else { Some(0) };
        still_level.map_or(Self::Following(timer), |level| Self::Still { level })
    }

    pub fn step_at(&self, now_ps: u64) -> Step {
        let tick = now_ps / TICK_PS;
        match *self {
            Self::Still { level } => Step { level, until_ps: NEVER },
            Self::Following(timer) => Step {
                level: if timer.output(tick) { PUSHED_OUT_LEVEL } else { 0 },
                until_ps: timer.next_change(tick).map_or(NEVER, |at| at.saturating_mul(TICK_PS)),
            },
        }
    }
}

/// Games silence the speaker with a tiny count, which would cost a million steps a second.
fn ultrasonic_mean(timer: &Counter, tick: u64) -> Option<i16> {
    // A count just written may wait two changes for the running one to end.
    let start = timer.next_change(timer.next_change(tick)?)?;
    let middle = timer.next_change(start)?;
    let end = timer.next_change(middle)?;
    let high_ticks = |from, to| if timer.output(from) { to - from } else { 0 };
    let high_ticks = high_ticks(start, middle) + high_ticks(middle, end);
    (end - start <= ULTRASONIC_TICKS)
        .then(|| (PUSHED_OUT_LEVEL as u64 * high_ticks / (end - start)) as i16)
}
