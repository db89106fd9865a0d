//! The script machine: its state, its turn, and the instructions of registers and flow.

mod devices;
mod waits;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::console::Console;
use super::instruction::Instruction;
use super::library::Library;
use super::macros::Words;
use super::port::Port;
use super::records::RecordFile;
use super::registers::{Locals, Register, Registers};
use super::script::{self, ScriptFile, Statement};
use crate::formats::cp437;
use crate::guests::terminal::leading_number;
use crate::guests::{Diagnostic, Launch, Services, Step};
use crate::machine::Bus;
use crate::machine::clock::NEVER;
pub use devices::{DELAY_LIMIT_MS, THROTTLE_LIMIT_MS, minute_of_day, port_number};
use waits::Activity;

const STACK_ITEMS: usize = 10;
const CALL_LIMIT: usize = 1000;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Place {
    /// An index into the library.
    script: usize,
    statement: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Caller {
    place: Place,
    locals: Locals,
    trap: Option<Trap>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Trap {
    place: Place,
    caller_count: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Interpreter {
    library: Library,
    next: Place,
    callers: Vec<Caller>,
    trap: Option<Trap>,
    registers: Registers,
    stack: Vec<serde_bytes::ByteBuf>,
    /// What the last instruction is still doing.
    activity: Option<Activity>,
    port: Port,
    console: Console,
    file: Option<RecordFile>,
    is_unattended: bool,
    /// Whether text that is too long for its register is an error.
    is_strict: bool,
}

impl Interpreter {
    pub(super) fn new(launch: &Launch, bus: &mut Bus) -> Result<Self, Diagnostic> {
        let now_ps = bus.clock.now_ps;
        let mut registers = Registers::new(now_ps);
        let arguments: Vec<_> = launch.arguments.iter().map(|it| cp437::encode_lossy(it)).collect();
        registers.set_locals(arguments.iter().map(Vec::as_slice));
        let mut is_unattended = false;
        for (name, value) in &launch.overrides {
            let register = match *name.as_bytes() {
                [letter] | [b'&', letter] => Register::named(letter),
                _ => None,
            };
            match register {
                Some(register) => registers.set(register, &cp437::encode_lossy(value), now_ps),
                None if name.eq_ignore_ascii_case("UNATTENDED") => is_unattended = value != "0",
                None => {
                    return Err(Diagnostic::error(format!("Fido has no register `{name}`"))
                        .help("set 1 to 8, A, B, C, E, R, S, T or UNATTENDED"));
                }
            }
        }
        let (library, port) = (Library::new(launch)?, Port::new());
        port.open(bus, registers.baud);
        Ok(Self {
            library,
            next: Place::default(),
            callers: Vec::new(),
            trap: None,
            registers,
            stack: Vec::new(),
            activity: None,
            port,
            console: Console::new(bus),
            file: None,
            is_unattended,
            is_strict: launch.strict,
        })
    }

    pub(super) fn run(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        self.receive(services.bus());
        let step = self.run_statements(services);
        self.console.show_line_state(services.bus(), &self.port, self.registers.baud);
        if matches!(step, Ok(Step::Done(_)) | Err(_)) {
            // However the script ends, the records that it wrote are kept.
            let closed = self.close_file(services);
            return step.and_then(|step| closed.map(|()| step));
        }
        step
    }

    fn run_statements(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        let (mut index, mut script) = (self.next.script, self.script()?);
        let mut operands = Words::default();
        while services.begin_statement() {
            if self.activity.is_some()
                && let Some(step) = self.carry_on(services)
            {
                return Ok(step);
            }
            if services.now_ps() >= self.trap_due_ps() {
                self.spring_trap(&*self.script()?);
            }
            if index != self.next.script {
                (index, script) = (self.next.script, self.script()?);
            }
            let Some(statement) = script.statements.get(self.next.statement) else {
                self.leave_script(0);
                continue;
            };
            if statement.instruction.needs_idle_line() && !self.port.has_sent_all(services.bus()) {
                self.activity = Some(Activity::Sending);
                continue;
            }
            services.trace(&script.source, statement.span);
            self.next.statement += 1;
            let pieces = script.pieces(statement);
            // A jump to a known label has nothing to expand.
            if statement.target.is_none() || statement.instruction == Instruction::If {
                operands.expand(pieces, &self.registers, services.now_ps());
                services.spend_on_bytes(pieces.len());
            }
            self.execute(&script, statement, &operands, services)
                .map_err(|error| error.at(&script.source, statement.span))?;
        }
        Ok(Step::Running)
    }

    fn script(&self) -> Result<Arc<ScriptFile>, Diagnostic> {
        let script = self.library.get(self.next.script);
        script.ok_or_else(|| Diagnostic::error("the saved state lacks the script that is running"))
    }

    #[inline]
    fn execute(
        &mut self,
        script: &ScriptFile,
        statement: &Statement,
        operands: &Words,
        services: &mut Services<'_>,
    ) -> Result<(), Diagnostic> {
        let (registers, first) = (&mut self.registers, operands.get(0));
        let target = || match (statement.target, statement.instruction.label_position()) {
            (Some(target), _) => Ok(target as usize),
            (None, position) => {
                let name = operands.get(position.unwrap_or(0));
                let found = script.find_label(name).ok_or_else(|| script::missing_label(name))?;
                Ok::<_, Diagnostic>(found as usize)
            }
        };
        let mut jumps = false;
        match statement.instruction {
            Instruction::Set(register) => self.set(register, first, services.bus())?,
            Instruction::Add => {
                registers.accumulator = registers.accumulator.wrapping_add(number(first));
            }
            Instruction::Sub => {
                registers.accumulator = registers.accumulator.wrapping_sub(number(first));
            }
            Instruction::Push if self.stack.len() >= STACK_ITEMS => {
                return Err(Diagnostic::error("the stack is full: it holds 10 items"));
            }
            Instruction::Push => self.stack.push(first.to_vec().into()),
            Instruction::Pop(register) => {
                let item =
                    self.stack.pop().ok_or_else(|| Diagnostic::error("the stack is empty"))?;
                self.set(register, &item, services.bus())?;
            }
            Instruction::Jump => jumps = true,
            Instruction::JumpIfZero => jumps = registers.accumulator == 0,
            Instruction::JumpIfNotZero => jumps = registers.accumulator != 0,
            Instruction::DecrementAndJump => {
                registers.accumulator = registers.accumulator.wrapping_sub(1);
                jumps = registers.accumulator != 0;
            }
            Instruction::JumpIfError => jumps = registers.error,
            Instruction::If => jumps = registers.matches(first),
            Instruction::Trap => {
                let place = Place { statement: target()?, ..self.next };
                self.trap = Some(Trap { place, caller_count: self.callers.len() });
            }
            Instruction::Call => self.call(operands, services)?,
            Instruction::Return if operands.count() == 0 => self.leave_script(0),
            Instruction::Return => {
                registers.error = leading_number(first) != 0;
                self.leave_script(self.registers.error.into());
            }
            Instruction::Faulty(flaw) => return Err(script.explain(flaw, statement.span)),
            other => self.use_device(other, operands, services)?,
        }
        if jumps {
            self.next.statement = target()?;
        }
        Ok(())
    }

    fn set(&mut self, register: Register, text: &[u8], bus: &mut Bus) -> Result<(), Diagnostic> {
        if self.is_strict && register.capacity_bytes().is_some_and(|room| text.len() > room) {
            return Err(Diagnostic::error("the text is too long for the register"));
        }
        self.registers.set(register, text, bus.clock.now_ps);
        if register == Register::Baud {
            self.port.open(bus, self.registers.baud);
        }
        Ok(())
    }

    fn call(&mut self, operands: &Words, services: &mut Services<'_>) -> Result<(), Diagnostic> {
        if self.callers.len() >= CALL_LIMIT {
            return Err(Diagnostic::error(format!(
                "calls nest deeper than the limit of {CALL_LIMIT}"
            )));
        }
        let script = self.library.load(operands.get(0), services.drives())?;
        self.callers.push(Caller {
            place: self.next,
            locals: self.registers.locals,
            trap: self.trap,
        });
        self.registers.set_locals(operands.iter().skip(1));
        self.next = Place { script, statement: 0 };
        Ok(())
    }

    /// `exit_code` counts only if there is no caller.
    fn leave_script(&mut self, exit_code: u8) {
        match self.callers.pop() {
            Some(Caller { place, locals, trap }) => {
                (self.next, self.registers.locals, self.trap) = (place, locals, trap);
            }
            None => self.activity = Some(Activity::Ending { exit_code }),
        }
    }

    #[inline]
    fn trap_due_ps(&self) -> u64 {
        if self.trap.is_some() { self.registers.trap_due_ps() } else { NEVER }
    }

    fn spring_trap(&mut self, script: &ScriptFile) {
        // The manual sets &T and then zeroes &C. In between, the old time must not spring the trap.
        let around = script.statements.get(self.next.statement.saturating_sub(1)..);
        let is_being_set = matches!(around, Some([before, next, ..])
            if before.instruction == Instruction::Set(Register::Trap)
                && next.instruction == Instruction::Set(Register::Clock));
        let Some(trap) = self.trap.filter(|_| !is_being_set) else { return };
        if let Some(setter) = self.callers.get(trap.caller_count) {
            self.registers.locals = setter.locals;
        }
        self.callers.truncate(trap.caller_count);
        self.next = trap.place;
        self.registers.set(Register::Trap, b"0", 0);
    }
}

fn number(text: &[u8]) -> u16 {
    leading_number(text) as u16
}
