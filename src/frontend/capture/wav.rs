//! The sound as a WAV file.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;

use hound::{SampleFormat, WavSpec, WavWriter};

use super::spool::Spool;
use crate::frontend::FrontendError;
use crate::machine::sound::SAMPLE_RATE_HZ;

/// A WAV file cannot pass 4 GB.
const LIMIT_HOURS: usize = 12;

pub struct WavRecorder {
    spool: Spool,
    writer: WavWriter<BufWriter<File>>,
    /// How many more samples fit; `None` once some did not.
    room: Option<usize>,
}

impl WavRecorder {
    pub fn create(path: &Path) -> Result<Self, FrontendError> {
        let (spool, file) = Spool::create(path)?;
        let spec = WavSpec {
            channels: 1,
            sample_rate: SAMPLE_RATE_HZ,
            bits_per_sample: 16,
            sample_format: SampleFormat::Int,
        };
        let writer = WavWriter::new(file, spec).map_err(spool.failed())?;
        Ok(Self { spool, writer, room: Some(LIMIT_HOURS * 3600 * SAMPLE_RATE_HZ as usize) })
    }

    pub fn push(&mut self, samples: &[i16]) -> Result<(), FrontendError> {
        let fitting = &samples[..samples.len().min(self.room.unwrap_or(0))];
        self.room = self.room.and_then(|room| room.checked_sub(samples.len()));
        let mut block = self.writer.get_i16_writer(fitting.len() as u32);
        fitting.iter().for_each(|&sample| block.write_sample(sample));
        block.flush().map_err(self.spool.failed())
    }

    pub fn finish(self) -> Result<(), FrontendError> {
        self.writer.finalize().map_err(self.spool.failed())?;
        self.spool.deliver()?;
        let cut = || io::Error::other(format!("it holds only the first {LIMIT_HOURS} hours"));
        self.room.map(drop).ok_or_else(cut).map_err(self.spool.failed())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_file_keeps_its_start_and_replaces_the_old_one_only_when_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("long.wav");
        std::fs::write(&path, "old").unwrap();
        let mut wav = WavRecorder { room: Some(3), ..WavRecorder::create(&path).unwrap() };
        [&[1, 2][..], &[], &[3, 4], &[5]].into_iter().for_each(|part| wav.push(part).unwrap());
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert!(wav.finish().unwrap_err().to_string().contains("only the first 12 hours"));
        let samples = hound::WavReader::open(&path).unwrap().into_samples::<i16>();
        assert_eq!(samples.map(Result::unwrap).collect::<Vec<i16>>(), [1, 2, 3]);
    }
}
