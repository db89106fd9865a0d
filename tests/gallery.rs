//! The gallery's demos, and the pictures and sound that a headless run writes.

mod common;

use std::collections::BTreeSet;
use std::time::Duration;

use beige::{Model, Pc, Stop};
use common::{Scratch, pc_with};

/// With the machine of each, and how many colours it shows at the least.
const DEMOS: [(&str, Model, usize); 5] = [
    ("bars", Model::Cga, 10),
    ("strings", Model::Hercules, 2),
    ("sunset", Model::Tandy, 11),
    ("skyline", Model::Ega, 8),
    ("plasma", Model::Vga, 80),
];

fn start(name: &str, model: Model) -> Pc {
    let program =
        std::fs::read(format!("{}/assets/gallery/{name}.com", env!("CARGO_MANIFEST_DIR")));
    pc_with(&[("DEMO.COM", program.unwrap())]).model(model).build().unwrap()
}

#[test]
fn each_demo_moves_in_its_colours_until_a_key_brings_the_text_mode_back() {
    for (name, model, colours) in DEMOS {
        let mut pc = start(name, model);
        let text_mode = pc.picture();
        let pictures = [1000, 100].map(|milliseconds| {
            assert_eq!(pc.run_for(Duration::from_millis(milliseconds)).unwrap(), Stop::TimeUp);
            pc.picture()
        });
        assert!(pictures[0] != pictures[1], "{name} stands still");
        let shown = BTreeSet::from_iter(&pictures[1].pixels).len();
        assert!(shown >= colours, "{name} shows {shown} colours");

        pc.type_keys("{ESC}").unwrap();
        assert_eq!(pc.run().unwrap(), Stop::Exited(0), "{name}");
        let after = pc.picture();
        assert_eq!((after.width, after.height), (text_mode.width, text_mode.height), "{name}");
        assert_eq!(pc.screen().trim(), "", "{name}");
    }
}

#[test]
fn each_demo_keeps_up_with_its_monitor() {
    // A demo looks for a key once a frame. These are three quarters of the frames that setting up
    // leaves of the first second; one that cannot keep up shows only half.
    let frames = [("bars", 20), ("strings", 30), ("sunset", 7), ("skyline", 37), ("plasma", 50)];
    for (name, at_least) in frames {
        let ran =
            Scratch::new().beige(&["demo", name, "--keys", "{AT 1s}{STOP}", "--trace", "int"]);
        let shown = ran.stderr.matches("INT 16h").count();
        assert!(shown >= at_least, "{name} shows {shown} frames");
    }
}

#[test]
fn on_the_wrong_card_a_demo_says_what_it_needs() {
    for (name, ..) in DEMOS {
        let mut pc = start(name, Model::Mda);
        assert_eq!(pc.run().unwrap(), Stop::Exited(1), "{name}");
        assert!(pc.screen().starts_with("This demo needs a"), "{name}");
    }
}

#[test]
fn the_list_names_every_demo() {
    let listed = Scratch::new().beige(&["demo", "--list"]).exits(0);
    DEMOS.into_iter().fold(listed, |listed, (name, ..)| listed.says(name));
}

#[test]
fn two_runs_give_the_same_pictures_and_sound() {
    for name in ["bars", "sunset"] {
        let [first, second] = [(); 2].map(|()| {
            let scratch = Scratch::new();
            let outputs = ["--screenshot", "a.png", "--record", "a.gif", "--wav", "a.wav"];
            scratch
                .beige(&[&["demo", name, "--keys", "{WAIT 1.2s}{STOP}"], &outputs[..]].concat())
                .exits(0);
            assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 3);
            ["a.png", "a.gif", "a.wav"].map(|file| scratch.read(file))
        });
        assert!(first == second, "{name}");

        let [_, gif, wav] = first;
        let frames = gif::Decoder::new(&gif[..]).unwrap().into_iter();
        let delays: Vec<u16> = frames.map(|frame| frame.unwrap().delay).collect();
        assert!(
            delays.len() > 10 && (118..130).contains(&delays.iter().sum::<u16>()),
            "{delays:?}"
        );
        let mut wav = hound::WavReader::new(&wav[..]).unwrap();
        assert_eq!(wav.duration() / 480, 120);
        assert!(wav.samples::<i16>().any(|sample| sample.unwrap() > 4000), "{name} is silent");
    }
}

#[test]
fn a_screenshot_is_not_torn_by_the_moment_that_the_run_stops() {
    let scratch = Scratch::new();
    let [early, late] = ["0.105", "0.107"].map(|seconds| {
        scratch.beige(&["demo", "plasma", "--seconds", seconds, "--screenshot", "a.png"]);
        scratch.read("a.png")
    });
    assert!(early == late);
}
