//! The files and folders of a tree. Clones share them until one changes.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::drives::volume::Result;
use crate::drives::{Entry, Name, long_names, shared_bytes};

pub type Children = BTreeMap<Name, Node>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Node {
    pub entry: Entry,
    /// What the host or the zip calls it, if it came from one.
    pub long_name: Option<OsString>,
    /// Whether it was found on the host, not made by the guest.
    pub found_on_host: bool,
    pub content: Content,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Content {
    File(#[serde(with = "shared_bytes")] Arc<Vec<u8>>),
    /// Its children are saved beside it, not inside it.
    Folder(#[serde(skip)] Arc<Children>),
    HostFile(Arc<Lazy<Vec<u8>>>),
    HostFolder(Arc<Lazy<Children>>),
}

/// Something on the host, read at first need and then shared by all clones.
#[derive(Debug, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Lazy<T> {
    /// From the disk's host folder.
    source: OsString,
    #[serde(skip)]
    loaded: OnceLock<Arc<T>>,
}

impl<T> Lazy<T> {
    pub fn new(source: &Path) -> Arc<Self> {
        Arc::new(Self { source: source.into(), loaded: OnceLock::new() })
    }

    pub fn get(&self, load: impl FnOnce(&Path) -> Result<T>) -> Result<&Arc<T>> {
        if let Some(loaded) = self.loaded.get() {
            return Ok(loaded);
        }
        let loaded = load(Path::new(&self.source))?;
        Ok(self.loaded.get_or_init(|| Arc::new(loaded)))
    }
}

impl Node {
    pub fn new(entry: Entry, content: Content) -> Self {
        Self { entry, long_name: None, found_on_host: false, content }
    }

    pub fn host_name(&self) -> OsString {
        self.long_name.clone().unwrap_or_else(|| self.entry.name.to_string().into())
    }

    pub fn decoded_long_name(&self) -> Option<String> {
        self.long_name.as_ref().map(|name| long_names::decode(name.as_encoded_bytes()))
    }

    /// Follows a rename on the host to `source`.
    pub fn relocate(&mut self, source: &Path) {
        match &mut self.content {
            Content::File(_) => {}
            Content::HostFile(lazy) => *lazy = Lazy::new(source),
            Content::HostFolder(lazy) => *lazy = Lazy::new(source),
            Content::Folder(children) => {
                for child in Arc::make_mut(children).values_mut() {
                    child.relocate(&source.join(child.host_name()));
                }
            }
        }
    }
}
