//! The words that statements become, and what the compiler refuses.

use super::*;

const DECLARATIONS: &str = "INT n\nLONG big 7\nSTRING(9) s\nBOOL b TRUE\n";

fn compiled(statements: &str) -> Compiled {
    compile(&Source::new("T.EPI", &format!("{DECLARATIONS}{statements}")))
}

#[test]
fn statements_become_the_documented_words() {
    for (statements, words) in [
        ("ADD n 70000", &[0, 0, 2, 0x1170, 1][..]),
        ("inc N ; remark", &[0, 0, 1, 1]),
        ("DEC big", &[1, 1, 1, 1]),
        ("CALC n 2+big * 4%3", &[10, 0, 1, 2, 0, 0, 0, 1, 2, 0, 1, 4, 4, 0, 0, 1, 3]),
        ("CALL on\nRETURN\n:on\nJUMP :on", &[5, 6, 0, 7, 0xFFFF, 0xFFFF, 7, 6, 0]),
        ("LOOP n 1 big\nENDLOOP", &[8, 0, 1, 1, 0, 1, 1, 1, 9]),
        ("SET s \"a;\"\"\"", &[11, 2, 1, 3, 0x3B61, 0x0022]),
        ("SET s \"@L\"N\"\"", &[11, 2, 1, 5, 0x4C40, 0x4E22, 0x0022]),
        ("ZERO n\nCLEAR s", &[10, 0, 1, 0, 11, 2, 1, 0]),
        ("OUTPUT s", &[15, 0, 2, 0, 0]),
        ("OUTPUT s n", &[15, 0, 2, 0, 1, 0, 0]),
        ("OUTLANG s 3 s big 42", &[20, 0, 2, 3, 2, 2, 0, 1, 1, 2, 0x3234]),
        ("FILTER s\nLEFTTRIM s", &[16, 0, 2, 2, 17, 1, 2, 0, 2, 2]),
        ("EXTEND s 5", &[19, 2, 1, 5, 1, 32]),
        ("CARDDEAL n big", &[502, 0, 1, 1, 0xFFFF]),
        ("CARDREMOVE 5 n", &[10, 4, 1, 5, 504, 4, 0]),
        ("SETSEC n\nCARDNAMES s", &[103, 0, 0, 507, 2]),
        (":a\nIF b a\nINPUT s KEY", &[22, 0, 3, 1, 1, 0, 0, 0, 23, 2, 1]),
    ] {
        let compiled = compiled(statements);
        assert_eq!(compiled.errors, [], "{statements}");
        let bytes: Vec<u8> = words.iter().flat_map(|word: &u16| word.to_le_bytes()).collect();
        assert_eq!(compiled.code.bytes, bytes, "{statements}");
    }
}

#[test]
fn declarations_become_allocators() {
    let allocators = compiled("SHORT x 3\nSTRING t").code.allocators;
    let pairs: Vec<_> = allocators.iter().map(|each| (each.of_type as u16, each.info)).collect();
    assert_eq!(pairs, [(0, 0), (1, 7), (3, 9), (2, 1), (0, 3), (3, 255)]);
}

#[test]
fn each_error_has_its_place() {
    let (long_name, long_string) = ("x".repeat(31), "x".repeat(4097));
    for (statement, expected) in [
        ("FROB n", "1: `FROB` is not an EPI command"),
        ("ADD m", "5: `m` is not declared"),
        ("ADD s", "5: `s` is not a numeric variable"),
        ("ADD 5 1", "5: `5` is not a numeric variable"),
        ("ADD n \"1\"", "7: expected a number, not a string"),
        ("ADD n 4294967296", "7: `4294967296` is not a number up to 4294967295"),
        ("MUL n", "1: MUL needs more operands"),
        ("INC n 2", "7: ADD has too many operands"),
        ("FILTER \"x\"", "8: `\"x\"` is not a string variable"),
        ("SET s \"x", "7: the string has no closing quote"),
        ("JUMP away", "6: there is no label `:away`"),
        ("ENDLOOP", "1: this ENDLOOP has no LOOP"),
        ("LOOP n 1 2", "1: this LOOP has no ENDLOOP"),
        ("INT N", "5: `N` is declared twice"),
        ("LONG x 65536", "8: a first value must be from 0 to 65535"),
        ("BOOL x 2", "8: a BOOL must be TRUE or FALSE"),
        ("ASSIGN b 2", "10: a BOOL must be TRUE or FALSE"),
        ("INC b", "5: `b` is a BOOL, which is only TRUE or FALSE"),
        ("CALC n 2*(1+1)", "10: CALC has no brackets"),
        ("CALC n 2+", "9: a number must follow"),
        ("IF n = -1 x", "8: numbers are never negative"),
        ("OUTPUT s 0 n n n n n n n n n n", "30: OUTPUT takes nine parameters at most"),
        ("STRING(4097) x", "1: a string's size must be from 1 to the limit of 4096"),
        (&format!("INT {long_name}"), "5: the name is longer than the limit of 30 characters"),
        (&format!(":{long_name}"), "1: the name is longer than the limit of 30 characters"),
        (&format!("SET s \"{long_string}\""), "7: the string is longer than the limit of 4096"),
    ] {
        let errors: Vec<_> = compiled(statement).errors.iter().map(Diagnostic::summary).collect();
        assert_eq!(errors, [format!("T.EPI:5:{expected}")]);
    }
}

#[test]
fn doubtful_statements_are_warned_of() {
    let warnings = compiled("CALC n 1+n\nDIV n 0\nASSIGN n 65536\nASSIGN n -1").warnings;
    assert_eq!(warnings.iter().filter_map(Diagnostic::line).collect::<Vec<_>>(), [5, 6, 7]);
}

#[test]
fn there_is_a_limit_on_variables_and_on_code() {
    let variables: String = (4..=65_535).map(|index| format!("INT v{index}\n")).collect();
    assert_eq!(
        compiled(&variables).errors[0].summary(),
        "T.EPI:65536:5: the limit is 65,535 variables"
    );

    let mut compiler = Compiler { bytes: vec![0; 2 * CODE_LIMIT_WORDS - 4], ..Compiler::default() };
    let mut tokens = Vec::new();
    assert!(lexer::split("SETSEC 1", 0, &mut tokens).is_ok());
    let fault = compiler.line(&mut tokens).err().unwrap();
    assert_eq!(fault.message, "the code is larger than the limit of 32 MB");
}
