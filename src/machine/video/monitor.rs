//! The colours that a monitor makes of a card's signals. All are `0x00RRGGBB`.

use super::layout::Output;
use super::registers::{DAC, Registers};
use super::setup::Monitor;

impl Monitor {
    /// The colour of `value`, which `output` gives a meaning.
    pub(super) fn colour(self, output: Output, value: u8, registers: &Registers) -> u32 {
        let [red, green, blue] = match output {
            Output::Rgbi => rgbi(value),
            Output::SixBit => [2, 1, 0].map(|bit| level(value >> bit, value >> (bit + 3))),
            Output::Dac { mask } => [0, 1, 2].map(|part| {
                let level = u32::from(registers[DAC + 3 * usize::from(value & mask) + part] & 0x3F);
                level << 2 | level >> 4
            }),
        };
        let phosphor = match self {
            Self::Colour | Self::Composite => return pack([red, green, blue]),
            Self::Green => [0x33, 0xFF, 0x33],
            Self::Amber => [0xFF, 0xB0, 0x00],
            Self::White => [0xFF; 3],
        };
        let brightness = match output {
            // An analogue monochrome monitor is wired to green alone.
            Output::Dac { .. } => green,
            _ => (30 * red + 59 * green + 11 * blue) / 100,
        };
        pack(phosphor.map(|full| full * brightness / 0xFF))
    }
}

fn level(strong: u8, weak: u8) -> u32 {
    u32::from(strong & 1) * 0xAA + u32::from(weak & 1) * 0x55
}

fn rgbi(value: u8) -> [u32; 3] {
    // The monitor halves the green of dark yellow.
    const BROWN: u8 = 6;
    match value {
        BROWN => [0xAA, 0x55, 0x00],
        _ => [2, 1, 0].map(|bit| level(value >> bit, value >> 3)),
    }
}

#[inline]
fn pack([red, green, blue]: [u32; 3]) -> u32 {
    red << 16 | green << 8 | blue
}

/// The CGA's colour carrier for each of eight colours, in halves, over the four dots of one cycle.
const CARRIERS: [[i32; 4]; 8] = [
    [0, 0, 0, 0],
    [0, 1, 2, 1],
    [2, 0, 0, 2],
    [1, 0, 1, 2],
    [1, 2, 1, 0],
    [0, 2, 2, 0],
    [2, 1, 0, 1],
    [2, 2, 2, 2],
];

/// The composite signal of an RGBI colour, 0 to 255. The carrier gives 72% and intensity the rest.
#[inline]
fn composite_level(colour: u8, dot: usize) -> i32 {
    CARRIERS[usize::from(colour & 7)][dot % 4] * 92 + i32::from(colour >> 3 & 1) * 71
}

/// Turns a line of RGBI values into what an NTSC set shows. Four dots make one cycle of the colour
/// carrier: their mean is the brightness, and the differences of opposite dots are the colour.
pub fn decode_composite(line: &mut [u32], has_colour_burst: bool) {
    let saturation = i32::from(has_colour_burst);
    let mut cycle = [composite_level(line[0] as u8, 0), 0, 0, 0];
    for dot in 0..line.len() {
        let next = line.get(dot + 1).map_or(0, |&colour| colour as u8);
        cycle[(dot + 1) % 4] = composite_level(next, dot + 1);
        let y = cycle.iter().sum::<i32>() * 64;
        let (u, v) = ((cycle[2] - cycle[0]) * saturation, (cycle[1] - cycle[3]) * saturation);
        // The YUV matrix in 256ths, times 0.4: a half to demodulate, and 80% saturation.
        let rgb = [y + 117 * v, y - 40 * u - 59 * v, y + 208 * u];
        line[dot] = pack(rgb.map(|part| (part >> 8).clamp(0, 0xFF) as u32));
    }
}
