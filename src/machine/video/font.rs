//! The character generators, put together from two free fonts and the text art in `roms-free/`.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use font8x8::{BASIC_FONTS, GREEK_FONTS, LATIN_FONTS, MISC_FONTS, UnicodeFonts};

use crate::formats::cp437;

const ART_8: &str = include_str!("../../../roms-free/8x8.txt");
const ART_16: &str = include_str!("../../../roms-free/8x16.txt");

const SHADES: RangeInclusive<u8> = 0xB0..=0xB2;
const BOXES_AND_BLOCKS: RangeInclusive<u8> = 0xB3..=0xDF;
/// The codes that reach into the ninth dot of a cell.
pub const LINE_DRAWING: RangeInclusive<u8> = 0xC0..=0xDF;

/// A byte for each line, the leftmost dot highest. Lines below the font's height are blank.
type Glyph = [u8; ROM_GLYPH_BYTES];
pub const ROM_GLYPH_BYTES: usize = 16;

/// The 256 glyphs of code page 437.
pub struct Font {
    height: usize,
    glyphs: [Glyph; 256],
}

impl Font {
    pub fn with_8_lines() -> &'static Self {
        static FONT: LazyLock<Font> = LazyLock::new(|| {
            let drawn = parse_art(ART_8);
            Font::new(8, |code| drawn[usize::from(code)].unwrap_or_else(|| from_font8x8(code)))
        });
        &FONT
    }

    /// The Tandy's rows have a ninth line, which only boxes and shades fill.
    pub(super) fn with_9_lines() -> &'static Self {
        static FONT: LazyLock<Font> = LazyLock::new(|| {
            let small = Font::with_8_lines();
            Font::new(9, |code| small.stretched(code, 9).unwrap_or(small.glyphs[usize::from(code)]))
        });
        &FONT
    }

    pub fn with_14_lines() -> &'static Self {
        static FONT: LazyLock<Font> = LazyLock::new(|| {
            let shortened = |code| shorten(Font::with_16_lines().glyphs[usize::from(code)]);
            let small = Font::with_8_lines();
            Font::new(14, |code| small.stretched(code, 14).unwrap_or_else(|| shortened(code)))
        });
        &FONT
    }

    pub fn with_16_lines() -> &'static Self {
        static FONT: LazyLock<Font> = LazyLock::new(|| {
            let (drawn, spleen) = (parse_art(ART_16), Spleen::new());
            Font::new(16, |code| {
                let ours = Font::with_8_lines().stretched(code, 16).or(drawn[usize::from(code)]);
                ours.or_else(|| spleen.glyph(cp437::glyph(code))).unwrap_or_default()
            })
        });
        &FONT
    }

    fn new(height: usize, glyph: impl Fn(u8) -> Glyph) -> Self {
        Self { height, glyphs: std::array::from_fn(|code| glyph(code as u8)) }
    }

    /// All the glyphs, one after the other, as a ROM holds them.
    pub fn bytes(&self) -> Vec<u8> {
        self.glyphs.each_ref().map(|glyph| &glyph[..self.height]).concat()
    }

    /// The given line of each glyph is every [`ROM_GLYPH_BYTES`] bytes of this. A ROM has three or
    /// four address lines for the line, so taller rows repeat the glyph.
    pub(super) fn bytes_from_line(&self, line: usize) -> &[u8] {
        &self.glyphs.as_flattened()[line % self.height.next_power_of_two()..]
    }

    /// The taller form of an 8-line glyph that must meet its neighbours above and below.
    fn stretched(&self, code: u8, height: usize) -> Option<Glyph> {
        let source: fn(usize, usize) -> usize = match code {
            _ if SHADES.contains(&code) => |line, _| line % 8,
            _ if BOXES_AND_BLOCKS.contains(&code) => |line, top| line.saturating_sub(top).min(7),
            _ => return None,
        };
        let (small, top) = (self.glyphs[usize::from(code)], (height - 8) / 2);
        Some(std::array::from_fn(|line| if line < height { small[source(line, top)] } else { 0 }))
    }
}

/// Makes 14 lines of 16. The last goes, and so does the first unless an accent is there: then a
/// line that repeats the one above it goes instead.
fn shorten(mut glyph: Glyph) -> Glyph {
    let repeats = |&line: &usize| glyph[line] == glyph[line - 1];
    let dropped = if glyph[0] == 0 { 0 } else { (1..12).rfind(repeats).unwrap_or(0) };
    glyph.copy_within(dropped + 1.., dropped);
    glyph[14..].fill(0);
    glyph
}

fn from_font8x8(code: u8) -> Glyph {
    let character = cp437::glyph(code);
    let lines = BASIC_FONTS
        .get(character)
        .or_else(|| LATIN_FONTS.get(character))
        .or_else(|| GREEK_FONTS.get(character))
        .or_else(|| MISC_FONTS.get(character))
        .unwrap_or_default();
    std::array::from_fn(|line| lines.get(line).map_or(0, |dots| dots.reverse_bits()))
}

/// Spleen's PSF 1 file: a header, 512 glyphs, then the characters of each as a list in UTF-16.
/// The crate's own reader knows only the character lists of PSF 2.
struct Spleen {
    glyphs: &'static [Glyph],
    /// Each character with the number of its glyph, sorted.
    characters: Vec<(u16, usize)>,
}

impl Spleen {
    fn new() -> Self {
        const HEADER_BYTES: usize = 4;
        const END_OF_LIST: [u8; 2] = [0xFF; 2];
        let (glyphs, lists) = spleen_font::FONT_8X16[HEADER_BYTES..].split_at(512 * 16);
        let lists = lists.as_chunks().0.split(|&unit| unit == END_OF_LIST).enumerate();
        let mut characters: Vec<_> = lists
            .flat_map(|(glyph, list)| list.iter().map(move |&it| (u16::from_le_bytes(it), glyph)))
            .collect();
        characters.sort_unstable();
        Self { glyphs: glyphs.as_chunks().0, characters }
    }

    fn glyph(&self, character: char) -> Option<Glyph> {
        let found = self.characters.binary_search_by_key(&character.into(), |it| u32::from(it.0));
        self.glyphs.get(self.characters[found.ok()?].1).copied()
    }
}

/// Reads bands of glyphs: a line of hexadecimal codes, and under each code its dots as `#` and `.`.
fn parse_art(art: &str) -> [Option<Glyph>; 256] {
    let mut glyphs = [None; 256];
    for band in art.split("\n\n") {
        let mut lines = band.lines();
        let labels = lines.next().unwrap_or_default().split_ascii_whitespace();
        let codes: Vec<_> = labels.filter_map(|label| u8::from_str_radix(label, 16).ok()).collect();
        for (line, text) in lines.enumerate() {
            for (&code, dots) in codes.iter().zip(text.as_bytes().chunks(9)) {
                let byte = dots[..8].iter().fold(0, |byte, &dot| byte << 1 | u8::from(dot == b'#'));
                glyphs[usize::from(code)].get_or_insert([0; 16])[line] = byte;
            }
        }
    }
    glyphs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fonts() -> [&'static Font; 4] {
        [Font::with_8_lines(), Font::with_9_lines(), Font::with_14_lines(), Font::with_16_lines()]
    }

    #[test]
    fn every_glyph_but_the_three_spaces_is_drawn_and_unlike_the_others() {
        for font in fonts() {
            for code in 0..=255_u8 {
                let glyph = font.glyphs[usize::from(code)];
                let twins = font.glyphs.iter().filter(|&&other| other == glyph).count();
                let expected = if matches!(code, 0x00 | 0x20 | 0xFF) { 3 } else { 1 };
                assert_eq!(twins, expected, "code {code:02X}h with {} lines", font.height);
            }
        }
    }

    #[test]
    fn box_characters_meet_a_single_line_a_double_line_or_nothing_at_each_edge() {
        for font in fonts() {
            let edges = |code: u8| {
                let glyph = &font.glyphs[usize::from(code)][..font.height];
                let side =
                    |bit: u8| glyph.iter().fold(0, |all, it| all << 1 | u32::from(it >> bit & 1));
                ([glyph[0], glyph[font.height - 1]], [side(7), side(0)])
            };
            let uprights = [0, edges(0xB3).0[0], edges(0xBA).0[0]];
            let levels = [0, edges(0xC4).1[0], edges(0xCD).1[0]];
            for code in 0xB3..=0xDA {
                let (ends, sides) = edges(code);
                assert!(ends.iter().all(|end| uprights.contains(end)), "{code:02X}h");
                assert!(sides.iter().all(|side| levels.contains(side)), "{code:02X}h");
            }
            assert_eq!(edges(0xC9), ([0, uprights[2]], [0, levels[2]]));
            assert_eq!(edges(0xD9), ([uprights[1], 0], [levels[1], 0]));
        }
    }
}
