//! `beige run`.

use std::path::PathBuf;

use super::options::{DiskArgs, HardwareArgs, HostAccess, ModelArgs, ScriptArgs};
use super::play::{Extras, PlayArgs};
use crate::{Builder, Pc};

const EXAMPLES: &str = "\
Examples:
  beige run disk1.img disk2.img --drive C=games
  beige run disks.zip --machine tandy --keys 'C{ENTER}{ENTER}' --ui none --screen -
  beige run tools/MASM.EXE --drive C=tools --ui none -- 'HELLO;'
  beige run freedos.img --boot
  beige run --load-state beige.state";

/// Run an install set, a script or a DOS program
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Disk images, folders or zips, as the disks of A:; or a script, .COM, .EXE or .BAT
    #[arg(value_name = "TARGET", required_unless_present_any = ["load_state", "drive"])]
    targets: Vec<PathBuf>,
    /// The guest's command line
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
    /// What to run from the disks [default: the one *.IEA]
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
    /// Start the first disk's boot sector, without the built-in DOS
    #[arg(long, conflicts_with = "start")]
    boot: bool,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    hardware: HardwareArgs,
    #[command(flatten)]
    disks: DiskArgs,
    #[command(flatten)]
    script: ScriptArgs,
    #[command(flatten)]
    play: PlayArgs,
}

pub fn run(args: Args) -> anyhow::Result<u8> {
    let pc = args.play.start(&args.model, &args.disks, || args.builder())?;
    let extras = Extras { encoding: args.script.text.encoding, ..Extras::default() };
    Ok(args.play.play(pc, extras)?.close())
}

impl Args {
    fn builder(&self) -> anyhow::Result<Builder> {
        let builder = self.script.apply(self.hardware.apply(self.model.apply(Pc::builder())));
        let builder = self.disks.apply(builder, &self.targets, HostAccess::Write)?;
        let builder =
            self.arguments.iter().fold(builder, |builder, argument| builder.argument(argument));
        Ok(match &self.start {
            Some(name) => builder.start(name),
            None if self.boot => builder.boot(),
            None => builder,
        })
    }
}
