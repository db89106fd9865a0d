//! What a run has to tell its user: trace lines and notices.

use serde::{Deserialize, Serialize};

const NOTICE_LIMIT: usize = 200;

/// A kind of trace line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Script,
    Probes,
    Int,
    Ports,
    Files,
    Cpu,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Log {
    #[serde(skip)]
    channels: u8,
    #[serde(skip)]
    lines: Vec<String>,
    notices: Vec<String>,
    unsupported: Vec<String>,
}

impl Log {
    pub fn enable(&mut self, channel: Channel) {
        self.channels |= 1 << channel as u8;
    }

    #[inline]
    pub fn is_on(&self, channel: Channel) -> bool {
        self.channels >> channel as u8 & 1 != 0
    }

    #[inline]
    pub fn trace(&mut self, channel: Channel, line: impl FnOnce() -> String) {
        if self.is_on(channel) {
            self.lines.push(line());
        }
    }

    pub fn take_lines(&mut self) -> Vec<String> {
        std::mem::take(&mut self.lines)
    }

    /// Something that did not stop the run. Each text is kept once.
    pub fn notice(&mut self, text: String) {
        keep_once(&mut self.notices, text);
    }

    /// Names a call that we lack, such as `INT 21h AH=5Fh`. Each is kept once.
    pub fn note_unsupported(&mut self, call: String) {
        keep_once(&mut self.unsupported, call);
    }

    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    pub fn unsupported(&self) -> &[String] {
        &self.unsupported
    }
}

fn keep_once(texts: &mut Vec<String>, text: String) {
    if texts.len() < NOTICE_LIMIT && !texts.contains(&text) {
        texts.push(text);
    }
}
