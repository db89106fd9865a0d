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
use search::{Search, Trail};
pub use setups::Fixed;
use stretch::Runner;

use super::{Setup, progress_bar};
use crate::guests::Guest;
use crate::guests::ea::Interpreter;
use crate::runner::{Builder, Error, Pc};

/// Each search holds many PCs, so more at once would only cost memory.
const PARALLEL_LIMIT: usize = 8;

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
        let progress = progress_bar(self.setups.len() + variations.len());
        let search_all = |setups: &[Setup], state_limit, stuck_at: &BTreeSet<usize>| -> Vec<_> {
            let shares = setups.par_iter().with_min_len(setups.len().div_ceil(PARALLEL_LIMIT));
            let searches = shares.map(|&setup| {
                let pc = setup.apply(&self.builder).build();
                let trail = pc.map(|pc| {
                    Search::run(pc, Runner::new(&outline, stuck_at.clone()), state_limit, &progress)
                });
                progress.inc(1);
                (setup, trail)
            });
            searches.collect()
        };

        // One PC goes ahead, so that the others need not sit out the endless loops that it finds.
        let (scout, others) = self.setups.split_at(self.setups.len().min(1));
        let mut trails = search_all(scout, self.state_limit, &BTreeSet::new());
        trails.extend(search_all(others, self.state_limit, &stuck_at(&trails)));
        // Endless states on the plain PCs will be endless on the others too.
        let is_endless = trails.iter().flat_map(|(_, trail)| trail).any(|trail| trail.hit_limit);
        let state_limit = if is_endless { self.state_limit.div_ceil(10) } else { self.state_limit };
        trails.extend(search_all(&variations, state_limit, &stuck_at(&trails)));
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
