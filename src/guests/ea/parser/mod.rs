//! Turns lines into statements, and blocks and labels into jumps. A bad line never stops it.

mod expression;
mod scanner;
mod statement;

use std::collections::HashMap;

use scanner::{Scanner, is_blank};

use super::limits::{FINDING_LIMIT, LINE_LIMIT, ORIGINAL_LINE_LENGTH, SCRIPT_LIMIT_BYTES};
use super::syntax::{Action, Finding, Names, Program, Statement};
use crate::guests::Diagnostic;
use crate::guests::source::{Source, Span};

/// The program, and what is doubtful in it. Bad lines are in the program, as [`Action::Invalid`].
pub fn parse(source: &Source) -> Result<(Program, Vec<Finding>), Diagnostic> {
    let too_large = |limit: String| {
        let message = format!("the script is larger than the limit of {limit}");
        Err(Diagnostic::error(message).in_file(source.name()))
    };
    if source.text().len() > SCRIPT_LIMIT_BYTES {
        return too_large(format!("{} MB", SCRIPT_LIMIT_BYTES >> 20));
    }
    if source.lines().count() > LINE_LIMIT {
        return too_large(format!("{LINE_LIMIT} lines"));
    }
    let mut parser = Parser::new();
    source.lines().for_each(|(offset, line)| parser.line(offset, line));
    parser.link_jumps();
    let Parser { statements, number_names, text_names, findings, .. } = parser;
    Ok((Program { source: source.clone(), statements, number_names, text_names }, findings))
}

/// A `GOTO` or `GOSUB` whose label may come later.
struct Jump<'a> {
    index: usize,
    label: &'a str,
    span: Span,
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    depth: usize,
    open_parentheses: usize,
    is_in_condition: bool,
    /// Text up to this offset has failed as an expression. Trying it again could take exponential time.
    no_expression_before: u32,
    statements: Vec<Statement>,
    number_names: Names,
    text_names: Names,
    findings: Vec<Finding>,
    /// For each open block, the statements that jump to its next `ELSE` or `ENDIF`.
    blocks: Vec<Vec<usize>>,
    labels: HashMap<&'a str, usize>,
    lower_case_labels: HashMap<String, usize>,
    jumps: Vec<Jump<'a>>,
}

impl<'a> Parser<'a> {
    fn new() -> Self {
        Self {
            scanner: Scanner::new(0, ""),
            depth: 0,
            open_parentheses: 0,
            is_in_condition: false,
            no_expression_before: 0,
            statements: Vec::new(),
            number_names: Names::of_numbers(),
            text_names: Names::of_texts(),
            findings: Vec::new(),
            blocks: Vec::new(),
            labels: HashMap::new(),
            lower_case_labels: HashMap::new(),
            jumps: Vec::new(),
        }
    }

    fn line(&mut self, offset: usize, line: &'a str) {
        self.scanner = Scanner::new(offset, line);
        let start = self.scanner;
        let content = line.trim_end_matches(is_blank);
        if let Some((past_limit, _)) = content.char_indices().nth(ORIGINAL_LINE_LENGTH) {
            let span = Span::new(offset + past_limit, offset + content.len());
            self.findings.push(Finding::overflow(span, "line", ORIGINAL_LINE_LENGTH));
        }
        if self.is_at_last_word() {
            return;
        }
        if self.scanner.eat(":") {
            self.define_label();
        } else if self.assigned_name().is_none() && self.scanner.eat_keyword("else") {
            self.end_first_half(self.scanner.span_since(start));
        } else if self.assigned_name().is_none() && self.scanner.eat_keyword("endif") {
            self.end_block(self.scanner.span_since(start));
        } else {
            self.conditions_and_statement();
        }
        if !self.scanner.is_at_end() {
            let help = "remove it; a comment needs a line of its own";
            self.warn(self.scanner.rest_span(), "the rest of the line is ignored", help);
        }
    }

    /// Any number of `IF (...)`, then a statement, or nothing to open a block.
    fn conditions_and_statement(&mut self) {
        let mut conditions = Vec::new();
        let opens_block = loop {
            let start = self.scanner;
            if self.assigned_name().is_some() || !self.scanner.eat_keyword("if") {
                let action = self.statement();
                self.push(start, action);
                break false;
            }
            let action = self.test();
            let is_bad = action.is_err();
            conditions.push(self.push(start, action));
            if is_bad {
                break looks_like_block(start.rest());
            }
            if self.is_at_last_word() {
                break true;
            }
        };
        if opens_block { self.blocks.push(conditions) } else { self.lead_here(conditions) }
    }

    fn test(&mut self) -> Result<Action, Finding> {
        if !self.scanner.sees("(") {
            return Err(self.expected("`(`", "put the condition in parentheses"));
        }
        let condition = self.condition()?;
        let span = self.scanner.next_span();
        if self.scanner.eat_keyword("then") {
            self.warn(span, "`THEN` is reserved and does nothing", "remove it");
        }
        Ok(Action::If { condition, otherwise: None })
    }

    fn statement(&mut self) -> Result<Action, Finding> {
        if let Some(name) = self.assigned_name() {
            self.assignment(name)
        } else if self.scanner.eat_keyword("goto") {
            self.jump(Action::Goto(0))
        } else if self.scanner.eat_keyword("gosub") {
            self.jump(Action::Gosub(0))
        } else if let Some(word) = self.scanner.peek_word() {
            self.command(word)
        } else {
            Err(self.expected("a statement", "start with a keyword, a name, `:` or `#`"))
        }
    }

    /// The name before an equals sign. Keywords are not reserved there.
    fn assigned_name(&self) -> Option<&'a str> {
        self.scanner.peek_word().filter(|word| {
            let after = self.scanner.past(word.len());
            after.sees("=") && !after.sees("==")
        })
    }

    fn push(&mut self, start: Scanner<'a>, action: Result<Action, Finding>) -> usize {
        let action = action.unwrap_or_else(|finding| {
            self.scanner.take_while(|_| true);
            Action::Invalid(Box::new(finding))
        });
        self.statements.push(Statement { span: self.scanner.span_since(start), action });
        self.statements.len() - 1
    }

    /// Makes the statement that comes next the target of these.
    fn lead_here(&mut self, indices: Vec<usize>) {
        let here = self.statements.len();
        for index in indices {
            if let Action::If { otherwise: target, .. } | Action::Else { end: target } =
                &mut self.statements[index].action
            {
                *target = Some(here);
            }
        }
    }

    fn end_first_half(&mut self, span: Span) {
        let index = self.statements.len();
        let is_else = |&index: &usize| matches!(self.statements[index].action, Action::Else { .. });
        match self.blocks.last_mut().filter(|block| !block.iter().any(is_else)) {
            Some(block) => {
                let conditions = std::mem::replace(block, vec![index]);
                self.statements.push(Statement { span, action: Action::Else { end: None } });
                self.lead_here(conditions);
            }
            None => {
                let finding = Finding::error(span, "this `ELSE` belongs to no `IF`", BLOCK_HELP);
                self.statements
                    .push(Statement { span, action: Action::Invalid(Box::new(finding)) });
            }
        }
    }

    fn end_block(&mut self, span: Span) {
        match self.blocks.pop() {
            Some(block) => self.lead_here(block),
            None => {
                self.findings.push(Finding::error(span, "this `ENDIF` ends no `IF`", BLOCK_HELP))
            }
        }
    }

    fn label(&mut self) -> (&'a str, Span) {
        let start = self.scanner;
        let label = self.scanner.take_while(|character| !is_blank(character));
        (label.trim_matches([':', '"']), self.scanner.span_since(start))
    }

    fn define_label(&mut self) {
        let (label, span) = self.label();
        if label.is_empty() {
            self.warn(span, "the label has no name", "put a name after the colon");
        } else if self.labels.contains_key(label) {
            let message = format!("there is a label `{label}` already, and jumps go to that one");
            self.warn(span, message, "give this one another name");
        } else {
            self.labels.insert(label, self.statements.len());
            self.lower_case_labels.entry(label.to_lowercase()).or_insert(self.statements.len());
        }
    }

    fn jump(&mut self, action: Action) -> Result<Action, Finding> {
        self.scanner.eat(":");
        if self.scanner.is_at_end() {
            return Err(self.expected("a label", "name the label to go to"));
        }
        let (label, span) = self.label();
        self.jumps.push(Jump { index: self.statements.len(), label, span });
        Ok(action)
    }

    fn link_jumps(&mut self) {
        for Jump { index, label, span } in std::mem::take(&mut self.jumps) {
            let exact = self.labels.get(label).copied();
            let found =
                exact.or_else(|| self.lower_case_labels.get(&label.to_lowercase()).copied());
            match (&mut self.statements[index].action, found) {
                (Action::Goto(target) | Action::Gosub(target), Some(found)) => *target = found,
                (action, _) => {
                    let message = format!("there is no label `{label}`");
                    let help = "check its spelling, or add a line with a colon and that name";
                    *action = Action::Invalid(Box::new(Finding::error(span, message, help)));
                }
            }
            if exact != found {
                self.warn(span, "the label differs in letter case", "spell both the same way");
            }
        }
    }

    /// Whether nothing but a comment is left of the line.
    fn is_at_last_word(&self) -> bool {
        self.scanner.is_at_end() || self.scanner.sees("#")
    }

    fn expected(&self, what: &str, help: &'static str) -> Finding {
        let place = if self.scanner.is_at_end() { "at the end of the line" } else { "here" };
        Finding::error(self.scanner.next_span(), format!("{what} is wanted {place}"), help)
    }

    fn warn(&mut self, span: Span, message: impl Into<String>, help: &'static str) {
        if self.findings.len() <= FINDING_LIMIT {
            self.findings.push(Finding::warning(span, message, help));
        }
    }
}

const BLOCK_HELP: &str =
    "a block is `IF (condition)` alone on its line, at most one `ELSE`, and `ENDIF`";

/// Whether an `IF` line with a bad condition was meant to have an `ENDIF`.
fn looks_like_block(line: &str) -> bool {
    let after_condition =
        line.rsplit_once(')').map(|(_, after)| after.trim_start_matches(is_blank));
    match after_condition {
        Some(after) => after.is_empty() || after.eq_ignore_ascii_case("then"),
        None => !line.split([' ', '\t', '"']).skip(1).any(is_statement_keyword),
    }
}

/// Whether a line that starts with `word` is a statement of this language.
fn is_statement_keyword(word: &str) -> bool {
    const KEYWORDS: [&str; 14] = [
        "atdialog", "atsay", "cls", "color", "copy", "dialog", "exit", "fclose", "fsay", "gosub",
        "goto", "return", "say", "unpack",
    ];
    KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}
