//! The gallery: a DOS program for each kind of video card, with a tune.

use super::{Autoplay, Demo};
use crate::{Disk, Model};

macro_rules! demo {
    ($name:literal, $model:ident, $summary:literal) => {
        Demo {
            name: $name,
            summary: $summary,
            model: Model::$model,
            disks: || {
                let program = include_bytes!(concat!("../../../assets/gallery/", $name, ".com"));
                Ok(vec![Disk::from_files([(concat!($name, ".com"), program)])?])
            },
            start: concat!($name, ".com"),
            autoplay: Autoplay::Watch { seconds: 10 },
        }
    };
}

pub const DEMOS: &[Demo] = &[
    demo!("bars", Cga, "CGA raster bars, with a speaker tune"),
    demo!("strings", Hercules, "Hercules line art at 720x348"),
    demo!("sunset", Tandy, "Tandy colours, with three-voice music"),
    demo!("skyline", Ega, "An EGA scroller over a city at dusk"),
    demo!("plasma", Vga, "A VGA plasma in 256 colours"),
];
