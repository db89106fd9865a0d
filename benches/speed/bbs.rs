//! EPI and Fido: statements a second, and `check` on 2 MB.

use crate::measure::{Bench, report};

const RUNS: usize = 5;
const CHECKED_BYTES: usize = 2 << 20;

/// Five statements a round, for 4 million rounds.
const EPI_LOOP: &str = r#"
LONG round
LONG sum
INT rest
STRING(8) word
LOOP round 1 4000000
    ADD sum round
    MOD rest sum 7
    SET word "seven"
    IF rest = 9 never
ENDLOOP
:never
"#;

/// Five statements a round, for 80 times 50,000 rounds.
const FIDO_LOOP: &str = r#"
    &A= 80
:outer
    push &A
    &A= 50000
:inner
    add 3
    sub 3
    &1= "round &A"
    if "CONNECT" outer
    djnz inner
    pop &A
    djnz outer
"#;

const STATEMENT_MILLIONS: f64 = 20.0;

pub fn run(bench: &Bench) {
    measure(bench, "EPI", "EPI", EPI_LOOP, |number| match number {
        0 => "INT a\nSTRING s\n".into(),
        _ => format!(
            ":l{number}\nCALC a a*3+{number}\nOUTPUT \"^o@1@c\" SCREEN a s\nIF a l{number}\n"
        ),
    });
    measure(bench, "Fido", "SCR", FIDO_LOOP, |number| {
        format!(":l{number}\nadd {number}\nmessage \"at &A\\r\"\nif \"BUSY\" l{number}\n")
    });
}

fn measure(bench: &Bench, name: &str, extension: &str, looped: &str, block: fn(usize) -> String) {
    let file = format!("LOOP.{extension}");
    bench.write(&file, looped);
    let rate = STATEMENT_MILLIONS / bench.beige(&["run", &file, "--ui", "none"], RUNS, 0).seconds;
    report(&format!("{name} statements"), &format!("{rate:.1} million a second"), "5", rate >= 5.0);

    let (file, mut text) = (format!("BIG.{extension}"), String::new());
    for number in 0.. {
        text += &block(number);
        if text.len() >= CHECKED_BYTES {
            break;
        }
    }
    bench.write(&file, text);
    let checked = bench.beige(&["check", &file], RUNS, 0);
    let figure = format!("{:.3} s, {:.0} MB", checked.seconds, checked.peak_mb);
    report(&format!("{name} check, 2 MB"), &figure, "0.5 s", checked.seconds < 0.5);
}
