//! One turn of the interpreter: statements, calls and returns, and the operands of a command.

use std::collections::VecDeque;
use std::sync::Arc;

use super::limits;
use super::state::{Argument, Call, Interrupted, State, TextWait};
use super::syntax::{Action, Cursor, Expr, Name, Operator, Place, Program, Statement};
use super::variables::Slot;
use crate::guests::novel::{Fault, Outcome, check_limit, excerpt, fail};
use crate::guests::{Diagnostic, Services, Step};
use crate::machine::Wait;

pub struct Engine<'a, 'pc> {
    pub program: &'a Program,
    pub state: &'a mut State,
    pub services: &'a mut Services<'pc>,
    /// Of the command that is running.
    pub operands: &'a [Expr],
    /// How much this statement has handed to `_eval`.
    pub evaluated_terms: usize,
}

impl<'a, 'pc> Engine<'a, 'pc> {
    pub fn new(
        program: &'a Program,
        state: &'a mut State,
        services: &'a mut Services<'pc>,
    ) -> Self {
        Self { program, state, services, operands: &[], evaluated_terms: 0 }
    }

    pub fn take_turn(&mut self) -> Result<Step, Diagnostic> {
        let step = self.run_statements();
        let is_over = matches!(step, Err(_) | Ok(Step::Done(_)));
        let is_resting = matches!(step, Ok(Step::Waiting(Wait::Key)));
        if is_over || is_resting {
            self.keep_globals();
        }
        if is_over || std::mem::take(&mut self.state.must_redraw) {
            self.redraw(is_over);
        }
        if is_over {
            self.state.display.close(self.services.bus());
        }
        step
    }

    fn run_statements(&mut self) -> Result<Step, Diagnostic> {
        self.spring_trap();
        while !self.state.has_ended {
            if !self.services.begin_statement() {
                return Ok(Step::Running);
            }
            let game = &self.state.game;
            let (place, outcome) = if self.state.overlay.is_some() || game.prompt.is_some() {
                let asked_at = game.next.previous();
                match self.serve_player() {
                    Ok(Some(wait)) => return Ok(Step::Waiting(wait)),
                    outcome => (asked_at, outcome.map(drop)),
                }
            } else if !game.unprinted.is_empty() {
                (game.next.previous(), self.print_some())
            } else {
                let place = game.next;
                let Some(statement) = self.program.statement(place) else { break };
                self.state.game.next = place.next();
                (place, self.execute(statement))
            };
            match outcome {
                Ok(()) => {}
                Err(fault @ Fault::Failed(_)) => self.report(&fault, place),
                Err(fault @ Fault::Limit(_)) => return Err(self.describe(&fault, place)),
            }
        }
        Ok(Step::Done(0))
    }

    #[cold]
    fn describe(&mut self, fault: &Fault, place: Place) -> Diagnostic {
        let mut diagnostic = fault.to_diagnostic();
        if let Some(statement) = self.program.statement(place) {
            diagnostic = self.program.locate(diagnostic, statement);
            let (source, span) = self.program.position(statement);
            self.services.spend_on_bytes(source.line_at(span).len() * 16);
        }
        diagnostic
    }

    pub fn report(&mut self, fault: &Fault, place: Place) {
        let summary = self.describe(fault, place).summary();
        self.services.bus().log.notice(summary);
    }

    #[inline]
    fn execute(&mut self, statement: &'a Statement) -> Outcome {
        let (source, span) = self.program.position(statement);
        self.services.trace(source, span);
        self.evaluated_terms = 0;
        match &statement.action {
            Action::Builtin(command, operands) => {
                self.operands = operands;
                (command.run)(self)
            }
            Action::If { condition, is_notif, line_end } => {
                let holds = if *is_notif { self.fails(condition) } else { self.holds(condition) };
                if !matches!(holds, Ok(true)) {
                    self.state.game.next = *line_end;
                }
                holds.map(drop)
            }
            Action::Label(name) => {
                let is_new =
                    !std::mem::replace(&mut self.state.meanings[name.0].is_passed_label, true);
                self.state.have_globals_changed |= is_new && self.state.setup.keeps_label_log;
                Ok(())
            }
            Action::Subroutine(name, operands) => self.call_subroutine(*name, operands),
            Action::Text => self.start_line(self.program.text_of(statement)),
            Action::Mark => Ok(()),
            Action::Unknown => fail(unknown_command(self.program, statement)),
            Action::Malformed(fault) => Err(fault.clone()),
        }
    }

    fn holds(&mut self, condition: &Expr) -> Outcome<bool> {
        Ok(self.number_of(condition)? != 0)
    }

    /// The old `notif` wants every term of an `&&` chain to be false.
    fn fails(&mut self, condition: &Expr) -> Outcome<bool> {
        match condition {
            Expr::Binary(Operator::And, terms) if !self.state.setup.uses_new_if => {
                Ok(self.fails(&terms[0])? && self.fails(&terms[1])?)
            }
            _ => Ok(!self.holds(condition)?),
        }
    }

    fn call_subroutine(&mut self, name: Name, operands: &[Expr]) -> Outcome {
        match self.program.label(name) {
            Some(target) => self.call_with(target, operands),
            None => fail(format!("there is no label `*{}`", self.spelling(name))),
        }
    }

    pub fn call_with(&mut self, target: Place, operands: &[Expr]) -> Outcome {
        let arguments = operands.iter().map(|operand| self.argument(operand));
        let arguments = arguments.collect::<Outcome<_>>()?;
        self.push_call(target, arguments, None)
    }

    fn argument(&mut self, operand: &Expr) -> Outcome<Argument> {
        let has_text = self.is_text(operand) || matches!(operand, Expr::Colour(_) | Expr::Name(_));
        Ok(Argument {
            number: (!self.is_text(operand)).then(|| self.number_of(operand)).transpose()?,
            text: has_text.then(|| self.text_of(operand)).transpose()?,
            variable: match operand {
                Expr::NumberVariable(index) | Expr::StringVariable(index) => {
                    Some(self.index_of(index)?)
                }
                _ => None,
            },
        })
    }

    /// Calls a routine of the game's from the middle of a line or a wait, which go on afterwards.
    pub fn interrupt(&mut self, routine: Place, text_wait: Option<TextWait>) -> Outcome {
        let game = &mut self.state.game;
        if game.calls.iter().all(|call| call.interrupted.is_none()) {
            game.story_stage = Some(Box::new((game.scene.clone(), game.page.clone())));
        }
        let (unprinted, prompt) = (std::mem::take(&mut game.unprinted), game.prompt.take());
        let interrupted = Box::new(Interrupted { unprinted, prompt, text_wait });
        self.push_call(routine, VecDeque::new(), Some(interrupted))
    }

    fn push_call(
        &mut self,
        target: Place,
        arguments: VecDeque<Argument>,
        interrupted: Option<Box<Interrupted>>,
    ) -> Outcome {
        let game = &mut self.state.game;
        check_limit(game.calls.len() + 1, limits::CALLS, "nested calls")?;
        let texts = arguments.iter().flat_map(|argument| &argument.text);
        let own_bytes = texts.map(|text| text.len()).sum::<usize>()
            + interrupted.as_ref().map_or(0, |story| story.unprinted.len());
        let held_bytes =
            game.calls.last().map_or(0, |call| call.held_bytes).saturating_add(own_bytes);
        check_limit(held_bytes, limits::ALL_STRING_BYTES, "bytes of text in open calls")?;
        let (return_to, loop_count) = (std::mem::replace(&mut game.next, target), game.loops.len());
        game.calls.push(Call { return_to, loop_count, arguments, held_bytes, interrupted });
        Ok(())
    }

    /// With a `target`, whatever the call had interrupted is dropped.
    pub fn return_from_call(&mut self, target: Option<Place>) -> Outcome {
        let game = &mut self.state.game;
        let Some(call) = game.calls.pop() else { return fail("`return` without a `gosub`") };
        game.loops.truncate(call.loop_count);
        game.next = target.unwrap_or(call.return_to);
        if let Some(story) = call.interrupted {
            if target.is_none() {
                (game.unprinted, game.prompt) = (story.unprinted, story.prompt);
            }
            if story.text_wait.is_some_and(|wait| wait.is_page && !wait.has_run_texec) {
                self.turn_page();
            }
            self.state.must_redraw = true;
        }
        Ok(())
    }

    pub fn current_statement(&self) -> Option<&'a Statement> {
        self.program.statement(self.state.game.next.previous())
    }
}

/// The operands of the running command, counted from 0.
impl<'a> Engine<'a, '_> {
    #[inline]
    pub fn operand(&self, index: usize) -> Outcome<&'a Expr> {
        self.operands.get(index).map_or_else(|| fail("an operand is missing"), Ok)
    }

    pub fn operands_from(&self, index: usize) -> &'a [Expr] {
        self.operands.get(index..).unwrap_or_default()
    }

    #[inline]
    pub fn number(&mut self, index: usize) -> Outcome<i32> {
        self.number_of(self.operand(index)?)
    }

    pub fn number_or(&mut self, index: usize, default: i32) -> Outcome<i32> {
        self.operands.get(index).map_or(Ok(default), |operand| self.number_of(operand))
    }

    /// Negative times count as none.
    pub fn duration_ms(&mut self, index: usize) -> Outcome<u32> {
        Ok(self.number(index)?.max(0) as u32)
    }

    pub fn text(&mut self, index: usize) -> Outcome<Arc<str>> {
        self.text_of(self.operand(index)?)
    }

    /// A bare word such as `off` or `l`, which an alias of that name does not hide.
    pub fn keyword(&mut self, index: usize) -> Outcome<String> {
        Ok(match self.operand(index)? {
            Expr::Name(name) => self.spelling(*name).to_owned(),
            other => excerpt(&self.printed(other)?).to_ascii_lowercase(),
        })
    }

    #[inline]
    pub fn label(&mut self, index: usize) -> Outcome<Place> {
        self.label_of(self.operand(index)?)
    }

    pub fn optional_label(&mut self, index: usize) -> Outcome<Option<Place>> {
        self.operands.get(index).map(|operand| self.label_of(operand)).transpose()
    }

    #[inline]
    pub fn slot(&mut self, index: usize) -> Outcome<Slot> {
        self.slot_of(self.operand(index)?)
    }

    #[inline]
    pub fn set_number(&mut self, index: usize, value: impl Into<i32>) -> Outcome {
        let slot = self.slot(index)?;
        self.store(slot, value.into())
    }

    /// Stores values in the operands from `first` on, as far as there are any.
    pub fn set_numbers(&mut self, first: usize, values: &[i32]) -> Outcome {
        let mut pairs = (first..self.operands.len()).zip(values);
        pairs.try_for_each(|(index, &value)| self.set_number(index, value))
    }

    pub fn set_text(&mut self, index: usize, text: impl Into<Arc<str>>) -> Outcome {
        let variable = self.string_index_of(self.operand(index)?)?;
        self.store_string(variable, text)
    }
}

pub fn unknown_command(program: &Program, statement: &Statement) -> String {
    let word = Cursor::new(program.text_of(statement)).word();
    format!("unknown command `{}`", excerpt(&word))
}
