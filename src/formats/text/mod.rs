//! Text files as people save them. Both readers end lines with `\n` and drop Ctrl-Z padding.

mod unicode;
mod viewer;
mod western;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::cp437;
pub use unicode::compose_accents;
pub use viewer::ViewerExport;

const CTRL_Z: u8 = 0x1A;

/// How the bytes of a text file stand for characters. A byte-order mark overrules the choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Encoding {
    /// Told from the content.
    #[default]
    Auto,
    /// The PC's own character set.
    Cp437,
    /// UTF-8.
    Utf8,
    /// UTF-16, low byte first.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// Japanese DOS and Windows.
    ShiftJis,
    /// Western Windows.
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

impl TextError {
    /// An error at the end of `before`.
    fn after(before: &str, problem: String) -> Self {
        let line = unify_line_ends(before.into()).matches('\n').count() as u32 + 1;
        Self { line, problem }
    }
}

/// The header lines of a File Viewer export become empty lines, so that line numbers stay right.
pub fn to_cp437(bytes: &[u8], encoding: Encoding) -> Result<Vec<u8>, TextError> {
    let (export, text) = read_cp437(bytes, encoding)?;
    Ok(match export {
        Some(export) => [vec![b'\n'; export.header_lines], text].concat(),
        None => text,
    })
}

/// Like [`to_cp437`], but hands over the header of an export apart from its script.
pub fn read_cp437(
    bytes: &[u8],
    encoding: Encoding,
) -> Result<(Option<ViewerExport>, Vec<u8>), TextError> {
    let (text, found) = decode(bytes, encoding, Encoding::Cp437)?;
    let (export, script) = match ViewerExport::split(&text) {
        Some((export, script)) => (Some(export), script),
        None => (None, text.as_str()),
    };
    let stands_for_bytes = encoding == Encoding::Viewer
        || encoding == Encoding::Auto && found != Encoding::Cp437 && export.is_some();
    let script = compose_accents(script);
    let mut converted = Vec::with_capacity(script.len());
    for (offset, character) in script.char_indices() {
        match u8::try_from(character) {
            Ok(byte) if stands_for_bytes || byte.is_ascii() => converted.push(byte),
            _ if unicode::push_cp437(&mut converted, character) => {}
            _ => {
                let mut error = TextError::after(&script[..offset], not_in_cp437(character, found));
                error.line += export.map_or(0, |export| export.header_lines as u32);
                return Err(error);
            }
        }
    }
    Ok((export, converted))
}

fn not_in_cp437(character: char, found: Encoding) -> String {
    let shown = cp437::printable(&character.to_string());
    let code = u32::from(character);
    let hint = if code <= 0xFF && found != Encoding::Windows1252 { "viewer" } else { "cp437" };
    format!(
        "code page 437 has no '{shown}' (U+{code:04X}); replace it, \
         or name the file's encoding, as in --encoding {hint}"
    )
}

/// `legacy` is what `Auto` takes a file for when it is not Unicode.
pub fn to_unicode(bytes: &[u8], encoding: Encoding, legacy: Encoding) -> Result<String, TextError> {
    if encoding == Encoding::Viewer {
        return Ok(cp437::decode(&to_cp437(bytes, encoding)?));
    }
    Ok(decode(bytes, encoding, legacy)?.0)
}

/// The text, and the encoding that it turned out to have.
fn decode(
    bytes: &[u8],
    encoding: Encoding,
    legacy: Encoding,
) -> Result<(String, Encoding), TextError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(TextError::after("", "the file is in UTF-32; save it as UTF-8".into()));
    }
    let (encoding, bytes) = match (bytes, encoding) {
        ([0xEF, 0xBB, 0xBF, rest @ ..], _) => (Encoding::Utf8, rest),
        ([0xFF, 0xFE, rest @ ..], _) => (Encoding::Utf16Le, rest),
        ([0xFE, 0xFF, rest @ ..], _) => (Encoding::Utf16Be, rest),
        (_, Encoding::Auto) => (guess_encoding(bytes, legacy), bytes),
        _ => (encoding, bytes),
    };
    let narrow = &bytes[..length_without_padding(bytes)];
    let mut text = match encoding {
        Encoding::Auto | Encoding::Cp437 => cp437::decode(narrow),
        Encoding::Utf8 | Encoding::Viewer => decode_strictly(encoding_rs::UTF_8, narrow)?,
        Encoding::ShiftJis => decode_strictly(encoding_rs::SHIFT_JIS, narrow)?,
        Encoding::Windows1252 => decode_strictly(encoding_rs::WINDOWS_1252, narrow)?,
        Encoding::Utf16Le => decode_strictly(encoding_rs::UTF_16LE, whole_utf16_units(bytes))?,
        Encoding::Utf16Be => decode_strictly(encoding_rs::UTF_16BE, whole_utf16_units(bytes))?,
    };
    text.truncate(length_without_padding(text.as_bytes()));
    Ok((unify_line_ends(text), encoding))
}

fn decode_strictly(
    encoding: &'static encoding_rs::Encoding,
    bytes: &[u8],
) -> Result<String, TextError> {
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    if !malformed {
        return Ok(Cow::into_owned(text));
    }
    let good = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
    let name = encoding.name();
    Err(TextError::after(good, format!("not valid {name}; name the encoding with --encoding")))
}

fn guess_encoding(bytes: &[u8], legacy: Encoding) -> Encoding {
    let bytes = &bytes[..length_without_padding(bytes)];
    if let Some(utf16) = guess_utf16(bytes) {
        return utf16;
    }
    match str::from_utf8(bytes) {
        Ok(text) if legacy == Encoding::Cp437 && is_box_drawing_by_chance(text) => legacy,
        Ok(_) => Encoding::Utf8,
        Err(_) if is_utf8_but_for_strays(bytes) => Encoding::Utf8,
        Err(_) if legacy == Encoding::Cp437 && is_from_windows(bytes) => Encoding::Windows1252,
        Err(_) => legacy,
    }
}

/// In UTF-16 the high byte of ASCII is NUL, which other text does not have.
fn guess_utf16(bytes: &[u8]) -> Option<Encoding> {
    let units = || bytes.chunks_exact(2).take(2048);
    let ascii_count =
        |low: usize| units().filter(|unit| unit[low] != 0 && unit[1 - low] == 0).count();
    let (little, big) = (ascii_count(0), ascii_count(1));
    let encoding = if little > big { Encoding::Utf16Le } else { Encoding::Utf16Be };
    (little.abs_diff(big) * 16 > units().count()).then_some(encoding)
}

/// In an export that was saved as single bytes, those are still the script's own.
fn is_from_windows(bytes: &[u8]) -> bool {
    western::is_windows_1252(bytes)
        && ViewerExport::split(&unify_line_ends(cp437::decode(bytes))).is_none()
}

/// Such a file is better refused at its stray byte than read as gibberish throughout.
fn is_utf8_but_for_strays(bytes: &[u8]) -> bool {
    let is_telling = |it: &char| !it.is_ascii() && cp437::from_char(*it).is_some();
    let telling = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(is_telling);
    let stray_count: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    telling.count() > 2 * stray_count
}

/// Pairs such as `╔╗` in code page 437 happen to be valid UTF-8, for letters that DOS never had.
fn is_box_drawing_by_chance(text: &str) -> bool {
    let mut beyond_ascii = text.bytes().filter(|byte| !byte.is_ascii());
    beyond_ascii.all(|byte| (0xB0..=0xDF).contains(&byte))
        && text.chars().any(|character| cp437::from_char(character).is_none())
        && ViewerExport::split(&unify_line_ends(text.into())).is_none()
}

/// A Ctrl-Z that starts a line ends the file, whatever follows. Inside a line it is an arrow,
/// unless only padding follows.
fn length_without_padding(bytes: &[u8]) -> usize {
    let starts_line = |pair: &[u8]| matches!(pair, [b'\r' | b'\n', CTRL_Z]);
    let bytes = bytes.windows(2).position(starts_line).map_or(bytes, |end| &bytes[..=end]);
    let is_padding = |byte: &u8| matches!(*byte, CTRL_Z | 0);
    let is_content = |byte: &u8| !is_padding(byte) && !byte.is_ascii_whitespace();
    let content = bytes.iter().rposition(is_content).map_or(0, |last| last + 1);
    bytes[content..].iter().position(is_padding).map_or(bytes.len(), |blanks| content + blanks)
}

/// Tools that pad a file add single bytes, whatever its encoding.
fn whole_utf16_units(mut bytes: &[u8]) -> &[u8] {
    if let ([rest @ .., CTRL_Z | 0 | b'\n'], 1) = (bytes, bytes.len() % 2) {
        bytes = rest;
    }
    while let [rest @ .., CTRL_Z, CTRL_Z] = bytes {
        bytes = rest;
    }
    bytes
}

fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

#[cfg(test)]
mod tests;
