//! A script's text, and positions in it.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::Diagnostic;
use crate::formats::cp437;
use crate::formats::text::{self, Encoding, TextError};

/// The largest real scripts, whole picture novels, have about 10 MB.
pub const SCRIPT_LIMIT_BYTES: usize = 64 << 20;

/// A stretch of a [`Source`], as byte offsets into its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }
}

/// Decoded text whose lines end in `\n`. A clone shares it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    #[serde(skip)]
    line_starts: Arc<OnceLock<Vec<u32>>>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: text.into(), line_starts: Arc::default() }
    }

    /// For the DOS languages: each character of the text is one of code page 437.
    pub fn decode_cp437(name: &str, bytes: &[u8], encoding: Encoding) -> Result<Self, Diagnostic> {
        Self::decode_with(name, bytes, || Ok(cp437::decode(&text::to_cp437(bytes, encoding)?)))
    }

    /// `legacy` is what a file that is not Unicode is taken for.
    pub fn decode(
        name: &str,
        bytes: &[u8],
        encoding: Encoding,
        legacy: Encoding,
    ) -> Result<Self, Diagnostic> {
        Self::decode_with(name, bytes, || text::to_unicode(bytes, encoding, legacy))
    }

    fn decode_with(
        name: &str,
        bytes: &[u8],
        decode: impl FnOnce() -> Result<String, TextError>,
    ) -> Result<Self, Diagnostic> {
        if bytes.len() > SCRIPT_LIMIT_BYTES {
            let message =
                format!("the script is larger than the limit of {} MB", SCRIPT_LIMIT_BYTES >> 20);
            return Err(Diagnostic::error(message).in_file(name));
        }
        let text = decode().map_err(|error| Diagnostic::error(error.to_string()).in_file(name))?;
        Ok(Self::new(name, &text))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each line without its end, with the offset at which it starts.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text.split_inclusive('\n').scan(0, |offset, line| {
            let start = std::mem::replace(offset, *offset + line.len());
            Some((start, line.strip_suffix('\n').unwrap_or(line)))
        })
    }

    /// Counted from 1.
    pub fn line_number(&self, span: Span) -> u32 {
        self.line_starts().partition_point(|&start| start <= span.start) as u32
    }

    pub fn line_start(&self, span: Span) -> usize {
        self.line_starts()[self.line_number(span) as usize - 1] as usize
    }

    /// The line in which `span` starts.
    pub fn line_at(&self, span: Span) -> &str {
        self.text[self.line_start(span)..].split('\n').next().unwrap_or_default()
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_breaks = self.text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
            [0].into_iter().chain(after_breaks).collect()
        })
    }
}
