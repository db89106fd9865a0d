//! Carries samples to the device's callback over a bounded channel. The chunks are plain arrays and
//! neither end waits, so the callback never blocks, allocates or frees.

use crossbeam_channel::{Receiver, Sender};

use crate::machine::sound::SAMPLE_RATE_HZ;

const CHUNK_SAMPLES: usize = 240;
/// A quarter of a second. More is dropped, so the sound cannot fall further behind the picture.
const CAPACITY_CHUNKS: usize = 50;
/// After running dry, playing waits for 40 ms more than the device takes at a time.
const RESERVE_CHUNKS: usize = 8;

type Chunk = [i16; CHUNK_SAMPLES];

pub fn new(device_rate_hz: u32) -> (Feeder, Drain) {
    let (sender, receiver) = crossbeam_channel::bounded(CAPACITY_CHUNKS);
    let drain = Drain {
        receiver,
        is_flowing: false,
        chunk: [0; _].into_iter(),
        step: SAMPLE_RATE_HZ as f32 / device_rate_hz as f32,
        between: 0.0,
        neighbours: [0.0; 2],
    };
    (Feeder { sender, unsent: Vec::new() }, drain)
}

pub struct Feeder {
    sender: Sender<Chunk>,
    unsent: Vec<i16>,
}

impl Feeder {
    pub fn feed(&mut self, samples: &[i16]) {
        self.unsent.extend(samples);
        let (chunks, rest) = self.unsent.as_chunks();
        chunks.iter().for_each(|&chunk| _ = self.sender.try_send(chunk));
        self.unsent = rest.into();
    }

    /// Pushes the last sound through with silence. It has played when the channel is empty.
    pub fn end(&mut self) -> &Sender<Chunk> {
        self.feed(&[0; 2 * RESERVE_CHUNKS * CHUNK_SAMPLES]);
        &self.sender
    }
}

pub struct Drain {
    receiver: Receiver<Chunk>,
    is_flowing: bool,
    chunk: std::array::IntoIter<i16, CHUNK_SAMPLES>,
    /// Our samples for each of the device's.
    step: f32,
    /// Where the device's next sample lies between `neighbours`.
    between: f32,
    neighbours: [f32; 2],
}

impl Drain {
    /// Called before the device takes this many samples.
    pub fn expect(&mut self, samples: usize) {
        let wanted_chunks = (samples as f32 * self.step) as usize / CHUNK_SAMPLES + RESERVE_CHUNKS;
        self.is_flowing |= self.receiver.len() >= wanted_chunks.min(CAPACITY_CHUNKS);
    }

    /// The next sample at the device's rate, from -1 to 1.
    pub fn next(&mut self) -> f32 {
        while self.between >= 1.0 {
            self.between -= 1.0;
            self.neighbours = [self.neighbours[1], f32::from(self.take()) / 32768.0];
        }
        let [before, after] = self.neighbours;
        let sample = before + (after - before) * self.between;
        self.between += self.step;
        sample
    }

    fn take(&mut self) -> i16 {
        if self.chunk.len() == 0 && self.is_flowing {
            match self.receiver.try_recv() {
                Ok(chunk) => self.chunk = chunk.into_iter(),
                Err(_) => self.is_flowing = false,
            }
        }
        self.chunk.next().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The samples that are not silent in the device's next second.
    fn heard(drain: &mut Drain, rate_hz: usize) -> usize {
        drain.expect(rate_hz / 100);
        (0..rate_hz).filter(|_| drain.next() > 0.25).count()
    }

    #[test]
    fn playing_waits_for_a_reserve_and_a_full_queue_drops() {
        let (mut feeder, mut drain) = new(48_000);
        feeder.feed(&[16_384; 1000]);
        assert_eq!(heard(&mut drain, 48_000), 0);
        feeder.feed(&[16_384; 47_000]);
        assert_eq!(heard(&mut drain, 48_000), 12_000);
    }

    #[test]
    fn sound_lasts_as_long_at_any_rate() {
        for rate_hz in [22_050, 44_100, 96_000] {
            let (mut feeder, mut drain) = new(rate_hz as u32);
            feeder.feed(&[16_384; 4800]);
            assert!(heard(&mut drain, rate_hz).abs_diff(rate_hz / 10) <= 2);
        }
    }
}
