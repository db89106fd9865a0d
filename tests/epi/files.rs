//! Code files, listings, the demo, and damaged input.

use std::time::Duration;

use beige::{Language, Model};

use super::common::{Scratch, fuzz, pc_with};
use super::*;

const SAMPLE_SOURCE: &[u8] = include_bytes!("../data/epi/SAMPLE.EPI");
const SAMPLE_CODE: &[u8] = include_bytes!("../data/epi/SAMPLE.EPC");
const SAMPLE_SCREEN: &str = "Ann squares 1: 001\nAnn squares 2: 004\nAnn squares 3: 009\nSum 70014";
const DEMO: [(&str, &[u8]); 2] = [
    ("CARDS.EPI", include_bytes!("../../assets/epi/CARDS.EPI")),
    ("PUB.LNG", include_bytes!("../../assets/epi/PUB.LNG")),
];

#[test]
fn a_version_1_code_file_runs_as_its_source_does_on_every_machine() {
    for &model in Model::ALL {
        for file in [("S.EPC", SAMPLE_CODE), ("S.BIN", SAMPLE_CODE), ("S.TXT", SAMPLE_SOURCE)] {
            assert_eq!(
                finish(pc_with(&[file]).model(model), "").screen().trim_end(),
                SAMPLE_SCREEN
            );
        }
    }
}

#[test]
fn a_few_words_of_epi_do_not_make_a_script_epi() {
    let fido = "output \"me@home\\r\"\nmatch OK 1\nmessage fido";
    assert!(finish(pc_with(&[("S.TXT", fido)]), "").screen().contains("OFFLINE"));
    assert_eq!(finish(pc_with(&[("S.TXT", "output \"epi@c\"")]), "").screen().trim_end(), "epi");
}

#[test]
fn the_example_of_the_manual_runs() {
    let example = include_str!("../../docs/epi.md").split("```").nth(3).unwrap();
    let screen = finish(pc_with(&[("T.EPI", example)]), "9{ENTER}9{ENTER}9{ENTER}").screen();
    assert!(screen.contains("Guess 3, from 0 to 4: 9\nIt was "), "{screen}");
}

#[test]
fn a_listing_compiles_to_the_code_that_it_lists() {
    let scratch = Scratch::new();
    scratch.write("s.epi", SAMPLE_SOURCE).beige(&["compile", "s.epi"]).exits(0);
    assert_eq!(scratch.read("s.epc"), SAMPLE_CODE);
    scratch.beige(&["list", "s.epc"]).exits(0).says("LOOP v0 1 3 1").says("0008 0000 0001 0001");

    scratch.write("A.EPI", DEMO[0].1).beige(&["compile", "A.EPI"]).exits(0);
    scratch.write("B.EPI", scratch.beige(&["list", "A.EPC"]).exits(0).stdout);
    scratch.beige(&["compile", "B.EPI", "-o", "B.EPC"]).exits(0);
    assert_eq!(scratch.read("A.EPC"), scratch.read("B.EPC"));
}

#[test]
fn a_failed_compilation_shows_every_error_and_writes_nothing() {
    let scratch = Scratch::new();
    scratch.write("T.EPI", "ADD x\nJUMP y").write("T.EPC", "old").write("G.EPI", "RETURN");
    scratch.beige(&["compile", "T.EPI"]).exits(125).says("T.EPI:1:5").says("T.EPI:2:6");
    scratch.beige(&["check", "T.EPI"]).exits(1).says("2 errors");
    assert_eq!(scratch.read("T.EPC"), b"old");
    scratch.beige(&["compile", "G.EPI", "-o", "./G.EPI"]).exits(125).says("would overwrite");
}

#[test]
fn any_changed_or_missing_byte_is_refused_before_the_run() {
    let refusal = |code: &[u8]| pc_with(&[("S.EPC", code)]).build().unwrap_err().to_string();
    for offset in 0..SAMPLE_CODE.len() {
        let mut changed = SAMPLE_CODE.to_vec();
        changed[offset] ^= 2;
        assert!(refusal(&changed).contains("code file"));
        assert!(refusal(&SAMPLE_CODE[..offset]).contains("code file"));
    }
    assert!(refusal(b"EPI\x1A\x02\0").contains("is of version 2"));
    assert!(pc_with(&[("S.EPC", [SAMPLE_CODE, &[0x1A; 99]].concat())]).build().is_ok());
}

#[test]
fn language_files_are_chosen_checked_and_limited() {
    let files = [("T.EPI", "OUTLANG \"Hi\"\nOUTLANG \"Bye\""), ("DE.LNG", "hi\tGrüß dich  \r\n")];
    let german = pc_with(&files).set("LANGUAGE", "DE.LNG");
    assert_eq!(finish(german, "").screen().trim_end(), "Grüß dich");
    let scratch = Scratch::new();
    scratch.write("T.EPI", files[0].1).write("pub.lng", files[1].1);
    scratch.beige(&["check", "T.EPI"]).exits(0).says("the item `Bye`").says("1 warning");
    let error = pc_with(&files).set("LANGUAGE", "FR.LNG").build().unwrap_err();
    assert!(error.to_string().contains("FR.LNG: file not found"));

    let items: String = (0..=100_000).map(|number| format!("I{number}\n")).collect();
    let error = pc_with(&[("T.EPI", ""), ("PUB.LNG", &items)]).build().unwrap_err();
    assert!(error.to_string().contains("limit of 100,000 items"));
}

#[test]
fn the_demo_plays_alike_on_every_machine_and_across_a_saved_state() {
    let keys = ["Ada{ENTER}10{ENTER}", "s0{ENTER}"];
    let expected = finish(pc_with(&DEMO), &keys.concat()).screen();
    assert!(expected.contains("You leave with"), "{expected}");
    for &model in Model::ALL {
        let mut pc = pc_with(&DEMO).model(model).build().unwrap();
        pc.type_keys(keys[0]).unwrap();
        assert_eq!(pc.run().unwrap(), Stop::WaitingForKey);
        let mut pc = Pc::load_state(&pc.save_state().unwrap()).unwrap();
        pc.type_keys(keys[1]).unwrap();
        assert_eq!(pc.run().unwrap(), Stop::Exited(0));
        assert_eq!(pc.screen(), expected, "{model:?}");
    }
    Scratch::new().beige(&["demo", "epi"]).exits(0).says("You win 20").says("You leave with 65");
}

fn run_briefly(files: &[(&str, &[u8])]) {
    let builder = pc_with(files).language(Language::Epi);
    if let Ok(mut pc) = builder.build() {
        pc.type_keys("A{ENTER}5{ENTER}hs").unwrap();
        _ = pc.run_for(Duration::from_millis(150));
    }
}

#[test]
fn fuzz_source_and_language_files() {
    fuzz(&[SAMPLE_SOURCE, DEMO[0].1], 150, |source| run_briefly(&[("T.EPI", source), DEMO[1]]));
    fuzz(&[DEMO[1].1], 40, |items| run_briefly(&[DEMO[0], ("PUB.LNG", items)]));
}

#[test]
fn fuzz_code_files_that_have_a_right_checksum() {
    let scratch = Scratch::new();
    scratch.write("A.EPI", DEMO[0].1).beige(&["compile", "A.EPI"]).exits(0);
    let (header, demo) = (&SAMPLE_CODE[..6], scratch.read("A.EPC"));
    fuzz(&[&SAMPLE_CODE[10..], &demo[10..]], 300, |body| {
        let mut crc = flate2::Crc::new();
        crc.update(body);
        run_briefly(&[("T.EPC", &[header, &crc.sum().to_le_bytes(), body].concat()), DEMO[1]]);
    });
}
