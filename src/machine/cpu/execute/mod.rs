//! What each instruction does. The methods that take a form also serve as quick handlers.

mod arithmetic;
mod blocks;
mod control;
mod data;
mod lenient;
mod ports;
mod string;
mod system;

pub use string::Repetition;
pub use system::SystemRegisters;

use super::Stop;
use super::bus::CpuBus;
use super::form::Any;
use super::instruction::{Instruction, Kind, vector};
use super::registers::Slot;
use super::run::{Break, Flow, Outcome, Run};

impl<B: CpuBus> Run<'_, B> {
    #[inline(never)]
    pub fn execute(&mut self, instruction: &Instruction) -> Outcome {
        match instruction.kind {
            Kind::Nop => Ok(Flow::NEXT),
            Kind::Move => self.copy::<Any>(instruction),
            Kind::MoveToSegment | Kind::PopSegment => self.load_segment(instruction),
            Kind::ZeroExtend(from) => self.extend::<Any>(instruction, false, from),
            Kind::SignExtend(from) => self.extend::<Any>(instruction, true, from),
            Kind::SpreadSign => self.spread_sign::<Any>(instruction),
            Kind::Exchange => self.exchange::<Any>(instruction),
            Kind::LoadAddress => self.load_address::<Any>(instruction),
            Kind::LoadFar(segment) => self.load_far::<Any>(instruction, segment),
            Kind::Translate => self.translate::<Any>(instruction),
            Kind::SetIf(condition) => self.set_if(instruction, condition),
            Kind::SpreadCarry => self.set_byte(Slot::Ax, 0xFF * self.registers.flags.carry as u8),
            Kind::Push => self.push_source::<Any>(instruction),
            Kind::Pop => self.pop_target::<Any>(instruction),
            Kind::PushAll => self.push_all(instruction.width),
            Kind::PopAll => self.pop_all(instruction.width),
            Kind::PushFlags => self.push_flags::<Any>(instruction),
            Kind::PopFlags => self.pop_flags::<Any>(instruction),
            Kind::FlagsToAh => self.flags_to_ah(instruction),
            Kind::AhToFlags => self.ah_to_flags(instruction),
            Kind::Enter => self.enter::<Any>(instruction),
            Kind::Leave => self.leave::<Any>(instruction),

            Kind::Binary(operation) => self.binary::<Any>(instruction, operation),
            Kind::Unary(operation) => self.unary::<Any>(instruction, operation),
            Kind::Shift(operation) => self.shift::<Any>(instruction, operation),
            Kind::ShiftLeftDouble(count) => self.shift_double(instruction, true, count),
            Kind::ShiftRightDouble(count) => self.shift_double(instruction, false, count),
            Kind::Multiply { signed } => self.multiply::<Any>(instruction, signed),
            Kind::MultiplyBy(_) => self.multiply_by::<Any>(instruction),
            Kind::Divide { signed } => self.divide::<Any>(instruction, signed),
            Kind::Decimal(operation) => self.decimal(instruction, operation),
            Kind::BitTest(operation) => self.bit_test(instruction, operation),
            Kind::BitScan { forward } => self.bit_scan(instruction, forward),
            Kind::SetCarry(on) => self.set_carry(instruction, on),
            Kind::ComplementCarry => self.complement_carry(instruction),
            Kind::SetDirection(on) => self.set_direction(instruction, on),
            Kind::SetInterrupts(on) => self.set_interrupts(instruction, on),

            Kind::Jump => self.jump::<Any>(instruction),
            Kind::Call => self.call::<Any>(instruction),
            Kind::JumpIf(condition) => self.jump_if::<Any>(instruction, condition),
            Kind::Loop(repeat) => self.count_down::<Any>(instruction, repeat),
            Kind::JumpIfNoCount => self.jump_if_no_count::<Any>(instruction),
            Kind::JumpFar => self.jump_far::<Any>(instruction),
            Kind::CallFar => self.call_far::<Any>(instruction),
            Kind::Return => self.return_near::<Any>(instruction),
            Kind::ReturnFar => self.return_far::<Any>(instruction),
            Kind::Interrupt(vector) => self.software_interrupt(instruction, vector),
            Kind::InterruptIfOverflow if self.registers.flags.overflow => {
                self.software_interrupt(instruction, vector::OVERFLOW)
            }
            Kind::InterruptIfOverflow => Ok(Flow::NEXT),
            Kind::InterruptReturn => self.interrupt_return::<Any>(instruction),
            Kind::Bound => self.bound(instruction),
            Kind::Halt => self.halt(),

            Kind::String(operation) => self.string(instruction, operation),
            Kind::In => self.input(instruction),
            Kind::Out => self.output(instruction),
            Kind::System(operation) => self.system(instruction, operation),
            Kind::X87 => self.x87(instruction),
            Kind::Wait => self.wait(instruction),
            Kind::Later(operation) => self.later(instruction, operation),
            Kind::Trap(number) => {
                self.stop_for(Stop::Trap(number));
                Ok(Flow::NEXT)
            }
            Kind::Invalid(vector) => Err(Break::Exception(vector)),
        }
    }
}
