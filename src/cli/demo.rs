//! `beige demo`.

use std::io::{self, Write};

use anyhow::Context;

use super::demos::{self, Autoplay, Demo};
use super::options::{DiskArgs, HardwareArgs, HostAccess, ModelArgs, ScriptArgs};
use super::play::{Extras, PlayArgs, Played, Ui};
use crate::Pc;
use crate::runner::report::Report;
use crate::runner::{Ending, Keys};

const EXAMPLES: &str = "\
Examples:
  beige demo
  beige demo --machine hercules --drive C=out
  beige demo --list";

/// Play a built-in demo. With no screen to be had, it plays itself and prints what happened
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Which demo [default: the two-disk install]
    name: Option<String>,
    /// List the demos
    #[arg(long)]
    list: bool,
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
    if args.list {
        for demo in demos::all() {
            writeln!(io::stdout(), "{:<12}{:<10}{}", demo.name, demo.model.name(), demo.summary)?;
        }
        return Ok(0);
    }
    let demo = find(args.name.as_deref())?;
    let pc = args.play.start(&args.model, &args.disks, || {
        let builder = Pc::builder().model(demo.model).start(demo.start);
        let builder =
            if let Autoplay::Keys(_) = demo.autoplay { builder.keep_history() } else { builder };
        let builder = args.script.apply(args.hardware.apply(args.model.apply(builder)));
        args.disks.apply_disks(builder, None, (demo.disks)()?, HostAccess::Write)
    })?;
    let keys = match demo.autoplay {
        _ if !args.play.keys.keys.is_empty() || pc.has_keys() => String::new(),
        Autoplay::Keys(keys) => keys.into(),
        Autoplay::Watch { .. } if args.play.seconds.is_some() => String::new(),
        Autoplay::Watch { seconds } => format!("{{AT {seconds}s}}{{STOP}}"),
    };
    let extras = Extras { encoding: args.script.text.encoding, headless_keys: Keys::parse(&keys)? };
    let played = args.play.play(pc, extras)?;
    if played.ui == Ui::None && !args.play.uses_standard_output() {
        print_story(demo, &played)?;
    }
    Ok(played.close())
}

fn find(name: Option<&str>) -> anyhow::Result<&'static Demo> {
    demos::all()
        .find(|demo| name.is_none_or(|name| name.eq_ignore_ascii_case(demo.name)))
        .with_context(|| {
            let names: Vec<&str> = demos::all().map(|demo| demo.name).collect();
            format!(
                "there is no demo {}; try one of {}",
                name.unwrap_or_default(),
                names.join(", ")
            )
        })
}

fn print_story(demo: &Demo, Played { pc, ending, .. }: &Played) -> io::Result<()> {
    let report = Report::new(pc, ending);
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "{} ({}, no screen)", demo.summary, report.machine)?;
    let mut screens: Vec<(u64, &[String])> =
        report.prompts.iter().map(|prompt| (prompt.emulated_us, &prompt.screen[..])).collect();
    screens.push((report.emulated_us, &report.screen));
    // Typing or moving through a menu changes a row or two: only the last such screen is news.
    let differs = |rows: &[String], next: &[String]| {
        rows.iter().zip(next).filter(|(row, next)| row != next).count() > 2
    };
    for (index, (at_us, rows)) in screens.iter().enumerate() {
        let text = rows.join("\n");
        if screens.get(index + 1).is_none_or(|(_, next)| differs(rows, next))
            && !text.trim().is_empty()
        {
            writeln!(out, "\n--- after {:.1} s ---\n{}", *at_us as f64 / 1e6, text.trim_end())?;
        }
    }
    writeln!(out)?;
    for file in &report.files {
        writeln!(out, "wrote {} ({} bytes)", file.path, file.size_bytes)?;
    }
    match ending {
        Ending::Closed => writeln!(
            out,
            "Ran for {:.0} emulated seconds. --record FILE.gif keeps the pictures.",
            pc.elapsed().as_secs_f64()
        )?,
        _ => writeln!(out, "Ended: {}.", report.message)?,
    }
    out.flush()
}
