//! The BIOS services.

pub mod data;
pub mod keyboard;
pub mod time;
pub mod video;
