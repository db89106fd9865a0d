//! Why a DOS service failed, and the numbers that programs are given for it.

use crate::drives::DriveError;
use crate::formats::mz::MzError;
use crate::machine::Wait;

/// Why a DOS service did not do its work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DosError {
    #[error(transparent)]
    Drive(#[from] DriveError),
    #[error(transparent)]
    BadProgram(#[from] MzError),
    /// No failure: call again after the wait.
    #[error("waiting for input")]
    Blocked(Wait),
    /// Ctrl-C was pressed, and has been echoed.
    #[error("stopped by Ctrl-C")]
    Break,
    #[error("invalid function")]
    InvalidFunction,
    /// Fails as `InvalidFunction` does, and is named in the report.
    #[error("unsupported function")]
    Unsupported,
    #[error("too many open files")]
    TooManyOpenFiles,
    #[error("invalid handle")]
    InvalidHandle,
    #[error("the memory chain is broken at segment {segment:04X}")]
    BrokenChain { segment: u16 },
    #[error("not enough memory: only {} KB are free", largest_paragraphs / 64)]
    OutOfMemory { largest_paragraphs: u16 },
    #[error("no memory block is there")]
    InvalidBlock,
    #[error("the environment is larger than 32 KB")]
    BadEnvironment,
    #[error("it has no EXE header, and a .COM program must have 1 to 65,280 bytes, not {0}")]
    BadComSize(usize),
    #[error("the arguments have {0} characters, and DOS takes at most 126")]
    LongTail(usize),
    #[error("invalid access mode")]
    InvalidAccess,
    #[error("invalid data")]
    InvalidData,
    #[error("that is the current folder")]
    CurrentFolder,
    #[error("not the same drive")]
    NotSameDrive,
    #[error("no more files")]
    NoMoreFiles,
    #[error("the file exists")]
    FileExists,
}

pub const WRITE_PROTECTED: u16 = 0x13;
const NOT_READY: u16 = 0x15;
const GENERAL_FAILURE: u16 = 0x1F;

impl DosError {
    /// The extended error code.
    pub(super) fn code(&self) -> u16 {
        match self {
            Self::InvalidFunction | Self::Unsupported | Self::Blocked(_) | Self::Break => 1,
            Self::Drive(error) => drive_code(error),
            Self::TooManyOpenFiles => 4,
            Self::InvalidHandle => 6,
            Self::BrokenChain { .. } => 7,
            Self::OutOfMemory { .. } => 8,
            Self::InvalidBlock => 9,
            Self::BadEnvironment => 0x0A,
            Self::BadProgram(_) | Self::BadComSize(_) => 0x0B,
            Self::InvalidAccess => 0x0C,
            Self::InvalidData | Self::LongTail(_) => 0x0D,
            Self::CurrentFolder => 0x10,
            Self::NotSameDrive => 0x11,
            Self::NoMoreFiles => 0x12,
            Self::FileExists => 0x50,
        }
    }

    /// Whether DOS asks the INT 24h handler what to do.
    pub(super) fn is_critical(&self) -> bool {
        (WRITE_PROTECTED..=GENERAL_FAILURE).contains(&self.code())
    }
}

fn drive_code(error: &DriveError) -> u16 {
    match error {
        DriveError::FileNotFound => 2,
        DriveError::PathNotFound | DriveError::BadName => 3,
        DriveError::InvalidDrive => 0x0F,
        DriveError::WriteProtected => WRITE_PROTECTED,
        DriveError::NotReady => NOT_READY,
        DriveError::Damaged(_) => GENERAL_FAILURE,
        _ => 5,
    }
}

/// The class, suggested action and locus that AH=59h gives with a code.
pub fn classify(code: u16) -> (u8, u8, u8) {
    match code {
        0 => (0, 0, 0),
        2 | 3 | 0x0F | 0x12 => (8, 3, 2),
        4 => (1, 4, 1),
        5 | 0x10 => (3, 3, 2),
        7 => (7, 5, 5),
        8 => (1, 4, 5),
        9 | 0x0A => (7, 4, 5),
        0x0B | 0x0D => (9, 3, 1),
        0x11 => (13, 3, 2),
        WRITE_PROTECTED => (11, 7, 2),
        NOT_READY => (5, 7, 2),
        GENERAL_FAILURE => (13, 4, 2),
        0x50 => (12, 3, 2),
        _ => (7, 4, 1),
    }
}
