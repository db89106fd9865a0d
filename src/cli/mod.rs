//! The command line: one file per subcommand.

mod check;
mod compile;
mod completions;
mod demo;
mod demos;
mod explore;
mod list;
mod machines;
mod matrix;
mod options;
mod pack;
mod phone;
mod play;
mod run;
mod shell;
mod unpack;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::frontend::FrontendError;
use crate::frontend::host_io::tell;
use crate::runner::report::STATUS_FAILED;
use crate::{Diagnostic, Error};

const AFTER_HELP: &str = "\
Examples:
  beige demo                                        watch the sample install
  beige run disk1.img disk2.img --drive C=games     install from your own disks
  beige run SORT.EXE --ui none < in > out           use a DOS program as a Unix command
  beige matrix DETECT.COM --html cards.html         see what it does on all eight PCs

Exit status: the guest's exit code; 124 if time or keys ran out; 125 if beige could not do the job.
`beige help COMMAND` explains a command's options.";

/// A DOS-era PC that needs no ROM and no DOS: headless, deterministic and scriptable.
#[derive(Debug, Parser)]
#[command(name = "beige", version, after_help = AFTER_HELP, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Demo(demo::Args),
    Run(run::Args),
    Shell(shell::Args),
    Matrix(matrix::Args),
    Explore(explore::Args),
    Check(check::Args),
    Compile(compile::Args),
    List(list::Args),
    Unpack(unpack::Args),
    Pack(pack::Args),
    Machines(machines::Args),
    Completions(completions::Args),
}

/// The `beige` command. Not part of the library's API.
pub fn main() -> ExitCode {
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(error) => {
            _ = error.print();
            return ExitCode::from(if error.use_stderr() { STATUS_FAILED } else { 0 });
        }
    };
    // Past a limit on file size, a write should fail as on a full disk, not end the process.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default()).ok();
    let result = match command {
        Command::Demo(args) => demo::run(args),
        Command::Run(args) => run::run(args),
        Command::Shell(args) => shell::run(args),
        Command::Matrix(args) => matrix::run(args),
        Command::Explore(args) => explore::run(args),
        Command::Check(args) => check::run(args),
        Command::Compile(args) => compile::run(args),
        Command::List(args) => list::run(args),
        Command::Unpack(args) => unpack::run(args),
        Command::Pack(args) => pack::run(args),
        Command::Machines(args) => machines::run(args),
        Command::Completions(args) => completions::run(args),
    };
    ExitCode::from(result.unwrap_or_else(|error| {
        report_error(&error);
        STATUS_FAILED
    }))
}

fn report_error(error: &anyhow::Error) {
    let is_closed_pipe = |cause: &io::Error| cause.kind() == io::ErrorKind::BrokenPipe;
    let nobody_reads = error.downcast_ref().is_some_and(is_closed_pipe)
        || matches!(error.downcast_ref(), Some(FrontendError::Output { cause, .. }) if is_closed_pipe(cause));
    if error.is::<Diagnostic>() || matches!(error.downcast_ref(), Some(Error::Script(_))) {
        _ = writeln!(io::stderr(), "{error}");
    } else if !nobody_reads {
        let lines: Vec<String> =
            format!("{error:#}").lines().map(crate::formats::cp437::printable).collect();
        tell(lines.join("\n"));
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_has_examples_and_every_option_has_help() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let examples = command.get_after_help().or(command.get_after_long_help());
            assert!(examples.is_some_and(|text| text.to_string().contains("beige ")), "{command}");
            for option in command.get_arguments() {
                assert!(option.get_help().is_some(), "{command} {}", option.get_id());
            }
        }
    }
}
