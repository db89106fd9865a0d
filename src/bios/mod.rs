//! The BIOS. Its state lives in the BIOS data area, and its entry points in `bios/rom.asm`.

pub mod data;
mod disk;
pub mod keyboard;
pub mod layout;
mod power_on;
mod serial;
mod system;
pub mod time;
pub mod video;

pub use power_on::{power_on, start_bootstrap};

use crate::machine::cpu::{Reg, Reg8, flag};
use crate::machine::{Machine, Wait};

/// Code at and above this address is the BIOS's, not a guest's.
pub const FIRST_ROM_ADDRESS: u32 = 0xC_0000;
/// About what a short service costs, besides its INT and IRET.
const SERVICE_CYCLES: u64 = 100;
const TRAP_RESET: u8 = 0x70;
const TRAP_STRAY_IRQ: u8 = 0x71;
const TRAP_EXPANDED_MEMORY: u8 = 0x72;
const TRAP_CLOCK_IRQ: u8 = 0x73;

/// What the runner must do after a trap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trapped {
    Done,
    /// Run the same trap again when the wait may be over.
    Retry(Wait),
    /// The guest restarts the PC; `cold` if through the reset vector.
    Restart {
        cold: bool,
    },
    Fatal(String),
}

/// Whether a trap serves an IRQ, or the keyboard hook that IRQ 1 calls, and so not the guest.
pub fn is_hardware_trap(machine: &Machine, number: u8) -> bool {
    matches!(
        (number, machine.cpu.byte(Reg8::Ah)),
        (0x08 | 0x09 | TRAP_STRAY_IRQ | TRAP_CLOCK_IRQ, _) | (0x15, 0x4F)
    )
}

/// Runs the service behind a trap in the ROM.
pub fn trap(machine: &mut Machine, number: u8) -> Trapped {
    machine.bus.clock.spend_cycles(SERVICE_CYCLES);
    match number {
        0x06 => {
            return fault(
                machine,
                "an instruction that this CPU lacks",
                "it needs a newer CPU (--cpu goes up to 386)",
            );
        }
        0x08 => time::tick(&mut machine.bus),
        0x09 => keyboard::irq(machine),
        0x10 => video::interrupt(machine),
        0x11 => machine.cpu.set_word(Reg::Ax, machine.bus.read16(data::EQUIPMENT)),
        0x12 => machine.cpu.set_word(Reg::Ax, machine.bus.read16(data::MEMORY_KB)),
        0x13 => disk::interrupt(machine),
        0x14 => return serial::interrupt(machine),
        0x15 => return system::interrupt(machine),
        0x16 => return keyboard::interrupt(machine),
        // The printer is always selected and ready, and prints nowhere.
        0x17 => machine.cpu.set_byte(Reg8::Ah, 0x90),
        0x18 => {
            return Trapped::Fatal(
                "the disk in A: does not boot, and this PC has no ROM BASIC".into(),
            );
        }
        0x19 => return Trapped::Restart { cold: false },
        0x1A => time::interrupt(machine),
        TRAP_RESET => return Trapped::Restart { cold: true },
        TRAP_STRAY_IRQ => return stray_irq(machine),
        TRAP_CLOCK_IRQ => system::count_down_event(&mut machine.bus),
        TRAP_EXPANDED_MEMORY => {
            const NO_SUCH_FUNCTION: u8 = 0x84;
            machine.cpu.set_byte(Reg8::Ah, NO_SUCH_FUNCTION);
            machine.bus.log.note_unsupported("INT 67h (expanded memory)".into());
        }
        _ => {}
    }
    Trapped::Done
}

fn stray_irq(machine: &mut Machine) -> Trapped {
    let bus = &mut machine.bus;
    bus.port_out(0x20, 0x0B);
    let in_service = bus.port_in(0x20);
    bus.port_out(0x20, 0x0A);
    if in_service != 0 {
        bus.port_out(0x20, 0x20);
        return Trapped::Done;
    }
    const INT_OPCODE: u8 = 0xCD;
    let two_bytes_back = machine.return_address().plus(2u16.wrapping_neg());
    let before = machine.bus.read_array(two_bytes_back.linear());
    let was_called = matches!(before, [INT_OPCODE, 0x0A..=0x0F]);
    if was_called {
        Trapped::Done
    } else {
        fault(machine, "an access past the end of a segment", "try --cpu 8086")
    }
}

/// A real PC would return to the instruction and hang on it.
fn fault(machine: &mut Machine, what: &str, advice: &str) -> Trapped {
    let place = machine.return_address();
    if place.linear() < data::SERIAL_PORTS {
        return Trapped::Fatal(format!(
            "the program crashed at {place}, in the vector table: it may have called an interrupt of a driver that is not loaded"
        ));
    }
    if machine.cpu.forgive_fault(&mut machine.bus) {
        machine.bus.log.notice(format!("the program got away with {what}; a real 386 would hang"));
        return Trapped::Done;
    }
    let bytes =
        machine.bus.read_array::<4>(place.linear()).map(|byte| format!("{byte:02X}")).join(" ");
    Trapped::Fatal(format!(
        "the program ran into {what} at {place} ({bytes}); it has crashed, or else {advice}"
    ))
}

/// Ends a call in the BIOS's usual way: the status in AH, and carry set unless it is 0.
fn return_status(machine: &mut Machine, status: u8) {
    machine.cpu.set_byte(Reg8::Ah, status);
    machine.set_return_flag(flag::CARRY, status != 0);
}
