//! Choices and events.

use std::sync::Arc;

use super::Parameter::*;
use super::{Arguments, Parameter, Word, inert, question, word};
use crate::guests::novel::{Outcome, check_limit, fail, set};
use crate::guests::sakura::choices::Choice;
use crate::guests::sakura::engine::Engine;
use crate::guests::sakura::events::{Area, Events, Timer};
use crate::guests::sakura::state::{Sequel, Status};
use crate::guests::sakura::{limits, value};
use crate::machine::clock::PS_PER_MS;

pub const WORDS: &[Word] = &[
    word("choice.set", &[Index, Text, Label, Var], define_choice),
    question("choice.get", &[NoClear, NoPrint], |e, a| ask(e, a, Sequel::Result)),
    word("choice.goto choice.go choice.jump", &[NoClear, NoPrint], |e, a| ask(e, a, Sequel::Goto)),
    word("choice.call", &[NoClear, NoPrint], |e, a| ask(e, a, Sequel::Call)),
    word("choice.on choice.enable", &[Text], |e, a| enable(e, a, true)),
    word("choice.off choice.disable", &[Text], |e, a| enable(e, a, false)),
    word("choice.remove", &[Text], remove_choice),
    word("choice.reset choice.clear", &[], remove_choice),
    word("choice.cancel", &[], |e, _| cancel(e)),
    word("choice.printparent", &[Value], |e, a| {
        set(&mut e.state.game.choices.shows_parent, a.number_or(Value, 0) != 0)
    }),
    word("choice.setchoicebox", &[Box], |e, a| {
        set(&mut e.state.game.choices.choice_box, a.number_or(Box, 1))
    }),
    inert("choice.setpartbox choice.sethighlightbox", &[Box]),
    inert("choice.columns", &[Value]),
    word("choice.onhighlight", &[Label], |e, a| {
        set_label(e, a, |e| &mut e.state.game.choices.on_highlight)
    }),
    question("choice.gethighlight", &[], |e, _| {
        e.give(value::Value::Number(e.state.game.choices.highlight as i32))
    }),
    word("event.create.timer", &[Name, Label, Freq], create_timer),
    word("event.create.int event.create.interrupt", &[Label], |e, a| {
        set_label(e, a, |e| &mut e.state.game.events.on_confirm)
    }),
    word("event.create.esc event.create.escape", &[Label], |e, a| {
        set_label(e, a, |e| &mut e.state.game.events.on_cancel)
    }),
    word("event.remove.int event.remove.interrupt", &[], |e, a| {
        set_label(e, a, |e| &mut e.state.game.events.on_confirm)
    }),
    word("event.remove.esc event.remove.escape", &[], |e, a| {
        set_label(e, a, |e| &mut e.state.game.events.on_cancel)
    }),
    word(
        "event.create.area",
        &[Name, Viewport, LocX, LocY, SizeX, SizeY, Label, MouseOn, MouseOff, MouseOnly],
        create_area,
    ),
    word("event.create.gob", &[Name, Gob, Label, MouseOn, MouseOff, MouseOnly], |e, a| {
        a.text(Gob).and_then(|_| create_area(e, a))
    }),
    word("event.setlabel", &[Name, Label, MouseOn, MouseOff], relabel),
    word("event.remove event.clear event.remove.all", &[Name], remove_events),
];

/// Ends a pending choice as though index 0 were picked.
fn cancel(e: &mut Engine) -> Outcome {
    if e.state.game.choices.open.is_some() {
        e.state.game.finish_choice(0);
        e.state.must_redraw = true;
    }
    Ok(())
}

fn define_choice(e: &mut Engine, arguments: &Arguments) -> Outcome {
    cancel(e)?;
    let defined = &mut e.state.game.choices.defined;
    let Ok(index) = arguments.optional_number(Index).map_or(Ok(defined.len()), usize::try_from)
    else {
        return fail("a choice's index cannot be negative");
    };
    check_limit(index + 1, limits::CHOICES, "choices")?;
    let text = arguments.text(Text)?;
    let [labels, variable] =
        [Label, Var].map(|name| arguments.optional_text(name).unwrap_or_default());
    defined.resize_with(defined.len().max(index + 1), Choice::default);
    defined[index] = Choice { text, labels, variable, is_enabled: true };
    Ok(())
}

fn remove_choice(e: &mut Engine, arguments: &Arguments) -> Outcome {
    cancel(e)?;
    let (defined, text) = (&mut e.state.game.choices.defined, arguments.optional_text(Text));
    e.services.spend_on_bytes(defined.len());
    let is_meant = |choice: &&mut Choice| {
        text.as_ref().is_none_or(|text| choice.text.eq_ignore_ascii_case(text))
    };
    defined.iter_mut().filter(is_meant).for_each(|choice| *choice = Choice::default());
    defined.truncate(
        defined.iter().rposition(|choice| !choice.text.is_empty()).map_or(0, |last| last + 1),
    );
    Ok(())
}

fn enable(e: &mut Engine, arguments: &Arguments, is_enabled: bool) -> Outcome {
    let (defined, levels) =
        (&mut e.state.game.choices.defined, arguments.optional_text(Text).unwrap_or_default());
    e.services.spend_on_bytes(defined.len());
    defined
        .iter_mut()
        .filter(|choice| choice.starts_with(&levels))
        .for_each(|choice| choice.is_enabled = is_enabled);
    Ok(())
}

/// Text that the player has not seen yet stays above the list, even without `noclear`.
fn ask(e: &mut Engine, arguments: &Arguments, sequel: Sequel) -> Outcome {
    let text_box = e.state.game.boxes.get(e.state.game.choices.choice_box)?;
    if arguments.number_or(NoClear, 0) == 0 && !text_box.is_unread {
        text_box.clear();
    }
    if !e.open_choice(String::new())? {
        return fail("there is no enabled choice to ask about");
    }
    e.state.game.is_skipping = false;
    e.rest_as(Status::AwaitsChoice(sequel))
}

/// Empty if it is not given.
fn label(e: &Engine, arguments: &Arguments, parameter: Parameter) -> Arc<str> {
    arguments.optional_text(parameter).map(|label| e.full_label(&label)).unwrap_or_default()
}

fn set_label(
    e: &mut Engine,
    arguments: &Arguments,
    target: for<'e> fn(&'e mut Engine) -> &'e mut Arc<str>,
) -> Outcome {
    *target(e) = label(e, arguments, Label);
    set(&mut e.state.must_redraw, true)
}

fn create_timer(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let (name, label, period_ms) =
        (arguments.text(Name)?, label(e, arguments, Label), arguments.number_or(Freq, 1000));
    if period_ms < 0 {
        return fail("a timer's period cannot be negative");
    }
    let (period_ps, due_ps) =
        ((period_ms as u64).saturating_mul(PS_PER_MS), e.time_after(period_ms));
    let timers = &mut events(e).timers;
    timers.retain(|timer| !timer.name.eq_ignore_ascii_case(&name));
    timers.push(Timer { name, label, period_ps, due_ps });
    check_limit(timers.len(), limits::EVENTS, "timers")
}

fn create_area(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let name = arguments.text(Name)?;
    let [on_click, on_enter, on_leave] =
        [Label, MouseOn, MouseOff].map(|name| label(e, arguments, name));
    let areas = &mut events(e).areas;
    areas.retain(|area| !area.name.eq_ignore_ascii_case(&name));
    areas.push(Area { name, on_click, on_enter, on_leave });
    check_limit(areas.len(), limits::EVENTS, "areas")
}

fn relabel(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let name = arguments.text(Name)?;
    let labels = [Label, MouseOn, MouseOff]
        .map(|name| arguments.has(name).then(|| label(e, arguments, name)));
    let Events { timers, areas, .. } = events(e);
    let timers = timers.iter_mut().filter(|timer| timer.name.eq_ignore_ascii_case(&name));
    let areas = areas.iter_mut().filter(|area| area.name.eq_ignore_ascii_case(&name));
    let of_areas = areas.flat_map(|area| {
        [&mut area.on_click, &mut area.on_enter, &mut area.on_leave].into_iter().zip(&labels)
    });
    for (held, new) in timers.map(|timer| (&mut timer.label, &labels[0])).chain(of_areas) {
        *held = Arc::clone(new.as_ref().unwrap_or(held));
    }
    Ok(())
}

fn remove_events(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let events = events(e);
    match arguments.optional_text(Name) {
        Some(name) => {
            events.timers.retain(|timer| !timer.name.eq_ignore_ascii_case(&name));
            events.areas.retain(|area| !area.name.eq_ignore_ascii_case(&name));
        }
        None => *events = Events::default(),
    }
    set(&mut e.state.must_redraw, true)
}

/// Charges for a look through them.
fn events<'a>(e: &'a mut Engine) -> &'a mut Events {
    e.services.spend_on_bytes(e.state.game.events.count());
    &mut e.state.game.events
}
