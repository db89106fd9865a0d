//! Checks an instruction's operands and writes its words.

use super::lexer::Token;
use super::{Compiler, Fault, names};
use crate::guests::epi::code::{Allocator, STRING_LIMIT_BYTES, Type};
use crate::guests::epi::opcode::{self, Choices, Form, Kind, Opcode, tag};

/// An instruction on its way. It is written last, as its operands may need others before it.
struct Draft<'a, 'operands> {
    form: &'static Form,
    name: Token<'a>,
    unread: &'operands [Token<'a>],
    words: Vec<u16>,
    label: Option<Token<'a>>,
}

impl<'a> Draft<'a, '_> {
    fn next(&mut self) -> Result<Token<'a>, Fault> {
        let next = self.unread.split_off_first().copied();
        next.ok_or_else(|| self.misuse(self.name, "needs more operands"))
    }

    fn misuse(&self, token: Token, problem: &str) -> Fault {
        let Form { name, usage, .. } = self.form;
        Fault::new(token, format!("{name} {problem}"))
            .help(format!("write `{}`", format!("{name} {usage}").trim_end()))
    }

    fn push_text(&mut self, token: Token, text: &[u8]) -> Result<(), Fault> {
        if text.len() > usize::from(STRING_LIMIT_BYTES) {
            let message = format!("the string is longer than the limit of {STRING_LIMIT_BYTES}");
            return Err(Fault::new(token, message));
        }
        self.words.extend([tag::TEXT, text.len() as u16]);
        let pairs = text.chunks(2).map(|pair| [pair[0], pair.get(1).copied().unwrap_or(0)]);
        self.words.extend(pairs.map(u16::from_le_bytes));
        Ok(())
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn emit(
        &mut self,
        form: &'static Form,
        name: Token<'a>,
        operands: &[Token<'a>],
    ) -> Result<(), Fault> {
        let mut words = Vec::with_capacity(16);
        words.push(form.opcode as u16);
        let mut draft = Draft { form, name, unread: operands, words, label: None };
        form.operands.iter().try_for_each(|&kind| self.operand(kind, &mut draft))?;
        if let Some(&extra) = draft.unread.first() {
            return Err(draft.misuse(extra, "has too many operands"));
        }
        self.check_values(form.opcode, operands)?;
        self.bytes.extend(draft.words.iter().flat_map(|word| word.to_le_bytes()));
        self.spans.push(self.statement_span);
        // A label is always the last operand.
        self.labels.references.extend(draft.label.map(|label| (self.bytes.len() - 4, label)));
        Ok(())
    }

    fn operand(&mut self, kind: Kind, draft: &mut Draft<'a, '_>) -> Result<(), Fault> {
        match kind {
            Kind::NumberOut | Kind::StringOut | Kind::AnyOut => {
                let index = self.variable(kind, draft.next()?)?;
                draft.words.push(index);
            }
            Kind::NumberIn | Kind::StringIn => {
                let index = self.variable_holding(kind, draft.next()?, draft.words.len())?;
                draft.words.push(index);
            }
            Kind::Amount => {
                let token = draft.next()?;
                if self.variables.find(token).is_some() {
                    draft.words.extend([tag::VARIABLE, self.variable(Kind::NumberIn, token)?]);
                    return Ok(());
                }
                let value = names::constant(token)?;
                match u16::try_from(value) {
                    Ok(short) => draft.words.extend([tag::SHORT, short]),
                    Err(_) => draft.words.extend([tag::LONG, value as u16, (value >> 16) as u16]),
                }
            }
            Kind::Text => match draft.next()? {
                token if token.is_string() => draft.push_text(token, &token.unquoted())?,
                token => draft.words.extend([tag::VARIABLE, self.variable(Kind::StringIn, token)?]),
            },
            Kind::Label => {
                draft.label = Some(draft.next()?);
                draft.words.extend([0, 0]);
            }
            Kind::Choice(choices) => {
                let value = choice(choices, draft.next()?)?;
                draft.words.push(value);
            }
            Kind::Destination => self.destination(draft)?,
            Kind::Parameters => self.parameters(draft)?,
        }
        Ok(())
    }

    /// It may be left out for the screen, unless a number would then be taken for it.
    fn destination(&mut self, draft: &mut Draft<'a, '_>) -> Result<(), Fault> {
        let destination = match draft.unread.first() {
            Some(&next) if !next.is_string() && self.variables.find(next).is_none() => {
                choice(opcode::DESTINATIONS, draft.next()?)?
            }
            _ => 0,
        };
        draft.words.push(destination);
        if opcode::is_string_destination(destination.into()) {
            self.operand(Kind::StringOut, draft)?;
        }
        Ok(())
    }

    fn parameters(&mut self, draft: &mut Draft<'a, '_>) -> Result<(), Fault> {
        if let Some(&extra) = draft.unread.get(opcode::PARAMETER_LIMIT) {
            return Err(draft.misuse(extra, "takes nine parameters at most"));
        }
        draft.words.push(draft.unread.len() as u16);
        for &token in std::mem::take(&mut draft.unread) {
            match self.variables.find(token) {
                Some((index, _)) => draft.words.extend([tag::VARIABLE, index]),
                None if token.is_string() => draft.push_text(token, &token.unquoted())?,
                None => draft.push_text(token, names::constant(token)?.to_string().as_bytes())?,
            }
        }
        Ok(())
    }

    fn variable(&self, kind: Kind, name: Token) -> Result<u16, Fault> {
        let wanted = match kind {
            Kind::NumberIn | Kind::NumberOut => "a numeric variable",
            Kind::StringIn | Kind::StringOut => "a string variable",
            _ => "a variable",
        };
        let expected = || Fault::new(name, format!("`{}` is not {wanted}", name.text));
        match self.variables.find(name) {
            Some((index, _)) if kind == Kind::AnyOut => Ok(index),
            Some((index, Allocator { of_type, .. })) => {
                let wants_string = matches!(kind, Kind::StringIn | Kind::StringOut);
                (wants_string == (of_type == Type::String)).then_some(index).ok_or_else(expected)
            }
            None if name.is_string() || name.is_number() => Err(expected()),
            None => Err(names::undeclared(name)),
        }
    }

    /// Where the code has room only for a variable's index, a value goes through a spare variable.
    fn variable_holding(
        &mut self,
        kind: Kind,
        token: Token<'a>,
        position: usize,
    ) -> Result<u16, Fault> {
        let (command, name, of_type, info) = match kind {
            Kind::StringIn if token.is_string() => {
                ("SET", ";text", Type::String, STRING_LIMIT_BYTES)
            }
            Kind::NumberIn if token.is_number() => {
                ("ASSIGN", [";even", ";odd"][position % 2], Type::Long, 0)
            }
            _ => return self.variable(kind, token),
        };
        let spare = token.implying(name);
        let index = self.variables.find_or_allocate(spare, Allocator { of_type, info })?;
        self.instruction(token.implying(command), &[spare, token])?;
        Ok(index)
    }

    /// What the types of the operands alone do not show.
    fn check_values(&mut self, opcode: Opcode, operands: &[Token<'a>]) -> Result<(), Fault> {
        use Opcode::{Add, Assign, Div, If, Loop, Mod, Mul, Sub};
        if let (If, Some(&negative)) = (opcode, operands.iter().find(|t| t.text.starts_with('-'))) {
            return Err(Fault::new(negative, "numbers are never negative")
                .help("all bits set is 65535 in an INT, and 4294967295 in a LONG"));
        }
        let (Add | Sub | Mul | Div | Mod | Loop | Assign, &[name, .., amount]) = (opcode, operands)
        else {
            return Ok(());
        };
        let value = amount.is_number().then(|| names::constant(amount).ok()).flatten();
        match (opcode, self.variables.find(name).map(|(_, found)| found.of_type), value) {
            (Assign, Some(Type::Bool), _) if self.variables.find(amount).is_none() => {
                return names::check_truth_value(Type::Bool, amount);
            }
            (Assign, Some(Type::Short), Some(0x1_0000..)) if !amount.text.starts_with('-') => {
                self.warn(Fault::new(amount, "the number does not fit an INT").help("use a LONG"));
            }
            (Assign, ..) => {}
            (_, Some(Type::Bool), _) => {
                let message = format!("`{}` is a BOOL, which is only TRUE or FALSE", name.text);
                return Err(Fault::new(name, message).help("count in an INT"));
            }
            (Div | Mod, _, Some(0)) => self.warn(Fault::new(amount, "division by zero")),
            (Loop, _, Some(0)) => self.warn(Fault::new(amount, "the LOOP's step is zero")),
            _ => {}
        }
        Ok(())
    }
}

/// By name or by number. TOP's own names of the destinations start with `OUT_`.
fn choice(choices: Choices, token: Token) -> Result<u16, Fault> {
    let upper = token.text.to_ascii_uppercase();
    let name = upper.strip_prefix("OUT_").unwrap_or(&upper);
    let value = choices.iter().position(|choice| *choice == name).or(name.parse().ok());
    value.filter(|&value| value < choices.len()).map(|value| value as u16).ok_or_else(|| {
        Fault::new(token, format!("expected one of {}, not `{}`", choices.join(" "), token.text))
    })
}
