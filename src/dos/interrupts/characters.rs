//! INT 21h AH=01h to 0Ch, and INT 29h: a character or a line at a time.

use super::{is_hooked, set_carry};
use crate::dos::{Dos, DosError, Result, resident};
use crate::machine::Machine;
use crate::machine::cpu::{Reg, Reg8, Seg, flag};

const AUX_HANDLE: u16 = 3;
const PRN_HANDLE: u16 = 4;

impl Dos {
    pub(super) fn character_call(&mut self, machine: &mut Machine, function: u8) -> Result<()> {
        let (al, dl) = (machine.cpu.byte(Reg8::Al), machine.cpu.byte(Reg8::Dl));
        if !matches!(function, 0x06 | 0x07 | 0x0C) {
            self.check_break(machine)?;
        }
        let al = match function {
            0x01 => {
                let byte = self.read_character(machine, true)?;
                self.print(machine, &[byte]);
                byte
            }
            0x03 => self.read(machine, AUX_HANDLE, 1)?.first().copied().unwrap_or(0x1A),
            0x04 => self.write(machine, AUX_HANDLE, &[dl]).map(|_| dl)?,
            0x05 => self.write(machine, PRN_HANDLE, &[dl]).map(|_| dl)?,
            0x06 if dl == 0xFF => {
                let is_ready = self.has_character(machine)?;
                machine.set_return_flag(flag::ZERO, !is_ready);
                if is_ready { self.read_character(machine, false)? } else { 0 }
            }
            0x02 | 0x06 => {
                self.print(machine, &[dl]);
                dl
            }
            0x07 | 0x08 => self.read_character(machine, function == 0x08)?,
            0x09 => {
                let start = machine.pointer(Seg::Ds, Reg::Dx);
                self.print(machine, &resident::read_until(&machine.bus, start, b'$', u16::MAX));
                b'$'
            }
            0x0A => self.buffered_input(machine).map(|()| al)?,
            0x0B => 0xFF * u8::from(self.has_character(machine)?),
            _ => return self.flush_and_read(machine, al),
        };
        machine.cpu.set_byte(Reg8::Al, al);
        Ok(())
    }

    /// The buffer holds its capacity, the length of the line, and the line with its CR.
    fn buffered_input(&mut self, machine: &mut Machine) -> Result<()> {
        let buffer = machine.pointer(Seg::Ds, Reg::Dx).linear();
        let [capacity, old_length] = machine.bus.read_array(buffer);
        let Some(limit) = capacity.checked_sub(1) else { return Ok(()) };
        let mut old_line = machine.bus.read_bytes(buffer + 2, usize::from(old_length) + 1);
        let is_line = old_line.pop() == Some(b'\r') && old_length <= limit;
        self.set_template(if is_line { old_line } else { Vec::new() });
        let line = self.read_line(machine, limit.into())?;
        machine.bus.write_bytes(buffer + 1, &[&[line.len() as u8], &line[..], b"\r"].concat());
        Ok(())
    }

    fn flush_and_read(&mut self, machine: &mut Machine, function: u8) -> Result<()> {
        if !self.calls.has_flushed {
            self.flush_input(machine);
        }
        let result = if matches!(function, 0x01 | 0x06..=0x08 | 0x0A) {
            self.character_call(machine, function)
        } else {
            machine.cpu.set_byte(Reg8::Al, 0);
            Ok(())
        };
        self.calls.has_flushed = matches!(result, Err(DosError::Blocked(_)));
        result
    }

    /// INT 29h. What a hook passes on from DOS has reached the streams already.
    pub(super) fn fast_output(&mut self, machine: &mut Machine) {
        let byte = [machine.cpu.byte(Reg8::Al)];
        if !self.calls.is_feeding_hook {
            self.streams.write(&byte, false);
        }
        let is_for_bios_hook = is_hooked(machine, 0x10) && self.console.is_plain(byte[0]);
        if !is_for_bios_hook {
            self.console.show(&mut machine.bus, &byte);
        }
        set_carry(machine, is_for_bios_hook);
    }

    pub(super) fn next_character_for_hook(&mut self, machine: &mut Machine) {
        let byte = self.console.for_hook.pop_front();
        self.calls.is_feeding_hook = byte.is_some();
        machine.cpu.set_byte(Reg8::Al, byte.unwrap_or(0));
        set_carry(machine, byte.is_none());
    }

    /// Shows the echo of a call that will not return through the INT 29h hook just now.
    pub(super) fn show_undelivered(&mut self, machine: &mut Machine) {
        let bytes = Vec::from(std::mem::take(&mut self.console.for_hook));
        self.console.show(&mut machine.bus, &bytes);
    }
}
