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
