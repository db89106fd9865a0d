//! Tries every answer at every prompt on one PC, shortest paths first.
//!
//! A prompt with very many states, such as one that counts the tries, takes turns with the others.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use indicatif::ProgressBar;

use super::answers::answers;
use super::script;
use super::stretch::{End, Runner, Stretch, fingerprint};
use crate::guests::ea::{Lookup, Prompt};
use crate::lab::{Setup, last_words};
use crate::runner::Pc;

/// Further states wait as their keys alone, and are played again from the start.
const KEPT_PC_LIMIT: usize = 16;
const SIGHTING_LIMIT: usize = 1000;
/// How many states of one prompt are tried before the other prompts have had theirs.
const STATES_PER_ROUND: usize = 8;

/// The states that have been tried on one machine and its variations.
pub type Seen = HashSet<u64>;

/// When a state is tried: its round, then the order in which it was found.
type Turn = (usize, usize);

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
    setup: Setup,
    seen: &'a mut Seen,
    queue: BTreeMap<Turn, (Path, Option<Box<Pc>>)>,
    state_counts_by_prompt: BTreeMap<Option<usize>, usize>,
    kept_count: usize,
    trail: Trail,
}

impl<'a> Search<'a> {
    pub fn run(
        start: Pc,
        setup: Setup,
        runner: Runner<'a>,
        seen: &'a mut Seen,
        state_limit: usize,
        progress: &ProgressBar,
    ) -> Trail {
        let mut search = Self {
            runner,
            state_limit,
            setup,
            seen,
            queue: BTreeMap::new(),
            state_counts_by_prompt: BTreeMap::new(),
            kept_count: 0,
            trail: Trail::default(),
        };
        search.follow(start.clone(), Path::default(), "", None);
        while let Some((_, (path, kept))) = search.queue.pop_first() {
            search.kept_count -= usize::from(kept.is_some());
            let pc = kept.map_or_else(|| replay(&start, &path.keys), |pc| *pc);
            search.branch(pc, &path);
            progress.set_message(format!("{} states", search.trail.state_count));
        }
        let Runner { reached, stuck_at, .. } = search.runner;
        Trail { reached, stuck_at, ..search.trail }
    }

    fn branch(&mut self, mut pc: Pc, path: &Path) {
        let Some(prompt) = script(&mut pc).and_then(|script| script.prompt(self.runner.outline))
        else {
            return;
        };
        let answers = answers(&prompt, &pc.state.machine.bus.drives);
        // The last answer gets the PC itself.
        for (pc, answer) in std::iter::repeat_n(pc, answers.len()).zip(answers) {
            let mut path = path.clone();
            if prompt.max_length > 0 {
                path.typed.insert(answer.text.to_ascii_uppercase());
            }
            self.follow(pc, path, &answer.keys, Some(&prompt));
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
        let state = self.state_of(&mut pc);
        if self.seen.contains(&state) {
            return;
        }
        if self.trail.state_count >= self.state_limit {
            self.trail.hit_limit = true;
            return;
        }
        self.seen.insert(state);
        self.trail.state_count += 1;
        let count_here = self.state_counts_by_prompt.entry(path.statement).or_default();
        let turn = (*count_here / STATES_PER_ROUND, self.trail.state_count);
        *count_here += 1;
        // A clone leaves the CPU's cache behind, which is most of a PC's size.
        let kept = (self.kept_count < KEPT_PC_LIMIT).then(|| Box::new(pc.clone()));
        self.kept_count += usize::from(kept.is_some());
        self.queue.insert(turn, (path, kept));
    }

    /// Leaves out how this PC differs in what the script has done with, so that a variation need not
    /// walk again the paths of its plain machine.
    fn state_of(&self, pc: &mut Pc) -> u64 {
        let (setup, outline) = (self.setup, self.runner.outline);
        let mut hasher = DefaultHasher::new();
        (fingerprint(pc, outline), setup.hard_disk_bytes, setup.has_one_floppy).hash(&mut hasher);
        if let Some(script) = script(pc) {
            let matters = |name| script.may_still_detect(outline, name);
            setup.memory_kb.filter(|_| matters("MemorySize")).hash(&mut hasher);
            setup.dos_text().filter(|_| matters("DosVersion")).hash(&mut hasher);
            (setup.has_joystick && matters("JoySticks")).hash(&mut hasher);
        }
        hasher.finish()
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
