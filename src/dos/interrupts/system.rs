//! The rest of INT 21h: vectors, the clock, switches, country data and DOS's own tables. INT 2Fh.

use super::{Reply, note_unsupported, set_words, unknown_function};
use crate::dos::psp::{self, Psp};
use crate::dos::{Dos, DosError, Result, error, resident};
use crate::drives::{Drive, DriveError};
use crate::machine::cpu::{Reg, Reg8, Seg};
use crate::machine::{FarPointer, Machine};

const UNITED_STATES: u16 = 1;
const CODE_PAGE: u16 = 437;
/// Stands for the country or code page that is in force.
const CURRENT: u16 = 0xFFFF;
const COUNTRY_BYTES: usize = 0x22;

fn pair(high: u8, low: u8) -> u16 {
    u16::from_be_bytes([high, low])
}

impl Dos {
    pub(super) fn system_call(&mut self, machine: &mut Machine, function: u8) -> Result<Reply> {
        let (al, ds_dx) = (machine.cpu.byte(Reg8::Al), machine.pointer(Seg::Ds, Reg::Dx));
        match (function, al) {
            (0x1A, _) => resident::set_transfer_area(&mut machine.bus, ds_dx),
            (0x2F, _) => {
                machine.set_pointer(Seg::Es, Reg::Bx, resident::transfer_area(&machine.bus))
            }
            (0x25, _) => machine.bus.set_vector(al, ds_dx),
            (0x35, _) => machine.set_pointer(Seg::Es, Reg::Bx, machine.bus.vector(al)),
            (0x2A..=0x2D, _) => self.clock_call(machine, function)?,
            (0x2E, _) => self.verifies = al & 1 != 0,
            (0x54, _) => machine.cpu.set_byte(Reg8::Al, self.verifies.into()),
            (0x30, _) => self.tell_version(machine),
            (0x33, _) => self.switch_call(machine, al)?,
            (0x34, _) => machine.set_pointer(Seg::Es, Reg::Bx, resident::IN_DOS),
            // The switch character, and whether devices need \DEV\. Neither can be changed.
            (0x37, 0..=3) => {
                machine.cpu.set_byte(Reg8::Al, 0);
                if al % 2 == 0 {
                    machine.cpu.set_byte(Reg8::Dl, if al == 0 { b'/' } else { 0xFF });
                }
            }
            (0x52, _) => {
                self.describe_folders(&mut machine.bus);
                machine.set_pointer(Seg::Es, Reg::Bx, resident::LIST_OF_LISTS);
            }
            (0x59, _) => tell_last_error(machine),
            // Left empty for CP/M's sake.
            (0x18 | 0x1D | 0x1E | 0x20 | 0x61 | 0x6B, _) => machine.cpu.set_byte(Reg8::Al, 0),
            (0x53 | 0x64, _) => return Ok(unknown_function(machine)),
            _ => return table_call(machine, function, al).map(|()| Reply::Success),
        }
        Ok(Reply::Plain)
    }

    fn clock_call(&mut self, machine: &mut Machine, function: u8) -> Result<()> {
        let [cx, dx] = [Reg::Cx, Reg::Dx].map(|register| machine.cpu.word(register));
        let ([ch, cl], [dh, dl]) = (cx.to_be_bytes(), dx.to_be_bytes());
        let (now, hundredths) = self.calendar.read(&mut machine.bus);
        let mut al = 0;
        match function {
            0x2A => {
                set_words(machine, [(Reg::Cx, now.year), (Reg::Dx, pair(now.month, now.day))]);
                al = now.weekday();
            }
            0x2B => self.set_date(machine, cx, dh, dl)?,
            0x2C => {
                machine.cpu.set_word(Reg::Cx, pair(now.hour, now.minute));
                machine.cpu.set_word(Reg::Dx, pair(now.second, hundredths));
            }
            _ => self.set_time(machine, [ch, cl, dh, dl])?,
        }
        machine.cpu.set_byte(Reg8::Al, al);
        Ok(())
    }

    /// DOS 5 answers from the PSP, so that a parent can give its child another version.
    fn tell_version(&self, machine: &mut Machine) {
        const MICROSOFT: u16 = 0xFF00;
        let version = match self.version.major {
            ..=1 => 0,
            2..=4 => pair(self.version.minor, self.version.major),
            _ => Psp::current(&machine.bus).word(&machine.bus, psp::VERSION),
        };
        let asks_for_flags = machine.cpu.byte(Reg8::Al) == 1 && self.is_at_least(5, 0);
        let maker = if asks_for_flags { 0 } else { MICROSOFT };
        set_words(machine, [(Reg::Ax, version), (Reg::Bx, maker), (Reg::Cx, 0)]);
    }

    /// AH=33h: BREAK, the boot drive and the true version.
    fn switch_call(&mut self, machine: &mut Machine, subfunction: u8) -> Result<()> {
        let (was_on, wanted) = (self.checks_break, machine.cpu.byte(Reg8::Dl) & 1 != 0);
        match subfunction {
            0 => machine.cpu.set_byte(Reg8::Dl, was_on.into()),
            1 => self.checks_break = wanted,
            2 => {
                self.checks_break = wanted;
                machine.cpu.set_byte(Reg8::Dl, was_on.into());
            }
            5 if self.is_at_least(4, 0) => machine.cpu.set_byte(Reg8::Dl, Drive::C.index() + 1),
            6 if self.is_at_least(5, 0) => {
                let version = pair(self.version.minor, self.version.major);
                set_words(machine, [(Reg::Bx, version), (Reg::Dx, 0)]);
            }
            _ => return Err(DosError::Unsupported),
        }
        Ok(())
    }
}

fn tell_last_error(machine: &mut Machine) {
    let code = machine.bus.read16(resident::LAST_ERROR.linear());
    let (class, action, locus) = error::classify(code);
    set_words(machine, [(Reg::Ax, code), (Reg::Bx, pair(class, action))]);
    machine.cpu.set_byte(Reg8::Ch, locus);
}

/// The calls that answer with the carry.
fn table_call(machine: &mut Machine, function: u8, subfunction: u8) -> Result<()> {
    let [bx, dx] = [Reg::Bx, Reg::Dx].map(|register| machine.cpu.word(register));
    let ds_dx = machine.pointer(Seg::Ds, Reg::Dx).linear();
    let no_such_country = Err(DriveError::FileNotFound.into());
    match (function, subfunction) {
        (0x38, 2..=0xFE) => return no_such_country,
        (0x38, 0xFF) if bx != UNITED_STATES => return no_such_country,
        (0x38, _) => {
            if dx != CURRENT {
                // Without the reserved bytes, for which the callers of DOS 2 have no room.
                let country = machine.bus.read_array::<0x18>(resident::COUNTRY.linear());
                machine.bus.write_bytes(ds_dx, &country);
            }
            set_words(machine, [(Reg::Ax, UNITED_STATES), (Reg::Bx, UNITED_STATES)]);
        }
        (0x5D, 0x06) => {
            machine.set_pointer(Seg::Ds, Reg::Si, resident::SWAPPABLE_AREA);
            set_words(machine, [Reg::Cx, Reg::Dx].map(|x| (x, resident::SWAPPABLE_BYTES)));
        }
        (0x5D, 0x0A) => {
            machine.bus.write16(resident::LAST_ERROR.linear(), machine.bus.read16(ds_dx))
        }
        (0x63, 0) => {
            machine.set_pointer(Seg::Ds, Reg::Si, resident::LEAD_BYTE_TABLE.plus(2));
        }
        (0x65, 1..=7) if ![CURRENT, CODE_PAGE].contains(&bx) => return no_such_country,
        (0x65, 1..=7) => tell_country_table(machine, subfunction)?,
        (0x65, 0x20..=0x23 | 0xA0..=0xA2) => change_case(machine, subfunction & 3),
        (0x66, 1) => set_words(machine, [(Reg::Bx, CODE_PAGE), (Reg::Dx, CODE_PAGE)]),
        (0x66, 2) if bx == CODE_PAGE => {}
        (0x66, 2) => return no_such_country,
        _ => return Err(DosError::Unsupported),
    }
    Ok(())
}

fn tell_country_table(machine: &mut Machine, table: u8) -> Result<()> {
    let room = usize::from(machine.cpu.word(Reg::Cx));
    let words = match table {
        _ if room < 5 => return Err(DosError::InvalidFunction),
        1 => vec![COUNTRY_BYTES as u16 + 4, UNITED_STATES, CODE_PAGE],
        _ => {
            let FarPointer { segment, offset } = match table {
                2 | 4 => resident::UPPER_CASE_TABLE,
                5 => resident::FILE_NAME_TABLE,
                6 => resident::COLLATING_TABLE,
                7 => resident::LEAD_BYTE_TABLE,
                _ => return Err(DosError::InvalidFunction),
            };
            vec![offset, segment]
        }
    };
    let mut answer = vec![table];
    answer.extend(words.into_iter().flat_map(u16::to_le_bytes));
    if table == 1 {
        answer.extend(machine.bus.read_bytes(resident::COUNTRY.linear(), COUNTRY_BYTES));
    }
    answer.truncate(room);
    machine.bus.write_bytes(machine.pointer(Seg::Es, Reg::Di).linear(), &answer);
    set_words(machine, [(Reg::Ax, CODE_PAGE), (Reg::Cx, answer.len() as u16)]);
    Ok(())
}

/// Capitalises a character, a counted string or one that ends with NUL, or tells yes from no.
fn change_case(machine: &mut Machine, subfunction: u8) {
    let (start, bus) = (machine.pointer(Seg::Ds, Reg::Dx), &mut machine.bus);
    let capital = resident::to_upper_case(bus, machine.cpu.byte(Reg8::Dl));
    let text = match subfunction {
        0 => return machine.cpu.set_byte(Reg8::Dl, capital),
        1 => bus.read_bytes(start.linear(), machine.cpu.word(Reg::Cx).into()),
        2 => resident::read_until(bus, start, 0, u16::MAX),
        _ => {
            let answer = b"NY".iter().position(|&letter| letter == capital).unwrap_or(2);
            return machine.cpu.set_word(Reg::Ax, answer as u16);
        }
    };
    let capitals: Vec<u8> = text.iter().map(|&code| resident::to_upper_case(bus, code)).collect();
    crate::dos::cost::spend_cycles(bus, text.len() * 8 * crate::dos::cost::BYTE_CYCLES);
    bus.write_bytes(start.linear(), &capitals);
}

/// INT 2Fh. Registers that come back unchanged mean "not installed", which is no unsupported call.
pub fn multiplex(machine: &mut Machine) {
    const DOS_INTERNALS: u16 = 0x1200;
    const ANSI_SYS: u16 = 0x1A00;
    const HIGH_MEMORY_LEFT: u16 = 0x4A01;
    const ALLOCATE_HIGH_MEMORY: u16 = 0x4A02;
    match machine.cpu.word(Reg::Ax) {
        DOS_INTERNALS | ANSI_SYS => machine.cpu.set_byte(Reg8::Al, 0xFF),
        0x1203 => machine.cpu.set_segment(Seg::Ds, resident::SEGMENT),
        0x1201..=0x12FF => {
            note_unsupported(machine, 0x2F, true);
            machine.set_return_flag(crate::machine::cpu::flag::CARRY, true);
        }
        HIGH_MEMORY_LEFT | ALLOCATE_HIGH_MEMORY => {
            machine.cpu.set_word(Reg::Bx, 0);
            machine.set_pointer(Seg::Es, Reg::Di, FarPointer::new(0xFFFF, 0xFFFF));
        }
        _ => {}
    }
}
