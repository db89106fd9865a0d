//! Text boxes, escapes, choices and the scene.

use super::{DEMO, play, printed};
use crate::common::pc_with;
use crate::{attribute, caption, position, press, text};

#[test]
fn waitkey_clears_unless_told_not_to() {
    let mut pc = play("print a  waitkey noclear=1  print b  waitkey  print c  waitkey", "");
    for expected in ["a", "ab", "c", "c"] {
        assert_eq!(text(&pc), expected);
        press(&mut pc, "{ENTER}");
    }
}

#[test]
fn escapes() {
    let pc = play(
        r#"$a := "\$b;!"  $b := 5  print "\$a;\n\cF00F;red \dplain \Bbold\b \\ \0xy \&cup;\n\Cmid\n\Rend""#,
        "",
    );
    assert_eq!(text(&pc), r"5!|red plain bold \ y [cup]|mid|end");
    assert_eq!(["red", "plain", "bold"].map(|word| attribute(&pc, word)), [0x0C, 0x07, 0x0F]);
    assert_eq!([position(&pc, "mid").1, position(&pc, "end").1], [38, 75]);
}

#[test]
fn a_speaker_goes_to_the_title_box() {
    assert_eq!(printed(r#"print old  print "Ann\:Hello""#), "Ann|Hello");
    let pc = play(r#"tbox.settitlebox 2  print 2 old  print "Ann\:Hello""#, "");
    assert_eq!((text(&pc), position(&pc, "Ann")), ("Ann|Hello".into(), (2, 2)));
}

#[test]
fn boxes_are_placed_and_never_hide_one_another() {
    let pc = play(
        "print 2 two  print 3 three  tbox.move 4 16384 16384 16384 16384  print 4 four  print one",
        "",
    );
    assert_eq!(
        ["two", "three", "four", "one"].map(|word| position(&pc, word)),
        [(2, 2), (5, 2), (12, 38), (19, 2)]
    );
    assert_eq!(printed("tbox.setparam 2 maxcols 7  print 2 \"one two three\""), "one two|three");
    assert_eq!(
        printed(
            "tbox.setparam 1 exportcontentto 2  print a  tbox.popout 1  tbox.setdefault 2  print b"
        ),
        "ab"
    );
    assert_eq!(printed("print a  print 2 b  tbox.clear 2"), "a");
}

#[test]
fn long_text_is_paged() {
    let mut pc =
        play(r#"tbox.setparam 1 maxrows 2  print "1\n2\n3\n4\n5"  waitkey  print next"#, "");
    for expected in ["1|2", "3|4", "4|5", "next"] {
        assert_eq!(text(&pc), expected);
        press(&mut pc, "{ENTER}");
    }
}

#[test]
fn a_choice_gives_its_index() {
    let script = "$coins := 0\n@ask:\nchoice.reset\nchoice.set \"Dig\"  choice.set \"Leave\"\nprint \"Well?\"\n\
                  if (choice.get) = 0 then $coins += 2 + 3 and 1  goto ask end\nprint \"\\$coins; coins\"\nwaitkey";
    assert_eq!(text(&play(script, "")), "Well?|► 1. Dig|2. Leave");
    assert_eq!(text(&play(script, "{ENTER}1{DOWN}{ENTER}")), "6 coins");
}

#[test]
fn colons_make_submenus() {
    let script = "choice.set \"Take:Lamp\"  choice.set 5 \"Take:Key\"  choice.set Rest  choice.set Taken  choice.set Gone\n\
                  choice.off take  choice.on \"TAKE:key\"  choice.on \"Take:Lamp\"  choice.remove gone\nprint tostring (choice.get)";
    let top = "► 1. Take »|2. Rest|3. Taken";
    for (keys, expected) in
        [("", top), ("1", "Take|► 1. Lamp|2. Key"), ("1{ESC}", top), ("12", "5"), ("2", "6")]
    {
        assert_eq!(text(&play(script, keys)), expected);
    }
}

#[test]
fn a_choice_jumps_or_calls_by_its_variable() {
    let script = "choice.set Look \"a:b\" seen  choice.call  choice.call  choice.call\nchoice.set 0 Go done  choice.go\n\
                  @a: $s += a  inc seen  return\n@b: $s += b  inc seen  return\n@done: print $s";
    assert_eq!(text(&play(script, "1111")), "abb");
}

#[test]
fn another_fiber_sees_the_highlight_and_can_cancel() {
    let script = "choice.set a  choice.set b  choice.onhighlight main.lit  $n := (choice.get)  print $s + \"=\" + $n  stop\n\
                  @lit: $s += tostring (choice.gethighlight)  choice.onhighlight main.lit\nif $s = \"01\" then choice.cancel end";
    assert_eq!(text(&play(script, "{DOWN}")), "01=0");
}

#[test]
fn the_caption_follows_transitions() {
    let script = "gfx.show hall bkg  gfx.show ann sprite  gfx.show blink frame 2  gfx.adopt blink ann  waitkey\n\
                  gfx.transition  mus.play waltz  gfx.setframe ann (gfx.getframe blink) + 1  print tostring (gfx.getframe ann)  waitkey\n\
                  gfx.remove ann  waitkey\ngfx.show cat  gfx.clearkids  gfx.transition  mus.stop  waitkey";
    let mut pc = play(script, "");
    for expected in [
        ("☺ blink", ""),
        ("hall │ ☺ ann, blink │ ♪ waltz", "3"),
        ("hall │ ☺ ann │ ♪ waltz", ""),
        ("hall", ""),
    ] {
        assert_eq!((caption(&pc).as_str(), text(&pc).as_str()), expected);
        press(&mut pc, "{ENTER}");
    }
}

#[test]
fn all_machines_show_the_same() {
    crate::assert_same_on_all_machines(|| pc_with(&DEMO), "{ENTER}{ENTER}");
}

#[test]
fn enter_alone_gets_out_of_a_circle_of_submenus() {
    let script = "choice.set \"Look:Wall\" choice.set \"Look:Door\" choice.set \"Go:On\"\n\
                  while (choice.get) < 2 do nop end print \"out\"";
    assert_eq!(text(&play(script, &"{ENTER}".repeat(20))), "out");
}
