//! The host's standard streams and output files, and their conversion to and from the guest's.

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::FrontendError;
use crate::drives;
use crate::formats::cp437;

const CHUNK_BYTES: usize = 1 << 16;
const CTRL_Z: u8 = 0x1A;

/// Prints one of our own messages. Unlike `eprintln!`, it does not panic on a closed pipe.
pub fn tell(message: impl std::fmt::Display) {
    _ = writeln!(io::stderr(), "beige: {message}");
}

/// Writes a whole output file, or nothing. `-` is standard output.
pub fn write_output(path: &Path, bytes: &[u8]) -> Result<(), FrontendError> {
    write_output_with(path, |out| out.write_all(bytes))
}

/// [`write_output`] for what is too long for memory. `fill` may be called again, to start afresh.
pub fn write_output_with(
    path: &Path,
    fill: impl Fn(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FrontendError> {
    let result = if path == Path::new("-") {
        fill(&mut io::stdout()).and_then(|()| io::stdout().flush())
    } else if ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|open| path.starts_with(open)) {
        // Even where it is redirected to a file, that file must not be replaced.
        std::fs::OpenOptions::new().append(true).open(path).and_then(|mut file| fill(&mut file))
    } else {
        drives::replace_file_with(path, |file| fill(file))
    };
    result.map_err(FrontendError::writing(path))
}

fn write_now(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    stream.write_all(bytes)?;
    stream.flush()
}

/// Passes on what the guest printed. Even `raw` lets no control code reach a terminal.
pub fn write_guest_text(
    stream: impl Write + IsTerminal,
    bytes: &[u8],
    raw: bool,
) -> io::Result<()> {
    if bytes.is_empty() {
        Ok(())
    } else if raw && !stream.is_terminal() {
        write_now(stream, bytes)
    } else {
        write_now(stream, to_host_text(bytes).as_bytes())
    }
}

fn to_host_text(bytes: &[u8]) -> String {
    let convert = |&byte: &u8| match byte {
        // Layout, which no terminal takes for a command.
        0x07..=0x0A | 0x0C | 0x0D => Some(char::from(byte)),
        CTRL_Z => None,
        _ => Some(cp437::glyph(byte)),
    };
    bytes.iter().filter_map(convert).collect()
}

/// What a read of standard input brought.
#[derive(Debug)]
pub enum Received {
    Bytes(Vec<u8>),
    NothingYet,
    End,
}

/// Standard input, left untouched until the guest reads it.
#[derive(Debug, Default)]
pub struct HostInput {
    /// A thread does the reading, so that a silent pipe cannot hang the run.
    chunks: Option<Receiver<Vec<u8>>>,
    converter: Option<InputConverter>,
}

impl HostInput {
    pub fn new(raw: bool) -> Self {
        Self { chunks: None, converter: (!raw).then(InputConverter::default) }
    }

    /// Whether it is a file with something in it, and so surely meant for the guest.
    pub fn is_filled_file() -> bool {
        std::fs::metadata("/dev/stdin").is_ok_and(|found| found.is_file() && found.len() > 0)
    }

    pub fn receive(&mut self, patience: Duration) -> Received {
        match (
            self.chunks.get_or_insert_with(spawn_reader).recv_timeout(patience),
            &mut self.converter,
        ) {
            (Ok(bytes), Some(converter)) => Received::Bytes(converter.convert(&bytes)),
            (Ok(bytes), None) => Received::Bytes(bytes),
            (Err(RecvTimeoutError::Timeout), _) => Received::NothingYet,
            (Err(RecvTimeoutError::Disconnected), Some(converter))
                if !converter.unfinished.is_empty() =>
            {
                Received::Bytes(std::mem::take(&mut converter.unfinished))
            }
            (Err(RecvTimeoutError::Disconnected), _) => Received::End,
        }
    }
}

fn spawn_reader() -> Receiver<Vec<u8>> {
    let (sender, receiver) = crossbeam_channel::bounded(0);
    std::thread::spawn(move || {
        let mut buffer = vec![0; CHUNK_BYTES];
        while let Ok(length @ 1..) = io::stdin().read(&mut buffer) {
            if sender.send(buffer[..length].to_vec()).is_err() {
                break;
            }
        }
    });
    receiver
}

/// UTF-8 to code page 437 and LF to CR LF. Bytes that are not UTF-8 are taken as code page 437 already.
#[derive(Debug, Default)]
struct InputConverter {
    /// A character that the last chunk cut in two.
    unfinished: Vec<u8>,
    after_cr: bool,
}

impl InputConverter {
    fn convert(&mut self, chunk: &[u8]) -> Vec<u8> {
        let bytes = [&std::mem::take(&mut self.unfinished), chunk].concat();
        let mut converted: Vec<u8> = Vec::with_capacity(bytes.len());
        for piece in bytes.utf8_chunks() {
            converted.append(&mut self.unfinished);
            for character in piece.valid().chars().filter(|&character| character != '\u{FEFF}') {
                if character == '\n' && !self.after_cr {
                    converted.push(b'\r');
                }
                self.after_cr = character == '\r';
                converted.push(cp437::from_char(character).unwrap_or(b'?'));
            }
            self.unfinished = piece.invalid().to_vec();
        }
        converted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn input_is_converted_however_it_is_cut() {
        let text = b"\xEF\xBB\xBFcaf\xC3\xA9\r\n\x82t\xE2\x95\x94\n";
        for cut in 0..text.len() {
            let mut converter = InputConverter::default();
            let converted =
                [converter.convert(&text[..cut]), converter.convert(&text[cut..])].concat();
            assert_eq!(converted, b"caf\x82\r\n\x82t\xC9\r\n", "cut at {cut}");
        }
    }

    #[test]
    fn output_holds_no_escape() {
        assert_eq!(to_host_text(b"\x1B[2J\x9B\x0E\tok\r\n\x1A"), "←[2J¢♫\tok\r\n");
    }
}
