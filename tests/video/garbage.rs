//! Whatever a guest does to the card or the BIOS, the picture stays a picture.

use std::time::Duration;

use beige::{Card, Model, Monitor};

use crate::common::fuzz;
use crate::program::*;

/// Each four bytes are one step: a register write, a BIOS call, or a change to the data area.
fn step(program: Program, &[kind, a, b, c]: &[u8; 4]) -> Program {
    let word = |high, low| u16::from_be_bytes([high, low]);
    match kind % 10 {
        0 | 1 => program.set([CRTC, 0x3B4][usize::from(a % 2)], &[(0x11, 0), (b % 25, c)]),
        2 => program.set([SEQUENCER, GRAPHICS][usize::from(a % 2)], &[(b % 9, c)]),
        3 => program.set_attribute(b % 21, c),
        4 => program.out(0x3B0 + u16::from(b % 48), c).input(0x3B0 + u16::from(a % 48)),
        5 => program.write(0x40, [0x49, 0x60, 0x84][usize::from(a % 3)] + u16::from(b % 7), &[c]),
        6 => program.write(0xA000 + u16::from(a) * 32, b.into(), &[c]).read(0xB000, word(b, c)),
        7 => program.bios([u16::from(a % 20), 0, 0, 0]),
        8 => program.bios([word(0x10 + a % 3, b % 0x37), word(c, a), c.into(), word(b, c)]),
        _ => program.bios([word(a % 0x1D, b), word(c, b), word(a % 2, c), word(c, a)]),
    }
}

#[test]
fn fuzz_registers_and_bios_calls() {
    let noise = |seed: u32| {
        (seed..seed + 241)
            .map(|it| (it.wrapping_mul(it).wrapping_mul(0x9E37_79B9) >> 24) as u8)
            .collect()
    };
    let samples: Vec<Vec<u8>> = (0..60).map(|seed| noise(seed * 1000)).collect();
    fuzz(&samples.iter().map(Vec::as_slice).collect::<Vec<_>>(), 80, |input| {
        let Some((&machine, steps)) = input.split_first() else { return };
        let program = Program::default().each(steps.as_chunks().0.iter().take(200), step);
        let builder = match usize::from(machine % 12) {
            8 => program.builder(Model::Ega).video_memory_kb(64),
            9 => program.builder(Model::Cga).monitor(Monitor::Composite),
            10 => program.builder(Model::Hercules).second_card(Card::Vga),
            11 => program.builder(Model::Ega).monitor(Monitor::Amber).second_card(Card::Cga),
            model => program.builder(Model::ALL[model]),
        };
        let mut pc = builder.build().unwrap();
        pc.run_for(Duration::from_secs(5)).unwrap();
        let picture = pc.picture();
        assert!((8..=1024).contains(&picture.width) && (1..=1024).contains(&picture.height));
        assert_eq!(picture.pixels.len(), picture.width * picture.height);
        assert!(pc.screen().lines().count() <= 256);
    });
}

#[test]
fn a_picture_is_at_most_1024_dots_each_way() {
    let registers = [
        (0x11, 0),
        (1, 128),
        (6, 0xFF),
        (7, 0xFF),
        (9, 0x60),
        (0x12, 0xFF),
        (0x15, 0xFF),
        (0x17, 0xE7),
    ];
    assert_eq!(
        Program::in_mode(0x12).set(CRTC, &registers).run(Model::Vga).picture.size(),
        (1024, 1024)
    );
}

#[test]
fn one_string_takes_at_most_a_minute() {
    let program = Program::in_mode(3).fill(BUFFER, 0, 0xFFFF, b'\n').bios([0x1300, 7, 0xFFFF, 0]);
    let mut pc = program.builder(Model::Cga).build().unwrap();
    pc.run().unwrap();
    assert!((60..70).contains(&pc.elapsed().as_secs()));
}
