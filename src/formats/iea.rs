//! `.IEA` files: an install script behind a ten-byte header and LZW.

use super::cp437;
use super::lzw::{self, Stop};

const HEADER_BYTES: usize = 10;
pub const SCRIPT_LIMIT_BYTES: usize = 64 << 20;

/// The installer ignores it.
pub type Header = [u8; HEADER_BYTES];

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum IeaError {
    #[error("the packed script is cut off after {0} bytes of text; copy it from the disk again")]
    Cut(usize),
    #[error("the packed script is damaged after {0} bytes of text; copy it from the disk again")]
    Damaged(usize),
    #[error("the script unpacks to more than the limit of {} MB", SCRIPT_LIMIT_BYTES >> 20)]
    TooLarge,
}

/// Whether the file starts as a packed script does. With no signature to go by, that means that
/// its opening unpacks to text.
pub fn is_iea(bytes: &[u8]) -> bool {
    const SAMPLE_BYTES: usize = 32;
    let is_text = |byte: &u8| *byte >= b' ' || byte.is_ascii_whitespace();
    let stream = bytes.get(HEADER_BYTES..).unwrap_or_default();
    let (sample, stop) = lzw::decode(stream, SAMPLE_BYTES);
    let complete = match stop {
        Stop::OutputFull => true,
        Stop::EndCode => !sample.is_empty() || stream.starts_with(&[0]),
        Stop::EndOfInput => ends_with_a_whole_line(&sample),
        Stop::BadCode => false,
    };
    let text_count = sample.iter().filter(|byte| is_text(byte)).count();
    complete && text_count * 4 >= sample.len() * 3 && !bytes.iter().all(is_text)
}

/// The script as stored: code page 437, with lines that end in CR.
pub fn decode(bytes: &[u8]) -> Result<Vec<u8>, IeaError> {
    let stream = bytes.get(HEADER_BYTES..).unwrap_or_default();
    match lzw::decode(stream, SCRIPT_LIMIT_BYTES + 1) {
        (script, _) if script.len() > SCRIPT_LIMIT_BYTES => Err(IeaError::TooLarge),
        (script, Stop::EndCode) => Ok(script),
        // No size is stated, so only this tells a stream with no end code from a cut one.
        (script, Stop::EndOfInput) if ends_with_a_whole_line(&script) => Ok(script),
        (script, Stop::EndOfInput) => Err(IeaError::Cut(script.len())),
        (script, _) => Err(IeaError::Damaged(script.len())),
    }
}

/// A decoded script as a host editor wants it.
pub fn to_text(script: &[u8]) -> String {
    cp437::decode(script).trim_end_matches(['\0', '\x1A']).replace("\r\n", "\n").replace('\r', "\n")
}

fn ends_with_a_whole_line(script: &[u8]) -> bool {
    matches!(script.iter().rfind(|&&byte| byte != 0), Some(b'\r' | b'\n' | 0x1A))
}

/// Packs code page 437 text. Its lines, however they end, are stored ending in CR.
pub fn encode(script: &[u8]) -> Vec<u8> {
    encode_with_header(Header::default(), script)
}

pub fn encode_with_header(header: Header, script: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(script.len());
    for line in script.split_inclusive(|&byte| byte == b'\n') {
        match line {
            [body @ .., b'\r', b'\n'] | [body @ .., b'\n'] => text.extend([body, b"\r"].concat()),
            _ => text.extend(line),
        }
    }
    [&header[..], &lzw::encode(&text)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SCRIPT: &[u8] = b"say \"\xC9\xCD Welcome to the installer\"\r\rgoto Finish\rexit 0\r";

    #[test]
    fn a_script_survives_packing_under_any_header_and_padding() {
        for script in [SCRIPT, b"cls", b""] {
            let packed = [encode_with_header(*b"0123456789", script), vec![0x1A; 99]].concat();
            assert!(is_iea(&packed));
            assert_eq!(decode(&packed).unwrap(), script);
        }
        assert_eq!(decode(&encode(b"a\r\nb\nc\r")).unwrap(), b"a\rb\rc\r");
    }

    #[test]
    fn text_is_not_taken_for_a_packed_script() {
        let wide: Vec<u8> = SCRIPT.iter().flat_map(|&byte| [0, byte]).collect();
        for text in [SCRIPT, &wide, &wide[1..], &[b' '; 80], &[0; 80], b"exit 0"] {
            assert!((0..=text.len()).all(|length| !is_iea(&text[..length])), "{text:?}");
        }
    }

    #[test]
    fn the_clear_and_end_codes_may_be_missing() {
        let packed = [vec![0; HEADER_BYTES], lzw::pack_codes(&[99, 108, 115, 13])].concat();
        assert!(is_iea(&packed));
        assert_eq!(decode(&packed).unwrap(), b"cls\r");
    }

    #[test]
    fn cut_and_damaged_scripts_are_refused() {
        assert_eq!(decode(&encode(SCRIPT)[..20]), Err(IeaError::Cut(7)));
        assert_eq!(decode(b"short"), Err(IeaError::Cut(0)));
        let packed = [vec![0; HEADER_BYTES], lzw::pack_codes(&[256, 99, 400, 257])].concat();
        assert!(matches!(decode(&packed), Err(IeaError::Damaged(_))));
    }
}
