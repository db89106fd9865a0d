//! What detection code finds, on the eight machines and on awkward ones.

use beige::{Card, Model, Monitor, Pc, Stop};

use crate::common::pc_with;
use crate::program::*;

#[test]
fn the_probe_program_gives_its_table() {
    let table = "
        model        FE   FE   FE   FF   FF   FC   FA   FC
        tandy        0    0    0    1    0    0    0    0
        equip_video  30   30   20   20   20   20   20   20
        mode         7    7    3    3    3    3    3    3
        crtc_base    3B4  3B4  3D4  3D4  3D4  3D4  3D4  3D4
        dcc          FFFF FFFF FFFF FFFF FFFF FFFF C    8
        ega_info     FF10 FF10 FF10 FF10 FF10 3    FF10 3
        video_rom    0    0    0    0    0    1    0    1
        crtc_3b4     1    1    0    0    0    0    0    0
        crtc_3d4     0    0    1    1    1    1    1    1
        toggle_3ba_7 0    1    0    0    0    0    0    0
        toggle_3da_3 0    0    1    1    1    1    1    1";
    for (column, &model) in Model::ALL.iter().enumerate() {
        let mut pc =
            pc_with(&[("PROBE.COM", include_bytes!("probe.com"))]).model(model).build().unwrap();
        assert_eq!(pc.run().unwrap(), Stop::Exited(0));
        let rows = table.trim().lines().map(|row| row.split_whitespace().collect::<Vec<_>>());
        let expected: Vec<_> =
            rows.map(|row| format!("{}={:0>4}", row[0], row[column + 1])).collect();
        assert_eq!(pc.screen().trim_end(), expected.join("\n"), "{model:?}");
    }
}

#[test]
fn the_data_area_after_boot() {
    for &model in Model::ALL {
        let expected = match model {
            Model::Ega => [0x18, 0x0E, 0, 0x60, 0xF9, 0x00, 0x00],
            Model::Mcga => [0x18, 0x10, 0, 0x00, 0x00, 0x10, 0x12],
            Model::Vga => [0x18, 0x10, 0, 0x60, 0xF9, 0x51, 0x0B],
            _ => [0; 7],
        };
        assert_eq!(Program::default().run(model).memory(0x40, 0x84, 7), expected, "{model:?}");
    }
}

#[test]
fn a_cards_rom_is_signed_and_sums_to_zero() {
    for (model, blocks) in [(Model::Ega, 32), (Model::Vga, 64)] {
        let rom = Program::default().run(model).memory(0xC000, 0, u16::from(blocks) * 512);
        assert_eq!((&rom[..3], &rom[0x1E..0x21]), (&[0x55, 0xAA, blocks][..], &b"IBM"[..]));
        assert_eq!(rom.into_iter().fold(0, u8::wrapping_add), 0);
    }
}

#[test]
fn a_bios_that_lacks_a_call_leaves_the_registers_alone() {
    let calls = [
        (0x1130, 0),
        (0x1200, 0x10),
        (0x1A00, 0),
        (0x1B00, 0),
        (0x1015, 1),
        (0x1C00, 0),
        (0x4F00, 0),
    ];
    for &model in Model::ALL {
        let program =
            Program::default().each(calls, |it, (ax, bx)| it.ask([ax, bx, 0x5555, 0x6666]));
        let answers = program.run(model).answers;
        let answered = answers
            .chunks(4)
            .zip(calls)
            .filter(|(got, (ax, bx))| *got != [*ax, *bx, 0x5555, 0x6666]);
        let expected: &[u16] = match model {
            Model::Ega => &[0x1130, 0x1200],
            Model::Mcga => &[0x1130, 0x1A00, 0x1B00, 0x1015],
            Model::Vga => &[0x1130, 0x1200, 0x1A00, 0x1B00, 0x1015, 0x1C00],
            _ => &[],
        };
        assert_eq!(answered.map(|(_, call)| call.0).collect::<Vec<_>>(), expected, "{model:?}");
    }
}

#[test]
fn memory_answers_only_where_the_card_decodes_it() {
    let segments = [0xA000, 0xB000, 0xB100, 0xB800, 0xBC00];
    let program = Program::default()
        .each((1..).zip(segments), |it, (mark, segment)| it.write(segment, 0, &[mark]))
        .each(segments, |it, segment| it.read(segment, 0));
    for &model in Model::ALL {
        let expected = match model {
            Model::Mda => [0xFF, 3, 3, 0xFF, 0xFF],
            Model::Hercules => [0xFF, 2, 3, 0xFF, 0xFF],
            Model::Cga | Model::Tandy | Model::Amstrad => [0xFF, 0xFF, 0xFF, 5, 5],
            Model::Mcga => [1, 0xFF, 0xFF, 4, 5],
            _ => [0xFF, 0xFF, 0xFF, 4, 5],
        };
        assert_eq!(program.run(model).answers, expected, "{model:?}");
    }
}

#[test]
fn registers_read_back_only_where_the_chip_allows() {
    let read_back = |it: Program, (index, value)| it.set(CRTC, &[(index, value)]).input(CRTC + 1);
    let program = Program::default().each([(0x0A, 0x05), (0x0D, 0x12), (0x0E, 0xFF)], read_back);
    let program = program.input(0x3CC).out(SEQUENCER, 2).input(SEQUENCER + 1);
    assert_eq!(program.run(Model::Cga).answers, [0x00, 0x00, 0x3F, 0xFF, 0xFF]);
    assert_eq!(program.run(Model::Ega).answers, [0xFF, 0x12, 0xFF, 0xFF, 0xFF]);
    assert_eq!(program.run(Model::Mcga).answers, [0x05, 0x12, 0xFF, 0xFF, 0xFF]);
    assert_eq!(program.run(Model::Vga).answers, [0x05, 0x12, 0xFF, 0x67, 0x03]);
}

#[test]
fn the_amstrad_gives_itself_away() {
    let program = Program::in_mode(6).write(0xB800, 0, &[0]).out(0x3DD, 4).write(0xB800, 0, &[1]);
    let program = program.read(0xB800, 0).await_retrace().input(0x3DA).input(0x3DA);
    let summary = |answers: Vec<u16>| (answers[0], answers[1] ^ answers[2]);
    assert_eq!(summary(program.run(Model::Cga).answers), (1, 0));
    assert_eq!(summary(program.run(Model::Amstrad).answers), (0, 1));
}

#[test]
fn an_ega_or_vga_on_a_monochrome_monitor_starts_in_mode_7() {
    let program = Program::default().ask([0x1200, 0xFF10, 0, 0]).ask([0x1A00, 0, 0, 0]);
    for (model, display) in [(Model::Ega, 0), (Model::Vga, 7)] {
        let outcome = program.run_with(model, |builder| builder.monitor(Monitor::Amber));
        assert_eq!(
            [outcome.answers[1], outcome.answers[2], outcome.answers[5]],
            [0x0103, 0x0F0B, display]
        );
        let bytes = [0x49, 0x63, 0x10].map(|offset| outcome.pc.peek(0x40, offset));
        assert_eq!([bytes[0], bytes[1], bytes[2] & 0x30], [7, 0xB4, 0x30]);
    }
    let red = Program::in_mode(0x13).write(0xA000, 0, &[40]);
    for model in [Model::Mcga, Model::Vga] {
        // 30% of the DAC's 63 is 19.
        assert_eq!(red.run_with(model, |it| it.monitor(Monitor::White)).picture.at(0, 0), 0x4D4D4D);
    }
}

#[test]
fn a_64_kb_ega_says_so_and_its_planes_wrap() {
    let program = Program::in_mode(0x0D)
        .ask([0x1200, 0x10, 0, 0])
        .write(0xA000, 0x4001, &[9])
        .read(0xA000, 1);
    let answers = program.run_with(Model::Ega, |builder| builder.video_memory_kb(64)).answers;
    assert_eq!([answers[1], answers[4]], [0, 9]);
}

#[test]
fn the_equipment_word_chooses_between_two_cards() {
    let on_colour =
        Program::default().write(0x40, 0x10, &[0x21]).bios([3, 0, 0, 0]).print(b"colour");
    let on_both = on_colour.clone().write(0x40, 0x10, &[0x31]).bios([3, 0, 0, 0]).print(b"mono");
    let on_both = on_both.ask([0x1A00, 0, 0, 0]);
    let pairs = [
        (Model::Cga, Card::Mda, 0),
        (Model::Hercules, Card::Cga, 0),
        (Model::Vga, Card::Hercules, 0x0801),
        (Model::Mda, Card::Vga, 0x0801),
    ];
    for (model, card, displays) in pairs {
        let outcome = on_colour.run_with(model, |builder| builder.second_card(card));
        assert_eq!(outcome.pc.screen().trim_end(), "colour");
        let outcome = on_both.run_with(model, |builder| builder.second_card(card));
        assert_eq!(outcome.pc.screen().trim_end(), "mono");
        assert_eq!((outcome.pc.peek(0xB800, 0), outcome.answers[1]), (b'c', displays));
    }
}

#[test]
fn hardware_that_cannot_work_is_refused() {
    let on = |model| Pc::builder().model(model).shell();
    let cases = [
        (on(Model::Vga).second_card(Card::Cga), "the same addresses"),
        (on(Model::Mda).second_card(Card::Hercules), "the same addresses"),
        (on(Model::Ega).monitor(Monitor::Green).second_card(Card::Vga), "the same addresses"),
        (on(Model::Mda).second_card(Card::Tandy), "system board"),
        (on(Model::Vga).monitor(Monitor::Composite), "cannot drive"),
        (on(Model::Mda).monitor(Monitor::Colour), "green, amber or white"),
        (on(Model::Ega).video_memory_kb(96), "64, 128 or 256"),
        (on(Model::Vga).video_memory_kb(64), "only an ega"),
    ];
    for (builder, words) in cases {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
