//! `beige pack`.

/// Placeholder.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  beige pack")]
pub struct Args {}

/// Returns the exit status.
pub fn run(_args: Args) -> anyhow::Result<u8> {
    anyhow::bail!("not built yet")
}
