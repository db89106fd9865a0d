//! The BIOS, keys, saved states and the command line around a run.

#[path = "../common/mod.rs"]
mod common;

mod bios;
mod command;
mod keys;
mod states;

use beige::{Builder, Pc, Stop};

fn program(name: &str) -> Vec<u8> {
    std::fs::read(common::data(&format!("runner/{name}.com"))).unwrap()
}

fn pc_running(name: &str) -> Builder {
    common::pc_with(&[("TEST.COM", program(name))])
}

/// What the program prints before it exits with code 0.
fn output(builder: Builder, keys: &str) -> String {
    let mut pc = builder.build().unwrap();
    pc.type_keys(keys).unwrap();
    assert_eq!(
        pc.run_for(std::time::Duration::from_secs(20)).unwrap(),
        Stop::Exited(0),
        "{}",
        pc.screen()
    );
    String::from_utf8(pc.take_output()).unwrap().trim().to_owned()
}

/// Greets whoever answers, in a file too, and exits with code 7.
const GREETER: &str = r#"
dialog 20, Name$, "Name? "
out = fopen "C:\HELLO.TXT"
fsay out, "Hello " + Name$
fclose out
say ""
dialog 0, Key$, "Card " + ColorCard + ". Press a key."
exit 7
"#;

fn greeter() -> Builder {
    Pc::builder().script("GREET.TXT", GREETER)
}
