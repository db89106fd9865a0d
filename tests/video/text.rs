//! How each card draws text: attributes, the ninth dot, blinking, the cursor and loaded fonts.

use std::time::Duration;

use beige::{Model, Picture};

use crate::program::*;

#[test]
fn monochrome_attributes() {
    const DIM: u32 = 0x115511;
    // The attribute, then the colours of a glyph's dots, of its background, and of scan line 12.
    let rules = [
        (0x00, BLACK, BLACK, BLACK),
        (0x88, BLACK, BLACK, BLACK),
        (0x07, LIT, BLACK, BLACK),
        (0x77, LIT, BLACK, BLACK),
        (0x20, LIT, BLACK, BLACK),
        (0x0F, BRIGHT, BLACK, BLACK),
        (0x01, LIT, BLACK, LIT),
        (0x39, BRIGHT, BLACK, BRIGHT),
        (0x70, BLACK, LIT, LIT),
        (0x78, DIM, LIT, LIT),
        (0xF0, BLACK, BRIGHT, BRIGHT),
    ];
    let cells: Vec<u8> = rules.iter().flat_map(|rule| [0xDD, rule.0]).collect();
    let program = Program::default().hide_cursor().out(0x3B8, 0x09).write(0xB000, 0, &cells);
    for model in [Model::Mda, Model::Hercules] {
        let picture = program.run(model).picture;
        for (x, rule) in (0..).step_by(9).zip(rules) {
            assert_eq!(
                (rule.0, picture.at(x, 0), picture.at(x + 8, 0), picture.at(x + 8, 12)),
                rule
            );
        }
    }
}

#[test]
fn only_line_drawing_codes_reach_the_ninth_dot() {
    for (model, segment) in [(Model::Mda, 0xB000), (Model::Vga, 0xB800)] {
        let program = Program::default().hide_cursor().write(segment, 0, &[0xB2, 7, 0xDE, 7]);
        let picture = program.run(model).picture;
        assert_ne!(picture.at(7, 1), BLACK);
        assert_eq!([picture.at(8, 1), picture.at(17, 1)], [BLACK, picture.at(16, 1)]);
        assert_ne!(picture.at(17, 1), BLACK);
    }
    let program = Program::default().write(0xB800, 0, &[0xDE, 7]).set_attribute(0x10, 0x08);
    assert_eq!(program.run(Model::Vga).picture.along((7, 0), 1, 2), [RGBI[7], BLACK]);
}

/// The lengths of the runs of frames in which a dot stays as it is, but for the first and the last.
fn runs(pictures: &[Picture], (x, y): (usize, usize)) -> Vec<usize> {
    let runs: Vec<_> = pictures.chunk_by(|a, b| a.at(x, y) == b.at(x, y)).map(<[_]>::len).collect();
    runs[1..runs.len() - 1].to_vec()
}

#[test]
fn the_cursor_blinks_every_8_frames_and_characters_every_16() {
    let program = Program::default().write(0xB800, 2, &[0xDB, 0x87]).bytes(&[0xF4, 0xEB, 0xFD]);
    let mut pc = program.builder(Model::Cga).build().unwrap();
    let mut next_frame = |_| {
        pc.run_for(Duration::from_micros(16_688)).unwrap();
        pc.picture()
    };
    let pictures: Vec<_> = (0..36).map(&mut next_frame).collect();
    assert_eq!(runs(&pictures, (0, 7)), [8, 8, 8]);
    assert_eq!(runs(&pictures, (8, 0)), [16]);
}

#[test]
fn bit_7_brightens_the_background_once_blinking_is_off() {
    for model in [Model::Tandy, Model::Ega, Model::Mcga, Model::Vga] {
        let program = Program::default().write(0xB800, 0, &[b' ', 0x90]);
        assert_eq!(program.run(model).picture.at(0, 0), RGBI[1]);
        assert_eq!(program.bios([0x1003, 0, 0, 0]).run(model).picture.at(0, 0), RGBI[9]);
    }
}

#[test]
fn the_cursor_covers_the_lines_that_each_card_gives_it() {
    let lines = |model, program: Program| {
        let lit = program.run(model).picture.lit().into_iter();
        lit.filter(|&(x, _)| x == 0).map(|(_, y)| y).collect::<Vec<_>>()
    };
    let shaped = |shape| Program::default().bios([0x0100, 0, shape, 0]);
    let usual = [
        (Model::Mda, 11..13),
        (Model::Cga, 6..8),
        (Model::Ega, 11..13),
        (Model::Mcga, 12..16),
        (Model::Vga, 13..15),
    ];
    for (model, expected) in usual {
        assert_eq!(lines(model, Program::default()), expected.collect::<Vec<_>>(), "{model:?}");
        assert_eq!(lines(model, shaped(0x2000)), [0_usize; 0], "{model:?}");
    }
    assert_eq!(lines(Model::Cga, shaped(0x0601)), [0, 1, 6, 7]);
    assert_eq!(lines(Model::Vga, shaped(0x0007)).len(), 16);
    assert_eq!(lines(Model::Vga, shaped(0x0601)), [0_usize; 0]);
}

#[test]
fn small_fonts_give_43_and_50_rows() {
    let small = |program: Program| {
        let program = program.bios([0x1112, 0, 0, 0]).print(&[b'\n'; 60]).print(b"end");
        program.ask([0x1130, 0, 0, 0])
    };
    let with_350_lines = Program::default().bios([0x1201, 0x30, 0, 0]).bios([0x0003, 0, 0, 0]);
    let cases = [
        (Model::Ega, Program::default(), 43),
        (Model::Vga, Program::default(), 50),
        (Model::Vga, with_350_lines, 43),
    ];
    for (model, start, rows) in cases {
        let outcome = small(start).run(model);
        assert_eq!(outcome.answers[2..], [8, rows as u16 - 1]);
        assert_eq!(outcome.picture.height, rows * 8);
        assert_eq!(outcome.pc.screen().lines().position(|line| line == "end"), Some(rows - 1));
    }
}

#[test]
fn the_bios_loads_a_programs_glyphs() {
    for model in [Model::Ega, Model::Mcga, Model::Vga] {
        let program = Program::default().hide_cursor().write(BUFFER, 0, &[0x80, 0, 0x01]);
        let program = program.bios([0x1100, 0x1000, 1, b'A'.into()]).print(b"A");
        assert_eq!(program.run(model).picture.lit(), [(0, 0), (7, 2)], "{model:?}");
    }
}

#[test]
fn a_font_written_to_plane_2_is_chosen_by_attribute_bit_3() {
    let program = Program::default()
        .hide_cursor()
        .set(SEQUENCER, &[(2, 0x04), (4, 0x06)])
        .set(GRAPHICS, &[(5, 0x00), (6, 0x04)])
        .write(0xA000, 0x4000 + 32 * 0x20 + 5, &[0x10])
        .set(SEQUENCER, &[(2, 0x03), (3, 0x04), (4, 0x02)])
        .set(GRAPHICS, &[(5, 0x10), (6, 0x0E)])
        .write(0xB800, 0, &[b' ', 0x0F, b' ', 0x07]);
    for model in [Model::Ega, Model::Vga] {
        assert_eq!(program.run(model).picture.lit(), [(3, 5)]);
    }
}
