//! IF.

use crate::dos::shell::Turn;
use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::{Result, SYNTAX_ERROR};
use crate::dos::shell::words::{self, after_keyword, split_word};
use crate::drives::attribute;

pub fn run(turn: &mut Turn, mut tail: &[u8]) -> Result {
    let mut wanted = true;
    while let Some(rest) = after_keyword(tail, "NOT") {
        (wanted, tail) = (!wanted, rest);
    }
    let (holds, command) = evaluate(turn, tail).ok_or(SYNTAX_ERROR)?;
    if words::skip_delimiters(command).is_empty() {
        return Err(SYNTAX_ERROR.into());
    }
    if holds == wanted {
        turn.push(Task::Line(command.to_vec()));
    }
    Ok(())
}

/// Whether the condition holds, and what follows it.
fn evaluate<'a>(turn: &mut Turn, text: &'a [u8]) -> Option<(bool, &'a [u8])> {
    if let Some((level, command)) = after_keyword(text, "ERRORLEVEL").map(split_word) {
        return Some((u32::from(turn.shell.error_level) >= words::number(level)?, command));
    }
    if let Some((name, command)) = after_keyword(text, "EXIST").map(split_word) {
        return Some((exists(turn, words::unquote(name)), command));
    }
    let (left, rest) = split_word(text);
    let (right, command) = split_word(rest.trim_ascii_start().strip_prefix(b"==")?);
    Some((left == right, command))
}

/// A folder does not count, but the NUL device in it does.
fn exists(turn: &mut Turn, name: &[u8]) -> bool {
    let drives = &turn.machine.bus.drives;
    let Ok((folder, pattern)) = drives.resolve_pattern(name) else { return false };
    let is_ready = drives.peek_label(folder.drive).is_ok();
    let found =
        turn.dos.search(turn.machine, &folder, pattern, attribute::HIDDEN | attribute::SYSTEM);
    is_ready && found.is_ok_and(|found| !found.is_empty())
}
