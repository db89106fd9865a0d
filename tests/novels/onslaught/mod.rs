//! ONSlaught.

mod choices;
mod files;
mod language;
mod limits;
mod ponscripter;
mod text;

use beige::{Builder, Pc};

use crate::common::{Ran, pc_with};

const DEMO: &str = include_str!("../../../assets/onslaught/0.TXT");

/// The story starts on line 5.
fn script(setup: &str, story: &str) -> String {
    format!("*define\n{setup}\ngame\n*start\n{story}\n")
}

fn game(setup: &str, story: &str) -> Builder {
    pc_with(&[("0.TXT", script(setup, story))])
}

#[track_caller]
fn play(setup: &str, story: &str, keys: &str) -> Pc {
    crate::play(game(setup, story), keys)
}

/// What a story prints, with `|` between rows.
#[track_caller]
fn printed(story: &str) -> String {
    crate::text(&play("", story, ""))
}

fn run(setup: &str, story: &str) -> Ran {
    crate::command("run", "0.txt", &script(setup, story), &[])
}
