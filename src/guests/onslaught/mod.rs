//! ONSlaught, and the NScripter language that it builds on, played in text mode.
//!
//! The script is parsed once into a flat list of statements (`syntax`). An `Engine` lives for one
//! turn and runs them on the `State`; `view` draws that state. Not emulated: pictures, sound and
//! the time that effects take, the mouse, Lua and plug-ins.

mod check;
mod commands;
mod engine;
mod evaluate;
mod files;
mod limits;
mod overlay;
mod page;
mod ponscripter;
mod prompt;
mod saves;
mod scene;
mod state;
mod syntax;
mod text;
mod variables;
mod view;

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::novel::{Display, Outcome, fail};
use super::random::Random;
use super::{Diagnostic, Launch, Script, Services, Step};
use crate::drives::Drives;
use engine::Engine;
use files::Sources;
use state::{Meaning, State};
use syntax::{Name, Program};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Interpreter {
    program: Arc<Program>,
    state: Box<State>,
}

impl Script for Interpreter {
    fn recognises(bytes: &[u8]) -> bool {
        files::looks_like_script(bytes)
    }

    fn check(launch: &Launch, drives: &mut Drives) -> Vec<Diagnostic> {
        match files::read_script(launch, drives).and_then(Program::parse) {
            Ok(program) => check::check(&program, launch.strict).into_list(),
            Err(error) => vec![error],
        }
    }

    fn load(launch: &Launch, services: &mut Services<'_>) -> Result<Self, Diagnostic> {
        let program = Program::parse(files::read_script(launch, services.drives())?)?;
        if launch.strict {
            check::check(&program, true).into_first_error().map_or(Ok(()), Err)?;
        }
        let (random, display) = (Random::new(launch.seed), Display::open(services.bus()));
        let mut state = State::new(launch.path.parent(), random, display, program.names.count());
        state.game.next = program.find_label("define").unwrap_or_default();
        state.timer_zero_ms = services.now_ms();
        for (name, value) in &launch.overrides {
            preset(&mut state, name, value).map_err(|fault| fault.to_diagnostic())?;
        }
        Ok(Self { program: Arc::new(program), state: Box::new(state) })
    }

    fn step(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        Engine::new(&self.program, &mut self.state, services).take_turn()
    }
}

/// `--set %5=1` or `--set $5=text`.
fn preset(state: &mut State, name: &str, value: &str) -> Outcome {
    let index = name.get(1..).and_then(|digits| digits.parse().ok());
    match (
        name.chars().next(),
        index.filter(|index| variables::INDEXES.contains(index)),
        value.parse(),
    ) {
        (Some('%'), Some(index), Ok(number)) => state.variables.set_number(index, number),
        (Some('%'), Some(_), Err(_)) => fail(format!("--set {name}: `{value}` is not a number")),
        (Some('$'), Some(index), _) => state.variables.set_string(index, value.into()),
        _ => fail(format!("--set {name}: ONSlaught's variables have numbers, as in %5 or $5")),
    }
}

/// The interpreter in a saved state: source text, places as offsets into it, and names spelled out.
#[derive(Serialize, Deserialize)]
struct Stored {
    sources: Sources,
    state: Box<State>,
    meanings: BTreeMap<Arc<str>, Meaning>,
}

impl From<Interpreter> for Stored {
    fn from(Interpreter { program, mut state }: Interpreter) -> Self {
        state.map_places(&|place| program.to_offset(place));
        let meanings = (0..).zip(std::mem::take(&mut state.meanings));
        let meanings = meanings.filter(|(_, meaning)| *meaning != Meaning::default());
        let spelled = |(index, meaning)| (Arc::clone(program.names.text(Name(index))), meaning);
        Self { sources: program.sources.clone(), state, meanings: meanings.map(spelled).collect() }
    }
}

impl TryFrom<Stored> for Interpreter {
    type Error = Diagnostic;

    fn try_from(Stored { sources, mut state, meanings }: Stored) -> Result<Self, Diagnostic> {
        let program = Program::parse(sources)?;
        state.map_places(&|offset| program.to_index(offset));
        state.meanings = vec![Meaning::default(); program.names.count()];
        for (text, meaning) in meanings {
            if let Some(name) = program.names.find(&text) {
                state.meanings[name.0] = meaning;
            }
        }
        Ok(Self { program: Arc::new(program), state })
    }
}
