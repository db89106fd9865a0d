use beige::{Error, Model, Stop};

use crate::common::{Scratch, data, fuzz};
use crate::{GREETER, greeter, output, pc_running};

#[test]
fn keys_arrive_as_the_bios_codes_them() {
    for &model in Model::ALL {
        let keys = "aA{ENTER}{UP}{F1}{SHIFT+F1}{CTRL+C}{ALT+X}{CTRL+LEFT}{CAPSLOCK}aé{ESC}";
        let expected = "1E61 1E41 1C0D 4800 3B00 5400 2E03 2D00 7300 1E41 0082";
        assert_eq!(output(pc_running("echo").model(model), keys), expected);
    }
}

#[test]
fn a_program_that_owns_int_9_sees_every_key_even_a_repeated_one() {
    for model in [Model::Cga, Model::Vga] {
        assert_eq!(
            output(pc_running("hook").model(model), "aa{LEFT}{ESC}"),
            "001E 0000 001E 0000 004B 0000"
        );
    }
}

#[test]
fn emptying_the_buffer_loses_no_key() {
    assert_eq!(output(pc_running("flush").model(Model::Cga), "q"), "1071");
}

#[test]
fn a_program_that_polls_the_port_gets_its_key() {
    assert_eq!(output(pc_running("port").model(Model::Cga), "x{ESC}"), "");
}

#[test]
fn wait_takes_emulated_time() {
    let mut pc = pc_running("echo").build().unwrap();
    pc.type_keys("{WAIT 90s}{ESC}").unwrap();
    assert_eq!(pc.run().unwrap(), Stop::Exited(0));
    assert_eq!(pc.elapsed().as_secs(), 90);
}

#[test]
fn expect_holds_keys_back_until_its_text_shows() {
    let mut pc = greeter().build().unwrap();
    pc.type_keys("{EXPECT Name?}Ann{ENTER}{EXPECT Card 7}x").unwrap();
    assert_eq!(pc.run().unwrap(), Stop::WaitingForKey);
    assert!(pc.screen().contains("Card 3"));

    let mut pc = pc_running("echo").build().unwrap();
    pc.type_keys("{ESC}{EXPECT Goodbye}").unwrap();
    assert!(matches!(pc.run(), Err(Error::Expectation(text)) if text == "Goodbye"));
}

#[test]
fn a_disk_that_the_set_lacks_is_refused_before_the_run() {
    let error = pc_running("echo").build().unwrap().type_keys("{DISK 3}").unwrap_err();
    assert_eq!(error.to_string(), "there is no disk 3: the set has 1");
}

#[test]
fn recorded_keys_replay_to_the_same_microsecond() {
    let scratch = Scratch::new();
    scratch.write("GREET.TXT", GREETER);
    let keys = "A{WAIT 33ms}nn{ENTER}x";
    scratch
        .beige(&[
            "run",
            "GREET.TXT",
            "--keys",
            keys,
            "--record-keys",
            "keys.txt",
            "--report",
            "first.json",
        ])
        .exits(7);
    scratch.beige(&["run", "GREET.TXT", "--keys", "@keys.txt", "--report", "second.json"]).exits(7);
    assert_eq!(scratch.read_text("first.json"), scratch.read_text("second.json"));
}

#[test]
fn a_key_file_of_format_1_still_plays() {
    let scratch = Scratch::new();
    scratch
        .write("GREET.TXT", GREETER)
        .write("keys.txt", std::fs::read(data("runner/v1.keys")).unwrap());
    scratch
        .beige(&["run", "GREET.TXT", "--keys", "@keys.txt", "--screen", "-"])
        .exits(7)
        .says("Name? Ann");
}

#[test]
fn key_files_play_alike_however_they_were_saved() {
    let utf16: Vec<u8> =
        "\u{FEFF}René\r\n{ENTER}x".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let scratch = Scratch::new();
    scratch.write("GREET.TXT", GREETER);
    for file in
        [&b"Ren\x82 \r\t{ENTER}x\r\x1A\x1A"[..], "\u{FEFF}René\n{ENTER}x\n".as_bytes(), &utf16]
    {
        scratch.write("keys.txt", file);
        scratch
            .beige(&["run", "GREET.TXT", "--keys", "@keys.txt", "--screen", "-"])
            .exits(7)
            .says("Name? René\n");
    }
}

#[test]
fn fuzz_keys() {
    let sample = "aé{{{ENTER}{CTRL+C}{WAIT 2ms}{EXPECT 1E}{DISK 1}{HOLD LEFT 5ms}{AT 0.1s}{SCAN 1C}{MOUSE 1 2 3}{# x}{STOP}";
    let pc = pc_running("echo").memory_kb(64).build().unwrap();
    fuzz(&[sample.as_bytes()], 200, |bytes| {
        let mut pc = pc.clone();
        match pc.type_keys(&String::from_utf8_lossy(bytes)) {
            Ok(()) => drop(pc.run_for(std::time::Duration::from_millis(300))),
            Err(error) => assert!(matches!(error, Error::Keys { .. } | Error::Setting(_))),
        }
    });
}
