//! Each limit just past its end, and random damage.

use super::{DEMO, game, printed};
use crate::common::{fuzz, pc_with};
use crate::fatal_error;

/// Makes `$0` as long as a string may be.
const LONGEST_STRING: &str = "mov $0,\"x\":for %0=1 to 16:add $0,$0:next\n";

fn nested(depth: usize) -> String {
    format!("literal_print {}1{}", "(".repeat(depth), ")".repeat(depth))
}

fn long_aliases(count: usize) -> String {
    (0..count).map(|number| format!("stralias a{number},$0\n")).collect()
}

#[test]
fn scripts_at_the_limits_run() {
    assert_eq!(printed(&nested(64)), "1");
    assert_eq!(printed(&format!("literal_print 1{}", "+1".repeat(499))), "500");
    assert_eq!(printed("*deeper\ninc %0\nif %0<=4096 gosub *deeper\n`%0"), "4097");
    assert_eq!(printed(&format!("{LONGEST_STRING}dim ?0[1999][1999]:len %0,$0\n`%0")), "65536");
    assert_eq!(printed(&format!("{LONGEST_STRING}{}`held", long_aliases(512))), "held");
}

#[test]
fn scripts_past_the_limits_are_stopped() {
    let cases = [
        (nested(65), "64 levels of nesting"),
        (format!("mov %0,1{}", "+1".repeat(500)), "500 terms in an expression"),
        (format!("movl ?0{}", ",1".repeat(1000)), "1000 operands"),
        ("mov $0,\"_eval($0)\":mov %0,_eval($0)".into(), "500 terms in what `_eval` is given"),
        ("*deeper\ninc %0\nif %0<=4097 gosub *deeper".into(), "4096 nested calls"),
        ("for %0=1 to 2\n".repeat(4097), "4096 open loops"),
        (format!("{LONGEST_STRING}add $0,\"x\""), "65536 bytes in a string"),
        (
            format!("{LONGEST_STRING}for %0=1 to 512:mov $%0,$0:next"),
            "33554432 bytes in string variables",
        ),
        (
            format!("{LONGEST_STRING}*deeper\ngosub *deeper,$0"),
            "33554432 bytes of text in open calls",
        ),
        (format!("{LONGEST_STRING}{}", long_aliases(513)), "33554432 bytes in string aliases"),
        (format!("{LONGEST_STRING}$0$0$0$0"), "262144 characters in a line of text"),
        ("mov $0,\"$0\"\n$0".into(), "16 strings inside strings in a line of text"),
        ("dim ?0[1999][1999]:dim ?1[0]".into(), "4000000 array elements"),
        ("dim ?0[2147483647][2147483647][2147483647]".into(), "4000000 array elements"),
        ("for %0=0 to 1000:btn %0,0,0,1,1,0,0:next".into(), "1000 buttons"),
    ];
    for (story, limit) in cases {
        assert_eq!(fatal_error(game("", &story)), format!("more than {limit}"));
    }
}

#[test]
#[ignore = "slow in a debug build"]
fn scripts_past_the_large_limits_are_stopped() {
    let cases = [
        ("~".repeat(4_000_000), "4000000 statements"),
        ("for %0=0 to 1000000:mov %(5000+%0),1:next".into(), "1000000 number variables"),
        ("for %0=0 to 1000000:mov $%0,\"x\":next".into(), "1000000 string variables"),
        ("for %0=1 to 1000001:intlimit %0,0,1:next".into(), "1000000 variables with `intlimit`"),
        ("for %0=0 to 10000:dim ?%0[0]:next".into(), "10000 arrays"),
        ("for %0=0 to 100000:bg _itoa(%0),0:next".into(), "100000 different pictures"),
    ];
    for (story, limit) in cases {
        assert_eq!(fatal_error(game("", &story)), format!("more than {limit}"));
    }
}

#[test]
fn parts_that_pass_64_mb_together_are_refused() {
    let first = super::script("", "");
    let second = vec![b';'; (64 << 20) + 1 - first.len()];
    let game = pc_with(&[("0.TXT", first.into_bytes()), ("1.TXT", second)]).start("0.TXT");
    assert_eq!(fatal_error(game), "the script's parts pass the limit of 64 MB");
}

#[test]
fn fuzz_scripts() {
    let busy = "*define\ndim ?1[2][3]:numalias n,2:defsub f:rubyon:clickstr \"。\",1:textgosub *t:pretextgosub *p\n\
        rmenu \"a\",save,\"b\",load\ngame\n*start\nnew_set_window:setwindow 9,9,99,99,9,0,0,1,0,0,#000000,0,0,9,9\n\
        for %0=1 to 3 step 1:movl ?1[1],%0,2:next\nf e\"a\\x0041\",%n:mid $1,$0,1,2:split $0,\"a\",$2,%3:rnd2 %4,-5,5\n\
        notif %0>1 & fchk \"a\" | _eval(\"1/1\") mov %1,?1[1][%n]*-3/\n+1:locate 3,1:centerv 50:indent 2\n\
        [a/b]「(字/じ)。{$5,x}」$5%n!s5#ff00ff!w9@`b`\\\nlsp 1,\":s/9,9,0;#ffffff字\",9,9:amsp 1,5,5,9:prnum 0,1,2,3:print 1\n\
        getspsize 1,%1,%2:exbtn 1,2,\"P1,1M1,2,3\":btntime 9:btnwait %1:savegame 1:tan %1,90:getcursorpos %1,%2\n\
        csel \"a\",*start\n*customsel\ncselbtn 0,1,0,0:selectbtnwait %0:input $1,\"a\",\"b\",9,0:skip -2\n\
        *f\ngetparam $0,i%1:return\n*t\ntextbtnwait %0:texec:return\n*p\ngettag $1,%2:return\n";
    fuzz(&[DEMO.as_bytes(), busy.as_bytes()], 80, |bytes| {
        crate::survive(pc_with(&[("0.TXT", bytes)]))
    });
}
