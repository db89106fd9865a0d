//! Skips the rounds of a loop that only waits. The clock moves as if they had run.

use super::access::Address;
use super::bus::{CpuBus, linear};
use super::instruction::{Binary, Instruction, Kind, Width};
use super::registers::Slot;
use super::run::Run;

/// The longest loop that is looked for, in instructions.
const LOOP_LIMIT: usize = 48;
/// The most chains between two looks, while the guest is busy.
const INTERVAL_LIMIT: u32 = 512;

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

    pub fn note(&mut self, was_idle: bool) {
        self.interval = if was_idle { 0 } else { (2 * self.interval + 1).min(INTERVAL_LIMIT) };
        self.countdown = self.interval;
    }
}

/// What one round of a loop did outside the registers.
#[derive(Default)]
pub struct Journal {
    /// Each address that was written, with what it held at first.
    stores: Vec<(u32, u8)>,
    touched_device: bool,
}

impl<B: CpuBus> Run<'_, B> {
    /// Runs on until the registers are as they are now. If memory is too, nothing but an event can
    /// end the loop, and all its whole rounds up to the end of the budget are skipped.
    pub fn skip_idle_loop(&mut self) -> bool {
        if self.bus.is_observed() {
            return false;
        }
        let left_before = self.cycles_left();
        self.journal = Some(Journal::default());
        let came_round = self.run_one_round();
        let journal = self.journal.take().unwrap_or_default();
        let is_idle = came_round
            && !journal.touched_device
            && journal.stores.iter().all(|&(address, old)| self.bus.peek(address) == old);
        if is_idle {
            let period = left_before - self.cycles_left();
            self.left -= self.cycles_left() / period * period;
        }
        is_idle
    }

    fn run_one_round(&mut self) -> bool {
        let start = self.registers;
        for _ in 0..LOOP_LIMIT {
            let Some([op, ..]) = self.decoded.find_current(self.place()) else { break };
            if has_hidden_effects(op.instruction.kind) {
                break;
            }
            self.perform(&op.instruction);
            if self.cycles_left() <= 0 {
                break;
            }
            if self.registers.ip == start.ip && self.registers == start {
                return true;
            }
        }
        false
    }

    #[cold]
    pub fn note_store(&mut self, address: Address, width: Width) {
        let segment = self.registers.word(address.segment);
        let Some(journal) = &mut self.journal else { return };
        for index in 0..width.bytes() {
            let address = linear(segment, (address.offset + index) as u16);
            match self.bus.plain_mut(address, 1) {
                Some(_) if journal.stores.iter().any(|&(seen, _)| seen == address) => {}
                Some(bytes) => journal.stores.push((address, bytes[0])),
                None => journal.touched_device = true,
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

/// Whether it may change something that is neither in the registers nor in the journal.
fn has_hidden_effects(kind: Kind) -> bool {
    matches!(kind, Kind::In | Kind::Out | Kind::String(_) | Kind::System(_) | Kind::X87)
}
