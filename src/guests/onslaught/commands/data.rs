//! Variables, aliases, arithmetic and strings.

use super::{Command, command};
use crate::guests::novel::{Outcome, check_limit, fail};
use crate::guests::onslaught::engine::Engine;
use crate::guests::onslaught::evaluate::{apply, parse_number};
use crate::guests::onslaught::limits;
use crate::guests::onslaught::syntax::{Expr, Name, Operator};
use crate::guests::onslaught::variables::Slot;

pub const COMMANDS: &[Command] = &[
    command("mov", "vx", assign),
    command("mov3", "%nnn", assign_run),
    command("mov4", "%nnnn", assign_run),
    command("mov5", "%nnnnn", assign_run),
    command("mov6", "%nnnnnn", assign_run),
    command("mov7", "%nnnnnnn", assign_run),
    command("mov8", "%nnnnnnnn", assign_run),
    command("mov9", "%nnnnnnnnn", assign_run),
    command("mov10", "%nnnnnnnnnn", assign_run),
    command("movl", "?n", |e| assign_row(e, false)),
    command("movz", "?", |e| assign_row(e, true)),
    command("dim", "?", declare_array),
    command("add", "vx", add),
    command("sub", "%n", |e| update(e, Operator::Subtract)),
    command("mul", "%n", |e| update(e, Operator::Multiply)),
    command("div", "%n", |e| update(e, Operator::Divide)),
    command("mod", "%n", |e| update(e, Operator::Modulo)),
    command("inc", "%", |e| count(e, 1)),
    command("dec", "%", |e| count(e, -1)),
    command("rnd", "%n", |e| e.number(1).and_then(|bound| draw(e, 0, bound.max(1) - 1))),
    command("rnd2", "%nn", |e| e.number(1).and_then(|a| e.number(2).and_then(|b| draw(e, a, b)))),
    command("sin", "%n", |e| trigonometry(e, f64::sin)),
    command("cos", "%n", |e| trigonometry(e, f64::cos)),
    command("tan", "%n", |e| trigonometry(e, f64::tan)),
    command("intlimit", "nnn", limit_variable),
    command("numalias", "wn", alias_number),
    command("stralias", "ws", alias_string),
    command("unalias", "w", remove_alias),
    command("itoa", "$n", |e| e.number(1).and_then(|number| e.set_text(0, number.to_string()))),
    command("itoa2", "$n", full_width_digits),
    command("atoi", "%s", |e| e.text(1).and_then(|text| e.set_number(0, parse_number(&text)))),
    command("len", "%s", length),
    command("mid", "$snn", substring),
    command("cmp", "%ss", compare),
    command("split", "ssv", split),
    command("splitstring", "ssv", split),
];

fn assign(e: &mut Engine) -> Outcome {
    match e.operand(0)? {
        Expr::StringVariable(_) => e.text(1).and_then(|text| e.set_text(0, text)),
        _ => e.number(1).and_then(|number| e.set_number(0, number)),
    }
}

fn numbers_from(e: &mut Engine, first: usize) -> Outcome<Vec<i32>> {
    e.operands_from(first).iter().map(|operand| e.number_of(operand)).collect()
}

fn assign_run(e: &mut Engine) -> Outcome {
    let Slot::Variable(first) = e.slot(0)? else { return fail("use `movl` to fill an array") };
    (first..)
        .zip(numbers_from(e, 1)?)
        .try_for_each(|(index, value)| e.store(Slot::Variable(index), value))
}

fn assign_row(e: &mut Engine, zeroes_the_rest: bool) -> Outcome {
    let (array, subscripts) = e.subscripts_of(e.operand(0)?)?;
    let (offsets, _) = e.state.game.arrays.select(array, &subscripts)?;
    let mut values = numbers_from(e, 1)?;
    if values.len() > offsets.len() {
        return fail(format!("that row of ?{array} has room for only {} values", offsets.len()));
    }
    if zeroes_the_rest {
        e.services.spend_on_bytes(offsets.len());
        values.resize(offsets.len(), 0);
    }
    offsets
        .zip(values)
        .try_for_each(|(offset, value)| e.store(Slot::Element { array, offset }, value))
}

fn declare_array(e: &mut Engine) -> Outcome {
    let (array, bounds) = e.subscripts_of(e.operand(0)?)?;
    let arrays = &mut e.state.game.arrays;
    arrays.declare(array, &bounds)?;
    e.services.spend_on_bytes(arrays.select(array, &[])?.0.len() + arrays.count());
    Ok(())
}

fn add(e: &mut Engine) -> Outcome {
    if !matches!(e.operand(0)?, Expr::StringVariable(_)) {
        return update(e, Operator::Add);
    }
    let joined = [e.text(0)?, e.printed(e.operand(1)?)?].concat();
    e.set_text(0, joined)
}

#[inline]
fn update(e: &mut Engine, operator: Operator) -> Outcome {
    let (slot, operand) = (e.slot(0)?, e.number(1)?);
    e.store(slot, apply(operator, e.load(slot), operand)?)
}

fn count(e: &mut Engine, step: i32) -> Outcome {
    let slot = e.slot(0)?;
    e.store(slot, e.load(slot).wrapping_add(step))
}

fn draw(e: &mut Engine, one_end: i32, other_end: i32) -> Outcome {
    let offset = e.state.random.below(one_end.abs_diff(other_end).saturating_add(1));
    e.set_number(0, one_end.min(other_end).wrapping_add_unsigned(offset))
}

fn trigonometry(e: &mut Engine, function: fn(f64) -> f64) -> Outcome {
    let thousandths = 1000.0 * function(f64::from(e.number(1)? % 360).to_radians());
    // Rounding off the last bits keeps sin 30 at 500, and the same on every host.
    e.set_number(0, ((thousandths * 1e6).round() / 1e6) as i32)
}

fn limit_variable(e: &mut Engine) -> Outcome {
    let (index, bounds) = (e.number(0)?, (e.number(1)?, e.number(2)?));
    e.state.setup.number_limits.insert(index, bounds);
    check_limit(e.state.setup.number_limits.len(), limits::VARIABLES, "variables with `intlimit`")
}

fn alias_name(e: &Engine) -> Outcome<Name> {
    if let Expr::Name(name) = e.operand(0)? { Ok(*name) } else { fail("an alias needs a name") }
}

fn already_defined(e: &Engine, name: Name) -> Outcome {
    fail(format!("`{}` already has another value, which it keeps", e.spelling(name)))
}

fn alias_number(e: &mut Engine) -> Outcome {
    let (name, value) = (alias_name(e)?, e.number(1)?);
    if *e.state.meanings[name.0].number.get_or_insert(value) == value {
        Ok(())
    } else {
        already_defined(e, name)
    }
}

fn alias_string(e: &mut Engine) -> Outcome {
    let (name, text) = (alias_name(e)?, e.text(1)?);
    match &e.state.meanings[name.0].text {
        Some(old) if *old == text => Ok(()),
        Some(_) => already_defined(e, name),
        None => {
            let all_bytes = &mut e.state.setup.alias_bytes;
            *all_bytes = all_bytes.saturating_add(text.len());
            e.state.meanings[name.0].text = Some(text);
            check_limit(*all_bytes, limits::ALL_STRING_BYTES, "bytes in string aliases")
        }
    }
}

fn remove_alias(e: &mut Engine) -> Outcome {
    let name = alias_name(e)?;
    let meaning = &mut e.state.meanings[name.0];
    let (number, text) = (meaning.number.take(), meaning.text.take());
    if number.is_none() && text.is_none() {
        return fail(format!("`{}` is not an alias", e.spelling(name)));
    }
    let all_bytes = &mut e.state.setup.alias_bytes;
    *all_bytes = all_bytes.saturating_sub(text.map_or(0, |text| text.len()));
    Ok(())
}

fn full_width_digits(e: &mut Engine) -> Outcome {
    let widen = |narrow: char| char::from_u32(narrow as u32 - '0' as u32 + '０' as u32);
    let widen = |narrow| if narrow == '-' { Some('－') } else { widen(narrow) };
    let digits: String = e.number(1)?.to_string().chars().filter_map(widen).collect();
    e.set_text(0, digits)
}

/// How much a character counts for `len` and `mid`.
fn measure(e: &Engine) -> fn(char) -> i64 {
    match e.program.sources.is_double_byte {
        true => |character| {
            if character.is_ascii() || matches!(character, '｡'..='ﾟ') { 1 } else { 2 }
        },
        false => |_| 1,
    }
}

fn length(e: &mut Engine) -> Outcome {
    let length: i64 = e.text(1)?.chars().map(measure(e)).sum();
    e.set_number(0, length as i32)
}

fn substring(e: &mut Engine) -> Outcome {
    let (text, start, count) = (e.text(1)?, i64::from(e.number(2)?), i64::from(e.number(3)?));
    let (size_of, mut position) = (measure(e), 0);
    let is_wanted = |character: &char| {
        position += size_of(*character);
        (start..start + count).contains(&(position - size_of(*character)))
    };
    e.set_text(0, text.chars().filter(is_wanted).collect::<String>())
}

fn compare(e: &mut Engine) -> Outcome {
    let order = e.text(1)?.cmp(&e.text(2)?);
    e.set_number(0, order as i32)
}

fn split(e: &mut Engine) -> Outcome {
    let (text, separator) = (e.text(0)?, e.text(1)?);
    let mut fields = text.split(if separator.is_empty() { "\0" } else { &separator });
    let mut variables = e.operands_from(2).iter();
    variables
        .try_for_each(|variable| e.store_converted(variable, fields.next().unwrap_or_default()))
}
