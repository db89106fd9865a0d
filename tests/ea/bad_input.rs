//! Errors, warnings, limits and damaged files.

use std::time::Duration;

use crate::common::{Scratch, data, fuzz, pc_with};
use crate::{archive, error, output, pc_for};

#[test]
fn an_error_names_its_line_and_column_and_says_what_to_do() {
    for (line, column, message) in [
        ("x = 1 + nothing", 9, "`nothing` was never set"),
        ("say \"a\" + nothing$", 11, "`nothing$` was never set"),
        ("x = colorcard", 5, "but `ColorCard` was"),
        ("x = 1 / (1 - 1)", 7, "division by zero"),
        ("x = \"1\"", 5, "this is a string"),
        ("x = (1", 7, "`)` is wanted at the end"),
        ("  say \"open", 7, "not closed"),
        ("print 1", 1, "`print` is not a statement"),
        ("goto nowhere", 6, "no label `nowhere`"),
        ("return", 1, "without a `GOSUB`"),
        ("else", 1, "belongs to no `IF`"),
        ("if (0)", 1, "no `ENDIF`"),
        ("if (1 = 1) cls", 7, "`)` is wanted"),
        ("if 1 cls", 4, "`(` is wanted"),
        ("atsay 1 \"x\"", 9, "a comma is wanted"),
        ("dialog 0, \"x\", \"y\"", 11, "a string variable"),
        ("fsay 9, \"x\"", 1, "handle 9"),
    ] {
        let found = error(pc_for(&format!("# first\n\n{line}"), &[]));
        assert_eq!((found.line(), found.column()), (Some(3), Some(column)), "{found}");
        let shown = found.to_string();
        assert!(found.message().contains(message), "{shown}");
        assert!(["SETUP.TXT:3:", line, "help:"].iter().all(|part| shown.contains(part)), "{shown}");
    }
}

#[test]
fn check_warns_of_each_leniency_and_fails_only_on_errors() {
    let scratch = Scratch::new();
    let long_string = format!("say \"{}\"", "x".repeat(119));
    for (line, status, message) in [
        ("# nothing", 0, "no statements"),
        ("x = 1.5", 0, "fraction"),
        ("cls now", 0, "rest of the line"),
        ("if (1 >= 1) cls", 0, "`>=`"),
        ("x = -1", 0, "minus sign"),
        ("if (1) then cls", 0, "`THEN`"),
        ("colorf 1,2", 0, "`colorf`"),
        ("say hello", 0, "without quotes"),
        ("atsay 25,0,\"\"", 0, "0 to 24"),
        (":a\n:a", 0, "already"),
        ("twenty_letters_long_ = 1", 0, "longer than 19"),
        (&long_string, 0, "longer than 118"),
        (&long_string, 0, "longer than 120"),
        ("exit\ngoto nowhere", 1, "no label"),
        ("endif", 1, "ends no `IF`"),
        ("if (1)", 1, "no `ENDIF`"),
        ("exit never", 1, "never set"),
    ] {
        scratch
            .write("A.TXT", line)
            .beige(&["check", "A.TXT", "--lang", "ea"])
            .exits(status)
            .says(message);
    }
}

#[test]
fn only_strict_refuses_what_overflows_the_original() {
    let fits = format!(
        "nineteen_letters_ok = 1\n#{}\na$ = \"{}\"\nb$ = a$ + a$",
        "-".repeat(119),
        "x".repeat(59)
    );
    crate::finish(pc_for(&fits, &[]).strict(true), "");
    for more in [" + \"x\"", "\ntwenty_letters_long_ = 1", &format!("\n#{}", "-".repeat(120))] {
        let script = format!("{fits}{more}\nsay 1");
        assert_eq!(output(&script), "1");
        assert!(error(pc_for(&script, &[]).strict(true)).message().contains("longer than"));
    }
}

#[test]
fn each_limit_has_its_error() {
    let doubled = |times: usize| format!("a$ = \"x\"\n{}", "a$ = a$ + a$\n".repeat(times));
    let many_strings: String = (0..2048).map(|number| format!("s{number}$ = a$\n")).collect();
    for (script, message) in [
        (format!("x = {}1{}", "(".repeat(100), ")".repeat(100)), "limit of 100"),
        (":a\ngosub a".into(), "limit of 100000"),
        (doubled(16), "limit of 65535"),
        (doubled(15) + &many_strings, "limit of 64 MB"),
        (doubled(15) + "f = fopen \"C:F\"\n:a\nfsay f, a$\ngoto a", "open files hold more"),
        ("\n".repeat(2_000_001), "limit of 2000000 lines"),
    ] {
        let found = error(pc_for(&script, &[]));
        assert!(found.message().contains(message), "{}", found.message());
    }
    assert_eq!(output(&format!("x = 0{}\nsay x", " + 1".repeat(50_000))), "50000");
    assert!(output(&format!("say {}1", "(1+\"a\"+".repeat(90))).starts_with("(1a(1a"));
    assert_eq!(output("n = 0\n:a\nn = n + 1\nif (fopen (\"C:\" + n)) goto a\nsay n"), "251");
}

#[test]
fn fuzz_scripts_never_panic() {
    let sample = std::fs::read(data("ea/SAMPLE.TXT")).unwrap();
    let demo = include_bytes!("../../assets/install/INSTALL.TXT");
    let odd = b"say a b + (c$ + 1\nif (-1) if (x == y) r = call a b,c\nr = exists(\"*\")+chr_to_int 1\ncopy *.*, C:\\\n";
    fuzz(&[&sample, demo, odd], 300, |script| {
        for is_strict in [false, true] {
            let builder = pc_with(&[("SETUP.TXT", script)]).language(beige::Language::Ea);
            if let Ok(mut pc) = builder.strict(is_strict).build() {
                pc.type_keys("C{ENTER}{ESC}").unwrap();
                _ = pc.run_for(Duration::from_millis(100)).map_err(|error| error.to_string());
            }
        }
    });
}

#[test]
fn fuzz_archives_write_only_into_their_folder() {
    let sample = archive(&[("ONE.DAT", b"first"), ("TWO", b"")]);
    fuzz(&[&sample], 100, |bytes| {
        let script = "ok = makedir \"C:\\IN\"\nunpack \"A.PEA\", \"C:\\IN\"\nexit CopyError";
        let mut pc = pc_for(script, &[("A.PEA", bytes)]).build().unwrap();
        pc.run().unwrap();
        assert!(pc.written_files().iter().all(|path| path.starts_with(r"C:\IN\")));
    });
}

#[test]
fn one_line_of_another_language_is_one_error() {
    let script = "a = 1\nsay a\nprint \"x\"\nsay \"y\"\nexit 0\n";
    let ran = Scratch::new().write("T.TXT", script).beige(&["check", "T.TXT"]).exits(1);
    ran.says("T.TXT:3:").says("1 error");
}
