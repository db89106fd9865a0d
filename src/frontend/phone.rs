//! Joins the modem to the TCP addresses that the user mapped.

use crate::runner::Pc;

#[derive(Debug, Default)]
pub struct Bridge {}

impl Bridge {
    /// Called before each slice of a run.
    pub fn pump(&mut self, _pc: &mut Pc) {}

    /// While true, a headless run keeps to real time.
    pub fn is_in_call(&self) -> bool {
        false
    }
}
