//! The install demo: two disks, packed from `assets/install/` as it starts.

use super::{Autoplay, Demo};
use crate::formats::calendar::DateTime;
use crate::formats::{iea, pea, text};
use crate::{Disk, Encoding, Model};

const RELEASE: DateTime = DateTime { year: 1989, month: 10, day: 2, hour: 9, minute: 0, second: 0 };

pub const DEMOS: &[Demo] = &[Demo {
    name: "install",
    summary: "A two-disk installer in the style of 1989",
    model: Model::Vga,
    disks,
    start: "INSTALL.IEA",
    autoplay: Autoplay::Keys("{DOWN}{UP}{ENTER}C{ENTER}{ENTER}{ENTER}"),
}];

macro_rules! asset {
    ($name:literal) => {
        include_bytes!(concat!("../../../assets/install/", $name))
    };
}

fn disks() -> anyhow::Result<Vec<Disk>> {
    let script = text::to_cp437(asset!("INSTALL.TXT"), Encoding::Utf8)?;
    let levels = [
        ("ORBIT.MAP", dos_text(asset!("ORBIT.MAP"))),
        ("RINGS.MAP", dos_text(asset!("RINGS.MAP"))),
    ];
    let first = Disk::from_files([
        ("INSTALL.IEA", iea::encode(&script)),
        ("PROGRAM.PEA", archive(&[("COMET.COM", asset!("comet.com").to_vec())])?),
        ("README.DOC", dos_text(asset!("README.DOC"))),
    ])?;
    let second = Disk::from_files([("LEVELS.PEA", archive(&levels)?)])?;
    let named = |disk: Disk, name| disk.with_name(name).with_label(name).write_protected();
    Ok(vec![named(first, "COMET 1"), named(second, "COMET 2")])
}

fn archive(files: &[(&str, Vec<u8>)]) -> anyhow::Result<Vec<u8>> {
    let mut archive = Vec::new();
    for (name, bytes) in files {
        pea::pack(&mut archive, name.as_bytes(), RELEASE.into(), bytes)?;
    }
    Ok(archive)
}

fn dos_text(ascii: &[u8]) -> Vec<u8> {
    String::from_utf8_lossy(ascii)
        .lines()
        .flat_map(|line| [line, "\r\n"])
        .collect::<String>()
        .into()
}
