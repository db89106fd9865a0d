//! The instructions of the line, the files and the user.

use super::waits::{Activity, Prompt};
use super::{Interpreter, number};
use crate::formats::cp437;
use crate::guests::fido::console;
use crate::guests::fido::instruction::Instruction;
use crate::guests::fido::macros::Words;
use crate::guests::fido::records::{self, FileError, RecordFile};
use crate::guests::fido::registers::{Locals, Register};
use crate::guests::terminal::leading_number;
use crate::guests::text_window::{ENTER, LineEditor};
use crate::guests::{Diagnostic, Services};
use crate::machine::Bus;

pub const THROTTLE_LIMIT_MS: u32 = 500;
pub const DELAY_LIMIT_MS: u32 = 65_000;
const MATCH_SECONDS: u16 = 60;
const SIGNAL_MS: u64 = 500;
const TYPED_LIMIT_BYTES: usize = 200;

impl Interpreter {
    pub(super) fn use_device(
        &mut self,
        instruction: Instruction,
        operands: &Words,
        services: &mut Services<'_>,
    ) -> Result<(), Diagnostic> {
        use Instruction::*;
        let (bus, first) = (services.bus(), operands.get(0));
        match instruction {
            Sample => {
                if self.port.received.is_empty() && self.port.next_poll_ps(bus) <= bus.clock.now_ps
                {
                    self.receive(bus);
                }
                self.port
                    .received
                    .pop_front()
                    .into_iter()
                    .for_each(|it| self.registers.shift_in(it));
            }
            Output | Copy => {
                self.port.queue(bus, first, instruction == Output);
                if instruction == Copy || self.port.is_crowded() {
                    self.activity = Some(Activity::Sending);
                }
            }
            Throttle => self.port.throttle_ms = leading_number(first).min(THROTTLE_LIMIT_MS) as u16,
            Port => self.choose_port(port_number(first)?, bus),
            CarrierBit => self.port.carrier_mask = number(first) as u8,
            Command => self.terminal_command(&operands.joined(), bus)?,
            Message => console::show_message(bus, &operands.joined()),
            Unattended => self.is_unattended = operands.count() == 0 || number(first) != 0,
            Zmodem => {}
            Files => self.registers.accumulator = count_files(first, services),
            Open | Create | Read | Write | Close => self.use_file(instruction, first, services)?,
            _ => self.activity = Some(self.begin_activity(instruction, operands, bus)?),
        }
        Ok(())
    }

    fn begin_activity(
        &mut self,
        instruction: Instruction,
        operands: &Words,
        bus: &mut Bus,
    ) -> Result<Activity, Diagnostic> {
        let first = operands.get(0);
        let delay_ms = leading_number(first).min(DELAY_LIMIT_MS);
        Ok(match instruction {
            Instruction::Match => {
                let seconds =
                    if operands.count() > 1 { number(operands.get(1)) } else { MATCH_SECONDS };
                let until_ps = bus.clock.after_ms(1000 * u64::from(seconds));
                Activity::Matching { pattern: first.to_vec(), until_ps }
            }
            Instruction::Delay => {
                Activity::Delaying { until_ps: bus.clock.after_ms(delay_ms.into()) }
            }
            Instruction::Quiet => {
                self.port.last_received_ps = bus.clock.now_ps;
                Activity::AwaitingQuiet { quiet_ms: delay_ms }
            }
            Instruction::Time => Activity::AwaitingTime { minute_of_day: minute_of_day(first)? },
            Instruction::Dtr => {
                self.port.drop_dtr(bus);
                Activity::Signalling { until_ps: bus.clock.after_ms(SIGNAL_MS) }
            }
            Instruction::Break => {
                self.port.start_break(bus);
                Activity::Signalling { until_ps: bus.clock.after_ms(SIGNAL_MS) }
            }
            Instruction::Keyboard => {
                Activity::Typing { last: first.first().copied().unwrap_or(ENTER) }
            }
            _ => {
                self.console.show_prompt(bus, &operands.joined());
                Activity::Prompting(match instruction {
                    Instruction::Input => Prompt::Line(LineEditor::new(TYPED_LIMIT_BYTES)),
                    Instruction::Ask => Prompt::YesOrNo,
                    _ => Prompt::AnyKey,
                })
            }
        })
    }

    fn choose_port(&mut self, number: u8, bus: &mut Bus) {
        self.port.number = number;
        self.port.open(bus, self.registers.baud);
        if !self.port.exists(bus) {
            bus.log.notice(format!("the script chose COM{number}, but the modem is on COM1"));
        }
    }

    /// Of FidoTerm's own commands only B, for the baud rate, is known.
    fn terminal_command(&mut self, typed: &[u8], bus: &mut Bus) -> Result<(), Diagnostic> {
        match typed.trim_ascii() {
            [b'b' | b'B', rate @ ..] => return self.set(Register::Baud, rate.trim_ascii(), bus),
            other => bus.log.notice(format!(
                "`$$ {}` was skipped: of FidoTerm's own commands only B is known",
                cp437::glyphs(other)
            )),
        }
        Ok(())
    }

    fn use_file(
        &mut self,
        instruction: Instruction,
        name: &[u8],
        services: &mut Services<'_>,
    ) -> Result<(), Diagnostic> {
        let failure = match (instruction, &mut self.file) {
            (Instruction::Close, _) => return self.close_file(services),
            (Instruction::Create, _) => {
                self.close_file(services)?;
                let created = RecordFile::create(name, services);
                self.file = Some(created.map_err(file_error("create", cp437::glyphs(name)))?);
                return Ok(());
            }
            (Instruction::Open, _) => {
                self.close_file(services)?;
                let opened = RecordFile::open(name, services).map(|file| self.file = Some(file));
                opened.map_err(file_error("open", cp437::glyphs(name))).err()
            }
            (Instruction::Read, Some(file)) => {
                let record = file.read();
                self.registers.error = record.is_none();
                self.fill_locals(&record.unwrap_or_default());
                return Ok(());
            }
            (_, Some(file)) => {
                let appended = file.append(&self.registers.locals, services);
                appended.map_err(|error| file_error("write", file.path.to_string())(error)).err()
            }
            (_, None) => Some(Diagnostic::error("no file is open").help("use FOPEN or FNEW first")),
        };
        if self.is_unattended {
            self.registers.error = failure.is_some();
            return Ok(());
        }
        failure.map_or(Ok(()), Err)
    }

    pub(super) fn close_file(&mut self, services: &mut Services<'_>) -> Result<(), Diagnostic> {
        let Some(mut file) = self.file.take() else { return Ok(()) };
        file.save(services).map_err(file_error("write", file.path.to_string()))
    }

    /// Empties those that `fields` does not fill.
    pub(super) fn fill_locals(&mut self, fields: &Words) {
        self.registers.locals = Locals::default();
        self.registers.set_locals(fields.iter());
    }
}

fn file_error(verb: &str, name: String) -> impl FnOnce(FileError) -> Diagnostic {
    move |error| Diagnostic::error(format!("cannot {verb} {name}: {error}"))
}

fn count_files(wildcards: &[u8], services: &mut Services<'_>) -> u16 {
    let drives = services.drives();
    let found = drives.resolve_pattern(wildcards).and_then(|(at, like)| drives.find(&at, like));
    let count = found.iter().flatten().filter(|entry| !entry.is_folder()).count();
    records::spend_on_disk(services, count);
    count.try_into().unwrap_or(u16::MAX)
}

pub fn port_number(text: &[u8]) -> Result<u8, Diagnostic> {
    match leading_number(text) {
        number @ (1 | 2) => Ok(number as u8),
        _ => Err(Diagnostic::error("IOPORT takes 1 or 2")),
    }
}

pub fn minute_of_day(text: &[u8]) -> Result<u16, Diagnostic> {
    let text = cp437::decode(text);
    match text.split_once(':').map(|(hour, minute)| (hour.parse::<u16>(), minute.parse::<u16>())) {
        Some((Ok(hour @ 0..24), Ok(minute @ 0..60))) => Ok(60 * hour + minute),
        _ => Err(Diagnostic::error(format!("`{text}` is not a time from 00:00 to 23:59"))),
    }
}
