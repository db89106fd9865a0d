//! The SuperSakura demo: a short story.

use super::{Autoplay, Demo};
use crate::{Disk, Model};

const FILES: [(&str, &str); 2] = [
    ("MAIN.TXT", include_str!("../../../assets/sakura/MAIN.TXT")),
    ("SHELF.TXT", include_str!("../../../assets/sakura/SHELF.TXT")),
];

pub const DEMOS: &[Demo] = &[Demo {
    name: "sakura",
    summary: "The Lost Property Office, a story with choices, for SuperSakura",
    model: Model::Vga,
    disks: || Ok(vec![Disk::from_files(FILES)?]),
    start: "MAIN.TXT",
    autoplay: Autoplay::Keys("{ENTER}{ENTER}12{ENTER}2{ENTER}2{ENTER}13{ENTER}32{ENTER}"),
}];
