//! The values of expressions, and the variables that they name.

use std::sync::Arc;

use super::engine::Engine;
use super::files::normal_name;
use super::limits;
use super::scene::picture_file;
use super::syntax::{Cursor, Expr, ExpressionParser, Name, Operator, Place};
use super::variables::{INDEXES, Slot};
use crate::guests::novel::{Outcome, check_limit, excerpt, fail, glyph_codes};

impl Engine<'_, '_> {
    #[inline]
    pub fn number_of(&mut self, expr: &Expr) -> Outcome<i32> {
        match expr {
            Expr::Number(value) | Expr::Colour(value) => Ok(*value),
            Expr::NumberVariable(index) => {
                self.index_of(index).map(|index| self.state.variables.number(index))
            }
            Expr::Binary(operator, operands) => self.operate(*operator, operands),
            _ => self.rarer_number(expr),
        }
    }

    fn rarer_number(&mut self, expr: &Expr) -> Outcome<i32> {
        Ok(match expr {
            Expr::Name(name) => match self.state.meanings[name.0].number {
                Some(value) => value,
                None => return fail(format!("`{}` is not a number alias", self.spelling(*name))),
            },
            Expr::Element(_) => self.slot_of(expr).map(|slot| self.load(slot))?,
            Expr::Group(inner) => self.number_of(inner)?,
            Expr::Negate(inner) => self.number_of(inner)?.wrapping_neg(),
            Expr::Not(inner) => i32::from(self.number_of(inner)? == 0),
            Expr::ToNumber(inner) => parse_number(&self.text_of(inner)?),
            Expr::Evaluate(inner) => self.evaluate(inner)?,
            Expr::LabelCheck(label) => {
                let name = self.label_name(label)?;
                i32::from(name.is_some_and(|name| self.state.meanings[name.0].is_passed_label))
            }
            Expr::FileCheck(picture) => {
                let file = normal_name(picture_file(&self.text_of(picture)?));
                i32::from(self.state.file_log.contains(&file))
            }
            _ => return fail("a number is needed here, not a string"),
        })
    }

    fn operate(&mut self, operator: Operator, [left, right]: &[Expr; 2]) -> Outcome<i32> {
        use Operator::*;
        let is_comparison = matches!(operator, Equal | Unequal | Less | AtMost | Greater | AtLeast);
        self.services.spend_on_bytes(1);
        let (left, right) = if is_comparison && self.is_text(left) && self.is_text(right) {
            (self.text_of(left)?.cmp(&self.text_of(right)?) as i32, 0)
        } else {
            match (operator, self.number_of(left)?) {
                (And, 0) => return Ok(0),
                (Or, left) if left != 0 => return Ok(1),
                (_, left) => (left, self.number_of(right)?),
            }
        };
        apply(operator, left, right)
    }

    fn evaluate(&mut self, operand: &Expr) -> Outcome<i32> {
        let text = self.text_of(operand)?;
        let (names, mut cursor) = (&self.program.names, Cursor::new(&text));
        let mut find_name = |word: &str| names.find(word);
        let mut parser = ExpressionParser::new(&mut cursor, &mut find_name);
        let expr = parser.expression()?;
        self.evaluated_terms += parser.term_count;
        check_limit(self.evaluated_terms, limits::TERMS, "terms in what `_eval` is given")?;
        if !cursor.rest().trim().is_empty() {
            return fail(format!("`{}` is not an expression", excerpt(&text)));
        }
        self.number_of(&expr)
    }

    /// Whether it is meant as a string. A bare word is.
    #[inline]
    pub fn is_text(&self, mut expr: &Expr) -> bool {
        loop {
            expr = match expr {
                Expr::Text(_) | Expr::StringVariable(_) | Expr::ToText(_) | Expr::Label(_) => {
                    return true;
                }
                Expr::Name(name) => return self.state.meanings[name.0].number.is_none(),
                Expr::Group(inner) => inner,
                Expr::Binary(Operator::Add, operands) => &operands[0],
                _ => return false,
            };
        }
    }

    pub fn text_of(&mut self, expr: &Expr) -> Outcome<Arc<str>> {
        let text: Arc<str> = match expr {
            Expr::Text(text) => Arc::clone(text),
            Expr::StringVariable(index) => {
                self.index_of(index).map(|index| self.state.variables.string(index))?
            }
            Expr::Name(name) => {
                let alias = self.state.meanings[name.0].text.as_ref();
                Arc::clone(alias.unwrap_or(self.program.names.text(*name)))
            }
            Expr::Label(name) => format!("*{}", self.program.names.text(*name)).into(),
            Expr::Colour(rgb) => format!("#{rgb:06x}").into(),
            Expr::Group(inner) => return self.text_of(inner),
            Expr::ToText(inner) => self.number_of(inner)?.to_string().into(),
            Expr::Binary(Operator::Add, operands) => {
                let joined = [self.text_of(&operands[0])?, self.printed(&operands[1])?].concat();
                check_limit(joined.len(), limits::STRING_BYTES, "bytes in a string")?;
                joined.into()
            }
            _ => return fail("a string is needed here, not a number"),
        };
        self.services.spend_on_bytes(text.len());
        Ok(text)
    }

    /// A string as it is, or a number in decimal.
    pub fn printed(&mut self, expr: &Expr) -> Outcome<Arc<str>> {
        if self.is_text(expr) {
            self.text_of(expr)
        } else {
            Ok(self.number_of(expr)?.to_string().into())
        }
    }

    pub fn spelling(&self, name: Name) -> &str {
        excerpt(self.program.names.text(name))
    }

    fn label_name(&mut self, expr: &Expr) -> Outcome<Option<Name>> {
        Ok(match expr {
            Expr::Label(name) => Some(*name),
            _ => self.program.names.find(self.text_of(expr)?.trim().trim_start_matches('*')),
        })
    }

    #[inline]
    pub fn label_of(&mut self, expr: &Expr) -> Outcome<Place> {
        match self.label_name(expr)?.and_then(|name| self.program.label(name)) {
            Some(place) => Ok(place),
            None => fail(format!("there is no label `{}`", excerpt(&self.text_of(expr)?))),
        }
    }

    /// The number after `%` or `$`.
    #[inline]
    pub fn index_of(&mut self, expr: &Expr) -> Outcome<i32> {
        let index =
            if let Expr::Number(index) = expr { *index } else { self.computed_index(expr)? };
        if INDEXES.contains(&index) {
            Ok(index)
        } else {
            fail(format!("there is no variable {index}"))
        }
    }

    #[inline(never)]
    fn computed_index(&mut self, expr: &Expr) -> Outcome<i32> {
        self.number_of(expr)
    }

    #[inline]
    pub fn slot_of(&mut self, expr: &Expr) -> Outcome<Slot> {
        match expr {
            Expr::NumberVariable(index) => self.index_of(index).map(Slot::Variable),
            _ => self.element_slot(expr),
        }
    }

    fn element_slot(&mut self, expr: &Expr) -> Outcome<Slot> {
        let (array, subscripts) = self.subscripts_of(expr)?;
        match self.state.game.arrays.select(array, &subscripts)? {
            (offsets, 0) => Ok(Slot::Element { array, offset: offsets.start }),
            _ => fail(format!("?{array} needs a subscript for each of its dimensions")),
        }
    }

    /// The array's number, and the values in its brackets.
    pub fn subscripts_of(&mut self, expr: &Expr) -> Outcome<(i32, Vec<i32>)> {
        let Expr::Element(parts) = expr else { return fail("a number variable is needed here") };
        let array = self.number_of(&parts[0])?;
        Ok((array, parts[1..].iter().map(|part| self.number_of(part)).collect::<Outcome<_>>()?))
    }

    #[inline]
    pub fn load(&self, slot: Slot) -> i32 {
        match slot {
            Slot::Variable(index) => self.state.variables.number(index),
            Slot::Element { array, offset } => self.state.game.arrays.element(array, offset),
        }
    }

    #[inline]
    pub fn store(&mut self, slot: Slot, value: i32) -> Outcome {
        match slot {
            Slot::Variable(index) => {
                let bounds = self.state.setup.number_limits.get(&index);
                let value = bounds.map_or(value, |&(low, high)| value.max(low).min(high));
                self.state.have_globals_changed |= index >= self.program.first_global;
                self.state.variables.set_number(index, value)
            }
            Slot::Element { array, offset } => {
                self.state.game.arrays.set_element(array, offset, value);
                Ok(())
            }
        }
    }

    pub fn string_index_of(&mut self, expr: &Expr) -> Outcome<i32> {
        let Expr::StringVariable(index) = expr else {
            return fail("a string variable is needed here");
        };
        self.index_of(index)
    }

    pub fn store_string(&mut self, index: i32, text: impl Into<Arc<str>>) -> Outcome {
        self.state.have_globals_changed |= index >= self.program.first_global;
        self.state.variables.set_string(index, text.into())
    }

    /// Stores text in a variable of either kind.
    pub fn store_converted(&mut self, variable: &Expr, text: &str) -> Outcome {
        match variable {
            Expr::StringVariable(index) => {
                self.index_of(index).and_then(|i| self.store_string(i, text))
            }
            _ => self.slot_of(variable).and_then(|slot| self.store(slot, parse_number(text))),
        }
    }
}

#[inline]
pub fn apply(operator: Operator, left: i32, right: i32) -> Outcome<i32> {
    Ok(match operator {
        Operator::Or => i32::from(left != 0 || right != 0),
        Operator::And => i32::from(left != 0 && right != 0),
        Operator::Equal => i32::from(left == right),
        Operator::Unequal => i32::from(left != right),
        Operator::Less => i32::from(left < right),
        Operator::AtMost => i32::from(left <= right),
        Operator::Greater => i32::from(left > right),
        Operator::AtLeast => i32::from(left >= right),
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide | Operator::Modulo if right == 0 => return fail("division by zero"),
        Operator::Divide => left.wrapping_div(right),
        Operator::Modulo => left.wrapping_rem(right),
    })
}

/// As C's `atoi`, and full-width digits count too.
pub fn parse_number(text: &str) -> i32 {
    let plain: String =
        text.trim_start().chars().take(32).flat_map(glyph_codes).map(char::from).collect();
    let mut cursor = Cursor::new(&plain);
    let is_negative = !cursor.eat('+') && cursor.eat('-');
    if is_negative { cursor.decimal().wrapping_neg() } else { cursor.decimal() }
}
