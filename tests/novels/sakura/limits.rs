//! Each limit just past its end, and random damage.

use super::{DEMO, game, printed};
use crate::common::fuzz;
use crate::fatal_error;

fn nested(depth: usize) -> String {
    format!("print {}a{}", "(".repeat(depth), ")".repeat(depth))
}

fn repeated(count: u32, statement: &str) -> String {
    format!("while $i < {count} do\ninc i\n{statement}\nend\nquit\n@idle: waitsig")
}

#[test]
fn scripts_at_the_limits_run() {
    assert_eq!(printed(&nested(64)), "a");
    assert_eq!(printed(&format!("print tostring (0{})", " + 1".repeat(20_000))), "20000");
    assert!(printed("$a := a * 65533  print $a + zed").ends_with("zed"));
    assert_eq!(
        printed(&repeated(3_000, "start brief  stop main.brief").replace("@idle", "@brief")),
        ""
    );
}

#[test]
fn scripts_past_the_limits_are_stopped() {
    let cases = [
        (nested(65), "64 levels of nesting"),
        ("if 1 then ".repeat(65), "64 nested blocks"),
        (format!("print \"{}\"", "a".repeat(4_097)), "4096 bytes in a quoted string"),
        (format!("nop{}", " 1".repeat(101)), "100 arguments"),
        ("$a := a * 65537".into(), "65536 bytes in a string"),
        ("$a := a * 65536  $a += b".into(), "65536 bytes in a string"),
        (repeated(512, "$(v + $i) := a * 65536"), "33554432 bytes in variables"),
        (r#"$a := "\$a;"  print $a"#.into(), "16 strings inside strings in a text"),
        (r#"$a := a * 65536  print "\$a;\$a;\$a;\$a;""#.into(), "262144 characters in a text"),
        (repeated(1_000, "start idle"), "1000 fibers"),
        (repeated(101, "print $i a"), "100 text boxes"),
        ("choice.set 1000 a".into(), "1000 choices"),
        (repeated(1_001, "gfx.show (g + $i)"), "1000 pictures"),
        (repeated(1_001, "event.create.timer (t + $i)"), "1000 timers"),
        (repeated(1_001, "event.create.area (t + $i)"), "1000 areas"),
    ];
    for (script, limit) in cases {
        assert_eq!(fatal_error(game(script)), format!("more than {limit}"));
    }
}

#[test]
#[ignore = "slow in a debug build"]
fn scripts_past_the_large_limits_are_stopped() {
    assert_eq!(fatal_error(game(repeated(1_000_000, "$$i := 1"))), "more than 1000000 variables");
    assert_eq!(
        fatal_error(game("1 ".repeat(4_000_001))),
        "more than 8000000 instructions in a script"
    );
}

#[test]
fn fuzz_scripts() {
    let busy = r#"$a := 0x10 + -3 * rnd 5 shl 2  $(v + $a) += "é\n" * 2  $b := $a$a  let $c := abs tonumber $b
        if $a > 1: print -text=a
        tbox.setparam 2 maxrows 1  tbox.setsize 3 99 99 9  tbox.move 2 9 9 9 9  tbox.setparam 3 snaptobox 2
        print 2 "A\:\C\$b;\cF00F;x\ny\&z;"  print 3 b\$a  start f  event.create.timer t f 300  event.create.esc f
        gfx.show a bkg  gfx.show b  gfx.adopt b a  gfx.transition 1 9  sleep  event.create.area e main.f main.f  waitkey
        choice.set 2 "a:b" "f:g" a  choice.set "c"  choice.onhighlight main.f  casecall "g:g" (choice.get)  pause
        while $i < 3 do inc i yield end  choice.call
        @f: signal  stop  @g: gfx.clearkids  return"#;
    fuzz(&[DEMO[0].1.as_bytes(), busy.as_bytes()], 150, |bytes| crate::survive(game(bytes)));
}
