//! A record of each look that a guest takes at the hardware.
#![allow(unused_variables)]

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::FarPointer;

/// Where in the guest something happened.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Place {
    Code(FarPointer),
    Line { file: Arc<str>, line: u32 },
}

/// The registers that carry a BIOS query and its answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct QueryRegisters {
    pub ax: u16,
    pub bx: u16,
    pub cx: u16,
    pub dx: u16,
    pub carry: bool,
}

/// One look at the hardware, in plain words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Probe {
    pub place: String,
    pub question: String,
    pub answer: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Probes {
    on: bool,
}

impl Probes {
    pub fn start(&mut self) {
        self.on = true;
    }
    #[inline]
    pub fn is_on(&self) -> bool {
        self.on
    }
    /// Set before each access. Accesses by code in ROM (C0000 and up) are not the guest's.
    pub fn set_place(&mut self, place: Place) {}
    /// Called for the BIOS data area (400h to 4FFh) and everything above RAM; maybe for more.
    pub fn memory_read(&mut self, address: u32, value: u8) {}
    pub fn memory_write(&mut self, address: u32, value: u8) {}
    pub fn port_read(&mut self, port: u16, value: u8) {}
    pub fn port_write(&mut self, port: u16, value: u8) {}
    /// Called for every INT 10h, 11h, 12h, 15h and 21h; only the queries are kept.
    pub fn service(&mut self, vector: u8, before: QueryRegisters, after: QueryRegisters) {}
    /// Everything so far, polling loops folded.
    pub fn list(&self) -> Vec<Probe> {
        Vec::new()
    }
    /// Lines for `--trace probes` that are final; all that are left once the run `has_ended`.
    pub fn take_trace(&mut self, has_ended: bool) -> Vec<String> {
        Vec::new()
    }
}
