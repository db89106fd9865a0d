//! AH=12h, 1Ah and 1Bh: what the later BIOSes tell about themselves, and their options.

use super::data::*;
use super::mode_set::scan_lines;
use super::modes::Mode;
use super::palette::BLINK;
use super::ports::{
    MISCELLANEOUS_INPUT, MISCELLANEOUS_OUTPUT, SEQUENCER, read_indexed, write_indexed,
};
use super::rom;
use crate::machine::Bus;
use crate::machine::video::Card;

/// The pairs of display codes that the index in the data area chooses among.
#[rustfmt::skip]
pub const DISPLAY_PAIRS: [[u8; 2]; 21] = [
    [0, 0], [0, 1], [0, 2], [2, 1], [0, 4], [4, 1], [0, 5], [2, 5], [0, 6], [1, 6], [5, 6],
    [0, 8], [1, 8], [0, 7], [2, 7], [2, 6], [0, 10], [0, 11], [0, 12], [1, 11], [1, 12],
];
/// The displays at ports 3Bxh: an MDA, and an EGA or VGA on a monochrome monitor.
const MONOCHROME_DISPLAYS: [u8; 3] = [1, 5, 7];
const UNKNOWN_DISPLAY: u8 = 0xFF;

/// The answer to AH=12h BL=10h.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EgaInformation {
    pub monochrome: bool,
    pub memory_code: u8,
    pub switches: u8,
    pub feature_bits: u8,
}

pub fn ega_information(bus: &Bus) -> Option<EgaInformation> {
    firmware(bus).card.is_planar().then(|| EgaInformation {
        monochrome: has_bits(bus, CONTROL, MONOCHROME_MONITOR),
        memory_code: bus.read8(CONTROL) >> 5 & 3,
        switches: bus.read8(SWITCHES) & 0x0F,
        feature_bits: bus.read8(SWITCHES) >> 4,
    })
}

/// AX=1A00h: the active and the second display code. `None` where the BIOS lacks the call.
pub fn display_combination(bus: &Bus) -> Option<(u8, u8)> {
    let pair = DISPLAY_PAIRS.get(usize::from(bus.read8(DISPLAY_INDEX)));
    let [first, second] = pair.copied().unwrap_or([UNKNOWN_DISPLAY; 2]);
    let is_monochrome = bus.read16(CRTC_PORT) == MONOCHROME_CRTC;
    let is_first_active = first != 0 && MONOCHROME_DISPLAYS.contains(&first) == is_monochrome;
    let codes = if is_first_active { (first, second) } else { (second, first) };
    firmware(bus).card.has_dac().then_some(codes)
}

pub fn set_display_combination(bus: &mut Bus, active: u8, other: u8) {
    let matches = |&pair: &[u8; 2]| pair == [active, other] || pair == [other, active];
    let index = DISPLAY_PAIRS.iter().position(matches);
    bus.write8(DISPLAY_INDEX, index.map_or(UNKNOWN_DISPLAY, |index| index as u8));
}

/// AH=12h: sets `option`, which is BL, to `value`. Returns whether the BIOS has that option.
pub fn set_option(bus: &mut Bus, option: u8, value: u8) -> bool {
    const CLOCKING_MODE: u8 = 0x01;
    const SCREEN_OFF: u8 = 0x20;
    const MEMORY_ENABLED: u8 = 0x02;
    let is_off = value == 1;
    match (option, value, firmware(bus).card) {
        (0x30, 0..=2, Card::Vga) => {
            let lines = [LINES_200, 0, LINES_400][usize::from(value)];
            replace_bits(bus, OPTIONS, LINES_200 | LINES_400, lines);
        }
        (0x31, 0 | 1, Card::Mcga | Card::Vga) => set_bits(bus, OPTIONS, KEEP_PALETTE, is_off),
        (0x32, 0 | 1, Card::Vga) => {
            let others = bus.port_in(MISCELLANEOUS_INPUT) & !MEMORY_ENABLED;
            bus.port_out(MISCELLANEOUS_OUTPUT, others | if is_off { 0 } else { MEMORY_ENABLED });
        }
        (0x33, 0 | 1, Card::Mcga | Card::Vga) => set_bits(bus, OPTIONS, GREY_SUMMING, !is_off),
        (0x34, 0 | 1, Card::Vga) => set_bits(bus, CONTROL, NO_CURSOR_SCALING, is_off),
        (0x36, 0 | 1, Card::Vga) => {
            let others = read_indexed(bus, SEQUENCER, CLOCKING_MODE) & !SCREEN_OFF;
            write_indexed(
                bus,
                SEQUENCER,
                CLOCKING_MODE,
                others | if is_off { SCREEN_OFF } else { 0 },
            );
        }
        (0x32 | 0x35, _, Card::Mcga) | (0x35, _, Card::Vga) => {
            bus.log.note_unsupported(format!("INT 10h AH=12h BL={option:02X}h"));
            return false;
        }
        _ => return false,
    }
    true
}

/// The 64 bytes of AH=1Bh.
pub fn functionality(bus: &mut Bus) -> Vec<u8> {
    let (mode, is_vga) = (Mode::current(bus), firmware(bus).card == Card::Vga);
    let table = rom::tables(bus).plus(rom::STATIC_FUNCTIONALITY);
    let (active, other) = display_combination(bus).unwrap_or_default();
    let lines = [200, 350, 400].into_iter().filter(|&lines| lines < scan_lines(bus, mode)).count();
    let fonts = if is_vga { read_indexed(bus, SEQUENCER, 0x03) } else { 0 };
    let scales_cursor = is_vga && !has_bits(bus, CONTROL, NO_CURSOR_SCALING);
    let flags =
        bus.read8(OPTIONS) & 0x0F | u8::from(scales_cursor) << 4 | bus.read8(MODE_CONTROL) & BLINK;
    let mut bytes = [
        &table.offset.to_le_bytes()[..],
        &table.segment.to_le_bytes(),
        &bus.read_bytes(MODE, COMMON_BYTES),
        &[bus.read8(LAST_ROW).wrapping_add(1)],
        &bus.read_bytes(CHARACTER_HEIGHT, 2),
        &[active, other],
        &mode.colours.to_le_bytes(),
        &[mode.pages, lines as u8],
        &[fonts & 3 | fonts >> 2 & 4, fonts >> 2 & 3 | fonts >> 3 & 4],
        &[flags, 0, 0, 0, bus.read8(CONTROL) >> 5 & 3],
    ]
    .concat();
    bytes.resize(64, 0);
    bytes
}
