//! The one open record file. It is read whole, and what FWRITE adds is saved when it is closed.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::macros::Words;
use super::registers::Locals;
use crate::drives::{DosPath, DriveError};
use crate::guests::Services;
use crate::machine::clock::PS_PER_MS;

const FILE_LIMIT_BYTES: usize = 16 << 20;
const DISK_ACCESS_PS: u64 = 5 * PS_PER_MS;
const CTRL_Z: u8 = 0x1A;
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error(transparent)]
    Drive(#[from] DriveError),
    #[error("it is larger than the limit of 16 MB")]
    TooLarge,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RecordFile {
    pub path: DosPath,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    read_offset: usize,
    has_changed: bool,
}

/// Each access takes time, so that a loop of them cannot keep the host busy for free.
pub fn spend_on_disk(services: &mut Services<'_>, byte_count: usize) {
    services.bus().spend_ps(DISK_ACCESS_PS);
    services.spend_on_bytes(byte_count);
}

impl RecordFile {
    pub fn open(name: &[u8], services: &mut Services<'_>) -> Result<Self, FileError> {
        let path = services.drives().resolve(name)?;
        let content = services.drives().read(&path);
        spend_on_disk(services, content.as_ref().map_or(0, |bytes| bytes.len()));
        let content = content?;
        if content.len() > FILE_LIMIT_BYTES {
            return Err(FileError::TooLarge);
        }
        let end = content.iter().rposition(|&byte| byte != CTRL_Z).map_or(0, |last| last + 1);
        let bytes = content[..end].to_vec();
        let read_offset =
            if bytes.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        Ok(Self { path, bytes, read_offset, has_changed: false })
    }

    pub fn create(name: &[u8], services: &mut Services<'_>) -> Result<Self, FileError> {
        let path = services.drives().resolve(name)?;
        let mut file = Self { path, bytes: Vec::new(), read_offset: 0, has_changed: true };
        file.save(services)?;
        Ok(file)
    }

    /// `None` past the last record. A CR inside quotes is data, unless an LF follows.
    pub fn read(&mut self) -> Option<Words> {
        let rest = self.bytes.get(self.read_offset..).filter(|rest| !rest.is_empty())?;
        let mut is_quoted = false;
        let end = (0..rest.len()).find_map(|offset| {
            is_quoted ^= rest[offset] == b'"';
            match rest[offset..] {
                [b'\r', b'\n', ..] => Some((offset, 2)),
                [b'\r', ..] if !is_quoted => Some((offset, 1)),
                [b'\n', ..] => Some((offset, 1)),
                _ => None,
            }
        });
        let (length, line_end_length) = end.unwrap_or((rest.len(), 0));
        self.read_offset += length + line_end_length;
        Some(Words::of_line(&rest[..length]))
    }

    pub fn append(
        &mut self,
        fields: &Locals,
        services: &mut Services<'_>,
    ) -> Result<(), FileError> {
        let is_in_line = self.bytes.last().is_some_and(|last| !b"\r\n".contains(last));
        let quoted = fields.each_ref().map(|field| {
            let parts: Vec<_> = field.as_bytes().split(|&byte| byte == b'"').collect();
            [b"\"", &parts.join(&b"\"\""[..])[..], b"\""].concat()
        });
        let record =
            [if is_in_line { &b"\r\n"[..] } else { b"" }, &quoted.join(&b','), b"\r\n"].concat();
        let size_bytes = self.bytes.len() + record.len();
        if size_bytes > FILE_LIMIT_BYTES {
            return Err(FileError::TooLarge);
        }
        services.drives().check_writable(&self.path, size_bytes as u64)?;
        services.spend_on_bytes(record.len());
        self.bytes.extend(record);
        self.has_changed = true;
        Ok(())
    }

    pub fn save(&mut self, services: &mut Services<'_>) -> Result<(), FileError> {
        if std::mem::take(&mut self.has_changed) {
            let modified = services.timestamp();
            spend_on_disk(services, self.bytes.len());
            services.drives().write(&self.path, Arc::new(self.bytes.clone()), modified)?;
        }
        Ok(())
    }
}
