//! Fibers, time and events.

use beige::Stop;

use super::{command, play, printed};
use crate::{press, text};

#[test]
fn fibers_take_turns_in_order_of_creation() {
    let script = "start other  print a  yield  print c  yield  print e  stop\n\
                  @other: print b + (fiber.getid)  yield  print d";
    assert_eq!(printed(script), "ab1cde");
}

#[test]
fn signals_wake_and_stop_ends_fibers_by_name() {
    let script = "start w one  start w two  start w two  start s  sleep 10\n\
                  signal one  yield  stop two  signal  yield  print \".\"  stop\n\
                  @w: waitsig  print w  stop\n@s: sleep 99999  print s";
    assert_eq!(printed(script), "ws.");
    command("run", "waitsig").exits(0).says("`main` waits for a signal that cannot come");
}

#[test]
fn an_error_stops_only_its_fiber() {
    let script = "start bad  sleep 50  print alive  stop\n@bad: $a := 1 / 0  print dead";
    let ran = command("run", script).exits(0).says("alive").says("2:15: division by zero");
    assert!(!ran.stdout.contains("dead"));
}

#[test]
fn sleep_waits_for_a_time_or_for_effects() {
    let cases = [
        ("sleep 2000", 2),
        ("gfx.transition 4 time 3000  sleep", 3),
        ("gfx.transition 4 time 3000", 0),
        ("gfx.move ship linear 10 (-20) 4000  wait", 4),
        ("gfx.move ship 10 (-20) 4000  wait", 0),
        ("while $i < 120 do yield inc i end", 2),
    ];
    for (script, seconds) in cases {
        let started = play("", "").elapsed();
        let tenths = (play(script, "").elapsed() - started).as_millis() / 100;
        assert!(tenths.abs_diff(seconds * 10) <= 1, "{script}: {tenths}");
    }
}

#[test]
fn timers_repeat_until_removed() {
    let script = "event.create.timer t tick 100  sleep 350  event.setlabel t tock  sleep 100  event.remove t  sleep 300  stop\n\
                  @tick: print i stop\n@tock: print o";
    assert_eq!(printed(script), "iiio");
}

#[test]
fn keys_that_nothing_wants_start_fibers() {
    let script = "event.create.int yes  event.create.esc no  waitkey noclear=1  print w  stop\n\
                  @yes: print i  event.remove.int  stop\n@no: print e  inc n  if $n = 2 then event.remove.esc end";
    let mut pc = play(script, "{ESC}{ENTER}{ENTER}{ENTER}");
    assert_eq!(text(&pc), "ewi");
    assert_eq!(press(&mut pc, "{ESC}"), Stop::Exited(0));
}

#[test]
fn areas_become_a_list_whose_highlight_is_the_mouse() {
    let script = "event.create.area door label main.open mouseon main.on mouseoff main.off\n\
                  event.create.gob cat cat1 main.pet  stop\n\
                  @on: print \"+\" stop\n@off: print \"-\" stop\n@pet: print purr stop\n@open: print creak event.remove";
    assert_eq!(text(&play(script, "")), "► 1. door|2. cat|+");
    assert_eq!(text(&play(script, "{DOWN}{ENTER}{UP}{ENTER}")), "+-purr+creak");
}

#[test]
fn the_arrow_keys_can_be_watched() {
    assert_eq!(
        text(&play("while not (sys.getkeyleft) do yield end print left", "{UP}{LEFT}")),
        "left"
    );
}

#[test]
fn pausing_skipping_and_restarting() {
    let mut pc =
        play("start late  print a  pause  print b  stop  @late: sleep 500  print c", "{WAIT 5s}");
    assert_eq!(text(&pc), "a");
    press(&mut pc, "x");
    assert_eq!(text(&pc), "abc");
    assert_eq!(printed("sys.setskipping  print a  waitkey  print b + (sys.isskipping)"), "b1");
    assert_eq!(
        text(&play("inc n  print n + $n  waitkey 1  sys.restartgame  print no", "xx")),
        "n1"
    );
}

#[test]
fn a_saved_state_resumes_anywhere() {
    let keys = ["{ENTER}", "{ENTER}", "1", "3", "{ENTER}", "31", "{ENTER}"];
    crate::assert_states_resume(crate::common::pc_with(&super::DEMO), &keys);
    let script = "choice.set a  choice.set b  print tostring (10 + (choice.get))  waitkey";
    crate::assert_states_resume(super::game(script), &["2"]);
}
