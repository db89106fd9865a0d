//! `beige machines`.

use std::io::{self, Write};

use super::options::values::CPUS;
use crate::Model;

/// List the eight PCs
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  beige machines")]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<u8> {
    let mut out = io::stdout().lock();
    writeln!(out, "{:<10}{:<28}{:<24}{:<7}BIOS date", "Name", "Machine", "CPU", "Model")?;
    for profile in Model::ALL.iter().map(|model| model.profile()) {
        let (names, _, speed) = CPUS[profile.cpu as usize];
        let coprocessor = if profile.has_coprocessor { ", with 387" } else { "" };
        let cpu = format!("{}, {speed}{coprocessor}", names.split('|').next().unwrap_or(names));
        let (model, date) =
            (format!("{:02X}h", profile.model_byte), profile.rom_date.escape_ascii());
        writeln!(out, "{:<10}{:<28}{cpu:<24}{model:<7}{date}", profile.name, profile.description)?;
    }
    Ok(0)
}
