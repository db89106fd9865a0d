//! CALL, GOTO, SHIFT, EXIT and LOADHIGH.

use crate::dos::shell::Turn;
use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::{Failure, Result};
use crate::dos::shell::words;

pub fn call(turn: &mut Turn, mut tail: &[u8]) -> Result {
    while let Some(rest) = words::after_keyword(tail, "CALL") {
        tail = rest;
    }
    turn.dispatch(tail, true)
}

/// There is no upper memory, and DOS then loads the program low.
pub fn load_high(turn: &mut Turn, tail: &[u8]) -> Result {
    turn.push(Task::Line(tail.to_vec()));
    Ok(())
}

/// A label that is not there ends the batch file.
pub fn go_to(turn: &mut Turn, tail: &[u8]) -> Result {
    let tail = words::skip_delimiters(tail);
    let label = words::split_word(tail.strip_prefix(b":").unwrap_or(tail)).0;
    turn.end_loop();
    let Some(batch) = turn.current_batch() else { return Ok(()) };
    let (is_found, size_bytes) = (batch.go_to(label), batch.size_bytes());
    turn.spend_on_text(size_bytes);
    if is_found { Ok(()) } else { Err(Failure::about("Label not found", label)) }
}

pub fn shift(turn: &mut Turn, _: &[u8]) -> Result {
    turn.current_batch().into_iter().for_each(|batch| batch.shift());
    Ok(())
}

/// The code and `/B`, which leaves only the batch file, came after MS-DOS.
pub fn exit(turn: &mut Turn, tail: &[u8]) -> Result {
    let mut kept_tasks = 0;
    for word in words::words(tail, b"/") {
        if word.eq_ignore_ascii_case(b"/B") {
            kept_tasks = turn.batch_place().unwrap_or(0);
        }
        turn.shell.error_level = words::number(word).unwrap_or(turn.shell.error_level);
    }
    turn.abandon_tasks(kept_tasks);
    Ok(())
}
