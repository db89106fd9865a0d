//! The register file.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::flags::Flags;
use super::instruction::Width;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reg {
    Ax,
    Cx,
    Dx,
    Bx,
    Sp,
    Bp,
    Si,
    Di,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reg8 {
    Al,
    Cl,
    Dl,
    Bl,
    Ah,
    Ch,
    Dh,
    Bh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Seg {
    Es,
    Cs,
    Ss,
    Ds,
    Fs,
    Gs,
}

/// Where an operand is. A register's value is its offset in the file, so `Ax` is AL, AX or EAX.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(u8)]
pub enum Slot {
    Ax = 0,
    Ah = 1,
    Cx = 4,
    Ch = 5,
    Dx = 8,
    Dh = 9,
    Bx = 12,
    Bh = 13,
    Sp = 16,
    Bp = 20,
    Si = 24,
    Di = 28,
    Es = 32,
    Cs = 36,
    Ss = 40,
    Ds = 44,
    Fs = 48,
    Gs = 52,
    /// Reads as zero, so an address needs no test for a missing base or index.
    #[default]
    None = 56,
    Immediate = 57,
    Memory = 58,
}

impl Slot {
    /// In the order of their encodings, as are the next two.
    pub const WORDS: [Self; 8] =
        [Self::Ax, Self::Cx, Self::Dx, Self::Bx, Self::Sp, Self::Bp, Self::Si, Self::Di];
    pub const BYTES: [Self; 8] =
        [Self::Ax, Self::Cx, Self::Dx, Self::Bx, Self::Ah, Self::Ch, Self::Dh, Self::Bh];
    pub const SEGMENTS: [Self; 6] = [Self::Es, Self::Cs, Self::Ss, Self::Ds, Self::Fs, Self::Gs];

    pub fn is_segment(self) -> bool {
        Self::SEGMENTS.contains(&self)
    }
}

impl From<Reg> for Slot {
    #[inline]
    fn from(register: Reg) -> Self {
        Self::WORDS[register as usize]
    }
}

impl From<Reg8> for Slot {
    #[inline]
    fn from(register: Reg8) -> Self {
        Self::BYTES[register as usize]
    }
}

impl From<Seg> for Slot {
    #[inline]
    fn from(register: Seg) -> Self {
        Self::SEGMENTS[register as usize]
    }
}

/// Each 16 bits have a cell of four bytes, which is always stored whole: the host stalls on a load
/// that is wider than the store before it. The upper halves of the 32-bit registers start here.
const UPPER_HALVES: usize = 64;

/// For each slot, its byte of its word. A look-up is quicker than a shift by a variable count.
static BYTE_MASKS: [u16; UPPER_HALVES] = {
    let mut masks = [0x00FF; UPPER_HALVES];
    masks[Slot::Ah as usize] = 0xFF00;
    masks[Slot::Ch as usize] = 0xFF00;
    masks[Slot::Dh as usize] = 0xFF00;
    masks[Slot::Bh as usize] = 0xFF00;
    masks
};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[repr(C)]
#[serde(from = "Saved", into = "Saved")]
pub struct Registers {
    file: [u8; 2 * UPPER_HALVES],
    pub flags: Flags,
    /// Not kept up to date while one handler passes on to the next.
    pub ip: u16,
}

impl Default for Registers {
    fn default() -> Self {
        Self { file: [0; 2 * UPPER_HALVES], flags: Flags::default(), ip: 0 }
    }
}

impl Registers {
    #[inline(always)]
    fn cell(&self, offset: usize) -> u32 {
        self.file[offset..].first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes))
    }

    #[inline(always)]
    fn half(&self, offset: usize) -> u16 {
        self.cell(offset) as u16
    }

    #[inline(always)]
    fn set_half(&mut self, offset: usize, value: u16) {
        if let Some(bytes) = self.file[offset..].first_chunk_mut() {
            *bytes = (value as u32).to_le_bytes();
        }
    }

    #[inline(always)]
    pub fn byte(&self, slot: Slot) -> u8 {
        self.file[slot as usize]
    }

    #[inline(always)]
    pub fn set_byte(&mut self, slot: Slot, value: u8) {
        let (offset, mask) = (slot as usize & !1, BYTE_MASKS[slot as usize]);
        let old = self.half(offset);
        self.set_half(offset, old ^ (old ^ (value as u16 * 0x0101)) & mask);
    }

    #[inline(always)]
    pub fn word(&self, slot: Slot) -> u16 {
        self.half(slot as usize)
    }

    #[inline(always)]
    pub fn set_word(&mut self, slot: Slot, value: u16) {
        self.set_half(slot as usize, value);
    }

    #[inline(always)]
    pub fn dword(&self, slot: Slot) -> u32 {
        self.word(slot) as u32 | (self.half(slot as usize + UPPER_HALVES) as u32) << 16
    }

    #[inline(always)]
    pub fn set_dword(&mut self, slot: Slot, value: u32) {
        self.set_word(slot, value as u16);
        self.set_half(slot as usize + UPPER_HALVES, (value >> 16) as u16);
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot, width: Width) -> u32 {
        match width {
            Width::Byte => self.byte(slot) as u32,
            Width::Word => self.cell(slot as usize),
            Width::Dword => self.dword(slot),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, width: Width, value: u32) {
        match width {
            Width::Byte => self.set_byte(slot, value as u8),
            Width::Word => self.set_word(slot, value as u16),
            Width::Dword => self.set_dword(slot, value),
        }
    }

    /// Returns the sum, which wraps.
    #[inline(always)]
    pub fn add(&mut self, slot: Slot, width: Width, amount: i32) -> u32 {
        let sum = self.get(slot, width).wrapping_add(amount as u32) & width.mask();
        self.set(slot, width, sum);
        sum
    }
}

impl fmt::Display for Registers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = ["AX", "CX", "DX", "BX", "SP", "BP", "SI", "DI"];
        for (name, slot) in names.into_iter().zip(Slot::WORDS) {
            match self.dword(slot) {
                value @ ..=0xFFFF => write!(f, "{name}={value:04X} ")?,
                value => write!(f, "E{name}={value:08X} ")?,
            }
        }
        let [ds, es, ss] = [Slot::Ds, Slot::Es, Slot::Ss].map(|slot| self.word(slot));
        write!(f, "DS={ds:04X} ES={es:04X} SS={ss:04X} F={:04X}", self.flags.bits())
    }
}

/// The registers as a saved state holds them, whatever the layout above becomes.
#[derive(Serialize, Deserialize)]
struct Saved {
    general: [u32; 8],
    segments: [u16; 6],
    ip: u16,
    flags: u16,
}

impl From<Registers> for Saved {
    fn from(registers: Registers) -> Self {
        Self {
            general: Slot::WORDS.map(|slot| registers.dword(slot)),
            segments: Slot::SEGMENTS.map(|slot| registers.word(slot)),
            ip: registers.ip,
            flags: registers.flags.bits(),
        }
    }
}

impl From<Saved> for Registers {
    fn from(saved: Saved) -> Self {
        let mut registers = Self { ip: saved.ip, ..Self::default() };
        registers.flags.set_bits(saved.flags);
        for (slot, value) in Slot::WORDS.into_iter().zip(saved.general) {
            registers.set_dword(slot, value);
        }
        for (slot, value) in Slot::SEGMENTS.into_iter().zip(saved.segments) {
            registers.set_word(slot, value);
        }
        registers
    }
}
