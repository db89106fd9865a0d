//! Registers, macros, flow, the trap and the user.

use super::common::{Scratch, pc_with};
use super::*;

#[test]
fn macros_expand_in_every_operand() {
    let set = r#"&A= 20|&R= Text|&1= "764-1629"|&2= 300|"#;
    for (instruction, expected) in [
        (r#"message "plain words""#, "plain words"),
        ("message &R", "Text"),
        (r#"message "holds &r, yes?""#, "holds Text, yes?"),
        (r#"message "&A&R&A""#, "20Text20"),
        (r#"MESSAGE "Calling &1 at &2 baud""#, "Calling 764-1629 at 300 baud"),
        (r#"&R= "HELLO DUDE"|message "It is \"&R\"""#, r#"It is "HELLO DUDE""#),
        (r#"message "\1^A\127\c\e""#, "☺☺⌂♥←"),
        (r#"jmp "&R"|return|:TEXT|message computed"#, "computed"),
    ] {
        assert_messages(&[(&format!("{set}{instruction}"), expected)]);
    }
}

#[test]
fn a_message_is_centred_on_the_last_row() {
    let screen = finish(script("message \"a longer one\"\nmessage abcd"), "").screen();
    assert_eq!(screen.lines().last().unwrap(), format!("{}abcd", " ".repeat(38)));
}

#[test]
fn registers_hold_numbers_or_text() {
    assert_messages(&[
        ("&A= 3|add 27|message &A", "30"),
        ("&2= \"34\"|add &2|&2= ABRACADAB|add &2|add 6x7|message &A", "40"),
        ("sub 1|&1= &A|add 3|message &1/&A/&E", "65535/2/0"),
        (
            "&1= 12345678901234567890|&S= a12345678901234567890|message &1/&S",
            "1234567890123456789/12345678901234567890",
        ),
        ("&B= 9600|&B= 1234|&1= &B|$$ \"b 1200\\r\"|message &1/&B", "9600/1200"),
        ("&C= 7|delay 2500|&T= 99|message &C/&T", "9/99"),
        ("push one|push \"t w o\"|push 3|pop &A|pop &r|pop &T|message \"&A &R &T\"", "3 t w o 0"),
        ("zrxtype 1|ztxtype 64|; remark||message ok ; remark", "ok"),
    ]);
}

#[test]
fn jumps_follow_the_accumulator_the_error_register_and_the_shift_register() {
    assert_messages(&[
        ("&A= 3|:a-gain|&1= &1&A|djnz A-GAIN|message &1", "321"),
        (
            "jnz no|jerror no|jz yes|:no|return|:yes|add 1|jz no|jnz end|return|:end|message ok",
            "ok",
        ),
        ("goto twice|:twice|message first|return|:twice|message second", "first"),
        ("&S= \"CONNECT 1200\"|if CONNECT no|if \"ect ??00\" yes|:no|return|:yes|message ok", "ok"),
        ("if \"\" yes|return|:yes|message ok", "ok"),
    ]);
}

#[test]
fn a_called_script_has_its_own_locals_and_may_recurse() {
    let main = "&1= a\n&2= b\n&R= r\ncall sub x\npop &3\nmessage \"&1&2 &3 &R &E\"";
    let sub = "push &1&2\n&2= lost\n&R= kept\nreturn 7";
    assert_eq!(
        status_line(&finish(pc_with(&[("T.SCR", main), ("SUB.SCR", sub)]), "")),
        "ab xb kept 1"
    );

    let sum = "&A= &1\njz done\nsub 1\ncall t &A\nadd &1\n:done\nmessage &A";
    assert_eq!(status_line(&finish(script(sum).argument("100"), "")), "5050");
    finish(script(sum).set("&1", "1000"), "");
    assert!(failure(script(sum).argument("1001")).contains("deeper than the limit of 1000"));
}

#[test]
fn only_a_return_value_makes_an_exit_status() {
    assert_eq!(run(script("return 5"), "").1, Stop::Exited(1));
    assert_eq!(run(script("match x 1\nreturn"), "").1, Stop::Exited(0));
}

#[test]
fn the_trap_abandons_calls_and_long_waits() {
    let main = "&1= mine\n&T= 2\n&C= 0\ntrap late\ncall spin other\n:late\nmessage \"&1 &C &T\"";
    for spin in [":late\nsample\njmp late", "match never 500", "call t2"] {
        let files = [("T.SCR", main), ("SPIN.SCR", spin), ("T2.SCR", "delay 9000")];
        assert_eq!(status_line(&finish(pc_with(&files).model(beige::Model::Cga), "")), "mine 2 0");
    }
    assert_messages(&[
        ("&T= 1|trap late|&T= 0|delay 3000|message off|return|:late", "off"),
        ("trap old|delay 9000|&T= 5|&C= 0|trap new|delay 9000|:old|return|:new|message &C", "5"),
    ]);
}

#[test]
fn the_user_answers_prompts() {
    let text = "&3= old\ninput \"Who?\"\nask Sure?\n&4= &E\nask Again?\npause \"Any key\"\n\
                message \"&1/&2/&3/&4&E\"";
    let pc = finish(script(text), "Ann, \"de Vries\"{ENTER}xyn ");
    assert_eq!(status_line(&pc), "Ann/de Vries//10");
    assert!(pc.screen().contains("Who? Ann, \"de Vries\"\nSure? Y\nAgain? N\nAny key\n"));
    assert_eq!(run(script("pause"), "").1, Stop::WaitingForKey);
}

#[test]
fn faults_end_the_script_at_their_line_and_check_finds_those_it_can() {
    let (pushes, long_line) = ("push 1\n".repeat(11), format!("push {}", "x".repeat(4092)));
    for (text, line, message, is_checked) in [
        ("\nfrob", 2, "`frob` is not a Fido instruction", true),
        ("&A=5", 1, "with a space after `=`", true),
        ("jmp away", 1, "there is no label `:away`", true),
        ("call gone", 1, "cannot call GONE.SCR: file not found", true),
        ("pop 12", 1, "POP needs a register", true),
        ("time 24:00", 1, "is not a time", true),
        ("ioport 3", 1, "IOPORT takes 1 or 2", true),
        (&long_line, 1, "longer than the limit of 4096", true),
        ("&1= x\njmp &1", 2, "there is no label `:x`", false),
        ("pop &1", 1, "the stack is empty", false),
        (&pushes, 11, "the stack is full", false),
        ("fread", 1, "no file is open", false),
    ] {
        let error = failure(script(text));
        assert!(error.contains(message) && error.contains(&format!("T.SCR:{line}:")), "{error}");
        Scratch::new().write("T.SCR", text).beige(&["check", "T.SCR"]).exits(is_checked.into());
    }
    assert!(failure(script("&1= 12345678901234567890").strict(true)).contains("too long"));
}

#[test]
fn check_warns_of_doubtful_lines_in_called_scripts_too() {
    let doubtful = "&B= 5\noutput AT Z\nmessage \"x\nadd\nthrottle 501\ncd-bit 3\n:a\n:A";
    let scratch = Scratch::new();
    let ran = scratch.write("T.SCR", "call u").write("U.SCR", doubtful).beige(&["check", "T.SCR"]);
    let ran = ran.exits(0).says("7 warnings");
    assert!(
        [1, 2, 3, 4, 5, 6, 8].iter().all(|line| ran.stdout.contains(&format!("U.SCR:{line}:")))
    );
}

#[test]
fn there_is_a_limit_on_script_files() {
    let names: Vec<_> = (1..=1000).map(|number| format!("S{number}.SCR")).collect();
    let mut files = vec![("T.SCR", "&A= 1000\n:next\ncall s&A\ndjnz next")];
    files.extend(names.iter().map(|name| (name.as_str(), "")));
    assert!(failure(pc_with(&files)).contains("cannot call S1.SCR: the limit is 1000 scripts"));
}

#[test]
fn scripts_that_pass_64_mb_together_are_refused() {
    let first = b"call big".to_vec();
    let second = vec![b';'; (64 << 20) + 1 - first.len()];
    let message = failure(pc_with(&[("T.SCR", first), ("BIG.SCR", second)]));
    assert!(message.contains("cannot call BIG.SCR: the limit is 1000 scripts, of 64 MB together"));
}
