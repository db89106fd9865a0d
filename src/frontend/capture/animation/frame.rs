//! One frame of a GIF: the part of the picture that changed, as indexes into a palette of its own.

use std::ops::Range;

use crate::frontend::capture::to_rgb;
use crate::machine::video::Picture;

/// Stands for a pixel that stays as it was. No picture has such a colour.
const UNCHANGED: u32 = 0x100_0000;
const PALETTE_SIZE: usize = 256;
/// The bits of a colour that are kept. Coarser ones are tried until the palette holds them all.
const PRECISIONS: [u32; 6] = [0xFFFFFF, 0xF8F8F8, 0xF0F0F0, 0xE0F0E0, 0xE0E0E0, 0xE0E0C0];

/// What turns `before` into `picture`, stretched to a canvas of `size`.
pub fn changes(
    before: Option<&Picture>,
    picture: &Picture,
    size: (usize, usize),
) -> gif::Frame<'static> {
    let before = before.filter(|old| (old.width, old.height) == (picture.width, picture.height));
    let whole = (0..picture.width, 0..picture.height);
    let (columns, rows) = before.and_then(|old| changed_box(old, picture)).unwrap_or(whole);
    let area = Area {
        picture,
        columns: Stretch::new(columns, picture.width, size.0),
        rows: Stretch::new(rows, picture.height, size.1),
    };
    // See-through pixels need an entry, which is better spent on a 256th colour.
    let exact = before.and_then(|old| area.index(Some(old), PRECISIONS[0]));
    let (buffer, palette) = exact
        .or_else(|| PRECISIONS.into_iter().find_map(|precision| area.index(None, precision)))
        .expect("the coarsest precision has too few colours to fill a palette");
    gif::Frame {
        left: area.columns.start as u16,
        top: area.rows.start as u16,
        width: area.columns.sources.len() as u16,
        height: area.rows.sources.len() as u16,
        transparent: palette.iter().position(|&colour| colour == UNCHANGED).map(|at| at as u8),
        palette: Some(palette.into_iter().flat_map(to_rgb).collect()),
        buffer: buffer.into(),
        ..gif::Frame::default()
    }
}

fn row(picture: &Picture, y: usize) -> &[u32] {
    &picture.pixels[y * picture.width..][..picture.width]
}

fn changed_box(old: &Picture, new: &Picture) -> Option<(Range<usize>, Range<usize>)> {
    let mut changed = (0..new.height).filter(|&y| row(old, y) != row(new, y)).peekable();
    let top = *changed.peek()?;
    let (mut left, mut right, mut bottom) = (new.width, 0, top);
    for y in changed {
        let differs = |&x: &usize| row(old, y)[x] != row(new, y)[x];
        left = (0..left).find(differs).unwrap_or(left);
        right = (right..new.width).rfind(differs).unwrap_or(right);
        bottom = y;
    }
    Some((left..right + 1, top..bottom + 1))
}

/// The canvas pixels that show a range of the picture, along one axis.
struct Stretch {
    start: usize,
    /// Which of the picture's pixels each one repeats.
    sources: Vec<usize>,
}

impl Stretch {
    fn new(range: Range<usize>, length: usize, canvas_length: usize) -> Self {
        let start = range.start * canvas_length / length;
        let end = (range.end * canvas_length).div_ceil(length);
        Self { start, sources: (start..end).map(|at| at * length / canvas_length).collect() }
    }
}

struct Area<'a> {
    picture: &'a Picture,
    columns: Stretch,
    rows: Stretch,
}

impl Area<'_> {
    /// The pixels and their palette, if they fit one.
    fn index(&self, before: Option<&Picture>, precision: u32) -> Option<(Vec<u8>, Vec<u32>)> {
        let width = self.columns.sources.len();
        let mut indexes = Vec::with_capacity(width * self.rows.sources.len());
        let mut palette = Palette::new(precision);
        let mut last_rows = None;
        for &y in &self.rows.sources {
            let rows @ (new, old) = (row(self.picture, y), before.map(|old| row(old, y)));
            let start = indexes.len();
            if last_rows.replace(rows) == Some(rows) {
                indexes.extend_from_within(start - width..);
                continue;
            }
            indexes.resize(start + width, 0);
            for (index, &x) in indexes[start..].iter_mut().zip(&self.columns.sources) {
                let is_unchanged = old.is_some_and(|old| old[x] == new[x]);
                *index = palette.index_of(if is_unchanged { UNCHANGED } else { new[x] })?;
            }
        }
        Some((indexes, palette.colours))
    }
}

struct Palette {
    precision: u32,
    colours: Vec<u32>,
    /// Colours met lately and their indexes, by a hash of the colour.
    recent: [(u32, u8); 1 << Self::HASH_BITS],
}

impl Palette {
    const HASH_BITS: u32 = 12;

    fn new(precision: u32) -> Self {
        Self { precision, colours: Vec::new(), recent: [(u32::MAX, 0); _] }
    }

    #[inline]
    fn index_of(&mut self, colour: u32) -> Option<u8> {
        const GOLDEN_RATIO: u32 = 0x9E37_79B1;
        let slot = (colour.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - Self::HASH_BITS)) as usize;
        if self.recent[slot].0 != colour {
            self.recent[slot] = (colour, self.find_or_add(colour)?);
        }
        Some(self.recent[slot].1)
    }

    fn find_or_add(&mut self, colour: u32) -> Option<u8> {
        let is_alike = |known: &u32| (known ^ colour) & (self.precision | UNCHANGED) == 0;
        let index = self.colours.iter().position(is_alike).unwrap_or(self.colours.len());
        if index == self.colours.len() {
            self.colours.push(colour);
        }
        (index < PALETTE_SIZE).then_some(index as u8)
    }
}
