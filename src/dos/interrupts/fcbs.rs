//! The FCB calls of INT 21h.

use super::{PATH_LIMIT, Reply};
use crate::dos::fcb::{self, Direction, Fcb};
use crate::dos::{Dos, Result, disks};
use crate::machine::Machine;
use crate::machine::cpu::{Reg, Reg8, Seg};

impl Dos {
    pub(super) fn fcb_call(&mut self, machine: &mut Machine, function: u8) -> Result<Reply> {
        let fcb = Fcb::at(&machine.bus, machine.pointer(Seg::Ds, Reg::Dx));
        let mut status = 0;
        match function {
            0x0F => self.fcb_open(machine, fcb)?,
            0x10 => self.fcb_close(machine, fcb)?,
            0x11 => self.fcb_find_first(machine, fcb)?,
            0x12 => self.fcb_find_next(&mut machine.bus, fcb)?,
            0x13 => self.fcb_delete(machine, fcb)?,
            0x16 => self.fcb_create(machine, fcb)?,
            0x17 => self.fcb_rename(machine, fcb)?,
            0x23 => self.fcb_measure(machine, fcb)?,
            0x24 => {
                let record = fcb.current_record(&machine.bus);
                fcb.set_random_record(&mut machine.bus, record);
            }
            0x29 => status = parse_name(machine),
            _ => status = self.record_call(machine, fcb, function)?,
        }
        machine.cpu.set_byte(Reg8::Al, status);
        Ok(Reply::Plain)
    }

    /// Sequential (14h, 15h), random (21h, 22h) and random block (27h, 28h) reads and writes.
    fn record_call(&mut self, machine: &mut Machine, fcb: Fcb, function: u8) -> Result<u8> {
        let is_read = matches!(function, 0x14 | 0x21 | 0x27);
        let direction = if is_read { Direction::Read } else { Direction::Write };
        let (is_sequential, is_block) = (function <= 0x15, function >= 0x27);
        let bus = &machine.bus;
        let first = if is_sequential { fcb.current_record(bus) } else { fcb.random_record(bus) };
        let count = if is_block { machine.cpu.word(Reg::Cx) } else { 1 };
        let (moved, outcome) = self.fcb_transfer(machine, fcb, direction, first, count)?;
        let next = if is_sequential || is_block { first.wrapping_add(moved.into()) } else { first };
        fcb.set_current_record(&mut machine.bus, next);
        if is_block {
            fcb.set_random_record(&mut machine.bus, next);
            machine.cpu.set_word(Reg::Cx, moved);
        }
        Ok(outcome as u8)
    }
}

fn parse_name(machine: &mut Machine) -> u8 {
    let (start, target) = (machine.pointer(Seg::Ds, Reg::Si), machine.pointer(Seg::Es, Reg::Di));
    let text = machine.bus.read_bytes(start.linear(), PATH_LIMIT.into());
    let mut name = machine.bus.read_array(target.linear());
    let taken = fcb::parse_name(&text, machine.cpu.byte(Reg8::Al), &mut name);
    // The current block and the record size are cleared too.
    machine.bus.write_bytes(target.linear(), &[&name[..], &[0; 4]].concat());
    machine.cpu.set_word(Reg::Si, start.plus(taken as u16).offset);
    match disks::numbered(&machine.bus, name[0]) {
        Ok(_) => name[1..].contains(&b'?').into(),
        Err(_) => 0xFF,
    }
}
