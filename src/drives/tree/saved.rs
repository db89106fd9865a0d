//! Saves a tree as a flat list, so that a damaged state cannot nest deep enough to use up the stack.

use std::sync::Arc;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::node::{Children, Content, Node};
use crate::drives::path::DEPTH_LIMIT;

/// Each node with its depth, a folder before what it holds.
fn flatten<'a>(content: &'a Content, depth: usize, rows: &mut Vec<(usize, &'a Node)>) {
    if let Content::Folder(children) = content {
        for node in children.values() {
            rows.push((depth, node));
            flatten(&node.content, depth + 1, rows);
        }
    }
}

pub fn serialize<S: Serializer>(root: &Content, serializer: S) -> Result<S::Ok, S::Error> {
    let mut rows = Vec::new();
    flatten(root, 0, &mut rows);
    (root, rows).serialize(serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>>(source: D) -> Result<Content, D::Error> {
    let (mut root, rows) = <(Content, Vec<(usize, Node)>)>::deserialize(source)?;
    let mut path = Vec::new();
    for (depth, node) in rows {
        path.truncate(depth);
        let folder = path.iter().try_fold(&mut root, |folder, name| {
            Some(&mut children_of(folder)?.get_mut(name)?.content)
        });
        let children = folder.and_then(children_of).filter(|_| path.len() <= DEPTH_LIMIT);
        let children = children.ok_or_else(|| D::Error::custom("a file is in no folder"))?;
        path.push(node.entry.name);
        children.insert(node.entry.name, node);
    }
    Ok(root)
}

fn children_of(content: &mut Content) -> Option<&mut Children> {
    match content {
        Content::Folder(children) => Some(Arc::make_mut(children)),
        _ => None,
    }
}
