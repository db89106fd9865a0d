//! Values, flow, the screen and the keyboard.

use beige::{Pc, Stop};

use crate::{finish, output, pc_for, shown};

#[test]
fn arithmetic_has_precedence_and_wraps_at_32_bits() {
    for (expression, value) in [
        ("2 + 3 * 4", "14"),
        ("(2+3)*4", "20"),
        ("10 - 3 - 2", "5"),
        ("100 / 7 / 2", "7"),
        ("(0 - 7) / 2", "-3"),
        ("-3 * -(1 + 1)", "6"),
        ("2147483647 + 1", "-2147483648"),
        ("-2147483648 / -1", "-2147483648"),
        ("65536 * 65536", "0"),
        ("3.99", "3"),
        ("5 apples", "5"),
        ("chr_to_int \"A\" + 1", "66"),
        ("CHR_TO_INT \"╔\"", "201"),
        ("chr_to_int \"\"", "0"),
    ] {
        assert_eq!(output(&format!("n = {expression}\nsay n")), value, "{expression}");
    }
}

#[test]
fn a_string_is_made_of_quotes_variables_numbers_or_plain_words() {
    for (expression, value) in [
        (r#""a\b, #c" + s$"#, r"a\b, #cS"),
        (r#""n=" + n + 1"#, "n=41"),
        (r#""n=" + (n + 1) + "!""#, "n=5!"),
        (r#"n + 1 + "th""#, "5th"),
        (r#""x" + n * 2 - 1"#, "x7"),
        ("int_to_chr$ 64 + n + int_to_chr$ (66)", "DB"),
        (r#"("a" + s$) + "b""#, "aSb"),
        ("Hello", "Hello"),
        ("Delete old files (all 3)", "Delete old files (all 3)"),
        (r"C:\GAMES\*.* + s$", r"C:\GAMES\*.*S"),
        (r#""a" "b", "c""#, "a"),
    ] {
        assert_eq!(output(&format!("n = 4\ns$ = \"S\"\nsay {expression}")), value, "{expression}");
    }
}

#[test]
fn conditions_compare_numbers_and_bytes() {
    for (condition, holds) in [
        ("2 > 1", true),
        ("0 - 1 < 0", true),
        ("10 < 9", false),
        (r#""10" < "9""#, true),
        (r#""a" == "A""#, false),
        (r#""B" > "AZ""#, true),
        (r#"s$ + "X" != "ESC""#, true),
        ("s$ == ESC", true),
        (r#"12 == "12""#, true),
        ("2 >= 2", true),
        ("3 <= 2", false),
        ("5 - 5", false),
        ("(1 == 1) + (2 == 3)", true),
        (r#"exists "SETUP.TXT" == 1"#, true),
    ] {
        let script = format!("s$ = \"ESC\"\nIF({condition})\nsay 1\nElse\nsay 0\nendif");
        assert_eq!(output(&script), u8::from(holds).to_string(), "{condition}");
    }
}

#[test]
fn blocks_nest_and_jumps_may_cross_them() {
    let script = r#"
        if (0)
            if (1) say "single"
            if (1)
                say "inner"
            else
                say "inner else"
            endif
        else
            gosub Twice
            if (1) if (0) say "both"
            if (1) then goto OUT
        endif
        say "skipped"
        if (0)
            :Out
            say "out"
        else
            say "skipped too"
        endif
        exit
        :Twice
        gosub Once
        :Once
        say"sub"
        return
    "#;
    assert_eq!(output(script), "sub|sub|out");
}

#[test]
fn names_have_letter_case_and_may_be_keywords() {
    assert_eq!(output("a=1\nA=2\na$=\"3\"\ncolor=4\n_if2=5\nsay \"\"+a+A+a$+color+_if2"), "12345");
}

#[test]
fn a_bad_line_that_is_never_reached_does_not_stop_the_run() {
    let script =
        "if (0) goto nowhere\nif (0)\n@ \"\nif (a = 1)\nendif\nendif\nendif\nif (1)\nsay 1";
    assert_eq!(output(script), "1");
}

#[test]
fn the_exit_code_is_the_low_byte() {
    assert_eq!(pc_for("exit 256 + 3", &[]).build().unwrap().run().unwrap(), Stop::Exited(3));
}

#[test]
fn colours_and_places_reach_video_memory_and_the_last_cell_does_not_scroll() {
    let script = "color 14,1\ncls\nsay \"top\"\ncolor 4,7 + 8\natsay 24,79,\"╝\"";
    let pc = finish(pc_for(script, &[]), "");
    let cell = |index: u16| [pc.peek(0xB800, index * 2), pc.peek(0xB800, index * 2 + 1)];
    assert_eq!([cell(0), cell(500), cell(1999)], [[b't', 0x1E], [b' ', 0x1E], [0xBC, 0xF4]]);
}

#[test]
fn a_key_dialog_names_the_special_keys() {
    let script =
        ":a\natdialog 0,0,k$,0,\"\"\nall$ = all$ + \" \" + k$\nif (k$ != \"q\") goto a\nsay all$";
    let keys = "{ENTER}{ESC}{UP}{DOWN}{LEFT}{RIGHT}{HOME}{END}{PGUP}{PGDN}{INS}{DEL}{F1}Qq";
    assert_eq!(
        shown(pc_for(&format!("all$ = \"\"\n{script}"), &[]), keys),
        " CR ESC CURUP CURDN CURLF CURRT HOME END PGUP PGDN INS DEL  Q q"
    );
}

#[test]
fn a_line_dialog_edits_and_takes_its_parameters_in_either_order() {
    let script =
        "dialog 3,a$,\"A:\"\ndialog b$,9,\"B:\"\nc$=\"old\"\natdialog 2,0,c$,5,\"\"\nsay a$+b$+c$";
    let keys = "abcd{BACKSPACE}x{ENTER}no{ESC}{ENTER}";
    assert_eq!(shown(pc_for(script, &[]), keys), "A:abx|B:no|abxESC");
}

#[test]
fn a_state_saved_in_the_middle_of_a_line_goes_on() {
    let script = "n = 7\nf = fopen \"C:\\F\"\nfsay f, n\ngosub ask\nfsay f, a$\nexit\n:ask\nif (n) dialog 5,a$,\"?\"\nreturn";
    let mut pc = pc_for(script, &[]).build().unwrap();
    pc.type_keys("ab").unwrap();
    assert_eq!(pc.run().unwrap(), Stop::WaitingForKey);
    let mut pc = Pc::load_state(&pc.save_state().unwrap()).unwrap();
    pc.type_keys("c{ENTER}").unwrap();
    assert_eq!(pc.run().unwrap(), Stop::Exited(0));
    assert_eq!(pc.read_file(r"C:\F").unwrap(), b"7\r\nabc\r\n");
}
