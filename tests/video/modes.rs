//! Every BIOS mode of every card: a pattern put straight into memory by the mode's published layout,
//! and the same pattern drawn by the BIOS, must both give the pixels worked out here.

use beige::{Builder, Model, Monitor};

use crate::program::*;

/// How a graphics mode lays out its memory.
#[derive(Clone, Copy)]
enum Layout {
    /// The segment, the bits in a pixel, and the banks.
    Packed(u16, usize, usize),
    BytePairs,
    Planes,
    ChainedPlanes,
}

struct Graphics {
    mode: u8,
    size: (usize, usize),
    layout: Layout,
    /// Pixel values with the colours that they must show.
    colours: Vec<(u8, u32)>,
}

fn graphics(mode: u8, model: Model) -> Graphics {
    let numbered = |colours: &[usize]| (0..).zip(colours.iter().map(|&it| RGBI[it])).collect();
    let sixteen = (0..).zip(RGBI).collect();
    let is_planar = matches!(model, Model::Ega | Model::Vga);
    let (size, layout, colours) = match mode {
        // Only a real CGA's way of switching off the colour burst gives the third palette.
        5 if !is_planar => ((320, 200), Layout::Packed(0xB800, 2, 2), numbered(&[0, 11, 12, 15])),
        4 | 5 => ((320, 200), Layout::Packed(0xB800, 2, 2), numbered(&[0, 11, 13, 15])),
        6 if model == Model::Amstrad => {
            ((640, 200), Layout::Packed(0xB800, 1, 2), numbered(&[0, 7]))
        }
        6 => ((640, 200), Layout::Packed(0xB800, 1, 2), numbered(&[0, 15])),
        8 => ((160, 200), Layout::Packed(0xB800, 4, 2), sixteen),
        9 => ((320, 200), Layout::Packed(0xB800, 4, 4), sixteen),
        0x0A => ((640, 200), Layout::BytePairs, numbered(&[0, 3, 5, 15])),
        0x0D => ((320, 200), Layout::Planes, sixteen),
        0x0E => ((640, 200), Layout::Planes, sixteen),
        0x0F if model == Model::Ega => ((640, 350), Layout::Planes, vec![(1, LIT), (5, BRIGHT)]),
        0x0F => ((640, 350), Layout::Planes, vec![(1, RGBI[7]), (5, WHITE)]),
        0x10 => ((640, 350), Layout::Planes, sixteen),
        0x11 => ((640, 480), Layout::Packed(0xA000, 1, 1), numbered(&[0, 15])),
        0x12 => ((640, 480), Layout::Planes, sixteen),
        _ => {
            // A grey, then blue, red, green and a dark pastel from the colour wheels.
            let more =
                [(20, 0x383838), (32, 0x0000FF), (40, 0xFF0000), (48, 0x00FF00), (247, 0x2C3041)];
            ((320, 200), Layout::Packed(0xA000, 8, 1), (0..).zip(RGBI).chain(more).collect())
        }
    };
    Graphics { mode, size, layout, colours }
}

impl Graphics {
    /// Each colour on a line and in a byte of its own, and one in the far corner.
    fn pattern(&self) -> Vec<(usize, usize, u8, u32)> {
        let (width, height) = self.size;
        let (value, colour) = self.colours[self.colours.len() - 1];
        let steps = self.colours.iter().enumerate();
        let mut dots: Vec<_> = steps.map(|(at, it)| (at * 9 + 1, at * 7 + 2, it.0, it.1)).collect();
        dots.push((width - 1, height - 1, value, colour));
        dots
    }

    fn poke(&self, program: Program, x: usize, y: usize, value: u8) -> Program {
        let bit = 0x80 >> (x % 8);
        let planar_offset = (y * self.size.0 / 8 + x / 8) as u16;
        match self.layout {
            Layout::Packed(segment, bits, banks) => {
                let offset = y % banks * 0x2000 + (y / banks * self.size.0 + x) * bits / 8;
                program.write(segment, offset as u16, &[value << (8 - bits - x * bits % 8)])
            }
            Layout::BytePairs => {
                let offset = y % 4 * 0x2000 + y / 4 * 160 + x / 8 * 2;
                program.write(0xB800, offset as u16, &[(value & 1) * bit, (value >> 1) * bit])
            }
            Layout::Planes => {
                program.set(SEQUENCER, &[(2, value)]).write(0xA000, planar_offset, &[bit])
            }
            Layout::ChainedPlanes => {
                program.set(SEQUENCER, &[(2, value * 3)]).write(0xA000, planar_offset, &[bit])
            }
        }
    }

    fn check(&self, model: Model, change: impl Fn(Builder) -> Builder) {
        let (pattern, start) = (self.pattern(), Program::in_mode(self.mode));
        let context = format!("mode {:02X}h on {model:?}", self.mode);
        let poked =
            start.clone().each(&pattern, |it, &(x, y, value, _)| self.poke(it, x, y, value));
        let drawn = start.clone().each(&pattern, |program, &(x, y, value, _)| {
            let (x, y) = (x as u16, y as u16);
            program.bios([0x0C00 | u16::from(value), 0, x, y]).ask_al([0x0D00, 0, x, y])
        });
        let (poked, drawn) = (poked.run_with(model, &change), drawn.run_with(model, &change));
        let values: Vec<u16> = pattern.iter().map(|dot| dot.2.into()).collect();
        assert_eq!(drawn.answers, values, "{context}");

        let doubles = matches!(model, Model::Mcga | Model::Vga) && self.size.1 == 200;
        let (across, down) = (640 / self.size.0, if doubles { 2 } else { 1 });
        let mut expected = vec![BLACK; 640 * self.size.1 * down];
        for &(x, y, _, colour) in &pattern {
            for line in y * down..(y + 1) * down {
                expected[line * 640 + x * across..][..across].fill(colour);
            }
        }
        assert_eq!(poked.picture.size(), (640, self.size.1 * down), "{context}");
        assert!(poked.picture.pixels == expected, "{context}, written to memory");
        assert!(drawn.picture.pixels == expected, "{context}, drawn by the BIOS");

        let text = start.print(b"lost\r\nkept \x84").print(&[b'\n'; 29][..self.rows() - 1]);
        let text = text.bios([0x0200, 0, 0, 1]).ask_al([0x0800, 0, 0, 0]).run_with(model, &change);
        assert_eq!(text.pc.screen().trim_end(), "kept ä", "{context}");
        assert_eq!(text.answers, [u16::from(b'e')], "{context}");
    }

    fn rows(&self) -> usize {
        if self.size.1 == 480 { 30 } else { 25 }
    }
}

/// Left half blocks in every colour at the top, and a full block in the last cell.
fn check_text(model: Model, mode: u8, (cell_width, cell_height): (usize, usize)) {
    let (columns, stretch) = if mode < 2 { (40, 2) } else { (80, 1) };
    let cells: Vec<u8> =
        (0..16).flat_map(|colour| [0xDD, (7 - colour % 8) << 4 | colour]).collect();
    let program = Program::in_mode(mode).hide_cursor().write(0xB800, 0, &cells);
    let program = program.bios([0x0200, 0, 0, 0x1800 + columns - 1]).bios([0x09DB, 0x0E, 1, 0]);
    let picture = program.run(model).picture;
    let (width, context) = (cell_width * stretch, format!("mode {mode} on {model:?}"));
    assert_eq!(picture.size(), (width * usize::from(columns), cell_height * 25), "{context}");
    for (index, &colour) in picture.pixels.iter().enumerate() {
        let (x, y) = (index % picture.width, index / picture.width);
        let expected = match (x / width, y / cell_height) {
            (column @ ..16, 0) if x % width < 4 * stretch => column,
            (column @ ..16, 0) => 7 - column % 8,
            (column, 24) if column + 1 == usize::from(columns) => 14,
            _ => 0,
        };
        assert!(colour == RGBI[expected], "{context} at {x},{y}");
    }
}

fn check_monochrome_text(model: Model, height: usize, colours: [u32; 2], monitor: Monitor) {
    let program = Program::in_mode(7).hide_cursor().write(0xB000, 0, &[0xDB, 0x07]);
    let program = program.bios([0x0200, 0, 0, 0x184F]).bios([0x09DB, 0x0F, 1, 0]);
    let picture = program.run_with(model, |builder| builder.monitor(monitor)).picture;
    assert_eq!(picture.size(), (720, 25 * height));
    assert_eq!(picture.lit().len(), 2 * 9 * height);
    assert_eq!([picture.at(8, height - 1), picture.at(711, 24 * height)], colours);
}

fn check_colour_modes(model: Model, cell: (usize, usize), more_modes: &[u8]) {
    (0..4).for_each(|mode| check_text(model, mode, cell));
    for &mode in [4, 5, 6].iter().chain(more_modes) {
        graphics(mode, model).check(model, |builder| builder);
    }
}

#[test]
fn mda_and_hercules() {
    check_monochrome_text(Model::Mda, 14, [LIT, BRIGHT], Monitor::Green);
    check_monochrome_text(Model::Mda, 14, [0xAA7500, 0xFFB000], Monitor::Amber);
    check_monochrome_text(Model::Hercules, 14, [RGBI[7], WHITE], Monitor::White);
}

#[test]
fn cga() {
    check_colour_modes(Model::Cga, (8, 8), &[]);
}

#[test]
fn tandy() {
    check_colour_modes(Model::Tandy, (8, 9), &[8, 9, 0x0A]);
}

#[test]
fn amstrad() {
    check_colour_modes(Model::Amstrad, (8, 8), &[]);
}

#[test]
fn ega() {
    check_colour_modes(Model::Ega, (8, 14), &[0x0D, 0x0E, 0x10]);
    check_monochrome_text(Model::Ega, 14, [LIT, BRIGHT], Monitor::Green);
    graphics(0x0F, Model::Ega).check(Model::Ega, |builder| builder.monitor(Monitor::Green));
}

#[test]
fn ega_with_64_kb() {
    let small = |builder: Builder| builder.video_memory_kb(64);
    graphics(0x0E, Model::Ega).check(Model::Ega, small);
    let chained =
        |mode, colours| Graphics { mode, size: (640, 350), layout: Layout::ChainedPlanes, colours };
    chained(0x10, vec![(1, RGBI[1]), (4, RGBI[4]), (5, RGBI[7])]).check(Model::Ega, small);
    chained(0x0F, vec![(1, LIT), (5, BRIGHT)])
        .check(Model::Ega, |it| small(it).monitor(Monitor::Green));
}

#[test]
fn mcga() {
    check_colour_modes(Model::Mcga, (8, 16), &[0x11, 0x13]);
}

#[test]
fn vga() {
    check_colour_modes(Model::Vga, (9, 16), &[0x0D, 0x0E, 0x0F, 0x10, 0x11, 0x12, 0x13]);
    check_monochrome_text(Model::Vga, 16, [RGBI[7], WHITE], Monitor::Colour);
    check_monochrome_text(Model::Vga, 16, [LIT, BRIGHT], Monitor::Green);
}

pub fn hercules_graphics() -> Program {
    let registers: Vec<_> = (0..).zip([0x35, 0x2D, 0x2E, 7, 0x5B, 2, 0x57, 0x57, 2, 3]).collect();
    Program::default()
        .out(0x3BF, 3)
        .out(0x3B8, 0x0A)
        .set(0x3B4, &registers)
        .fill(0xB000, 0, 0x1000, 0)
}

#[test]
fn hercules_graphics_has_four_banks_and_two_pages() {
    let dots = [(0, 0), (9, 1), (18, 2), (27, 3), (100, 4), (719, 347)];
    let program = hercules_graphics().write(0xB800, 0, &[0x40]).each(dots, |program, (x, y)| {
        program.write(0xB000, (y % 4 * 0x2000 + y / 4 * 90 + x / 8) as u16, &[0x80 >> (x % 8)])
    });
    let picture = program.run(Model::Hercules).picture;
    assert_eq!((picture.size(), picture.lit()), ((720, 348), dots.to_vec()));
    assert_eq!(program.out(0x3B8, 0x8A).run(Model::Hercules).picture.lit(), [(1, 0)]);
}

#[test]
fn hercules_graphics_must_be_allowed_first() {
    let program = Program::default().print(b"text").out(0x3B8, 0x0A);
    assert_eq!(program.run(Model::Hercules).picture.size(), (720, 350));
    assert_eq!(program.out(0x3BF, 3).out(0x3B8, 0x0A).run(Model::Mda).picture.size(), (720, 350));
}

#[test]
fn amstrad_has_four_planes_behind_mode_6() {
    let program = Program::in_mode(6).out(0x3D9, 0x0F);
    let program = program
        .each([(1, 0x55), (2, 0x33), (4, 0x0F), (8, 0x01)], |program, (plane, dots)| {
            program.out(0x3DD, plane).write(0xB800, 0x2000, &[dots])
        });
    let outcome = program.clone().out(0x3DE, 2).read(0xB800, 0x2000).run(Model::Amstrad);
    assert_eq!(outcome.picture.along((0, 1), 1, 8), [0, 1, 2, 3, 4, 5, 6, 15].map(|it| RGBI[it]));
    assert_eq!(outcome.answers, [0x0F]);
    assert_eq!(program.out(0x3D9, 0x06).run(Model::Amstrad).picture.at(7, 1), RGBI[6]);
}

#[test]
fn the_cga_palettes_follow_the_colour_select_register_on_every_colour_card() {
    for model in [Model::Cga, Model::Tandy, Model::Amstrad, Model::Ega, Model::Mcga, Model::Vga] {
        for (background, palette, colours) in [(0x01, 0, [1, 2, 4, 6]), (0x1C, 1, [12, 11, 13, 15])]
        {
            let program = Program::in_mode(4).write(0xB800, 0, &[0b00_01_10_11]);
            let program =
                program.bios([0x0B00, background, 0, 0]).bios([0x0B00, 0x100 | palette, 0, 0]);
            assert_eq!(
                program.run(model).picture.along((0, 0), 2, 4),
                colours.map(|it| RGBI[it]),
                "{model:?}"
            );
        }
    }
}

#[test]
fn cga_text_with_two_line_rows_is_160_by_100() {
    let program =
        Program::in_mode(3).out(0x3D8, 0x09).set(CRTC, &[(4, 0x7F), (6, 100), (7, 0x70), (9, 1)]);
    let picture = program.write(0xB800, 99 * 160 + 158, &[0xDE, 0x9C]).run(Model::Cga).picture;
    assert_eq!(picture.size(), (640, 200));
    assert_eq!(picture.along((628, 199), 4, 3), [BLACK, RGBI[9], RGBI[12]]);
}

#[test]
fn a_composite_monitor_turns_patterns_into_colours() {
    let shown = |pattern: u8, control| {
        let program = Program::in_mode(6).out(0x3D8, control).fill(0xB800, 0, 80, pattern * 0x11);
        let picture = program.run_with(Model::Cga, |it| it.monitor(Monitor::Composite)).picture;
        assert_eq!(picture.along((100, 0), 1, 4), [picture.at(100, 0); 4]);
        let [_, red, green, blue] = picture.at(100, 0).to_be_bytes();
        (red, green, blue)
    };
    assert!(matches!(shown(0b0001, 0x1A), (0, 100.., ..80)), "dark green");
    assert!(matches!(shown(0b0010, 0x1A), (..80, ..80, 240..)), "blue");
    assert!(matches!(shown(0b0100, 0x1A), (150.., ..20, ..80)), "crimson");
    assert!(matches!(shown(0b1100, 0x1A), (230.., 80..140, 0)), "orange");
    assert_eq!([shown(0b0101, 0x1A), shown(0b1100, 0x1E)], [(127, 127, 127); 2]);
    assert_eq!(shown(0b1111, 0x1A), (255, 255, 255));
}
