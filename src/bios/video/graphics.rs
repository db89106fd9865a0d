//! Pixels, in each way that the graphics modes keep them.

use super::cursor::{active_page, page_start};
use super::data::{CHARACTER_HEIGHT, COLUMNS, active_card, byte_field, is_enhanced};
use super::modes::{Mode, Storage};
use crate::machine::Bus;

/// In a colour, asks for exclusive or.
pub const XOR: u8 = 0x80;
const BANK_BYTES: usize = 0x2000;
const PIXEL_CYCLES: u64 = 250;

/// One page of a graphics mode.
pub struct Canvas {
    pub mode: &'static Mode,
    pub columns: usize,
    pub character_height: usize,
    page_start: usize,
    is_chained: bool,
}

impl Canvas {
    /// `None` in a text mode.
    #[inline]
    pub fn new(bus: &Bus, mode: &'static Mode, page: u8) -> Option<Self> {
        (!mode.is_text()).then(|| Self {
            mode,
            columns: byte_field(bus, COLUMNS).max(1).into(),
            character_height: if is_enhanced(bus) {
                byte_field(bus, CHARACTER_HEIGHT).clamp(1, 32).into()
            } else {
                8
            },
            page_start: page_start(bus, page % mode.pages).into(),
            is_chained: mode.is_chained_on(active_card(bus)),
        })
    }

    /// The first pixel of a character cell.
    pub fn corner(&self, cell: u16) -> (usize, usize) {
        let cell = usize::from(cell);
        (cell % self.columns * 8, cell / self.columns * self.character_height)
    }

    /// The addresses that a character cell takes up.
    pub fn cell_bytes(&self) -> usize {
        self.shape().0 * self.character_height
    }

    /// The addresses that eight pixels take up, and the banks.
    fn shape(&self) -> (usize, usize) {
        match self.mode.storage {
            Storage::Packed { bits, banks } => (bits, banks),
            Storage::BytePairs => (2, 4),
            Storage::Planar | Storage::Text => (1, 1),
        }
    }

    /// The offset of the group of eight pixels that holds this one.
    fn offset(&self, x: usize, y: usize) -> usize {
        let (group_bytes, banks) = self.shape();
        self.page_start + y % banks * BANK_BYTES + (y / banks * self.columns + x / 8) * group_bytes
    }

    /// The byte at `offset`: in each plane, or in the first place alone if there are no planes.
    fn load(&self, bus: &Bus, offset: usize) -> [u8; 4] {
        let offset = offset & 0xFFFF;
        if self.mode.storage != Storage::Planar {
            [bus.read8(self.mode.address + offset as u32), 0, 0, 0]
        } else if self.is_chained {
            let planes = bus.video.planes(chained_address(offset));
            [planes[offset % 2], 0, planes[2 + offset % 2], 0]
        } else {
            bus.video.planes(offset)
        }
    }

    fn store(&self, bus: &mut Bus, offset: usize, bytes: [u8; 4]) {
        let offset = offset & 0xFFFF;
        if self.mode.storage != Storage::Planar {
            bus.write8(self.mode.address + offset as u32, bytes[0]);
        } else if self.is_chained {
            let mut planes = bus.video.planes(chained_address(offset));
            (planes[offset % 2], planes[2 + offset % 2]) = (bytes[0], bytes[2]);
            bus.video.set_planes(chained_address(offset), planes);
        } else {
            bus.video.set_planes(offset, bytes);
        }
    }

    pub fn pixel(&self, bus: &Bus, x: usize, y: usize) -> u8 {
        let offset = self.offset(x, y);
        let bit = |byte: u8| byte >> (7 - x % 8) & 1;
        match self.mode.storage {
            Storage::Packed { bits, .. } => {
                let (byte, shift, mask) = packed_place(x, bits);
                (self.load(bus, offset + byte)[0] & mask) >> shift
            }
            Storage::BytePairs => {
                bit(self.load(bus, offset)[0]) | bit(self.load(bus, offset + 1)[0]) << 1
            }
            _ => {
                self.load(bus, offset).into_iter().rfold(0, |colour, byte| colour << 1 | bit(byte))
            }
        }
    }

    pub fn set_pixel(&self, bus: &mut Bus, x: usize, y: usize, mut colour: u8) {
        if self.is_xor(colour) {
            colour ^= self.pixel(bus, x, y);
        }
        let offset = self.offset(x, y);
        let planes = plane_bytes(colour);
        let mut merge = |offset, new: [u8; 4], mask: u8| {
            let old = self.load(bus, offset);
            self.store(bus, offset, std::array::from_fn(|it| old[it] & !mask | new[it] & mask));
        };
        match self.mode.storage {
            Storage::Packed { bits, .. } => {
                let (byte, shift, mask) = packed_place(x, bits);
                merge(offset + byte, [colour << shift; 4], mask);
            }
            Storage::BytePairs => {
                (0..2).for_each(|it| merge(offset + it, [planes[it]; 4], 0x80 >> (x % 8)))
            }
            _ => merge(offset, planes, 0x80 >> (x % 8)),
        }
    }

    /// With 256 colours, bit 7 is just a part of the colour.
    pub fn is_xor(&self, colour: u8) -> bool {
        colour & XOR != 0 && self.mode.colours != 256
    }

    /// Copies `count` cells of a row from `source`, or else fills them: with the colour `fill` where
    /// there are planes, and with that byte elsewhere.
    pub fn replace_cells(
        &self,
        bus: &mut Bus,
        target: u16,
        source: Option<u16>,
        count: u16,
        fill: u8,
    ) {
        let fill = if self.mode.storage == Storage::Planar { plane_bytes(fill) } else { [fill; 4] };
        for line in 0..self.character_height {
            let start = |cell| {
                let (x, y) = self.corner(cell);
                self.offset(x, y + line)
            };
            let (to, from) = (start(target), source.map(start));
            for byte in 0..usize::from(count) * self.shape().0 {
                let bytes = from.map_or(fill, |from| self.load(bus, from + byte));
                self.store(bus, to + byte, bytes);
            }
        }
    }
}

/// Bit 0 of the offset picks a plane of each pair, and bit 14 takes its place.
fn chained_address(offset: usize) -> usize {
    offset & !1 | offset >> 14 & 1
}

fn plane_bytes(colour: u8) -> [u8; 4] {
    std::array::from_fn(|plane| (colour >> plane & 1) * 0xFF)
}

/// A packed pixel's byte within its group of eight, and its shift and mask there.
fn packed_place(x: usize, bits: usize) -> (usize, usize, u8) {
    let first_bit = x % 8 * bits;
    let shift = 8 - bits - first_bit % 8;
    (first_bit / 8, shift, 0xFF >> (8 - bits) << shift)
}

pub fn read_pixel_on(bus: &mut Bus, page: u8, x: u16, y: u16) -> u8 {
    bus.clock.spend_cycles(PIXEL_CYCLES);
    let canvas = Canvas::new(bus, Mode::current(bus), page);
    canvas.map_or(0, |canvas| canvas.pixel(bus, x.into(), y.into()))
}

pub fn write_pixel_on(bus: &mut Bus, page: u8, x: u16, y: u16, colour: u8) {
    bus.clock.spend_cycles(PIXEL_CYCLES);
    if let Some(canvas) = Canvas::new(bus, Mode::current(bus), page) {
        canvas.set_pixel(bus, x.into(), y.into(), colour);
    }
}

pub fn read_pixel(bus: &mut Bus, x: u16, y: u16) -> u8 {
    read_pixel_on(bus, active_page(bus), x, y)
}

pub fn write_pixel(bus: &mut Bus, x: u16, y: u16, colour: u8) {
    write_pixel_on(bus, active_page(bus), x, y, colour);
}
