//! The EPI demo: blackjack.

use super::{Autoplay, Demo};
use crate::{Disk, Model};

const FILES: [(&str, &str); 2] = [
    ("CARDS.EPI", include_str!("../../../assets/epi/CARDS.EPI")),
    ("PUB.LNG", include_str!("../../../assets/epi/PUB.LNG")),
];

pub const DEMOS: &[Demo] = &[Demo {
    name: "epi",
    summary: "Blackjack for minutes on line, in the EPI language",
    model: Model::Vga,
    disks: || Ok(vec![Disk::from_files(FILES)?]),
    start: "CARDS.EPI",
    autoplay: Autoplay::Keys("Ada{ENTER}10{ENTER}s5{ENTER}hs20{ENTER}s0{ENTER}"),
}];
