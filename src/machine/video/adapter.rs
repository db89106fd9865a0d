//! One card: its registers, its memory and its beam. `motorola` and `planar` give them meaning.

use std::ops::Range;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::beam::{StatusBits, Timing};
use super::journal::{Change, Journal};
use super::layout::Layout;
use super::registers::*;
use super::repeated_row::RepeatedRow;
use super::setup::{Card, Fitting};
use super::{motorola, planar};

/// A font has room for 256 glyphs of this many lines.
pub const GLYPH_SLOT_LINES: usize = 32;
pub const FONT_BYTES: usize = 256 * GLYPH_SLOT_LINES;

/// The addresses that a card answers at, and how they reach its memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct Window {
    pub base: u32,
    pub length: u32,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Access {
    /// `size` bytes from `start`, a power of two, repeated through the window.
    Plain {
        start: usize,
        size: usize,
    },
    AmstradPlanes,
    Mcga,
    #[default]
    Planar,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub struct Adapter {
    pub fitting: Fitting,
    pub registers: Registers,
    /// On the EGA and VGA, the four planes' bytes for each address lie side by side.
    #[serde(with = "serde_bytes")]
    pub memory: Vec<u8>,
    /// The last byte read from each plane, plane 0 lowest.
    pub latches: u32,
    pub journal: Journal,
    #[serde(default)]
    pub repeated_row: RepeatedRow,
    /// How far into a frame the beam was at time 0, had the timing always been as it is.
    phase_ps: u64,
    #[serde(skip)]
    pub timing: Timing,
    #[serde(skip)]
    pub window: Window,
    /// The part of the window that is plain memory: its first address, and its place in `memory`.
    #[serde(skip)]
    linear: (u32, Range<usize>),
}

impl Serialize for Adapter {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Adapter {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let adapter = Self::deserialize(deserializer)?;
        adapter.fitting.check().map_err(D::Error::custom)?;
        if adapter.memory.len() != memory_bytes(adapter.fitting) {
            return Err(D::Error::custom("the video memory has the wrong size"));
        }
        Ok(adapter.with_derived_fields())
    }
}

fn memory_bytes(fitting: Fitting) -> usize {
    let fonts = if fitting.card == Card::Mcga { motorola::MCGA_FONTS } else { 0 };
    usize::from(fitting.memory_kb) * 1024 + fonts * FONT_BYTES
}

impl Adapter {
    pub fn new(fitting: Fitting) -> Self {
        let mut registers = Registers::new();
        registers[DAC_MASK] = 0xFF;
        registers[MISCELLANEOUS_OUTPUT] = u8::from(!fitting.starts_monochrome());
        let adapter = Self {
            fitting,
            registers,
            memory: vec![0; memory_bytes(fitting)],
            latches: 0,
            journal: Journal::default(),
            repeated_row: RepeatedRow::default(),
            phase_ps: 0,
            timing: Timing::default(),
            window: Window::default(),
            linear: (0, 0..0),
        };
        adapter.with_derived_fields()
    }

    fn with_derived_fields(mut self) -> Self {
        self.timing = self.programmed_timing();
        self.phase_ps %= self.timing.frame_ps;
        self.remap();
        self
    }

    #[inline]
    pub fn card(&self) -> Card {
        self.fitting.card
    }

    #[inline]
    pub fn decodes(&self, address: u32) -> bool {
        address.wrapping_sub(self.window.base) < self.window.length
            && (self.window.access != Access::Mcga || motorola::mcga_index(address).is_some())
    }

    /// This and the next two need an address that the card [decodes](Self::decodes).
    #[inline]
    pub fn peek(&self, address: u32) -> u8 {
        let offset = (address - self.window.base) as usize;
        match self.window.access {
            Access::Plain { start, size } => self.memory[start + (offset & (size - 1))],
            Access::AmstradPlanes => motorola::read_amstrad(self, offset),
            Access::Mcga => motorola::mcga_index(address).map_or(0xFF, |index| self.memory[index]),
            Access::Planar => planar::read(self, offset).0,
        }
    }

    #[inline]
    pub fn read(&mut self, address: u32) -> u8 {
        if self.window.access != Access::Planar {
            return self.peek(address);
        }
        let value;
        (value, self.latches) = planar::read(self, (address - self.window.base) as usize);
        value
    }

    #[inline]
    pub fn write(&mut self, address: u32, value: u8) {
        let offset = (address - self.window.base) as usize;
        match self.window.access {
            Access::Plain { start, size } => self.memory[start + (offset & (size - 1))] = value,
            Access::AmstradPlanes => motorola::write_amstrad(self, offset, value),
            Access::Mcga => {
                if let Some(index) = motorola::mcga_index(address) {
                    self.memory[index] = value;
                }
            }
            Access::Planar => planar::write(self, offset, value),
        }
    }

    #[inline(always)]
    pub fn linear_window(&mut self) -> Option<(u32, &mut [u8])> {
        let (base, range) = self.linear.clone();
        Some((base, self.memory.get_mut(range)?))
    }

    /// Needed after a change to a register that moves the window, or makes it plain memory or not.
    pub fn remap(&mut self) {
        self.window =
            if self.card().is_planar() { planar::window(self) } else { motorola::window(self) };
        let base = self.window.base;
        self.linear = match self.window.access {
            // Another card may answer for a Hercules card's second page.
            Access::Plain { start, size } => (base, start..start + size.min(0x8000)),
            Access::AmstradPlanes => (base, 0..0),
            Access::Mcga => motorola::mcga_linear_window(&self.registers),
            Access::Planar => (base, 0..planar::linear_length(self)),
        };
    }

    /// Changes a register that the picture depends on.
    #[inline]
    pub fn set(&mut self, register: usize, value: u8, now_ps: u64) {
        let old = std::mem::replace(&mut self.registers[register], value);
        if old != value {
            let change = Change { at_ps: now_ps, register: register as u16, value: old };
            self.journal.record(change, self.timing.frame_ps);
        }
    }

    /// Changes a register that the timing may depend on too. The beam stays on its line.
    pub fn set_and_retime(&mut self, register: usize, value: u8, now_ps: u64) {
        if self.registers[register] == value {
            return;
        }
        self.set(register, value, now_ps);
        let timing = self.programmed_timing();
        if timing == self.timing {
            return;
        }
        let (old_ps, old_line_ps) = (self.in_frame_ps(now_ps), self.timing.line_ps);
        let new_ps = old_ps / old_line_ps * timing.line_ps + old_ps % old_line_ps % timing.line_ps;
        let new_ps = if new_ps < timing.frame_ps { new_ps } else { 0 };
        self.phase_ps = (new_ps + timing.frame_ps - now_ps % timing.frame_ps) % timing.frame_ps;
        if (timing.line_ps, timing.frame_ps) != (self.timing.line_ps, self.timing.frame_ps) {
            // Its times no longer tell the line.
            self.forget_changes();
        }
        self.timing = timing;
    }

    pub fn forget_changes(&mut self) {
        self.journal.clear();
        self.repeated_row = RepeatedRow::default();
    }

    pub fn set_crtc(&mut self, register: usize, value: u8, now_ps: u64) {
        if register & !1 == CURSOR_ADDRESS {
            // It moves with every character printed, so it is simply drawn where it is now.
            self.registers[register] = value;
        } else {
            self.set_and_retime(register, value, now_ps);
        }
    }

    fn programmed_timing(&self) -> Timing {
        let signal = if self.card().is_planar() { planar::signal } else { motorola::signal };
        Timing::new(&signal(self.card(), &self.registers))
    }

    #[inline]
    pub fn in_frame_ps(&self, now_ps: u64) -> u64 {
        now_ps.wrapping_add(self.phase_ps) % self.timing.frame_ps
    }

    pub fn frame_number(&self, now_ps: u64) -> u64 {
        now_ps.wrapping_add(self.phase_ps) / self.timing.frame_ps
    }

    /// The CRT controller's index port. The status port is 6 above it.
    #[inline]
    pub fn crtc_port(&self) -> u16 {
        if self.registers.has(MISCELLANEOUS_OUTPUT, planar::COLOUR_PORTS) { 0x3D4 } else { 0x3B4 }
    }

    #[inline]
    fn status_bits(&self) -> StatusBits {
        if self.card().is_planar() {
            planar::status_bits(self)
        } else {
            motorola::status_bits(self)
        }
    }

    #[inline]
    pub fn status(&self, now_ps: u64) -> u8 {
        self.timing.status(self.status_bits(), self.in_frame_ps(now_ps))
    }

    /// `None` unless `port` is this card's status port.
    #[inline]
    pub fn status_lasts_ps(&self, port: u16, mask: u8, now_ps: u64) -> Option<u64> {
        (port == self.crtc_port() + 6).then(|| match self.card() {
            Card::Amstrad => 0,
            _ => self.timing.status_lasts_ps(self.status_bits(), mask, self.in_frame_ps(now_ps)),
        })
    }

    #[inline]
    pub fn port_in(&mut self, port: u16, now_ps: u64) -> Option<u8> {
        if self.card().is_planar() {
            planar::port_in(self, port, now_ps)
        } else {
            motorola::port_in(self, port, now_ps)
        }
    }

    #[inline]
    pub fn port_out(&mut self, port: u16, value: u8, now_ps: u64) {
        if self.card().is_planar() {
            planar::port_out(self, port, value, now_ps);
        } else {
            motorola::port_out(self, port, value, now_ps);
        }
    }

    /// What `registers` would make of this card's memory.
    pub fn layout(&self, registers: &Registers) -> Layout {
        let layout = if self.card().is_planar() { planar::layout } else { motorola::layout };
        layout(self.fitting, registers)
    }
}
