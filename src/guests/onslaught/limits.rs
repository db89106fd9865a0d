//! Bounds on what a script may use. All are far above what real games need.

pub const STATEMENTS: usize = 4_000_000;
pub const OPERANDS: usize = 1_000;
/// Brackets and prefix operators inside one another.
pub const NESTING: usize = 64;
/// In one expression, and in all that one statement hands to `_eval`.
pub const TERMS: usize = 500;
/// Open subroutines, and open loops.
pub const CALLS: usize = 4_096;
pub const STRING_BYTES: usize = 65_536;
/// The strings in all variables together; likewise those in aliases, and those in open calls.
pub const ALL_STRING_BYTES: usize = 32 << 20;
/// Of each kind that are not 0 or empty.
pub const VARIABLES: usize = 1_000_000;
pub const ARRAYS: usize = 10_000;
/// In all arrays together.
pub const ARRAY_ELEMENTS: usize = 4_000_000;
/// One line of text, with its variables put in.
pub const TEXT_CHARACTERS: usize = 262_144;
/// Strings that name strings in a line of text.
pub const TEXT_NESTING: usize = 16;
/// Names in the record that `fchk` reads.
pub const PICTURES: usize = 100_000;
pub const BUTTONS: usize = 1_000;
pub const SPRITES: i32 = 1_000;
pub const SOUND_CHANNELS: i32 = 50;
