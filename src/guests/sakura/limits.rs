//! Bounds on what a script may use. The first three are the language's own.

pub const LABEL_BYTES: usize = 31;
pub const QUOTED_BYTES: usize = 4_096;
/// A fiber forgets older calls.
pub const REMEMBERED_CALLS: usize = 15;

/// In one script.
pub const INSTRUCTIONS: usize = 8_000_000;
/// Of brackets and prefix operators, and of blocks.
pub const NESTING: usize = 64;
pub const STRING_BYTES: usize = 65_536;
/// The names and strings of all variables together.
pub const ALL_STRING_BYTES: usize = 32 << 20;
pub const VARIABLES: usize = 1_000_000;
pub const ARGUMENTS: usize = 100;
/// Strings that name strings in one `print`.
pub const TEXT_NESTING: usize = 16;
/// One `print`, with its variables put in.
pub const TEXT_CHARACTERS: usize = 262_144;
pub const FIBERS: usize = 1_000;
pub const BOXES: usize = 100;
pub const CHOICES: usize = 1_000;
pub const PICTURES: usize = 1_000;
/// Timers, and areas.
pub const EVENTS: usize = 1_000;
