//! Everything but the CPU: the 1 MB address space, the devices, and the events that they plan.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::clock::{Clock, NEVER};
use super::game_port::GamePort;
use super::keyboard::Keyboard;
use super::log::Log;
use super::memory::Memory;
use super::mouse::Mouse;
use super::pic::Pic;
use super::pit::{Pit, TICK_PS};
use super::probes::Probes;
use super::profile::{Model, Profile};
use super::rtc::Rtc;
use super::serial::{SERIAL_IRQ, Serial};
use super::sound::Sound;
use super::video::Video;
use crate::drives::Drives;

/// Addresses wrap at 1 MB: the A20 gate is always shut.
pub const ADDRESS_MASK: u32 = 0xF_FFFF;
const VIDEO_WINDOW: std::ops::Range<u32> = 0xA_0000..0xC_0000;

/// A segment and an offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct FarPointer {
    pub segment: u16,
    pub offset: u16,
}

impl FarPointer {
    pub const fn new(segment: u16, offset: u16) -> Self {
        Self { segment, offset }
    }

    pub const fn linear(self) -> u32 {
        (self.segment as u32 * 16 + self.offset as u32) & ADDRESS_MASK
    }

    /// Wraps within the segment.
    pub const fn plus(self, bytes: u16) -> Self {
        Self::new(self.segment, self.offset.wrapping_add(bytes))
    }
}

impl fmt::Display for FarPointer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X}:{:04X}", self.segment, self.offset)
    }
}

/// `read8`, `port_in` and their like serve the BIOS and DOS. A guest's own accesses go through the
/// `guest_` forms, which also record probes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bus {
    pub model: Model,
    pub clock: Clock,
    pub memory: Memory,
    pub video: Video,
    pub pic: Pic,
    pub(super) pit: Pit,
    pub keyboard: Keyboard,
    pub mouse: Mouse,
    pub sound: Sound,
    pub serial: Serial,
    pub rtc: Rtc,
    pub(super) game_port: Option<GamePort>,
    pub drives: Drives,
    pub probes: Probes,
    pub log: Log,
    /// The last value written to port 61h.
    pub(super) system_control: u8,
    pub(super) timer_irq_at_ps: u64,
    /// Timer interrupts that fell due inside `spend_ps`.
    owed_timer_irqs: u32,
}

impl Bus {
    pub fn new(
        model: Model,
        cycle_ps: u64,
        memory_kb: u16,
        video: Video,
        drives: Drives,
        joystick: bool,
    ) -> Self {
        let mut pit = Pit::default();
        pit.counters[2].set_gate(false, 0);
        Self {
            model,
            clock: Clock { now_ps: 0, cycle_ps },
            memory: Memory::new(memory_kb),
            video,
            pic: Pic::default(),
            pit,
            keyboard: Keyboard::default(),
            mouse: Mouse::default(),
            sound: Sound::default(),
            serial: Serial::default(),
            rtc: Rtc::new(memory_kb),
            game_port: joystick.then(GamePort::default),
            drives,
            probes: Probes::default(),
            log: Log::default(),
            system_control: 0,
            timer_irq_at_ps: NEVER,
            owed_timer_irqs: 0,
        }
    }

    /// For the machine and its BIOS. DOS and guests must ask the hardware instead.
    pub fn profile(&self) -> &'static Profile {
        self.model.profile()
    }

    pub fn has_game_port(&self) -> bool {
        self.game_port.is_some()
    }

    /// Has no side effects: it leaves the EGA's latches alone.
    #[inline]
    pub fn read8(&self, address: u32) -> u8 {
        let address = address & ADDRESS_MASK;
        if VIDEO_WINDOW.contains(&address) {
            self.video.peek(address)
        } else {
            self.memory.read(address)
        }
    }

    #[inline]
    pub fn write8(&mut self, address: u32, value: u8) {
        let address = address & ADDRESS_MASK;
        if VIDEO_WINDOW.contains(&address) {
            self.video.write(address, value)
        } else {
            self.memory.write(address, value)
        }
    }

    pub fn read16(&self, address: u32) -> u16 {
        u16::from_le_bytes(self.read_array(address))
    }

    pub fn write16(&mut self, address: u32, value: u16) {
        self.write_bytes(address, &value.to_le_bytes());
    }

    pub fn read32(&self, address: u32) -> u32 {
        u32::from_le_bytes(self.read_array(address))
    }

    pub fn write32(&mut self, address: u32, value: u32) {
        self.write_bytes(address, &value.to_le_bytes());
    }

    pub fn read_pointer(&self, address: u32) -> FarPointer {
        FarPointer::new(self.read16(address + 2), self.read16(address))
    }

    pub fn write_pointer(&mut self, address: u32, pointer: FarPointer) {
        self.write16(address, pointer.offset);
        self.write16(address + 2, pointer.segment);
    }

    pub fn vector(&self, number: u8) -> FarPointer {
        self.read_pointer(u32::from(number) * 4)
    }

    pub fn set_vector(&mut self, number: u8, handler: FarPointer) {
        self.write_pointer(u32::from(number) * 4, handler);
    }

    pub fn read_array<const N: usize>(&self, address: u32) -> [u8; N] {
        std::array::from_fn(|index| self.read8(address + index as u32))
    }

    pub fn read_bytes(&self, address: u32, length: usize) -> Vec<u8> {
        match self.memory.ram(address, length) {
            Some(bytes) => bytes.to_vec(),
            None => (address..).take(length).map(|address| self.read8(address)).collect(),
        }
    }

    pub fn write_bytes(&mut self, address: u32, bytes: &[u8]) {
        if !self.memory.write_ram(address, bytes) {
            (address..).zip(bytes).for_each(|(address, &byte)| self.write8(address, byte));
        }
    }

    #[inline]
    pub fn guest_read8(&mut self, address: u32) -> u8 {
        let address = address & ADDRESS_MASK;
        let value = if VIDEO_WINDOW.contains(&address) {
            self.video.read(address)
        } else {
            self.memory.read(address)
        };
        if self.probes.is_on() {
            self.probes.memory_read(address, value);
        }
        value
    }

    #[inline]
    pub fn guest_write8(&mut self, address: u32, value: u8) {
        if self.probes.is_on() {
            self.probes.memory_write(address & ADDRESS_MASK, value);
        }
        self.write8(address, value);
    }

    /// When a device next needs [`Self::catch_up`]. Any port access may bring it forward.
    #[inline]
    pub fn next_event_ps(&self) -> u64 {
        if self.owed_timer_irqs > 0 && !self.pic.is_requested(0) {
            return self.clock.now_ps;
        }
        let devices =
            [self.keyboard.next_event_ps(), self.rtc.next_event_ps(), self.serial.next_event_ps()];
        devices.into_iter().fold(self.timer_irq_at_ps, u64::min)
    }

    /// Raises the interrupts that are due.
    pub fn catch_up(&mut self) {
        let now_ps = self.clock.now_ps;
        if self.owed_timer_irqs > 0 && !self.pic.is_requested(0) {
            self.owed_timer_irqs -= 1;
            self.pic.raise(0);
        }
        if now_ps >= self.timer_irq_at_ps {
            self.pic.raise(0);
            self.plan_timer_irq(now_ps);
        }
        if self.keyboard.catch_up(now_ps) {
            self.pic.raise(1);
        }
        if self.rtc.catch_up(now_ps) {
            self.pic.raise(8);
        }
        if self.serial.catch_up(now_ps) {
            self.pic.raise(SERIAL_IRQ);
        }
    }

    /// Lets a long service pass time in one lump. A real one runs with interrupts on, so the timer
    /// ticks that it covers are delivered afterwards and the time of day stays right.
    pub fn spend_ps(&mut self, duration_ps: u64) {
        const OWED_LIMIT: u32 = 1024;
        self.clock.now_ps += duration_ps;
        while self.timer_irq_at_ps <= self.clock.now_ps && self.owed_timer_irqs < OWED_LIMIT {
            self.owed_timer_irqs += 1;
            self.plan_timer_irq(self.timer_irq_at_ps);
        }
    }

    /// Mixes the sound up to now. Needed before anything that it depends on changes.
    pub fn mix_sound(&mut self) {
        self.sound.catch_up(self.clock.now_ps, &self.pit.counters[2], self.system_control & 2 != 0);
    }

    pub(super) fn plan_timer_irq(&mut self, after_ps: u64) {
        let rise = self.pit.counters[0].next_rise(after_ps / TICK_PS);
        self.timer_irq_at_ps = rise.map_or(NEVER, |tick| tick * TICK_PS);
    }
}
