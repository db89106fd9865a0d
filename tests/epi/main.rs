//! EPI programs, through the library and the command.

#[path = "../common/mod.rs"]
mod common;
mod files;
mod language;
mod screen;

use beige::{Builder, Pc, Stop};

const DECLARATIONS: &str = "INT a\nINT b\nLONG big\nSTRING s\nSTRING(5) small\n";
const ITEMS: &str =
    "; a remark\nRolled   @c^l@1^h throws a ^o@2^h.@c\nEmpty\nWord  one\nWORD two\n";

fn program(statements: &str) -> Builder {
    common::pc_with(&[("T.EPI", format!("{DECLARATIONS}{statements}")), ("PUB.LNG", ITEMS.into())])
}

#[track_caller]
fn finish(builder: Builder, keys: &str) -> Pc {
    let mut pc = builder.build().unwrap();
    pc.type_keys(keys).unwrap();
    assert_eq!(pc.run().unwrap(), Stop::Exited(0), "{}", pc.screen());
    pc
}

#[track_caller]
fn printed(statements: &str) -> String {
    finish(program(statements), "").screen().trim_end().to_owned()
}
