//! Environment blocks: `NAME=value` strings, then the path of the program.

use super::psp::{self, Psp};
use super::{Dos, DosError, Result, arena, cost, resident};
use crate::machine::{Bus, FarPointer, Machine};

const LIMIT_BYTES: usize = 0x8000;

/// The strings of the block at `segment`. Segment 0 has none.
pub fn read(bus: &Bus, segment: u16) -> Result<Vec<Vec<u8>>> {
    let mut strings = Vec::new();
    let mut next = FarPointer::new(segment, 0);
    while segment != 0 && bus.read8(next.linear()) != 0 {
        let string = resident::read_until(bus, next, 0, LIMIT_BYTES as u16 - next.offset);
        next = next.plus(string.len() as u16 + 1);
        if usize::from(next.offset) >= LIMIT_BYTES {
            return Err(DosError::BadEnvironment);
        }
        strings.push(string);
    }
    Ok(strings)
}

pub fn to_block(strings: &[Vec<u8>], program: &[u8]) -> Vec<u8> {
    let mut block = strings.join(&0);
    block.extend([0, 0, 1, 0]);
    block.extend(program);
    block.push(0);
    block
}

fn value_in<'a>(string: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    let (start, rest) = string.split_at_checked(name.len())?;
    rest.strip_prefix(b"=").filter(|_| start.eq_ignore_ascii_case(name))
}

impl Dos {
    /// Puts a block into new memory, and returns its segment.
    pub(super) fn place_environment(&self, bus: &mut Bus, block: &[u8], owner: u16) -> Result<u16> {
        cost::spend_cycles(bus, block.len() * cost::BYTE_CYCLES);
        let segment = self.arena.allocate(bus, block.len().div_ceil(16) as u16, owner)?;
        bus.write_bytes(FarPointer::new(segment, 0).linear(), block);
        Ok(segment)
    }

    /// The `NAME=value` strings of the current process.
    pub fn environment(&self, machine: &Machine) -> Vec<Vec<u8>> {
        let bus = &machine.bus;
        read(bus, Psp::current(bus).word(bus, psp::ENVIRONMENT)).unwrap_or_default()
    }

    pub fn variable(&self, machine: &Machine, name: &[u8]) -> Option<Vec<u8>> {
        self.environment(machine).iter().find_map(|string| Some(value_in(string, name)?.to_vec()))
    }

    /// An empty value removes the variable. The block moves when it has to grow.
    pub fn set_variable(&mut self, machine: &mut Machine, name: &[u8], value: &[u8]) -> Result<()> {
        let mut strings = self.environment(machine);
        strings.retain(|string| value_in(string, name).is_none());
        if !value.is_empty() {
            strings.push([&name.to_ascii_uppercase(), &b"="[..], value].concat());
        }
        let block = to_block(&strings, super::process::COMSPEC);
        if block.len() > LIMIT_BYTES {
            return Err(DosError::BadEnvironment);
        }
        let bus = &mut machine.bus;
        let process = Psp::current(bus);
        let old = process.word(bus, psp::ENVIRONMENT);
        let room_paragraphs = arena::paragraphs_at(bus, old);
        if room_paragraphs.is_ok_and(|room| usize::from(room) * 16 >= block.len()) {
            bus.write_bytes(FarPointer::new(old, 0).linear(), &block);
        } else {
            let new = self.place_environment(bus, &block, process.0)?;
            process.set_word(bus, psp::ENVIRONMENT, new);
            // The process may have had no block.
            arena::free(bus, old).ok();
        }
        Ok(())
    }
}
