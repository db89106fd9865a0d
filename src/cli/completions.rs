//! `beige completions`.

use std::io::{self, Write};

use clap::CommandFactory;

const EXAMPLES: &str = "\
Examples:
  beige completions bash > ~/.local/share/bash-completion/completions/beige
  beige completions fish > ~/.config/fish/completions/beige.fish";

/// Print a completion script for your shell
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell to complete for
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> anyhow::Result<u8> {
    // Through a buffer, because the generator panics on a closed pipe.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(args.shell, &mut super::Cli::command(), "beige", &mut script);
    io::stdout().write_all(&script)?;
    Ok(0)
}
