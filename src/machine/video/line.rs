//! Reads one scan line out of video memory, as a palette index for each pixel.

use super::adapter::GLYPH_SLOT_LINES;
use super::font::{LINE_DRAWING, ROM_GLYPH_BYTES};
use super::layout::{Format, Glyphs, Layout, Scan, TextStyle};
use super::motorola::PAGE_BYTES;

/// Which half of their blink the cursor and the characters are in.
#[derive(Clone, Copy)]
pub struct Blink {
    pub shows_cursor: bool,
    pub shows_characters: bool,
}

/// A row of text, decoded once for all its scan lines.
pub struct TextRow {
    blink: Blink,
    /// Where in memory the row starts.
    source: usize,
    cells: Vec<RowCell>,
}

struct RowCell {
    /// Where its glyph starts in the font.
    glyph: usize,
    /// A bit for each line that the underline or the cursor fills.
    solid_lines: u32,
    shown_dots: u8,
    /// 1 if the ninth dot repeats the eighth.
    ninth_dot: u8,
    background: u8,
    /// The bits in which the foreground differs.
    flip: u8,
}

/// The bits of each byte as eight bytes of 0 or 1, the leftmost pixel lowest.
static SPREAD: [u64; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = (byte as u64).wrapping_mul(0x8040_2010_0804_0201) >> 7 & EVERY_PIXEL;
        byte += 1;
    }
    table
};
const EVERY_PIXEL: u64 = 0x0101_0101_0101_0101;

#[inline]
fn spread(byte: u8) -> u64 {
    SPREAD[usize::from(byte)]
}

#[inline]
fn merge_planes([blue, green, red, intensity]: [u8; 4]) -> [u8; 8] {
    (spread(blue) | spread(green) << 1 | spread(red) << 2 | spread(intensity) << 3).to_le_bytes()
}

/// The bytes at `index`. Those past the end of memory belong to no format, and read as 0.
#[inline]
pub fn fetch(memory: &[u8], index: usize) -> [u8; 4] {
    match memory.get(index..).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => bytes,
        None => std::array::from_fn(|byte| memory.get(index + byte).copied().unwrap_or(0)),
    }
}

/// Fills `pixels`, which holds a whole number of fetches.
pub fn read_line(memory: &[u8], layout: &Layout, scan: Scan, row: &mut TextRow, pixels: &mut [u8]) {
    let indices = (scan.address..).map(|counter| layout.addressing.index(counter, scan.row_line));
    let fetches = indices.clone().map(|index| fetch(memory, index));
    match &layout.format {
        Format::Text(style) => {
            row.decode(memory, layout, style, scan, pixels.len() / style.cell_width);
            row.read_line(memory, style, scan.row_line % GLYPH_SLOT_LINES, pixels);
        }
        Format::Bytes => fill(pixels, fetches),
        Format::Planes => fill(pixels, fetches.map(merge_planes)),
        Format::Packed(1) => fill(pixels, fetches.map(unpack::<16>)),
        Format::Packed(2) => fill(pixels, fetches.map(unpack::<8>)),
        Format::Packed(_) => fill(pixels, fetches.map(unpack::<4>)),
        Format::ChainedPlanes => {
            let halves = fetches.flat_map(|[a, b, c, d]| [[a, 0, c, 0], [b, 0, d, 0]]);
            fill(pixels, halves.map(merge_planes));
        }
        Format::AmstradPlanes => {
            let planes = |index| [0, 1, 2, 3].map(|plane| memory[plane * PAGE_BYTES + index]);
            let bytes = indices.flat_map(|index| [index, index + 1]);
            fill(pixels, bytes.map(planes).map(merge_planes));
        }
    }
}

#[inline]
fn fill<const N: usize>(pixels: &mut [u8], groups: impl Iterator<Item = [u8; N]>) {
    for (target, group) in pixels.as_chunks_mut().0.iter_mut().zip(groups) {
        *target = group;
    }
}

/// Splits two bytes into `N` pixels.
#[inline]
fn unpack<const N: usize>([left, right, ..]: [u8; 4]) -> [u8; N] {
    let (word, bits) = (u16::from_be_bytes([left, right]), 16 / N);
    std::array::from_fn(|pixel| (word >> (16 - bits * (pixel + 1))) as u8 & ((1 << bits) - 1))
}

impl TextRow {
    pub fn new(blink: Blink) -> Self {
        Self { blink, source: 0, cells: Vec::new() }
    }

    /// Makes the next line look at memory and the layout again.
    pub fn forget(&mut self) {
        self.cells.clear();
    }

    fn decode(
        &mut self,
        memory: &[u8],
        layout: &Layout,
        style: &TextStyle,
        scan: Scan,
        count: usize,
    ) {
        let addressing = &layout.addressing;
        let source = addressing.index(scan.address, scan.row_line);
        if (self.source, self.cells.len()) == (source, count) {
            return;
        }
        self.source = source;
        self.cells.clear();
        self.cells.extend((scan.address..scan.address + count).map(|address| {
            let [code, attribute, ..] = fetch(memory, addressing.index(address, scan.row_line));
            let (mut ink, has_cursor) =
                (style.ink(attribute), style.has_cursor_at(addressing, address));
            let is_hidden = ink.blinks && !self.blink.shows_characters;
            let is_blank = style.has_mda_attributes && ink.foreground == ink.background;
            if is_blank {
                // It hides the glyph, but not the cursor.
                ink.foreground = 7;
            }
            let has_cursor = has_cursor && self.blink.shows_cursor;
            let underline = style.underline_line.filter(|_| ink.underlined && !is_hidden);
            RowCell {
                glyph: match style.glyphs {
                    Glyphs::Rom(_) => usize::from(code) * ROM_GLYPH_BYTES,
                    Glyphs::Loaded { starts, step } => {
                        starts[usize::from(attribute >> 3 & 1)]
                            + usize::from(code) * GLYPH_SLOT_LINES * step
                    }
                },
                solid_lines: underline.map_or(0, |line| 1 << line)
                    | if has_cursor { style.cursor_lines } else { 0 },
                shown_dots: if is_hidden || is_blank { 0 } else { 0xFF },
                ninth_dot: u8::from(style.joins_lines && LINE_DRAWING.contains(&code)),
                background: ink.background,
                flip: ink.foreground ^ ink.background,
            }
        }));
    }

    fn read_line(&self, memory: &[u8], style: &TextStyle, line: usize, pixels: &mut [u8]) {
        let font = match style.glyphs {
            Glyphs::Rom(font) => font.bytes_from_line(line),
            Glyphs::Loaded { step, .. } => &memory[line * step..],
        };
        for (target, cell) in pixels.chunks_exact_mut(style.cell_width).zip(&self.cells) {
            let is_solid = (cell.solid_lines >> line) as u8 & 1;
            let dots = (font.get(cell.glyph).unwrap_or(&0) & cell.shown_dots) | (is_solid * 0xFF);
            let eight =
                (EVERY_PIXEL * u64::from(cell.background)) ^ (spread(dots) * u64::from(cell.flip));
            // In a cell of eight dots, the next statement overwrites this one's work.
            target[style.cell_width - 1] =
                cell.background ^ ((dots & cell.ninth_dot | is_solid) * cell.flip);
            target[..8].copy_from_slice(&eight.to_le_bytes());
        }
    }
}
