//! The hardware: a CPU and everything on its bus.

mod bus;
pub mod clock;
pub mod cpu;
mod cpu_link;
mod game_port;
pub mod keyboard;
pub mod log;
pub mod memory;
pub mod mouse;
mod pic;
pub mod pit;
mod ports;
pub mod probes;
pub mod profile;
pub mod rtc;
pub mod serial;
pub mod sound;
pub mod video;

use serde::{Deserialize, Serialize};

pub use bus::{Bus, FarPointer};
use cpu::{Cpu, Reg, Seg};
pub use cpu_link::{Exit, PollWatch};

/// What a guest or a service cannot go on without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wait {
    Key,
    /// More of the host's standard input, or its end.
    Input,
    Until {
        at_ps: u64,
    },
    KeyOrUntil {
        at_ps: u64,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Machine {
    pub cpu: Cpu,
    pub bus: Bus,
}

impl Machine {
    /// The address in a register pair such as DS:DX.
    pub fn pointer(&self, segment: Seg, offset: Reg) -> FarPointer {
        FarPointer::new(self.cpu.segment(segment), self.cpu.word(offset))
    }

    pub fn set_pointer(&mut self, segment: Seg, offset: Reg, pointer: FarPointer) {
        self.cpu.set_segment(segment, pointer.segment);
        self.cpu.set_word(offset, pointer.offset);
    }

    pub fn jump(&mut self, target: FarPointer) {
        self.cpu.set_segment(Seg::Cs, target.segment);
        self.cpu.set_ip(target.offset);
    }

    pub fn push(&mut self, value: u16) {
        self.cpu.set_word(Reg::Sp, self.cpu.word(Reg::Sp).wrapping_sub(2));
        self.bus.write16(self.pointer(Seg::Ss, Reg::Sp).linear(), value);
    }

    pub fn pop(&mut self) -> u16 {
        let top = self.pointer(Seg::Ss, Reg::Sp);
        self.cpu.set_word(Reg::Sp, top.offset.wrapping_add(2));
        self.bus.read16(top.linear())
    }

    /// Where the interrupt handler that is running will return to.
    pub fn return_address(&self) -> FarPointer {
        self.bus.read_pointer(self.pointer(Seg::Ss, Reg::Sp).linear())
    }

    /// Changes a flag in the word that the handler's `IRET` will pop.
    pub fn set_return_flag(&mut self, mask: u16, on: bool) {
        let address = self.pointer(Seg::Ss, Reg::Sp).plus(4).linear();
        let others = self.bus.read16(address) & !mask;
        self.bus.write16(address, if on { others | mask } else { others });
    }
}
