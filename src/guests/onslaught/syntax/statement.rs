//! Splitting lines into labels, commands and text.

use std::collections::HashSet;

use super::cursor::{Cursor, is_name_part, is_name_start};
use super::{Action, Expr, ExpressionParser, Names, Place, Statement};
use crate::guests::Diagnostic;
use crate::guests::novel::{Fault, Outcome, check_limit, fail};
use crate::guests::onslaught::commands::{self, Command};
use crate::guests::onslaught::limits;
use crate::guests::source::{Source, Span};

pub fn parse(
    parts: &[Source],
    names: &mut Names,
    statements: &mut Vec<Statement>,
) -> Result<(), Diagnostic> {
    let subroutines = parts.iter().flat_map(|part| declared_subroutines(part.text())).collect();
    let builtins = commands::by_name();
    let mut line = 0;
    for (part, source) in (0..=u8::MAX).zip(parts) {
        let cursor = Cursor::new(source.text());
        let (subroutines, builtins) = (&subroutines, &builtins);
        let mut parser = Parser {
            source,
            part,
            cursor,
            names,
            statements,
            subroutines,
            builtins,
            line,
            counted_to: 0,
        };
        while !parser.cursor.rest().is_empty() {
            parser.parse_line()?;
        }
        line = parser.line_at(source.text().len()) + u32::from(!source.text().ends_with('\n'));
    }
    Ok(())
}

/// Found ahead of parsing, because they may replace built-in commands anywhere in the script.
fn declared_subroutines(text: &str) -> impl Iterator<Item = String> {
    let lines = text.lines().filter(|line| line.trim_start().starts_with(is_name_start));
    lines.flat_map(|line| line.split(';').take(1).flat_map(|code| code.split(':'))).filter_map(
        |code| {
            let mut cursor = Cursor::new(code);
            (cursor.eat_word("defsub") && is_name_start(cursor.peek_token())).then(|| cursor.word())
        },
    )
}

struct Parser<'a> {
    source: &'a Source,
    part: u8,
    cursor: Cursor<'a>,
    names: &'a mut Names,
    statements: &'a mut Vec<Statement>,
    subroutines: &'a HashSet<String>,
    builtins: &'a commands::Table,
    /// The number of the line that holds the offset `counted_to`.
    line: u32,
    counted_to: usize,
}

impl Parser<'_> {
    fn line_at(&mut self, offset: usize) -> u32 {
        let passed = &self.source.text().as_bytes()[self.counted_to..offset];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count() as u32;
        self.counted_to = offset;
        self.line
    }

    /// One line, with those that `/` and trailing commas join to it.
    fn parse_line(&mut self) -> Result<(), Diagnostic> {
        let (first, line_start) = (self.statements.len(), self.cursor.offset as u32);
        self.cursor.has_joined = false;
        while self.find_statement(self.statements.len() == first) {
            let start = self.cursor.offset;
            let joined_to = self.cursor.has_joined.then_some(line_start);
            let action = check_limit(self.statements.len() + 1, limits::STATEMENTS, "statements")
                .and_then(|()| self.action());
            let action = match action {
                Ok(action) => action,
                Err(fault @ Fault::Limit(_)) => {
                    return Err(fault.to_diagnostic().at(self.source, Span::new(start, start)));
                }
                Err(fault) => {
                    self.cursor.offset = start;
                    self.skip_command();
                    Action::Malformed(fault)
                }
            };
            let (span, part) = (Span::new(start, self.cursor.offset), self.part);
            let has_open_string = std::mem::take(&mut self.cursor.has_open_string);
            let line = self.line_at(start);
            self.statements.push(Statement {
                action,
                span,
                part,
                line,
                joined_to,
                has_open_string,
            });
        }
        self.skip_line();
        let end = Place(self.statements.len() as u32);
        for statement in &mut self.statements[first..] {
            if let Action::If { line_end, .. } = &mut statement.action {
                *line_end = end;
            }
        }
        Ok(())
    }

    /// Moves to the next statement of the line, if it has one.
    fn find_statement(&mut self, is_first: bool) -> bool {
        // At the start of a line, a full-width space is text.
        let is_gap = |c| matches!(c, ' ' | '\t' | ':') || c == '\u{3000}' && !is_first;
        let rest = self.cursor.rest();
        let found = rest.trim_start_matches(is_gap);
        self.cursor.offset += rest.len() - found.len();
        if !is_first && found.starts_with("/\n") {
            self.cursor.peek();
            return !self.cursor.rest().starts_with(['\n', ';']) && self.skip_joined_gap();
        }
        !found.is_empty() && !found.starts_with(['\n', ';'])
    }

    fn skip_joined_gap(&mut self) -> bool {
        while self.cursor.eat_token(':') {}
        !matches!(self.cursor.peek(), '\n' | ';')
    }

    fn skip_line(&mut self) {
        self.cursor.offset += self.cursor.rest_of_line().len();
        self.cursor.take();
    }

    /// To the colon or line end after a command that was not understood.
    fn skip_command(&mut self) {
        let mut open_quote = None;
        loop {
            match (self.cursor.peek(), open_quote) {
                ('\n', _) | (':' | ';', None) => return,
                (mark @ ('"' | '`'), None) => open_quote = Some(mark),
                (mark, Some(quote)) if mark == quote => open_quote = None,
                _ => {}
            }
            if self.cursor.take() == ',' && open_quote.is_none() {
                self.continue_list();
            }
        }
    }

    fn action(&mut self) -> Outcome<Action> {
        match self.cursor.rest().chars().next() {
            Some('~') => {
                self.cursor.take();
                Ok(Action::Mark)
            }
            Some('*') => self.label(),
            Some(first) if is_name_start(first) => self.command(),
            _ => Ok(self.text()),
        }
    }

    fn label(&mut self) -> Outcome<Action> {
        while self.cursor.eat('*') {}
        self.cursor.peek_token();
        match self.cursor.word() {
            word if word.is_empty() => fail("a label's name is missing"),
            word => Ok(Action::Label(self.names.add(&word))),
        }
    }

    /// In text a last `/` only holds back the new line, and a command may follow. A line that
    /// starts with some other word is joined on.
    fn text(&mut self) -> Action {
        loop {
            let line = self.cursor.rest_of_line();
            self.cursor.offset += line.len();
            let mut next = Cursor::new(self.cursor.rest().get(1..).unwrap_or_default());
            if !line.ends_with('/') || !is_name_start(next.peek_token()) || self.is_command(next) {
                return Action::Text;
            }
            self.cursor.offset += 1;
        }
    }

    fn builtin(&self, word: &str) -> Option<&'static Command> {
        self.builtins.get(word.strip_prefix('_').unwrap_or(word)).copied()
    }

    fn is_command(&self, mut cursor: Cursor) -> bool {
        let word = cursor.word();
        matches!(word.as_str(), "if" | "notif")
            || self.subroutines.contains(&word)
            || self.builtin(&word).is_some()
    }

    fn command(&mut self) -> Outcome<Action> {
        let word = self.cursor.word();
        if self.subroutines.contains(&word) {
            return Ok(Action::Subroutine(self.names.add(&word), self.operands()?.into()));
        }
        if matches!(word.as_str(), "if" | "notif") {
            return self.condition(word == "notif");
        }
        let Some(command) = self.builtin(&word) else {
            self.skip_command();
            return Ok(Action::Unknown);
        };
        let operands = match command.name {
            "for" => self.loop_header()?,
            _ => self.operands()?,
        };
        command.check_operands(&operands)?;
        Ok(Action::Builtin(command, operands.into()))
    }

    fn condition(&mut self, is_notif: bool) -> Outcome<Action> {
        let condition = match self.expression() {
            // What a condition guards must not run when the condition cannot be read.
            Err(fault @ Fault::Failed(_)) => {
                self.cursor.offset += self.cursor.rest_of_line().len();
                return Ok(Action::Malformed(fault));
            }
            condition => condition?,
        };
        self.cursor.eat_word("then");
        Ok(Action::If { condition, is_notif, line_end: Place::default() })
    }

    /// `%v = first to last [step n]`, as a list of operands.
    fn loop_header(&mut self) -> Outcome<Vec<Expr>> {
        let mut add_name = |word: &str| Some(self.names.add(word));
        let counter = ExpressionParser::new(&mut self.cursor, &mut add_name).term()?;
        self.cursor.expect('=')?;
        let first = self.expression()?;
        if !self.cursor.eat_word("to") {
            return fail("`to` is missing");
        }
        let last = self.expression()?;
        let step = if self.cursor.eat_word("step") { self.expression()? } else { Expr::Number(1) };
        Ok(vec![counter, first, last, step])
    }

    fn expression(&mut self) -> Outcome<Expr> {
        let mut add_name = |word: &str| Some(self.names.add(word));
        ExpressionParser::new(&mut self.cursor, &mut add_name).expression()
    }

    /// Real scripts leave out commas, and the colon before the next command.
    fn operands(&mut self) -> Outcome<Vec<Expr>> {
        let mut operands = Vec::new();
        self.cursor.eat_token(',');
        let mut goes_on = ExpressionParser::can_start(self.cursor.peek_token());
        while goes_on {
            operands.push(self.expression()?);
            check_limit(operands.len(), limits::OPERANDS, "operands")?;
            goes_on = if self.cursor.eat_token(',') {
                while self.cursor.eat_token(',') {}
                self.continue_list();
                ExpressionParser::can_start(self.cursor.peek_token())
            } else {
                self.follows_without_comma()?
            };
        }
        Ok(operands)
    }

    fn follows_without_comma(&mut self) -> Outcome<bool> {
        match self.cursor.peek_token() {
            first if is_name_start(first) => Ok(!self.is_command(self.cursor)),
            first if is_name_part(first) || "\"`*%$?#".contains(first) => Ok(true),
            first if "\n:;\\@!~".contains(first) || !first.is_ascii() => Ok(false),
            stray => fail(format!("`{stray}` is out of place")),
        }
    }

    /// After a comma at the end of a line, moves on to the next operand. A comma before a line that
    /// starts with a command was a slip.
    fn continue_list(&mut self) {
        let mut ahead = self.cursor;
        while matches!(ahead.peek_token(), '\n' | ';') && !ahead.rest().is_empty() {
            ahead.offset += ahead.rest_of_line().len();
            ahead.take();
        }
        let mut after_word = ahead;
        after_word.word();
        if ahead.offset != self.cursor.offset
            && (after_word.peek_token() == ',' || !self.is_command(ahead))
        {
            self.cursor = ahead;
        }
    }
}
