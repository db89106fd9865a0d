//! Decoded instructions, kept for the next time that they run.
//!
//! The invariant: an op that is not a marker says what the bytes at its address decode
//! to now, the bus watches those bytes, and `starts` leads to it. The op after it in the list is
//! the one for its `next_ip`, or a marker for it.
//!
//! A write makes only the instructions under it stale, so data beside code costs nothing, and a
//! patched instruction is decoded again in its old place.

use std::cell::Cell;
use std::fmt;
use std::ops::Range;

use super::bus::{CpuBus, linear};
use super::chain::{self, Handler};
use super::decode::{Chip, decode};
use super::handlers;
use super::idle::Patience;
use super::instruction::{Instruction, Kind};

const ADDRESS_COUNT: usize = 1 << 20;
/// When the list is this long (10 MB), the cache starts afresh.
const OP_LIMIT: usize = 1 << 18;
/// A patch that changes lengths, as floating-point libraries make, leaves detours. After this many
/// for each op, starting afresh costs little beside them and lays the code out straight.
const DETOURS_PER_OP: usize = 1000;
/// The tables of an empty cache cost about as much to make as this many ops.
const FEWEST_OPS: usize = 500;
/// How far decoding runs ahead of execution.
const RUN_LIMIT: usize = 32;
/// Longer instructions, which only a pile of prefixes makes, are not kept.
const LENGTH_LIMIT: u16 = 15;

pub struct Op<B> {
    pub handler: Cell<Handler<B>>,
    pub instruction: Instruction,
    /// The instruction's, in the width that the handlers count in.
    pub cycles: i32,
    /// The index of the op that a fixed jump leads to, once known.
    pub target: Cell<u32>,
}

impl<B: CpuBus> Op<B> {
    fn new(instruction: Instruction, chip: Chip) -> Self {
        Self::with(handlers::choose(&instruction, chip), instruction)
    }

    fn with(handler: Handler<B>, instruction: Instruction) -> Self {
        Self {
            handler: handler.into(),
            instruction,
            cycles: instruction.cycles.into(),
            target: u32::MAX.into(),
        }
    }

    /// Stands in for the instruction at `ip`, with a handler that does not run it.
    fn marker(handler: Handler<B>, ip: u16, next_ip: u16) -> Self {
        Self::with(handler, Instruction { ip, next_ip, ..Instruction::default() })
    }

    /// Every real instruction takes time.
    #[inline]
    fn is_marker(&self) -> bool {
        self.cycles == 0
    }
}

/// The cache as the handlers see it.
pub struct Decoded<'a, B> {
    ops: &'a [Op<B>],
    starts: &'a [u32],
}

impl<B> Default for Decoded<'_, B> {
    fn default() -> Self {
        Self { ops: &[], starts: &[] }
    }
}

impl<'a, B: CpuBus> Decoded<'a, B> {
    #[inline(always)]
    pub fn from(&self, index: u32) -> Option<&'a [Op<B>]> {
        if (index as usize) < self.ops.len() { Some(&self.ops[index as usize..]) } else { None }
    }

    /// Of the op for CS:IP, which may be stale.
    #[inline(always)]
    pub fn index_of(&self, (segment, ip): (u16, u16)) -> Option<u32> {
        let index = *self.starts.get(start_of(segment, ip))?;
        // The same bytes may have been decoded under another CS.
        if self.ops.get(index as usize)?.instruction.ip == ip { Some(index) } else { None }
    }

    #[inline(always)]
    pub fn find(&self, place: (u16, u16)) -> Option<&'a [Op<B>]> {
        self.from(self.index_of(place)?)
    }

    #[inline]
    pub fn find_current(&self, place: (u16, u16)) -> Option<&'a [Op<B>]> {
        self.find(place).filter(|ops| !ops[0].is_marker())
    }
}

#[inline(always)]
fn start_of(segment: u16, ip: u16) -> usize {
    linear(segment, ip) as usize % ADDRESS_COUNT
}

/// A clone is empty, and so is a loaded one.
pub struct CodeCache<B> {
    chip: Option<Chip>,
    /// The first is always stale, and stands for all that is not decoded.
    ops: Vec<Op<B>>,
    /// For each address, the index of the op that starts there.
    starts: Vec<u32>,
    patience: Patience,
    pub(super) detour_count: usize,
}

impl<B> Default for CodeCache<B> {
    fn default() -> Self {
        let (ops, starts) = (Vec::new(), Vec::new());
        Self { chip: None, ops, starts, patience: Patience::default(), detour_count: 0 }
    }
}

impl<B> Clone for CodeCache<B> {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl<B> fmt::Debug for CodeCache<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CodeCache of {} ops", self.ops.len())
    }
}

impl<B: CpuBus> CodeCache<B> {
    #[inline]
    pub(super) fn parts(&mut self) -> (Decoded<'_, B>, &mut Patience) {
        (Decoded { ops: &self.ops, starts: &self.starts }, &mut self.patience)
    }

    /// Catches up with writes, and decodes from CS:IP on. False if that cannot be kept.
    #[inline]
    pub(super) fn prepare(&mut self, bus: &mut B, chip: Chip, segment: u16, ip: u16) -> bool {
        let is_tangled = self.detour_count > DETOURS_PER_OP * self.ops.len().max(FEWEST_OPS);
        if self.chip != Some(chip) || self.ops.len() > OP_LIMIT || is_tangled {
            self.start_afresh(chip);
        }
        while let Some(addresses) = bus.take_changed_code() {
            self.make_stale(addresses);
        }
        self.has(segment, ip) || self.add_run(bus, chip, segment, ip)
    }

    fn start_afresh(&mut self, chip: Chip) {
        (self.chip, self.detour_count) = (Some(chip), 0);
        self.ops = vec![Op::marker(chain::stale, 0, 0)];
        self.starts = vec![0; ADDRESS_COUNT];
    }

    #[inline]
    fn has(&mut self, segment: u16, ip: u16) -> bool {
        self.parts().0.find_current((segment, ip)).is_some()
    }

    fn make_stale(&mut self, changed: Range<u32>) {
        let first = changed.start.saturating_sub(LENGTH_LIMIT.into());
        for address in first..changed.end {
            let index = self.starts[address as usize % ADDRESS_COUNT] as usize;
            let Instruction { ip, next_ip, .. } = self.ops[index].instruction;
            if index != 0 && address + u32::from(next_ip.wrapping_sub(ip)) > changed.start {
                self.ops[index] = Op::marker(chain::stale, ip, next_ip);
            }
        }
    }

    fn add_run(&mut self, bus: &mut B, chip: Chip, segment: u16, mut ip: u16) -> bool {
        let Some(mut instruction) = decode_and_watch(bus, chip, segment, ip) else { return false };
        let index = self.starts[start_of(segment, ip)] as usize;
        let old = &mut self.ops[index];
        if (old.instruction.ip, old.instruction.next_ip) == (ip, instruction.next_ip) {
            *old = Op::new(instruction, chip);
            return true;
        }
        for count in 1.. {
            self.append(segment, Op::new(instruction, chip));
            ip = instruction.next_ip;
            if instruction.kind.ends_run() || count == RUN_LIMIT || self.has(segment, ip) {
                break;
            }
            let Some(next) = decode_and_watch(bus, chip, segment, ip) else { break };
            instruction = next;
        }
        self.ops.push(Op::marker(chain::link, ip, ip));
        true
    }

    /// An older op for the same address is marked as moved, for the ops that lead to it.
    fn append(&mut self, segment: u16, op: Op<B>) {
        let start = &mut self.starts[start_of(segment, op.instruction.ip)];
        let old_index = std::mem::replace(start, self.ops.len() as u32) as usize;
        if old_index != 0 {
            let ip = self.ops[old_index].instruction.ip;
            self.ops[old_index] = Op::marker(chain::moved, ip, ip);
        }
        self.ops.push(op);
    }
}

fn decode_and_watch<B: CpuBus>(
    bus: &mut B,
    chip: Chip,
    segment: u16,
    ip: u16,
) -> Option<Instruction> {
    let instruction = decode(bus, chip, segment, ip);
    let (start, length) = (linear(segment, ip), instruction.length());
    let is_in_one_piece = length <= LENGTH_LIMIT && ip.checked_add(length - 1).is_some();
    // An invalid one may turn valid by a change past its end.
    let is_valid = !matches!(instruction.kind, Kind::Invalid(_));
    (is_in_one_piece && is_valid && bus.watch_code(start..start + u32::from(length)))
        .then_some(instruction)
}
