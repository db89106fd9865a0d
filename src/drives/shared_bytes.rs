//! Saves an `Arc<Vec<u8>>` as a string of bytes, for `#[serde(with)]`.

use std::sync::Arc;

use serde::{Deserializer, Serializer};

pub fn serialize<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

pub fn deserialize<'de, D: Deserializer<'de>>(source: D) -> Result<Arc<Vec<u8>>, D::Error> {
    serde_bytes::deserialize(source).map(Arc::new)
}
