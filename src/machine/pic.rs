//! The 8259 interrupt controller, and the AT's second one behind IRQ 2.
//!
//! Not emulated: rotating priorities, level triggering, poll mode, the special mask.

use serde::{Deserialize, Serialize};

const CASCADE_LINE: u8 = 2;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Chip {
    requested: u8,
    in_service: u8,
    mask: u8,
    first_vector: u8,
    auto_end: bool,
    reads_in_service: bool,
    /// Bit n is set while initialisation word n is still to come.
    awaited_words: u8,
}

impl Chip {
    #[inline]
    fn highest_request(&self) -> Option<u8> {
        let line = (self.requested & !self.mask).trailing_zeros();
        (line < self.in_service.trailing_zeros()).then_some(line as u8)
    }

    fn acknowledge(&mut self, line: u8) -> u8 {
        self.requested &= !(1 << line);
        if !self.auto_end {
            self.in_service |= 1 << line;
        }
        self.first_vector | line
    }

    fn write_command(&mut self, value: u8) {
        if value & 0x10 != 0 {
            let cascaded = u8::from(value & 2 == 0);
            let awaited_words = 1 << 2 | cascaded << 3 | (value & 1) << 4;
            *self = Self { awaited_words, first_vector: self.first_vector, ..Self::default() };
        } else if value & 0x08 != 0 {
            if value & 2 != 0 {
                self.reads_in_service = value & 1 != 0;
            }
        } else if value & 0x60 == 0x60 {
            self.in_service &= !(1 << (value & 7));
        } else if value & 0x20 != 0 {
            self.in_service &= self.in_service.wrapping_sub(1);
        }
    }

    fn write_data(&mut self, value: u8) {
        match self.awaited_words.trailing_zeros() {
            2 => self.first_vector = value & 0xF8,
            3 => {}
            4 => self.auto_end = value & 2 != 0,
            _ => self.mask = value,
        }
        self.awaited_words &= self.awaited_words.wrapping_sub(1);
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pic {
    chips: [Chip; 2],
}

impl Pic {
    pub fn raise(&mut self, irq: u8) {
        self.chips[usize::from(irq >> 3 & 1)].requested |= 1 << (irq & 7);
        self.cascade();
    }

    pub fn is_requested(&self, irq: u8) -> bool {
        self.chips[usize::from(irq >> 3 & 1)].requested >> (irq & 7) & 1 != 0
    }

    /// Whether the CPU's interrupt line is up.
    #[inline]
    pub fn is_pending(&self) -> bool {
        self.chips[0].highest_request().is_some()
    }

    /// The vector of the interrupt that the CPU takes now, if one is pending.
    pub fn acknowledge(&mut self) -> Option<u8> {
        let [first, second] = &mut self.chips;
        let line = first.highest_request()?;
        let vector = first.acknowledge(line);
        match second.highest_request() {
            Some(second_line) if line == CASCADE_LINE => Some(second.acknowledge(second_line)),
            _ => Some(vector),
        }
    }

    /// Ports 20h and 21h reach the first chip, A0h and A1h the second.
    pub fn read(&self, port: u16) -> u8 {
        let chip = &self.chips[usize::from(port >> 7 & 1)];
        match (port & 1, chip.reads_in_service) {
            (0, true) => chip.in_service,
            (0, false) => chip.requested,
            _ => chip.mask,
        }
    }

    pub fn write(&mut self, port: u16, value: u8) {
        let chip = &mut self.chips[usize::from(port >> 7 & 1)];
        match port & 1 {
            0 => chip.write_command(value),
            _ => chip.write_data(value),
        }
        self.cascade();
    }

    fn cascade(&mut self) {
        if self.chips[1].highest_request().is_some() {
            self.chips[0].requested |= 1 << CASCADE_LINE;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn programmed() -> Pic {
        let mut pic = Pic::default();
        for (port, vector) in [(0x20, 0x08), (0xA0, 0x70)] {
            pic.write(port, 0x11);
            for word in [vector, 4, 1] {
                pic.write(port + 1, word);
            }
        }
        pic
    }

    #[test]
    fn a_lower_priority_waits_for_the_end_of_interrupt() {
        let mut pic = programmed();
        pic.raise(1);
        pic.raise(0);
        assert_eq!(pic.acknowledge(), Some(8));
        assert_eq!(pic.acknowledge(), None);
        pic.write(0x20, 0x20);
        assert_eq!(pic.acknowledge(), Some(9));
    }

    #[test]
    fn a_masked_request_is_kept_and_the_second_chip_cascades() {
        let mut pic = programmed();
        pic.write(0xA1, 0x01);
        pic.raise(8);
        assert!(!pic.is_pending());
        pic.write(0xA1, 0x00);
        assert_eq!(pic.acknowledge(), Some(0x70));
    }
}
