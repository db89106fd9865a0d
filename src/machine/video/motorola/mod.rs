//! The cards built round a Motorola 6845 or an imitation of it: MDA, Hercules, CGA, Tandy, Amstrad
//! and MCGA. This file has their ports and their memory.
//!
//! Not emulated: interlace, restarting the 6845 within a frame, CGA snow and wait states, a light
//! pen, the Hercules Plus, the MCGA's timing registers and its font loader.

mod display;

use std::ops::Range;

pub use display::{layout, signal};

use super::adapter::{Access, Adapter, Window};
use super::beam::StatusBits;
use super::dac;
use super::registers::*;
use super::setup::Card;

/// The bits of the mode control register.
const FAST_CLOCK: u8 = 0x01;
const GRAPHICS_MODE: u8 = 0x02;
const NO_COLOUR_BURST: u8 = 0x04;
const VIDEO_ON: u8 = 0x08;
const FINE_PIXELS: u8 = 0x10;
const BLINK: u8 = 0x20;
const HERCULES_SECOND_PAGE: u8 = 0x80;

const HERCULES_ALLOWS_GRAPHICS: u8 = 0x01;
const HERCULES_ALLOWS_SECOND_PAGE: u8 = 0x02;

const TANDY_SHOWN_PAGE: u8 = 0x07;
const TANDY_CPU_PAGE: u8 = 0x38;
/// 0 for text, 1 for two banks of lines, 3 for four banks in 32 KB.
const TANDY_ADDRESS_MODE: u8 = 0xC0;

const MCGA_MODE: usize = CRTC + 0x10;
const MCGA_256_COLOURS: u8 = 0x01;
const MCGA_480_LINES: u8 = 0x02;
const MCGA_LAST_REGISTER: usize = CRTC + 0x14;
/// The fonts are kept after the MCGA's 64 KB.
pub const MCGA_FONTS: usize = 4;
pub const MCGA_FONT_START: usize = 0x1_0000;

/// The size of a CGA's memory, of a Tandy's page and of an Amstrad's plane.
pub const PAGE_BYTES: usize = 0x4000;

/// The bits that each 6845 register has.
const CRTC_MASKS: [u8; 16] = [
    0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0x1F, 0x7F, 0x7F, 0x03, 0x1F, 0x7F, 0x1F, 0x3F, 0xFF, 0x3F, 0xFF,
];
const LIGHT_PEN_ADDRESS: usize = CRTC + 0x10;

pub fn port_in(adapter: &mut Adapter, port: u16, now_ps: u64) -> Option<u8> {
    let card = adapter.card();
    if card.has_dac() && (0x3C6..=0x3C9).contains(&port) {
        return Some(dac::port_in(&mut adapter.registers, port));
    }
    if port >> 4 != adapter.crtc_port() >> 4 {
        return None;
    }
    match (port & 0xF, card) {
        (0xA, Card::Amstrad) => {
            adapter.registers[AMSTRAD_STATUS_TOGGLE] ^= 1;
            Some(adapter.status(now_ps) & !1 | adapter.registers[AMSTRAD_STATUS_TOGGLE] & 1)
        }
        (0xA, _) => Some(adapter.status(now_ps)),
        (1 | 3 | 5 | 7, _) => Some(read_crtc(card, &adapter.registers)),
        (4, Card::Mcga) => Some(adapter.registers[CRTC_INDEX]),
        (8, Card::Mcga) => Some(adapter.registers[MODE_CONTROL]),
        (9, Card::Mcga) => Some(adapter.registers[COLOUR_SELECT]),
        _ => None,
    }
}

fn read_crtc(card: Card, registers: &Registers) -> u8 {
    let register = CRTC + registers.field(CRTC_INDEX, 0x1F);
    let readable = match card {
        Card::Mcga => CRTC..=MCGA_LAST_REGISTER,
        _ => CURSOR_ADDRESS..=LIGHT_PEN_ADDRESS + 1,
    };
    if readable.contains(&register) { registers[register] } else { 0 }
}

pub fn port_out(adapter: &mut Adapter, port: u16, value: u8, now_ps: u64) {
    let card = adapter.card();
    if card.has_dac() && (0x3C6..=0x3C9).contains(&port) {
        return dac::port_out(adapter, port, value, now_ps);
    }
    if port >> 4 != adapter.crtc_port() >> 4 {
        return;
    }
    let registers = &mut adapter.registers;
    match (port & 0xF, card) {
        (0 | 2 | 4 | 6, _) => registers[CRTC_INDEX] = value & 0x1F,
        (1 | 3 | 5 | 7, _) => write_crtc(adapter, value, now_ps),
        (8, _) => write_mode_control(adapter, value, now_ps),
        (0xF, Card::Hercules) => {
            registers[HERCULES_CONFIGURATION] = value;
            adapter.remap();
        }
        (_, Card::Mda | Card::Hercules) => {}
        (9, _) => adapter.set(COLOUR_SELECT, value, now_ps),
        (0xB, _) => registers[LIGHT_PEN_FIRED] = 0,
        (0xC, Card::Cga | Card::Tandy | Card::Amstrad) => fire_light_pen(adapter, now_ps),
        (0xA, Card::Tandy) => registers[ATTRIBUTE_INDEX] = value,
        (0xE, Card::Tandy) => {
            let register = ATTRIBUTE + registers.field(ATTRIBUTE_INDEX, 0x1F);
            adapter.set(register, value, now_ps);
        }
        (0xF, Card::Tandy) => {
            adapter.set(TANDY_PAGES, value, now_ps);
            adapter.remap();
        }
        (0xD, Card::Amstrad) => registers[AMSTRAD_WRITE_PLANES] = value,
        (0xE, Card::Amstrad) => registers[AMSTRAD_READ_PLANE] = value,
        _ => {}
    }
}

fn write_crtc(adapter: &mut Adapter, value: u8, now_ps: u64) {
    let index = adapter.registers.field(CRTC_INDEX, 0x1F);
    let mask = match (adapter.card(), CRTC_MASKS.get(index)) {
        (Card::Mcga, _) if CRTC + index <= MCGA_LAST_REGISTER => 0xFF,
        (_, Some(&mask)) => mask,
        (_, None) => return,
    };
    adapter.set_crtc(CRTC + index, value & mask, now_ps);
    if CRTC + index == MCGA_MODE {
        adapter.remap();
    }
}

fn write_mode_control(adapter: &mut Adapter, mut value: u8, now_ps: u64) {
    let registers = &mut adapter.registers;
    if adapter.fitting.card.is_monochrome() {
        // An MDA has no configuration register, so it never allows either.
        if !registers.has(HERCULES_CONFIGURATION, HERCULES_ALLOWS_GRAPHICS) {
            value &= !GRAPHICS_MODE;
        }
        if !registers.has(HERCULES_CONFIGURATION, HERCULES_ALLOWS_SECOND_PAGE) {
            value &= !HERCULES_SECOND_PAGE;
        }
    }
    if !is_640_graphics(registers[MODE_CONTROL]) {
        (registers[AMSTRAD_WRITE_PLANES], registers[AMSTRAD_READ_PLANE]) = (0x0F, 0);
    }
    adapter.set_and_retime(MODE_CONTROL, value, now_ps);
}

/// Programs fire the pen's latch themselves to learn where the beam is.
fn fire_light_pen(adapter: &mut Adapter, now_ps: u64) {
    if std::mem::replace(&mut adapter.registers[LIGHT_PEN_FIRED], 1) != 0 {
        return;
    }
    let layout = adapter.layout(&adapter.registers);
    let (in_frame_ps, line_ps) = (adapter.in_frame_ps(now_ps), adapter.timing.line_ps);
    let row = (in_frame_ps / line_ps) as usize / layout.row_height;
    let columns = u64::from(adapter.registers[HORIZONTAL_TOTAL]) + 1;
    let column = (in_frame_ps % line_ps * columns / line_ps) as usize;
    let address = layout.start_address + row * layout.pitch + column;
    adapter.registers[LIGHT_PEN_ADDRESS] = (address >> 8) as u8 & 0x3F;
    adapter.registers[LIGHT_PEN_ADDRESS + 1] = address as u8;
}

fn is_640_graphics(mode_control: u8) -> bool {
    mode_control & (GRAPHICS_MODE | FINE_PIXELS) == GRAPHICS_MODE | FINE_PIXELS
}

#[inline]
pub fn status_bits(adapter: &Adapter) -> StatusBits {
    let none = StatusBits::default();
    let monochrome = StatusBits { in_horizontal_sync: 0x01, in_picture: 0x08, ..none };
    match adapter.card() {
        Card::Mda => StatusBits { always: 0xF0, ..monochrome },
        Card::Hercules => StatusBits { outside_vertical_sync: 0x80, ..monochrome },
        _ => {
            let always = 0xF4 | (adapter.registers[LIGHT_PEN_FIRED] & 1) << 1;
            StatusBits { always, outside_picture: 0x01, in_vertical_sync: 0x08, ..none }
        }
    }
}

pub fn window(adapter: &Adapter) -> Window {
    let registers = &adapter.registers;
    let plain = |start, size| Access::Plain { start, size };
    let (base, length, access) = match adapter.card() {
        Card::Mda => (0xB_0000, 0x8000, plain(0, 0x1000)),
        Card::Hercules if registers.has(HERCULES_CONFIGURATION, HERCULES_ALLOWS_SECOND_PAGE) => {
            (0xB_0000, 0x1_0000, plain(0, 0x1_0000))
        }
        Card::Hercules => (0xB_0000, 0x8000, plain(0, 0x8000)),
        Card::Tandy => {
            // An even page brings the next one with it, and an odd one appears twice.
            let page = tandy_page(registers, TANDY_CPU_PAGE);
            (0xB_8000, 0x8000, plain(page * PAGE_BYTES, PAGE_BYTES * (2 - page % 2)))
        }
        Card::Amstrad => (0xB_8000, 0x8000, Access::AmstradPlanes),
        Card::Mcga => (0xA_0000, 0x2_0000, Access::Mcga),
        _ => (0xB_8000, 0x8000, plain(0, PAGE_BYTES)),
    };
    Window { base, length, access }
}

fn tandy_has_four_banks(registers: &Registers) -> bool {
    registers.field(TANDY_PAGES, TANDY_ADDRESS_MODE) == 3
}

fn tandy_page(registers: &Registers, field: u8) -> usize {
    registers.field(TANDY_PAGES, field) & !usize::from(tandy_has_four_banks(registers))
}

#[inline]
pub fn mcga_index(address: u32) -> Option<usize> {
    matches!(address, 0xA_0000..0xB_0000 | 0xB_8000..0xC_0000).then_some(address as usize & 0xFFFF)
}

/// Of the MCGA's two windows, the one that the mode shows.
pub fn mcga_linear_window(registers: &Registers) -> (u32, Range<usize>) {
    if registers.has(MCGA_MODE, MCGA_256_COLOURS | MCGA_480_LINES) {
        (0xA_0000, 0..0x1_0000)
    } else {
        (0xB_8000, 0x8000..0x1_0000)
    }
}

pub fn read_amstrad(adapter: &Adapter, offset: usize) -> u8 {
    let registers = &adapter.registers;
    let has_planes = is_640_graphics(registers[MODE_CONTROL]);
    let plane = if has_planes { registers.field(AMSTRAD_READ_PLANE, 0x03) } else { 0 };
    adapter.memory[plane * PAGE_BYTES + offset % PAGE_BYTES]
}

pub fn write_amstrad(adapter: &mut Adapter, offset: usize, value: u8) {
    let has_planes = is_640_graphics(adapter.registers[MODE_CONTROL]);
    let planes = if has_planes { adapter.registers[AMSTRAD_WRITE_PLANES] } else { 0x0F };
    for plane in (0..4).filter(|plane| planes >> plane & 1 != 0) {
        adapter.memory[plane * PAGE_BYTES + offset % PAGE_BYTES] = value;
    }
}
