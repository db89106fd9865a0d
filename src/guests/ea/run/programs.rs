//! `CALL` and `EXEC`.

use super::folders::tidy;
use super::{Flow, Turn};
use crate::formats::cp437;
use crate::guests::ea::predefined::COLOR_CARD;
use crate::guests::ea::state::{Cell, Waiting};
use crate::guests::ea::syntax::Run;
use crate::guests::text_window::TextWindow;
use crate::guests::{Diagnostic, Step};

const SUCCESS: i32 = 0;
const FAILURE: i32 = -1;

impl Turn<'_, '_> {
    pub(super) fn start_program(&mut self, run: &Run) -> Result<Flow, Diagnostic> {
        let words: Result<Vec<_>, _> = run.words.iter().map(|word| self.text(word)).collect();
        let line = words?.join(&b' ');
        let line = line.trim_ascii();
        let (name, tail) = line.split_at(line.iter().take_while(|&&byte| byte != b' ').count());
        let name = tidy(name);

        self.save_files(|_| true);
        let started = self.services.dos.start_program(self.services.machine, &name, tail);
        self.watch_program(&name, started.is_ok());
        if let Err(error) = started {
            self.notice(&format!("{} could not be run: {error}", cp437::glyphs(&name)));
            self.set_result(run, FAILURE);
            return Ok(Flow::Next);
        }
        self.state.waiting = Some(Waiting::Program);
        Ok(Flow::Yield(Step::Running))
    }

    pub(super) fn after_program(&mut self, run: &Run) -> Flow {
        let exit_code = self.services.dos.child_exit_code();
        if run.ends_script {
            return Flow::Yield(Step::Done(exit_code));
        }
        if exit_code != 0 {
            self.notice(&format!(
                "the program ended with exit code {exit_code}; CALL still gives 0"
            ));
        }
        // The program may have changed the mode, the cursor or the BIOS data, but not the card.
        self.state.window =
            TextWindow::full_screen(self.services.bus(), self.state.window.attribute);
        for (slot, cell) in self.state.numbers.iter_mut().enumerate() {
            if matches!(cell, Cell::Detected(_)) && slot != COLOR_CARD {
                *cell = Cell::Unset;
            }
        }
        self.set_result(run, SUCCESS);
        Flow::Next
    }

    fn set_result(&mut self, run: &Run, value: i32) {
        if let Some(slot) = run.result {
            self.state.numbers[slot] = Cell::Set(value);
        }
    }

    fn watch_program(&mut self, name: &[u8], is_found: bool) {
        let file_name = name.rsplit(|&byte| byte == b'\\').next().unwrap_or_default();
        let any_extension: &[u8] = if file_name.contains(&b'.') { b"" } else { b".*" };
        let sought = self.services.drives().resolve_pattern(&[name, any_extension].concat());
        if let Ok((folder, pattern)) = sought {
            self.watch_lookup(name, (&folder, pattern), true, is_found);
        }
    }
}
