//! INT 10h, as each machine has it. All its state is in the BIOS data area and the card.
//!
//! The typed functions work on the active page, and spend about the time that a real BIOS takes.

mod cursor;
mod data;
mod fonts;
mod glyphs;
mod graphics;
mod information;
mod interrupt;
mod mode_set;
mod modes;
mod palette;
mod parameters;
mod ports;
mod rom;
mod state;
mod text;

use serde::{Deserialize, Serialize};

use crate::machine::Bus;
pub use cursor::{cursor, set_cursor, show_cursor};
pub use glyphs::recognise_text;
pub use graphics::{read_pixel, write_pixel};
pub use information::{display_combination, ega_information};
pub use interrupt::interrupt;
pub use mode_set::set_mode;
pub use rom::install;
pub use text::{read_cell, screen_area, scroll_up, teletype, write_cell};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    pub row: u8,
    pub column: u8,
}

/// A rectangle of cells, both corners included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Area {
    pub top_left: Position,
    pub bottom_right: Position,
}

pub fn mode(bus: &Bus) -> u8 {
    bus.read8(data::MODE)
}

/// For work that may outlast a timer tick.
fn spend_cycles(bus: &mut Bus, cycles: u64) {
    bus.spend_ps(cycles * bus.clock.cycle_ps);
}
