//! Where the beam is, worked out from the time alone.
//!
//! A frame starts at the first visible dot. Lines and frames end with their blanking.

use std::ops::Range;

use crate::machine::clock::{CRYSTAL_PS, PS_PER_MS, PS_PER_US};

/// Dot periods, in femtoseconds.
pub const DOT_14_MHZ_FS: u64 = CRYSTAL_PS * 1000;
pub const DOT_16_MHZ_FS: u64 = dot_fs(16_000);
pub const DOT_MDA_FS: u64 = dot_fs(16_257);
pub const DOT_25_MHZ_FS: u64 = dot_fs(25_175);
pub const DOT_28_MHZ_FS: u64 = dot_fs(28_322);

/// What a monitor can follow. Registers that ask for more or less get the nearest of these.
const LINE_PS: Range<u64> = 20 * PS_PER_US..100 * PS_PER_US;
const FRAME_PS: Range<u64> = 5 * PS_PER_MS..50 * PS_PER_MS;
pub const MAX_WIDTH: usize = 1024;
const MAX_HEIGHT: usize = 1024;

const fn dot_fs(clock_khz: u64) -> u64 {
    1_000_000_000_000 / clock_khz
}

/// The signal that a card's registers ask for, in dots and lines.
pub struct Signal {
    pub dot_fs: u64,
    pub total_dots: usize,
    pub visible_dots: usize,
    pub horizontal_sync: Range<usize>,
    pub total_lines: usize,
    pub visible_lines: usize,
    pub vertical_sync: Range<usize>,
    /// The line at which the next frame's start address is taken; `None` for the top of that frame.
    pub latch_line: Option<usize>,
}

/// A [`Signal`] within a monitor's limits, as times from the start of a line or a frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Timing {
    pub width: usize,
    pub height: usize,
    pub line_ps: u64,
    pub frame_ps: u64,
    pub visible_line_ps: u64,
    pub visible_frame_ps: u64,
    pub latch_ps: u64,
    horizontal_sync_ps: Range<u64>,
    vertical_sync_ps: Range<u64>,
}

/// The bits of a status port that follow each part of the signal.
#[derive(Clone, Copy, Default)]
pub struct StatusBits {
    pub always: u8,
    pub in_picture: u8,
    pub outside_picture: u8,
    pub in_horizontal_sync: u8,
    pub in_vertical_sync: u8,
    pub outside_vertical_sync: u8,
}

impl Timing {
    pub fn new(signal: &Signal) -> Self {
        let dots_ps = |dots: usize| dots as u64 * signal.dot_fs / 1000;
        let line_ps = dots_ps(signal.total_dots).clamp(LINE_PS.start, LINE_PS.end);
        let lines =
            (signal.total_lines as u64).clamp(FRAME_PS.start / line_ps, FRAME_PS.end / line_ps);
        let lines_ps = |count: usize| (count as u64).min(lines) * line_ps;
        let in_line_ps = |dots| dots_ps(dots).min(line_ps);
        let height = signal.visible_lines.min(lines as usize - 1).clamp(1, MAX_HEIGHT);
        let (horizontal, vertical) = (&signal.horizontal_sync, &signal.vertical_sync);
        Self {
            width: signal.visible_dots.clamp(8, MAX_WIDTH),
            height,
            line_ps,
            frame_ps: lines * line_ps,
            visible_line_ps: in_line_ps(signal.visible_dots),
            visible_frame_ps: lines_ps(height),
            latch_ps: lines_ps(signal.latch_line.unwrap_or(lines as usize).max(height)),
            horizontal_sync_ps: in_line_ps(horizontal.start)..in_line_ps(horizontal.end),
            vertical_sync_ps: lines_ps(vertical.start)..lines_ps(vertical.end),
        }
    }

    #[inline]
    pub fn status(&self, bits: StatusBits, in_frame_ps: u64) -> u8 {
        let in_line_ps = in_frame_ps % self.line_ps;
        let pick = |condition, yes, no| if condition { yes } else { no };
        let in_picture = in_frame_ps < self.visible_frame_ps && in_line_ps < self.visible_line_ps;
        let in_retrace = self.vertical_sync_ps.contains(&in_frame_ps);
        bits.always
            | pick(in_picture, bits.in_picture, bits.outside_picture)
            | pick(self.horizontal_sync_ps.contains(&in_line_ps), bits.in_horizontal_sync, 0)
            | pick(in_retrace, bits.in_vertical_sync, bits.outside_vertical_sync)
    }

    /// How long the bits `mask` of [`Self::status`] are sure to stay as they are.
    #[inline]
    pub fn status_lasts_ps(&self, bits: StatusBits, mask: u8, in_frame_ps: u64) -> u64 {
        let in_line_ps = in_frame_ps % self.line_ps;
        let mut lasts_ps = self.frame_ps - in_frame_ps;
        if mask & (bits.in_vertical_sync | bits.outside_vertical_sync) != 0 {
            lasts_ps = to_next_edge(&self.vertical_sync_ps, self.frame_ps, in_frame_ps);
        }
        let in_visible_lines = in_frame_ps < self.visible_frame_ps;
        if mask & (bits.in_picture | bits.outside_picture) != 0 && in_visible_lines {
            let visible = 0..self.visible_line_ps;
            lasts_ps = lasts_ps.min(to_next_edge(&visible, self.line_ps, in_line_ps));
        }
        if mask & bits.in_horizontal_sync != 0 {
            lasts_ps =
                lasts_ps.min(to_next_edge(&self.horizontal_sync_ps, self.line_ps, in_line_ps));
        }
        lasts_ps
    }

    /// How long ago the beam last finished the picture.
    pub fn since_picture_ps(&self, in_frame_ps: u64) -> u64 {
        (in_frame_ps + self.frame_ps - self.visible_frame_ps) % self.frame_ps
    }
}

fn to_next_edge(pulse: &Range<u64>, period: u64, position: u64) -> u64 {
    [pulse.start, pulse.end].into_iter().find(|&edge| edge > position).unwrap_or(period) - position
}
