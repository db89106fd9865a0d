//! A record of each look that a guest takes at the hardware.
//!
//! The hooks here decide what is a look and fold repeats; `look` puts one into words, and only when
//! it is listed. Drawing, the clock and the keyboard are no looks.

mod fact;
mod look;
mod names;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use fact::{Fact, QueryRegisters};
use look::{Bytes, Look};

use super::FarPointer;
use crate::formats::cp437;

const RECORD_LIMIT: usize = 1000;
/// More different looks than this from one instruction are a copy of data, not a search.
const PLACE_LIMIT: usize = 48;
/// A test of video memory reads back what it has just written: a double word at most.
const RECENT_WRITE_COUNT: usize = 4;
/// An instruction that reads more of video memory than this is drawing.
const VIDEO_READ_LIMIT: u32 = 32;
const ROM_START: u32 = 0xC_0000;
const VIDEO_WINDOW: std::ops::Range<u32> = 0xA_0000..ROM_START;

/// Where in the guest something happened.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Place {
    Code(FarPointer),
    Line { file: Arc<str>, line: u32 },
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Code(address) => address.fmt(f),
            Self::Line { file, line } => write!(f, "{}:{line}", cp437::printable(file)),
        }
    }
}

/// One look that the guest took at the hardware, in plain words.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Probe {
    /// The script line, or the CS:IP.
    pub place: String,
    /// What the guest looked at.
    pub question: String,
    /// What it saw.
    pub answer: String,
    /// How often it looked. That depends on timing, where the rest does not.
    pub times: u64,
}

impl fmt::Display for Probe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { place, question, answer, times } = self;
        match times {
            1 => write!(f, "{place}: {question}: {answer}"),
            _ => write!(f, "{place}: {question} read {times} times, {answer}"),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Record {
    place: Place,
    purpose: Option<Arc<str>>,
    look: Look,
    times: u64,
}

/// A register behind an index port, as the guest last left it.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Selection {
    index: u8,
    written: Option<u8>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Probes {
    on: bool,
    records: Vec<Record>,
    is_full: bool,
    /// The record that the last look went to.
    current: usize,
    /// In the order of [`names::INDEXED_PORTS`].
    selections: [Selection; names::INDEXED_PORTS.len()],
    recent_writes: [Option<(u32, u8)>; RECENT_WRITE_COUNT],
    /// How many bytes of video memory each instruction has read, by its address.
    video_reads: BTreeMap<u32, u32>,
    /// `None` while the ROM runs.
    #[serde(skip)]
    place: Option<Place>,
    #[serde(skip)]
    purpose: Option<Arc<str>>,
    #[serde(skip)]
    traced_count: usize,
    /// The first record that may still grow, having grown since the last `take_trace`.
    #[serde(skip)]
    first_growing: Option<usize>,
}

impl Probes {
    pub fn start(&mut self) {
        self.on = true;
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.on
    }

    /// Set before each access. Accesses by code in ROM are not the guest's.
    #[inline]
    pub fn set_place(&mut self, place: Place) {
        let is_in_rom = matches!(place, Place::Code(address) if address.linear() >= ROM_START);
        self.place = (!is_in_rom).then_some(place);
        self.purpose = None;
    }

    /// Names the script variable or function that the looks from this place are for.
    pub fn set_purpose(&mut self, purpose: &str) {
        if self.on {
            self.purpose = Some(purpose.into());
        }
    }

    pub fn memory_read(&mut self, address: u32, value: u8) {
        if VIDEO_WINDOW.contains(&address) {
            self.video_read(address, value);
        } else if self.place.is_some()
            && !self.extend_read(address, value)
            && names::tells_of_pc(address)
        {
            self.record(Look::Memory(Bytes::new(address, value)));
        }
    }

    pub fn memory_write(&mut self, address: u32, value: u8) {
        if VIDEO_WINDOW.contains(&address) && self.place.is_some() {
            self.recent_writes.rotate_right(1);
            self.recent_writes[0] = Some((address, value));
        }
    }

    pub fn port_read(&mut self, port: u16, value: u8) {
        let port = port & names::PORT_MASK;
        if names::is_status_port(port) {
            self.recent_writes = Default::default();
            self.record(Look::Status { port, first: value, changed: 0 });
        } else if let Some(slot) = names::INDEXED_PORTS.iter().position(|pair| pair.data == port) {
            let Selection { index, written } = self.selections[slot];
            if names::register_tells_of_pc(port, index, written.is_some()) {
                self.record(Look::Register { port, index, written, read: value });
            }
        } else if names::port_tells_of_pc(port) {
            self.record(Look::Port { port, read: value });
        }
    }

    pub fn port_write(&mut self, port: u16, value: u8) {
        let port = port & names::PORT_MASK;
        for (pair, selection) in names::INDEXED_PORTS.iter().zip(&mut self.selections) {
            if port == pair.data {
                selection.written = Some(value);
            } else if port == pair.index && value != selection.index {
                *selection = Selection { index: value, written: None };
            }
        }
    }

    /// Called for every INT 10h, 11h, 12h, 15h and 21h; only the queries are kept.
    pub fn service(&mut self, vector: u8, before: QueryRegisters, after: QueryRegisters) {
        if self.on && self.place.is_some() {
            self.recent_writes = Default::default();
            if let Some(fact) = Fact::of_service(vector, before, after) {
                self.record(Look::Fact(fact));
            }
        }
    }

    /// Records what a script learnt from a typed service.
    pub fn note(&mut self, fact: impl FnOnce() -> Fact) {
        if self.on {
            self.record(Look::Fact(fact()));
        }
    }

    /// Everything so far, polling loops folded.
    pub fn list(&self) -> Vec<Probe> {
        self.records
            .iter()
            .filter_map(|record| self.to_probe(record))
            .chain(self.overflow())
            .collect()
    }

    /// Lines for `--trace probes` that are final; all that are left once the run `has_ended`.
    pub fn take_trace(&mut self, has_ended: bool) -> Vec<String> {
        let end = self.first_growing.take().filter(|_| !has_ended).unwrap_or(self.records.len());
        let start = self.traced_count;
        self.traced_count = end.max(start);
        let settled = self.records.get(start..end).unwrap_or_default();
        let probes = settled.iter().filter_map(|record| self.to_probe(record));
        let probes = probes.chain(self.overflow().filter(|_| has_ended));
        probes.map(|probe| probe.to_string()).collect()
    }

    fn to_probe(&self, Record { place, purpose, look, times }: &Record) -> Option<Probe> {
        let times = match (look, place) {
            (Look::ReadBack { .. }, Place::Code(reader))
                if self.video_reads.get(&reader.linear()) > Some(&VIDEO_READ_LIMIT) =>
            {
                return None;
            }
            // Its count is of bytes.
            (Look::ReadBack { .. }, _) => 1,
            _ => *times,
        };
        let Fact { mut question, answer } = look.to_fact(times);
        if let Some(purpose) = purpose {
            question = format!("{purpose}: {question}");
        }
        let (question, answer) = (cp437::printable(&question), cp437::printable(&answer));
        Some(Probe { place: place.to_string(), question, answer, times })
    }

    fn video_read(&mut self, address: u32, value: u8) {
        let Some(Place::Code(reader)) = self.place else { return };
        let count = self.video_reads.entry(reader.linear()).or_default();
        *count = count.saturating_add(1);
        let write = self.recent_writes.iter().flatten().find(|write| write.0 == address);
        if let Some(&(_, written)) = write.filter(|_| *count <= VIDEO_READ_LIMIT) {
            self.record(Look::ReadBack { address, written, read: value });
        }
    }

    fn overflow(&self) -> Option<Probe> {
        self.is_full.then(|| Probe {
            place: "later".into(),
            question: "further probes".into(),
            answer: format!("left out: the limit is {RECORD_LIMIT}"),
            times: 1,
        })
    }

    /// Adds a byte to the word, text or scan that the same instruction is reading.
    fn extend_read(&mut self, address: u32, value: u8) -> bool {
        let extends = match self.records.get_mut(self.current) {
            Some(Record { place, purpose, look: Look::Memory(bytes), .. }) => {
                Some(&*place) == self.place.as_ref()
                    && *purpose == self.purpose
                    && bytes.extend(address, value)
            }
            _ => false,
        };
        if extends {
            self.touch(self.current);
        }
        extends
    }

    fn record(&mut self, look: Look) {
        let Some(place) = &self.place else { return };
        // A polling loop takes its first sample with another instruction.
        let polls_on =
            |record: &Record| matches!(look, Look::Status { .. }) && record.look.repeats(&look);
        let is_repeat = |record: &Record| {
            record.look.repeats(&look) && record.place == *place && record.purpose == self.purpose
        };
        let earlier = match self.records.get(self.current) {
            Some(record) if polls_on(record) || is_repeat(record) => Some(self.current),
            _ => self.records.iter().rposition(is_repeat),
        };
        if let Some(index) = earlier {
            let record = &mut self.records[index];
            record.look.fold(&look);
            record.times = record.times.saturating_add(1);
            self.touch(index);
        } else if self.records.len() >= RECORD_LIMIT {
            self.is_full = true;
        } else if self.records.iter().filter(|record| record.place == *place).count() < PLACE_LIMIT
        {
            let (place, purpose) = (place.clone(), self.purpose.clone());
            self.records.push(Record { place, purpose, look, times: 1 });
            self.touch(self.records.len() - 1);
        }
    }

    fn touch(&mut self, index: usize) {
        self.current = index;
        if index >= self.traced_count {
            self.first_growing = Some(self.first_growing.map_or(index, |first| first.min(index)));
        }
    }
}

#[cfg(test)]
mod tests;
