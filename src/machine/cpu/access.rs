//! Operands, memory and the stack.

use super::CpuModel;
use super::bus::{CpuBus, linear};
use super::flags::Flags;
use super::form::{Form, Place};
use super::instruction::{Instruction, Width, vector};
use super::registers::Slot;
use super::run::{Break, Run};

const SEGMENT_BYTES: u32 = 0x1_0000;

#[derive(Clone, Copy)]
pub struct Address {
    pub segment: Slot,
    pub offset: u32,
    /// Where the offset wraps.
    pub width: Width,
}

impl Address {
    #[inline(always)]
    pub fn plus(self, bytes: u32) -> Self {
        Self { offset: self.offset.wrapping_add(bytes) & self.width.mask(), ..self }
    }
}

#[inline(always)]
pub fn from_bytes(bytes: &[u8]) -> u32 {
    if let Ok(word) = bytes.try_into() {
        u16::from_le_bytes(word) as u32
    } else if let Ok(dword) = bytes.try_into() {
        u32::from_le_bytes(dword)
    } else {
        bytes[0] as u32
    }
}

#[inline(always)]
pub fn to_bytes(bytes: &mut [u8], value: u32) {
    match bytes.len() {
        2 => bytes.copy_from_slice(&(value as u16).to_le_bytes()),
        4 => bytes.copy_from_slice(&value.to_le_bytes()),
        _ => bytes[0] = value as u8,
    }
}

#[inline(always)]
fn writable<F: Form>(
    bus: &mut impl CpuBus,
    start: Option<u32>,
    width: Width,
) -> Result<&mut [u8], Break> {
    let start = start.ok_or(Break::NotQuick)?;
    let bytes = match F::REACHES_VIDEO {
        true => bus.plain_mut(start, width as usize),
        false => bus.ram_mut(start, width as usize),
    };
    bytes.ok_or(Break::NotQuick)
}

impl<B: CpuBus> Run<'_, B> {
    /// The address of the memory operand.
    #[inline(always)]
    pub fn address<F: Form>(&self, instruction: &Instruction) -> Address {
        let Instruction { segment, base, index, scale, displacement, .. } = *instruction;
        let width = F::address_width(instruction);
        let index = match width {
            Width::Dword => self.registers.dword(index) << scale as u32,
            _ => self.registers.word(index) as u32,
        };
        let sum = self.registers.get(base, width).wrapping_add(index).wrapping_add(displacement);
        Address { segment, offset: sum & width.mask(), width }
    }

    /// The linear address, if all the bytes lie inside the segment.
    #[inline(always)]
    pub fn locate(&self, address: Address, length: u32) -> Option<u32> {
        if address.offset > SEGMENT_BYTES - length {
            return None;
        }
        Some(linear(self.registers.word(address.segment), address.offset as u16))
    }

    /// The 8086 wraps around at the end of a segment, and its successors raise an exception.
    #[inline]
    pub fn check_limit(&self, address: Address, length: u32) -> Result<(), Break> {
        match (self.locate(address, length), self.state.model, address.segment) {
            (Some(_), ..) | (_, CpuModel::I8088 | CpuModel::I8086, _) => Ok(()),
            _ if self.is_lenient && address.offset < SEGMENT_BYTES => Ok(()),
            (_, CpuModel::I386, Slot::Ss) => Err(Break::Exception(vector::STACK_OVERRUN)),
            _ => Err(Break::Exception(vector::SEGMENT_OVERRUN)),
        }
    }

    #[inline(always)]
    pub fn load<F: Form>(&mut self, address: Address, width: Width) -> Result<u32, Break> {
        if !F::IS_QUICK {
            self.check_limit(address, width.bytes())?;
            return Ok(self.load_wrapping(address, width));
        }
        let start = self.locate(address, width.bytes()).ok_or(Break::NotQuick)?;
        let bytes = match F::REACHES_VIDEO {
            true => self.bus.plain(start, width as usize),
            false => self.bus.ram(start, width as usize),
        };
        Ok(from_bytes(bytes.ok_or(Break::NotQuick)?))
    }

    #[inline(always)]
    pub fn store<F: Form>(&mut self, at: Address, width: Width, value: u32) -> Result<(), Break> {
        if F::IS_QUICK {
            let start = self.locate(at, width.bytes());
            to_bytes(writable::<F>(self.bus, start, width)?, value);
        } else {
            self.check_limit(at, width.bytes())?;
            self.store_wrapping(at, width, value);
        }
        Ok(())
    }

    #[inline(never)]
    fn load_wrapping(&mut self, address: Address, width: Width) -> u32 {
        let start = self.locate(address, width.bytes());
        if let Some(bytes) = start.and_then(|start| self.bus.ram(start, width as usize)) {
            return from_bytes(bytes);
        }
        let (segment, mut value) = (self.registers.word(address.segment), 0);
        for index in 0..width.bytes() {
            let byte = self.bus.read(linear(segment, address.plus(index).offset as u16));
            value |= u32::from(byte) << (8 * index);
        }
        value
    }

    /// Stores with no regard for the segment's limit.
    #[inline(never)]
    pub fn store_wrapping(&mut self, address: Address, width: Width, value: u32) {
        if self.stores.is_some() {
            self.note_store(address, width);
        }
        let start = self.locate(address, width.bytes());
        if let Some(bytes) = start.and_then(|start| self.bus.ram_mut(start, width as usize)) {
            return to_bytes(bytes, value);
        }
        let segment = self.registers.word(address.segment);
        for index in 0..width.bytes() {
            let byte = (value >> (8 * index)) as u8;
            self.bus.write(linear(segment, address.plus(index).offset as u16), byte);
        }
    }

    #[inline(always)]
    pub fn operand<F: Form>(
        &mut self,
        instruction: &Instruction,
        (place, slot): (Place, Slot),
        width: Width,
    ) -> Result<u32, Break> {
        match place {
            Place::Register => Ok(self.registers.get(slot, width)),
            Place::Memory => self.load::<F>(self.address::<F>(instruction), width),
            Place::Immediate => Ok(instruction.immediate),
            Place::One => Ok(1),
        }
    }

    #[inline(always)]
    pub fn source_of_width<F: Form>(
        &mut self,
        instruction: &Instruction,
        width: Width,
    ) -> Result<u32, Break> {
        self.operand::<F>(instruction, (F::source(instruction), instruction.source), width)
    }

    #[inline(always)]
    pub fn source<F: Form>(&mut self, instruction: &Instruction) -> Result<u32, Break> {
        self.source_of_width::<F>(instruction, F::width(instruction))
    }

    #[inline(always)]
    pub fn target<F: Form>(&mut self, instruction: &Instruction) -> Result<u32, Break> {
        let target = (F::target(instruction), instruction.target);
        self.operand::<F>(instruction, target, F::width(instruction))
    }

    #[inline(always)]
    pub fn set_target<F: Form>(
        &mut self,
        instruction: &Instruction,
        value: u32,
    ) -> Result<(), Break> {
        let width = F::width(instruction);
        if let Place::Memory = F::target(instruction) {
            return self.store::<F>(self.address::<F>(instruction), width, value);
        }
        self.registers.set(instruction.target, width, value);
        Ok(())
    }

    /// Replaces the target by what `change` makes of it, and returns what it was.
    #[inline(always)]
    pub fn modify<F: Form>(
        &mut self,
        instruction: &Instruction,
        change: impl FnOnce(&mut Flags, u32) -> u32,
    ) -> Result<u32, Break> {
        if F::IS_QUICK && matches!(F::target(instruction), Place::Memory) {
            let width = F::width(instruction);
            let start = self.locate(self.address::<F>(instruction), width.bytes());
            let bytes = writable::<F>(self.bus, start, width)?;
            let old = from_bytes(bytes);
            to_bytes(bytes, change(&mut self.registers.flags, old));
            return Ok(old);
        }
        let old = self.target::<F>(instruction)?;
        let new = change(&mut self.registers.flags, old);
        self.set_target::<F>(instruction, new)?;
        Ok(old)
    }

    /// Two values in a row, such as an offset and its segment.
    #[inline(always)]
    pub fn load_pair<F: Form>(
        &mut self,
        address: Address,
        [first, second]: [Width; 2],
    ) -> Result<[u32; 2], Break> {
        Ok([self.load::<F>(address, first)?, self.load::<F>(address.plus(first.bytes()), second)?])
    }

    /// The address `bytes` above the top of the stack.
    #[inline(always)]
    pub fn stack(&self, bytes: i32) -> Address {
        let offset = self.registers.word(Slot::Sp).wrapping_add(bytes as u16);
        Address { segment: Slot::Ss, offset: offset as u32, width: Width::Word }
    }

    #[inline(always)]
    pub fn set_stack(&mut self, top: Address) {
        self.registers.set_word(Slot::Sp, top.offset as u16);
    }

    #[inline(always)]
    pub fn push<F: Form>(&mut self, width: Width, value: u32) -> Result<(), Break> {
        let top = self.stack(-(width as i32));
        self.store::<F>(top, width, value)?;
        self.set_stack(top);
        Ok(())
    }

    #[inline(always)]
    pub fn pop<F: Form>(&mut self, width: Width) -> Result<u32, Break> {
        let top = self.stack(0);
        let value = self.load::<F>(top, width)?;
        self.set_stack(top.plus(width.bytes()));
        Ok(value)
    }
}
