//! INT 14h, on the ports of the 8250.

use super::{Trapped, data, system};
use crate::machine::clock::PS_PER_MS;
use crate::machine::cpu::{Reg, Reg8};
use crate::machine::serial::uart::line_control::DIVISOR_LATCH;
use crate::machine::serial::uart::line_status::{DATA_READY, HOLDING_EMPTY};
use crate::machine::serial::uart::modem_control::{DTR, RTS};
use crate::machine::serial::uart::register::{
    LINE_CONTROL, LINE_STATUS, MODEM_CONTROL, MODEM_STATUS,
};
use crate::machine::{Bus, Machine, Wait};

const LINE_ERRORS: u8 = 0x1E;
const TIMED_OUT: u8 = 0x80;
const TIME_OUT_US: u32 = 1_000_000;
/// Shorter than a character at 9600 baud, the fastest rate that this service sets.
const POLL_PS: u64 = PS_PER_MS / 2;
/// 110 to 9600 baud.
const DIVISORS: [u16; 8] = [1047, 768, 384, 192, 96, 48, 24, 12];

pub(super) fn interrupt(Machine { cpu, bus }: &mut Machine) -> Trapped {
    let base = match cpu.word(Reg::Dx) {
        number @ 0..4 => bus.read16(data::SERIAL_PORTS + 2 * u32::from(number)) & 0x3FF,
        _ => 0,
    };
    let [value, function] = cpu.word(Reg::Ax).to_le_bytes();
    match function {
        _ if base == 0 => cpu.set_byte(Reg8::Ah, TIMED_OUT),
        0 | 3 => {
            if function == 0 {
                configure(bus, base, value);
            }
            cpu.set_byte(Reg8::Ah, bus.port_in(base + LINE_STATUS));
            cpu.set_byte(Reg8::Al, bus.port_in(base + MODEM_STATUS));
        }
        1 | 2 => {
            bus.port_out(base + MODEM_CONTROL, DTR | RTS);
            let status = bus.port_in(base + LINE_STATUS);
            if status & (if function == 1 { HOLDING_EMPTY } else { DATA_READY }) == 0 {
                if system::wait(bus, TIME_OUT_US).is_some() {
                    return Trapped::Retry(Wait::Until { at_ps: bus.clock.now_ps + POLL_PS });
                }
                cpu.set_byte(Reg8::Ah, status | TIMED_OUT);
            } else if function == 1 {
                bus.port_out(base, value);
                cpu.set_byte(Reg8::Ah, status);
            } else {
                cpu.set_word(
                    Reg::Ax,
                    u16::from_le_bytes([bus.port_in(base), status & LINE_ERRORS]),
                );
            }
            bus.write8(data::WAIT_ACTIVE, 0);
        }
        _ => {}
    }
    Trapped::Done
}

fn configure(bus: &mut Bus, base: u16, settings: u8) {
    let [low, high] = DIVISORS[usize::from(settings >> 5)].to_le_bytes();
    let writes = [
        (LINE_CONTROL, DIVISOR_LATCH),
        (0, low),
        (1, high),
        (LINE_CONTROL, settings & 0x1F),
        (1, 0),
    ];
    for (register, value) in writes {
        bus.port_out(base + register, value);
    }
}
