//! File formats: bytes in, values out.

pub mod calendar;
pub mod cp437;
pub mod foreign;
pub mod iea;
mod lzw;
pub mod mz;
pub mod pea;
pub mod text;
