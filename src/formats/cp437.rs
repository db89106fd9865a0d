//! Code page 437, the PC's character set.

#[rustfmt::skip]
const CONTROL_GLYPHS: [char; 32] = [
    ' ', '☺', '☻', '♥', '♦', '♣', '♠', '•', '◘', '○', '◙', '♂', '♀', '♪', '♫', '☼',
    '►', '◄', '↕', '‼', '¶', '§', '▬', '↨', '↑', '↓', '→', '←', '∟', '↔', '▲', '▼',
];

#[rustfmt::skip]
const UPPER_HALF: [char; 128] = [
    'Ç', 'ü', 'é', 'â', 'ä', 'à', 'å', 'ç', 'ê', 'ë', 'è', 'ï', 'î', 'ì', 'Ä', 'Å',
    'É', 'æ', 'Æ', 'ô', 'ö', 'ò', 'û', 'ù', 'ÿ', 'Ö', 'Ü', '¢', '£', '¥', '₧', 'ƒ',
    'á', 'í', 'ó', 'ú', 'ñ', 'Ñ', 'ª', 'º', '¿', '⌐', '¬', '½', '¼', '¡', '«', '»',
    '░', '▒', '▓', '│', '┤', '╡', '╢', '╖', '╕', '╣', '║', '╗', '╝', '╜', '╛', '┐',
    '└', '┴', '┬', '├', '─', '┼', '╞', '╟', '╚', '╔', '╩', '╦', '╠', '═', '╬', '╧',
    '╨', '╤', '╥', '╙', '╘', '╒', '╓', '╫', '╪', '┘', '┌', '█', '▄', '▌', '▐', '▀',
    'α', 'ß', 'Γ', 'π', 'Σ', 'σ', 'µ', 'τ', 'Φ', 'Θ', 'Ω', 'δ', '∞', 'φ', 'ε', '∩',
    '≡', '±', '≥', '≤', '⌠', '⌡', '÷', '≈', '°', '∙', '·', '√', 'ⁿ', '²', '■', '\u{a0}',
];

/// What a byte looks like on the screen. Never a control character, so it is safe on a terminal.
pub fn glyph(byte: u8) -> char {
    match byte {
        0x00..=0x1F => CONTROL_GLYPHS[usize::from(byte)],
        0x7F => '⌂',
        _ => to_char(byte),
    }
}

/// What a byte means in a text file, where control codes stay control codes.
pub fn to_char(byte: u8) -> char {
    match byte.checked_sub(0x80) {
        Some(index) => UPPER_HALF[usize::from(index)],
        None => char::from(byte),
    }
}

/// The inverse of both [`glyph`] and [`to_char`].
pub fn from_char(character: char) -> Option<u8> {
    if character.is_ascii() {
        return Some(character as u8);
    }
    (0x80..=0xFF).chain(1..0x20).chain([0x7F]).find(|&byte| glyph(byte) == character)
}

/// Bytes as the screen shows them; see [`glyph`].
pub fn glyphs(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| glyph(byte)).collect()
}

/// Bytes as text; see [`to_char`].
pub fn decode(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| to_char(byte)).collect()
}

/// Guest text made safe for a terminal: control characters become their glyphs, and tabs spaces.
pub fn printable(text: &str) -> String {
    let replace = |character: char| match character {
        '\t' => ' ',
        '\0'..='\x1F' | '\x7F' => glyph(character as u8),
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replace).collect()
}

/// Characters that the code page lacks become `?`.
pub fn encode_lossy(text: &str) -> Vec<u8> {
    text.chars().map(|character| from_char(character).unwrap_or(b'?')).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_has_a_printable_glyph_that_leads_back_to_it() {
        for byte in 1..=255 {
            assert!(!glyph(byte).is_control());
            assert_eq!(from_char(glyph(byte)), Some(byte));
            assert_eq!(from_char(to_char(byte)), Some(byte));
        }
        assert_eq!(glyphs(b"\xC9\xCD\x1B"), "╔═←");
    }
}
