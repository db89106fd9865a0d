//! The text window, time, and the scene.

use beige::Stop;

use super::{DEMO, play, printed};
use crate::common::pc_with;
use crate::{attribute, caption, position, press, text};

/// Ten cells by two rows, at the top left.
const SMALL: &str = "setwindow 0,0,5,2,16,16,0,0,0,0,0,#000000,0,0,639,479\n";

#[test]
fn a_click_wait_goes_on_in_place_and_a_page_wait_clears() {
    let mut pc = play("", "`One@ two\n`three\\\n`four@\nclick\ntextclear\nend", "");
    for expected in ["One", "One two|three", "four", "four"] {
        assert_eq!(text(&pc), expected);
        press(&mut pc, "{ENTER}");
    }
    assert_eq!((text(&pc), pc.run().unwrap()), (String::new(), Stop::Exited(0)));
    assert_eq!(text(&play("", "`The end.\\\nend", "{ENTER}")), "The end.");
}

#[test]
fn each_way_to_write_english() {
    let story = ">[Ann] hi\n\u{3000}Indented; really.\n\"Quoted.\"\n`Tick`!w1` tock. ;no\\ ;note\nＦｕｌｌ　１２";
    assert_eq!(text(&play("", story, "")), "[Ann] hi|Indented; really.|\"Quoted.\"|Tick tock. ;no");
    assert_eq!(text(&play("", story, "{ENTER}")), "Full 12");
}

#[test]
fn variables_in_text() {
    let story = "mov %1,5:mov $n,\"%1 cats\":mov ?2[3],8\n`$n, ?2[3], 50% off, why? $none #1\n{$3,set,%4,9}$3%4";
    assert_eq!(
        text(&play("numalias n,2:dim ?2[3]", story, "")),
        "5 cats, 8, 50% off, why? $none #1|set9"
    );
}

#[test]
fn literal_print_is_verbatim_and_puttext_is_text() {
    let story = "mov $0,\"1+2*3\"\nliteral_print e\"a@\\\\ $0 = \\\"\",$0,e\"\\\" -> \", /\n_eval($0)\nbr\n\
                 puttext \"x/\":puttext \"y\":puttext \"$0\"";
    assert_eq!(printed(story), "a@\\ $0 = \"1+2*3\" -> 7|xy|$0");
}

#[test]
fn colours_and_bold() {
    let pc = play("", "`#ff0000red #009000green !bbold!b !iplain!nlnext", "");
    assert_eq!(
        ["red", "green", "bold", "plain"].map(|word| attribute(&pc, word)),
        [0x0C, 0x02, 0x0A, 0x02]
    );
    assert_eq!(text(&pc), "red green bold plain|next");
}

#[test]
fn words_wrap_and_a_full_window_waits() {
    let mut pc = play("", &format!("{SMALL}`one two three abcdefghijklm"), "");
    assert_eq!(text(&pc), "one two|three abcd");
    press(&mut pc, "{ENTER}");
    assert_eq!(text(&pc), "efghijklm");
}

#[test]
fn pixels_map_to_cells() {
    let classic = "setwindow 80,96,20,5,20,22,0,2,0,0,0,\"frame.bmp\",0,0\n`A\nlocate 3,2:getcursorpos %0,%1\n`B %0 %1";
    let pc = play("", classic, "");
    assert_eq!((position(&pc, "A"), position(&pc, "B 140 144")), ((5, 10), (7, 16)));

    let corners = "new_set_window:set_default_font_size 20\nsetwindow 320,240,399,300,0,0,0,0,0,0,#000000,0,0,1,1\n`abcdefghijk";
    assert_eq!(position(&play("", corners, ""), "k"), (13, 40));

    let wide = format!(";mode800\n{}", super::script("", classic));
    assert_eq!(position(&crate::play(pc_with(&[("0.TXT", wide)]), ""), "A"), (4, 8));
}

#[test]
fn centring() {
    let mut pc =
        play("", "centerh 50\ncenterv 50\n`Go tell!nlthem.\\\ncenterh 500\ncenterv -1\n`Right", "");
    assert_eq!((position(&pc, "Go tell"), position(&pc, "them.")), ((11, 36), (12, 37)));
    press(&mut pc, "{ENTER}");
    assert_eq!(position(&pc, "Right"), (1, 74));
}

#[test]
fn clickstr_waits_and_turns_the_page_in_the_last_rows() {
    let mut pc = play("clickstr \".\",1", &format!("{SMALL}`A_. B.\n`C. D"), "");
    for expected in ["A. B.", "A. B.|C.", "D"] {
        assert_eq!(text(&pc), expected);
        press(&mut pc, "{ENTER}");
    }
}

#[test]
fn a_text_routine_stands_in_for_each_wait() {
    let story = "ispage %9\n`A@B\\\ntextgosub\n`%9 $0@\nend\n\
                 *wait\nispage %1:itoa $1,%1:add $0,$1\n*again\nbtndef clear:btn 7,0,0,9,9,0,0:textbtnwait %0\n\
                 if %0!=0 itoa $1,%0:add $0,$1:goto *again\ntexec:return";
    let mut pc = play("textgosub *wait", story, "{ENTER}");
    assert_eq!(text(&pc), "AB");
    assert_eq!(press(&mut pc, "{ESC}1{ENTER}"), Stop::WaitingForKey);
    assert_eq!(text(&pc), "0 01-17");
}

#[test]
fn a_text_routine_recurses_only_when_allowed() {
    let story = |flag| format!("textgosub *r,{flag}\n`x@\n`%0\nend\n*r\ninc %0\nif %0<3 @\nreturn");
    assert_eq!(text(&play("", &story(0), "{ENTER}")), "x|1");
    assert_eq!(text(&play("", &story(1), "")), "x|3");
}

#[test]
fn tags_go_to_the_pretext_routine_and_sprites_of_text_show() {
    let story = "[Ann/x]`Hello.@\n*tag\ngettag $0,$1:lsp 1,\":s/20,20,0;#ffff00#ff0000$0\",80,192:print 1:return";
    let pc = play("pretextgosub *tag", story, "");
    assert_eq!(
        (text(&pc), position(&pc, "Ann"), attribute(&pc, "Ann")),
        ("Hello.|Ann".into(), (10, 10), 0x0E)
    );
}

#[test]
fn time_passes_by_the_emulated_clock() {
    let cases = [
        ("wait 500", "", 5),
        ("delay 300", "", 3),
        ("delay 60000", "{WAIT 300ms}{ENTER}", 3),
        ("!w200!d200", "", 4),
        ("wait 100:waittimer 700:waittimer 10", "", 7),
        ("`!s100abc!sdde\ntextclear", "", 3),
        ("textspeed 200\n`ab\ntextclear", "", 4),
        ("autoclick 600:click", "", 6),
        ("btntime 800:btnwait %1", "", 8),
    ];
    for (story, keys, tenths) in cases {
        let pc = play("", &format!("resettimer\n{story}\ngettimer %0:literal_print %0/100"), keys);
        assert_eq!(text(&pc), tenths.to_string(), "{story}");
    }
}

#[test]
fn short_pauses_leave_scripted_keys_for_the_text() {
    assert_eq!(text(&play("", "delay 2000\n`!s50One\\\n`Two\\\n`Three@", "{ENTER}")), "Two");
}

#[test]
fn the_date_has_two_or_four_digits() {
    let story = "date %0,%1,%2:date2 %3,%4,%5:time %6,%7,%8:wait 2500:time %6,%7,%9\n\
                 literal_print %3>1979,%0==(%3 mod 100),%1==%4&&%1>0,%2==%5&&%2>0,%9-%8>1";
    assert_eq!(printed(story), "11111");
}

#[test]
fn a_trap_takes_the_next_click_once() {
    let story = "trap *caught\n*spin\nwait 100:goto *spin\n*caught\n`Caught@\nlr_trap *right:click\n*right\n`right";
    assert_eq!(text(&play("", story, "{ENTER}{ENTER}{ESC}")), "Caught|right");
}

#[test]
fn the_caption_names_the_scene_once_it_is_shown() {
    let story = "bg \"pics\\hall.bmp\",10,500:ld r,\":a;b.bmp\",1:ld l,\"a.bmp\",1:bgm \"tune.ogg\":lsp 3,\":l/2,0,3;cup.bmp\",5,6:click\n\
                 print 1:cl l,0:dwaveloop 2,\"rain.wav\":click\n\
                 msp 3,10,10:getsppos 3,%0,%1:vsp 3,0:getspmode %2,3:stop:bg white,1\n`%0 %1 %2";
    let mut pc = play("", story, "");
    for expected in [
        "hall.bmp │ ☺ a.bmp, b.bmp │ ♪ tune.ogg",
        "hall.bmp │ ☺ a.bmp, b.bmp │ cup.bmp │ ♪ tune.ogg, rain.wav",
    ] {
        assert_eq!(caption(&pc), expected);
        press(&mut pc, "{ENTER}");
    }
    assert_eq!((caption(&pc), text(&pc)), ("white".into(), "15 16 0".into()));
}

#[test]
fn all_machines_show_the_same() {
    crate::assert_same_on_all_machines(|| pc_with(&[("0.TXT", DEMO)]), "");
}
