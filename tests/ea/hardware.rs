//! The predefined variables come from the emulated hardware.

use beige::{Builder, Card, Model, Monitor};

use crate::{error, pc_for, shown};

fn value(name: &str, change: impl FnOnce(Builder) -> Builder) -> String {
    shown(change(pc_for(&format!("say {name}"), &[])), "")
}

#[test]
fn each_machine_is_detected() {
    let expected = [
        "0 254 0 7",
        "10 254 0 7",
        "7 254 0 3",
        "6 255 1 3",
        "11 255 0 3",
        "4 252 0 3",
        "2 250 0 3",
        "3 252 0 3",
    ];
    for (&model, expected) in Model::ALL.iter().zip(expected) {
        let names = r#"ColorCard + " " + MachineType + " " + TandyID + " " + VideoMode"#;
        assert_eq!(value(names, |pc| pc.model(model)), expected, "{model:?}");
    }
}

#[test]
fn the_card_in_use_is_found_on_awkward_pcs() {
    for (model, second, expected) in [
        (Model::Cga, Card::Mda, "7"),
        (Model::Mda, Card::Cga, "0"),
        (Model::Hercules, Card::Cga, "10"),
        (Model::Ega, Card::Hercules, "4"),
        (Model::Vga, Card::Mda, "3"),
        (Model::Hercules, Card::Ega, "10"),
        (Model::Mda, Card::Vga, "0"),
    ] {
        assert_eq!(
            value("ColorCard", |pc| pc.model(model).second_card(second)),
            expected,
            "{model:?}"
        );
    }
    assert_eq!(value("ColorCard", |pc| pc.model(Model::Ega).monitor(Monitor::Green)), "4");
    assert_eq!(value("ColorCard", |pc| pc.model(Model::Ega).video_memory_kb(64)), "4");
    assert_eq!(value("ColorCard", |pc| pc.monitor(Monitor::White)), "3");
}

#[test]
fn a_poke_changes_every_variable_that_has_an_address() {
    for (name, segment, offset, byte, before, after) in [
        ("Floppies", 0x40, 0x10, 0xE1, "2", "4"),
        ("JoySticks", 0x40, 0x11, 0x10, "0", "1"),
        ("MachineType", 0xF000, 0xFFFE, 0xFB, "254", "251"),
        ("MemorySize", 0x40, 0x14, 0x01, "640", "384"),
        ("TandyID", 0xF000, 0xC000, 0x21, "0", "1"),
        ("VideoMode", 0x40, 0x49, 0x02, "3", "2"),
    ] {
        assert_eq!(value(name, |pc| pc.model(Model::Cga)), before, "{name}");
        assert_eq!(
            value(name, |pc| pc.model(Model::Cga).poke(segment, offset, byte)),
            after,
            "{name}"
        );
    }
    let as_tandy = |pc: Builder| pc.poke(0xF000, 0xC000, 0x21).poke(0xF000, 0xFFFE, 0xFF);
    assert_eq!(value("ColorCard", |pc| as_tandy(pc.model(Model::Cga))), "6");
}

#[test]
fn options_the_user_and_the_script_can_each_change_a_variable() {
    assert_eq!(value("DosVersion", |pc| pc.dos_version(2, 11)), "211");
    assert_eq!(value("Floppies + JoySticks * 10", |pc| pc.floppies(1).joystick(true)), "11");
    assert_eq!(
        value("ColorCard + VolName$", |pc| pc.set("ColorCard", "9").set("VolName", "X")),
        "9X"
    );
    assert_eq!(shown(pc_for("MemorySize = MemorySize + 1\nsay MemorySize", &[]), ""), "641");
    assert!(error(pc_for("cls", &[]).set("Nothing", "1")).to_string().contains("ColorCard"));
    assert!(error(pc_for("cls", &[]).set("ColorCard", "vga")).message().contains("whole number"));
}
