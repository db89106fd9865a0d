//! The marks that Ponscripter, the engine of many English releases, adds to text.

use crate::guests::source::Source;

/// The longest block of tags that is looked for.
const TAG_BYTES: usize = 64;

/// Whether most of a script's English text starts with `^` and not with a backquote.
pub fn is_used_in(parts: &[Source]) -> bool {
    let vote = |line: &str| match line.trim_ascii_start().as_bytes().first() {
        Some(b'^') => 1,
        Some(b'`') => -1,
        _ => 0,
    };
    parts.iter().flat_map(|part| part.text().lines()).map(vote).sum::<i32>() > 0
}

/// The character that a mark at the start of `text` prints, if any, and the text after the mark.
pub fn mark(text: &str) -> Option<(Option<char>, &str)> {
    let (printed, length) = match *text.as_bytes() {
        [b'`', b'`', ..] | [b'\'', b'\'', ..] => (Some('"'), 2),
        [b'`', ..] => (Some('\''), 1),
        [b'#', sign @ (b'@' | b'\\' | b'_' | b'/' | b'!' | b'#' | b'^' | b'`'), ..]
        | [b'~', sign @ b'~', ..]
        | [b'|', sign @ b'|', ..] => (Some(char::from(sign)), 2),
        [b'^' | b'|', ..] => (None, 1),
        [b'~', ..] => (None, tag_length(text)?),
        // Only braces make it a variable.
        [sign @ (b'%' | b'$' | b'?'), ..] => (Some(char::from(sign)), 1),
        _ => return None,
    };
    Some((printed, &text[length..]))
}

/// Tags such as `~i %120 x-20~` choose fonts, sizes and positions, which text mode lacks.
fn tag_length(text: &str) -> Option<usize> {
    let is_tag_part = |byte: &u8| byte.is_ascii_digit() || b"bcdfinrstuxy=%+- ".contains(byte);
    let inside = text.bytes().skip(1).take(TAG_BYTES).take_while(is_tag_part).count();
    (text.as_bytes().get(1 + inside) == Some(&b'~')).then_some(inside + 2)
}
