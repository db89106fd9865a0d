//! The novels benchmarks.

use crate::measure::Bench;

pub fn run(_bench: &Bench) {}
