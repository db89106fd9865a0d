//! The 8088, 8086, 286 and 386 in real mode, and the x87.
//!
//! `decode` turns bytes into an `Instruction`, and `execute` gives each one its meaning.
//! [`Cpu::step`] does just that, and is the reference. [`Cpu::run`] gets the same results sooner:
//! `cache` keeps what was decoded, `handlers` picks code made for each operand form, `chain` runs
//! those one after the other, and `idle` skips loops that only wait.
//!
//! Not emulated: protected mode, the prefetch queue, wait states, NMI, hardware breakpoints,
//! `LOADALL`.

mod access;
mod alu;
mod bus;
mod cache;
mod chain;
mod decode;
mod execute;
mod flags;
mod form;
mod handlers;
mod idle;
mod instruction;
mod lower;
mod registers;
mod run;
mod timing;
mod x87;

use serde::{Deserialize, Serialize};

pub use bus::CpuBus;
pub use cache::CodeCache;
use decode::Chip;
use execute::{Repetition, SystemRegisters};
pub use flags::flag;
pub use idle::{Patience, Round};
use registers::Registers;
pub use registers::{Reg, Reg8, Seg};
use run::Run;
use x87::X87;

/// The bytes `FE 38 BE nn`, which no real program holds, hand control to Rust service `nn`.
pub const TRAP_LENGTH: u16 = 4;

/// A processor that a PC can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CpuModel {
    /// The 8086 with an 8-bit bus.
    I8088,
    /// The 8086.
    I8086,
    /// The 80286.
    I286,
    /// The 80386DX.
    I386,
}

/// Why the CPU cannot go on. CS:IP is left at the instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CpuFault {
    #[error("the program switched to protected mode, and beige runs real mode only")]
    ProtectedMode,
    #[error("the program shut the processor down, with an interrupt outside the vector table")]
    Shutdown,
}

/// What the CPU needs its caller for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Trap(u8),
    Fault(CpuFault),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cpu {
    registers: Registers,
    state: State,
}

/// What few instructions touch.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct State {
    model: CpuModel,
    is_halted: bool,
    /// The last instruction holds interrupts off until the next one is over.
    in_shadow: bool,
    /// The `REP` that CS:IP is in the middle of.
    repetition: Option<Repetition>,
    system: SystemRegisters,
    x87: Option<X87>,
}

impl State {
    fn chip(&self) -> Chip {
        Chip { model: self.model, has_x87: self.x87.is_some() }
    }
}

impl Cpu {
    pub fn new(model: CpuModel, has_coprocessor: bool) -> Self {
        let state = State {
            model,
            is_halted: false,
            in_shadow: false,
            repetition: None,
            system: SystemRegisters::new(model, has_coprocessor),
            x87: has_coprocessor.then(|| X87::new(model)),
        };
        let mut cpu = Self { registers: Registers::default(), state };
        cpu.set_flags(0);
        cpu
    }

    /// Runs up to the first instruction boundary at or after `cycles`, or comes back sooner: when
    /// the bus may have an event or an interrupt for it, or there is code to decode.
    pub fn run<B: CpuBus>(
        &mut self,
        bus: &mut B,
        code: &mut CodeCache<B>,
        cycles: u64,
    ) -> Option<Stop> {
        let (segment, ip) = (self.segment(Seg::Cs), self.ip());
        if self.registers.flags.has(flag::TRAP)
            || !code.prepare(bus, self.state.chip(), segment, ip)
        {
            return self.step(bus);
        }
        let cycles = if std::mem::take(&mut self.state.in_shadow) { 1 } else { cycles };
        let ((decoded, patience), mut detour_count) = (code.parts(), 0);
        let stop = Run::with(self, bus, decoded, cycles, |run| {
            run.run_cached(patience);
            detour_count = run.detour_count;
        });
        code.detour_count += detour_count;
        stop
    }

    /// Decodes and runs one instruction, or one round of a `REP`, with no short cuts.
    pub fn step<B: CpuBus>(&mut self, bus: &mut B) -> Option<Stop> {
        self.state.in_shadow = false;
        Run::with(self, bus, Default::default(), 1, Run::step)
    }

    /// Starts to watch for a loop that goes through traps.
    pub fn begin_round(&self) -> Round {
        Round::new(self.registers)
    }

    /// As [`Self::run`], but for a short way only, and adding to the record of `round`.
    pub fn follow<B: CpuBus>(
        &mut self,
        bus: &mut B,
        code: &mut CodeCache<B>,
        cycles: u64,
        round: &mut Round,
    ) -> Option<Stop> {
        let State { is_halted, in_shadow, repetition, .. } = self.state;
        let is_plain = !is_halted && !in_shadow && repetition.is_none();
        let (segment, ip) = (self.segment(Seg::Cs), self.ip());
        if !is_plain
            || self.registers.flags.has(flag::TRAP)
            || !code.prepare(bus, self.state.chip(), segment, ip)
        {
            return None;
        }
        Run::with(self, bus, code.parts().0, cycles, |run| _ = run.follow(round))
    }

    pub fn has_completed(&self, round: &Round, bus: &impl CpuBus) -> bool {
        round.is_complete(&self.registers, bus)
    }

    #[inline]
    pub fn accepts_interrupts(&self) -> bool {
        self.registers.flags.has(flag::INTERRUPT) && !self.state.in_shadow
    }

    /// Takes a hardware interrupt.
    pub fn interrupt<B: CpuBus>(&mut self, bus: &mut B, vector: u8) -> Option<Stop> {
        Run::with(self, bus, Default::default(), 0, |run| run.interrupt_between(vector))
    }

    /// For the last handler of a fault: on a 386, tries to do the instruction after all, and to
    /// return past it.
    pub fn forgive_fault<B: CpuBus>(&mut self, bus: &mut B) -> bool {
        let mut is_forgiven = false;
        if self.state.model == CpuModel::I386 {
            Run::with(self, bus, Default::default(), 1, |run| is_forgiven = run.retry_leniently());
        }
        is_forgiven
    }

    /// Whether it stopped between two rounds of a `REP`.
    pub fn is_repeating(&self) -> bool {
        self.state.repetition.is_some()
    }

    /// The next instruction and the registers, as a trace line.
    pub fn describe_next<B: CpuBus>(&self, bus: &B) -> String {
        let (segment, ip) = (self.segment(Seg::Cs), self.ip());
        let text = decode::disassemble(bus, self.state.chip(), segment, ip);
        format!("{segment:04X}:{ip:04X}  {text:<48} {}", self.registers)
    }

    #[inline]
    pub fn word(&self, register: Reg) -> u16 {
        self.registers.word(register.into())
    }

    #[inline]
    pub fn set_word(&mut self, register: Reg, value: u16) {
        self.registers.set_word(register.into(), value);
    }

    #[inline]
    pub fn byte(&self, register: Reg8) -> u8 {
        self.registers.byte(register.into())
    }

    #[inline]
    pub fn set_byte(&mut self, register: Reg8, value: u8) {
        self.registers.set_byte(register.into(), value);
    }

    pub fn set_dword(&mut self, register: Reg, value: u32) {
        self.registers.set_dword(register.into(), value);
    }

    #[inline]
    pub fn segment(&self, register: Seg) -> u16 {
        self.registers.word(register.into())
    }

    #[inline]
    pub fn set_segment(&mut self, register: Seg, value: u16) {
        self.registers.set_word(register.into(), value);
    }

    #[inline]
    pub fn ip(&self) -> u16 {
        self.registers.ip
    }

    pub fn set_ip(&mut self, ip: u16) {
        self.registers.ip = ip;
        self.state.repetition = None;
    }

    pub fn flags(&self) -> u16 {
        self.registers.flags.bits()
    }

    /// As `POPF` does: the bits that this model fixes keep their values.
    pub fn set_flags(&mut self, flags: u16) {
        self.registers.flags.load(flags, self.state.model);
    }

    #[inline]
    pub fn is_halted(&self) -> bool {
        self.state.is_halted
    }

    /// As after `HLT`: the next interrupt ends it.
    pub fn set_halted(&mut self, halted: bool) {
        self.state.is_halted = halted;
        self.state.in_shadow &= !halted;
    }
}
