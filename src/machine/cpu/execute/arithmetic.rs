//! Arithmetic, shifts and bits.

use super::super::bus::CpuBus;
use super::super::form::{Any, Form, Place};
use super::super::instruction::{
    Binary, BitTest, Decimal, Instruction, Kind, Shift, Unary, Width, vector,
};
use super::super::registers::Slot;
use super::super::run::{Break, Flow, Outcome, Run};
use super::super::{CpuModel, alu, flag, timing};

const COUNT_MASK: u32 = 0x1F;

/// Where the upper half of a product or a dividend is.
#[inline(always)]
fn upper_half(width: Width) -> Slot {
    if matches!(width, Width::Byte) { Slot::Ah } else { Slot::Dx }
}

impl<B: CpuBus> Run<'_, B> {
    #[inline(always)]
    pub fn binary<F: Form>(&mut self, instruction: &Instruction, operation: Binary) -> Outcome {
        let (width, source) = (F::width(instruction), self.source::<F>(instruction)?);
        if let Binary::Cmp | Binary::Test = operation {
            let target = self.target::<F>(instruction)?;
            self.registers.flags.binary(operation, width, target, source);
        } else {
            self.modify::<F>(
                instruction,
                #[inline(always)]
                |flags, target| flags.binary(operation, width, target, source),
            )?;
        }
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn unary<F: Form>(&mut self, instruction: &Instruction, operation: Unary) -> Outcome {
        self.modify::<F>(
            instruction,
            #[inline(always)]
            |flags, target| flags.unary(operation, F::width(instruction), target),
        )?;
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn shift<F: Form>(&mut self, instruction: &Instruction, operation: Shift) -> Outcome {
        let (count, extra_cycles) = match F::source(instruction) {
            Place::Register => {
                let model = self.state.model;
                let mask = if model >= CpuModel::I286 { COUNT_MASK } else { 0xFF };
                let count = self.registers.byte(Slot::Cx) as u32 & mask;
                (count, count as i32 * timing::SHIFT_PER_BIT.on(model) as i32)
            }
            _ => (self.source::<F>(instruction)? & COUNT_MASK, 0),
        };
        self.modify::<F>(
            instruction,
            #[inline(always)]
            |flags, target| flags.shift(operation, F::width(instruction), target, count),
        )?;
        Ok(Flow { extra_cycles, ..Flow::NEXT })
    }

    pub fn shift_double(&mut self, instruction: &Instruction, is_left: bool, by: Slot) -> Outcome {
        let count = self.operand::<Any>(instruction, (Place::of(by), by), Width::Byte)?;
        let filler = self.source::<Any>(instruction)?;
        self.modify::<Any>(instruction, |flags, target| {
            flags.shift_double(is_left, instruction.width, [target, filler], count & COUNT_MASK)
        })?;
        Ok(Flow::NEXT)
    }

    /// The 8086 keeps the sign of a result in the same bit as a `REP` prefix, which so flips it.
    #[inline(always)]
    fn flips_sign<F: Form>(&self, instruction: &Instruction) -> bool {
        !F::IS_QUICK && instruction.repeat.is_some() && self.state.model <= CpuModel::I8086
    }

    #[inline(always)]
    fn set_halves(&mut self, width: Width, [low, high]: [u32; 2]) {
        self.registers.set(Slot::Ax, width, low);
        self.registers.set(upper_half(width), width, high);
    }

    #[inline(always)]
    pub fn multiply<F: Form>(&mut self, instruction: &Instruction, signed: bool) -> Outcome {
        let (width, factor) = (F::width(instruction), self.source::<F>(instruction)?);
        let accumulator = self.registers.get(Slot::Ax, width);
        let product = self.registers.flags.multiply(signed, width, accumulator, factor);
        self.set_halves(width, product);
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn multiply_by<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let (width, source) = (F::width(instruction), self.source::<F>(instruction)?);
        let factor = match instruction.kind {
            Kind::MultiplyBy(Slot::Immediate) => instruction.immediate,
            _ => self.target::<F>(instruction)?,
        };
        let [low, _] = self.registers.flags.multiply(true, width, source, factor);
        self.set_target::<F>(instruction, low)?;
        Ok(Flow::NEXT)
    }

    #[inline(always)]
    pub fn divide<F: Form>(&mut self, instruction: &Instruction, signed: bool) -> Outcome {
        let (width, divisor) = (F::width(instruction), self.source::<F>(instruction)?);
        let high = self.registers.get(upper_half(width), width) as u64;
        let dividend = high << width.bits() | self.registers.get(Slot::Ax, width) as u64;
        let result = if signed {
            alu::divide_signed(self.state.model, width, dividend, divisor)
        } else {
            alu::divide(width, dividend, divisor)
        };
        let Some([mut quotient, remainder]) = result else {
            return if F::IS_QUICK { Err(Break::NotQuick) } else { self.divide_error(instruction) };
        };
        if signed && self.flips_sign::<F>(instruction) {
            quotient = quotient.wrapping_neg();
        }
        self.set_halves(width, [quotient, remainder]);
        Ok(Flow::NEXT)
    }

    /// The handler returns past the instruction on the 8086, and to it on later chips.
    fn divide_error(&mut self, instruction: &Instruction) -> Outcome {
        if self.state.model >= CpuModel::I286 {
            return Err(Break::Exception(vector::DIVIDE_ERROR));
        }
        let handler = self.enter_handler(vector::DIVIDE_ERROR, instruction.next_ip);
        handler.map(Flow::jump).map_err(Break::Fault)
    }

    pub fn decimal(&mut self, instruction: &Instruction, operation: Decimal) -> Outcome {
        let [al, ah] = self.registers.word(Slot::Ax).to_le_bytes();
        let base = instruction.immediate as u8;
        let [al, ah] = match operation {
            Decimal::Daa => [self.adjust_packed(al, 1), ah],
            Decimal::Das => [self.adjust_packed(al, -1), ah],
            Decimal::Aaa => self.adjust_unpacked([al, ah], 1),
            Decimal::Aas => self.adjust_unpacked([al, ah], -1),
            Decimal::Aam if base == 0 => {
                // The flags are those of the division's first step.
                let partial = if self.state.model <= CpuModel::I8086 { 0 } else { al >> 1 };
                self.registers.flags.binary(Binary::Or, Width::Byte, partial.into(), 0);
                if self.state.model >= CpuModel::I286 {
                    self.registers.flags.set(flag::ZERO, false);
                }
                return self.divide_error(instruction);
            }
            Decimal::Aam => {
                self.registers.flags.binary(Binary::Or, Width::Byte, (al % base).into(), 0);
                [al % base, al / base]
            }
            Decimal::Aad => {
                let tens = ah.wrapping_mul(base).into();
                [self.registers.flags.binary(Binary::Add, Width::Byte, al.into(), tens) as u8, 0]
            }
        };
        self.registers.set_word(Slot::Ax, u16::from_le_bytes([al, ah]));
        Ok(Flow::NEXT)
    }

    fn adjust_packed(&mut self, al: u8, direction: i8) -> u8 {
        let is_8086 = self.state.model <= CpuModel::I8086;
        let flags = &mut self.registers.flags;
        let fixes_low = al & 0x0F > 9 || flags.half_carry();
        let highest = if is_8086 && flags.half_carry() { 0x9F } else { 0x99 };
        let fixes_high = al > highest || flags.carry;
        let correction = i8::from(fixes_low) * 0x06 + i8::from(fixes_high) * 0x60;
        let (result, wrapped) = al.overflowing_add_signed(correction * direction);
        flags.set_result(Width::Byte, result.into());
        flags.set(flag::HALF_CARRY, fixes_low);
        flags.carry = fixes_high || wrapped && !is_8086;
        result
    }

    fn adjust_unpacked(&mut self, [al, ah]: [u8; 2], direction: i8) -> [u8; 2] {
        let fixes = al & 0x0F > 9 || self.registers.flags.half_carry();
        self.registers.flags.set(flag::HALF_CARRY | flag::CARRY, fixes);
        let step = i8::from(fixes) * direction;
        let (al, wrapped) = al.overflowing_add_signed(6 * step);
        // After the 8086, the correction to AL carries into AH.
        let carries = wrapped && self.state.model >= CpuModel::I286;
        [al & 0x0F, ah.wrapping_add_signed(step * (1 + i8::from(carries)))]
    }

    pub fn bit_test(&mut self, instruction: &Instruction, operation: BitTest) -> Outcome {
        let (width, number) = (instruction.width, self.source::<Any>(instruction)?);
        let mut moved = *instruction;
        if instruction.source != Slot::Immediate {
            // A register reaches any bit in memory, before the operand or after it.
            let bytes = (width.signed(number) >> 3) as u32 & !(width.bytes() - 1);
            moved.displacement = moved.displacement.wrapping_add(bytes);
        }
        let bit = 1 << (number % width.bits());
        let old = match operation {
            BitTest::Keep => self.target::<Any>(&moved),
            _ => self.modify::<Any>(&moved, |_, old| match operation {
                BitTest::Set => old | bit,
                BitTest::Reset => old & !bit,
                _ => old ^ bit,
            }),
        }?;
        self.set_carry(instruction, old & bit != 0)
    }

    pub fn bit_scan(&mut self, instruction: &Instruction, forward: bool) -> Outcome {
        let value = self.source::<Any>(instruction)?;
        self.registers.flags.set_result(instruction.width, value);
        if let Some(highest) = value.checked_ilog2() {
            let found = if forward { value.trailing_zeros() } else { highest };
            self.set_target::<Any>(instruction, found)?;
        }
        Ok(Flow::NEXT)
    }
}
