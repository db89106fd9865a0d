//! The detection lab, on the sample install.

use crate::ea::write_sample;
use crate::measure::{Bench, report};

pub fn run(bench: &Bench) {
    write_sample(bench);
    let matrix =
        bench.beige(&["matrix", "disk1.img", "disk2.img", "--keys", "C{ENTER}{ENTER}"], 11, 0);
    assert!(matrix.stdout.starts_with("8 machines in 8 groups"));
    let figure = format!("{:.0} ms, {:.0} MB", matrix.seconds * 1e3, matrix.peak_mb);
    report("matrix", &figure, "100 ms", matrix.seconds < 0.1);

    let explore = bench.beige(&["explore", "disk1.img", "disk2.img"], 5, 0);
    assert!(explore.stdout.contains("6 endings"));
    let figure = format!("{:.2} s, {:.0} MB", explore.seconds, explore.peak_mb);
    report("explore", &figure, "2 s, 200 MB", explore.seconds < 2.0 && explore.peak_mb < 200.0);
}
