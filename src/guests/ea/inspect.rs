//! What `beige explore` asks of a script: its prompts, its state, and the lines that it has run.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::Interpreter;
use super::answers::{Origin, Uses};
use super::liveness::Liveness;
use super::state::{Cell, Waiting};
use super::syntax::{Action, Program, Variable};
use crate::drives::{DosPath, Pattern};

const LOOKUP_LIMIT: usize = 1000;
/// On statements times variables.
const LIVENESS_LIMIT: usize = 20_000_000;

/// What a script has done since it was last asked.
#[derive(Clone, Debug, Default)]
pub struct Watch {
    /// By statement.
    pub reached: Vec<bool>,
    pub lookups: Vec<Lookup>,
}

impl Watch {
    pub(super) fn add(&mut self, lookup: Lookup) {
        if self.lookups.len() < LOOKUP_LIMIT && !self.lookups.contains(&lookup) {
            self.lookups.push(lookup);
        }
    }
}

/// A search for a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lookup {
    pub statement: usize,
    pub spelling: Vec<u8>,
    pub folder: DosPath,
    pub pattern: Pattern,
    /// The statement fails without the file, as `COPY` does and `EXISTS` does not.
    pub is_needed: bool,
    pub is_found: bool,
}

/// A question that a script waits at.
#[derive(Debug)]
pub struct Prompt {
    /// 0 for a single key.
    pub max_length: usize,
    /// What the answer is compared with.
    pub answers: BTreeSet<Vec<u8>>,
    pub names_drive: bool,
}

/// Facts about a script that hold on every path, worked out once.
#[derive(Debug)]
pub struct Outline {
    program: Arc<Program>,
    /// By statement: what becomes of a dialog's answer.
    uses: Vec<OnceLock<Box<Uses>>>,
    /// In the order of [`Program::variables`]; a very large script has it only for the first.
    liveness: Vec<Liveness>,
    calls_programs: bool,
}

impl Outline {
    pub fn statement_count(&self) -> usize {
        self.program.statements.len()
    }

    pub fn file(&self) -> &str {
        self.program.source.name()
    }

    /// The line number and the text of a statement; `None` for the end of the script.
    pub fn statement(&self, index: usize) -> Option<(u32, &str)> {
        let (source, span) = (&self.program.source, self.program.statements.get(index)?.span);
        Some((source.line_number(span), &source.text()[span.start as usize..span.end as usize]))
    }

    /// The whole line that a statement is on.
    pub fn line(&self, index: usize) -> &str {
        self.program.source.line_at(self.program.statements[index].span).trim()
    }

    /// `ELSE` is run only on leaving the first half of a block, so it is not missed as a line.
    pub fn is_punctuation(&self, index: usize) -> bool {
        matches!(self.program.statements[index].action, Action::Else { .. })
    }

    /// Whether the flow can get from a statement to a prompt, a program or an end.
    pub fn has_way_out(&self, index: usize) -> bool {
        let is_reached = self.program.reachable(index, |_| true);
        let leads_out = |action: &Action| {
            matches!(
                action,
                Action::Exit(_) | Action::Dialog(_) | Action::Run(_) | Action::Invalid(_)
            )
        };
        is_reached.last() == Some(&true)
            || self.program.actions().zip(is_reached).any(|(action, is)| is && leads_out(action))
    }

    /// Values for a predefined number that the script may tell from the first of `usual` and from
    /// each other: usual ones, and those within `possible` that lie beside a test. `None` if it
    /// never reads the variable.
    pub fn distinct_values(
        &self,
        name: &str,
        usual: &[i32],
        possible: RangeInclusive<i32>,
    ) -> Option<Vec<i32>> {
        let uses = self.uses_everywhere(Origin::Variable(self.read_number(name)?));
        let bounds = uses.tests.iter().map(|test| test.1);
        let beside = bounds.flat_map(|bound| [bound, bound.wrapping_sub(1), bound.wrapping_add(1)]);
        let values = usual.iter().copied().chain(beside.filter(|value| possible.contains(value)));
        let mut outcomes = BTreeSet::new();
        let is_new = |value: &i32| {
            let results =
                uses.tests.iter().map(|(comparison, with)| comparison.holds(*value, *with));
            outcomes.insert(results.collect::<Vec<_>>())
                | (uses.is_computed && usual.contains(value))
        };
        let mut listed = BTreeSet::new();
        Some(values.filter(|value| listed.insert(*value)).filter(is_new).skip(1).collect())
    }

    /// The amounts of free space, in bytes, that the script tests for.
    pub fn free_space_bounds(&self) -> BTreeSet<i32> {
        let uses = self.uses_everywhere(Origin::FreeSpace);
        let unit = uses.divisors.first().copied().unwrap_or(1);
        uses.tests.iter().filter_map(|test| test.1.checked_mul(unit)).collect()
    }

    pub fn reads(&self, name: &str) -> bool {
        self.read_number(name).is_some()
    }

    fn read_number(&self, name: &str) -> Option<Variable> {
        let variable = Variable::Number(self.program.number_names.slot(name)?);
        self.program.actions().any(|action| action.reads(variable)).then_some(variable)
    }

    fn uses_everywhere(&self, origin: Origin) -> Uses {
        Uses::of(&self.program, origin, &vec![true; self.statement_count()])
    }

    pub fn calls_programs(&self) -> bool {
        self.calls_programs
    }

    pub fn is_exec(&self, index: usize) -> bool {
        let action = self.program.statements.get(index).map(|statement| &statement.action);
        matches!(action, Some(Action::Run(run)) if run.ends_script)
    }

    fn uses_of_answer(&self, index: usize) -> Option<&Uses> {
        let answer = self.program.statements.get(index)?.action.assigned()?;
        Some(self.uses[index].get_or_init(|| {
            let asks_again = |action: &Action| {
                matches!(action, Action::Dialog(_)) && action.assigned() == Some(answer)
            };
            let in_reach = self.program.reachable(index + 1, |action| !asks_again(action));
            Box::new(Uses::of(&self.program, Origin::Variable(answer), &in_reach))
        }))
    }
}

impl Interpreter {
    pub fn outline(&self) -> Outline {
        let program = Arc::clone(&self.program);
        let affordable_count = LIVENESS_LIMIT / program.statements.len().max(1);
        let calls_programs =
            program.actions().any(|action| matches!(action, Action::Run(run) if !run.ends_script));
        Outline {
            uses: program.statements.iter().map(|_| OnceLock::new()).collect(),
            liveness: Liveness::of(&program, program.variables().take(affordable_count)),
            calls_programs,
            program,
        }
    }

    /// Gives what was seen since the last call, and goes on watching.
    pub fn take_watch(&mut self) -> Watch {
        let fresh =
            Watch { reached: vec![false; self.program.statements.len()], lookups: Vec::new() };
        self.state.watch.replace(Box::new(fresh)).map(|watch| *watch).unwrap_or_default()
    }

    /// The statement that is running, or at which the script ended.
    pub fn statement(&self) -> usize {
        self.state.index
    }

    pub fn is_waiting(&self) -> bool {
        self.state.waiting.is_some()
    }

    pub fn is_in_program(&self) -> bool {
        matches!(self.state.waiting, Some(Waiting::Program))
    }

    pub fn prompt(&self, outline: &Outline) -> Option<Prompt> {
        let max_length = match self.state.waiting.as_ref()? {
            Waiting::Key => 0,
            Waiting::Line { max_length, .. } => *max_length,
            Waiting::Program => return None,
        };
        let uses = outline.uses_of_answer(self.state.index)?;
        let present = uses.text_variables.iter().filter_map(|&slot| self.state.text(slot));
        let answers = (uses.texts.iter().cloned())
            .chain(present.map(<[u8]>::to_vec))
            .chain(uses.codes().into_iter().map(|code| vec![code]));
        Some(Prompt { max_length, answers: answers.collect(), names_drive: uses.names_drive })
    }

    /// Whether the script, or a program that it calls, may yet read this predefined number from the PC.
    pub fn may_still_detect(&self, outline: &Outline, name: &str) -> bool {
        let Some(slot) = self.program.number_names.slot(name) else { return false };
        // Numbers come first among the variables.
        let liveness = outline.liveness.get(slot);
        outline.calls_programs
            || liveness
                .is_none_or(|liveness| liveness.is_live(self.state.index, &self.state.returns))
    }

    /// Hashes all that decides what the script does next. That leaves out the variables that will
    /// not be read again, so that paths which differ only in those merge.
    pub fn hash_state(&self, outline: &Outline, hasher: &mut impl Hasher) {
        let state = &self.state;
        (state.index, &state.returns, &state.files).hash(hasher);
        if let Some(Waiting::Line { max_length, .. }) = state.waiting {
            max_length.hash(hasher);
        }
        // A statement that waits has read its operands, and has yet to assign its answer.
        let waiting_at = self.program.statements.get(state.index).filter(|_| self.is_waiting());
        let answer = waiting_at.and_then(|statement| statement.action.assigned());
        let next = state.index + usize::from(waiting_at.is_some());
        for (place, variable) in self.program.variables().enumerate() {
            let liveness = outline.liveness.get(place);
            let is_live = liveness.is_none_or(|liveness| liveness.is_live(next, &state.returns));
            match variable {
                _ if !is_live || Some(variable) == answer => {}
                Variable::Text(slot) => state.text(slot).hash(hasher),
                Variable::Number(slot) => match state.numbers[slot] {
                    Cell::Detected(_) => Cell::Unset.hash(hasher),
                    cell => cell.hash(hasher),
                },
            }
        }
    }
}
