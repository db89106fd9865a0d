//! `beige list`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::unpack::Packed;
use crate::Disk;
use crate::drives::Name;
use crate::formats::calendar::DateTime;
use crate::formats::{cp437, iea, pea};
use crate::frontend::host_io::write_output;
use crate::guests::epi;

const EXAMPLES: &str = "\
Examples:
  beige list disk1.img disk2.img    the labels and files of two disks
  beige list PROGRAM.PEA            the members of an archive
  beige list STUDIO.IEA             the text of a packed script";

/// Show what a disk, an archive or a packed script holds
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Disk images, folders or zips, PEA archives, IEA scripts, or compiled EPI programs
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

/// Returns the exit status.
pub fn run(args: Args) -> anyhow::Result<u8> {
    for (index, path) in args.files.iter().enumerate() {
        let context = || path.display().to_string();
        let listing = match Packed::open(path)? {
            Packed::Disks(disks) => {
                let listings: anyhow::Result<Vec<_>> = disks.iter().map(list_disk).collect();
                listings?.join("\n")
            }
            Packed::Archive(bytes) => list_archive(&bytes).with_context(context)?,
            Packed::Script(bytes) => list_script(&iea::decode(&bytes).with_context(context)?),
            Packed::Other(bytes) if epi::is_listable(&context(), &bytes) => {
                epi::disassemble(&context(), &bytes)?
            }
            Packed::Other(bytes) => return Err(Packed::unknown(path, &bytes)),
        };
        let gap = if index == 0 { "" } else { "\n" };
        write_output(Path::new("-"), (gap.to_string() + &listing).as_bytes())?;
    }
    Ok(0)
}

pub fn files_and_bytes(file_count: usize, size_bytes: u64) -> String {
    format!("{file_count} file{}, {size_bytes} bytes", if file_count == 1 { "" } else { "s" })
}

fn list_disk(disk: &Disk) -> anyhow::Result<String> {
    let context = || disk.name().to_string();
    let mut text = match &disk.label().with_context(context)?[..] {
        [] => format!("{}: no label\n", disk.name()),
        label => format!("{}: label {}\n", disk.name(), cp437::glyphs(label)),
    };
    let (mut file_count, mut size_bytes) = (0, 0);
    for (folder, entry) in disk.walk().with_context(context)? {
        let path: Vec<_> = folder.iter().chain([&entry.name]).map(Name::to_string).collect();
        let size = if entry.is_folder() { "<DIR>".into() } else { entry.size_bytes.to_string() };
        writeln!(text, "{size:>10}  {}  {}", DateTime::from(entry.modified), path.join("\\"))?;
        file_count += usize::from(!entry.is_folder());
        size_bytes += u64::from(entry.size_bytes);
    }
    text += &files_and_bytes(file_count, size_bytes);
    if disk.is_image() {
        write!(text, ", {} bytes free", disk.space()?.free_bytes())?;
    }
    Ok(text + "\n")
}

fn list_archive(archive: &[u8]) -> anyhow::Result<String> {
    let members = pea::members(archive)?;
    let mut text =
        format!("{:>10}{:>10}  {:<8}{:<21}Name\n", "Size", "Packed", "Method", "Modified");
    for pea::Member { name, modified, method, size_bytes, packed, .. } in &members {
        let (modified, name) = (DateTime::from(*modified), cp437::glyphs(name));
        writeln!(text, "{size_bytes:>10}{:>10}  {method:<8}{modified}  {name}", packed.len())?;
    }
    let size_bytes = members.iter().map(|member| u64::from(member.size_bytes)).sum();
    Ok(text + &files_and_bytes(members.len(), size_bytes) + "\n")
}

fn list_script(script: &[u8]) -> String {
    let show = |character| match character {
        '\t' | '\n' => character,
        _ if character.is_ascii() => cp437::glyph(character as u8),
        _ => character,
    };
    let text: String = iea::to_text(script).chars().map(show).collect();
    if text.is_empty() || text.ends_with('\n') { text } else { text + "\n" }
}
