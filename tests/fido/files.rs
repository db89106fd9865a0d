//! Record files, and damaged input.

use std::time::Duration;

use beige::{Disk, Language};

use super::common::{Scratch, fuzz, pc_with};
use super::*;

#[test]
fn records_are_written_quoted_and_read_back() {
    let text = r#"fnew C:\\L.DAT|&1= "a, \"b\""|&8= 8|fwrite|fclose|fopen c:l.dat|&1= x|fwrite|fread|message "&1/&8/&E""#;
    let pc = finish(script(&text.replace('|', "\n")), "");
    assert_eq!(status_line(&pc), "a, \"b\"/8/0");
    let rest = r#","","","","","","","8""#;
    let expected = format!("\"a, \"\"b\"\"\"{rest}\r\n\"x\"{rest}\r\n");
    assert_eq!(pc.read_file(r"C:\L.DAT").unwrap(), expected.as_bytes());
}

#[test]
fn records_need_no_quotes_and_the_end_sets_the_error_register() {
    let text = "fopen d.dat\n:next\nfread\n&R= &R&1&8&E/\njerror done\njmp next\n:done\nfiles *.dat\nmessage &R&A";
    for data in [
        "1,2,3 4 5 6 7 8 9\r\n\"x\"\r\n",
        "\u{FEFF}1 2 3 4 5 6 7 8\nx",
        "1 2 3 4 5 6 7 8\rx\r\x1A\x1A",
    ] {
        let files = [("T.SCR", text), ("D.DAT", data), ("E.DAT", ""), ("F.DAT/G.DAT", "")];
        assert_eq!(status_line(&finish(pc_with(&files), "")), "180/x0/1/2");
    }
}

#[test]
fn file_failures_end_the_script_unless_it_is_unattended() {
    assert!(failure(script("fopen gone")).contains("cannot open gone: file not found"));
    assert!(failure(script("unattended\nfnew q:x")).contains("cannot create q:x"));
    assert!(failure(script("unattended\nunattended 0\nfopen gone")).contains("cannot open"));
    assert_messages(&[("unattended|fopen gone|message &E", "1")]);

    let filler = "fnew c:x\n:more\nfwrite\njerror full\njmp more\n:full\nmessage full";
    let small = || script(filler).drive('C', Disk::blank(8192));
    assert!(failure(small()).contains("cannot write C:\\X: disk full"));
    assert_eq!(status_line(&finish(small().set("UNATTENDED", "1"), "")), "full");

    let large = |size| pc_with(&[("T.SCR", b"fopen x\nfwrite".to_vec()), ("X", vec![b'x'; size])]);
    assert!(failure(large((16 << 20) + 1)).contains("cannot open x: it is larger than the limit"));
    assert!(failure(large(16 << 20)).contains("cannot write A:\\X: it is larger than the limit"));
}

#[test]
fn records_survive_a_script_that_fails() {
    let mut pc = script("fnew x\nfwrite\nfrob").build().unwrap();
    pc.run().unwrap_err();
    assert_eq!(pc.read_file("X").unwrap().len(), 25);
}

const DIAL: &[u8] = include_bytes!("../../assets/fido/DIAL.SCR");
const EVERYTHING: &[u8] = br#"
    &1= "a^M\13\"&R"
    push &1
    pop &S
    fnew out
    fwrite
    fopen t.scr
    fread
    files *.*
    &B= 38400
    throttle 0
    copy "ATS6=0S11=0S12=1E1V0&D3X1I\rA/ATS3?D42\r"
    match "28" 2
    output "\e[1;7m\e[9;9H\22\8\1\1\25x\99+++\r"
    quiet 20
    $$ "b 300"
    call t &1 &C
"#;

#[test]
fn fuzz_scripts() {
    fuzz(&[EVERYTHING, DIAL, include_bytes!("../../assets/fido/VISIT.SCR")], 100, |text| {
        let builder = pc_with(&[("T.SCR", text)]).language(Language::Fido).model(beige::Model::Cga);
        if let Ok(mut pc) = builder.build() {
            pc.add_board("42", ECHO_BOARD.as_bytes()).unwrap();
            pc.type_keys("y{ENTER}").unwrap();
            _ = pc.run_for(Duration::from_millis(1500));
        }
    });
}

#[test]
fn fuzz_check() {
    let scratch = Scratch::new();
    fuzz(&[EVERYTHING, DIAL], 30, |text| {
        let ran = scratch.write("T.SCR", text).beige(&["check", "T.SCR"]);
        assert!(matches!(ran.status, 0 | 1 | 125), "{ran:?}");
    });
}

#[test]
fn fuzz_board_scripts() {
    let text = "&B= 38400\ncopy \"ATS6=0D1\\r\"\nmatch CONNECT\ncopy \"A\\rguest\\rm\\rc\\r731\\rl\\r\"\ndelay 400";
    let ready = script(text).build().unwrap();
    fuzz(
        &[include_bytes!("../../assets/fido/LAMPLITE.BBS"), ECHO_BOARD.as_bytes()],
        100,
        |board| {
            let mut pc = ready.clone();
            if pc.add_board("1", board).is_ok() {
                assert_eq!(pc.run().unwrap(), Stop::Exited(0));
            }
        },
    );
}
