//! Jumps, calls and interrupts.

use super::super::bus::CpuBus;
use super::super::form::{Any, Form, Place};
use super::super::instruction::{Condition, Instruction, Repeat, Width, vector};
use super::super::registers::Slot;
use super::super::run::{Break, Flow, Outcome, Run};
use super::super::{CpuFault, CpuModel, flag};

/// A 32-bit target must still lie in the code segment.
#[inline(always)]
fn to_ip(width: Width, target: u32) -> Result<u16, Break> {
    if matches!(width, Width::Dword) && target > 0xFFFF {
        return Err(Break::Exception(vector::SEGMENT_OVERRUN));
    }
    Ok(target as u16)
}

#[inline(always)]
fn branch<F: Form>(instruction: &Instruction, is_taken: bool) -> Outcome {
    if !is_taken {
        return Ok(Flow::NEXT);
    }
    let ip = to_ip(F::width(instruction), instruction.immediate)?;
    Ok(Flow { jump: Some(ip), is_fixed: true, extra_cycles: instruction.displacement as i32 })
}

#[inline(always)]
fn jump_to_source<F: Form>(instruction: &Instruction, ip: u16) -> Flow {
    Flow { is_fixed: matches!(F::source(instruction), Place::Immediate), ..Flow::jump(ip) }
}

impl<B: CpuBus> Run<'_, B> {
    #[inline(always)]
    pub fn jump<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        Ok(jump_to_source::<F>(
            instruction,
            to_ip(F::width(instruction), self.source::<F>(instruction)?)?,
        ))
    }

    #[inline(always)]
    pub fn call<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let flow = self.jump::<F>(instruction)?;
        self.push::<F>(F::width(instruction), instruction.next_ip as u32)?;
        Ok(flow)
    }

    #[inline(always)]
    pub fn jump_if<F: Form>(&mut self, instruction: &Instruction, condition: Condition) -> Outcome {
        branch::<F>(instruction, self.registers.flags.meet(condition))
    }

    #[inline(always)]
    pub fn count_down<F: Form>(
        &mut self,
        instruction: &Instruction,
        repeat: Option<Repeat>,
    ) -> Outcome {
        let count = self.registers.add(Slot::Cx, F::address_width(instruction), -1);
        branch::<F>(instruction, count != 0 && repeat.is_none_or(|repeat| self.goes_on(repeat)))
    }

    #[inline(always)]
    pub fn goes_on(&self, repeat: Repeat) -> bool {
        self.registers.flags.zero() == matches!(repeat, Repeat::WhileEqual)
    }

    #[inline(always)]
    pub fn jump_if_no_count<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        branch::<F>(instruction, self.registers.get(Slot::Cx, F::address_width(instruction)) == 0)
    }

    /// The segment and the IP.
    #[inline(always)]
    fn far_target<F: Form>(&mut self, instruction: &Instruction) -> Result<(u16, u16), Break> {
        let width = F::width(instruction);
        let [offset, segment] = match F::source(instruction) {
            Place::Memory => {
                self.load_pair::<F>(self.address::<F>(instruction), [width, Width::Word])?
            }
            _ => [instruction.immediate, instruction.displacement],
        };
        Ok((segment as u16, to_ip(width, offset)?))
    }

    #[inline(always)]
    fn go_far(&mut self, (segment, ip): (u16, u16)) -> Outcome {
        self.registers.set_word(Slot::Cs, segment);
        Ok(Flow::jump(ip))
    }

    #[inline(always)]
    pub fn jump_far<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let (segment, ip) = self.far_target::<F>(instruction)?;
        self.registers.set_word(Slot::Cs, segment);
        Ok(jump_to_source::<F>(instruction, ip))
    }

    #[inline(always)]
    pub fn call_far<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let (width, (segment, ip)) = (F::width(instruction), self.far_target::<F>(instruction)?);
        let (above, top) = (self.stack(-(width as i32)), self.stack(-2 * width as i32));
        if F::IS_QUICK {
            // Both at once, so that giving up leaves the stack as it was.
            let caller = self.registers.word(Slot::Cs) as u32;
            self.store::<F>(top, Width::Dword, caller << 16 | instruction.next_ip as u32)?;
        } else {
            self.store::<F>(above, width, self.registers.word(Slot::Cs).into())?;
            self.store::<F>(top, width, instruction.next_ip.into())?;
        }
        self.set_stack(top);
        self.registers.set_word(Slot::Cs, segment);
        Ok(jump_to_source::<F>(instruction, ip))
    }

    #[inline(always)]
    pub fn return_near<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let (width, top) = (F::width(instruction), self.stack(0));
        let ip = to_ip(width, self.load::<F>(top, width)?)?;
        self.set_stack(top.plus(width.bytes() + instruction.immediate));
        Ok(Flow::jump(ip))
    }

    #[inline(always)]
    pub fn return_far<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let (width, top) = (F::width(instruction), self.stack(0));
        let [offset, segment] = self.load_pair::<F>(top, [width; 2])?;
        let ip = to_ip(width, offset)?;
        self.set_stack(top.plus(2 * width.bytes() + instruction.immediate));
        self.go_far((segment as u16, ip))
    }

    #[inline]
    pub fn software_interrupt(&mut self, instruction: &Instruction, vector: u8) -> Outcome {
        let [ax, segment] = [Slot::Ax, Slot::Cs].map(|slot| self.registers.word(slot));
        self.bus.note_software_interrupt(vector, ax, segment, instruction.ip);
        self.enter_handler(vector, instruction.next_ip).map(Flow::jump).map_err(Break::Fault)
    }

    /// Pushes the flags and the way back, sets CS, and returns the handler's IP.
    #[inline]
    pub fn enter_handler(&mut self, vector: u8, return_ip: u16) -> Result<u16, CpuFault> {
        let entry = self.state.system.vector_address(vector).ok_or(CpuFault::Shutdown)?;
        // The order shows only when the stack lies over the vector.
        let early = (self.state.model != CpuModel::I286).then(|| self.read_vector(entry));
        self.push_frame([return_ip, self.registers.word(Slot::Cs), self.registers.flags.bits()]);
        let [ip, segment] = early.unwrap_or_else(|| self.read_vector(entry));
        self.registers.flags.set_control(flag::INTERRUPT | flag::TRAP, false);
        self.registers.set_word(Slot::Cs, segment);
        Ok(ip)
    }

    /// The first word ends up on top.
    #[inline(always)]
    fn push_frame(&mut self, words: [u16; 3]) {
        let (bytes, top) = (words.map(u16::to_le_bytes), self.stack(-6));
        let start = self.locate(top, 6).filter(|_| self.stores.is_none());
        match start.and_then(|start| self.bus.ram_mut(start, 6)) {
            Some(ram) => ram.copy_from_slice(bytes.as_flattened()),
            None => {
                for (offset, word) in [0, 2, 4].into_iter().zip(words).rev() {
                    self.store_wrapping(top.plus(offset), Width::Word, word.into());
                }
            }
        }
        self.set_stack(top);
    }

    #[inline(always)]
    fn read_vector(&self, entry: u32) -> [u16; 2] {
        let word = |at| u16::from_le_bytes([self.bus.peek(at), self.bus.peek(at + 1)]);
        [word(entry), word(entry + 2)]
    }

    #[inline(always)]
    pub fn interrupt_return<F: Form>(&mut self, instruction: &Instruction) -> Outcome {
        let width = F::width(instruction);
        let [offset, segment] = self.load_pair::<F>(self.stack(0), [width; 2])?;
        let flags = self.load::<F>(self.stack(2 * width as i32), width)?;
        let ip = to_ip(width, offset)?;
        self.load_flags::<F>(flags as u16)?;
        self.set_stack(self.stack(3 * width as i32));
        self.go_far((segment as u16, ip))
    }

    pub fn bound(&mut self, instruction: &Instruction) -> Outcome {
        let width = instruction.width;
        let bounds = self.load_pair::<Any>(self.address::<Any>(instruction), [width; 2])?;
        let [lowest, highest] = bounds.map(|bound| width.signed(bound));
        if (lowest..=highest).contains(&width.signed(self.target::<Any>(instruction)?)) {
            Ok(Flow::NEXT)
        } else {
            Err(Break::Exception(vector::OUT_OF_BOUNDS))
        }
    }

    pub fn halt(&mut self) -> Outcome {
        self.state.is_halted = true;
        self.end_early();
        Ok(Flow::NEXT)
    }
}
