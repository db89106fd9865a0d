//! The list of languages, and the guest that runs.

use serde::{Deserialize, Serialize};

use super::{Diagnostic, Launch, Script, Services, Step, ea, epi, fido, onslaught, sakura};
use crate::drives::Drives;
use crate::formats::text::{self, Encoding};

/// A script language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Electronic Arts' install scripts.
    Ea,
    /// TOP's External Program Interface, as source or compiled.
    Epi,
    /// Fido's modem scripts.
    Fido,
    /// NScripter, as ONSlaught reads it.
    Onslaught,
    /// SuperSakura's scripts.
    Sakura,
}

/// Evaluates `$body` with `$interpreter` standing for the language's type.
macro_rules! with_interpreter {
    ($language:expr, $interpreter:ident => $body:expr) => {
        match $language {
            Language::Ea => {
                use ea::Interpreter as $interpreter;
                $body
            }
            Language::Epi => {
                use epi::Interpreter as $interpreter;
                $body
            }
            Language::Fido => {
                use fido::Interpreter as $interpreter;
                $body
            }
            Language::Onslaught => {
                use onslaught::Interpreter as $interpreter;
                $body
            }
            Language::Sakura => {
                use sakura::Interpreter as $interpreter;
                $body
            }
        }
    };
}

impl Language {
    /// The files that a game of this language starts from, in the order that they are looked for.
    pub(crate) fn entry_files(self) -> &'static [&'static str] {
        match self {
            Self::Onslaught => &["0.TXT", "00.TXT", "NSCR_SEC.DAT", "NSCRIPT.DAT", "0.UTF"],
            Self::Sakura => &["MAIN.TXT", "SCR\\MAIN.TXT"],
            Self::Ea | Self::Epi | Self::Fido => &[],
        }
    }

    /// `name` has no folder.
    pub(crate) fn from_file_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_uppercase();
        match name.rsplit_once('.')?.1 {
            "IEA" => Some(Self::Ea),
            "EPI" | "EPC" => Some(Self::Epi),
            "SCR" => Some(Self::Fido),
            _ => Self::Onslaught.entry_files().contains(&name.as_str()).then_some(Self::Onslaught),
        }
    }

    fn from_content(bytes: &[u8]) -> Option<Self> {
        let most_distinct_first = [Self::Onslaught, Self::Epi, Self::Ea, Self::Sakura, Self::Fido];
        most_distinct_first
            .into_iter()
            .find(|&language| with_interpreter!(language, S => S::recognises(bytes)))
    }

    /// Text that shows no sign of another language is taken for EA's, unless it has the name of a
    /// SuperSakura game's first script. `None` if it is not even text.
    pub(crate) fn of(launch: &Launch) -> Option<Self> {
        let name = launch.path.name().map(|name| name.to_string()).unwrap_or_default();
        let is_main = Self::Sakura.entry_files().contains(&name.as_str());
        Self::from_file_name(&name)
            .or_else(|| Self::from_content(&launch.bytes))
            .or_else(|| is_text(launch).then_some(if is_main { Self::Sakura } else { Self::Ea }))
    }

    pub(crate) fn check(self, launch: &Launch, drives: &mut Drives) -> Vec<Diagnostic> {
        with_interpreter!(self, S => S::check(launch, drives))
    }
}

/// A file that does not decode counts as text, so that the decoder gets to say what is wrong.
fn is_text(launch: &Launch) -> bool {
    let text =
        text::to_unicode(&launch.bytes, launch.encoding, Encoding::Cp437).unwrap_or_default();
    let is_odd = |character: &char| character.is_control() && !character.is_whitespace();
    text.trim_end_matches('\0').chars().filter(is_odd).count() <= text.len() / 20
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Guest {
    /// An x86 program or a shell. It runs as the root process's child, so a turn means that it has ended.
    Program,
    Ea(Box<ea::Interpreter>),
    Epi(Box<epi::Interpreter>),
    Fido(Box<fido::Interpreter>),
    Onslaught(Box<onslaught::Interpreter>),
    Sakura(Box<sakura::Interpreter>),
}

impl Guest {
    pub fn load(
        language: Language,
        launch: &Launch,
        services: &mut Services<'_>,
    ) -> Result<Self, Diagnostic> {
        Ok(match language {
            Language::Ea => Self::Ea(Box::new(Script::load(launch, services)?)),
            Language::Epi => Self::Epi(Box::new(Script::load(launch, services)?)),
            Language::Fido => Self::Fido(Box::new(Script::load(launch, services)?)),
            Language::Onslaught => Self::Onslaught(Box::new(Script::load(launch, services)?)),
            Language::Sakura => Self::Sakura(Box::new(Script::load(launch, services)?)),
        })
    }

    pub fn step(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        match self {
            Self::Program => Ok(Step::Done(services.dos.child_exit_code())),
            Self::Ea(script) => script.step(services),
            Self::Epi(script) => script.step(services),
            Self::Fido(script) => script.step(services),
            Self::Onslaught(script) => script.step(services),
            Self::Sakura(script) => script.step(services),
        }
    }
}
