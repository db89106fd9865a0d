//! Writes small .COM programs from Rust, so that a test reads as the steps that a guest takes.

use std::time::Duration;

use beige::{Builder, Model, Pc, Picture, Stop};

use crate::common::pc_with;

/// The sixteen colours of an RGBI monitor.
pub const RGBI: [u32; 16] = [
    0x000000, 0x0000AA, 0x00AA00, 0x00AAAA, 0xAA0000, 0xAA00AA, 0xAA5500, 0xAAAAAA, 0x555555,
    0x5555FF, 0x55FF55, 0x55FFFF, 0xFF5555, 0xFF55FF, 0xFFFF55, 0xFFFFFF,
];
pub const BLACK: u32 = RGBI[0];
pub const WHITE: u32 = RGBI[15];
/// Normal and bright on a green monitor.
pub const LIT: u32 = 0x22AA22;
pub const BRIGHT: u32 = 0x33FF33;

/// Where a program keeps its answers, and where ES points in its BIOS calls.
const ANSWERS: u16 = 0x6000;
pub const BUFFER: u16 = 0x7000;

pub const SEQUENCER: u16 = 0x3C4;
pub const GRAPHICS: u16 = 0x3CE;
pub const CRTC: u16 = 0x3D4;

#[derive(Clone, Default)]
pub struct Program {
    code: Vec<u8>,
    answer_count: u16,
    loop_start: usize,
}

/// A PC that has run a [`Program`].
pub struct Outcome {
    pub pc: Pc,
    /// The words that the program noted, in order.
    pub answers: Vec<u16>,
    pub picture: Picture,
}

impl Program {
    pub fn in_mode(mode: u8) -> Self {
        Self::default().bios([mode.into(), 0, 0, 0])
    }

    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        self.code.extend(bytes);
        self
    }

    fn with_word(self, opcode: &[u8], word: u16) -> Self {
        self.bytes(opcode).bytes(&word.to_le_bytes())
    }

    /// `mov si, segment` and `mov es, si`.
    fn es(self, segment: u16) -> Self {
        self.with_word(&[0xBE], segment).bytes(&[0x8E, 0xC6])
    }

    /// INT 10h with AX, BX, CX and DX. ES:BP and ES:DI are the start of [`BUFFER`].
    pub fn bios(self, [ax, bx, cx, dx]: [u16; 4]) -> Self {
        let moves = [(0xB8, ax), (0xBB, bx), (0xB9, cx), (0xBA, dx), (0xBD, 0), (0xBF, 0)];
        let load = |program: Self, (opcode, value)| program.with_word(&[opcode], value);
        moves.into_iter().fold(self.es(BUFFER), load).bytes(&[0xCD, 0x10])
    }

    /// Notes a register by its number: AX, CX, DX, BX, SP, BP, SI, DI.
    fn note(mut self, register: u8) -> Self {
        self.answer_count += 1;
        let offset = 2 * (self.answer_count - 1);
        self.es(ANSWERS).with_word(&[0x26, 0x89, register << 3 | 6], offset)
    }

    /// A BIOS call that notes AX, BX, CX and DX.
    pub fn ask(self, registers: [u16; 4]) -> Self {
        self.bios(registers).note(0).note(3).note(1).note(2)
    }

    /// A BIOS call that notes AL.
    pub fn ask_al(self, registers: [u16; 4]) -> Self {
        self.bios(registers).note_al()
    }

    fn note_al(self) -> Self {
        self.bytes(&[0xB4, 0]).note(0)
    }

    pub fn print(self, text: &[u8]) -> Self {
        self.each(text, |program, &code| program.bios([0x0E00 | u16::from(code), 0x07, 0, 0]))
    }

    pub fn hide_cursor(self) -> Self {
        self.bios([0x0100, 0, 0x2000, 0])
    }

    pub fn out(self, port: u16, value: u8) -> Self {
        self.with_word(&[0xBA], port).bytes(&[0xB0, value, 0xEE])
    }

    /// Sets registers behind an index port and the data port after it.
    pub fn set(self, port: u16, registers: &[(u8, u8)]) -> Self {
        self.each(registers, |program, &(index, value)| {
            program.out(port, index).out(port + 1, value)
        })
    }

    pub fn set_attribute(self, index: u8, value: u8) -> Self {
        self.touch(0x3DA).out(0x3C0, index | 0x20).out(0x3C0, value)
    }

    pub fn set_dac(self, index: u8, colour: [u8; 3]) -> Self {
        self.out(0x3C8, index).each(colour, |program, level| program.out(0x3C9, level))
    }

    fn touch(self, port: u16) -> Self {
        self.with_word(&[0xBA], port).bytes(&[0xEC])
    }

    /// Reads a port and notes its value.
    pub fn input(self, port: u16) -> Self {
        self.touch(port).note_al()
    }

    pub fn write(self, segment: u16, offset: u16, bytes: &[u8]) -> Self {
        self.es(segment).each((offset..=u16::MAX).zip(bytes), |program, (offset, &byte)| {
            program.with_word(&[0x26, 0xC6, 0x06], offset).bytes(&[byte])
        })
    }

    /// `rep stosb`.
    pub fn fill(self, segment: u16, offset: u16, count: u16, byte: u8) -> Self {
        let program = self.es(segment).with_word(&[0xBF], offset).with_word(&[0xB9], count);
        program.bytes(&[0xB0, byte, 0xF3, 0xAA])
    }

    /// Reads a byte of memory and notes it.
    pub fn read(self, segment: u16, offset: u16) -> Self {
        self.es(segment).with_word(&[0x26, 0xA0], offset).note_al()
    }

    /// Waits until the bits `mask` of a port next go from clear to set, `count` times.
    pub fn await_rises(self, port: u16, mask: u8, count: u16) -> Self {
        let (while_set, while_clear) =
            ([0xEC, 0xA8, mask, 0x75, 0xFB], [0xEC, 0xA8, mask, 0x74, 0xFB]);
        let program = self.with_word(&[0xBA], port).with_word(&[0xB9], count);
        program.bytes(&while_set).bytes(&while_clear).bytes(&[0xE2, 0xF4])
    }

    pub fn await_retrace(self) -> Self {
        self.await_rises(0x3DA, 0x08, 1)
    }

    /// After a retrace, waits for the end of this many more lines.
    pub fn await_lines(self, count: u16) -> Self {
        self.await_rises(0x3DA, 0x01, count)
    }

    /// What follows runs for ever, with interrupts off.
    pub fn repeat(mut self, body: impl FnOnce(Self) -> Self) -> Self {
        self.code.push(0xFA);
        self.loop_start = self.code.len();
        let program = body(self);
        let distance = program.loop_start.wrapping_sub(program.code.len() + 3);
        program.with_word(&[0xE9], distance as u16)
    }

    pub fn each<T>(
        self,
        items: impl IntoIterator<Item = T>,
        step: impl Fn(Self, T) -> Self,
    ) -> Self {
        items.into_iter().fold(self, step)
    }

    /// A PC that will run the program and then wait for a key.
    pub fn builder(&self, model: Model) -> Builder {
        let code = [&self.code[..], &[0xB4, 0x00, 0xCD, 0x16]].concat();
        pc_with(&[("TEST.COM", code)]).model(model)
    }

    pub fn run(&self, model: Model) -> Outcome {
        self.run_with(model, |builder| builder)
    }

    pub fn run_with(&self, model: Model, change: impl FnOnce(Builder) -> Builder) -> Outcome {
        let mut pc = change(self.builder(model)).build().unwrap();
        assert_eq!(pc.run_for(Duration::from_secs(60)).unwrap(), Stop::WaitingForKey);
        let word =
            |at| u16::from_le_bytes([pc.peek(ANSWERS, 2 * at), pc.peek(ANSWERS, 2 * at + 1)]);
        let answers = (0..self.answer_count).map(word).collect();
        Outcome { answers, picture: pc.picture(), pc }
    }

    /// The picture after a program that never ends has run for a while.
    pub fn picture_after(&self, model: Model, milliseconds: u64) -> Picture {
        let mut pc = self.builder(model).build().unwrap();
        assert_eq!(pc.run_for(Duration::from_millis(milliseconds)).unwrap(), Stop::TimeUp);
        pc.picture()
    }
}

impl Outcome {
    pub fn memory(&self, segment: u16, offset: u16, length: u16) -> Vec<u8> {
        (offset..offset + length).map(|offset| self.pc.peek(segment, offset)).collect()
    }
}

pub trait Dots {
    fn at(&self, x: usize, y: usize) -> u32;
    fn size(&self) -> (usize, usize);
    /// The column and row of each dot that is not black, row by row.
    fn lit(&self) -> Vec<(usize, usize)>;

    /// `count` colours from `x` on, `step` dots apart.
    fn along(&self, (x, y): (usize, usize), step: usize, count: usize) -> Vec<u32> {
        (0..count).map(|index| self.at(x + index * step, y)).collect()
    }
}

impl Dots for Picture {
    fn at(&self, x: usize, y: usize) -> u32 {
        self.pixels[y * self.width..][..self.width][x]
    }

    fn size(&self) -> (usize, usize) {
        (self.width, self.height)
    }

    fn lit(&self) -> Vec<(usize, usize)> {
        let lit = self.pixels.iter().enumerate().filter(|&(_, &colour)| colour != BLACK);
        lit.map(|(index, _)| (index % self.width, index / self.width)).collect()
    }
}
