//! From bytes to an [`Instruction`]. iced-x86 reads bytes as a modern processor does, so the
//! prefixes are taken off first, and what an old chip reads differently is respelled for it.

use iced_x86::{Decoder, DecoderOptions, Formatter, NasmFormatter};

use super::bus::{CpuBus, linear};
use super::instruction::{Binary, BitTest, Instruction, Kind, Repeat, Scale, Shift, Width, vector};
use super::lower::lower;
use super::registers::Slot;
use super::{CpuModel, TRAP_LENGTH, timing};

const TRAP: [u8; 3] = [0xFE, 0x38, 0xBE];
const NOP: u8 = 0x90;
const TWO_BYTE_OPCODE: u8 = 0x0F;
const OPERAND_SIZE: u8 = 0x66;
const ADDRESS_SIZE: u8 = 0x67;
const FIRST_X87: u8 = 0xD8;
const LAST_X87: u8 = 0xDF;
/// The `reg` field of a ModRM byte.
const REG: u8 = 0x38;
/// The 8086 takes any number of prefixes. This many make an instruction that does nothing.
const PREFIX_LIMIT: u16 = 200;
/// Opcode, ModRM, SIB, displacement and immediate, at their longest.
const BODY_BYTES: usize = 11;

/// All that decoding depends on besides the bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chip {
    pub model: CpuModel,
    pub has_x87: bool,
}

#[derive(Default)]
struct Prefixes {
    length: u16,
    segment: Option<Slot>,
    repeat: Option<Repeat>,
    locks: bool,
    long_operand: bool,
    long_address: bool,
}

impl Prefixes {
    /// False if `byte` is no prefix on this model.
    fn add(&mut self, byte: u8, model: CpuModel) -> bool {
        let is_386 = model == CpuModel::I386;
        match byte {
            0x26 | 0x2E | 0x36 | 0x3E => {
                self.segment = Some(Slot::SEGMENTS[usize::from(byte >> 3 & 3)]);
            }
            0x64 if is_386 => self.segment = Some(Slot::Fs),
            0x65 if is_386 => self.segment = Some(Slot::Gs),
            OPERAND_SIZE if is_386 => self.long_operand = true,
            ADDRESS_SIZE if is_386 => self.long_address = true,
            0xF0 => self.locks = true,
            0xF1 if !is_386 => self.locks = true,
            0xF2 => self.repeat = Some(Repeat::WhileNotEqual),
            0xF3 => self.repeat = Some(Repeat::WhileEqual),
            _ => return false,
        }
        self.length += 1;
        true
    }
}

/// An instruction's bytes, split after the prefixes.
struct Encoding {
    ip: u16,
    prefixes: Prefixes,
    body: [u8; BODY_BYTES],
}

impl Encoding {
    fn fetch<B: CpuBus>(bus: &B, model: CpuModel, segment: u16, ip: u16) -> Self {
        let byte = |index: u16| bus.peek(linear(segment, ip.wrapping_add(index)));
        let mut prefixes = Prefixes::default();
        while prefixes.length < PREFIX_LIMIT && prefixes.add(byte(prefixes.length), model) {}
        let body = match prefixes.length {
            PREFIX_LIMIT => [NOP; BODY_BYTES],
            length => std::array::from_fn(|index| byte(length + index as u16)),
        };
        Self { ip, prefixes, body }
    }

    /// Respells the 8086's undocumented opcodes as the documented ones that they act like.
    fn respell_for_8086(&mut self) {
        let [opcode, modrm, ..] = &mut self.body;
        match *opcode {
            0x60..=0x6F => *opcode += 0x10,
            0xC0 | 0xC1 | 0xC8 | 0xC9 => *opcode += 2,
            0x8C | 0x8E => *modrm &= !0x20,
            0x8F | 0xC6 | 0xC7 => *modrm &= !REG,
            0xFE if *modrm & REG < 0x10 => {}
            0xFE | 0xFF => {
                *opcode = 0xFF;
                if *modrm & REG == REG {
                    *modrm &= !0x08;
                }
            }
            _ => {}
        }
    }

    fn exists_on(&self, model: CpuModel) -> bool {
        match (model, self.body) {
            (CpuModel::I286, [TWO_BYTE_OPCODE, second, ..]) => matches!(second, 0x01 | 0x06),
            (CpuModel::I286, [0x64..=0x67, ..]) => false,
            (CpuModel::I286, [0x8C | 0x8E, modrm, ..]) if modrm & 0x20 != 0 => false,
            (CpuModel::I386, [TWO_BYTE_OPCODE, second, ..]) => {
                matches!(second, 0x01 | 0x06 | 0x20..=0x26 | 0x31 | 0x80..=0xCF)
            }
            (CpuModel::I286 | CpuModel::I386, [0x8E, modrm, ..]) => modrm & REG != 0x08,
            _ => true,
        }
    }

    /// What iced-x86 makes of the body and the size prefixes, and the body's length.
    fn read(&self) -> (iced_x86::Instruction, u16) {
        let mut bytes = [OPERAND_SIZE; 2 + BODY_BYTES];
        bytes[2..].copy_from_slice(&self.body);
        if self.prefixes.long_address {
            bytes[1] = ADDRESS_SIZE;
        }
        let sizes = u16::from(self.prefixes.long_operand) + u16::from(self.prefixes.long_address);
        let ip = u64::from(self.ip) + u64::from(self.prefixes.length - sizes);
        let options = DecoderOptions::NO_INVALID_CHECK | DecoderOptions::MOV_TR;
        let decoded = Decoder::with_ip(16, &bytes[usize::from(2 - sizes)..], ip, options).decode();
        (decoded, (decoded.len() as u16).saturating_sub(sizes).max(1))
    }

    /// The instruction, still without its cost, and the body's length.
    fn interpret(&mut self, chip: Chip, has_traps: bool) -> (Instruction, u16) {
        let is_8086 = chip.model <= CpuModel::I8086;
        let blank = Instruction {
            width: if self.prefixes.long_operand { Width::Dword } else { Width::Word },
            scale: if self.prefixes.long_address { Scale::One } else { Scale::ShortAddress },
            segment: Slot::Ds,
            repeat: self.prefixes.repeat,
            ..Instruction::default()
        };
        let bare = |kind| Instruction { kind, ..blank };
        if has_traps && self.prefixes.length == 0 && self.body.starts_with(&TRAP) {
            return (bare(Kind::Trap(self.body[TRAP.len()])), TRAP_LENGTH);
        }
        if is_8086 {
            self.respell_for_8086();
        }
        let [opcode, modrm, ..] = self.body;
        match opcode {
            TWO_BYTE_OPCODE if is_8086 => {
                return (Instruction { target: Slot::Cs, ..bare(Kind::PopSegment) }, 1);
            }
            // The CPU only works out the address, which is the same for all eight.
            FIRST_X87..=LAST_X87 => self.body[0] = FIRST_X87,
            _ => {}
        }
        let (decoded, length) = self.read();
        let lowered = lower(&decoded, &self.body, blank).filter(|instruction| {
            let locks = self.prefixes.locks && chip.model == CpuModel::I386;
            self.exists_on(chip.model) && (!locks || can_lock(instruction))
        });
        match lowered {
            Some(mut instruction) => {
                match opcode {
                    FIRST_X87..=LAST_X87 => {
                        instruction.immediate = u16::from_be_bytes([opcode, modrm]).into();
                    }
                    0xD0..=0xD3 if is_8086 && modrm & REG == 0x30 => {
                        instruction.kind = Kind::Shift(Shift::SetAllOnes);
                    }
                    _ => {}
                }
                (instruction, length)
            }
            // A register where only memory makes sense. The 8086 has no exception for it.
            None if is_8086 => (bare(Kind::Nop), 2),
            None => (bare(Kind::Invalid(vector::INVALID_OPCODE)), self.invalid_length()),
        }
    }

    /// A `MOV` with a wrong `reg` field is fetched whole, so it may prove too long first.
    fn invalid_length(&mut self) -> u16 {
        let [0xC6 | 0xC7, modrm, ..] = &mut self.body else { return 2 };
        *modrm &= !REG;
        self.read().1
    }
}

fn can_lock(instruction: &Instruction) -> bool {
    match instruction.kind {
        Kind::Binary(Binary::Cmp | Binary::Test) | Kind::BitTest(BitTest::Keep) => false,
        Kind::Binary(_) | Kind::Unary(_) | Kind::BitTest(_) | Kind::Exchange => {
            instruction.target == Slot::Memory
        }
        _ => false,
    }
}

pub fn decode<B: CpuBus>(bus: &B, chip: Chip, segment: u16, ip: u16) -> Instruction {
    finish(Encoding::fetch(bus, chip.model, segment, ip), chip, B::HAS_TRAPS)
}

fn finish(mut encoding: Encoding, chip: Chip, has_traps: bool) -> Instruction {
    let (mut instruction, body_length) = encoding.interpret(chip, has_traps);
    let length = encoding.prefixes.length + body_length;
    let fits_segment = encoding.ip.checked_add(length - 1).is_some();
    let fits = match chip.model {
        CpuModel::I8088 | CpuModel::I8086 => true,
        CpuModel::I286 => fits_segment && length <= 10,
        CpuModel::I386 => fits_segment && length <= 15,
    };
    if !fits {
        instruction.kind = Kind::Invalid(vector::SEGMENT_OVERRUN);
    }
    instruction.segment = encoding.prefixes.segment.unwrap_or(instruction.segment);
    instruction.ip = encoding.ip;
    instruction.next_ip = encoding.ip.wrapping_add(length);
    timing::price(&mut instruction, chip, encoding.prefixes.length);
    instruction
}

/// The bytes in hex, then the instruction in NASM's syntax.
pub fn disassemble<B: CpuBus>(bus: &B, chip: Chip, segment: u16, ip: u16) -> String {
    let instruction = decode(bus, chip, segment, ip);
    let offsets = (0..instruction.length()).map(|index| ip.wrapping_add(index));
    let hex: String =
        offsets.map(|offset| format!("{:02X}", bus.peek(linear(segment, offset)))).collect();
    let text = match instruction.kind {
        Kind::Trap(number) => format!("(service {number:02X}h)"),
        Kind::Invalid(_) => "(invalid)".to_owned(),
        Kind::Shift(Shift::SetAllOnes) => "setmo".to_owned(),
        Kind::PopSegment if instruction.target == Slot::Cs => "pop cs".to_owned(),
        _ => Encoding::fetch(bus, chip.model, segment, ip).into_text(chip.model),
    };
    format!("{hex:<14} {text}")
}

impl Encoding {
    fn into_text(mut self, model: CpuModel) -> String {
        use iced_x86::Register::{CS, DS, ES, FS, GS, SS};
        if model <= CpuModel::I8086 {
            self.respell_for_8086();
        }
        let (mut decoded, _) = self.read();
        decoded.set_has_lock_prefix(self.prefixes.locks);
        decoded.set_has_repe_prefix(self.prefixes.repeat == Some(Repeat::WhileEqual));
        decoded.set_has_repne_prefix(self.prefixes.repeat == Some(Repeat::WhileNotEqual));
        for (slot, register) in Slot::SEGMENTS.into_iter().zip([ES, CS, SS, DS, FS, GS]) {
            if self.prefixes.segment == Some(slot) {
                decoded.set_segment_prefix(register);
            }
        }
        let mut text = String::new();
        NasmFormatter::new().format(&decoded, &mut text);
        text
    }
}
