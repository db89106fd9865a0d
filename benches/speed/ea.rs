//! The EA language: a whole install, simple statements, and `UNPACK`.

use crate::measure::{Bench, report};

const ROUND_COUNT: u32 = 5_000_000;
const STATEMENTS_PER_ROUND: u32 = 4;
const MEMBER_BYTES: usize = 1 << 20;

pub fn run(bench: &Bench) {
    install(bench);
    statements(bench);
    let (small, large) = (unpack_seconds(bench, 10), unpack_seconds(bench, 100));
    let (speed, growth) = (100.0 / large, large / small);
    report("UNPACK 100 MB", &format!("{speed:.0} MB/s"), "100 MB/s", speed >= 100.0);
    report(
        "UNPACK ten times the data",
        &format!("{growth:.1} times as long"),
        "12",
        growth <= 12.0,
    );
}

/// Puts the two disks of the sample install into the folder.
pub fn write_sample(bench: &Bench) {
    bench.write("disk1.img", include_bytes!("../../tests/data/ea/disk1.img"));
    bench.write("disk2.img", include_bytes!("../../tests/data/ea/disk2.img"));
}

fn install(bench: &Bench) {
    write_sample(bench);
    let command = "run disk1.img disk2.img --drive C=out --keys C{ENTER}{ENTER} --ui none";
    let run = bench.beige(&command.split(' ').collect::<Vec<_>>(), 21, 0);
    let figure = format!("{:.1} ms, {:.1} MB", run.seconds * 1e3, run.peak_mb);
    report("the sample install", &figure, "20 ms, 20 MB", run.seconds < 0.02 && run.peak_mb < 20.0);
}

fn statements(bench: &Bench) {
    for (what, first, second) in [
        ("statements on numbers", "x = x * 3 + n / 2", "if (x == 7) x = 0"),
        ("statements on strings", "a$ = b$ + \"DEF\"", "if (a$ == \"X\") exit 1"),
    ] {
        let start = "n = 0\nx = 1\nb$ = \"ABC\"";
        let end = format!("if (n < {ROUND_COUNT}) goto again");
        bench.write("LOOP.TXT", format!("{start}\n:again\n{first}\n{second}\nn = n + 1\n{end}\n"));
        let run = bench.beige(&["run", "LOOP.TXT", "--ui", "none"], 5, 0);
        let millions = f64::from(ROUND_COUNT * STATEMENTS_PER_ROUND) / run.seconds / 1e6;
        report(what, &format!("{millions:.0} million a second"), "20 million", millions >= 20.0);
    }
}

fn unpack_seconds(bench: &Bench, member_count: usize) -> f64 {
    // Sixteen letters at random pack to a little over half, as programs and pictures do.
    let mut state: u32 = 1;
    let mut letter = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        b'a' + (state >> 28) as u8
    };
    bench.write("member/DATA.BIN", (0..MEMBER_BYTES).map(|_| letter()).collect::<Vec<u8>>());
    bench.beige(&["pack", "member/DATA.BIN", "--to", "ONE.PEA"], 1, 0);
    let member = std::fs::read(bench.path("ONE.PEA")).expect("the archive");
    let renamed =
        |number: usize| [&member[..3], format!("{number:04}").as_bytes(), &member[7..]].concat();
    bench.write("disk/ALL.PEA", (0..member_count).flat_map(renamed).collect::<Vec<u8>>());
    bench.write("disk/GO.TXT", "unpack \"ALL.PEA\", \"C:\", \"Q\"\nexit CopyError\n");
    bench.beige(&["run", "disk/GO.TXT", "--ui", "none"], 5, 0).seconds
}
