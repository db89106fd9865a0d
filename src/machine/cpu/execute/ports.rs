//! `IN` and `OUT`. The cards have 8-bit ports, so a wider access goes to several in a row.

use super::super::bus::CpuBus;
use super::super::form::Any;
use super::super::instruction::{Instruction, Width};
use super::super::registers::Slot;
use super::super::run::{Flow, Outcome, Run};

impl<B: CpuBus> Run<'_, B> {
    pub fn input(&mut self, instruction: &Instruction) -> Outcome {
        let width = instruction.width;
        let port = self.source_of_width::<Any>(instruction, Width::Word)? as u16;
        let mut value = self.read_port(port, width);
        if width == Width::Byte && self.skip_port_polling(instruction, port, value as u8) {
            value = self.read_port(port, width);
        }
        self.registers.set(Slot::Ax, width, value);
        Ok(Flow::NEXT)
    }

    pub fn output(&mut self, instruction: &Instruction) -> Outcome {
        let port = self.source_of_width::<Any>(instruction, Width::Word)? as u16;
        self.write_port(port, instruction.width, self.registers.dword(Slot::Ax));
        Ok(Flow::NEXT)
    }

    pub fn read_port(&mut self, port: u16, width: Width) -> u32 {
        self.set_clock();
        let mut value = 0;
        for index in 0..width as u16 {
            value |= u32::from(self.bus.port_in(port.wrapping_add(index))) << (8 * index);
        }
        self.heed_devices();
        value
    }

    pub fn write_port(&mut self, port: u16, width: Width, value: u32) {
        self.set_clock();
        for index in 0..width as u16 {
            self.bus.port_out(port.wrapping_add(index), (value >> (8 * index)) as u8);
        }
        self.heed_devices();
    }

    /// An access may raise an interrupt, or bring an event forward into the budget.
    fn heed_devices(&mut self) {
        self.heed_flags();
        if self.cycles_left() > 0 && self.bus.has_event_within(self.cycles_left() as u64 - 1) {
            self.end_early();
        }
    }
}
