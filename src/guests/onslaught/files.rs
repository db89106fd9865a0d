//! The script's files, plain or scrambled, and the directories of a game's archives.

use std::borrow::Cow;
use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::drives::{DosPath, Drives};
use crate::formats::text::{self, Encoding};
use crate::guests::novel::find_file;
use crate::guests::source::{SCRIPT_LIMIT_BYTES, Source};
use crate::guests::{Diagnostic, Launch};

/// What `nscript.dat` and `nscr_sec.dat` are XORed with.
const MASKS: [(&str, &[u8]); 2] =
    [("nscript.dat", &[0x84]), ("nscr_sec.dat", &[0x79, 0x57, 0x0D, 0x80, 0x04])];
const LAST_PART: u32 = 99;

/// A script as it is kept in a saved state.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sources {
    /// `0.txt`, `1.txt` and so on, which read as one.
    pub parts: Vec<Source>,
    /// NScripter measures strings in bytes, and its Japanese games count on that.
    pub is_double_byte: bool,
}

pub fn read_script(launch: &Launch, drives: &mut Drives) -> Result<Sources, Diagnostic> {
    let file = launch.path.name().map(|name| name.to_string().to_lowercase()).unwrap_or_default();
    if file == "nscript.___" {
        return Err(Diagnostic::error("this script is locked with a key from the game's own EXE")
            .in_file(&launch.name)
            .help("convert it to 0.txt with a tool that has the key"));
    }
    let mask = mask_by_content(&launch.bytes)
        .or_else(|| MASKS.iter().find(|(name, _)| *name == file).map(|&(_, mask)| mask));
    let bytes = unscramble(&launch.bytes, mask.unwrap_or_default());
    let (first, is_double_byte) = decode(&launch.name, &bytes, launch.encoding)?;
    let (mut parts, mut size_bytes) = (vec![first], bytes.len());
    let (stem, extension) = file.split_once('.').unwrap_or_default();
    let has_parts = matches!((stem, extension), ("0" | "00", "txt" | "utf"));
    for number in (1..=LAST_PART).filter(|_| has_parts) {
        let names = [format!("{number}.{extension}"), format!("{number:02}.{extension}")];
        let folder = launch.path.parent();
        let found = |name| Some((name, find_file(drives, &folder, name)?));
        let Some((name, path)) = names.iter().map(String::as_str).find_map(found) else { continue };
        let refuse = |message: String| Diagnostic::error(message).in_file(name);
        let bytes = drives.read(&path).map_err(|error| refuse(error.to_string()))?;
        size_bytes += bytes.len();
        if size_bytes > SCRIPT_LIMIT_BYTES {
            let limit_mb = SCRIPT_LIMIT_BYTES >> 20;
            return Err(refuse(format!("the script's parts pass the limit of {limit_mb} MB")));
        }
        parts.push(decode(name, &bytes, launch.encoding)?.0);
    }
    Ok(Sources { parts, is_double_byte })
}

pub fn looks_like_script(bytes: &[u8]) -> bool {
    mask_by_content(bytes).is_some()
}

/// The mask under which a line is `*define`. For plain text it is empty.
fn mask_by_content(bytes: &[u8]) -> Option<&'static [u8]> {
    let has_define = |mask: &&[u8]| {
        // Dropping NULs and the like makes UTF-16 and byte-order marks read as ASCII.
        let mut bytes = unscramble(bytes, mask).into_owned();
        bytes.retain(|byte| matches!(byte, b'\n' | b'\r' | b'!'..=b'~'));
        bytes.split(|byte| matches!(byte, b'\n' | b'\r')).any(|line| {
            line.split_at_checked(b"*define".len()).is_some_and(|(label, rest)| {
                label.eq_ignore_ascii_case(b"*define") && matches!(rest, [] | [b';' | b':', ..])
            })
        })
    };
    [&[][..], MASKS[0].1, MASKS[1].1].into_iter().find(has_define)
}

fn unscramble<'a>(bytes: &'a [u8], mask: &[u8]) -> Cow<'a, [u8]> {
    if mask.is_empty() {
        return bytes.into();
    }
    bytes.iter().zip(mask.iter().cycle()).map(|(byte, mask)| byte ^ mask).collect()
}

/// Tries Unicode, Shift JIS, Chinese GBK and then Latin-1, and says whether it was a double-byte code.
pub fn decode(name: &str, bytes: &[u8], chosen: Encoding) -> Result<(Source, bool), Diagnostic> {
    let is_unicode = || text::to_unicode(bytes, chosen, Encoding::Utf8).is_ok();
    if chosen != Encoding::Auto || bytes.len() > SCRIPT_LIMIT_BYTES || is_unicode() {
        let source = Source::decode(name, bytes, chosen, Encoding::Utf8)?;
        return Ok((source, chosen == Encoding::ShiftJis));
    }
    // Translators' editors often broke a few characters. Kana and CJK punctuation outweigh them.
    for (encoding, least_count) in [(encoding_rs::SHIFT_JIS, 0), (encoding_rs::GBK, 1)] {
        let (text, _) = encoding.decode_without_bom_handling(bytes);
        let broken_count = text.matches(char::REPLACEMENT_CHARACTER).count();
        if text.matches(|c| matches!(c, '\u{3000}'..='\u{30FF}')).count()
            >= least_count + broken_count * 20
        {
            return Ok((Source::decode(name, text.as_bytes(), Encoding::Utf8, chosen)?, true));
        }
    }
    Ok((Source::decode(name, bytes, chosen, Encoding::Windows1252)?, false))
}

/// A file's name as the archives and the file log hold it.
pub fn normal_name(name: &str) -> String {
    name.to_uppercase().replace('/', "\\")
}

/// The names in `arc.sar`, `arc.nsa` and `arc1.nsa` to `arc9.nsa`.
pub fn archived_names(drives: &mut Drives, folder: &DosPath) -> BTreeSet<String> {
    const SAR_FIELD_BYTES: usize = 8;
    const NSA_FIELD_BYTES: usize = 13;
    let numbered = (1..=9).map(|number| (format!("arc{number}.nsa"), NSA_FIELD_BYTES));
    let archives = [("arc.sar".into(), SAR_FIELD_BYTES), ("arc.nsa".into(), NSA_FIELD_BYTES)];
    let mut names = BTreeSet::new();
    for (archive, field_bytes) in archives.into_iter().chain(numbered) {
        if let Some(Ok(bytes)) = find_file(drives, folder, &archive).map(|path| drives.read(&path))
        {
            names.extend(directory(&bytes, field_bytes));
        }
    }
    names
}

/// A count, the offset of the data, and for each file its name and `field_bytes` more. A directory
/// that is cut short gives the names before the cut.
fn directory(archive: &[u8], field_bytes: usize) -> impl Iterator<Item = String> {
    let (count, mut rest) = match archive {
        [high, low, _, _, _, _, rest @ ..] => (u16::from_be_bytes([*high, *low]), rest),
        _ => (0, archive),
    };
    (0..count).map_while(move |_| {
        let length = rest.iter().take(256).position(|&byte| byte == 0)?;
        let (name, _) = encoding_rs::SHIFT_JIS.decode_without_bom_handling(&rest[..length]);
        rest = rest.get(length + 1 + field_bytes..)?;
        Some(normal_name(&name))
    })
}
