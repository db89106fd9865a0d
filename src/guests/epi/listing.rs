//! The disassembler. Its listing is source that compiles to the same code.

use std::collections::BTreeSet;

use super::code::{Type, VERSION};
use super::opcode::{self, Form, Kind, Opcode};
use super::program::{Instruction, Operand, Program};
use crate::formats::cp437;

/// The rest are the characters of a string, which the statement shows better.
const WORDS_SHOWN: usize = 8;

pub fn listing(program: &Program) -> String {
    let code = &program.code;
    let (variables, words) = (code.allocators.len(), code.length_words());
    let mut lines =
        vec![format!("; EPI code, version {VERSION}. Variables: {variables}. Words: {words}.")];
    lines.extend(code.allocators.iter().enumerate().map(|(index, allocator)| {
        let info = allocator.info;
        match allocator.of_type {
            Type::Short => format!("INT v{index} {info}"),
            Type::Long => format!("LONG v{index} {info}"),
            Type::Bool => format!("BOOL v{index} {info}"),
            Type::String => format!("STRING({info}) v{index}"),
        }
    }));
    let targets = jump_targets(program);
    for place in 0..=program.instructions.len() {
        let index = program.code_index(place);
        if targets.contains(&place) {
            lines.push(format!(":L{index}"));
        }
        if let Some(instruction) = program.instructions.get(place) {
            let bytes = &code.bytes[2 * index as usize..2 * program.code_index(place + 1) as usize];
            let text = statement(program, instruction);
            lines.push(format!("    {text:<36} ; {index:>4}: {}", hexadecimal(bytes)));
        }
    }
    lines.join("\n") + "\n"
}

pub fn statement(program: &Program, instruction: &Instruction) -> String {
    let operands = program.operands(instruction);
    let form = match Form::numbered(instruction.opcode as u16) {
        Some(form) if operands != [Operand::Return] => form,
        _ => return "RETURN".into(),
    };
    let kinds = form.operands.iter().map(Some).chain(std::iter::repeat(None));
    let shown = operands.iter().zip(kinds).filter_map(|(&operand, kind)| match (operand, kind) {
        (Operand::Variable(index), _) => Some(format!("v{index}")),
        (Operand::Number(value), Some(Kind::Choice(names))) => Some(names[value as usize].into()),
        (Operand::Number(value), Some(Kind::Destination)) => {
            Some(opcode::DESTINATIONS[value as usize].into())
        }
        (Operand::Number(value), _) => Some(value.to_string()),
        (Operand::Text { .. }, _) => {
            Some(format!("\"{}\"", cp437::glyphs(program.text(operand)).replace('"', "\"\"")))
        }
        (Operand::Target(place), Some(Kind::Label)) => {
            Some(format!("L{}", program.code_index(place as usize)))
        }
        (Operand::Target(_) | Operand::Return, _) => None,
    });
    shown.fold(form.name.to_owned(), |text, operand| text + " " + &operand)
}

fn jump_targets(program: &Program) -> BTreeSet<usize> {
    let targets = program.instructions.iter().filter_map(|instruction| {
        match (instruction.opcode, program.operands(instruction)) {
            (Opcode::Loop | Opcode::EndLoop, _) => None,
            (_, &[.., Operand::Target(place)]) => Some(place as usize),
            _ => None,
        }
    });
    targets.collect()
}

fn hexadecimal(bytes: &[u8]) -> String {
    let words = bytes.chunks_exact(2).map(|pair| format!("{:02X}{:02X}", pair[1], pair[0]));
    let more = (bytes.len() > 2 * WORDS_SHOWN).then(|| "...".to_owned());
    words.take(WORDS_SHOWN).chain(more).collect::<Vec<_>>().join(" ")
}
