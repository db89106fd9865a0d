//! What answers the modem's calls.

use super::{Error, Pc};
use crate::machine::serial::{Board, Line, Party};

impl Pc {
    /// Has a scripted bulletin board answer the modem's calls to `number`, of which only the digits
    /// count. `docs/modem.md` describes the script.
    pub fn add_board(&mut self, number: &str, script: &[u8]) -> Result<(), Error> {
        let board =
            Board::from_script(script).map_err(|error| Error::Setting(error.to_string()))?;
        self.with_phone_line(|line| line.assign(number, Party::Board(board)));
        Ok(())
    }

    pub(crate) fn with_phone_line<T>(&mut self, act: impl FnOnce(&mut Line) -> T) -> T {
        let bus = &mut self.state.machine.bus;
        bus.serial.with_line(bus.clock.now_ps, act)
    }
}
