//! What Ponscripter adds to the language.

use super::{play, printed, script};
use crate::common::Scratch;
use crate::{caption, text};

#[test]
fn a_folder_of_utf_files_is_a_game() {
    let scratch = Scratch::new();
    scratch.write("game/0.utf", script("h_mapfont 0,\"a.ttf\"", "goto *next"));
    scratch.write("game/1.utf", "*next\n^Second part.\nend\n");
    let ran = scratch.beige(&["run", "game", "--ui", "none", "--screen", "-"]);
    assert_eq!(ran.exits(0).says("Second part.").stderr, "");
}

#[test]
fn marks_in_text() {
    let cases = [
        ("^``Say `cheese'.''", "\"Say 'cheese'.\""),
        ("^~i %120 x-20~Far~i =0~ awa~~y, ~ or so", "Far awa~y, ~ or so"),
        ("^me#@home ##1 #!sd a||b `|`", "me@home #1 !sd a|b ''"),
        ("mov %5,7:mov $5,^~b~tea^\n^$5 buys {%5} {$5}s", "$5 buys 7 teas"),
        ("^Word/\nh_locate 0,200\n^* Note\nbr2 120\n^End", "Word|* Note|End"),
    ];
    for (story, expected) in cases {
        assert_eq!(printed(story), expected);
    }
    assert_eq!(text(&play("", "^Well...^@^ no.^@^", "{ENTER}")), "Well... no.");
}

#[test]
fn a_script_of_backquotes_keeps_its_own_marks() {
    assert_eq!(printed("mov %5,7\n`~i~ %5\n`a|b\n^c"), "~i~ 7|a|b|c");
}

#[test]
fn rows_and_tables() {
    let story = "dim ?0[2]:movl ?0,7,8,9:movz ?0,5:tablegoto1 2,*a,*b\n*a\nend\n*b\n\
                 literal_print ?0[0],?0[1],?0[2]";
    assert_eq!(printed(story), "500");
}

#[test]
fn ranges_of_sprites() {
    let load = "for %0=1 to 4:lsp %0,_itoa(%0),0,0:next\n";
    for (change, shown) in [("csp 2,3", "1, 4"), ("vsp 3,1,0", "4"), ("amsp 2,0", "1, 3, 4")] {
        assert_eq!(caption(&play("", &format!("{load}{change}:print 1"), "")), shown);
    }
    assert_eq!(text(&play("", &format!("{load}spbtn 2,4,10:btnwait %0\n^{{%0}}"), "3")), "12");
}
