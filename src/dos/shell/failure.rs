//! Why a command failed, in the words of MS-DOS.

use std::fmt;

use crate::dos::DosError;
use crate::drives::DriveError;
use crate::formats::cp437;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

pub const SYNTAX_ERROR: &str = "Syntax error";
pub const PARAMETER_MISSING: &str = "Required parameter missing";

#[derive(Debug)]
pub enum Failure {
    Dos(DosError),
    Message(String),
}

impl Failure {
    /// As in `Invalid switch - /X`.
    pub fn about(message: impl fmt::Display, subject: &[u8]) -> Self {
        Self::Message(format!("{message} - {}", cp437::decode(subject)))
    }
}

impl From<&str> for Failure {
    fn from(message: &str) -> Self {
        Self::Message(message.into())
    }
}

impl From<DosError> for Failure {
    fn from(error: DosError) -> Self {
        Self::Dos(error)
    }
}

impl From<DriveError> for Failure {
    fn from(error: DriveError) -> Self {
        Self::Dos(error.into())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = match self {
            Self::Message(message) => return f.write_str(message),
            Self::Dos(error) => error,
        };
        f.write_str(match error {
            DosError::Drive(DriveError::InvalidDrive) => "Invalid drive specification",
            DosError::Drive(DriveError::NotReady) => "Not ready reading drive",
            DosError::Drive(DriveError::WriteProtected) => "Write protect error",
            DosError::Drive(DriveError::DiskFull) => "Insufficient disk space",
            DosError::Drive(DriveError::BadName) => "Invalid file name",
            DosError::BadEnvironment => "Out of environment space",
            DosError::OutOfMemory { .. } => "Program too big to fit in memory",
            _ => {
                let mut text = error.to_string();
                text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
                return f.write_str(&text);
            }
        })
    }
}

pub trait OrSay<T> {
    /// Puts a command's own words for a failure, unless the disk itself is at fault.
    fn or_say(self, message: &str) -> Result<T>;
}

impl<T, E: Into<DosError>> OrSay<T> for Result<T, E> {
    fn or_say(self, message: &str) -> Result<T> {
        self.map_err(|error| match error.into() {
            error @ DosError::Drive(DriveError::InvalidDrive | DriveError::Host(_)) => error.into(),
            error if error.is_critical() => error.into(),
            _ => message.into(),
        })
    }
}
