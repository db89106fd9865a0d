//! The I/O port map. A port that nothing answers reads FFh.
//!
//! Not emulated: DMA, the floppy controller, a printer on the parallel port.

use super::Bus;
use super::clock::PS_PER_US;
use super::log::Channel;
use super::pit::TICK_PS;

/// Bit 4 of port 61h flips with each memory refresh; delay loops count on it.
const REFRESH_PS: u64 = 15 * PS_PER_US + 85_000;
/// The cards of the day decode ten address lines.
const PORT_MASK: u16 = 0x3FF;
/// The timer's control words for a fourth counter.
const READ_BACK: u8 = 0xC0;

impl Bus {
    pub fn port_in(&mut self, port: u16) -> u8 {
        let now_ps = self.clock.now_ps;
        let has_at_chips = self.profile().has_at_chips;
        match port & PORT_MASK {
            port @ 0x3B0..=0x3DF => self.video.port_in(port, now_ps).unwrap_or(0xFF),
            port @ (0x20 | 0x21) => self.pic.read(port),
            port @ (0xA0 | 0xA1) if has_at_chips => self.pic.read(port),
            port @ 0x40..=0x43 => self.pit.read(port, now_ps / TICK_PS),
            0x60 => self.keyboard.read_data(now_ps),
            0x61 if has_at_chips => {
                let refresh = (now_ps / REFRESH_PS % 2) as u8;
                self.system_control & 0x0F | refresh << 4 | self.speaker_timer_bit()
            }
            0x61 => self.system_control,
            0x62 if !has_at_chips => self.speaker_timer_bit(),
            0x64 if has_at_chips => self.keyboard.read_status(),
            0x71 if has_at_chips => self.rtc.read(now_ps),
            0x201 => self.game_port.as_ref().map_or(0xFF, |port| port.read(now_ps)),
            // An idle printer. The low bits are the PC1512's language links, set to English.
            0x379 => 0xDF,
            0x37A => 0xEC,
            port @ 0x3F8..=0x3FF => self.serial.read(port & 7, now_ps),
            _ => 0xFF,
        }
    }

    pub fn port_out(&mut self, port: u16, value: u8) {
        let now_ps = self.clock.now_ps;
        let profile = self.profile();
        match port & PORT_MASK {
            port @ 0x3B0..=0x3DF => self.video.port_out(port, value, now_ps),
            port @ (0x20 | 0x21) => self.pic.write(port, value),
            port @ (0xA0 | 0xA1) if profile.has_at_chips => self.pic.write(port, value),
            0x43 if profile.has_at_chips && value >= READ_BACK => {
                self.pit.read_back(value, now_ps / TICK_PS)
            }
            port @ 0x40..=0x43 => self.write_timer(port, value),
            0x60 if profile.has_at_chips => self.keyboard.write_command(),
            0x61 => self.write_system_control(value),
            0x70 if profile.has_at_chips => self.rtc.select(value),
            0x71 if profile.has_at_chips => self.rtc.write(value, now_ps),
            0xC0..=0xC7 if profile.has_three_voice_chip => {
                self.mix_sound();
                self.sound.write_three_voice(value);
            }
            0x201 => self.game_port.iter_mut().for_each(|port| port.trigger(now_ps)),
            port @ 0x3F8..=0x3FF => self.serial.write(port & 7, value, now_ps),
            _ => {}
        }
    }

    pub fn guest_port_in(&mut self, port: u16) -> u8 {
        let value = self.port_in(port);
        self.log.trace(Channel::Ports, || format!("in  {port:03X}h = {value:02X}h"));
        if self.probes.is_on() {
            self.probes.port_read(port, value);
        }
        value
    }

    pub fn guest_port_out(&mut self, port: u16, value: u8) {
        self.log.trace(Channel::Ports, || format!("out {port:03X}h = {value:02X}h"));
        if self.probes.is_on() {
            self.probes.port_write(port, value);
        }
        self.port_out(port, value);
    }

    fn speaker_timer_bit(&self) -> u8 {
        u8::from(self.pit.counters[2].output(self.clock.now_ps / TICK_PS)) << 5
    }

    fn write_timer(&mut self, port: u16, value: u8) {
        self.catch_up();
        self.mix_sound();
        self.pit.write(port, value, self.clock.now_ps / TICK_PS);
        self.plan_timer_irq(self.clock.now_ps);
    }

    fn write_system_control(&mut self, value: u8) {
        const TIMER_GATE: u8 = 0x01;
        const CLEAR_KEYBOARD: u8 = 0x80;
        self.mix_sound();
        self.system_control = value;
        self.pit.counters[2].set_gate(value & TIMER_GATE != 0, self.clock.now_ps / TICK_PS);
        if value & CLEAR_KEYBOARD != 0 {
            self.keyboard.clear(self.clock.now_ps);
        }
    }
}
