//! One stretch of running: its budget of cycles, and what happens between instructions.

use super::bus::CpuBus;
use super::cache::Decoded;
use super::decode::decode;
use super::form::Form;
use super::idle::Patience;
use super::instruction::{Instruction, Kind, vector};
use super::registers::{Registers, Slot};
use super::{Cpu, CpuFault, CpuModel, State, Stop, flag, timing};

/// Each handler calls the next. An optimised build makes jumps of those calls, but nothing
/// promises that, so a chain ends after this many cycles and the stack stays shallow.
const CHAIN_CYCLES: i32 = if cfg!(debug_assertions) { 128 } else { 4096 };
/// A guest that was idle probably still is, so the next look comes this soon.
const SHORT_CHAIN_CYCLES: i32 = 64;
const BUDGET_LIMIT: u64 = 1 << 30;

/// How an instruction ended.
#[derive(Clone, Copy)]
pub struct Flow {
    /// The next IP, if it is not that of the next instruction.
    pub jump: Option<u16>,
    /// Whether the instruction always jumps to that CS:IP, when it jumps.
    pub is_fixed: bool,
    pub extra_cycles: i32,
}

impl Flow {
    pub const NEXT: Self = Self { jump: None, is_fixed: false, extra_cycles: 0 };

    #[inline(always)]
    pub fn jump(ip: u16) -> Self {
        Self { jump: Some(ip), ..Self::NEXT }
    }
}

/// Why an instruction did not end.
#[derive(Clone, Copy)]
pub enum Break {
    NotQuick,
    Exception(u8),
    Fault(CpuFault),
}

pub type Outcome = Result<Flow, Break>;

pub struct Run<'a, B> {
    /// A copy, so that the handlers reach it with no pointer to follow.
    pub registers: Registers,
    pub state: &'a mut State,
    pub bus: &'a mut B,
    pub decoded: Decoded<'a, B>,
    /// Cycles left to this chain. Quick handlers pass it on as an argument instead.
    pub left: i32,
    /// Cycles left beyond this chain.
    reserve: i32,
    /// What was left in all when the bus's clock was last set.
    left_at_clock: i32,
    pub stop: Option<Stop>,
    /// Set while an instruction that has faulted is tried again.
    pub is_lenient: bool,
    /// How often a chain has met an op that had moved.
    pub detour_count: usize,
    /// While a loop is followed: what it has written over.
    pub stores: Option<Vec<(u32, u8)>>,
}

impl<'a, B: CpuBus> Run<'a, B> {
    #[inline]
    pub fn with(
        cpu: &'a mut Cpu,
        bus: &'a mut B,
        decoded: Decoded<'a, B>,
        cycles: u64,
        work: impl FnOnce(&mut Self),
    ) -> Option<Stop> {
        let budget = cycles.min(BUDGET_LIMIT) as i32;
        let mut run = Self {
            registers: cpu.registers,
            state: &mut cpu.state,
            bus,
            decoded,
            left: budget,
            reserve: 0,
            left_at_clock: budget,
            stop: None,
            is_lenient: false,
            detour_count: 0,
            stores: None,
        };
        work(&mut run);
        run.set_clock();
        cpu.registers = run.registers;
        run.stop
    }

    #[inline]
    pub fn cycles_left(&self) -> i32 {
        self.left + self.reserve
    }

    /// Brings the bus's clock up to now.
    #[inline]
    pub fn set_clock(&mut self) {
        self.bus.spend((self.left_at_clock - self.cycles_left()) as u64);
        self.left_at_clock = self.cycles_left();
    }

    /// Gives up the rest of the budget, so that this instruction is the last.
    #[inline]
    pub fn end_early(&mut self) {
        self.left_at_clock -= self.cycles_left();
        (self.left, self.reserve) = (0, 0);
    }

    /// Runs decoded instructions until the budget or they run out.
    pub fn run_cached(&mut self, patience: &mut Patience) {
        if self.state.repetition.is_some() {
            self.resume_repetition();
        }
        while self.cycles_left() > 0 {
            let Some(ops @ [first, ..]) = self.decoded.find_current(self.place()) else { return };
            let budget = self.cycles_left();
            let chain = budget.min(if patience.was_idle_lately() {
                SHORT_CHAIN_CYCLES
            } else {
                CHAIN_CYCLES
            });
            self.reserve = budget - chain;
            self.left = first.handler.get()(self, ops, chain - 1) + 1;
            if self.left <= 0 && self.cycles_left() > 0 && patience.is_time_to_look() {
                patience.note(self.skip_idle_loop());
            }
        }
    }

    /// CS and IP.
    #[inline]
    pub fn place(&self) -> (u16, u16) {
        (self.registers.word(Slot::Cs), self.registers.ip)
    }

    /// One instruction from memory, and the trap after it if the trap flag asks for one.
    pub fn step(&mut self) {
        let mut traps = self.registers.flags.has(flag::TRAP);
        if self.state.repetition.is_some() {
            self.resume_repetition();
        } else {
            let (segment, ip) = self.place();
            let instruction = decode(self.bus, self.state.chip(), segment, ip);
            self.perform(&instruction);
            // After the 8086, entering a handler cancels the trap as well as clearing the flag.
            let may_clear = matches!(instruction.kind, Kind::PopFlags | Kind::InterruptReturn);
            traps &= self.registers.flags.has(flag::TRAP)
                || may_clear
                || self.state.model <= CpuModel::I8086;
        }
        if traps && !self.state.in_shadow && self.stop.is_none() {
            self.interrupt_between(vector::SINGLE_STEP);
        }
    }

    /// Runs any instruction, pays for it and sets IP. True if it went on to the next in memory.
    pub fn perform(&mut self, instruction: &Instruction) -> bool {
        self.perform_with(instruction, Self::execute)
    }

    #[inline(always)]
    pub fn perform_with(
        &mut self,
        instruction: &Instruction,
        work: impl FnOnce(&mut Self, &Instruction) -> Outcome,
    ) -> bool {
        self.bus.note_place(self.registers.word(Slot::Cs), instruction.ip);
        let outcome = work(self, instruction);
        self.conclude(instruction, outcome)
    }

    #[inline(always)]
    pub fn conclude(&mut self, instruction: &Instruction, outcome: Outcome) -> bool {
        self.left -= i32::from(instruction.cycles);
        let went_on = match outcome {
            Ok(flow) => {
                self.left -= flow.extra_cycles;
                self.registers.ip = flow.jump.unwrap_or(instruction.next_ip);
                flow.jump.is_none()
            }
            Err(reason) => {
                self.registers.ip = instruction.ip;
                self.abandon(reason);
                false
            }
        };
        if self.bus.has_changed_code() {
            self.end_early();
        }
        went_on
    }

    #[cold]
    fn abandon(&mut self, reason: Break) {
        match reason {
            Break::Exception(vector) => self.interrupt_between(vector),
            Break::Fault(fault) => self.stop_for(Stop::Fault(fault)),
            Break::NotQuick => {}
        }
    }

    #[inline]
    pub fn stop_for(&mut self, stop: Stop) {
        self.stop = Some(stop);
        self.end_early();
    }

    /// Takes an interrupt that returns to the present IP.
    pub fn interrupt_between(&mut self, vector: u8) {
        self.state.is_halted = false;
        if let Some(repetition) = self.state.repetition.take() {
            self.registers.ip = repetition.restart_ip(self.state.model);
        }
        self.left -= i32::from(timing::INTERRUPT.on(self.state.model));
        match self.enter_handler(vector, self.registers.ip) {
            Ok(ip) => self.registers.ip = ip,
            Err(fault) => self.stop_for(Stop::Fault(fault)),
        }
    }

    /// Whether these flags let in an interrupt or a trap.
    #[inline(always)]
    fn lets_in(&self, flags: u16) -> bool {
        flags & flag::TRAP != 0 || flags & flag::INTERRUPT != 0 && self.bus.has_interrupt()
    }

    /// Ends the run if the flags let something in.
    #[inline]
    pub fn heed_flags(&mut self) {
        if self.lets_in(self.registers.flags.control_bits()) {
            self.end_early();
        }
    }

    /// As `POPF` does.
    #[inline(always)]
    pub fn load_flags<F: Form>(&mut self, flags: u16) -> Result<(), Break> {
        if F::IS_QUICK && self.lets_in(flags) {
            return Err(Break::NotQuick);
        }
        self.registers.flags.load(flags, self.state.model);
        if !F::IS_QUICK {
            self.heed_flags();
        }
        Ok(())
    }

    /// Holds interrupts off until the instruction after this one is over.
    #[inline]
    pub fn cast_shadow(&mut self, instruction: &Instruction) {
        self.heed_flags();
        // If the next instruction is sure to come within this run, there is nothing to remember.
        let next = (self.registers.word(Slot::Cs), instruction.next_ip);
        if self.cycles_left() <= i32::from(instruction.cycles)
            || self.decoded.find_current(next).is_none()
        {
            self.state.in_shadow = true;
            self.end_early();
        }
    }
}
