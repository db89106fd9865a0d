//! Calls through the 8250 and the modem, by scripts and by x86 programs.

use beige::Model;

use super::common::{Scratch, pc_with};
use super::*;

const CONNECT: &str = r#"output "ATDT 42\r"|match "CONNECT 2400"|"#;
const DIAL: &str = include_str!("../../assets/fido/DIAL.SCR");

#[test]
fn match_and_sample_take_characters_and_if_takes_none() {
    for (lines, expected) in [
        (r#"match ok|message "&E &S""#, "0 CONNECT 2400♪◙A BROK"),
        (r#"match nothing 3|message "&E &C""#, "1 6"),
        (r#"match nothing|message "&E &C""#, "1 63"),
        (r#"match "A B"|break|sample|sample|if x no|:no|message "&S""#, "◙CONNECT 2400♪◙A BRO"),
        (r#"quiet 300|if "> " yes|return|:yes|message quiet"#, "quiet"),
        (r#"match "> "|output "a\r"|match "> "|if "[a]\r\n> " yes|return|:yes|message new"#, "new"),
    ] {
        assert_messages(&[(&format!("{CONNECT}{lines}"), expected)]);
    }
}

#[test]
fn output_keeps_the_pace_of_the_throttle_and_copy_that_of_the_line() {
    let took_ms = |text: &str| {
        finish(script(text), "").elapsed().as_millis()
            - finish(script(""), "").elapsed().as_millis()
    };
    let text = "x".repeat(31);
    assert!((600..640).contains(&took_ms(&format!("output {text}"))));
    assert!((3000..3040).contains(&took_ms(&format!("throttle 100\noutput {text}"))));
    assert!((1020..1060).contains(&took_ms(&format!("&B= 300\nthrottle 500\ncopy {text}"))));
    assert!((995..1020).contains(&took_ms("dtr\nbreak")));
}

#[test]
fn the_top_bar_follows_the_carrier_and_keybd_passes_keys_on() {
    let text =
        format!(r#"{CONNECT}match "> "|keybd|keybd !|dtr|pause|cd-bit 16"#).replace('|', "\n");
    let (mut pc, _) = run(script(&text), "hi{ENTER}");
    let top = |pc: &Pc| {
        pc.screen().lines().next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(top(&pc), "COM1 2400 baud ONLINE");
    assert!(pc.screen().contains("> hi\n[hi]\n>"), "{}", pc.screen());
    for (keys, carrier) in [("a{ENTER}!", " OFFLINE"), (" ", " ONLINE")] {
        pc.type_keys(keys).unwrap();
        pc.run().unwrap();
        assert!(top(&pc).ends_with(carrier), "{}", pc.screen());
    }
}

#[test]
fn there_is_no_modem_on_the_second_port_and_time_waits_for_the_clock() {
    assert_messages(&[(
        r#"ioport 2|output "AT\r"|match OK 1|&1= &E|ioport 1|copy "AT\r"|match OK 1|message &1&E"#,
        "10",
    )]);
    let scratch = Scratch::new();
    let now = scratch.write("NOW.BAT", "@time").beige_with_input(&["run", "NOW.BAT"], b"\n").stdout;
    let hour = now.split(':').next().unwrap().rsplit(' ').next().unwrap();
    let pc = finish(script(&format!("time {hour}:02")), "");
    assert!((119..=121).contains(&pc.elapsed().as_secs()), "{:?}", pc.elapsed());
}

#[test]
fn the_examples_of_the_manual_run() {
    let logon = include_str!("../../docs/fido.md").split("```").nth(3).unwrap();
    assert_eq!(
        status_line(&finish(script(logon).argument("Ann"), "")),
        "Ann is in, after 6 seconds"
    );

    let board = include_str!("../../docs/modem.md").split("```").nth(1).unwrap();
    let caller = "call dial 7\nmatch name:\noutput Ann\\r\nmatch CARRIER";
    let mut pc = pc_with(&[("T.SCR", caller), ("DIAL.SCR", DIAL)]).build().unwrap();
    pc.add_board("7", board.as_bytes()).unwrap();
    assert_eq!(pc.run().unwrap(), Stop::Exited(0));
    assert!(pc.screen().contains("BUSY") && pc.screen().contains("Name: Ann\nHello, Ann."));
}

#[test]
fn a_dialler_tries_three_times() {
    for (board, code) in [("busy 2\nask x", 0), ("busy 3", 1)] {
        let mut pc = script(DIAL).argument("7").model(Model::Cga).build().unwrap();
        pc.add_board("7", board.as_bytes()).unwrap();
        assert_eq!(pc.run().unwrap(), Stop::Exited(code));
        assert_eq!(pc.screen().matches("ATDT 7").count(), 3);
    }
}

#[test]
fn the_command_line_maps_numbers_and_says_when_one_is_not_mapped() {
    let scratch = Scratch::new();
    scratch.write("T.SCR", "output \"ATD&1\\r\"\nmatch welcome 9\nreturn &E");
    scratch.write("my.bbs", include_bytes!("../data/modem/sample.bbs")).write("bad.bbs", "\nfrob");
    let call = |phone: &str| {
        scratch.beige(&["run", "T.SCR", "--screen", "-", "--phone", phone, "--", "764-1629"])
    };
    call("7641629=my.bbs").exits(0).says("CONNECT 1200");
    call("764 1629=builtin").exits(0).says("CONNECT 2400");
    call("1=builtin").exits(1).says("NO CARRIER").says("--phone 7641629=");
    call("1=bad.bbs").exits(125).says("bad.bbs: line 2");
}

#[test]
fn the_demo_solves_the_mystery_on_every_machine_and_across_a_saved_state() {
    let files = [("VISIT.TXT", include_str!("../../assets/fido/VISIT.SCR")), ("DIAL.SCR", DIAL)];
    for &model in Model::ALL {
        let (pc, stop) = run(pc_with(&files).model(model), "Ada{ENTER}c{ENTER}");
        assert_eq!(stop, Stop::WaitingForKey);
        let mut pc = Pc::load_state(&pc.save_state().unwrap()).unwrap();
        pc.type_keys("731{ENTER}l{ENTER}g{ENTER}").unwrap();
        assert_eq!(pc.run().unwrap(), Stop::Exited(0));
        assert!(pc.screen().contains("Mystery solved, Ada!"), "{}", pc.screen());
    }
    Scratch::new().beige(&["demo", "fido"]).exits(0).says("Mystery solved");
}

#[test]
fn x86_programs_call_by_interrupts_and_through_the_bios() {
    let programs: [&[u8]; 2] =
        [include_bytes!("../data/modem/irq.com"), include_bytes!("../data/modem/bios.com")];
    for (program, baud) in programs.into_iter().zip([9600, 1200]) {
        for model in [Model::Mda, Model::Vga] {
            let output = finish(pc_with(&[("T.COM", program)]).model(model), "").take_output();
            let expected = format!("ATD42\r\r\nCONNECT {baud}\r\nA BROKEN RECORD\r\n>");
            assert_eq!(String::from_utf8_lossy(&output), expected);
        }
    }
}
