//! String instructions and `REP`.

use serde::{Deserialize, Serialize};

use super::super::bus::CpuBus;
use super::super::form::{Any, Form};
use super::super::instruction::{Binary, Instruction, Kind, Repeat, Scale, StringOp, Width};
use super::super::registers::{Seg, Slot};
use super::super::run::{Flow, Outcome, Run};
use super::super::{CpuModel, flag, timing};

/// A `REP` that stopped between two rounds. Unless an interrupt comes, it goes on with no second
/// start-up cost, even if it has overwritten itself.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Repetition {
    operation: StringOp,
    repeat: Option<Repeat>,
    width: Width,
    segment: Seg,
    has_long_address: bool,
    ip: u16,
    next_ip: u16,
}

impl Repetition {
    fn new(instruction: &Instruction, operation: StringOp) -> Self {
        let Instruction { repeat, width, ip, next_ip, .. } = *instruction;
        let mut segments = [Seg::Es, Seg::Cs, Seg::Ss, Seg::Fs, Seg::Gs].into_iter();
        let segment = segments.find(|&seg| instruction.segment == seg.into()).unwrap_or(Seg::Ds);
        let has_long_address = instruction.address_width() == Width::Dword;
        Self { operation, repeat, width, segment, has_long_address, ip, next_ip }
    }

    fn instruction(self) -> Instruction {
        let Self { repeat, width, ip, next_ip, .. } = self;
        let scale = if self.has_long_address { Scale::One } else { Scale::ShortAddress };
        let segment = self.segment.into();
        Instruction { repeat, width, segment, scale, ip, next_ip, ..Instruction::default() }
    }

    /// Where an interrupt returns to. The 8086 remembers only the last prefix.
    pub fn restart_ip(self, model: CpuModel) -> u16 {
        if model <= CpuModel::I8086 { self.next_ip.wrapping_sub(2) } else { self.ip }
    }
}

impl StringOp {
    #[inline(always)]
    pub(super) fn uses_si(self) -> bool {
        matches!(self, Self::Movs | Self::Cmps | Self::Lods | Self::Outs)
    }

    #[inline(always)]
    fn uses_di(self) -> bool {
        !matches!(self, Self::Lods | Self::Outs)
    }
}

impl<B: CpuBus> Run<'_, B> {
    pub fn string(&mut self, instruction: &Instruction, operation: StringOp) -> Outcome {
        match instruction.repeat {
            Some(_) => self.repeated(instruction),
            None => self.round(instruction, operation),
        }
    }

    #[inline]
    pub fn repeated(&mut self, instruction: &Instruction) -> Outcome {
        let Kind::String(operation) = instruction.kind else { return Ok(Flow::NEXT) };
        // The start-up comes before the rounds, whose port accesses see the clock.
        let start_cycles = i32::from(instruction.cycles);
        self.left -= start_cycles;
        let outcome = self.repeat(instruction, operation);
        self.left += start_cycles;
        outcome
    }

    pub fn resume_repetition(&mut self) {
        let Some(repetition) = self.state.repetition.take() else { return };
        let instruction = repetition.instruction();
        self.bus.note_place(self.registers.word(Slot::Cs), instruction.ip);
        let outcome = self.repeat(&instruction, repetition.operation);
        self.conclude(&instruction, outcome);
    }

    /// Does at least one round, if any are due, and then as many as begin within the budget.
    fn repeat(&mut self, instruction: &Instruction, operation: StringOp) -> Outcome {
        let counter = instruction.address_width();
        let cycles =
            i32::from(timing::round_cycles(operation, instruction.width, self.state.model));
        let compares = matches!(operation, StringOp::Cmps | StringOp::Scas);
        let mut count = self.registers.get(Slot::Cx, counter);
        let mut tries_blocks = true;
        while count != 0 {
            let left = self.cycles_left().max(1) as u32;
            let is_affordable = u64::from(count) * cycles as u64 <= left.into();
            let most = if is_affordable { count } else { left.div_ceil(cycles as u32) };
            let block = if tries_blocks && most > 1 {
                self.block(instruction, operation, most)
            } else {
                None
            };
            let rounds = match block {
                Some(rounds) => rounds as i32,
                None => {
                    tries_blocks = false;
                    self.round(instruction, operation)?;
                    1
                }
            };
            count = self.registers.add(Slot::Cx, counter, -rounds);
            self.left -= rounds * cycles;
            if compares && instruction.repeat.is_some_and(|repeat| !self.goes_on(repeat)) {
                break;
            }
            if count != 0 && self.cycles_left() <= 0 {
                self.state.repetition = Some(Repetition::new(instruction, operation));
                return Ok(Flow::jump(instruction.ip));
            }
        }
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    fn round(&mut self, instruction: &Instruction, operation: StringOp) -> Outcome {
        let outcome = self.string_once::<Any>(instruction, operation);
        if outcome.is_err() && self.state.model == CpuModel::I286 {
            self.overshoot(instruction, operation);
        }
        outcome
    }

    #[inline(always)]
    pub fn string_once<F: Form>(
        &mut self,
        instruction: &Instruction,
        operation: StringOp,
    ) -> Outcome {
        let width = F::width(instruction);
        let from = self.pointer::<F>(instruction, instruction.segment, Slot::Si);
        let to = self.pointer::<F>(instruction, Slot::Es, Slot::Di);
        let value = match operation {
            StringOp::Stos | StringOp::Scas => self.registers.get(Slot::Ax, width),
            StringOp::Ins => self.read_port(self.registers.word(Slot::Dx), width),
            _ => self.load::<F>(from, width)?,
        };
        match operation {
            StringOp::Movs | StringOp::Stos | StringOp::Ins => self.store::<F>(to, width, value)?,
            StringOp::Cmps | StringOp::Scas => {
                let other = self.load::<F>(to, width)?;
                self.registers.flags.binary(Binary::Cmp, width, value, other);
            }
            StringOp::Lods => self.registers.set(Slot::Ax, width, value),
            StringOp::Outs => self.write_port(self.registers.word(Slot::Dx), width, value),
        }
        self.advance::<F>(instruction, [operation.uses_si(), operation.uses_di()], 1);
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub(super) fn advance<F: Form>(
        &mut self,
        instruction: &Instruction,
        [si, di]: [bool; 2],
        rounds: u32,
    ) {
        let bytes = (rounds * F::width(instruction).bytes()) as i32;
        let step = if self.registers.flags.has(flag::DIRECTION) { -bytes } else { bytes };
        if si {
            self.registers.add(Slot::Si, F::address_width(instruction), step);
        }
        if di {
            self.registers.add(Slot::Di, F::address_width(instruction), step);
        }
    }

    /// The 286 steps its registers before it learns that a word at offset FFFFh has failed. It
    /// learns of a failed write later still, when it has counted the next round.
    #[cold]
    fn overshoot(&mut self, instruction: &Instruction, operation: StringOp) {
        let fails = |slot| self.registers.word(slot) == 0xFFFF;
        let (stepped, counted) = match operation {
            StringOp::Cmps if fails(Slot::Di) => ([false, true], 0),
            StringOp::Cmps => ([true, true], 1),
            StringOp::Scas => ([false, true], 1),
            _ if operation.uses_si() && fails(Slot::Si) => ([true, false], 1),
            _ => ([operation.uses_si(), true], 2),
        };
        self.advance::<Any>(instruction, stepped, 1);
        if instruction.repeat.is_some() {
            self.registers.add(Slot::Cx, Width::Word, -counted);
        }
    }
}
