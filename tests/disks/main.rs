//! Disks and archives as people have them, through `run`, `list`, `unpack` and `pack`.

#[path = "../common/mod.rs"]
mod common;
mod fuzz;
mod packing;
mod sets;

use std::io::{Cursor, Write};

use common::Scratch;
use zip::write::{SimpleFileOptions, ZipWriter};

const SCRIPT: &str = "\
unpack \"A:PROGRAM.PEA\", \"C:\\\", \"q\"
:Check
Have$ = getvolume$
if (Have$ == \"TWO\") goto Second
atdialog 10,2,Key$,0,\"Insert disk 2 ═╗\"
goto Check
:Second
copy \"A:*.DAT\", \"C:\\\"
";

/// Runs a command line that has no spaces inside its words.
fn beige(scratch: &Scratch, line: &str) -> common::Ran {
    scratch.beige(&line.split(' ').collect::<Vec<_>>())
}

/// A two-disk set, as the folders `one` and `two` and as `one.img` and `two.img`.
fn install_set() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("setup.txt", SCRIPT).write("game.exe", "game ".repeat(500));
    scratch.write("one/read.me", "Hello").write("two/level.dat", "level");
    for line in [
        "pack setup.txt --to one/setup.iea",
        "pack game.exe --to one/program.pea --date 1989-11-23T14:35:20",
        "pack one --to one.img --label ONE --date 1989-12-01",
        "pack two --to two.img --label two --size 1.44M",
    ] {
        beige(&scratch, line).exits(0);
    }
    scratch
}

fn zip_of<N: AsRef<str>>(members: &[(N, Vec<u8>)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer.start_file(name.as_ref(), SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}
