//! What the guest has changed on a disk.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::Name;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Journal {
    /// The files and folders that the guest made and that still exist.
    made: Arc<BTreeMap<Vec<Name>, Made>>,
    /// A sum of hashes of all other changes, so that their order does not matter.
    #[serde(skip)]
    other_changes: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Made {
    on_host: bool,
    #[serde(skip)]
    content_hash: Arc<OnceLock<u64>>,
}

/// For comparing within one process only: the function may differ between builds.
pub fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Journal {
    /// Each path that the guest made, and whether the host has it too.
    pub fn paths(&self) -> impl Iterator<Item = (&[Name], bool)> {
        self.made.iter().map(|(path, made)| (&path[..], made.on_host))
    }

    pub fn made(&mut self, path: &[Name], on_host: bool) {
        let made = Made { on_host, content_hash: Arc::default() };
        Arc::make_mut(&mut self.made).insert(path.to_vec(), made);
    }

    pub fn removed(&mut self, path: &[Name]) {
        if Arc::make_mut(&mut self.made).remove(path).is_none() {
            self.changed(path, ());
        }
    }

    pub fn renamed(&mut self, from: &[Name], to: &[Name], on_host: bool) {
        if !self.made.contains_key(from) {
            self.changed(from, (from, to));
        }
        let inside = self.made.range(from.to_vec()..).map(|(path, _)| path);
        let moved: Vec<_> = inside.take_while(|path| path.starts_with(from)).cloned().collect();
        for path in moved {
            self.removed(&path);
            self.made(&[to, &path[from.len()..]].concat(), on_host);
        }
    }

    pub fn changed(&mut self, old: impl Hash, new: impl Hash) {
        self.other_changes =
            self.other_changes.wrapping_sub(hash_of(old)).wrapping_add(hash_of(new));
    }

    /// `hash_content` is asked once for each version of a file, however many clones there are.
    pub fn fingerprint(&self, hash_content: impl Fn(&[Name]) -> u64) -> u64 {
        self.made.iter().fold(self.other_changes, |sum, (path, made)| {
            hash_of((sum, path, made.content_hash.get_or_init(|| hash_content(path))))
        })
    }
}
