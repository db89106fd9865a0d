//! What can be found wrong with a script without running it.

use super::engine::unknown_command;
use super::syntax::{Action, Expr, Name, Program, Statement};
use crate::guests::Diagnostic;
use crate::guests::novel::{Findings, excerpt};

/// An unknown command may be another engine's, so it is an error only when `is_strict`.
pub fn check(program: &Program, is_strict: bool) -> Findings {
    let mut findings = Findings::new(is_strict);
    let mut add = |is_error: bool, statement: &Statement, message: &dyn Fn() -> String| {
        findings.add(is_error, || program.locate(Diagnostic::warning(message()), statement));
    };
    let mut has_game = false;
    for statement in &program.statements {
        let mut need_label = |name: Name| {
            if program.label(name).is_none() {
                let spelling = excerpt(program.names.text(name));
                add(true, statement, &|| format!("there is no label `*{spelling}`"));
            }
        };
        match &statement.action {
            Action::Builtin(command, operands) => {
                has_game |= command.name == "game";
                match (command.name, &operands[..]) {
                    ("labelexist", _) => {}
                    ("defsub", [Expr::Name(name), ..]) => need_label(*name),
                    _ => labels(operands).for_each(need_label),
                }
            }
            Action::Subroutine(_, operands) => labels(operands).for_each(need_label),
            Action::Unknown => add(false, statement, &|| unknown_command(program, statement)),
            Action::Malformed(fault) => {
                add(true, statement, &|| fault.to_diagnostic().message().into())
            }
            Action::If { .. } | Action::Label(_) | Action::Mark | Action::Text => {}
        }
        if statement.has_open_string {
            add(true, statement, &|| "the string does not end on its line".into());
        }
    }
    if let Some(define) = program.find_label("define").and_then(|place| program.statement(place))
        && !has_game
    {
        add(true, define, &|| "the set-up never ends: there is no `game` command".into());
    }
    findings
}

fn labels(operands: &[Expr]) -> impl Iterator<Item = Name> {
    operands
        .iter()
        .filter_map(|operand| if let Expr::Label(name) = operand { Some(*name) } else { None })
}
