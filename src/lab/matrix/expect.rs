//! `--expect`: a saved matrix, and what has changed since.

use serde::Deserialize;

use super::run::Outcome;
use super::table::describe_file;
use super::{FORMAT_VERSION, Matrix};
use crate::formats::cp437;

#[derive(Debug, thiserror::Error)]
pub enum ExpectError {
    #[error("it is not what `beige matrix --json` writes")]
    Malformed(#[from] serde_json::Error),
    #[error("it is in format {0}; this beige reads format {FORMAT_VERSION}")]
    Version(u32),
}

/// Probes are not compared: they explain a change, but are none themselves.
#[derive(Debug, Deserialize)]
pub struct Expected {
    runs: Vec<ExpectedRun>,
}

#[derive(Debug, Deserialize)]
struct ExpectedRun {
    name: String,
    #[serde(flatten)]
    outcome: Outcome,
}

#[derive(Debug)]
pub struct Change {
    pub machine: String,
    pub what: String,
}

impl Expected {
    pub fn parse(json: &str) -> Result<Self, ExpectError> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        match serde_json::from_str::<Header>(json)?.version {
            FORMAT_VERSION => {}
            version => return Err(ExpectError::Version(version)),
        }
        let mut expected: Self = serde_json::from_str(json)?;
        for run in &mut expected.runs {
            run.outcome.files.sort_by(|first, second| first.path.cmp(&second.path));
        }
        Ok(expected)
    }

    pub fn changes(&self, matrix: &Matrix) -> Vec<Change> {
        let change = |machine: &str, what: &str| Change {
            machine: cp437::printable(machine),
            what: cp437::printable(what),
        };
        let mut changes = Vec::new();
        for run in &matrix.runs {
            let found = match self.runs.iter().find(|old| old.name == run.name) {
                Some(old) => compare(&old.outcome, &run.outcome),
                None => vec!["it is not in the saved result".into()],
            };
            changes.extend(found.iter().map(|what| change(&run.name, what)));
        }
        let gone =
            self.runs.iter().filter(|old| matrix.runs.iter().all(|run| run.name != old.name));
        changes.extend(gone.map(|old| change(&old.name, "it was not run this time")));
        changes
    }
}

fn compare(old: &Outcome, new: &Outcome) -> Vec<String> {
    let mut changes = Vec::new();
    let mut note = |what: &str, old: String, new: String| {
        if old != new {
            changes.push(format!("{what}: was {old}; is {new}"));
        }
    };
    let ending = |outcome: &Outcome| match outcome.ending.as_str() {
        "exit" => format!("exit code {}", outcome.exit_code),
        kind => format!("{kind} ({})", outcome.message),
    };
    note("the ending", ending(old), ending(new));

    let mode = |of: &Outcome| of.graphics_mode.map_or("text".into(), |mode| format!("{mode:02X}h"));
    note("the video mode", mode(old), mode(new));

    let row = |of: &Outcome, index| {
        format!("\"{}\"", of.screen.get(index).map_or("", |row: &String| row))
    };
    let mut rows = 0..old.screen.len().max(new.screen.len());
    if let Some(index) = rows.find(|&index| row(old, index) != row(new, index)) {
        note(&format!("screen row {index}"), row(old, index), row(new, index));
    }
    for path in Matrix::differing_files([old, new].into_iter()) {
        note(path, describe_file(old.file(path)), describe_file(new.file(path)));
    }
    if changes.is_empty() && old.output_sha256 != new.output_sha256 {
        changes.push("the output differs, in text that is no longer on the screen".into());
    } else if changes.is_empty() && old != new {
        changes.push("a detail of the ending or of a file differs".into());
    }
    changes
}
