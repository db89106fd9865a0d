//! COM1: an 8250, the Hayes modem on it, and whatever answers the modem's calls.

mod board;
mod line;
mod modem;
mod settings;
#[cfg(test)]
mod tests;
pub mod uart;

use serde::{Deserialize, Serialize};

pub use board::{BUILT_IN_BOARD, Board};
pub use line::{BUILT_IN_NUMBER, Line, OutsideCall, Party, digits_of};

use super::clock::{NEVER, PS_PER_MS, PS_PER_SECOND};
use modem::Modem;
use uart::Uart;

pub const SERIAL_IRQ: u8 = 4;

/// An event that is later than this happens now, which bounds the work of catching up.
const LONGEST_BACKLOG_PS: u64 = 10 * PS_PER_SECOND;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Serial {
    uart: Uart,
    modem: Modem,
    /// When the first byte of the modem's output will have crossed the cable.
    arrival_ps: u64,
    /// The time of the last change. What has been waiting for that change happens then.
    settled_ps: u64,
    irq_line_up: bool,
    /// When the line rose, until the interrupt controller has been told.
    irq_rose_ps: u64,
    next_event_ps: u64,
}

impl Default for Serial {
    fn default() -> Self {
        Self {
            uart: Uart::default(),
            modem: Modem::default(),
            arrival_ps: NEVER,
            settled_ps: 0,
            irq_line_up: false,
            irq_rose_ps: NEVER,
            next_event_ps: NEVER,
        }
    }
}

impl Serial {
    pub fn read(&mut self, register: u16, now_ps: u64) -> u8 {
        self.change(now_ps, |serial| serial.uart.read(register))
    }

    pub fn write(&mut self, register: u16, value: u8, now_ps: u64) {
        self.change(now_ps, |serial| {
            let was_ready = serial.uart.terminal_ready();
            serial.uart.write(register, value);
            if was_ready && !serial.uart.terminal_ready() {
                serial.modem.drop_terminal_ready();
            }
        });
    }

    #[inline]
    pub fn next_event_ps(&self) -> u64 {
        self.next_event_ps
    }

    /// When a driver should next look at the registers. The outside may speak at any time.
    pub fn next_change_ps(&self, now_ps: u64) -> u64 {
        let outside_ps = self.line().outside_call().map_or(NEVER, |_| now_ps + 50 * PS_PER_MS);
        self.next_event_ps.min(outside_ps)
    }

    /// Returns whether to raise the IRQ.
    pub fn catch_up(&mut self, now_ps: u64) -> bool {
        if now_ps < self.next_event_ps {
            return false;
        }
        self.run_until(now_ps);
        let rose = std::mem::replace(&mut self.irq_rose_ps, NEVER) != NEVER;
        self.next_event_ps = self.due_ps();
        rose
    }

    pub fn line(&self) -> &Line {
        &self.modem.line
    }

    /// Lets the world outside the PC act on the telephone line.
    pub fn with_line<T>(&mut self, now_ps: u64, act: impl FnOnce(&mut Line) -> T) -> T {
        self.change(now_ps, |serial| {
            let result = act(&mut serial.modem.line);
            serial.modem.run(now_ps, serial.uart.baud());
            result
        })
    }

    fn change<T>(&mut self, now_ps: u64, act: impl FnOnce(&mut Self) -> T) -> T {
        self.run_until(now_ps);
        let result = act(self);
        self.settle(now_ps);
        result
    }

    fn run_until(&mut self, now_ps: u64) {
        while self.next_event_ps <= now_ps && self.due_ps() <= now_ps {
            let at_ps = self.due_ps().max(now_ps.saturating_sub(LONGEST_BACKLOG_PS));
            if let Some(byte) = self.uart.finish_sending(at_ps) {
                self.modem.receive(byte, at_ps);
            }
            self.modem.run(at_ps, self.uart.baud());
            self.settle(at_ps);
        }
    }

    /// Does all that follows at once from a change, and plans the next event.
    fn settle(&mut self, now_ps: u64) {
        self.settled_ps = now_ps;
        // The line may dip and rise again within this instant, and the dip makes the edge.
        self.watch_irq_line(now_ps);
        self.uart.start_sending(now_ps);
        self.uart.set_carrier(self.modem.carrier_detect());
        if self.arrival_ps <= now_ps && self.uart.can_receive() {
            self.modem.take_output().into_iter().for_each(|byte| self.uart.receive(byte));
            self.arrival_ps = NEVER;
        }
        if self.arrival_ps == NEVER && self.modem.has_output() {
            self.arrival_ps = now_ps + self.uart.character_ps();
        }
        self.watch_irq_line(now_ps);
        self.next_event_ps = self.due_ps().min(self.irq_rose_ps);
    }

    fn watch_irq_line(&mut self, now_ps: u64) {
        let was_up = std::mem::replace(&mut self.irq_line_up, self.uart.requests_interrupt());
        if self.irq_line_up && !was_up {
            self.irq_rose_ps = now_ps;
        }
    }

    fn due_ps(&self) -> u64 {
        let arrival_ps = if self.uart.can_receive() { self.arrival_ps } else { NEVER };
        arrival_ps.min(self.uart.sent_ps()).min(self.modem.due_ps()).max(self.settled_ps)
    }
}
