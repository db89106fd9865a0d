//! Resizes pictures by area, so that dots stay sharp and even when enlarged, and none is lost when
//! shrunk. Only the rows that changed since the last picture are worked on.

use crate::machine::video::Picture;

/// The weights of an output pixel's sources add up to this.
const WHOLE: usize = 256;

/// The largest 4:3 size that fits.
pub fn fit_4_by_3(width: usize, height: usize) -> (usize, usize) {
    (width.min(height * 4 / 3).max(1), height.min(width * 3 / 4).max(1))
}

#[derive(Default)]
pub struct Scaler {
    columns: Axis,
    rows: Axis,
    source: Vec<u32>,
    /// The source's rows at the output's width.
    widened: Vec<u32>,
    output: Vec<u32>,
}

impl Scaler {
    /// Returns whether the output changed.
    pub fn scale(&mut self, picture: Picture, (width, height): (usize, usize)) -> bool {
        let lengths = [(picture.width, width), (picture.height, height)];
        if lengths != [self.columns.lengths, self.rows.lengths] {
            let [columns, rows] = lengths.map(Axis::new);
            let (widened, output) = (vec![0; width * picture.height], vec![0; width * height]);
            *self = Self { columns, rows, source: Vec::new(), widened, output };
        }
        let changed = self.widen(&picture);
        for (row, (first, weights)) in self.output.chunks_mut(width).zip(self.rows.spans()) {
            if changed[first..][..weights.len()].contains(&true) {
                blend_rows(row, &self.widened[first * width..], weights);
            }
        }
        self.source = picture.pixels;
        changed.contains(&true)
    }

    pub fn size(&self) -> (usize, usize) {
        (self.columns.lengths.1, self.rows.lengths.1)
    }

    pub fn output(&self) -> &[u32] {
        &self.output
    }

    /// Returns which rows changed.
    fn widen(&mut self, picture: &Picture) -> Vec<bool> {
        let width = self.size().0;
        let mut old_rows = self.source.chunks(picture.width);
        let mut above = None;
        let mut changed = Vec::with_capacity(picture.height);
        for (y, row) in picture.pixels.chunks(picture.width).enumerate() {
            changed.push(old_rows.next() != Some(row));
            if changed[y] && above == Some(row) {
                self.widened.copy_within((y - 1) * width..y * width, y * width);
            } else if changed[y] {
                let pixels = self.widened[y * width..].iter_mut();
                for (pixel, (first, weights)) in pixels.zip(self.columns.spans()) {
                    *pixel = blend(row[first..].iter().copied(), weights);
                }
            }
            above = Some(row);
        }
        changed
    }
}

fn blend_rows(row: &mut [u32], sources: &[u32], weights: &[u32]) {
    let width = row.len();
    if let Some(only) = weights.iter().position(|&weight| weight == WHOLE as u32) {
        return row.copy_from_slice(&sources[only * width..][..width]);
    }
    for (x, pixel) in row.iter_mut().enumerate() {
        *pixel = blend((0..).map(|y| sources[y * width + x]), weights);
    }
}

#[inline]
fn blend(pixels: impl Iterator<Item = u32>, weights: &[u32]) -> u32 {
    const RED_AND_BLUE: u32 = 0xFF00FF;
    const GREEN: u32 = 0x00FF00;
    let (outer, green) = weights.iter().zip(pixels).fold((0, 0), |sums, (weight, pixel)| {
        (sums.0 + (pixel & RED_AND_BLUE) * weight, sums.1 + (pixel & GREEN) * weight)
    });
    (outer / WHOLE as u32) & RED_AND_BLUE | (green / WHOLE as u32) & GREEN
}

/// For each output pixel along one axis, the source pixels under it.
#[derive(Default)]
struct Axis {
    /// Of the source and of the output.
    lengths: (usize, usize),
    firsts: Vec<usize>,
    taps: usize,
    weights: Vec<u32>,
}

impl Axis {
    fn new(lengths @ (source, output): (usize, usize)) -> Self {
        let taps = (source.div_ceil(output) + 1).min(source);
        let firsts: Vec<usize> =
            (0..output).map(|at| (at * source / output).min(source - taps)).collect();
        let weights = firsts.iter().enumerate().flat_map(|(at, &first)| {
            let covered =
                move |edge: usize| (edge * output).saturating_sub(at * source).min(source);
            let share = move |edge| (covered(edge) * WHOLE / source) as u32;
            (first..first + taps).map(move |edge| share(edge + 1) - share(edge))
        });
        Self { lengths, taps, weights: weights.collect(), firsts }
    }

    fn spans(&self) -> impl Iterator<Item = (usize, &[u32])> {
        self.firsts.iter().copied().zip(self.weights.chunks_exact(self.taps))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn picture(width: usize, pixels: &[u32]) -> Picture {
        Picture { width, height: pixels.len() / width, pixels: pixels.into() }
    }

    #[test]
    fn only_pixels_on_an_edge_are_blended() {
        let mut scaler = Scaler::default();
        assert!(scaler.scale(picture(2, &[0xFF0000, 0x0000FF]), (5, 1)));
        assert_eq!(scaler.output(), [0xFF0000, 0xFF0000, 0x7F007F, 0x0000FF, 0x0000FF]);
        scaler.scale(picture(2, &[0x004000, 0, 0, 0x00C000]), (1, 1));
        assert_eq!(scaler.output(), [0x004000]);
    }

    #[test]
    fn scaling_the_changes_equals_scaling_afresh() {
        let mut pixels: Vec<u32> = (0..35).map(|at| at / 14 * 0x203040).collect();
        for size in [(1, 1), (3, 2), (7, 5), (20, 13)] {
            let (mut kept, mut fresh) = (Scaler::default(), Scaler::default());
            kept.scale(picture(7, &pixels), size);
            assert!(!kept.scale(picture(7, &pixels), size));
            pixels[17] ^= 0xFFFFFF;
            assert!(kept.scale(picture(7, &pixels), size));
            fresh.scale(picture(7, &pixels), size);
            assert_eq!(kept.output(), fresh.output());
        }
    }

    #[test]
    fn the_picture_keeps_its_shape() {
        assert_eq!([fit_4_by_3(1000, 300), fit_4_by_3(400, 900)], [(400, 300); 2]);
        assert_eq!(fit_4_by_3(0, 0), (1, 1));
    }
}
