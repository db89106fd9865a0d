//! A one-pass compiler. This file has statements and blocks.

mod expression;
mod lexer;

use std::collections::HashMap;

use super::code::{Code, Instruction};
use super::limits;
use super::value::Operator;
use super::variables::Variables;
use super::words;
use crate::guests::Diagnostic;
use crate::guests::novel::{Fault, Findings, Outcome, check_limit, excerpt, fail};
use crate::guests::source::{Source, Span};
use lexer::{Keyword, Kind, Lexer, Token};

/// The code is fit to run only if no error was added to `findings`.
pub fn compile(
    name: &str,
    source: &Source,
    variables: &mut Variables,
    findings: &mut Findings,
) -> Code {
    let mut lexer = Lexer::new(source.text());
    let code = Code {
        name: name.into(),
        source: source.clone(),
        instructions: Vec::new(),
        spans: Vec::new(),
        labels: HashMap::new(),
        references: Vec::new(),
    };
    let token = lexer.next_token();
    let (blocks, previous) = (Vec::new(), token.span);
    let mut compiler = Compiler {
        lexer,
        token,
        previous,
        code,
        variables,
        findings,
        blocks,
        depth: 0,
        is_lost: false,
    };
    compiler.compile_all();
    compiler.code
}

/// Whether one of the first lines is of a kind that only this language has.
pub fn looks_like_script(text: &str) -> bool {
    const LINE_COUNT: usize = 2_000;
    // In the other languages a semicolon starts a comment.
    text.lines().take(LINE_COUNT).filter(|line| !line.trim_start().starts_with(';')).any(is_telling)
}

fn is_telling(line: &str) -> bool {
    let mut lexer = Lexer::new(line);
    let [first, second, third] = [(); 3].map(|()| lexer.next_token());
    let spelling = line[first.span.start as usize..first.span.end as usize].to_ascii_lowercase();
    match (first.kind, second.kind, third.kind) {
        (Kind::Label(name), ..) => !name.contains([' ', '\t', '=']),
        (Kind::Dollar, Kind::Open | Kind::Dollar, _) => line.contains(":="),
        (Kind::Dollar, _, Kind::Assignment(_)) => true,
        (Kind::Word(_), ..) => {
            spelling.contains('.') || matches!(spelling.as_str(), "print" | "waitkey")
        }
        (Kind::Quoted(..), Kind::End, _) => true,
        (Kind::Keyword(Keyword::If | Keyword::While), ..) => {
            line.contains(":=") || line.contains(" then print ")
        }
        _ => false,
    }
}

struct Compiler<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    /// The span of the token before.
    previous: Span,
    code: Code,
    variables: &'a mut Variables,
    findings: &'a mut Findings,
    blocks: Vec<Block>,
    depth: usize,
    /// An error has upset the blocks under this label, so further complaints about them are noise.
    is_lost: bool,
}

struct Block {
    /// `If`, `Else` or `While`.
    keyword: Keyword,
    span: Span,
    /// Where the condition starts.
    head: usize,
    /// The jump that leads past the block.
    exit: usize,
    style: Style,
}

/// The 2017 notation had `if` without `then`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Current,
    Old,
    /// Ends with its line.
    OldOneLine,
}

impl<'a> Compiler<'a> {
    fn advance(&mut self) -> Token<'a> {
        self.previous = self.token.span;
        std::mem::replace(&mut self.token, self.lexer.next_token())
    }

    fn spelling(&self, span: Span) -> &str {
        excerpt(&self.code.source.text()[span.start as usize..span.end as usize])
    }

    /// Returns its index.
    fn emit(&mut self, instruction: Instruction, span: Span) -> usize {
        self.code.instructions.push(instruction);
        self.code.spans.push(span);
        self.code.instructions.len() - 1
    }

    fn check_size(&self) -> Outcome {
        check_limit(self.code.instructions.len(), limits::INSTRUCTIONS, "instructions in a script")
    }

    fn truncate(&mut self, length: usize) {
        self.code.instructions.truncate(length);
        self.code.spans.truncate(length);
    }

    fn report(&mut self, is_error: bool, span: Span, message: &str) {
        self.findings.add(is_error, || Diagnostic::warning(message).at(&self.code.source, span));
    }

    fn warn_of_old_form(&mut self, span: Span, advice: &str) {
        self.report(
            false,
            span,
            &format!("this is the old notation, which the engine refuses; {advice}"),
        );
    }

    /// Fails on the token that is next.
    fn unexpected<T>(&mut self, wanted: &str) -> Outcome<T> {
        let found = self.spelling(self.token.span);
        match self.token.kind {
            Kind::Invalid => self.lexer.fault.take().map_or_else(|| fail("unreadable text"), Err),
            Kind::End | Kind::Label(_) => fail(format!("{wanted} is missing")),
            _ => fail(format!("{wanted} is needed here, not `{found}`")),
        }
    }

    fn compile_all(&mut self) {
        while !matches!(self.token.kind, Kind::End) {
            let first = self.token.span;
            let Err(fault) = self.statement() else { continue };
            let has_left_line = self.token.starts_line && self.token.span != first;
            let is_at_fault = !has_left_line && !matches!(self.token.kind, Kind::End);
            let span = if is_at_fault { self.token.span } else { self.previous };
            self.report(true, span, fault.to_diagnostic().message());
            if let Fault::Limit(_) = fault {
                return;
            }
            (self.is_lost, self.depth) = (true, 0);
            while self.token.span == first || !self.token.starts_line {
                if let Kind::End = self.advance().kind {
                    break;
                }
            }
        }
        self.end_section();
    }

    fn statement(&mut self) -> Outcome {
        self.check_size()?;
        while self.token.starts_line
            && self.blocks.last().is_some_and(|b| b.style == Style::OldOneLine)
        {
            self.close_block();
        }
        let Token { kind, span, .. } = self.token;
        match kind {
            Kind::Label(name) => self.label(name, span),
            Kind::Keyword(keyword) => self.flow(keyword, span)?,
            Kind::Word(word) => {
                self.emit(Instruction::Statement, span);
                self.advance();
                self.invocation(word, span)?;
            }
            Kind::Quoted(..) => {
                self.emit(Instruction::Statement, span);
                self.token.starts_line = false;
                self.invocation(words::PRINT, span)?;
            }
            Kind::Bare(word) if word.eq_ignore_ascii_case("let") => {
                self.warn_of_old_form(span, "leave out `let`");
                self.advance();
            }
            Kind::Bare(word) => return fail(format!("unknown command `{}`", excerpt(word))),
            Kind::Parameter(_) => {
                return fail(format!(
                    "`{}` names an argument, but follows no word of power",
                    self.spelling(span)
                ));
            }
            _ => self.expression_statement(span)?,
        }
        Ok(())
    }

    fn expression_statement(&mut self, span: Span) -> Outcome {
        let start = self.emit(Instruction::Statement, span);
        self.assignment()?;
        if let [Instruction::Load(_), .., Instruction::Operate(Operator::Equal)] =
            self.code.instructions[start + 1..]
        {
            self.report(
                false,
                span.to(self.previous),
                "`=` compares, and the result is unused; `:=` assigns",
            );
        }
        Ok(())
    }

    fn label(&mut self, name: &str, span: Span) {
        self.end_section();
        let start = self.code.instructions.len();
        if self.code.labels.insert(name.to_ascii_lowercase().into(), start).is_some() {
            self.report(
                false,
                span,
                &format!("the label `{name}` is defined again; this one counts"),
            );
        }
        self.advance();
    }

    /// Blocks cannot span a label.
    fn end_section(&mut self) {
        while let Some(block) = self.blocks.last() {
            if block.style != Style::OldOneLine && !self.is_lost {
                let message = format!("this `{}` has no `end`", self.spelling(block.span));
                self.report(true, block.span, &message);
            }
            self.close_block();
        }
        self.is_lost = false;
    }

    fn flow(&mut self, keyword: Keyword, span: Span) -> Outcome {
        let open =
            self.blocks.last().map(|block| (block.keyword, block.style == Style::OldOneLine));
        match (keyword, open) {
            (Keyword::If | Keyword::While, _) => return self.open_block(keyword, span),
            (Keyword::Else, Some((Keyword::If, false))) => self.start_else(span),
            (Keyword::End, Some((_, false))) => {
                if self.spelling(span).len() > "end".len() {
                    self.warn_of_old_form(span, "write `end`");
                }
                self.close_block();
                self.advance();
            }
            _ if self.is_lost => drop(self.advance()),
            _ => return fail(format!("this `{}` belongs to no block", self.spelling(span))),
        }
        Ok(())
    }

    fn open_block(&mut self, keyword: Keyword, span: Span) -> Outcome {
        check_limit(self.blocks.len() + 1, limits::NESTING, "nested blocks")?;
        let head = self.emit(Instruction::Statement, span);
        self.advance();
        self.expression()?;
        let style = match (keyword, self.token.kind) {
            (Keyword::If, Kind::Keyword(Keyword::Then))
            | (Keyword::While, Kind::Keyword(Keyword::Do)) => {
                self.advance();
                Style::Current
            }
            (
                Keyword::If,
                Kind::Colon
                | Kind::Word(_)
                | Kind::Quoted(..)
                | Kind::Dollar
                | Kind::Keyword(Keyword::If),
            ) => {
                self.warn_of_old_form(span, "write `if ... then ... end`");
                self.old_style()
            }
            (Keyword::If, _) => return self.unexpected("`then`"),
            _ => return self.unexpected("`do`"),
        };
        let exit = self.emit(Instruction::JumpUnless(0), span);
        self.blocks.push(Block { keyword, span, head, exit, style });
        Ok(())
    }

    /// In the old notation, what follows on the same line is the whole block.
    fn old_style(&mut self) -> Style {
        if let Kind::Colon = self.token.kind {
            self.advance();
        }
        if self.token.starts_line { Style::Old } else { Style::OldOneLine }
    }

    fn start_else(&mut self, span: Span) {
        let exit = self.emit(Instruction::Jump(0), span);
        self.advance();
        if let Some(block) = self.blocks.pop() {
            self.aim_here(block.exit);
            let style = if block.style == Style::Old { self.old_style() } else { block.style };
            self.blocks.push(Block { keyword: Keyword::Else, span, exit, style, ..block });
        }
    }

    fn close_block(&mut self) {
        if let Some(block) = self.blocks.pop() {
            if block.keyword == Keyword::While {
                self.emit(Instruction::Jump(block.head), block.span);
            }
            self.aim_here(block.exit);
        }
    }

    fn aim_here(&mut self, jump: usize) {
        let here = self.code.instructions.len();
        if let Instruction::Jump(target) | Instruction::JumpUnless(target) =
            &mut self.code.instructions[jump]
        {
            *target = here;
        }
    }
}
