//! 8.3 names, and patterns that match them.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::DriveError;
use crate::formats::cp437;

pub(super) const BASE_BYTES: usize = 8;
pub(super) const EXTENSION_BYTES: usize = 3;

type Padded = [u8; BASE_BYTES + EXTENSION_BYTES];

/// An upper-case 8.3 name, space-padded as in a directory entry. Shown as `NAME.EXT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "Padded")]
pub struct Name(Padded);

/// Upper case as DOS makes it: a letter whose capital is not in code page 437 loses its accent.
pub(super) fn upper_case(byte: u8) -> u8 {
    const ACCENTED: &[u8; 0x26] =
        b"\x80\x9A\x90A\x8EA\x8F\x80EEEIII\x8E\x8F\x90\x92\x92O\x99OUUY\x99\x9A\x9B\x9C\x9D\x9E\x9FAIOU\xA5\xA5";
    let accented = byte.checked_sub(0x80).and_then(|index| ACCENTED.get(usize::from(index)));
    accented.copied().unwrap_or(byte.to_ascii_uppercase())
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte >= b' ' && !br#""*+,./:;<=>?[\]|"#.contains(&byte)
}

/// Spreads `NAME.EXT` over its eleven places. A `*` fills the rest of its part with `?`.
fn pad(text: &[u8]) -> Result<Padded, DriveError> {
    let mut padded = [b' '; _];
    let (base, extension) = padded.split_at_mut(BASE_BYTES);
    for (field, part) in [base, extension].into_iter().zip(text.splitn(2, |&byte| byte == b'.')) {
        if !part.iter().all(|&byte| is_name_byte(byte) || matches!(byte, b'*' | b'?')) {
            return Err(DriveError::BadName);
        }
        for (place, &byte) in field.iter_mut().zip(part) {
            *place = upper_case(byte);
        }
        if let Some(star) = field.iter().position(|&byte| byte == b'*') {
            field[star..].fill(b'?');
        }
    }
    if padded[0] == b' ' { Err(DriveError::BadName) } else { Ok(padded) }
}

fn unpad(padded: &Padded) -> Vec<u8> {
    let (base, extension) = padded.split_at(BASE_BYTES);
    match extension.trim_ascii_end() {
        [] => base.trim_ascii_end().to_vec(),
        extension => [base.trim_ascii_end(), b".", extension].concat(),
    }
}

impl Name {
    pub(super) const ROOT: Self = Self(*b"ROOT       ");

    /// Cuts long parts to 8 and 3 as DOS does. Refuses separators, wildcards, `.` and `..`.
    pub fn parse(text: &[u8]) -> Result<Self, DriveError> {
        Self::from_padded(pad(text)?)
    }

    pub fn from_padded(padded: Padded) -> Result<Self, DriveError> {
        let valid = padded[0] != b' ' && padded.iter().all(|&byte| is_name_byte(byte));
        valid.then(|| Self(padded.map(upper_case))).ok_or(DriveError::BadName)
    }

    pub fn padded(self) -> Padded {
        self.0
    }

    pub fn to_bytes(self) -> Vec<u8> {
        unpad(&self.0)
    }

    pub fn base(&self) -> &[u8] {
        self.0[..BASE_BYTES].trim_ascii_end()
    }

    pub fn extension(&self) -> &[u8] {
        self.0[BASE_BYTES..].trim_ascii_end()
    }

    /// CON, NUL, PRN, AUX and the like, with any extension. No drive holds such a file.
    pub fn is_device(self) -> bool {
        matches!(
            self.base(),
            b"CON"
                | b"NUL"
                | b"PRN"
                | b"AUX"
                | b"CLOCK$"
                | [b'C', b'O', b'M', b'1'..=b'4']
                | [b'L', b'P', b'T', b'1'..=b'3']
        )
    }
}

impl TryFrom<Padded> for Name {
    type Error = DriveError;

    fn try_from(padded: Padded) -> Result<Self, DriveError> {
        Self::from_padded(padded)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&cp437::glyphs(&self.to_bytes()))
    }
}

/// An 8.3 name in which `?` matches anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern(pub Padded);

impl Pattern {
    /// `*.*`
    pub const ALL: Self = Self([b'?'; _]);

    pub fn parse(text: &[u8]) -> Result<Self, DriveError> {
        pad(text).map(Self)
    }

    pub fn matches(self, name: Name) -> bool {
        self.0
            .iter()
            .zip(name.0)
            .all(|(&wanted, byte)| wanted == b'?' || upper_case(wanted) == byte)
    }

    pub fn has_wildcards(self) -> bool {
        self.0.contains(&b'?')
    }

    /// The new name that `REN` or `COPY` gives `name`.
    pub fn apply(self, name: Name) -> Result<Name, DriveError> {
        let choose =
            |index: usize| if self.0[index] == b'?' { name.0[index] } else { self.0[index] };
        Name::from_padded(std::array::from_fn(choose))
    }
}

impl From<Name> for Pattern {
    fn from(name: Name) -> Self {
        Self(name.0)
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&cp437::glyphs(&unpad(&self.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(text: &str) -> Name {
        Name::parse(&cp437::encode_lossy(text)).unwrap()
    }

    #[test]
    fn names_are_cut_and_put_in_upper_case() {
        assert_eq!(name("installation.text").to_string(), "INSTALLA.TEX");
        assert_eq!(name("café à.").to_string(), "CAFÉ A");
        assert!(name("lpt1.txt").is_device() && !name("console").is_device());
    }

    #[test]
    fn nothing_that_could_be_a_path_is_a_name() {
        for text in ["", ".", "..", "a.b.c", "a/b", "longer than\\8", "c:x", "*.*", "a?", "\x1B"] {
            assert_eq!(Name::parse(text.as_bytes()), Err(DriveError::BadName), "{text}");
        }
        let saved = minicbor_serde::to_vec(b"../../../aa").unwrap();
        let error = minicbor_serde::from_slice::<Name>(&saved).unwrap_err();
        assert!(error.to_string().contains("not a DOS name"), "{error}");
    }

    #[test]
    fn wildcards_follow_dos() {
        let pattern = |text: &str| Pattern::parse(text.as_bytes()).unwrap();
        assert!(pattern("a*z.t?t").matches(name("ART.TXT")), "what follows a star is ignored");
        assert!(pattern("ab?").matches(name("AB")));
        assert!(!pattern("*").matches(name("A.TXT")));
        assert_eq!(pattern("x*.bak").apply(name("ART.TXT")), Ok(name("XRT.BAK")));
    }
}
