//! `beige pack`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail, ensure};

use super::list::files_and_bytes;
use super::options::values;
use super::unpack::read_file;
use crate::drives::{self, Floppy, HARD_DISK_BYTES, LABEL_BYTES, Name, attribute};
use crate::formats::calendar::{DateTime, Timestamp, days_in_month};
use crate::formats::{cp437, iea, pea, text};
use crate::frontend::host_io::{tell, write_output};
use crate::{Disk, DriveError, Encoding};

const EXAMPLES: &str = "\
Examples:
  beige pack GAME.EXE LEVELS.DAT --to PROGRAM.PEA             an archive
  beige pack script.txt --to STUDIO.IEA                       a packed script
  beige pack disk1 --to disk1.img --size 360K --label DISK1   a floppy image from a folder";

/// Make a PEA archive from files, an IEA script from text, or a floppy image from a folder
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, and folders whose content is taken. Long names are shortened
    #[arg(value_name = "FILE", required = true)]
    inputs: Vec<PathBuf>,
    /// The file to make
    #[arg(long, short = 'o', alias = "output", value_name = "FILE")]
    to: PathBuf,
    /// What to make [default: told from the extension of --to]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// The size of a floppy: 160K, 180K, 320K, 360K, 720K, 1.2M, 1.44M or 2.88M [default: the
    /// smallest from 360K up that holds the files]
    #[arg(long, value_parser = floppy)]
    size: Option<Floppy>,
    /// The volume label of a floppy
    #[arg(long, value_parser = label)]
    label: Option<String>,
    /// Give every file this date in place of its own, as in 1989-11-23 or "1989-11-23 14:35:20"
    #[arg(long, value_parser = timestamp)]
    date: Option<Timestamp>,
    /// How the text of a script is encoded [default: auto]
    #[arg(long, value_parser = values::encoding(), ignore_case = true)]
    encoding: Option<Encoding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// An archive of files
    Pea,
    /// A packed install script
    Iea,
    /// A raw floppy image
    Img,
}

/// A floppy's megabyte has 1,000 KB.
fn floppy(text: &str) -> Result<Floppy, &'static str> {
    let number: f64 = text.trim_end_matches(['K', 'k', 'M', 'm', 'B', 'b']).parse().unwrap_or(0.0);
    let size_kb = if number < 3.0 { (number * 1000.0).round() } else { number };
    let found = Floppy::ALL.into_iter().find(|floppy| f64::from(floppy.size_kb) == size_kb);
    found.ok_or("a floppy has 160K, 180K, 320K, 360K, 720K, 1.2M, 1.44M or 2.88M")
}

fn label(text: &str) -> Result<String, String> {
    let fits = text.chars().count() <= LABEL_BYTES
        && text.chars().all(|it| !it.is_control() && cp437::from_char(it).is_some());
    let problem = || format!("a label has up to {LABEL_BYTES} characters of code page 437");
    fits.then(|| text.into()).ok_or_else(problem)
}

fn timestamp(text: &str) -> Result<Timestamp, &'static str> {
    const USAGE: &str =
        "give a date from 1980 to 2107, as in 1989-11-23 or \"1989-11-23 14:35:20\"";
    let (year, rest) = text.split_once('-').ok_or(USAGE)?;
    let numbers: Result<Vec<u8>, _> = rest.split(['-', ' ', 'T', ':']).map(str::parse).collect();
    match (year.parse(), &[numbers.or(Err(USAGE))?, vec![0; 3]].concat()[..]) {
        (
            Ok(year @ 1980..=2107),
            &[month @ 1..=12, day, hour @ ..24, minute @ ..60, second @ ..60, ..],
        ) if (1..=days_in_month(year, month)).contains(&day) => {
            Ok(DateTime { year, month, day, hour, minute, second }.into())
        }
        _ => Err(USAGE),
    }
}

/// A file or a folder to pack.
struct Item {
    path: Vec<Name>,
    modified: Timestamp,
    /// `None` for a folder.
    bytes: Option<Arc<Vec<u8>>>,
}

/// Returns the exit status.
pub fn run(args: Args) -> anyhow::Result<u8> {
    let format = args.format.map_or_else(|| format_of(&args.to), Ok)?;
    let is_for_floppy = args.size.is_some() || args.label.is_some();
    ensure!(format == Format::Img || !is_for_floppy, "--size and --label are for floppy images");
    let is_output = |input: &PathBuf| {
        args.to.canonicalize().is_ok_and(|to| input.canonicalize().is_ok_and(|input| input == to))
    };
    ensure!(!args.inputs.iter().any(is_output), "{} would replace an input", args.to.display());
    let (bytes, summary) = match format {
        Format::Iea => pack_script(&args)?,
        Format::Pea => pack_archive(&gather(&args)?)?,
        Format::Img => pack_floppy(&gather(&args)?, &args)?,
    };
    write_output(&args.to, &bytes)?;
    tell(format!("packed {summary} into {}", cp437::printable(&args.to.display().to_string())));
    Ok(0)
}

fn format_of(path: &Path) -> anyhow::Result<Format> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("pea" | "ea") => Ok(Format::Pea),
        Some("iea") => Ok(Format::Iea),
        _ if drives::has_image_extension(path) => Ok(Format::Img),
        _ => bail!(
            "{} does not end in .PEA, .IEA or .IMG; say what to make with --format",
            path.display()
        ),
    }
}

fn pack_script(args: &Args) -> anyhow::Result<(Vec<u8>, String)> {
    let [input] = &args.inputs[..] else { bail!("an IEA script is made from one text file") };
    let pack = |bytes: &[u8]| {
        ensure!(!iea::is_iea(bytes), "it is packed already");
        let (export, script) = text::read_cp437(bytes, args.encoding.unwrap_or_default())?;
        ensure!(script.len() <= iea::SCRIPT_LIMIT_BYTES, iea::IeaError::TooLarge);
        let header = export.map(|export| export.header).unwrap_or_default();
        Ok((
            iea::encode_with_header(header, &script),
            format!("a script of {} bytes", script.len()),
        ))
    };
    pack(&read_file(input)?).with_context(|| input.display().to_string())
}

/// Files in the order given, then the content of folders by name.
fn gather(args: &Args) -> anyhow::Result<Vec<Item>> {
    let (folders, files): (Vec<_>, Vec<_>) = args.inputs.iter().partition(|path| path.is_dir());
    let long_name = |path: &&PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into();
    let long_names: Vec<String> = files.iter().map(long_name).collect();
    let mut seen = BTreeSet::new();
    if let Some(twice) = long_names.iter().find(|name| !seen.insert(name.to_uppercase())) {
        bail!("two of the files are called {twice}");
    }
    let mut items = Vec::new();
    for ((file, name), long_name) in
        files.iter().zip(drives::shorten_all(&long_names)).zip(&long_names)
    {
        let bytes = Some(read_file(file)?.into());
        items.push(Item {
            path: vec![name],
            modified: drives::timestamp_of(&file.metadata()?),
            bytes,
        });
        if name.to_string() != long_name.to_uppercase() {
            tell(format!("{} becomes {name}", cp437::printable(long_name)));
        }
    }
    for folder in folders {
        items
            .extend(gather_folder(folder, &args.to).with_context(|| folder.display().to_string())?);
    }
    let mut seen = BTreeSet::new();
    for item in &mut items {
        item.modified = args.date.unwrap_or(item.modified);
        let shown = || item.path.iter().map(Name::to_string).collect::<Vec<_>>().join("\\");
        ensure!(seen.insert(item.path.clone()), "two of the inputs hold {}", shown());
    }
    Ok(items)
}

/// Leaves out what the host hides, such as `.git`, and an earlier output.
fn gather_folder(folder: &Path, output: &Path) -> anyhow::Result<Vec<Item>> {
    let disk = Disk::view_folder(folder)?;
    let mut left_out = Vec::from_iter(disk.locate_host_file(output));
    let (mut items, mut size_bytes) = (Vec::new(), 0);
    for (inner, entry) in disk.walk()? {
        let path = [&inner[..], &[entry.name]].concat();
        if entry.attributes & attribute::HIDDEN != 0 {
            left_out.push(path);
        } else if !left_out.iter().any(|top| path.starts_with(top)) {
            size_bytes += u64::from(entry.size_bytes);
            ensure!(
                size_bytes <= HARD_DISK_BYTES,
                "it holds more than {} MB",
                HARD_DISK_BYTES >> 20
            );
            let bytes = (!entry.is_folder()).then(|| disk.read(&path)).transpose()?;
            items.push(Item { path, modified: entry.modified, bytes });
        }
    }
    Ok(items)
}

fn summarise(items: &[Item]) -> String {
    let files = || items.iter().filter_map(|item| item.bytes.as_ref());
    files_and_bytes(files().count(), files().map(|bytes| bytes.len() as u64).sum())
}

fn pack_archive(items: &[Item]) -> anyhow::Result<(Vec<u8>, String)> {
    ensure!(!items.is_empty(), "there is no file to pack");
    let mut archive = Vec::new();
    for Item { path, modified, bytes } in items {
        let ([name], Some(bytes)) = (&path[..], bytes) else {
            bail!("{} is a folder, and a PEA archive holds only files", path[0]);
        };
        pea::pack(&mut archive, &name.to_bytes(), *modified, bytes)?;
    }
    Ok((archive, summarise(items) + ","))
}

fn pack_floppy(items: &[Item], args: &Args) -> anyhow::Result<(Vec<u8>, String)> {
    const SMALLEST_USUAL_KB: u16 = 360;
    let is_wanted = |floppy: &Floppy| {
        args.size.map_or(floppy.size_kb >= SMALLEST_USUAL_KB, |size| size == *floppy)
    };
    let mut size_kb = 0;
    for floppy in Floppy::ALL.into_iter().filter(is_wanted) {
        size_kb = floppy.size_kb;
        match fill(floppy, items, args.label.as_deref().unwrap_or_default()) {
            Err(DriveError::DiskFull) => {}
            image => {
                return Ok((image?, format!("{}, as a {size_kb} KB floppy,", summarise(items))));
            }
        }
    }
    bail!("a {size_kb} KB floppy has too little room, or too few names, for {}", summarise(items))
}

fn fill(floppy: Floppy, items: &[Item], label: &str) -> Result<Vec<u8>, DriveError> {
    let mut disk = Disk::format(floppy);
    disk.set_label(&cp437::encode_lossy(label))?;
    for Item { path, modified, bytes } in items {
        match bytes {
            Some(bytes) => disk.write(path, Arc::clone(bytes), *modified)?,
            None => disk.make_folder(path, *modified)?,
        }
    }
    disk.to_image()
}
