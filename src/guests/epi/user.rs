//! The caller's record: handle, security level and time left.

use serde::{Deserialize, Serialize};

use super::template;

const HANDLE_LIMIT_BYTES: usize = 30;
const MS_PER_MINUTE: u64 = 60_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct User {
    handle: Vec<u8>,
    pub security: u16,
    leaves_at_ms: u64,
}

impl User {
    pub fn new(now_ms: u64) -> Self {
        Self { handle: b"Guest".into(), security: 10, leaves_at_ms: now_ms + 60 * MS_PER_MINUTE }
    }

    pub fn set_handle(&mut self, handle: &[u8]) {
        self.handle = handle[..handle.len().min(HANDLE_LIMIT_BYTES)].into();
    }

    /// A minute that has begun counts whole.
    pub fn minutes_left(&self, now_ms: u64) -> u32 {
        let minutes = self.leaves_at_ms.saturating_sub(now_ms).div_ceil(MS_PER_MINUTE);
        minutes.try_into().unwrap_or(u32::MAX)
    }

    pub fn set_minutes(&mut self, minutes: u32, now_ms: u64) {
        self.leaves_at_ms = now_ms + u64::from(minutes) * MS_PER_MINUTE;
    }

    pub fn add_minutes(&mut self, minutes: i64, now_ms: u64) {
        let change_ms = minutes * MS_PER_MINUTE.cast_signed();
        self.leaves_at_ms = self.leaves_at_ms.max(now_ms).saturating_add_signed(change_ms);
    }

    /// The language items through which a program reads the record.
    pub fn item(&self, name: &[u8], now_ms: u64) -> Option<Vec<u8>> {
        match name.to_ascii_uppercase().as_slice() {
            b"USERHANDLE" => Some(self.handle.clone()),
            b"USERSECURITY" => Some(self.security.to_string().into()),
            b"USERTIME" => Some(self.minutes_left(now_ms).to_string().into()),
            _ => None,
        }
    }

    pub fn status_line(&self, now_ms: u64) -> Vec<u8> {
        let (security, minutes) = (self.security, self.minutes_left(now_ms));
        let figures = format!("    Security {security}    Time left {minutes} min");
        [template::without_colours(&self.handle), figures.into()].concat()
    }
}
