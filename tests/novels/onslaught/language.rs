//! Literals, expressions, variables and flow.

use super::{play, printed, run, script};
use crate::{command, text};

#[track_caller]
fn assert_values(before: &str, cases: &[(&str, &str)]) {
    for chunk in cases.chunks(20) {
        let lines: String =
            chunk.iter().map(|(expr, _)| format!("literal_print {expr}:br\n")).collect();
        let expected: Vec<_> = chunk.iter().map(|&(_, value)| value).collect();
        assert_eq!(printed(&format!("{before}\n{lines}")), expected.join("|"));
    }
}

#[test]
fn literals() {
    assert_values(
        "",
        &[
            ("10", "10"),
            ("#00FF00", "65280"),
            ("#00ff00+1", "65281"),
            ("\"<a `b` c>\"", "<a `b` c>"),
            ("`<a \"b\" c>`", "<a \"b\" c>"),
            (r#"e"\"q\\ \x0041\x00e9\x0000z""#, "\"q\\ Aé z"),
            (r#"E"1\n2\r3\t4""#, "1|2|3 4"),
            (r#"e"\x30aa\x30F3""#, "on"),
        ],
    );
    run("", "mov %0,#00FF0").says("5:1: `#` needs exactly six hexadecimal digits");
    command("check", "0.txt", &script("", "mov $0,\"two\nlines\""), &[])
        .exits(1)
        .says("does not end on its line");
}

#[test]
fn operators_and_their_order() {
    assert_values(
        "mov %0,3:mov %3,40:mov %4,50:mov $0,\"3\":mov $3,\"three\":mov $50,\"fifty\":mov $84,\"%0*2\"",
        &[
            ("10*10", "100"),
            ("1+2*3", "7"),
            ("(1+2)*3", "9"),
            ("10-4-3", "3"),
            ("-7/2", "-3"),
            ("+5", "5"),
            ("--5", "5"),
            ("(17 mod 5)", "2"),
            ("!0,!9,!(%0==0),!(%0==3 && %3==40)", "1010"),
            ("!0*5", "5"),
            ("1=1,1==2,1!=2,1<>1,1<2,2<=1,2>1,1>=2", "10101010"),
            ("1|0&0,1||0,0|0,2&&3,1&0", "11010"),
            ("2147483647+1", "-2147483648"),
            ("%%0", "40"),
            ("%%0+1", "41"),
            ("%(%0+1)", "50"),
            ("$%0", "three"),
            ("%_atoi($0)", "40"),
            ("$%(_atoi($0)+1)", "fifty"),
            ("_itoa(16)+_itoa(%0)", "163"),
            ("_atoi(\"145\")+1", "146"),
            ("_eval(\"1+1\")", "2"),
            ("_eval($84)+1", "7"),
            ("$0+\"a\"+\"b\"", "3ab"),
            ("$3==\"three\",\"a\"<\"b\",\"a\"=\"A\"", "110"),
        ],
    );
}

#[test]
fn aliases_and_the_range_of_variables() {
    let setup =
        "numalias _,1:numalias __,2:numalias _10,3:numalias Var_126,1024:stralias who,\"Ada\"";
    let story = "mov %var_126,_+__+_10:mov $VAR_126,who\nmov %1073741823,7:mov %-1073741824,8\n\
                 literal_print %1024,$1024,%1073741823,%(-1073741824),%32768,$32768\n\
                 unalias _:numalias _,9:literal_print _";
    assert_eq!(text(&play(setup, story, "")), "6Ada7809");
    run("numalias a,1", "numalias a,2\nmov a,3\nmov %1073741824,1\nnumalias 10_var,1\nmov %0,Ю_var\nliteral_print a")
        .exits(0)
        .says("5:1: `a` already has another value")
        .says("6:1: operand 1 of `mov` must be a variable")
        .says("7:1: there is no variable 1073741824")
        .says("8:1: operand 1 of `numalias` must be a name")
        .says("9:1: `mov` needs 2 operands");
}

#[test]
fn arrays() {
    let setup = "numalias grid,12:dim ?8[5]:dim ?grid[10][10]:dim ?74[1][2][5][3]:dim ?(1+1)[1]";
    let story = "movl ?8,1,2,3,4,5,6:mov ?grid[10][10],5:mov ?74[1][2][5][3],9:mov %12,1:mov %0,8:mov $0,\"8\"\n\
                 movl ?grid[3],7,8:inc ?2[1]\n\
                 literal_print ?8[5],?grid[10][10]+10,?74[1][2][5][3],?8[%12*?8[%12]],?%0[0],?_atoi($0)[1],?12[3][1],?2[1]";
    assert_eq!(text(&play(setup, story, "")), "615931281");
    run(
        setup,
        "mov %0,?grid+10\nmov %0,?grid[10]+10\nmov %0,?grid[10][11]\nmov %0,?8[1][1]\nmov %0,?9[0]",
    )
    .says("5:1: ?12 needs a subscript for each")
    .says("6:1: ?12 needs a subscript for each")
    .says("7:1: the subscript 11 of ?12 is outside 0 to 10")
    .says("8:1: ?8 has only 1 dimensions")
    .says("9:1: the array ?9 was not declared");
}

#[test]
fn commands_share_lines_and_run_over_them() {
    let story = "MOV3 %0,1 ,2 , 3:mov4 %3,4,\n  5, ; why\n6,\n\t7:inc %0\nif %0==2 inc %1:inc %1 : add %2,\n 10\n\
                 if %0==0 inc %1:add %2,\n 10\nliteral_print %0,%1,%2,%3,%4,%5,%6";
    assert_eq!(printed(story), "24134567");
}

#[test]
fn a_slash_joins_lines() {
    assert_eq!(
        printed("mov $0,\"stri/\nng\"\nmo/\nv %0,2//\n2\n;/////\nliteral_print $0, /\n%0"),
        "string1"
    );
    assert_eq!(printed("`One /\nline\n`Two/\ninc %0\n` %0"), "One line|Two 1");
    run("", "mov %0,1/\n0:frobnicate").says("5:1: unknown command `frobnicate`");
}

#[test]
fn real_scripts_leave_out_commas_and_colons() {
    assert_eq!(
        printed("mov %0 4 mov %1,5,\nadd %0,1inc %1\nmov $0,\"open\nliteral_print %0,%1,$0"),
        "56open"
    );
}

#[test]
fn notif_wants_every_term_false_until_use_new_if() {
    let story =
        "mov %0,1\nnotif %0!=0 && %1!=0 `A\nnotif %0=0 && %1=1 `B\nnotif (%0!=0 && %1!=0) then `C";
    assert_eq!(text(&play("", story, "")), "B|C");
    assert_eq!(text(&play("use_new_if", story, "")), "A|B|C");
}

#[test]
fn label_and_file_checks() {
    let story = "*1st\nmov $0,\"st\":bg \":c;Pics/a.bmp\",1\n\
                 literal_print lchk *1ST,lchk *later,lchk(\"*1\"+$0),fchk(\"pics\\\"+\"A.BMP\"),fchk \"pics/\"+\"b.bmp\"\n*later";
    assert_eq!(printed(story), "10110");
}

#[test]
fn jumps_and_calls() {
    let story = "gosub *a:`2\ngoto \"*b\"\n*a\n`1\nreturn\n*b\ngosub *c\n`no\n*c\nreturn *d\n*d\n\
                 skip 3\n\n`no\n`3\njumpf\n`no\n~\ninc %0\nif %0<2 jumpb\ninc %1\nif %1<3 skip -1\n\
                 tablegoto 5,*a\ntablegoto 1,*a,*e\n`no\n*e\n`%0 %1\nend\n`no";
    assert_eq!(printed(story), "1|2|3|2 3");
}

#[test]
fn loops() {
    let story = "for %0=1 to 3:literal_print %0:next\nfor %0=6 to 1 step -2\nliteral_print %0\nnext\n\
                 for %0=2 to 1\nfor %1=0 to 1:next\n`no\nnext\n\
                 for %0=1 to 9\nfor %1=1 to 9\nif %1=2 break\nliteral_print \"x\"\nnext\nif %0=2 break *out\nnext\n`no\n*out\n\
                 for %0=2147483646 to 2147483647:literal_print \"y\":next";
    assert_eq!(printed(story), "123642xxyy");
    assert_eq!(printed("*again\nfor %0=1 to 2\ninc %1\nif %1<5000 goto *again\nnext\n`%1"), "5001");
}

#[test]
fn subroutines_take_values_and_variables_and_may_replace_commands() {
    let story = "mov %7,1:mov $8,\"a\"\nif 1 swap 5,\"t\",%7,$8\nbr\n`%0 $0 %7 $8\nend\n\
                 *swap\ngetparam %0,$0\ngetparam i%1,s%2\ninc %%1:add $%2,\"b\":return\n*br\n`mine\n_br:return";
    assert_eq!(text(&play("defsub swap:defsub br", story, "")), "mine|5 t 2 ab");
}

#[test]
fn arithmetic_and_string_commands() {
    assert_values(
        "mov %0,-7:div %0,2:mov %1,-7:mod %1,2:mov %2,6:mul %2,7:sub %2,2:dec %2\n\
         sin %3,30:cos %4,180:tan %5,45:sin %6,-45\nintlimit 7,0,10:mov %7,50:mov %8,%7:sub %7,99\n\
         itoa $0,-12:itoa2 $1,305:atoi %9,$1:len %10,\"héllo\":mid $2,\"abcdef\",2,3\n\
         cmp %11,\"a\",\"b\":cmp %12,\"a\",\"a\":cmp %13,\"a\",\"A\":split \"x/12/y\",\"/\",$3,%14,$4,$5\n\
         mov10 %20,0,1,2,3,4,5,6,7,8,9",
        &[
            ("%0,%1,\" \",%2", "-3-1 39"),
            ("%3,%4,\" \",%5,%6", "500-1000 1000-707"),
            ("%8,%7", "100"),
            ("$0,$1,%9", "-12305305"),
            ("%10,$2", "5cde"),
            ("%11,%12,%13", "-101"),
            ("$3,%14,$4,$5,%29", "x12y9"),
        ],
    );
}

#[test]
fn random_numbers_reach_both_ends() {
    let story = "dim ?0[9]\nfor %0=1 to 200:rnd %1,3:mov ?0[%1],1:rnd2 %1,5,7:mov ?0[%1],1:next\n\
                 for %0=0 to 9:literal_print ?0[%0]:next";
    assert_eq!(printed(story), "1110011100");
}

#[test]
fn a_failing_command_is_reported_and_the_game_goes_on() {
    run("`early", "warp 9,\"a:b\":mov %0,7\ndiv %0,0\nmov %0,%0/0\ngoto *nowhere\nreturn\nmov %0,$0\nif 1+ `no\n`still %0")
        .exits(0)
        .says("2:1: text cannot be printed during set-up")
        .says("5:1: unknown command `warp`")
        .says("6:1: division by zero")
        .says("7:1: division by zero")
        .says("8:1: there is no label `*nowhere`")
        .says("9:1: `return` without a `gosub`")
        .says("10:1: a number is needed here")
        .says("still 7");
}

#[test]
fn check_tells_errors_from_warnings() {
    let check = |script: &str, options: &[&str]| command("check", "0.txt", script, options);
    check(&script("", "warp"), &[]).exits(0).says("0.txt:5:1").says("unknown command `warp`");
    check(&script("", "warp"), &["--strict"]).exits(1);
    check(&script("defsub lost", "select \"a\",*gone"), &[])
        .exits(1)
        .says("`*lost`")
        .says("`*gone`");
    check(&script("", "*A\n*a"), &[]).exits(1).says("defined twice").says("line 5");
    check("*define\ngame\n", &[]).exits(1).says("no `*start` label");
    check("*define\n*start\n", &[]).exits(1).says("no `game` command");
}

#[test]
fn the_commands_that_onslaught_leaves_out_are_accepted() {
    let setup = "linepage:versionstr \"a\",\"b\":zenkakko:soundpressplgin \"a\":spi \"a\":killmenu 1:kidokuskip:arc \"a\":nsa";
    let story = "mov %0,5:mov %1,5:mov %2,5\navi \"a\",1:getreg $0,\"a\",\"b\":kidokumode 1:skipoff:isskip %0:isdown %1:isfull %2\n`%0%1%2.";
    assert_eq!(run(setup, story).exits(0).says("000.").stderr, "");
}

#[test]
fn variables_can_be_set_from_the_command_line() {
    let script = script("", "`%5 $6");
    command("run", "0.txt", &script, &["--set", "%5=12", "--set", "$6=pears"]).says("12 pears");
    command("run", "0.txt", &script, &["--set", "five=1"]).exits(125).says("as in %5");
}
