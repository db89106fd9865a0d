//! The PC as a script sees it during one turn.

use super::source::{Source, Span};
use crate::bios::keyboard::{self, Keystroke};
use crate::dos::Dos;
use crate::drives::Drives;
use crate::formats::calendar::Timestamp;
use crate::formats::cp437;
use crate::machine::clock::{PS_PER_MS, PS_PER_US};
use crate::machine::log::Channel;
use crate::machine::probes::Place;
use crate::machine::{Bus, Machine};

/// About what an interpreter written in C took for a simple statement.
const STATEMENT_CYCLES: u64 = 300;
/// Interrupts are served between turns, so this bounds their delay.
const TURN_PS: u64 = 4_000 * PS_PER_US;

pub struct Services<'a> {
    pub machine: &'a mut Machine,
    pub dos: &'a mut Dos,
    turn_ends_ps: u64,
}

impl<'a> Services<'a> {
    pub fn new(machine: &'a mut Machine, dos: &'a mut Dos) -> Self {
        let turn_ends_ps = machine.bus.clock.now_ps + TURN_PS;
        Self { machine, dos, turn_ends_ps }
    }

    /// Charges the time of one statement. When it returns false the turn is over.
    #[inline]
    pub fn begin_statement(&mut self) -> bool {
        let clock = &mut self.machine.bus.clock;
        let allowed = clock.now_ps < self.turn_ends_ps;
        if allowed {
            clock.spend_cycles(STATEMENT_CYCLES);
        }
        allowed
    }

    /// Charges for work that grows with its data, so that no statement is long yet free.
    pub fn spend_on_bytes(&mut self, byte_count: usize) {
        let bus = self.bus();
        bus.spend_ps(byte_count as u64 * 4 * bus.clock.cycle_ps);
    }

    #[inline]
    pub fn bus(&mut self) -> &mut Bus {
        &mut self.machine.bus
    }

    pub fn drives(&mut self) -> &mut Drives {
        &mut self.machine.bus.drives
    }

    pub fn now_ps(&self) -> u64 {
        self.machine.bus.clock.now_ps
    }

    pub fn now_ms(&self) -> u64 {
        self.now_ps() / PS_PER_MS
    }

    /// The date and time to give a file written now.
    pub fn timestamp(&mut self) -> Timestamp {
        self.dos.now(self.machine).into()
    }

    pub fn take_key(&mut self) -> Option<Keystroke> {
        keyboard::take_key(self.bus())
    }

    /// Shows a statement under `--trace script`.
    #[inline]
    pub fn trace(&mut self, source: &Source, span: Span) {
        self.machine.bus.log.trace(Channel::Script, || {
            let line = source.line_number(span);
            format!("{}:{line}: {}", source.name(), cp437::printable(source.line_at(span).trim()))
        });
    }

    /// Names the statement behind the probes that follow.
    pub fn set_probe_place(&mut self, source: &Source, span: Span) {
        let probes = &mut self.machine.bus.probes;
        if probes.is_on() {
            probes.set_place(Place::Line {
                file: source.name().into(),
                line: source.line_number(span),
            });
        }
    }
}
