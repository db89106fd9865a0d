//! The Fido demo: a call to the built-in board.

use super::{Autoplay, Demo};
use crate::{Disk, Model};

const FILES: [(&str, &str); 2] = [
    ("VISIT.SCR", include_str!("../../../assets/fido/VISIT.SCR")),
    ("DIAL.SCR", include_str!("../../../assets/fido/DIAL.SCR")),
];

pub const DEMOS: &[Demo] = &[Demo {
    name: "fido",
    summary: "A call to a BBS with a mystery, in Fido's script language",
    model: Model::Vga,
    disks: || Ok(vec![Disk::from_files(FILES)?]),
    start: "VISIT.SCR",
    autoplay: Autoplay::Keys("Ada{ENTER}m{ENTER}f{ENTER}c{ENTER}731{ENTER}l{ENTER}g{ENTER}"),
}];
