//! Moves, the stack and the flags.

use super::super::access::Address;
use super::super::bus::CpuBus;
use super::super::form::{Any, Form, Place};
use super::super::instruction::{Condition, Instruction, Kind, Width};
use super::super::registers::Slot;
use super::super::run::{Flow, Outcome, Run};
use super::super::{CpuModel, flag};

impl<B: CpuBus> Run<'_, B> {
    #[inline(always)]
    pub fn copy<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let value = self.source::<F>(instruction)?;
        self.set_target::<F>(instruction, value)?;
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn set_byte(&mut self, slot: Slot, value: u8) -> Outcome {
        self.registers.set_byte(slot, value);
        Ok(Flow::NEXT)
    }

    pub fn load_segment(&mut self, instruction: &Instruction) -> Outcome {
        let value = if instruction.kind == Kind::PopSegment {
            let value = self.load::<Any>(self.stack(0), Width::Word)?;
            self.set_stack(self.stack(instruction.width as i32));
            value
        } else {
            self.source::<Any>(instruction)?
        };
        self.registers.set_word(instruction.target, value as u16);
        match instruction.target {
            Slot::Cs => return Ok(Flow::jump(instruction.next_ip)),
            Slot::Ss => self.cast_shadow(instruction),
            _ => {}
        }
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn extend<F: Form>(
        &mut self,
        instruction: &Instruction,
        signed: bool,
        from: Width,
    ) -> Outcome {
        let value = self.source_of_width::<F>(instruction, from)?;
        self.set_target::<F>(instruction, if signed { from.signed(value) as u32 } else { value })?;
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn spread_sign<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let width = F::width(instruction);
        let sign = width.signed(self.registers.get(Slot::Ax, width)) >> 31;
        self.registers.set(Slot::Dx, width, sign as u32);
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn exchange<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let value = self.source::<F>(instruction)?;
        let old = self.modify::<F>(instruction, |_, _| value)?;
        self.registers.set(instruction.source, F::width(instruction), old);
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn load_address<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        self.set_target::<F>(instruction, self.address::<F>(instruction).offset)?;
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn load_far<F: Form>(&mut self, instruction: &Instruction, segment: Slot) -> Outcome {
        let widths = [F::width(instruction), Width::Word];
        let [offset, selector] = self.load_pair::<F>(self.address::<F>(instruction), widths)?;
        self.set_target::<F>(instruction, offset)?;
        self.registers.set_word(segment, selector as u16);
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn translate<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let table = self.pointer::<F>(instruction, instruction.segment, Slot::Bx);
        let entry = table.plus(self.registers.byte(Slot::Ax) as u32);
        let value = self.load::<F>(entry, Width::Byte)?;
        self.registers.set_byte(Slot::Ax, value as u8);
        Ok(Flow::NEXT)
    }

    /// The address that a register holds, in the instruction's address size.
    #[inline(always)]
    pub fn pointer<F: Form>(&self, instruction: &Instruction, segment: Slot, at: Slot) -> Address {
        let width = F::address_width(instruction);
        Address { segment, offset: self.registers.get(at, width), width }
    }

    pub fn set_if(&mut self, instruction: &Instruction, condition: Condition) -> Outcome {
        self.set_target::<Any>(instruction, self.registers.flags.meet(condition).into())?;
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn push_source<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let mut value = self.source::<F>(instruction)?;
        if !F::IS_QUICK && instruction.source == Slot::Sp && self.state.model <= CpuModel::I8086 {
            value = self.stack(-2).offset;
        }
        self.push::<F>(F::width(instruction), value)?;
        Ok(Flow::NEXT)
    }

    /// SP moves first, which shows when it is the target or a part of the target's address.
    #[inline(always)]
    pub fn pop_target<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let top = self.stack(0);
        let value = self.pop::<F>(F::width(instruction))?;
        let stored = self.set_target::<F>(instruction, value);
        // The 286 learns too late that a write has failed.
        if matches!(F::target(instruction), Place::Memory)
            && stored.is_err()
            && (F::IS_QUICK || self.state.model != CpuModel::I286)
        {
            self.set_stack(top);
        }
        stored.map(|()| Flow::NEXT)
    }

    pub fn push_all(&mut self, width: Width) -> Outcome {
        let places: [Address; 8] =
            std::array::from_fn(|index| self.stack(-(index as i32 + 1) * width as i32));
        for place in places {
            self.check_limit(place, width.bytes())?;
        }
        for (place, slot) in places.into_iter().zip(Slot::WORDS) {
            self.store_wrapping(place, width, self.registers.get(slot, width));
        }
        self.set_stack(places[7]);
        Ok(Flow::NEXT)
    }

    pub fn pop_all(&mut self, width: Width) -> Outcome {
        let mut values = [0; 8];
        for (index, value) in (0..).zip(values.iter_mut().rev()) {
            *value = self.load::<Any>(self.stack(index * width as i32), width)?;
        }
        let top = self.stack(8 * width as i32);
        for (slot, value) in Slot::WORDS.into_iter().zip(values) {
            self.registers.set(slot, width, value);
        }
        self.set_stack(top);
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn push_flags<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        self.push::<F>(F::width(instruction), self.registers.flags.bits().into())?;
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn pop_flags<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let (width, top) = (F::width(instruction), self.stack(0));
        let flags = self.load::<F>(top, width)?;
        self.load_flags::<F>(flags as u16)?;
        self.set_stack(top.plus(width.bytes()));
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn flags_to_ah(&mut self, _: &Instruction) -> Outcome {
        self.set_byte(Slot::Ah, self.registers.flags.bits() as u8)
    }

    #[inline(always)]
    pub fn ah_to_flags(&mut self, _: &Instruction) -> Outcome {
        self.registers.flags.set_low_bits(self.registers.byte(Slot::Ah));
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn set_carry(&mut self, _: &Instruction, on: bool) -> Outcome {
        self.registers.flags.carry = on;
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn complement_carry(&mut self, instruction: &Instruction) -> Outcome {
        self.set_carry(instruction, !self.registers.flags.carry)
    }

    #[inline(always)]
    pub fn set_direction(&mut self, _: &Instruction, on: bool) -> Outcome {
        self.registers.flags.set_control(flag::DIRECTION, on);
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn set_interrupts(&mut self, instruction: &Instruction, on: bool) -> Outcome {
        let flags = &mut self.registers.flags;
        let opens = on && !flags.has(flag::INTERRUPT) && !flags.has(flag::TRAP);
        flags.set_control(flag::INTERRUPT, on);
        if opens {
            self.cast_shadow(instruction);
        }
        Ok(Flow::NEXT)
    }

    /// The quick form is for nesting level 0 only.
    #[inline(always)]
    pub fn enter<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let width = F::width(instruction);
        let level = if F::IS_QUICK { 0 } else { instruction.displacement & 0x1F };
        let step = width.bytes().wrapping_neg();
        let frame = self.stack(step as i32);
        let frame_pointer = self.registers.dword(Slot::Sp) & !0xFFFF | frame.offset;
        self.store::<F>(frame, width, self.registers.get(Slot::Bp, width))?;
        let (mut top, mut outer) = (frame, self.frame());
        for copied in 1..=level {
            (top, outer) = (top.plus(step), outer.plus(step));
            let pointer =
                if copied < level { self.load::<F>(outer, width)? } else { frame_pointer };
            self.store::<F>(top, width, pointer)?;
        }
        self.registers.set(Slot::Bp, width, frame_pointer);
        self.set_stack(top.plus(instruction.immediate.wrapping_neg()));
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn leave<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let (width, frame) = (F::width(instruction), self.frame());
        let outer = self.load::<F>(frame, width)?;
        self.set_stack(frame.plus(width.bytes()));
        self.registers.set(Slot::Bp, width, outer);
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    fn frame(&self) -> Address {
        Address { offset: self.registers.word(Slot::Bp) as u32, ..self.stack(0) }
    }
}
