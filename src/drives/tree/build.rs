//! Makes a tree in memory from files with host-style paths.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Tree;
use super::node::{Children, Content, Node};
use crate::drives::path::DEPTH_LIMIT;
use crate::drives::{Entry, long_names};
use crate::formats::calendar::Timestamp;

/// Gathers the files first, since a short name depends on all the names beside it.
#[derive(Default)]
pub struct TreeBuilder {
    items: BTreeMap<String, (Timestamp, Item)>,
}

enum Item {
    File(Vec<u8>),
    Folder(TreeBuilder),
}

impl TreeBuilder {
    /// A path that ends in a slash is a folder. The error says what is wrong with the path.
    pub fn add(
        &mut self,
        path: &str,
        modified: Timestamp,
        bytes: Vec<u8>,
    ) -> Result<(), &'static str> {
        const SEPARATORS: [char; 2] = ['/', '\\'];
        let mut steps: Vec<_> =
            path.split(SEPARATORS).filter(|step| !matches!(*step, "" | ".")).collect();
        if steps.contains(&"..") {
            return Err("its path leads out of the disk");
        }
        if steps.len() > DEPTH_LIMIT {
            return Err("its path is deeper than DOS allows");
        }
        if steps.iter().any(|step| long_names::is_clutter(step)) {
            return Ok(());
        }
        let file_name = if path.ends_with(SEPARATORS) { None } else { steps.pop() };
        let mut folder = self;
        for step in steps {
            let item = folder.items.entry(step.into());
            match item.or_insert_with(|| (modified, Item::Folder(Self::default()))) {
                (_, Item::Folder(inner)) => folder = inner,
                (_, Item::File(_)) => return Err("a file has the name of its folder"),
            }
        }
        match file_name
            .and_then(|name| folder.items.insert(name.into(), (modified, Item::File(bytes))))
        {
            Some(_) => Err("the name is there twice"),
            None => Ok(()),
        }
    }

    pub fn finish(self) -> Tree {
        Tree::holding(Content::Folder(self.into_children()), None)
    }

    fn into_children(self) -> Arc<Children> {
        let names: Vec<_> = self.items.keys().cloned().collect();
        let named = long_names::shorten_all(&names).into_iter().zip(self.items);
        let nodes = named.map(|(name, (long_name, (modified, item)))| {
            let (entry, content) = match item {
                Item::File(bytes) => {
                    (Entry::file(name, bytes.len() as u64, modified), Content::File(bytes.into()))
                }
                Item::Folder(inner) => {
                    (Entry::folder(name, modified), Content::Folder(inner.into_children()))
                }
            };
            (name, Node { long_name: Some(long_name.into()), ..Node::new(entry, content) })
        });
        Arc::new(nodes.collect())
    }
}
