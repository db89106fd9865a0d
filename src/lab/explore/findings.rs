//! Joins what the searches saw, and puts it into words.

use std::collections::BTreeSet;
use std::fmt;

use super::search::{Event, Sighting, Trail};
use super::{Plan, quoted};
use crate::drives::{DosPath, Drive, Drives};
use crate::formats::cp437;
use crate::guests::ea::{Lookup, Outline};
use crate::lab::{Setup, counted};
use crate::runner::Error;

const LISTED_LIMIT: usize = 200;

pub struct Findings {
    heading: String,
    endings: Vec<Finding>,
    faults: Vec<Finding>,
    unreached: Vec<String>,
    notes: Vec<String>,
}

struct Finding {
    text: String,
    machines: Vec<&'static str>,
    /// The first that was seen, which is on the plainest PC and has few answers.
    command: String,
}

impl Findings {
    pub(super) fn new(
        plan: &Plan,
        outline: &Outline,
        drives: &Drives,
        results: Vec<(Setup, Result<Trail, Error>)>,
    ) -> Self {
        let trails: Vec<(&Setup, &Trail)> = results
            .iter()
            .filter_map(|(setup, trail)| Some((setup, trail.as_ref().ok()?)))
            .collect();
        let state_count = trails.iter().map(|(_, trail)| trail.state_count).sum();
        let (states, pcs) = (counted(state_count, "state"), counted(trails.len(), "PC"));
        let mut findings = Self {
            heading: format!("{}: {states} on {pcs}", cp437::printable(outline.file())),
            endings: Vec::new(),
            faults: Vec::new(),
            unreached: unreached(outline, &trails),
            notes: notes(plan, &results),
        };

        let found_names: BTreeSet<_> = trails.iter().flat_map(|(_, it)| &it.found_names).collect();
        // Off A:, a file may be missing because of an answer, a full disk, or a first install.
        let is_excused = |lookup: &Lookup, setup: &Setup| {
            let is_known = found_names.contains(&lookup.pattern.0);
            is_on_a_disk(lookup, drives)
                || lookup.folder.drive != Drive::A
                    && (is_known || setup.hard_disk_bytes.is_some() || !lookup.is_needed)
        };
        for (setup, trail) in trails {
            for sighting in &trail.sightings {
                let list = match &sighting.event {
                    Event::Missed(lookup) if is_excused(lookup, setup) => continue,
                    Event::Failed(_) | Event::Loop { .. } | Event::Missed(_) => {
                        &mut findings.faults
                    }
                    _ => &mut findings.endings,
                };
                add(list, describe(&sighting.event, outline), setup, || {
                    command(plan, setup, sighting)
                });
            }
        }
        findings
    }

    pub fn has_faults(&self) -> bool {
        !self.faults.is_empty()
    }
}

fn add(list: &mut Vec<Finding>, text: String, setup: &Setup, command: impl FnOnce() -> String) {
    let machine = setup.model.name();
    match list.iter_mut().find(|known| known.text == text) {
        Some(known) if known.machines.contains(&machine) => {}
        Some(known) => known.machines.push(machine),
        None => list.push(Finding { text, machines: vec![machine], command: command() }),
    }
}

/// Whether a disk of the set has the file, in the folder that was named.
fn is_on_a_disk(lookup: &Lookup, drives: &Drives) -> bool {
    let mut drives = drives.clone();
    let folder = DosPath { drive: Drive::A, parts: lookup.folder.parts.clone() };
    (0..drives.set_len()).any(|index| {
        let found = drives.insert(index).and_then(|()| drives.find(&folder, lookup.pattern));
        found.is_ok_and(|entries| !entries.is_empty())
    })
}

fn command(plan: &Plan, setup: &Setup, sighting: &Sighting) -> String {
    let keys = match sighting.keys.as_str() {
        "" => String::new(),
        // That would name a file of keys.
        keys if keys.starts_with('@') => {
            format!(" --keys {}", quoted(&format!("{{WAIT 1ms}}{keys}")))
        }
        keys => format!(" --keys {}", quoted(keys)),
    };
    let limit = sighting.seconds.map_or(String::new(), |seconds| format!(" --seconds {seconds}"));
    format!("{} {}{keys}{limit} --ui none", plan.command, setup.options())
}

fn describe(event: &Event, outline: &Outline) -> String {
    let line = |index| outline.statement(index).map_or(0, |(line, _)| line);
    let place = |index| match outline.statement(index) {
        Some((line, _)) => format!("{}:{line}", outline.file()),
        None => format!("the end of {}", outline.file()),
    };
    let source = |index| outline.statement(index).map_or("", |(_, text)| text);
    cp437::printable(&match *event {
        Event::Exit { statement, code, ref last_words } if last_words.is_empty() => {
            format!("exit code {code} at {}", place(statement))
        }
        Event::Exit { statement, code, ref last_words } => {
            format!("exit code {code} at {}, after \"{last_words}\"", place(statement))
        }
        Event::Exec { statement } => {
            format!("a program takes over at {}: {}", place(statement), source(statement))
        }
        Event::StuckInProgram { statement } => {
            format!("a program does not return to {}: {}", place(statement), source(statement))
        }
        Event::Failed(ref text) => return text.clone(),
        Event::Loop { first, last } => {
            format!("{}: a loop, down to line {}, never asks for input", place(first), line(last))
        }
        Event::Missed(Lookup { statement, ref spelling, .. }) => {
            format!("{}: no disk holds {}", place(statement), cp437::glyphs(spelling))
        }
    })
}

fn unreached(outline: &Outline, trails: &[(&Setup, &Trail)]) -> Vec<String> {
    let is_reached = |index: usize| trails.iter().any(|(_, trail)| trail.reached[index]);
    let missed = (0..outline.statement_count())
        .filter(|&index| !outline.is_punctuation(index) && !is_reached(index));
    let describe = |index: usize| {
        let (line, text) = outline.statement(index)?;
        let before = index.checked_sub(1).filter(|&before| {
            outline.statement(before).is_some_and(|(before_line, _)| before_line == line)
        });
        match before.map(is_reached) {
            None => Some(format!("{line:>5}  {}", cp437::printable(outline.line(index)))),
            Some(true) => {
                Some(format!("{line:>5}  after its condition: {}", cp437::printable(text)))
            }
            Some(false) => None,
        }
    };
    missed.filter_map(describe).collect()
}

fn notes(plan: &Plan, results: &[(Setup, Result<Trail, Error>)]) -> Vec<String> {
    let mut notes = Vec::new();
    for (setup, result) in results.iter().filter(|(setup, _)| plan.setups.contains(setup)) {
        match result {
            Err(error) => notes.push(format!("{setup} was left out: {error}")),
            Ok(trail) if trail.sightings.is_empty() && !trail.hit_limit => {
                notes.push(format!(
                    "On {setup} no path comes to an end: every answer leads to a prompt."
                ));
            }
            Ok(_) => {}
        }
    }
    let cut_count = results.iter().flat_map(|(_, trail)| trail).filter(|it| it.hit_limit).count();
    if cut_count > 0 {
        notes.push(format!(
            "The limit of {} was hit on {}, so some paths were not tried. --max-states raises it.",
            counted(plan.state_limit, "state"),
            counted(cut_count, "PC"),
        ));
    }
    notes
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { text, machines, command } = self;
        let text = text.replace('\n', "\n  ");
        write!(f, "{text}\n    on {}\n    {command}", machines.join(", "))
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.heading)?;
        write_list(f, "Endings", &self.endings)?;
        write_list(f, "Lines never reached", &self.unreached)?;
        write_list(f, "Faults", &self.faults)?;
        writeln!(f)?;
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))?;
        writeln!(
            f,
            "{}, {} never reached, {}.",
            counted(self.endings.len(), "ending"),
            counted(self.unreached.len(), "line"),
            if self.has_faults() {
                counted(self.faults.len(), "fault")
            } else {
                "no faults".into()
            },
        )
    }
}

fn write_list(f: &mut fmt::Formatter<'_>, title: &str, items: &[impl fmt::Display]) -> fmt::Result {
    if !items.is_empty() {
        writeln!(f, "\n{title}")?;
    }
    items.iter().take(LISTED_LIMIT).try_for_each(|item| writeln!(f, "  {item}"))?;
    match items.len().saturating_sub(LISTED_LIMIT) {
        0 => Ok(()),
        count => writeln!(f, "  and {count} more"),
    }
}
