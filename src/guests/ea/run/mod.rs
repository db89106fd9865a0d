//! Runs statements, one turn at a time.

mod console;
mod evaluate;
mod files;
mod folders;
mod programs;
mod transfer;

pub use console::is_key_name;

use super::limits::GOSUB_LIMIT;
use super::state::{Cell, State, Waiting};
use super::syntax::{Action, Finding, Program, Statement};
use crate::guests::source::Span;
use crate::guests::{Diagnostic, Services, Step};

pub struct Turn<'a, 'pc> {
    program: &'a Program,
    state: &'a mut State,
    services: &'a mut Services<'pc>,
}

/// Where the script goes after a statement.
enum Flow {
    Next,
    Jump(usize),
    /// The turn ends at this statement.
    Yield(Step),
}

impl<'a, 'pc> Turn<'a, 'pc> {
    pub fn new(
        program: &'a Program,
        state: &'a mut State,
        services: &'a mut Services<'pc>,
    ) -> Self {
        Self { program, state, services }
    }

    pub fn run(&mut self) -> Result<Step, Diagnostic> {
        if let Some(waiting) = self.state.waiting.take() {
            match self.resume(waiting)? {
                Flow::Yield(step) => return Ok(step),
                _ => self.state.index += 1,
            }
        }
        let program = self.program;
        while let Some(Statement { span, action }) = program.statements.get(self.state.index) {
            if !self.services.begin_statement() {
                return Ok(Step::Running);
            }
            self.services.trace(&program.source, *span);
            if let Some(watch) = &mut self.state.watch {
                watch.reached[self.state.index] = true;
            }
            match self.execute(action)? {
                Flow::Next => self.state.index += 1,
                Flow::Jump(target) => self.state.index = target,
                Flow::Yield(step) => return Ok(step),
            }
        }
        Ok(self.end(0))
    }

    #[inline(always)]
    fn execute(&mut self, action: &'a Action) -> Result<Flow, Diagnostic> {
        match action {
            Action::SetNumber(slot, number) => {
                self.state.numbers[*slot] = Cell::Set(self.number_in_line(number)?);
            }
            Action::SetText(slot, text) => {
                let text = self.text(text)?;
                self.set_text(*slot, text)?;
            }
            Action::Discard(number) => _ = self.number(number)?,
            Action::If { condition, otherwise } => {
                if self.number_in_line(condition)? == 0 {
                    return self.skip_to(*otherwise);
                }
            }
            Action::Else { end } => return self.skip_to(*end),
            Action::Goto(target) => return Ok(Flow::Jump(*target)),
            Action::Gosub(target) => return self.gosub(*target),
            Action::Return => {
                let target = self.state.returns.pop();
                return target.map(Flow::Jump).ok_or_else(|| self.fail(Finding::stray_return));
            }
            Action::Exit(code) => {
                let code = self.number(code)?;
                return Ok(Flow::Yield(self.end(code as u8)));
            }
            Action::Cls => self.state.window.clear(self.services.bus()),
            Action::Color(colours) => self.color(colours)?,
            Action::Say(text) => self.say(text)?,
            Action::AtSay(at, text) => self.say_at(at, text)?,
            Action::Dialog(dialog) => return self.ask(dialog),
            Action::FileSay(handle, text) => self.file_say(handle, text)?,
            Action::FileClose(handle) => self.file_close(handle)?,
            Action::Transfer(transfer) => self.transfer(transfer)?,
            Action::Run(run) => return self.start_program(run),
            Action::Nothing => {}
            Action::Invalid(finding) => return Err(self.fail(|_| (**finding).clone())),
        }
        Ok(Flow::Next)
    }

    fn resume(&mut self, waiting: Waiting) -> Result<Flow, Diagnostic> {
        match self.program.statements.get(self.state.index).map(|statement| &statement.action) {
            Some(Action::Dialog(dialog)) => self.take_answer(dialog, waiting),
            Some(Action::Run(run)) => Ok(self.after_program(run)),
            _ => Err(Diagnostic::error("the saved script waits at a line that waits for nothing")),
        }
    }

    fn skip_to(&self, target: Option<usize>) -> Result<Flow, Diagnostic> {
        target.map(Flow::Jump).ok_or_else(|| self.fail(Finding::unclosed_block))
    }

    fn gosub(&mut self, target: usize) -> Result<Flow, Diagnostic> {
        if self.state.returns.len() >= GOSUB_LIMIT {
            let message = format!("`GOSUB` nests deeper than the limit of {GOSUB_LIMIT}");
            return Err(self.error(message, "leave each subroutine by `RETURN`"));
        }
        self.state.returns.push(self.state.index + 1);
        Ok(Flow::Jump(target))
    }

    fn end(&mut self, exit_code: u8) -> Step {
        self.save_files(|_| true);
        Step::Done(exit_code)
    }

    /// Of the statement that is running, or of the last one when the script has run off its end.
    fn span(&self) -> Span {
        let statements = &self.program.statements;
        let statement = statements.get(self.state.index).or(statements.last());
        statement.map_or_else(Span::default, |statement| statement.span)
    }

    /// `finding` is given the span of the statement.
    #[cold]
    fn fail(&self, finding: impl FnOnce(Span) -> Finding) -> Diagnostic {
        finding(self.span()).diagnostic(&self.program.source, self.state.strict)
    }

    fn error(&self, message: String, help: &'static str) -> Diagnostic {
        self.fail(|span| Finding::error(span, message, help))
    }

    /// Tells the user of something that the script may pass over in silence.
    fn notice(&mut self, text: &str) {
        let source = &self.program.source;
        let text = format!("{}:{}: {text}", source.name(), source.line_number(self.span()));
        self.services.bus().log.notice(crate::formats::cp437::printable(&text));
    }

    /// Puts the probes that follow down to this line, and to a variable or function.
    fn begin_probes(&mut self, purpose: &str) {
        self.services.set_probe_place(&self.program.source, self.span());
        self.services.bus().probes.set_purpose(purpose);
    }
}
