//! SuperSakura.

mod fibers;
mod language;
mod limits;
mod screen;

use beige::{Builder, Language, Pc};

use crate::common::{Ran, pc_with};

const DEMO: [(&str, &str); 2] = [
    ("MAIN.TXT", include_str!("../../../assets/sakura/MAIN.TXT")),
    ("SHELF.TXT", include_str!("../../../assets/sakura/SHELF.TXT")),
];

fn game(script: impl AsRef<[u8]>) -> Builder {
    pc_with(&[("MAIN.TXT", script)]).language(Language::Sakura)
}

#[track_caller]
fn play(script: &str, keys: &str) -> Pc {
    crate::play(game(script), keys)
}

/// What a script prints, with `|` between rows.
#[track_caller]
fn printed(script: &str) -> String {
    crate::text(&play(script, ""))
}

fn command(verb: &str, script: &str) -> Ran {
    crate::command(verb, "main.txt", script, &["--lang", "sakura"])
}
