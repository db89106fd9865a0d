//! What the two picture-novel engines share to play in text mode: a screen that is composed and
//! then shown, the scene caption, the choice list, and Unicode on a code page 437 display.

mod canvas;
mod caption;
mod circles;
mod files;
mod key;
mod letters;
mod menu;
mod wrap;

pub use canvas::{COLUMNS, Canvas, Cell, Display, STAGE_ROWS, attribute};
pub use caption::Caption;
pub use circles::Circles;
pub use files::find_file;
pub use key::Key;
pub use letters::{cells, glyph_codes};
pub use menu::Menu;
pub use wrap::wrap;

use super::Diagnostic;

/// `check` lists this many errors, and as many warnings.
const FINDING_LIMIT: usize = 200;

/// Why a statement did not run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It is reported, and the game goes on.
    Failed(String),
    /// The script passed one of our limits, which ends the run.
    Limit(String),
}

pub type Outcome<T = ()> = Result<T, Fault>;

impl Fault {
    pub fn to_diagnostic(&self) -> Diagnostic {
        let (Self::Failed(message) | Self::Limit(message)) = self;
        Diagnostic::error(message)
    }
}

#[cold]
pub fn fail<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Fault::Failed(message.into()))
}

/// Makes an assignment the body of a command.
pub fn set<T>(target: &mut T, value: T) -> Outcome {
    *target = value;
    Ok(())
}

/// Fails when `count` of `what` are more than `limit`.
#[inline]
pub fn check_limit(count: usize, limit: usize, what: &str) -> Outcome {
    if count > limit { Err(Fault::Limit(format!("more than {limit} {what}"))) } else { Ok(()) }
}

/// The start of a text that a message quotes.
pub fn excerpt(text: &str) -> &str {
    const LENGTH: usize = 64;
    text.char_indices().nth(LENGTH).map_or(text, |(end, _)| &text[..end])
}

/// Keeps the first errors and the first warnings, and says how many more there were.
#[derive(Default)]
pub struct Findings {
    kept: Vec<Diagnostic>,
    counts: [usize; 2],
    /// Warnings count as errors.
    is_strict: bool,
}

impl Findings {
    pub fn new(is_strict: bool) -> Self {
        Self { is_strict, ..Self::default() }
    }

    pub fn add(&mut self, is_error: bool, finding: impl FnOnce() -> Diagnostic) {
        let is_error = is_error || self.is_strict;
        let count = &mut self.counts[usize::from(is_error)];
        *count += 1;
        if *count <= FINDING_LIMIT {
            self.kept.push(if is_error { finding().into_error() } else { finding() });
        }
    }

    pub fn into_first_error(self) -> Option<Diagnostic> {
        self.kept.into_iter().find(Diagnostic::is_error)
    }

    pub fn into_list(mut self) -> Vec<Diagnostic> {
        let unlisted = self.counts.iter().sum::<usize>() - self.kept.len();
        if unlisted > 0 {
            self.kept.push(Diagnostic::warning(format!("{unlisted} more are not listed")));
        }
        self.kept
    }
}
