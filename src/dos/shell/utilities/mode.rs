//! MODE, for the screen.

use crate::bios::data::EQUIPMENT;
use crate::bios::video;
use crate::dos::shell::failure::{Failure, Result};
use crate::dos::shell::{Turn, words};

/// The bits of the equipment word that tell the BIOS which card to use.
const DISPLAY_BITS: u8 = 0x30;
const COLOUR_40: u8 = 0x10;
const COLOUR_80: u8 = 0x20;
const MONOCHROME: u8 = 0x30;
const MONOCHROME_MODE: u8 = 7;

pub fn run(turn: &mut Turn, tail: &[u8]) -> Result {
    turn.shell.error_level = 1;
    let [word] = words::required(tail)?;
    let bus = &mut turn.machine.bus;
    let (old_equipment, old_mode) = (bus.read8(EQUIPMENT), video::mode(bus));
    let (display, mode) = match &word.to_ascii_uppercase()[..] {
        b"80" if old_mode == MONOCHROME_MODE => (MONOCHROME, MONOCHROME_MODE),
        b"BW40" => (COLOUR_40, 0),
        b"CO40" | b"40" => (COLOUR_40, 1),
        b"BW80" => (COLOUR_80, 2),
        b"CO80" | b"80" => (COLOUR_80, 3),
        b"MONO" => (MONOCHROME, MONOCHROME_MODE),
        _ => return Err(Failure::about("Invalid parameter", word)),
    };
    bus.write8(EQUIPMENT, old_equipment & !DISPLAY_BITS | display);
    video::set_mode(bus, mode);
    if video::mode(bus) != mode {
        bus.write8(EQUIPMENT, old_equipment);
        return Err(Failure::about("Function not supported on this computer", word));
    }
    turn.shell.error_level = 0;
    Ok(())
}
