//! Whole installs, through the command.

use beige::Model;
use sha2::{Digest, Sha256};

use crate::common::{Ran, Scratch, data};

fn install(scratch: &Scratch, options: &[&str]) -> Ran {
    let disks = ["ea/disk1.img", "ea/disk2.img"].map(|name| data(name).display().to_string());
    scratch.beige(
        &[&["run", &disks[0], &disks[1], "--drive", "C=out", "--ui", "none"], options].concat(),
    )
}

#[test]
fn the_sample_installs_byte_for_byte_on_every_machine_with_graphics() {
    let cards = ["", "HERC", "CGA", "TANDY", "AMSTRAD", "EGA", "MCGA", "VGA"];
    let sums = std::fs::read_to_string(data("ea/installed-vga.sha256")).unwrap();
    for (model, card) in Model::ALL.iter().zip(cards).skip(1) {
        let scratch = Scratch::new();
        let ran =
            install(&scratch, &["--machine", model.name(), "--keys", "C{ENTER}{ENTER}"]).exits(0);
        assert_eq!(ran.stdout, "");
        assert_eq!(scratch.read_text("out/STUDIO/GO.BAT"), format!("STUDIO {card}\r\n"));
        for (sum, path) in sums.lines().filter_map(|line| line.split_once("  ")) {
            let digest = Sha256::digest(scratch.read(&format!("out/{path}")));
            let digest: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
            assert_eq!(
                digest == sum,
                card == "VGA" || !path.ends_with("GO.BAT"),
                "{path} on {card}"
            );
        }
    }
}

#[test]
fn the_sample_refuses_poor_pcs_and_can_be_stopped() {
    let scratch = Scratch::new();
    install(&scratch, &["--machine", "mda"]).exits(2);
    install(&scratch, &["--memory", "256"]).exits(3);
    install(&scratch, &["--dos-version", "1.10"]).exits(1);
    install(&scratch, &["--keys", "Z{ENTER}A{ENTER}"]).exits(4);
    install(&scratch, &["--swap", "manual", "--keys", "C{ENTER}{ENTER}{ESC}"]).exits(5);
    install(&scratch, &["--swap", "manual", "--keys", "C{ENTER}{DISK 2}{ENTER}"]).exits(0);
}

#[test]
fn the_sample_is_clean_as_text_too() {
    let ran = Scratch::new()
        .beige(&["check", "--strict", data("ea/SAMPLE.TXT").to_str().unwrap()])
        .exits(0);
    assert!(!(ran.stdout + &ran.stderr).contains("warning:"));
}

#[test]
fn the_demo_plays_itself_on_every_machine_and_installs_a_program_that_runs() {
    let cards = ["MDA", "Hercules", "CGA", "Tandy", "Amstrad", "EGA", "MCGA", "VGA"];
    let scratch = Scratch::new();
    for (model, card) in Model::ALL.iter().zip(cards) {
        let ran = scratch.beige(&["demo", "--machine", model.name(), "--drive", "C=out"]).exits(0);
        ran.says("Put disk 2 in drive A:").says(&format!(r"installed in C:\COMET for {card}"));
    }
    assert!(scratch.read_text("out/COMET/LEVELS/RINGS.MAP").ends_with("##\r\n"));
    let play = ["run", "out/COMET/COMET.COM", "--keys", "{WAIT 1s}x", "--screen", "-"];
    scratch.beige(&play).exits(0).says("░░░▒▒▓▓█");
}
