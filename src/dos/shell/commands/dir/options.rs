//! The switches of DIR.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use crate::dos::files::Found;
use crate::dos::shell::failure::Result;
use crate::dos::shell::words::invalid_switch;
use crate::drives::attribute;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Options {
    pub is_wide: bool,
    pub is_bare: bool,
    pub pauses: bool,
    pub descends: bool,
    pub in_lower_case: bool,
    /// From `/A`: attribute letters, and whether each must be set. Without it hidden files stay so.
    attributes: Option<Vec<(u8, bool)>>,
    /// From `/O`: letters for what to sort by, and whether upwards.
    order: Vec<(u8, bool)>,
}

/// Letters out of `known`, each with whether it has no minus before it.
fn signed_letters(text: &[u8], known: &[u8]) -> Option<Vec<(u8, bool)>> {
    let text = text.strip_prefix(b":").unwrap_or(text);
    let signed = |run: &[u8]| match *run {
        [letter] | [b'-', letter] if known.contains(&letter) => Some((letter, run.len() == 1)),
        _ => None,
    };
    text.split_inclusive(|&byte| byte != b'-').map(signed).collect()
}

fn attribute_bit(letter: u8) -> u8 {
    match letter {
        b'R' => attribute::READ_ONLY,
        b'H' => attribute::HIDDEN,
        b'S' => attribute::SYSTEM,
        b'D' => attribute::FOLDER,
        _ => attribute::ARCHIVE,
    }
}

impl Options {
    /// `/-W` undoes a `/W` that DIRCMD gave.
    pub fn take(&mut self, switch: &[u8]) -> Result {
        let text = switch[1..].to_ascii_uppercase();
        let (is_on, text) = text.strip_prefix(b"-").map_or((true, &text[..]), |rest| (false, rest));
        let letters =
            |text, known| signed_letters(text, known).ok_or_else(|| invalid_switch(switch));
        match text {
            b"W" => self.is_wide = is_on,
            b"B" => self.is_bare = is_on,
            b"P" => self.pauses = is_on,
            b"S" => self.descends = is_on,
            b"L" => self.in_lower_case = is_on,
            [b'A', rest @ ..] => self.attributes = is_on.then_some(letters(rest, b"RHSDA")?),
            b"O" => self.order = if is_on { letters(b"GNE", b"GNE")? } else { Vec::new() },
            [b'O', rest @ ..] => self.order = letters(rest, b"NEGSD")?,
            _ => return Err(invalid_switch(switch)),
        }
        Ok(())
    }

    pub fn shows(&self, found: &Found) -> bool {
        let wanted = self.attributes.as_deref().unwrap_or(&[(b'H', false), (b'S', false)]);
        wanted.iter().all(|&(letter, set)| (found.attributes & attribute_bit(letter) != 0) == set)
    }

    pub fn compare(&self, first: &Found, second: &Found) -> Ordering {
        let by = |&(letter, upwards): &(u8, bool)| {
            let (a, b) = if upwards { (first, second) } else { (second, first) };
            match letter {
                b'N' => a.padded_name.cmp(&b.padded_name),
                b'E' => a.padded_name[8..].cmp(&b.padded_name[8..]),
                b'S' => a.size_bytes.cmp(&b.size_bytes),
                b'D' => (a.modified.date, a.modified.time).cmp(&(b.modified.date, b.modified.time)),
                _ => (b.attributes & attribute::FOLDER).cmp(&(a.attributes & attribute::FOLDER)),
            }
        };
        self.order.iter().map(by).fold(Ordering::Equal, Ordering::then)
    }
}
