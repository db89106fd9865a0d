//! The tasks of a shell, and how they are done or given up.

use serde::{Deserialize, Serialize};

use super::Turn;
use super::batch::Batch;
use super::commands::{Copying, Listing, Loop};
use super::failure::Result;
use super::line::{Pipeline, Redirected};
use super::output::Output;
use super::question::Question;
use super::utilities::Utility;
use crate::dos::DosError;
use crate::dos::process::Ending;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Task {
    /// Shows the prompt, again and again until redirected input ends.
    Prompt,
    Ask(Question),
    /// A command line, its variables already replaced.
    Line(Vec<u8>),
    Batch(Batch),
    Loop(Loop),
    Pipeline(Pipeline),
    Copy(Copying),
    Dir(Listing),
    Output(Output),
    Utility(Utility),
    /// Takes the exit code of the child that has just ended.
    AfterChild,
    RestoreHandle(Redirected),
    RestoreEcho(bool),
}

impl Task {
    pub fn is_batch(&self) -> bool {
        matches!(self, Self::Batch(_))
    }
}

impl Turn<'_> {
    pub(super) fn push(&mut self, task: Task) {
        self.shell.agenda.push(task);
    }

    /// A task that has more to do puts itself back, below any that must come first.
    pub(super) fn do_next_task(&mut self) -> Result {
        let Some(task) = self.shell.agenda.pop() else { return Ok(()) };
        match task {
            Task::Prompt => return self.prompt(),
            Task::Ask(question) => return self.hear(question),
            Task::Line(line) => return self.run_line(&line),
            Task::Batch(batch) => return self.continue_batch(batch),
            Task::Loop(for_loop) => return for_loop.go_on(self),
            Task::Pipeline(pipeline) => return self.continue_pipeline(pipeline),
            Task::Copy(copying) => return copying.go_on(self),
            Task::Dir(listing) => return listing.go_on(self),
            Task::Output(output) => return output.go_on(self),
            Task::Utility(utility) => return utility.go_on(self),
            Task::AfterChild => {
                self.shell.error_level = self.dos.child_exit_code();
                if self.dos.last_exit.ending == Ending::Break {
                    return Err(DosError::Break.into());
                }
            }
            Task::RestoreHandle(redirected) => return self.restore(redirected),
            Task::RestoreEcho(echoes) => self.shell.echoes = echoes,
        }
        Ok(())
    }

    fn prompt(&mut self) -> Result {
        // A mistyped name at the prompt is no request for another disk.
        self.machine.bus.drives.forget_lookups();
        self.push(Task::Prompt);
        match self.dos.input_has_ended(self.machine) {
            Ok(false) => {
                self.show_prompt();
                self.push(Task::Ask(Question::Command));
            }
            Err(error @ DosError::Blocked(_)) => return Err(error.into()),
            Ok(true) | Err(_) => self.abandon_tasks(0),
        }
        Ok(())
    }

    /// Gives up all tasks but the first `kept`, and undoes what they had set up.
    pub(super) fn abandon_tasks(&mut self, kept: usize) {
        let kept = kept.min(self.shell.agenda.len());
        for task in self.shell.agenda.split_off(kept).into_iter().rev() {
            match task {
                Task::RestoreHandle(redirected) => _ = self.restore(redirected),
                Task::RestoreEcho(echoes) => self.shell.echoes = echoes,
                Task::Pipeline(pipeline) => self.abandon_pipeline(&pipeline),
                _ => {}
            }
        }
    }

    /// Gives up all that was begun from the prompt, or by `/C`.
    pub(super) fn abandon_command(&mut self) {
        self.abandon_tasks(matches!(self.shell.agenda.first(), Some(Task::Prompt)).into());
    }

    /// Where on the agenda the batch file is that runs now.
    pub(super) fn batch_place(&self) -> Option<usize> {
        self.shell.agenda.iter().rposition(Task::is_batch)
    }

    /// Ctrl-C ends the command, and a batch file too if the user agrees.
    pub(super) fn interrupt(&mut self) {
        match self.batch_place() {
            Some(place) => {
                self.abandon_tasks(place + 1);
                self.alert("\r\nTerminate batch job (Y/N)?");
                self.push(Task::Ask(Question::EndBatch));
            }
            None => self.abandon_command(),
        }
    }
}
