//! Language files: named texts, one a line.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::formats::cp437;
use crate::guests::source::Source;

pub const DEFAULT_FILE: &str = "PUB.LNG";
const LINE_LIMIT_BYTES: usize = 255;
const ITEM_LIMIT: usize = 100_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Language {
    /// By name, in upper case.
    items: Arc<BTreeMap<String, String>>,
}

impl Language {
    /// `None` past the limit of 100,000 items.
    pub fn parse(source: &Source) -> Option<Self> {
        let mut items = BTreeMap::new();
        for (_, line) in source.lines().filter(|(_, line)| !line.starts_with(';')) {
            let end = line.char_indices().nth(LINE_LIMIT_BYTES).map_or(line.len(), |(end, _)| end);
            let line = line[..end].trim_ascii();
            let (name, text) = line.split_once([' ', '\t', '\u{A0}']).unwrap_or((line, ""));
            if !name.is_empty() {
                items.entry(name.to_ascii_uppercase()).or_insert(text.trim_ascii().to_owned());
            }
            if items.len() > ITEM_LIMIT {
                return None;
            }
        }
        Some(Self { items: Arc::new(items) })
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn item(&self, name: &[u8]) -> Option<Vec<u8>> {
        let text = self.items.get(&cp437::decode(name).to_ascii_uppercase())?;
        Some(cp437::encode_lossy(text))
    }
}
