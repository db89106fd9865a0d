//! All that the CPU sees of the machine.

use std::ops::Range;

/// Addresses are `segment * 16 + offset`, up to 10FFEFh: any wrap at 1 MB is the bus's.
pub trait CpuBus {
    /// Whether `FE 38 BE nn` is a trap.
    const HAS_TRAPS: bool;

    /// The bytes there, if they are RAM and nobody needs to hear that they are read.
    fn ram(&self, address: u32, length: usize) -> Option<&[u8]>;
    /// Likewise for reading and writing, which rules out watched code.
    fn ram_mut(&mut self, address: u32, length: usize) -> Option<&mut [u8]>;
    /// As `ram`, and also video memory while it behaves as RAM does.
    fn plain(&mut self, address: u32, length: usize) -> Option<&[u8]> {
        self.ram(address, length)
    }
    fn plain_mut(&mut self, address: u32, length: usize) -> Option<&mut [u8]> {
        self.ram_mut(address, length)
    }

    fn read(&mut self, address: u32) -> u8;
    fn write(&mut self, address: u32, value: u8);
    /// Reads with no side effect.
    fn peek(&self, address: u32) -> u8;

    /// Asks to hear of the next change to each of these bytes. False if the bus cannot tell.
    fn watch_code(&mut self, addresses: Range<u32>) -> bool;
    fn has_changed_code(&self) -> bool;
    fn take_changed_code(&mut self) -> Option<Range<u32>>;

    fn port_in(&mut self, port: u16) -> u8;
    fn port_out(&mut self, port: u16, value: u8);

    fn spend(&mut self, cycles: u64);
    fn elapsed_cycles(&self) -> u64 {
        0
    }
    /// Whether a device needs attention now or in the next `cycles`.
    fn has_event_within(&self, cycles: u64) -> bool;
    fn has_interrupt(&self) -> bool;

    /// For how many more cycles the bits `mask` of a port read as they do now.
    fn port_stable_cycles(&self, _port: u16, _mask: u8) -> u64 {
        0
    }

    /// Whether every access must really happen, because someone counts them.
    fn is_observed(&self) -> bool {
        false
    }

    /// Names the instruction that makes the next calls to `read`, `write` and the ports.
    fn note_place(&mut self, _segment: u16, _ip: u16) {}

    fn note_software_interrupt(&mut self, _vector: u8, _ax: u16, _segment: u16, _ip: u16) {}
}

#[inline(always)]
pub fn linear(segment: u16, offset: u16) -> u32 {
    u32::from(segment) * 16 + u32::from(offset)
}
