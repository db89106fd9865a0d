//! File names as typed, put into the form that an FCB has.

pub fn expand_star(field: &mut [u8]) {
    if let Some(star) = field.iter().position(|&byte| byte == b'*') {
        field[star..].fill(b'?');
    }
}

/// AH=29h: reads a drive and a name into the first bytes of an FCB. Returns how much text it took.
pub fn parse_name(text: &[u8], options: u8, fcb: &mut [u8; 12]) -> usize {
    let [skips_separator, keeps_drive, keeps_stem, keeps_extension] =
        [1, 2, 4, 8].map(|bit| options & bit != 0);
    let skip_blanks = |text: &[u8]| text.iter().take_while(|byte| b" \t".contains(byte)).count();
    let mut rest = &text[skip_blanks(text)..];
    if skips_separator && let [b':' | b';' | b',' | b'=' | b'+', after @ ..] = rest {
        rest = &after[skip_blanks(after)..];
    }
    if let [letter @ b'@'..=0xFF, b':', after @ ..] = rest {
        (fcb[0], rest) = (letter.to_ascii_uppercase() - b'@', after);
    } else if !keeps_drive {
        fcb[0] = 0;
    }
    let (stem, extension) = fcb[1..].split_at_mut(8);
    rest = parse_field(rest, stem, keeps_stem);
    match rest.strip_prefix(b".") {
        Some(after) => rest = parse_field(after, extension, false),
        None if !keeps_extension => extension.fill(b' '),
        None => {}
    }
    text.len() - rest.len()
}

fn parse_field<'a>(text: &'a [u8], field: &mut [u8], keeps_old: bool) -> &'a [u8] {
    let is_in_name = |byte: &&u8| **byte > b' ' && !b".\"/\\[]:|<>+=;,".contains(byte);
    let (word, rest) = text.split_at(text.iter().take_while(is_in_name).count());
    if !word.is_empty() || !keeps_old {
        field.fill(b' ');
        field.iter_mut().zip(word).for_each(|(to, from)| *to = from.to_ascii_uppercase());
        expand_star(field);
    }
    rest
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str, options: u8) -> (String, usize) {
        let mut fcb = *b"\x09OLDNAME OLD";
        let taken = parse_name(text.as_bytes(), options, &mut fcb);
        (format!("{}{}", fcb[0], String::from_utf8_lossy(&fcb[1..])), taken)
    }

    #[test]
    fn names_are_padded_cut_and_expanded() {
        assert_eq!(parse(" b:read.me/x", 0), ("2READ    ME ".into(), 10));
        assert_eq!(parse("muchtoolong.t*", 0), ("0MUCHTOOLT??".into(), 14));
        assert_eq!(parse("", 0), ("0           ".into(), 0));
    }

    #[test]
    fn options_skip_a_separator_and_keep_what_is_not_given() {
        assert_eq!(parse(" , x", 0), ("0           ".into(), 1));
        assert_eq!(parse(" , x", 0x0B), ("9X       OLD".into(), 4));
        assert_eq!(parse(".c", 0x04), ("0OLDNAME C  ".into(), 2));
    }
}
