//! What the registers of the 6845 cards mean for the signal and the picture.

use super::*;
use crate::machine::video::adapter::FONT_BYTES;
use crate::machine::video::beam::{
    DOT_14_MHZ_FS, DOT_16_MHZ_FS, DOT_25_MHZ_FS, DOT_MDA_FS, Signal,
};
use crate::machine::video::font::Font;
use crate::machine::video::layout::{
    Addressing, Format, Glyphs, Layout, Output, TextStyle, line_span,
};
use crate::machine::video::setup::Fitting;

const HORIZONTAL_SYNC_START: usize = CRTC + 0x02;
const SYNC_WIDTH: usize = CRTC + 0x03;
const VERTICAL_TOTAL: usize = CRTC + 0x04;
const VERTICAL_ADJUST: usize = CRTC + 0x05;
const VERTICAL_DISPLAYED: usize = CRTC + 0x06;
const VERTICAL_SYNC_START: usize = CRTC + 0x07;
const VERTICAL_SYNC_LINES: usize = 16;
const MCGA_FONT_SELECT: usize = CRTC + 0x13;

const TANDY_PALETTE_MASK: usize = ATTRIBUTE + 0x01;
const TANDY_MODE: usize = ATTRIBUTE + 0x03;
const TANDY_FINE_4_COLOURS: u8 = 0x08;
const TANDY_16_COLOURS: u8 = 0x10;
const TANDY_PALETTE: usize = ATTRIBUTE + 0x10;

/// The bits of the colour select register, above the colour itself.
const BRIGHT_PALETTE: u8 = 0x10;
const CYAN_PALETTE: u8 = 0x20;

const MDA_UNDERLINE_LINE: usize = 12;
const ALL_COLOURS: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// The dots in one count of the 6845.
fn character_dots(card: Card, registers: &Registers) -> usize {
    match card.is_monochrome() {
        true if registers.has(MODE_CONTROL, GRAPHICS_MODE) => 16,
        true => 9,
        false if registers.has(MODE_CONTROL, FAST_CLOCK) => 8,
        false => 16,
    }
}

fn row_height(registers: &Registers) -> usize {
    registers.field(MAX_SCAN_LINE, 0x1F) + 1
}

pub fn signal(card: Card, registers: &Registers) -> Signal {
    let dot_fs = match card {
        Card::Mcga => return mcga_signal(registers),
        Card::Mda => DOT_MDA_FS,
        Card::Hercules => DOT_16_MHZ_FS,
        _ => DOT_14_MHZ_FS,
    };
    let (width, height) = (character_dots(card, registers), row_height(registers));
    let value = |register| usize::from(registers[register]);
    let sync_dot = value(HORIZONTAL_SYNC_START) * width;
    let sync_line = value(VERTICAL_SYNC_START) * height;
    Signal {
        dot_fs,
        total_dots: (value(HORIZONTAL_TOTAL) + 1) * width,
        visible_dots: value(HORIZONTAL_DISPLAYED) * width,
        horizontal_sync: sync_dot..sync_dot + registers.field(SYNC_WIDTH, 0x0F) * width,
        total_lines: (value(VERTICAL_TOTAL) + 1) * height + value(VERTICAL_ADJUST),
        visible_lines: value(VERTICAL_DISPLAYED) * height,
        vertical_sync: sync_line..sync_line + VERTICAL_SYNC_LINES,
        latch_line: None,
    }
}

fn mcga_signal(registers: &Registers) -> Signal {
    let (total_lines, visible_lines, sync_line) =
        if registers.has(MCGA_MODE, MCGA_480_LINES) { (525, 480, 490) } else { (449, 400, 412) };
    Signal {
        dot_fs: DOT_25_MHZ_FS,
        total_dots: 800,
        visible_dots: 640,
        horizontal_sync: 0..0,
        total_lines,
        visible_lines,
        vertical_sync: sync_line..sync_line + 2,
        latch_line: None,
    }
}

pub fn layout(fitting: Fitting, registers: &Registers) -> Layout {
    let mut layout = cga_layout(registers);
    match fitting.card {
        Card::Mda | Card::Hercules => make_monochrome(&mut layout, fitting.card, registers),
        Card::Tandy => make_tandy(&mut layout, registers),
        Card::Amstrad if is_640_graphics(registers[MODE_CONTROL]) => {
            layout.format = Format::AmstradPlanes;
            layout.palette = ALL_COLOURS.map(|colour| colour & registers[COLOUR_SELECT]);
        }
        Card::Mcga => make_mcga(&mut layout, registers),
        _ => {}
    }
    let dots = match layout.format {
        Format::Bytes => 8,
        _ => character_dots(fitting.card, registers),
    };
    layout.dots_per_pixel = (dots / layout.format.pixels_per_fetch()).max(1);
    layout
}

fn cga_layout(registers: &Registers) -> Layout {
    let is_graphics = registers.has(MODE_CONTROL, GRAPHICS_MODE);
    let (format, palette) = if !is_graphics {
        (Format::Text(text_style(registers)), ALL_COLOURS)
    } else if registers.has(MODE_CONTROL, FINE_PIXELS) {
        (Format::Packed(1), two_colours(registers[COLOUR_SELECT] & 0x0F))
    } else {
        (Format::Packed(2), four_colours(registers))
    };
    Layout {
        format,
        addressing: Addressing {
            counter_mask: 0x3FFF,
            shift: 1,
            wrap_bit: None,
            bank_bits: if is_graphics { 0x2000 } else { 0 },
            mask: PAGE_BYTES - 1,
            step: 1,
            start: 0,
        },
        is_blank: !registers.has(MODE_CONTROL, VIDEO_ON),
        start_address: registers.word(START_ADDRESS),
        first_row_line: 0,
        pitch: usize::from(registers[HORIZONTAL_DISPLAYED]),
        row_height: row_height(registers),
        doubles_lines: false,
        dots_per_pixel: 1,
        panning: 0,
        split_line: None,
        pans_below_split: false,
        palette,
        blink_palette: None,
        output: Output::Rgbi,
        has_colour_burst: !registers.has(MODE_CONTROL, NO_COLOUR_BURST),
    }
}

fn text_style(registers: &Registers) -> TextStyle {
    let (first, last) = (registers.field(CURSOR_START, 0x1F), registers.field(CURSOR_END, 0x1F));
    let is_hidden = registers.field(CURSOR_START, 0x60) == 1 || first >= row_height(registers);
    TextStyle {
        glyphs: Glyphs::Rom(Font::with_8_lines()),
        cell_width: 8,
        joins_lines: true,
        has_mda_attributes: false,
        blinks: registers.has(MODE_CONTROL, BLINK),
        underline_line: None,
        cursor_address: registers.word(CURSOR_ADDRESS),
        cursor_lines: if is_hidden { 0 } else { line_span(first, last) },
    }
}

fn two_colours(foreground: u8) -> [u8; 16] {
    ALL_COLOURS.map(|pixel| (pixel & 1) * foreground)
}

fn four_colours(registers: &Registers) -> [u8; 16] {
    let colours = if registers.has(MODE_CONTROL, NO_COLOUR_BURST) {
        [3, 4, 7]
    } else if registers.has(COLOUR_SELECT, CYAN_PALETTE) {
        [3, 5, 7]
    } else {
        [2, 4, 6]
    };
    let bright = if registers.has(COLOUR_SELECT, BRIGHT_PALETTE) { 8 } else { 0 };
    ALL_COLOURS.map(|pixel| match usize::from(pixel & 3) {
        0 => registers[COLOUR_SELECT] & 0x0F,
        pixel => colours[pixel - 1] | bright,
    })
}

fn make_monochrome(layout: &mut Layout, card: Card, registers: &Registers) {
    if registers.has(MODE_CONTROL, HERCULES_SECOND_PAGE) {
        layout.addressing.start = 0x8000;
    }
    if let Format::Text(style) = &mut layout.format {
        style.glyphs = Glyphs::Rom(Font::with_14_lines());
        style.cell_width = 9;
        style.has_mda_attributes = true;
        style.underline_line = Some(MDA_UNDERLINE_LINE);
        layout.addressing.mask = if card == Card::Mda { 0x0FFF } else { 0x7FFF };
    } else {
        (layout.format, layout.palette) = (Format::Packed(1), two_colours(7));
        (layout.addressing.bank_bits, layout.addressing.mask) = (0x6000, 0x7FFF);
    }
}

fn make_tandy(layout: &mut Layout, registers: &Registers) {
    if let Format::Text(style) = &mut layout.format {
        style.glyphs = Glyphs::Rom(Font::with_9_lines());
    } else if registers.has(TANDY_MODE, TANDY_16_COLOURS) {
        (layout.format, layout.palette) = (Format::Packed(4), ALL_COLOURS);
    } else if registers.has(TANDY_MODE, TANDY_FINE_4_COLOURS) {
        // The two bytes of a fetch act as two planes.
        (layout.format, layout.palette) = (Format::Planes, ALL_COLOURS.map(|pixel| pixel & 3));
    } else if registers.has(MODE_CONTROL, FINE_PIXELS) {
        layout.palette = two_colours(15);
    }
    layout.palette = layout.palette.map(|colour| {
        registers[TANDY_PALETTE + usize::from(colour & registers[TANDY_PALETTE_MASK])] & 0x0F
    });
    layout.addressing.start = tandy_page(registers, TANDY_SHOWN_PAGE) * PAGE_BYTES;
    if tandy_has_four_banks(registers) {
        (layout.addressing.bank_bits, layout.addressing.mask) = (0x6000, 0x7FFF);
    }
}

/// The MCGA takes a CGA's values for its rows and its cursor, and shows each line twice.
fn make_mcga(layout: &mut Layout, registers: &Registers) {
    layout.output = Output::Dac { mask: registers[DAC_MASK] };
    layout.pitch = 640 / character_dots(Card::Mcga, registers);
    layout.addressing.start = 0x8000;
    let whole_memory = Addressing {
        counter_mask: 0xFFFF,
        bank_bits: 0,
        mask: 0xFFFF,
        start: 0,
        ..layout.addressing
    };
    if registers.has(MCGA_MODE, MCGA_256_COLOURS) {
        (layout.format, layout.pitch, layout.row_height) = (Format::Bytes, 80, 2);
        layout.addressing = Addressing { shift: 2, ..whole_memory };
        layout.start_address /= 2;
    } else if registers.has(MCGA_MODE, MCGA_480_LINES) {
        (layout.format, layout.pitch, layout.row_height) = (Format::Packed(1), 40, 1);
        layout.palette = two_colours(registers[COLOUR_SELECT] & 0x0F);
        layout.addressing = whole_memory;
    } else if let Format::Text(style) = &mut layout.format {
        let start = MCGA_FONT_START + registers.field(MCGA_FONT_SELECT, 0x30) * FONT_BYTES;
        style.glyphs = Glyphs::Loaded { starts: [start; 2], step: 1 };
        let lines = style.cursor_lines;
        style.cursor_lines = (0..32).map(|line| (lines >> (line / 2) & 1) << line).sum();
        layout.row_height = (2 * layout.row_height).min(32);
        layout.addressing.mask = 0x7FFF;
    } else {
        (layout.row_height, layout.doubles_lines) = (2, true);
    }
}
