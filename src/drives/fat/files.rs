//! File operations on a FAT12 or FAT16 image.

use std::sync::Arc;

use super::FatVolume;
use super::directory::{self, DELETED, Directory, Record, SLOT_BYTES, encode_slot};
use super::image::Image;
use super::table::Table;
use crate::drives::volume::{Result, Volume};
use crate::drives::{DriveError, Entry, Name, Space, attribute};

impl FatVolume {
    pub(super) fn directory(&self, path: &[Name]) -> Result<Directory> {
        Directory::open(&self.image, self.table()?, path)
    }

    pub fn label(&self) -> Result<Vec<u8>> {
        let root = self.directory(&[])?;
        let label = root.slots.iter().find(|slot| slot.is_label());
        let label = label.map(|slot| slot.padded_name().map(|byte| byte.max(b' ')));
        Ok(label.map(|label| label.trim_ascii_end().to_vec()).unwrap_or_default())
    }

    /// An empty label removes the old one.
    pub fn set_label(&mut self, label: &[u8]) -> Result<()> {
        let root = self.directory(&[])?;
        let padded = std::array::from_fn(|index| label.get(index).copied().unwrap_or(b' '));
        let entry = Entry { attributes: attribute::LABEL, ..Entry::root() };
        self.edit(|image, table| {
            let old = root.slots.iter().find(|slot| slot.is_label()).map(|slot| slot.offset);
            if label.is_empty() {
                old.into_iter().for_each(|offset| image.write(offset, &[DELETED]));
            } else {
                let offset = old.map_or_else(|| claim_slot(image, table, &root), Ok)?;
                image.write(offset, &encode_slot(padded, entry, 0));
            }
            if let Some(serial_number) = table.layout.extension_offset {
                let copy = if label.is_empty() { b"NO NAME    " } else { &padded };
                image.write(serial_number + size_of::<u32>(), copy);
            }
            Ok(())
        })
    }
}

/// The place for a new entry. The folder grows if it must.
fn claim_slot(image: &mut Image, table: &mut Table, directory: &Directory) -> Result<usize> {
    if let Some(offset) = directory.free_slot() {
        // What lies past the end of a folder may be anything, so the end has to be marked anew.
        if let [end, next] = directory.unused[..]
            && end == offset
        {
            image.write(next, &[0]);
        }
        return Ok(offset);
    }
    if !directory.can_grow() {
        return Err(DriveError::DiskFull);
    }
    let cluster = table.allocate(image, 1, directory.chain.last().copied())?[0];
    fill_cluster(image, table, cluster, &[]);
    Ok(table.layout.cluster_offset(cluster))
}

fn fill_cluster(image: &mut Image, table: &Table, cluster: u16, bytes: &[u8]) {
    let offset = table.layout.cluster_offset(cluster);
    image.write(offset, bytes);
    image.write(offset + bytes.len(), &vec![0; table.layout.cluster_bytes - bytes.len()]);
}

/// A damaged chain counts as none: it may run into other files, so it is never freed.
fn clusters_to_free(table: &Table, record: &Record) -> Vec<u16> {
    table.chain(record.slot.cluster()).unwrap_or_default()
}

fn delete_slots(image: &mut Image, record: &Record) {
    for slot in record.long_name_slots.iter().chain([&record.slot]) {
        image.write(slot.offset, &[DELETED]);
    }
}

impl Volume for FatVolume {
    fn list(&self, folder: &[Name]) -> Result<Vec<Entry>> {
        Ok(self.directory(folder)?.records().map(|record| record.entry).collect())
    }

    fn entry(&self, folder: &[Name], name: Name) -> Result<Option<Entry>> {
        Ok(self.directory(folder)?.find(name).map(|record| record.entry))
    }

    fn long_names(&self, folder: &[Name]) -> Result<Vec<(Name, String)>> {
        let named = |record: Record| Some((record.entry.name, record.long_name()?));
        Ok(self.directory(folder)?.records().filter_map(named).collect())
    }

    fn read(&self, folder: &[Name], name: Name) -> Result<Arc<Vec<u8>>> {
        let (table, directory) = (self.table()?, self.directory(folder)?);
        let record = directory.find(name).ok_or(DriveError::FileNotFound)?;
        let size = record.entry.size_bytes as usize;
        let chain = if size == 0 { Vec::new() } else { table.chain(record.slot.cluster())? };
        if chain.len() * table.layout.cluster_bytes < size {
            return Err(DriveError::Damaged(format!("{name} has too few clusters for its size")));
        }
        let mut bytes = vec![0; size];
        for (part, cluster) in bytes.chunks_mut(table.layout.cluster_bytes).zip(chain) {
            self.image.read_into(table.layout.cluster_offset(cluster), part);
        }
        Ok(Arc::new(bytes))
    }

    fn space(&self) -> Result<Space> {
        let table = self.table()?;
        Ok(Space {
            cluster_bytes: table.layout.cluster_bytes as u32,
            free_clusters: table.free_count() as u16,
            total_clusters: table.layout.cluster_count as u16,
        })
    }

    fn check_room(&self, folder: &[Name], name: Name, size_bytes: u64) -> Result<()> {
        let (table, directory) = (self.table()?, self.directory(folder)?);
        let available = match directory.find(name) {
            Some(old) => Some(table.free_count() + clusters_to_free(table, &old).len()),
            None if directory.free_slot().is_some() => Some(table.free_count()),
            None => table.free_count().checked_sub(1).filter(|_| directory.can_grow()),
        };
        let needed = size_bytes.div_ceil(table.layout.cluster_bytes as u64);
        available.filter(|&count| needed <= count as u64).map(drop).ok_or(DriveError::DiskFull)
    }

    fn write(&mut self, folder: &[Name], entry: Entry, bytes: Arc<Vec<u8>>) -> Result<()> {
        let directory = self.directory(folder)?;
        self.edit(|image, table| {
            let offset = match directory.find(entry.name) {
                Some(old) => {
                    table.release(image, &clusters_to_free(table, &old));
                    old.slot.offset
                }
                None => claim_slot(image, table, &directory)?,
            };
            let parts = bytes.chunks(table.layout.cluster_bytes);
            let chain = table.allocate(image, parts.len(), None)?;
            for (part, &cluster) in parts.zip(&chain) {
                fill_cluster(image, table, cluster, part);
            }
            let first = chain.first().copied().unwrap_or(0);
            image.write(offset, &encode_slot(entry.name.padded(), entry, first));
            Ok(())
        })
    }

    fn make_folder(&mut self, folder: &[Name], entry: Entry) -> Result<()> {
        let parent = self.directory(folder)?;
        self.edit(|image, table| {
            let offset = claim_slot(image, table, &parent)?;
            let cluster = table.allocate(image, 1, None)?[0];
            let parent_cluster = parent.chain.first().copied().unwrap_or(0);
            let dots: [[u8; SLOT_BYTES]; 2] = [
                encode_slot(*b".          ", entry, cluster),
                encode_slot(*b"..         ", entry, parent_cluster),
            ];
            fill_cluster(image, table, cluster, dots.as_flattened());
            image.write(offset, &encode_slot(entry.name.padded(), entry, cluster));
            Ok(())
        })
    }

    fn remove(&mut self, folder: &[Name], name: Name) -> Result<()> {
        let directory = self.directory(folder)?;
        let record = directory.find(name).ok_or(DriveError::FileNotFound)?;
        self.edit(|image, table| {
            table.release(image, &clusters_to_free(table, &record));
            delete_slots(image, &record);
            Ok(())
        })
    }

    fn rename(&mut self, from: (&[Name], Name), to: (&[Name], Name)) -> Result<()> {
        let (source, destination) = (self.directory(from.0)?, self.directory(to.0)?);
        let record = source.find(from.1).ok_or(DriveError::FileNotFound)?;
        self.edit(|image, table| {
            let stays = from.0 == to.0;
            let offset =
                if stays { record.slot.offset } else { claim_slot(image, table, &destination)? };
            delete_slots(image, &record);
            image.write(offset, &encode_slot(to.1.padded(), record.entry, record.slot.cluster()));
            Ok(())
        })
    }

    fn set_attributes(&mut self, folder: &[Name], name: Name, attributes: u8) -> Result<()> {
        let slot = self.directory(folder)?.find(name).ok_or(DriveError::FileNotFound)?.slot;
        self.edit(|image, _| {
            image.write(slot.offset + directory::field::ATTRIBUTES, &[attributes]);
            Ok(())
        })
    }
}
