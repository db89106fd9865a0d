//! The statements that do not steer the flow.

use super::Parser;
use super::expression::function_named;
use crate::guests::ea::syntax::{
    Action, Coordinates, Dialog, Finding, Number, Run, Slot, Text, Transfer,
};

/// How each statement with parameters is written, as the help for a missing one.
mod usage {
    pub const COLOR: &str = "write `COLOR foreground, background`";
    pub const ATSAY: &str = "write `ATSAY row, column, text`";
    pub const DIALOG: &str = "write `DIALOG answer$, length, prompt`";
    pub const ATDIALOG: &str = "write `ATDIALOG row, column, answer$, length, prompt`";
    pub const FSAY: &str = "write `FSAY handle, text`";
}

const NO_TEXT: Text = Text::Literal(Vec::new());

impl Parser<'_> {
    /// `name` is next, and an equals sign follows it.
    pub(super) fn assignment(&mut self, name: &str) -> Result<Action, Finding> {
        let (slot, _) = self.variable(name);
        self.scanner.take(1);
        if name.ends_with('$') {
            return Ok(Action::SetText(slot, self.text()?));
        }
        match ["call", "exec"].into_iter().find(|keyword| self.scanner.eat_keyword(keyword)) {
            Some(keyword) => self.run(keyword, Some(slot)),
            None => Ok(Action::SetNumber(slot, self.number()?)),
        }
    }

    /// `word` is next.
    pub(super) fn command(&mut self, word: &str) -> Result<Action, Finding> {
        if function_named(word).is_some() {
            return self.number().map(Action::Discard);
        }
        let span = self.scanner.next_span();
        self.scanner.take(word.len());
        Ok(match word.to_ascii_lowercase().as_str() {
            "return" => Action::Return,
            "exit" if self.is_at_last_word() => Action::Exit(Number::Constant(0)),
            "exit" => Action::Exit(self.number()?),
            "cls" => Action::Cls,
            "color" => {
                let foreground = self.number_up_to(15, "colour")?;
                self.comma(usage::COLOR)?;
                Action::Color(Box::new([foreground, self.number_up_to(15, "colour")?]))
            }
            "say" if self.is_at_last_word() => Action::Say(NO_TEXT),
            "say" => Action::Say(self.text()?),
            "atsay" => {
                let at = self.coordinates(usage::ATSAY)?;
                Action::AtSay(Box::new(at), self.next_text(usage::ATSAY)?)
            }
            "dialog" => self.dialog(None, usage::DIALOG)?,
            "atdialog" => {
                let at = self.coordinates(usage::ATDIALOG)?;
                self.comma(usage::ATDIALOG)?;
                self.dialog(Some(at), usage::ATDIALOG)?
            }
            "fsay" => Action::FileSay(Box::new(self.number()?), self.next_text(usage::FSAY)?),
            "fclose" => Action::FileClose(self.number()?),
            "copy" => self.transfer(false)?,
            "unpack" => self.transfer(true)?,
            keyword @ ("call" | "exec") => self.run(keyword, None)?,
            "colorf" | "then" => {
                self.warn(span, format!("`{word}` is reserved and does nothing"), "remove it");
                self.scanner.take_while(|_| true);
                Action::Nothing
            }
            "getvolume$" => Action::Nothing,
            _ => {
                let help = "check its spelling; an assignment needs `=`, and a comment `#`";
                return Err(Finding::error(span, format!("`{word}` is not a statement"), help));
            }
        })
    }

    fn comma(&mut self, usage: &'static str) -> Result<(), Finding> {
        if self.scanner.eat(",") { Ok(()) } else { Err(self.expected("a comma", usage)) }
    }

    /// A last parameter, which may be left out.
    fn next_text(&mut self, usage: &'static str) -> Result<Text, Finding> {
        if !self.is_at_last_word() {
            self.comma(usage)?;
        }
        if self.is_at_last_word() { Ok(NO_TEXT) } else { self.text() }
    }

    fn number_up_to(&mut self, last: i32, what: &str) -> Result<Number, Finding> {
        let start = self.scanner;
        let number = self.number()?;
        if matches!(number, Number::Constant(value) if !(0..=last).contains(&value)) {
            let message = format!("the {what} is outside 0 to {last}");
            self.warn(self.scanner.span_since(start), message, "keep it within that range");
        }
        Ok(number)
    }

    fn coordinates(&mut self, usage: &'static str) -> Result<Coordinates, Finding> {
        let row = self.number_up_to(24, "row")?;
        self.comma(usage)?;
        Ok(Coordinates { row, column: self.number_up_to(79, "column")? })
    }

    /// The answer and the length come in either order.
    fn dialog(&mut self, at: Option<Coordinates>, usage: &'static str) -> Result<Action, Finding> {
        let (answer, length) = if self.scanner.sees_text() {
            let answer = self.answer(usage)?;
            self.comma(usage)?;
            (answer, self.number()?)
        } else {
            let length = self.number()?;
            self.comma(usage)?;
            (self.answer(usage)?, length)
        };
        Ok(Action::Dialog(Box::new(Dialog { at, answer, length, prompt: self.next_text(usage)? })))
    }

    fn answer(&mut self, usage: &'static str) -> Result<Slot, Finding> {
        match self.scanner.peek_word() {
            Some(name) if name.ends_with('$') => Ok(self.variable(name).0),
            _ => Err(self.expected("a string variable for the answer", usage)),
        }
    }

    fn transfer(&mut self, unpacks: bool) -> Result<Action, Finding> {
        let usage = match unpacks {
            true => "write `UNPACK archive, folder, \"Q\"`",
            false => "write `COPY source, destination`",
        };
        let (source, destination) = (self.text()?, self.next_text(usage)?);
        let quiet =
            if unpacks && self.scanner.sees(",") { self.next_text(usage)? } else { NO_TEXT };
        Ok(Action::Transfer(Box::new(Transfer { unpacks, source, destination, quiet })))
    }

    /// The comma between the program and its first argument may be left out.
    fn run(&mut self, keyword: &str, result: Option<Slot>) -> Result<Action, Finding> {
        let mut words = vec![self.text()?];
        while self.scanner.eat(",") || words.len() == 1 && !self.is_at_last_word() {
            words.push(self.text()?);
        }
        Ok(Action::Run(Box::new(Run { ends_script: keyword == "exec", result, words })))
    }
}
