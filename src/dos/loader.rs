//! Puts .COM and .EXE files into memory.

use super::psp::{self, Psp};
use super::{Dos, DosError, Result, arena, cost, environment, fcb, resident};
use crate::drives::DosPath;
use crate::formats::mz::{self, Executable};
use crate::machine::{Bus, FarPointer};

const COM_LIMIT_BYTES: usize = 0xFF00;
/// The least stack that a .COM program is started with.
const COM_STACK_PARAGRAPHS: u32 = 0x10;

/// What a parent hands to its child.
pub struct Arguments {
    /// The segment of the environment to copy, or 0 for the parent's.
    pub environment: u16,
    /// As in the PSP: a length, the text and CR.
    pub tail: [u8; 128],
    pub fcbs: [[u8; 12]; 2],
}

impl Arguments {
    /// As the shell makes them from the command line after the program's name.
    pub fn from_tail(text: &[u8]) -> Result<Self> {
        if text.len() > psp::TAIL_LIMIT {
            return Err(DosError::LongTail(text.len()));
        }
        let mut tail = [0; 128];
        tail[..text.len() + 2].copy_from_slice(&[&[text.len() as u8], text, b"\r"].concat());
        let words = text.split(|byte| b" \t,;=".contains(byte)).filter(|word| !word.is_empty());
        let mut names = words.filter(|word| word[0] != b'/');
        let fcbs = [(); 2].map(|()| {
            let mut name = [0; 12];
            fcb::parse_name(names.next().unwrap_or_default(), 0, &mut name);
            name
        });
        Ok(Self { environment: 0, tail, fcbs })
    }
}

/// A program that is ready to start.
pub struct Loaded {
    pub psp: Psp,
    pub entry: FarPointer,
    pub stack: FarPointer,
    /// For AX: FFh in a byte whose FCB names a drive that does not exist.
    pub bad_drives: u16,
}

enum Program<'a> {
    Com(&'a [u8]),
    Exe(Executable<'a>),
}

impl<'a> Program<'a> {
    fn parse(file: &'a [u8]) -> Result<Self> {
        match file.len() {
            _ if mz::has_signature(file) => Ok(Self::Exe(mz::parse(file)?)),
            1..=COM_LIMIT_BYTES => Ok(Self::Com(file)),
            length => Err(DosError::BadComSize(length)),
        }
    }

    /// The least and the most paragraphs that it takes, with its PSP.
    fn wanted_paragraphs(&self) -> (u32, u32) {
        let prefix = u32::from(psp::PARAGRAPHS);
        match self {
            Self::Com(image) => {
                (prefix + image.len().div_ceil(16) as u32 + COM_STACK_PARAGRAPHS, u32::MAX)
            }
            Self::Exe(exe) => {
                let base = prefix + exe.image_paragraphs;
                let least = base + u32::from(exe.least_extra_paragraphs);
                match exe.most_extra_paragraphs {
                    0 => (least, u32::MAX),
                    most => (least, least.max(base + u32::from(most))),
                }
            }
        }
    }

    /// Returns where it starts, and its stack.
    fn place(&self, bus: &mut Bus, psp: Psp, paragraphs: u16) -> (FarPointer, FarPointer) {
        match self {
            Self::Com(image) => {
                copy_image(bus, image, psp.at(psp::CODE));
                let stack = psp.at((u32::from(paragraphs.min(0x1000)) * 16 - 2) as u16);
                // A near return leads to the INT 20h at the start of the PSP.
                bus.write16(stack.linear(), 0);
                (psp.at(psp::CODE), stack)
            }
            Self::Exe(exe) => {
                let loads_high = exe.least_extra_paragraphs == 0 && exe.most_extra_paragraphs == 0;
                let gap = match loads_high {
                    true => paragraphs - exe.image_paragraphs as u16,
                    false => psp::PARAGRAPHS,
                };
                let segment = psp.0 + gap;
                place_exe(bus, exe, segment, segment);
                (relative_to(segment, exe.entry), relative_to(segment, exe.stack))
            }
        }
    }
}

fn relative_to(segment: u16, address: mz::Address) -> FarPointer {
    FarPointer::new(segment.wrapping_add(address.segment), address.offset)
}

fn copy_image(bus: &mut Bus, image: &[u8], start: FarPointer) {
    cost::spend_cycles(bus, image.len() * cost::BYTE_CYCLES);
    bus.write_bytes(start.linear(), image);
}

fn place_exe(bus: &mut Bus, exe: &Executable<'_>, segment: u16, relocation: u16) {
    copy_image(bus, exe.image, FarPointer::new(segment, 0));
    cost::spend_cycles(bus, exe.relocations.len() * 16 * cost::BYTE_CYCLES);
    for &address in &exe.relocations {
        let at = relative_to(segment, address).linear();
        bus.write16(at, bus.read16(at).wrapping_add(relocation));
    }
}

/// Loads a file into memory that the caller owns, with no PSP.
pub fn load_overlay(bus: &mut Bus, file: &[u8], segment: u16, relocation: u16) -> Result<()> {
    const ADDRESS_SPACE_BYTES: usize = 1 << 20;
    if !mz::has_signature(file) {
        copy_image(bus, &file[..file.len().min(ADDRESS_SPACE_BYTES)], FarPointer::new(segment, 0));
        return Ok(());
    }
    let mut exe = mz::parse(file)?;
    // The caller has made room for no more than the header states.
    exe.image = &exe.image[..exe.stated_bytes.min(exe.image.len())];
    place_exe(bus, &exe, segment, relocation);
    Ok(())
}

impl Dos {
    /// Makes a process of a file, and makes it the current one. It ends at `return_address`.
    pub(super) fn load(
        &mut self,
        bus: &mut Bus,
        (path, file): (&DosPath, &[u8]),
        arguments: &Arguments,
        return_address: FarPointer,
    ) -> Result<Loaded> {
        let program = Program::parse(file)?;
        let source = match arguments.environment {
            0 => Psp::current(bus).word(bus, psp::ENVIRONMENT),
            segment => segment,
        };
        let block = environment::to_block(&environment::read(bus, source)?, &path.to_bytes());
        let environment = self.place_environment(bus, &block, arena::SYSTEM)?;
        let (psp, paragraphs) = self.allocate_program(bus, &program).inspect_err(|_| {
            arena::free(bus, environment).ok();
        })?;
        arena::set_owner(bus, environment, psp.0)?;
        arena::set_owner(bus, psp.0, psp.0)?;
        if let Some(name) = path.name() {
            arena::set_name(bus, psp.0, &name.padded());
        }

        bus.set_vector(0x22, return_address);
        psp.set_bytes(bus, 0, &[0; psp::CODE as usize]);
        psp.format(bus, psp.0 + paragraphs, self.version);
        psp.set_word(bus, psp::ENVIRONMENT, environment);
        psp.set_bytes(bus, psp::TAIL, &arguments.tail);
        for (field, name) in psp::FCBS.into_iter().zip(&arguments.fcbs) {
            psp.set_bytes(bus, field, name);
        }
        self.files.inherit_handles(bus, psp);
        psp.make_current(bus);
        resident::set_transfer_area(bus, psp.at(psp::TAIL));

        let (entry, stack) = program.place(bus, psp, paragraphs);
        let bad_drives = arguments.fcbs.map(|name| match super::disks::numbered(bus, name[0]) {
            Ok(_) => 0,
            Err(_) => 0xFF,
        });
        Ok(Loaded { psp, entry, stack, bad_drives: u16::from_le_bytes(bad_drives) })
    }

    fn allocate_program(&self, bus: &mut Bus, program: &Program<'_>) -> Result<(Psp, u16)> {
        let (least, most) = program.wanted_paragraphs();
        let largest_paragraphs = self.arena.largest_paragraphs(bus)?;
        if u32::from(largest_paragraphs) < least {
            return Err(DosError::OutOfMemory { largest_paragraphs });
        }
        let paragraphs = most.min(largest_paragraphs.into()) as u16;
        Ok((Psp(self.arena.allocate(bus, paragraphs, arena::SYSTEM)?), paragraphs))
    }
}
