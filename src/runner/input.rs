//! The ways into a running PC: listed keys, live keys, the mouse, disks and standard input.

use super::keys::{self, Action, Chord, Keys};
use super::watcher::Demand;
use super::{Error, Pc, State};
use crate::machine::mouse::Mouse;

impl Pc {
    /// Adds keys that are typed as the guest asks for them, such as `C{ENTER}`.
    /// The syntax is that of `--keys`.
    pub fn type_keys(&mut self, keys: &str) -> Result<(), Error> {
        self.add_keys(Keys::parse(keys)?)
    }

    /// Puts a disk of the set into A:. The first is number 1.
    pub fn insert_disk(&mut self, number: usize) -> Result<(), Error> {
        let index = number.wrapping_sub(1);
        self.check_disk(index)?;
        self.perform(&Action::Disk { index });
        Ok(())
    }

    /// Redirects DOS's standard input from these code page 437 bytes, as `< FILE` does.
    pub fn redirect_input(&mut self, bytes: &[u8]) {
        self.open_input(true);
        self.feed_input(bytes);
        self.end_input();
    }

    /// Tells programs that standard output is a file. What they write still reaches the screen too.
    pub(crate) fn redirect_output(&mut self) {
        if let Some(dos) = &mut self.state.dos {
            dos.streams.output_is_file = true;
        }
    }

    pub(crate) fn add_keys(&mut self, keys: Keys) -> Result<(), Error> {
        for action in &keys.0 {
            if let Action::Disk { index } = action {
                self.check_disk(*index)?;
            }
        }
        self.state.typist.add(keys);
        Ok(())
    }

    fn check_disk(&self, index: usize) -> Result<(), Error> {
        let (number, count) = (index.wrapping_add(1), self.state.machine.bus.drives.set_len());
        if index < count {
            Ok(())
        } else {
            Err(Error::Setting(format!("there is no disk {number}: the set has {count}")))
        }
    }

    /// Whether any listed key or wait is left.
    pub(crate) fn has_keys(&self) -> bool {
        self.keys_left() > 0
    }

    pub(crate) fn has_had_a_key(&self) -> bool {
        self.state.watcher.last_key_ps() > 0
    }

    /// Whether the guest has asked for a key, if only by polling, and none is left for it.
    pub(crate) fn lacks_key(&self) -> bool {
        self.state.watcher.has_prompted() && !self.has_keys()
    }

    pub(crate) fn keys_left(&self) -> usize {
        self.state.typist.actions_left()
    }

    /// The text of an `{EXPECT}` that holds the keys up.
    pub(crate) fn unmet_expectation(&self) -> Option<&str> {
        self.state.typist.unmet_expectation(&self.state.machine)
    }

    /// A live key going down or up, for a front end that sees both.
    pub(crate) fn send_scan_code(&mut self, code: u8) {
        self.perform(&Action::Scan(code));
    }

    pub(crate) fn move_mouse(&mut self, mouse: Mouse) {
        if mouse != self.state.machine.bus.mouse {
            self.perform(&Action::Mouse(mouse));
        }
    }

    /// After the last disk of the set comes the first.
    pub(crate) fn insert_next_disk(&mut self) {
        let drives = &self.state.machine.bus.drives;
        if let Some((index, _)) = drives.inserted() {
            self.perform(&Action::Disk { index: (index + 1) % drives.set_len() });
        }
    }

    fn perform(&mut self, action: &Action) {
        let State { typist, machine, watcher, .. } = &mut self.state;
        typist.perform(action, machine, watcher);
    }

    pub(crate) fn start_recording_keys(&mut self) {
        self.state.typist.start_recording();
    }

    /// A key file that replays the run up to now.
    pub(crate) fn recorded_keys(&self) -> Option<String> {
        let stop = if self.has_ended() {
            String::new()
        } else {
            keys::timed_line(self.now_ps(), &Action::Stop) + "\n"
        };
        self.state.typist.recording().map(|recording| format!("{recording}{stop}"))
    }

    /// From now on a read of standard input may pause the run to ask for more.
    pub(crate) fn open_input(&mut self, is_file: bool) {
        if let Some(dos) = &mut self.state.dos {
            dos.streams.input_may_follow = true;
            dos.streams.input_is_file = is_file;
        }
    }

    pub(crate) fn feed_input(&mut self, bytes: &[u8]) {
        if let Some(dos) = &mut self.state.dos {
            dos.streams.input.extend(bytes);
            self.state.typist.unread_input_bytes += bytes.len();
        }
    }

    pub(crate) fn end_input(&mut self) {
        if let Some(dos) = &mut self.state.dos {
            dos.streams.input_may_follow = false;
        }
    }

    /// Whether more standard input would reach a guest that waits for a key.
    pub(crate) fn takes_input_as_keys(&self) -> bool {
        let unread_bytes = self.state.typist.unread_input_bytes;
        let is_untouched = |dos: &crate::dos::Dos| {
            dos.streams.input_may_follow && dos.streams.input.len() == unread_bytes
        };
        !self.has_keys() && self.state.dos.as_ref().is_some_and(is_untouched)
    }
}

impl State {
    /// Types the next byte of standard input for a guest that only reads the keyboard. One that reads
    /// both, as MORE does, keeps its data.
    pub(super) fn type_piped_input(&mut self) -> bool {
        let Some(input) = self.dos.as_mut().map(|dos| &mut dos.streams.input) else { return false };
        if self.typist.actions_left() > 0 || input.len() != self.typist.unread_input_bytes {
            return false;
        }
        let Some(byte) = input.pop_front() else { return false };
        input.pop_front_if(|next| byte == b'\r' && *next == b'\n');
        self.typist.unread_input_bytes = input.len();
        self.typist.press(Chord::for_byte(byte), None, &self.machine, Demand::Blocked);
        true
    }
}
