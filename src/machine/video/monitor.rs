//! The colours that a monitor makes of a card's signals. All are `0x00RRGGBB`.

use super::beam::MAX_WIDTH;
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
const CARRIERS: [[i16; 4]; 8] = [
    [0, 0, 0, 0],
    [0, 1, 2, 1],
    [2, 0, 0, 2],
    [1, 0, 1, 2],
    [1, 2, 1, 0],
    [0, 2, 2, 0],
    [2, 1, 0, 1],
    [2, 2, 2, 2],
];

/// The composite signal of each RGBI colour, 0 to 255, over one cycle. The carrier gives 72% of it
/// and intensity the rest.
fn composite_levels() -> [[i16; 4]; 16] {
    std::array::from_fn(|colour| CARRIERS[colour % 8].map(|it| it * 92 + colour as i16 / 8 * 71))
}

/// Turns a line of RGBI values into what an NTSC set shows. Four dots make one cycle of the colour
/// carrier: their mean is the brightness, and the differences of opposite dots are the colour.
pub fn decode_composite(line: &mut [u32], has_colour_burst: bool) {
    // The work is in passes over 16-bit numbers, which the compiler does eight at a time.
    const LEAD: usize = 2;
    let (levels, saturation) = (composite_levels(), i16::from(has_colour_burst));
    let mut signal = [0_i16; MAX_WIDTH + 4];
    for (dot, (level, &colour)) in signal[LEAD..].iter_mut().zip(&*line).enumerate() {
        *level = levels[colour as usize % 16][dot % 4];
    }
    let [mut y, mut u, mut v] = [[0_i16; MAX_WIDTH]; 3];
    for start in (0..line.len().min(MAX_WIDTH)).step_by(4) {
        let [a, b, c, d, e, f, g] = std::array::from_fn(|dot| signal[start + dot]);
        y[start..start + 4].copy_from_slice(&[
            a + b + c + d,
            b + c + d + e,
            c + d + e + f,
            d + e + f + g,
        ]);
        u[start..start + 4].copy_from_slice(&[a - c, e - c, e - c, e - g]);
        v[start..start + 4].copy_from_slice(&[d - b, d - b, d - f, d - f]);
    }
    for (((pixel, y), u), v) in line.iter_mut().zip(&y).zip(&u).zip(&v) {
        // The YUV matrix in 64ths, times 0.4: a half to demodulate, and 80% saturation.
        let (y, u, v) = (16 * y, saturation * u, saturation * v);
        let level = |part: i16| (part >> 6).clamp(0, 0xFF) as u32;
        *pixel = pack([level(y + 29 * v), level(y - 10 * u - 15 * v), level(y + 52 * u)]);
    }
}
