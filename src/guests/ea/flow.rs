//! What a program reads, assigns and can reach, told without running it.

use super::predefined::COPY_ERROR;
use super::syntax::{Action, Number, Program, Text, Variable};

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Number(&'a Number),
    Text(&'a Text),
}

impl<'a> Node<'a> {
    pub fn children(self) -> Vec<Self> {
        match self {
            Self::Number(Number::Chain(first, operations)) => {
                let operands = operations.iter().map(|operation| &operation.operand);
                [&**first].into_iter().chain(operands).map(Self::Number).collect()
            }
            Self::Number(Number::CompareTexts(_, sides)) => sides.iter().map(Self::Text).collect(),
            Self::Number(Number::Call(_, argument)) => vec![Self::Text(argument)],
            Self::Text(Text::Join(pieces)) => pieces.iter().map(Self::Text).collect(),
            Self::Text(Text::Unquoted(unquoted)) => vec![Self::Number(&unquoted.number)],
            Self::Text(Text::Character(code)) => vec![Self::Number(code)],
            Self::Number(Number::Constant(_) | Number::Variable(..))
            | Self::Text(Text::Literal(_) | Text::Variable(..) | Text::Volume) => Vec::new(),
        }
    }

    /// This node and all below it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|node| stack.extend(node.children())))
    }

    pub fn variable(self) -> Option<Variable> {
        match self {
            Self::Number(Number::Variable(slot, _)) => Some(Variable::Number(*slot)),
            Self::Text(Text::Variable(slot, _)) => Some(Variable::Text(*slot)),
            _ => None,
        }
    }

    pub fn variables(self) -> impl Iterator<Item = Variable> {
        self.descendants().filter_map(Self::variable)
    }
}

impl Action {
    /// The expressions that it works out.
    pub fn operands(&self) -> Vec<Node<'_>> {
        let (numbers, texts): (Vec<&Number>, Vec<&Text>) = match self {
            Self::SetNumber(_, number)
            | Self::Discard(number)
            | Self::If { condition: number, .. }
            | Self::Exit(number)
            | Self::FileClose(number) => (vec![number], vec![]),
            Self::SetText(_, text) | Self::Say(text) => (vec![], vec![text]),
            Self::Color(colours) => (colours.iter().collect(), vec![]),
            Self::AtSay(at, text) => (vec![&at.row, &at.column], vec![text]),
            Self::Dialog(dialog) => {
                let place = dialog.at.iter().flat_map(|at| [&at.row, &at.column]);
                (place.chain([&dialog.length]).collect(), vec![&dialog.prompt])
            }
            Self::FileSay(handle, text) => (vec![handle], vec![text]),
            Self::Transfer(copy) => (vec![], vec![&copy.source, &copy.destination, &copy.quiet]),
            Self::Run(run) => (vec![], run.words.iter().collect()),
            Self::Else { .. }
            | Self::Goto(_)
            | Self::Gosub(_)
            | Self::Return
            | Self::Cls
            | Self::Nothing
            | Self::Invalid(_) => (vec![], vec![]),
        };
        numbers.into_iter().map(Node::Number).chain(texts.into_iter().map(Node::Text)).collect()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.operands().into_iter().flat_map(Node::descendants)
    }

    pub fn reads(&self, variable: Variable) -> bool {
        self.nodes().any(|node| node.variable() == Some(variable))
    }

    pub fn assigned(&self) -> Option<Variable> {
        match self {
            Self::SetNumber(slot, _) => Some(Variable::Number(*slot)),
            Self::SetText(slot, _) => Some(Variable::Text(*slot)),
            Self::Dialog(dialog) => Some(Variable::Text(dialog.answer)),
            Self::Run(run) => run.result.map(Variable::Number),
            Self::Transfer(_) => Some(Variable::Number(COPY_ERROR)),
            _ => None,
        }
    }
}

impl Program {
    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.statements.iter().map(|statement| &statement.action)
    }

    /// For each statement and for the end, whether the flow can get there from `start`, passing
    /// only through statements that `lets_through`. A `RETURN` may go back to any `GOSUB`.
    pub fn reachable(&self, start: usize, lets_through: impl Fn(&Action) -> bool) -> Vec<bool> {
        let calls = self.actions().enumerate().filter(|at| matches!(at.1, Action::Gosub(_)));
        let mut return_sites: Vec<usize> = calls.map(|(index, _)| index + 1).collect();
        let mut is_reached = vec![false; self.statements.len() + 1];
        let mut pending = vec![start];
        while let Some(index) = pending.pop() {
            let is_new = !std::mem::replace(&mut is_reached[index], true);
            let action = self.statements.get(index).map(|statement| &statement.action);
            match action.filter(|action| is_new && lets_through(action)) {
                None | Some(Action::Exit(_) | Action::Invalid(_)) => {}
                Some(Action::If { otherwise, .. }) => {
                    pending.extend(otherwise.iter().chain([&(index + 1)]));
                }
                Some(Action::Else { end }) => pending.extend(end),
                Some(Action::Goto(target) | Action::Gosub(target)) => pending.push(*target),
                Some(Action::Return) => pending.append(&mut return_sites),
                Some(_) => pending.push(index + 1),
            }
        }
        is_reached
    }
}
