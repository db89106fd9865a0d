//! Joins the CPU to the bus.

use super::Machine;
use super::cpu::CpuFault;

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

impl Machine {
    /// Runs instructions, device events and interrupts up to the first instruction boundary at or
    /// after `until_ps`. How a stretch of time is cut into calls changes nothing.
    pub fn run(&mut self, until_ps: u64) -> Exit {
        todo!("{until_ps}")
    }
}
