//! INT 09h and INT 16h.
#![allow(unused_variables)]

use crate::machine::Bus;

/// An entry of the keyboard buffer. Arrows and function keys have character 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Keystroke {
    pub character: u8,
    pub scan_code: u8,
}

/// Finding none counts as asking for a key, which lets the next scripted one come.
pub fn take_key(bus: &mut Bus) -> Option<Keystroke> {
    todo!()
}
/// Like `take_key`, but leaves the key in the buffer.
pub fn poll_key(bus: &mut Bus) -> Option<Keystroke> {
    todo!()
}
/// A look that is no request for a key, as in DOS's check for Ctrl-C.
pub fn peek_key(bus: &Bus) -> Option<Keystroke> {
    todo!()
}
pub fn clear_keys(bus: &mut Bus) {
    todo!()
}
