//! The PC's bus as the CPU sees it.

use std::ops::Range;

use crate::machine::bus::ADDRESS_MASK;
use crate::machine::cpu::CpuBus;
use crate::machine::log::Channel;
use crate::machine::probes::Place;
use crate::machine::{Bus, FarPointer};

/// The vectors and the BIOS data area lie below, and a look at those may be a probe.
const FIRST_PLAIN: u32 = 0x500;
const VIDEO_START: u32 = 0xA_0000;
const ROM_START: u32 = 0xC_0000;

impl Bus {
    #[inline(always)]
    fn plain_video(&mut self, address: u32, length: usize) -> Option<&mut [u8]> {
        if self.probes.is_on() {
            return None;
        }
        let (first, bytes) = self.video.linear_window()?;
        let start = address.wrapping_sub(first) as usize;
        bytes.get_mut(start..start.checked_add(length)?)
    }
}

impl CpuBus for Bus {
    const HAS_TRAPS: bool = true;

    #[inline(always)]
    fn ram(&self, address: u32, length: usize) -> Option<&[u8]> {
        if address < FIRST_PLAIN { None } else { self.memory.ram(address, length) }
    }

    #[inline(always)]
    fn ram_mut(&mut self, address: u32, length: usize) -> Option<&mut [u8]> {
        if address < FIRST_PLAIN { None } else { self.memory.data_mut(address, length) }
    }

    #[inline(always)]
    fn plain(&mut self, address: u32, length: usize) -> Option<&[u8]> {
        if address >= VIDEO_START {
            Some(self.plain_video(address, length)?)
        } else {
            self.ram(address, length)
        }
    }

    #[inline(always)]
    fn plain_mut(&mut self, address: u32, length: usize) -> Option<&mut [u8]> {
        if address >= VIDEO_START {
            self.plain_video(address, length)
        } else {
            self.ram_mut(address, length)
        }
    }

    #[inline]
    fn read(&mut self, address: u32) -> u8 {
        self.guest_read8(address)
    }

    #[inline]
    fn write(&mut self, address: u32, value: u8) {
        self.guest_write8(address, value);
    }

    #[inline]
    fn peek(&self, address: u32) -> u8 {
        self.read8(address)
    }

    fn watch_code(&mut self, addresses: Range<u32>) -> bool {
        let start = addresses.start & ADDRESS_MASK;
        let end = start + addresses.len() as u32;
        self.memory.watch_code(start..end);
        end <= VIDEO_START || start >= ROM_START && end <= ADDRESS_MASK + 1
    }

    #[inline]
    fn has_changed_code(&self) -> bool {
        self.memory.has_changed_code()
    }

    #[inline]
    fn take_changed_code(&mut self) -> Option<Range<u32>> {
        self.memory.take_changed_code()
    }

    #[inline]
    fn port_in(&mut self, port: u16) -> u8 {
        self.guest_port_in(port)
    }

    #[inline]
    fn port_out(&mut self, port: u16, value: u8) {
        self.guest_port_out(port, value);
    }

    #[inline]
    fn spend(&mut self, cycles: u64) {
        self.clock.spend_cycles(cycles);
    }

    fn elapsed_cycles(&self) -> u64 {
        self.clock.now_ps / self.clock.cycle_ps.max(1)
    }

    #[inline]
    fn has_event_within(&self, cycles: u64) -> bool {
        self.next_event_ps() <= self.clock.now_ps + cycles * self.clock.cycle_ps
    }

    #[inline]
    fn has_interrupt(&self) -> bool {
        self.pic.is_pending()
    }

    fn port_stable_cycles(&self, port: u16, mask: u8) -> u64 {
        if self.is_observed() {
            return 0;
        }
        let now_ps = self.clock.now_ps;
        let stable_ps = self.video.port_stable_until_ps(port, mask, now_ps).saturating_sub(now_ps);
        stable_ps.saturating_sub(1) / self.clock.cycle_ps.max(1)
    }

    #[inline]
    fn is_observed(&self) -> bool {
        self.probes.is_on() || self.log.is_on(Channel::Ports) || self.log.is_on(Channel::Int)
    }

    #[inline]
    fn note_place(&mut self, segment: u16, ip: u16) {
        if self.probes.is_on() {
            self.probes.set_place(Place::Code(FarPointer::new(segment, ip)));
        }
    }

    #[inline]
    fn note_software_interrupt(&mut self, vector: u8, ax: u16, segment: u16, ip: u16) {
        let place = FarPointer::new(segment, ip);
        if place.linear() < ROM_START {
            self.log.trace(Channel::Int, || format!("INT {vector:02X}h AX={ax:04X}h at {place}"));
        }
    }
}
