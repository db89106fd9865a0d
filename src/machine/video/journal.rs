//! The register changes of the last few frames, kept so that a frame can be drawn after the event.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::registers::{REGISTER_COUNT, Registers};

/// Room for four whole colours on each of 480 lines, for as long as changes are kept.
const CHANGE_LIMIT: usize = 20_000;
/// The frame in progress and the two whole ones that [`Journal::raster_registers`] looks at.
const FRAMES_KEPT: u64 = 3;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Change {
    pub at_ps: u64,
    pub register: u16,
    /// What to put in the register to cross this change: the old value in the journal, and the new
    /// one after [`Journal::rewind`].
    pub value: u8,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Journal {
    changes: VecDeque<Change>,
}

impl Journal {
    #[inline]
    pub fn record(&mut self, change: Change, frame_ps: u64) {
        let oldest_ps = change.at_ps.saturating_sub(FRAMES_KEPT * frame_ps);
        while self.changes.len() >= CHANGE_LIMIT
            || self.changes.front().is_some_and(|first| first.at_ps < oldest_ps)
        {
            self.changes.pop_front();
        }
        self.changes.push_back(change);
    }

    pub fn clear(&mut self) {
        self.changes = VecDeque::new();
    }

    /// Takes the `wanted` registers back to `since_ps`. Returns the changes that lead forward again,
    /// the earliest last.
    pub fn rewind(
        &self,
        registers: &mut Registers,
        since_ps: u64,
        wanted: &[bool; REGISTER_COUNT],
    ) -> Vec<Change> {
        self.since(since_ps)
            .filter(|change| wanted[usize::from(change.register) % REGISTER_COUNT])
            .map(|&change| {
                let register = &mut registers[usize::from(change.register)];
                Change { value: std::mem::replace(register, change.value), ..change }
            })
            .collect()
    }

    /// The registers that make a lasting raster effect: those that changed more than once in each
    /// of the two frames before `end_ps`.
    pub fn raster_registers(&self, end_ps: u64, frame_ps: u64) -> [bool; REGISTER_COUNT] {
        let mut counts = [[0_u8; 2]; REGISTER_COUNT];
        let changes = self.since(end_ps.saturating_sub(2 * frame_ps));
        for change in changes.filter(|change| change.at_ps < end_ps) {
            let frame = usize::from(end_ps - change.at_ps > frame_ps);
            let count = &mut counts[usize::from(change.register) % REGISTER_COUNT][frame];
            *count = count.saturating_add(1);
        }
        counts.map(|[last, earlier]| last > 1 && earlier > 1)
    }

    /// The latest first.
    fn since(&self, since_ps: u64) -> impl Iterator<Item = &Change> {
        self.changes.iter().rev().take_while(move |change| change.at_ps >= since_ps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_bounded_in_size_and_in_age() {
        let mut journal = Journal::default();
        for _ in 0..=CHANGE_LIMIT {
            journal.record(Change { at_ps: 5, register: 0, value: 0 }, 100);
        }
        assert_eq!(journal.changes.len(), CHANGE_LIMIT);
        journal.record(Change { at_ps: 306, register: 0, value: 0 }, 100);
        assert_eq!(journal.changes.len(), 1);
    }
}
