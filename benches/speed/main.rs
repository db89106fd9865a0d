//! Every speed and memory figure of `docs/performance.md`, as whole processes.
//!
//! `cargo bench` runs them all, and `cargo bench -- x86 ea` the groups named.

mod bbs;
mod ea;
mod gallery;
mod lab;
mod measure;
mod novels;
mod x86;

use measure::Bench;

type Group = fn(&Bench);

const GROUPS: [(&str, Group); 6] = [
    ("ea", ea::run),
    ("lab", lab::run),
    ("bbs", bbs::run),
    ("novels", novels::run),
    ("x86", x86::run),
    // Last, because it grows this process, whose size counts towards each child's peak.
    ("gallery", gallery::run),
];

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in GROUPS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n{name}");
            run(&Bench::new());
        }
    }
}
