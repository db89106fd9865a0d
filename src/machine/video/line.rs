//! Reads one scan line out of video memory, as a palette index for each pixel.

use super::adapter::GLYPH_SLOT_LINES;
use super::font::LINE_DRAWING;
use super::layout::{Format, Glyphs, Layout, Scan, TextStyle};
use super::motorola::PAGE_BYTES;

/// Which half of their blink the cursor and the characters are in.
#[derive(Clone, Copy)]
pub struct Blink {
    pub shows_cursor: bool,
    pub shows_characters: bool,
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
pub fn read_line(memory: &[u8], layout: &Layout, scan: Scan, blink: Blink, pixels: &mut [u8]) {
    let indices = (scan.address..).map(|counter| layout.addressing.index(counter, scan.row_line));
    let fetches = indices.clone().map(|index| fetch(memory, index));
    match &layout.format {
        Format::Text(style) => read_text(memory, layout, style, scan, blink, pixels),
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

fn read_text(
    memory: &[u8],
    layout: &Layout,
    style: &TextStyle,
    scan: Scan,
    blink: Blink,
    pixels: &mut [u8],
) {
    let line = scan.row_line % GLYPH_SLOT_LINES;
    let is_underline = style.underline_line == Some(line);
    let is_cursor_line = blink.shows_cursor && style.cursor_lines >> line & 1 != 0;
    for (cell, address) in pixels.chunks_exact_mut(style.cell_width).zip(scan.address..) {
        let [code, attribute, ..] = fetch(memory, layout.addressing.index(address, line));
        let mut ink = style.ink(attribute);
        let mut dots = match style.glyphs {
            Glyphs::Rom(font) => font.line(code, line),
            Glyphs::Loaded { starts, step } => {
                let start = starts[usize::from(attribute >> 3 & 1)];
                let index = start + (usize::from(code) * GLYPH_SLOT_LINES + line) * step;
                memory.get(index).copied().unwrap_or(0)
            }
        };
        let mut ninth = style.joins_lines && LINE_DRAWING.contains(&code) && dots & 1 != 0;
        if is_underline && ink.underlined {
            (dots, ninth) = (0xFF, true);
        }
        if ink.blinks && !blink.shows_characters {
            (dots, ninth) = (0, false);
        }
        if is_cursor_line && style.has_cursor_at(&layout.addressing, address) {
            (dots, ninth) = (0xFF, true);
            if style.has_mda_attributes && ink.foreground == ink.background {
                ink.foreground = 7;
            }
        }
        let flips = spread(dots) * u64::from(ink.foreground ^ ink.background);
        cell[..8]
            .copy_from_slice(&((EVERY_PIXEL * u64::from(ink.background)) ^ flips).to_le_bytes());
        if let Some(pixel) = cell.get_mut(8) {
            *pixel = if ninth { ink.foreground } else { ink.background };
        }
    }
}
