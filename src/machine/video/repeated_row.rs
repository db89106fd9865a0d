//! The past contents of a row of memory that is shown on every line.
//!
//! With a row pitch of 0, a program draws a whole picture by changing that row as the beam goes down
//! (Kefrens bars). It must watch the status port to do so, and each look is when the row is copied.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

/// Enough for a line of any mode.
const ROW_BYTES: usize = 1024;
/// The frame in progress and the one before, with a change on each line.
const COPY_LIMIT: usize = 2 * 525;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RowCopy {
    pub at_ps: u64,
    start: usize,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

impl RowCopy {
    pub fn restore(&self, memory: &mut [u8]) {
        let row = memory.iter_mut().skip(self.start);
        row.zip(&self.bytes).for_each(|(byte, &old)| *byte = old);
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct RepeatedRow {
    copies: VecDeque<RowCopy>,
}

impl RepeatedRow {
    pub fn record(&mut self, memory: &[u8], start: usize, now_ps: u64) {
        let bytes = &memory[start..memory.len().min(start + ROW_BYTES)];
        if self.copies.back().is_some_and(|last| last.start == start && last.bytes == bytes) {
            return;
        }
        if self.copies.len() >= COPY_LIMIT {
            self.copies.pop_front();
        }
        self.copies.push_back(RowCopy { at_ps: now_ps, start, bytes: bytes.to_vec() });
    }

    /// The row as it was at the top of a frame and after each change in it, the earliest last.
    /// Nothing if it did not change.
    pub fn during(&self, top_ps: u64, end_ps: u64) -> Vec<&RowCopy> {
        let [first, end] =
            [top_ps, end_ps].map(|ps| self.copies.partition_point(|it| it.at_ps < ps));
        if first >= end {
            return Vec::new();
        }
        self.copies.range(first.saturating_sub(1)..end).rev().collect()
    }
}
