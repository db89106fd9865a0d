//! Screenshots, GIF recordings and WAV files.
#![allow(unused_variables)]

use std::path::Path;

use super::FrontendError;
use crate::machine::video::Picture;
use crate::runner::Pc;

pub fn encode_png(picture: &Picture) -> Vec<u8> {
    todo!()
}

pub struct GifRecorder {}

impl GifRecorder {
    pub fn create(path: &Path) -> Result<Self, FrontendError> {
        todo!()
    }
    /// Called at the end of every video frame and of the run; it draws only the frames that it keeps.
    pub fn push(&mut self, pc: &Pc) -> Result<(), FrontendError> {
        todo!()
    }
    pub fn finish(self, now_ps: u64) -> Result<(), FrontendError> {
        todo!()
    }
}

pub struct WavRecorder {}

impl WavRecorder {
    pub fn create(path: &Path) -> Result<Self, FrontendError> {
        todo!()
    }
    pub fn push(&mut self, samples: &[i16]) -> Result<(), FrontendError> {
        todo!()
    }
    pub fn finish(self) -> Result<(), FrontendError> {
        todo!()
    }
}
