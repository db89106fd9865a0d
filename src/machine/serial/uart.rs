//! The 8250 serial controller, with the scratch register of the 8250A.
//!
//! Not emulated: parity and framing errors, and the FIFOs of the 16550.

use serde::{Deserialize, Serialize};

use crate::machine::clock::{NEVER, PS_PER_SECOND};

/// The 1.8432 MHz crystal, at 16 samples a bit.
pub const FASTEST_BAUD: u32 = 115_200;

/// Offsets from the first port. While [`line_control::DIVISOR_LATCH`] is set, the first two are
/// the divisor.
pub mod register {
    pub const DATA: u16 = 0;
    pub const INTERRUPT_ENABLE: u16 = 1;
    pub const INTERRUPT_CAUSE: u16 = 2;
    pub const LINE_CONTROL: u16 = 3;
    pub const MODEM_CONTROL: u16 = 4;
    pub const LINE_STATUS: u16 = 5;
    pub const MODEM_STATUS: u16 = 6;
    pub const SCRATCH: u16 = 7;
}

pub mod line_control {
    /// The word length, less 5.
    pub const LENGTH: u8 = 0x03;
    pub const EIGHT_BITS: u8 = 0x03;
    pub const LONG_STOP: u8 = 0x04;
    pub const PARITY: u8 = 0x08;
    pub const BREAK: u8 = 0x40;
    pub const DIVISOR_LATCH: u8 = 0x80;
}

pub mod modem_control {
    pub const DTR: u8 = 0x01;
    pub const RTS: u8 = 0x02;
    pub const OUT1: u8 = 0x04;
    /// On a PC this pin connects the chip to its IRQ line.
    pub const OUT2: u8 = 0x08;
    pub const LOOPBACK: u8 = 0x10;
}

pub mod line_status {
    pub const DATA_READY: u8 = 0x01;
    pub const OVERRUN: u8 = 0x02;
    pub const BREAK: u8 = 0x10;
    pub const HOLDING_EMPTY: u8 = 0x20;
    pub const ALL_SENT: u8 = 0x40;
}

/// Each has a bit four places lower that tells of a change.
pub mod modem_status {
    pub const CTS: u8 = 0x10;
    pub const DSR: u8 = 0x20;
    pub const RING: u8 = 0x40;
    pub const CARRIER: u8 = 0x80;
}

mod enable {
    pub const RECEIVED: u8 = 0x01;
    pub const HOLDING_EMPTY: u8 = 0x02;
    pub const LINE_STATUS: u8 = 0x04;
    pub const MODEM_STATUS: u8 = 0x08;
}

/// The values of the interrupt identification register.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cause {
    ModemStatus = 0,
    None = 1,
    HoldingEmpty = 2,
    Received = 4,
    LineStatus = 6,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Uart {
    divisor: [u8; 2],
    enabled: u8,
    line_control: u8,
    modem_control: u8,
    scratch: u8,
    received: u8,
    data_ready: bool,
    line_errors: u8,
    modem_status: u8,
    holding: Option<u8>,
    /// The holding register has emptied, and the program has not yet been told.
    holding_emptied: bool,
    /// The byte on its way out, and when its stop bit ends.
    shifting: Option<(u8, u64)>,
}

impl Default for Uart {
    /// 2400 baud, eight bits, no parity.
    fn default() -> Self {
        Self {
            divisor: ((FASTEST_BAUD / 2400) as u16).to_le_bytes(),
            enabled: 0,
            line_control: line_control::EIGHT_BITS,
            modem_control: 0,
            scratch: 0,
            received: 0,
            data_ready: false,
            line_errors: 0,
            modem_status: modem_status::CTS | modem_status::DSR,
            holding: None,
            holding_emptied: false,
            shifting: None,
        }
    }
}

impl Uart {
    pub(super) fn read(&mut self, offset: u16) -> u8 {
        match offset {
            0 | 1 if self.divisor_is_latched() => self.divisor[usize::from(offset)],
            register::DATA => {
                self.data_ready = false;
                self.received
            }
            register::INTERRUPT_ENABLE => self.enabled,
            register::INTERRUPT_CAUSE => {
                let cause = self.cause();
                self.holding_emptied &= cause != Cause::HoldingEmpty;
                cause as u8
            }
            register::LINE_CONTROL => self.line_control,
            register::MODEM_CONTROL => self.modem_control,
            register::LINE_STATUS => self.read_line_status(),
            register::MODEM_STATUS => {
                let status = self.modem_status;
                self.modem_status &= 0xF0;
                status
            }
            _ => self.scratch,
        }
    }

    pub(super) fn write(&mut self, offset: u16, value: u8) {
        match offset {
            0 | 1 if self.divisor_is_latched() => self.divisor[usize::from(offset)] = value,
            register::DATA => (self.holding, self.holding_emptied) = (Some(value), false),
            register::INTERRUPT_ENABLE => {
                if value & !self.enabled & enable::HOLDING_EMPTY != 0 {
                    self.holding_emptied = self.holding.is_none();
                }
                self.enabled = value & 0x0F;
            }
            register::LINE_CONTROL => {
                if value & !self.line_control & line_control::BREAK != 0 && self.is_looped() {
                    self.receive(0);
                    self.line_errors |= line_status::BREAK;
                }
                self.line_control = value;
            }
            register::MODEM_CONTROL => self.modem_control = value & 0x1F,
            register::SCRATCH => self.scratch = value,
            _ => {}
        }
    }

    pub(super) fn baud(&self) -> u32 {
        FASTEST_BAUD / self.divisor()
    }

    /// From the start bit to the end of the stop bits.
    pub(super) fn character_ps(&self) -> u64 {
        let data_bits = self.data_bits();
        let parity_bits = u8::from(self.line_control & line_control::PARITY != 0);
        let stop_half_bits = match (self.line_control & line_control::LONG_STOP, data_bits) {
            (0, _) => 2,
            (_, 5) => 3,
            _ => 4,
        };
        let half_bits = u64::from(2 * (1 + data_bits + parity_bits) + stop_half_bits);
        half_bits * u64::from(self.divisor()) * PS_PER_SECOND / u64::from(2 * FASTEST_BAUD)
    }

    pub(super) fn start_sending(&mut self, now_ps: u64) {
        if self.shifting.is_none()
            && let Some(byte) = self.holding.take()
        {
            self.shifting = Some((byte & self.data_mask(), now_ps + self.character_ps()));
            self.holding_emptied = true;
        }
    }

    pub(super) fn sent_ps(&self) -> u64 {
        self.shifting.map_or(NEVER, |(_, sent_ps)| sent_ps)
    }

    /// The byte that has just left for the modem, if any.
    pub(super) fn finish_sending(&mut self, now_ps: u64) -> Option<u8> {
        let (byte, _) = self.shifting.take_if(|(_, sent_ps)| *sent_ps <= now_ps)?;
        if self.line_control & line_control::BREAK != 0 {
            return None;
        }
        if self.is_looped() {
            self.receive(byte);
            return None;
        }
        Some(byte)
    }

    /// Whether a byte from the modem would be heard, and would overwrite none.
    pub(super) fn can_receive(&self) -> bool {
        !self.data_ready && !self.is_looped()
    }

    pub(super) fn receive(&mut self, byte: u8) {
        if std::mem::replace(&mut self.data_ready, true) {
            self.line_errors |= line_status::OVERRUN;
        }
        self.received = byte & self.data_mask();
    }

    pub(super) fn terminal_ready(&self) -> bool {
        self.modem_control & modem_control::DTR != 0 && !self.is_looped()
    }

    /// Samples the status inputs. The modem always asserts CTS and DSR.
    pub(super) fn set_carrier(&mut self, carrier: bool) {
        use modem_control::{DTR, OUT1, OUT2, RTS};
        use modem_status::{CARRIER, CTS, DSR, RING};
        let inputs = if self.is_looped() {
            let wires = [(RTS, CTS), (DTR, DSR), (OUT1, RING), (OUT2, CARRIER)];
            let driven = wires.iter().filter(|(output, _)| self.modem_control & output != 0);
            driven.map(|(_, input)| input).sum()
        } else {
            CTS | DSR | if carrier { CARRIER } else { 0 }
        };
        // Of a ring only the end counts as a change.
        let changed = (inputs ^ self.modem_status) & !(inputs & RING);
        self.modem_status = inputs | self.modem_status & 0x0F | changed >> 4;
    }

    pub(super) fn requests_interrupt(&self) -> bool {
        self.modem_control & modem_control::OUT2 != 0 && self.cause() != Cause::None
    }

    fn cause(&self) -> Cause {
        let by_priority = [
            (enable::LINE_STATUS, self.line_errors != 0, Cause::LineStatus),
            (enable::RECEIVED, self.data_ready, Cause::Received),
            (enable::HOLDING_EMPTY, self.holding_emptied, Cause::HoldingEmpty),
            (enable::MODEM_STATUS, self.modem_status & 0x0F != 0, Cause::ModemStatus),
        ];
        let first = by_priority.iter().find(|(bit, holds, _)| *holds && self.enabled & bit != 0);
        first.map_or(Cause::None, |&(.., cause)| cause)
    }

    fn read_line_status(&mut self) -> u8 {
        let transmitter = match (self.holding, self.shifting) {
            (Some(_), _) => 0,
            (None, Some(_)) => line_status::HOLDING_EMPTY,
            (None, None) => line_status::HOLDING_EMPTY | line_status::ALL_SENT,
        };
        u8::from(self.data_ready) | std::mem::take(&mut self.line_errors) | transmitter
    }

    /// The counter has 16 bits, so 0 stands for 65,536.
    fn divisor(&self) -> u32 {
        u32::from(u16::from_le_bytes(self.divisor).wrapping_sub(1)) + 1
    }

    fn divisor_is_latched(&self) -> bool {
        self.line_control & line_control::DIVISOR_LATCH != 0
    }

    fn is_looped(&self) -> bool {
        self.modem_control & modem_control::LOOPBACK != 0
    }

    fn data_bits(&self) -> u8 {
        5 + (self.line_control & line_control::LENGTH)
    }

    fn data_mask(&self) -> u8 {
        0xFF >> (8 - self.data_bits())
    }
}
