//! Jumps, calls, counters and fibers.

use super::Parameter::{By, Index, Label, Name, NoClear, Time, Var};
use super::{Arguments, Word, inert, question, word};
use crate::guests::novel::{Outcome, fail};
use crate::guests::sakura::engine::Engine;
use crate::guests::sakura::scheduler::FRAME_PS;
use crate::guests::sakura::state::Status;
use crate::guests::sakura::value::Value;
use crate::guests::sakura::variables::Assignment;

pub const WORDS: &[Word] = &[
    word("goto jump", &[Label], |e, a| jump(e, a, false)),
    word("call", &[Label], |e, a| jump(e, a, true)),
    word("return", &[], return_from_call),
    word("casegoto case", &[Label, Index], |e, a| case(e, a, false)),
    word("casecall", &[Label, Index], |e, a| case(e, a, true)),
    word("inc", &[Var, By], |e, a| count(e, a, 1)),
    word("dec", &[Var, By], |e, a| count(e, a, -1)),
    word("fiber.start start", &[Label, Name], start),
    word("fiber.stop stop", &[Name], stop),
    word("fiber.wait wait sleep", &[Time], sleep),
    word("fiber.waitkey waitkey", &[NoClear], wait_for_key),
    word("fiber.waitsig waitsig waitsignal fiber.waitsignal", &[], |e, _| {
        e.rest_as(Status::AwaitsSignal)
    }),
    word("fiber.signal signal", &[Name], signal),
    word("fiber.yield yield", &[], |e, _| yield_frame(e)),
    question("fiber.getid", &[], |e, _| {
        e.give(Value::Number(e.state.game.running.unwrap_or(0) as i32))
    }),
    inert("nop", &[]),
];

impl Engine<'_, '_> {
    pub(super) fn rest_as(&mut self, status: Status) -> Outcome {
        self.status = status;
        Ok(())
    }
}

fn jump(e: &mut Engine, arguments: &Arguments, is_call: bool) -> Outcome {
    let label = e.expanded(arguments.text(Label)?)?;
    e.jump(&label, is_call)
}

fn case(e: &mut Engine, arguments: &Arguments, is_call: bool) -> Outcome {
    e.jump_by_index(&arguments.text(Label)?, arguments.number_or(Index, 0), is_call)
}

fn return_from_call(e: &mut Engine, _: &Arguments) -> Outcome {
    let Some(caller) = e.running_fiber().and_then(|fiber| fiber.calls.pop_front()) else {
        return fail("`return` without a `call`");
    };
    e.position = caller;
    Ok(())
}

fn count(e: &mut Engine, arguments: &Arguments, sign: i32) -> Outcome {
    let (variables, step) = (&mut e.state.variables, arguments.number_or(By, 1).wrapping_mul(sign));
    let slot = variables.slot(&arguments.text(Var)?)?;
    let counted = variables.get(slot).number()?.wrapping_add(step);
    variables.assign(slot, Assignment::Set, Value::Number(counted))
}

fn start(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let label = e.expanded(arguments.text(Label)?)?;
    e.start_fiber(&label, arguments.optional_text(Name))
}

/// Whether a fiber has that name. One called after its label also answers to the bare label.
fn is_named(e: &Engine, name: &str) -> impl Fn(&str) -> bool + use<> {
    let (name, full_label) = (name.to_owned(), e.full_label(name));
    move |fiber| fiber.eq_ignore_ascii_case(&name) || fiber.eq_ignore_ascii_case(&full_label)
}

fn stop(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let Some(name) = arguments.optional_text(Name) else { return e.rest_as(Status::Stopped) };
    let is_named = is_named(e, &name);
    e.services.spend_on_bytes(e.state.game.fibers.len());
    for (index, fiber) in
        e.state.game.fibers.iter_mut().enumerate().filter(|(_, fiber)| is_named(&fiber.name))
    {
        let is_running = e.state.game.running == Some(index);
        *if is_running { &mut e.status } else { &mut fiber.status } = Status::Stopped;
    }
    Ok(())
}

fn signal(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let is_named = arguments.optional_text(Name).map(|name| is_named(e, &name));
    e.services.spend_on_bytes(e.state.game.fibers.len());
    e.state.must_redraw = true;
    for fiber in &mut e.state.game.fibers {
        let can_wake = matches!(
            fiber.status,
            Status::AwaitsSignal
                | Status::Asleep { .. }
                | Status::AwaitsKey { clears_boxes: false }
        );
        if can_wake && is_named.as_ref().is_none_or(|is_named| is_named(&fiber.name)) {
            fiber.status = Status::Ready;
        }
    }
    Ok(())
}

fn yield_frame(e: &mut Engine) -> Outcome {
    e.rest_as(Status::Asleep { until_ps: e.time_after(0) + FRAME_PS })
}

fn sleep(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let until_ps = match arguments.number_or(Time, 0) {
        time_ms @ 1.. => e.time_after(time_ms),
        _ => e.running_fiber().map_or(0, |fiber| fiber.effects_end_ps),
    };
    let is_worth_it = until_ps > e.time_after(0) && !e.state.game.is_skipping;
    if is_worth_it { e.rest_as(Status::Asleep { until_ps }) } else { yield_frame(e) }
}

fn wait_for_key(e: &mut Engine, arguments: &Arguments) -> Outcome {
    let clears_boxes = arguments.number_or(NoClear, 0) == 0;
    e.state.must_redraw = true;
    if !e.state.game.is_skipping {
        return e.rest_as(Status::AwaitsKey { clears_boxes });
    }
    if clears_boxes {
        e.state.game.boxes.turn_page();
    }
    yield_frame(e)
}
