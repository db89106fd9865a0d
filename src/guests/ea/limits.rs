//! The limits of the original installer, which we only warn about, and our own.

pub const ORIGINAL_LINE_LENGTH: usize = 120;
pub const ORIGINAL_NAME_LENGTH: usize = 19;
pub const ORIGINAL_STRING_LENGTH: usize = 118;

pub const SCRIPT_LIMIT_BYTES: usize = 32 << 20;
pub const LINE_LIMIT: usize = 2_000_000;
pub const NESTING_LIMIT: usize = 100;
pub const GOSUB_LIMIT: usize = 100_000;
pub const STRING_LIMIT: usize = 65_535;
pub const ALL_STRINGS_LIMIT_BYTES: usize = 64 << 20;
pub const OPEN_FILE_LIMIT: usize = 250;
/// Open files are kept in memory, so that a drive only ever gets whole ones.
pub const OPEN_FILES_LIMIT_BYTES: usize = 64 << 20;
/// The most that `check` shows for one script.
pub const FINDING_LIMIT: usize = 500;
