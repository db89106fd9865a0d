//! The two picture-novel languages, played on whole PCs.

#[path = "../common/mod.rs"]
mod common;
mod onslaught;
mod sakura;

use std::time::Duration;

use beige::{Builder, Error, Model, Pc, Stop};
use common::{Ran, Scratch};

/// Types the keys, and runs until the game ends or wants more.
#[track_caller]
fn play(builder: Builder, keys: &str) -> Pc {
    let mut pc = builder.build().unwrap();
    press(&mut pc, keys);
    pc
}

#[track_caller]
fn press(pc: &mut Pc, keys: &str) -> Stop {
    pc.type_keys(keys).unwrap();
    pc.run_for(Duration::from_secs(120)).unwrap()
}

fn caption(pc: &Pc) -> String {
    pc.screen().lines().next().unwrap().trim().to_owned()
}

/// The rows between the two bars that have text, without frames and margins.
fn rows(pc: &Pc) -> Vec<String> {
    let screen = pc.screen();
    let rows =
        screen.lines().skip(1).take(23).map(|row| row.trim_matches(|c| " │┌┐└┘─▼".contains(c)));
    rows.filter(|row| !row.is_empty()).map(str::to_owned).collect()
}

fn text(pc: &Pc) -> String {
    rows(pc).join("|")
}

/// The row and column at which a text starts.
#[track_caller]
fn position(pc: &Pc, wanted: &str) -> (usize, usize) {
    let screen = pc.screen();
    let found = screen
        .lines()
        .enumerate()
        .find_map(|(row, line)| Some((row, line[..line.find(wanted)?].chars().count())));
    found.unwrap_or_else(|| panic!("no {wanted:?} in\n{screen}"))
}

/// The attribute of a text's first letter, on a colour card.
fn attribute(pc: &Pc, wanted: &str) -> u8 {
    let (row, column) = position(pc, wanted);
    pc.peek(0xB800, (row * 160 + column * 2 + 1) as u16)
}

/// The message of the error that ends the run.
#[track_caller]
fn fatal_error(builder: Builder) -> String {
    match builder.build().and_then(|mut pc| pc.run()) {
        Err(Error::Script(diagnostic)) => diagnostic.message().to_owned(),
        other => panic!("no script error, but {other:?}"),
    }
}

/// Runs the command on one script, and shows the last screen.
fn command(verb: &str, name: &str, script: &str, options: &[&str]) -> Ran {
    let scratch = Scratch::new();
    let shown: &[&str] = if verb == "run" { &["--ui", "none", "--screen", "-"] } else { &[] };
    scratch.write(name, script).beige(&[&[verb, name], shown, options].concat())
}

/// Whatever the script has become, it ends, waits or runs on, and can be saved and resumed.
fn survive(builder: Builder) {
    let Ok(mut pc) = builder.build() else { return };
    pc.type_keys("{ENTER}2{ESC}1{DOWN}{ENTER}{UP}{ENTER}{ENTER}").unwrap();
    if pc.run_for(Duration::from_millis(1500)).is_ok() {
        let _ = pc.clone().run_for(Duration::from_millis(100));
    }
}

/// Plays the keys one at a time, through a saved state each, and expects the same screens.
fn assert_states_resume(builder: Builder, keys: &[&str]) {
    let mut straight = play(builder, "");
    for key in keys {
        let mut resumed = Pc::load_state(&straight.save_state().unwrap()).unwrap();
        assert_eq!(press(&mut resumed, key), press(&mut straight, key));
        assert_eq!((resumed.screen(), resumed.elapsed()), (straight.screen(), straight.elapsed()));
    }
}

/// The text is the same everywhere, and a monochrome card gets only plain, bright and inverse.
fn assert_same_on_all_machines(builder: impl Fn() -> Builder, keys: &str) {
    let expected = play(builder(), keys).screen();
    assert!(expected.contains("► 1."), "{expected}");
    for &model in Model::ALL {
        let pc = play(builder().model(model), keys);
        assert_eq!(pc.screen(), expected, "{model:?}");
        if matches!(model, Model::Mda | Model::Hercules) {
            assert!(
                (0..2000).all(|cell| [0x07, 0x0F, 0x70].contains(&pc.peek(0xB000, cell * 2 + 1)))
            );
        }
    }
}

#[test]
fn the_demos_play_themselves_to_an_ending() {
    for (demo, ending) in [("onslaught", "I was on time"), ("sakura", "time to buy")] {
        let ran = Scratch::new().beige(&["demo", demo, "--ui", "none", "--screen", "-"]);
        assert_eq!(ran.exits(0).says(ending).says("THE END").stderr, "");
    }
}

#[test]
fn the_demos_pass_the_strictest_check() {
    for script in ["onslaught/0.TXT", "sakura/MAIN.TXT"] {
        let path = format!("{}/assets/{script}", env!("CARGO_MANIFEST_DIR"));
        Scratch::new().beige(&["check", "--strict", &path]).exits(0);
    }
}
