//! Notices when the guest wants a key, as a person at the screen would, and then changes the disk.
//!
//! A blocking read is plain to see. A guest that polls, or has its own keyboard handler, must keep at
//! it for a while: a key sent at its first look would be lost to loops that empty the buffer.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::screen_text;
use crate::bios::{self, keyboard};
use crate::machine::Machine;
use crate::machine::clock::PS_PER_MS;

const LOOK_INTERVAL_PS: u64 = 20 * PS_PER_MS;
/// How many looks each sign must last for.
const POLLING_LOOKS: u32 = 3;
const OWN_HANDLER_LOOKS: u32 = 8;
/// Some handlers pass keys on to a buffer that their program never empties.
const UNREAD_BUFFER_LOOKS: u32 = 25;
/// A guest that calls no service at all may be watching the buffer's pointers.
const SILENT_LOOKS: u32 = 250;
const PROMPT_LIMIT: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    None,
    /// The guest runs on, and would take a key.
    Polling,
    /// The guest does nothing until a key comes.
    Blocked,
}

/// The screen as a guest began to wait for a key.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Prompt {
    pub at_ps: u64,
    pub screen: Arc<str>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Watcher {
    swaps_disks: bool,
    next_look_ps: u64,
    polling_looks: u32,
    own_handler_looks: u32,
    silent_looks: u32,
    /// Whether the present wait has been noticed.
    prompted: bool,
    last_key_ps: u64,
    prompts: Option<Vec<Prompt>>,
}

pub fn has_own_keyboard_handler(machine: &Machine) -> bool {
    machine.bus.vector(9).linear() < bios::FIRST_ROM_ADDRESS
}

impl Watcher {
    pub fn new(swaps_disks: bool) -> Self {
        Self { swaps_disks, ..Self::default() }
    }

    pub fn keep_prompts(&mut self) {
        self.prompts.get_or_insert_default();
    }

    pub fn prompts(&self) -> &[Prompt] {
        self.prompts.as_deref().unwrap_or_default()
    }

    pub fn next_look_ps(&self) -> u64 {
        self.next_look_ps
    }

    pub fn note_service(&mut self) {
        self.silent_looks = 0;
    }

    /// Whether the guest has been seen to want a key since it got the last one.
    pub fn has_prompted(&self) -> bool {
        self.prompted
    }

    pub fn last_key_ps(&self) -> u64 {
        self.last_key_ps
    }

    pub fn note_key(&mut self, now_ps: u64) {
        self.last_key_ps = now_ps;
        (self.polling_looks, self.own_handler_looks, self.silent_looks) = (0, 0, 0);
        self.prompted = false;
    }

    pub fn watch(&mut self, machine: &mut Machine, is_blocked: bool) -> Demand {
        let now_ps = machine.bus.clock.now_ps;
        let is_look = now_ps >= self.next_look_ps;
        if is_look {
            self.look(machine);
        }
        if !(is_look || is_blocked) || !machine.bus.keyboard.is_drained() {
            return Demand::None;
        }
        let is_empty = keyboard::peek_key(&machine.bus).is_none();
        let asks = is_empty && (is_blocked || self.polling_looks >= POLLING_LOOKS);
        if asks && !self.prompted {
            self.begin_prompt(machine);
        }
        let handler_looks = if is_empty { OWN_HANDLER_LOOKS } else { UNREAD_BUFFER_LOOKS };
        if asks && is_blocked {
            Demand::Blocked
        } else if asks
            || self.own_handler_looks >= handler_looks
            || (is_empty && self.silent_looks >= SILENT_LOOKS)
        {
            Demand::Polling
        } else if self.polling_looks >= UNREAD_BUFFER_LOOKS {
            // It reads the port itself, and leaves the buffer alone.
            Demand::Polling
        } else {
            Demand::None
        }
    }

    fn look(&mut self, machine: &mut Machine) {
        self.next_look_ps = (machine.bus.clock.now_ps / LOOK_INTERVAL_PS + 1) * LOOK_INTERVAL_PS;
        let asked = std::mem::take(&mut machine.bus.keyboard.asked);
        self.polling_looks = self.polling_looks.saturating_add(asked.into());
        self.silent_looks = self.silent_looks.saturating_add(1);
        self.own_handler_looks = if has_own_keyboard_handler(machine) {
            self.own_handler_looks.saturating_add(1)
        } else {
            0
        };
    }

    fn begin_prompt(&mut self, machine: &mut Machine) {
        self.prompted = true;
        if self.swaps_disks && machine.bus.drives.swap_if_wanted().is_some() {
            let screen = screen_text(machine);
            machine.bus.drives.weigh_guess(&screen);
        }
        if let Some(prompts) = self.prompts.as_mut().filter(|prompts| prompts.len() < PROMPT_LIMIT)
        {
            prompts.push(Prompt {
                at_ps: machine.bus.clock.now_ps,
                screen: screen_text(machine).into(),
            });
        }
    }
}
