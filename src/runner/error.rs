//! What can go wrong with a PC.

use std::sync::Arc;

use crate::drives::{DiskError, DriveError};
use crate::guests::Diagnostic;

/// Why a PC could not be built, or could not go on.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No PC can have this setting, or this mix of them.
    #[error("{0}")]
    Setting(String),
    /// A host file or folder is not a disk that beige reads.
    #[error(transparent)]
    Disk(Arc<DiskError>),
    /// There is nothing to start, or the program does not load.
    #[error("{0}")]
    Start(String),
    /// A fault in the script.
    #[error(transparent)]
    Script(#[from] Diagnostic),
    /// The x86 program crashed, or needs what beige lacks.
    #[error("{0}")]
    Program(String),
    /// The text is not a list of keys.
    #[error("keys, line {line}, column {column}: {problem}")]
    #[non_exhaustive]
    Keys {
        /// Counted from 1.
        line: usize,
        /// Counted from 1.
        column: usize,
        /// What is wrong there.
        problem: String,
    },
    /// The guest ended with exit code 0, but this text of an `{{EXPECT}}` never showed.
    #[error("the guest ended without showing the expected text \"{0}\"")]
    Expectation(String),
    /// A file on a drive cannot be read.
    #[error("{path}: {cause}")]
    #[non_exhaustive]
    File {
        /// Its DOS path.
        path: String,
        /// What the drive said.
        cause: DriveError,
    },
    /// The guest's files could not be saved on the host.
    #[error("cannot save the guest's files: {0}")]
    Host(DriveError),
    /// A saved state is damaged, or from a later release.
    #[error("{0}")]
    State(String),
}

impl From<DiskError> for Error {
    fn from(error: DiskError) -> Self {
        Self::Disk(Arc::new(error))
    }
}
