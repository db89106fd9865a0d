//! Tells whether a folder or zip is one disk or a set of them.

use std::collections::BTreeMap;
use std::io::Cursor;

use super::disk::Store;
use super::fat::SECTOR_BYTES;
use super::open::IMAGE_EXTENSIONS;
use super::tree::Tree;
use super::volume::Volume;
use super::{Disk, DiskError, Entry, fat, zip};
use crate::formats::foreign;

/// A folder with more in it is no set, and is not searched for images.
const SET_LIMIT_ENTRIES: usize = 200;
/// How many folders deep a set may lie.
const WRAPPER_LIMIT: usize = 4;
const LARGEST_FLOPPY_BYTES: u32 = 3 << 20;
const PROGRAM_EXTENSIONS: [&[u8]; 4] = [b"IEA", b"EXE", b"COM", b"BAT"];
const FOREIGN_EXTENSIONS: [&str; 7] = ["imd", "td0", "scp", "hfe", "86f", "raw", "psi"];

/// A folder, and what messages call it.
struct Folder {
    name: String,
    tree: Tree,
    /// With their long names, in natural order.
    entries: Vec<(String, Entry)>,
}

/// `room_bytes` is what the zips inside may unpack to.
pub fn disks_in_folder(
    name: &str,
    tree: Tree,
    room_bytes: &mut u64,
) -> Result<Vec<Disk>, DiskError> {
    Folder::new(name.into(), tree)?.into_disks(WRAPPER_LIMIT, room_bytes)
}

pub fn disks_in_zip(name: &str, tree: Tree, room_bytes: &mut u64) -> Result<Vec<Disk>, DiskError> {
    Folder::of_zip(name.into(), tree)?.into_disks(WRAPPER_LIMIT, room_bytes)
}

/// `DISK1`, `Disk 2`, `Studio (disk 1 of 2)`, `d3` and the like.
pub(super) fn is_disk_name(name: &str) -> bool {
    let name = name.to_lowercase();
    let starts_with_number = |rest: &str| {
        rest.trim_start_matches([' ', '_', '-', '#', '.']).starts_with(|c: char| c.is_ascii_digit())
    };
    let follows = |word| name.split(word).skip(1).any(starts_with_number);
    ["disk", "disc", "diskette", "disque", "disquette", "floppy"].into_iter().any(follows)
        || name.strip_prefix('d').is_some_and(|number| number.parse::<u8>().is_ok())
}

impl Folder {
    fn new(name: String, tree: Tree) -> Result<Self, DiskError> {
        let failed = |error| DiskError::new(&name, error);
        let long_names: BTreeMap<_, _> =
            tree.long_names(&[]).map_err(failed)?.into_iter().collect();
        let named =
            |entry: Entry| (long_names.get(&entry.name).cloned().unwrap_or_default(), entry);
        let mut entries: Vec<_> = tree.list(&[]).map_err(failed)?.into_iter().map(named).collect();
        entries.sort_by(|a, b| natord::compare_ignore_case(&a.0, &b.0));
        Ok(Self { name, tree, entries })
    }

    /// People zip a disk's folder as often as its files, so a lone folder is looked through.
    fn of_zip(name: String, tree: Tree) -> Result<Self, DiskError> {
        let mut folder = Self::new(name, tree)?;
        while let Some(inner) = folder.lone_folder()? {
            folder = inner;
        }
        Ok(folder)
    }

    fn inner(&self, (long_name, entry): &(String, Entry)) -> Result<Self, DiskError> {
        let name = format!("{}/{long_name}", self.name);
        let tree = self.tree.subtree(entry.name).map_err(|error| DiskError::new(&name, error))?;
        Self::new(name, tree)
    }

    fn lone_folder(&self) -> Result<Option<Self>, DiskError> {
        match &self.entries[..] {
            [only] if only.1.is_folder() => self.inner(only).map(Some),
            _ => Ok(None),
        }
    }

    fn into_disks(self, depth_left: usize, room_bytes: &mut u64) -> Result<Vec<Disk>, DiskError> {
        let set = self.find_set(depth_left, room_bytes)?;
        Ok(if set.is_empty() { vec![Disk::new(&self.name, Store::Tree(self.tree))] } else { set })
    }

    /// Empty if the folder is itself a disk, as it always is when it has something to run.
    fn find_set(&self, depth_left: usize, room_bytes: &mut u64) -> Result<Vec<Disk>, DiskError> {
        let is_program =
            |(_, entry): &(_, Entry)| PROGRAM_EXTENSIONS.contains(&entry.name.extension());
        if depth_left == 0
            || self.entries.len() > SET_LIMIT_ENTRIES
            || self.entries.iter().any(is_program)
        {
            return Ok(Vec::new());
        }
        let mut disks = self.images()?;
        if disks.is_empty() {
            for found in &self.entries {
                if found.1.is_folder() && is_disk_name(&found.0) {
                    disks.extend(self.inner(found)?.into_disks(depth_left - 1, room_bytes)?);
                }
            }
        }
        if disks.is_empty() {
            disks = self.zipped_disks(depth_left, room_bytes)?;
        }
        match self.lone_folder()? {
            Some(inner) if disks.is_empty() => inner.find_set(depth_left - 1, room_bytes),
            _ => Ok(disks),
        }
    }

    /// It takes two zips that are named like disks: a single one may be a file that an installer unpacks.
    fn zipped_disks(
        &self,
        depth_left: usize,
        room_bytes: &mut u64,
    ) -> Result<Vec<Disk>, DiskError> {
        let is_zipped_disk = |(long_name, entry): &&(String, Entry)| {
            let stem = long_name.rsplit_once('.').map_or("", |(stem, _)| stem);
            !entry.is_folder()
                && matches!(entry.name.extension(), b"ZIP" | b"IMZ")
                && is_disk_name(stem)
        };
        let zips: Vec<_> = self.entries.iter().filter(is_zipped_disk).collect();
        let mut disks = Vec::new();
        for (long_name, entry) in zips.iter().filter(|_| zips.len() > 1) {
            let name = format!("{}/{long_name}", self.name);
            let bytes = self.tree.read(&[], entry.name).map_err(|error| error.to_string());
            let tree = bytes.and_then(|bytes| zip::read(Cursor::new(&bytes[..]), room_bytes));
            let tree = tree.map_err(|problem| DiskError::new(&name, problem))?;
            disks.extend(Self::of_zip(name, tree)?.into_disks(depth_left - 1, room_bytes)?);
        }
        Ok(disks)
    }

    /// Images in a format that we do not read are an error only if there are no others.
    fn images(&self) -> Result<Vec<Disk>, DiskError> {
        let mut disks = Vec::new();
        let mut unreadable = None;
        for (long_name, entry) in self.entries.iter().filter(|(_, entry)| !entry.is_folder()) {
            let name = format!("{}/{long_name}", self.name);
            let is_named = |extensions: &[&str]| {
                let extension = entry.name.extension();
                extensions.iter().any(|known| extension.eq_ignore_ascii_case(known.as_bytes()))
            };
            let may_be_raw = entry.size_bytes <= LARGEST_FLOPPY_BYTES
                && (entry.size_bytes.is_multiple_of(SECTOR_BYTES as u32)
                    || is_named(&IMAGE_EXTENSIONS));
            if !may_be_raw && !is_named(&FOREIGN_EXTENSIONS) {
                continue;
            }
            let Ok(bytes) = self.tree.read(&[], entry.name) else { continue };
            let opening = &bytes[..bytes.len().min(foreign::OPENING_BYTES)];
            if let Some(format) = foreign::identify(opening).filter(|format| format.is_floppy()) {
                unreadable.get_or_insert(DiskError::new(&name, format));
            } else if fat::has_file_system(opening, bytes.len() as u64)
                || is_named(&IMAGE_EXTENSIONS) && fat::is_image(opening, bytes.len() as u64)
            {
                disks.push(Disk::from_named_image(&name, &bytes)?);
            }
        }
        unreadable.filter(|_| disks.is_empty()).map_or(Ok(disks), Err)
    }
}
