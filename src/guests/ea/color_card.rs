//! `ColorCard`: finds the video card that is in use by asking the hardware, newest kind first.

use super::predefined::{has_tandy_byte, model_byte, read_word};
use crate::bios::video;
use crate::machine::Bus;
use crate::machine::clock::PS_PER_US;
use crate::machine::probes::Fact;

const ACTIVE_CRTC_PORT: u32 = 0x463;
const MONO_CRTC: u16 = 0x3B4;
const COLOUR_CRTC: u16 = 0x3D4;
const MONO_STATUS: u16 = 0x3BA;
const AMSTRAD_MARK: u32 = 0xF_C016;

/// The values that scripts compare with.
#[derive(Clone, Copy)]
enum ColorCard {
    Mda = 0,
    Mcga = 2,
    Vga = 3,
    Ega = 4,
    Tandy = 6,
    Cga = 7,
    Hercules = 10,
    Amstrad = 11,
}

pub fn detect(bus: &mut Bus) -> i32 {
    let card = by_display_code(bus).unwrap_or_else(|| without_display_code(bus)) as i32;
    bus.probes.note(|| Fact::new("result of the detection", card.to_string()));
    card
}

/// `None` too when an older card beside the VGA or MCGA is the one in use.
fn by_display_code(bus: &mut Bus) -> Option<ColorCard> {
    let codes = video::display_combination(bus);
    bus.probes.note(|| Fact::display_combination(codes));
    match codes?.0 {
        0x04 | 0x05 => Some(ColorCard::Ega),
        0x07 | 0x08 => Some(ColorCard::Vga),
        0x0A..=0x0C => Some(ColorCard::Mcga),
        _ => None,
    }
}

fn without_display_code(bus: &mut Bus) -> ColorCard {
    let ega = video::ega_information(bus);
    bus.probes.note(|| Fact::ega_information(ega.map(|ega| (ega.monochrome, ega.memory_code))));
    let says_mono = read_word(bus, ACTIVE_CRTC_PORT) == MONO_CRTC;
    // Two cards never share a port, so an EGA on the other port is the second card.
    if ega.is_some_and(|ega| ega.monochrome == says_mono) {
        return ColorCard::Ega;
    }
    let is_mono = if says_mono { has_crtc(bus, MONO_CRTC) } else { !has_crtc(bus, COLOUR_CRTC) };
    if is_mono {
        if has_hercules_retrace(bus) { ColorCard::Hercules } else { ColorCard::Mda }
    } else if model_byte(bus) == 0xFF && has_tandy_byte(bus) {
        ColorCard::Tandy
    } else if (AMSTRAD_MARK..).zip(*b"Amstrad").all(|(at, letter)| bus.guest_read8(at) == letter) {
        ColorCard::Amstrad
    } else {
        ColorCard::Cga
    }
}

/// Whether the cursor register of a CRT controller keeps a value.
fn has_crtc(bus: &mut Bus, index_port: u16) -> bool {
    const CURSOR_LOW: u8 = 0x0F;
    const PATTERN: u8 = 0x66;
    let data_port = index_port + 1;
    bus.guest_port_out(index_port, CURSOR_LOW);
    let cursor = bus.port_in(data_port);
    bus.guest_port_out(data_port, PATTERN);
    let is_kept = bus.guest_port_in(data_port) == PATTERN;
    bus.guest_port_out(data_port, cursor);
    is_kept
}

/// Bit 7 follows the vertical retrace on a Hercules, and stands still on an MDA.
fn has_hercules_retrace(bus: &mut Bus) -> bool {
    // 25 ms: more than a frame, in steps far shorter than the retrace.
    const READ_COUNT: usize = 1000;
    const READ_PS: u64 = 25 * PS_PER_US;
    let first = bus.guest_port_in(MONO_STATUS);
    (1..READ_COUNT).any(|_| {
        bus.spend_ps(READ_PS);
        (bus.guest_port_in(MONO_STATUS) ^ first) & 0x80 != 0
    })
}
