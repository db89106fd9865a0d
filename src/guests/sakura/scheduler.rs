//! Frames: each fiber runs until it waits, and then keys, timers and the screen have their turn.

use super::engine::Engine;
use super::library::Place;
use super::state::Status;
use crate::guests::novel::Fault;
use crate::guests::{Diagnostic, Step};
use crate::machine::Wait;
use crate::machine::clock::{LAST_PS, PS_PER_MS, PS_PER_SECOND};

pub const FRAME_PS: u64 = PS_PER_SECOND / 60;
/// How stale the screen may get while a fiber runs on without waiting.
const REDRAW_PS: u64 = 100 * PS_PER_MS;

impl Engine<'_, '_> {
    pub fn take_turn(&mut self) -> Result<Step, Diagnostic> {
        let step = self.run_frames();
        let is_over = matches!(step, Err(_) | Ok(Step::Done(_)));
        let is_due = step != Ok(Step::Running)
            || self.services.now_ps().abs_diff(self.state.drawn_at_ps) >= REDRAW_PS;
        if is_over || self.state.must_redraw && is_due {
            self.redraw(is_over);
        }
        if is_over {
            self.state.display.close(self.services.bus());
        }
        step
    }

    /// The game's clock, which stands still during a pause.
    pub fn now_ps(&self) -> u64 {
        self.services.now_ps().saturating_sub(self.state.paused_ps)
    }

    /// Counted from the start of the frame, so that fibers which sleep equally long wake together.
    pub fn time_after(&self, delay_ms: i32) -> u64 {
        let start_ps = self.state.frame_ps.max(self.now_ps().saturating_sub(FRAME_PS));
        start_ps
            .saturating_add(u64::try_from(delay_ms).unwrap_or(0).saturating_mul(PS_PER_MS))
            .min(LAST_PS)
    }

    fn run_frames(&mut self) -> Result<Step, Diagnostic> {
        while !self.state.has_quit {
            let Some(index) = self.state.game.running else {
                match self.start_frame() {
                    Ok(Some(step)) => return Ok(step),
                    Ok(None) => continue,
                    Err(fault) => {
                        return Err(self.broken_script.take().unwrap_or(fault.to_diagnostic()));
                    }
                }
            };
            let fibers = &self.state.game.fibers;
            match fibers.get(index).map(|fiber| fiber.status) {
                None => self.end_frame(),
                Some(Status::Ready | Status::HasChosen(..)) => {
                    if !self.give_turn()? {
                        return Ok(Step::Running);
                    }
                }
                Some(_) => self.state.game.running = Some(index + 1),
            }
        }
        Ok(Step::Done(0))
    }

    /// Returns false if the fiber is still running when the turn is over.
    fn give_turn(&mut self) -> Result<bool, Diagnostic> {
        self.status = Status::Ready;
        self.exchange_with_fiber();
        let outcome = self.run_fiber();
        let (place, is_ready) = (self.position.place, self.status == Status::Ready);
        if outcome.is_err() {
            self.status = Status::Stopped;
        }
        self.exchange_with_fiber();
        match outcome {
            Ok(()) => Ok(!is_ready),
            Err(fault) => self.report(&fault, place).map(|()| true),
        }
    }

    fn exchange_with_fiber(&mut self) {
        let game = &mut self.state.game;
        if let Some(fiber) = game.running.and_then(|index| game.fibers.get_mut(index)) {
            std::mem::swap(&mut fiber.position, &mut self.position);
            std::mem::swap(&mut fiber.status, &mut self.status);
        }
    }

    /// An error stops only its fiber. When that leaves nothing to run, it is how the run ends.
    fn report(&mut self, fault: &Fault, after: Place) -> Result<(), Diagnostic> {
        let mut diagnostic = fault.to_diagnostic();
        if let Some(code) = self.library.scripts.get(after.script)
            && let Some(&span) = code.spans.get(after.index.wrapping_sub(1))
        {
            diagnostic = diagnostic.at(&code.source, span);
            self.services.spend_on_bytes(code.source.line_at(span).len() * 16);
        }
        let game = &self.state.game;
        let is_last = game.fibers.iter().all(|fiber| fiber.status == Status::Stopped)
            && game.events.is_empty();
        if is_last || matches!(fault, Fault::Limit(_)) {
            return Err(self.broken_script.take().unwrap_or(diagnostic));
        }
        self.services.bus().log.notice(diagnostic.summary());
        Ok(())
    }

    fn end_frame(&mut self) {
        let game = &mut self.state.game;
        game.running = None;
        game.drop_stopped_fibers();
        game.boxes.mark_read();
        // The fiber that asked may have been stopped.
        if !game.fibers.iter().any(|fiber| matches!(fiber.status, Status::AwaitsChoice(_))) {
            self.state.must_redraw |= game.choices.open.take().is_some();
        }
        if game.is_paused {
            self.state.frame_ps = self.now_ps();
        }
    }

    /// Starts a frame if a fiber has something to do, and otherwise says what to wait for.
    fn start_frame(&mut self) -> Result<Option<Step>, Fault> {
        if !self.services.begin_statement() {
            return Ok(Some(Step::Running));
        }
        self.services.spend_on_bytes(self.state.game.fibers.len() + self.state.game.events.count());
        if self.state.game.is_paused {
            self.state.paused_ps = self.services.now_ps().saturating_sub(self.state.frame_ps);
        }
        let now_ps = self.now_ps();
        if !self.state.game.is_paused {
            self.wake_sleepers(now_ps);
            self.fire_timers(now_ps)?;
            self.update_area_list()?;
        }
        let wants_key = self.wants_key();
        let has_taken_key = wants_key && self.serve_key()?;
        let game = &mut self.state.game;
        let has_work =
            game.fibers.iter().any(|f| matches!(f.status, Status::Ready | Status::HasChosen(..)));
        if has_work && !game.is_paused {
            (game.running, self.state.frame_ps) = (Some(0), now_ps);
            return Ok(None);
        }
        Ok((!has_taken_key).then(|| self.rest(wants_key)))
    }

    fn wake_sleepers(&mut self, now_ps: u64) {
        for fiber in &mut self.state.game.fibers {
            if matches!(fiber.status, Status::Asleep { until_ps } if until_ps <= now_ps) {
                fiber.status = Status::Ready;
            }
        }
    }

    fn rest(&mut self, wants_key: bool) -> Step {
        let game = &self.state.game;
        let sleepers = game.fibers.iter().filter_map(|fiber| match fiber.status {
            Status::Asleep { until_ps } => Some(until_ps),
            _ => None,
        });
        let next_ps = sleepers.chain(game.events.timers.iter().map(|timer| timer.due_ps)).min();
        let at_ps =
            next_ps.filter(|_| !game.is_paused).map(|ps| ps.saturating_add(self.state.paused_ps));
        match (at_ps, wants_key) {
            (Some(at_ps), true) => Step::Waiting(Wait::KeyOrUntil { at_ps }),
            (Some(at_ps), false) => Step::Waiting(Wait::Until { at_ps }),
            (None, true) => Step::Waiting(Wait::Key),
            (None, false) => {
                if let Some(fiber) = game.fibers.first() {
                    let message =
                        format!("the fiber `{}` waits for a signal that cannot come", fiber.name);
                    self.services.bus().log.notice(Diagnostic::warning(message).summary());
                }
                Step::Done(0)
            }
        }
    }
}
