//! The internal commands, and the words and layout that MS-DOS 5 gives them.

use beige::Disk;

use super::*;

const TEXTS: [(&str, &str); 2] = [("A.TXT", "alpha\x1Ahidden"), ("B.TXT", "beta")];

#[test]
fn dir_lists_sizes_dates_and_totals() {
    let lines =
        "@echo off\nc:\ndate 11-23-89\ntime 2:35p\nmd games\necho hello>read.me\ndir\ndir/w/l";
    let disk = Disk::blank(10 << 20).with_label("hard disk");
    let listing = |body: &str| {
        format!(
            "\n Volume in drive C is HARD DISK\n Directory of C:\\\n\n{body}        \
             2 file(s)          7 bytes\n                    10481664 bytes free\n"
        )
    };
    let long = "GAMES        <DIR>     11-23-89   2:35p\nREAD     ME          7 11-23-89   2:35p\n";
    finish(batch_with(lines, &[]).drive('C', disk).build().unwrap())
        .prints(&(listing(long) + &listing("[games]         read.me\n")));
}

#[test]
fn dir_selects_sorts_and_descends() {
    let files = [TEXTS[0], TEXTS[1], ("d/c.txt", "")];
    run_with("dir /b /os .txt\ndir/b/s c\ndir /b /ad\nset dircmd=/b\ndir x\ndir /q", &files)
        .prints_and_complains(
            "B.TXT\nA.TXT\nA:\\D\\C.TXT\nD\n",
            "File not found\nInvalid switch - /q\n",
        );
}

#[test]
fn dir_pauses_after_each_screen() {
    let names: Vec<String> = (10..40).map(|number| format!("{number}.TXT")).collect();
    let files: Vec<_> = names.iter().map(|name| (name.as_str(), "")).collect();
    let mut pc = batch_with("@dir /p", &files).build().unwrap();
    assert_eq!(pc.run().unwrap(), Stop::WaitingForKey);
    assert!(pc.screen().contains("Volume in drive A") && !pc.screen().contains("39  "));
    pc.type_keys(" ").unwrap();
    assert!(finish(pc).output.contains("33 file(s)"));
}

#[test]
fn copy_keeps_all_bytes_and_the_date() {
    run_with("md c:\\d\ncopy *.txt c:\\d\ncopy a.txt *.bak >nul\ndir c:\\d\\b.txt >list", &TEXTS)
        .prints("A.TXT\nB.TXT\n        2 file(s) copied\n")
        .leaves("C:\\D\\A.TXT", TEXTS[0].1)
        .leaves("A.BAK", TEXTS[0].1);
    assert!(run_with("copy b.txt c:\ndir c:", &TEXTS).output.contains(" 4 01-01-80  12:00a"));
}

#[test]
fn copy_joins_as_text_unless_told_otherwise() {
    let lines = "ctty nul\ncopy a.txt+b.txt text\ncopy /b a.txt + b.txt binary
                 copy *.txt all.txt\ncopy *.txt all.txt\ncopy b.txt/b+a.txt/a /b\ncopy nul empty";
    run_with(lines, &TEXTS)
        .prints("")
        .leaves("TEXT", "alphabeta\x1A")
        .leaves("BINARY", "alpha\x1Ahiddenbeta")
        .leaves("ALL.TXT", "alphabeta\x1A")
        .leaves("B.TXT", "betaalpha\x1Ahidden")
        .leaves("EMPTY", "");
}

#[test]
fn a_copy_that_fails_changes_nothing() {
    let lines = "@echo off\ncopy b.txt c:x >nul\ncopy big c:x\ncopy b.txt\ncopy nope c:";
    let pc =
        batch_with(lines, &[TEXTS[1], ("BIG", &"x".repeat(2000))]).drive('C', Disk::blank(1024));
    finish(pc.build().unwrap()).leaves("C:\\X", "beta").prints_and_complains(
        &"        0 file(s) copied\n".repeat(3),
        "Insufficient disk space - C:\\X\nFile cannot be copied onto itself\nFile not found - nope\n",
    );
}

#[test]
fn copy_con_takes_typed_lines_and_shows_files() {
    let mut pc = batch_with("@copy con note >nul\n@copy note con >nul", &[]).build().unwrap();
    pc.type_keys("hi{ENTER}{F6}{ENTER}").unwrap();
    finish(pc).leaves("NOTE", "hi\r\n").prints("hi\n^Z\nhi\n");
}

#[test]
fn type_stops_at_ctrl_z() {
    run_with("type a.txt\ntype nope\ntype\ntype a b", &TEXTS).prints_and_complains(
        "alpha",
        "File not found - nope\nRequired parameter missing\nToo many parameters - b\n",
    );
}

#[test]
fn ren_and_del_take_wildcards() {
    run_with("ren *.txt *.old\nren a.old b.old\ndel a*.*\nerase nope\ndir /b *.old", &TEXTS)
        .prints_and_complains("B.OLD\n", "Duplicate file name or file not found\nFile not found\n");
}

#[test]
fn del_asks_before_it_empties_a_folder() {
    let files = [("d/a", ""), ("d/b", ""), ("d/c", "")];
    let lines = "echo n|del d >nul\necho nyn|del d\\*.* /p >nul\ndir /b d\necho y|del d\nrd d";
    run_with(lines, &files)
        .prints("A\nC\nAll files in directory will be deleted!\nAre you sure (Y/N)?y\n");
}

#[test]
fn folders_are_made_entered_and_removed() {
    run(
        "md d\nmkdir d\nmd d\\e\ncd\\d\\e\ncd\ncd..\nrd \\d\ntruename e\\..\\x\ncd c:\ncd nope\nq:",
    )
    .prints_and_complains(
        "A:\\D\\E\nA:\\D\\X\nC:\\\n",
        "Directory already exists\nAttempt to remove current directory\nInvalid directory\n\
             Invalid drive specification\n",
    );
}

#[test]
fn settings_are_shown_and_changed() {
    run("ver\nvol\nbreak on\nbreak\nverify\nverify x\npath;\npath\nset comspec=\nset a= b\nset\nchcp")
        .prints_and_complains(
            "\nMS-DOS Version 5.00\n\n\n Volume in drive A has no label\nBREAK is on\nVERIFY is off\n\
             No Path\nPROMPT=$P$G\nA= b\nActive code page: 437\n",
            "Must specify ON or OFF\n",
        );
}

#[test]
fn the_date_and_the_time_can_be_set() {
    let outcome =
        run("date 2/29/1988\ndate 2-30-88\ntime 25\necho 12:05a|time >nul\necho.|date\necho.|time");
    assert_eq!(outcome.errors, "Invalid date\nInvalid time\n");
    let expected =
        "Current date is Mon 02-29-1988\nEnter new date (mm-dd-yy): \nCurrent time is 12:05:00.";
    assert!(outcome.output.starts_with(expected), "{}", outcome.output);
}

#[test]
fn cls_clears_the_screen_and_prints_nothing() {
    assert_eq!(run("echo old\ncls\necho new").prints("old\nnew\n").pc.screen().trim_end(), "new");
}

#[test]
fn a_blank_answer_keeps_the_date_and_the_time() {
    run("echo. | date > nul\necho. | time > nul").prints("");
}

#[test]
fn the_environment_ends_at_its_limit_and_keeps_what_it_had() {
    let value = "x".repeat(8000);
    let lines: String = "ABCDE".chars().map(|name| format!("set {name}={value}\n")).collect();
    run(&format!("{lines}if not %D%.==. echo [%E%]\ncode 7\necho %errorlevel%"))
        .prints_and_complains("[]\n7\n", "Out of environment space\n");
}
