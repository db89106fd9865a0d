//! The detection lab, through the command.

#[path = "../common/mod.rs"]
mod common;

mod explore;
mod matrix;

use common::Scratch;

/// A folder with the sample's two disks and the detection program.
fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("disk1.img", include_bytes!("../data/ea/disk1.img"))
        .write("disk2.img", include_bytes!("../data/ea/disk2.img"))
        .write("probe.com", include_bytes!("../video/probe.com"));
    scratch
}

#[test]
fn the_trace_explains_each_look_of_a_program_and_folds_its_loops() {
    let ran = scratch().beige(&["run", "probe.com", "--machine", "hercules", "--trace", "probes"]);
    let ran = ran.exits(0).says("model byte (F000:FFFE): FEh: XT").says("equipment word (INT 11h)");
    let ran = ran.says("AX=1A00h): ignored").says("register 0Fh (3B5h): wrote 66h, read back 66h");
    let ran = ran.says("times, changed: Hercules retrace").says("always FFh: nothing answers");
    assert!(ran.stderr.lines().count() < 16, "{}", ran.stderr);
}

#[test]
fn the_trace_puts_a_scripts_looks_at_the_line_that_first_needs_them() {
    let scratch = Scratch::new();
    scratch.write("A.TXT", "cls\nx = MemorySize\nx = MemorySize\n");
    let ran = scratch.beige(&["run", "A.TXT", "--trace", "probes"]).exits(0);
    assert!(
        ran.stderr.ends_with("A.TXT:2: MemorySize: memory size (0040:0013): 640 KB\n"),
        "{ran:?}"
    );
    assert_eq!(ran.stderr.lines().count(), 1);
}
