//! Draws a frame, replaying the changes that were made while the beam crossed it.

use std::borrow::Cow;

use super::adapter::Adapter;
use super::journal::Change;
use super::layout::{Format, Layout, Output, Scan};
use super::line::{Blink, TextRow, read_line};
use super::monitor::decode_composite;
use super::registers::{DAC, REGISTER_COUNT, Registers};
use super::repeated_row::RowCopy;
use super::setup::Monitor;

/// How late a caller that aims for the end of a frame may be: the CPU finishes its instruction.
const FRAME_END_LINES: u64 = 2;

/// What the monitor shows: a pixel for each dot of each scan line. Stretch it to 4:3 for display.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    /// The pixels in a row.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
    /// `0x00RRGGBB`, row by row.
    pub pixels: Vec<u32>,
}

/// The card as it was at some moment of the frame.
struct Replay<'a> {
    adapter: &'a Adapter,
    registers: Registers,
    /// What is still to happen, the earliest last.
    changes: Vec<Change>,
    row_copies: Vec<&'a RowCopy>,
    memory: Cow<'a, [u8]>,
    blink: Blink,
    layout: Layout,
    /// The colour of each pixel value. For a composite monitor, its RGBI value.
    colours: [u32; 256],
    /// The pixel values of one line.
    values: Vec<u8>,
    text_row: TextRow,
}

pub fn draw(adapter: &Adapter, now_ps: u64) -> Picture {
    let timing = &adapter.timing;
    let late_ps = timing.since_picture_ps(adapter.in_frame_ps(now_ps));
    let end_ps = now_ps.saturating_sub(late_ps);
    let top_ps = end_ps.saturating_sub(timing.visible_frame_ps);
    let latch_ps = top_ps.saturating_sub(timing.frame_ps - timing.latch_ps);

    // Away from a frame's end, memory has moved on and the program may have stopped for good.
    // Only lasting raster effects are replayed then, and other registers show their latest values.
    let replayed = if late_ps < FRAME_END_LINES * timing.line_ps {
        [true; REGISTER_COUNT]
    } else {
        adapter.journal.raster_registers(end_ps, timing.frame_ps)
    };
    let mut replay = Replay::new(adapter, latch_ps, &replayed, adapter.frame_number(end_ps));
    replay.row_copies = adapter.repeated_row.during(top_ps, end_ps);
    let start_address = replay.layout.start_address;
    replay.run_to(top_ps);
    let mut scan = Scan { address: start_address, ..Scan::top(&replay.layout) };

    let (width, height) = (timing.width, timing.height);
    let mut pixels = Vec::with_capacity(width * height);
    let mut last_source = None;
    for line in 0..height {
        let line_end_ps = line as u64 * timing.line_ps + timing.visible_line_ps;
        let has_changed = replay.run_to(top_ps.saturating_add(line_end_ps));
        let source = Some(replay.source_of(scan));
        if source == last_source && !has_changed {
            pixels.extend_from_within(pixels.len() - width..);
        } else {
            replay.draw_line(scan, width, &mut pixels);
        }
        last_source = source;
        scan.advance(&replay.layout, line);
    }
    Picture { width, height, pixels }
}

impl<'a> Replay<'a> {
    fn new(
        adapter: &'a Adapter,
        since_ps: u64,
        replayed: &[bool; REGISTER_COUNT],
        frame_number: u64,
    ) -> Self {
        let mut registers = adapter.registers.clone();
        let changes = adapter.journal.rewind(&mut registers, since_ps, replayed);
        let blink =
            Blink { shows_cursor: frame_number & 8 == 0, shows_characters: frame_number & 16 == 0 };
        let mut replay = Self {
            adapter,
            layout: adapter.layout(&registers),
            registers,
            changes,
            row_copies: Vec::new(),
            memory: Cow::Borrowed(&adapter.memory),
            blink,
            colours: [0; 256],
            values: Vec::new(),
            text_row: TextRow::new(blink),
        };
        replay.mix_all_colours();
        replay
    }

    /// Applies the changes made before `until_ps`. Returns whether there were any.
    fn run_to(&mut self, until_ps: u64) -> bool {
        let (had_256_colours, old_output) = (self.has_256_colours(), self.layout.output);
        let (mut has_changed, mut is_layout_new) = (false, false);
        while let Some(change) = self.changes.pop_if(|change| change.at_ps < until_ps) {
            let register = usize::from(change.register);
            self.registers[register] = change.value;
            has_changed = true;
            match register.checked_sub(DAC) {
                Some(part) if had_256_colours => self.mix_colour((part / 3) as u8),
                Some(_) => {}
                None => is_layout_new = true,
            }
        }
        if is_layout_new {
            self.layout = self.adapter.layout(&self.registers);
            self.text_row.forget();
        }
        // With 256 colours and no mask, each change to the DAC has touched one colour only.
        let is_mixed = had_256_colours
            && self.has_256_colours()
            && [old_output, self.layout.output] == [Output::Dac { mask: 0xFF }; 2];
        if has_changed && !is_mixed {
            self.mix_all_colours();
        }
        while let Some(copy) = self.row_copies.pop_if(|copy| copy.at_ps < until_ps) {
            copy.restore(self.memory.to_mut());
            self.text_row.forget();
            has_changed = true;
        }
        has_changed
    }

    fn has_256_colours(&self) -> bool {
        matches!(self.layout.format, Format::Bytes)
    }

    fn mix_all_colours(&mut self) {
        let last = if self.has_256_colours() { 0xFF } else { 0x0F };
        (0..=last).for_each(|value| self.mix_colour(value));
    }

    fn mix_colour(&mut self, value: u8) {
        let layout = &self.layout;
        let signal = match layout.blink_palette {
            _ if self.has_256_colours() => value,
            Some(palette) if !self.blink.shows_characters => palette[usize::from(value)],
            _ => layout.palette[usize::from(value)],
        };
        self.colours[usize::from(value)] = match self.adapter.fitting.monitor {
            Monitor::Composite => u32::from(signal),
            monitor => monitor.colour(layout.output, signal, &self.registers),
        };
    }

    /// Two lines with the same source look the same.
    fn source_of(&self, scan: Scan) -> (usize, usize, bool) {
        let uses_row_line =
            matches!(self.layout.format, Format::Text(_)) || self.layout.addressing.bank_bits != 0;
        (scan.address, if uses_row_line { scan.row_line } else { 0 }, scan.is_below_split)
    }

    fn draw_line(&mut self, scan: Scan, width: usize, pixels: &mut Vec<u32>) {
        let (layout, start) = (&self.layout, pixels.len());
        if !layout.is_blank {
            let is_panned = layout.pans_below_split || !scan.is_below_split;
            let first = if is_panned { layout.panning } else { 0 };
            let end = first + width / layout.dots_per_pixel;
            self.values.resize(end.next_multiple_of(layout.format.pixels_per_fetch()), 0);
            read_line(&self.memory, layout, scan, &mut self.text_row, &mut self.values);
            let colours = self.values[first..end].iter().map(|&it| self.colours[usize::from(it)]);
            match layout.dots_per_pixel {
                1 => pixels.extend(colours),
                2 => pixels.extend(colours.flat_map(|colour| [colour; 2])),
                _ => pixels.extend(colours.flat_map(|colour| [colour; 4])),
            }
        }
        pixels.resize(start + width, 0);
        if self.adapter.fitting.monitor == Monitor::Composite {
            decode_composite(&mut pixels[start..], layout.has_colour_burst);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::machine::clock::{PS_PER_MS, PS_PER_SECOND};
    use crate::machine::video::{Card, Video, VideoSetup};

    const BLUE: u32 = 0x0000AA;
    const RED: u32 = 0xAA0000;

    /// A CGA in mode 4 with a blue background.
    fn cga() -> Video {
        let setup =
            VideoSetup { card: Card::Cga, second_card: None, monitor: None, memory_kb: None };
        let mut video = Video::new(setup).unwrap();
        for (index, value) in (0..).zip([0x38, 40, 0x2D, 10, 0x7F, 6, 100, 0x70, 2, 1]) {
            video.port_out(0x3D4, index, 0);
            video.port_out(0x3D5, value, 0);
        }
        video.port_out(0x3D8, 0x0A, 0);
        video.port_out(0x3D9, 0x01, 0);
        video
    }

    #[test]
    fn a_single_change_splits_its_own_frame_but_not_a_later_still() {
        let mut video = cga();
        let (end_ps, line_ps) = (video.next_frame_ps(PS_PER_SECOND), video.first.timing.line_ps);
        video.port_out(0x3D9, 0x04, end_ps - 80 * line_ps + line_ps / 4);
        let frame = video.picture(end_ps).pixels;
        assert_eq!([frame[119 * 640], frame[120 * 640]], [BLUE, RED]);
        assert!(video.picture(end_ps + PS_PER_MS).pixels.iter().all(|&colour| colour == RED));
    }

    #[test]
    fn the_status_port_stays_as_long_as_it_promises() {
        let mut video = cga();
        for (mask, changes_per_frame) in [(0x08, 2), (0x01, 400), (0xFF, 402)] {
            let mut now_ps = video.next_frame_ps(0);
            let (end_ps, mut changes) = (video.next_frame_ps(now_ps), 0);
            while now_ps < end_ps {
                let until_ps = video.port_stable_until_ps(0x3DA, mask, now_ps);
                let times = [now_ps, now_ps.midpoint(until_ps), until_ps - 1, until_ps];
                let [first, middle, last, next] =
                    times.map(|at| video.port_in(0x3DA, at).unwrap() & mask);
                assert_eq!([middle, last], [first; 2]);
                changes += usize::from(next != first && until_ps <= end_ps);
                now_ps = until_ps;
            }
            assert_eq!(changes, changes_per_frame);
        }
    }
}
