//! The chain of memory control blocks. It lies in the PC's memory, where programs walk and edit it.

use serde::{Deserialize, Serialize};

use super::{DosError, Result, cost, resident};
use crate::bios::data;
use crate::machine::{Bus, FarPointer};

const MIDDLE: u8 = b'M';
const LAST: u8 = b'Z';
const FREE: u16 = 0;
/// The owner of DOS's own blocks.
pub const SYSTEM: u16 = 8;

#[derive(Clone, Copy, Debug)]
struct Block {
    /// The segment of the control block. The memory starts at the next one.
    header: u16,
    is_last: bool,
    owner: u16,
    paragraphs: u16,
}

fn address(header: u16) -> u32 {
    FarPointer::new(header, 0).linear()
}

impl Block {
    fn read(bus: &Bus, header: u16) -> Result<Self> {
        let at = address(header);
        let (kind, paragraphs) = (bus.read8(at), bus.read16(at + 3));
        let fits = u32::from(header) + u32::from(paragraphs) < 0xFFFF;
        if !(matches!(kind, MIDDLE | LAST) && fits) {
            return Err(DosError::BrokenChain { segment: header });
        }
        Ok(Self { header, is_last: kind == LAST, owner: bus.read16(at + 1), paragraphs })
    }

    fn holding(bus: &Bus, segment: u16) -> Result<Self> {
        Self::read(bus, segment.wrapping_sub(1)).map_err(|_| DosError::InvalidBlock)
    }

    fn write(self, bus: &mut Bus) {
        let at = address(self.header);
        bus.write8(at, if self.is_last { LAST } else { MIDDLE });
        bus.write16(at + 1, self.owner);
        bus.write16(at + 3, self.paragraphs);
    }

    fn next(self, bus: &mut Bus) -> Result<Option<Self>> {
        cost::spend_cycles(bus, cost::MEMORY_BLOCK_CYCLES);
        (!self.is_last).then(|| Self::read(bus, self.header + 1 + self.paragraphs)).transpose()
    }

    fn absorb_free_neighbours(&mut self, bus: &mut Bus) -> Result<()> {
        while let Some(next) = self.next(bus)?.filter(|next| next.owner == FREE) {
            self.paragraphs += 1 + next.paragraphs;
            self.is_last = next.is_last;
            self.write(bus);
        }
        Ok(())
    }

    /// Keeps the first `paragraphs`, and returns the rest, if any, as a free block.
    fn split(&mut self, bus: &mut Bus, paragraphs: u16) -> Option<Self> {
        let rest = (self.paragraphs > paragraphs).then(|| Self {
            header: self.header + 1 + paragraphs,
            is_last: self.is_last,
            owner: FREE,
            paragraphs: self.paragraphs - paragraphs - 1,
        })?;
        (self.paragraphs, self.is_last) = (paragraphs, false);
        self.write(bus);
        rest.write(bus);
        Some(rest)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Arena {
    first_header: u16,
    /// As AH=58h sets it. The low bits choose first, best or last fit.
    pub strategy: u8,
}

impl Arena {
    /// Makes all memory from `first_header` up one free block.
    pub fn new(bus: &mut Bus, first_header: u16) -> Self {
        // DOS keeps the last paragraph for the link to upper memory. Tiny demos load this number from
        // their PSP as the screen's segment, and allow for the 16 pixels that it is short by.
        const HIGHEST_TOP: u16 = 0x9FFF;
        let top = (bus.read16(data::MEMORY_KB).min(640) * 64).min(HIGHEST_TOP);
        let paragraphs = top.saturating_sub(first_header + 1);
        Block { header: first_header, is_last: true, owner: FREE, paragraphs }.write(bus);
        bus.write16(resident::LIST_OF_LISTS.linear() - 2, first_header);
        Self { first_header, strategy: 0 }
    }

    /// Joins free neighbours on the way, as DOS does.
    fn blocks_of(&self, bus: &mut Bus, owner: u16) -> Result<Vec<Block>> {
        let mut found = Vec::new();
        let mut next = Some(Block::read(bus, self.first_header)?);
        while let Some(mut block) = next {
            if block.owner == FREE {
                block.absorb_free_neighbours(bus)?;
            }
            if block.owner == owner {
                found.push(block);
            }
            next = block.next(bus)?;
        }
        Ok(found)
    }

    pub fn largest_paragraphs(&self, bus: &mut Bus) -> Result<u16> {
        Ok(self.blocks_of(bus, FREE)?.iter().map(|block| block.paragraphs).max().unwrap_or(0))
    }

    /// Returns the segment of the memory.
    pub fn allocate(&self, bus: &mut Bus, paragraphs: u16, owner: u16) -> Result<u16> {
        let free = self.blocks_of(bus, FREE)?;
        let mut fitting = free.into_iter().filter(|block| block.paragraphs >= paragraphs);
        let (chosen, from_top) = match self.strategy & 0x3F {
            0 => (fitting.next(), false),
            1 => (fitting.min_by_key(|block| block.paragraphs), false),
            _ => (fitting.next_back(), true),
        };
        let Some(mut block) = chosen else {
            return Err(DosError::OutOfMemory {
                largest_paragraphs: self.largest_paragraphs(bus)?,
            });
        };
        if from_top && block.paragraphs > paragraphs {
            block = block.split(bus, block.paragraphs - paragraphs - 1).unwrap_or(block);
        }
        block.split(bus, paragraphs);
        Block { owner, ..block }.write(bus);
        Ok(block.header + 1)
    }

    pub fn free_all_of(&self, bus: &mut Bus, owner: u16) -> Result<()> {
        for block in self.blocks_of(bus, owner)? {
            Block { owner: FREE, ..block }.write(bus);
        }
        Ok(())
    }
}

pub fn paragraphs_at(bus: &Bus, segment: u16) -> Result<u16> {
    Ok(Block::holding(bus, segment)?.paragraphs)
}

pub fn set_owner(bus: &mut Bus, segment: u16, owner: u16) -> Result<()> {
    Block { owner, ..Block::holding(bus, segment)? }.write(bus);
    Ok(())
}

pub fn free(bus: &mut Bus, segment: u16) -> Result<()> {
    set_owner(bus, segment, FREE)
}

/// A block that cannot grow enough still grows as far as it can, as in MS-DOS.
pub fn resize(bus: &mut Bus, segment: u16, paragraphs: u16) -> Result<()> {
    let mut block = Block::holding(bus, segment)?;
    block.absorb_free_neighbours(bus)?;
    if block.paragraphs < paragraphs {
        return Err(DosError::OutOfMemory { largest_paragraphs: block.paragraphs });
    }
    block.split(bus, paragraphs);
    Ok(())
}

/// Gives a program's block the name that memory maps show.
pub fn set_name(bus: &mut Bus, segment: u16, padded_name: &[u8]) {
    let name: Vec<u8> = padded_name[..8].iter().map(|&c| if c == b' ' { 0 } else { c }).collect();
    bus.write_bytes(address(segment.wrapping_sub(1)) + 8, &name);
}
