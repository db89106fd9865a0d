//! The script language of Fido and FidoTerm: a register machine that talks to a modem.

mod check;
mod console;
mod instruction;
mod library;
mod macros;
mod port;
mod records;
mod registers;
mod script;
mod vm;

use super::source::Source;
use super::{Diagnostic, Launch, Script, Services, Step};
use crate::drives::Drives;
use crate::formats::text::Encoding;
use instruction::Instruction;
use library::Library;
pub use vm::Interpreter;

impl Script for Interpreter {
    /// Instructions that only Fido has must outnumber the lines that it would not know.
    fn recognises(bytes: &[u8]) -> bool {
        use Instruction::{Add, Ask, Call, Copy, Delay, If, Input, Jump, Pause, Return, Sub};
        let Ok(source) = Source::decode_cp437("", bytes, Encoding::Auto) else { return false };
        let lines = source.lines().map(|(_, line)| line.trim_ascii());
        let lines = lines.filter(|line| !line.is_empty() && !line.starts_with([';', ':']));
        let named = lines.take(1000).map(|line| Instruction::named(script::first_word(line).0));
        let (mut own, mut foreign) = (0, 0);
        for instruction in named {
            match instruction {
                Some(
                    Add | Ask | Call | Copy | Delay | If | Input | Jump | Pause | Return | Sub,
                ) => {}
                Some(_) => own += 1,
                None => foreign += 1,
            }
        }
        own > foreign
    }

    fn check(launch: &Launch, drives: &mut Drives) -> Vec<Diagnostic> {
        match Library::new(launch) {
            Ok(mut library) => check::check(&mut library, drives),
            Err(error) => vec![error],
        }
    }

    fn load(launch: &Launch, services: &mut Services<'_>) -> Result<Self, Diagnostic> {
        Self::new(launch, services.bus())
    }

    fn step(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        self.run(services)
    }
}
