//! `beige unpack`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};

use super::list::files_and_bytes;
use crate::Disk;
use crate::drives::{self, HARD_DISK_BYTES, Name};
use crate::formats::{cp437, foreign, iea, pea};
use crate::frontend::host_io::tell;

const EXAMPLES: &str = "\
Examples:
  beige unpack disk1.img --to disk1      the files of a disk
  beige unpack PROGRAM.PEA --to game     the members of an archive
  beige unpack STUDIO.IEA --to .         the script, as STUDIO.TXT";

/// Take the files out of a disk or an archive, or the text out of a packed script
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Disk images or zips, PEA archives or IEA scripts
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The folder to write to, made if missing. Files of the same name are replaced
    #[arg(long, short = 'o', value_name = "DIR", default_value = ".")]
    to: PathBuf,
    /// Write a script as it is stored (code page 437, CR) and not as UTF-8
    #[arg(long)]
    raw: bool,
}

/// A file given to `list` or `unpack`, by what its content shows it to be.
pub enum Packed {
    Disks(Vec<Disk>),
    Archive(Vec<u8>),
    Script(Vec<u8>),
    Other(Vec<u8>),
}

impl Packed {
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let is_disk = Disk::is_disk(path);
        let disk_error = match is_disk.then(|| Disk::open(path)) {
            Some(Ok(disks)) => return Ok(Self::Disks(disks)),
            other => other.and_then(Result::err),
        };
        let has_extension =
            |known| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(known));
        Ok(match (read_file(path), disk_error) {
            (Ok(bytes), _) if pea::is_pea(&bytes) => Self::Archive(bytes),
            (_, Some(error)) => return Err(error.into()),
            (Ok(bytes), _) if iea::is_iea(&bytes) => Self::Script(bytes),
            (Ok(bytes), _) if has_extension("pea") => Self::Archive(bytes),
            (Ok(bytes), _) if has_extension("iea") && bytes.contains(&0) => Self::Script(bytes),
            (bytes, None) => Self::Other(bytes?),
        })
    }

    pub fn unknown(path: &Path, bytes: &[u8]) -> anyhow::Error {
        let what = match bytes {
            [] => "an empty file",
            [b'M', b'Z', ..] => "a program",
            _ if !bytes.iter().take(foreign::OPENING_BYTES).any(|&byte| byte == 0) => "plain text",
            _ => "of an unknown kind",
        };
        anyhow!("{}: it is {what}, not a disk, a PEA archive or an IEA script", path.display())
    }
}

/// Refuses a pipe or a device, which may never end.
pub fn read_file(path: &Path) -> anyhow::Result<Vec<u8>> {
    let read = || {
        let metadata = fs::metadata(path)?;
        ensure!(metadata.is_file(), "it is not a file");
        ensure!(
            metadata.len() <= HARD_DISK_BYTES,
            "it is larger than {} MB",
            HARD_DISK_BYTES >> 20
        );
        Ok(fs::read(path)?)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// Returns the exit status.
pub fn run(args: Args) -> anyhow::Result<u8> {
    ensure!(!args.to.is_file(), "--to {}: that is a file, not a folder", args.to.display());
    for path in &args.files {
        let summary = match Packed::open(path)? {
            Packed::Disks(disks) => unpack_disks(&disks, &args.to),
            Packed::Archive(bytes) => unpack_archive(&bytes, &args.to),
            Packed::Script(bytes) => unpack_script(path, &bytes, &args),
            Packed::Other(bytes) => return Err(Packed::unknown(path, &bytes)),
        };
        let summary = summary.with_context(|| path.display().to_string())?;
        tell(format!("unpacked {}: {summary}", cp437::printable(&path.display().to_string())));
    }
    Ok(0)
}

/// Writing through a disk keeps every name inside the folder, and every file whole.
fn open_folder(folder: &Path) -> anyhow::Result<Disk> {
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(Disk::attach(folder)?)
}

fn check_total(size_bytes: u64) -> anyhow::Result<()> {
    let limit_mb = HARD_DISK_BYTES >> 20;
    ensure!(size_bytes <= HARD_DISK_BYTES, "it unpacks to more than the limit of {limit_mb} MB");
    Ok(())
}

/// The disks of a set go to `DISK1`, `DISK2` and so on, which `beige run` takes as a set again.
fn unpack_disks(disks: &[Disk], folder: &Path) -> anyhow::Result<String> {
    let mut target = open_folder(folder)?;
    let (mut file_count, mut size_bytes, mut labels) = (0, 0, String::new());
    for (index, disk) in disks.iter().enumerate() {
        let top = Name::parse(format!("DISK{}", index + 1).as_bytes())?;
        let top = if disks.len() > 1 { &[top][..] } else { &[] };
        for (inner, entry) in disk.walk()? {
            let path = [&inner[..], &[entry.name]].concat();
            let copy = target.copy_from(disk, &path, &[top, &path].concat());
            copy.with_context(|| entry.name.to_string())?;
            file_count += usize::from(!entry.is_folder());
            size_bytes += u64::from(entry.size_bytes);
        }
        if let label @ [_, ..] = &disk.label()?[..] {
            let number = if top.is_empty() { String::new() } else { format!("{}=", index + 1) };
            labels += &format!(" --label '{number}{}'", cp437::glyphs(label));
        }
    }
    let advice = if labels.is_empty() { "" } else { "; a folder has no label, so run it with" };
    Ok(files_and_bytes(file_count, size_bytes) + advice + &labels)
}

fn unpack_archive(archive: &[u8], folder: &Path) -> anyhow::Result<String> {
    let members = pea::members(archive)?;
    let context = |member: &pea::Member| format!("member {}", cp437::glyphs(member.name));
    let (mut names, mut size_bytes) = (Vec::new(), 0);
    for member in &members {
        let name = Name::parse(member.name).ok().filter(|name| !name.is_device());
        names.push(name.context("that is no name for a file").with_context(|| context(member))?);
        size_bytes += u64::from(member.size_bytes);
        check_total(size_bytes).with_context(|| context(member))?;
    }
    let mut target = open_folder(folder)?;
    for (member, name) in members.iter().zip(names) {
        let bytes = member.unpack()?;
        target.write(&[name], bytes.into(), member.modified).with_context(|| context(member))?;
    }
    Ok(files_and_bytes(members.len(), size_bytes))
}

fn unpack_script(path: &Path, packed: &[u8], args: &Args) -> anyhow::Result<String> {
    let script = iea::decode(packed)?;
    let text = if args.raw { script } else { iea::to_text(&script).into_bytes() };
    let target = args.to.join(path.file_name().unwrap_or_default()).with_extension("TXT");
    ensure!(target.canonicalize().ok() != path.canonicalize().ok(), "its text would replace it");
    fs::create_dir_all(&args.to)
        .and_then(|()| drives::replace_file(&target, &text))
        .with_context(|| format!("cannot write {}", target.display()))?;
    Ok(cp437::printable(&target.display().to_string()))
}
