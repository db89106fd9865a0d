//! The matrix as text.

use std::collections::BTreeMap;
use std::fmt;

use super::run::Outcome;
use super::{Group, Matrix};
use crate::lab::counted;
use crate::runner::report::WrittenFile;

const LISTED_FILE_LIMIT: usize = 6;
const LISTED_ROW_LIMIT: usize = 2;
const MACHINES_WIDTH: usize = 26;
const ENDING_WIDTH: usize = 48;
const PAIRS_WIDTH: usize = 80;
/// A longer line pushes only its own row out.
const COLUMN_WIDTH_LIMIT: usize = 80;
pub const NO_PROBE: &str = "No probe: they differ in something else, such as speed or processor";

/// A probe that is the first to tell some pairs of groups apart.
#[derive(Default)]
pub struct Parting<'a> {
    /// The place and the question; `None` for the pairs that no probe explains.
    pub probe: Option<(&'a str, &'a str)>,
    pub pairs: Vec<String>,
    /// Each answer, with the machines that got it.
    pub answers: Vec<(&'a str, Vec<&'a str>)>,
}

/// Enough to tell two versions of a file apart.
pub fn describe_file(file: Option<&WrittenFile>) -> String {
    file.map_or("not written".into(), |file| {
        let digest: String = file.sha256.chars().take(8).collect();
        format!("{}, {digest}", counted(file.size_bytes, "byte"))
    })
}

impl Matrix {
    pub(super) fn summary(&self) -> String {
        let machines = counted(self.runs.len(), "machine");
        match self.groups.len() {
            1 => format!("{machines}, all alike"),
            count => format!("{machines} in {count} groups"),
        }
    }

    pub(super) fn partings(&self) -> Vec<Parting<'_>> {
        let mut partings: BTreeMap<usize, Parting<'_>> = BTreeMap::new();
        for difference in &self.differences {
            let row = difference.probe.as_ref().map_or(usize::MAX, |probe| probe.row);
            let parting = partings.entry(row).or_default();
            parting.pairs.push(difference.groups.join("/"));
            let Some(probe) = &difference.probe else { continue };
            parting.probe.get_or_insert((&probe.place, &probe.question));
            for (answer, machine) in probe.answers.iter().zip(&difference.machines) {
                match parting.answers.iter_mut().find(|(known, _)| known == answer) {
                    Some((_, machines)) if machines.contains(&machine.as_str()) => {}
                    Some((_, machines)) => machines.push(machine),
                    None => parting.answers.push((answer, vec![machine])),
                }
            }
        }
        partings.into_values().collect()
    }

    /// Groups that wrote nothing are left out of the comparison, or every file would differ.
    fn file_lines(&self, outcome: &Outcome) -> Vec<String> {
        if outcome.files.is_empty() {
            return vec!["none written".into()];
        }
        let paths = Self::differing_files(self.outcomes().filter(|other| !other.files.is_empty()));
        let describe = |path: &&str| format!("{path}: {}", describe_file(outcome.file(path)));
        let mut lines: Vec<String> = paths.iter().take(LISTED_FILE_LIMIT).map(describe).collect();
        if paths.len() > LISTED_FILE_LIMIT {
            lines.push(format!("and {} more", paths.len() - LISTED_FILE_LIMIT));
        }
        if paths.is_empty() {
            lines.push(format!("none, of {} written", outcome.files.len()));
        }
        lines
    }

    fn cells(&self, group: &Group) -> [Vec<String>; 5] {
        let run = self.first_run(group);
        let other_rows = self.telling_rows(&run.outcome).into_iter();
        let other_rows = other_rows.filter(|row| *row != run.last_words).take(LISTED_ROW_LIMIT);
        let mode = run.outcome.graphics_mode.map(|mode| format!("(graphics mode {mode:02X}h)"));
        let words = [run.last_words.clone()].into_iter().filter(|words| !words.is_empty());
        [
            vec![group.name.clone()],
            wrap(&group.machines, MACHINES_WIDTH),
            wrap_words(run.outcome.message.split(' ').map(String::from), ENDING_WIDTH),
            words.chain(other_rows.map(|row| format!("({row})"))).chain(mode).collect(),
            self.file_lines(&run.outcome),
        ]
    }
}

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.summary())?;
        let headings =
            ["", "Machines", "Ending", "Last words (also on screen)", "Files that differ"];
        let mut rows = vec![headings.map(|heading| vec![heading.to_owned()])];
        rows.extend(self.groups.iter().map(|group| self.cells(group)));
        write_columns(f, &rows)?;

        if !self.differences.is_empty() {
            writeln!(f, "\nThe first probe whose answer differed")?;
        }
        for Parting { probe, pairs, answers } in self.partings() {
            match probe {
                Some((place, question)) => writeln!(f, "\n{place}: {question}")?,
                None => writeln!(f, "\n{NO_PROBE}")?,
            }
            for (answer, machines) in answers {
                writeln!(f, "    {}: {answer}", machines.join(", "))?;
            }
            writeln!(f, "    parts {}", wrap(&pairs, PAIRS_WIDTH).join("\n          "))?;
        }
        Ok(())
    }
}

/// A list with commas, in lines of about `width` characters.
fn wrap(items: &[String], width: usize) -> Vec<String> {
    let with_comma = |(index, item): (usize, &String)| {
        if index + 1 < items.len() { format!("{item},") } else { item.clone() }
    };
    wrap_words(items.iter().enumerate().map(with_comma), width)
}

fn wrap_words(words: impl Iterator<Item = String>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in words {
        match lines.last_mut().filter(|line| line.len() + item.len() < width) {
            Some(line) => *line += &format!(" {item}"),
            None => lines.push(item),
        }
    }
    lines
}

/// Each cell is a list of lines.
fn write_columns<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    rows: &[[Vec<String>; N]],
) -> fmt::Result {
    let widths: [usize; N] = std::array::from_fn(|column| {
        let lines = rows.iter().flat_map(|row| &row[column]);
        lines.map(|line| line.chars().count()).max().unwrap_or(0).min(COLUMN_WIDTH_LIMIT)
    });
    for row in rows {
        for line in 0..row.iter().map(Vec::len).max().unwrap_or(0) {
            let parts = row.iter().zip(widths).map(|(cell, width)| {
                format!("{:width$}  ", cell.get(line).map_or("", String::as_str))
            });
            writeln!(f, "{}", parts.collect::<String>().trim_end())?;
        }
    }
    Ok(())
}
