//! What passes between the console and the host's standard streams.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

/// If nobody takes the output, its order is kept for no more changes of stream than this.
const PLACE_LIMIT: usize = 1 << 16;

/// The host's end of the standard handles, as code page 437 bytes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Streams {
    /// What reached the console through standard output, or any way but standard error.
    /// The runner drains both. They are on the screen as well.
    #[serde(skip)]
    pub output: Vec<u8>,
    #[serde(skip)]
    pub errors: Vec<u8>,
    /// For each stretch of `errors`, how much of `output` came before it, and its own length.
    #[serde(skip)]
    error_places: Vec<(usize, usize)>,
    pub input: VecDeque<u8>,
    /// While set, a read of the first standard input that empties `input` waits with `Wait::Input`.
    pub input_may_follow: bool,
    /// Standard input counts as redirected: IOCTL calls it a file, and a handle read at its end gives
    /// 0 bytes. Otherwise it is CON, which takes `input` first and then the keyboard. The character
    /// functions always fall back on the keyboard.
    pub input_is_file: bool,
    /// IOCTL calls standard output a file, so that programs that would draw on CON write to it.
    #[serde(default)]
    pub output_is_file: bool,
}

impl Streams {
    pub(super) fn write(&mut self, bytes: &[u8], is_error: bool) {
        if !is_error {
            return self.output.extend_from_slice(bytes);
        }
        self.errors.extend_from_slice(bytes);
        let is_full = self.error_places.len() >= PLACE_LIMIT;
        match self.error_places.last_mut() {
            Some((place, length)) if *place == self.output.len() || is_full => {
                *length += bytes.len()
            }
            _ => self.error_places.push((self.output.len(), bytes.len())),
        }
    }

    /// Takes both streams in the order of writing: pairs of some output, and the errors after it.
    pub fn take_in_order(&mut self) -> Vec<[Vec<u8>; 2]> {
        let (mut output, mut errors) = (self.output.drain(..), self.errors.drain(..));
        let (mut pairs, mut taken) = (Vec::new(), 0);
        for (place, length) in self.error_places.drain(..) {
            let before = output.by_ref().take(place.saturating_sub(taken)).collect();
            pairs.push([before, errors.by_ref().take(length).collect()]);
            taken = place;
        }
        pairs.push([output.collect(), errors.collect()]);
        pairs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_streams_keep_their_order() {
        let mut streams = Streams::default();
        for (text, is_error) in [("a", false), ("B", true), ("C", true), ("d", false), ("E", true)]
        {
            streams.write(text.as_bytes(), is_error);
        }
        assert_eq!(streams.take_in_order().concat().concat(), b"aBCdE");
        assert_eq!(streams.take_in_order().concat().concat(), b"");
    }
}
