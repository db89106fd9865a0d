//! `beige shell`.

use std::path::PathBuf;

use super::options::{DiskArgs, HardwareArgs, HostAccess, ModelArgs, values};
use super::play::{Extras, PlayArgs};
use crate::{Encoding, Pc};

const EXAMPLES: &str = "\
Examples:
  beige shell --drive C=games
  beige shell disk1.img --ui none -- DIR /W";

/// Open a DOS prompt
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Disk images, folders or zips, as the disks of A:. With none, the prompt starts on C:
    #[arg(value_name = "DISK")]
    targets: Vec<PathBuf>,
    /// One command to run, in place of the prompt
    #[arg(last = true)]
    command: Vec<String>,
    /// How batch files and key files are encoded [default: auto]
    #[arg(long, value_parser = values::encoding(), ignore_case = true)]
    encoding: Option<Encoding>,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    hardware: HardwareArgs,
    #[command(flatten)]
    disks: DiskArgs,
    #[command(flatten)]
    play: PlayArgs,
}

pub fn run(args: Args) -> anyhow::Result<u8> {
    let pc = args.play.start(&args.model, &args.disks, || {
        let builder = args
            .hardware
            .apply(args.model.apply(Pc::builder().encoding(args.encoding.unwrap_or_default())));
        let builder = args.disks.apply(builder, &args.targets, HostAccess::Write)?.shell();
        Ok(args.command.iter().fold(builder, |builder, word| builder.argument(word)))
    })?;
    Ok(args.play.play(pc, Extras { encoding: args.encoding, ..Extras::default() })?.close())
}
