//! Plays a list of keys into the keyboard, and can write down all that is typed.

use std::collections::VecDeque;
use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::keys::{self, Action, Chord, Keys};
use super::screen_text;
use super::watcher::{Demand, Watcher, has_own_keyboard_handler};
use crate::bios::layout::scan;
use crate::machine::Machine;
use crate::machine::clock::{NEVER, PS_PER_MS};
use crate::machine::keyboard::RELEASED;
use crate::machine::mouse::MOUSE_IRQ;

/// As long as a finger stays down, for guests that look at the keys once a frame.
const HUMAN_HOLD_PS: u64 = 100 * PS_PER_MS;
const HUMAN_GAP_PS: u64 = 40 * PS_PER_MS;
/// Enough when the BIOS is known to take the key.
const QUICK_PS: u64 = 4 * PS_PER_MS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    Going,
    /// The guest is blocked, and no key will come.
    Stuck,
    Stopped,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Typist {
    actions: VecDeque<Action>,
    /// The scan codes of keys that are under way, each with its time.
    strokes: VecDeque<(u64, u8)>,
    /// The next action waits until then.
    resume_at_ps: u64,
    /// Whether the last action set the time, so that the next needs no request from the guest.
    is_timed: bool,
    /// When to read the screen again for an `{EXPECT}`.
    next_read_ps: u64,
    /// The bytes of standard input that DOS has been given and, for all we know, not read.
    pub unread_input_bytes: usize,
    #[serde(skip)]
    recording: Option<String>,
}

impl Typist {
    pub fn add(&mut self, keys: Keys) {
        self.actions.extend(keys.0);
    }

    pub fn actions_left(&self) -> usize {
        self.actions.len()
    }

    pub fn start_recording(&mut self) {
        self.recording = Some(format!("{{VERSION {}}}\n", keys::FORMAT_VERSION));
    }

    pub fn recording(&self) -> Option<&str> {
        self.recording.as_deref()
    }

    pub fn next_action_ps(&self, now_ps: u64) -> u64 {
        match self.strokes.front() {
            Some(&(at_ps, _)) => at_ps,
            None if self.resume_at_ps > now_ps => self.resume_at_ps,
            None => NEVER,
        }
    }

    /// The first text still to be expected that the screen does not show.
    pub fn unmet_expectation(&self, machine: &Machine) -> Option<&str> {
        self.actions.iter().find_map(|action| match action {
            Action::Expect(text) if !screen_text(machine).contains(text) => Some(text.as_str()),
            _ => None,
        })
    }

    /// Does all that is due.
    pub fn work(&mut self, machine: &mut Machine, watcher: &mut Watcher, demand: Demand) -> Typing {
        let now_ps = machine.bus.clock.now_ps;
        let mut demand = demand;
        loop {
            while let Some((_, code)) =
                self.strokes.front().copied().filter(|&(at_ps, _)| at_ps <= now_ps)
            {
                self.strokes.pop_front();
                self.perform(&Action::Scan(code), machine, watcher);
                demand = Demand::None;
            }
            if !self.strokes.is_empty() || now_ps < self.resume_at_ps {
                return Typing::Going;
            }
            let Some(action) = self.take_ready_action(machine, watcher, demand) else {
                return if demand == Demand::Blocked { Typing::Stuck } else { Typing::Going };
            };
            self.is_timed =
                matches!(action, Action::At { .. } | Action::Wait { .. } | Action::Expect(_));
            match action {
                Action::Stop => return Typing::Stopped,
                Action::At { time_ps } => self.resume_at_ps = time_ps,
                Action::Wait { duration_ps } => {
                    self.resume_at_ps = now_ps.saturating_add(duration_ps)
                }
                Action::Key { chord, hold_ps } => self.press(chord, hold_ps, machine, demand),
                Action::Scan(_) => {
                    self.perform(&action, machine, watcher);
                    demand = Demand::None;
                }
                _ => self.perform(&action, machine, watcher),
            }
        }
    }

    fn take_ready_action(
        &mut self,
        machine: &Machine,
        watcher: &Watcher,
        demand: Demand,
    ) -> Option<Action> {
        let is_ready = match self.actions.front()? {
            Action::Key { .. } => demand != Demand::None,
            Action::Disk { .. } => demand != Demand::None || self.is_timed,
            Action::Expect(text) => {
                let is_due =
                    self.next_read_ps != watcher.next_look_ps() || demand == Demand::Blocked;
                self.next_read_ps = watcher.next_look_ps();
                is_due && screen_text(machine).contains(text)
            }
            _ => true,
        };
        if is_ready {
            self.next_read_ps = 0;
        }
        self.actions.pop_front_if(|_| is_ready)
    }

    /// Plans a key's scan codes, after those that are under way.
    pub fn press(&mut self, chord: Chord, hold_ps: Option<u64>, machine: &Machine, demand: Demand) {
        let is_quick = demand == Demand::Blocked && !has_own_keyboard_handler(machine);
        let (usual_hold_ps, gap_ps) =
            if is_quick { (QUICK_PS, QUICK_PS) } else { (HUMAN_HOLD_PS, HUMAN_GAP_PS) };
        let down_ps =
            self.strokes.back().map_or(machine.bus.clock.now_ps, |&(at_ps, _)| at_ps + QUICK_PS);
        let up_ps = down_ps + hold_ps.unwrap_or(usual_hold_ps);
        let (down, up) = chord.scan_codes();
        self.strokes.extend(down.into_iter().map(|code| (down_ps, code)));
        self.strokes.extend(up.into_iter().map(|code| (up_ps, code)));
        self.resume_at_ps = self.resume_at_ps.max(up_ps + gap_ps);
    }

    /// Carries out at once an action that changes the hardware.
    pub fn perform(&mut self, action: &Action, machine: &mut Machine, watcher: &mut Watcher) {
        let bus = &mut machine.bus;
        match *action {
            Action::Scan(code) => {
                bus.keyboard.send(code);
                let is_modifier =
                    [scan::CTRL, scan::LEFT_SHIFT, scan::RIGHT_SHIFT, scan::ALT].contains(&code);
                if code & RELEASED == 0 && !is_modifier {
                    watcher.note_key(bus.clock.now_ps);
                }
            }
            // The number was checked against the set when the keys were added.
            Action::Disk { index } => _ = bus.drives.insert(index),
            Action::Mouse(mouse) => {
                bus.mouse = mouse;
                bus.pic.raise(MOUSE_IRQ);
            }
            _ => return,
        }
        if let Some(recording) = &mut self.recording {
            _ = writeln!(recording, "{}", keys::timed_line(bus.clock.now_ps, action));
        }
    }
}
