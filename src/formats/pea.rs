//! `.PEA` archives: members one after another, with no index and no checksum.

use std::fmt;

use super::calendar::Timestamp;
use super::cp437;
use super::lzw::{self, Stop};

/// A floppy holds under 3 MB.
pub const MEMBER_LIMIT_BYTES: u32 = 256 << 20;

const SIGNATURE: &[u8] = b"\x1AEA";
const HEADER_BYTES: usize = 48;

/// Where the fields of a member's header are.
mod field {
    pub const NAME: usize = 0x03;
    pub const DATE: usize = 0x10;
    pub const TIME: usize = 0x12;
    pub const METHOD: usize = 0x14;
    pub const SIZE: usize = 0x15;
    pub const PACKED_SIZE: usize = 0x19;
    pub const HEADER_SIZE: usize = 0x1D;
    pub const VERSION: usize = 0x1E;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Stored = 0,
    Lzw = 1,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Stored { "stored" } else { "LZW" })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PeaError {
    #[error("not a PEA archive: it does not start with the bytes 1A 45 41")]
    NotAnArchive,
    #[error("member {name}: {problem}")]
    Member { name: String, problem: String },
}

fn member_error(name: &[u8], problem: impl Into<String>) -> PeaError {
    PeaError::Member { name: cp437::glyphs(name), problem: problem.into() }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member<'a> {
    /// As stored, so not to be trusted as a path.
    pub name: &'a [u8],
    pub modified: Timestamp,
    pub method: Method,
    pub size_bytes: u32,
    pub packed: &'a [u8],
    /// Where the next member starts, for [`member_at`].
    pub next_offset: usize,
}

pub fn is_pea(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE)
}

/// Checks all the headers, so that a cut archive is refused before anything is unpacked.
pub fn members(archive: &[u8]) -> Result<Vec<Member<'_>>, PeaError> {
    let mut members = Vec::new();
    let mut offset = 0;
    while let Some(member) = member_at(archive, offset)? {
        offset = member.next_offset;
        members.push(member);
    }
    Ok(members)
}

/// The member that starts at `offset`, or `None` at the end of the archive.
pub fn member_at(archive: &[u8], offset: usize) -> Result<Option<Member<'_>>, PeaError> {
    let rest = archive.get(offset..).unwrap_or_default();
    if !is_pea(rest) {
        return if offset == 0 { Err(PeaError::NotAnArchive) } else { Ok(None) };
    }
    let name = &rest[field::NAME..rest.len().min(field::DATE)];
    let name = name.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii_end();
    let fail = |problem: String| member_error(name, problem);
    let header = rest.get(..field::VERSION).ok_or_else(|| fail("its header is cut off".into()))?;
    let word = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
    let long = |at: usize| u32::from(word(at)) | u32::from(word(at + 2)) << 16;

    let method = match header[field::METHOD] {
        0 => Method::Stored,
        1 => Method::Lzw,
        other => return Err(fail(format!("packing method {other} is unknown"))),
    };
    let header_bytes = usize::from(header[field::HEADER_SIZE]);
    if header_bytes < field::VERSION {
        return Err(fail(format!("a header cannot be {header_bytes} bytes long")));
    }
    let data = rest.get(header_bytes..).ok_or_else(|| fail("its header is cut off".into()))?;
    let packed_bytes = long(field::PACKED_SIZE) as usize;
    let (packed, following) = data.split_at_checked(packed_bytes).ok_or_else(|| {
        fail(format!("the archive is cut off after {} of its {packed_bytes} bytes", data.len()))
    })?;
    let next_offset = offset + header_bytes + packed_bytes;
    if !is_pea(following) && !is_padding(following, archive.len()) {
        return Err(fail(format!("what follows it at offset {next_offset} is cut or damaged")));
    }
    let modified = Timestamp { date: word(field::DATE), time: word(field::TIME) };
    Ok(Some(Member { name, modified, method, size_bytes: long(field::SIZE), packed, next_offset }))
}

/// Copying tools fill a file up with one value, or to a whole block with whatever was in memory.
fn is_padding(tail: &[u8], archive_bytes: usize) -> bool {
    const SMALLEST_BLOCK_BYTES: usize = 128;
    const LARGEST_BLOCK_BYTES: usize = 2048;
    let is_filler =
        |byte: &u8| matches!(byte, 0 | 0x1A | b'\r' | b'\n' | b' ' | 0xE5 | 0xF6 | 0xFF);
    let fills_a_block = archive_bytes.is_multiple_of(SMALLEST_BLOCK_BYTES)
        && tail.len() < LARGEST_BLOCK_BYTES
        && !tail.windows(SIGNATURE.len()).any(is_pea);
    fills_a_block || tail.iter().all(is_filler)
}

impl Member<'_> {
    pub fn unpack(&self) -> Result<Vec<u8>, PeaError> {
        /// Zero bytes after a stream with no end code read as this many NULs at most.
        const SLACK_BYTES: usize = 4;
        let size = self.size_bytes as usize;
        let fail = |problem: String| Err(member_error(self.name, problem));
        if self.size_bytes > MEMBER_LIMIT_BYTES {
            let limit_mb = MEMBER_LIMIT_BYTES >> 20;
            return fail(format!("its {size} bytes are more than the limit of {limit_mb} MB"));
        }
        let (mut bytes, stop) = match self.method {
            Method::Stored => (self.packed.to_vec(), Stop::EndCode),
            Method::Lzw => lzw::decode(self.packed, size + SLACK_BYTES),
        };
        match bytes.get(size..) {
            Some([]) => Ok(bytes),
            Some(extra) if stop == Stop::EndOfInput && extra.iter().all(|&byte| byte == 0) => {
                bytes.truncate(size);
                Ok(bytes)
            }
            Some(_) => fail(format!("it holds more than the {size} bytes that its header states")),
            None if stop == Stop::BadCode => fail("its packed data is damaged".into()),
            None => fail(format!("it holds {} bytes, but its header states {size}", bytes.len())),
        }
    }
}

/// Appends a member to `archive`. It is stored as it is unless LZW makes it smaller.
pub fn pack(
    archive: &mut Vec<u8>,
    name: &[u8],
    modified: Timestamp,
    bytes: &[u8],
) -> Result<(), PeaError> {
    if name.is_empty() || name.len() >= field::DATE - field::NAME {
        return Err(member_error(name, "a name has 1 to 12 characters"));
    }
    if bytes.len() > MEMBER_LIMIT_BYTES as usize {
        let problem = format!("it is larger than the limit of {} MB", MEMBER_LIMIT_BYTES >> 20);
        return Err(member_error(name, problem));
    }
    let stream = lzw::encode(bytes);
    let (method, packed) =
        if stream.len() < bytes.len() { (Method::Lzw, &*stream) } else { (Method::Stored, bytes) };
    let mut header = [0; HEADER_BYTES];
    let mut put = |at: usize, value: &[u8]| header[at..at + value.len()].copy_from_slice(value);
    put(0, SIGNATURE);
    put(field::NAME, name);
    put(field::DATE, &modified.date.to_le_bytes());
    put(field::TIME, &modified.time.to_le_bytes());
    put(field::METHOD, &[method as u8]);
    put(field::SIZE, &(bytes.len() as u32).to_le_bytes());
    put(field::PACKED_SIZE, &(packed.len() as u32).to_le_bytes());
    put(field::HEADER_SIZE, &[HEADER_BYTES as u8]);
    put(field::VERSION, &[1]);
    archive.extend_from_slice(&header);
    archive.extend_from_slice(packed);
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const MODIFIED: Timestamp = Timestamp { date: 0x1377, time: 0x746A };

    fn sample() -> Vec<u8> {
        let mut archive = Vec::new();
        pack(&mut archive, b"ART.BIN", MODIFIED, &[7; 1000]).unwrap();
        pack(&mut archive, b"READ.ME", MODIFIED, b"hello").unwrap();
        archive
    }

    fn unpack_all(archive: &[u8]) -> Result<Vec<Vec<u8>>, PeaError> {
        members(archive)?.iter().map(Member::unpack).collect()
    }

    fn error_with_first_size(size: u32) -> String {
        let mut archive = sample();
        archive[field::SIZE..][..4].copy_from_slice(&size.to_le_bytes());
        unpack_all(&archive).unwrap_err().to_string()
    }

    #[test]
    fn members_keep_their_names_and_dates_and_take_the_smaller_method() {
        let archive = sample();
        let found: Vec<_> =
            members(&archive).unwrap().iter().map(|m| (m.name, m.modified, m.method)).collect();
        let expected =
            [(&b"ART.BIN"[..], MODIFIED, Method::Lzw), (b"READ.ME", MODIFIED, Method::Stored)];
        assert_eq!(found, expected);
    }

    #[test]
    fn a_padded_end_is_accepted() {
        let slack = vec![b'x'; 512 - sample().len()];
        for padding in [&[0; 700][..], &[0x1A; 3], &slack] {
            assert_eq!(unpack_all(&[&sample(), padding].concat()), unpack_all(&sample()));
        }
    }

    #[test]
    fn a_stream_may_lack_its_clear_and_end_codes() {
        let codes = lzw::pack_codes(&[97, 98, 258]);
        for packed in [codes.clone(), [codes, vec![0; 2]].concat()] {
            let archive = sample();
            let member = Member { size_bytes: 4, packed: &packed, ..members(&archive).unwrap()[0] };
            assert_eq!(member.unpack().unwrap(), b"abab");
        }
    }

    #[test]
    fn a_cut_or_lying_archive_names_the_member() {
        let archive = sample();
        let cut = unpack_all(&archive[..archive.len() - 1]).unwrap_err().to_string();
        assert_eq!(cut, "member READ.ME: the archive is cut off after 4 of its 5 bytes");
        assert!(error_with_first_size(999).starts_with("member ART.BIN: it holds more than"));
        assert!(error_with_first_size(1001).starts_with("member ART.BIN: it holds 1000 bytes"));
        assert!(error_with_first_size(MEMBER_LIMIT_BYTES + 1).ends_with("the limit of 256 MB"));
        assert_eq!(unpack_all(b"PK"), Err(PeaError::NotAnArchive));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 40,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1989),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        /// Runs of few values give long matches, and enough codes to fill the table.
        #[test]
        fn archives_round_trip(
            runs in prop::collection::vec(prop::collection::vec((0..40u8, 1..9usize), 0..6000), 1..3)
        ) {
            let expand = |runs: &Vec<_>| runs.iter().flat_map(|&(byte, n)| vec![byte; n]).collect();
            let files: Vec<Vec<u8>> = runs.iter().map(expand).collect();
            let mut archive = Vec::new();
            for file in &files {
                pack(&mut archive, b"FILE", MODIFIED, file).unwrap();
            }
            prop_assert_eq!(unpack_all(&archive).unwrap(), files);
        }
    }
}
