use std::io::{Read, Write};
use std::time::Duration;

use beige::{Error, Model, Pc, Stop};

use crate::common::{Scratch, data, fuzz};
use crate::{GREETER, greeter, pc_running};

/// The signature and the version.
const HEADER_BYTES: usize = 16;

fn waiting_greeter() -> Pc {
    let mut pc = greeter().model(Model::Cga).memory_kb(64).build().unwrap();
    pc.type_keys("An").unwrap();
    assert_eq!(pc.run().unwrap(), Stop::WaitingForKey);
    pc
}

fn finish_greeting(mut pc: Pc) {
    pc.type_keys("n{ENTER}x").unwrap();
    assert_eq!(pc.run().unwrap(), Stop::Exited(7));
    assert_eq!(pc.read_file(r"C:\HELLO.TXT").unwrap(), b"Hello Ann\r\n");
}

#[test]
fn a_clone_is_an_independent_pc() {
    let pc = waiting_greeter();
    finish_greeting(pc.clone());
    assert!(pc.written_files().is_empty());
    finish_greeting(pc);
}

#[test]
fn cutting_a_run_into_slices_and_states_changes_nothing() {
    for &model in Model::ALL {
        let mut whole = pc_running("hook").model(model).memory_kb(64).build().unwrap();
        whole.type_keys("ab").unwrap();
        let mut sliced = whole.clone();
        whole.run_for(Duration::from_millis(420)).unwrap();
        for slice in 0..60 {
            sliced.run_for(Duration::from_millis(7)).unwrap();
            if slice == 30 {
                sliced = Pc::load_state(&sliced.save_state().unwrap()).unwrap();
            }
        }
        assert_eq!((whole.elapsed(), whole.screen()), (sliced.elapsed(), sliced.screen()));
        assert!(whole.save_state().unwrap() == sliced.save_state().unwrap(), "{model:?}");
    }
}

#[test]
fn a_script_goes_on_in_a_new_process_as_if_unbroken() {
    let scratch = Scratch::new();
    scratch.write("in/GREET.TXT", GREETER);
    let run = ["run", "in/GREET.TXT", "--drive", "C=out", "--keys"];
    scratch.beige(&[&run[..], &["Ann{ENTER}x", "--report", "whole.json"]].concat()).exits(7);
    std::fs::remove_dir_all(scratch.path("out")).unwrap();
    scratch
        .beige(&[&run[..], &["An", "--save-state", "mid", "--report", "first.json"]].concat())
        .exits(124);

    scratch
        .beige(&["run", "--load-state", "mid", "--keys", "n{ENTER}x"])
        .exits(7)
        .says("in memory only");
    assert!(!scratch.path("out/HELLO.TXT").exists());
    scratch
        .beige(&[
            "run",
            "--load-state",
            "mid",
            "--drive",
            "C=out",
            "--keys",
            "n{ENTER}x",
            "--report",
            "rest.json",
        ])
        .exits(7);
    assert_eq!(scratch.read("out/HELLO.TXT"), b"Hello Ann\r\n");
    assert_eq!(scratch.read_text("whole.json"), scratch.read_text("rest.json"));
}

#[test]
fn a_demo_goes_on_in_a_new_process_as_if_unbroken() {
    let scratch = Scratch::new();
    scratch
        .beige(&[
            "demo",
            "plasma",
            "--seconds",
            "0.5",
            "--screenshot",
            "whole.png",
            "--save-state",
            "whole",
        ])
        .exits(124);
    scratch.beige(&["demo", "plasma", "--seconds", "0.3", "--save-state", "mid"]).exits(124);
    scratch
        .beige(&[
            "run",
            "--load-state",
            "mid",
            "--seconds",
            "0.2",
            "--screenshot",
            "rest.png",
            "--save-state",
            "rest",
        ])
        .exits(124);
    assert!(scratch.read("whole.png") == scratch.read("rest.png"));
    assert!(scratch.read("whole") == scratch.read("rest"));
}

#[test]
fn a_damaged_or_newer_state_is_refused() {
    let good = waiting_greeter().save_state().unwrap();
    let changed = |offset: usize| {
        let mut bytes = good.clone();
        bytes[offset] ^= 3;
        bytes
    };
    for (bytes, expected) in [
        (changed(0), "not a saved state"),
        (changed(12), "format 2, from a newer beige"),
        (changed(good.len() - 6), "damaged"),
        (good[..good.len() - 1].to_vec(), "damaged"),
        (good[..13].to_vec(), "cut short"),
    ] {
        let error = Pc::load_state(&bytes).unwrap_err();
        assert!(matches!(&error, Error::State(text) if text.contains(expected)), "{error}");
    }
}

/// Behind the checksum, which would refuse every change. Long runs of one byte are memory, and are
/// kept out of the fuzzer's way.
#[test]
fn fuzz_states() {
    let mut program = pc_running("hook").memory_kb(64).build().unwrap();
    program.run_for(Duration::from_millis(10)).unwrap();
    let saved = [waiting_greeter(), program].map(|pc| pc.save_state().unwrap());
    let unpacked = saved.each_ref().map(|state| {
        let mut bytes = Vec::new();
        flate2::read::GzDecoder::new(&state[HEADER_BYTES..]).read_to_end(&mut bytes).unwrap();
        bytes
    });
    let places = unpacked.each_ref().map(|bytes| field_values(bytes));
    fuzz(&[&[0; 16]], 20, |choices| {
        let which = choices.len() % 2;
        let mut bytes = unpacked[which].clone();
        for choice in choices.chunks_exact(4).filter(|choice| choice != &[0; 4]) {
            let number =
                u32::from_le_bytes(choice.try_into().unwrap()).wrapping_mul(0x9E37_79B9) as usize;
            bytes[places[which][(number >> 7) % places[which].len()]] = number as u8 % 24;
        }
        let mut encoder = flate2::write::GzEncoder::new(
            saved[0][..HEADER_BYTES].to_vec(),
            flate2::Compression::none(),
        );
        encoder.write_all(&bytes).unwrap();
        if let Ok(mut pc) = Pc::load_state(&encoder.finish().unwrap()) {
            pc.type_keys("n{ENTER}x").unwrap();
            drop(pc.run_for(Duration::from_millis(100)));
            assert!(!pc.picture().pixels.is_empty() && !pc.screen().contains('\x1B'));
        }
    });
}

/// The offsets just after what looks like a CBOR field name.
fn field_values(bytes: &[u8]) -> Vec<usize> {
    let name_length = |offset: usize| {
        let length =
            usize::from(bytes[offset].checked_sub(0x60).filter(|length| (2..24).contains(length))?);
        let name = bytes.get(offset + 1..offset + 1 + length)?;
        name.iter().all(|&byte| byte.is_ascii_lowercase() || byte == b'_').then_some(length)
    };
    let after_names = (0..bytes.len()).filter_map(|offset| Some(offset + 1 + name_length(offset)?));
    after_names
        .flat_map(|offset| [offset, offset + 1])
        .filter(|&offset| offset < bytes.len())
        .collect()
}

fn sample(guest: &str) -> Pc {
    Pc::load_state(&std::fs::read(data(&format!("runner/v1-{guest}.state"))).unwrap()).unwrap()
}

/// The x86 sample is a batch file whose program has hooked INT 9 and has a file open.
#[test]
fn states_of_format_1_still_load() {
    finish_greeting(sample("ea"));
    for (guest, keys, last_words) in [
        ("x86", "b{ESC}", "001E 0000 0030 0000 Bye Ann"),
        ("epi", "s5~hs20~s0~", "You leave with 65 minutes, Ada."),
        ("fido", "f~c~731~l~g~", "Mystery solved, Ada!"),
        ("onslaught", "1~~2~~~~3~~~", "the two coins are still warm"),
        ("sakura", "2~2~13~32~", "You have 4 minutes"),
    ] {
        let mut pc = sample(guest);
        pc.type_keys(&keys.replace('~', "{ENTER}")).unwrap();
        assert_eq!(pc.run().unwrap(), Stop::Exited(0), "{guest}");
        assert!(pc.screen().contains(last_words), "{}", pc.screen());
    }
}
