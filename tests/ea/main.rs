//! The EA install language, through the command and the library.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod files;
mod hardware;
mod install;
mod language;

use beige::{Builder, Diagnostic, Error, Language, Pc, Stop};

/// `script` and these files on A:.
fn pc_for(script: &str, files: &[(&str, &[u8])]) -> Builder {
    common::pc_with(&[&[("SETUP.TXT", script.as_bytes())], files].concat()).language(Language::Ea)
}

#[track_caller]
fn finish(builder: Builder, keys: &str) -> Pc {
    let mut pc = builder.build().unwrap();
    pc.type_keys(keys).unwrap();
    assert_eq!(pc.run().unwrap(), Stop::Exited(0), "{}", pc.screen());
    pc
}

/// The rows of the last screen, with `|` between them.
#[track_caller]
fn shown(builder: Builder, keys: &str) -> String {
    finish(builder, keys).screen().trim_end().replace('\n', "|")
}

#[track_caller]
fn output(script: &str) -> String {
    shown(pc_for(script, &[]), "")
}

#[track_caller]
fn error(builder: Builder) -> Diagnostic {
    match builder.build().and_then(|mut pc| pc.run()) {
        Err(Error::Script(diagnostic)) => diagnostic,
        other => panic!("no script error, but {other:?}"),
    }
}

/// An archive of stored members, laid out from the format's table.
fn archive(members: &[(&str, &[u8])]) -> Vec<u8> {
    let member = |&(name, bytes): &(&str, &[u8])| {
        let mut header = [0; 48];
        let size = (bytes.len() as u32).to_le_bytes();
        header[..3 + name.len()].copy_from_slice(&[b"\x1AEA", name.as_bytes()].concat());
        header[0x15..0x1E].copy_from_slice(&[&size[..], &size, &[48]].concat());
        [&header, bytes].concat()
    };
    members.iter().flat_map(member).collect()
}
