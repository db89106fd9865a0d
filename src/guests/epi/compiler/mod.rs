//! The compiler: one pass over the lines, with forward labels patched at the end.

mod lexer;
mod names;
mod operands;
#[cfg(test)]
mod tests;

use super::code::{CODE_LIMIT_WORDS, Code, Type};
use super::opcode::{Form, Opcode, RETURN_INDEX};
use crate::guests::Diagnostic;
use crate::guests::source::{Source, Span};
use lexer::Token;
use names::{Labels, Variables};

/// After so many, more would not help.
const FINDING_LIMIT: usize = 100;

/// A synonym, what it stands for, and an operand that it implies with its position.
const SYNONYMS: [(&str, &str, usize, &str); 7] = [
    ("INC", "ADD", 1, "1"),
    ("DEC", "SUB", 1, "1"),
    ("ZERO", "ASSIGN", 1, "0"),
    ("CLEAR", "SET", 1, "\"\""),
    ("FULLTRIM", "TRIM", 0, "0"),
    ("RIGHTTRIM", "TRIM", 0, "1"),
    ("LEFTTRIM", "TRIM", 0, "2"),
];

pub struct Compiled {
    /// Fit to run only if there are no errors.
    pub code: Code,
    /// The statement behind each instruction.
    pub spans: Vec<Span>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

struct Fault {
    span: Span,
    message: String,
    help: Option<String>,
}

impl Fault {
    fn new(token: Token, message: impl Into<String>) -> Self {
        Self { span: token.span, message: message.into(), help: None }
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    fn placed(self, source: &Source) -> Diagnostic {
        let warning = Diagnostic::warning(self.message).at(source, self.span);
        self.help.iter().fold(warning, Diagnostic::help)
    }
}

#[derive(Default)]
struct Compiler<'a> {
    bytes: Vec<u8>,
    spans: Vec<Span>,
    variables: Variables,
    labels: Labels<'a>,
    open_loops: Vec<Token<'a>>,
    warnings: Vec<Fault>,
    statement_span: Span,
}

pub fn compile(source: &Source) -> Compiled {
    let mut compiler = Compiler::default();
    let (mut tokens, mut errors) = (Vec::new(), Vec::new());
    let mut lines = source.lines();
    for (offset, line) in &mut lines {
        tokens.clear();
        let split = lexer::split(line, offset, &mut tokens);
        errors.extend(split.and_then(|()| compiler.line(&mut tokens)).err());
        if errors.len() == FINDING_LIMIT || compiler.is_too_long() {
            break;
        }
    }
    if lines.next().is_none() {
        let unclosed = compiler.open_loops.iter();
        let unclosed = unclosed.map(|&token| Fault::new(token, "this LOOP has no ENDLOOP"));
        errors.extend(unclosed.take(FINDING_LIMIT));
        errors.extend(compiler.labels.patch(&mut compiler.bytes).take(FINDING_LIMIT));
    }
    errors.sort_by_key(|fault| fault.span.start);
    Compiled {
        code: Code { allocators: compiler.variables.allocators, bytes: compiler.bytes },
        spans: compiler.spans,
        errors: errors.into_iter().map(|fault| fault.placed(source).into_error()).collect(),
        warnings: compiler.warnings.into_iter().map(|fault| fault.placed(source)).collect(),
    }
}

/// Nearly all the first lines must open with a word of EPI's, and one must be no other language's.
pub fn recognises(source: &Source) -> bool {
    let (mut is_distinct, mut known, mut unknown) = (false, 0, 0);
    for (_, line) in source.lines().take(1000) {
        let mut tokens = Vec::new();
        let is_sound = lexer::split(line, 0, &mut tokens).is_ok();
        let Some(&first) = tokens.first().filter(|first| !first.text.starts_with(':')) else {
            continue;
        };
        let is_declaration = names::declared_type(first).is_some();
        // Fido has an OUTPUT too.
        let has_token_or_destination = line.contains('@') || tokens.len() > 2;
        is_distinct |= is_declaration
            || first.is("OUTLANG")
            || first.is("SHELL")
            || first.is("OUTPUT") && has_token_or_destination;
        let is_command = Form::named(first.text).is_some()
            || SYNONYMS.iter().any(|synonym| first.is(synonym.0))
            || first.is("CALC")
            || first.is("RETURN");
        if is_sound && (is_declaration || is_command) { known += 1 } else { unknown += 1 }
    }
    is_distinct && known > 4 * unknown
}

impl<'a> Compiler<'a> {
    fn is_too_long(&self) -> bool {
        self.bytes.len() > 2 * CODE_LIMIT_WORDS
    }

    fn line(&mut self, tokens: &mut Vec<Token<'a>>) -> Result<(), Fault> {
        let Some(&last) = tokens.last() else { return Ok(()) };
        let command = tokens.remove(0);
        self.statement_span = command.span.to(last.span);
        if command.text.starts_with(':') {
            self.labels.define(command, (self.bytes.len() / 2) as u32)?;
            return tokens.first().map_or(Ok(()), |&extra| {
                Err(Fault::new(extra, "a label must have its line to itself"))
            });
        }
        match names::declared_type(command) {
            Some(of_type) => self.declaration(command, of_type, tokens),
            None if command.is("CALC") => self.calculation(command, tokens),
            None if command.is("RETURN") => self.return_statement(tokens),
            None => self.command(command, tokens),
        }?;
        if self.is_too_long() {
            return Err(Fault::new(command, "the code is larger than the limit of 32 MB"));
        }
        Ok(())
    }

    fn declaration(
        &mut self,
        keyword: Token<'a>,
        of_type: Type,
        operands: &[Token<'a>],
    ) -> Result<(), Fault> {
        let (name, value) = match *operands {
            [name] => (name, None),
            [name, value] => (name, Some(value)),
            _ => {
                let fault = Fault::new(keyword, "a declaration takes a name, and maybe a value");
                return Err(fault.help(format!("write `{} name [value]`", keyword.text)));
            }
        };
        let info = match (of_type, value) {
            (Type::String, _) => names::string_size(keyword),
            (_, Some(value)) => names::first_value(of_type, value),
            (_, None) => Ok(0),
        };
        // Declared even when faulty, so that its uses raise no errors of their own.
        self.variables.declare(name, of_type, *info.as_ref().unwrap_or(&1))?;
        info?;
        match (of_type, value) {
            (Type::String, Some(value)) => {
                self.instruction(keyword.implying("SET"), &[name, value])
            }
            _ => Ok(()),
        }
    }

    fn return_statement(&mut self, operands: &[Token<'a>]) -> Result<(), Fault> {
        if let Some(&extra) = operands.first() {
            return Err(Fault::new(extra, "RETURN takes no operand"));
        }
        self.bytes.extend((Opcode::Jump as u16).to_le_bytes());
        self.bytes.extend(RETURN_INDEX.to_le_bytes());
        self.spans.push(self.statement_span);
        Ok(())
    }

    fn calculation(&mut self, command: Token<'a>, operands: &[Token<'a>]) -> Result<(), Fault> {
        let usage = |token, message: &str| {
            Fault::new(token, message)
                .help("write `CALC variable a+b*c`; it works from left to right, without brackets")
        };
        let [variable, expression @ ..] = operands else {
            return Err(usage(command, "CALC needs a variable"));
        };
        let mut parts = expression.iter().flat_map(|token| token.split_at_operators());
        let (mut operation, mut operator) = ("ASSIGN", *variable);
        loop {
            let amount = parts.next().ok_or_else(|| usage(operator, "a number must follow"))?;
            if amount.is("(") {
                return Err(usage(amount, "CALC has no brackets"));
            }
            if operation != "ASSIGN" && amount.is(variable.text) {
                let message = format!("`{}` already holds the result so far", amount.text);
                self.warn(Fault::new(amount, message).help("calculate in another variable"));
            }
            let operands = [*variable, *variable, amount];
            let operands = &operands[usize::from(operation != "MOD")..];
            self.instruction(operator.implying(operation), operands)?;
            let Some(next) = parts.next().filter(|_| !self.is_too_long()) else { return Ok(()) };
            operator = next;
            operation = match operator.text {
                "+" => "ADD",
                "-" => "SUB",
                "*" => "MUL",
                "/" => "DIV",
                "%" => "MOD",
                _ => return Err(usage(operator, "expected one of + - * / %")),
            };
        }
    }

    /// Spells out synonyms and omitted operands.
    fn command(&mut self, command: Token<'a>, operands: &mut Vec<Token<'a>>) -> Result<(), Fault> {
        let mut name = command;
        if let Some(&(_, meant, position, implied)) = SYNONYMS.iter().find(|s| command.is(s.0)) {
            if operands.is_empty() {
                return Err(Fault::new(command, format!("{} needs a variable", command.text)));
            }
            operands.insert(position, command.implying(implied));
            name = command.implying(meant);
        }
        let form = form_of(name)?;
        match (form.opcode, &operands[..]) {
            (Opcode::Add | Opcode::Sub, [_]) | (Opcode::Loop, [_, _, _]) => {
                operands.push(command.implying("1"));
            }
            (Opcode::Assign, [_]) => operands.push(command.implying("0")),
            (Opcode::Set, [_]) => operands.push(command.implying("\"\"")),
            (Opcode::Extend, [_, _]) => operands.push(command.implying("32")),
            (Opcode::CardDeal, [_, _]) => operands.push(command.implying("65535")),
            (Opcode::Input, [_]) => operands.push(command.implying("LINE")),
            (Opcode::Filter, &[text]) | (Opcode::Trim, &[_, text]) => operands.push(text),
            (Opcode::If, [_, _]) => {
                operands.splice(1..1, ["<>", "0"].map(|text| command.implying(text)));
            }
            _ => {}
        }
        match form.opcode {
            Opcode::Loop => self.open_loops.push(command),
            Opcode::EndLoop if self.open_loops.pop().is_none() => {
                return Err(Fault::new(command, "this ENDLOOP has no LOOP"));
            }
            _ => {}
        }
        self.emit(form, name, operands)
    }

    fn instruction(&mut self, name: Token<'a>, operands: &[Token<'a>]) -> Result<(), Fault> {
        self.emit(form_of(name)?, name, operands)
    }

    fn warn(&mut self, fault: Fault) {
        if self.warnings.len() < FINDING_LIMIT {
            self.warnings.push(fault);
        }
    }
}

fn form_of(name: Token) -> Result<&'static Form, Fault> {
    Form::named(name.text)
        .ok_or_else(|| Fault::new(name, format!("`{}` is not an EPI command", name.text)))
}
