//! RAM and ROM, and the watch on the bytes that the CPU has decoded.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::Bus;
use super::cpu::CodeCache;

const ADDRESS_COUNT: usize = 1 << 20;
/// Video memory comes next.
const RAM_LIMIT_KB: u16 = 640;
const NOTHING_THERE: u8 = 0xFF;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Memory {
    #[serde(with = "serde_bytes")]
    ram: Vec<u8>,
    /// The rest of the megabyte, which clones share.
    rom: Arc<ByteBuf>,
    #[serde(skip)]
    code: Code,
}

/// What the CPU has made of this memory. A clone starts with none of it.
#[derive(Debug, Default)]
struct Code {
    /// Never locked: the mutex only keeps the PC `Sync`, although the cache has cells.
    cache: Mutex<Option<Box<CodeCache<Bus>>>>,
    /// For each byte of RAM, 1 if the cache may depend on it. Empty until the CPU first runs.
    watched: Vec<u8>,
    changed: Vec<Range<u32>>,
}

impl Clone for Code {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[inline(always)]
fn span(address: u32, length: usize) -> Range<usize> {
    address as usize..address as usize + length
}

/// With no early exit, which makes it one test for a word and a vector loop for a block.
#[inline(always)]
fn any(watched: &[u8]) -> bool {
    match watched.len() {
        1 => watched != [0],
        2 => watched != [0; 2],
        4 => watched != [0; 4],
        8 => watched != [0; 8],
        _ => watched.iter().fold(0, |any, &one| any | one) != 0,
    }
}

impl Memory {
    /// RAM starts as zeros. Addresses with neither RAM nor ROM read FFh.
    pub fn new(ram_kb: u16) -> Self {
        let ram = vec![0; usize::from(ram_kb.min(RAM_LIMIT_KB)) * 1024];
        let rom = Arc::new(ByteBuf::from(vec![NOTHING_THERE; ADDRESS_COUNT - ram.len()]));
        Self { ram, rom, code: Code::default() }
    }

    pub fn ram_kb(&self) -> u16 {
        (self.ram.len() / 1024) as u16
    }

    #[inline]
    pub fn read(&self, address: u32) -> u8 {
        let address = address as usize;
        let byte = self.ram.get(address).or_else(|| self.rom.get(address - self.ram.len()));
        byte.copied().unwrap_or(NOTHING_THERE)
    }

    /// Dropped outside RAM.
    #[inline]
    pub fn write(&mut self, address: u32, value: u8) {
        let Some(byte) = self.ram.get_mut(address as usize) else { return };
        if std::mem::replace(byte, value) != value {
            self.code.note_write(span(address, 1));
        }
    }

    /// `None` unless all of it is RAM.
    #[inline(always)]
    pub fn ram(&self, address: u32, length: usize) -> Option<&[u8]> {
        self.ram.get(span(address, length))
    }

    /// Writes nothing and returns false unless all of it is RAM.
    pub fn write_ram(&mut self, address: u32, bytes: &[u8]) -> bool {
        let Some(old) = self.ram.get_mut(span(address, bytes.len())) else { return false };
        if old != bytes {
            old.copy_from_slice(bytes);
            self.code.note_write(span(address, bytes.len()));
        }
        true
    }

    /// Writes anywhere, ROM included.
    pub fn burn(&mut self, address: u32, bytes: &[u8]) {
        let ram_bytes = self.ram.len().saturating_sub(address as usize).min(bytes.len());
        let (for_ram, for_rom) = bytes.split_at(ram_bytes);
        self.write_ram(address, for_ram);
        let start = (address as usize).saturating_sub(self.ram.len());
        if !for_rom.is_empty()
            && let Some(rom) = Arc::make_mut(&mut self.rom).get_mut(start..start + for_rom.len())
        {
            rom.copy_from_slice(for_rom);
            self.code = Code::default();
        }
    }

    /// `None` unless all of it is RAM that holds no decoded code.
    #[inline(always)]
    pub(super) fn data_mut(&mut self, address: u32, length: usize) -> Option<&mut [u8]> {
        if any(self.code.watched.get(span(address, length))?) {
            return None;
        }
        self.ram.get_mut(span(address, length))
    }

    /// Lends the cache out for a run.
    #[inline]
    pub(super) fn take_code_cache(&mut self) -> Box<CodeCache<Bus>> {
        self.code.cache.get_mut().ok().and_then(Option::take).unwrap_or_else(|| {
            self.code.watched = vec![0; self.ram.len()];
            Box::default()
        })
    }

    #[inline]
    pub(super) fn return_code_cache(&mut self, cache: Box<CodeCache<Bus>>) {
        self.code.cache = Mutex::new(Some(cache));
    }

    pub(super) fn watch_code(&mut self, addresses: Range<u32>) {
        let watched = self.code.watched.iter_mut().skip(addresses.start as usize);
        watched.take(addresses.len()).for_each(|watched| *watched = 1);
    }

    #[inline]
    pub(super) fn has_changed_code(&self) -> bool {
        !self.code.changed.is_empty()
    }

    #[inline]
    pub(super) fn take_changed_code(&mut self) -> Option<Range<u32>> {
        self.code.changed.pop()
    }
}

impl Code {
    /// Each entry ends the watch on a byte at least, so the list cannot outgrow the code.
    #[inline]
    fn note_write(&mut self, written: Range<usize>) {
        let Some(watched) = self.watched.get_mut(written.clone()) else { return };
        if any(watched) {
            watched.fill(0);
            let (start, end) = (written.start as u32, written.end as u32);
            match self.changed.last_mut() {
                Some(last) if last.end == start => last.end = end,
                _ => self.changed.push(start..end),
            }
        }
    }
}
