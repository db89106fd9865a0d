//! Groups of options that several subcommands share.

mod disks;
mod guest;
mod hardware;
pub mod values;

pub use disks::{DiskArgs, HostAccess, read_script};
pub use guest::{KeyArgs, ScriptArgs, TextArgs};
pub use hardware::{HardwareArgs, ModelArgs};
