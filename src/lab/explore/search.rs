//! Tries every answer at every prompt on one PC, shortest paths first.

use std::collections::{BTreeSet, HashSet, VecDeque};

use indicatif::ProgressBar;

use super::answers::answers;
use super::script;
use super::stretch::{End, Runner, Stretch, fingerprint};
use crate::guests::ea::{Lookup, Prompt};
use crate::lab::last_words;
use crate::runner::Pc;

/// Further states wait as their keys alone, and are played again from the start.
const KEPT_PC_LIMIT: usize = 16;
const SIGHTING_LIMIT: usize = 1000;

/// What one search saw.
#[derive(Default)]
pub struct Trail {
    pub sightings: Vec<Sighting>,
    pub reached: Vec<bool>,
    pub stuck_at: BTreeSet<usize>,
    /// The names that were sought and found.
    pub found_names: BTreeSet<[u8; 11]>,
    pub state_count: usize,
    pub hit_limit: bool,
}

pub struct Sighting {
    pub event: Event,
    pub keys: String,
    /// When the run was stopped, for one that does not end.
    pub seconds: Option<u64>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Event {
    Exit {
        statement: usize,
        code: u8,
        last_words: String,
    },
    Exec {
        statement: usize,
    },
    StuckInProgram {
        statement: usize,
    },
    /// As the user would see it.
    Failed(String),
    Loop {
        first: usize,
        last: usize,
    },
    /// Whether another disk holds the file is told later.
    Missed(Lookup),
}

/// The way to a prompt.
#[derive(Clone, Default)]
struct Path {
    keys: String,
    /// What was typed at line prompts: a file of such a name is not the script's fault.
    typed: BTreeSet<Vec<u8>>,
    statement: Option<usize>,
    /// The files that were tested for in vain since the prompt before.
    missed: Vec<Lookup>,
}

impl Path {
    fn has_typed_part_of(&self, lookup: &Lookup) -> bool {
        const STEM_LENGTH: usize = 8;
        let folders = lookup.folder.parts.iter().map(|name| name.padded());
        let mut names = folders.chain([lookup.pattern.0]);
        names.any(|name| self.typed.contains(name[..STEM_LENGTH].trim_ascii_end()))
    }
}

pub struct Search<'a> {
    runner: Runner<'a>,
    state_limit: usize,
    seen: HashSet<u64>,
    queue: VecDeque<(Path, Option<Box<Pc>>)>,
    kept_count: usize,
    trail: Trail,
}

impl<'a> Search<'a> {
    pub fn run(start: Pc, runner: Runner<'a>, state_limit: usize, progress: &ProgressBar) -> Trail {
        let mut search = Self {
            runner,
            state_limit,
            seen: HashSet::new(),
            queue: VecDeque::new(),
            kept_count: 0,
            trail: Trail::default(),
        };
        search.follow(start.clone(), Path::default(), "", None);
        while let Some((path, kept)) = search.queue.pop_front() {
            search.kept_count -= usize::from(kept.is_some());
            let pc = kept.map_or_else(|| replay(&start, &path.keys), |pc| *pc);
            search.branch(pc, &path);
            progress.set_message(format!("{} states", search.seen.len()));
        }
        let Runner { reached, stuck_at, .. } = search.runner;
        Trail { reached, stuck_at, state_count: search.seen.len(), ..search.trail }
    }

    fn branch(&mut self, mut pc: Pc, path: &Path) {
        let Some(prompt) = script(&mut pc).and_then(|script| script.prompt(self.runner.outline))
        else {
            return;
        };
        for answer in answers(&prompt, &pc.state.machine.bus.drives) {
            let mut path = path.clone();
            if prompt.max_length > 0 {
                path.typed.insert(answer.text.to_ascii_uppercase());
            }
            self.follow(pc.clone(), path, &answer.keys, Some(&prompt));
        }
    }

    /// Types `keys` at the end of `path`, and sees where that leads.
    fn follow(&mut self, mut pc: Pc, mut path: Path, keys: &str, prompt: Option<&Prompt>) {
        let Stretch { end, statement, lookups, extra_keys } = self.runner.run(&mut pc, keys);
        path.keys += keys;
        path.keys += &extra_keys;
        // "Insert disk 3 and press a key", as against a menu that is drawn again.
        let asks_again = matches!(end, End::Prompt)
            && path.statement == Some(statement)
            && prompt.is_some_and(|prompt| prompt.max_length == 0 && prompt.answers.len() <= 2);
        self.note_lookups(lookups, &mut path, asks_again);

        let never_ends = matches!(end, End::Loop(..) | End::StuckInProgram);
        let event = match end {
            End::Prompt => return self.enqueue(pc, Path { statement: Some(statement), ..path }),
            End::Exit(code) => Event::Exit { statement, code, last_words: last_words(&pc) },
            End::Exec => Event::Exec { statement },
            End::StuckInProgram => Event::StuckInProgram { statement },
            End::Failed(error) => Event::Failed(error.to_string()),
            End::Loop(first, last) => Event::Loop { first, last },
        };
        self.sight(event, &path, never_ends.then(|| pc.elapsed().as_secs() + 1));
    }

    fn note_lookups(&mut self, lookups: Vec<Lookup>, path: &mut Path, asks_again: bool) {
        let missed_before = std::mem::take(&mut path.missed);
        for lookup in lookups {
            if lookup.is_found {
                self.trail.found_names.insert(lookup.pattern.0);
            } else if path.has_typed_part_of(&lookup) {
                continue;
            } else if lookup.is_needed || asks_again && missed_before.contains(&lookup) {
                self.sight(Event::Missed(lookup), path, None);
            } else {
                path.missed.push(lookup);
            }
        }
    }

    fn enqueue(&mut self, mut pc: Pc, path: Path) {
        let state = fingerprint(&mut pc, self.runner.outline);
        if self.seen.contains(&state) {
            return;
        }
        if self.seen.len() >= self.state_limit {
            self.trail.hit_limit = true;
            return;
        }
        self.seen.insert(state);
        // A clone leaves the CPU's cache behind, which is most of a PC's size.
        let kept = (self.kept_count < KEPT_PC_LIMIT).then(|| Box::new(pc.clone()));
        self.kept_count += usize::from(kept.is_some());
        self.queue.push_back((path, kept));
    }

    fn sight(&mut self, event: Event, path: &Path, seconds: Option<u64>) {
        let sightings = &mut self.trail.sightings;
        // However many endings there are, a fault must not be lost among them.
        let has_room = sightings.len() < SIGHTING_LIMIT || !matches!(event, Event::Exit { .. });
        if has_room && sightings.iter().all(|known| known.event != event) {
            sightings.push(Sighting { event, keys: path.keys.clone(), seconds });
        }
    }
}

/// These keys led to a prompt before, so they do again.
fn replay(start: &Pc, keys: &str) -> Pc {
    let mut pc = start.clone();
    _ = pc.type_keys(keys).and_then(|()| pc.run_for(std::time::Duration::MAX));
    pc
}
