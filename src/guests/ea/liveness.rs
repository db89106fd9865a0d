//! Whether a variable's value can still be read, given the place in the script and the `GOSUB` stack.

use std::collections::BTreeSet;

use super::syntax::{Action, Program, Variable};

/// Each pass carries the facts across one more backward jump. Real scripts need a handful.
const PASS_LIMIT: usize = 64;

/// What can happen to a value from a statement on, before its subroutine is left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Fate {
    is_read: bool,
    reaches_return: bool,
}

impl Fate {
    fn or(self, other: Self) -> Self {
        Self {
            is_read: self.is_read || other.is_read,
            reaches_return: self.reaches_return || other.reaches_return,
        }
    }

    /// Of a subroutine, and then of what follows its `GOSUB`.
    fn then(self, after: Self) -> Self {
        Self {
            is_read: self.is_read || self.reaches_return && after.is_read,
            reaches_return: self.reaches_return && after.reaches_return,
        }
    }
}

/// By statement, for one variable. The default knows nothing, and takes the value to be live.
#[derive(Debug, Default)]
pub struct Liveness(Vec<Fate>);

impl Liveness {
    /// One for each of the `variables`.
    pub fn of(program: &Program, variables: impl Iterator<Item = Variable>) -> Vec<Self> {
        let variables_read =
            |action: &Action| action.nodes().filter_map(|it| it.variable()).collect();
        let reads: Vec<BTreeSet<Variable>> = program.actions().map(variables_read).collect();
        variables.map(|variable| Self::solve(program, &reads, variable)).collect()
    }

    fn solve(program: &Program, reads: &[BTreeSet<Variable>], variable: Variable) -> Self {
        let mut fates = vec![Fate::default(); program.statements.len() + 1];
        for _ in 0..PASS_LIMIT {
            let mut is_settled = true;
            for (index, statement) in program.statements.iter().enumerate().rev() {
                let at = |target: Option<usize>| target.map_or_else(Fate::default, |to| fates[to]);
                let mut fate = match statement.action {
                    ref action if action.assigned() == Some(variable) => Fate::default(),
                    Action::Exit(_) | Action::Invalid(_) => Fate::default(),
                    Action::Return => Fate { is_read: false, reaches_return: true },
                    Action::If { otherwise, .. } => fates[index + 1].or(at(otherwise)),
                    Action::Else { end } => at(end),
                    Action::Goto(target) => fates[target],
                    Action::Gosub(target) => fates[target].then(fates[index + 1]),
                    _ => fates[index + 1],
                };
                fate.is_read |= reads[index].contains(&variable);
                is_settled &= std::mem::replace(&mut fates[index], fate) == fate;
            }
            if is_settled {
                return Self(fates);
            }
        }
        Self::default()
    }

    /// For the value that the variable has before statement `index`.
    pub fn is_live(&self, index: usize, returns: &[usize]) -> bool {
        let fates =
            [index].into_iter().chain(returns.iter().rev().copied()).map(|at| self.0.get(at));
        let mut deciding =
            fates.filter(|fate| fate.is_none_or(|it| it.is_read || !it.reaches_return));
        deciding.next().is_some_and(|fate| fate.is_none_or(|fate| fate.is_read))
    }
}
