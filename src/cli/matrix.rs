//! `beige matrix`, and the options that it shares with `beige explore`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, ensure};

use super::options::{DiskArgs, HardwareArgs, HostAccess, KeyArgs, ScriptArgs, values};
use crate::dos::DosVersion;
use crate::formats::text;
use crate::frontend::capture::encode_png;
use crate::frontend::host_io::{tell, write_output};
use crate::lab::Setup;
use crate::lab::matrix::{Expected, Plan, RUN_LIMIT};
use crate::{Builder, Encoding, Model, Pc};

const EXAMPLES: &str = "\
Examples:
  beige matrix DETECT.COM --html cards.html
  beige matrix disk1.img disk2.img --keys 'C{ENTER}{ENTER}' --json good.json
  beige matrix disk1.img disk2.img --keys 'C{ENTER}{ENTER}' --expect good.json --junit tests.xml
  beige matrix SETUP.IEA --machine cga,ega --memory 256,640 --dos-version 2.11,5.00

Exit status: 0; 1 if --expect finds a change; 125 if beige could not do the job.";

/// Run the same disks and keys on every machine, and show which probe made them differ
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    lab: LabArgs,
    /// The guest's command line
    #[arg(last = true, value_name = "ARGS", help_heading = "Arguments")]
    arguments: Vec<String>,
    #[command(flatten)]
    keys: KeyArgs,
    /// Start the first disk's boot sector, without the built-in DOS
    #[arg(long, conflicts_with = "start", help_heading = "Run")]
    boot: bool,
    /// Stop each PC after this many emulated seconds [default: 600, within 40 seconds of host time]
    #[arg(long, value_name = "N", value_parser = values::seconds, help_heading = "Run")]
    seconds: Option<Duration>,
    /// Write one page with the screenshots, the probes side by side and the files
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    html: Option<PathBuf>,
    /// Write the whole result; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    json: Option<PathBuf>,
    /// Write a JUnit test case for each machine
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    junit: Option<PathBuf>,
    /// Compare with a result that --json saved, and exit 1 on a change
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    expect: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub struct LabArgs {
    /// Disk images, folders or zips, as the disks of A:; or the file to run. None is ever written
    #[arg(value_name = "TARGET", required_unless_present = "drive")]
    targets: Vec<PathBuf>,
    /// What to run from the disks [default: the one *.IEA]
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
    /// The machines to try, with commas [default: all eight]
    #[arg(long, value_delimiter = ',', value_parser = values::model(), ignore_case = true, help_heading = "Machine")]
    machine: Vec<Model>,
    /// The sizes of base memory to try, with commas
    #[arg(long, value_name = "KB", value_delimiter = ',', value_parser = values::memory_kb, help_heading = "Machine")]
    memory: Vec<u16>,
    /// The versions of DOS to try, with commas
    #[arg(long, value_name = "X.YY", value_delimiter = ',', value_parser = values::dos_version, help_heading = "Machine")]
    dos_version: Vec<DosVersion>,
    #[command(flatten)]
    hardware: HardwareArgs,
    #[command(flatten)]
    pub disks: DiskArgs,
    #[command(flatten)]
    script: ScriptArgs,
}

impl LabArgs {
    pub fn builder(&self) -> anyhow::Result<Builder> {
        let builder = self.script.apply(self.hardware.apply(Pc::builder()));
        let builder = self.disks.apply(builder, &self.targets, HostAccess::ReadOnly)?;
        Ok(self.start.iter().fold(builder, |builder, name| builder.start(name)))
    }

    pub fn setups(&self) -> anyhow::Result<Vec<Setup>> {
        let machine_count =
            if self.machine.is_empty() { Model::ALL.len() } else { self.machine.len() };
        let count = machine_count * self.memory.len().max(1) * self.dos_version.len().max(1);
        ensure!(count <= RUN_LIMIT, "these lists make {count} PCs; the limit is {RUN_LIMIT}");
        Ok(Setup::product(&self.machine, &self.memory, &self.dos_version))
    }

    fn title(&self) -> String {
        let names = self.targets.iter().map(|path| path.file_name().unwrap_or(path.as_os_str()));
        let names = names.map(|name| name.to_string_lossy().into_owned());
        names.chain(self.start.clone()).collect::<Vec<_>>().join(" ")
    }
}

pub fn run(args: Args) -> anyhow::Result<u8> {
    let expected = args.expect.as_deref().map(read_expected).transpose()?;
    let builder = args.lab.builder()?;
    let builder = args.arguments.iter().fold(builder, |builder, word| builder.argument(word));
    let plan = Plan {
        builder: if args.boot { builder.boot() } else { builder },
        setups: args.lab.setups()?,
        keys: args.keys.load(args.lab.script.text.encoding)?,
        time_limit: args.seconds,
        takes_pictures: args.html.is_some(),
    };
    let matrix = plan.run()?;
    let changes = expected.map(|expected| expected.changes(&matrix));

    let title = args.lab.title();
    if let Some(path) = &args.html {
        write_output(path, matrix.html(&title, encode_png).as_bytes())?;
    }
    if let Some(path) = &args.json {
        write_output(path, matrix.json()?.as_bytes())?;
    }
    if let Some(path) = &args.junit {
        write_output(path, matrix.junit(&title, changes.as_deref()).as_bytes())?;
    }
    let mut outputs = [&args.html, &args.json, &args.junit].into_iter().flatten();
    if outputs.all(|path| path != Path::new("-")) {
        io::stdout().write_all(matrix.to_string().as_bytes())?;
    }
    let Some(changes) = changes else { return Ok(0) };
    changes
        .iter()
        .for_each(|change| tell(format_args!("changed on {}: {}", change.machine, change.what)));
    if changes.is_empty() {
        tell("the result is as expected");
    }
    Ok(u8::from(!changes.is_empty()))
}

fn read_expected(path: &Path) -> anyhow::Result<Expected> {
    let read = || -> anyhow::Result<Expected> {
        let json = text::to_unicode(&std::fs::read(path)?, Encoding::Auto, Encoding::Utf8)?;
        Ok(Expected::parse(&json)?)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}
