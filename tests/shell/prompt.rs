//! `beige shell`.

use super::common::Scratch;
use super::*;

#[test]
fn typed_commands_run_until_exit() {
    let mut pc = Pc::builder().shell().build().unwrap();
    let keys = "prompt $n$q$g{ENTER}oops{CTRL+C}set a=1{ENTER}for %x in (%a%) do @echo %x{ENTER}exit{ENTER}";
    pc.type_keys(keys).unwrap();
    finish(pc).prints(
        "\nC:\\>prompt $n$q$g\n\nC=>oops^C\n\nC=>set a=1\n\nC=>for %x in (%a%) do @echo %x\n1\n\nC=>exit\n",
    );
}

#[test]
fn piped_lines_run_and_their_end_ends_the_shell() {
    let scratch = Scratch::new();
    scratch.write("c/code.com", CODE);
    let input = "copy con note\ncafé\n\x1A\ncode 6\n";
    scratch
        .beige_with_input(&["shell", "--drive", "C=c"], input.as_bytes())
        .exits(6)
        .says("C:\\>code 6");
    assert_eq!(scratch.read("c/NOTE"), b"caf\x82\r\n");
}

#[test]
fn commands_explain_themselves() {
    Scratch::new().beige(&["shell", "--", "help"]).exits(0).says("Copies or joins files");
    run("ren /?").prints("Renames files.\n\nREN files name\n");
}
