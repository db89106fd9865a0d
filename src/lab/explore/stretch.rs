//! Runs a script from one prompt to the next, or to an end, a fault or an endless loop.

use std::collections::{BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hasher};
use std::time::Duration;

use super::script;
use crate::guests::ea::{Lookup, Outline, Watch};
use crate::runner::{Error, Pc, Stop};

/// Counted in cycles, so that slow and fast PCs get the same number of statements: about 3,000.
const SLICE_CYCLES: u64 = 1_000_000;
/// A script that runs ten million statements without a prompt is taken to be stuck.
const SLICE_LIMIT: usize = 3000;
/// Long enough for runaway recursion to show as the error that it is.
const SLICES_BEFORE_JUDGING: usize = 100;
/// A program that a script calls gets Enter this often.
const PROGRAM_KEY_LIMIT: usize = 20;
const LOOKUP_LIMIT: usize = 10_000;

pub enum End {
    Prompt,
    Exit(u8),
    Exec,
    StuckInProgram,
    Failed(Error),
    /// The first and the last statement of the loop.
    Loop(usize, usize),
}

/// Runs the stretches of one search, and keeps what they have in common.
pub struct Runner<'a> {
    pub outline: &'a Outline,
    pub reached: Vec<bool>,
    /// Statements at which a run was given up before.
    pub stuck_at: BTreeSet<usize>,
}

pub struct Stretch {
    pub end: End,
    pub statement: usize,
    pub lookups: Vec<Lookup>,
    /// Those that programs were given on the way.
    pub extra_keys: String,
}

/// Equal for two PCs on which the script will do the same from here on.
pub fn fingerprint(pc: &mut Pc, outline: &Outline) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write_u64(pc.state.machine.bus.drives.fingerprint());
    script(pc).inspect(|script| script.hash_state(outline, &mut hasher));
    hasher.finish()
}

impl<'a> Runner<'a> {
    pub fn new(outline: &'a Outline, stuck_at: BTreeSet<usize>) -> Self {
        Self { outline, reached: vec![false; outline.statement_count()], stuck_at }
    }

    pub fn run(&mut self, pc: &mut Pc, keys: &str) -> Stretch {
        let mut stretch = Stretch {
            end: End::Prompt,
            statement: 0,
            lookups: Vec::new(),
            extra_keys: String::new(),
        };
        script(pc).map(|script| script.take_watch());
        let end = pc.type_keys(keys).and_then(|()| self.run_slices(pc, &mut stretch));
        stretch.end = end.unwrap_or_else(End::Failed);
        stretch
    }

    fn run_slices(&mut self, pc: &mut Pc, stretch: &mut Stretch) -> Result<End, Error> {
        let slice = Duration::from_nanos(SLICE_CYCLES * pc.state.machine.bus.clock.cycle_ps / 1000);
        let mut seen: HashSet<u64> = HashSet::new();
        let mut body = None;
        // Slices since the script last ran a statement.
        let (mut program_key_count, mut idle_count) = (0, 0);
        for count in 1..=SLICE_LIMIT {
            let stop = pc.run_for(slice);
            let Some(script) = script(pc) else { break };
            let (is_waiting, is_in_program) = (script.is_waiting(), script.is_in_program());
            stretch.statement = script.statement();
            let ran = self.note(script.take_watch(), stretch);
            body = ran.or(body);
            idle_count = if ran.is_some() { 0 } else { idle_count + 1 };

            let has_ended = matches!(stop, Ok(Stop::Exited(_)));
            if self.outline.is_exec(stretch.statement) && (is_in_program || has_ended) {
                return Ok(End::Exec);
            }
            match stop? {
                Stop::Exited(code) => return Ok(End::Exit(code)),
                Stop::WaitingForKey if !is_in_program => return Ok(End::Prompt),
                Stop::WaitingForKey if program_key_count == PROGRAM_KEY_LIMIT => break,
                Stop::WaitingForKey => {
                    program_key_count += 1;
                    stretch.extra_keys += "{ENTER}";
                    pc.type_keys("{ENTER}")?;
                }
                Stop::TimeUp => {}
            }
            let repeats =
                ran.is_some() && !is_waiting && !seen.insert(fingerprint(pc, self.outline));
            if repeats || count == SLICES_BEFORE_JUDGING && self.is_hopeless(stretch.statement) {
                break;
            }
        }
        let (first, last) = body.unwrap_or_default();
        if idle_count >= PROGRAM_KEY_LIMIT && script(pc).is_some_and(|it| it.is_in_program()) {
            self.stuck_at.insert(stretch.statement);
            return Ok(End::StuckInProgram);
        }
        self.stuck_at.extend(first..=last);
        Ok(End::Loop(first, last))
    }

    fn is_hopeless(&self, statement: usize) -> bool {
        self.stuck_at.contains(&statement) || !self.outline.has_way_out(statement)
    }

    /// Returns the first and the last statement that ran, if any did.
    fn note(&mut self, watch: Watch, stretch: &mut Stretch) -> Option<(usize, usize)> {
        self.reached.iter_mut().zip(&watch.reached).for_each(|(ever, now)| *ever |= now);
        let room = LOOKUP_LIMIT.saturating_sub(stretch.lookups.len());
        stretch.lookups.extend(watch.lookups.into_iter().take(room));
        let first = watch.reached.iter().position(|&ran| ran)?;
        Some((first, watch.reached.iter().rposition(|&ran| ran)?))
    }
}
