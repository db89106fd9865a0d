//! What is done to files and folders by name. Files that are open count as being on their drives.

use super::Device;
use crate::dos::{Dos, DosError, Result, cost};
use crate::drives::{DosPath, DriveError, Entry, Name, attribute};
use crate::machine::{Bus, Machine};

/// A device is in every folder that exists, which is how batch files test for a folder.
pub fn device_at(bus: &Bus, path: &DosPath) -> Result<Option<Device>> {
    let Some(device) = path.name().and_then(Device::named) else { return Ok(None) };
    let folder = path.parent();
    let is_in_place = match &folder.parts[..] {
        [] => true,
        [only] if only.to_bytes() == b"DEV" => true,
        _ => bus.drives.peek(&folder).is_ok_and(|entry| entry.is_folder()),
    };
    Ok(is_in_place.then_some(Some(device)).ok_or(DriveError::PathNotFound)?)
}

impl Dos {
    /// Makes a program's path absolute.
    pub fn resolve(&self, machine: &Machine, text: &[u8]) -> Result<DosPath> {
        let is_device = |name: &&[u8]| Name::parse(name).is_ok_and(Name::is_device);
        let text = text.trim_ascii();
        let text = text.strip_suffix(b":").filter(is_device).unwrap_or(text);
        match machine.bus.drives.resolve(text) {
            _ if text.is_empty() => Err(DriveError::FileNotFound.into()),
            Err(DriveError::InvalidDrive) => Err(DriveError::PathNotFound.into()),
            Err(DriveError::BadName) => Err(DriveError::FileNotFound.into()),
            Ok(path) if !machine.bus.drives.exists(path.drive) => {
                Err(DriveError::PathNotFound.into())
            }
            result => Ok(result?),
        }
    }

    pub fn entry(&mut self, machine: &mut Machine, path: &DosPath) -> Result<Entry> {
        self.files.buffers.entry(&mut machine.bus, path)
    }

    /// Unlike `entry`, this is no search for the file, so it never leads to a disk change.
    pub fn is_taken(&mut self, bus: &mut Bus, path: &DosPath) -> bool {
        cost::spend_on_disk(bus);
        let is_open = self.files.buffers.at_path(bus, path).is_some();
        is_open || path.name().is_some_and(Name::is_device) || bus.drives.peek(path).is_ok()
    }

    /// Handles on the file go on working, but what they write is lost.
    pub fn delete(&mut self, machine: &mut Machine, path: &DosPath) -> Result<()> {
        self.change_entry(&mut machine.bus, path, |bus| bus.drives.remove_file(path))?;
        if let Some(buffer) = self.files.buffers.at_path(&machine.bus, path) {
            buffer.is_deleted = true;
        }
        Ok(())
    }

    pub fn rename(&mut self, machine: &mut Machine, from: &DosPath, to: &DosPath) -> Result<()> {
        let bus = &mut machine.bus;
        if from.drive != to.drive {
            return Err(DosError::NotSameDrive);
        }
        if self.files.buffers.at_path(bus, to).is_some() {
            return Err(DriveError::AlreadyExists.into());
        }
        if self.files.buffers.at_path(bus, from).is_some() {
            // It may not be on the drive yet, and then the drive checks nothing.
            if bus.drives.peek(to).is_ok() {
                return Err(DriveError::AlreadyExists.into());
            }
            bus.drives.check_writable(to, 0)?;
        }
        self.change_entry(bus, from, |bus| bus.drives.rename(from, to))?;
        for buffer in self.files.buffers.below(bus, from) {
            buffer.path.parts.splice(..from.parts.len(), to.parts.iter().copied());
        }
        Ok(())
    }

    pub fn set_attributes(&mut self, machine: &mut Machine, path: &DosPath, to: u8) -> Result<()> {
        if to & attribute::LABEL != 0 {
            return Err(DriveError::AccessDenied.into());
        }
        let attributes = to & 0x27;
        self.change_entry(&mut machine.bus, path, |bus| {
            bus.drives.set_attributes(path, attributes)
        })?;
        if let Some(buffer) = self.files.buffers.at_path(&machine.bus, path) {
            buffer.attributes = attributes;
        }
        Ok(())
    }

    /// Forgives the drive for not having a new file that is still open.
    fn change_entry(
        &mut self,
        bus: &mut Bus,
        path: &DosPath,
        change: impl FnOnce(&mut Bus) -> Result<(), DriveError>,
    ) -> Result<()> {
        cost::spend_on_disk(bus);
        match change(bus) {
            Err(DriveError::FileNotFound) if self.files.buffers.at_path(bus, path).is_some() => {
                Ok(())
            }
            result => Ok(result?),
        }
    }

    pub fn make_folder(&mut self, machine: &mut Machine, path: &DosPath) -> Result<()> {
        let now = self.now(machine).into();
        cost::spend_on_disk(&mut machine.bus);
        if self.files.buffers.at_path(&machine.bus, path).is_some() {
            return Err(DriveError::AlreadyExists.into());
        }
        Ok(machine.bus.drives.make_folder(path, now)?)
    }

    pub fn remove_folder(&mut self, machine: &mut Machine, path: &DosPath) -> Result<()> {
        let bus = &mut machine.bus;
        cost::spend_on_disk(bus);
        if bus.drives.current_folder(path.drive)? == *path {
            return Err(DosError::CurrentFolder);
        }
        if self.files.buffers.below(bus, path).next().is_some() {
            return Err(DriveError::FolderNotEmpty.into());
        }
        Ok(bus.drives.remove_folder(path)?)
    }
}
