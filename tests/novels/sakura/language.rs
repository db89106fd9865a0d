//! Expressions, variables, arguments, blocks and labels.

use super::{command, game, play, printed};
use crate::common::{Scratch, pc_with};
use crate::{caption, fatal_error, text};

#[track_caller]
fn assert_values(before: &str, cases: &[(&str, &str)]) {
    for chunk in cases.chunks(20) {
        let lines: String = chunk
            .iter()
            .map(|(expr, _)| format!("$it := {expr}\nprint \"[\\$it;]\\n\"\n"))
            .collect();
        let expected: Vec<_> = chunk.iter().map(|(_, value)| format!("[{value}]")).collect();
        assert_eq!(printed(&format!("{before}\n{lines}")), expected.join("|"));
    }
}

#[test]
fn the_worked_expression_gives_63() {
    let variables = "$v3 := 3  $v4 := 4  $v45 := 45";
    assert_values(variables, &[("$v4 + 6 * (3 - 1) * 2 + $(v + (6 + $v3) * 5) - 0xA", "63")]);
    // With the draws left in, under a seed that makes them give 1.
    let printed_with_seed =
        |script: &str| crate::text(&crate::play(super::game(script).seed(1), ""));
    assert_eq!(printed_with_seed("print tostring rnd (rnd 5)"), "1");
    let sum = "$v4 + 6 * (3 - rnd (rnd 5)) * 2 + $(v + (6 + $v3) * 5) - 0xA";
    assert_eq!(printed_with_seed(&format!("{variables} $v1 := {sum} print tostring $v1")), "63");
}

#[test]
fn numbers() {
    assert_values(
        "$n := 5",
        &[
            ("5558039", "5558039"),
            ("0x7F", "127"),
            ("0xFFFFFFFF", "2147483647"),
            ("---1", "-1"),
            ("2 + 3 * 4", "14"),
            ("6-(7-8)", "7"),
            ("2 + 3 and 1", "3"),
            ("6 & 3 | 8 ^ 1", "11"),
            ("6 && 3 || 8 xor 1 or 16", "27"),
            ("-7 / 2 + 9 div 4", "-1"),
            ("-7 % 4 + 9 mod 4", "-2"),
            ("1 << 4 shl 1", "32"),
            ("-1 >> 28 shr 1", "7"),
            ("0x7FFFFFFF + 1", "-2147483648"),
            ("abs -3 + not 0 + !5", "4"),
            ("(1 = 1) + (1 == 1) + (1 != 2) + (1 <> 2) + (1 >< 2) + (1 < 2) + (2 > 1)", "7"),
            ("(1 <= 1) + (1 =< 0) + (1 >= 1) + (0 => 1)", "2"),
            ("$n > 1 and 0", "1"),
            ("$n - 1", "4"),
            ("$n-1", ""),
            ("$unset * 3 + ($unset = 0) - $unset", "1"),
            ("tonumber \"0x10\" + tonumber \"-6\"", "10"),
            ("(nop)", "0"),
        ],
    );
}

#[test]
fn strings() {
    assert_values(
        "$a := \"door\"  $b := 'bell'  $doorbell := 7  $door := 8  $7 := \"seven\"  $if := 1  $(row + 2) := 9",
        &[
            ("555 + \"-\" + 8039", "555-8039"),
            ("\"a \" + $A", "a door"),
            ("$a$b", "doorbell"),
            ("(\"No.\"$doorbell)", "No.7"),
            ("$($a + $b)", "7"),
            ("$$a", "8"),
            ("$007 + $if + $row2", "seven19"),
            ("\"ab\" * 3", "ababab"),
            ("tostring 1 + 2", "12"),
            ("(\"yeS\" = YES) + (\"b\" > \"A\") + (\"\" < a)", "3"),
            ("not \"\" + not \"x\"", "1"),
            (r#""say \"hi\"" + 'it\'s'"#, "say \"hi\"it's"),
            ("~\"a\" + ?b + .time", "abtime"),
            (r"two\ words//note", "two words"),
        ],
    );
}

#[test]
fn assignments() {
    let script = "$a += 2  $a -= 5  $s := \"\"  $s += 1  $s += 2  $t += x1  inc a  inc a 10  dec var a by 3  dec b\n\
                  print \"\\$a; \\$s; \\$t; \\$b;\"";
    assert_eq!(printed(script), "5 12 x1 -1");
    command("check", "$a = \"x\"").exits(0).says("`:=` assigns");
}

#[test]
fn random_numbers_cover_their_range_on_either_side_of_zero() {
    let script = "while $i < 99 do $(n + rnd 3) := 1  $(n + rnd -2) := 1  inc i end\n\
                  $i := -3  while $i < 4 do print tostring ($(n + $i) = 1)  inc i end";
    assert_eq!(printed(script), "0011110");
}

#[test]
fn run_time_errors() {
    let cases = [
        ("$a := 1 / 0", "division by zero"),
        ("$a := 1 mod 0", "division by zero"),
        ("$a := word - 1", "a number is needed, not \"word\""),
        ("$a := word = 1", "a number is needed, not \"word\""),
        ("$a := $b shl 1", "a number is needed, not \"\""),
        ("$a := 1  $a += word", "a string cannot be added onto a number"),
        ("$a := word  inc a", "a number is needed, not \"word\""),
        ("goto", "`goto` needs its `label`"),
        ("goto nowhere", "there is no label `nowhere`"),
        ("call lost.", "there is no script `lost.txt`"),
        ("return", "`return` without a `call`"),
        ("choice.set a  choice.off  choice.get", "there is no enabled choice to ask about"),
        ("tbox.setparam 1 glitter 1", "a box has no setting `glitter`"),
        ("sys.savestate", "SuperSakura reserves this word, but does not implement it"),
    ];
    for (script, message) in cases {
        assert_eq!(fatal_error(game(script)), message);
    }
}

#[test]
fn compile_errors_name_their_line() {
    let cases = [
        ("frobnicate 3", "unknown command `frobnicate`"),
        ("print \"open", "does not end on its line"),
        ("@no colon", "a label ends in `:`"),
        ("@abcdefghijklmnopqrstuvwxyz012345:", "1 to 31 bytes"),
        ("print \"a\x02\"", "control characters"),
        ("$a := (1 + 2", "`)` is missing"),
        ("$a := 1 + * 2", "a value is needed here, not `*`"),
        ("2 + 2 := 5", "only a `$` variable"),
        ("$a := choice.get", "needs brackets"),
        ("sleep time 1 time 2", "given twice"),
        ("sleep box 1", "`sleep` has no argument `box`"),
        ("if 1 then print a", "has no `end`"),
        ("while 1 then nop end", "`do` is needed"),
        ("(if 1 then nop end)", "a value is needed here, not `if`"),
        ("end", "belongs to no block"),
        ("goto nowhere", "there is no label `nowhere`"),
    ];
    for (line, message) in cases {
        command("check", &format!("nop\n{line}\n@next:"))
            .exits(1)
            .says("main.txt:2:")
            .says(message);
    }
    command("run", "print a\nfrobnicate").exits(125).says("main.txt:2:1");
}

#[test]
fn arguments_go_by_name_or_by_type() {
    let script = "print 1 \"a\"\nprint \"b\", 1, 2, surplus\nprint text=c box:1\nprint\n  text 4\n$n := 77 print $n\n\
                  print e $n := 5\n\"f\" + $n\ntbox.print box \"1\" g # note";
    assert_eq!(printed(script), "abc4ef5g");
}

#[test]
fn blocks() {
    let script = "IF 1 THEN print a ELSE print b END\nif \"\" then\n print c\nelse\n if 2 then print d end\nend\n\
                  while $i < 3 do\n inc i print tostring $i\nend";
    assert_eq!(printed(script), "ad123");
}

#[test]
fn the_old_notation_runs_with_a_warning() {
    let script = "let $v := 1\nif $v = 1 print a\nif ($v = (1 + 1)): print b\nif $v if $v: if ($v) print c\n\
                  if $v = 2\n  print d\nelse\n  print e\nendif\nif $v = 2\n  print f\nelse print g\n\
                  print -text=h -box 1\nprint \"\\$v and \\$v.\"";
    assert_eq!(printed(script), "acegh1 and 1.");
    command("check", script)
        .exits(0)
        .says("leave out `let`")
        .says("leave out the dash")
        .says("write `end`");
}

#[test]
fn names_can_be_built() {
    for name in [
        "CAT2",
        "$sprite",
        r"CAT\$n",
        r#""CAT\$n""#,
        r"(CAT\$n)",
        r#"("CAT\$n")"#,
        "(\"CAT\" + $n)",
        "(\"CAT\"$n)",
    ] {
        let script = format!("$n := 2  $sprite := CAT2\ngfx.show {name} ofsx 555");
        assert_eq!(caption(&play(&script, "")), "☺ CAT2", "{name}");
    }
    let script = "$l := one  goto $l\n@one: print a  goto (\"t\" + \"wo\")\n@two: print b  goto ($l + 5558039)\n\
                  print no\n@ONE5558039: @and on: print c";
    assert_eq!(printed(script), "abc");
}

#[test]
fn calls_and_cases() {
    let script = "casecall \"a:b\" 1  casecall \"a:b\" 2  $v := 1 + (call a)  case \"a:done\" $v\n\
                  @a: print a return\n@b: print b return\n@done: print c";
    assert_eq!(printed(script), "bac");
    let recursion =
        |depth| format!("call r print done quit @r: inc n if $n < {depth} then call r end return");
    assert_eq!(printed(&recursion(15)), "done");
    assert_eq!(fatal_error(game(recursion(16))), "`return` without a `call`");
}

#[test]
fn labels_lead_into_scripts_with_long_names() {
    let files = [
        (
            "main.txt",
            "call the_second_act.\ncall THE_SECOND_ACT.aside\ngoto the_second_act.aside2\n@bow: print d",
        ),
        (
            "The_Second_Act.txt",
            "print a\n@falls: print b return\n@aside: goto bow\n@bow: print c return\n@aside2: goto main.bow",
        ),
    ];
    assert_eq!(text(&crate::play(pc_with(&files), "")), "abcd");
}

#[test]
fn a_fault_in_another_script_is_named_there() {
    let scratch = Scratch::new();
    scratch.write("scr/main.txt", "print a\ngoto other.").write("scr/other.txt", "nop\nfrobnicate");
    scratch.beige(&["check", "scr/main.txt"]).exits(1).says("other.txt:2:1");
    scratch.beige(&["run", ".", "--ui", "none"]).exits(125).says("other.txt:2:1");
}

#[test]
fn variables_can_be_set_from_the_command_line() {
    let options = ["--set", "n=4", "--set", "who=Ada"];
    crate::command("run", "story.txt", "print $who + ($n + 1)", &options).exits(0).says("Ada5");
}

#[test]
fn a_main_txt_needs_no_telling_line() {
    crate::command("run", "main.txt", "nop\nquit\n", &[]).exits(0);
}
