//! Trap 10h: moves registers in and out of the typed functions.
//!
//! A call that the machine's BIOS lacks falls through every match and changes no register, which is
//! what detection code relies on.

use super::cursor::*;
use super::data::*;
use super::fonts::{self, Glyphs, RomFont};
use super::graphics::{read_pixel_on, write_pixel_on};
use super::information::*;
use super::modes::Mode;
use super::ports::{DAC_MASK, OVERSCAN, read_attribute, read_dac};
use super::text::*;
use super::{Area, Position, mode, palette, set_mode, state};
use crate::machine::cpu::Reg::{Bp, Bx, Cx, Di, Dx};
use crate::machine::cpu::Reg8::{Ah, Al, Bh, Bl, Ch, Cl, Dh, Dl};
use crate::machine::cpu::Seg::Es;
use crate::machine::video::Card;
use crate::machine::{Bus, Machine};

/// Saving and restoring registers, and finding the function.
const ENTRY_CYCLES: u64 = 150;
/// Nothing can interrupt one call, and a string of line feeds may scroll a graphics screen for an hour.
const STRING_LIMIT_MS: u64 = 60_000;

fn position_of(word: u16) -> Position {
    let [row, column] = word.to_be_bytes();
    Position { row, column }
}

pub fn interrupt(machine: &mut Machine) {
    let Machine { cpu, bus } = machine;
    let card = firmware(bus).card;
    let [al, bl, bh] = [Al, Bl, Bh].map(|register| cpu.byte(register));
    let (cx, dx) = (cpu.word(Cx), cpu.word(Dx));
    let area = Area { top_left: position_of(cx), bottom_right: position_of(dx) };
    // Where a call has no attribute, a graphics mode still needs a colour.
    let graphics_colour = (!Mode::current(bus).is_text()).then_some(bl);
    bus.clock.spend_cycles(ENTRY_CYCLES);
    match cpu.byte(Ah) {
        0x00 => set_mode(bus, al),
        0x01 => set_cursor_shape(bus, cx),
        0x02 => set_cursor_on(bus, bh, position_of(dx)),
        0x03 => {
            let Position { row, column } = cursor_on(bus, bh);
            cpu.set_word(Dx, u16::from_be_bytes([row, column]));
            cpu.set_word(Cx, bus.read16(CURSOR_SHAPE));
        }
        // No light pen has fired.
        0x04 => cpu.set_byte(Ah, 0),
        0x05 if card == Card::Tandy && (0x80..=0x83).contains(&al) => {
            let pages =
                choose_tandy_pages(bus, (al & 2 != 0).then_some(bh), (al & 1 != 0).then_some(bl));
            cpu.set_word(Bx, u16::from_be_bytes(pages.into()));
        }
        0x05 => show_page(bus, al),
        0x06 => scroll_up(bus, area, al, bh),
        0x07 => scroll_down(bus, area, al, bh),
        0x08 => {
            let (code, attribute) = read_cell_on(bus, bh, cursor_on(bus, bh));
            cpu.set_byte(Al, code);
            cpu.set_byte(Ah, attribute);
        }
        0x09 => write_cells(bus, bh, cursor_on(bus, character_page(bus, bh)), (al, Some(bl)), cx),
        0x0A => {
            write_cells(bus, bh, cursor_on(bus, character_page(bus, bh)), (al, graphics_colour), cx)
        }
        0x0B if bh == 0 => palette::set_background(bus, bl),
        0x0B => palette::set_cga_palette(bus, bl & 1 != 0),
        0x0C => write_pixel_on(bus, bh, cx, dx, al),
        0x0D => cpu.set_byte(Al, read_pixel_on(bus, bh, cx, dx)),
        0x0E => teletype(bus, al, graphics_colour),
        0x0F => {
            let kept = if card.is_planar() { bus.read8(CONTROL) & KEPT_MEMORY } else { 0 };
            cpu.set_byte(Al, mode(bus) | kept);
            cpu.set_byte(Ah, bus.read8(COLUMNS));
            cpu.set_byte(Bh, active_page(bus));
        }
        0x10 if al >= 0x10 && card.has_dac() => dac_call(machine, card),
        0x10 => palette_call(machine, card),
        0x11 if is_enhanced(bus) => font_call(machine, card),
        0x12 => option_call(machine),
        0x13 if al < 4 => write_string(machine),
        0x1A..=0x1C => state_call(machine, card),
        0x4F => bus.log.note_unsupported("INT 10h AH=4Fh (VESA)".into()),
        _ => {}
    }
}

/// A mode with one page ignores BH, where programs put a background colour or nothing at all.
fn character_page(bus: &Bus, page: u8) -> u8 {
    if Mode::current(bus).pages == 1 { 0 } else { page }
}

fn palette_call(machine: &mut Machine, card: Card) {
    let table = machine.pointer(Es, Dx).linear();
    let Machine { cpu, bus } = machine;
    let (bl, bh) = (cpu.byte(Bl), cpu.byte(Bh));
    let has_palette = card.is_planar() || card == Card::Tandy;
    match (cpu.byte(Al), card) {
        (0x00, _) if has_palette => palette::set_palette_register(bus, bl, bh),
        (0x01, _) if has_palette => palette::set_border(bus, bh),
        (0x02, _) if has_palette => {
            let [colours @ .., border] = bus.read_array::<17>(table);
            (0..)
                .zip(colours)
                .for_each(|(index, it)| palette::set_palette_register(bus, index, it));
            palette::set_border(bus, border);
        }
        (0x03, _) if (has_palette || card == Card::Mcga) && bl < 2 => {
            palette::set_blinking(bus, bl == 1)
        }
        (0x07, Card::Vga) => cpu.set_byte(Bh, read_attribute(bus, bl)),
        (0x08, Card::Vga) => cpu.set_byte(Bh, read_attribute(bus, OVERSCAN)),
        (0x09, Card::Vga) => {
            let values: Vec<_> =
                (0..16).chain([OVERSCAN]).map(|it| read_attribute(bus, it)).collect();
            bus.write_bytes(table, &values);
        }
        _ => {}
    }
}

fn dac_call(machine: &mut Machine, card: Card) {
    let table = machine.pointer(Es, Dx);
    let Machine { cpu, bus } = machine;
    let (bl, bh) = (cpu.byte(Bl), cpu.byte(Bh));
    let block = (0..cpu.word(Cx).min(256))
        .map(|step| (bl.wrapping_add(step as u8), table.plus(3 * step).linear()));
    match (cpu.byte(Al), card) {
        (0x10, _) => palette::set_dac_colour(bus, bl, [Dh, Ch, Cl].map(|part| cpu.byte(part))),
        (0x12, _) => {
            block.for_each(|(index, at)| palette::set_dac_colour(bus, index, bus.read_array(at)));
        }
        (0x13, Card::Vga) if bl == 0 => palette::set_dac_paging(bus, bh & 1 != 0),
        (0x13, Card::Vga) => palette::set_dac_page(bus, bh),
        (0x15, _) => {
            let levels = [Dh, Ch, Cl].into_iter().zip(read_dac(bus, bl));
            levels.for_each(|(register, level)| cpu.set_byte(register, level));
        }
        (0x17, _) => block.for_each(|(index, at)| {
            let colour = read_dac(bus, index);
            bus.write_bytes(at, &colour);
        }),
        (0x18, _) => bus.port_out(DAC_MASK, bl),
        (0x19, _) => cpu.set_word(Bx, bus.port_in(DAC_MASK).into()),
        (0x1A, Card::Vga) => {
            let (has_sixteen, page) = palette::dac_page(bus);
            cpu.set_word(Bx, u16::from_be_bytes([page, has_sixteen.into()]));
        }
        (0x1B, _) => block.for_each(|(index, _)| palette::sum_to_grey(bus, index)),
        _ => {}
    }
}

fn font_call(machine: &mut Machine, card: Card) {
    let address = machine.pointer(Es, Bp);
    let Machine { cpu, bus } = machine;
    let [al, bl, bh] = [Al, Bl, Bh].map(|register| cpu.byte(register));
    let (cx, dx) = (cpu.word(Cx), cpu.word(Dx));
    let glyphs = match al {
        0x00 | 0x10 | 0x21 => Some(Glyphs { address, height: bh, first_code: dx, count: cx }),
        0x01 | 0x11 | 0x22 => Some(RomFont::Lines14.glyphs(bus)),
        0x02 | 0x12 | 0x23 => Some(RomFont::Lines8.glyphs(bus)),
        0x04 | 0x14 | 0x24 if card.has_dac() => Some(RomFont::Lines16.glyphs(bus)),
        _ => None,
    };
    match (al, glyphs) {
        (0x00..=0x14, Some(glyphs)) => {
            fonts::load_font(bus, glyphs, bl);
            if al >= 0x10 {
                fonts::fit_rows(bus, glyphs.height);
            }
        }
        (_, Some(glyphs)) => {
            let height = if al == 0x21 { cx } else { glyphs.height.into() };
            let rows = [cpu.byte(Dl), 14, 25, 43].get(usize::from(bl)).copied().unwrap_or(25);
            fonts::set_graphics_font(bus, glyphs.address, height, rows);
        }
        (0x03, _) => fonts::select_blocks(bus, bl),
        (0x20, _) => bus.set_vector(UPPER_FONT_VECTOR, address),
        (0x30, _) => {
            cpu.set_word(Cx, bus.read16(CHARACTER_HEIGHT));
            cpu.set_byte(Dl, bus.read8(LAST_ROW));
            if let Some(font) = fonts::font_pointer(bus, bh) {
                machine.set_pointer(Es, Bp, font);
            }
        }
        _ => {}
    }
}

fn option_call(Machine { cpu, bus }: &mut Machine) {
    let option = cpu.byte(Bl);
    if let Some(answer) = ega_information(bus).filter(|_| option == 0x10) {
        cpu.set_word(Bx, u16::from_be_bytes([answer.monochrome.into(), answer.memory_code]));
        cpu.set_word(Cx, u16::from_be_bytes([answer.feature_bits, answer.switches]));
    } else if set_option(bus, option, cpu.byte(Al)) {
        cpu.set_byte(Al, 0x12);
    }
}

fn write_string(machine: &mut Machine) {
    let text = machine.pointer(Es, Bp);
    let Machine { cpu, bus } = machine;
    let (moves_cursor, has_attributes) = (cpu.byte(Al) & 1 != 0, cpu.byte(Al) & 2 != 0);
    let page = character_page(bus, cpu.byte(Bh));
    let old_position = cursor_on(bus, page);
    set_cursor_on(bus, page, position_of(cpu.word(Dx)));
    let mut bytes = (0..=u16::MAX).cycle().map(|offset| text.plus(offset).linear());
    let mut next = |bus: &Bus| bytes.next().map_or(0, |address| bus.read8(address));
    let deadline_ps = bus.clock.after_ms(STRING_LIMIT_MS);
    for _ in 0..cpu.word(Cx) {
        if bus.clock.now_ps > deadline_ps {
            bus.log.notice("INT 10h AH=13h: a string that took over a minute was cut short".into());
            break;
        }
        let code = next(bus);
        // Codes that act instead of printing have no attribute after them.
        let acts = matches!(code, 0x07 | 0x08 | b'\n' | b'\r');
        let attribute = if has_attributes && !acts { next(bus) } else { cpu.byte(Bl) };
        teletype_on(bus, page, code, Some(attribute));
    }
    if !moves_cursor {
        set_cursor_on(bus, page, old_position);
    }
}

/// Each of these calls returns its own number in AL, to show that it exists.
fn state_call(machine: &mut Machine, card: Card) {
    let (information, buffer) = (machine.pointer(Es, Di), machine.pointer(Es, Bx));
    let Machine { cpu, bus } = machine;
    let Some((active, other)) = display_combination(bus) else { return };
    match (cpu.byte(Ah), cpu.byte(Al), card) {
        (0x1A, 0x00, _) => cpu.set_word(Bx, u16::from_be_bytes([other, active])),
        (0x1A, 0x01, _) => set_display_combination(bus, cpu.byte(Bl), cpu.byte(Bh)),
        (0x1B, ..) if cpu.word(Bx) == 0 => {
            let bytes = functionality(bus);
            bus.write_bytes(information.linear(), &bytes);
        }
        (0x1C, 0x00, Card::Vga) => cpu.set_word(Bx, state::buffer_blocks(cpu.word(Cx))),
        (0x1C, 0x01, Card::Vga) => state::save(bus, cpu.word(Cx), buffer),
        (0x1C, 0x02, Card::Vga) => state::restore(bus, cpu.word(Cx), buffer),
        _ => return,
    }
    cpu.set_byte(Al, cpu.byte(Ah));
}
