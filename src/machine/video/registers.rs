//! Every register of a card in one numbered file, so that one journal serves all the cards.
//!
//! The numbers are part of the saved state.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

pub const REGISTER_COUNT: usize = 0x400;

/// Where each indexed group starts.
pub const CRTC: usize = 0x00;
pub const SEQUENCER: usize = 0x20;
pub const GRAPHICS: usize = 0x30;
/// The attribute controller, or the Tandy's video array.
pub const ATTRIBUTE: usize = 0x40;
/// Red, green and blue for each of 256 colours.
pub const DAC: usize = 0x100;

/// The CRT controller registers that all cards share.
pub const HORIZONTAL_TOTAL: usize = CRTC;
pub const HORIZONTAL_DISPLAYED: usize = CRTC + 0x01;
pub const MAX_SCAN_LINE: usize = CRTC + 0x09;
pub const CURSOR_START: usize = CRTC + 0x0A;
pub const CURSOR_END: usize = CRTC + 0x0B;
pub const START_ADDRESS: usize = CRTC + 0x0C;
pub const CURSOR_ADDRESS: usize = CRTC + 0x0E;

pub const CRTC_INDEX: usize = 0x60;
pub const SEQUENCER_INDEX: usize = 0x61;
pub const GRAPHICS_INDEX: usize = 0x62;
pub const ATTRIBUTE_INDEX: usize = 0x63;
/// 1 when port 3C0h takes data next.
pub const ATTRIBUTE_FLIP_FLOP: usize = 0x64;
/// Bit 5 of the attribute index: the screen is blank without it.
pub const PALETTE_ENABLED: usize = 0x65;
pub const MISCELLANEOUS_OUTPUT: usize = 0x66;
pub const FEATURE_CONTROL: usize = 0x67;

/// Port 3B8h or 3D8h.
pub const MODE_CONTROL: usize = 0x70;
/// Port 3D9h.
pub const COLOUR_SELECT: usize = 0x71;
pub const HERCULES_CONFIGURATION: usize = 0x72;
pub const TANDY_PAGES: usize = 0x73;
pub const AMSTRAD_WRITE_PLANES: usize = 0x74;
pub const AMSTRAD_READ_PLANE: usize = 0x75;
pub const AMSTRAD_STATUS_TOGGLE: usize = 0x76;
pub const LIGHT_PEN_FIRED: usize = 0x77;

pub const DAC_MASK: usize = 0x80;
pub const DAC_WRITE_INDEX: usize = 0x81;
pub const DAC_READ_INDEX: usize = 0x82;
/// Which of red, green and blue comes next.
pub const DAC_COMPONENT: usize = 0x83;
/// What port 3C7h reads: 3 after a read index, 0 after a write index.
pub const DAC_STATE: usize = 0x84;
/// Three bytes that wait until a whole colour has been written.
pub const DAC_PENDING: usize = 0x85;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Registers(#[serde(with = "serde_bytes")] [u8; REGISTER_COUNT]);

impl Registers {
    pub fn new() -> Self {
        Self([0; REGISTER_COUNT])
    }

    /// Whether any of `bits` is set.
    #[inline]
    pub fn has(&self, register: usize, bits: u8) -> bool {
        self[register] & bits != 0
    }

    #[inline]
    pub fn field(&self, register: usize, mask: u8) -> usize {
        usize::from((self[register] & mask) >> mask.trailing_zeros())
    }

    /// A pair of registers, high byte first.
    pub fn word(&self, high: usize) -> usize {
        usize::from(u16::from_be_bytes([self[high], self[high + 1]]))
    }
}

/// Numbers wrap, so that a damaged journal is harmless.
impl Index<usize> for Registers {
    type Output = u8;

    #[inline]
    fn index(&self, register: usize) -> &u8 {
        &self.0[register % REGISTER_COUNT]
    }
}

impl IndexMut<usize> for Registers {
    #[inline]
    fn index_mut(&mut self, register: usize) -> &mut u8 {
        &mut self.0[register % REGISTER_COUNT]
    }
}
