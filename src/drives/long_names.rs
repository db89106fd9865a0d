//! Gives 8.3 names to files whose names are longer, in the manner of Windows 95.

use std::collections::{BTreeMap, BTreeSet};

use super::Name;
use super::name::{BASE_BYTES, EXTENSION_BYTES, is_name_byte, upper_case};
use crate::formats::cp437;
use crate::formats::text::compose_accents;

/// A name that is not UTF-8 most likely came out of a DOS archive.
pub(super) fn decode(name: &[u8]) -> String {
    str::from_utf8(name).map_or_else(|_| cp437::decode(name), |name| compose_accents(name).into())
}

/// What file managers leave behind, and never belonged to a disk.
pub(super) fn is_clutter(name: &str) -> bool {
    name.starts_with("._") || matches!(name, ".DS_Store" | "__MACOSX")
}

/// A different 8.3 name for each of the names in one folder.
pub fn shorten_all(long_names: &[String]) -> Vec<Name> {
    let mut order: Vec<usize> = (0..long_names.len()).collect();
    let fitting: Vec<_> = long_names.iter().map(|long_name| as_it_is(long_name)).collect();
    // Capitals sort first, so of `A.TXT` and `a.txt` it is the former that keeps its name.
    order.sort_by_key(|&index| (fitting[index].is_none(), &long_names[index]));
    let mut taken = BTreeSet::new();
    let mut last_numbers = BTreeMap::new();
    let mut short_names = BTreeMap::new();
    for index in order {
        let name = fitting[index].filter(|name| taken.insert(*name)).unwrap_or_else(|| {
            let stem = Stem::of(&long_names[index]);
            let number = last_numbers.entry(stem.clone()).or_insert(0);
            loop {
                *number += 1;
                match stem.numbered(*number) {
                    Some(name) if taken.insert(name) => break name,
                    _ => {}
                }
            }
        });
        short_names.insert(index, name);
    }
    short_names.into_values().collect()
}

/// The name itself, if DOS could have written it but for the letter case.
fn as_it_is(long_name: &str) -> Option<Name> {
    let bytes = long_name.chars().map(cp437::from_char).collect::<Option<Vec<u8>>>()?;
    let name = Name::parse(&bytes).ok()?;
    let whole = name.to_bytes().into_iter().eq(bytes.iter().map(|&byte| upper_case(byte)));
    // DOS programs can put a space in a name, but nobody can type one at the prompt.
    let typeable = !bytes.contains(&b' ') || name.to_bytes() == bytes;
    (whole && typeable && !name.is_device()).then_some(name)
}

/// What an alias keeps of a long name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Stem {
    base: Vec<u8>,
    extension: Vec<u8>,
}

impl Stem {
    fn of(long_name: &str) -> Self {
        let long_name = long_name.trim_start_matches('.');
        let (base, extension) = long_name.rsplit_once('.').unwrap_or((long_name, ""));
        let simplify = |part: &str, length| {
            let ascii = deunicode::deunicode_with_tofu(part, "_");
            let kept = ascii.bytes().filter(|byte| !matches!(byte, b' ' | b'.'));
            kept.map(|byte| if is_name_byte(byte) { upper_case(byte) } else { b'_' })
                .take(length)
                .collect()
        };
        Self {
            base: simplify(base, BASE_BYTES - 2),
            extension: simplify(extension, EXTENSION_BYTES),
        }
    }

    fn numbered(&self, number: u32) -> Option<Name> {
        let tail = format!("~{number}.");
        let kept = self.base.len().min((BASE_BYTES + 1).saturating_sub(tail.len()));
        Name::parse(&[&self.base[..kept], tail.as_bytes(), &self.extension].concat()).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_fit_are_kept_and_the_rest_are_numbered() {
        let (long, short): (Vec<_>, Vec<_>) = [
            ("a.txt", "A~1.TXT"),
            ("A.TXT", "A.TXT"),
            ("cafe\u{301}.doc", "CAFÉ.DOC"),
            ("Program Files.text", "PROGRA~2.TEX"),
            ("progra~1.tex", "PROGRA~1.TEX"),
            ("read me", "README~1"),
            (".profile", "PROFIL~1"),
            ("a+b.tar.gz", "A_BTAR~1.GZ"),
            ("con.txt", "CON~1.TXT"),
            ("Привет.txt", "PRIVET~1.TXT"),
        ]
        .into_iter()
        .map(|(long, short)| (decode(long.as_bytes()), short))
        .unzip();
        assert_eq!(shorten_all(&long).iter().map(Name::to_string).collect::<Vec<_>>(), short);
    }

    #[test]
    fn long_numbers_eat_into_the_name() {
        let long: Vec<_> = (1000..1100).map(|number| format!("picture {number}.png")).collect();
        assert_eq!(shorten_all(&long)[99].to_string(), "PICT~100.PNG");
    }
}
