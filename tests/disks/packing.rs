//! `list`, `unpack` and `pack`.

use super::*;

/// Where the name and the unpacked size are in the header of an archive's first member.
const NAME_OFFSET: usize = 3;
const SIZE_OFFSET: usize = 0x15;

#[test]
fn unpack_undoes_pack_and_pack_repeats_itself() {
    let scratch = install_set();
    beige(&scratch, "unpack one.img --to files").exits(0).says("--label 'ONE'");
    beige(&scratch, "unpack files/PROGRAM.PEA files/SETUP.IEA --to inner").exits(0);
    assert_eq!(scratch.read_text("inner/SETUP.TXT"), SCRIPT);
    assert_eq!(scratch.read("inner/GAME.EXE"), scratch.read("game.exe"));
    for (line, original) in [
        ("pack files --to again --format img --label ONE", "one.img"),
        ("pack inner/GAME.EXE --to again --format pea", "one/program.pea"),
        ("pack inner/SETUP.TXT --to again --format iea", "one/setup.iea"),
    ] {
        beige(&scratch, line).exits(0);
        assert!(scratch.read("again") == scratch.read(original), "{line}");
    }
}

#[test]
fn list_shows_disks_archives_and_scripts() {
    let scratch = install_set();
    let disk = beige(&scratch, "list one.img").exits(0);
    disk.says("one.img: label ONE\n")
        .says("         5  1989-12-01 00:00:00  READ.ME\n")
        .says("359424 bytes free");
    beige(&scratch, "list one/program.pea")
        .says("LZW     1989-11-23 14:35:20  GAME.EXE\n1 file, 2500 bytes");
    assert_eq!(beige(&scratch, "list one/setup.iea").stdout, SCRIPT);
    beige(&scratch, "list setup.txt").exits(125).says("it is plain text");
}

#[test]
fn an_export_of_the_file_viewer_packs_with_its_header() {
    let scratch = Scratch::new();
    scratch.write(
        "a.txt",
        "[Script]\r\n[Header]\r\n01 02 03 04 05 06 07 08 09 0A\r\n[Code]\r\nsay \"ÉÍ\x1B\"\r",
    );
    beige(&scratch, "pack a.txt --to a.iea").exits(0);
    assert_eq!(scratch.read("a.iea")[..10], [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    assert_eq!(beige(&scratch, "list a.iea").stdout, "say \"╔═←\"\n");
    beige(&scratch, "unpack a.iea --raw").exits(0);
    assert_eq!(scratch.read("a.TXT"), b"say \"\xC9\xCD\x1B\"\r");
}

#[test]
fn a_floppy_is_as_large_as_its_files_need() {
    let scratch = Scratch::new();
    scratch.write("d/sub/A long name.text", vec![1; 400 << 10]).write("d/.git/config", "");
    for _ in 0..2 {
        beige(&scratch, "pack d --to d/a.img")
            .exits(0)
            .says("1 file, 409600 bytes, as a 720 KB floppy");
    }
    beige(&scratch, "list d/a.img").says("SUB\\ALONGN~1.TEX");
    beige(&scratch, "pack d/sub --to b.img --size 360")
        .exits(125)
        .says("a 360 KB floppy has too little room");
    beige(&scratch, "pack d --to b.pea").exits(125).says("SUB is a folder");
    assert!(!scratch.path("b.img").exists() && !scratch.path("b.pea").exists());
}

#[test]
fn a_bad_archive_names_the_member_and_leaves_the_old_file() {
    let scratch = install_set();
    let archive = scratch.read("one/program.pea");
    let patched = |offset: usize, bytes: &[u8]| {
        [&archive[..offset], bytes, &archive[offset + bytes.len()..]].concat()
    };
    let many = patched(SIZE_OFFSET, &(253_u32 << 20).to_le_bytes()).repeat(2);
    for (bytes, message) in [
        (archive[..archive.len() - 1].into(), "member GAME.EXE: the archive is cut off"),
        (patched(SIZE_OFFSET, &[0xFF]), "member GAME.EXE: it holds 2500 bytes"),
        (many, "member GAME.EXE: it unpacks to more than the limit of 504 MB"),
        (patched(NAME_OFFSET, b"../OUT.X\0"), "member ../OUT.X: that is no name for a file"),
        (patched(NAME_OFFSET, b"CON\0"), "member CON: that is no name for a file"),
    ] {
        scratch.write("bad.pea", bytes).write("out/GAME.EXE", "old");
        beige(&scratch, "unpack bad.pea --to out").exits(125).says(message);
        assert_eq!(scratch.read_text("out/GAME.EXE"), "old");
        assert_eq!(std::fs::read_dir(scratch.path("out")).unwrap().count(), 1);
    }
}
