//! SET, PATH, BREAK, VERIFY, CHCP and VER.

use crate::dos::shell::Turn;
use crate::dos::shell::failure::{Result, SYNTAX_ERROR};
use crate::dos::shell::words;
use crate::dos::{Dos, DosVersion};

impl Turn<'_> {
    pub(super) fn set_variable(&mut self, name: &[u8], value: &[u8]) -> Result {
        // A NUL would end the string early, and two of them the environment.
        if name.is_empty() || name.contains(&0) || value.contains(&0) {
            return Err(SYNTAX_ERROR.into());
        }
        if self.variable(name).is_some() || !value.is_empty() {
            self.dos.set_variable(self.machine, name, value)?;
        }
        Ok(())
    }
}

pub fn set(turn: &mut Turn, tail: &[u8]) -> Result {
    let assignment = tail.trim_ascii_start();
    if assignment.is_empty() {
        turn.dos.environment(turn.machine).iter().for_each(|string| turn.print_line(string));
        return Ok(());
    }
    let sign = assignment.iter().position(|&byte| byte == b'=').ok_or(SYNTAX_ERROR)?;
    turn.set_variable(&assignment[..sign], &assignment[sign + 1..])
}

pub fn path(turn: &mut Turn, tail: &[u8]) -> Result {
    if tail.trim_ascii().is_empty() {
        let shown = turn.variable(b"PATH").map(|path| [b"PATH=", &path[..]].concat());
        turn.print_line(shown.unwrap_or(b"No Path".into()));
        return Ok(());
    }
    turn.set_variable(b"PATH", &words::skip_delimiters(tail).trim_ascii().to_ascii_uppercase())
}

pub fn set_break(turn: &mut Turn, tail: &[u8]) -> Result {
    show_or_set(turn, tail, "BREAK", |dos| &mut dos.checks_break)
}

pub fn set_verify(turn: &mut Turn, tail: &[u8]) -> Result {
    show_or_set(turn, tail, "VERIFY", |dos| &mut dos.verifies)
}

fn show_or_set(
    turn: &mut Turn,
    tail: &[u8],
    name: &str,
    flag: fn(&mut Dos) -> &mut bool,
) -> Result {
    match words::optional(tail)? {
        [Some(word)] => *flag(turn.dos) = words::on_or_off(word).ok_or("Must specify ON or OFF")?,
        [None] => {
            let state = if *flag(turn.dos) { "on" } else { "off" };
            turn.print_line(format!("{name} is {state}"));
        }
    }
    Ok(())
}

pub fn code_page(turn: &mut Turn, tail: &[u8]) -> Result {
    match words::optional(tail)? {
        [None] => turn.print_line("Active code page: 437"),
        [Some(b"437")] => {}
        [Some(_)] => return Err("Invalid code page".into()),
    }
    Ok(())
}

/// Batch files look for these very words.
pub fn version_text(dos: &Dos) -> String {
    let DosVersion { major, minor } = dos.version();
    format!("MS-DOS Version {major}.{minor:02}")
}

pub fn version(turn: &mut Turn, _: &[u8]) -> Result {
    turn.print_line(format!("\r\n{}\r\n", version_text(turn.dos)));
    Ok(())
}
