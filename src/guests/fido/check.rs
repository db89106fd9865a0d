//! What can be told of a script, and of those that it calls, without running them.

use super::instruction::Instruction;
use super::library::Library;
use super::macros::Words;
use super::registers::{Register, SHIFT_BYTES, is_baud_rate};
use super::script::{self, ScriptFile, Statement};
use super::vm::{DELAY_LIMIT_MS, THROTTLE_LIMIT_MS, minute_of_day, port_number};
use crate::drives::Drives;
use crate::guests::Diagnostic;
use crate::guests::terminal::leading_number;

/// After so many, more would not help.
const FINDING_LIMIT: usize = 100;

pub fn check(library: &mut Library, drives: &mut Drives) -> Vec<Diagnostic> {
    let (mut errors, mut warnings, mut words) = (Vec::new(), Vec::new(), Words::default());
    let mut index = 0;
    while let Some(script) = library.get(index).filter(|_| errors.len() < FINDING_LIMIT) {
        for statement in &script.statements {
            let operands = script.fixed_operands(statement, &mut words).then_some(&words);
            if errors.len() < FINDING_LIMIT {
                let error = find_error(&script, statement, operands, library, drives).err();
                errors.extend(error.map(|error| error.at(&script.source, statement.span)));
            }
            if let Some(doubt) = find_doubt(statement, operands)
                && warnings.len() < FINDING_LIMIT
            {
                warnings.push(Diagnostic::warning(doubt).at(&script.source, statement.span));
            }
        }
        let hidden = script.hidden_labels.iter().take(FINDING_LIMIT.saturating_sub(warnings.len()));
        warnings.extend(hidden.map(|&span| {
            Diagnostic::warning("an earlier label has this name").at(&script.source, span)
        }));
        index += 1;
    }
    [errors, warnings].concat()
}

/// What would end the script. `operands` are known if no register is in them.
fn find_error(
    script: &ScriptFile,
    statement: &Statement,
    operands: Option<&Words>,
    library: &mut Library,
    drives: &mut Drives,
) -> Result<(), Diagnostic> {
    let Some(operands) = operands else { return Ok(()) };
    match (statement.instruction, statement.instruction.label_position()) {
        (Instruction::Faulty(flaw), _) => Err(script.explain(flaw, statement.span)),
        (Instruction::Call, _) => library.load(operands.get(0), drives).map(drop),
        (Instruction::Time, _) => minute_of_day(operands.get(0)).map(drop),
        (Instruction::Port, _) => port_number(operands.get(0)).map(drop),
        (_, Some(position)) if statement.target.is_none() => {
            Err(script::missing_label(operands.get(position)))
        }
        _ => Ok(()),
    }
}

fn find_doubt(statement: &Statement, operands: Option<&Words>) -> Option<&'static str> {
    if statement.has_open_quote {
        return Some("the closing quote is missing");
    }
    let (instruction, operands) = (statement.instruction, operands?);
    let (first, expected) = (operands.get(0), instruction.operand_count());
    let number = leading_number(first);
    Some(match instruction {
        _ if operands.count() < *expected.start() => "an operand is missing",
        _ if operands.count() > *expected.end() => {
            "the last operand is ignored; text with spaces or commas needs quotes"
        }
        Instruction::Set(Register::Baud) if !is_baud_rate(number) => {
            "this is no valid baud rate, so &B stays as it is"
        }
        Instruction::Set(register) if first.len() > register.capacity_bytes()? => {
            "the text is too long for the register, and is cut"
        }
        Instruction::Match | Instruction::If if first.len() > SHIFT_BYTES => {
            "a pattern of more than 20 characters never matches"
        }
        Instruction::Throttle if number > THROTTLE_LIMIT_MS => "THROTTLE stops at 500",
        Instruction::Delay | Instruction::Quiet if number > DELAY_LIMIT_MS => {
            "the wait stops at 65000 milliseconds"
        }
        Instruction::CarrierBit if !number.is_power_of_two() || number > 128 => {
            "the mask should be one of 1, 2, 4, 8, 16, 32, 64 and 128"
        }
        _ => return None,
    })
}
