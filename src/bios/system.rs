//! INT 15h, as each machine has it.

use super::power_on::SYSTEM_TABLE;
use super::{Trapped, data, return_status};
use crate::machine::clock::PS_PER_US;
use crate::machine::cpu::{Reg, Reg8, Seg, flag};
use crate::machine::{Bus, Machine, Wait};

const UNSUPPORTED: u8 = 0x86;

pub(super) fn interrupt(machine: &mut Machine) -> Trapped {
    let profile = machine.bus.profile();
    let function = machine.cpu.byte(Reg8::Ah);
    let duration_us =
        u32::from(machine.cpu.word(Reg::Cx)) << 16 | u32::from(machine.cpu.word(Reg::Dx));
    match function {
        0x00..=0x06 if profile.has_amstrad_firmware => amstrad(machine, function),
        _ if profile.system_table.is_none() => return_status(machine, UNSUPPORTED),
        // The keyboard hook: carry keeps the scan code.
        0x4F => machine.set_return_flag(flag::CARRY, true),
        0x80..=0x82 | 0x85 | 0x90 | 0x91 => return_status(machine, 0),
        0x83 if profile.has_at_chips => plan_event(machine, duration_us),
        0x84 => joystick(machine),
        0x86 => match wait(&mut machine.bus, duration_us) {
            Some(at_ps) => return Trapped::Retry(Wait::Until { at_ps }),
            None => return_status(machine, 0),
        },
        0x88 if profile.has_at_chips => {
            // No extended memory.
            machine.cpu.set_word(Reg::Ax, 0);
            return_status(machine, 0);
        }
        0x89 if profile.has_at_chips => {
            let place = machine.return_address();
            return Trapped::Fatal(format!(
                "the program asks for protected mode at {place}; beige has real mode only"
            ));
        }
        0xC0 => {
            machine.set_pointer(Seg::Es, Reg::Bx, SYSTEM_TABLE);
            return_status(machine, 0);
        }
        _ => return_status(machine, UNSUPPORTED),
    }
    Trapped::Done
}

/// Starts a wait or goes on with it. Returns when it will end, or `None` once it has.
pub(super) fn wait(bus: &mut Bus, duration_us: u32) -> Option<u64> {
    let now_us = bus.clock.now_ps / PS_PER_US;
    if bus.read8(data::WAIT_ACTIVE) == 0 {
        bus.write32(data::WAIT_ENDS_US, (now_us as u32).wrapping_add(duration_us));
    }
    let left_us = bus.read32(data::WAIT_ENDS_US).wrapping_sub(now_us as u32);
    let is_waiting = (1..=duration_us).contains(&left_us);
    bus.write8(data::WAIT_ACTIVE, u8::from(is_waiting));
    is_waiting.then(|| (now_us + u64::from(left_us)) * PS_PER_US)
}

/// Has the battery clock's interrupt set bit 7 of the byte at ES:BX after a time. AL=1 cancels.
fn plan_event(machine: &mut Machine, duration_us: u32) {
    const SECOND_PIC_MASK: u16 = 0xA1;
    let (event_flag, cancels) =
        (machine.pointer(Seg::Es, Reg::Bx), machine.cpu.byte(Reg8::Al) == 1);
    let bus = &mut machine.bus;
    let is_busy = !cancels && bus.read32(data::EVENT_LEFT_US) != 0;
    if cancels {
        set_event_time(bus, 0);
    } else if !is_busy {
        bus.write_pointer(data::EVENT_FLAG, event_flag);
        set_event_time(bus, duration_us.max(1));
        let mask = bus.port_in(SECOND_PIC_MASK);
        bus.port_out(SECOND_PIC_MASK, mask & !1);
    }
    machine.set_return_flag(flag::CARRY, is_busy);
}

/// IRQ 8, which comes 1,024 times a second.
pub(super) fn count_down_event(bus: &mut Bus) {
    const PERIOD_US: u32 = 976;
    match bus.read32(data::EVENT_LEFT_US) {
        0 => {}
        1..=PERIOD_US => {
            let event_flag = bus.read_pointer(data::EVENT_FLAG).linear();
            bus.write8(event_flag, bus.read8(event_flag) | 0x80);
            set_event_time(bus, 0);
        }
        left_us => bus.write32(data::EVENT_LEFT_US, left_us - PERIOD_US),
    }
}

/// The clock interrupts only while there is time left.
fn set_event_time(bus: &mut Bus, left_us: u32) {
    const CONTROL: u8 = 0x0B;
    const PERIODIC: u8 = 0x40;
    bus.write32(data::EVENT_LEFT_US, left_us);
    bus.port_out(0x70, CONTROL);
    let others = bus.port_in(0x71) & !PERIODIC;
    bus.port_out(0x71, if left_us == 0 { others } else { others | PERIODIC });
}

fn joystick(machine: &mut Machine) {
    const CENTRE: u16 = 0x7F;
    let Machine { cpu, bus } = machine;
    if cpu.word(Reg::Dx) == 0 {
        cpu.set_word(Reg::Ax, u16::from(bus.port_in(0x201) & 0xF0));
    } else {
        let position = if bus.has_game_port() { CENTRE } else { 0 };
        for (register, value) in
            [(Reg::Ax, position), (Reg::Bx, position), (Reg::Cx, 0), (Reg::Dx, 0)]
        {
            cpu.set_word(register, value);
        }
    }
    machine.set_return_flag(flag::CARRY, false);
}

fn amstrad(machine: &mut Machine, function: u8) {
    const FIRMWARE_VERSION: u16 = 0x0100;
    let Machine { cpu, bus } = machine;
    let value = cpu.byte(Reg8::Al);
    match function {
        // The mouse counts: its movement goes to INT 33h instead.
        0 => [Reg::Cx, Reg::Dx].into_iter().for_each(|register| cpu.set_word(register, 0)),
        1 | 2 => {
            let cell = bus.rtc.memory.get_mut(usize::from(value));
            cpu.set_byte(Reg8::Ah, u8::from(cell.is_none()));
            match cell {
                Some(cell) if function == 1 => *cell = cpu.byte(Reg8::Bl),
                Some(cell) => cpu.set_byte(Reg8::Al, *cell),
                None => {}
            }
        }
        // The planes written, the plane read, and the border.
        3..=5 => bus.port_out(0x3DD + u16::from(function - 3), value),
        _ => cpu.set_word(Reg::Bx, FIRMWARE_VERSION),
    }
    machine.set_return_flag(flag::CARRY, false);
}
