//! Unicode text on a display that has only code page 437.

use super::Cell;
use crate::formats::cp437;

const FULL_WIDTH_OFFSET: u32 = 'Ａ' as u32 - 'A' as u32;

/// The glyphs that stand for a character: its own, a look-alike, or a spelling in Latin letters.
pub fn glyph_codes(character: char) -> impl Iterator<Item = u8> {
    let own = match character {
        ' '..='~' => Some(character as u8),
        '！'..='～' => Some((u32::from(character) - FULL_WIDTH_OFFSET) as u8),
        '\t' | '\u{3000}' => Some(b' '),
        '「' | '」' | '『' | '』' => Some(b'"'),
        '【' => Some(b'['),
        '】' => Some(b']'),
        '〜' => Some(b'~'),
        '・' => cp437::from_char('·'),
        '●' => cp437::from_char('•'),
        _ if character.is_control() => None,
        _ => cp437::from_char(character),
    };
    let is_silent = own.is_some() || character.is_control() || character == '\u{FEFF}';
    let spelling = if is_silent { "" } else { deunicode::deunicode_char(character).unwrap_or("?") };
    let spelling = if character.is_alphabetic() { spelling.trim_end() } else { spelling };
    own.into_iter().chain(spelling.bytes().filter(|code| !code.is_ascii_control()))
}

pub fn cells(text: &str, attribute: u8) -> Vec<Cell> {
    text.chars().flat_map(glyph_codes).map(|code| Cell(code, attribute)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str) -> String {
        text.chars().flat_map(glyph_codes).map(cp437::glyph).collect()
    }

    #[test]
    fn full_width_letters_become_plain_and_other_scripts_are_spelled_out() {
        assert_eq!(shown("Ａｂ　２１３！"), "Ab 213!");
        assert_eq!(shown("「café…」○♪"), "\"café...\"○♪");
        assert_eq!(shown("さくら Привет"), "sakura Privet");
        assert_eq!(shown("a\x1B\x07b"), "ab");
    }
}
