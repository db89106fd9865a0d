//! Turns targets and `--drive` into disks, and finds what to start.

use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use super::values;
use crate::drives::{DosPath, Drive, HARD_DISK_BYTES};
use crate::runner::is_program_name;
use crate::{Builder, Disk, Language};

const IN_MEMORY: &str = ":memory:";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HostAccess {
    Write,
    /// Even the drives that `--drive` names keep their writes in memory.
    ReadOnly,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DriveSpec {
    pub drive: Drive,
    /// `None` for a disk in memory.
    path: Option<PathBuf>,
    label: Option<String>,
    capacity_bytes: Option<u64>,
    write_protected: bool,
}

#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "Drives")]
pub struct DiskArgs {
    /// A host folder (made if missing) or an image, as a drive. Nothing else on the host is written
    ///
    /// After the path come any of ",label=NAME", ",size=20M" and ",ro" (write-protected).
    /// The path :memory: is an empty disk in memory. May be repeated.
    #[arg(long, value_name = "C=PATH", value_parser = parse_drive)]
    pub drive: Vec<DriveSpec>,
    /// The volume label of a disk that lost it when copied to a folder; repeat it for the next disk
    #[arg(long, value_name = "[N=]NAME")]
    pub label: Vec<String>,
    /// Who changes the disk in A: when the guest asks for another
    #[arg(long, value_parser = ["auto", "manual"], value_name = "WHO")]
    pub swap: Option<String>,
}

fn parse_drive(text: &str) -> Result<DriveSpec, String> {
    let usage = || "give a letter and a path, such as C=games".to_owned();
    let (letter, mut path) = text.split_once('=').ok_or_else(usage)?;
    let &[letter] = letter.trim_end_matches(':').as_bytes() else { return Err(usage()) };
    let drive = Drive::from_letter(letter).ok_or_else(usage)?;
    let mut spec =
        DriveSpec { drive, path: None, label: None, capacity_bytes: None, write_protected: false };
    // From the right, so that a path may hold commas.
    while let Some((before, setting)) = path.rsplit_once(',') {
        match setting.split_once('=') {
            Some(("label", label)) => spec.label = Some(label.into()),
            Some(("size" | "capacity", size)) => {
                spec.capacity_bytes = Some(values::size_bytes(size)?)
            }
            None if ["ro", "readonly", "read-only"].contains(&setting) => {
                spec.write_protected = true
            }
            Some((name, _)) if !Path::new(path).exists() => {
                return Err(format!(
                    "a drive has no setting \"{name}\"; it takes label=NAME, size=20M and ro"
                ));
            }
            _ => break,
        }
        path = before;
    }
    // A shell leaves a tilde alone after `C=`.
    let in_home =
        path.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
    spec.path = (path != IN_MEMORY).then(|| in_home.unwrap_or_else(|| path.into()));
    if path.is_empty() { Err(usage()) } else { Ok(spec) }
}

impl DriveSpec {
    pub fn open(&self, access: HostAccess) -> anyhow::Result<Disk> {
        let mut disk = match &self.path {
            None => Disk::blank(HARD_DISK_BYTES),
            Some(path) if access == HostAccess::Write => Disk::attach(path)?,
            Some(path) => Disk::overlay(path)?,
        };
        disk = self.label.iter().fold(disk, |disk, label| disk.with_label(label));
        disk = self.capacity_bytes.into_iter().fold(disk, Disk::with_capacity);
        Ok(if self.write_protected { disk.write_protected() } else { disk })
    }
}

impl DiskArgs {
    /// Gives the builder its drives and the disks of A:. A script or program among the targets is started.
    pub fn apply(
        &self,
        builder: Builder,
        targets: &[PathBuf],
        access: HostAccess,
    ) -> anyhow::Result<Builder> {
        let (mut guests, mut disks): (Vec<&Path>, Vec<Disk>) = (Vec::new(), Vec::new());
        for target in targets {
            target.metadata().with_context(|| format!("cannot read {}", target.display()))?;
            if is_guest(target) {
                guests.push(target);
            } else {
                disks.extend(Disk::open(target)?);
            }
        }
        if let [first, second, ..] = guests[..] {
            let (first, second) = (first.display(), second.display());
            bail!(
                "both {first} and {second} look like something to run; a program's arguments go after --"
            );
        }
        self.apply_disks(builder, guests.first().copied(), disks, access)
    }

    /// `guest` is a script or program on the host.
    pub fn apply_disks(
        &self,
        builder: Builder,
        guest: Option<&Path>,
        mut disks: Vec<Disk>,
        access: HostAccess,
    ) -> anyhow::Result<Builder> {
        let mut builder = builder.swap_disks(self.swap.as_deref() != Some("manual"));
        let mut drives: Vec<(Drive, Disk)> = Vec::new();
        for spec in &self.drive {
            if drives.iter().any(|&(drive, _)| drive == spec.drive) {
                bail!("--drive names {}: twice", spec.drive.letter());
            }
            drives.push((spec.drive, spec.open(access)?));
        }
        if let Some(guest) = guest {
            builder = start_from_host(builder, guest, &drives, &mut disks)?;
        }
        let builder = drives
            .into_iter()
            .fold(builder, |builder, (drive, disk)| builder.drive(drive.letter(), disk));
        Ok(self.labelled(disks)?.into_iter().fold(builder, Builder::disk))
    }

    fn labelled(&self, disks: Vec<Disk>) -> anyhow::Result<Vec<Disk>> {
        let mut labels: Vec<Option<&str>> = vec![None; disks.len()];
        for (position, given) in self.label.iter().enumerate() {
            let numbered = given
                .split_once('=')
                .and_then(|(number, label)| Some((number.parse::<usize>().ok()?, label)));
            let (number, label) = numbered.unwrap_or((position + 1, given));
            let missing = || {
                format!("--label {given}: there is no disk {number}; the set has {}", disks.len())
            };
            *labels.get_mut(number.wrapping_sub(1)).with_context(missing)? = Some(label);
        }
        Ok(disks
            .into_iter()
            .zip(labels)
            .map(|(disk, label)| label.into_iter().fold(disk, Disk::with_label))
            .collect())
    }
}

/// Whether a target is a script or a program, and so not a disk.
fn is_guest(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_named_so = is_program_name(&name) || Language::from_file_name(&name).is_some();
    // A pipe can be read only once, so it is not looked into.
    !path.is_dir() && (is_named_so || !path.is_file() || !Disk::is_disk(path))
}

/// A file inside a `--drive` folder runs from there. Else its own folder becomes the first disk of A:,
/// except for a script that comes with disks of its own.
fn start_from_host(
    builder: Builder,
    guest: &Path,
    drives: &[(Drive, Disk)],
    disks: &mut Vec<Disk>,
) -> anyhow::Result<Builder> {
    let shown = guest.display().to_string();
    let target = guest.canonicalize().ok().filter(|target| guest.is_symlink() && target.is_file());
    let guest = target.as_deref().unwrap_or(guest);
    let on_drive = |drive: Drive, disk: &Disk| {
        disk.locate_host_file(guest).map(|parts| DosPath { drive, parts })
    };
    let mut path = drives.iter().find_map(|(drive, disk)| on_drive(*drive, disk));
    if path.is_none() && guest.is_file() && (disks.is_empty() || is_program_name(&shown)) {
        let folder = guest
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        disks.insert(0, Disk::view_folder(folder)?);
        path = on_drive(Drive::A, &disks[0]);
    }
    Ok(match path {
        Some(path) => builder.start(&path.to_string()).shown_name(shown),
        None if is_program_name(&shown) => {
            bail!("{shown} is not a file that DOS can be given")
        }
        None => builder
            .script(&shown, read_script(guest).with_context(|| format!("cannot read {shown}"))?),
    })
}

/// Stops just past the limit on scripts, so that an endless device is refused like a large file.
pub fn read_script(path: &Path) -> std::io::Result<Vec<u8>> {
    use std::io::Read;
    let mut bytes: Vec<u8> = Vec::new();
    let limit_bytes = crate::guests::source::SCRIPT_LIMIT_BYTES as u64 + 1;
    std::fs::File::open(path)?.take(limit_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}
