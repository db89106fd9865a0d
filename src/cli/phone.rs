//! The options that say what answers the modem.

use crate::frontend::phone::Bridge;
use crate::runner::Pc;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Modem")]
pub struct PhoneArgs {}

impl PhoneArgs {
    /// Fills in the phone book of a PC that is built or loaded, and has not run yet.
    pub fn connect(&self, _pc: &mut Pc) -> anyhow::Result<Bridge> {
        Ok(Bridge::default())
    }
}
