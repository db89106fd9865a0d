//! The demos that are built into the binary, from `assets/`.

mod epi;
mod fido;
mod gallery;
mod install;
mod onslaught;
mod sakura;

use crate::{Disk, Model};

pub struct Demo {
    pub name: &'static str,
    /// One short line.
    pub summary: &'static str,
    pub model: Model,
    pub disks: fn() -> anyhow::Result<Vec<Disk>>,
    /// The file to run from the disks.
    pub start: &'static str,
    pub autoplay: Autoplay,
}

/// What a demo does when it has no screen and no `--keys`.
#[derive(Clone, Copy)]
pub enum Autoplay {
    Keys(&'static str),
    /// For a demo with no end: stop after this long, unless `--seconds` is given.
    Watch {
        seconds: u32,
    },
}

/// The first is the default.
pub fn all() -> impl Iterator<Item = &'static Demo> {
    [install::DEMOS, gallery::DEMOS, epi::DEMOS, fido::DEMOS, onslaught::DEMOS, sakura::DEMOS]
        .into_iter()
        .flatten()
}
