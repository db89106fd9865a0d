//! The video cards and INT 10h, as a DOS program sees them and as the monitor shows them.
//!
//! Expected pixels are worked out from the hardware's rules. Only `golden` is recorded.

mod bios;
#[path = "../common/mod.rs"]
mod common;
mod detection;
mod garbage;
mod golden;
mod modes;
mod planes;
mod program;
mod raster;
mod text;
