//! The bytes of a disk image. Blank stretches take no memory, and clones share the rest.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

const CHUNK_BYTES: usize = 32 << 10;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Image {
    /// By their number. What a chunk lacks reads as zeros.
    chunks: Arc<BTreeMap<usize, Arc<ByteBuf>>>,
    pub size_bytes: u32,
}

/// Splits a stretch of the image by chunk: its number, the offset in it, and the part of the stretch.
fn pieces(offset: usize, length: usize) -> impl Iterator<Item = (usize, usize, Range<usize>)> {
    (offset / CHUNK_BYTES..(offset + length).div_ceil(CHUNK_BYTES)).map(move |number| {
        let start = offset.max(number * CHUNK_BYTES);
        let end = (offset + length).min((number + 1) * CHUNK_BYTES);
        (number, start % CHUNK_BYTES, start - offset..end - offset)
    })
}

impl Image {
    /// The caller sees to it that `source` ends within 4 GB.
    pub fn load(mut source: impl Read) -> io::Result<Self> {
        let mut image = Self::default();
        for number in 0.. {
            let mut chunk = Vec::with_capacity(CHUNK_BYTES);
            let length = source.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut chunk)?;
            image.size_bytes += length as u32;
            if chunk != [0; CHUNK_BYTES] {
                Arc::make_mut(&mut image.chunks).insert(number, Arc::new(chunk.into()));
            }
            if length < CHUNK_BYTES {
                break;
            }
        }
        Ok(image)
    }

    pub fn save(&self, file: &mut File) -> io::Result<()> {
        for (&number, chunk) in self.chunks.iter() {
            file.seek(SeekFrom::Start((number * CHUNK_BYTES) as u64))?;
            file.write_all(chunk)?;
        }
        file.set_len(self.size_bytes.into())
    }

    pub fn read_into(&self, offset: usize, bytes: &mut [u8]) {
        for (number, start, part) in pieces(offset, bytes.len()) {
            let stored = self.chunks.get(&number).and_then(|chunk| chunk.get(start..));
            let stored = stored.unwrap_or_default();
            let (present, blank) = bytes[part.clone()].split_at_mut(stored.len().min(part.len()));
            present.copy_from_slice(&stored[..present.len()]);
            blank.fill(0);
        }
    }

    pub fn read(&self, offset: usize, length: usize) -> Vec<u8> {
        let mut bytes = vec![0; length];
        self.read_into(offset, &mut bytes);
        bytes
    }

    pub fn array<const LENGTH: usize>(&self, offset: usize) -> [u8; LENGTH] {
        let mut bytes = [0; LENGTH];
        self.read_into(offset, &mut bytes);
        bytes
    }

    pub fn write(&mut self, offset: usize, bytes: &[u8]) {
        for (number, start, part) in pieces(offset, bytes.len()) {
            let chunk = Arc::make_mut(Arc::make_mut(&mut self.chunks).entry(number).or_default());
            chunk.resize(CHUNK_BYTES, 0);
            chunk[start..start + part.len()].copy_from_slice(&bytes[part]);
        }
    }
}
