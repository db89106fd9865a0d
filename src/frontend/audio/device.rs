//! The host's default sound device, through cpal.

use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};
use crossbeam_channel::{Receiver, Sender};

use super::queue::{self, Feeder};

/// The longest wait for the queue to empty at the end of a run.
const DRAIN_LIMIT: Duration = Duration::from_millis(400);

pub struct Device {
    _stream: Stream,
    feeder: Feeder,
    failure: Receiver<cpal::Error>,
}

impl Device {
    pub fn open() -> Result<Self, String> {
        // Or the library explains a missing device in eight lines of its own.
        #[cfg(target_os = "linux")]
        let _alsa_messages = alsa::Output::local_error_handler();
        Self::open_default().map_err(|cause| format!("no sound device could be opened ({cause})"))
    }

    fn open_default() -> Result<Self, cpal::Error> {
        let device = cpal::default_host().default_output_device();
        let device = device.ok_or(ErrorKind::DeviceNotAvailable)?;
        let config = device.default_output_config()?;
        let build = match config.sample_format() {
            SampleFormat::U8 => build::<u8>,
            SampleFormat::I16 => build::<i16>,
            SampleFormat::U16 => build::<u16>,
            SampleFormat::I24 => build::<cpal::I24>,
            SampleFormat::I32 => build::<i32>,
            _ => build::<f32>,
        };
        let (failures, failure) = crossbeam_channel::bounded(1);
        let (stream, feeder) = build(&device, config.config(), failures)?;
        stream.play()?;
        Ok(Self { _stream: stream, feeder, failure })
    }

    pub fn play(&mut self, samples: &[i16]) {
        self.feeder.feed(samples);
    }

    pub fn close(mut self) -> Result<(), String> {
        let started = Instant::now();
        let backlog = self.feeder.end();
        while !backlog.is_empty() && started.elapsed() < DRAIN_LIMIT {
            std::thread::sleep(Duration::from_millis(10));
        }
        self.failure.try_recv().map_or(Ok(()), |failure| Err(failure.to_string()))
    }
}

fn build<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: StreamConfig,
    failures: Sender<cpal::Error>,
) -> Result<(Stream, Feeder), cpal::Error> {
    let (feeder, mut drain) = queue::new(config.sample_rate);
    let channels = usize::from(config.channels);
    let fill = move |buffer: &mut [T], _: &_| {
        drain.expect(buffer.len() / channels);
        buffer.chunks_mut(channels).for_each(|frame| frame.fill(T::from_sample(drain.next())));
    };
    let report = move |error: cpal::Error| {
        let passing = [ErrorKind::Xrun, ErrorKind::DeviceChanged, ErrorKind::RealtimeDenied];
        if !passing.contains(&error.kind()) {
            _ = failures.try_send(error);
        }
    };
    Ok((device.build_output_stream(config, fill, report, None)?, feeder))
}
