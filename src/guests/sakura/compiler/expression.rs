//! Compiling expressions, and words of power with their arguments.

use super::Compiler;
use super::lexer::{Kind, Token};
use crate::guests::novel::{Outcome, check_limit, fail};
use crate::guests::sakura::code::{Instruction, Invocation, Reference};
use crate::guests::sakura::limits;
use crate::guests::sakura::value::{Operator, Prefix, Value};
use crate::guests::sakura::words::{Arguments, Parameter, Word};
use crate::guests::source::Span;

/// What the code of an expression leaves on the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Value,
    /// A value, fetched by the last instruction. It can be assigned to.
    Variable,
    /// A 0 that stands for no result.
    Nothing,
}

impl Compiler<'_> {
    pub(super) fn assignment(&mut self) -> Outcome<Shape> {
        let shape = self.expression()?;
        let Token { kind: Kind::Assignment(how), span, .. } = self.token else { return Ok(shape) };
        let store = match (shape, self.code.instructions.last()) {
            (Shape::Variable, Some(&Instruction::Load(slot))) => Instruction::Store(slot, how),
            (Shape::Variable, _) => Instruction::StoreNamed(how),
            _ => return fail("only a `$` variable can be assigned to"),
        };
        self.truncate(self.code.instructions.len() - 1);
        self.advance();
        self.nested(Self::assignment)?;
        self.emit(store, span);
        Ok(Shape::Nothing)
    }

    pub(super) fn expression(&mut self) -> Outcome<Shape> {
        self.operations(0)
    }

    fn nested(&mut self, compile: impl FnOnce(&mut Self) -> Outcome<Shape>) -> Outcome<Shape> {
        self.depth += 1;
        check_limit(self.depth, limits::NESTING, "levels of nesting")?;
        let shape = compile(self)?;
        self.depth -= 1;
        Ok(shape)
    }

    /// Operands joined by operators that bind more tightly than `level`.
    fn operations(&mut self, level: u8) -> Outcome<Shape> {
        let mut shape = self.operand()?;
        loop {
            let span = self.token.span;
            let operator = match self.token.kind {
                Kind::Operator(_) if self.is_at_dashed_name() => return Ok(shape),
                Kind::Operator(operator) if operator.level() > level => {
                    self.advance();
                    operator
                }
                Kind::Dollar if self.touches_text() && Operator::Add.level() > level => {
                    Operator::Add
                }
                _ => return Ok(shape),
            };
            self.operations(operator.level())?;
            self.emit(Instruction::Operate(operator), span);
            shape = Shape::Value;
        }
    }

    /// `$a$b` and `"a"$b` join.
    fn touches_text(&self) -> bool {
        self.previous.end == self.token.span.start
    }

    /// The old notation wrote `-time=5`.
    fn is_at_dashed_name(&self) -> bool {
        matches!(self.token.kind, Kind::Operator(Operator::Subtract)) && {
            let next = self.lexer.clone().next_token();
            matches!(next.kind, Kind::Parameter(_)) && next.span.start == self.token.span.end
        }
    }

    fn operand(&mut self) -> Outcome<Shape> {
        self.check_size()?;
        let Token { kind, span, .. } = self.token;
        let instruction = match kind {
            Kind::Open => return self.nested(Self::bracketed),
            Kind::Dollar => return self.nested(Self::variable),
            Kind::Prefix(prefix) => return self.prefixed(prefix),
            Kind::Operator(Operator::Subtract) => return self.prefixed(Prefix::Negate),
            Kind::Number(number) => Instruction::Push(Value::Number(number)),
            Kind::Bare(text) => Instruction::Push(Value::Text(text.into())),
            Kind::Quoted(text, mark) => Instruction::Push(Value::Text(unquoted(text, mark).into())),
            Kind::Word(_) if !self.token.starts_line => {
                let word = self.spelling(span);
                return fail(format!(
                    "`{word}` needs brackets to give a value, or quotes to be text"
                ));
            }
            _ => return self.unexpected("a value"),
        };
        self.advance();
        self.emit(instruction, span);
        Ok(Shape::Value)
    }

    fn prefixed(&mut self, prefix: Prefix) -> Outcome<Shape> {
        let span = self.advance().span;
        self.nested(Self::operand)?;
        self.emit(Instruction::Prefix(prefix), span);
        Ok(Shape::Value)
    }

    fn variable(&mut self) -> Outcome<Shape> {
        let (span, start) = (self.advance().span, self.code.instructions.len());
        self.operand()?;
        let load = match self.constant_since(start) {
            Some(name) => {
                self.truncate(start);
                Instruction::Load(self.variables.slot(&name.to_text())?)
            }
            None => Instruction::LoadNamed,
        };
        self.emit(load, span);
        Ok(Shape::Variable)
    }

    fn constant_since(&self, start: usize) -> Option<Value> {
        if let [Instruction::Push(value)] = &self.code.instructions[start..] {
            Some(value.clone())
        } else {
            None
        }
    }

    fn bracketed(&mut self) -> Outcome<Shape> {
        self.advance();
        let shape = match self.token.kind {
            Kind::Word(word) => {
                let span = self.advance().span;
                self.invocation(word, span)?;
                if word.has_result { Shape::Value } else { Shape::Nothing }
            }
            _ => self.assignment()?,
        };
        let Kind::Close = self.token.kind else { return self.unexpected("`)`") };
        self.advance();
        Ok(shape)
    }

    /// Unnamed arguments end with the word's line.
    pub(super) fn invocation(&mut self, word: &'static Word, span: Span) -> Outcome {
        let (mut names, mut constants, mut is_on_line) = (Vec::new(), Vec::new(), true);
        loop {
            is_on_line &= !self.token.starts_line;
            let (lexer, token, previous) = (self.lexer.clone(), self.token, self.previous);
            let start = self.code.instructions.len();
            let name = self.argument_name(word, span, &names)?;
            let starts_value = matches!(
                token.kind,
                Kind::Number(_)
                    | Kind::Quoted(..)
                    | Kind::Bare(_)
                    | Kind::Dollar
                    | Kind::Open
                    | Kind::Prefix(_)
                    | Kind::Operator(Operator::Subtract)
            );
            if name.is_none() && !(is_on_line && starts_value) {
                break;
            }
            match (self.expression()?, self.token.kind, name) {
                // That was the start of the next statement.
                (Shape::Variable, Kind::Assignment(_), None) if self.depth == 0 => {
                    (self.lexer, self.token, self.previous) = (lexer, token, previous);
                    self.truncate(start);
                    break;
                }
                (Shape::Nothing, _, None) => drop(self.emit(Instruction::Discard, span)),
                _ => {
                    constants.push(self.constant_since(start));
                    names.push(name);
                }
            }
            check_limit(names.len(), limits::ARGUMENTS, "arguments")?;
        }
        self.note_references(word, span, &names, constants);
        self.emit(Instruction::Invoke(Box::new(Invocation { word, names })), span);
        Ok(())
    }

    /// Reads `name`, `name=` or `name:`, if that is what follows.
    fn argument_name(
        &mut self,
        word: &Word,
        span: Span,
        used: &[Option<Parameter>],
    ) -> Outcome<Option<Parameter>> {
        if self.is_at_dashed_name() {
            let dash = self.advance().span;
            self.warn_of_old_form(dash, "leave out the dash");
        }
        let Kind::Parameter(parameter) = self.token.kind else { return Ok(None) };
        let (name, word_name) = (self.spelling(self.token.span), self.spelling(span));
        if !word.parameters.contains(&parameter) {
            return fail(format!(
                "`{word_name}` has no argument `{name}`; put it in quotes if it is text"
            ));
        }
        if used.contains(&Some(parameter)) {
            return fail(format!("the argument `{name}` is given twice"));
        }
        self.advance();
        if let Kind::Colon | Kind::Operator(Operator::Equal) = self.token.kind {
            self.advance();
        }
        Ok(Some(parameter))
    }

    /// Keeps the labels that `check` can follow. An unnamed value that is computed has no known
    /// type, so nothing is known about those after it.
    fn note_references(
        &mut self,
        word: &'static Word,
        span: Span,
        names: &[Option<Parameter>],
        constants: Vec<Option<Value>>,
    ) {
        if !word.parameters.contains(&Parameter::Label) {
            return;
        }
        let mut is_order_known = true;
        let known = names.iter().zip(constants).filter_map(|(&name, constant)| {
            is_order_known &= name.is_some() || constant.is_some();
            (name.is_some() || is_order_known).then(|| (name, constant.unwrap_or_default()))
        });
        let (names, mut values): (Vec<_>, Vec<_>) = known.unzip();
        let arguments = Arguments::bind(word, &names, &mut values);
        for parameter in [Parameter::Label, Parameter::MouseOn, Parameter::MouseOff] {
            let labels = arguments.optional_text(parameter).filter(|labels| !labels.contains('\\'));
            self.code.references.extend(labels.map(|labels| Reference { labels, word, span }));
        }
    }
}

/// A backslash gives way before the string's own mark. Other pairs stay until they are printed.
fn unquoted(text: &str, mark: char) -> String {
    let (mut result, mut characters) = (String::with_capacity(text.len()), text.chars());
    while let Some(character) = characters.next() {
        let protected = if character == '\\' { characters.next() } else { None };
        result.extend((protected != Some(mark)).then_some(character).into_iter().chain(protected));
    }
    result
}
