//! File formats: bytes in, values out.

pub mod calendar;
pub mod cp437;
pub mod iea;
pub mod mz;
pub mod pea;
pub mod text;
