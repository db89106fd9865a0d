//! `beige explore`.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use super::matrix::LabArgs;
use crate::drives::Drive;
use crate::lab::explore::{Fixed, Plan, quoted};

const EXAMPLES: &str = "\
Examples:
  beige explore disk1.img disk2.img
  beige explore SETUP.TXT --machine cga,vga --max-states 5000

Exit status: 0; 1 if it finds a fault; 125 if beige could not do the job.";

/// Each printed command gets its own value for these, or has no use for them.
const OWN_OPTIONS: [&str; 4] = ["--machine", "--memory", "--dos-version", "--max-states"];

/// Walk every path of an EA install script, on every machine, and report its endings and faults
///
/// Little memory, old DOS and a full C: are tried too, unless an option settles them.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    lab: LabArgs,
    /// How many different states at prompts to try on each PC
    #[arg(long, value_name = "N", default_value = "1000", help_heading = "Run")]
    max_states: NonZeroUsize,
}

pub fn run(args: Args) -> anyhow::Result<u8> {
    let words = std::env::args_os().skip(2).map(|word| word.to_string_lossy().into_owned());
    let words = for_run(words);
    let is_given = |option| words.iter().any(|word| option_name(word) == option);
    let has_drive = |drive| args.lab.disks.drive.iter().any(|spec| spec.drive == drive);
    let plan = Plan {
        builder: args.lab.builder()?,
        setups: args.lab.setups()?,
        fixed: Fixed {
            hard_disk: has_drive(Drive::C),
            joystick: is_given("--joystick"),
            floppies: is_given("--floppies") || has_drive(Drive::B),
        },
        state_limit: args.max_states.get(),
        command: words.iter().fold("beige run".into(), |line, word| line + " " + &quoted(word)),
    };
    let findings = plan.explore()?;
    io::stdout().write_all(findings.to_string().as_bytes())?;
    Ok(findings.has_faults().into())
}

/// The words of this command line that `beige run` needs too.
fn for_run(mut words: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    while let Some(word) = words.next() {
        if OWN_OPTIONS.contains(&word.as_str()) {
            words.next();
        } else if !OWN_OPTIONS.contains(&option_name(&word)) && word != "--" {
            kept.push(word);
        }
    }
    kept
}

fn option_name(word: &str) -> &str {
    word.split('=').next().unwrap_or(word)
}
