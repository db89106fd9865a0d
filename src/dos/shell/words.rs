//! Splits command lines into words and switches.

use super::failure::{Failure, PARAMETER_MISSING, Result};

pub fn is_delimiter(byte: u8) -> bool {
    // FF is the no-break space.
    matches!(byte, b' ' | b'\t' | b',' | b';' | b'=' | 0xFF)
}

pub fn skip_delimiters(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| is_delimiter(byte)).count()..]
}

/// The first byte outside quotes that `is_wanted`. A quote with no partner is an ordinary byte.
pub fn find_unquoted(text: &[u8], is_wanted: impl Fn(u8) -> bool) -> Option<usize> {
    let mut place = 0;
    while let Some(&byte) = text.get(place) {
        if is_wanted(byte) {
            return Some(place);
        }
        place += 1;
        if byte == b'"' {
            place += text[place..].iter().position(|&byte| byte == b'"').map_or(0, |end| end + 1);
        }
    }
    None
}

/// The first word, which also ends before any of `stops`, and the rest.
pub fn split_before<'a>(text: &'a [u8], stops: &[u8]) -> (&'a [u8], &'a [u8]) {
    let text = skip_delimiters(text);
    let skipped = usize::from(text.first().is_some_and(|first| stops.contains(first)));
    let end = find_unquoted(&text[skipped..], |byte| is_delimiter(byte) || stops.contains(&byte));
    text.split_at(end.map_or(text.len(), |end| skipped + end))
}

pub fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    split_before(text, b"")
}

/// Each of `stops` starts a new word.
pub fn words<'a>(mut text: &'a [u8], stops: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    std::iter::from_fn(move || {
        let word;
        (word, text) = split_before(text, stops);
        (!word.is_empty()).then_some(word)
    })
}

/// What follows `keyword`, if that is the first word.
pub fn after_keyword<'a>(text: &'a [u8], keyword: &str) -> Option<&'a [u8]> {
    let (word, rest) = split_before(text, b"(");
    word.eq_ignore_ascii_case(keyword.as_bytes()).then_some(rest)
}

pub fn unquote(word: &[u8]) -> &[u8] {
    word.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(word)
}

pub fn number<T: std::str::FromStr>(word: &[u8]) -> Option<T> {
    str::from_utf8(word).ok()?.parse().ok()
}

pub fn has_wildcards(word: &[u8]) -> bool {
    word.iter().any(|byte| matches!(byte, b'*' | b'?'))
}

pub fn invalid_switch(word: &[u8]) -> Failure {
    Failure::about("Invalid switch", word)
}

/// The parameters of a command that takes no switch and at most `COUNT` of them.
pub fn optional<const COUNT: usize>(tail: &[u8]) -> Result<[Option<&[u8]>; COUNT]> {
    if let Some(switch) = words(tail, b"/").find(|word| word.starts_with(b"/")) {
        return Err(invalid_switch(switch));
    }
    let mut given = words(tail, b"").map(unquote);
    let parameters = std::array::from_fn(|_| given.next());
    given.next().map_or(Ok(parameters), |extra| Err(Failure::about("Too many parameters", extra)))
}

/// The same for exactly `COUNT`.
pub fn required<const COUNT: usize>(tail: &[u8]) -> Result<[&[u8]; COUNT]> {
    let parameters = optional(tail)?;
    if parameters.contains(&None) {
        return Err(PARAMETER_MISSING.into());
    }
    Ok(parameters.map(Option::unwrap_or_default))
}

pub fn on_or_off(word: &[u8]) -> Option<bool> {
    match &word.to_ascii_uppercase()[..] {
        b"ON" => Some(true),
        b"OFF" => Some(false),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn delimiters_and_switches_end_words_but_not_inside_quotes() {
        let found: Vec<_> = words(b" a.txt/b/w,\"x y\";=\"z w", b"/").collect();
        assert_eq!(found, [&b"a.txt"[..], b"/b", b"/w", b"\"x y\"", b"\"z", b"w"]);
    }
}
