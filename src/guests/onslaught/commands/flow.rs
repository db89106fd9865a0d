//! Jumps, calls, loops and traps.

use super::{Command, command};
use crate::guests::novel::{Outcome, check_limit, fail, set};
use crate::guests::onslaught::engine::Engine;
use crate::guests::onslaught::limits;
use crate::guests::onslaught::state::{Loop, State, Trap};
use crate::guests::onslaught::syntax::{Action, Expr, Place};

pub const COMMANDS: &[Command] = &[
    command("goto", "s", |e| e.label(0).and_then(|target| jump(e, target))),
    command("gosub", "s", |e| {
        e.label(0).and_then(|target| e.call_with(target, e.operands_from(1)))
    }),
    command("return", "", |e| e.optional_label(0).and_then(|target| e.return_from_call(target))),
    command("skip", "n", skip),
    command("jumpf", "", |e| jump_to_mark(e, true)),
    command("jumpb", "", |e| jump_to_mark(e, false)),
    command("tablegoto", "ns", |e| table_goto(e, 0)),
    command("tablegoto1", "ns", |e| table_goto(e, 1)),
    command("for", "%nnn", start_loop),
    command("next", "", repeat_loop),
    command("break", "", break_loop),
    // The parser has already acted on it.
    command("defsub", "w", |_| Ok(())),
    command("getparam", "x", fetch_arguments),
    command("labelexist", "%s", |e| {
        e.operand(1).map(|l| e.label_of(l).is_ok()).and_then(|is| e.set_number(0, is))
    }),
    command("use_new_if", "", |e| set(&mut e.state.setup.uses_new_if, true)),
    command("trap", "x", |e| set_trap(e, true, false)),
    command("r_trap", "x", |e| set_trap(e, false, true)),
    command("lr_trap", "x", |e| set_trap(e, true, true)),
    command("game", "", start_game),
    command("end", "", |e| set(&mut e.state.has_ended, true)),
    command("reset", "", |e| e.system_call("reset")),
    command("definereset", "", start_over),
];

fn jump(e: &mut Engine, target: Place) -> Outcome {
    set(&mut e.state.game.next, target)
}

fn skip(e: &mut Engine) -> Outcome {
    let line = e.current_statement().map_or(0, |statement| statement.line);
    let count = e.number(0)?;
    // `skip 0` would repeat its line for ever, and NScripter takes it for `skip 1`.
    let count = if count == 0 { 1 } else { count };
    jump(e, e.program.start_of_line(i64::from(line) + i64::from(count)))
}

fn jump_to_mark(e: &mut Engine, is_forward: bool) -> Outcome {
    let marks = &e.program.marks;
    let (before, after) =
        marks.split_at(marks.partition_point(|mark| mark.0 < e.state.game.next.0));
    match if is_forward { after.first() } else { before.last() } {
        Some(&mark) => jump(e, mark),
        None => fail("there is no `~` to jump to"),
    }
}

fn table_goto(e: &mut Engine, first_entry: i32) -> Outcome {
    let entry = e.number(0)?.saturating_sub(first_entry);
    match usize::try_from(entry).ok().and_then(|entry| e.operands_from(1).get(entry)) {
        Some(label) => e.label_of(label).and_then(|target| jump(e, target)),
        None => Ok(()),
    }
}

/// How many of the open loops belong to callers.
fn outer_loop_count(e: &Engine) -> usize {
    e.state.game.calls.last().map_or(0, |call| call.loop_count).min(e.state.game.loops.len())
}

fn is_past(value: i64, last: i32, step: i32) -> bool {
    step > 0 && value > i64::from(last) || step < 0 && value < i64::from(last)
}

fn start_loop(e: &mut Engine) -> Outcome {
    let (counter, first, last, step) = (e.slot(0)?, e.number(1)?, e.number(2)?, e.number(3)?);
    e.store(counter, first)?;
    let (body, outer_count) = (e.state.game.next, outer_loop_count(e));
    let loops = &mut e.state.game.loops;
    // A loop that `goto` left is still open when the script comes to it again.
    if let Some(stale) = loops[outer_count..].iter().position(|open| open.body == body) {
        loops.truncate(outer_count + stale);
    }
    if is_past(first.into(), last, step) {
        return leave_loop(e);
    }
    loops.push(Loop { counter, last, step, body });
    check_limit(loops.len(), limits::CALLS, "open loops")
}

fn repeat_loop(e: &mut Engine) -> Outcome {
    let Some(&Loop { counter, last, step, body }) =
        e.state.game.loops[outer_loop_count(e)..].last()
    else {
        return fail("`next` without a `for`");
    };
    let value = i64::from(e.load(counter)) + i64::from(step);
    if is_past(value, last, step) {
        e.state.game.loops.pop();
    } else {
        e.state.game.next = body;
    }
    e.store(counter, value as i32)
}

fn break_loop(e: &mut Engine) -> Outcome {
    if outer_loop_count(e) == e.state.game.loops.len() {
        return fail("`break` without a `for`");
    }
    let target = e.optional_label(0)?;
    e.state.game.loops.pop();
    match target {
        Some(target) => jump(e, target),
        None => leave_loop(e),
    }
}

/// Goes on after the loop's `next`. One that an `if` guards does not end the loop.
fn leave_loop(e: &mut Engine) -> Outcome {
    let (mut place, mut depth) = (e.state.game.next, 0);
    while let Some(statement) = e.program.statement(place) {
        e.services.spend_on_bytes(1);
        place = place.next();
        match &statement.action {
            Action::If { line_end, .. } => place = *line_end,
            Action::Builtin(command, _) if command.name == "for" => depth += 1,
            Action::Builtin(command, _) if command.name == "next" && depth > 0 => depth -= 1,
            Action::Builtin(command, _) if command.name == "next" => return jump(e, place),
            _ => {}
        }
    }
    fail("the loop has no `next`")
}

fn fetch_arguments(e: &mut Engine) -> Outcome {
    for (position, target) in e.operands.iter().enumerate() {
        let argument = e.state.game.calls.last_mut().and_then(|call| call.arguments.pop_front());
        let Some(argument) = argument else { return fail("the call has no more arguments") };
        let (slot, number) = match (target, argument.text) {
            (Expr::StringVariable(_), Some(text)) => {
                e.set_text(position, text)?;
                continue;
            }
            (Expr::StringVariable(_), None) => return fail("a number was passed for a string"),
            (Expr::Reference(variable), _) => (e.slot_of(variable)?, argument.variable),
            _ => (e.slot_of(target)?, argument.number),
        };
        match (number, target) {
            (Some(number), _) => e.store(slot, number)?,
            (None, Expr::Reference(_)) => return fail("a value was passed for a variable"),
            (None, _) => return fail("a string was passed for a number"),
        }
    }
    Ok(())
}

fn set_trap(e: &mut Engine, on_left: bool, on_right: bool) -> Outcome {
    let old = e.state.game.trap;
    e.state.game.trap = match e.keyword(0)?.as_str() {
        "off" => None,
        word @ ("stop" | "resume") => old.map(|trap| Trap { is_stopped: word == "stop", ..trap }),
        _ => Some(Trap { target: e.label(0)?, on_left, on_right, is_stopped: false }),
    };
    Ok(())
}

fn start_game(e: &mut Engine) -> Outcome {
    e.state.is_in_setup = false;
    jump(e, e.program.find_label("start").unwrap_or(e.program.end()))
}

fn start_over(e: &mut Engine) -> Outcome {
    e.keep_globals();
    let State { folder, random, display, .. } = &*e.state;
    let name_count = e.program.names.count();
    *e.state = State::new(folder.clone(), random.clone(), display.clone(), name_count);
    e.services.spend_on_bytes(name_count * 4);
    jump(e, e.program.find_label("define").unwrap_or(e.program.end()))
}
