//! What modern editors and file systems do to characters that code page 437 has.

use std::borrow::Cow;

use crate::formats::cp437;

/// Each combining accent, the letters that take it, and what they become.
const ACCENTS: [(char, &str, &str); 7] = [
    ('\u{300}', "aeiou", "àèìòù"),
    ('\u{301}', "aeiouE", "áéíóúÉ"),
    ('\u{302}', "aeiou", "âêîôû"),
    ('\u{303}', "nN", "ñÑ"),
    ('\u{308}', "aeiouyAOU", "äëïöüÿÄÖÜ"),
    ('\u{30A}', "aA", "åÅ"),
    ('\u{327}', "cC", "çÇ"),
];

/// Joins letters and accents that macOS keeps apart, where code page 437 has the result.
pub fn compose_accents(text: &str) -> Cow<'_, str> {
    let is_accent = |character| ('\u{300}'..='\u{327}').contains(&character);
    if text.is_ascii() || !text.contains(is_accent) {
        return Cow::Borrowed(text);
    }
    let mut composed = String::with_capacity(text.len());
    for character in text.chars() {
        let joined = composed.chars().next_back().and_then(|letter| compose(letter, character));
        if joined.is_some() {
            composed.pop();
        }
        composed.push(joined.unwrap_or(character));
    }
    Cow::Owned(composed)
}

fn compose(letter: char, accent: char) -> Option<char> {
    let (_, letters, results) = ACCENTS.iter().find(|row| row.0 == accent)?;
    results.chars().nth(letters.find(letter)?)
}

/// Appends the character, or what it was before an editor prettified it. False if there is neither.
pub fn push_cp437(bytes: &mut Vec<u8>, character: char) -> bool {
    let plain: &[u8] = match character {
        '‘' | '’' => b"'",
        '“' | '”' | '„' => b"\"",
        '‐' | '‑' | '–' | '—' | '−' => b"-",
        '…' => b"...",
        '\u{FEFF}' | '\u{200B}' => b"",
        // Code page 437 has one glyph for each of these and its twin.
        'β' => b"\xE1",
        '\u{3BC}' => b"\xE6",
        '\u{2126}' => b"\xEA",
        _ => match cp437::from_char(character) {
            // As a byte, `◙` would break its line in two.
            None | Some(b'\n') => return false,
            Some(byte) => &[byte],
        },
    };
    bytes.extend_from_slice(plain);
    true
}
