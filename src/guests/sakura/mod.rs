//! SuperSakura's script language, played in text mode.
//!
//! Each script is compiled to code for a stack machine. An `Engine` lives for one turn and runs the
//! fibers on the `State`; `view` draws that state. Not emulated: pictures and sound, motion, the
//! mouse as a pointer, translations, and the launcher's data files.

mod boxes;
mod choices;
mod code;
mod compiler;
mod engine;
mod escapes;
mod events;
mod library;
mod limits;
mod scene;
mod scheduler;
mod state;
mod value;
mod variables;
mod view;
mod words;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::novel::{Display, Findings, Outcome};
use super::random::Random;
use super::source::Source;
use super::{Diagnostic, Launch, Script, Services, Step};
use crate::drives::{DosPath, Drives};
use crate::formats::text::{self, Encoding};
use engine::Engine;
use library::{Library, Unreachable};
use state::{Game, State};
use value::Value;
use variables::{Assignment, Variables};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Interpreter {
    library: Library,
    state: Box<State>,
}

impl Script for Interpreter {
    fn recognises(bytes: &[u8]) -> bool {
        let text = text::to_unicode(bytes, Encoding::Auto, Encoding::Cp437);
        text.is_ok_and(|text| compiler::looks_like_script(&text))
    }

    fn check(launch: &Launch, drives: &mut Drives) -> Vec<Diagnostic> {
        let (mut variables, mut findings) = (Variables::default(), Findings::new(launch.strict));
        match open(launch, &mut variables, &mut findings) {
            Ok(mut library) => follow_labels(&mut library, drives, &mut variables, &mut findings),
            Err(error) => return vec![error],
        }
        findings.into_list()
    }

    fn load(launch: &Launch, services: &mut Services<'_>) -> Result<Self, Diagnostic> {
        let (mut variables, mut findings) = (Variables::default(), Findings::new(launch.strict));
        let library = open(launch, &mut variables, &mut findings)?;
        findings.into_first_error().map_or(Ok(()), Err)?;
        for (name, value) in &launch.overrides {
            preset(&mut variables, name, value).map_err(|fault| fault.to_diagnostic())?;
        }
        let state = State {
            variables,
            random: Random::new(launch.seed),
            display: Display::open(services.bus()),
            game: Game::with_main_fiber(),
            circles: Default::default(),
            frame_ps: 0,
            paused_ps: 0,
            drawn_at_ps: 0,
            must_redraw: true,
            has_quit: false,
        };
        Ok(Self { library, state: Box::new(state) })
    }

    fn step(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        Engine::new(&mut self.library, &mut self.state, services).take_turn()
    }
}

/// A library that holds the first script.
fn open(
    launch: &Launch,
    variables: &mut Variables,
    findings: &mut Findings,
) -> Result<Library, Diagnostic> {
    let source = library::decode(&launch.name, &launch.bytes, launch.encoding)?;
    let file = launch.name.rsplit(['/', '\\', ':']).next().unwrap_or_default().to_ascii_lowercase();
    let mut library =
        Library { folder: launch.path.parent(), encoding: launch.encoding, scripts: Vec::new() };
    library.add(file.split('.').next().unwrap_or_default(), &source, variables, findings);
    Ok(library)
}

/// Looks up each label that is written out, which brings in and checks the other scripts.
fn follow_labels(
    library: &mut Library,
    drives: &mut Drives,
    variables: &mut Variables,
    findings: &mut Findings,
) {
    let mut script = 0;
    while let Some(code) = library.scripts.get(script).cloned() {
        for reference in &code.references {
            // A choice or an event may never be used, and a list may have entries to spare.
            let is_error = reference.word.parameters.first() == Some(&words::Parameter::Label)
                && !reference.labels.contains(':');
            for label in reference.labels.split(':').filter(|label| !label.is_empty()) {
                match library.find(label, script, drives, variables, findings) {
                    Ok(_) => {}
                    Err(Unreachable::Missing(message)) => {
                        findings.add(is_error, || {
                            Diagnostic::warning(message).at(&code.source, reference.span)
                        });
                    }
                    Err(Unreachable::Unreadable(error)) => findings.add(true, || error),
                }
            }
        }
        script += 1;
    }
}

/// `--set name=value` gives a variable its first value.
fn preset(variables: &mut Variables, name: &str, value: &str) -> Outcome {
    let slot = variables.slot(name.trim_start_matches('$'))?;
    variables.assign(
        slot,
        Assignment::Set,
        value.parse().map_or(Value::Text(value.into()), Value::Number),
    )
}

/// The interpreter in a saved state: source text, and places as bookmarks in it.
#[derive(Serialize, Deserialize)]
struct Stored {
    folder: DosPath,
    encoding: Encoding,
    scripts: Vec<(Arc<str>, Source)>,
    state: Box<State>,
}

impl From<Interpreter> for Stored {
    fn from(Interpreter { library, mut state }: Interpreter) -> Self {
        let Library { folder, encoding, scripts } = library;
        for place in state.game.places() {
            let bookmark = scripts.get(place.script).and_then(|code| code.bookmark(place.index));
            place.index = bookmark.unwrap_or(u32::MAX as usize);
        }
        let scripts =
            scripts.iter().map(|code| (Arc::clone(&code.name), code.source.clone())).collect();
        Self { folder, encoding, scripts, state }
    }
}

impl TryFrom<Stored> for Interpreter {
    type Error = Diagnostic;

    fn try_from(
        Stored { folder, encoding, scripts, mut state }: Stored,
    ) -> Result<Self, Diagnostic> {
        let mut library = Library { folder, encoding, scripts: Vec::new() };
        let mut findings = Findings::default();
        for (name, source) in &scripts {
            library.add(name, source, &mut state.variables, &mut findings);
        }
        findings.into_first_error().map_or(Ok(()), Err)?;
        let indexes: Vec<_> =
            library.scripts.iter().map(|code| code.indexes_by_bookmark()).collect();
        for place in state.game.places() {
            let index = indexes.get(place.script).and_then(|indexes| indexes.get(&place.index));
            place.index = index.copied().unwrap_or(usize::MAX);
        }
        Ok(Self { library, state })
    }
}
