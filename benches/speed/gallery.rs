//! Each gallery demo with every frame drawn and its sound mixed, against real time.

use std::time::{Duration, Instant};

use beige::{Disk, Model, Pc};

use crate::measure::{Bench, report};

/// With the machine of each, and its frames a second.
const DEMOS: [(&str, Model, u32); 5] = [
    ("bars", Model::Cga, 60),
    ("strings", Model::Hercules, 50),
    ("sunset", Model::Tandy, 60),
    ("skyline", Model::Ega, 60),
    ("plasma", Model::Vga, 70),
];
const EMULATED_SECONDS: u32 = 20;

pub fn run(bench: &Bench) {
    let stop = format!("{{AT {EMULATED_SECONDS}s}}{{STOP}}");
    for (name, model, frames_per_second) in DEMOS {
        let mixing = ["demo", name, "--keys", &stop, "--wav", "out.wav"];
        let recording = [&mixing[..], &["--record", "out.gif"]].concat();
        let drawn = bench.beige(&mixing, 3, 0).seconds + drawing(name, model, frames_per_second);
        let recorded = bench.beige(&recording, 3, 0).seconds;
        report_speed(&format!("{name}, every frame drawn, mixed"), drawn, 10.0);
        // Enough to record while watching.
        report_speed(&format!("{name}, packed into GIF and WAV"), recorded, 1.0);
    }
}

fn report_speed(what: &str, seconds: f64, target: f64) {
    let factor = f64::from(EMULATED_SECONDS) / seconds;
    report(what, &format!("{factor:.0} x real speed"), &format!("{target} x"), factor >= target);
}

/// The seconds that drawing every frame adds to a run. No headless command draws them all.
fn drawing(name: &str, model: Model, frames_per_second: u32) -> f64 {
    let path = format!("{}/assets/gallery/{name}.com", env!("CARGO_MANIFEST_DIR"));
    let disk = Disk::from_files([("DEMO.COM", std::fs::read(path).expect("the demo"))]);
    let builder = Pc::builder().model(model).disk(disk.expect("a disk")).start("DEMO.COM");
    let mut pc = builder.build().expect("a PC");
    let draw_next = |_| {
        pc.run_for(Duration::from_secs(1) / frames_per_second).expect("a demo that runs");
        let started = Instant::now();
        std::hint::black_box(pc.picture());
        started.elapsed().as_secs_f64()
    };
    (0..EMULATED_SECONDS * frames_per_second).map(draw_next).sum()
}
