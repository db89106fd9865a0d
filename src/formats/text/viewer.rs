//! The form in which the Cartooners File Viewer exports an install script.

use crate::formats::iea;

/// What stands before the script: `[Script]`, `[Header]`, ten hex bytes and `[Code]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ViewerExport {
    pub header: iea::Header,
    pub header_lines: usize,
}

impl ViewerExport {
    /// The header and the script after it, if `text` is an export.
    pub(super) fn split(text: &str) -> Option<(Self, &str)> {
        const LONGEST_HEADER_LINES: usize = 32;
        if !text.trim_start().get(..8)?.eq_ignore_ascii_case("[Script]") {
            return None;
        }
        let mut export = Self { header: iea::Header::default(), header_lines: 0 };
        let mut rest = text;
        for line in text.split_inclusive('\n').take(LONGEST_HEADER_LINES) {
            export.header_lines += 1;
            rest = &rest[line.len()..];
            if line.trim().eq_ignore_ascii_case("[Code]") {
                return Some((export, rest));
            }
            export.header = parse_hex(line).unwrap_or(export.header);
        }
        None
    }
}

fn parse_hex(line: &str) -> Option<iea::Header> {
    let byte = |digits| u8::from_str_radix(digits, 16).ok();
    line.split_whitespace().map(byte).collect::<Option<Vec<u8>>>()?.try_into().ok()
}
