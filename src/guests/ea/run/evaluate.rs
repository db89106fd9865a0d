//! Works out numbers and strings.

use std::io::Write;

use super::Turn;
use crate::guests::Diagnostic;
use crate::guests::ea::limits::{ALL_STRINGS_LIMIT_BYTES, ORIGINAL_STRING_LENGTH, STRING_LIMIT};
use crate::guests::ea::predefined::{PREDEFINED_NUMBERS, PREDEFINED_TEXTS};
use crate::guests::ea::state::Cell;
use crate::guests::ea::syntax::{
    Comparison, Finding, Function, Number, Operation, Operator, Slot, Text, Variable,
};
use crate::guests::source::Span;

impl Turn<'_, '_> {
    pub(super) fn number(&mut self, number: &Number) -> Result<i32, Diagnostic> {
        self.number_in_line(number)
    }

    /// For assignments and conditions, where most of a script's time goes: the usual one is a
    /// single chain of plain operands, and makes no call at all.
    #[inline(always)]
    pub(super) fn number_in_line(&mut self, number: &Number) -> Result<i32, Diagnostic> {
        match number {
            Number::Chain(first, operations) => self.chain(first, operations),
            Number::Constant(value) => Ok(*value),
            Number::Variable(slot, span) => self.variable(*slot, *span),
            Number::CompareTexts(comparison, sides) => self.compare_texts(*comparison, sides),
            Number::Call(function, argument) => self.call(*function, argument),
        }
    }

    #[inline(always)]
    fn operand(&mut self, number: &Number) -> Result<i32, Diagnostic> {
        match *number {
            Number::Constant(value) => Ok(value),
            Number::Variable(slot, span) => self.variable(slot, span),
            _ => self.number(number),
        }
    }

    #[inline(always)]
    fn variable(&mut self, slot: Slot, span: Span) -> Result<i32, Diagnostic> {
        match self.state.numbers[slot] {
            Cell::Set(value) | Cell::Detected(value) => Ok(value),
            Cell::Unset => self.detect(slot, span),
        }
    }

    #[inline(always)]
    fn chain(&mut self, first: &Number, operations: &[Operation]) -> Result<i32, Diagnostic> {
        let mut value = self.operand(first)?;
        for Operation { operator, span, operand } in operations {
            let operand = self.operand(operand)?;
            value = match operator {
                Operator::Add => value.wrapping_add(operand),
                Operator::Subtract => value.wrapping_sub(operand),
                Operator::Multiply => value.wrapping_mul(operand),
                Operator::Divide if operand == 0 => {
                    return Err(self.fail(|_| Finding::division_by_zero(*span)));
                }
                Operator::Divide => value.wrapping_div(operand),
                Operator::Compare(comparison) => comparison.holds(value, operand).into(),
            };
        }
        self.spend_on_terms(operations.len());
        Ok(value)
    }

    #[cold]
    fn detect(&mut self, slot: Slot, span: Span) -> Result<i32, Diagnostic> {
        let Some((name, read)) = PREDEFINED_NUMBERS.get(slot) else {
            return Err(self.never_set(Variable::Number(slot), span));
        };
        self.begin_probes(name);
        let value = read(self.services);
        self.state.numbers[slot] = Cell::Detected(value);
        Ok(value)
    }

    fn never_set(&self, variable: Variable, span: Span) -> Diagnostic {
        let set = self.program.variables().filter(|&other| self.state.is_set(other));
        self.fail(|_| self.program.never_set(variable, span, set))
    }

    fn compare_texts(
        &mut self,
        comparison: Comparison,
        [left, right]: &[Text; 2],
    ) -> Result<i32, Diagnostic> {
        let holds = match self.short_text(left).zip(self.short_text(right)) {
            Some((left, right)) => comparison.holds(left, right),
            None => comparison.holds(self.text(left)?, self.text(right)?),
        };
        Ok(holds.into())
    }

    /// A string that is at hand without copying, and too short to charge for.
    #[inline]
    fn short_text<'t>(&'t self, text: &'t Text) -> Option<&'t [u8]> {
        let bytes = match text {
            Text::Literal(bytes) => bytes,
            Text::Variable(slot, _) => self.state.text(*slot)?,
            _ => return None,
        };
        (bytes.len() <= ORIGINAL_STRING_LENGTH).then_some(bytes)
    }

    fn call(&mut self, function: Function, argument: &Text) -> Result<i32, Diagnostic> {
        let argument = self.text(argument)?;
        Ok(match function {
            Function::ChrToInt => argument.first().copied().unwrap_or(0).into(),
            Function::ChangeFolder => self.change_folder(&argument).into(),
            Function::ChangeDrive => self.change_drive(&argument).into(),
            Function::Delete => self.delete(&argument),
            Function::DiskSpace => self.disk_space(&argument),
            Function::DriveValid => self.is_drive_valid(&argument).into(),
            Function::Exists => self.exists(&argument),
            Function::MakeFolder => self.make_folder(&argument).into(),
            Function::Open => self.file_open(&argument),
        })
    }

    pub(super) fn text(&mut self, text: &Text) -> Result<Vec<u8>, Diagnostic> {
        // Room for most strings, so that joining them seldom allocates again.
        let mut bytes = Vec::with_capacity(24);
        self.append(text, &mut bytes)?;
        if bytes.len() > ORIGINAL_STRING_LENGTH {
            if self.state.strict {
                let overflow = |span| Finding::overflow(span, "string", ORIGINAL_STRING_LENGTH);
                return Err(self.fail(overflow));
            }
            self.services.spend_on_bytes(bytes.len());
        }
        Ok(bytes)
    }

    fn append(&mut self, text: &Text, bytes: &mut Vec<u8>) -> Result<(), Diagnostic> {
        match text {
            Text::Literal(literal) => bytes.extend_from_slice(literal),
            Text::Variable(slot, span) => {
                match (self.state.text(*slot), PREDEFINED_TEXTS.get(*slot)) {
                    (Some(value), _) => bytes.extend_from_slice(value),
                    (None, Some((_, read))) => bytes.extend(read(self.services.drives())),
                    (None, None) => return Err(self.never_set(Variable::Text(*slot), *span)),
                }
            }
            Text::Join(pieces) => {
                pieces.iter().try_for_each(|piece| self.append(piece, bytes))?;
                self.spend_on_terms(pieces.len());
            }
            Text::Unquoted(unquoted) if self.can_work_out(&unquoted.number) => {
                _ = write!(bytes, "{}", self.number(&unquoted.number)?);
            }
            Text::Unquoted(unquoted) => bytes.extend_from_slice(&unquoted.spelling),
            Text::Character(code) => bytes.push(self.number(code)? as u8),
            Text::Volume => bytes.extend(self.volume_name()),
        }
        if bytes.len() > STRING_LIMIT {
            let message =
                format!("the string is longer than the limit of {STRING_LIMIT} characters");
            return Err(self.error(message, "check the loop that makes it grow"));
        }
        Ok(())
    }

    fn can_work_out(&self, number: &Number) -> bool {
        match number {
            Number::Variable(slot, _) => self.state.is_set(Variable::Number(*slot)),
            Number::Chain(first, operations) => {
                self.can_work_out(first)
                    && operations.iter().all(|operation| self.can_work_out(&operation.operand))
            }
            _ => true,
        }
    }

    /// A statement's price covers a few terms; a far longer one must not be as cheap.
    #[inline]
    fn spend_on_terms(&mut self, count: usize) {
        const TERM_CYCLES: u64 = 50;
        const FREE_TERMS: usize = 8;
        if count > FREE_TERMS {
            self.services.bus().clock.spend_cycles((count - FREE_TERMS) as u64 * TERM_CYCLES);
        }
    }

    pub(super) fn set_text(&mut self, slot: Slot, text: Vec<u8>) -> Result<(), Diagnostic> {
        if self.state.set_text(slot, text) > ALL_STRINGS_LIMIT_BYTES {
            let limit_mb = ALL_STRINGS_LIMIT_BYTES >> 20;
            let message = format!("the strings hold more than the limit of {limit_mb} MB");
            return Err(self.error(message, "use fewer or shorter ones"));
        }
        Ok(())
    }
}
