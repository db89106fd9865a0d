//! The virtual machine: its state, arithmetic and flow.

mod library;

use serde::{Deserialize, Serialize};

use super::cards::Cards;
use super::image::Image;
use super::language::Language;
use super::opcode::Opcode;
use super::program::Operand::{self, Number, Return, Target, Variable};
use super::program::Program;
use super::screen::Screen;
use super::template::TemplateError;
use super::user::User;
use super::values::Values;
use crate::dos::DosError;
use crate::guests::random::Random;
use crate::guests::text_window::LineEditor;
use crate::guests::{Diagnostic, Services, Step};
use crate::machine::Bus;
use crate::machine::log::Channel;

const CALL_LIMIT: usize = 10_000;
const RUNNING_LOOP_LIMIT: usize = 50_000;
const USER_OPCODES: [Opcode; 5] =
    [Opcode::SetTime, Opcode::AddTime, Opcode::SubTime, Opcode::SetSec, Opcode::SetHandle];

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("division by zero")]
    DivisionByZero,
    #[error("calls nest deeper than the limit of {CALL_LIMIT}")]
    CallDepth,
    #[error("more loops are running than the limit of {RUNNING_LOOP_LIMIT}")]
    LoopDepth,
    #[error("the LOOP's step is zero")]
    ZeroStep,
    #[error("ENDLOOP was reached, but its LOOP is not running")]
    StrayEndLoop,
    #[error("the method of TRIM must be 0, 1 or 2, not {0}")]
    TrimMethod(u32),
    #[error(transparent)]
    Template(#[from] TemplateError),
    #[error("SHELL failed: {0}")]
    Shell(#[from] DosError),
}

/// Why the turn ends early, if it does.
type Outcome = Result<Option<Step>, Fault>;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Call {
    return_place: usize,
    /// The loops that were running belong to the caller.
    loop_count: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct RunningLoop {
    place: usize,
    last: u32,
    step: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Vm {
    /// A place among the program's instructions.
    next: usize,
    values: Values,
    calls: Vec<Call>,
    loops: Vec<RunningLoop>,
    random: Random,
    cards: Cards,
    language: Language,
    user: User,
    screen: Screen,
    /// While an INPUT waits.
    editor: Option<LineEditor>,
    /// A shell has had the screen.
    has_shelled: bool,
}

impl Vm {
    pub fn new(
        program: &Program,
        language: Language,
        user: User,
        seed: u64,
        bus: &mut Bus,
    ) -> Self {
        Self {
            next: 0,
            values: Values::new(program),
            calls: Vec::new(),
            loops: Vec::new(),
            random: Random::new(seed),
            cards: Cards::default(),
            language,
            user,
            screen: Screen::new(bus, program.uses(&USER_OPCODES)),
            editor: None,
            has_shelled: false,
        }
    }

    pub fn run(&mut self, image: &Image, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        if !self.values.fit(&image.program) {
            return Err(Diagnostic::error("the saved variables do not fit the program"));
        }
        if std::mem::take(&mut self.has_shelled) {
            self.screen = Screen::new(services.bus(), self.screen.has_status_line());
        }
        let step = self.run_instructions(image, services);
        if self.screen.has_status_line() && !self.has_shelled {
            let status = self.user.status_line(services.now_ms());
            self.screen.show_status(services.bus(), status);
        }
        step
    }

    fn run_instructions(
        &mut self,
        image: &Image,
        services: &mut Services<'_>,
    ) -> Result<Step, Diagnostic> {
        let (program, is_traced) = (&image.program, services.bus().log.is_on(Channel::Script));
        while services.begin_statement() {
            let place = self.next;
            let Some(instruction) = program.instructions.get(place) else {
                return Ok(Step::Done(0));
            };
            if is_traced && self.editor.is_none() {
                image.trace(place, services);
            }
            self.next += 1;
            match self.execute(program, instruction.opcode, program.operands(instruction), services)
            {
                Ok(None) => {}
                Ok(Some(step)) => return Ok(step),
                Err(fault) => return Err(image.locate(Diagnostic::error(fault.to_string()), place)),
            }
        }
        Ok(Step::Running)
    }

    #[inline]
    fn execute(
        &mut self,
        program: &Program,
        opcode: Opcode,
        operands: &[Operand],
        services: &mut Services<'_>,
    ) -> Outcome {
        use Opcode::{Add, Assign, Div, Mod, Mul, Random, Sub};
        match (opcode, operands) {
            (Add | Sub | Mul | Div | Mod | Assign | Random, &[Variable(result), .., amount]) => {
                // The operand before the amount is the result, except in MOD.
                let left = self.values.number(operands[operands.len() - 2]);
                let value = self.calculate(opcode, left, self.values.number(amount))?;
                self.values.set_number(program, result, value);
            }
            (Opcode::If, &[left, Number(comparison), right, Target(target)]) => {
                let order = self.values.number(left).cmp(&self.values.number(right));
                // In the order of `COMPARISONS`.
                let holds = [
                    order.is_eq(),
                    order.is_ne(),
                    order.is_lt(),
                    order.is_le(),
                    order.is_gt(),
                    order.is_ge(),
                ];
                if holds[comparison as usize] {
                    self.next = target as usize;
                }
            }
            (Opcode::Jump, &[Target(target)]) => self.next = target as usize,
            (Opcode::Call, &[Target(target)]) => {
                if self.calls.len() >= CALL_LIMIT {
                    return Err(Fault::CallDepth);
                }
                self.calls.push(Call { return_place: self.next, loop_count: self.loops.len() });
                self.next = target as usize;
            }
            (Opcode::Jump, [Return]) => {
                let Some(call) = self.calls.pop() else { return Ok(Some(Step::Done(0))) };
                self.loops.truncate(call.loop_count);
                self.next = call.return_place;
            }
            (Opcode::Loop, &[Variable(counter), first, last, step, Target(end)]) => {
                let [first, last, step] = [first, last, step].map(|each| self.values.number(each));
                self.values.set_number(program, counter, first);
                if first > last {
                    self.next = end as usize + 1;
                } else {
                    let last = last.min(program.type_of(counter).mask());
                    self.begin_loop(RunningLoop { place: self.next - 1, last, step }, services)?;
                }
            }
            (Opcode::EndLoop, &[Target(start)]) => self.end_round(program, start as usize)?,
            _ => return self.call_library(program, opcode, operands, services),
        }
        Ok(None)
    }

    #[inline]
    fn calculate(&mut self, opcode: Opcode, left: u32, right: u32) -> Result<u32, Fault> {
        match opcode {
            Opcode::Add => Ok(left.wrapping_add(right)),
            Opcode::Sub => Ok(left.wrapping_sub(right)),
            Opcode::Mul => Ok(left.wrapping_mul(right)),
            Opcode::Div => left.checked_div(right).ok_or(Fault::DivisionByZero),
            Opcode::Mod => left.checked_rem(right).ok_or(Fault::DivisionByZero),
            Opcode::Random => Ok(self.random.below(right)),
            _ => Ok(right),
        }
    }

    /// Where the loop at `place` is among those that the present call has running. The loops
    /// after it were left by a jump.
    #[inline]
    fn find_loop(&self, place: usize) -> Option<usize> {
        let first = self.calls.last().map_or(0, |call| call.loop_count);
        (first..self.loops.len()).rfind(|&index| self.loops[index].place == place)
    }

    fn begin_loop(&mut self, new: RunningLoop, services: &mut Services<'_>) -> Result<(), Fault> {
        if new.step == 0 {
            return Err(Fault::ZeroStep);
        }
        services.spend_on_bytes(self.loops.len());
        self.loops.truncate(self.find_loop(new.place).unwrap_or(usize::MAX));
        if self.loops.len() >= RUNNING_LOOP_LIMIT {
            return Err(Fault::LoopDepth);
        }
        self.loops.push(new);
        Ok(())
    }

    #[inline]
    fn end_round(&mut self, program: &Program, start: usize) -> Result<(), Fault> {
        let (Some(index), &[Variable(counter), ..]) =
            (self.find_loop(start), program.operands(&program.instructions[start]))
        else {
            return Err(Fault::StrayEndLoop);
        };
        let RunningLoop { last, step, .. } = self.loops[index];
        let value = self.values.number(Variable(counter)).checked_add(step);
        match value.filter(|&value| value <= last) {
            Some(value) => {
                self.values.set_number(program, counter, value);
                self.loops.truncate(index + 1);
                self.next = start + 1;
            }
            None => self.loops.truncate(index),
        }
        Ok(())
    }
}
