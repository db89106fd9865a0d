//! The x86 processor, in real mode.

use serde::{Deserialize, Serialize};

/// The bytes `FE 38 BE nn`, which no real program holds, hand control to Rust service `nn`.
pub const TRAP_LENGTH: u16 = 4;

/// A processor that a PC can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CpuModel {
    I8088,
    I8086,
    I286,
    I386,
}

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seg {
    Es,
    Cs,
    Ss,
    Ds,
    Fs,
    Gs,
}

pub mod flag {
    pub const CARRY: u16 = 0x0001;
    pub const ZERO: u16 = 0x0040;
    pub const TRAP: u16 = 0x0100;
    pub const INTERRUPT: u16 = 0x0200;
}

/// Why the CPU cannot go on, such as a switch to protected mode.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CpuFault {
    #[error("the program switched to protected mode")]
    ProtectedMode,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cpu {
    registers: [u32; 8],
    segments: [u16; 6],
    ip: u16,
    flags: u16,
    halted: bool,
}

impl Cpu {
    pub fn new(_model: CpuModel, _has_coprocessor: bool) -> Self {
        Self { registers: [0; 8], segments: [0; 6], ip: 0, flags: 2, halted: false }
    }
    pub fn dword(&self, register: Reg) -> u32 {
        self.registers[register as usize]
    }
    pub fn set_dword(&mut self, register: Reg, value: u32) {
        self.registers[register as usize] = value;
    }
    pub fn word(&self, register: Reg) -> u16 {
        self.dword(register) as u16
    }
    pub fn set_word(&mut self, register: Reg, value: u16) {
        self.set_dword(register, self.dword(register) & !0xFFFF | u32::from(value));
    }
    pub fn byte(&self, register: Reg8) -> u8 {
        (self.registers[register as usize & 3] >> (register as usize / 4 * 8)) as u8
    }
    pub fn set_byte(&mut self, register: Reg8, value: u8) {
        let (whole, shift) =
            (&mut self.registers[register as usize & 3], register as usize / 4 * 8);
        *whole = *whole & !(0xFF << shift) | u32::from(value) << shift;
    }
    pub fn segment(&self, register: Seg) -> u16 {
        self.segments[register as usize]
    }
    pub fn set_segment(&mut self, register: Seg, value: u16) {
        self.segments[register as usize] = value;
    }
    pub fn ip(&self) -> u16 {
        self.ip
    }
    pub fn set_ip(&mut self, ip: u16) {
        self.ip = ip;
    }
    pub fn flags(&self) -> u16 {
        self.flags
    }
    pub fn set_flags(&mut self, flags: u16) {
        self.flags = flags;
    }
    pub fn is_halted(&self) -> bool {
        self.halted
    }
    /// As after `HLT`: the next interrupt ends it.
    pub fn set_halted(&mut self, halted: bool) {
        self.halted = halted;
    }
}
