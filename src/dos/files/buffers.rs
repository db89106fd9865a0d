//! The contents of open files.
//!
//! Drives take whole files, so each open file is a buffer that all its handles share, and that
//! reaches its drive on close or commit. Until then the drive has the old file, or none.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::dos::{DosError, Result, cost, process, resident};
use crate::drives::{DosPath, Drive, DriveError, Entry, attribute};
use crate::formats::calendar::Timestamp;
use crate::machine::Bus;

/// For all open files together.
const LIMIT_BYTES: usize = 256 << 20;
/// While a disk has this much to spare, a file may grow by `ADVANCE_BYTES` without asking again.
const AMPLE_BYTES: usize = 4 << 20;
const ADVANCE_BYTES: usize = 64 << 10;
/// The date of MS-DOS 5.0, 1991-04-09 05:00.
const SHELL_MODIFIED: Timestamp = Timestamp { date: 0x1689, time: 0x2800 };

pub type BufferId = u16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Buffer {
    pub path: DosPath,
    /// The place in the set of the disk that was in A:.
    floppy: Option<usize>,
    #[serde(with = "crate::drives::shared_bytes")]
    pub bytes: Arc<Vec<u8>>,
    pub attributes: u8,
    pub modified: Timestamp,
    /// Whether the drive lacks something of it.
    pub is_changed: bool,
    /// Whether the program has set `modified`, which writes then leave alone.
    pub keeps_time: bool,
    pub is_deleted: bool,
    stored_bytes: usize,
    allowed_bytes: usize,
}

fn floppy_in(bus: &Bus, drive: Drive) -> Option<usize> {
    bus.drives.inserted().filter(|_| drive == Drive::A).map(|(place, _)| place)
}

/// The entry of a file on its drive. COMSPEC has one even if no file is there.
fn stored_entry(bus: &mut Bus, path: &DosPath) -> Result<Entry> {
    cost::spend_on_disk(bus);
    match (bus.drives.entry(path), path.name()) {
        (Err(_), Some(name)) if path.to_bytes() == process::COMSPEC => {
            let size_bytes = resident::shell_program().len() as u32;
            Ok(Entry { name, attributes: attribute::ARCHIVE, size_bytes, modified: SHELL_MODIFIED })
        }
        (result, _) => Ok(result?),
    }
}

fn stored_contents(bus: &mut Bus, path: &DosPath) -> Result<Arc<Vec<u8>>> {
    cost::spend_on_disk(bus);
    let bytes = match bus.drives.read(path) {
        Err(_) if path.to_bytes() == process::COMSPEC => resident::shell_program().to_vec().into(),
        result => result?,
    };
    spend_on_whole_file(bus, &bytes);
    Ok(bytes)
}

/// Far less than the transfer, which the reads and writes pay for, but it keeps a loop that opens
/// or commits a large file from being free.
fn spend_on_whole_file(bus: &mut Bus, bytes: &[u8]) {
    cost::spend_cycles(bus, bytes.len() / 8);
}

impl Buffer {
    fn new(bus: &Bus, path: &DosPath, bytes: Arc<Vec<u8>>, attributes: u8, at: Timestamp) -> Self {
        Self {
            path: path.clone(),
            floppy: floppy_in(bus, path.drive),
            stored_bytes: bytes.len(),
            allowed_bytes: 0,
            bytes,
            attributes,
            modified: at,
            is_changed: false,
            keeps_time: false,
            is_deleted: false,
        }
    }

    /// Whether its name leads to it now.
    fn is_reachable(&self, bus: &Bus) -> bool {
        !self.is_deleted && self.floppy == floppy_in(bus, self.path.drive)
    }

    fn is_unstored(&self) -> bool {
        self.is_changed && !self.is_deleted
    }

    pub fn entry(&self) -> Option<Entry> {
        let (attributes, modified, size_bytes) =
            (self.attributes, self.modified, self.bytes.len() as u32);
        Some(Entry { name: self.path.name()?, attributes, size_bytes, modified })
    }

    /// Does something with the file's own disk in the drive, even if that has been changed.
    fn on_own_disk<T>(
        &self,
        bus: &mut Bus,
        action: impl FnOnce(&mut Bus) -> Result<T, DriveError>,
    ) -> Result<T, DriveError> {
        let places = self.floppy.zip(floppy_in(bus, self.path.drive));
        let Some((own, inserted)) = places.filter(|(own, inserted)| own != inserted) else {
            return action(bus);
        };
        let folder = bus.drives.current_folder(Drive::A)?;
        bus.drives.insert(own)?;
        let result = action(bus);
        bus.drives.insert(inserted)?;
        bus.drives.change_folder(&folder).ok();
        result
    }

    /// A failure is also told to the user, as few programs look at what a close returns.
    pub fn store(&mut self, bus: &mut Bus) -> Result<()> {
        if !self.is_unstored() {
            return Ok(());
        }
        cost::spend_on_disk(bus);
        spend_on_whole_file(bus, &self.bytes);
        let result = self.on_own_disk(bus, |bus| {
            if self.attributes & attribute::READ_ONLY != 0 {
                // A file may be made read-only while it is open for writing.
                bus.drives.set_attributes(&self.path, attribute::ARCHIVE).ok();
            }
            bus.drives.write(&self.path, Arc::clone(&self.bytes), self.modified)?;
            if bus.drives.peek(&self.path)?.attributes != self.attributes {
                bus.drives.set_attributes(&self.path, self.attributes)?;
            }
            Ok(())
        });
        match &result {
            Ok(()) => (self.is_changed, self.stored_bytes) = (false, self.bytes.len()),
            Err(error) => bus.log.notice(format!("{} could not be written: {error}", self.path)),
        }
        Ok(result?)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Buffers(BTreeMap<BufferId, Buffer>);

impl Buffers {
    pub fn get(&mut self, id: BufferId) -> Result<&mut Buffer> {
        self.0.get_mut(&id).ok_or(DosError::InvalidHandle)
    }

    pub fn remove(&mut self, id: BufferId) {
        self.0.remove(&id);
    }

    fn find(&self, bus: &Bus, path: &DosPath) -> Option<BufferId> {
        let mut buffers = self.0.iter();
        buffers.find(|(_, buffer)| buffer.path == *path && buffer.is_reachable(bus)).map(|x| *x.0)
    }

    pub fn at_path(&mut self, bus: &Bus, path: &DosPath) -> Option<&mut Buffer> {
        self.0.get_mut(&self.find(bus, path)?)
    }

    /// The open files whose paths start with `folder`.
    pub fn below(&mut self, bus: &Bus, folder: &DosPath) -> impl Iterator<Item = &mut Buffer> {
        self.0.values_mut().filter(move |buffer| {
            let DosPath { drive, parts } = &buffer.path;
            *drive == folder.drive && parts.starts_with(&folder.parts) && buffer.is_reachable(bus)
        })
    }

    pub fn entry(&mut self, bus: &mut Bus, path: &DosPath) -> Result<Entry> {
        let open = self.at_path(bus, path).and_then(|buffer| buffer.entry());
        open.map_or_else(|| stored_entry(bus, path), Ok)
    }

    pub fn contents(&mut self, bus: &mut Bus, path: &DosPath) -> Result<Arc<Vec<u8>>> {
        let open = self.at_path(bus, path).map(|buffer| Arc::clone(&buffer.bytes));
        open.map_or_else(|| stored_contents(bus, path), Ok)
    }

    fn total_bytes(&self) -> usize {
        self.0.values().map(|buffer| buffer.bytes.len()).sum()
    }

    fn add(&mut self, buffer: Buffer) -> Result<BufferId> {
        let id = (0..BufferId::MAX).find(|id| !self.0.contains_key(id));
        let id = id.ok_or(DosError::TooManyOpenFiles)?;
        self.0.insert(id, buffer);
        Ok(id)
    }

    pub fn open(&mut self, bus: &mut Bus, path: &DosPath, to_write: bool) -> Result<BufferId> {
        let entry = self.entry(bus, path)?;
        if entry.is_folder() || to_write && entry.attributes & attribute::READ_ONLY != 0 {
            return Err(DriveError::AccessDenied.into());
        }
        if let Some(id) = self.find(bus, path) {
            return Ok(id);
        }
        if self.total_bytes() + entry.size_bytes as usize > LIMIT_BYTES {
            bus.log.notice(format!("{path} was not opened: open files may total 256 MB"));
            return Err(DosError::TooManyOpenFiles);
        }
        let bytes = stored_contents(bus, path)?;
        self.add(Buffer::new(bus, path, bytes, entry.attributes, entry.modified))
    }

    /// Makes a file, or empties the one that is there.
    pub fn create(
        &mut self,
        bus: &mut Bus,
        path: &DosPath,
        attributes: u8,
        now: Timestamp,
    ) -> Result<BufferId> {
        cost::spend_on_disk(bus);
        bus.drives.check_writable(path, 0)?;
        let empty = Buffer::new(bus, path, Arc::default(), attributes | attribute::ARCHIVE, now);
        let stored_bytes = bus.drives.peek(path).map_or(0, |old| old.size_bytes as usize);
        let empty = Buffer { is_changed: true, stored_bytes, ..empty };
        match self.find(bus, path) {
            Some(id) => self.get(id).map(|buffer| *buffer = empty).map(|()| id),
            None => self.add(empty),
        }
    }

    /// The clusters that open files on a drive will take beyond what they have there.
    pub fn unstored_clusters(&self, drive: Drive, cluster: u32, except: Option<BufferId>) -> usize {
        let clusters = |bytes: usize| bytes.div_ceil(cluster.max(1) as usize);
        let growth =
            |file: &Buffer| clusters(file.bytes.len()).saturating_sub(clusters(file.stored_bytes));
        let others = self.0.iter().filter(|(id, _)| Some(**id) != except).map(|(_, file)| file);
        others.filter(|file| file.path.drive == drive && file.is_unstored()).map(growth).sum()
    }

    /// How much of `wanted_bytes` the file can hold, on its disk and in memory.
    fn make_room(&mut self, bus: &mut Bus, id: BufferId, wanted_bytes: usize) -> Result<usize> {
        let buffer = self.0.get(&id).ok_or(DosError::InvalidHandle)?;
        let (drive, length) = (buffer.path.drive, buffer.bytes.len());
        if wanted_bytes <= buffer.allowed_bytes.min(LIMIT_BYTES).max(length) && buffer.is_changed {
            return Ok(wanted_bytes);
        }
        cost::spend_on_disk(bus);
        let most_bytes = LIMIT_BYTES.saturating_sub(self.total_bytes()) + length;
        let allowed_bytes = buffer.on_own_disk(bus, |bus| {
            let cluster = bus.drives.space(drive)?.cluster_bytes;
            let others = self.unstored_clusters(drive, cluster, Some(id)) * cluster as usize;
            largest_fitting(length.min(wanted_bytes), wanted_bytes, |bytes| {
                match bus.drives.check_writable(&buffer.path, (bytes + others) as u64) {
                    Err(DriveError::DiskFull) => Ok(false),
                    // The file was opened for writing before it became read-only.
                    Ok(()) | Err(DriveError::AccessDenied) => Ok(bytes <= most_bytes),
                    Err(error) => Err(error),
                }
            })
        })?;
        self.get(id)?.allowed_bytes = allowed_bytes;
        Ok(allowed_bytes.min(wanted_bytes))
    }

    /// Returns how many bytes fitted. Writing none makes the file end at `position`.
    pub fn write(
        &mut self,
        bus: &mut Bus,
        id: BufferId,
        position: u32,
        bytes: &[u8],
        now: Timestamp,
    ) -> Result<usize> {
        let start = position as usize;
        let end = self.make_room(bus, id, start + bytes.len())?;
        if end < start || end == start && !bytes.is_empty() {
            return Ok(0);
        }
        let buffer = self.get(id)?;
        let contents = Arc::make_mut(&mut buffer.bytes);
        cost::spend_cycles(bus, start.saturating_sub(contents.len()));
        if bytes.is_empty() {
            contents.resize(end, 0);
            contents.shrink_to_fit();
        } else {
            contents.resize(end.max(contents.len()), 0);
            contents[start..end].copy_from_slice(&bytes[..end - start]);
        }
        buffer.is_changed = true;
        buffer.attributes |= attribute::ARCHIVE;
        if !buffer.keeps_time {
            buffer.modified = now;
        }
        Ok(end - start)
    }

    pub fn store_all(&mut self, bus: &mut Bus) {
        for buffer in self.0.values_mut() {
            buffer.store(bus).ok();
        }
    }

    pub fn name_unstored(&self, bus: &mut Bus) {
        for Buffer { path, .. } in self.0.values().filter(|buffer| buffer.is_unstored()) {
            bus.log.notice(format!("{path} was still being written, and has been left as it was"));
        }
    }
}

/// The largest size from `known` to `wanted` that fits, or more than that on a roomy disk.
fn largest_fitting(
    mut known: usize,
    wanted: usize,
    mut fits: impl FnMut(usize) -> Result<bool, DriveError>,
) -> Result<usize, DriveError> {
    if fits(wanted + AMPLE_BYTES)? {
        return Ok(wanted + ADVANCE_BYTES);
    }
    if fits(wanted)? {
        return Ok(wanted);
    }
    let mut too_large = wanted;
    while known + 1 < too_large {
        let middle = known.midpoint(too_large);
        *(if fits(middle)? { &mut known } else { &mut too_large }) = middle;
    }
    Ok(known)
}
