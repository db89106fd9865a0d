//! The calls of INT 21h on memory and processes, and INT 2Eh.

use super::{Reply, path_at};
use crate::dos::loader::{self, Arguments};
use crate::dos::process::{self, Ending, Exit};
use crate::dos::psp::{self, Psp};
use crate::dos::{Dos, DosError, Result, Trapped, arena, resident};
use crate::machine::cpu::{Reg, Reg8, Seg};
use crate::machine::{Bus, Machine};

// Subfunctions of EXEC.
const RUN: u8 = 0;
const LOAD_ONLY: u8 = 1;
const OVERLAY: u8 = 3;

impl Dos {
    pub(super) fn process_call(&mut self, machine: &mut Machine, function: u8) -> Result<Reply> {
        let [bx, dx] = [Reg::Bx, Reg::Dx].map(|register| machine.cpu.word(register));
        let (al, current) = (machine.cpu.byte(Reg8::Al), Psp::current(&machine.bus));
        match function {
            0x00 => return Ok(Reply::Left(self.terminate_caller(machine))),
            0x4C => return Ok(Reply::Left(self.terminate(machine, Ending::Normal, al))),
            0x31 => return Ok(Reply::Left(self.stay_resident(machine, dx, al))),
            0x4B => return self.exec(machine, al),
            0x4D => {
                // It is told only once.
                let Exit { ending, code } = std::mem::take(&mut self.last_exit);
                machine.cpu.set_word(Reg::Ax, u16::from_le_bytes([code, ending as u8]));
                return Ok(Reply::Success);
            }
            0x26 => {
                let bus = &mut machine.bus;
                let memory_end = current.word(bus, psp::MEMORY_END);
                let handles = bus.read_array::<20>(current.at(psp::HANDLES).linear());
                self.copy_psp(bus, Psp(dx), memory_end);
                Psp(dx).set_bytes(bus, psp::HANDLES, &handles);
            }
            0x55 => {
                self.copy_psp(&mut machine.bus, Psp(dx), machine.cpu.word(Reg::Si));
                self.files.inherit_handles(&mut machine.bus, Psp(dx));
                Psp(dx).make_current(&mut machine.bus);
            }
            0x50 => Psp(bx).make_current(&mut machine.bus),
            0x51 | 0x62 => machine.cpu.set_word(Reg::Bx, current.0),
            0x58 => return self.strategy_call(machine, al).map(|()| Reply::Success),
            _ => return self.memory_call(machine, function).map(|()| Reply::Success),
        }
        Ok(Reply::Plain)
    }

    fn copy_psp(&self, bus: &mut Bus, new: Psp, memory_end: u16) {
        let bytes = bus.read_bytes(Psp::current(bus).at(0).linear(), psp::CODE.into());
        new.set_bytes(bus, 0, &bytes);
        new.format(bus, memory_end, self.version);
    }

    fn memory_call(&mut self, machine: &mut Machine, function: u8) -> Result<()> {
        let (paragraphs, segment) = (machine.cpu.word(Reg::Bx), machine.cpu.segment(Seg::Es));
        let (owner, bus) = (Psp::current(&machine.bus).0, &mut machine.bus);
        let result = match function {
            0x48 => self.arena.allocate(bus, paragraphs, owner),
            0x49 => return arena::free(bus, segment),
            _ => arena::resize(bus, segment, paragraphs)
                .and_then(|()| arena::set_owner(bus, segment, owner))
                .map(|()| segment),
        };
        if let Err(DosError::OutOfMemory { largest_paragraphs }) = result {
            machine.cpu.set_word(Reg::Bx, largest_paragraphs);
        }
        machine.cpu.set_word(Reg::Ax, result?);
        Ok(())
    }

    fn strategy_call(&mut self, machine: &mut Machine, subfunction: u8) -> Result<()> {
        match subfunction {
            0 => machine.cpu.set_word(Reg::Ax, self.arena.strategy.into()),
            1 => self.arena.strategy = machine.cpu.byte(Reg8::Bl),
            // There is no upper memory, so it is not linked and cannot be.
            2 if self.is_at_least(5, 0) => machine.cpu.set_byte(Reg8::Al, 0),
            _ => return Err(DosError::InvalidFunction),
        }
        Ok(())
    }

    fn exec(&mut self, machine: &mut Machine, subfunction: u8) -> Result<Reply> {
        if !matches!(subfunction, RUN | LOAD_ONLY | OVERLAY) {
            return Err(DosError::Unsupported);
        }
        let path = self.resolve(machine, &path_at(machine, Seg::Ds, Reg::Dx))?;
        let file = self.read_program(machine, &path)?;
        let (block, return_address) =
            (machine.pointer(Seg::Es, Reg::Bx).linear(), machine.return_address());
        let bus = &mut machine.bus;
        if subfunction == OVERLAY {
            loader::load_overlay(bus, &file, bus.read16(block), bus.read16(block + 2))?;
            return Ok(Reply::Success);
        }
        let pointee = |offset| bus.read_pointer(block + offset).linear();
        let arguments = Arguments {
            environment: bus.read16(block),
            tail: bus.read_array(pointee(2)),
            fcbs: [6, 10].map(|offset| bus.read_array(pointee(offset))),
        };
        let child =
            self.load(bus, (&path, &file), &arguments, return_address).inspect_err(|error| {
                if let DosError::BadProgram(cause) = error {
                    bus.log.notice(format!("{path}: {cause}"));
                }
            })?;
        if subfunction == RUN {
            process::enter(machine, &child);
            return Ok(Reply::Left(Trapped::Done));
        }
        // A debugger pops the child's first AX from its stack.
        let stack = child.stack.plus(2_u16.wrapping_neg());
        bus.write16(stack.linear(), child.bad_drives);
        bus.write_pointer(block + 0x0E, stack);
        bus.write_pointer(block + 0x12, child.entry);
        Ok(Reply::Success)
    }

    /// INT 2Eh: the shell runs the counted command line at DS:SI.
    pub(super) fn run_command(&mut self, machine: &mut Machine) {
        let start = machine.pointer(Seg::Ds, Reg::Si).plus(1);
        let command = resident::read_until(&machine.bus, start, b'\r', psp::TAIL_LIMIT as u16);
        machine.cpu.set_word(Reg::Ax, 0);
        if let Err(error) = self.start_shell(machine, Some(&command)) {
            machine.cpu.set_word(Reg::Ax, error.code());
        }
    }
}
