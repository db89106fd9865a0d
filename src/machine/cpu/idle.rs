//! Skips the rounds of a loop that only waits. The clock moves as if they had run.

use super::access::Address;
use super::bus::{CpuBus, linear};
use super::instruction::{Binary, Instruction, Kind, Width};
use super::registers::{Registers, Slot};
use super::run::Run;

/// The longest loop that is looked for, in instructions.
const LOOP_LIMIT: usize = 200;
/// How often one round may pass its start, as when it calls the same routine again.
const PASS_LIMIT: usize = 4;
/// The most chances to look that are passed up in a row while the guest is busy.
const INTERVAL_LIMIT: u32 = 512;
const GROWTH: u32 = 8;

/// When to look for an idle loop: each look that finds none puts the next one further off.
#[derive(Default)]
pub struct Patience {
    interval: u32,
    countdown: u32,
}

impl Patience {
    #[inline]
    pub fn is_time_to_look(&mut self) -> bool {
        self.countdown = self.countdown.saturating_sub(1);
        self.countdown == 0
    }

    /// A look or two may fail while an interrupt handler runs.
    #[inline]
    pub fn was_idle_lately(&self) -> bool {
        self.interval <= GROWTH + 1
    }

    pub fn note(&mut self, was_idle: bool) {
        self.interval = if was_idle { 0 } else { (GROWTH * self.interval + 1).min(INTERVAL_LIMIT) };
        self.countdown = self.interval;
    }
}

/// What may be one round of a loop: where it began, and what it has done outside the registers.
pub struct Round {
    start: Registers,
    /// Each address that was written, with what it held at first.
    stores: Vec<(u32, u8)>,
    instruction_count: usize,
    pass_count: usize,
    has_hidden_effects: bool,
}

impl Round {
    pub(super) fn new(start: Registers) -> Self {
        Self {
            start,
            stores: Vec::new(),
            instruction_count: 0,
            pass_count: 0,
            has_hidden_effects: false,
        }
    }

    fn may_complete(&self) -> bool {
        self.instruction_count < LOOP_LIMIT
            && self.pass_count <= PASS_LIMIT
            && !self.has_hidden_effects
    }

    /// Whether all is as it was at the start. Then nothing but an event can end the loop.
    pub(super) fn is_complete(&self, registers: &Registers, bus: &impl CpuBus) -> bool {
        registers.ip == self.start.ip
            && *registers == self.start
            && !self.has_hidden_effects
            && self.stores.iter().all(|&(address, old)| bus.peek(address) == old)
    }
}

impl<B: CpuBus> Run<'_, B> {
    /// Runs one round, if this is an idle loop, and skips the whole ones left in the budget.
    pub fn skip_idle_loop(&mut self) -> bool {
        let left_before = self.cycles_left();
        let mut round = Round::new(self.registers);
        let is_idle = !self.bus.is_observed() && self.follow(&mut round);
        if is_idle {
            let period = left_before - self.cycles_left();
            // The last instruction must really run, since it may hold interrupts off.
            self.left -= (self.cycles_left() - 1) / period * period;
        }
        is_idle
    }

    /// Runs on, with a record of what changes. True if that completed the round.
    pub fn follow(&mut self, round: &mut Round) -> bool {
        while round.may_complete() {
            let Some([op, ..]) = self.decoded.find_current(self.place()) else { break };
            round.instruction_count += 1;
            round.pass_count += usize::from(self.registers.ip == round.start.ip);
            round.has_hidden_effects = has_hidden_effects(op.instruction.kind);
            self.stores = Some(std::mem::take(&mut round.stores));
            self.perform(&op.instruction);
            round.has_hidden_effects |= self.stores.is_none();
            round.stores = self.stores.take().unwrap_or_default();
            if self.cycles_left() <= 0 {
                break;
            }
            if round.is_complete(&self.registers, self.bus) {
                return true;
            }
        }
        false
    }

    /// A store to anything but plain memory ends the record.
    #[cold]
    pub fn note_store(&mut self, address: Address, width: Width) {
        let segment = self.registers.word(address.segment);
        for index in 0..width.bytes() {
            let address = linear(segment, address.plus(index).offset as u16);
            match (&mut self.stores, self.bus.plain_mut(address, 1)) {
                (Some(stores), Some(_)) if stores.iter().any(|&(seen, _)| seen == address) => {}
                (Some(stores), Some(bytes)) => stores.push((address, bytes[0])),
                _ => self.stores = None,
            }
        }
    }

    /// After `input` read `value`: if it heads a loop of `IN`, `TEST` or `AND`, and a jump back,
    /// skips the rounds in which the tested bits stay the same. True if the port must be read anew.
    pub fn skip_port_polling(&mut self, input: &Instruction, port: u16, value: u8) -> bool {
        let Some((mask, jump, period)) = self.polling_loop(input) else { return false };
        let mut flags = self.registers.flags;
        flags.binary(Binary::Test, Width::Byte, value.into(), mask.into());
        if !matches!(jump, Kind::JumpIf(condition) if flags.meet(condition)) {
            return false;
        }
        let within_budget = (self.cycles_left() - 1).max(0) as u64;
        let rounds = self.bus.port_stable_cycles(port, mask).min(within_budget) as i32 / period;
        if rounds > 0 {
            self.registers.flags = flags;
            self.left -= rounds * period;
        }
        rounds > 0
    }

    /// The loop's mask, its jump and the cycles of one round.
    fn polling_loop(&self, input: &Instruction) -> Option<(u8, Kind, i32)> {
        let at = |ip| {
            let ops = self.decoded.find_current((self.registers.word(Slot::Cs), ip))?;
            Some(&ops[0].instruction)
        };
        let test = at(input.next_ip).filter(|test| {
            matches!(test.kind, Kind::Binary(Binary::Test | Binary::And))
                && (test.width, test.target, test.source)
                    == (Width::Byte, Slot::Ax, Slot::Immediate)
        })?;
        let jump = at(test.next_ip).filter(|jump| matches!(jump.kind, Kind::JumpIf(_)))?;
        let mut period = i32::from(input.cycles + test.cycles + jump.cycles);
        if jump.immediate != u32::from(input.ip) {
            let dx = u32::from(self.registers.word(Slot::Dx));
            let reload = at(jump.immediate.try_into().ok()?).filter(|reload| {
                (reload.kind, reload.width, reload.next_ip) == (Kind::Move, Width::Word, input.ip)
                    && (reload.target, reload.source) == (Slot::Dx, Slot::Immediate)
                    && reload.immediate == dx
            })?;
            period += i32::from(reload.cycles);
        }
        Some((test.immediate as u8, jump.kind, period + jump.displacement as i32))
    }
}

/// Whether it may change something that is neither in the registers nor in the record of stores.
fn has_hidden_effects(kind: Kind) -> bool {
    matches!(kind, Kind::In | Kind::Out | Kind::String(_) | Kind::System(_) | Kind::X87)
}
