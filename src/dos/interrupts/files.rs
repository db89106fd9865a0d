//! The calls of INT 21h that take a handle or a path.

use std::io::SeekFrom;

use super::{path_at, set_words};
use crate::dos::files::{Access, Cursor, Device, Target};
use crate::dos::{Dos, DosError, Result, cost, disks, resident};
use crate::drives::{DosPath, DriveError, Pattern};
use crate::formats::calendar::Timestamp;
use crate::machine::Machine;
use crate::machine::cpu::{Reg, Reg8, Seg};

const NOT_INHERITED: u8 = 0x80;
// Fields of the DTA during a search.
const SEARCH_CURSOR: u32 = 0x0D;
const FOUND: u32 = 0x15;

/// The calls on folders say "path not found" where those on files say "file not found".
fn as_path_error(error: DosError) -> DosError {
    match error {
        DosError::Drive(DriveError::FileNotFound) => DriveError::PathNotFound.into(),
        error => error,
    }
}

impl Dos {
    pub(super) fn file_call(&mut self, machine: &mut Machine, function: u8) -> Result<()> {
        let [handle, cx] = [Reg::Bx, Reg::Cx].map(|register| machine.cpu.word(register));
        let name = |machine: &Machine| path_at(machine, Seg::Ds, Reg::Dx);
        let ax = match function {
            0x39..=0x3B => return self.folder_call(machine, function).map_err(as_path_error),
            0x3C => self.create(machine, &name(machine), cx as u8).map_err(as_path_error)?,
            0x3D => self.open_in_mode(machine, &name(machine), machine.cpu.byte(Reg8::Al))?,
            0x3E => return self.close(machine, handle),
            0x3F => {
                let bytes = self.read(machine, handle, cx.into())?;
                machine.bus.write_bytes(machine.pointer(Seg::Ds, Reg::Dx).linear(), &bytes);
                bytes.len() as u16
            }
            0x40 => self.write_call(machine, handle, cx)?,
            0x41 => return self.delete(machine, &self.resolve(machine, &name(machine))?),
            0x42 => self.seek_call(machine, handle)?,
            0x43 => self.attributes_call(machine)?,
            0x45 => self.duplicate(machine, handle)?,
            0x46 => return self.force_duplicate(machine, handle, cx),
            0x47 => current_folder(machine).map(|()| 0x0100)?,
            0x4E => self.find_first(machine, &name(machine), cx as u8).map(|()| 0)?,
            0x4F => self.find_next(machine).map(|()| 0)?,
            0x56 => {
                let from = self.resolve(machine, &name(machine))?;
                let to = self.resolve(machine, &path_at(machine, Seg::Es, Reg::Di))?;
                return self.rename(machine, &from, &to);
            }
            0x57 => return self.file_time_call(machine, handle),
            0x5A => self.create_temporary(machine, cx as u8)?,
            0x5B if self.exists(machine, &name(machine))? => return Err(DosError::FileExists),
            0x5B => self.create(machine, &name(machine), cx as u8)?,
            // With one task there is nobody to lock out.
            0x5C => return self.files.slot_of(&machine.bus, handle).map(drop),
            0x60 => self.true_name(machine).map(|()| 0)?,
            0x67 => return self.set_handle_count(&mut machine.bus, handle),
            0x68 | 0x6A => return self.commit(machine, handle),
            _ => self.extended_open(machine)?,
        };
        machine.cpu.set_word(Reg::Ax, ax);
        Ok(())
    }

    fn folder_call(&mut self, machine: &mut Machine, function: u8) -> Result<()> {
        let path = self.resolve(machine, &path_at(machine, Seg::Ds, Reg::Dx))?;
        match function {
            0x39 => self.make_folder(machine, &path),
            0x3A => self.remove_folder(machine, &path),
            _ => {
                cost::spend_on_disk(&mut machine.bus);
                Ok(machine.bus.drives.change_folder(&path)?)
            }
        }
    }

    fn open_in_mode(&mut self, machine: &mut Machine, name: &[u8], mode: u8) -> Result<u16> {
        let access = match mode & 7 {
            0 => Access::Read,
            1 => Access::Write,
            2 => Access::ReadWrite,
            _ => return Err(DosError::InvalidAccess),
        };
        let handle = self.open(machine, name, access)?;
        self.files.of_handle(&machine.bus, handle)?.is_inherited = mode & NOT_INHERITED == 0;
        Ok(handle)
    }

    fn write_call(&mut self, machine: &mut Machine, handle: u16, count: u16) -> Result<u16> {
        let file = self.files.of_handle(&machine.bus, handle)?;
        if let Target::Device(Device::Console | Device::ErrorConsole) = file.target
            && !file.is_raw
        {
            self.check_break(machine)?;
        }
        let bytes =
            machine.bus.read_bytes(machine.pointer(Seg::Ds, Reg::Dx).linear(), count.into());
        Ok(self.write(machine, handle, &bytes)? as u16)
    }

    fn seek_call(&mut self, machine: &mut Machine, handle: u16) -> Result<u16> {
        let cpu = &machine.cpu;
        let distance = u32::from(cpu.word(Reg::Cx)) << 16 | u32::from(cpu.word(Reg::Dx));
        let target = match cpu.byte(Reg8::Al) {
            0 => SeekFrom::Start(distance.into()),
            1 => SeekFrom::Current(distance.cast_signed().into()),
            2 => SeekFrom::End(distance.cast_signed().into()),
            _ => return Err(DosError::InvalidFunction),
        };
        let position = self.seek(machine, handle, target)?;
        machine.cpu.set_word(Reg::Dx, (position >> 16) as u16);
        Ok(position as u16)
    }

    fn attributes_call(&mut self, machine: &mut Machine) -> Result<u16> {
        let path = self.resolve(machine, &path_at(machine, Seg::Ds, Reg::Dx))?;
        match machine.cpu.byte(Reg8::Al) {
            0 => {
                let attributes = self.entry(machine, &path)?.attributes;
                machine.cpu.set_word(Reg::Cx, attributes.into());
            }
            1 => self.set_attributes(machine, &path, machine.cpu.byte(Reg8::Cl))?,
            _ => return Err(DosError::InvalidFunction),
        }
        Ok(machine.cpu.word(Reg::Cx))
    }

    fn file_time_call(&mut self, machine: &mut Machine, handle: u16) -> Result<()> {
        match machine.cpu.byte(Reg8::Al) {
            0 => {
                let Timestamp { date, time } = self.modified(machine, handle)?;
                set_words(machine, [(Reg::Cx, time), (Reg::Dx, date)]);
                Ok(())
            }
            1 => {
                let [time, date] = [Reg::Cx, Reg::Dx].map(|register| machine.cpu.word(register));
                self.set_modified(machine, handle, Timestamp { date, time })
            }
            _ => Err(DosError::Unsupported),
        }
    }

    fn exists(&mut self, machine: &mut Machine, name: &[u8]) -> Result<bool> {
        let path = self.resolve(machine, name)?;
        Ok(self.is_taken(&mut machine.bus, &path))
    }

    /// Adds a name that no file has to the folder at DS:DX.
    fn create_temporary(&mut self, machine: &mut Machine, attributes: u8) -> Result<u16> {
        let mut folder = path_at(machine, Seg::Ds, Reg::Dx);
        if !matches!(folder[..], [] | [.., b'\\' | b'/' | b':']) {
            folder.push(b'\\');
        }
        let first = (machine.bus.clock.now_ps >> 20) as u32;
        for number in (0..=u16::MAX).map(|count| first.wrapping_add(count.into())) {
            let name = [&folder, format!("{number:08X}").as_bytes()].concat();
            if !self.exists(machine, &name)? {
                let (handle, at) =
                    (self.create(machine, &name, attributes)?, machine.pointer(Seg::Ds, Reg::Dx));
                resident::write_with_nul(&mut machine.bus, at, &name);
                return Ok(handle);
            }
        }
        Err(DriveError::AccessDenied.into())
    }

    /// AH=6Ch. DL says what to do if the file exists, and if it does not; CX tells what was done.
    fn extended_open(&mut self, machine: &mut Machine) -> Result<u16> {
        let name = path_at(machine, Seg::Ds, Reg::Si);
        let [mode, attributes, action] =
            [Reg8::Bl, Reg8::Cl, Reg8::Dl].map(|x| machine.cpu.byte(x));
        let (handle, done) = match (self.exists(machine, &name)?, action & 0x0F, action >> 4) {
            (_, 3.., _) | (_, _, 2..) => return Err(DosError::InvalidFunction),
            (true, 0, _) => return Err(DosError::FileExists),
            (true, 1, _) | (false, _, 0) => (self.open_in_mode(machine, &name, mode)?, 1),
            (exists, ..) => (self.create(machine, &name, attributes)?, 2 + u16::from(exists)),
        };
        machine.cpu.set_word(Reg::Cx, done);
        Ok(handle)
    }

    /// The folder and the last part of a path that may end in wildcards.
    fn resolve_search(&self, machine: &Machine, text: &[u8]) -> Result<(DosPath, Pattern)> {
        if text.iter().any(|byte| b"*?".contains(byte)) {
            let result = machine.bus.drives.resolve_pattern(text.trim_ascii()).ok();
            let result = result.filter(|(folder, _)| machine.bus.drives.exists(folder.drive));
            return Ok(result.ok_or(DriveError::PathNotFound)?);
        }
        let path = self.resolve(machine, text)?;
        let name = path.name().filter(|_| !matches!(text, [.., b'\\' | b'/' | b':']));
        Ok((path.parent(), Pattern(name.ok_or(DosError::NoMoreFiles)?.padded())))
    }

    fn true_name(&self, machine: &mut Machine) -> Result<()> {
        let text = path_at(machine, Seg::Ds, Reg::Si);
        let name = match self.resolve(machine, &text) {
            Ok(path) => path.to_bytes(),
            Err(_) => {
                let (folder, Pattern(padded)) = self.resolve_search(machine, &text)?;
                let separator: &[u8] = if folder.parts.is_empty() { b"" } else { b"\\" };
                let [stem, extension] = [&padded[..8], &padded[8..]].map(<[u8]>::trim_ascii_end);
                let dot: &[u8] = if extension.is_empty() { b"" } else { b"." };
                [&folder.to_bytes(), separator, stem, dot, extension].concat()
            }
        };
        let target = machine.pointer(Seg::Es, Reg::Di);
        resident::write_with_nul(&mut machine.bus, target, &name);
        Ok(())
    }

    fn find_first(&mut self, machine: &mut Machine, text: &[u8], attributes: u8) -> Result<()> {
        let (folder, pattern) = self.resolve_search(machine, text)?;
        let cursor = self.start_search(machine, &folder, pattern, attributes)?;
        let bus = &mut machine.bus;
        let area = resident::transfer_area(bus).linear();
        bus.write_bytes(
            area,
            &[&[folder.drive.index() + 1], &pattern.0[..], &[attributes]].concat(),
        );
        cursor.write(bus, area + SEARCH_CURSOR);
        self.find_next(machine)
    }

    fn find_next(&mut self, machine: &mut Machine) -> Result<()> {
        let bus = &mut machine.bus;
        let area = resident::transfer_area(bus).linear();
        let mut cursor = Cursor::read(bus, area + SEARCH_CURSOR);
        let found = self.continue_search(&mut cursor)?;
        cursor.write(bus, area + SEARCH_CURSOR);
        let mut name = found.name();
        name.resize(13, 0);
        let fields = [
            &[found.attributes][..],
            &found.modified.time.to_le_bytes(),
            &found.modified.date.to_le_bytes(),
            &found.size_bytes.to_le_bytes(),
            &name,
        ];
        bus.write_bytes(area + FOUND, &fields.concat());
        Ok(())
    }
}

/// AH=47h gives the folder without its drive and first backslash.
fn current_folder(machine: &mut Machine) -> Result<()> {
    let drive = disks::numbered(&machine.bus, machine.cpu.byte(Reg8::Dl))?;
    let text = machine.bus.drives.current_folder(drive)?.to_bytes();
    let target = machine.pointer(Seg::Ds, Reg::Si);
    resident::write_with_nul(&mut machine.bus, target, text.get(3..).unwrap_or_default());
    Ok(())
}
