//! The ONSlaught demo: a short story.

use super::{Autoplay, Demo};
use crate::{Disk, Model};

const FILES: [(&str, &str); 1] = [("0.TXT", include_str!("../../../assets/onslaught/0.TXT"))];

pub const DEMOS: &[Demo] = &[Demo {
    name: "onslaught",
    summary: "The Night Ferry, a story with choices, for ONSlaught",
    model: Model::Vga,
    disks: || Ok(vec![Disk::from_files(FILES)?]),
    start: "0.TXT",
    autoplay: Autoplay::Keys(
        "1{ENTER}{ENTER}2{ENTER}{ENTER}1{ENTER}{ENTER}2{ENTER}{ENTER}{ENTER}{ENTER}3\
         {ENTER}{ENTER}{ENTER}",
    ),
}];
