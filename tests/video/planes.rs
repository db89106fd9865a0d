//! The EGA's and VGA's latches, read and write modes, and tweaked addressing.

use beige::Model;

use crate::program::*;

/// Mode 0Eh, with the bytes 0Fh, 33h, 55h and FFh in the four planes at address 0, and in the latches.
fn with_latches() -> Program {
    let planes = [(1, 0x0F), (2, 0x33), (4, 0x55), (8, 0xFF)];
    let program = Program::in_mode(0x0E).each(planes, |it, (plane, byte)| {
        it.set(SEQUENCER, &[(2, plane)]).write(0xA000, 0, &[byte])
    });
    program.set(SEQUENCER, &[(2, 0x0F)]).read(0xA000, 0)
}

#[test]
fn write_modes() {
    type Case = (&'static str, &'static [(u8, u8)], u8, [u16; 4]);
    let cases: [Case; 9] = [
        ("plain", &[], 0xC3, [0xC3; 4]),
        ("rotate", &[(3, 0x02)], 0xC3, [0xF0; 4]),
        ("set/reset", &[(0, 0x05), (1, 0x03)], 0xC3, [0xFF, 0x00, 0xC3, 0xC3]),
        ("bit mask", &[(8, 0xF0)], 0xC3, [0xCF, 0xC3, 0xC5, 0xCF]),
        ("and", &[(3, 0x08)], 0xC3, [0x03, 0x03, 0x41, 0xC3]),
        ("or", &[(3, 0x10)], 0xC3, [0xCF, 0xF3, 0xD7, 0xFF]),
        ("mode 1", &[(5, 1), (8, 0x01)], 0xC3, [0x0F, 0x33, 0x55, 0xFF]),
        ("mode 2, xor", &[(5, 2), (3, 0x1B), (8, 0x3C)], 0x09, [0x33, 0x33, 0x55, 0xC3]),
        ("mode 3", &[(5, 3), (0, 0x01), (8, 0xF0)], 0xC3, [0xCF, 0x33, 0x15, 0x3F]),
    ];
    for (name, registers, value, planes) in cases {
        let program = with_latches().set(GRAPHICS, registers).write(0xA000, 1, &[value]);
        let program =
            program.each(0..4, |it, plane| it.set(GRAPHICS, &[(4, plane)]).read(0xA000, 1));
        assert_eq!(program.run(Model::Vga).answers[1..], planes, "{name}");
        if name != "mode 3" {
            assert_eq!(program.run(Model::Ega).answers[1..], planes, "{name}");
        }
    }
}

#[test]
fn read_mode_1_finds_the_pixels_of_a_colour() {
    let compare = |it: Program, (colour, care)| {
        it.set(GRAPHICS, &[(5, 8), (2, colour), (7, care)]).read(0xA000, 0)
    };
    let program = with_latches().each([(0x0B, 0x0F), (0x02, 0x03), (0x00, 0x00)], compare);
    assert_eq!(program.run(Model::Ega).answers[1..], [0x02, 0x30, 0xFF]);
}

#[test]
fn the_ega_palette_has_64_colours_with_350_lines() {
    let program = Program::in_mode(0x10).bios([0x1000, 0x2300, 0, 0]);
    for model in [Model::Ega, Model::Vga] {
        assert_eq!(program.run(model).picture.at(0, 0), 0x55AAAA);
    }
}

#[test]
fn the_ega_palette_has_16_colours_with_200_lines_whatever_the_sync_polarity() {
    let program = Program::in_mode(0x0D).bios([0x1000, 0x3300, 0, 0]);
    assert_eq!(program.run(Model::Ega).picture.at(0, 0), RGBI[11]);
    assert_eq!(program.out(0x3C2, 0xA3).run(Model::Ega).picture.at(0, 0), RGBI[11]);
}

fn mode_x() -> Program {
    let timing =
        [(0x11, 0x2C), (6, 0x0D), (7, 0x3E), (0x10, 0xEA), (0x12, 0xDF), (0x15, 0xE7), (0x16, 6)];
    let program = Program::in_mode(0x13).set(SEQUENCER, &[(4, 0x06)]).out(0x3C2, 0xE3);
    program.set(CRTC, &timing).set(CRTC, &[(0x14, 0x00), (0x17, 0xE3)])
}

fn plot(program: Program, start: u16, (x, y): (u16, u16), colour: u8) -> Program {
    program.set(SEQUENCER, &[(2, 1 << (x % 4))]).write(0xA000, start + y * 80 + x / 4, &[colour])
}

/// The four dots of each pixel of mode X.
fn doubled(pixels: &[(usize, usize)]) -> Vec<(usize, usize)> {
    pixels
        .iter()
        .flat_map(|&(x, y)| [(0, 0), (1, 0), (0, 1), (1, 1)].map(|it| (2 * x + it.0, 2 * y + it.1)))
        .collect()
}

#[test]
fn mode_x_has_240_lines_and_pages() {
    let program = plot(plot(mode_x(), 0, (5, 1), 12), 0, (319, 239), 9);
    let program = plot(program, 0xC000, (2, 3), 14);
    let picture = program.run(Model::Vga).picture;
    assert_eq!((picture.size(), picture.lit()), ((640, 480), doubled(&[(5, 1), (319, 239)])));
    assert_eq!([picture.at(10, 2), picture.at(639, 479)], [RGBI[12], RGBI[9]]);
    let flipped = program.set(CRTC, &[(0x0C, 0xC0)]).run(Model::Vga).picture;
    // The page runs past the end of memory, and goes on at the start.
    assert_eq!(flipped.lit(), doubled(&[(2, 3), (261, 205)]));
}

#[test]
fn panning_and_the_split_screen() {
    // Lines from 200 on show address 0. Above them, the picture starts a byte and a pixel in.
    let program = plot(plot(mode_x(), 0, (8, 0), 15), 0x4000, (8, 10), 15)
        .set(CRTC, &[(0x0C, 0x40), (0x0D, 1), (0x18, 199), (7, 0x2E), (9, 0x01)])
        .set_attribute(0x13, 2);
    assert_eq!(program.run(Model::Vga).picture.lit(), doubled(&[(3, 10), (7, 100)]));
    let steady = program.set_attribute(0x10, 0x61).run(Model::Vga).picture;
    assert_eq!(steady.lit(), doubled(&[(3, 10), (8, 100)]));
}

#[test]
fn an_ega_scrolls_a_wide_screen_by_single_pixels() {
    let program = Program::in_mode(0x0E).write(0xA000, 3 * 100 + 80, &[0x40]);
    let program = program.set(CRTC, &[(0x13, 50), (0x0D, 100)]).set_attribute(0x13, 3);
    assert_eq!(program.run(Model::Ega).picture.lit(), [(638, 2)]);
}

#[test]
fn text_scrolls_by_single_lines() {
    let program =
        Program::default().hide_cursor().write(0xB800, 160, &[0xDB, 7]).set(CRTC, &[(8, 5)]);
    assert_eq!(program.run(Model::Vga).picture.lit()[0], (0, 11));
}

#[test]
fn the_dac_reads_back_and_obeys_its_mask() {
    let program = Program::in_mode(0x13).write(0xA000, 0, &[0xF5]).set_dac(5, [0x3F, 0x55, 0x2A]);
    let program = program.out(0x3C7, 5).each(0..4, |it, _| it.input(0x3C9)).out(0x3C6, 0x0F);
    for model in [Model::Mcga, Model::Vga] {
        let outcome = program.run(model);
        assert_eq!(
            (outcome.picture.at(0, 0), outcome.answers),
            (0xFF55AA, vec![0x3F, 0x15, 0x2A, 0x2A])
        );
    }
}

#[test]
fn the_vga_locks_its_timing_registers() {
    let program = Program::in_mode(0x13).set(CRTC, &[(1, 39)]).input(CRTC + 1);
    let outcome = program.set(CRTC, &[(0x11, 0x0E), (1, 63)]).run(Model::Vga);
    assert_eq!((outcome.picture.width, outcome.answers), (512, vec![79]));
}
