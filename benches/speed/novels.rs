//! ONSlaught and SuperSakura: checking a large script, and running simple statements.

use crate::measure::{Bench, report};

const SCRIPT_BYTES: usize = 2 << 20;
const ROUNDS: u32 = 4_000_000;
/// In each round of the loops below, an `if` and its `goto` count as two.
const STATEMENTS_PER_ROUND: u32 = 5;

pub fn run(bench: &Bench) {
    let onslaught_scene = |number| {
        format!(
            "*scene{number}\nbg \"room.bmp\",10,500\n`The door opens for visitor %1.@ It shuts.\\\n\
             if %1>3 && $2==\"key\" mov %3,%1*2+7:gosub *scene{number}\n\
             select \"Stay\",*scene{number},\"Leave\",*start\n"
        )
    };
    check(bench, "onslaught", "*define\ngame\n*start\n", onslaught_scene);
    let onslaught_loop = format!(
        "*define\ngame\n*start\nmov %1,%0*3+1\nadd %2,%1\ninc %0\nif %0<{ROUNDS} goto *start\nend\n"
    );
    run_loop(bench, "onslaught", &onslaught_loop);

    let sakura_scene = |number| {
        format!(
            "@scene{number}:\ngfx.show room bkg\nprint \"The door opens for \\$guest;.\"\nwaitkey\n\
             if ($a > 3) and ($b = \"key\") then $c := $a * 2 + 7 call scene{number} end\n"
        )
    };
    check(bench, "sakura", "", sakura_scene);
    let sakura_loop =
        format!("@top:\n$a := $i * 3 + 1\n$b += $a\ninc i\nif $i < {ROUNDS} then goto top end\n");
    run_loop(bench, "sakura", &sakura_loop);
}

fn check(bench: &Bench, language: &str, start: &str, scene: fn(usize) -> String) {
    let (mut script, mut number) = (start.to_owned(), 0);
    while script.len() < SCRIPT_BYTES {
        number += 1;
        script += &scene(number);
    }
    bench.write("large.txt", script);
    let seconds = bench.beige(&["check", "--lang", language, "large.txt"], 5, 0).seconds;
    report(&format!("{language}: check 2 MB"), &format!("{seconds:.3} s"), "0.5 s", seconds < 0.5);
}

fn run_loop(bench: &Bench, language: &str, script: &str) {
    bench.write("loop.txt", script);
    let arguments = ["run", "--lang", language, "--ui", "none", "loop.txt"];
    let seconds = bench.beige(&arguments, 3, 0).seconds;
    let millions = f64::from(ROUNDS * STATEMENTS_PER_ROUND) / seconds / 1e6;
    let figure = format!("{millions:.1} million a second");
    report(&format!("{language}: simple statements"), &figure, "5 million", millions >= 5.0);
}
