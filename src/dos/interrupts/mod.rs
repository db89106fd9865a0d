//! The register side of DOS: each trap, and the calls out to a program's own handlers.

mod characters;
mod disks;
mod fcbs;
mod files;
mod ioctl;
mod mouse;
mod processes;
mod system;

use serde::{Deserialize, Serialize};

use super::files::STANDARD_ERROR;
use super::process::{self, Ending};
use super::psp::{self, Psp};
use super::resident::{self, trap};
use super::{Dos, DosError, Result, Trapped, cost, error};
use crate::drives::{Drive, DriveError};
use crate::machine::cpu::{Reg, Reg8, Seg, flag};
use crate::machine::{FarPointer, Machine, Wait};

/// The longest path that is read from a program.
const PATH_LIMIT: u16 = 128;
/// The exit code of a program that DOS itself ends. MS-DOS gives 0, which would pass for success.
const ABORTED: u8 = 255;

/// What an INT 21h call must remember while a program's handler runs, or while it waits.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CallState {
    /// SP at the call of INT 23h, which tells how the handler has returned.
    break_stack: u16,
    /// The INT 24h handler has said Fail, so the call that is now repeated must not ask again.
    must_fail: bool,
    /// The call for which InDOS is set.
    waiting_function: Option<u8>,
    /// INT 28h has been called since the last halt.
    has_idled: bool,
    /// AH=0Ch has flushed the keys, and is waiting for a new one.
    has_flushed: bool,
    /// Console output is being handed to a hook on INT 29h.
    is_feeding_hook: bool,
}

/// How an INT 21h call that has not failed returns.
enum Reply {
    /// With the flags as they were, as the calls of DOS 1 do.
    Plain,
    /// With the carry clear.
    Success,
    /// Control has gone elsewhere.
    Left(Trapped),
}

fn path_at(machine: &Machine, segment: Seg, offset: Reg) -> Vec<u8> {
    resident::read_until(&machine.bus, machine.pointer(segment, offset), 0, PATH_LIMIT)
}

fn set_words<const N: usize>(machine: &mut Machine, values: [(Reg, u16); N]) {
    values.into_iter().for_each(|(register, value)| machine.cpu.set_word(register, value));
}

/// Sets the carry that is in force now, not the one that an `IRET` will bring back.
fn set_carry(machine: &mut Machine, on: bool) {
    machine.cpu.set_flags(machine.cpu.flags() & !flag::CARRY | u16::from(on));
}

/// Whether a vector of the BIOS leads into RAM.
fn is_hooked(machine: &Machine, vector: u8) -> bool {
    const RAM_END: u32 = 0xA_0000;
    machine.bus.vector(vector).linear() < RAM_END
}

fn note_unsupported(machine: &mut Machine, vector: u8, has_subfunctions: bool) {
    let ax = machine.cpu.word(Reg::Ax);
    machine.bus.log.note_unsupported(match has_subfunctions {
        true => format!("INT {vector:02X}h AX={ax:04X}h"),
        false => format!("INT {vector:02X}h AH={:02X}h", ax >> 8),
    });
}

impl Dos {
    pub fn trap(&mut self, machine: &mut Machine, number: u8) -> Trapped {
        if self.streams.input_is_file {
            self.files.attach_host_input(&mut machine.bus, self.root);
        }
        if number == trap::ROOT_TURN {
            self.root.make_current(&mut machine.bus);
            return Trapped::GuestTurn;
        }
        cost::spend_cycles(&mut machine.bus, cost::CALL_CYCLES);
        match number {
            0x20 => return self.terminate_caller(machine),
            0x21 => return self.int_21(machine),
            0x23 => return self.terminate(machine, Ending::Break, ABORTED),
            0x27 => return self.stay_resident(machine, machine.cpu.word(Reg::Dx).div_ceil(16), 0),
            trap::SHELL_TURN => return self.run_shell(machine),
            trap::AFTER_BREAK => return self.after_break(machine),
            trap::AFTER_CRITICAL => return self.after_critical_error(machine),
            trap::DIVIDE_OVERFLOW => return self.divide_overflow(machine),
            0x25 | 0x26 => disks::transfer_sectors(machine, number == 0x26),
            0x29 => self.fast_output(machine),
            0x2E => self.run_command(machine),
            0x2F => system::multiplex(machine),
            0x33 => self.int_33(machine),
            trap::KEY_SEEN => {
                let has_key = machine.cpu.flags() & flag::ZERO == 0;
                self.console.keys.hook_has_seen(has_key.then_some(machine.cpu.word(Reg::Ax)));
            }
            trap::KEY_TAKEN => self.console.keys.hook_has_taken(machine.cpu.word(Reg::Ax)),
            trap::MOUSE_EVENT => self.mouse_event(machine),
            trap::NEXT_CHARACTER => self.next_character_for_hook(machine),
            _ => {}
        }
        Trapped::Done
    }

    fn int_21(&mut self, machine: &mut Machine) -> Trapped {
        let function = machine.cpu.byte(Reg8::Ah);
        // Resident programs use these few at any time, as they touch none of DOS's state.
        let is_reentrant = matches!(function, 0x33 | 0x50 | 0x51 | 0x62);
        if !is_reentrant {
            let bus = &machine.bus;
            let field = Psp::current(bus).at(psp::SAVED_STACK).linear();
            let stack = machine.pointer(Seg::Ss, Reg::Sp).plus(process::SAVED_BYTES.wrapping_neg());
            machine.bus.write_pointer(field, stack);
            // An INT 24h handler may not make these calls, so it has returned straight to the program.
            if !matches!(function, 0x01..=0x0C | 0x30 | 0x59) {
                machine.bus.write8(resident::IN_CRITICAL_ERROR.linear(), 0);
            }
        }
        if self.calls.waiting_function.take_if(|waiting| *waiting == function).is_some() {
            machine.bus.write8(resident::IN_DOS.linear(), 0);
        }
        self.console.is_hooked =
            machine.bus.vector(0x29) != resident::INT_29 || is_hooked(machine, 0x10);
        self.console.keys.is_hooked = is_hooked(machine, 0x16);
        let result = self.serve(machine, function, is_reentrant);
        self.console.keys.is_hooked = false;
        let feeds_hook = std::mem::take(&mut self.console.is_hooked);
        let must_fail = std::mem::take(&mut self.calls.must_fail);
        match result {
            Ok(Reply::Plain) => {}
            Ok(Reply::Success) => machine.set_return_flag(flag::CARRY, false),
            Ok(Reply::Left(trapped)) => return trapped,
            Err(DosError::Blocked(wait)) => return self.wait(machine, wait),
            Err(DosError::Break) => return self.call_break_handler(machine),
            Err(error) if error.is_critical() && !must_fail && can_ask_handler(machine) => {
                return call_critical_error_handler(machine, function, &error);
            }
            Err(error) => fail(machine, function, &error),
        }
        if feeds_hook && !self.console.for_hook.is_empty() {
            machine.jump(resident::CALL_FAST_OUTPUT);
        }
        Trapped::Done
    }

    fn serve(&mut self, machine: &mut Machine, function: u8, is_reentrant: bool) -> Result<Reply> {
        if self.checks_break && function > 0x0C && !is_reentrant {
            self.check_break(machine)?;
        }
        match function {
            _ if function > self.last_function() => Ok(unknown_function(machine)),
            0x01..=0x0C => self.character_call(machine, function).map(|()| Reply::Plain),
            0x0F..=0x17 | 0x21..=0x24 | 0x27..=0x29 => self.fcb_call(machine, function),
            0x0D | 0x0E | 0x19 | 0x1B | 0x1C | 0x1F | 0x32 | 0x36 | 0x69 => {
                self.disk_call(machine, function)
            }
            0x44 => self.ioctl(machine).map(|()| Reply::Success),
            0x39..=0x47 | 0x4E | 0x4F | 0x56 | 0x57 | 0x5A..=0x5C | 0x60 | 0x67..=0x6A | 0x6C => {
                self.file_call(machine, function).map(|()| Reply::Success)
            }
            0x00 | 0x26 | 0x31 | 0x48..=0x4D | 0x50 | 0x51 | 0x55 | 0x58 | 0x62 => {
                self.process_call(machine, function)
            }
            _ => self.system_call(machine, function),
        }
    }

    fn last_function(&self) -> u8 {
        match (self.version.major, self.version.minor) {
            (..=2, ..11) => 0x57,
            (..=2, _) => 0x58,
            (3, ..20) => 0x62,
            (3, ..30) => 0x64,
            (3, _) => 0x68,
            _ => 0x6C,
        }
    }

    /// While the console waits, DOS counts as busy and calls INT 28h after each interrupt.
    fn wait(&mut self, machine: &mut Machine, wait: Wait) -> Trapped {
        self.show_undelivered(machine);
        machine.bus.write8(resident::IN_DOS.linear(), 1);
        self.calls.waiting_function = Some(machine.cpu.byte(Reg8::Ah));
        if let Some(routine) = self.console.keys.question.take() {
            machine.jump(routine);
            return Trapped::Done;
        }
        let must_idle = wait == Wait::Key && machine.bus.vector(0x28) != resident::INT_28;
        self.calls.has_idled = must_idle && !self.calls.has_idled;
        if self.calls.has_idled {
            machine.jump(resident::CALL_IDLE);
            return Trapped::Done;
        }
        Trapped::Retry(wait)
    }

    fn call_break_handler(&mut self, machine: &mut Machine) -> Trapped {
        self.show_undelivered(machine);
        if machine.bus.vector(0x23) == resident::INT_23 {
            return self.terminate(machine, Ending::Break, ABORTED);
        }
        self.calls.break_stack = machine.cpu.word(Reg::Sp);
        machine.jump(resident::CALL_BREAK);
        Trapped::Done
    }

    /// A handler that returns with `RETF` and the carry set ends the program. Else the call repeats.
    fn after_break(&mut self, machine: &mut Machine) -> Trapped {
        if machine.cpu.word(Reg::Sp) != self.calls.break_stack {
            machine.pop();
            if machine.cpu.flags() & flag::CARRY != 0 {
                return self.terminate(machine, Ending::Break, ABORTED);
            }
        }
        machine.jump(resident::INT_21);
        Trapped::Done
    }

    fn after_critical_error(&mut self, machine: &mut Machine) -> Trapped {
        const RETRY: u8 = 1;
        const ABORT: u8 = 2;
        let answer = machine.cpu.byte(Reg8::Al);
        machine.bus.write8(resident::IN_CRITICAL_ERROR.linear(), 0);
        if answer == ABORT {
            return self.terminate(machine, Ending::CriticalError, ABORTED);
        }
        self.calls.must_fail = answer != RETRY;
        process::pop_registers(machine);
        machine.jump(resident::INT_21);
        Trapped::Done
    }

    fn divide_overflow(&mut self, machine: &mut Machine) -> Trapped {
        self.write(machine, STANDARD_ERROR, b"\r\nDivide overflow\r\n").ok();
        self.terminate(machine, Ending::Break, ABORTED)
    }
}

/// DOS answers a function number that it does not know with AL=0 and nothing else.
fn unknown_function(machine: &mut Machine) -> Reply {
    const LONG_FILE_NAMES: u8 = 0x71;
    note_unsupported(machine, 0x21, false);
    if machine.cpu.byte(Reg8::Ah) == LONG_FILE_NAMES {
        // Some callers forget to set the carry first, and would take this for success.
        machine.set_return_flag(flag::CARRY, true);
    }
    machine.cpu.set_byte(Reg8::Al, 0);
    Reply::Plain
}

fn fail(machine: &mut Machine, function: u8, error: &DosError) {
    match error {
        DosError::Unsupported => note_unsupported(machine, 0x21, true),
        DosError::Drive(cause @ (DriveError::Host(_) | DriveError::Damaged(_))) => {
            machine.bus.log.notice(cause.to_string());
        }
        _ => {}
    }
    machine.bus.write16(resident::LAST_ERROR.linear(), error.code());
    match function {
        0x14 | 0x15 | 0x21 | 0x22 | 0x27 | 0x28 => machine.cpu.set_byte(Reg8::Al, 1),
        ..=0x35 | 0x37 => machine.cpu.set_byte(Reg8::Al, 0xFF),
        0x36 => machine.cpu.set_word(Reg::Ax, 0xFFFF),
        _ => {
            // The calls of DOS 2 keep to the codes that it had.
            let code = match function {
                0x3B | 0x3D | 0x4B | 0x4E if error.is_critical() => 3,
                _ if error.is_critical() => 5,
                _ => error.code(),
            };
            machine.cpu.set_word(Reg::Ax, code);
            machine.set_return_flag(flag::CARRY, true);
        }
    }
}

fn can_ask_handler(machine: &Machine) -> bool {
    let bus = &machine.bus;
    bus.vector(0x24) != resident::INT_24 && bus.read8(resident::IN_CRITICAL_ERROR.linear()) == 0
}

/// The handler finds the program's registers on the stack, and may return straight to the program.
fn call_critical_error_handler(machine: &mut Machine, function: u8, error: &DosError) -> Trapped {
    const MAY_RETRY_OR_FAIL_IN_FOLDER: u8 = 0x1C;
    let drive = drive_of_call(machine, function);
    process::push_registers(machine);
    let is_write = error.code() == error::WRITE_PROTECTED;
    machine.bus.write8(resident::IN_CRITICAL_ERROR.linear(), 1);
    machine.bus.write16(resident::LAST_ERROR.linear(), error.code());
    machine.cpu.set_byte(Reg8::Ah, MAY_RETRY_OR_FAIL_IN_FOLDER | u8::from(is_write));
    machine.cpu.set_byte(Reg8::Al, drive.index());
    let FarPointer { segment, offset } = resident::BLOCK_DEVICE;
    let code = error.code() - error::WRITE_PROTECTED;
    set_words(machine, [(Reg::Di, code), (Reg::Bp, segment), (Reg::Si, offset)]);
    machine.jump(resident::CALL_CRITICAL);
    Trapped::Done
}

/// The drive that a call names, else the current one.
fn drive_of_call(machine: &Machine, function: u8) -> Drive {
    let bus = &machine.bus;
    let numbered = |number| super::disks::numbered(bus, number).ok();
    let named = |offset| match path_at(machine, Seg::Ds, offset)[..] {
        [letter, b':', ..] => Drive::from_letter(letter),
        _ => None,
    };
    let drive = match function {
        0x1C | 0x32 | 0x36 | 0x47 => numbered(machine.cpu.byte(Reg8::Dl)),
        0x0F..=0x28 => numbered(bus.read8(machine.pointer(Seg::Ds, Reg::Dx).linear())),
        0x6C => named(Reg::Si),
        _ => named(Reg::Dx),
    };
    drive.unwrap_or(bus.drives.current())
}
