//! AH=00h: setting a mode.

use super::cursor::{default_shape, set_cursor_shape};
use super::data::*;
use super::fonts::{RomFont, load_rom_font};
use super::modes::{MONOCHROME_TEXT, Mode, supported_modes};
use super::parameters::*;
use super::ports::*;
use super::{palette, spend_cycles};
use crate::bios::data::EQUIPMENT;
use crate::machine::Bus;
use crate::machine::video::{Card, Fitting};

const BLANK_CELL: [u8; 2] = [b' ', 0x07];
/// Mostly the clearing of memory.
const MODE_SET_CYCLES: u64 = 120_000;
const MCGA_MODE: u8 = 0x10;

/// Bit 7 of `request` keeps what is in memory. A monochrome card answers a mode that it lacks with
/// mode 7, and a colour card ignores it. Of two cards, the equipment word chooses one.
pub fn set_mode(bus: &mut Bus, request: u8) {
    let wants_monochrome = bus.read8(EQUIPMENT) & EQUIPMENT_MONOCHROME == EQUIPMENT_MONOCHROME;
    let fitting = choose_card(bus, wants_monochrome);
    let has_neighbour = bus.video.fittings().1.is_some();
    let mode = Mode::numbered(request & !KEPT_MEMORY)
        .filter(|mode| supported_modes(fitting) >> mode.number & 1 != 0)
        .filter(|mode| !has_neighbour || mode.is_monochrome() == fitting.starts_monochrome())
        .or(Mode::numbered(MONOCHROME_TEXT).filter(|_| fitting.starts_monochrome()));
    let Some(mode) = mode else { return };
    let keeps_memory = request & KEPT_MEMORY != 0;

    record_mode(bus, fitting, mode, keeps_memory);
    if fitting.card.is_planar() {
        program_planar_card(bus, fitting, mode);
    } else {
        program_6845_card(bus, fitting.card, mode);
    }
    if !keeps_memory {
        clear(bus, fitting, mode);
    }
    if is_enhanced(bus) {
        choose_fonts(bus, fitting, mode);
    }
    if fitting.card.has_dac() && !has_bits(bus, OPTIONS, KEEP_PALETTE) {
        palette::load_default_dac(bus, fitting.card, mode);
    }
    set_cursor_shape(bus, default_shape(bus));
    bus.video.forget_changes();
    spend_cycles(bus, MODE_SET_CYCLES);
}

/// The lines that an EGA or VGA gives to `mode`.
pub fn scan_lines(bus: &Bus, mode: &Mode) -> u16 {
    if !mode.is_text() {
        mode.lines
    } else if has_bits(bus, OPTIONS, LINES_400) {
        400
    } else if has_bits(bus, OPTIONS, LINES_200) && !mode.is_monochrome() {
        200
    } else {
        350
    }
}

fn record_mode(bus: &mut Bus, fitting: Fitting, mode: &Mode, keeps_memory: bool) {
    let (crtc_port, equipment) = if mode.is_monochrome() {
        (MONOCHROME_CRTC, EQUIPMENT_MONOCHROME)
    } else {
        (COLOUR_CRTC, EQUIPMENT_COLOUR)
    };
    let colour_select = match (mode.number, fitting.card) {
        (6, Card::Amstrad) => 0x07,
        (6 | 0x11, _) => 0x3F,
        _ => 0x30,
    };
    bus.write_bytes(MODE, &[0; COMMON_BYTES]);
    bus.write_bytes(MODE, &[mode.number, mode.columns]);
    bus.write16(PAGE_BYTES, mode.page_bytes);
    bus.write16(CRTC_PORT, crtc_port);
    bus.write_bytes(MODE_CONTROL, &[mode.control, colour_select]);
    if is_enhanced(bus) {
        let is_mcga_text = fitting.card == Card::Mcga && mode.is_text();
        let height = mode.character_height();
        bus.write8(LAST_ROW, (mode.lines / u16::from(height) - 1) as u8);
        bus.write16(CHARACTER_HEIGHT, if is_mcga_text { 16 } else { height.into() });
    }
    if firmware(bus).card.is_planar() {
        set_bits(bus, CONTROL, KEPT_MEMORY, keeps_memory);
        set_bits(bus, CONTROL, INACTIVE, !fitting.card.is_planar());
    }
    if fitting.card.is_planar() {
        set_bits(bus, CONTROL, MONOCHROME_MONITOR, mode.is_monochrome());
        replace_bits(bus, EQUIPMENT, EQUIPMENT_MONOCHROME, equipment);
    }
}

fn program_6845_card(bus: &mut Bus, card: Card, mode: &Mode) {
    write_mode_control(bus, 0);
    let table = bus.vector(PARAMETERS_VECTOR);
    let entry = |number: u16| bus.read_array(table.plus(16 * number).linear());
    let registers = match mode.number {
        0 | 1 => entry(0),
        2 | 3 => entry(1),
        7 => entry(3),
        9 | 0x0A => CRTC_TANDY_32_KB,
        _ => entry(2),
    };
    write_run(bus, crtc(bus), 0, &registers);
    match card {
        Card::Tandy => program_tandy_array(bus, mode),
        Card::Mcga => {
            let graphics = u8::from(mode.number == 0x13) | u8::from(mode.number == 0x11) << 1;
            // After the mode come the interrupt control and the choice of font.
            write_run(bus, COLOUR_CRTC, MCGA_MODE, &[0x18 | graphics, 0x30, 0, 0]);
        }
        _ => {}
    }
    if !mode.is_monochrome() {
        bus.port_out(COLOUR_SELECT_PORT, bus.read8(COLOUR_SELECT));
    }
    write_mode_control(bus, mode.control);
}

fn program_tandy_array(bus: &mut Bus, mode: &Mode) {
    // The screen is at the top of memory: page 7, or pages 6 and 7.
    let (array_mode, pages) = match mode.number {
        0..=3 => (0x00, 0x3F),
        8 => (0x14, 0x7F),
        9 => (0x14, 0xF6),
        0x0A => (0x0C, 0xF6),
        _ => (0x00, 0x7F),
    };
    write_tandy_array(bus, TANDY_PALETTE_MASK, 0x0F);
    write_tandy_array(bus, TANDY_BORDER, 0);
    write_tandy_array(bus, TANDY_MODE, array_mode);
    for index in 0..16 {
        let colour =
            if mode.number == 0x0A { [0, 3, 5, 15][usize::from(index % 4)] } else { index };
        write_tandy_array(bus, TANDY_PALETTE + index, colour);
    }
    bus.port_out(TANDY_PAGE_PORT, pages);
    bus.write8(TANDY_PAGES, pages);
}

fn program_planar_card(bus: &mut Bus, fitting: Fitting, mode: &Mode) {
    let number = entry_number(mode, scan_lines(bus, mode), mode.is_chained_on(fitting));
    let table = bus.read_pointer(bus.read_pointer(SAVE_POINTERS).linear());
    let entry: [u8; ENTRY_BYTES] =
        bus.read_array(table.plus((number * ENTRY_BYTES) as u16).linear());
    bus.write8(COLUMNS, entry[0]);
    bus.write_bytes(LAST_ROW, &entry[1..3]);
    bus.write_bytes(PAGE_BYTES, &entry[3..SEQUENCER_AT]);
    load_planar_registers(bus, &entry);
    write_attribute(bus, HIGH_COLOUR_BITS, 0);
}

/// Programs an EGA or VGA from an entry of the parameter table.
pub fn load_planar_registers(bus: &mut Bus, entry: &[u8; ENTRY_BYTES]) {
    const VERTICAL_SYNC_END: u8 = 0x11;
    write_indexed(bus, SEQUENCER, 0, 0x03);
    write_run(bus, SEQUENCER, 1, &entry[SEQUENCER_AT..MISCELLANEOUS_AT]);
    bus.port_out(MISCELLANEOUS_OUTPUT, entry[MISCELLANEOUS_AT]);
    // Its top bit locks the first eight registers.
    write_indexed(bus, crtc(bus), VERTICAL_SYNC_END, 0);
    write_run(bus, crtc(bus), 0, &entry[CRTC_AT..ATTRIBUTE_AT]);
    for (index, &value) in (0..).zip(&entry[ATTRIBUTE_AT..GRAPHICS_AT]) {
        write_attribute(bus, index, value);
    }
    bus.port_in(crtc(bus) + 6);
    write_run(bus, GRAPHICS, 0, &entry[GRAPHICS_AT..]);
}

fn clear(bus: &mut Bus, fitting: Fitting, mode: &Mode) {
    if mode.address == 0xA_0000 {
        return bus.video.clear_memory();
    }
    let bytes = match fitting.card {
        Card::Mda | Card::Hercules => 0x1000,
        Card::Cga | Card::Amstrad | Card::Tandy => mode.page_bytes.max(0x4000),
        Card::Ega | Card::Mcga | Card::Vga => 0x8000,
    };
    let pair = if mode.is_text() { BLANK_CELL } else { [0; 2] };
    bus.video.fill_pairs(mode.address, usize::from(bytes) / 2, pair);
}

fn choose_fonts(bus: &mut Bus, fitting: Fitting, mode: &Mode) {
    let font = RomFont::of_height(bus.read8(CHARACTER_HEIGHT));
    let has_loadable_font = fitting == firmware(bus);
    if mode.is_text() && has_loadable_font {
        load_rom_font(bus, font, 0);
    }
    let graphics_font = if mode.is_text() { RomFont::Lines8 } else { font };
    bus.set_vector(FONT_VECTOR, graphics_font.address(bus));
}
