//! The MZ header of DOS executables.

const HEADER_BYTES: usize = 0x1C;
const PAGE_BYTES: usize = 512;
/// Where the header of a newer format is pointed to.
const NEW_HEADER_POINTER: usize = 0x3C;
/// A DOS part of this size can do little but say that it is none.
const STUB_LIMIT_BYTES: usize = 2048;
const STUB_WORDS: [&[u8]; 5] = [b"Windows", b"Win32", b"OS/2", b"DOS mode", b"DOS session"];

/// Why a file is no DOS executable.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MzError {
    #[error("damaged EXE file: its {part} ends at byte {end}, but the file has only {length}")]
    CutShort { part: &'static str, end: usize, length: usize },
    #[error("damaged EXE file: its header of {header_bytes} bytes leaves no room for a program")]
    NoProgram { header_bytes: usize },
    #[error("this is {0} program, not a DOS one: look for its DOS version, or run it on {1}")]
    Foreign(&'static str, &'static str),
}

/// A segment, counted from where the image is loaded, and an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub segment: u16,
    pub offset: u16,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Executable<'a> {
    /// To the end of the last page, where the file goes on that far: DOS loads whole pages.
    pub image: &'a [u8],
    /// The size of the image by the header.
    pub stated_bytes: usize,
    pub image_paragraphs: u32,
    pub least_extra_paragraphs: u16,
    pub most_extra_paragraphs: u16,
    pub entry: Address,
    pub stack: Address,
    /// The words to which the load segment is added.
    pub relocations: Vec<Address>,
}

/// DOS goes by these two bytes, whatever the file is called.
pub fn has_signature(file: &[u8]) -> bool {
    file.starts_with(b"MZ") || file.starts_with(b"ZM")
}

pub fn parse(file: &[u8]) -> Result<Executable<'_>, MzError> {
    let cut_short = |part, end| MzError::CutShort { part, end, length: file.len() };
    let header = file.get(..HEADER_BYTES).ok_or(cut_short("header", HEADER_BYTES))?;
    let field = |offset| word(header, offset);
    let header_bytes = usize::from(field(0x08)) * 16;
    // No more pages than fit in 1 MB: some linkers leave other bits above them.
    let pages_end = usize::from(field(0x04) & 0x7FF) * PAGE_BYTES;
    if let Some(error) = foreign_format(file, header_bytes, pages_end) {
        return Err(error);
    }
    if pages_end <= header_bytes {
        return Err(MzError::NoProgram { header_bytes });
    }

    // Many good files are a little shorter than they say, and DOS forgives part of a page.
    let stated_end = pages_end - (PAGE_BYTES - usize::from(field(0x02)) % PAGE_BYTES) % PAGE_BYTES;
    let image = file.get(header_bytes..pages_end.min(file.len())).unwrap_or_default();
    if image.is_empty() || stated_end.saturating_sub(file.len()) >= PAGE_BYTES.min(image.len()) {
        return Err(cut_short("program", stated_end.max(header_bytes + 1)));
    }

    let table_start = if field(0x06) == 0 { 0 } else { usize::from(field(0x18)) };
    let table_end = table_start + usize::from(field(0x06)) * 4;
    let table = file.get(table_start..table_end).ok_or(cut_short("relocation table", table_end))?;
    let address = |bytes: &[u8]| Address { offset: word(bytes, 0), segment: word(bytes, 2) };
    Ok(Executable {
        image,
        stated_bytes: stated_end.saturating_sub(header_bytes),
        image_paragraphs: ((pages_end - header_bytes) / 16) as u32,
        least_extra_paragraphs: field(0x0A),
        most_extra_paragraphs: field(0x0C),
        entry: address(&header[0x14..]),
        stack: Address { segment: field(0x0E), offset: field(0x10) },
        relocations: table.chunks(4).map(address).collect(),
    })
}

fn word(bytes: &[u8], offset: usize) -> u16 {
    u16::from_le_bytes([bytes[offset], bytes[offset + 1]])
}

/// Names the system that a file is for, unless it has a real DOS program in front.
fn foreign_format(file: &[u8], header_bytes: usize, pages_end: usize) -> Option<MzError> {
    const NE_TARGET_SYSTEM: usize = 0x36;
    let pointer = file.get(NEW_HEADER_POINTER..)?.first_chunk()?;
    let new_start = u32::from_le_bytes(*pointer) as usize;
    let new_header = file.get(new_start..)?;
    let windows = MzError::Foreign("a Windows", "Windows or Wine");
    let os2 = MzError::Foreign("an OS/2", "OS/2");
    let (error, always_a_stub) = match new_header {
        [b'P', b'E', 0, 0, ..] => (windows, true),
        [b'N', b'E', ..] if new_header.get(NE_TARGET_SYSTEM) == Some(&1) => (os2, false),
        [b'N' | b'L', b'E', ..] => (windows, false),
        [b'L', b'X', ..] => (os2, false),
        _ => return None,
    };
    let start = header_bytes.max(NEW_HEADER_POINTER + 4);
    let dos_part = file.get(start..pages_end.min(new_start)).unwrap_or_default();
    let says = |text: &&[u8]| dos_part.windows(text.len()).any(|window| window == *text);
    let is_stub = dos_part.iter().all(|&byte| byte == 0)
        || dos_part.len() <= STUB_LIMIT_BYTES && (always_a_stub || STUB_WORDS.iter().any(says));
    is_stub.then_some(error)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A header of 64 bytes with one relocation, and `code`.
    fn file_with(code: &[u8]) -> Vec<u8> {
        let length = 64 + code.len() as u16;
        let (last, pages) = (length % 512, length.div_ceil(512));
        let fields = [0x5A4D, last, pages, 1, 4, 2, 9, 3, 0x80, 0, 6, 0, 0x1C, 0, 1, 0];
        let mut file: Vec<u8> = fields.into_iter().flat_map(u16::to_le_bytes).collect();
        file.resize(64, 0);
        [&file, code].concat()
    }

    fn with_new_header(code: &[u8], new_header: &[u8]) -> Vec<u8> {
        let mut file = file_with(code);
        let start = file.len() as u32;
        file[NEW_HEADER_POINTER..][..4].copy_from_slice(&start.to_le_bytes());
        [&file, new_header].concat()
    }

    #[test]
    fn the_header_is_read() {
        let file = file_with(&[0x90; 100]);
        let program = parse(&file).unwrap();
        assert_eq!((program.image.len(), program.image_paragraphs), (100, 28));
        assert_eq!((program.least_extra_paragraphs, program.most_extra_paragraphs), (2, 9));
        assert_eq!(program.entry, Address { segment: 0, offset: 6 });
        assert_eq!(program.stack, Address { segment: 3, offset: 0x80 });
        assert_eq!(program.relocations, [Address { segment: 0, offset: 1 }]);
    }

    #[test]
    fn a_cut_file_names_the_missing_part() {
        let file = file_with(&[0x90; 2000]);
        let cut = |part, end, length| Err(MzError::CutShort { part, end, length });
        assert_eq!(parse(&file[..20]), cut("header", 28, 20));
        assert_eq!(parse(&file[..1000]), cut("program", 2064, 1000));
        assert!(parse(&file[..2060]).is_ok());
    }

    #[test]
    fn a_stub_is_foreign_but_a_bound_program_runs() {
        let stub = b"This program requires Microsoft Windows.$";
        for new_header in [&b"PE\0\0"[..], b"NE"] {
            let file = with_new_header(stub, new_header);
            assert!(matches!(parse(&file), Err(MzError::Foreign("a Windows", _))));
        }
        let file = with_new_header(b"cannot be run in a DOS session", b"LX");
        assert!(matches!(parse(&file), Err(MzError::Foreign("an OS/2", _))));
        assert!(parse(&with_new_header(&[0x90; 5000], b"NE")).is_ok());
    }
}
