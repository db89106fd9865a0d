//! `beige compile`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};

use super::options::{read_script, values};
use crate::frontend::host_io::{tell, write_output};
use crate::guests::epi;
use crate::runner::report::STATUS_FAILED;
use crate::{Diagnostic, Encoding};

const EXAMPLES: &str = "\
Examples:
  beige compile GAME.EPI                 writes GAME.EPC
  beige compile GAME.EPI -o out/G.EPC
  beige list GAME.EPC                    disassembles it
  beige run GAME.EPC";

/// Compile an EPI program to word code
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The program's source
    source: PathBuf,
    /// The code file to write; `-` is standard output [default: the source's name with .EPC]
    #[arg(short, long, value_name = "FILE", visible_alias = "to")]
    output: Option<PathBuf>,
    /// How the source is encoded [default: auto]
    #[arg(long, value_parser = values::encoding(), ignore_case = true)]
    encoding: Option<Encoding>,
}

/// Returns the exit status.
pub fn run(args: Args) -> anyhow::Result<u8> {
    let name = args.source.display().to_string();
    let source = read_script(&args.source).with_context(|| format!("cannot read {name}"))?;
    let output = args.output.unwrap_or_else(|| {
        let extension = match args.source.extension().and_then(|found| found.to_str()) {
            Some(found) if found.contains(char::is_lowercase) => epi::CODE_EXTENSION.to_lowercase(),
            _ => epi::CODE_EXTENSION.into(),
        };
        args.source.with_extension(extension)
    });
    let is_source = |path| output.canonicalize().is_ok_and(|output| output == path);
    ensure!(!args.source.canonicalize().is_ok_and(is_source), "the code would overwrite {name}");
    match epi::compile(&name, &source, args.encoding.unwrap_or_default()) {
        Ok((code, warnings)) => {
            print(&warnings);
            write_output(&output, &code)?;
            tell(format_args!("wrote {}, {} bytes", output.display(), code.len()));
            Ok(0)
        }
        Err(findings) => {
            print(&findings);
            Ok(STATUS_FAILED)
        }
    }
}

fn print(findings: &[Diagnostic]) {
    findings.iter().for_each(|finding| _ = writeln!(io::stderr(), "{finding}\n"));
}
