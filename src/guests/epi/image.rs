//! A verified program with where it came from: source, or a code file.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::code::{Code, CodeError, MAGIC};
use super::program::Program;
use super::{CODE_EXTENSION, compiler, has_extension, listing};
use crate::formats::cp437;
use crate::formats::text::Encoding;
use crate::guests::source::{Source, Span};
use crate::guests::{Diagnostic, Services};
use crate::machine::log::Channel;

/// All that a saved state holds of a program.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Origin {
    Source(Source),
    CodeFile { name: String, bytes: ByteBuf },
}

#[derive(Debug)]
pub struct Image {
    origin: Origin,
    pub program: Program,
    /// For each instruction, when there is source.
    spans: Vec<Span>,
    pub warnings: Vec<Diagnostic>,
}

pub fn is_code_file(name: &str, bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) || has_extension(name, CODE_EXTENSION)
}

impl Image {
    /// A failure has at least one error, and the errors come first.
    pub fn load(name: &str, bytes: &[u8], encoding: Encoding) -> Result<Self, Vec<Diagnostic>> {
        Self::build(if is_code_file(name, bytes) {
            Origin::CodeFile { name: name.into(), bytes: bytes.to_vec().into() }
        } else {
            Origin::Source(Source::decode_cp437(name, bytes, encoding).map_err(|error| [error])?)
        })
    }

    fn build(origin: Origin) -> Result<Self, Vec<Diagnostic>> {
        let (code, spans, warnings) = match &origin {
            Origin::CodeFile { bytes, .. } => (Code::from_file(bytes), Vec::new(), Vec::new()),
            Origin::Source(source) => match compiler::compile(source) {
                good if good.errors.is_empty() => (Ok(good.code), good.spans, good.warnings),
                bad => return Err([bad.errors, bad.warnings].concat()),
            },
        };
        let refusal = |error: CodeError| {
            let error = Diagnostic::error(error.to_string()).in_file(origin.name());
            [error.help("make it again from its source with `beige compile`")]
        };
        let program = code.and_then(Program::verify).map_err(refusal)?;
        Ok(Self { origin, program, spans, warnings })
    }

    /// Points a finding at an instruction.
    pub fn locate(&self, finding: Diagnostic, place: usize) -> Diagnostic {
        match (&self.origin, self.spans.get(place)) {
            (Origin::Source(source), Some(&span)) => finding.at(source, span),
            (origin, _) => finding.in_file(origin.name()).help(self.describe(place)),
        }
    }

    pub fn trace(&self, place: usize, services: &mut Services<'_>) {
        match (&self.origin, self.spans.get(place)) {
            (Origin::Source(source), Some(&span)) => services.trace(source, span),
            (origin, _) => services.bus().log.trace(Channel::Script, || {
                format!("{}: {}", cp437::printable(origin.name()), self.describe(place))
            }),
        }
    }

    fn describe(&self, place: usize) -> String {
        let program = &self.program;
        let statement = program.instructions.get(place).map(|at| listing::statement(program, at));
        format!("at code index {}: {}", program.code_index(place), statement.unwrap_or_default())
    }
}

impl Origin {
    fn name(&self) -> &str {
        match self {
            Self::Source(source) => source.name(),
            Self::CodeFile { name, .. } => name,
        }
    }
}

impl Serialize for Image {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.origin.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Image {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::build(Origin::deserialize(deserializer)?)
            .map_err(|findings| serde::de::Error::custom(findings[0].summary()))
    }
}
