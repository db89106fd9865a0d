//! A DOS-era PC that needs no ROM and no copy of DOS.

mod bios;
mod dos;
mod drives;
mod formats;
mod guests;
mod machine;
