//! `beige explore`.

use crate::common::{Ran, Scratch};
use crate::scratch;

fn explore(script: &str, options: &[&str]) -> (Scratch, Ran) {
    let scratch = Scratch::new();
    let ran = scratch.write("A.TXT", script).beige(&[&["explore", "A.TXT"], options].concat());
    (scratch, ran)
}

/// Runs the first command that is printed after `text`. No word of these has a space.
fn reproduce(scratch: &Scratch, explored: &Ran, text: &str) -> Ran {
    let (_, after) =
        explored.stdout.split_once(text).unwrap_or_else(|| panic!("{text}: {explored:?}"));
    let command = after.lines().find_map(|line| line.trim().strip_prefix("beige ")).unwrap();
    scratch.beige(&command.split(' ').map(|word| word.trim_matches('\'')).collect::<Vec<_>>())
}

#[test]
fn the_sample_has_no_fault_and_each_ending_can_be_reproduced() {
    let scratch = scratch();
    let explored = scratch.beige(&["explore", "disk1.img", "disk2.img"]).exits(0);
    for code in 0..=5 {
        reproduce(&scratch, &explored, &format!("exit code {code} at")).exits(code);
    }
    explored.says("no faults");
}

#[test]
fn a_fault_that_needs_one_card_and_two_answers_is_found() {
    let script = r#"
        dialog 0, key$, "Which?"
        choice = chr_to_int key$ - 48
        if (choice != 7) exit 1
        dialog 8, word$, "Word?"
        copy$ = word$
        if (copy$ == "tandy")
            if (ColorCard == 6) x = 1 / (choice - 7)
        endif
        exit
        say "dead"
    "#;
    let (scratch, explored) = explore(script, &[]);
    let explored =
        explored.exits(1).says("11  say \"dead\"").says("1 line never reached, 1 fault.");
    reproduce(&scratch, &explored, "\nFaults").exits(125).says("division by zero");
    explored.says("on tandy\n    beige run A.TXT --machine tandy --keys '7tandy{ENTER}'");
}

#[test]
fn little_memory_old_dos_and_a_full_disk_are_tried() {
    let script = r#"
        if (MemorySize < 200) exit 1
        if (DosVersion == 330) exit 2
        copy "A.TXT", "C:"
        if (CopyError) exit 3
        if (JoySticks) exit 4
    "#;
    let (scratch, explored) = explore(script, &["--machine=cga"]);
    for code in 1..=4 {
        reproduce(&scratch, &explored, &format!("exit code {code} at")).exits(code);
    }
}

#[test]
fn an_endless_loop_is_a_fault_but_a_long_one_is_not() {
    for body in ["if (ColorCard == 0) exit", "n = n + 1"] {
        let script =
            format!("n = 0\ndialog 0, k$, \"\"\nif (k$ != \"CURUP\") exit\n:a\n{body}\ngoto a");
        let (scratch, explored) = explore(&script, &["--machine", "cga"]);
        let explored = explored.exits(1).says("A.TXT:5: a loop, down to line 6, never asks");
        reproduce(&scratch, &explored, "\nFaults").exits(124).says("time limit");
    }
    explore("n = 0\n:a\nn = n + 1\nif (n < 200000) goto a", &["--machine", "cga"]).1.exits(0);
}

#[test]
fn a_file_that_no_disk_holds_is_a_fault_if_the_script_needs_it_or_waits_for_it() {
    let one = ["--machine", "vga"];
    let (scratch, explored) = explore("unpack \"A:LOST.PEA\", \"C:\"", &one);
    let explored = explored.exits(1).says("A.TXT:1: no disk holds A:LOST.PEA");
    reproduce(&scratch, &explored, "\nFaults").says("A:LOST.PEA: file not found");

    let waits = ":a\nok = exists \"A:DISK2.ID\"\nif (ok) exit\ndialog 0, k$, \"Disk 2\"\ngoto a";
    explore(waits, &one).1.exits(1).says("no disk holds A:DISK2.ID");
    explore("ok = exists \"A:EXTRA\"\ndialog 8, f$, \"\"\ncopy f$, \"C:\"", &one).1.exits(0);
}

#[test]
fn states_merge_unless_a_variable_still_matters_and_the_limit_is_told() {
    let question = |n| format!("dialog 0, k{n}$, \"\"\nif (k{n}$ == \"Y\") cls\n");
    let script: String = (0..12).map(question).collect();
    explore(&script, &["--machine", "vga"]).1.exits(0).says("24 states on 2 PCs");

    // Only the second call of the subroutine leads to a use of the first answer.
    let shared = "a$ = \"\"\ngosub ask\nif (k$ == \"Y\") a$ = k$\ngosub ask\nsay a$\ngosub ask\nexit\n\
                  :ask\ndialog 0, k$, \"\"\nreturn";
    explore(shared, &["--machine", "vga"]).1.exits(0).says("8 states on 2 PCs");

    let counts = "n = 0\n:a\ndialog 0, k$, \"\"\nn = n + 1\ngoto a";
    explore(counts, &["--machine", "vga", "--max-states", "9"])
        .1
        .exits(0)
        .says("limit of 9 states");
}

#[test]
fn a_wide_search_replays_the_states_that_it_does_not_keep() {
    let tests: String = "ABCD".chars().map(|key| format!("if (k$ == \"{key}\") cls\n")).collect();
    let step = format!("dialog 0, k$, \"\"\n{tests}all$ = all$ + k$\n");
    let script = format!("all$ = \"\"\n{}if (all$ == \"DDC\") goto lost", step.repeat(3));
    explore(&script, &["--machine", "vga"]).1.exits(1).says("--keys DDC");
}

#[test]
fn only_ea_scripts_can_be_explored() {
    scratch().beige(&["explore", "probe.com"]).exits(125).says("try matrix");
}

#[test]
fn faults_behind_arithmetic_ranges_and_joined_answers_are_found() {
    let key = "dialog 0, k$, \"\"\nn = chr_to_int k$";
    for script in [
        format!("{key} - 48\nif (n * 10 == 70) x = 1 / 0"),
        format!("{key}\nif (n < 65) exit\nif (n > 71) exit\nx = 1 / (n * 2 - 136)"),
        format!("{key}\ndialog 0, l$, \"\"\nif (k$ + l$ == \"XY\") x = 1 / 0"),
        "if (DosVersion / 100 == 3) x = 1 / 0".into(),
        "if (MemorySize > 600) exit\nif (MemorySize > 590) x = 1 / 0".into(),
        "kb = diskspace \"C\" / 1024\nif (kb < 700) exit\nif (kb < 1500) x = 1 / 0".into(),
    ] {
        let (scratch, explored) = explore(&script, &["--machine", "cga"]);
        reproduce(&scratch, &explored.exits(1), "\nFaults").says("division by zero");
    }
}

#[test]
fn a_poorer_pc_walks_a_path_again_only_while_its_difference_can_be_seen() {
    let (prompt, test) = ("dialog 0, k$, \"\"\n", "if (MemorySize < 300) cls\n");
    let states = |script: String| explore(&script, &["--machine=cga", "--drive=C=:memory:"]).1;
    states([test, prompt, prompt].concat()).says("2 states on 2 PCs");
    states([prompt, test, prompt].concat()).says("3 states on 2 PCs");
}

#[test]
fn a_prompt_with_endless_states_does_not_starve_those_after_it() {
    let menu = "all$ = \"\"\n:a\ndialog 0, k$, \"\"\nall$ = all$ + k$\nif (k$ == \"A\") goto a\n\
                if (k$ == \"B\") goto a\nif (all$ == \"\") cls\n";
    let script = format!("{menu}{}x = 1 / 0", "dialog 0, k$, \"\"\n".repeat(12));
    explore(&script, &["--machine=cga", "--max-states=40"]).1.exits(1).says("division by zero");
}
