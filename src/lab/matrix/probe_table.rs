//! The probes of all the runs, lined up by question.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Group;
use super::run::Run;

/// A row is one question, or its second or third asking.
#[derive(Default)]
pub struct ProbeTable {
    /// For each row and run, the place in that run's probes.
    rows: Vec<Vec<Option<usize>>>,
    /// For each run, the row of each of its probes.
    rows_of_run: Vec<Vec<usize>>,
}

/// Why two groups parted.
#[derive(Serialize)]
pub struct Difference {
    pub groups: [String; 2],
    /// The run of each group that was compared.
    pub machines: [String; 2],
    /// `None` if they got the same answer to all that both asked.
    pub probe: Option<DifferingProbe>,
}

#[derive(Serialize)]
pub struct DifferingProbe {
    pub place: String,
    pub question: String,
    pub answers: [String; 2],
    #[serde(skip)]
    pub row: usize,
}

impl ProbeTable {
    pub fn new(runs: &[Run]) -> Self {
        let mut table = Self::default();
        let mut row_numbers: BTreeMap<(&str, usize), usize> = BTreeMap::new();
        for (run_index, run) in runs.iter().enumerate() {
            let mut asked_counts: BTreeMap<&str, usize> = BTreeMap::new();
            let rows = run.probes.iter().enumerate().map(|(position, probe)| {
                let count = asked_counts.entry(&probe.question).or_default();
                *count += 1;
                let row = *row_numbers.entry((&probe.question, *count)).or_insert_with(|| {
                    table.rows.push(vec![None; runs.len()]);
                    table.rows.len() - 1
                });
                table.rows[row][run_index] = Some(position);
                row
            });
            let rows = rows.collect();
            table.rows_of_run.push(rows);
        }
        table
    }

    /// About in the order of asking.
    pub fn rows(&self) -> Vec<&[Option<usize>]> {
        let mut rows: Vec<_> = self.rows.iter().map(Vec::as_slice).collect();
        rows.sort_by_key(|cells| cells.iter().flatten().max().copied());
        rows
    }

    /// Compares the two members that agree for longest, so that a probe which also differs within
    /// a group is not blamed.
    pub fn difference(&self, runs: &[Run], [first, second]: [&Group; 2]) -> Difference {
        let pairs = first.members.iter().flat_map(|&a| second.members.iter().map(move |&b| (a, b)));
        let partings = pairs.map(|(a, b)| (a, b, self.first_difference(runs, a, b)));
        let agreement = |parting: &(_, _, Option<[usize; 2]>)| {
            std::cmp::Reverse(parting.2.map_or(usize::MAX, |positions| positions[0]))
        };
        let (a, b, positions) = partings.min_by_key(agreement).unwrap_or_default();
        let probe = positions.map(|[in_a, in_b]| {
            let (probe, other) = (&runs[a].probes[in_a], &runs[b].probes[in_b]);
            DifferingProbe {
                place: probe.place.clone(),
                question: probe.question.clone(),
                answers: [probe.answer.clone(), other.answer.clone()],
                row: self.rows_of_run[a][in_a],
            }
        });
        Difference {
            groups: [first.name.clone(), second.name.clone()],
            machines: [runs[a].name.clone(), runs[b].name.clone()],
            probe,
        }
    }

    fn first_difference(&self, runs: &[Run], a: usize, b: usize) -> Option<[usize; 2]> {
        self.rows_of_run[a].iter().enumerate().find_map(|(in_a, &row)| {
            let in_b = self.rows[row][b]?;
            (runs[a].probes[in_a].answer != runs[b].probes[in_b].answer).then_some([in_a, in_b])
        })
    }
}
