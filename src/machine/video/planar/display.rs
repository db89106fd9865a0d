//! What the registers of the EGA and the VGA mean for the signal and the picture.

use super::*;
use crate::machine::video::adapter::FONT_BYTES;
use crate::machine::video::beam::{
    DOT_14_MHZ_FS, DOT_25_MHZ_FS, DOT_28_MHZ_FS, DOT_MDA_FS, Signal,
};
use crate::machine::video::layout::{
    Addressing, Format, Glyphs, Layout, Output, TextStyle, line_span,
};
use crate::machine::video::setup::Fitting;

/// The bits of the clocking mode register.
const EIGHT_DOTS: u8 = 0x01;
const LOADS_EVERY_OTHER_COUNT: u8 = 0x04;
const HALF_CLOCK: u8 = 0x08;
const SCREEN_OFF: u8 = 0x20;

const VERTICAL_TOTAL: usize = CRTC + 0x06;
const PRESET_ROW_SCAN: usize = CRTC + 0x08;
const DOUBLE_SCAN: u8 = 0x80;
const CURSOR_OFF: u8 = 0x20;
const VERTICAL_SYNC_START: usize = CRTC + 0x10;
const VERTICAL_DISPLAYED: usize = CRTC + 0x12;
const OFFSET: usize = CRTC + 0x13;
const UNDERLINE_LOCATION: usize = CRTC + 0x14;
const DOUBLE_WORD_MODE: u8 = 0x40;
const VERTICAL_BLANK_START: usize = CRTC + 0x15;

const CRTC_MODE: usize = CRTC + 0x17;
/// When clear, these put the line within the row on address bits 13 and 14, as a CGA does.
const NO_BANKS: u8 = 0x03;
const COUNTS_LINE_PAIRS: u8 = 0x04;
const WRAPS_AT_BIT_15: u8 = 0x20;
const BYTE_MODE: u8 = 0x40;

/// The bits of the attribute mode register.
const GRAPHICS_ATTRIBUTES: u8 = 0x01;
const LINE_GRAPHICS: u8 = 0x04;
const BLINK: u8 = 0x08;
const SPLIT_STOPS_PANNING: u8 = 0x20;
const REPLACES_BITS_5_AND_4: u8 = 0x80;
const PLANE_ENABLE: usize = ATTRIBUTE + 0x12;
const PANNING: usize = ATTRIBUTE + 0x13;

fn cell_width(registers: &Registers) -> usize {
    if registers.has(CLOCKING_MODE, EIGHT_DOTS) { 8 } else { 9 }
}

fn clock_divisor(registers: &Registers) -> usize {
    1 + registers.field(CLOCKING_MODE, HALF_CLOCK)
}

/// A line number. Its bit 8 is in the overflow register, and only the VGA has a bit 9.
fn line(card: Card, registers: &Registers, low: usize, bit_8: u8, bit_9: (usize, u8)) -> usize {
    let bit_9 = if card == Card::Vga { registers.field(bit_9.0, bit_9.1) } else { 0 };
    usize::from(registers[low]) | registers.field(OVERFLOW, bit_8) << 8 | bit_9 << 9
}

fn lines_per_count(registers: &Registers) -> usize {
    1 + registers.field(CRTC_MODE, COUNTS_LINE_PAIRS)
}

pub fn signal(card: Card, registers: &Registers) -> Signal {
    let is_vga = card == Card::Vga;
    let clocks = if is_vga { [DOT_25_MHZ_FS, DOT_28_MHZ_FS] } else { [DOT_14_MHZ_FS, DOT_MDA_FS] };
    let (extra_columns, extra_lines) = if is_vga { (5, 2) } else { (2, 0) };
    let width = cell_width(registers) * clock_divisor(registers);
    let line = |low, bit_8, bit_9| line(card, registers, low, bit_8, bit_9);
    let mut last_line = line(VERTICAL_DISPLAYED, 0x02, (OVERFLOW, 0x40));
    if is_vga {
        last_line = last_line.min(line(VERTICAL_BLANK_START, 0x08, (MAX_SCAN_LINE, 0x20)));
    }
    let sync_start = line(VERTICAL_SYNC_START, 0x04, (OVERFLOW, 0x80));
    // The pulse ends when the line's low four bits next match.
    let sync_lines =
        usize::from(registers[VERTICAL_SYNC_END]).wrapping_sub(sync_start + 1) % 16 + 1;
    let scale = lines_per_count(registers);
    let vertical_sync = sync_start * scale..(sync_start + sync_lines) * scale;
    Signal {
        dot_fs: clocks[registers.field(MISCELLANEOUS_OUTPUT, CLOCK_SELECT) & 1],
        total_dots: (usize::from(registers[HORIZONTAL_TOTAL]) + extra_columns) * width,
        visible_dots: (usize::from(registers[HORIZONTAL_DISPLAYED]) + 1) * width,
        horizontal_sync: 0..0,
        total_lines: (line(VERTICAL_TOTAL, 0x01, (OVERFLOW, 0x20)) + extra_lines) * scale,
        visible_lines: (last_line + 1) * scale,
        latch_line: Some(if is_vga { vertical_sync.start } else { vertical_sync.end }),
        vertical_sync,
    }
}

pub fn layout(fitting: Fitting, registers: &Registers) -> Layout {
    let card = fitting.card;
    let vga_field =
        |register, mask| usize::from(card == Card::Vga) * registers.field(register, mask);
    let format = format(card, registers);
    let is_text = matches!(format, Format::Text(_));
    let split = line(card, registers, LINE_COMPARE, LINE_COMPARE_BIT_8, (MAX_SCAN_LINE, 0x40));
    let planes = registers.field(PLANE_ENABLE, 0x0F);
    let palette = |entry: &dyn Fn(usize) -> usize| {
        std::array::from_fn(|pixel| signal_of(fitting, registers, entry(pixel)))
    };
    // In graphics, blinking takes over bit 3. Pixels blink if they have it or its plane is off.
    let blinks = !is_text && registers.has(ATTRIBUTE_MODE, BLINK);
    let bit_3 = usize::from(blinks) << 3;
    let pixel_dots = if matches!(format, Format::Bytes) { 2 } else { 1 };
    Layout {
        format,
        addressing: addressing(fitting, registers),
        is_blank: vga_field(CLOCKING_MODE, SCREEN_OFF) != 0
            || !registers.has(PALETTE_ENABLED, SHOW_PICTURE),
        start_address: registers.word(START_ADDRESS) + vga_field(PRESET_ROW_SCAN, 0x60),
        first_row_line: registers.field(PRESET_ROW_SCAN, 0x1F),
        pitch: 2 * usize::from(registers[OFFSET]),
        row_height: registers.field(MAX_SCAN_LINE, 0x1F) + 1,
        doubles_lines: vga_field(MAX_SCAN_LINE, DOUBLE_SCAN) != 0,
        dots_per_pixel: pixel_dots * clock_divisor(registers),
        panning: match registers.field(PANNING, 0x0F) {
            8.. => 0,
            dots if is_text && cell_width(registers) == 9 => dots + 1,
            dots => dots / pixel_dots,
        },
        split_line: Some((split + 1) * lines_per_count(registers) - 1),
        pans_below_split: !registers.has(ATTRIBUTE_MODE, SPLIT_STOPS_PANNING),
        palette: palette(&|pixel| pixel & planes | bit_3),
        blink_palette: blinks.then(|| palette(&|pixel| (pixel ^ bit_3) & planes)),
        output: output(fitting, registers),
        has_colour_burst: false,
    }
}

fn format(card: Card, registers: &Registers) -> Format {
    if !registers.has(ATTRIBUTE_MODE, GRAPHICS_ATTRIBUTES) {
        return Format::Text(text_style(card, registers));
    }
    match registers.field(GRAPHICS_MODE, SHIFT_MODE) {
        2 | 3 if card == Card::Vga => Format::Bytes,
        1 | 3 => Format::Packed(2),
        _ if registers.has(CLOCKING_MODE, LOADS_EVERY_OTHER_COUNT) => Format::ChainedPlanes,
        _ => Format::Planes,
    }
}

fn addressing(fitting: Fitting, registers: &Registers) -> Addressing {
    // Chain-4 leaves no gaps here, so there are none for double-word mode to step over.
    let is_word_mode = !registers.has(CRTC_MODE, BYTE_MODE)
        && (fitting.card != Card::Vga || !registers.has(UNDERLINE_LOCATION, DOUBLE_WORD_MODE));
    let wrap_bit = if registers.has(CRTC_MODE, WRAPS_AT_BIT_15) { 15 } else { 13 };
    let is_double_word = !is_word_mode && !registers.has(CRTC_MODE, BYTE_MODE);
    Addressing {
        counter_mask: if is_double_word { 0x3FFF } else { 0xFFFF },
        shift: usize::from(is_word_mode),
        wrap_bit: is_word_mode.then_some(wrap_bit),
        bank_bits: usize::from(!registers[CRTC_MODE] & NO_BANKS) << 13,
        mask: usize::from(fitting.memory_kb) * 1024 / 4 - 1,
        step: 4,
        start: 0,
    }
}

/// Where in memory the first row is, if the pitch is 0 and so every other row is there too.
#[inline]
pub fn repeated_row_start(fitting: Fitting, registers: &Registers) -> Option<usize> {
    (registers[OFFSET] == 0)
        .then(|| addressing(fitting, registers).index(registers.word(START_ADDRESS), 0))
}

/// Where font `block` starts in memory. The first four are 16 KB apart in plane 2, and the VGA's
/// other four lie between them.
pub fn font_start(block: usize) -> usize {
    (block % 4 * 2 + block / 4 % 2) * FONT_BYTES * 4 + 2
}

fn text_style(card: Card, registers: &Registers) -> TextStyle {
    let is_vga = card == Card::Vga;
    let font = |low_bits, high_bit| {
        let high = if is_vga { registers.field(FONT_SELECT, high_bit) } else { 0 };
        font_start(registers.field(FONT_SELECT, low_bits) + 4 * high)
    };
    let (first, last) = (registers.field(CURSOR_START, 0x1F), registers.field(CURSOR_END, 0x1F));
    let cursor_lines = if is_vga {
        let is_hidden = registers.has(CURSOR_START, CURSOR_OFF) || first > last;
        if is_hidden { 0 } else { line_span(first, last) }
    } else if first > registers.field(MAX_SCAN_LINE, 0x1F) {
        0
    } else {
        // The EGA's cursor stops before its end line.
        line_span(first, if last == first { last } else { (last + 31) % 32 })
    };
    TextStyle {
        glyphs: Glyphs::Loaded { starts: [font(0x03, 0x10), font(0x0C, 0x20)], step: 4 },
        cell_width: cell_width(registers),
        joins_lines: registers.has(ATTRIBUTE_MODE, LINE_GRAPHICS),
        has_mda_attributes: false,
        blinks: registers.has(ATTRIBUTE_MODE, BLINK),
        underline_line: Some(registers.field(UNDERLINE_LOCATION, 0x1F)),
        cursor_address: registers.word(CURSOR_ADDRESS),
        cursor_lines,
    }
}

fn output(fitting: Fitting, registers: &Registers) -> Output {
    // At a CGA's line rate the monitor acts as a CGA's, and reads four of its six colour wires.
    let has_350_lines = registers.has(MISCELLANEOUS_OUTPUT, CLOCK_SELECT);
    match fitting.card {
        Card::Vga => Output::Dac { mask: registers[DAC_MASK] },
        _ if has_350_lines && !fitting.monitor.is_monochrome() => Output::SixBit,
        _ => Output::Rgbi,
    }
}

/// What palette register `entry` sends to the [`output`].
fn signal_of(fitting: Fitting, registers: &Registers, entry: usize) -> u8 {
    let colour = registers[ATTRIBUTE + entry];
    match output(fitting, registers) {
        Output::Dac { .. } => {
            let replaces_four = registers.has(ATTRIBUTE_MODE, REPLACES_BITS_5_AND_4);
            let replaced = if replaces_four { 0xF0 } else { 0xC0 };
            colour & !replaced | registers[HIGH_COLOUR_BITS] << 4 & replaced
        }
        Output::SixBit => colour,
        // The monitor has two wires: bit 3 is video, and bit 4 intensity.
        Output::Rgbi if fitting.monitor.is_monochrome() => {
            [0, 7, 0, 15][usize::from(colour >> 3 & 3)]
        }
        Output::Rgbi => colour & 0x07 | colour >> 1 & 0x08,
    }
}
