//! The BIOS's short cuts into video memory, for work that a real one does through the ports.

use super::adapter::{Access, Adapter, FONT_BYTES, GLYPH_SLOT_LINES};
use super::registers::{CRTC_INDEX, CURSOR_ADDRESS};
use super::setup::Card;
use super::{Video, motorola, planar};

impl Video {
    /// The bytes of the four planes at `address`, on the EGA or VGA.
    pub fn planes(&self, address: usize) -> [u8; 4] {
        let adapter = self.adapters().find(|adapter| adapter.card().is_planar());
        adapter.map_or([0; 4], |adapter| {
            let (addresses, _) = adapter.memory.as_chunks();
            addresses[address % addresses.len()]
        })
    }

    pub fn set_planes(&mut self, address: usize, bytes: [u8; 4]) {
        if let Some(adapter) = self.adapters_mut().find(|adapter| adapter.card().is_planar()) {
            let (addresses, _) = adapter.memory.as_chunks_mut();
            addresses[address % addresses.len()] = bytes;
        }
    }

    /// Zeroes the memory of the EGA, VGA or MCGA, except for the MCGA's fonts.
    pub fn clear_memory(&mut self) {
        if let Some(adapter) = self.adapter_with_fonts() {
            adapter.memory[..usize::from(adapter.fitting.memory_kb) * 1024].fill(0);
        }
    }

    /// Loads glyphs of `height` lines into font `block`, from `first_code` on.
    pub fn load_glyphs(&mut self, block: usize, first_code: usize, height: usize, lines: &[u8]) {
        let Some(adapter) = self.adapter_with_fonts() else { return };
        let (start, step) = match adapter.card() {
            Card::Mcga => {
                (motorola::MCGA_FONT_START + block % motorola::MCGA_FONTS * FONT_BYTES, 1)
            }
            _ => (planar::font_start(block), 4),
        };
        let font = adapter.memory.get_mut(start..).unwrap_or_default();
        let slots = font.chunks_mut(GLYPH_SLOT_LINES * step).take(256).skip(first_code);
        for (slot, glyph) in slots.zip(lines.chunks(height.max(1))) {
            slot.iter_mut().step_by(step).zip(glyph).for_each(|(byte, &line)| *byte = line);
        }
    }

    /// Sets the cursor address of the CRT controller at `crtc_port`.
    #[inline]
    pub fn move_cursor(&mut self, crtc_port: u16, address: u16) {
        let adapter = match self.second.as_deref_mut() {
            Some(second) if second.crtc_port() == crtc_port => second,
            _ if self.first.crtc_port() == crtc_port => &mut self.first,
            _ => return,
        };
        let [high, low] = address.to_be_bytes();
        let high_bits = if adapter.card().is_planar() { 0xFF } else { 0x3F };
        let registers = &mut adapter.registers;
        (registers[CURSOR_ADDRESS], registers[CURSOR_ADDRESS + 1]) = (high & high_bits, low);
        registers[CRTC_INDEX] = (CURSOR_ADDRESS + 1) as u8;
    }

    /// Drops the record of recent changes, so that no frame mixes an old mode with a new.
    pub fn forget_changes(&mut self) {
        self.adapters_mut().for_each(Adapter::forget_changes);
    }

    /// Copies `count` pairs of bytes, to a place that does not overlap them.
    pub fn copy_pairs(&mut self, from: u32, to: u32, count: usize) {
        let (low, span) = (from.min(to), from.abs_diff(to) as usize);
        let is_apart = span.is_multiple_of(2) && span / 2 >= count;
        let (source, target) = if from < to { (0, span / 2) } else { (span / 2, 0) };
        match self.pairs(low, span / 2 + count).filter(|_| is_apart) {
            Some(Pairs::Plain(pairs)) => pairs.copy_within(source..source + count, target),
            Some(Pairs::Planar(cells)) => {
                let (lower, upper) = cells.split_at_mut(span / 2);
                let (sources, targets) = if from < to { (lower, upper) } else { (upper, lower) };
                // Blending whole words lets the compiler do several cells at a time.
                for (target, source) in targets[..count].iter_mut().zip(&*sources) {
                    let (old, new) = (u64::from_le_bytes(*target), u64::from_le_bytes(*source));
                    *target = (old & !0xFFFF | new & 0xFFFF).to_le_bytes();
                }
            }
            None => {
                let bytes: Vec<_> = (from..).take(2 * count).map(|it| self.peek(it)).collect();
                (to..).zip(bytes).for_each(|(address, byte)| self.write(address, byte));
            }
        }
    }

    pub fn fill_pairs(&mut self, start: u32, count: usize, pair: [u8; 2]) {
        match self.pairs(start, count) {
            Some(Pairs::Plain(pairs)) => pairs.fill(pair),
            Some(Pairs::Planar(cells)) => {
                cells.iter_mut().for_each(|cell| cell[..2].copy_from_slice(&pair));
            }
            None => {
                let bytes = pair.into_iter().cycle().take(2 * count);
                (start..).zip(bytes).for_each(|(address, byte)| self.write(address, byte));
            }
        }
    }

    /// `None` unless all of them can be reached without the card's help.
    fn pairs(&mut self, start: u32, count: usize) -> Option<Pairs<'_>> {
        let adapter = self.decoder_mut(start).filter(|_| start.is_multiple_of(2))?;
        if adapter.window.access == Access::Planar && planar::linear_length(adapter) == 0 {
            let first = (start - adapter.window.base) as usize / 2;
            return planar::text_cells(adapter)?.get_mut(first..first + count).map(Pairs::Planar);
        }
        let (base, bytes) = adapter.linear_window()?;
        let first = start.checked_sub(base)? as usize / 2;
        bytes.as_chunks_mut().0.get_mut(first..first + count).map(Pairs::Plain)
    }

    fn adapter_with_fonts(&mut self) -> Option<&mut Adapter> {
        self.adapters_mut().find(|it| it.card().is_planar() || it.card() == Card::Mcga)
    }
}

enum Pairs<'a> {
    Plain(&'a mut [[u8; 2]]),
    /// See [`planar::text_cells`].
    Planar(&'a mut [[u8; 8]]),
}
