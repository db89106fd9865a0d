//! Brings an attached tree up to date with what other programs have done to its folder.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::Tree;
use super::host::HostFolder;
use super::node::{Children, Content, Lazy, Node};
use crate::drives::long_names;

impl Tree {
    pub fn refresh(&mut self) {
        if let Some(host) = self.mirror() {
            self.root = refreshed(host, &self.root, Path::new(""));
            self.measure();
        }
    }
}

/// Files keep their short names, and what only we know of them, such as attributes.
fn refreshed(host: &HostFolder, folder: &Content, source: &Path) -> Content {
    let unread = || Content::HostFolder(Lazy::new(source));
    let Content::Folder(known) = folder else { return unread() };
    let Ok(found) = host.scan(source) else { return unread() };
    let known: BTreeMap<_, _> = known.values().map(|node| (node.host_name(), node)).collect();
    let merge = |new: Node| {
        let Some(&old) = known.get(&new.host_name()) else {
            return (new.decoded_long_name().unwrap_or_default(), new);
        };
        let version =
            |node: &Node| (node.entry.is_folder(), node.entry.size_bytes, node.entry.modified);
        let mut node = if version(old) == version(&new) { old.clone() } else { new };
        if node.entry.is_folder() {
            node.content = refreshed(host, &old.content, &source.join(old.host_name()));
        }
        node.long_name = Some(old.host_name());
        (old.entry.name.to_string(), node)
    };
    let (names, nodes): (Vec<_>, Vec<_>) = found.into_values().map(merge).unzip();
    let renamed = long_names::shorten_all(&names).into_iter().zip(nodes).map(|(name, mut node)| {
        node.entry.name = name;
        (name, node)
    });
    Content::Folder(Arc::new(renamed.collect::<Children>()))
}
