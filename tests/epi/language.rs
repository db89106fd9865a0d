//! What each command computes, and the limits of a run.

use super::*;

/// Each case is statements, the variables to print, and what they hold.
#[track_caller]
fn assert_values(cases: &[(&str, &str, &str)]) {
    for (statements, variables, expected) in cases {
        let tokens: Vec<_> =
            (1..=variables.split(' ').count()).map(|n| format!("@{n}&C&L")).collect();
        let output = format!("OUTPUT \"[{}]\" SCREEN {variables}", tokens.join("|"));
        assert_eq!(
            printed(&format!("{statements}\n{output}")),
            format!("[{expected}]"),
            "{statements}"
        );
    }
}

#[test]
fn arithmetic_is_unsigned_and_wraps_to_the_variable() {
    assert_values(&[
        ("CALC a 2+3*4", "a", "20"),
        ("CALC a 100 - 1 / 4 % 7", "a", "3"),
        ("DEC a\nDEC big\nINC b\nADD b\nADD b 5\nSUB b", "a big b", "65535|4294967295|6"),
        ("ASSIGN a 300\nASSIGN big a\nMUL a a\nMUL big big", "a big", "24464|90000"),
        ("ASSIGN big 100007\nMOD a big 10\nDIV big 10\nASSIGN b 3\nZERO b", "a big b", "7|10000|0"),
        ("LONG c 10\nBOOL d TRUE\nASSIGN a 5\nRANDOM a 0", "c d a", "10|1|0"),
    ]);
}

#[test]
fn strings_are_cut_compared_searched_and_trimmed() {
    assert_values(&[
        ("SET small \"abcd\"\nCONCAT small small\nSET s \"x\"\nCLEAR s", "small s", "abcda|"),
        ("SET s \"Ann\"\nCOMPARE a s \"aNN\"\nCOMPARE b s \"Al\"", "a b", "0|1"),
        ("SET s \"Ann\"\nCOMPARE a s \"anna\"\nCOMPARE big s \"b\"", "a big", "65535|4294967295"),
        ("SET s \"banana\"\nFIND a s \"nan\"\nFIND b s \"x\"", "a b", "3|0"),
        ("FILTER \"^mRed ^^ ^zend@c\" s", "s", "Red ^ end@c"),
        ("SET s \" \ta \"\nLEFTTRIM s small\nFULLTRIM s", "small s", "a |a"),
        ("RIGHTTRIM \" a \" s\nTRIM TRIM_ALL \" ^ \" small", "s small", " a|"),
        ("SET s \"abc\"\nCLIP s 9\nEXTEND s 2\nEXTEND s 4\nEXTEND s 6 46", "s", "abc .."),
        ("SET s \"abc\"\nCLIP s 2\nEXTEND small 4000000000 45", "s small", "ab|-----"),
        ("OUTPUT \"^o@1^^\" STRING s 7\nOUTPUT \"^o@1\" STRINGNF small 7", "s small", "7^|^o7"),
        ("OUTLANG \"word\" STRING s\nOUTLANG \"Nobody\" 2 small", "s small", "one|"),
    ]);
}

#[test]
fn loops_include_both_bounds_nest_and_survive_jumps() {
    assert_values(&[
        ("LOOP a 1 10 3\nLOOP b a 4\nINC big\nENDLOOP\nENDLOOP", "big", "5"),
        ("LOOP a 2 1\nINC big\nENDLOOP", "big", "0"),
        ("LOOP a 65534 70000\nINC big\nENDLOOP", "big", "2"),
        ("LOOP a 1 3\nLOOP b 1 9\nIF b = 2 out\nINC big\nENDLOOP\n:out\nENDLOOP", "big", "3"),
        (":again\nINC big\nLOOP a 1 2\nIF big < 60000 again\nENDLOOP", "big", "60000"),
        (
            "JUMP go\n:f\nLOOP b 5 9\nRETURN\nENDLOOP\n:go\nLOOP a 1 3\nCALL f\nADD big b\nENDLOOP",
            "big",
            "15",
        ),
    ]);
    assert_eq!(printed("OUTPUT \"a\"\nRETURN\nOUTPUT \"b\""), "a");
}

#[test]
fn each_comparison_jumps_when_it_holds() {
    for (comparison, expected) in
        [("=", "2"), ("<>", "13"), ("<", "1"), ("<=", "12"), (">", "3"), (">=", "23")]
    {
        let statements = format!(
            "LOOP a 1 3\nIF a {comparison} 2 yes\nJUMP on\n:yes\nOUTPUT \"@1\" a\n:on\nENDLOOP"
        );
        assert_eq!(printed(&statements), expected);
    }
}

#[test]
fn cards_are_dealt_once_and_come_back_by_shuffle_or_reset() {
    let dealt = "CARDINIT a 1 FALSE\nLOOP b 1 52\nINT c\nCARDDEAL c a\nADD big c\nENDLOOP\n";
    let marked = format!("{dealt}CARDDISCARD 5 a\nCARDREMOVE 6 a\nCARDDISCARD 6 a\n");
    assert_values(&[
        (&format!("{dealt}CARDDEAL b a"), "a big b", "1|1378|0"),
        (&format!("{marked}CARDDEAL b a 5"), "b", "0"),
        (&format!("{marked}CARDSHUFFLE a\nCARDDEAL b a -1\nCARDDEAL c a"), "b c", "5|0"),
        (&format!("{marked}CARDRESET a\nCARDDEAL b a 6"), "b", "6"),
        ("CARDINIT a 2 TRUE\nCARDDEAL b a 108\nCARDDEAL big a 109", "b big", "108|0"),
        (
            "CARDINIT a 1 0\nCARDINIT b 1 0\nCARDCLOSE a\nCARDDEAL big a\nCARDINIT a 1 0",
            "a b big",
            "1|2|0",
        ),
        ("CARDINIT a 0 0\nCARDINIT b 1001 0", "a b", "0|0"),
        ("LOOP big 1 255\nCARDINIT a 1 0\nENDLOOP\nCARDINIT b 1 0", "a b", "255|0"),
        (
            "CARDNAMES s\nSET small s\nFIND a s \"KSAC\"\nFIND b s \"KDOSOH\"",
            "small a b",
            "AS2S3|25|103",
        ),
    ]);
    let files = [("T.EPI", "STRING s\nCARDNAMES s\nOUTPUT s"), ("PUB.LNG", "CardNames 1P2P")];
    assert_eq!(finish(common::pc_with(&files), "").screen().trim(), "1P2P");
}

#[test]
fn random_numbers_follow_the_seed() {
    let statements = "LOOP a 1 60\nRANDOM b 3\nOUTPUT \"@1\" b\nENDLOOP";
    let digits = |seed| finish(program(statements).seed(seed), "").screen().trim().to_owned();
    assert_eq!(digits(1), digits(1));
    assert_ne!(digits(1), digits(2));
    assert!(digits(1).contains(['0', '2']) && !digits(1).contains('3'));
}

#[test]
fn input_reads_a_line_a_number_or_a_key() {
    let statements =
        "INPUT small\nINPUT big\nINPUT s KEY\nINPUT a KEY\nOUTPUT \"@1|@2|@3|@4\" small big s a";
    let pc = finish(program(statements), "abx{BACKSPACE}cdefg{ENTER}70000{ENTER}yA");
    assert_eq!(pc.screen().trim_end(), "abcde\n70000\nabcde|70000|y|65");
}

#[test]
fn shell_runs_the_built_in_dos_shell() {
    let pc = finish(
        program("OUTPUT \"1@c\"\nSHELL \"echo two\"\nSHELL \"echo 2>C:\\X\"\nOUTPUT \"3\""),
        "",
    );
    assert_eq!(pc.screen().trim_end(), "1\ntwo\n3");
    assert_eq!(pc.read_file(r"C:\X").unwrap(), b"2\r\n");
}

#[test]
fn faults_name_their_line() {
    let deep_loops = format!(":f\n{}CALL f{}", "LOOP a 1 2\n".repeat(51), "\nENDLOOP".repeat(51));
    for (statements, line, message) in [
        ("DIV a b", 6, "division by zero"),
        ("MOD a a b", 6, "division by zero"),
        ("LOOP a 1 2 b\nENDLOOP", 6, "the LOOP's step is zero"),
        ("JUMP in\nLOOP a 1 2\n:in\nENDLOOP", 9, "its LOOP is not running"),
        ("TRIM 3 s", 6, "must be 0, 1 or 2, not 3"),
        (":f\nINC a\nIF a > 10001 end\nCALL f\n:end", 9, "deeper than the limit of 10000"),
        (&deep_loops, 27, "more loops are running than the limit of 50000"),
    ] {
        let error = program(statements).build().unwrap().run().unwrap_err().to_string();
        assert!(error.contains(message) && error.contains(&format!("T.EPI:{line}:")), "{error}");
    }
    assert_eq!(printed(":f\nINC a\nIF a > 10000 end\nCALL f\n:end"), "");
}
