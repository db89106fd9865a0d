//! What can be found wrong with a script without running it.

use std::collections::BTreeSet;

use super::flow::Node;
use super::limits::FINDING_LIMIT;
use super::syntax::{
    Action, Finding, Number, Operation, Operator, Program, Statement, Text, Variable,
};
use crate::guests::Diagnostic;

pub const EMPTY_SCRIPT: &str = "the script has no statements";

/// The parser's `findings` and those that need the whole program, in the order of the source.
pub fn diagnostics(program: &Program, mut findings: Vec<Finding>, strict: bool) -> Vec<Diagnostic> {
    let checker = Checker {
        program,
        assigned: program.actions().filter_map(Action::assigned).collect(),
        has_gosub: program.actions().any(|action| matches!(action, Action::Gosub(_))),
    };
    program.statements.iter().for_each(|statement| checker.statement(statement, &mut findings));

    let is_cut_short = findings.len() > FINDING_LIMIT;
    findings.sort_by_key(|finding| (finding.severity, finding.span.start));
    findings.truncate(FINDING_LIMIT);
    findings.sort_by_key(|finding| finding.span.start);
    let shown = findings.iter().map(|finding| finding.diagnostic(&program.source, strict));
    let notices = [
        is_cut_short.then(|| format!("only {FINDING_LIMIT} findings are shown, errors first")),
        program.statements.is_empty().then(|| EMPTY_SCRIPT.into()),
    ];
    let in_file = |text| Diagnostic::warning(text).in_file(program.source.name());
    shown.chain(notices.into_iter().flatten().map(in_file)).collect()
}

/// Whether text that was parsed on the off chance is a script of this language.
pub fn is_plausible(program: &Program) -> bool {
    let bad_count = program.actions().filter(|action| matches!(action, Action::Invalid(_))).count();
    !program.statements.is_empty() && bad_count * 4 <= program.statements.len()
}

struct Checker<'a> {
    program: &'a Program,
    assigned: BTreeSet<Variable>,
    has_gosub: bool,
}

impl Checker<'_> {
    fn statement(&self, Statement { span, action }: &Statement, findings: &mut Vec<Finding>) {
        match action {
            Action::Invalid(finding) => findings.push((**finding).clone()),
            Action::If { otherwise: None, .. } | Action::Else { end: None } => {
                findings.push(Finding::unclosed_block(*span));
            }
            Action::Return if !self.has_gosub => findings.push(Finding::stray_return(*span)),
            _ => {}
        }
        action.operands().into_iter().for_each(|node| self.expression(node, findings));
    }

    fn expression(&self, node: Node<'_>, findings: &mut Vec<Finding>) {
        let is_ever_set =
            |variable: Variable| variable.is_predefined() || self.assigned.contains(&variable);
        match (node, node.variable()) {
            (Node::Text(Text::Unquoted(unquoted)), _) if !node.variables().all(is_ever_set) => {
                findings.push(Finding::unquoted(unquoted.span));
                return;
            }
            (
                Node::Number(Number::Variable(_, span)) | Node::Text(Text::Variable(_, span)),
                Some(variable),
            ) if !is_ever_set(variable) => {
                // Seeking a like name is slow, so it stops where the findings that are shown do.
                let others = (findings.len() < FINDING_LIMIT).then_some(&self.assigned);
                let known = Variable::predefined().chain(others.into_iter().flatten().copied());
                findings.push(self.program.never_set(variable, *span, known));
            }
            (Node::Number(Number::Chain(_, operations)), _) => {
                let by_zero = operations.iter().filter(|operation| divides_by_zero(operation));
                findings.extend(by_zero.map(|operation| Finding::division_by_zero(operation.span)));
            }
            _ => {}
        }
        node.children().into_iter().for_each(|child| self.expression(child, findings));
    }
}

fn divides_by_zero(operation: &Operation) -> bool {
    operation.operator == Operator::Divide && matches!(operation.operand, Number::Constant(0))
}
