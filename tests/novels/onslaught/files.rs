//! Script files, other files of a game, saved games and saved states.

use super::{DEMO, play, script};
use crate::common::{Scratch, data, pc_with};
use crate::{caption, press, text};

/// The script that `tests/data/onslaught` was saved from. It must not change.
const SAMPLE_SCRIPT: &str = "*define\nglobalon:labellog:dim ?0[1]:loadgosub *loaded\ngame\n*start\n\
    savefileexist %0,1\nif %0=1 loadgame 1\n\
    mov %1,7:mov $1,\"seven\":mov ?0[1],8:mov %200,9:bg \"attic.bmp\",1\n`Before.\n\
    for %2=1 to 1:gosub *save:next\nliteral_print %1,$1,?0[1],%200,%3,lchk *save\nend\n\
    *save\nsavegame 1:return\n*loaded\ninc %3:return\n";

fn screen_of(name: &str, bytes: Vec<u8>) -> String {
    text(&crate::play(pc_with(&[(name, bytes)]), ""))
}

#[test]
fn scrambled_scripts() {
    let plain = script("", "`Unmasked");
    let masks: [(&str, &[u8]); 3] = [
        ("nscript.dat", &[0x84]),
        ("nscr_sec.dat", &[0x79, 0x57, 0x0D, 0x80, 0x04]),
        ("renamed.bin", &[0x84]),
    ];
    for (name, mask) in masks {
        let bytes = plain.bytes().zip(mask.iter().cycle()).map(|(byte, mask)| byte ^ mask);
        assert_eq!(screen_of(name, bytes.collect()), "Unmasked");
    }
    let scratch = Scratch::new();
    scratch
        .write("nscript.___", "x")
        .beige(&["check", "--lang", "onslaught", "nscript.___"])
        .says("locked with a key");
}

#[test]
fn encodings() {
    let with_story = |story: &[u8]| [b"*define\rgame\r*start\r", story].concat();
    // The second bytes of these Shift JIS letters are `\`, `@` and a backquote.
    let shift_jis = with_story(b"len %0,\"\x82\x60a\"\r\x83\x5C\x83\x40\x82\x60%0");
    assert_eq!(screen_of("0.txt", shift_jis), "soaA3");
    assert_eq!(screen_of("0.txt", with_story(b"`caf\xE9 cr\xE8me")), "café crème");
    assert_eq!(
        screen_of("0.txt", with_story(b"\xB2\xBB\xC4\xDC\xA1\xA3\xD5\xFE\xA1\xA3")),
        "BuNeng. Zheng."
    );
    let utf16 =
        "\u{FEFF}*define\r\ngame\r\n*start\r\n`café".encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(screen_of("story.txt", utf16.collect()), "café");
}

#[test]
fn numbered_parts_read_as_one_script() {
    let scratch = Scratch::new();
    scratch.write("g/0.txt", script("", "goto *far")).write("g/2.txt", "*far\n`Far away\nwarp");
    scratch
        .beige(&["run", "g", "--ui", "none", "--screen", "-"])
        .exits(0)
        .says("Far away")
        .says("2.txt:3:1");
}

#[test]
fn files_archives_and_settings_are_found() {
    let story = "fileexist %0,\"Voices/Long Name.ogg\":fileexist %1,\"bg/sea.bmp\":fileexist %2,\"old.bmp\":fileexist %3,\"no.bmp\"\n\
                 getini $0,\"game.ini\",\"sound\",\"Level\":getini $1,\"game.ini\",\"sound\",\"size\"\n`%0%1%2%3 $0 [$1]";
    let archive = |name: &str, field_bytes: usize| {
        [b"\0\x01\0\0\0\0", name.as_bytes(), &vec![0; 1 + field_bytes]].concat()
    };
    let files = [
        ("0.txt", script("", story).into_bytes()),
        ("voices/long name.ogg", vec![]),
        ("arc.nsa", archive("BG\\SEA.BMP", 13)),
        ("arc.sar", archive("old.bmp", 8)),
        ("game.ini", b"[Sound]\r\nlevel = 11\r\n[Video]\r\nsize=2\r\n".to_vec()),
    ];
    assert_eq!(text(&crate::play(pc_with(&files), "")), "1110 11 []");
}

#[test]
fn a_screenshot_is_the_text_of_the_screen() {
    let pc = play("", "`Smile\nsavescreenshot \"shots\\one.bmp\":savescreenshot2 \"two.txt\"", "");
    assert!(pc.read_file("A:\\SHOTS\\ONE.BMP").unwrap().starts_with(b"\r\n Smile\r\n"));
    assert_eq!(pc.read_file("A:\\TWO.TXT").unwrap(), pc.read_file("A:\\SHOTS\\ONE.BMP").unwrap());
}

#[test]
fn loading_brings_back_all_but_the_globals() {
    let story = "savetime 2,%5,%6,%7,%8\nmov %0,1:savegame 2\ninc %200\nif %200=1 mov %0,99:loadgame 2\n\
                 savetime2 2,%10,%11,%12,%13,%14,%15:date2 %20,%21,%22\nliteral_print %0,%200,%5,%10=%20&&%11=%21&&%12=%22";
    assert_eq!(text(&play("", story, "")), "1201");
}

#[test]
fn the_menu_saves_at_a_wait_or_a_choice() {
    let setup = "rmenu \"Save\",save,\"Load\",load";
    let mut pc =
        play(setup, "`One@ two\nselect \"Go\",*go\n*go\n`Gone@", "{ESC}11{ENTER}{ESC}12{ENTER}");
    assert_eq!(text(&pc), "Gone");
    for (keys, expected) in [
        ("{ESC}23", "Gone"),
        ("{ESC}21", "One"),
        ("{ENTER}1{ESC}22", "One two|► 1. Go"),
        ("1", "Gone"),
    ] {
        press(&mut pc, keys);
        assert_eq!(text(&pc), expected);
    }
}

#[test]
fn saving_from_a_games_own_menu_saves_the_story() {
    let story = "`One\\\n`Two@\n*wait\ntextbtnwait %0\nif %0=-1 bg \"menu.bmp\",1:textclear:savegame 1:click:loadgame 1\ntexec:return";
    let mut pc = play("textgosub *wait", story, "{ESC}{ENTER}");
    assert_eq!((caption(&pc), text(&pc)), (String::new(), "One".into()));
    press(&mut pc, "{ENTER}");
    assert_eq!(text(&pc), "Two");
}

#[test]
fn globals_outlive_a_run_only_after_globalon() {
    for (setup, second) in [("globalon", "run 2 1"), ("", "run 1 1")] {
        let scratch = Scratch::new();
        scratch.write("g/0.txt", script(setup, "inc %200:inc %199\n`run %200 %199@"));
        let run =
            || scratch.beige(&["run", "g/0.txt", "--drive", "C=g", "--ui", "none"]).exits(124);
        run().says("run 1 1");
        run().says(second);
    }
}

#[test]
fn saved_games_of_version_1_still_load() {
    let sample = |name| (name, std::fs::read(data("onslaught").join(name)).unwrap());
    let files = [("0.TXT", SAMPLE_SCRIPT.into()), sample("SAVE1.SAV"), sample("GLOBAL.SAV")];
    let pc = crate::play(pc_with(&files), "");
    assert_eq!((caption(&pc), text(&pc)), ("attic.bmp".into(), "Before.|7seven8911".into()));
}

#[test]
fn a_file_that_does_not_fit_is_refused_and_left_alone() {
    let good = std::fs::read(data("onslaught/SAVE1.SAV")).unwrap();
    let cases = [
        (&good[..], "saved by a different script"),
        (&good[..40], "it is damaged"),
        (b"beigeONS\x02", "a later version"),
        (b"another engine's", "not written by beige"),
    ];
    for (bytes, message) in cases {
        let scratch = Scratch::new();
        scratch.write("g/0.txt", script("globalon", "inc %200:loadgame 1\n`On we go"));
        scratch.write("g/SAVE1.SAV", bytes).write("g/GLOBAL.SAV", "precious");
        let arguments = ["run", "g/0.txt", "--drive", "C=g", "--ui", "none", "--screen", "-"];
        scratch.beige(&arguments).exits(0).says(message).says("On we go");
        assert_eq!(scratch.read_text("g/GLOBAL.SAV"), "precious");
    }
}

#[test]
fn a_saved_state_resumes_anywhere() {
    crate::assert_states_resume(
        pc_with(&[("0.TXT", DEMO)]),
        &["1", "{ENTER}", "{ESC}", "1", "1", "{ENTER}", "2"],
    );
}

#[test]
fn fuzz_saved_games() {
    let [game, globals] = ["SAVE1.SAV", "GLOBAL.SAV"]
        .map(|name| std::fs::read(data("onslaught").join(name)).unwrap());
    crate::common::fuzz(
        &[&game, &globals, b"\0\x02\0\0\0\0a.bmp\0\0\0\0\0\0\0\0\0\0\0\0\0\0b"],
        40,
        |bytes| {
            let files = ["SAVE1.SAV", "GLOBAL.SAV"].map(|name| (name, bytes));
            crate::survive(pc_with(&[("0.TXT", SAMPLE_SCRIPT.as_bytes()), files[0], files[1]]));
            crate::survive(pc_with(&[
                ("0.TXT", script("", "fileexist %0,\"b\"").as_bytes()),
                ("ARC.NSA", bytes),
            ]));
        },
    );
}
