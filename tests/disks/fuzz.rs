//! Mutated files give an answer or an error, and never a panic.

use std::time::Duration;

use beige::{Builder, Disk, Pc};

use super::common::{fuzz, pc_with};
use super::*;

fn run_briefly(builder: Builder) {
    if let Ok(mut pc) = builder.build() {
        _ = pc.run_for(Duration::from_millis(300));
        pc.written_files();
    }
}

#[test]
fn fuzzed_images() {
    let scratch = install_set();
    scratch.write("one/d/e/f", [1; 1500]);
    beige(&scratch, "pack one --to small.img --size 160K").exits(0);
    let image = &scratch.read("small.img")[..12 << 10];
    let bare = [&[0; 512], &image[512..]].concat();
    let work = "@ctty nul\ncopy b:*.* c:\ncopy /b c:*.* b:d\\x\nmd b:n\nren b:r*.* s*\ndel b:*.pea\ndir b: /s";
    fuzz(&[image, &bare], 150, |bytes| {
        // Most mutations shift what follows them, which leaves no file system to test.
        let overlaid = [&bytes[..bytes.len().min(2048)], &image[bytes.len().min(2048)..]].concat();
        for disk in [bytes.to_vec(), overlaid].into_iter().flat_map(Disk::from_image) {
            run_briefly(pc_with(&[("WORK.BAT", work)]).drive('B', disk));
        }
    });
}

#[test]
fn fuzzed_archives_and_packed_scripts() {
    let scratch = install_set();
    beige(&scratch, "pack game.exe one/read.me --to both.pea").exits(0);
    let (archive, script) = (scratch.read("both.pea"), scratch.read("one/setup.iea"));
    fuzz(&[&archive], 200, |bytes| {
        run_briefly(pc_with(&[("A.IEA", &script[..]), ("PROGRAM.PEA", bytes)]))
    });
    fuzz(&[&script], 200, |bytes| run_briefly(pc_with(&[("A.IEA", bytes)])));
}

#[test]
fn fuzzed_zips() {
    let scratch = Scratch::new();
    let zip = zip_of(&[
        ("a/disk1/Long name.é", vec![1; 99]),
        ("a/disk2/b.img", vec![]),
        ("a/c", vec![2]),
    ]);
    fuzz(&[&zip], 500, |bytes| drop(Disk::open(scratch.write("a.zip", bytes).path("a.zip"))));
}

#[test]
fn fuzzed_text() {
    let export = "\u{FEFF}[Script]\r\n[Header]\r\n00 01 02 03 04 05 06 07 08 09\r\n[Code]\r\nsay \"ÉÍe\u{301}…\"\r\x1A";
    let wide: Vec<u8> = export.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fuzz(&[export.as_bytes(), &wide, &wide[2..]], 200, |bytes| {
        run_briefly(Pc::builder().script("A.TXT", bytes))
    });
}
