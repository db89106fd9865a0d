//! Drive letters and full paths.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{DriveError, Name};
use crate::formats::cp437;

/// As many folders of one letter as DOS's 64 characters hold, and a file.
pub(super) const DEPTH_LIMIT: usize = 33;

/// A drive letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u8")]
pub struct Drive(u8);

impl Drive {
    pub const A: Self = Self(0);
    pub const B: Self = Self(1);
    pub const C: Self = Self(2);

    pub fn from_index(index: u8) -> Option<Self> {
        (index < 26).then_some(Self(index))
    }

    pub fn from_letter(letter: u8) -> Option<Self> {
        Self::from_index(letter.to_ascii_uppercase().wrapping_sub(b'A'))
    }

    pub fn index(self) -> u8 {
        self.0
    }

    pub fn letter(self) -> char {
        char::from(b'A' + self.0)
    }
}

impl TryFrom<u8> for Drive {
    type Error = DriveError;

    fn try_from(index: u8) -> Result<Self, DriveError> {
        Self::from_index(index).ok_or(DriveError::InvalidDrive)
    }
}

/// A full path, free of `.` and `..`. Shown as `C:\DIR\FILE.EXT`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct DosPath {
    pub drive: Drive,
    pub parts: Vec<Name>,
}

fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'\\' | b'/')
}

/// Splits a path as typed before its last name: `C:DIR\` and `*.TXT`.
pub fn split_last_name(text: &[u8]) -> (&[u8], &[u8]) {
    let drive_bytes = if text.get(1) == Some(&b':') { 2 } else { 0 };
    text.split_at(text.iter().rposition(is_separator).map_or(drive_bytes, |last| last + 1))
}

impl DosPath {
    pub fn root(drive: Drive) -> Self {
        Self { drive, parts: Vec::new() }
    }

    pub fn join(&self, name: Name) -> Self {
        Self { drive: self.drive, parts: [&self.parts[..], &[name]].concat() }
    }

    /// The root is its own parent.
    pub fn parent(&self) -> Self {
        let parts = self.parts.split_last().map_or(&[][..], |(_, folder)| folder);
        Self { drive: self.drive, parts: parts.to_vec() }
    }

    pub fn name(&self) -> Option<Name> {
        self.parts.last().copied()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let parts: Vec<_> = self.parts.iter().map(|name| name.to_bytes()).collect();
        [&[self.drive.letter() as u8, b':', b'\\'], &parts.join(&b'\\')[..]].concat()
    }

    /// Goes where `text`, a path with no drive letter, leads from here.
    pub(super) fn follow(mut self, text: &[u8]) -> Result<Self, DriveError> {
        if text.first().is_some_and(is_separator) {
            self.parts.clear();
        }
        let mut steps = text.split(is_separator).filter(|step| !step.is_empty()).peekable();
        while let Some(step) = steps.next() {
            match step {
                b"." => {}
                b".." => _ = self.parts.pop().ok_or(DriveError::PathNotFound)?,
                _ if self.parts.len() >= DEPTH_LIMIT => return Err(DriveError::PathNotFound),
                _ if steps.peek().is_none() => self.parts.push(parse_last_name(step)?),
                _ => self.parts.push(Name::parse(step).or(Err(DriveError::PathNotFound))?),
            }
        }
        Ok(self)
    }
}

/// A device may be written with a colon, as in `CON:`.
fn parse_last_name(text: &[u8]) -> Result<Name, DriveError> {
    match text.strip_suffix(b":").map(Name::parse) {
        Some(Ok(name)) if name.is_device() => Ok(name),
        _ => Name::parse(text),
    }
}

impl fmt::Display for DosPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&cp437::glyphs(&self.to_bytes()))
    }
}
