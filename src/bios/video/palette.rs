//! AH=0Bh and AH=10h: palettes, and the colours that the DAC starts with.

use super::data::*;
use super::mode_set::scan_lines;
use super::modes::Mode;
use super::ports::*;
use crate::machine::Bus;
use crate::machine::video::Card;

/// Bits of the colour select register and of the mode control register.
const BACKGROUND_AND_BRIGHT: u8 = 0x1F;
const CYAN_PALETTE: u8 = 0x20;
pub const BLINK: u8 = 0x20;
/// Bits of the attribute controller's mode register.
const ATTRIBUTE_BLINK: u8 = 0x08;
const SIXTEEN_DAC_PAGES: u8 = 0x80;

/// The colour of the border, and of the background in graphics. Bit 4 brightens the CGA's palette.
pub fn set_background(bus: &mut Bus, colour: u8) {
    replace_bits(bus, COLOUR_SELECT, BACKGROUND_AND_BRIGHT, colour);
    let (card, mode) = (active_card(bus).card, Mode::current(bus));
    if card.is_planar() {
        let value = colour & 0x07 | (colour & 0x08) << 1;
        write_attribute(bus, OVERSCAN, value);
        if !mode.is_text() {
            write_attribute(bus, 0, value);
        }
    } else if card == Card::Tandy && mode.number >= 8 {
        write_tandy_array(bus, TANDY_PALETTE, colour & 0x0F);
    }
    apply_colour_select(bus);
}

/// Chooses cyan, magenta and white, or else green, red and brown.
pub fn set_cga_palette(bus: &mut Bus, has_cyan: bool) {
    set_bits(bus, COLOUR_SELECT, CYAN_PALETTE, has_cyan);
    apply_colour_select(bus);
}

fn apply_colour_select(bus: &mut Bus) {
    let select = bus.read8(COLOUR_SELECT);
    if !active_card(bus).card.is_planar() {
        bus.port_out(crtc(bus) + 5, select);
    } else if matches!(bus.read8(MODE), 4 | 5) {
        let shared_bits = select & 0x10 | u8::from(select & CYAN_PALETTE != 0);
        (1..4).for_each(|pixel| write_attribute(bus, pixel, pixel << 1 | shared_bits));
    }
}

/// On the EGA and VGA, `index` may name any register of the attribute controller.
pub fn set_palette_register(bus: &mut Bus, index: u8, value: u8) {
    match firmware(bus).card {
        Card::Tandy => write_tandy_array(bus, TANDY_PALETTE + index % 16, value),
        _ if index <= HIGH_COLOUR_BITS => write_attribute(bus, index, value),
        _ => {}
    }
}

pub fn set_border(bus: &mut Bus, value: u8) {
    match firmware(bus).card {
        Card::Tandy => write_tandy_array(bus, TANDY_BORDER, value),
        _ => write_attribute(bus, OVERSCAN, value),
    }
}

/// Whether attribute bit 7 blinks, or else brightens the background.
pub fn set_blinking(bus: &mut Bus, blinks: bool) {
    set_bits(bus, MODE_CONTROL, BLINK, blinks);
    let mode = Mode::current(bus);
    let others = match active_card(bus).card {
        Card::Vga => read_attribute(bus, ATTRIBUTE_MODE) & !ATTRIBUTE_BLINK,
        // An EGA cannot be read: these are its bits for graphics, monochrome and line drawing.
        Card::Ega if mode.is_text() => u8::from(mode.is_monochrome()) * 0x06,
        Card::Ega => 0x01 | u8::from(mode.is_monochrome()) << 1,
        _ => return write_mode_control(bus, bus.read8(MODE_CONTROL)),
    };
    write_attribute(bus, ATTRIBUTE_MODE, others | if blinks { ATTRIBUTE_BLINK } else { 0 });
}

/// Whether the DAC is used as 16 pages of 16 colours or else 4 of 64, and the page in use.
pub fn dac_page(bus: &mut Bus) -> (bool, u8) {
    let has_sixteen = read_attribute(bus, ATTRIBUTE_MODE) & SIXTEEN_DAC_PAGES != 0;
    let bits = read_attribute(bus, HIGH_COLOUR_BITS) & 0x0F;
    (has_sixteen, if has_sixteen { bits } else { bits >> 2 })
}

pub fn set_dac_paging(bus: &mut Bus, has_sixteen: bool) {
    let others = read_attribute(bus, ATTRIBUTE_MODE) & !SIXTEEN_DAC_PAGES;
    write_attribute(bus, ATTRIBUTE_MODE, others | if has_sixteen { SIXTEEN_DAC_PAGES } else { 0 });
}

pub fn set_dac_page(bus: &mut Bus, page: u8) {
    let (has_sixteen, _) = dac_page(bus);
    write_attribute(bus, HIGH_COLOUR_BITS, (if has_sixteen { page } else { page << 2 }) & 0x0F);
}

pub fn set_dac_colour(bus: &mut Bus, index: u8, colour: [u8; 3]) {
    let is_summed = has_bits(bus, OPTIONS, GREY_SUMMING);
    write_dac(bus, index, if is_summed { grey(colour) } else { colour });
}

pub fn sum_to_grey(bus: &mut Bus, index: u8) {
    let colour = read_dac(bus, index);
    write_dac(bus, index, grey(colour));
}

fn grey(colour: [u8; 3]) -> [u8; 3] {
    let [red, green, blue] = colour.map(|level| u16::from(level & 0x3F));
    [((30 * red + 59 * green + 11 * blue + 50) / 100) as u8; 3]
}

pub fn load_default_dac(bus: &mut Bus, card: Card, mode: &Mode) {
    let (count, colour): (usize, fn(u8) -> [u8; 3]) = if card == Card::Mcga || mode.colours == 256 {
        (256, default_of_256)
    } else if mode.is_monochrome() {
        (64, |index| [[0, 0x2A, 0, 0x3F][usize::from(index >> 3 & 3)]; 3])
    } else if scan_lines(bus, mode) == 200 {
        (64, |index| cga_colour(index & 0x07 | index >> 1 & 0x08))
    } else {
        (64, ega_colour)
    };
    bus.port_out(DAC_MASK, 0xFF);
    for index in (0..=0xFF).take(count) {
        set_dac_colour(bus, index, colour(index));
    }
}

fn ega_colour(value: u8) -> [u8; 3] {
    [2, 1, 0].map(|bit| (value >> bit & 1) * 0x2A + (value >> (bit + 3) & 1) * 0x15)
}

fn cga_colour(colour: u8) -> [u8; 3] {
    ega_colour(match colour {
        6 => 0x14,
        8.. => 0x30 | colour,
        _ => colour,
    })
}

/// The CGA's colours, 16 greys, nine wheels of 24 hues, and eight blacks.
fn default_of_256(index: u8) -> [u8; 3] {
    const GREYS: [u8; 16] = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];
    /// The five levels of each wheel: three saturations at each of three brightnesses.
    #[rustfmt::skip]
    const WHEELS: [[u8; 5]; 9] = [
        [0, 16, 31, 47, 63], [31, 39, 47, 55, 63], [45, 49, 54, 58, 63],
        [0,  7, 14, 21, 28], [14, 17, 21, 24, 28], [20, 22, 24, 26, 28],
        [0,  4,  8, 12, 16], [ 8, 10, 12, 14, 16], [11, 12, 13, 15, 16],
    ];
    match usize::from(index) {
        ..16 => cga_colour(index),
        grey @ ..32 => [GREYS[grey - 16]; 3],
        248.. => [0; 3],
        hue => {
            let (levels, hue) = (WHEELS[(hue - 32) / 24], (hue - 32) % 24);
            // Each part rises for 4 steps, stays for 8, falls for 4 and rests. Hue 0 is blue.
            [0, 16, 8].map(|lead| {
                let step = (hue + lead) % 24;
                levels[step.min(16_usize.saturating_sub(step)).min(4)]
            })
        }
    }
}
