//! The same disks and keys on many PCs: which behaved alike, and what first told them apart.

mod expect;
mod html;
mod junit;
mod probe_table;
mod run;
mod table;

use std::collections::BTreeSet;
use std::time::Duration;

use rayon::prelude::*;
use serde::Serialize;

pub use expect::Expected;
use probe_table::{Difference, ProbeTable};
use run::{Limit, Outcome, Run};

use super::{Setup, progress_bar, without_frame};
use crate::runner::{Builder, Error, Keys};

const FORMAT_VERSION: u32 = 1;
/// The pairs of groups grow as the square of this.
pub const RUN_LIMIT: usize = 256;

pub struct Plan {
    pub builder: Builder,
    pub setups: Vec<Setup>,
    pub keys: Keys,
    /// In emulated time.
    pub time_limit: Option<Duration>,
    pub takes_pictures: bool,
}

/// What `--json` writes. `docs/detection.md` describes the fields.
#[derive(Serialize)]
pub struct Matrix {
    version: u32,
    runs: Vec<Run>,
    groups: Vec<Group>,
    /// One for each pair of groups.
    differences: Vec<Difference>,
    #[serde(skip)]
    probes: ProbeTable,
}

/// Runs with the same outcome.
#[derive(Serialize)]
struct Group {
    name: String,
    machines: Vec<String>,
    /// Indices into the runs; never empty.
    #[serde(skip)]
    members: Vec<usize>,
}

impl Plan {
    /// Fails only if no PC can start: where some can, that is one of their differences.
    pub fn run(&self) -> Result<Matrix, Error> {
        let progress = progress_bar(self.setups.len());
        let limit = Limit::new(self.time_limit, self.setups.len());
        let run_one = |setup| Run::new(self, setup, limit).inspect(|_| progress.inc(1));
        let results: Vec<Result<Run, Error>> = self.setups.par_iter().map(run_one).collect();
        if let (Some(Err(error)), true) = (results.first(), results.iter().all(Result::is_err)) {
            return Err(error.clone());
        }
        let runs = results.into_iter().zip(&self.setups);
        let runs =
            runs.map(|(run, setup)| run.unwrap_or_else(|error| Run::unstarted(setup, error)));
        Ok(Matrix::new(runs.collect()))
    }
}

impl Matrix {
    fn new(runs: Vec<Run>) -> Self {
        let mut groups: Vec<Group> = Vec::new();
        for (index, run) in runs.iter().enumerate() {
            let alike =
                groups.iter().position(|group| runs[group.members[0]].outcome == run.outcome);
            let place = alike.unwrap_or_else(|| {
                let name = group_name(groups.len());
                groups.push(Group { name, machines: Vec::new(), members: Vec::new() });
                groups.len() - 1
            });
            groups[place].machines.push(run.name.clone());
            groups[place].members.push(index);
        }
        let probes = ProbeTable::new(&runs);
        let pairs = groups.iter().enumerate().flat_map(|(index, first)| {
            groups[index + 1..].iter().map(move |second| [first, second])
        });
        let differences = pairs.map(|pair| probes.difference(&runs, pair)).collect();
        Self { version: FORMAT_VERSION, runs, groups, differences, probes }
    }

    pub fn json(&self) -> serde_json::Result<String> {
        serde_json::to_string_pretty(self).map(|text| text + "\n")
    }

    fn first_run(&self, group: &Group) -> &Run {
        &self.runs[group.members[0]]
    }

    fn outcomes(&self) -> impl Iterator<Item = &Outcome> + Clone {
        self.groups.iter().map(|group| &self.first_run(group).outcome)
    }

    /// The paths that are not the same in all the `outcomes`.
    fn differing_files<'a>(outcomes: impl Iterator<Item = &'a Outcome> + Clone) -> Vec<&'a str> {
        let files = outcomes.clone().flat_map(|outcome| &outcome.files);
        let paths: BTreeSet<&str> = files.map(|file| file.path.as_str()).collect();
        let differs = |path: &&str| {
            let mut versions = outcomes.clone().map(|outcome| outcome.file(path));
            versions.next().is_some_and(|first| versions.any(|other| other != first))
        };
        paths.into_iter().filter(differs).collect()
    }

    /// The rows of a screen that the fewest other screens show.
    fn telling_rows(&self, outcome: &Outcome) -> Vec<String> {
        let shown_count =
            |row: &String| self.outcomes().filter(|other| other.screen.contains(row)).count();
        let mut rows: Vec<(usize, String)> =
            outcome.screen.iter().map(|row| (shown_count(row), without_frame(row))).collect();
        rows.retain(|(count, words)| *count < self.groups.len() && !words.is_empty());
        let fewest = rows.iter().map(|&(count, _)| count).min();
        rows.into_iter().filter(|row| Some(row.0) == fewest).map(|(_, words)| words).collect()
    }
}

/// A to Z, then A2 to Z2, and so on.
fn group_name(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26 + 1) }
}
