//! The built-in commands. Each file holds a table of them and their code.

mod choices;
mod data;
mod flow;
mod inert;
mod stage;
mod system;
mod window;

use std::collections::HashMap;

use super::engine::Engine;
use super::syntax::Expr;
use crate::guests::novel::{Outcome, fail};

pub type Table = HashMap<&'static str, &'static Command>;

#[derive(Debug)]
pub struct Command {
    pub name: &'static str,
    /// A letter for each operand that it must have: `%`, `$` or `?` a variable of that kind, `v` one
    /// of any kind, `n` a number, `s` a string or label, `w` a name, and `x` anything.
    needs: &'static str,
    pub run: fn(&mut Engine) -> Outcome,
}

const fn command(
    name: &'static str,
    needs: &'static str,
    run: fn(&mut Engine) -> Outcome,
) -> Command {
    Command { name, needs, run }
}

pub fn by_name() -> Table {
    let tables = [
        flow::COMMANDS,
        data::COMMANDS,
        window::COMMANDS,
        choices::COMMANDS,
        stage::COMMANDS,
        system::COMMANDS,
    ];
    let working = tables.into_iter().flatten().map(|command| (command.name, command));
    working.chain(inert::commands()).collect()
}

impl Command {
    /// Refuses what cannot be right whatever the aliases turn out to be.
    pub fn check_operands(&self, operands: &[Expr]) -> Outcome {
        let name = self.name;
        match self.needs.len() {
            count if count <= operands.len() => {}
            1 => return fail(format!("`{name}` needs an operand")),
            count => return fail(format!("`{name}` needs {count} operands")),
        }
        for (position, (kind, operand)) in (1..).zip(self.needs.chars().zip(operands)) {
            let holds_number = matches!(operand, Expr::NumberVariable(_) | Expr::Element(_));
            let holds_string = matches!(operand, Expr::StringVariable(_));
            let wanted = match kind {
                '%' if !holds_number => "a number variable",
                '$' if !holds_string => "a string variable",
                '?' if !matches!(operand, Expr::Element(_)) => "an array",
                'v' if !holds_number && !holds_string => "a variable",
                'n' if holds_string || matches!(operand, Expr::Text(_) | Expr::Label(_)) => {
                    "a number"
                }
                's' if holds_number || matches!(operand, Expr::Number(_)) => "a string or a label",
                'w' if !matches!(operand, Expr::Name(_)) => "a name",
                _ => continue,
            };
            return fail(format!("operand {position} of `{name}` must be {wanted}"));
        }
        Ok(())
    }
}
