//! INT 08h and INT 1Ah, and the beep.
#![allow(unused_variables)]

use crate::machine::Bus;

pub const TICKS_PER_DAY: u32 = 0x18_00B0;

/// Ticks since midnight, and whether midnight has passed since the last call.
pub fn read_ticks(bus: &mut Bus) -> (u32, bool) {
    todo!()
}
pub fn set_ticks(bus: &mut Bus, ticks: u32) {
    todo!()
}
/// Sounds the speaker, and spends the time that it takes.
pub fn beep(bus: &mut Bus) {
    todo!()
}
