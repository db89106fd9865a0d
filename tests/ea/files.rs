//! Files, folders, archives and programs.

use beige::{Disk, Stop};

use crate::{archive, error, finish, output, pc_for, shown};

const HELPER: &[u8] = include_bytes!("../data/ea/helper.com");

/// A script that prints the result of each call.
fn results_of(calls: &[&str]) -> String {
    calls.iter().map(|call| format!("r = {call}\nsay r\n")).collect()
}

#[test]
fn folder_and_drive_functions_give_their_documented_numbers() {
    let calls = [
        (r#"drivevalid "c""#, 1),
        (r#"drivevalid "C:\""#, 1),
        (r#"drivevalid "Q""#, 0),
        (r#"drivevalid "?""#, 0),
        (r#"makedir "C:\GAMES""#, 1),
        (r#"makedir "C:\GAMES""#, 0),
        (r#"makedir "C:\NO\WAY""#, 0),
        (r#"exists "c:\games\""#, 2),
        (r#"exists "C:\""#, 2),
        (r#"exists "*.TXT""#, 1),
        (r#"exists "NOTHING""#, 0),
        (r#"chdrive "Q""#, 0),
        ("chrive C", 1),
        (r#"chdir "NO""#, 0),
        (r"chdir \GAMES", 1),
        (r#"delete "NOTHING""#, 2),
        (r#"delete "\NO\WAY""#, 3),
        (r#"diskspace "B""#, 0),
        ("CriticalError", 3),
    ];
    let script = results_of(&calls.map(|call| call.0)) + "say CurrentDrive$ + CurrentPath$";
    assert_eq!(output(&script), calls.map(|call| format!("{}|", call.1)).concat() + r"C\GAMES");
}

#[test]
fn copy_takes_wildcards_and_a_folder_a_drive_or_a_name() {
    let script = r#"
        ok = makedir "C:\D"
        copy "*.DOC", "C:\D\"
        copy "A.DOC", "C:"
        copy "A.DOC", "C:\D\NEW.TXT"
        copy "*.DOC", "C:\*.BAK"
        say CopyError
        ok = delete "C:\?.BAK"
        copy "*.NO", "C:"
        say CopyError
        copy "*.DOC", "C:\NOWHERE"
        say CopyError
    "#;
    let pc = finish(pc_for(script, &[("A.DOC", b"a"), ("BB.DOC", b"b")]), "");
    assert_eq!(pc.screen().trim_end(), "0\n2\n3");
    let mut written = pc.written_files();
    written.sort();
    assert_eq!(
        written,
        [r"C:\A.DOC", r"C:\BB.BAK", r"C:\D\A.DOC", r"C:\D\BB.DOC", r"C:\D\NEW.TXT"]
    );
}

#[test]
fn a_full_or_protected_disk_sets_the_error_variables() {
    let script = "copy \"SETUP.TXT\", \"C:\"\nsay CopyError + \" \" + CriticalError";
    let with = |disk| shown(pc_for(script, &[]).drive('C', disk), "");
    assert_eq!(with(Disk::blank(1 << 20).with_capacity(0)), "39 0");
    assert_eq!(with(Disk::blank(1 << 20).write_protected()), "19 1");
}

#[test]
fn a_file_reaches_its_drive_only_when_it_is_whole() {
    let script = r#"
        f = fopen "C:\OLD.TXT"
        fsay f, "new " + 1
        dialog 0, k$, ""
        fsay f
        bad = fopen "C:\NO\WAY"
        fsay bad, "lost"
        say bad
    "#;
    let disk = Disk::from_files([("OLD.TXT", "old")]).unwrap();
    let mut pc = pc_for(script, &[]).drive('C', disk).build().unwrap();
    assert_eq!(pc.run().unwrap(), Stop::WaitingForKey);
    assert_eq!(pc.read_file(r"C:\OLD.TXT").unwrap(), b"old");
    pc.type_keys("x").unwrap();
    assert_eq!(pc.run().unwrap(), Stop::Exited(0));
    assert_eq!(pc.read_file(r"C:\OLD.TXT").unwrap(), b"new 1\r\n\r\n");
    assert_eq!(pc.screen().trim(), "0");
}

#[test]
fn unpack_lists_its_members_unless_it_is_quiet() {
    let archives = [archive(&[("ONE", b"1")]), archive(&[("TWO.DAT", b"2")])];
    let files = [("A.PEA", &archives[0][..]), ("B.PEA", &archives[1])];
    let pc = finish(pc_for("unpack \"*.PEA\", \"C:\", q\nunpack \"B.PEA\", \"C:\\\"", &files), "");
    assert_eq!(pc.screen().trim_end(), "Unpacking TWO.DAT");
    assert_eq!(pc.read_file(r"C:\ONE").unwrap(), b"1");
}

#[test]
fn a_bad_archive_names_its_member_and_replaces_nothing() {
    let good = archive(&[("FIRST", b"new"), ("SECOND", b"new")]);
    let mut lying = good.clone();
    lying[48 + 3 + 0x15] = 200;
    let escaping = archive(&[("FIRST", b"new"), (r"..\SECOND", b"new")]);
    for bad in [&good[..good.len() - 1], &lying, &escaping] {
        let builder = |script| {
            let disk = Disk::from_files([("FIRST", "old")]).unwrap();
            pc_for(script, &[("BAD.PEA", bad)]).drive('C', disk)
        };
        let message = error(builder("unpack \"BAD.PEA\", \"C:\"")).to_string();
        assert!(message.contains("BAD.PEA: member") && message.contains("SECOND"), "{message}");
        let pc = finish(builder("unpack \"BAD.PEA\", \"C:\"\nsay CopyError"), "");
        assert_eq!(pc.screen().trim_end(), "13");
        assert_eq!(pc.read_file(r"C:\FIRST").unwrap(), b"old");
    }
}

#[test]
fn a_script_sees_the_mode_and_the_file_that_a_called_program_leaves() {
    let script = r#"
        before = VideoMode
        missing = call "NOTHING"
        result = call "HELPER" "one", "t" + "wo"
        found = exists "C:\TAIL.TXT"
        say missing + " " + result + " " + before + " " + VideoMode + " " + found
    "#;
    let pc = finish(pc_for(script, &[("HELPER.COM", HELPER)]), "");
    assert_eq!(pc.screen().trim_end(), "-1 0 3 2 1");
    assert_eq!(pc.read_file(r"C:\TAIL.TXT").unwrap(), b" one two");
}

#[test]
fn exec_ends_the_script_with_the_programs_exit_code() {
    let script = "r = exec \"NOTHING\"\nr = exec \"A:\\HELPER.COM\", r\nexit 1";
    let mut pc = pc_for(script, &[("HELPER.COM", HELPER)]).build().unwrap();
    assert_eq!(pc.run().unwrap(), Stop::Exited(7));
    assert_eq!(pc.read_file(r"C:\TAIL.TXT").unwrap(), b" -1");
}
