//! The video cards.
#![allow(unused_variables)]

use serde::{Deserialize, Serialize};

/// A kind of video card.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Card {
    Mda,
    Hercules,
    Cga,
    Tandy,
    Amstrad,
    Ega,
    Mcga,
    Vga,
}

/// What the card is plugged into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Monitor {
    Colour,
    Composite,
    Green,
    Amber,
    White,
}

#[derive(Clone, Copy, Debug)]
pub struct VideoSetup {
    pub card: Card,
    pub second_card: Option<Card>,
    /// `None` for the card's usual one.
    pub monitor: Option<Monitor>,
    /// 64, 128 or 256, for an EGA; `None` for the card's usual size.
    pub memory_kb: Option<u16>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct VideoSetupError(String);

/// What the monitor shows. Stretch it to 4:3 for display.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    /// `0x00RRGGBB`, row by row.
    pub pixels: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub code: u8,
    pub attribute: u8,
    /// `0x00RRGGBB`, as this card and monitor show the attribute.
    pub foreground: u32,
    pub background: u32,
    pub blinks: bool,
    pub underlined: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextScreen {
    pub columns: usize,
    pub rows: usize,
    pub cells: Vec<Cell>,
    /// Row and column, when it is visible.
    pub cursor: Option<(usize, usize)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Video {}

impl Video {
    pub fn new(setup: VideoSetup) -> Result<Self, VideoSetupError> {
        todo!()
    }
    pub fn peek(&self, address: u32) -> u8 {
        todo!()
    }
    pub fn read(&mut self, address: u32) -> u8 {
        todo!()
    }
    pub fn write(&mut self, address: u32, value: u8) {
        todo!()
    }
    /// The addresses that are plain memory right now (mode 13h, CGA, text), as their first address
    /// and their bytes, for the CPU's direct path. Only a port write changes the answer.
    #[inline]
    pub fn linear_window(&mut self) -> Option<(u32, &mut [u8])> {
        None
    }
    pub fn port_in(&mut self, port: u16, now_ps: u64) -> Option<u8> {
        todo!()
    }
    pub fn port_out(&mut self, port: u16, value: u8, now_ps: u64) {
        todo!()
    }
    /// Until when the bits `mask` of a status port stay as they are; `now_ps` if not known.
    pub fn port_stable_until_ps(&self, port: u16, mask: u8, now_ps: u64) -> u64 {
        now_ps
    }
    /// When the beam next finishes the picture, always after `now_ps`: the best moment for `picture`.
    pub fn next_frame_ps(&self, now_ps: u64) -> u64 {
        todo!()
    }
    /// Draws the last whole frame, with the register changes made during it. Nothing else draws.
    pub fn picture(&self, now_ps: u64) -> Picture {
        todo!()
    }
    /// `None` in a graphics mode.
    pub fn text_screen(&self) -> Option<TextScreen> {
        todo!()
    }
}
