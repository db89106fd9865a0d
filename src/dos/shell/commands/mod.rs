//! The internal commands.

mod clock;
mod condition;
mod console;
mod copy;
mod delete;
mod dir;
mod files;
mod flow;
mod folders;
mod for_loop;
mod prompt;
mod settings;

use super::Turn;
use super::failure::Result;
use super::utilities::UTILITIES;
use super::words;
pub(super) use clock::{set_date, set_time};
pub use copy::Copying;
pub(super) use copy::write_copy;
pub use delete::Deletion;
pub use dir::{Listing, PATH_LIMIT_BYTES};
pub use files::text_of;
pub use for_loop::Loop;

/// Takes all that follows the command's name.
type Run = fn(&mut Turn, &[u8]) -> Result;

/// The names of a command, what runs it, its parameters and what it is for.
pub(super) type Command = (&'static [&'static str], Run, &'static str, &'static str);

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    (&["BREAK"], settings::set_break, "[ON|OFF]", "Looks for Ctrl-C at every DOS call"),
    (&["CALL"], flow::call, "batch [parameters]", "Runs a batch file and comes back"),
    (&["CD", "CHDIR"], folders::change, "[path]", "Shows or changes the directory"),
    (&["CHCP"], settings::code_page, "[437]", "Shows the code page"),
    (&["CLS"], console::clear, "", "Clears the screen"),
    (&["COPY"], copy::run, "[/A|/B] from[+from] [to]", "Copies or joins files"),
    (&["CTTY"], console::change_device, "device", "Changes the console to NUL or CON"),
    (&["DATE"], clock::date, "[mm-dd-yy]", "Shows or sets the date"),
    (&["DEL", "ERASE"], delete::run, "files [/P]", "Deletes files"),
    (&["DIR"], dir::run, "[files] [/W/P/B/L/S/A/O]", "Lists files"),
    (&["ECHO"], console::echo, "[ON|OFF|text]", "Shows text, or turns echoing off"),
    (&["EXIT"], flow::exit, "[/B] [code]", "Leaves the shell"),
    (&["FOR"], for_loop::run, "%V IN (set) DO command", "Repeats a command"),
    (&["GOTO"], flow::go_to, "label", "Jumps within a batch file"),
    (&["IF"], condition::run, "[NOT] condition command", "Tests ERRORLEVEL n, EXIST file, a==b"),
    (&["LH", "LOADHIGH"], flow::load_high, "program", "Runs a program"),
    (&["MD", "MKDIR"], folders::make, "path", "Makes a directory"),
    (&["PATH"], settings::path, "[path;path]", "Says where programs are sought"),
    (&["PAUSE"], console::pause, "", "Waits for a key"),
    (&["PROMPT"], prompt::run, "[text]", "Changes the prompt"),
    (&["RD", "RMDIR"], folders::remove, "path", "Removes an empty directory"),
    (&["REM"], |_, _| Ok(()), "[text]", "Is a remark"),
    (&["REN", "RENAME"], files::rename, "files name", "Renames files"),
    (&["SET"], settings::set, "[name=[value]]", "Shows or sets variables"),
    (&["SHIFT"], flow::shift, "", "Makes %2 into %1, and so on"),
    (&["TIME"], clock::time, "[hh:mm:ss]", "Shows or sets the time"),
    (&["TRUENAME"], files::true_name, "[path]", "Shows a path in full"),
    (&["TYPE"], files::show, "file", "Shows a text file"),
    (&["VER"], settings::version, "", "Shows the DOS version"),
    (&["VERIFY"], settings::set_verify, "[ON|OFF]", "Sets the verify flag"),
    (&["VOL"], folders::volume, "[drive:]", "Shows the label of a disk"),
];

/// `None` if the command is not internal. Its name needs no space after it, as in `CD..` or `ECHO.`.
pub(super) fn run_internal(turn: &mut Turn, command: &[u8]) -> Option<Result> {
    let ends_name = |&byte: &u8| words::is_delimiter(byte) || br#"/\.:+"[]("#.contains(&byte);
    let (name, tail) =
        command.split_at(command.iter().position(ends_name).unwrap_or(command.len()));
    let is_named = |known: &&str| name.eq_ignore_ascii_case(known.as_bytes());
    Some(run_or_explain(turn, COMMANDS.iter().find(|row| row.0.iter().any(is_named))?, tail))
}

pub(super) fn run_or_explain(turn: &mut Turn, command: &Command, tail: &[u8]) -> Result {
    let (names, run, parameters, purpose) = command;
    if tail.trim_ascii() == b"/?" {
        turn.print_line(format!("{purpose}.\r\n\r\n{} {parameters}", names[0]));
        return Ok(());
    }
    run(turn, tail)
}

/// What `HELP` does when no program has that name.
pub(super) fn help(turn: &mut Turn) -> Result {
    for (names, _, parameters, purpose) in COMMANDS.iter().chain(UTILITIES) {
        turn.print_line(format!("{:<9}{parameters:<27}{purpose}", names[0]));
    }
    Ok(())
}
