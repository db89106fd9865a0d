//! The opcodes that stand for TOP's own routines: strings, the screen, the user and the cards.

use std::cmp::Ordering;

use super::{Fault, Outcome, Vm};
use crate::guests::epi::cards::{self, State};
use crate::guests::epi::code::Type;
use crate::guests::epi::opcode::{self, Opcode};
use crate::guests::epi::program::Operand::{self, Number, Variable};
use crate::guests::epi::program::Program;
use crate::guests::epi::template::{self, Expander};
use crate::guests::terminal::leading_number;
use crate::guests::text_window::{Entered, LineEditor};
use crate::guests::{Services, Step};
use crate::machine::Wait;

const NUMBER_DIGITS: usize = 10;

impl Vm {
    pub(super) fn call_library(
        &mut self,
        program: &Program,
        opcode: Opcode,
        operands: &[Operand],
        services: &mut Services<'_>,
    ) -> Outcome {
        let (values, now_ms) = (&self.values, services.now_ms());
        match (opcode, operands) {
            (Opcode::Output | Opcode::OutLang, &[text, Number(destination), ref rest @ ..]) => {
                let text = values.text(program, text);
                let template =
                    if opcode == Opcode::Output { text } else { self.item(&text, now_ms) };
                self.output(program, &template, destination, rest, services)?;
            }
            (Opcode::Input, &[Variable(result), Number(mode)]) => {
                return Ok(self.input(program, result, mode, services));
            }
            (Opcode::Shell, &[command]) => {
                let command = values.text(program, command);
                let command = Some(command.trim_ascii()).filter(|command| !command.is_empty());
                self.screen.show_status(services.bus(), Vec::new());
                services.dos.start_shell(services.machine, command)?;
                self.has_shelled = true;
                return Ok(Some(Step::Running));
            }
            (Opcode::Compare | Opcode::Find, &[Variable(result), subject, other]) => {
                let [subject, other] = [subject, other].map(|each| values.text(program, each));
                services.spend_on_bytes(subject.len() + other.len());
                let judge = if opcode == Opcode::Find { find } else { compare };
                self.values.set_number(program, result, judge(&subject, &other));
            }
            (Opcode::SetTime, &[minutes]) => self.user.set_minutes(values.number(minutes), now_ms),
            (Opcode::AddTime | Opcode::SubTime, &[minutes]) => {
                let sign = if opcode == Opcode::AddTime { 1 } else { -1 };
                self.user.add_minutes(sign * i64::from(values.number(minutes)), now_ms);
            }
            (Opcode::SetSec, &[level]) => self.user.security = values.number(level) as u16,
            (Opcode::SetHandle, &[handle]) => self.user.set_handle(&values.text(program, handle)),
            _ => match self.make_string(program, opcode, operands)? {
                Some((result, text)) => {
                    services.spend_on_bytes(text.len());
                    self.values.set_text(program, result, text);
                }
                None => services.spend_on_bytes(self.play_cards(program, opcode, operands)),
            },
        }
        Ok(None)
    }

    /// For an opcode that sets a string: the variable, and its new text.
    fn make_string(
        &self,
        program: &Program,
        opcode: Opcode,
        operands: &[Operand],
    ) -> Result<Option<(u16, Vec<u8>)>, Fault> {
        let text = |operand| self.values.text(program, operand);
        let number = |operand| self.values.number(operand);
        Ok(Some(match (opcode, operands) {
            (Opcode::Set, &[Variable(result), value]) => (result, text(value)),
            (Opcode::Concat, &[old @ Variable(result), tail]) => {
                (result, [text(old), text(tail)].concat())
            }
            (Opcode::Filter, &[value, Variable(result)]) => {
                (result, template::without_colours(&text(value)))
            }
            (Opcode::Trim, &[method, value, Variable(result)]) => {
                (result, trim(&text(value), number(method))?.to_vec())
            }
            (Opcode::Clip, &[old @ Variable(result), length]) => {
                let mut text = text(old);
                text.truncate(number(length) as usize);
                (result, text)
            }
            (Opcode::Extend, &[old @ Variable(result), length, filler]) => {
                let (mut text, length) = (text(old), number(length) as usize);
                text.resize(
                    length.min(program.size_of(result)).max(text.len()),
                    number(filler) as u8,
                );
                (result, text)
            }
            (Opcode::CardNames, &[Variable(result)]) => {
                (result, self.language.item(b"CardNames").unwrap_or_else(cards::standard_names))
            }
            _ => return Ok(None),
        }))
    }

    /// Returns how many cards it may have gone through.
    fn play_cards(&mut self, program: &Program, opcode: Opcode, operands: &[Operand]) -> usize {
        let number = |at: usize| operands.get(at).map_or(0, |&each| self.values.number(each));
        let [first, second, third] = [0, 1, 2].map(number);
        let mut set = if operands.len() == 1 { first } else { second };
        match (opcode, operands) {
            (Opcode::CardInit, &[Variable(result), ..]) => {
                set = self.cards.open(second, third != 0);
                self.values.set_number(program, result, set);
            }
            (Opcode::CardDeal, &[Variable(result), ..]) => {
                let card = self.cards.deal(set, third, &mut self.random);
                self.values.set_number(program, result, card);
            }
            (Opcode::CardDiscard, _) => self.cards.mark(set, first, State::Discarded),
            (Opcode::CardRemove, _) => self.cards.mark(set, first, State::Removed),
            (Opcode::CardShuffle, _) => self.cards.shuffle(set),
            (Opcode::CardReset, _) => self.cards.reset(set),
            (Opcode::CardClose, _) => self.cards.close(set),
            _ => {}
        }
        self.cards.count(set)
    }

    fn item(&self, name: &[u8], now_ms: u64) -> Vec<u8> {
        self.language.item(name).or_else(|| self.user.item(name, now_ms)).unwrap_or_default()
    }

    /// `rest` is the variable of a string destination, then the parameters.
    fn output(
        &mut self,
        program: &Program,
        template: &[u8],
        destination: u32,
        rest: &[Operand],
        services: &mut Services<'_>,
    ) -> Result<(), Fault> {
        let now_ms = services.now_ms();
        let item = |name: &[u8]| self.item(name, now_ms);
        let mut expander = Expander::new(&item);
        let texts: Vec<_> = rest.iter().map(|&each| self.values.text(program, each)).collect();
        if let (true, &[Variable(result), ..]) = (opcode::is_string_destination(destination), rest)
        {
            let keeps_colours = destination == opcode::TO_STRING_UNFILTERED;
            let text = expander.for_string(template, &texts[1..], keeps_colours)?;
            services.spend_on_bytes(expander.work_bytes);
            self.values.set_text(program, result, text);
        } else {
            let pieces = expander.for_screen(template, &texts)?;
            services.spend_on_bytes(expander.work_bytes);
            self.screen.show(services.bus(), &pieces, destination == opcode::TO_EMULATOR);
        }
        Ok(())
    }

    /// Comes round again until the answer is complete.
    fn input(
        &mut self,
        program: &Program,
        result: u16,
        mode: u32,
        services: &mut Services<'_>,
    ) -> Option<Step> {
        let is_string = program.type_of(result) == Type::String;
        let length = if is_string { program.size_of(result) } else { NUMBER_DIGITS };
        let editor = self.editor.get_or_insert_with(|| LineEditor::new(length));
        let (text, number) = loop {
            let Some(key) = services.take_key() else {
                self.next -= 1;
                return Some(Step::Waiting(Wait::Key));
            };
            if mode == opcode::INPUT_KEY {
                break (vec![key.character], key.character.into());
            }
            let text = match editor.press(key, &mut self.screen.terminal.window, services.bus()) {
                Some(Entered::Line(text)) => text,
                Some(Entered::Escape) => Vec::new(),
                None => continue,
            };
            self.screen.end_line(services.bus());
            let number = leading_number(text.trim_ascii());
            break (text, number);
        };
        self.editor = None;
        if is_string {
            self.values.set_text(program, result, text);
        } else {
            self.values.set_number(program, result, number);
        }
        None
    }
}

fn compare(left: &[u8], right: &[u8]) -> u32 {
    match left.iter().map(u8::to_ascii_lowercase).cmp(right.iter().map(u8::to_ascii_lowercase)) {
        Ordering::Equal => 0,
        Ordering::Greater => 1,
        Ordering::Less => u32::MAX,
    }
}

fn find(subject: &[u8], sought: &[u8]) -> u32 {
    let mut stretches = subject.windows(sought.len().max(1));
    stretches.position(|stretch| stretch == sought).map_or(0, |offset| offset as u32 + 1)
}

fn trim(mut text: &[u8], method: u32) -> Result<&[u8], Fault> {
    if method as usize >= opcode::TRIM_METHODS.len() {
        return Err(Fault::TrimMethod(method));
    }
    let is_blank = |code: &u8| b" \t\r\n".contains(code);
    if method != opcode::TRIM_RIGHT {
        text = &text[text.iter().take_while(|code| is_blank(code)).count()..];
    }
    if method != opcode::TRIM_LEFT {
        text = &text[..text.iter().rposition(|code| !is_blank(code)).map_or(0, |last| last + 1)];
    }
    Ok(if text == b"^" { &[] } else { text })
}
