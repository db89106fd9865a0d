//! The BIOS modes, and which card has which.

use super::data::{MODE, byte_field};
use crate::machine::Bus;
use crate::machine::video::{Card, Fitting};

/// How a mode keeps its screen in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Text,
    /// Pixels of `bits` bits side by side. Successive lines take turns among banks 8 KB apart.
    Packed {
        bits: usize,
        banks: usize,
    },
    /// As four banks of packed pixels, but a pixel's two bits are in neighbouring bytes.
    BytePairs,
    Planar,
}

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub number: u8,
    pub storage: Storage,
    pub address: u32,
    pub columns: u8,
    /// The rows of pixels. In a text mode the card decides.
    pub lines: u16,
    pub page_bytes: u16,
    pub pages: u8,
    /// 0 for monochrome.
    pub colours: u16,
    /// For port 3x8h.
    pub control: u8,
}

pub const MONOCHROME_TEXT: u8 = 0x07;
pub const MONOCHROME_GRAPHICS: u8 = 0x0F;
pub const COLOUR_TEXT: u8 = 0x03;

const fn packed(bits: usize, banks: usize) -> Storage {
    Storage::Packed { bits, banks }
}

macro_rules! modes {
    ($($number:literal $storage:expr, $address:literal $columns:literal $lines:literal
       $page_bytes:literal $pages:literal $colours:literal $control:literal;)*) => {
        [$(Mode {
            number: $number, storage: $storage, address: $address, columns: $columns, lines: $lines,
            page_bytes: $page_bytes, pages: $pages, colours: $colours, control: $control,
        }),*]
    };
}

static MODES: [Mode; 18] = modes! {
    //   storage             address columns lines page pages colours control
    0x00 Storage::Text,      0xB_8000 40 200 0x0800 8  16 0x2C;
    0x01 Storage::Text,      0xB_8000 40 200 0x0800 8  16 0x28;
    0x02 Storage::Text,      0xB_8000 80 200 0x1000 8  16 0x2D;
    0x03 Storage::Text,      0xB_8000 80 200 0x1000 8  16 0x29;
    0x04 packed(2, 2),       0xB_8000 40 200 0x4000 1   4 0x2A;
    0x05 packed(2, 2),       0xB_8000 40 200 0x4000 1   4 0x2E;
    0x06 packed(1, 2),       0xB_8000 80 200 0x4000 1   2 0x1E;
    0x07 Storage::Text,      0xB_0000 80 350 0x1000 8   0 0x29;
    0x08 packed(4, 2),       0xB_8000 20 200 0x4000 1  16 0x2A;
    0x09 packed(4, 4),       0xB_8000 40 200 0x8000 1  16 0x2B;
    0x0A Storage::BytePairs, 0xB_8000 80 200 0x8000 1   4 0x3B;
    0x0D Storage::Planar,    0xA_0000 40 200 0x2000 8  16 0x29;
    0x0E Storage::Planar,    0xA_0000 80 200 0x4000 4  16 0x29;
    0x0F Storage::Planar,    0xA_0000 80 350 0x8000 2   0 0x29;
    0x10 Storage::Planar,    0xA_0000 80 350 0x8000 2  16 0x29;
    0x11 packed(1, 1),       0xA_0000 80 480 0xA000 1   2 0x1A;
    0x12 Storage::Planar,    0xA_0000 80 480 0xA000 1  16 0x29;
    0x13 packed(8, 1),       0xA_0000 40 200 0xFA00 1 256 0x0A;
};

impl Mode {
    #[inline]
    pub fn numbered(number: u8) -> Option<&'static Self> {
        MODES.iter().find(|mode| mode.number == number)
    }

    /// The mode that the data area names. A number that is no mode counts as text.
    #[inline]
    pub fn current(bus: &Bus) -> &'static Self {
        Self::numbered(byte_field(bus, MODE)).unwrap_or(&MODES[usize::from(COLOUR_TEXT)])
    }

    pub fn is_text(&self) -> bool {
        self.storage == Storage::Text
    }

    pub fn is_monochrome(&self) -> bool {
        self.colours == 0
    }

    /// The height of a character in a graphics mode.
    pub fn character_height(&self) -> u8 {
        match self.lines {
            200 => 8,
            350 => 14,
            _ => 16,
        }
    }

    /// A 64 KB EGA chains its planes in pairs to hold 350 lines.
    pub fn is_chained_on(&self, fitting: Fitting) -> bool {
        self.storage == Storage::Planar && self.lines == 350 && fitting.memory_kb == 64
    }
}

/// A bit for each mode that a card has.
pub fn supported_modes(fitting: Fitting) -> u32 {
    const CGA: u32 = 0x7F;
    const MONOCHROME: u32 = 1 << MONOCHROME_TEXT | 1 << MONOCHROME_GRAPHICS;
    const EGA: u32 = CGA | 1 << 0x0D | 1 << 0x0E | 1 << 0x10;
    const MCGA: u32 = CGA | 1 << 0x11 | 1 << 0x13;
    match fitting.card {
        Card::Mda | Card::Hercules => 1 << MONOCHROME_TEXT,
        Card::Cga | Card::Amstrad => CGA,
        Card::Tandy => CGA | 1 << 0x08 | 1 << 0x09 | 1 << 0x0A,
        Card::Ega if fitting.starts_monochrome() => MONOCHROME,
        Card::Ega => EGA,
        Card::Mcga => MCGA,
        Card::Vga => MONOCHROME | EGA | MCGA | 1 << 0x12,
    }
}
