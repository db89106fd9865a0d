//! Pictures, viewports and music, which change the scene.

use std::sync::Arc;

use super::Parameter::*;
use super::{Arguments, Word, inert, question, word};
use crate::guests::novel::{Outcome, check_limit, excerpt, fail, set};
use crate::guests::sakura::engine::Engine;
use crate::guests::sakura::scene::{self, Kind, Scene};
use crate::guests::sakura::{limits, value};

const OPAQUE: i32 = 255;
const TRANSITION_MS: i32 = 768;
const SHAKE_MS: i32 = 1_024;

pub const WORDS: &[Word] = &[
    word("gfx.show gfx.create", &[Gob, Type, Name, LocX, LocY, Frame, Viewport, ZLevel], show),
    word("gfx.transition transition viewport.transition", &[Index, Time, Viewport], transition),
    word("gfx.remove", &[Gob], |e, a| {
        gob_name(e, a).and_then(|name| remove(e, |gob| gob.is_named(&name)))
    }),
    word("gfx.clearall gfx.removeall", &[], |e, _| remove(e, |_| true)),
    word("gfx.clearbkg gfx.removebkg", &[], remove_background),
    word("gfx.clearanims gfx.removeanims", &[], |e, _| {
        remove(e, |gob| gob.kind == Kind::Animation)
    }),
    word("gfx.clearkids gfx.removekids", &[Gob], remove_children),
    word("gfx.adopt gfx.setparent", &[Gob, Parent], |e, a| {
        edit(e, a, |gob| gob.parent = a.optional_text(Parent))
    }),
    word("gfx.move", &[Gob, LocX, LocY, Time, Style], |e, a| {
        a.text(Gob).and_then(|_| e.start_motion(a, false))
    }),
    word("gfx.setalpha", &[Gob, Alpha, Time], fade),
    word("gfx.setframe", &[Gob, Frame], |e, a| edit(e, a, |gob| gob.frame = a.number_or(Frame, 0))),
    word("gfx.setsequence", &[Gob, Index], |e, a| {
        edit(e, a, |gob| gob.sequence = a.number_or(Index, 0))
    }),
    question("gfx.getframe", &[Gob], |e, a| read(e, a, |gob| gob.frame)),
    question("gfx.getsequence", &[Gob], |e, a| read(e, a, |gob| gob.sequence)),
    word("gfx.setsolidblit", &[Gob, Color], |_, a| a.text(Gob).map(drop)),
    word("gfx.precache", &[Gob, Viewport], |_, a| a.text(Gob).map(drop)),
    word("gfx.bash", &[Gob, Time, Freq, By, Angle], |e, a| {
        e.start_effect(a.number_or(Time, SHAKE_MS))
    }),
    inert("gfx.flash", &[Gob, Time, By, Color, Viewport]),
    word("viewport.setdefault", &[Viewport], |e, a| {
        set(&mut scene(e).default_viewport, a.number_or(Viewport, 0))
    }),
    word(
        "viewport.setparams",
        &[Viewport, Parent, LocX, LocY, SizeX, SizeY, RatioX, RatioY],
        change_viewport,
    ),
    inert(
        "viewport.setbkgindex viewport.setbkgslot gfx.setbkgindex gfx.setbkgslot \
         gfx.setbackgroundindex gfx.setbackgroundslot",
        &[Index, Viewport],
    ),
    inert("viewport.setgamma", &[Gamma, Viewport, Time]),
    word("mus.play", &[Name, Index, Time], play_music),
    word("mus.stop", &[Time], |e, _| set(&mut scene(e).music, Arc::default())),
];

impl Engine<'_, '_> {
    /// Nothing moves in text mode, but `sleep` with no time still waits for the effect.
    fn start_effect(&mut self, time_ms: i32) -> Outcome {
        let end_ps = self.time_after(time_ms);
        if let Some(fiber) = self.running_fiber() {
            fiber.effects_end_ps = fiber.effects_end_ps.max(end_ps);
        }
        Ok(())
    }

    /// A motion of an unknown style is instant.
    pub(super) fn start_motion(
        &mut self,
        arguments: &Arguments,
        is_linear_by_default: bool,
    ) -> Outcome {
        let is_timed = arguments.optional_text(Style).map_or(is_linear_by_default, |style| {
            ["linear", "cos", "cosine", "coscos", "halfcos"]
                .iter()
                .any(|known| style.eq_ignore_ascii_case(known))
        });
        self.start_effect(if is_timed { arguments.number_or(Time, 0) } else { 0 })
    }
}

/// Charges for a look through the pictures, and has the caption drawn again.
fn scene<'a>(e: &'a mut Engine) -> &'a mut Scene {
    e.services.spend_on_bytes(16 * e.state.game.scene.gobs.len());
    e.state.must_redraw = true;
    &mut e.state.game.scene
}

fn gob_name(e: &mut Engine, arguments: &Arguments) -> Outcome<Arc<str>> {
    Ok(excerpt(&e.expanded(arguments.text(Gob)?)?).into())
}

fn remove(e: &mut Engine, matches: impl Fn(&scene::Gob) -> bool) -> Outcome {
    scene(e).remove(matches);
    Ok(())
}

fn show(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let file = gob_name(e, arguments)?;
    let name =
        arguments.optional_text(Name).map_or(Arc::clone(&file), |name| excerpt(&name).into());
    let kind = match arguments.optional_text(Type).unwrap_or_default().to_ascii_lowercase().as_str()
    {
        "bkg" | "background" => Kind::Background,
        "sprite" | "slot" => Kind::Sprite,
        _ => Kind::Animation,
    };
    let scene = scene(e);
    let (viewport, frame) =
        (arguments.number_or(Viewport, scene.default_viewport), arguments.number_or(Frame, 0));
    scene.gobs.retain(|gob| {
        !(gob.is_named(&name) || kind == Kind::Background && gob.is_background_of(viewport))
    });
    scene.gobs.push(scene::Gob {
        name,
        file,
        kind,
        viewport,
        parent: None,
        frame,
        sequence: 0,
        alpha: OPAQUE,
    });
    check_limit(scene.gobs.len(), limits::PICTURES, "pictures")
}

fn transition(e: &mut Engine, arguments: &Arguments) -> Outcome {
    scene(e).transition();
    let is_instant = arguments.number_or(Index, 0) == 0;
    e.start_effect(if is_instant { 0 } else { arguments.number_or(Time, TRANSITION_MS) })
}

fn remove_background(e: &mut Engine, _: &Arguments) -> Outcome {
    let viewport = e.state.game.scene.default_viewport;
    remove(e, |gob| gob.is_background_of(viewport))
}

/// The picture that is named, or else the background.
fn find(e: &mut Engine, arguments: &Arguments) -> Option<scene::Gob> {
    let (name, Scene { gobs, default_viewport, .. }) = (arguments.optional_text(Gob), &*scene(e));
    let is_meant = |gob: &&scene::Gob| {
        name.as_ref().map_or(gob.is_background_of(*default_viewport), |name| gob.is_named(name))
    };
    gobs.iter().find(is_meant).cloned()
}

fn remove_children(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let viewport = e.state.game.scene.default_viewport;
    match find(e, arguments) {
        Some(parent) => remove(e, |gob| gob.is_child_of(&parent)),
        None if arguments.has(Gob) => Ok(()),
        None => remove(e, |gob| gob.viewport == viewport),
    }
}

fn edit(e: &mut Engine, arguments: &Arguments, change: impl FnMut(&mut scene::Gob)) -> Outcome {
    let name = gob_name(e, arguments)?;
    scene(e).gobs.iter_mut().filter(|gob| gob.is_named(&name)).for_each(change);
    Ok(())
}

fn read(e: &mut Engine, arguments: &Arguments, field: fn(&scene::Gob) -> i32) -> Outcome {
    match (find(e, arguments), arguments.optional_text(Gob)) {
        (None, Some(name)) => fail(format!("there is no picture `{}`", excerpt(&name))),
        (gob, _) => e.give(value::Value::Number(gob.as_ref().map_or(0, field))),
    }
}

fn fade(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let name = gob_name(e, arguments)?;
    scene(e).set_alpha(&name, arguments.number_or(Alpha, OPAQUE));
    e.start_effect(arguments.number_or(Time, 0))
}

fn change_viewport(_: &mut Engine, arguments: &Arguments) -> Outcome {
    if arguments.number_or(Viewport, 1) > 0 {
        Ok(())
    } else {
        fail("viewport 0 is the whole window, and cannot change")
    }
}

fn play_music(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let track = arguments.optional_number(Index).map(|index| format!("track {index}").into());
    set(&mut scene(e).music, arguments.optional_text(Name).or(track).unwrap_or_default())
}
