//! `beige check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::options::{DiskArgs, HostAccess, TextArgs};
use crate::runner::report::STATUS_FAILED;
use crate::{Diagnostic, Pc};

/// Past this many, one mistake is usually repeating itself.
const SHOWN_LIMIT: usize = 200;

const EXAMPLES: &str = "\
Examples:
  beige check INSTALL.IEA
  beige check --strict disk1.img
  beige check --lang fido dial.txt

Exit status: 1 if there is an error, 0 if there are none or only warnings.";

/// Find errors and warnings in scripts, without running them
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Scripts, or disks that hold one
    #[arg(value_name = "SCRIPT", required = true)]
    scripts: Vec<PathBuf>,
    #[command(flatten)]
    text: TextArgs,
}

pub fn run(args: Args) -> anyhow::Result<u8> {
    let mut status: u8 = 0;
    for script in &args.scripts {
        match check(script, &args.text) {
            Ok(diagnostics) => {
                print(script, &diagnostics)?;
                status = status.max(diagnostics.iter().any(Diagnostic::is_error).into());
            }
            Err(error) => {
                super::report_error(&error);
                status = STATUS_FAILED;
            }
        }
    }
    Ok(status)
}

fn check(script: &Path, text: &TextArgs) -> anyhow::Result<Vec<Diagnostic>> {
    let builder = DiskArgs::default().apply(
        text.apply(Pc::builder()),
        &[script.into()],
        HostAccess::ReadOnly,
    )?;
    Ok(builder.check()?)
}

fn print(script: &Path, diagnostics: &[Diagnostic]) -> io::Result<()> {
    let (errors, warnings): (Vec<&Diagnostic>, Vec<&Diagnostic>) =
        diagnostics.iter().partition(|found| found.is_error());
    let mut out = io::BufWriter::new(io::stdout().lock());
    for diagnostic in errors.iter().chain(&warnings).take(SHOWN_LIMIT) {
        writeln!(out, "{diagnostic}\n")?;
    }
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let counts = match (errors.len(), warnings.len()) {
        (0, 0) => "ok".into(),
        (0, warnings) => counted(warnings, "warning"),
        (errors, warnings) => {
            format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"))
        }
    };
    let cut = if diagnostics.len() > SHOWN_LIMIT {
        format!("; the first {SHOWN_LIMIT} are shown")
    } else {
        String::new()
    };
    writeln!(out, "{}: {counts}{cut}", script.display())?;
    out.flush()
}
