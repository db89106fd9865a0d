//! Every path through an EA script, on many PCs.
//!
//! `setups` chooses the PCs, `search` tries the `answers` at each prompt of one, `stretch` runs from
//! one prompt to the next, and `findings` joins and prints what they saw.

mod answers;
mod findings;
mod search;
mod setups;
mod stretch;

use std::collections::BTreeSet;

use rayon::prelude::*;

pub use findings::Findings;
use search::{Search, Seen, Trail};
pub use setups::Fixed;
use stretch::Runner;

use super::{Setup, progress_bar};
use crate::guests::Guest;
use crate::guests::ea::Interpreter;
use crate::runner::{Builder, Error, Pc};

/// Each search holds many PCs, so more at once would only cost memory.
const PARALLEL_LIMIT: usize = 8;
/// What a PC gets at least, once another has hit the limit on states.
const LEAST_STATE_LIMIT: usize = 100;

pub struct Plan {
    pub builder: Builder,
    /// The PCs that the user asked for; variations of each are added.
    pub setups: Vec<Setup>,
    pub fixed: Fixed,
    /// For each PC.
    pub state_limit: usize,
    /// `beige run` with the user's targets and options, ready for a shell.
    pub command: String,
}

impl Plan {
    pub fn explore(&self) -> Result<Findings, Error> {
        let mut pc = self.first_pc()?;
        let not_ea =
            || Error::Start("explore walks EA install scripts; for this, try matrix".into());
        let outline = script(&mut pc).ok_or_else(not_ea)?.outline();
        let variations = setups::variations(&self.setups, self.fixed, &outline);
        let progress = progress_bar(variations.iter().map(|family| 1 + family.len()).sum());
        let search = |setup: Setup, state_limit, stuck_at: &BTreeSet<usize>, seen: &mut Seen| {
            let trail = setup.apply(&self.builder).build().map(|pc| {
                let runner = Runner::new(&outline, stuck_at.clone());
                Search::run(pc, setup, runner, seen, state_limit, &progress)
            });
            progress.inc(1);
            (setup, trail)
        };
        // Endless states on one PC will be endless on the others too.
        let limit_after = |trails: &[(Setup, Result<Trail, Error>)]| {
            let is_endless = trails.iter().flat_map(|(_, trail)| trail).any(|it| it.hit_limit);
            let lesser_limit = (self.state_limit / 10).max(LEAST_STATE_LIMIT);
            if is_endless { self.state_limit.min(lesser_limit) } else { self.state_limit }
        };
        let share = self.setups.len().div_ceil(PARALLEL_LIMIT);

        // The last PC, which is the best equipped, goes ahead, so that the others need not sit out
        // the endless loops and states that it finds.
        let mut seen = vec![Seen::new(); self.setups.len()];
        let scout = self.setups.last().zip(seen.last_mut());
        let scout =
            scout.map(|(&setup, seen)| search(setup, self.state_limit, &BTreeSet::new(), seen));
        let scout = Vec::from_iter(scout);
        let (state_limit, stuck) = (limit_after(&scout), stuck_at(&scout));
        let others = self.setups.par_iter().zip(&mut seen).take(self.setups.len() - scout.len());
        let others = others
            .with_min_len(share)
            .map(|(&setup, seen)| search(setup, state_limit, &stuck, seen));
        let mut trails: Vec<_> = others.collect();
        trails.extend(scout);

        let (state_limit, stuck) = (limit_after(&trails), stuck_at(&trails));
        let families = variations.par_iter().zip(&mut seen).with_min_len(share);
        let families = families.map(|(family, seen)| -> Vec<_> {
            family
                .iter()
                .map(|&setup| search(setup, state_limit, &stuck, seen))
                .enumerate()
                .collect()
        });
        let mut varied: Vec<_> = families.flatten_iter().collect();
        // So that a finding gets its simplest command.
        varied.sort_by_key(|(place_in_family, _)| *place_in_family);
        trails.extend(varied.into_iter().map(|(_, result)| result));
        Ok(Findings::new(self, &outline, &pc.state.machine.bus.drives, trails))
    }

    /// An option such as `--second-card` may rule out some machines, but not all.
    fn first_pc(&self) -> Result<Pc, Error> {
        let mut built = self.setups.iter().map(|setup| setup.apply(&self.builder).build());
        let first = built.next().unwrap_or_else(|| self.builder.clone().build());
        first.or_else(|error| built.find_map(Result::ok).ok_or(error))
    }
}

fn stuck_at(trails: &[(Setup, Result<Trail, Error>)]) -> BTreeSet<usize> {
    trails.iter().flat_map(|(_, trail)| trail).flat_map(|trail| &trail.stuck_at).copied().collect()
}

fn script(pc: &mut Pc) -> Option<&mut Interpreter> {
    if let Guest::Ea(script) = &mut pc.state.guest { Some(script) } else { None }
}

/// One word for a POSIX shell.
pub fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./=:,@+".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
