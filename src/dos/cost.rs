//! The emulated time that DOS's work takes: about what MS-DOS needs with a cached hard disk.

use crate::machine::Bus;
use crate::machine::clock::PS_PER_MS;

pub const CALL_CYCLES: usize = 300;
pub const CONSOLE_CHARACTER_CYCLES: usize = 400;
pub const BYTE_CYCLES: usize = 4;
pub const MEMORY_BLOCK_CYCLES: usize = 80;
pub const FOLDER_ENTRY_CYCLES: usize = 200;

pub fn spend_cycles(bus: &mut Bus, cycles: usize) {
    bus.spend_ps(cycles as u64 * bus.clock.cycle_ps);
}

/// For looking up or changing a folder's entry.
pub fn spend_on_disk(bus: &mut Bus) {
    bus.spend_ps(PS_PER_MS);
}
