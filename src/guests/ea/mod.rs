//! The language of the Electronic Arts Install Utility.
//!
//! `parser` makes a [`Program`], `run` works through it, and `flow` and `liveness` reason about it
//! for `check` and for `beige explore`, which looks in through `inspect`.

mod answers;
mod check;
mod color_card;
mod flow;
mod inspect;
mod limits;
mod liveness;
mod parser;
mod predefined;
mod run;
mod state;
mod syntax;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use inspect::{Lookup, Outline, Prompt, Watch};
use state::{Saved, State};
use syntax::Program;

use super::source::Source;
use super::{Diagnostic, Launch, Script, Services, Step};
use crate::drives::Drives;
use crate::formats::iea;
use crate::formats::text::Encoding;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Saved", try_from = "Saved")]
pub struct Interpreter {
    program: Arc<Program>,
    state: State,
}

impl Script for Interpreter {
    fn recognises(bytes: &[u8]) -> bool {
        const SAMPLE_BYTES: usize = 32 << 10;
        let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
        // Dropping all but ASCII reads the keywords in every encoding.
        let ascii =
            sample.iter().filter(|&&byte| matches!(byte, 1..0x80)).map(|&byte| byte as char);
        let source = Source::new("", &ascii.collect::<String>().replace('\r', "\n"));
        iea::is_iea(bytes)
            || source.text().starts_with("[Script]")
            || parser::parse(&source).is_ok_and(|(program, _)| check::is_plausible(&program))
    }

    fn check(launch: &Launch, _: &mut Drives) -> Vec<Diagnostic> {
        match read(launch).and_then(|source| parser::parse(&source)) {
            Ok((program, findings)) => check::diagnostics(&program, findings, launch.strict),
            Err(error) => vec![error],
        }
    }

    fn load(launch: &Launch, services: &mut Services<'_>) -> Result<Self, Diagnostic> {
        let (program, findings) = parser::parse(&read(launch)?)?;
        if launch.strict {
            let diagnostics = check::diagnostics(&program, findings, true);
            diagnostics.into_iter().find(Diagnostic::is_error).map_or(Ok(()), Err)?;
        }
        if program.statements.is_empty() {
            services.bus().log.notice(check::EMPTY_SCRIPT.into());
        }
        let mut state = State::new(&program, services.bus(), launch.strict);
        for (name, value) in &launch.overrides {
            predefined::set_by_user(&mut state, name, value)?;
        }
        Ok(Self { program: Arc::new(program), state })
    }

    fn step(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        run::Turn::new(&self.program, &mut self.state, services).run()
    }
}

/// Takes a packed script or one in text, whatever the file is called.
fn read(launch: &Launch) -> Result<Source, Diagnostic> {
    let Launch { name, bytes, encoding, .. } = launch;
    let is_named_packed = name.to_ascii_uppercase().ends_with(".IEA");
    if !iea::is_iea(bytes) && (!is_named_packed || is_text(bytes)) {
        return Source::decode_cp437(name, bytes, *encoding);
    }
    let unpacked = iea::decode(bytes);
    let text = unpacked.map_err(|error| Diagnostic::error(error.to_string()).in_file(name))?;
    Source::decode_cp437(name, &text, Encoding::Cp437)
}

/// Tells a text file named `.IEA` from a packed script whose opening is damaged.
fn is_text(bytes: &[u8]) -> bool {
    let is_binary = |byte: &&u8| matches!(byte, 0..7 | 0x0E..0x1A | 0x1C..0x20);
    let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    bytes[..end].iter().filter(is_binary).count() * 16 <= end || Interpreter::recognises(bytes)
}
