//! Numbers, strings and conditions.

use super::Parser;
use super::scanner::{Scanner, is_blank};
use crate::formats::cp437;
use crate::guests::ea::limits::{NESTING_LIMIT, ORIGINAL_NAME_LENGTH, ORIGINAL_STRING_LENGTH};
use crate::guests::ea::syntax::{
    Comparison, Finding, Function, Number, Operation, Operator, Slot, Text, Unquoted,
};
use crate::guests::source::Span;

const FUNCTIONS: [(&str, Function); 10] = [
    ("chr_to_int", Function::ChrToInt),
    ("chdir", Function::ChangeFolder),
    ("chdrive", Function::ChangeDrive),
    ("chrive", Function::ChangeDrive),
    ("delete", Function::Delete),
    ("diskspace", Function::DiskSpace),
    ("drivevalid", Function::DriveValid),
    ("exists", Function::Exists),
    ("makedir", Function::MakeFolder),
    ("fopen", Function::Open),
];

/// Longest spelling first.
const COMPARISONS: [(&str, Comparison); 6] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::NotEqual),
    ("<=", Comparison::LessOrEqual),
    (">=", Comparison::GreaterOrEqual),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

pub fn function_named(word: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|entry| entry.1)
}

enum Value {
    Number(Number),
    Text(Text),
}

/// What `+` means when a number follows it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Plus {
    Continues,
    Ends,
}

impl<'a> Parser<'a> {
    pub(super) fn number(&mut self) -> Result<Number, Finding> {
        self.number_from(Self::comparison)
    }

    /// A parameter where a string is wanted.
    pub(super) fn text(&mut self) -> Result<Text, Finding> {
        let first = self.piece(Plus::Continues)?;
        self.join(first, Plus::Continues)
    }

    /// What stands between the parentheses of an `IF`, the first of which is next.
    pub(super) fn condition(&mut self) -> Result<Number, Finding> {
        self.is_in_condition = true;
        let condition = self.number_from(Self::group);
        self.is_in_condition = false;
        condition
    }

    /// Takes the name that [`Scanner::peek_word`] gave.
    pub(super) fn variable(&mut self, name: &str) -> (Slot, Span) {
        let span = self.scanner.next_span();
        self.scanner.take(name.len());
        if name.len() > ORIGINAL_NAME_LENGTH {
            self.findings.push(Finding::overflow(span, "name", ORIGINAL_NAME_LENGTH));
        }
        let names = if name.ends_with('$') { &mut self.text_names } else { &mut self.number_names };
        (names.intern(name), span)
    }

    fn number_from(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<Value, Finding>,
    ) -> Result<Number, Finding> {
        let start = self.scanner;
        let value = parse(self)?;
        self.expect_number(value, start)
    }

    fn expect_number(&self, value: Value, start: Scanner<'a>) -> Result<Number, Finding> {
        match value {
            Value::Number(number) => Ok(number),
            Value::Text(_) => Err(Finding::error(
                self.scanner.span_since(start),
                "a number is wanted here, but this is a string",
                "compare it, convert it with `CHR_TO_INT`, or keep it in a name that ends in `$`",
            )),
        }
    }

    fn comparison(&mut self) -> Result<Value, Finding> {
        let start = self.scanner;
        let left = self.sum_or_join()?;
        let left_end = self.scanner;
        let Some((comparison, span)) = self.comparison_operator() else { return Ok(left) };
        let left = match left {
            Value::Number(left) if !self.scanner.sees_text() => {
                let operand = self.number_from(Self::sum_or_join)?;
                let operation =
                    Operation { operator: Operator::Compare(comparison), span, operand };
                return Ok(Value::Number(chain(left, vec![operation])));
            }
            Value::Number(left) => unquoted(left, start, left_end),
            Value::Text(left) => left,
        };
        Ok(Value::Number(Number::CompareTexts(comparison, Box::new([left, self.text()?]))))
    }

    fn comparison_operator(&mut self) -> Option<(Comparison, Span)> {
        let start = self.scanner;
        if self.scanner.sees("<>") {
            return None;
        }
        let &(spelling, comparison) = COMPARISONS.iter().find(|entry| self.scanner.eat(entry.0))?;
        let span = self.scanner.span_since(start);
        if matches!(comparison, Comparison::LessOrEqual | Comparison::GreaterOrEqual) {
            let message = format!("the original installer is not known to have `{spelling}`");
            self.warn(span, message, "use `<` or `>`");
        }
        if !self.is_in_condition {
            self.warn(span, "the original installer compares only in an `IF`", "use an `IF`");
        }
        Some((comparison, span))
    }

    fn sum_or_join(&mut self) -> Result<Value, Finding> {
        let start = self.scanner;
        let first = match self.sum(Plus::Continues)? {
            Value::Number(number) if self.scanner.sees("+") => {
                unquoted(number, start, self.scanner)
            }
            Value::Number(number) => return Ok(Value::Number(number)),
            Value::Text(text) => text,
        };
        self.join(first, Plus::Continues).map(Value::Text)
    }

    fn join(&mut self, first: Text, plus: Plus) -> Result<Text, Finding> {
        let mut pieces = vec![first];
        while self.scanner.sees("+") && (plus == Plus::Continues || joins_text(self.scanner)) {
            self.scanner.take(1);
            pieces.push(self.piece(Plus::Ends)?);
        }
        Ok(if pieces.len() == 1 { pieces.remove(0) } else { Text::Join(pieces) })
    }

    /// One operand of a join. What is no expression is taken as it is spelled.
    fn piece(&mut self, plus: Plus) -> Result<Text, Finding> {
        let (start, finding_count) = (self.scanner, self.findings.len());
        let has_failed_before = start.next_span().start < self.no_expression_before;
        if start.sees_text() || !has_failed_before && !opens_with_plain_keyword(start) {
            match self.sum(plus) {
                Ok(Value::Text(text)) => return Ok(text),
                Ok(Value::Number(number)) if self.scanner.sees("+") || self.ends_piece() => {
                    return Ok(unquoted(number, start, self.scanner));
                }
                Err(finding) if start.sees_text() => return Err(finding),
                _ => self.no_expression_before = self.scanner.next_span().start,
            }
        }
        self.scanner = start;
        self.findings.truncate(finding_count);
        self.unquoted_words()
    }

    fn unquoted_words(&mut self) -> Result<Text, Finding> {
        let start = self.scanner;
        while !self.ends_piece() {
            let is_plain = |character| !is_blank(character) && !",+\"()=!<>".contains(character);
            if self.scanner.take_while(is_plain).is_empty() {
                self.scanner.take(1);
            }
        }
        let (words, span) = (self.scanner.text_since(start), self.scanner.span_since(start));
        if words.is_empty() {
            return Err(self.expected("a string", "put text in quotes, or a name that ends in `$`"));
        }
        self.findings.push(Finding::unquoted(span));
        Ok(Text::Literal(cp437::encode_lossy(words)))
    }

    fn ends_piece(&self) -> bool {
        let scanner = self.scanner;
        let ends_operand = || scanner.sees(")") || COMPARISONS.iter().any(|op| scanner.sees(op.0));
        scanner.is_at_end()
            || scanner.sees(",")
            || scanner.sees("# ")
            || scanner.sees_text()
            || joins_text(scanner)
            || self.open_parentheses > 0 && ends_operand()
    }

    /// Stops before a `+` that joins a string on.
    fn sum(&mut self, plus: Plus) -> Result<Value, Finding> {
        self.operations(Self::product, |scanner| match scanner.rest().bytes().next()? {
            b'+' if plus == Plus::Continues && !joins_text(scanner) => Some(Operator::Add),
            b'-' => Some(Operator::Subtract),
            _ => None,
        })
    }

    fn product(&mut self) -> Result<Value, Finding> {
        self.operations(Self::operand, |scanner| match scanner.rest().bytes().next()? {
            b'*' => Some(Operator::Multiply),
            b'/' => Some(Operator::Divide),
            _ => None,
        })
    }

    fn operations(
        &mut self,
        operand: fn(&mut Self) -> Result<Value, Finding>,
        operator_at: impl Fn(Scanner<'a>) -> Option<Operator>,
    ) -> Result<Value, Finding> {
        let first = match operand(self)? {
            Value::Number(number) => number,
            text => return Ok(text),
        };
        let mut operations = Vec::new();
        while let Some(operator) = operator_at(self.scanner) {
            let span = self.scanner.next_span();
            self.scanner.take(1);
            operations.push(Operation { operator, span, operand: self.number_from(operand)? });
        }
        Ok(Value::Number(chain(first, operations)))
    }

    fn operand(&mut self) -> Result<Value, Finding> {
        if self.depth >= NESTING_LIMIT {
            let message = format!("the expression nests deeper than the limit of {NESTING_LIMIT}");
            return Err(Finding::error(self.scanner.next_span(), message, "split it over lines"));
        }
        self.depth += 1;
        let value = match (self.scanner.rest().bytes().next(), self.scanner.peek_word()) {
            (_, Some(word)) => self.word(word),
            (Some(b'"'), _) => self.literal().map(Value::Text),
            (Some(b'('), _) => self.group(),
            (Some(b'-'), _) => self.negation().map(Value::Number),
            (Some(b'0'..=b'9'), _) => Ok(Value::Number(self.constant())),
            _ => Err(self.expected("a value", "put a number, a name or text in quotes here")),
        };
        self.depth -= 1;
        value
    }

    fn group(&mut self) -> Result<Value, Finding> {
        self.scanner.take(1);
        self.open_parentheses += 1;
        let value = self.comparison();
        self.open_parentheses -= 1;
        let value = value?;
        if self.scanner.eat(")") {
            return Ok(value);
        }
        let help = match self.scanner.is_at_end() {
            true => "close the parenthesis",
            false => "a condition is one comparison with `==`, `!=`, `<` or `>`",
        };
        Err(self.expected("`)`", help))
    }

    fn negation(&mut self) -> Result<Number, Finding> {
        let span = self.scanner.next_span();
        self.scanner.take(1);
        self.warn(
            span,
            "the original installer is not known to have a minus sign",
            "write `0 - x`",
        );
        Ok(match self.number_from(Self::operand)? {
            Number::Constant(value) => Number::Constant(value.wrapping_neg()),
            operand => {
                let subtraction = Operation { operator: Operator::Subtract, span, operand };
                chain(Number::Constant(0), vec![subtraction])
            }
        })
    }

    fn constant(&mut self) -> Number {
        let start = self.scanner;
        let spelling = self.scanner.take_while(|digit| digit.is_ascii_digit() || digit == '.');
        let digits = spelling.split('.').next().unwrap_or_default();
        let value = digits.bytes().fold(0_i32, |value, digit| {
            value.wrapping_mul(10).wrapping_add(i32::from(digit - b'0'))
        });
        let span = self.scanner.span_since(start);
        if digits.len() < spelling.len() {
            self.warn(span, "the fraction is ignored", "write a whole number");
        }
        if digits.parse::<i32>().is_err() {
            self.warn(span, format!("the number wraps round to {value}"), "stay below 2147483648");
        }
        Number::Constant(value)
    }

    fn literal(&mut self) -> Result<Text, Finding> {
        let start = self.scanner;
        let Some((content, _)) = start.rest()[1..].split_once('"') else {
            let help = "end it with `\"` on the same line";
            return Err(Finding::error(start.rest_span(), "the string is not closed", help));
        };
        self.scanner.take(content.len() + 2);
        let bytes = cp437::encode_lossy(content);
        if bytes.len() > ORIGINAL_STRING_LENGTH {
            let span = self.scanner.span_since(start);
            self.findings.push(Finding::overflow(span, "string", ORIGINAL_STRING_LENGTH));
        }
        Ok(Text::Literal(bytes))
    }

    fn word(&mut self, word: &str) -> Result<Value, Finding> {
        if let Some(function) = function_named(word) {
            self.scanner.take(word.len());
            return Ok(Value::Number(Number::Call(function, Box::new(self.argument(function)?))));
        }
        if self.scanner.eat_keyword("getvolume$") {
            return Ok(Value::Text(Text::Volume));
        }
        if self.scanner.eat_keyword("int_to_chr$") {
            let code = self.number_from(|parser| parser.sum(Plus::Continues))?;
            return Ok(Value::Text(Text::Character(Box::new(code))));
        }
        if ["call", "exec"].iter().any(|keyword| keyword.eq_ignore_ascii_case(word)) {
            let message = format!("`{word}` cannot be part of an expression");
            let help = "assign its result to a number on a line of its own";
            return Err(Finding::error(self.scanner.next_span(), message, help));
        }
        let (slot, span) = self.variable(word);
        Ok(match word.ends_with('$') {
            true => Value::Text(Text::Variable(slot, span)),
            false => Value::Number(Number::Variable(slot, span)),
        })
    }

    /// A path can have a number joined on, but `CHR_TO_INT key$ + 1` adds to the result.
    fn argument(&mut self, function: Function) -> Result<Text, Finding> {
        let takes_path =
            !matches!(function, Function::ChrToInt | Function::DiskSpace | Function::DriveValid);
        let plus = if takes_path && !self.scanner.sees("(") { Plus::Continues } else { Plus::Ends };
        let first = self.piece(plus)?;
        self.join(first, plus)
    }
}

fn chain(first: Number, operations: Vec<Operation>) -> Number {
    if operations.is_empty() { first } else { Number::Chain(Box::new(first), operations) }
}

fn unquoted(number: Number, start: Scanner<'_>, end: Scanner<'_>) -> Text {
    let spelling = cp437::encode_lossy(end.text_since(start));
    Text::Unquoted(Box::new(Unquoted { number, spelling, span: end.span_since(start) }))
}

fn joins_text(scanner: Scanner<'_>) -> bool {
    scanner.sees("+") && scanner.past(1).sees_text()
}

/// `SAY Delete files` must print, not delete.
fn opens_with_plain_keyword(scanner: Scanner<'_>) -> bool {
    scanner.peek_word().is_some_and(|word| {
        let after = scanner.past(word.len());
        function_named(word).is_some() && !after.sees_text() && !after.sees("(")
    })
}
