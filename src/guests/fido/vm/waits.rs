//! The instructions that take time, carried on from turn to turn.

use serde::{Deserialize, Serialize};

use super::Interpreter;
use crate::guests::fido::macros::Words;
use crate::guests::text_window::{Entered, LineEditor};
use crate::guests::{Services, Step};
use crate::machine::clock::{NEVER, PS_PER_MS};
use crate::machine::{Bus, Wait};

/// How often TIME looks at the clock.
const CLOCK_LOOK_MS: u64 = 500;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Activity {
    Matching {
        pattern: Vec<u8>,
        until_ps: u64,
    },
    Delaying {
        until_ps: u64,
    },
    AwaitingQuiet {
        quiet_ms: u32,
    },
    AwaitingTime {
        minute_of_day: u16,
    },
    /// Until the queue has gone out.
    Sending,
    /// DTR is low, or the line is in a break.
    Signalling {
        until_ps: u64,
    },
    /// KEYBD, with the character that ends it.
    Typing {
        last: u8,
    },
    Prompting(Prompt),
    /// The script is over, but its queue must still go out.
    Ending {
        exit_code: u8,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Prompt {
    Line(LineEditor),
    YesOrNo,
    AnyKey,
}

impl Activity {
    fn takes_keys(&self) -> bool {
        matches!(self, Self::Typing { .. } | Self::Prompting(_))
    }

    fn yields_to_trap(&self) -> bool {
        !self.takes_keys() && !matches!(self, Self::Signalling { .. } | Self::Ending { .. })
    }
}

impl Interpreter {
    /// Serves the port. What comes during a prompt is shown after it.
    pub(super) fn receive(&mut self, bus: &mut Bus) {
        self.port.poll(bus);
        if !matches!(self.activity, Some(Activity::Prompting(_))) {
            self.console.show_received(bus, &mut self.port);
        }
    }

    /// `None` when the next statement may run.
    pub(super) fn carry_on(&mut self, services: &mut Services<'_>) -> Option<Step> {
        self.receive(services.bus());
        let mut activity = self.activity.take()?;
        let Some(until_ps) = self.advance(&mut activity, services) else {
            let Activity::Ending { exit_code } = activity else { return None };
            return Some(Step::Done(exit_code));
        };
        let trap_ps = if activity.yields_to_trap() { self.trap_due_ps() } else { NEVER };
        if trap_ps <= services.now_ps() {
            return None;
        }
        let at_ps = until_ps.min(trap_ps).min(self.port.next_poll_ps(services.bus()));
        let wait = match (activity.takes_keys(), at_ps) {
            (true, NEVER) => Wait::Key,
            (true, _) => Wait::KeyOrUntil { at_ps },
            (false, _) => Wait::Until { at_ps },
        };
        self.activity = Some(activity);
        Some(Step::Waiting(wait))
    }

    /// Until when the activity lasts if nothing happens, or `None` if it is over.
    fn advance(&mut self, activity: &mut Activity, services: &mut Services<'_>) -> Option<u64> {
        let now_ps = services.now_ps();
        let unless_past = |until_ps: u64| (now_ps < until_ps).then_some(until_ps);
        match activity {
            Activity::Matching { pattern, until_ps } => {
                let has_matched = self.take_until_match(pattern);
                let until_ps = unless_past(*until_ps).filter(|_| !has_matched);
                if until_ps.is_none() {
                    self.registers.error = !has_matched;
                }
                until_ps
            }
            Activity::Delaying { until_ps } => {
                self.take_all();
                unless_past(*until_ps)
            }
            Activity::AwaitingQuiet { quiet_ms } => {
                self.take_all();
                unless_past(
                    self.port.last_received_ps.saturating_add(u64::from(*quiet_ms) * PS_PER_MS),
                )
            }
            Activity::AwaitingTime { minute_of_day } => {
                self.take_all();
                let now = services.dos.now(services.machine);
                let is_time = 60 * u16::from(now.hour) + u16::from(now.minute) == *minute_of_day;
                (!is_time).then(|| services.bus().clock.after_ms(CLOCK_LOOK_MS))
            }
            Activity::Sending | Activity::Ending { .. } => {
                (!self.port.has_sent_all(services.bus())).then_some(NEVER)
            }
            Activity::Signalling { until_ps } => unless_past(*until_ps).or_else(|| {
                self.port.open(services.bus(), self.registers.baud);
                None
            }),
            Activity::Typing { last } => {
                self.take_all();
                (!self.pass_keys(*last, services)).then_some(NEVER)
            }
            Activity::Prompting(prompt) => (!self.answer(prompt, services)).then_some(NEVER),
        }
    }

    fn take_until_match(&mut self, pattern: &[u8]) -> bool {
        while !self.registers.claim_match(pattern) {
            let Some(byte) = self.port.received.pop_front() else { return false };
            self.registers.shift_in(byte);
        }
        true
    }

    fn take_all(&mut self) {
        self.port.received.drain(..).for_each(|byte| self.registers.shift_in(byte));
    }

    /// Returns whether `last` has been typed.
    fn pass_keys(&mut self, last: u8, services: &mut Services<'_>) -> bool {
        while let Some(key) = services.take_key() {
            if key.character != 0 && !self.port.is_crowded() {
                self.port.queue(services.bus(), &[key.character], false);
            }
            if key.character == last {
                return true;
            }
        }
        false
    }

    /// Returns whether the answer is complete.
    fn answer(&mut self, prompt: &mut Prompt, services: &mut Services<'_>) -> bool {
        while let Some(key) = services.take_key() {
            let (bus, terminal) = (services.bus(), &mut self.console.terminal);
            match (&mut *prompt, key.character.to_ascii_uppercase()) {
                (Prompt::AnyKey, _) => {}
                (Prompt::YesOrNo, letter @ (b'Y' | b'N')) => {
                    terminal.write_plain(bus, &[letter]);
                    self.registers.error = letter == b'Y';
                }
                (Prompt::YesOrNo, _) => continue,
                (Prompt::Line(editor), _) => match editor.press(key, &mut terminal.window, bus) {
                    Some(Entered::Line(line)) => self.fill_locals(&Words::of_line(&line)),
                    Some(Entered::Escape) => self.fill_locals(&Words::default()),
                    None => continue,
                },
            }
            self.console.terminal.write_plain(bus, b"\n");
            return true;
        }
        false
    }
}
