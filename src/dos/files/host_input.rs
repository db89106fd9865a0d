//! The host's standard input as a file, in which a program can also seek.

use serde::{Deserialize, Serialize};

use crate::dos::{DosError, Result, Streams};
use crate::machine::Wait;

/// How far back a seek reaches, and how far ahead a seek to the end looks.
const WINDOW_BYTES: usize = 16 << 20;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct HostInput {
    /// The position of the first byte that is still kept.
    start: u32,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

impl HostInput {
    /// Waits until `count` bytes are kept or no more will come, so that what a program reads does
    /// not depend on how the host's pipe cuts it up.
    fn gather(&mut self, streams: &mut Streams, count: usize) -> Result<()> {
        self.bytes.extend(streams.input.drain(..));
        if self.bytes.len() < count && streams.input_may_follow {
            return Err(DosError::Blocked(Wait::Input));
        }
        Ok(())
    }

    pub fn read(&mut self, streams: &mut Streams, position: u32, count: usize) -> Result<&[u8]> {
        let offset = position.wrapping_sub(self.start) as usize;
        if (2 * WINDOW_BYTES..=self.bytes.len()).contains(&offset) {
            self.bytes.drain(..offset - WINDOW_BYTES);
            self.start = position.wrapping_sub(WINDOW_BYTES as u32);
        }
        let offset = position.wrapping_sub(self.start) as usize;
        if offset <= 3 * WINDOW_BYTES {
            self.gather(streams, offset + count)?;
        }
        let rest = self.bytes.get(offset..).unwrap_or_default();
        Ok(&rest[..count.min(rest.len())])
    }

    /// Whether it is known by now that there never was any input, as from `/dev/null`.
    pub fn is_absent(&self, streams: &Streams) -> bool {
        !streams.input_may_follow && streams.input.is_empty() && self.bytes.is_empty()
    }

    pub fn end(&mut self, streams: &mut Streams) -> Result<u32> {
        self.gather(streams, WINDOW_BYTES)?;
        Ok(self.start.wrapping_add(self.bytes.len() as u32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_waits_for_all_its_bytes_or_for_the_end() {
        let (mut input, mut streams) = (HostInput::default(), Streams::default());
        streams.input_may_follow = true;
        streams.input.extend(b"ab");
        assert_eq!(input.read(&mut streams, 0, 3), Err(DosError::Blocked(Wait::Input)));
        streams.input_may_follow = false;
        assert_eq!(input.read(&mut streams, 0, 3), Ok(&b"ab"[..]));
    }

    #[test]
    fn what_lies_behind_the_window_is_forgotten() {
        let mut input = HostInput { start: 0, bytes: vec![7; 2 * WINDOW_BYTES + 1] };
        let (mut streams, window) = (Streams::default(), WINDOW_BYTES as u32);
        assert_eq!(input.read(&mut streams, 2 * window, 1), Ok(&[7][..]));
        assert_eq!(input.read(&mut streams, window, 1), Ok(&[7][..]));
        assert_eq!(input.read(&mut streams, window - 1, 1), Ok(&[][..]));
    }
}
