//! The kinds of look, how repeats of one fold together, and how each is put into words.

use serde::{Deserialize, Serialize};

use super::{Fact, ROM_START, names};

/// Of a long scan only the end is kept: that is where it found what it sought.
const TAIL_LENGTH: usize = 12;
/// Scans for option ROMs step by 2 KB.
const STRIDE_LIMIT: u32 = 0x800;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Look {
    Memory(Bytes),
    /// Video memory, just after a write to it.
    ReadBack {
        address: u32,
        written: u8,
        read: u8,
    },
    /// A port that is polled. `changed` has the bits that were ever unlike `first`.
    Status {
        port: u16,
        first: u8,
        changed: u8,
    },
    Register {
        port: u16,
        index: u8,
        written: Option<u8>,
        read: u8,
    },
    Port {
        port: u16,
        read: u8,
    },
    Fact(Fact),
}

/// Neighbouring bytes that one instruction read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bytes {
    start: u32,
    first: u8,
    /// The address of the last byte of `tail`.
    end: u32,
    tail: Vec<u8>,
}

impl Bytes {
    pub fn new(address: u32, value: u8) -> Self {
        Self { start: address, first: value, end: address, tail: vec![value] }
    }

    /// Returns false if the byte belongs to another look.
    pub fn extend(&mut self, address: u32, value: u8) -> bool {
        if address <= self.start {
            return false;
        }
        if let Some(back) = self.end.checked_sub(address) {
            return self.tail.iter().rev().nth(back as usize).is_none_or(|&known| known == value);
        }
        match address - self.end {
            1 if self.tail.len() < TAIL_LENGTH => {}
            1 => _ = self.tail.remove(0),
            ..=STRIDE_LIMIT if self.start >= ROM_START && !names::is_known_field(address) => {
                self.tail.clear();
            }
            _ => return false,
        }
        self.tail.push(value);
        self.end = address;
        true
    }

    fn to_fact(&self) -> Fact {
        let is_whole = self.end.wrapping_sub(self.start) < self.tail.len() as u32;
        let answer = match is_whole {
            true => names::explain_bytes(self.start, &self.tail),
            false => {
                let (end, tail) = (names::address(self.end), names::bytes(&self.tail));
                format!("scanned up to {end}, which ends {tail}")
            }
        };
        Fact::new(names::memory(self.start), answer)
    }
}

impl Look {
    /// Whether `later` is this look again.
    pub fn repeats(&self, later: &Self) -> bool {
        /// The mono and colour text buffers are this far apart.
        const BUFFER_BYTES: u32 = 0x8000;
        match (self, later) {
            (Self::Memory(old), Self::Memory(new)) => {
                (old.start, old.first) == (new.start, new.first)
            }
            (Self::ReadBack { address: old, .. }, Self::ReadBack { address: new, .. }) => {
                old / BUFFER_BYTES == new / BUFFER_BYTES
            }
            (Self::Status { port: old, .. }, Self::Status { port: new, .. }) => old == new,
            _ => self == later,
        }
    }

    pub fn fold(&mut self, later: &Self) {
        match (&mut *self, later) {
            (Self::Status { first, changed, .. }, Self::Status { first: value, .. }) => {
                *changed |= *first ^ value;
            }
            // The first byte that is lost says more than those that were kept.
            (
                Self::ReadBack { written, read, .. },
                Self::ReadBack { written: put, read: got, .. },
            ) if written == read && put != got => {
                (*written, *read) = (*put, *got);
            }
            _ => {}
        }
    }

    pub fn to_fact(&self, times: u64) -> Fact {
        match *self {
            Self::Memory(ref bytes) => bytes.to_fact(),
            Self::ReadBack { address, written, read } => Fact::new(
                format!("test write to video memory at {}", names::address(address)),
                read_back(written, read, "no memory there"),
            ),
            Self::Status { port, first, changed } => status(port, first, changed, times),
            Self::Register { port, index, written: Some(written), read } => Fact::new(
                format!("test write to {}", names::register(port, index)),
                read_back(written, read, "no card answers, or the register is write-only"),
            ),
            Self::Register { port, index, written: None, read } => {
                Fact::new(names::register(port, index), format!("{read:02X}h"))
            }
            Self::Port { port, read: 0xFF } => Fact::new(names::port(port), "FFh: nothing answers"),
            Self::Port { port, read } => Fact::new(names::port(port), format!("{read:02X}h")),
            Self::Fact(ref fact) => fact.clone(),
        }
    }
}

fn read_back(written: u8, read: u8, meaning_of_ff: &str) -> String {
    let meaning = match read {
        _ if read == written => "it keeps what is written",
        0xFF => meaning_of_ff,
        _ => "it does not keep what is written",
    };
    format!("wrote {written:02X}h, read back {read:02X}h: {meaning}")
}

fn status(port: u16, first: u8, changed: u8, times: u64) -> Fact {
    const HERCULES_RETRACE: u8 = 0x80;
    const VERTICAL_RETRACE: u8 = 0x08;
    let is_dead = first == 0xFF && changed == 0;
    if times == 1 {
        // The other bits tell only where the beam happens to be.
        let answer = match port {
            _ if is_dead => "FFh: nothing answers".into(),
            names::MONO_STATUS => format!("a card answers, with type bits {:03b}", first >> 4 & 7),
            _ => "a card answers".into(),
        };
        return Fact::new(names::port(port), answer);
    }
    let question = match port {
        names::MONO_STATUS => "3BAh bit 7".into(),
        names::COLOUR_STATUS => "3DAh bit 3".into(),
        _ => names::port(port),
    };
    let answer = match port {
        _ if is_dead => "always FFh: nothing answers",
        names::MONO_STATUS if changed & HERCULES_RETRACE != 0 => "changed: Hercules retrace",
        names::MONO_STATUS => "never changed: no Hercules retrace",
        names::COLOUR_STATUS if changed & VERTICAL_RETRACE != 0 => "changed: vertical retrace",
        names::COLOUR_STATUS => "unchanged: a card answers, but no vertical retrace began or ended",
        _ => "a card answers",
    };
    Fact::new(question, answer)
}
