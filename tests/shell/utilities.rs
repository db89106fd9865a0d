//! The external commands that are built in.

use beige::{Disk, Model};

use super::*;

const TREE: [(&str, &str); 3] = [("A.TXT", "a"), ("ART/B.TXT", "b"), ("ART/BIG/C.PIC", "c")];

fn run_with_keys(builder: Builder, keys: &str) -> Outcome {
    let mut pc = builder.build().unwrap();
    pc.type_keys(keys).unwrap();
    finish(pc)
}

#[test]
fn find_selects_numbers_and_counts_lines() {
    let text = [("T", "One \"1\"\r\ntwo\r\nnone\x1Aone")];
    let find = |line: &str| run_with(&format!("{line}\necho %errorlevel%"), &text);
    find("find /i/n \"one\" t").prints("\n---------- T\n[1]One \"1\"\n[3]none\n0\n");
    find("find \"e \"\"1\"\"\" < t").prints("One \"1\"\n0\n");
    find("type t | find /v /c \"\"").prints("3\n0\n");
    find("ver | find \"3.30\" > nul").prints("1\n");
    find("find /c \"w\" x t")
        .prints_and_complains("\n---------- T: 1\n2\n", "File not found - x\n");
}

#[test]
fn choice_gives_the_place_of_its_key_or_times_out() {
    let choose = |line: &str, keys| {
        run_with_keys(batch_with(format!("@{line}\n@echo %errorlevel%"), &[]), keys)
    };
    choose("choice Go on", "x{F1}n").prints("Go on[Y,N]?N\n2\n");
    choose("choice /c:aAb /s /n \"a/b: \"", "A").prints("a/b: A\n2\n");
    choose("echo y| choice.com", "").prints("[Y,N]?Y\n1\n");
    choose("choice /c123 /t:3,5", "2").prints("[1,2,3]?2\n2\n");
    let waited = choose("choice /c123 /t:3,5", "").prints("[1,2,3]?3\n3\n");
    assert_eq!(waited.pc.elapsed().as_secs(), 5);
    choose("choice /x", "").prints_and_complains("255\n", "Invalid switch - /x\n");
}

#[test]
fn choice_changes_the_disk_only_after_a_missed_file() {
    let main = "@echo off\nchoice/n\ntype id\nif not exist more.dat choice/n\ntype id";
    let second = Disk::from_files([("ID", "2"), ("MORE.DAT", "")]).unwrap();
    run_with_keys(batch_with(main, &[("ID", "1")]).disk(second), "yy").prints("Y\n1Y\n2");
}

#[test]
fn xcopy_copies_trees_and_makes_their_directories() {
    run_with(
        "xcopy a:*.txt c:\\new\\game /s /v\nif exist c:\\new\\game\\art\\big\\nul echo no",
        &TREE,
    )
    .prints("A:A.TXT\nA:ART\\B.TXT\n        2 File(s) copied\n")
    .leaves("C:\\NEW\\GAME\\ART\\B.TXT", "b");
    run_with("md art\\e\nxcopy art c:\\ /s/e > nul\nif exist c:\\e\\nul echo made", &TREE)
        .prints("made\n")
        .leaves("C:\\BIG\\C.PIC", "c");
    run_with("echo f| xcopy a.txt c:\\f\necho d| xcopy a.txt c:\\d", &TREE)
        .leaves("C:\\F", "a")
        .leaves("C:\\D\\A.TXT", "a");
}

#[test]
fn xcopy_tells_its_failures_apart() {
    for (line, code) in [("*.x c:", 1), ("art art\\x /s", 4), ("a.txt q:", 4), ("a.txt a:", 5)] {
        assert_eq!(run_with(&format!("xcopy {line}"), &TREE).code, code, "{line}");
    }
}

#[test]
fn attrib_shows_and_changes_attributes() {
    run_with("attrib +r +h -a *.txt /s\nattrib -h a.txt\nattrib *.txt /s\ndel a.txt", &TREE)
        .prints_and_complains(
            "       R     A:\\A.TXT\n      HR     A:\\ART\\B.TXT\n",
            "Access denied\n",
        );
}

#[test]
fn more_waits_after_each_screen() {
    let text = "line\r\n".repeat(50);
    run_with_keys(batch_with("@type t | more", &[("T", &text)]), "ab")
        .prints_and_complains(&"line\n".repeat(50), &"-- More --\n".repeat(2));
    run_with("more < t > u", &[("T", &text)]).leaves("A:\\U", &text);
}

#[test]
fn mode_sets_the_text_modes_that_the_card_has() {
    let wide = format!("@mode co40\n@echo {}", "x".repeat(41));
    let on = |model| finish(batch_with(&wide, &[]).model(model).build().unwrap());
    assert_eq!(on(Model::Cga).pc.screen().lines().nth(1), Some("x"));
    assert_eq!(on(Model::Mda).code, 1);
}

#[test]
fn a_program_of_the_same_name_comes_first() {
    run_with("find \"x\"", &[("FIND.BAT", "echo mine")]).prints("mine\n");
}
