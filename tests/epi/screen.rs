//! What OUTPUT does to video memory, and the user record.

use beige::Model;

use super::*;

fn attributes(pc: &Pc, segment: u16, count: u16) -> Vec<u8> {
    (0..count).map(|cell| pc.peek(segment, 2 * cell + 1)).collect()
}

#[test]
fn colour_codes_set_the_attribute() {
    let pc = finish(program("OUTPUT \"a^B^ob^Ic^^^zd^H^ee^z^if\""), "");
    assert_eq!(pc.screen().trim_end(), "abc^def");
    assert_eq!(attributes(&pc, 0xB800, 7), [0x07, 0x1E, 0x8E, 0x8E, 0x07, 0x74, 0x08]);
}

#[test]
fn a_monochrome_screen_keeps_light_backgrounds_and_dark_grey_readable() {
    let pc = finish(program("OUTPUT \"^H^ea^z^ib\"").model(Model::Mda), "");
    assert_eq!(attributes(&pc, 0xB000, 2), [0x70, 0x07]);
}

#[test]
fn tokens_move_clear_and_include() {
    for (statements, expected) in [
        ("OUTPUT \"[@1.03|@2.-5|@2.2]\" SCREEN 7 \"Ann\"", "[007|Ann  |An]"),
        ("OUTLANG \"rolled\" LOCAL \"Ann\" 4", "\nAnn throws a 4."),
        ("OUTPUT \"gone@Eabcdef@P0103@D@P0202xy@<z@P2481\"", "ab\n xz2481"),
        ("OUTPUT \"@L\"Word\"@L\"Empty\"@S@R003=@X003@@@B\"", "one ===♥@"),
        ("OUTPUT \"@1|@1&L|@1&C\" SCREEN \"^oa@sb\"", "a b|a@sb|^oa b"),
    ] {
        assert_eq!(printed(statements), expected);
    }
}

#[test]
fn a_word_that_reaches_the_last_column_moves_down_unless_it_is_long() {
    let dots = |count| ".".repeat(count);
    assert_eq!(printed("OUTPUT \"@R070. ab/cd^oefgh ij\""), dots(70) + " ab/\ncdefgh ij");
    assert_eq!(printed("OUTPUT \"@R079.@cx\""), dots(79) + "\nx");
    assert_eq!(printed(&format!("OUTPUT \"{}\"", dots(82))), dots(80) + "\n..");
}

#[test]
fn the_emulator_acts_on_ansi_and_avatar_codes() {
    let codes = "x@X027[2J@X027[1;31;44ma@X027[2C@X027[0mb@X022@X001@X078@X025-@X002@X027[2;2Hc";
    let pc = finish(program(&format!("OUTPUT \"{codes}\" EMULATE\nOUTPUT \"@X027[m\"")), "");
    assert_eq!(pc.screen().trim_end(), "a  b--\n c←[m");
    assert_eq!(attributes(&pc, 0xB800, 5), [0x1C, 0x07, 0x07, 0x07, 0x4E]);
}

#[test]
fn the_user_record_shows_on_a_status_line_and_in_language_items() {
    let statements = "OUTPUT \"@L\"UserHandle\" @L\"UserSecurity\" @L\"UserTime\"@c\"\n\
                      SUBTIME 99\nADDTIME 20\nSUBTIME 5\nOUTLANG \"UserTime\"\nSETTIME 7\nSETSEC 65537\n\
                      SET s \"^lBo\"\nEXTEND s 31 111\nSETHANDLE s";
    let screen = finish(program(statements).set("handle", "Ann").set("TIME", "45"), "").screen();
    assert!(screen.starts_with("Ann 10 45\n15\n"), "{screen}");
    let expected = format!("B{}    Security 1    Time left 7 min", "o".repeat(27));
    assert_eq!(screen.lines().last().unwrap().trim(), expected);
}
