//! Joins the CPU to the bus.

mod polling;
#[cfg(test)]
mod tests;
mod wiring;

pub use polling::PollWatch;

use super::cpu::{Cpu, CpuFault, Stop};
use super::log::Channel;
use super::{Bus, Machine};

/// Why [`Machine::run`] returned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exit {
    Time,
    /// IP is past the trap.
    Trap(u8),
    /// The CPU is halted and no interrupt is due. The caller moves the clock on.
    Halted,
    Fault(CpuFault),
}

impl From<Stop> for Exit {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Trap(number) => Self::Trap(number),
            Stop::Fault(fault) => Self::Fault(fault),
        }
    }
}

impl Machine {
    /// Runs instructions, device events and interrupts up to the first instruction boundary at or
    /// after `until_ps`. How a stretch of time is cut into calls changes nothing.
    pub fn run(&mut self, until_ps: u64) -> Exit {
        if self.bus.log.is_on(Channel::Cpu) {
            return self.run_with(until_ps, |cpu, bus, _| {
                if !cpu.is_repeating() {
                    let line = cpu.describe_next(bus);
                    bus.log.trace(Channel::Cpu, || line);
                }
                cpu.step(bus)
            });
        }
        let mut code = self.bus.memory.take_code_cache();
        let exit = self.run_with(until_ps, |cpu, bus, cycles| cpu.run(bus, &mut code, cycles));
        self.bus.memory.return_code_cache(code);
        exit
    }

    /// `advance` runs the CPU for some of the cycles that are free of events.
    fn run_with(
        &mut self,
        until_ps: u64,
        mut advance: impl FnMut(&mut Cpu, &mut Bus, u64) -> Option<Stop>,
    ) -> Exit {
        let Self { cpu, bus } = self;
        loop {
            let now_ps = bus.clock.now_ps;
            let mut event_ps = bus.next_event_ps();
            if event_ps <= now_ps {
                bus.catch_up();
                event_ps = bus.next_event_ps();
            }
            if now_ps >= until_ps {
                return Exit::Time;
            }
            let stop = if cpu.accepts_interrupts()
                && let Some(vector) = bus.pic.acknowledge()
            {
                cpu.interrupt(bus, vector)
            } else if cpu.is_halted() {
                return Exit::Halted;
            } else {
                let free_ps = event_ps.min(until_ps).saturating_sub(now_ps);
                advance(cpu, bus, cycles_to_cover(bus, free_ps))
            };
            if let Some(stop) = stop {
                return stop.into();
            }
        }
    }
}

#[inline]
fn cycles_to_cover(bus: &Bus, duration_ps: u64) -> u64 {
    duration_ps.div_ceil(bus.clock.cycle_ps.max(1)).max(1)
}
