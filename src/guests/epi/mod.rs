//! EPI, the add-on language planned for the TOP chat door: a compiler and a virtual machine.
//!
//! Source always goes through word code and the verifier, so both kinds of file run alike.

mod cards;
mod code;
mod compiler;
mod image;
mod language;
mod listing;
mod opcode;
mod program;
mod screen;
mod template;
mod user;
mod values;
mod vm;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::source::Source;
use super::{Diagnostic, Launch, Script, Services, Step};
use crate::drives::{DriveError, Drives, Name};
use crate::formats::cp437;
use crate::formats::text::Encoding;
use image::Image;
use language::Language;
use opcode::Opcode;
use program::Operand;
use user::User;
use vm::Vm;

pub const CODE_EXTENSION: &str = "EPC";
const SOURCE_EXTENSION: &str = "EPI";
const MISSING_ITEM_WARNING_LIMIT: usize = 100;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Interpreter {
    image: Arc<Image>,
    vm: Vm,
}

/// The code file for a source, with the warnings. A failure has at least one error.
pub fn compile(
    name: &str,
    source: &[u8],
    encoding: Encoding,
) -> Result<(Vec<u8>, Vec<Diagnostic>), Vec<Diagnostic>> {
    let image = Image::load(name, source, encoding)?;
    Ok((image.program.code.to_file(), image.warnings))
}

pub fn is_listable(name: &str, bytes: &[u8]) -> bool {
    image::is_code_file(name, bytes) || has_extension(name, SOURCE_EXTENSION)
}

/// The listing of a code file, or of the code that a source compiles to.
pub fn disassemble(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    let image = Image::load(name, bytes, Encoding::Auto).map_err(first)?;
    Ok(listing::listing(&image.program))
}

impl Script for Interpreter {
    fn recognises(bytes: &[u8]) -> bool {
        bytes.starts_with(code::MAGIC)
            || Source::decode_cp437("", bytes, Encoding::Auto)
                .is_ok_and(|source| compiler::recognises(&source))
    }

    fn check(launch: &Launch, drives: &mut Drives) -> Vec<Diagnostic> {
        match Image::load(&launch.name, &launch.bytes, launch.encoding) {
            Ok(image) => match read_language(launch, drives) {
                Ok(language) => warnings(&image, &language),
                Err(error) => vec![error],
            },
            Err(findings) => findings,
        }
    }

    fn load(launch: &Launch, services: &mut Services<'_>) -> Result<Self, Diagnostic> {
        let image = Image::load(&launch.name, &launch.bytes, launch.encoding).map_err(first)?;
        let language = read_language(launch, services.drives())?;
        if language.is_empty() && image.program.uses(&[Opcode::OutLang]) {
            let notice = format!("OUTLANG has no items: there is no {}", language::DEFAULT_FILE);
            services.bus().log.notice(notice);
        }
        let user = read_user(launch, services.now_ms())?;
        let vm = Vm::new(&image.program, language, user, launch.seed, services.bus());
        Ok(Self { image: Arc::new(image), vm })
    }

    fn step(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        self.vm.run(&self.image, services)
    }
}

fn first(mut findings: Vec<Diagnostic>) -> Diagnostic {
    findings.swap_remove(0)
}

fn has_extension(name: &str, extension: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, found)| found.eq_ignore_ascii_case(extension))
}

/// The compiler's, and one for each fixed item name that the language file lacks.
fn warnings(image: &Image, language: &Language) -> Vec<Diagnostic> {
    let (program, anybody) = (&image.program, User::new(0));
    let missing = program.instructions.iter().enumerate().filter_map(|(place, instruction)| {
        let (Opcode::OutLang, &[name @ Operand::Text { .. }, ..]) =
            (instruction.opcode, program.operands(instruction))
        else {
            return None;
        };
        let name = program.text(name);
        language.item(name).or_else(|| anybody.item(name, 0)).is_none().then(|| {
            let message = format!("no language file has the item `{}`", cp437::glyphs(name));
            let help = format!("put it in {}, beside the program", language::DEFAULT_FILE);
            image.locate(Diagnostic::warning(message).help(help), place)
        })
    });
    image.warnings.iter().cloned().chain(missing.take(MISSING_ITEM_WARNING_LIMIT)).collect()
}

/// A bare name is sought beside the program. Only the default file may be missing.
fn read_language(launch: &Launch, drives: &mut Drives) -> Result<Language, Diagnostic> {
    let chosen = launch.overrides.iter().rfind(|(name, _)| name.eq_ignore_ascii_case("LANGUAGE"));
    let name = chosen.map_or(language::DEFAULT_FILE, |(_, file)| file);
    let fault = |problem: &str| Diagnostic::error(format!("the language file {name}: {problem}"));
    let typed = cp437::encode_lossy(name);
    let beside = Name::parse(&typed).map(|name| launch.path.parent().join(name));
    let bytes = match beside.or_else(|_| drives.resolve(&typed)).and_then(|at| drives.read(&at)) {
        Ok(bytes) => bytes,
        Err(error @ (DriveError::Host(_) | DriveError::Damaged(_))) => {
            return Err(fault(&error.to_string()));
        }
        Err(error) if chosen.is_some() => return Err(fault(&error.to_string())),
        Err(_) => {
            drives.forget_lookups();
            return Ok(Language::default());
        }
    };
    Language::parse(&Source::decode_cp437(name, &bytes, launch.encoding)?)
        .ok_or_else(|| fault("it has more than the limit of 100,000 items"))
}

fn read_user(launch: &Launch, now_ms: u64) -> Result<User, Diagnostic> {
    let mut user = User::new(now_ms);
    for (name, value) in &launch.overrides {
        let number = || {
            let fault = |_| Diagnostic::error(format!("{name} must be a number from 0 to 65535"));
            value.parse::<u16>().map_err(fault)
        };
        match name.to_ascii_uppercase().as_str() {
            "HANDLE" => user.set_handle(&cp437::encode_lossy(value)),
            "SECURITY" => user.security = number()?,
            "TIME" => user.set_minutes(number()?.into(), now_ms),
            "LANGUAGE" => {}
            _ => {
                return Err(Diagnostic::error(format!("EPI has no setting `{name}`"))
                    .help("its settings are HANDLE, SECURITY, TIME and LANGUAGE"));
            }
        }
    }
    Ok(user)
}
