//! Running one fiber's instructions.

use std::sync::Arc;

use super::code::{Code, Instruction, Invocation};
use super::library::{Library, Place, Unreachable};
use super::limits;
use super::state::{Fiber, Position, Sequel, State, Status};
use super::value::{Operator, Prefix, Value};
use super::variables::Assignment;
use super::words::Arguments;
use crate::guests::novel::{Fault, Findings, Outcome, check_limit, fail};
use crate::guests::{Diagnostic, Services};

/// Charged for a word of power, and for a string operation, on top of their statement.
const WORD_BYTES: usize = 32;

/// It lives for one turn.
pub struct Engine<'a, 'pc> {
    pub library: &'a mut Library,
    pub state: &'a mut State,
    pub services: &'a mut Services<'pc>,
    /// The running fiber's own, which go back to it when it rests.
    pub position: Position,
    pub status: Status,
    /// The error in a script that could not be loaded, which ends the run.
    pub broken_script: Option<Diagnostic>,
}

impl<'a, 'pc> Engine<'a, 'pc> {
    pub fn new(
        library: &'a mut Library,
        state: &'a mut State,
        services: &'a mut Services<'pc>,
    ) -> Self {
        let position = Position::default();
        Self { library, state, services, position, status: Status::Ready, broken_script: None }
    }

    pub fn running_fiber(&mut self) -> Option<&mut Fiber> {
        self.state.game.fibers.get_mut(self.state.game.running?)
    }

    /// Runs until the fiber waits or stops. If it is still ready then, the turn is over.
    pub fn run_fiber(&mut self) -> Outcome {
        if let Status::HasChosen(sequel, index) = std::mem::replace(&mut self.status, Status::Ready)
        {
            self.follow_choice(sequel, index)?;
        }
        while self.status == Status::Ready {
            let script = self.position.place.script;
            let Some(code) = self.library.scripts.get(script).cloned() else {
                return fail("no such script");
            };
            if !self.run_in(&code, script)? {
                break;
            }
        }
        Ok(())
    }

    /// Runs while the fiber is ready and in this script. Returns false when the turn is over.
    fn run_in(&mut self, code: &Code, script: usize) -> Outcome<bool> {
        loop {
            let index = self.position.place.index;
            let Some(instruction) = code.instructions.get(index) else {
                self.status = Status::Stopped;
                return Ok(true);
            };
            self.position.place.index = index + 1;
            match instruction {
                Instruction::Statement => {
                    self.position.stack.clear();
                    if !self.services.begin_statement() {
                        self.position.place.index = index;
                        return Ok(false);
                    }
                    self.services.trace(&code.source, code.spans[index]);
                }
                Instruction::Invoke(invocation) => {
                    self.invoke(invocation)?;
                    if self.status != Status::Ready || self.position.place.script != script {
                        return Ok(true);
                    }
                }
                Instruction::Jump(target) => self.position.place.index = *target,
                Instruction::JumpUnless(target) => {
                    if !self.pop().is_true() {
                        self.position.place.index = *target;
                    }
                }
                Instruction::Discard => drop(self.pop()),
                Instruction::Push(value) => self.position.stack.push(value.clone()),
                Instruction::Load(slot) => {
                    self.position.stack.push(self.state.variables.get(*slot))
                }
                Instruction::LoadNamed => {
                    let name = self.pop_name();
                    self.position.stack.push(self.state.variables.named(&name));
                }
                Instruction::Store(slot, how) => self.store(*slot, *how)?,
                Instruction::StoreNamed(how) => {
                    let (value, name) = (self.pop(), self.pop_name());
                    self.position.stack.push(value);
                    self.state.variables.slot(&name).and_then(|slot| self.store(slot, *how))?;
                }
                Instruction::Operate(operator) => self.operate(*operator)?,
                Instruction::Prefix(prefix) => {
                    let value = self.apply_prefix(*prefix)?;
                    self.position.stack.push(value);
                }
            }
        }
    }

    #[inline]
    fn pop(&mut self) -> Value {
        self.position.stack.pop().unwrap_or(Value::Number(0))
    }

    #[inline]
    fn operate(&mut self, operator: Operator) -> Outcome {
        self.services.spend_on_bytes(1);
        if let [.., Value::Number(left), Value::Number(right)] = &mut self.position.stack[..] {
            *left = operator.on_numbers(*left, *right)?;
            self.position.stack.pop();
            return Ok(());
        }
        let (right, left) = (self.pop(), self.pop());
        let result = operator.apply(&left, &right)?;
        self.services.spend_on_bytes(WORD_BYTES + right.text_bytes() + result.text_bytes());
        self.position.stack.push(result);
        Ok(())
    }

    /// An assignment has no result, and leaves a 0 on the stack.
    #[inline]
    fn store(&mut self, slot: usize, how: Assignment) -> Outcome {
        let variables = &mut self.state.variables;
        let Some(top) = self.position.stack.last_mut() else { return Ok(()) };
        if let (Value::Number(value), Some(held)) = (&mut *top, variables.number_mut(slot)) {
            *held = match how {
                Assignment::Set => *value,
                Assignment::Add => held.wrapping_add(*value),
                Assignment::Subtract => held.wrapping_sub(*value),
            };
            *value = 0;
            return Ok(());
        }
        variables.assign(slot, how, std::mem::replace(top, Value::Number(0)))?;
        self.services.spend_on_bytes(variables.get(slot).text_bytes());
        Ok(())
    }

    fn pop_name(&mut self) -> Arc<str> {
        let name = self.pop().to_text();
        self.services.spend_on_bytes(WORD_BYTES + name.len());
        name
    }

    fn apply_prefix(&mut self, prefix: Prefix) -> Outcome<Value> {
        let value = self.pop();
        Ok(Value::Number(match (prefix, &value) {
            (Prefix::ToText, _) => return Ok(Value::Text(value.to_text())),
            (Prefix::Not, Value::Text(text)) => {
                return Ok(Value::Text(if text.is_empty() { "1" } else { "" }.into()));
            }
            (Prefix::Not, _) => i32::from(!value.is_true()),
            (Prefix::Negate, _) => value.number()?.wrapping_neg(),
            (Prefix::Abs, _) => value.strict_number()?.wrapping_abs(),
            (Prefix::ToNumber, _) => value.to_number(),
            (Prefix::Random, _) => {
                let bound = value.strict_number()?;
                self.state.random.below(bound.unsigned_abs()) as i32 * bound.signum()
            }
        }))
    }

    fn invoke(&mut self, Invocation { word, names }: &Invocation) -> Outcome {
        let stack = &mut self.position.stack;
        let first = stack.len().saturating_sub(names.len());
        let arguments = Arguments::bind(word, names, &mut stack[first..]);
        stack.truncate(first);
        self.services.spend_on_bytes(WORD_BYTES);
        self.position.stack.push(Value::Number(0));
        (word.run)(self, &arguments)
    }

    /// Replaces the 0 that a word gives unless it says otherwise.
    pub fn give(&mut self, result: Value) -> Outcome {
        self.position.stack.pop();
        self.position.stack.push(result);
        Ok(())
    }

    /// Labels without a script's name are in that of the running fiber.
    pub fn find_label(&mut self, label: &str) -> Outcome<Place> {
        let (mut findings, from) = (Findings::default(), self.position.place.script);
        let drives = self.services.drives();
        let found =
            self.library.find(label, from, drives, &mut self.state.variables, &mut findings);
        let error = match (findings.into_first_error(), found) {
            (Some(error), _) | (None, Err(Unreachable::Unreadable(error))) => error,
            (None, Err(Unreachable::Missing(message))) => return fail(message),
            (None, Ok(place)) => return Ok(place),
        };
        self.broken_script = Some(error);
        Err(Fault::Limit(String::new()))
    }

    /// The label with its script's name, so that it means the same from anywhere.
    pub fn full_label(&self, label: &str) -> Arc<str> {
        let code = self.library.scripts.get(self.position.place.script);
        let is_local = |code: &&Arc<Code>| {
            !label.is_empty()
                && (!label.contains('.') || code.labels.contains_key(&*label.to_ascii_lowercase()))
        };
        code.filter(is_local).map_or(label.into(), |code| format!("{}.{label}", code.name).into())
    }

    pub fn jump(&mut self, label: &str, is_call: bool) -> Outcome {
        let script = self.position.place.script;
        // Most jumps are to a label nearby, written in lower case.
        let place = match self.library.scripts.get(script).and_then(|code| code.labels.get(label)) {
            Some(&index) => Place { script, index },
            None => self.find_label(label)?,
        };
        let from = std::mem::replace(&mut self.position.place, place);
        if is_call {
            let stack = self.position.stack.clone();
            self.services.spend_on_bytes(stack.len());
            if let Some(fiber) = self.running_fiber() {
                fiber.calls.truncate(limits::REMEMBERED_CALLS - 1);
                fiber.calls.push_front(Position { place: from, stack });
            }
        }
        Ok(())
    }

    /// Takes an entry of a list such as `a:b:c`. Past its ends nothing happens.
    pub fn jump_by_index(&mut self, labels: &str, index: i32, is_call: bool) -> Outcome {
        let label = usize::try_from(index).ok().and_then(|index| labels.split(':').nth(index));
        label.filter(|label| !label.is_empty()).map_or(Ok(()), |label| self.jump(label, is_call))
    }

    fn follow_choice(&mut self, sequel: Sequel, index: usize) -> Outcome {
        let choice = self.state.game.choices.defined.get(index).cloned().unwrap_or_default();
        if sequel == Sequel::Result {
            return self.give(Value::Number(index as i32));
        }
        if choice.labels.is_empty() {
            return fail("the choice that was picked has no label");
        }
        let last = choice.labels.matches(':').count() as i32;
        let entry = self.state.variables.named(&choice.variable).to_number().clamp(0, last);
        self.jump_by_index(&choice.labels, entry, sequel == Sequel::Call)
    }

    /// With no name, it is called after its label.
    pub fn start_fiber(&mut self, label: &str, name: Option<Arc<str>>) -> Outcome {
        let fiber =
            Fiber::new(name.unwrap_or_else(|| self.full_label(label)), self.find_label(label)?);
        self.services.spend_on_bytes(self.state.game.fibers.len());
        let game = &mut self.state.game;
        if game.fibers.len() >= limits::FIBERS {
            game.drop_stopped_fibers();
        }
        game.fibers.push(fiber);
        check_limit(game.fibers.len(), limits::FIBERS, "fibers")
    }
}
