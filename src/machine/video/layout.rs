//! How a card turns memory into scan lines, in terms that are the same for every card.

use super::font::Font;

/// What one fetch from memory holds.
#[derive(Clone, Copy)]
pub enum Format {
    /// A code and an attribute.
    Text(TextStyle),
    /// Two bytes of pixels, with this many bits each: 1, 2 or 4.
    Packed(usize),
    /// One byte from each of four planes.
    Planes,
    /// Planes 0 and 1 in turn give bit 0, and planes 2 and 3 give bit 2: how 64 KB holds 640x350.
    ChainedPlanes,
    /// Two bytes from each of four planes that lie 16 KB apart.
    AmstradPlanes,
    /// Four pixels, each of which selects a colour of the DAC.
    Bytes,
}

#[derive(Clone, Copy)]
pub struct TextStyle {
    pub glyphs: Glyphs,
    /// 8 or 9.
    pub cell_width: usize,
    /// Whether codes C0h to DFh repeat their eighth dot in the ninth.
    pub joins_lines: bool,
    pub has_mda_attributes: bool,
    /// Whether attribute bit 7 blinks, or brightens the background.
    pub blinks: bool,
    pub underline_line: Option<usize>,
    pub cursor_address: usize,
    /// A bit for each line of the cell that the cursor covers.
    pub cursor_lines: u32,
}

#[derive(Clone, Copy)]
pub enum Glyphs {
    Rom(&'static Font),
    /// In video memory, a line every `step` bytes. Attribute bit 3 chooses between the `starts`.
    Loaded {
        starts: [usize; 2],
        step: usize,
    },
}

/// How the CRT controller's counters become an index into memory.
#[derive(Clone, Copy)]
pub struct Addressing {
    /// The bits that the address counter has.
    pub counter_mask: usize,
    /// The counter is shifted left by this much.
    pub shift: usize,
    /// The counter's bit that then fills bit 0, if any does.
    pub wrap_bit: Option<usize>,
    /// Which of address bits 13 and 14 come from the line within the row.
    pub bank_bits: usize,
    pub mask: usize,
    /// The bytes at each address: 4 where there are planes, else 1.
    pub step: usize,
    pub start: usize,
}

/// What the numbers in [`Layout::palette`] mean to the monitor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    Rgbi,
    /// Two bits each of red, green and blue, the weaker ones in bits 5 to 3.
    SixBit,
    Dac {
        mask: u8,
    },
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub format: Format,
    pub addressing: Addressing,
    pub is_blank: bool,
    /// The address counter at the top of the frame, and the line within the row there.
    pub start_address: usize,
    pub first_row_line: usize,
    /// What the address counter gains from row to row.
    pub pitch: usize,
    pub row_height: usize,
    /// Whether each line is scanned twice.
    pub doubles_lines: bool,
    pub dots_per_pixel: usize,
    /// The pixels dropped at the left edge.
    pub panning: usize,
    /// After this scan line the counters start again from 0.
    pub split_line: Option<usize>,
    pub pans_below_split: bool,
    pub palette: [u8; 16],
    /// The palette for the other half of a blink, where graphics blink.
    pub blink_palette: Option<[u8; 16]>,
    pub output: Output,
    pub has_colour_burst: bool,
}

/// The CRT controller's counters, as it works down the frame.
#[derive(Clone, Copy, Default)]
pub struct Scan {
    pub address: usize,
    pub row_line: usize,
    pub is_repeat: bool,
    pub is_below_split: bool,
}

/// How one attribute is drawn. The colours are indices into the palette.
#[derive(Clone, Copy)]
pub struct Ink {
    pub foreground: u8,
    pub background: u8,
    pub blinks: bool,
    pub underlined: bool,
}

impl Format {
    pub fn pixels_per_fetch(&self) -> usize {
        match *self {
            Self::Text(style) => style.cell_width,
            Self::Packed(bits) => 16 / bits,
            Self::Planes => 8,
            Self::ChainedPlanes | Self::AmstradPlanes => 16,
            Self::Bytes => 4,
        }
    }
}

impl TextStyle {
    #[inline]
    pub fn ink(&self, attribute: u8) -> Ink {
        const LIT: u8 = 7;
        let (bright, high_bit) = (attribute & 0x08, attribute & 0x80 != 0);
        let blinks = self.blinks && high_bit;
        let background = (attribute >> 4) & if self.blinks { 0x07 } else { 0x0F };
        let (foreground, background, underlined) = match attribute & 0x77 {
            plain if !self.has_mda_attributes => (attribute & 0x0F, background, plain == 0x01),
            0x00 => (0, 0, false),
            0x70 => (bright, background, false),
            plain => (LIT | bright, 0, plain & 0x07 == 0x01),
        };
        Ink { foreground, background, blinks, underlined }
    }

    pub fn has_cursor_at(&self, addressing: &Addressing, address: usize) -> bool {
        (address ^ self.cursor_address) & addressing.counter_mask == 0
    }
}

/// The lines from `first` to `last` as bits. If `last` comes first, they wrap round the cell.
pub fn line_span(first: usize, last: usize) -> u32 {
    let (from_first, to_last) = (u32::MAX << first.min(31), u32::MAX >> (31 - last.min(31)));
    if first <= last { from_first & to_last } else { from_first | to_last }
}

impl Addressing {
    #[inline]
    pub fn index(&self, counter: usize, row_line: usize) -> usize {
        let counter = counter & self.counter_mask;
        let address = counter << self.shift | self.wrap_bit.map_or(0, |bit| counter >> bit & 1);
        let banked = address & !self.bank_bits | (row_line << 13) & self.bank_bits;
        self.start + (banked & self.mask) * self.step
    }
}

impl Scan {
    pub fn top(layout: &Layout) -> Self {
        Self { address: layout.start_address, row_line: layout.first_row_line, ..Self::default() }
    }

    /// Moves on from scan line `line`. Returns whether a new row begins.
    pub fn advance(&mut self, layout: &Layout, line: usize) -> bool {
        if layout.split_line == Some(line) {
            *self = Self { is_below_split: true, ..Self::default() };
            return true;
        }
        self.is_repeat = layout.doubles_lines && !self.is_repeat;
        if self.is_repeat {
            return false;
        }
        self.row_line += 1;
        if self.row_line < layout.row_height {
            return false;
        }
        self.row_line = 0;
        self.address += layout.pitch;
        true
    }
}
