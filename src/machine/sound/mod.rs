//! The speaker and the Tandy's three-voice chip, mixed.
//!
//! Both are staircases whose steps are known ahead, so mixing goes from step to step. All of it is
//! whole-number arithmetic: the samples depend neither on the host nor on how often they are taken.

mod filter;
mod speaker;
mod three_voice;

use serde::{Deserialize, Serialize};

use super::clock::PS_PER_SECOND;
use super::pit::Counter;
use filter::Filter;
use speaker::Speaker;
use three_voice::ThreeVoice;

/// Samples a second. There is one channel.
pub const SAMPLE_RATE_HZ: u32 = 48_000;
/// Sound that has waited this long to be taken stops growing.
const BACKLOG_LIMIT_PS: u64 = 600 * PS_PER_SECOND;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sound {
    three_voice: ThreeVoice,
    mixed_until_ps: u64,
    /// Saved, so that a loaded PC goes on with the very samples that were due.
    filter: Option<Box<Filter>>,
    #[serde(skip)]
    backlog: Option<Backlog>,
}

/// The samples that the listener has yet to take.
#[derive(Clone, Debug)]
struct Backlog {
    since_ps: u64,
    samples: Vec<i16>,
}

impl Sound {
    /// Until this is called nothing is mixed.
    pub fn start_listening(&mut self, now_ps: u64) {
        if self.backlog.is_some() {
            return;
        }
        if self.mixed_until_ps != now_ps {
            self.skip_to(now_ps);
        }
        self.backlog = Some(Backlog { since_ps: now_ps, samples: Vec::new() });
    }

    /// `timer` and `speaker_on` (port 61h bit 1) have been as they are since the last call.
    pub fn catch_up(&mut self, now_ps: u64, timer: &Counter, speaker_on: bool) {
        let Some(backlog) = &mut self.backlog else {
            return self.skip_to(now_ps);
        };
        let end_ps = now_ps.min(backlog.since_ps.saturating_add(BACKLOG_LIMIT_PS));
        let filter = self.filter.get_or_insert_default();
        let speaker = Speaker::new(timer, speaker_on, self.mixed_until_ps);
        while self.mixed_until_ps < end_ps {
            let from_ps = self.mixed_until_ps;
            let steps = [speaker.step_at(from_ps), self.three_voice.step_at(from_ps)];
            let until_ps = steps.iter().map(|step| step.until_ps).fold(end_ps, u64::min);
            let level = steps.iter().map(|step| step.level).sum();
            filter.hold(level, from_ps..until_ps, &mut backlog.samples);
            self.mixed_until_ps = until_ps;
        }
        if end_ps < now_ps {
            self.skip_to(now_ps);
        }
    }

    /// Takes effect at the time of the last [`Self::catch_up`].
    pub fn write_three_voice(&mut self, value: u8) {
        self.three_voice.write(value, self.mixed_until_ps);
    }

    pub fn take_samples(&mut self) -> Vec<i16> {
        let emptied = Backlog { since_ps: self.mixed_until_ps, samples: Vec::new() };
        let taken = self.backlog.as_mut().map(|backlog| std::mem::replace(backlog, emptied));
        taken.map(|backlog| backlog.samples).unwrap_or_default()
    }

    fn skip_to(&mut self, now_ps: u64) {
        self.mixed_until_ps = now_ps;
        self.filter = None;
    }
}

/// One stair of a source's output.
struct Step {
    /// In the units of a sample. The sources together stay below `i16::MAX`.
    level: i16,
    until_ps: u64,
}

#[cfg(test)]
mod tests;
