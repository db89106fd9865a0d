//! Reads a zip into memory.

use std::io::{BufReader, ErrorKind, Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use super::long_names;
use super::tree::{Tree, TreeBuilder};
use super::volume::{ENTRY_LIMIT, NO_DATE};
use crate::formats::calendar::Timestamp;

/// All members together. A set of floppies has a few megabytes.
pub const UNPACKED_LIMIT_BYTES: u64 = 256 << 20;

pub fn is_zip(opening: &[u8]) -> bool {
    [b"PK\x03\x04", b"PK\x05\x06", b"PK00"].iter().any(|mark| opening.starts_with(*mark))
}

/// The error says what is wrong, and with which member. What it unpacks to is taken from `room_bytes`,
/// which the zips of one set share.
pub fn read(source: impl Read + Seek, room_bytes: &mut u64) -> Result<Tree, String> {
    let mut archive = ZipArchive::new(BufReader::new(source))
        .map_err(|error| format!("the zip is cut off or damaged ({error})"))?;
    let names: Vec<String> = archive.file_names_raw().map(long_names::decode).collect();
    if names.len() > ENTRY_LIMIT {
        return Err(format!("the zip has more than the limit of {ENTRY_LIMIT} members"));
    }
    let stated_bytes = (0..names.len())
        .filter_map(|index| Some(archive.by_index_data(index).ok()?.size()))
        .fold(0, u64::saturating_add);
    if stated_bytes > *room_bytes {
        let limit_mb = UNPACKED_LIMIT_BYTES >> 20;
        return Err(format!("the zip unpacks to more than the limit of {limit_mb} MB; extract it"));
    }
    *room_bytes -= stated_bytes;
    let mut builder = TreeBuilder::default();
    for (index, name) in names.iter().enumerate() {
        let added = read_member(&mut archive, index).and_then(|member| match member {
            Some((modified, bytes)) => builder.add(name, modified, bytes).map_err(String::from),
            None => Ok(()),
        });
        added.map_err(|problem| format!("member {name}: {problem}"))?;
    }
    Ok(builder.finish())
}

/// `None` for a symbolic link, which a DOS disk cannot hold.
fn read_member(
    archive: &mut ZipArchive<impl Read + Seek>,
    index: usize,
) -> Result<Option<(Timestamp, Vec<u8>)>, String> {
    const REMEDY: &str = "extract the zip with another tool and name the folder";
    let member = archive.by_index(index).map_err(|error| match error {
        ZipError::Io(_) | ZipError::InvalidArchive(_) => error.to_string(),
        _ => format!("{error}; {REMEDY}"),
    })?;
    if member.is_symlink() {
        return Ok(None);
    }
    let modified = member
        .last_modified()
        .map_or(NO_DATE, |moment| Timestamp { date: moment.datepart(), time: moment.timepart() });
    let stated_bytes = member.size();
    let mut bytes = Vec::new();
    let read = member.take(stated_bytes + 1).read_to_end(&mut bytes);
    let read_bytes = read.map_err(|error| match error.kind() {
        ErrorKind::Unsupported => format!("{error}; {REMEDY}"),
        _ => format!("it is damaged ({error})"),
    })?;
    if read_bytes as u64 != stated_bytes {
        return Err(format!("it does not hold the {stated_bytes} bytes that the zip states"));
    }
    Ok(Some((modified, bytes)))
}
