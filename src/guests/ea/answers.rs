//! Which values a script tells apart: those that it compares a variable with, directly or after
//! passing it on to other variables.

use std::collections::BTreeSet;

use super::flow::Node;
use super::run::is_key_name;
use super::syntax::{
    Action, Comparison, Function, Number, Operator, Program, Slot, Text, Variable,
};

/// How many assignments a value is followed through: forwards, and back to its literals.
const PASS_LIMIT: usize = 8;
const LITERAL_DEPTH: usize = 2;
const VALUE_LIMIT: usize = 64;
/// Two tested codes that are this close are taken for the ends of a menu, as `1` and `5`.
const MENU_LIMIT: u8 = 10;

/// Where a value comes from.
#[derive(Clone, Copy)]
pub enum Origin {
    Variable(Variable),
    /// Any `DISKSPACE`.
    FreeSpace,
}

/// What a script does with a variable's value.
#[derive(Debug, Default)]
pub struct Uses {
    /// The strings that it is compared with, and variables that it is compared with.
    pub texts: BTreeSet<Vec<u8>>,
    pub text_variables: BTreeSet<Slot>,
    /// The comparisons with a number, with this value on either side.
    pub tests: Vec<(Comparison, i32)>,
    /// What is added to it or taken from it, as in `CHR_TO_INT key$ - 48`.
    pub offsets: BTreeSet<i32>,
    /// What it is divided by, as in `free / 1024`.
    pub divisors: BTreeSet<i32>,
    /// It goes through arithmetic, so its tests may be of other values than its own.
    pub is_computed: bool,
    pub is_made_a_number: bool,
    /// It is joined to another variable, and may be only a part of what it is compared with.
    is_joined: bool,
    /// It is part of a drive or a path.
    pub names_drive: bool,
}

impl Uses {
    /// Only statements that are `in_reach` count as using `origin` itself.
    pub fn of(program: &Program, origin: Origin, in_reach: &[bool]) -> Self {
        let carriers = carriers(program, origin, in_reach);
        let mut uses = Self::default();
        for (action, &in_reach) in program.actions().zip(in_reach) {
            let carries = |node: Node<'_>| carries(node, &carriers, in_reach.then_some(origin));
            action.nodes().for_each(|node| uses.add(program, node, &carries));
            let takes_paths = matches!(action, Action::Transfer(_) | Action::Run(_));
            uses.names_drive |= takes_paths && action.operands().into_iter().any(carries);
        }
        uses
    }

    fn add(&mut self, program: &Program, node: Node<'_>, carries: &impl Fn(Node<'_>) -> bool) {
        match node {
            Node::Number(Number::CompareTexts(comparison, sides)) => {
                for (side, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                    if carries(Node::Text(side)) {
                        self.add_compared_text(program, *comparison, side, other);
                    }
                }
            }
            Node::Number(Number::Call(function, argument)) if carries(Node::Text(argument)) => {
                self.is_made_a_number |= *function == Function::ChrToInt;
                self.names_drive |= *function != Function::ChrToInt;
            }
            Node::Number(Number::Chain(first, operations)) if carries(node) => {
                for operation in operations {
                    let values = [first, &operation.operand].map(|side| constants(program, side));
                    let values = values.into_iter().flatten();
                    self.is_computed |= !matches!(operation.operator, Operator::Compare(_));
                    match operation.operator {
                        Operator::Compare(how) => {
                            self.tests.extend(values.map(|value| (how, value)))
                        }
                        Operator::Add | Operator::Subtract => self.offsets.extend(values),
                        Operator::Divide => self.divisors.extend(values),
                        Operator::Multiply => {}
                    }
                }
            }
            Node::Text(Text::Join(pieces)) if carries(node) => {
                let variables = pieces.iter().filter(|piece| matches!(piece, Text::Variable(..)));
                self.is_joined |= variables.count() > 1;
            }
            _ => {}
        }
    }

    fn add_compared_text(&mut self, program: &Program, how: Comparison, side: &Text, other: &Text) {
        if let Text::Variable(slot, _) = other {
            self.text_variables.insert(*slot);
        }
        for text in literals(program, other, LITERAL_DEPTH) {
            // `drive$ + ":" == "C:"` wants the part that the script did not add.
            if let Text::Join(pieces) = side {
                let rest = text.strip_prefix(literal_bytes(pieces.first()));
                let core = rest.and_then(|rest| rest.strip_suffix(literal_bytes(pieces.last())));
                self.texts.extend(core.map(<[u8]>::to_vec));
            }
            if let ([code], false) = (&text[..], how.is_equality()) {
                self.texts.extend([vec![code.wrapping_sub(1)], vec![code.wrapping_add(1)]]);
            }
            self.texts.insert(text);
        }
    }

    /// The single characters that are worth typing, beside `texts`.
    pub fn codes(&self) -> BTreeSet<u8> {
        let mut codes = self.tested_codes();
        let is_ranged = self.tests.iter().any(|test| !test.0.is_equality());
        let tested: Vec<u8> = codes.iter().copied().filter(|_| is_ranged).collect();
        let menus = tested
            .windows(2)
            .filter(|ends| ends[0].is_ascii_alphanumeric() && ends[1] - ends[0] <= MENU_LIMIT);
        codes.extend(menus.flat_map(|ends| ends[0]..ends[1]));
        if self.is_made_a_number && self.offsets.contains(&b'0'.into()) {
            codes.extend(b'0'..=b'9');
        }
        let parts = self.texts.iter().filter(|text| self.is_joined && !is_key_name(text));
        codes.extend(parts.flatten().take(VALUE_LIMIT));
        codes
    }

    /// The character codes on each side of every test.
    fn tested_codes(&self) -> BTreeSet<u8> {
        let shifts = self.offsets.iter().flat_map(|&offset| [offset, offset.wrapping_neg()]);
        let shifts: Vec<i32> = shifts.chain([0]).collect();
        let values = self.tests.iter().flat_map(|&(comparison, value)| match comparison {
            Comparison::Equal | Comparison::NotEqual => vec![value],
            _ => vec![value.wrapping_sub(1), value, value.wrapping_add(1)],
        });
        let codes =
            values.flat_map(|value| shifts.iter().map(move |shift| value.wrapping_add(*shift)));
        codes.filter(|_| self.is_made_a_number).filter_map(|code| u8::try_from(code).ok()).collect()
    }
}

fn literal_bytes(piece: Option<&Text>) -> &[u8] {
    if let Some(Text::Literal(bytes)) = piece { bytes } else { &[] }
}

/// Whether the value of `node` comes from one of the variables. A file function's result does not.
fn carries(node: Node<'_>, carriers: &BTreeSet<Variable>, origin: Option<Origin>) -> bool {
    match (node, node.variable()) {
        (_, Some(variable)) => {
            matches!(origin, Some(Origin::Variable(it)) if it == variable)
                || carriers.contains(&variable)
        }
        (Node::Number(Number::Call(Function::DiskSpace, _)), _) => {
            matches!(origin, Some(Origin::FreeSpace))
        }
        (Node::Number(Number::Call(function, _)), _) if *function != Function::ChrToInt => false,
        _ => node.children().into_iter().any(|child| carries(child, carriers, origin)),
    }
}

/// The variables that are given a value made from that of `origin`.
fn carriers(program: &Program, origin: Origin, in_reach: &[bool]) -> BTreeSet<Variable> {
    let mut carriers = BTreeSet::new();
    for _ in 0..PASS_LIMIT {
        let count = carriers.len();
        for (action, in_reach) in program.actions().zip(in_reach) {
            let value = match action {
                Action::SetNumber(_, number) => Node::Number(number),
                Action::SetText(_, text) => Node::Text(text),
                _ => continue,
            };
            if carries(value, &carriers, in_reach.then_some(origin)) {
                carriers.extend(action.assigned());
            }
        }
        if carriers.len() == count {
            break;
        }
    }
    carriers
}

/// A constant, or those that are assigned to a variable.
fn constants(program: &Program, number: &Number) -> Vec<i32> {
    match number {
        Number::Constant(value) => vec![*value],
        Number::Variable(slot, _) => {
            let values = program.actions().filter_map(|action| match action {
                Action::SetNumber(target, Number::Constant(value)) if target == slot => {
                    Some(*value)
                }
                _ => None,
            });
            values.take(VALUE_LIMIT).collect()
        }
        Number::Call(Function::ChrToInt, text) => match &**text {
            Text::Literal(bytes) => bytes.iter().take(1).map(|&code| code.into()).collect(),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// Values that `text` can have, following assignments `depth` deep.
fn literals(program: &Program, text: &Text, depth: usize) -> Vec<Vec<u8>> {
    match text {
        Text::Literal(bytes) => vec![bytes.clone()],
        Text::Unquoted(unquoted) => {
            let numbers = constants(program, &unquoted.number);
            let digits = numbers.iter().map(|value| value.to_string().into_bytes());
            if numbers.is_empty() { vec![unquoted.spelling.clone()] } else { digits.collect() }
        }
        Text::Character(code) => {
            constants(program, code).into_iter().map(|code| vec![code as u8]).collect()
        }
        Text::Join(pieces) => pieces.iter().fold(vec![Vec::new()], |starts, piece| {
            let ends = literals(program, piece, depth);
            let joined =
                starts.iter().flat_map(|start| ends.iter().map(|end| [&start[..], end].concat()));
            joined.take(VALUE_LIMIT).collect()
        }),
        Text::Variable(slot, _) if depth > 0 => {
            let assigned = program.actions().filter_map(|action| match action {
                Action::SetText(target, value) if target == slot => Some(value),
                _ => None,
            });
            assigned
                .flat_map(|value| literals(program, value, depth - 1))
                .take(VALUE_LIMIT)
                .collect()
        }
        Text::Variable(..) | Text::Volume => Vec::new(),
    }
}
