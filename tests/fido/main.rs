//! Fido scripts and the modem, through the library and the command.

#[path = "../common/mod.rs"]
mod common;
mod files;
mod line;
mod machine;
mod tcp;

use beige::{Builder, Pc, Stop};

/// Answers at 42, repeats each line in brackets, and hangs up after `bye`.
const ECHO_BOARD: &str = r#"
    say "A BROKEN RECORD"
    :again
    send "> "
    ask line
    if line "bye" done
    say "[{line}]"
    goto again
    :done
"#;

fn script(text: &str) -> Builder {
    common::pc_with(&[("T.SCR", text)])
}

#[track_caller]
fn run(builder: Builder, keys: &str) -> (Pc, Stop) {
    let mut pc = builder.build().unwrap();
    pc.add_board("42", ECHO_BOARD.as_bytes()).unwrap();
    pc.type_keys(keys).unwrap();
    let stop = pc.run().unwrap();
    (pc, stop)
}

#[track_caller]
fn finish(builder: Builder, keys: &str) -> Pc {
    let (pc, stop) = run(builder, keys);
    assert_eq!(stop, Stop::Exited(0), "{}", pc.screen());
    pc
}

fn status_line(pc: &Pc) -> String {
    pc.screen().lines().last().unwrap().trim().to_owned()
}

/// Each case is a script, with `|` between its lines, and its last message.
#[track_caller]
fn assert_messages(cases: &[(&str, &str)]) {
    for (lines, expected) in cases {
        assert_eq!(
            status_line(&finish(script(&lines.replace('|', "\n")), "")),
            *expected,
            "{lines}"
        );
    }
}

#[track_caller]
fn failure(builder: Builder) -> String {
    builder.build().and_then(|mut pc| pc.run()).unwrap_err().to_string()
}
