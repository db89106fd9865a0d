//! x86 programs, timed in beige and, where it is installed, in DOSBox.

use std::process::{Command, Stdio};

use crate::measure::{Bench, Measured, median, report};

const RUNS: usize = 3;
const CORES: [&str; 2] = ["normal", "dynamic"];
const START_UP_RATIO: f64 = 50.0;
const START_UP_LIMIT_MB: f64 = 20.0;
const IDLE_LIMIT_SECONDS: f64 = 0.2;

/// Each program, and the checksum that it prints.
const PROGRAMS: [(&str, &[u8], &str); 9] = [
    ("noop", include_bytes!("x86/noop.com"), "0000"),
    ("sieve", include_bytes!("x86/sieve.com"), "CA48"),
    ("calls", include_bytes!("x86/calls.com"), "20C0"),
    ("fire", include_bytes!("x86/fire.com"), "862E"),
    ("patch", include_bytes!("x86/patch.com"), "BB43"),
    ("strings", include_bytes!("x86/strings.com"), "103B"),
    ("planar", include_bytes!("x86/planar.com"), "2A0E"),
    ("ports", include_bytes!("x86/ports.com"), "909A"),
    ("floats", include_bytes!("x86/floats.com"), "4174"),
];
const COMPILED_CHECKSUM: &str = "C05A";
const WAITS: [(&str, &str); 5] = [
    ("H", "in HLT"),
    ("M", "reading the ticks"),
    ("T", "asking for the ticks"),
    ("K", "asking for a key"),
    ("R", "polling the retrace"),
];

pub fn run(bench: &Bench) {
    let has_dosbox = succeeds(Command::new("dosbox").arg("-version"));
    if !has_dosbox {
        println!("  DOSBox is not installed, so there are no ratios.");
    }
    for (name, bytes, checksum) in PROGRAMS {
        bench.write(&format!("{name}.com"), bytes);
        compare(bench, name, checksum, has_dosbox);
    }
    if compile(bench) {
        compare(bench, "compiled", COMPILED_CHECKSUM, has_dosbox);
    } else {
        println!("  bcc is not installed, so compiled C is left out.");
    }
    bench.write("waits.com", include_bytes!("x86/waits.com"));
    for (letter, how) in WAITS {
        let arguments = ["run", "waits.com", "--ui", "none", "--seconds", "700", "--", letter];
        let seconds = bench.beige(&arguments, RUNS, 0).seconds;
        let (what, figure) = (format!("10 minutes {how}"), format!("{seconds:.3} s"));
        report(&what, &figure, "under 0.2 s", seconds < IDLE_LIMIT_SECONDS);
    }
}

fn succeeds(command: &mut Command) -> bool {
    command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()
        .is_ok_and(|status| status.success())
}

fn compile(bench: &Bench) -> bool {
    bench.write("compiled.c", include_bytes!("x86/compiled.c"));
    let arguments = ["-ansi", "-Md", "-O", "-o", "compiled.com", "compiled.c"];
    succeeds(Command::new("bcc").args(arguments).current_dir(bench.path("")))
}

/// The emulators take turns, so that a busy spell on the host slows them all.
fn compare(bench: &Bench, name: &str, checksum: &str, has_dosbox: bool) {
    let checked = |measured: Measured| {
        assert_eq!(measured.stdout.trim().to_uppercase(), checksum, "the output of {name}");
        measured
    };
    let (mut ours, mut theirs) = (Vec::new(), CORES.map(|_| Vec::new()));
    for _ in 0..RUNS {
        ours.push(checked(bench.beige(&["run", &format!("{name}.com"), "--ui", "none"], 1, 0)));
        for (core, runs) in CORES.iter().zip(&mut theirs).filter(|_| has_dosbox) {
            runs.push(checked(dosbox(bench, name, core)));
        }
    }
    let Measured { seconds, peak_mb, .. } = median(ours);
    if !has_dosbox {
        return println!("  {name:<40}{seconds:.3} s, {peak_mb:.1} MB");
    }
    let [normal, dynamic] = theirs.map(|runs| median(runs).seconds);
    let what = format!("{name} (DOSBox {normal:.2} s, {dynamic:.2} s)");
    let (to_normal, to_dynamic) = (normal / seconds, dynamic / seconds);
    let figure = format!("{seconds:.3} s, {to_normal:.1}x, {to_dynamic:.1}x");
    if name == "noop" {
        let is_met = to_normal.min(to_dynamic) >= START_UP_RATIO && peak_mb < START_UP_LIMIT_MB;
        println!("  Times and ratios are for core=normal, then core=dynamic.");
        report(&what, &format!("{figure}, {peak_mb:.1} MB"), "50x, under 20 MB", is_met);
    } else {
        report(&what, &figure, "no slower than dynamic", to_dynamic >= 1.0);
    }
}

/// With the settings under which DOSBox is fastest: `cycles=max` is slower.
fn dosbox(bench: &Bench, name: &str, core: &str) -> Measured {
    let settings = format!(
        "[render]\nframeskip=10\n[cpu]\ncore={core}\ncycles=fixed 2000000\n[mixer]\nnosound=true\n\
         [autoexec]\nmount c .\nc:\n{name} > OUT.TXT\nexit\n"
    );
    bench.write("dosbox.conf", settings);
    bench.write("OUT.TXT", "");
    let mut command = Command::new("dosbox");
    command.args(["-conf", "dosbox.conf"]);
    let measured =
        bench.time(command.env("SDL_VIDEODRIVER", "dummy").env("SDL_AUDIODRIVER", "dummy"));
    let stdout = std::fs::read_to_string(bench.path("OUT.TXT")).expect("DOSBox's output");
    Measured { stdout, ..measured }
}
