//! A run as an animated GIF: which pictures it keeps, and for how long each shows.

mod frame;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::file_size;
use super::spool::Spool;
use crate::frontend::FrontendError;
use crate::machine::clock::{PS_PER_MS, PS_PER_SECOND};
use crate::machine::video::Picture;
use crate::runner::Pc;

/// Keeps every second frame at 50, 60 and 70 Hz. Viewers slow a GIF that is much faster.
const SHORTEST_SHOWING_PS: u64 = 25 * PS_PER_MS;
const DELAY_UNIT_PS: u64 = 10 * PS_PER_MS;
/// A GIF has one size. It is chosen this late, when a program has had time to set its mode.
const SIZED_AT_PS: u64 = 200 * PS_PER_MS;
/// How long the last picture stays, at the least, before the GIF starts again.
const LAST_SHOWING_PS: u64 = 30 * PS_PER_MS;
/// A longer step of the clock is a loaded state.
const LONGEST_STEP_PS: u64 = 60 * PS_PER_SECOND;

pub struct GifRecorder {
    spool: Spool,
    /// Moves into `canvas` once the size is chosen.
    file: Option<BufWriter<File>>,
    canvas: Option<Canvas>,
    /// Pictures not yet written, with their times. The last waits to learn how long it shows.
    shots: Vec<(u64, Picture)>,
    /// The recording's own time, which a loaded state does not turn back.
    time_ps: u64,
    next_shot_ps: u64,
    pc_time_ps: Option<u64>,
}

struct Canvas {
    encoder: gif::Encoder<BufWriter<File>>,
    size: (usize, usize),
    shown: Option<Picture>,
}

impl GifRecorder {
    pub fn create(path: &Path) -> Result<Self, FrontendError> {
        let (spool, file) = Spool::create(path)?;
        Ok(Self {
            spool,
            file: Some(file),
            canvas: None,
            shots: Vec::new(),
            time_ps: 0,
            next_shot_ps: 0,
            pc_time_ps: None,
        })
    }

    /// Called at the end of every video frame; it draws only the frames that it keeps.
    pub fn push(&mut self, pc: &Pc) -> Result<(), FrontendError> {
        self.follow_clock(pc.now_ps());
        if self.time_ps < self.next_shot_ps {
            return Ok(());
        }
        self.add(pc.picture()).map_err(self.spool.failed())
    }

    pub fn finish(mut self, last: Picture, now_ps: u64) -> Result<(), FrontendError> {
        self.follow_clock(now_ps);
        self.end_with(last).map_err(self.spool.failed())?;
        self.spool.deliver()
    }

    fn follow_clock(&mut self, now_ps: u64) {
        let step_ps = self.pc_time_ps.replace(now_ps).and_then(|last| now_ps.checked_sub(last));
        self.time_ps += step_ps.filter(|&step_ps| step_ps < LONGEST_STEP_PS).unwrap_or(0);
    }

    fn add(&mut self, picture: Picture) -> Result<(), gif::EncodingError> {
        self.next_shot_ps = self.time_ps + SHORTEST_SHOWING_PS;
        if self.shots.last().is_none_or(|(_, last)| *last != picture) {
            self.shots.push((self.time_ps, picture));
        }
        if self.time_ps < SIZED_AT_PS { Ok(()) } else { self.write_shots(None) }
    }

    fn end_with(&mut self, picture: Picture) -> Result<(), gif::EncodingError> {
        self.time_ps = self.time_ps.max(self.next_shot_ps);
        self.add(picture)?;
        self.write_shots(Some(self.time_ps + LAST_SHOWING_PS))?;
        let finish = |canvas: Canvas| Ok(canvas.encoder.into_inner()?.flush()?);
        self.canvas.take().map_or(Ok(()), finish)
    }

    /// Writes every shot whose end is known.
    fn write_shots(&mut self, last_ends_ps: Option<u64>) -> Result<(), gif::EncodingError> {
        if let (Some(file), Some((_, newest))) = (self.file.take(), self.shots.last()) {
            self.canvas = Some(Canvas::new(file, file_size(newest))?);
        }
        let canvas = self.canvas.as_mut().ok_or(io::Error::from(io::ErrorKind::BrokenPipe))?;
        while !self.shots.is_empty()
            && let Some(end_ps) = self.shots.get(1).map(|&(at_ps, _)| at_ps).or(last_ends_ps)
        {
            let (start_ps, picture) = self.shots.remove(0);
            canvas.show(picture, end_ps / DELAY_UNIT_PS - start_ps / DELAY_UNIT_PS)?;
        }
        Ok(())
    }
}

impl Canvas {
    fn new(file: BufWriter<File>, size: (usize, usize)) -> Result<Self, gif::EncodingError> {
        let mut encoder = gif::Encoder::new(file, size.0 as u16, size.1 as u16, &[])?;
        encoder.set_repeat(gif::Repeat::Infinite)?;
        Ok(Self { encoder, size, shown: None })
    }

    fn show(&mut self, picture: Picture, mut delay: u64) -> Result<(), gif::EncodingError> {
        let mut frame = frame::changes(self.shown.as_ref(), &picture, self.size);
        self.shown = Some(picture);
        while delay > 0 {
            frame.delay = delay.try_into().unwrap_or(u16::MAX);
            delay -= u64::from(frame.delay);
            self.encoder.write_frame(&frame)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::capture::to_rgb;

    fn picture(width: usize, height: usize, pixel: impl Fn(usize, usize) -> usize) -> Picture {
        let pixels = (0..width * height).map(|at| pixel(at % width, at / width) as u32).collect();
        Picture { width, height, pixels }
    }

    /// Records pictures at these milliseconds, and plays the file: each delay, and the screen then.
    fn round_trip(mut shots: Vec<(u64, Picture)>) -> Vec<(u16, Vec<[u8; 3]>)> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.gif");
        let mut recorder = GifRecorder::create(&path).unwrap();
        let (end_ms, last) = shots.pop().unwrap();
        for (at_ms, picture) in shots {
            recorder.time_ps = at_ms * PS_PER_MS;
            recorder.add(picture).unwrap();
        }
        recorder.time_ps = end_ms * PS_PER_MS;
        recorder.end_with(last).unwrap();
        recorder.spool.deliver().unwrap();

        let mut decoder = gif::Decoder::new(File::open(path).unwrap()).unwrap();
        assert_eq!((decoder.width(), decoder.height()), (640, 400));
        let (mut screen, mut played) = (vec![[9; 3]; 640 * 400], Vec::new());
        while let Some(frame) = decoder.read_next_frame().unwrap() {
            let (palette, width) = (frame.palette.as_ref().unwrap(), usize::from(frame.width));
            let corner = usize::from(frame.top) * 640 + usize::from(frame.left);
            let indexes = frame.buffer.iter().enumerate();
            for (at, &index) in indexes.filter(|&(_, &index)| Some(index) != frame.transparent) {
                let rgb = &palette[3 * usize::from(index)..][..3];
                screen[corner + at / width * 640 + at % width].copy_from_slice(rgb);
            }
            played.push((frame.delay, screen.clone()));
        }
        played
    }

    #[test]
    fn the_file_plays_back_each_picture_for_its_time() {
        let text = picture(720, 400, |_, _| 0xAA);
        let all_colours = |x: usize, y: usize| (x + y) % 256 * 0x010101;
        let dotted = |x, y| if x == 7 && y > 190 { 0xFF0000 } else { all_colours(x, y) };
        let shots = vec![
            (0, text),
            (33, picture(320, 200, all_colours)),
            (300, picture(320, 200, all_colours)),
            (1000, picture(320, 200, dotted)),
            (701_000, picture(320, 200, all_colours)),
        ];
        let screen = |pixel: &dyn Fn(usize, usize) -> usize| -> Vec<[u8; 3]> {
            picture(640, 400, |x, y| pixel(x / 2, y / 2)).pixels.into_iter().map(to_rgb).collect()
        };
        let expected = [
            (3, screen(&|_, _| 0xAA)),
            (97, screen(&all_colours)),
            (65_535, screen(&dotted)),
            (4465, screen(&dotted)),
            (3, screen(&all_colours)),
        ];
        assert!(round_trip(shots) == expected);
    }

    #[test]
    fn more_than_256_colours_are_approximated() {
        let original = picture(640, 400, |x, y| (x / 3) << 16 | (y / 2) << 8);
        let played = round_trip(vec![(0, original.clone())]);
        for (shown, &pixel) in played[0].1.iter().zip(&original.pixels) {
            assert!(shown.iter().zip(to_rgb(pixel)).all(|(shown, gun)| shown.abs_diff(gun) <= 16));
        }
    }
}
