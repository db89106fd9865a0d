//! A parsed script. A name's sigil fixes its type, so numbers and strings have a tree each.

use std::collections::HashMap;

use super::predefined::{PREDEFINED_NUMBERS, PREDEFINED_TEXTS};
use crate::guests::Diagnostic;
use crate::guests::source::{Source, Span};

/// A place in the table of number variables, or in that of string variables.
pub type Slot = usize;

#[derive(Debug)]
pub struct Program {
    pub source: Source,
    /// Blocks and labels have become jumps to an index; the length is the end of the script.
    pub statements: Vec<Statement>,
    pub number_names: Names,
    pub text_names: Names,
}

/// The variables of one type. The predefined ones have the first slots.
#[derive(Debug, Default)]
pub struct Names {
    names: Vec<String>,
    slots: HashMap<String, Slot>,
}

impl Names {
    pub fn of_numbers() -> Self {
        Self::starting_with(PREDEFINED_NUMBERS.iter().map(|&(name, _)| name))
    }

    pub fn of_texts() -> Self {
        Self::starting_with(PREDEFINED_TEXTS.iter().map(|&(name, _)| name))
    }

    fn starting_with<'a>(predefined: impl Iterator<Item = &'a str>) -> Self {
        let mut names = Self::default();
        predefined.for_each(|name| _ = names.intern(name));
        names
    }

    pub fn intern(&mut self, name: &str) -> Slot {
        self.slot(name).unwrap_or_else(|| {
            self.slots.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    pub fn slot(&self, name: &str) -> Option<Slot> {
        self.slots.get(name).copied()
    }

    pub fn all(&self) -> &[String] {
        &self.names
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Number(Slot),
    Text(Slot),
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub action: Action,
}

#[derive(Debug)]
pub enum Action {
    SetNumber(Slot, Number),
    SetText(Slot, Text),
    /// A function called for what it does.
    Discard(Number),
    /// `otherwise` is `None` when the block has no `ENDIF`.
    If {
        condition: Number,
        otherwise: Option<usize>,
    },
    /// The end of a block's first half.
    Else {
        end: Option<usize>,
    },
    Goto(usize),
    Gosub(usize),
    Return,
    Exit(Number),
    Cls,
    Color(Box<[Number; 2]>),
    Say(Text),
    AtSay(Box<Coordinates>, Text),
    Dialog(Box<Dialog>),
    FileSay(Box<Number>, Text),
    FileClose(Number),
    Transfer(Box<Transfer>),
    Run(Box<Run>),
    Nothing,
    /// The original reads a line at a time, so a bad line is an error only when it is reached.
    Invalid(Box<Finding>),
}

#[derive(Debug)]
pub struct Coordinates {
    pub row: Number,
    pub column: Number,
}

#[derive(Debug)]
pub struct Dialog {
    pub at: Option<Coordinates>,
    pub answer: Slot,
    pub length: Number,
    pub prompt: Text,
}

/// `COPY` or `UNPACK`.
#[derive(Debug)]
pub struct Transfer {
    pub unpacks: bool,
    pub source: Text,
    pub destination: Text,
    pub quiet: Text,
}

/// `CALL` or `EXEC`.
#[derive(Debug)]
pub struct Run {
    pub ends_script: bool,
    pub result: Option<Slot>,
    /// The program, then its arguments.
    pub words: Vec<Text>,
}

#[derive(Debug)]
pub enum Number {
    Constant(i32),
    Variable(Slot, Span),
    /// Worked from left to right. A list, so that a long line makes no deep tree.
    Chain(Box<Number>, Vec<Operation>),
    CompareTexts(Comparison, Box<[Text; 2]>),
    Call(Function, Box<Text>),
}

#[derive(Debug)]
pub struct Operation {
    pub operator: Operator,
    pub span: Span,
    pub operand: Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Compare(Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
}

impl Comparison {
    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    #[inline]
    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::Greater => left > right,
            Self::LessOrEqual => left <= right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

/// The functions from a string to a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    ChrToInt,
    ChangeFolder,
    ChangeDrive,
    Delete,
    DiskSpace,
    DriveValid,
    Exists,
    MakeFolder,
    Open,
}

#[derive(Debug)]
pub enum Text {
    Literal(Vec<u8>),
    Variable(Slot, Span),
    Join(Vec<Text>),
    Unquoted(Box<Unquoted>),
    Character(Box<Number>),
    Volume,
}

/// The digits of `number` when all its variables are set, and else the words as they are spelled.
#[derive(Debug)]
pub struct Unquoted {
    pub number: Number,
    pub spelling: Vec<u8>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    /// Overflows a buffer of the original: a warning, but an error under `--strict`.
    Overflow,
    Warning,
}

/// A diagnostic without its excerpt, which is made only for those that are shown.
#[derive(Clone, Debug)]
pub struct Finding {
    pub severity: Severity,
    pub span: Span,
    pub message: String,
    pub help: &'static str,
}

impl Finding {
    pub fn error(span: Span, message: impl Into<String>, help: &'static str) -> Self {
        Self { severity: Severity::Error, span, message: message.into(), help }
    }

    pub fn warning(span: Span, message: impl Into<String>, help: &'static str) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message, help) }
    }

    pub fn overflow(span: Span, what: &str, limit: usize) -> Self {
        let message = format!("the {what} is longer than {limit} characters");
        let help = "shorten it: it overflows a buffer of the original installer";
        Self { severity: Severity::Overflow, ..Self::error(span, message, help) }
    }

    pub fn unclosed_block(span: Span) -> Self {
        Self::error(span, "this block has no `ENDIF`", "add `ENDIF` after its last line")
    }

    pub fn stray_return(span: Span) -> Self {
        let help = "reach a subroutine only by `GOSUB`; `EXIT` above it keeps the flow out";
        Self::error(span, "`RETURN` without a `GOSUB`", help)
    }

    pub fn unquoted(span: Span) -> Self {
        Self::warning(span, "text without quotes is taken as it is spelled", "put it in quotes")
    }

    pub fn division_by_zero(span: Span) -> Self {
        Self::error(span, "division by zero", "divide only by a number that is not 0")
    }

    pub fn is_error(&self, strict: bool) -> bool {
        self.severity == Severity::Error || strict && self.severity == Severity::Overflow
    }

    pub fn diagnostic(&self, source: &Source, strict: bool) -> Diagnostic {
        let diagnostic = Diagnostic::warning(&self.message).at(source, self.span).help(self.help);
        if self.is_error(strict) { diagnostic.into_error() } else { diagnostic }
    }
}

impl Program {
    pub fn name(&self, variable: Variable) -> &str {
        match variable {
            Variable::Number(slot) => &self.number_names.all()[slot],
            Variable::Text(slot) => &self.text_names.all()[slot],
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> + use<> {
        let numbers = (0..self.number_names.all().len()).map(Variable::Number);
        numbers.chain((0..self.text_names.all().len()).map(Variable::Text))
    }

    /// The error for reading `variable` too early. One of those that are `set` may be meant.
    pub fn never_set(
        &self,
        variable: Variable,
        span: Span,
        mut set: impl Iterator<Item = Variable>,
    ) -> Finding {
        let name = self.name(variable);
        let stem = |variable| self.name(variable).trim_end_matches('$');
        match set.find(|&other| stem(other).eq_ignore_ascii_case(stem(variable))) {
            Some(other) => Finding::error(
                span,
                format!("`{name}` was never set, but `{}` was", self.name(other)),
                "spell it the same way: letter case and the `$` are part of a name",
            ),
            None => Finding::error(
                span,
                format!("`{name}` was never set"),
                "assign it a value before this line",
            ),
        }
    }
}
