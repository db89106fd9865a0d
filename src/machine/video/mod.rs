//! The video cards.
//!
//! A card is a file of registers and some memory. Nothing runs between accesses: a status port works
//! out where the beam is from the time, and a frame is drawn only when someone asks for it.

mod adapter;
mod beam;
mod dac;
mod direct;
mod font;
mod journal;
mod layout;
mod line;
mod monitor;
mod motorola;
mod picture;
mod planar;
mod registers;
mod repeated_row;
mod setup;
mod text;

use serde::{Deserialize, Serialize};

use adapter::Adapter;
pub use font::Font;
pub use picture::Picture;
pub use planar::switches as ega_switches;
pub use setup::{Card, Fitting, Monitor, VideoSetup, VideoSetupError};
pub use text::{Cell, TextScreen};

/// The one or two cards of a PC.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Video {
    first: Adapter,
    second: Option<Box<Adapter>>,
    /// The user watches the card whose mode was set last.
    watches_second: bool,
}

impl Video {
    pub fn new(setup: VideoSetup) -> Result<Self, VideoSetupError> {
        let (first, second) = setup.fittings()?;
        let second = second.map(|fitting| Box::new(Adapter::new(fitting)));
        Ok(Self { first: Adapter::new(first), second, watches_second: false })
    }

    /// What is fitted, for the BIOS: the first card, and the second.
    #[inline]
    pub fn fittings(&self) -> (Fitting, Option<Fitting>) {
        (self.first.fitting, self.second.as_ref().map(|adapter| adapter.fitting))
    }

    /// Reads without loading the latches.
    #[inline]
    pub fn peek(&self, address: u32) -> u8 {
        let adapter = match &self.second {
            Some(second) if self.second_answers(second, address) => second,
            _ => &self.first,
        };
        if adapter.decodes(address) { adapter.peek(address) } else { 0xFF }
    }

    #[inline]
    pub fn read(&mut self, address: u32) -> u8 {
        self.decoder_mut(address).map_or(0xFF, |adapter| adapter.read(address))
    }

    #[inline]
    pub fn write(&mut self, address: u32, value: u8) {
        if let Some(adapter) = self.decoder_mut(address) {
            adapter.write(address, value);
        }
    }

    /// The addresses that are plain memory right now (mode 13h, the 6845 cards), as their first
    /// address and their bytes, for the CPU's direct path. There may be no bytes. Only a port write
    /// changes the answer.
    #[inline(always)]
    pub fn linear_window(&mut self) -> Option<(u32, &mut [u8])> {
        self.first.linear_window()
    }

    /// `None` if no card answers.
    #[inline]
    pub fn port_in(&mut self, port: u16, now_ps: u64) -> Option<u8> {
        self.first.port_in(port, now_ps).or_else(|| self.second.as_mut()?.port_in(port, now_ps))
    }

    #[inline]
    pub fn port_out(&mut self, port: u16, value: u8, now_ps: u64) {
        self.first.port_out(port, value, now_ps);
        if let Some(second) = &mut self.second {
            second.port_out(port, value, now_ps);
            let sets_mode = |adapter: &Adapter| {
                port == if adapter.card().is_planar() { 0x3C2 } else { adapter.crtc_port() + 4 }
            };
            self.watches_second =
                sets_mode(second) || self.watches_second && !sets_mode(&self.first);
        }
    }

    /// Until when the bits `mask` of a status port stay as they are; `now_ps` if not known.
    #[inline]
    pub fn port_stable_until_ps(&self, port: u16, mask: u8, now_ps: u64) -> u64 {
        let lasts_ps = self.adapters().find_map(|it| it.status_lasts_ps(port, mask, now_ps));
        now_ps.saturating_add(lasts_ps.unwrap_or(0))
    }

    /// When the beam next finishes the picture, always after `now_ps`: the best moment for `picture`.
    pub fn next_frame_ps(&self, now_ps: u64) -> u64 {
        let adapter = self.watched();
        let since_ps = adapter.timing.since_picture_ps(adapter.in_frame_ps(now_ps));
        now_ps.saturating_add(adapter.timing.frame_ps - since_ps)
    }

    /// At the end of a frame, draws that frame with the register changes made during it. At any
    /// other time, draws the card as it is now, with any lasting raster effect. Nothing else draws.
    pub fn picture(&self, now_ps: u64) -> Picture {
        picture::draw(self.watched(), now_ps)
    }

    /// `None` in a graphics mode.
    pub fn text_screen(&self) -> Option<TextScreen> {
        text::read(self.watched())
    }

    fn watched(&self) -> &Adapter {
        self.second.as_deref().filter(|_| self.watches_second).unwrap_or(&self.first)
    }

    fn adapters(&self) -> impl Iterator<Item = &Adapter> {
        std::iter::once(&self.first).chain(self.second.as_deref())
    }

    fn adapters_mut(&mut self) -> impl Iterator<Item = &mut Adapter> {
        std::iter::once(&mut self.first).chain(self.second.as_deref_mut())
    }

    /// Where both decode an address the first card wins, unless it is a Hercules card.
    fn second_answers(&self, second: &Adapter, address: u32) -> bool {
        second.decodes(address)
            && (!self.first.decodes(address) || self.first.card() == Card::Hercules)
    }

    #[inline]
    fn decoder_mut(&mut self, address: u32) -> Option<&mut Adapter> {
        if self.second.as_ref().is_some_and(|second| self.second_answers(second, address)) {
            return self.second.as_deref_mut();
        }
        self.first.decodes(address).then_some(&mut self.first)
    }
}
