//! Tells Windows-1252 from code page 437, by which of the two makes words of the accented letters.

/// Whether something speaks for Windows-1252, and nothing for code page 437.
pub fn is_windows_1252(bytes: &[u8]) -> bool {
    let mut has_sign = false;
    for (place, &byte) in bytes.iter().enumerate().filter(|(_, byte)| !byte.is_ascii()) {
        let near = |step| place.checked_add_signed(step).and_then(|at| bytes.get(at).copied());
        let is_letter = |step| near(step).is_some_and(|it| it.is_ascii_alphabetic());
        let is_lower = |step| near(step).is_some_and(|it| it.is_ascii_lowercase());
        let is_inside_word = is_letter(-1) && is_letter(1);
        let is_in_word =
            is_inside_word || is_letter(-2) && is_lower(-1) || is_lower(1) && is_lower(2);
        match byte {
            // An apostrophe, where code page 437 has a capital.
            0x92 => has_sign |= is_letter(-1) && is_lower(1),
            // An opening quote. No word starts with the `ô` of code page 437 and has an `ö` after it.
            0x93 if !is_letter(-1) => has_sign |= is_letter(1) && is_closed(&bytes[place..]),
            // Other punctuation, unless it is a letter of code page 437.
            0x80 | 0x85 | 0x91 | 0x93..=0x97 | 0x99 | 0xA0 | 0xA1 | 0xA3 if !is_inside_word => {}
            0x80..=0xA5 => return false,
            // Frames and shading come in runs, and capitals with accents do not.
            0xB0..=0xDF if near(1) == Some(byte) => return false,
            // Code page 437 has `ß`, `µ`, `°`, dots, `²` and `■` at the codes that are left out.
            0xE0 | 0xE2..=0xE5 | 0xE7..=0xF7 | 0xFB | 0xFC => has_sign |= is_in_word,
            _ => {}
        }
    }
    has_sign
}

fn is_closed(quotation: &[u8]) -> bool {
    const LONGEST_BYTES: usize = 200;
    quotation.iter().take(LONGEST_BYTES).any(|&byte| byte == 0x94)
}
