//! Many rounds of a `REP` at one go.

use std::ops::Range;

use super::super::access::{from_bytes, to_bytes};
use super::super::bus::CpuBus;
use super::super::flag;
use super::super::form::Any;
use super::super::instruction::{Binary, Instruction, Repeat, StringOp, Width};
use super::super::registers::Slot;
use super::super::run::Run;

/// The bus lends out one stretch at a time, so moves and compares go through a buffer.
const BUFFER_BYTES: usize = 256;
const BLOCK_BYTES: u32 = 4096;

impl<B: CpuBus> Run<'_, B> {
    /// Does up to `most` rounds, and says how many. `None` if they must be done one by one.
    #[inline]
    pub(super) fn block(
        &mut self,
        instruction: &Instruction,
        operation: StringOp,
        most: u32,
    ) -> Option<u32> {
        let (width, size) = (instruction.width, instruction.width.bytes());
        let limit = if operation.uses_si() { BUFFER_BYTES as u32 } else { BLOCK_BYTES };
        let length = most.saturating_mul(size).min(limit);
        let goes_down = self.registers.flags.has(flag::DIRECTION);
        let start = |segment, register| {
            let mut address = self.pointer::<Any>(instruction, segment, register);
            address.offset =
                address.offset.checked_sub(if goes_down { length - size } else { 0 })?;
            self.locate(address, length)
        };
        let (from, to) = (start(instruction.segment, Slot::Si), start(Slot::Es, Slot::Di)?);
        let (mut done, accumulator) = (length as usize, self.registers.get(Slot::Ax, width));
        let wants_equal = instruction.repeat == Some(Repeat::WhileEqual);
        match operation {
            StringOp::Stos => match self.bus.plain_mut(to, done) {
                Some(bytes) => fill(bytes, width, accumulator),
                None if goes_down => return None,
                None => self.fill_through_bus(to..to + length, width, accumulator),
            },
            StringOp::Movs => match self.move_block(from?, to, length, (width, goes_down)) {
                Some(()) => {}
                None if goes_down => return None,
                None => self.move_through_bus(from?, to..to + length, width),
            },
            StringOp::Scas if !goes_down => {
                let bytes = self.bus.plain(to, done)?;
                let last = last_compared(bytes, width, wants_equal, |_| accumulator);
                let other = from_bytes(&bytes[last..][..size as usize]);
                self.registers.flags.binary(Binary::Cmp, width, accumulator, other);
                done = last + size as usize;
            }
            StringOp::Cmps if !goes_down => {
                let first = &mut [0; BUFFER_BYTES][..done];
                first.copy_from_slice(self.bus.plain(from?, done)?);
                let second = self.bus.plain(to, done)?;
                let at =
                    |bytes: &[u8], offset: usize| from_bytes(&bytes[offset..][..size as usize]);
                let last = last_compared(second, width, wants_equal, |offset| at(first, offset));
                self.registers.flags.binary(Binary::Cmp, width, at(first, last), at(second, last));
                done = last + size as usize;
            }
            _ => return None,
        }
        let rounds = done as u32 >> size.trailing_zeros();
        self.advance::<Any>(instruction, [operation.uses_si(), true], rounds);
        Some(rounds)
    }

    /// For planar video memory above all.
    #[inline(never)]
    fn fill_through_bus(&mut self, to: Range<u32>, width: Width, value: u32) {
        let bytes = value.to_le_bytes();
        for (index, address) in to.enumerate() {
            self.bus.write(address, bytes[index & (width as usize - 1) & 3]);
        }
    }

    #[inline(never)]
    fn move_through_bus(&mut self, mut from: u32, to: Range<u32>, width: Width) {
        let element = &mut [0; 4][..width as usize];
        for start in to.step_by(element.len()) {
            for byte in element.iter_mut() {
                *byte = self.bus.read(from);
                from += 1;
            }
            (start..).zip(&*element).for_each(|(address, &byte)| self.bus.write(address, byte));
        }
    }

    #[inline]
    fn move_block(
        &mut self,
        from: u32,
        to: u32,
        length: u32,
        (width, goes_down): (Width, bool),
    ) -> Option<()> {
        let lead = if goes_down { from.wrapping_sub(to) } else { to.wrapping_sub(from) };
        if lead >= length {
            let buffer = &mut [0; BUFFER_BYTES][..length as usize];
            buffer.copy_from_slice(self.bus.plain(from, buffer.len())?);
            self.bus.plain_mut(to, buffer.len())?.copy_from_slice(buffer);
        } else if goes_down || lead < width.bytes() {
            return None;
        } else {
            // It reads what it has just written, and so repeats a pattern.
            let bytes = self.bus.plain_mut(from, (lead + length) as usize)?;
            for index in 0..length as usize {
                bytes[index + lead as usize] = bytes[index];
            }
        }
        Some(())
    }
}

fn fill(bytes: &mut [u8], width: Width, value: u32) {
    match width {
        Width::Byte => bytes.fill(value as u8),
        Width::Word => bytes.chunks_exact_mut(2).for_each(|word| to_bytes(word, value)),
        Width::Dword => bytes.chunks_exact_mut(4).for_each(|dword| to_bytes(dword, value)),
    }
}

/// The offset of the element that ends the repetition, or else of the last one.
#[inline(always)]
fn last_compared(
    bytes: &[u8],
    width: Width,
    wants_equal: bool,
    other_at: impl Fn(usize) -> u32,
) -> usize {
    let size = width as usize;
    let ends = |offset, value: u32| (value == other_at(offset)) != wants_equal;
    let index = match width {
        Width::Byte => (0..).zip(bytes).position(|(offset, &byte)| ends(offset, byte as u32)),
        _ => (0..)
            .zip(bytes.chunks_exact(size))
            .position(|(index, element)| ends(index * size, from_bytes(element))),
    };
    index.map_or(bytes.len() - size, |index| index * size)
}
