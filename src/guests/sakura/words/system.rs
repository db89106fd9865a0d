//! The engine itself, and the keys and mouse as they are now.

use super::Parameter::*;
use super::{Arguments, Word, inert, question, word};
use crate::guests::novel::{Key, Outcome, excerpt, fail, set};
use crate::guests::sakura::engine::Engine;
use crate::guests::sakura::state::{Game, Status};
use crate::guests::sakura::value::Value::Number;

pub const WORDS: &[Word] = &[
    word("sys.quit quit", &[], quit),
    word("sys.pause pause", &[], pause),
    word("sys.restartgame", &[], restart),
    word("sys.settitle", &[Text], set_title),
    inert("sys.setcursor", &[Gob]),
    word("sys.setfullscreen", &[Value], |e, a| {
        set(&mut e.state.game.is_fullscreen, a.number_or(Value, 1) != 0)
    }),
    question("sys.isfullscreen", &[], |e, _| e.give(Number(e.state.game.is_fullscreen.into()))),
    word("sys.setskipping", &[Value], |e, a| {
        set(&mut e.state.game.is_skipping, a.number_or(Value, 1) != 0)
    }),
    question("sys.isskipping", &[], |e, _| e.give(Number(e.state.game.is_skipping.into()))),
    question("sys.getkeyup", &[], |e, _| is_held(e, Key::Up)),
    question("sys.getkeydown", &[], |e, _| is_held(e, Key::Down)),
    question("sys.getkeyleft", &[], |e, _| is_held(e, Key::Left)),
    question("sys.getkeyright", &[], |e, _| is_held(e, Key::Right)),
    question("sys.getmousex", &[Viewport], |e, _| {
        e.give(Number(i32::from(e.services.machine.bus.mouse.x / 2)))
    }),
    question("sys.getmousey", &[Viewport], |e, _| {
        e.give(Number(i32::from(e.services.machine.bus.mouse.y / 2)))
    }),
    question("sys.getnumdats", &[], |_, _| Ok(())),
    question("sys.getdatname sys.getdatdesc", &[Index], |e, _| e.give(Default::default())),
    word("sys.loaddat", &[Name], |_, _| {
        fail("there are no data files to load; run the game's own script")
    }),
    inert("sys.loaddatbanner", &[Index, Name]),
    word("sys.savestate", &[Index, Name], unfinished),
    question(
        "sys.loadstate sys.getsavename sys.getsavedate sys.loadsavethumb",
        &[Index],
        unfinished,
    ),
    question("choice.typeinbox tbox.getlastline", &[Box], unfinished),
    question(
        "sys.getnumsaves sys.exitmeta sys.showhistory gfx.stashthumbnail choice.endtyping \
         fiber.waittyping waittyping",
        &[],
        unfinished,
    ),
];

fn unfinished(_: &mut Engine, _: &Arguments) -> Outcome {
    fail("SuperSakura reserves this word, but does not implement it")
}

fn quit(e: &mut Engine, _: &Arguments) -> Outcome {
    e.state.has_quit = true;
    e.rest_as(Status::Stopped)
}

fn pause(e: &mut Engine, _: &Arguments) -> Outcome {
    (e.state.game.is_paused, e.state.must_redraw) = (true, true);
    e.rest_as(Status::Asleep { until_ps: 0 })
}

fn restart(e: &mut Engine, _: &Arguments) -> Outcome {
    e.services.spend_on_bytes(e.state.variables.unset_all());
    (e.state.game, e.state.must_redraw) = (Game::with_main_fiber(), true);
    e.rest_as(Status::Stopped)
}

fn set_title(e: &mut Engine, arguments: &Arguments) -> Outcome {
    e.state.game.title =
        excerpt(&e.expanded(arguments.optional_text(Text).unwrap_or_default())?).into();
    set(&mut e.state.must_redraw, true)
}

fn is_held(e: &mut Engine, arrow: Key) -> Outcome {
    let now_ps = e.now_ps();
    let is_held = e.state.game.events.is_held(arrow, now_ps);
    e.give(Number(is_held.into()))
}
