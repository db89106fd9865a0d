//! The words of power. Each file holds a table of them and their code.

mod arguments;
mod asking;
mod flow;
mod graphics;
mod system;
mod text;

use std::collections::HashMap;
use std::sync::LazyLock;

use super::engine::Engine;
use crate::guests::novel::Outcome;
pub use arguments::{Arguments, Parameter};

/// What a statement that starts with a quoted string does.
pub const PRINT: &Word = &text::WORDS[0];

type Run = fn(&mut Engine, &Arguments) -> Outcome;

#[derive(Debug)]
pub struct Word {
    /// Its name and its synonyms, with spaces between.
    names: &'static str,
    /// In the order in which unnamed values fill them.
    pub parameters: &'static [Parameter],
    pub has_result: bool,
    pub run: Run,
}

const fn word(names: &'static str, parameters: &'static [Parameter], run: Run) -> Word {
    Word { names, parameters, has_result: false, run }
}

const fn question(names: &'static str, parameters: &'static [Parameter], run: Run) -> Word {
    Word { names, parameters, has_result: true, run }
}

/// A word with nothing to do in text mode.
const fn inert(names: &'static str, parameters: &'static [Parameter]) -> Word {
    word(names, parameters, |_, _| Ok(()))
}

pub fn named(lower_case: &str) -> Option<&'static Word> {
    static BY_NAME: LazyLock<HashMap<&str, &Word>> = LazyLock::new(|| {
        let tables = [flow::WORDS, text::WORDS, asking::WORDS, graphics::WORDS, system::WORDS];
        let words = tables.into_iter().flatten();
        words.flat_map(|word| word.names.split_whitespace().map(move |name| (name, word))).collect()
    });
    BY_NAME.get(lower_case).copied()
}
