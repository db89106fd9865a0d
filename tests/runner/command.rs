use std::io::Read;

use serde_json::{Value, json};

use crate::common::{Scratch, data};
use crate::{GREETER, program};

const SPIN: [u8; 2] = [0xEB, 0xFE];

fn scratch_with_filter() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("filter.com", program("filter"));
    scratch
}

#[test]
fn a_dos_filter_is_a_unix_command() {
    let scratch = scratch_with_filter();
    let ran = scratch
        .beige_with_input(&["run", "filter.com", "--ui", "none"], "café\n\x1B[2J\n".as_bytes())
        .exits(3);
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("café\r\n←[2J\r\n", "done"));
    assert_eq!(scratch.beige(&["run", "filter.com"]).exits(3).stdout, "");
}

#[test]
fn raw_leaves_the_bytes_alone() {
    let scratch = scratch_with_filter();
    let bytes: Vec<u8> = (0..=255).cycle().take(2000).collect();
    let input = std::fs::File::open(scratch.write("in", &bytes).path("in")).unwrap();
    assert!(
        scratch.command(&["run", "filter.com", "--raw"]).stdin(input).output().unwrap().stdout
            == bytes
    );
}

#[test]
fn piped_input_reaches_a_guest_that_reads_only_the_keyboard() {
    let scratch = Scratch::new();
    scratch.write("GREET.TXT", GREETER);
    scratch
        .beige_with_input(&["run", "GREET.TXT", "--screen", "-"], b"Ann\nx")
        .exits(7)
        .says("Name? Ann");
}

#[test]
fn a_closed_output_pipe_ends_the_run_quietly() {
    let scratch = Scratch::new();
    // mov ah, 2; mov dl, 'y'; int 21h; jmp back
    scratch.write("YES.COM", [0xB4, 0x02, 0xB2, b'y', 0xCD, 0x21, 0xEB, 0xF8]);
    let mut child = scratch.command(&["run", "YES.COM"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(130), Vec::new()));
}

#[cfg(unix)]
#[test]
fn ctrl_c_still_writes_the_outputs() {
    let scratch = Scratch::new();
    // mov ah, 2; mov dl, '!'; int 21h; jmp $
    scratch.write("SPIN.COM", [0xB4, 0x02, 0xB2, b'!', 0xCD, 0x21, 0xEB, 0xFE]);
    let mut child = scratch
        .command(&["run", "SPIN.COM", "--speed", "real", "--report", "report.json"])
        .spawn()
        .unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let kill = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let report: Value = serde_json::from_slice(&scratch.read("report.json")).unwrap();
    assert_eq!((&report["ending"], &report["screen"][0]), (&json!("interrupted"), &json!("!")));
}

#[test]
fn running_out_of_time_or_keys_gives_124_and_shows_the_screen() {
    let scratch = Scratch::new();
    scratch.write("SPIN.COM", SPIN).write("GREET.TXT", GREETER);
    scratch.beige(&["run", "SPIN.COM", "--seconds", "0.1"]).exits(124).says("time limit");
    scratch
        .beige(&["run", "GREET.TXT", "--keys", "Jo"])
        .exits(124)
        .says("waits for a key")
        .says("Name? Jo");
    scratch
        .beige(&["run", "GREET.TXT", "--seconds", "60"])
        .exits(124)
        .says("after 60.0 emulated seconds");
    scratch
        .beige(&["run", "GREET.TXT", "--keys", "{EXPECT Age}"])
        .exits(124)
        .says("\"Age\" has not shown");
}

#[test]
fn the_default_limit_ends_a_guest_that_never_does() {
    let scratch = Scratch::new();
    // cli; hlt
    scratch.write("HANG.COM", [0xFA, 0xF4]);
    scratch.beige(&["run", "HANG.COM"]).exits(124).says("time limit");
}

#[test]
fn what_beige_cannot_do_gives_125_and_the_cause() {
    let scratch = Scratch::new();
    scratch.write("disk/GREET.TXT", GREETER).write("disk/GAME.COM", SPIN);
    scratch.write("noise.dat", [1, 2, 3, 200].repeat(99));
    for (arguments, cause) in [
        (&["run", "nothing.img"][..], "nothing.img"),
        (&["run", "disk"], "--start: GAME.COM, GREET.TXT"),
        (&["run", "disk", "--start", "SETUP"], "SETUP is on none of the disks"),
        (&["run", "noise.dat"], "no disk image, script or program"),
        (&["run", "disk", "--boot"], "needs a floppy image"),
        (&["run", "disk", "--machine", "xga"], "hercules"),
        (&["run", "disk", "--memory", "1024"], "64 to 640"),
        (&["run", "disk", "--poke", "F000=1"], "SEG:OFF=HH"),
        (&["run", "disk", "--drive", "C=out,colour=red"], "no setting \"colour\""),
        (&["run", "disk/GREET.TXT", "--keys", "{ENTRE}"], "no key {ENTRE}"),
        (&["run", "disk/GREET.TXT", "--screen", "missing/screen.txt"], "folder does not exist"),
        (&["run", "disk/GAME.COM", "disk/GREET.TXT"], "arguments go after --"),
        (&["run", "--load-state", "disk/GAME.COM"], "not a saved state"),
        (&["demo", "nothing"], "try one of install"),
    ] {
        scratch.beige(arguments).exits(125).says(cause);
    }
}

#[test]
fn only_a_named_drive_is_written_and_a_guest_inside_it_runs_from_there() {
    let scratch = Scratch::new();
    scratch.write(
        "work/sub dir/note.txt",
        "out = fopen \"OUT.TXT\"\nfsay out, CurrentDrive$\nfclose out\n",
    );
    scratch
        .beige(&["run", "work/sub dir/note.txt"])
        .exits(0)
        .says(r"in memory only: A:\OUT.TXT")
        .says("--drive");
    assert!(!scratch.path("work/sub dir/OUT.TXT").exists());
    assert_eq!(
        scratch.beige(&["run", "work/sub dir/note.txt", "--drive", "D=work"]).exits(0).stderr,
        ""
    );
    assert_eq!(scratch.read("work/sub dir/OUT.TXT"), b"D\r\n");
}

#[test]
fn a_drive_takes_a_label_a_size_and_write_protection() {
    let scratch = Scratch::new();
    let script = "say getvolume$\nok = chdrive \"C\"\nlabel$ = getvolume$\nfree = diskspace \"C\"\nok = makedir \"X\"\nsay label$ + \" \" + free + \" \" + ok";
    scratch.write("disk/S.TXT", script);
    let run = |drive| {
        scratch
            .beige(&["run", "disk/S.TXT", "--label", "DISK 1", "--drive", drive, "--screen", "-"])
            .exits(0)
    };
    run("C=out,label=WORK,size=1M").says("DISK 1\nWORK 1048576 1");
    run("C=:memory:,size=64K,ro").says(" 65536 0");
}

#[test]
fn the_report_keeps_every_field_of_format_1() {
    let scratch = Scratch::new();
    scratch.write("GREET.TXT", GREETER);
    scratch
        .beige(&[
            "run",
            "GREET.TXT",
            "--machine",
            "cga",
            "--keys",
            "A{ENTER}x",
            "--report",
            "report.json",
        ])
        .exits(7);
    let report: Value = serde_json::from_slice(&scratch.read("report.json")).unwrap();
    assert_eq!((&report["ending"], &report["exit_code"]), (&json!("exit"), &json!(7)));
    let prompts = report["prompts"].as_array().unwrap();
    assert_eq!(
        prompts.iter().map(|prompt| &prompt["screen"][0]).collect::<Vec<_>>(),
        ["Name?", "Name? A", "Name? A"]
    );
    assert_eq!(
        report["files"][0]["sha256"],
        "0a93ad9a4edee3ac6902105492f59ee48e320044820c6a964f8d84bf7547c332"
    );
    assert!(
        report["probes"]
            .as_array()
            .unwrap()
            .iter()
            .any(|probe| probe["question"].to_string().contains("3D5h"))
    );

    let sample: Value =
        serde_json::from_slice(&std::fs::read(data("runner/v1-report.json")).unwrap()).unwrap();
    assert_same_shape(&sample, &report);
}

fn assert_same_shape(sample: &Value, actual: &Value) {
    match sample {
        Value::Object(fields) => {
            fields.iter().for_each(|(name, field)| assert_same_shape(field, &actual[name]))
        }
        Value::Array(items) => {
            items.iter().take(1).for_each(|item| assert_same_shape(item, &actual[0]))
        }
        _ => assert_eq!(
            std::mem::discriminant(sample),
            std::mem::discriminant(actual),
            "{sample} {actual}"
        ),
    }
}

#[test]
fn outputs_are_written_when_a_run_fails() {
    let scratch = Scratch::new();
    scratch.write("BAD.TXT", "say \"so far\"\nx = 1 / 0\n");
    let outputs = ["--screen", "screen.txt", "--screenshot", "shot.png", "--report", "report.json"];
    scratch.beige(&[&["run", "BAD.TXT"], &outputs[..]].concat()).exits(125).says("BAD.TXT:2:");
    assert!(scratch.read_text("screen.txt").starts_with("so far\n"));
    assert!(scratch.read("shot.png").starts_with(b"\x89PNG"));
    assert!(scratch.read_text("report.json").contains("\"ending\": \"error\""));
    scratch.beige(&["run", "nothing.img", "--report", "report.json"]).exits(125);
    assert!(scratch.read_text("report.json").contains("nothing.img"));
}

#[test]
fn each_trace_channel_explains_its_part() {
    let scratch = Scratch::new();
    scratch.write("GREET.TXT", GREETER).write("M.COM", program("machine"));
    let script =
        scratch.beige(&["run", "GREET.TXT", "--keys", "{ENTER}x", "--trace", "script,files"]);
    script.exits(7).says("GREET.TXT:5: fclose out").says(r"C:\HELLO.TXT");
    scratch
        .beige(&["run", "M.COM", "--trace", "ports,cpu"])
        .exits(0)
        .says("in  201h = FFh")
        .says("int 11h");
}

#[test]
fn check_tells_errors_from_warnings() {
    let scratch = Scratch::new();
    scratch
        .write("GOOD.TXT", GREETER)
        .write("ODD.TXT", "x = 1.5\n")
        .write("BAD.TXT", "cls\ngoto Nowhere\n");
    scratch
        .beige(&["check", "GOOD.TXT", "ODD.TXT"])
        .exits(0)
        .says("GOOD.TXT: ok")
        .says("ODD.TXT: 1 warning");
    scratch.beige(&["check", "GOOD.TXT", "BAD.TXT"]).exits(1).says("BAD.TXT:2:6");
    scratch.beige(&["check", "NONE.TXT"]).exits(125);
}

#[test]
fn machines_and_completions_print_their_lists() {
    let scratch = Scratch::new();
    assert_eq!(scratch.beige(&["machines"]).exits(0).says("Tandy 1000").stdout.lines().count(), 9);
    scratch.beige(&["completions", "bash"]).exits(0).says("--screenshot");
}
