//! Text files as people save them. Both readers end lines with `\n` and drop Ctrl-Z padding.

use serde::{Deserialize, Serialize};

/// How the bytes of a text file stand for characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Encoding {
    /// Told from the content.
    #[default]
    Auto,
    Cp437,
    Utf8,
    Utf16Le,
    Utf16Be,
    ShiftJis,
    Windows1252,
    /// UTF-8 in which U+0000 to U+00FF stand for code page 437 bytes: the File Viewer's export.
    Viewer,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct TextError {
    pub line: u32,
    pub problem: String,
}

pub fn to_cp437(bytes: &[u8], encoding: Encoding) -> Result<Vec<u8>, TextError> {
    todo!("{bytes:?}{encoding:?}")
}

/// `legacy` is what `Auto` takes a file for when it is not Unicode.
pub fn to_unicode(bytes: &[u8], encoding: Encoding, legacy: Encoding) -> Result<String, TextError> {
    todo!("{bytes:?}{encoding:?}{legacy:?}")
}
