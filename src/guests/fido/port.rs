//! The serial driver: polls the 8250 through its ports, with a queue each way.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::bios::data::SERIAL_PORTS;
use crate::machine::Bus;
use crate::machine::clock::{NEVER, PS_PER_MS};
use crate::machine::serial::uart::{
    FASTEST_BAUD, line_control, line_status, modem_control, modem_status, register,
};

/// When it is full the rest waits in the modem.
const RECEIVE_BUFFER_BYTES: usize = 16 << 10;
const SEND_QUEUE_BYTES: usize = 4096;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Port {
    /// From 1, as in COM1.
    pub number: u8,
    pub throttle_ms: u16,
    pub carrier_mask: u8,
    pub received: VecDeque<u8>,
    /// What has been received, but is not on the screen yet.
    #[serde(with = "serde_bytes")]
    pub unshown: Vec<u8>,
    pub last_received_ps: u64,
    /// Each byte, and whether the throttle holds it back.
    outgoing: VecDeque<(u8, bool)>,
    throttled_until_ps: u64,
}

impl Port {
    pub fn new() -> Self {
        Self {
            number: 1,
            throttle_ms: 20,
            carrier_mask: modem_status::CARRIER,
            received: VecDeque::new(),
            unshown: Vec::new(),
            last_received_ps: 0,
            outgoing: VecDeque::new(),
            throttled_until_ps: 0,
        }
    }

    /// Sets eight bits without parity, and raises DTR, which also ends a break or a drop of DTR.
    pub fn open(&self, bus: &mut Bus, baud: u16) {
        let [low, high, ..] = (FASTEST_BAUD / u32::from(baud.max(1))).to_le_bytes();
        self.write(bus, register::LINE_CONTROL, line_control::DIVISOR_LATCH);
        self.write(bus, 0, low);
        self.write(bus, 1, high);
        self.write(bus, register::LINE_CONTROL, line_control::EIGHT_BITS);
        self.write(bus, register::MODEM_CONTROL, modem_control::DTR | modem_control::RTS);
    }

    pub fn drop_dtr(&self, bus: &mut Bus) {
        self.write(bus, register::MODEM_CONTROL, modem_control::RTS);
    }

    pub fn start_break(&self, bus: &mut Bus) {
        self.write(bus, register::LINE_CONTROL, line_control::EIGHT_BITS | line_control::BREAK);
    }

    pub fn exists(&self, bus: &Bus) -> bool {
        self.base(bus).is_some()
    }

    pub fn is_online(&self, bus: &mut Bus) -> bool {
        self.read(bus, register::MODEM_STATUS).is_some_and(|status| status & self.carrier_mask != 0)
    }

    pub fn queue(&mut self, bus: &mut Bus, text: &[u8], is_throttled: bool) {
        self.outgoing.extend(text.iter().map(|&byte| (byte, is_throttled)));
        self.poll(bus);
    }

    pub fn is_crowded(&self) -> bool {
        self.outgoing.len() >= SEND_QUEUE_BYTES
    }

    pub fn has_sent_all(&self, bus: &mut Bus) -> bool {
        self.outgoing.is_empty() && self.line_status(bus) & line_status::ALL_SENT != 0
    }

    /// Moves all the bytes that can move now.
    pub fn poll(&mut self, bus: &mut Bus) {
        let now_ps = bus.clock.now_ps;
        loop {
            let status = self.line_status(bus);
            let has_room = self.received.len().max(self.unshown.len()) < RECEIVE_BUFFER_BYTES;
            if status & line_status::DATA_READY != 0 && has_room {
                let byte = self.read(bus, register::DATA).unwrap_or(0);
                self.received.push_back(byte);
                self.unshown.push(byte);
                self.last_received_ps = now_ps;
            } else if status & line_status::HOLDING_EMPTY != 0
                && self.next_send_ps() <= now_ps
                && let Some((byte, _)) = self.outgoing.pop_front()
            {
                self.write(bus, register::DATA, byte);
                self.throttled_until_ps = bus.clock.after_ms(self.throttle_ms.into());
            } else {
                return;
            }
        }
    }

    /// When polling may next find something to do. It stands in for the chip's interrupt.
    pub fn next_poll_ps(&self, bus: &Bus) -> u64 {
        let now_ps = bus.clock.now_ps;
        self.next_send_ps().max(now_ps + PS_PER_MS).min(bus.serial.next_change_ps(now_ps))
    }

    fn next_send_ps(&self) -> u64 {
        match self.outgoing.front() {
            Some((_, true)) => self.throttled_until_ps,
            Some((_, false)) => 0,
            None => NEVER,
        }
    }

    /// A missing port swallows all, and gives nothing.
    fn line_status(&self, bus: &mut Bus) -> u8 {
        let idle = line_status::HOLDING_EMPTY | line_status::ALL_SENT;
        self.read(bus, register::LINE_STATUS).unwrap_or(idle)
    }

    fn base(&self, bus: &Bus) -> Option<u16> {
        let entry = SERIAL_PORTS + 2 * u32::from(self.number.saturating_sub(1));
        Some(bus.read16(entry) & !7).filter(|&base| base != 0)
    }

    fn read(&self, bus: &mut Bus, offset: u16) -> Option<u8> {
        self.base(bus).map(|base| bus.guest_port_in(base + offset))
    }

    fn write(&self, bus: &mut Bus, offset: u16, value: u8) {
        if let Some(base) = self.base(bus) {
            bus.guest_port_out(base + offset, value);
        }
    }
}
