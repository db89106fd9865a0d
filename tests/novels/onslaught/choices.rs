//! Choices, buttons, questions and the engine's menus.

use super::play;
use crate::{caption, press, text};

#[test]
fn a_choice_is_picked_by_arrows_or_by_number() {
    let story = "`Which?\nselect \"Tea\",*a,\"\",*a,\n`2. Coffee`,*b\n*a\n`tea\nend\n*b\n`coffee";
    assert_eq!(text(&play("", story, "")), "Which?|► 1. Tea|2. Coffee");
    for (keys, expected) in
        [("{ENTER}", "tea"), ("{DOWN}{ENTER}", "coffee"), ("{UP} ", "coffee"), ("x92", "coffee")]
    {
        assert_eq!(text(&play("", story, keys)), expected);
    }
}

#[test]
fn selgosub_calls_and_selnum_counts_hidden_entries() {
    let story = "selgosub \"a\",*a\nselnum %0,\"x\",\"\",\"z\"\n`%0 %1\nend\n*a\ninc %1:return";
    assert_eq!(text(&play("", story, "12")), "2 1");
}

#[test]
fn a_full_page_moves_up_to_make_room_for_the_list() {
    let pc = play("", "for %0=1 to 23\n`row %0\nnext\nselnum %0,\"a\",\"b\"", "");
    assert!(
        text(&pc).starts_with("row 4|") && text(&pc).ends_with("row 23|► 1. a|2. b"),
        "{}",
        text(&pc)
    );
}

#[test]
fn a_game_lays_out_its_own_choices() {
    let story = "csel \"Left\",*l,\"Right\",*r\n*l\nend\n*r\n`right of %1\nend\n\
                 *customsel\nbtndef clear:getcselnum %1\nfor %0=0 to 3:cselbtn %0,50+%0,0,0:next\n\
                 *loop\nselectbtnwait %0\nif %0<50 goto *loop\ncselgoto %0-50";
    let mut pc = play("", story, "{ESC}0");
    assert_eq!(text(&pc), "► 1. Left|2. Right");
    press(&mut pc, "2");
    assert_eq!(text(&pc), "right of 2");
}

#[test]
fn buttons_are_listed_by_what_is_known_of_them() {
    let story = "lsp 1,\":s#ffffff#ff0000Options\",0,99:lsp 2,\":a/2,0,3;ui\\quit.png\",0,0:print 1\n\
                 btndef \"lit.bmp\":btn 4,0,0,9,9,0,0:btn 4,9,9,9,9,0,0:btn 5,0,0,9,9,0,0:spbtn 1,20:spbtn 2,30:spbtn 3,40\n\
                 btnwait %0:csp -1:print 1\nif %0==4 goto *new_game\n*new_game\n`got %0";
    assert_eq!(
        text(&play("", story, "")),
        "► 1. Button 4 (new_game)|2. Button 5|3. Options|4. quit.png"
    );
    for (keys, id) in [("{ENTER}", 4), ("3", 20), ("{UP}{ENTER}", 30), ("0", 0), ("{ESC}", -1)] {
        assert_eq!(text(&play("", story, keys)), format!("got {id}"));
    }
}

#[test]
fn a_button_is_named_by_a_compound_condition_but_not_by_a_later_menu() {
    let story = "btn 1,0,0,9,9,0,0:btn 2,0,0,9,9,0,0:btnwait %0\nif %1==0 && %0==1 goto *intro\n\
                 btnwait %0\nif %0==2 goto *intro\n*intro";
    assert_eq!(text(&play("", story, "")), "► 1. Button 1 (intro)|2. Button 2");
}

const LOOK_OR_LEAVE: &str =
    "*ask\nadd %1,%2:selnum %0,\"Look\",\"Leave\"\nif %0=0 goto *ask\n`left";

#[test]
fn enter_alone_gets_out_of_a_circle() {
    let after = |keys: &str| text(&play("", LOOK_OR_LEAVE, keys));
    assert_eq!(after(&"{ENTER}".repeat(2)), "► 1. Look|2. Leave");
    assert_eq!(after(&"{ENTER}".repeat(3)), "1. Look|► 2. Leave");
    assert_eq!(after("{ENTER}{ENTER}1{ENTER}{ENTER}"), "► 1. Look|2. Leave");
}

#[test]
fn a_choice_that_changes_something_can_be_repeated_for_long() {
    let story = format!("mov %2,1\n{LOOK_OR_LEAVE} after %1");
    assert_eq!(text(&play("", &story, &"{ENTER}".repeat(21))), "left after 21");
}

#[test]
fn a_choice_that_leads_to_new_labels_is_no_circle() {
    let days: String = (1..=25).map(|day| format!("*day{day}\ngosub *ask\n")).collect();
    let story =
        format!("{days}`done\nend\n*ask\nselnum %0,\"Sleep\",\"Quit\"\nif %0=1 end\nreturn");
    assert_eq!(text(&play("", &story, &"{ENTER}".repeat(25))), "done");
}

#[test]
fn the_chapters_are_tried_before_the_title_screen_quits() {
    let story = "*title\nbtn 1,0,0,9,9,0,0:btn 2,0,0,9,9,0,0:btnwait %0\nif %0=2 end\n\
                 for %0=0 to %1:btn %0+1,0,0,9,9,0,0:next:btnwait %0\n\
                 if %0>%1 inc %1\nif %1<4 goto *title\n`credits";
    assert_eq!(text(&play("", story, &"{ENTER}".repeat(60))), "credits");
}

#[test]
fn only_btnwait2_keeps_the_buttons() {
    let story =
        "btn 6,0,0,9,9,0,0:btnwait2 %0:btnwait %1:btnwait %2:btntime 10:btnwait %3\n`%0 %1 %2 %3";
    assert_eq!(text(&play("", story, "{ENTER}{ENTER}{ENTER}")), "6 6 0 -2");
}

#[test]
fn an_animated_menu_keeps_its_highlight() {
    let story = "*frame\nbtndef clear:btn 1,0,0,9,9,0,0:btn 2,0,0,9,9,0,0:btntime 30:btnwait2 %0\nif %0<0 goto *frame\n`got %0";
    assert_eq!(text(&play("", story, "{DOWN}{WAIT 1s}{ENTER}")), "got 2");
}

#[test]
fn the_highlight_hovers() {
    let story = "lsph 1,\"a.bmp\",0,0:lsph 2,\"b.bmp\",0,0:lsph 9,\"tip.bmp\",0,0\nexbtn_d \"C9\":exbtn 1,1,\"\":exbtn 2,2,\"P9,0\":btnwait %0";
    assert_eq!(
        ["", "{DOWN}", "{DOWN}{UP}"].map(|keys| caption(&play("", story, keys))),
        ["", "tip.bmp", ""]
    );
}

#[test]
fn questions() {
    let story = "input $0,\"Name?\",\"Kim\",3,0:input $1,\"Town?\",\"Ely\",9,0:yesnobox %0,\"Sure?\",\"\":mesbox \"Done\",\"\"\n`$0 $1 %0";
    let mut pc = play("", story, "Ax{BACKSPACE}nnie");
    assert_eq!(text(&pc), "Name? [Kim]|Ann");
    press(&mut pc, "{ENTER}{ENTER}");
    assert_eq!(text(&pc), "Sure?|► 1. Yes|2. No");
    press(&mut pc, "1{ENTER}");
    assert_eq!(text(&pc), "Ann Ely 1");
}

#[test]
fn the_right_click_menu() {
    let setup = "rmenu \"Skip\",skip,\"Log\",lookback,\"Hide\",windowerase,\"Reset\",reset";
    let story = "inc %0:inc %200\n`One %0 %200\\\n`Two\\\n`Three\\\nselnum %1,\"choice\"";
    let cases = [
        ("{ESC}1", "► 1. choice"),
        ("{ENTER}{ENTER}{ESC}2", "Two"),
        ("{ENTER}{ENTER}{UP}{UP}{UP}", "One 1 1"),
        ("{ENTER}{UP}{ENTER}", "Two"),
        ("{ESC}3", ""),
        ("{ENTER}{ESC}{ESC}", "Two"),
        ("{ENTER}{ESC}4", "One 1 2"),
    ];
    for (keys, expected) in cases {
        assert_eq!(text(&play(setup, story, keys)), expected, "{keys}");
    }
}
