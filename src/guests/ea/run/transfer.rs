//! `COPY` and `UNPACK`.

use std::sync::Arc;

use super::Turn;
use super::files::is_device;
use super::folders::{resolve, tidy};
use crate::drives::{DosPath, DriveError, Entry, Name, Pattern};
use crate::formats::cp437;
use crate::formats::pea::{self, Member};
use crate::guests::Diagnostic;
use crate::guests::ea::liveness::Liveness;
use crate::guests::ea::predefined::COPY_ERROR;
use crate::guests::ea::state::Cell;
use crate::guests::ea::syntax::{Transfer, Variable};

/// This much of an archive is unpacked, and so checked, before any of it is written.
const BATCH_BYTES: u64 = 32 << 20;

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}: {1}")]
    Drive(String, DriveError),
    #[error("{0}: {1}")]
    Archive(DosPath, String),
}

impl Failure {
    fn at(place: &impl ToString) -> impl FnOnce(DriveError) -> Self {
        move |error| Self::Drive(place.to_string(), error)
    }

    /// The DOS error code.
    fn code(&self) -> i32 {
        match self {
            Self::Drive(_, DriveError::FileNotFound) => 2,
            Self::Drive(_, DriveError::PathNotFound | DriveError::BadName) => 3,
            Self::Archive(..) | Self::Drive(_, DriveError::Damaged(_)) => 13,
            Self::Drive(_, DriveError::InvalidDrive) => 15,
            Self::Drive(_, DriveError::WriteProtected) => 19,
            Self::Drive(_, DriveError::NotReady) => 21,
            Self::Drive(_, DriveError::DiskFull) => 39,
            Self::Drive(..) => 5,
        }
    }

    fn is_damage(&self) -> bool {
        matches!(self, Self::Archive(..) | Self::Drive(_, DriveError::Damaged(_)))
    }
}

impl Turn<'_, '_> {
    pub(super) fn transfer(&mut self, transfer: &Transfer) -> Result<(), Diagnostic> {
        let (source, destination) =
            (self.text(&transfer.source)?, self.text(&transfer.destination)?);
        let is_quiet = matches!(self.text(&transfer.quiet)?.first(), Some(b'Q' | b'q'));
        let (keyword, result) = match transfer.unpacks {
            true => ("UNPACK", self.unpack(&source, &destination, is_quiet)),
            false => ("COPY", self.copy(&source, &destination)),
        };
        self.state.numbers[COPY_ERROR] =
            Cell::Set(result.as_ref().map_or_else(Failure::code, |()| 0));
        let Err(failure) = result else { return Ok(()) };
        // An install from a damaged disk must not seem to have worked.
        if failure.is_damage() && !self.goes_on_to_read(Variable::Number(COPY_ERROR)) {
            return Err(self.error(failure.to_string(), "copy the file from the disk again"));
        }
        self.notice(&format!("{keyword} failed: {failure}"));
        Ok(())
    }

    fn goes_on_to_read(&mut self, variable: Variable) -> bool {
        self.services.spend_on_bytes(self.program.source.text().len());
        let liveness = Liveness::of(self.program, [variable].into_iter());
        liveness[0].is_live(self.state.index + 1, &self.state.returns)
    }

    /// A folder as the source means all that is in it.
    fn sources(&mut self, source: &[u8]) -> Result<(DosPath, Vec<Entry>), Failure> {
        let drives = self.services.drives();
        let folder = resolve(drives, source).ok();
        let folder = folder.filter(|path| drives.peek(path).is_ok_and(|entry| entry.is_folder()));
        let everything = folder.map(|folder| [&folder.to_bytes()[..], b"\\*.*"].concat());
        self.find_files(everything.as_deref().unwrap_or(source), true)
            .map_err(Failure::at(&cp437::glyphs(source)))
    }

    /// The folder that `destination` names, if it names one. Nothing means the current one.
    fn folder(&mut self, destination: &[u8]) -> Result<DosPath, DriveError> {
        let destination = if destination.trim_ascii().is_empty() { b"." } else { destination };
        self.on_drives(|drives| {
            let path = resolve(drives, destination)?;
            match drives.peek(&path) {
                Ok(entry) if entry.is_folder() => Ok(path),
                Ok(_) | Err(DriveError::FileNotFound) => Err(DriveError::PathNotFound),
                Err(error) => Err(error),
            }
        })
    }

    /// The folder for the copies, and how to name them.
    fn copy_target(
        &mut self,
        destination: &[u8],
        file_count: usize,
    ) -> Result<(DosPath, Pattern), DriveError> {
        let no_folder = match self.folder(destination) {
            Ok(folder) => return Ok((folder, Pattern([b'?'; 11]))),
            Err(error) => error,
        };
        let drives = self.services.drives();
        let (folder, pattern) = drives.resolve_pattern(&tidy(destination))?;
        let takes_many = pattern.has_wildcards()
            || resolve(drives, destination).is_ok_and(|path| is_device(&path));
        let means_folder = destination.ends_with(b"\\") || file_count > 1 && !takes_many;
        if means_folder { Err(no_folder) } else { Ok((folder, pattern)) }
    }

    fn copy(&mut self, source: &[u8], destination: &[u8]) -> Result<(), Failure> {
        let (from_folder, files) = self.sources(source)?;
        let destination_text = cp437::glyphs(destination);
        let (to_folder, pattern) =
            self.copy_target(destination, files.len()).map_err(Failure::at(&destination_text))?;
        for file in files {
            let from = from_folder.join(file.name);
            let to =
                to_folder.join(pattern.apply(file.name).map_err(Failure::at(&destination_text))?);
            if from == to {
                return Err(Failure::at(&to)(DriveError::AccessDenied));
            }
            let bytes = self.on_drives(|drives| drives.read(&from)).map_err(Failure::at(&from))?;
            self.write(&to, bytes, file.modified).map_err(Failure::at(&to))?;
        }
        Ok(())
    }

    fn unpack(&mut self, source: &[u8], destination: &[u8], is_quiet: bool) -> Result<(), Failure> {
        let (from_folder, archives) = self.sources(source)?;
        let folder = self.folder(destination).map_err(Failure::at(&cp437::glyphs(destination)))?;
        for path in archives.iter().map(|archive| from_folder.join(archive.name)) {
            let archive =
                self.on_drives(|drives| drives.read(&path)).map_err(Failure::at(&path))?;
            let damaged = |problem| Failure::Archive(path.clone(), problem);
            let members = pea::members(&archive).map_err(|error| damaged(error.to_string()))?;
            let mut rest = &members[..];
            while !rest.is_empty() {
                let batch;
                (batch, rest) = rest.split_at(batch_length(rest));
                let files: Result<Vec<_>, _> = batch.iter().map(unpack_member).collect();
                for ((name, bytes), member) in files.map_err(damaged)?.into_iter().zip(batch) {
                    if !is_quiet {
                        self.print(&[b"Unpacking ", &name.to_bytes()[..], b"\n"].concat());
                    }
                    let to = folder.join(name);
                    self.write(&to, Arc::new(bytes), member.modified).map_err(Failure::at(&to))?;
                }
            }
        }
        Ok(())
    }
}

fn batch_length(members: &[Member<'_>]) -> usize {
    let mut total_bytes = 0;
    let fits = |member: &&Member<'_>| {
        total_bytes += u64::from(member.size_bytes);
        total_bytes <= BATCH_BYTES
    };
    members.iter().take_while(fits).count().max(1)
}

fn unpack_member(member: &Member<'_>) -> Result<(Name, Vec<u8>), String> {
    let name = Name::parse(member.name).ok().filter(|name| !name.is_device()).ok_or_else(|| {
        format!("member {}: its name is not that of a DOS file", cp437::glyphs(member.name))
    })?;
    Ok((name, member.unpack().map_err(|error| error.to_string())?))
}
