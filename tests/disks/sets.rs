//! The same install from every form of its disks.

use super::*;

#[track_caller]
fn installs(scratch: &Scratch, targets: &str) {
    beige(scratch, &format!("run {targets} --drive C=out --keys x --ui none")).exits(0);
    assert_eq!(
        (scratch.read("out/GAME.EXE").len(), scratch.read_text("out/LEVEL.DAT")),
        (2500, "level".into())
    );
    std::fs::remove_dir_all(scratch.path("out")).unwrap();
}

#[test]
fn images_may_have_any_name_and_lack_their_boot_sector_and_tail() {
    let scratch = install_set();
    installs(&scratch, "one.img two.img");
    for (name, odd_name) in [("one.img", "first"), ("two.img", "second.bak")] {
        let mut image = scratch.read(name);
        image[..512].fill(0);
        scratch.write(odd_name, &image[..20 << 10]);
    }
    installs(&scratch, "first second.bak");
}

#[test]
fn images_in_a_zip_or_a_folder_are_taken_in_natural_order() {
    let scratch = install_set();
    let members = [
        ("Game/Disk 10.ima", scratch.read("two.img")),
        ("Game/disk 9.ima", scratch.read("one.img")),
        ("Game/notes.txt", "dumped in 2003".into()),
        ("__MACOSX/Game/._disk 9.ima", vec![0; 99]),
    ];
    scratch.write("set.zip", zip_of(&members));
    for (name, bytes) in &members {
        scratch.write(name, bytes);
    }
    for target in ["set.zip", "Game"] {
        installs(&scratch, target);
        let listing = beige(&scratch, &format!("list {target}")).stdout;
        assert!(
            listing.lines().next().unwrap().ends_with("Game/disk 9.ima: label ONE"),
            "{listing}"
        );
    }
}

#[test]
fn folders_need_their_labels_back() {
    let scratch = install_set();
    beige(&scratch, "run one two --keys xxx --ui none")
        .exits(124)
        .says("give it back with --label");
    installs(&scratch, "one two --label ONE --label TWO");

    let file = |disk: &str, name: &str, folder| {
        (format!("{disk}/{name}"), scratch.read(&format!("{folder}/{name}")))
    };
    let members = [
        file("disk1", "setup.iea", "one"),
        file("disk1", "program.pea", "one"),
        file("DISK2", "level.dat", "two"),
    ];
    installs(scratch.write("set.zip", zip_of(&members)), "set.zip --label 2=TWO");
    beige(&scratch, "unpack set.zip --to Éditions").exits(0);
    installs(&scratch, "Éditions --label 2=TWO");
}

#[test]
fn a_zip_of_files_is_one_disk() {
    let scratch = Scratch::new();
    let members = [("game/go.bat", b"@type caf\x82.txt".to_vec()), ("game/café.txt", "ok".into())];
    scratch.write("a.zip", zip_of(&members));
    assert_eq!(beige(&scratch, "run a.zip --start go --ui none").exits(0).stdout, "ok");
}

#[test]
fn only_an_image_named_by_drive_is_written() {
    let scratch = install_set();
    let before = scratch.read("one.img");
    beige(&scratch, "shell one.img --drive B=two.img -- for %d in (a: b:) do copy read.me %dnew")
        .exits(0);
    assert!(scratch.read("one.img") == before);
    beige(&scratch, "list two.img").says("NEW");
}

#[test]
fn what_cannot_be_a_disk_is_named() {
    let scratch = Scratch::new();
    let imd = b"IMD 1.18: 01/01/2001\r\n\x1A\x05\0".to_vec();
    let whole = zip_of(&[("a.txt", vec![b'a'; 999])]);
    let mut huge = whole.clone();
    let directory = huge.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    huge[directory + 24..][..4].copy_from_slice(&((256_u32 << 20) + 1).to_le_bytes());
    for (name, bytes, message) in [
        ("a.imd", imd.clone(), "an ImageDisk (.IMD) image, which beige does not read; convert it"),
        ("imd.zip", zip_of(&[("a.imd", imd)]), "imd.zip/a.imd: this is an ImageDisk"),
        ("a.img", vec![1; 5000], "not a disk image"),
        ("cut.zip", whole[..whole.len() / 2].into(), "the zip is cut off or damaged"),
        ("huge.zip", huge, "more than the limit of 256 MB"),
        ("up.zip", zip_of(&[("../a", vec![])]), "member ../a: its path leads out of the disk"),
    ] {
        beige(scratch.write(name, bytes), &format!("run {name} --ui none"))
            .exits(125)
            .says(message);
    }
}

#[test]
fn zips_named_like_disks_are_a_set_but_a_single_one_is_a_file() {
    let scratch = install_set();
    let zipped = |name| zip_of(&[(name, scratch.read(name))]);
    let members = [("disk1.zip", zipped("one.img")), ("Disk 2.zip", zipped("two.img"))];
    installs(scratch.write("set.zip", zip_of(&members)), "set.zip");
    scratch.write("lone/disk1.zip", &members[0].1);
    beige(&scratch, "run lone --ui none").exits(125).says("If DISK1.ZIP is one of the disks");
}

#[test]
fn a_shrunk_zip_is_read_and_an_unknown_method_is_named() {
    let with_method = |method: u8, content: &[u8]| {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        zip.start_file("go.bat", stored).unwrap();
        zip.write_all(content).unwrap();
        let mut bytes = zip.finish().unwrap().into_inner();
        let directory = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        let mut checksum = flate2::Crc::new();
        checksum.update(b"@exit 42");
        for method_offset in [8, directory + 10] {
            bytes[method_offset] = method;
            bytes[method_offset + 6..][..4].copy_from_slice(&checksum.sum().to_le_bytes());
            bytes[method_offset + 14] = 8;
        }
        bytes
    };
    // Eight literal codes of nine bits each.
    let codes = b"@exit 42".iter().rev().fold(0_u128, |codes, &byte| codes << 9 | u128::from(byte));
    let scratch = Scratch::new();
    for (method, status, message) in [(1, 42, ""), (12, 125, "extract the zip")] {
        scratch.write("a.zip", with_method(method, &codes.to_le_bytes()[..9]));
        beige(&scratch, "run a.zip --start go --ui none").exits(status).says(message);
    }
}

#[test]
fn a_disk_that_never_went_in_is_named() {
    let scratch = install_set();
    scratch.write("one/go.bat", "@pause\n@copy *.dat c:");
    let run = |keys| beige(&scratch, &format!("run one two --start go --ui none --keys {keys}"));
    run("x").exits(0).says("disk 2 (two) was never in A:");
    let changed = scratch.beige(&["run", "one", "two", "--start=go", "--keys={DISK 2}x"]);
    assert!(!changed.says("C:\\LEVEL.DAT").stderr.contains("never"));
}

#[cfg(unix)]
#[test]
fn a_write_that_the_host_refuses_leaves_the_old_file() {
    let scratch = install_set();
    scratch.write("out/GAME.EXE", "old");
    let line = "ulimit -f 1; exec \"$0\" run one.img two.img --drive C=out --keys x --ui none";
    let mut shell = std::process::Command::new("sh");
    let ran = shell.args(["-c", line, common::BEIGE]).current_dir(scratch.path("")).output();
    assert_eq!(ran.unwrap().status.code(), Some(125));
    assert_eq!(scratch.read_text("out/GAME.EXE"), "old");
}
