//! A DOS-era PC that needs no ROM and no copy of DOS: headless, deterministic and scriptable.
//!
//! Start at [`Pc`].

#![warn(missing_docs)]

mod bios;
mod cli;
mod dos;
mod drives;
mod formats;
mod frontend;
mod guests;
mod lab;
mod machine;
mod runner;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use drives::{Disk, DiskError, DriveError};
pub use formats::text::Encoding;
pub use guests::{Diagnostic, Language};
pub use machine::cpu::CpuModel;
pub use machine::profile::Model;
pub use machine::video::{Card, Monitor, Picture};
pub use runner::{Builder, Error, Pc, Stop};
