//! INT 08h and INT 1Ah, and the beep.

use super::data;
use crate::formats::calendar::{DateTime, SECONDS_PER_DAY};
use crate::machine::clock::PS_PER_MS;
use crate::machine::cpu::{Reg, Reg8, flag};
use crate::machine::rtc::{from_bcd, to_bcd};
use crate::machine::{Bus, Machine};

pub const TICKS_PER_DAY: u32 = 0x18_00B0;
const BEEP_PS: u64 = 200 * PS_PER_MS;

pub(super) fn install(bus: &mut Bus) {
    let second_of_day = bus.rtc.time(bus.clock.now_ps).seconds_since_1980() % SECONDS_PER_DAY;
    set_ticks(bus, (second_of_day * u64::from(TICKS_PER_DAY)).div_ceil(SECONDS_PER_DAY) as u32);
}

pub(super) fn tick(bus: &mut Bus) {
    let ticks = bus.read32(data::TICKS).wrapping_add(1);
    bus.write32(data::TICKS, if ticks >= TICKS_PER_DAY { 0 } else { ticks });
    if ticks >= TICKS_PER_DAY {
        bus.write8(data::MIDNIGHT, 1);
    }
}

/// Ticks since midnight, and whether midnight has passed since the last call.
pub fn read_ticks(bus: &mut Bus) -> (u32, bool) {
    let passed_midnight = bus.read8(data::MIDNIGHT) != 0;
    bus.write8(data::MIDNIGHT, 0);
    (bus.read32(data::TICKS), passed_midnight)
}

pub fn set_ticks(bus: &mut Bus, ticks: u32) {
    bus.write32(data::TICKS, ticks);
    bus.write8(data::MIDNIGHT, 0);
}

/// Sounds the speaker at 896 Hz, and spends the time that it takes.
pub fn beep(bus: &mut Bus) {
    let before = bus.port_in(0x61) & 0x0F;
    for (port, value) in [(0x43, 0xB6), (0x42, 0x33), (0x42, 0x05), (0x61, before | 3)] {
        bus.port_out(port, value);
    }
    bus.spend_ps(BEEP_PS);
    bus.port_out(0x61, before);
}

pub(super) fn interrupt(machine: &mut Machine) {
    let Machine { cpu, bus } = machine;
    let mut failed = false;
    match cpu.byte(Reg8::Ah) {
        0 => {
            let (ticks, passed_midnight) = read_ticks(bus);
            cpu.set_word(Reg::Cx, (ticks >> 16) as u16);
            cpu.set_word(Reg::Dx, ticks as u16);
            cpu.set_byte(Reg8::Al, u8::from(passed_midnight));
        }
        1 => set_ticks(bus, u32::from(cpu.word(Reg::Cx)) << 16 | u32::from(cpu.word(Reg::Dx))),
        function @ 2..=5 if bus.profile().has_clock_services => battery_clock(machine, function),
        _ => failed = true,
    }
    machine.set_return_flag(flag::CARRY, failed);
}

/// Functions 2 to 5 read and set the time and the date, as four BCD bytes.
fn battery_clock(Machine { cpu, bus }: &mut Machine, function: u8) {
    const FIELDS: [Reg8; 4] = [Reg8::Ch, Reg8::Cl, Reg8::Dh, Reg8::Dl];
    let now_ps = bus.clock.now_ps;
    let now = bus.rtc.time(now_ps);
    let [first, second, third, fourth] = FIELDS.map(|field| from_bcd(cpu.byte(field)));
    let answer = match function {
        2 => [now.hour, now.minute, now.second, 0],
        3 => {
            return bus
                .rtc
                .set_time(DateTime { hour: first, minute: second, second: third, ..now }, now_ps);
        }
        4 => [(now.year / 100) as u8, (now.year % 100) as u8, now.month, now.day],
        _ => {
            let year = u16::from(first) * 100 + u16::from(second);
            return bus.rtc.set_time(DateTime { year, month: third, day: fourth, ..now }, now_ps);
        }
    };
    FIELDS.into_iter().zip(answer).for_each(|(field, value)| cpu.set_byte(field, to_bcd(value)));
}
