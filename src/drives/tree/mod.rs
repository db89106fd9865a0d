//! A volume that is a tree of files.
//!
//! Alone it is a disk in memory. Over a host folder it is an overlay: what has not changed is read
//! from there at need. With write access it repeats each change on the host, and so is that folder.

mod build;
mod host;
mod node;
mod refresh;
mod saved;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::host_file::{self, WriteAccess};
use super::path::DEPTH_LIMIT;
use super::volume::{ENTRY_LIMIT, Result, Volume};
use super::{DriveError, Entry, HARD_DISK_BYTES, Name, Space, attribute};
pub use build::TreeBuilder;
use host::HostFolder;
pub use host::Role;
use node::{Children, Content, Lazy, Node};

/// FAT16 has no more, and with clusters of 32 KB their size just fits a signed 32-bit number.
const CLUSTER_LIMIT: u64 = 65_524;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tree {
    #[serde(with = "saved")]
    root: Content,
    host: Option<HostFolder>,
    capacity_bytes: u64,
    /// Whether what is found on the host takes up room. Measuring a big folder is slow, so it
    /// counts only against a capacity that the user chose.
    counts_host_files: bool,
    used_clusters: u64,
    entry_count: usize,
}

impl Tree {
    pub fn blank() -> Self {
        Self::holding(Content::Folder(Arc::default()), None)
    }

    pub fn over_host_folder(path: &Path, role: Role) -> std::io::Result<Self> {
        let host = HostFolder::new(path, role)?;
        Ok(Self::holding(Content::HostFolder(Lazy::new(Path::new(""))), Some(host)))
    }

    fn holding(root: Content, host: Option<HostFolder>) -> Self {
        let mut tree = Self {
            root,
            host,
            capacity_bytes: HARD_DISK_BYTES,
            counts_host_files: false,
            used_clusters: 0,
            entry_count: 0,
        };
        tree.measure();
        tree
    }

    /// A folder of the root as a disk of its own.
    pub fn subtree(&self, name: Name) -> Result<Self> {
        Ok(Self::holding(self.node(&[], name)?.content.clone(), self.host.clone()))
    }

    pub fn grant_write_access(&mut self) {
        if let Some(host) = &mut self.host {
            host.access = WriteAccess(true);
        }
    }

    /// The host folder, if changes go to it.
    fn mirror(&self) -> Option<&HostFolder> {
        self.host.as_ref().filter(|host| host.access.0)
    }

    pub fn writes_to_host(&self) -> bool {
        self.mirror().is_some()
    }

    pub fn set_capacity(&mut self, capacity_bytes: u64) {
        self.capacity_bytes = capacity_bytes;
        self.counts_host_files = true;
        self.measure();
    }

    /// Where a host file appears in the tree.
    pub fn locate(&self, path: &Path) -> Option<Vec<Name>> {
        let path = path.canonicalize().ok()?;
        let mut parts = Vec::new();
        for step in path.strip_prefix(self.host.as_ref()?.root()).ok()? {
            let mut nodes = self.folder(&parts).ok()?.values();
            parts.push(nodes.find(|node| node.host_name() == step)?.entry.name);
        }
        Some(parts)
    }

    /// The sizes of real disks of this capacity.
    fn cluster_bytes(&self) -> u64 {
        match self.capacity_bytes >> 10 {
            0..=720 => 1024,
            721..=2880 => 512,
            _ => self.capacity_bytes.div_ceil(CLUSTER_LIMIT).clamp(2048, 32768).next_power_of_two(),
        }
    }

    fn total_clusters(&self) -> u64 {
        (self.capacity_bytes / self.cluster_bytes()).min(CLUSTER_LIMIT)
    }

    fn free_clusters(&self) -> u64 {
        self.total_clusters().saturating_sub(self.used_clusters)
    }

    fn clusters_of(&self, node: &Node) -> u64 {
        match node.entry {
            _ if node.found_on_host && !self.counts_host_files => 0,
            entry if entry.is_folder() => 1,
            entry => u64::from(entry.size_bytes).div_ceil(self.cluster_bytes()),
        }
    }

    fn measure(&mut self) {
        let (mut used_clusters, mut entry_count) = (0, 0);
        let mut folders = vec![(&self.root, 0)];
        while let Some((content, depth)) = folders.pop() {
            let unwanted = matches!(content, Content::HostFolder(_))
                && (!self.counts_host_files || used_clusters >= self.total_clusters());
            if unwanted || depth >= DEPTH_LIMIT || entry_count >= ENTRY_LIMIT {
                continue;
            }
            for node in self.children(content).into_iter().flat_map(|nodes| nodes.values()) {
                used_clusters += self.clusters_of(node);
                entry_count += 1;
                folders.extend(node.entry.is_folder().then_some((&node.content, depth + 1)));
            }
        }
        (self.used_clusters, self.entry_count) = (used_clusters, entry_count);
    }

    fn children<'a>(&self, content: &'a Content) -> Result<&'a Arc<Children>> {
        match (content, &self.host) {
            (Content::Folder(children), _) => Ok(children),
            (Content::HostFolder(lazy), Some(host)) => lazy.get(|source| host.scan(source)),
            _ => Err(DriveError::PathNotFound),
        }
    }

    fn bytes<'a>(&self, content: &'a Content) -> Result<&'a Arc<Vec<u8>>> {
        match (content, &self.host) {
            (Content::File(bytes), _) => Ok(bytes),
            (Content::HostFile(lazy), Some(host)) => lazy.get(|source| host.read(source)),
            _ => Err(DriveError::AccessDenied),
        }
    }

    fn folder(&self, path: &[Name]) -> Result<&Children> {
        let mut children = self.children(&self.root)?;
        for name in path {
            children =
                self.children(&children.get(name).ok_or(DriveError::PathNotFound)?.content)?;
        }
        Ok(children)
    }

    fn folder_mut(&mut self, path: &[Name]) -> Result<&mut Children> {
        let mut children = own_children(&mut self.root, self.host.as_ref())?;
        for name in path {
            let node = children.get_mut(name).ok_or(DriveError::PathNotFound)?;
            children = own_children(&mut node.content, self.host.as_ref())?;
        }
        Ok(children)
    }

    fn node(&self, folder: &[Name], name: Name) -> Result<&Node> {
        self.folder(folder)?.get(&name).ok_or(DriveError::FileNotFound)
    }

    fn take(&mut self, folder: &[Name], name: Name) -> Result<Option<Node>> {
        let node = self.folder_mut(folder)?.remove(&name);
        if let Some(node) = &node {
            self.used_clusters = self.used_clusters.saturating_sub(self.clusters_of(node));
            self.entry_count = self.entry_count.saturating_sub(1);
        }
        Ok(node)
    }

    fn put(&mut self, folder: &[Name], node: Node) -> Result<()> {
        let clusters = self.clusters_of(&node);
        self.folder_mut(folder)?.insert(node.entry.name, node);
        self.used_clusters = self.used_clusters.saturating_add(clusters);
        self.entry_count = self.entry_count.saturating_add(1);
        Ok(())
    }

    /// From the host folder, and spelled as the host does.
    fn host_path(&self, folder: &[Name], name: Name) -> PathBuf {
        let spell = |(depth, &name): (usize, &Name)| match self.node(&folder[..depth], name) {
            Ok(node) => node.host_name(),
            Err(_) => name.to_string().into(),
        };
        folder.iter().chain([&name]).enumerate().map(spell).collect()
    }

    /// Makes a change on the host, if changes go there.
    fn change_host(
        &self,
        folder: &[Name],
        name: Name,
        change: impl FnOnce(&Path) -> std::io::Result<()>,
    ) -> Result<()> {
        let Some(host) = self.mirror() else { return Ok(()) };
        let path = self.host_path(folder, name);
        match self.folder(folder)?.get(&name) {
            Some(node) if host.has_clones() => self.load_all(&node.content),
            Some(_) => {}
            None => host.check_vacant(&path)?,
        }
        host.change(&path, change)
    }

    /// Reads what is about to change on the host, for the clones that still show it.
    fn load_all(&self, content: &Content) {
        match self.children(content) {
            Ok(children) => children.values().for_each(|node| self.load_all(&node.content)),
            Err(_) => _ = self.bytes(content),
        }
    }
}

/// A folder's children, no longer shared with the host or with a clone.
fn own_children<'a>(
    content: &'a mut Content,
    host: Option<&HostFolder>,
) -> Result<&'a mut Children> {
    if let (Content::HostFolder(lazy), Some(host)) = (&*content, host) {
        *content = Content::Folder(lazy.get(|source| host.scan(source))?.clone());
    }
    match content {
        Content::Folder(children) => Ok(Arc::make_mut(children)),
        _ => Err(DriveError::PathNotFound),
    }
}

impl Volume for Tree {
    fn list(&self, folder: &[Name]) -> Result<Vec<Entry>> {
        Ok(self.folder(folder)?.values().map(|node| node.entry).collect())
    }

    fn entry(&self, folder: &[Name], name: Name) -> Result<Option<Entry>> {
        Ok(self.folder(folder)?.get(&name).map(|node| node.entry))
    }

    fn long_names(&self, folder: &[Name]) -> Result<Vec<(Name, String)>> {
        let nodes = self.folder(folder)?.iter();
        Ok(nodes.filter_map(|(name, node)| Some((*name, node.decoded_long_name()?))).collect())
    }

    fn read(&self, folder: &[Name], name: Name) -> Result<Arc<Vec<u8>>> {
        self.bytes(&self.node(folder, name)?.content).cloned()
    }

    fn space(&self) -> Result<Space> {
        Ok(Space {
            cluster_bytes: self.cluster_bytes() as u32,
            free_clusters: self.free_clusters() as u16,
            total_clusters: self.total_clusters() as u16,
        })
    }

    fn check_room(&self, folder: &[Name], name: Name, size_bytes: u64) -> Result<()> {
        let freed = match self.folder(folder)?.get(&name) {
            Some(old) => self.clusters_of(old),
            None if self.entry_count >= ENTRY_LIMIT => return Err(DriveError::DiskFull),
            None => 0,
        };
        let fits = size_bytes.div_ceil(self.cluster_bytes()) <= self.free_clusters() + freed;
        if fits { Ok(()) } else { Err(DriveError::DiskFull) }
    }

    fn write(&mut self, folder: &[Name], entry: Entry, bytes: Arc<Vec<u8>>) -> Result<()> {
        let save = |path: &Path| host_file::replace_dated(path, &bytes, entry.modified);
        self.change_host(folder, entry.name, save)?;
        let long_name = self.take(folder, entry.name)?.and_then(|old| old.long_name);
        self.put(folder, Node { long_name, ..Node::new(entry, Content::File(bytes)) })
    }

    fn make_folder(&mut self, folder: &[Name], entry: Entry) -> Result<()> {
        self.change_host(folder, entry.name, |path| fs::create_dir(path))?;
        self.put(folder, Node::new(entry, Content::Folder(Arc::default())))
    }

    fn remove(&mut self, folder: &[Name], name: Name) -> Result<()> {
        let is_folder = self.node(folder, name)?.entry.is_folder();
        let remove =
            |path: &Path| if is_folder { fs::remove_dir(path) } else { fs::remove_file(path) };
        self.change_host(folder, name, remove)?;
        self.take(folder, name).map(drop)
    }

    fn rename(&mut self, from: (&[Name], Name), to: (&[Name], Name)) -> Result<()> {
        let new_path = self.host_path(to.0, to.1);
        if let Some(host) = self.mirror() {
            host.check_vacant(&new_path)?;
            let place = host.place(&new_path)?;
            self.change_host(from.0, from.1, |path| fs::rename(path, place))?;
        }
        let mut node = self.take(from.0, from.1)?.ok_or(DriveError::FileNotFound)?;
        (node.entry.name, node.long_name) = (to.1, None);
        if self.writes_to_host() {
            node.relocate(&new_path);
        }
        self.put(to.0, node)
    }

    fn set_attributes(&mut self, folder: &[Name], name: Name, attributes: u8) -> Result<()> {
        let old = self.node(folder, name)?.entry;
        let read_only = attributes & attribute::READ_ONLY != 0;
        if let Some(host) = self.mirror()
            && !old.is_folder()
            && old.is_read_only() != read_only
        {
            host.set_read_only(&self.host_path(folder, name), read_only)?;
        }
        self.folder_mut(folder)?.entry(name).and_modify(|node| node.entry.attributes = attributes);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_files_cannot_fill_the_host_s_memory() {
        let mut tree = Tree { entry_count: ENTRY_LIMIT - 1, ..Tree::blank() };
        let [last, one_more] = [b"A", b"B"].map(|name| Name::parse(name).unwrap());
        assert_eq!(tree.check_room(&[], last, 0), Ok(()));
        tree.write(&[], Entry::file(last, 0, Default::default()), Arc::default()).unwrap();
        assert_eq!(tree.check_room(&[], one_more, 0), Err(DriveError::DiskFull));
    }
}
