//! INT 10h, beyond setting modes and drawing in them.

use beige::Model;

use crate::program::*;

fn screen(program: &Program, model: Model) -> String {
    program.run(model).pc.screen().trim_end().to_owned()
}

#[test]
fn the_teletype_wraps_and_acts_on_control_codes() {
    let program = Program::in_mode(1).print(b"\x08ab\x08c\nd\re").print(&[b'-'; 39]).print(b"f");
    for &model in &Model::ALL[2..] {
        assert_eq!(screen(&program, model), format!("ac\ne{}\nf", "-".repeat(39)));
    }
}

#[test]
fn a_window_scrolls_and_the_rest_stays() {
    for (model, mode) in
        [(Model::Mda, 7), (Model::Amstrad, 3), (Model::Vga, 3), (Model::Cga, 4), (Model::Ega, 0x10)]
    {
        let start = Program::in_mode(mode).print(b"abcd\r\nefgh\r\nijkl\r\nmnop");
        let scrolled = |ax, corner| screen(&start.clone().bios([ax, 0, 0x0101, corner]), model);
        assert_eq!(scrolled(0x0601, 0x0202), "abcd\nejkh\ni  l\nmnop");
        assert_eq!(scrolled(0x0702, 0x0302), "abcd\ne  h\ni  l\nmfgp");
        assert_eq!(scrolled(0x0600, 0xFFFF), "abcd\ne\ni\nm");
        assert_eq!(scrolled(0x0601, 0x0000), "abcd\nefgh\nijkl\nmnop");
    }
}

#[test]
fn each_page_has_its_own_text_and_cursor() {
    let program = Program::default().print(b"first").bios([0x0200, 0x0200, 0, 0x0102]);
    let program = program.bios([0x0941, 0x021E, 3, 0]).bios([0x0502, 0, 0, 0]);
    let program = program.ask([0x0800, 0x0200, 0, 0]).ask([0x0300, 0, 0, 0]).ask([0x0F00, 0, 0, 0]);
    for &model in &Model::ALL[2..] {
        let Outcome { pc, answers, .. } = program.run(model);
        assert_eq!(pc.screen().trim_end(), "\n  AAA");
        assert_eq!(
            [answers[0], answers[6], answers[7], answers[8], answers[9]],
            [0x1E41, 0x0607, 5, 0x5003, 0x0200]
        );
    }
}

#[test]
fn planar_modes_have_pages_and_exclusive_or() {
    let program = Program::in_mode(0x0D).bios([0x0C03, 0x0100, 1, 0]).bios([0x0C86, 0x0100, 1, 0]);
    assert_eq!(program.run(Model::Ega).picture.lit(), []);
    assert_eq!(program.bios([0x0501, 0, 0, 0]).run(Model::Ega).picture.at(2, 0), RGBI[5]);
}

#[test]
fn a_string_is_written_with_its_attributes() {
    let program = Program::default().write(BUFFER, 0, b"a\x1E\rb\x2F");
    let program = program.bios([0x1302, 0, 3, 0x0001]).ask([0x0300, 0, 0, 0]);
    let outcome = program.bios([0x1301, 0x70, 1, 0x0002]).ask([0x0300, 0, 0, 0]).run(Model::Vga);
    assert_eq!(outcome.memory(0xB800, 0, 6), b"b\x2Fa\x1Ea\x70");
    assert_eq!([outcome.answers[3], outcome.answers[7]], [0, 3]);
}

#[test]
fn a_mode_can_keep_memory_and_one_that_the_card_lacks_is_ignored() {
    let program = Program::default().print(b"kept").bios([0x83, 0, 0, 0]).ask_al([0x0F00, 0, 0, 0]);
    assert_eq!(
        (screen(&program, Model::Vga), program.run(Model::Vga).answers),
        ("kept".into(), vec![0x83])
    );
    for (model, lacked, stays) in
        [(Model::Mda, 4, 7), (Model::Cga, 9, 3), (Model::Ega, 0x13, 3), (Model::Mcga, 0x0D, 3)]
    {
        assert_eq!(Program::in_mode(lacked).ask_al([0x0F00, 0, 0, 0]).run(model).answers, [stays]);
    }
}

#[test]
fn graphics_characters_come_from_the_font_vectors() {
    let program =
        Program::in_mode(6).write(BUFFER, 8, &[0, 0x20]).write(0, 0x7C, &[0, 0, 0x00, 0x70]);
    assert_eq!(program.print(b"\x81").run(Model::Cga).picture.lit(), [(2, 1)]);
    let program = Program::in_mode(0x10).write(BUFFER, 4, &[0x80, 0x40]).bios([0x1121, 0, 2, 175]);
    assert_eq!(program.print(b"\n\x02").run(Model::Ega).picture.lit(), [(0, 2), (1, 3)]);
}

#[test]
fn the_tandy_flips_pages_and_has_a_palette() {
    let program = Program::in_mode(9).ask([0x0580, 0, 0, 0]).bios([0x0581, 0x04, 0, 0]);
    let program = program.fill(0xB800, 0, 1, 0x12).bios([0x1000, 0x0E02, 0, 0]);
    let outcome = program.run(Model::Tandy);
    assert_eq!((outcome.answers[1], outcome.picture.lit()), (0x0606, vec![]));
    let picture = program.bios([0x0582, 0x0400, 0, 0]).run(Model::Tandy).picture;
    assert_eq!(picture.along((0, 0), 2, 2), [RGBI[1], RGBI[14]]);
}

#[test]
fn palette_and_dac_calls_read_back_what_was_set() {
    let program = Program::in_mode(0x12)
        .write(BUFFER, 0, &[1, 2, 3, 63, 0, 0])
        .bios([0x1012, 0x24, 2, 0])
        .bios([0x101B, 0x25, 1, 0])
        .bios([0x1000, 0x0500, 0, 0])
        .bios([0x1013, 0x0100, 0, 0])
        .bios([0x1013, 0x0201, 0, 0])
        .bios([0x1017, 0x24, 2, 0x20])
        .ask([0x1007, 0, 0, 0])
        .ask([0x101A, 0, 0, 0])
        .ask([0x1015, 0x24, 0, 0]);
    let outcome = program.run(Model::Vga);
    assert_eq!(outcome.memory(BUFFER, 0x20, 6), [1, 2, 3, 19, 19, 19]);
    assert_eq!(
        [1, 5, 10, 11].map(|index| outcome.answers[index]),
        [0x0500, 0x0201, 0x0203, 0x0100]
    );
    assert_eq!(outcome.picture.at(0, 0), 0x4D4D4D);
}

#[test]
fn the_functionality_table_describes_the_mode() {
    for (model, display, modes) in
        [(Model::Mcga, 0x0C, [0x7F, 0x00, 0x0A]), (Model::Vga, 0x08, [0xFF, 0xE0, 0x0F])]
    {
        let outcome = Program::in_mode(0x11).bios([0x1B00, 0, 0, 0]).run(model);
        let table = outcome.memory(BUFFER, 0, 64);
        assert_eq!(table[4..0x22], outcome.memory(0x40, 0x49, 30));
        assert_eq!(table[0x22..0x2B], [30, 16, 0, display, 0, 2, 0, 1, 3]);
        let word = |at: usize| u16::from_le_bytes([table[at], table[at + 1]]);
        assert_eq!(outcome.memory(word(2), word(0), 3), modes);
    }
}

#[test]
fn a_saved_video_state_brings_the_mode_back() {
    let program = Program::in_mode(0x13).write(0xA000, 0xF000, &[7]).set_dac(7, [63, 0, 21]);
    let before = program.run(Model::Vga);
    let program = program.bios([0x1C01, 0, 7, 0]).bios([0x92, 0, 0, 0]).bios([0x1C02, 0, 7, 0]);
    let after = program.run(Model::Vga);
    assert_eq!(after.picture.at(0, 384), 0xFF0055);
    assert!(after.picture == before.picture);
    assert_eq!(after.memory(0x40, 0x49, 30), before.memory(0x40, 0x49, 30));
}
