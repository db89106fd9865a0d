//! Turns a staircase into samples that don't alias, and takes its DC away.
//!
//! Each step is drawn as the step response of a low-pass filter, placed between two samples to
//! within nanoseconds. The filter is flat to 16 kHz, and what would fold back below 20 kHz is gone.

use std::f64::consts::PI;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::SAMPLE_RATE_HZ;
use crate::machine::clock::{PS_PER_MS, PS_PER_SECOND};

/// The samples that a step takes to settle.
const TAPS: usize = 32;
/// Points of [`STEP_RESPONSE`] per sample, and places on the straight line between two of them.
const PHASES: usize = 64;
const BLENDS: usize = 64;
const CUTOFF_HZ: f64 = 20_000.0;
/// 1.0 in fixed point.
const UNIT: i64 = 1 << 20;
/// The DC level follows the signal over this many samples, which is a high-pass at 15 Hz.
const DC_SAMPLES: i64 = 512;

/// The running sum of a Blackman-windowed sinc, from 0 to [`UNIT`].
static STEP_RESPONSE: [i32; TAPS * PHASES + 1] = {
    const POINTS: usize = TAPS * PHASES;
    let mut sums = [0.0; POINTS + 1];
    let mut index = 0;
    while index < POINTS {
        let from_middle = (index as f64 + 0.5) / POINTS as f64 - 0.5;
        let cycles = from_middle * TAPS as f64 * CUTOFF_HZ / SAMPLE_RATE_HZ as f64;
        let window = 0.42 + 0.5 * sine(from_middle + 0.25) + 0.08 * sine(2.0 * from_middle + 0.25);
        sums[index + 1] = sums[index] + window * sine(cycles) / cycles;
        index += 1;
    }
    let mut response = [0; POINTS + 1];
    while index > 0 {
        response[index] = (sums[index] / sums[POINTS] * UNIT as f64) as i32;
        index -= 1;
    }
    response
};

/// By Taylor's series, because `f64::sin` differs from host to host.
const fn sine(turns: f64) -> f64 {
    let angle = (turns - turns as i64 as f64) * 2.0 * PI;
    let (mut sum, mut term, mut power) = (0.0, angle, 1.0);
    while power < 30.0 {
        sum += term;
        term *= -angle * angle / ((power + 1.0) * (power + 2.0));
        power += 2.0;
    }
    sum
}

/// Sums wrap, since a loaded state may hold anything.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Filter {
    level: i16,
    /// How far each coming sample still is from `level`: a ring, by the sample's number.
    lag: [i64; TAPS],
    dc: i64,
}

impl Filter {
    /// Steps to `level` at the start of `span_ps`, and adds the samples that end within it.
    pub fn hold(&mut self, level: i16, span_ps: Range<u64>, samples: &mut Vec<i16>) {
        let (first, place) = locate(span_ps.start);
        let (end, _) = locate(span_ps.end);
        if level != self.level {
            self.step(level, first, place);
        }
        for number in first..end {
            if number >= first + TAPS as u64 && self.swing(0) / DC_SAMPLES == 0 {
                return samples.resize(samples.len() + (end - number) as usize, 0);
            }
            let lag = std::mem::take(&mut self.lag[number as usize % TAPS]);
            let swing = self.swing(lag);
            self.dc = self.dc.wrapping_add(swing / DC_SAMPLES);
            samples.push((swing / UNIT).clamp(i16::MIN.into(), i16::MAX.into()) as i16);
        }
    }

    fn swing(&self, lag: i64) -> i64 {
        (i64::from(self.level) * UNIT).wrapping_sub(lag).wrapping_sub(self.dc)
    }

    fn step(&mut self, level: i16, first: u64, place: usize) {
        let height = i64::from(level) - i64::from(self.level);
        self.level = level;
        let to_sample_end = PHASES * BLENDS - 1 - place;
        let (phase, blend) = (to_sample_end / BLENDS, (to_sample_end % BLENDS) as i32);
        for tap in 0..TAPS {
            let point = tap * PHASES + phase;
            let (before, after) = (STEP_RESPONSE[point], STEP_RESPONSE[point + 1]);
            let risen = before + (after - before) * blend / BLENDS as i32;
            let lag = &mut self.lag[(first as usize % TAPS + tap) % TAPS];
            *lag = lag.wrapping_add(height * (UNIT - i64::from(risen)));
        }
    }
}

/// The number of the sample that a time falls in, and which of its `PHASES * BLENDS` places.
fn locate(time_ps: u64) -> (u64, usize) {
    const PLACES: u64 = (PHASES * BLENDS) as u64;
    const SAMPLES_PER_MS: u64 = SAMPLE_RATE_HZ as u64 * PS_PER_MS / PS_PER_SECOND;
    let places = time_ps % PS_PER_MS * SAMPLES_PER_MS * PLACES / PS_PER_MS;
    (time_ps / PS_PER_MS * SAMPLES_PER_MS + places / PLACES, (places % PLACES) as usize)
}
