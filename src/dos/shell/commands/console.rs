//! ECHO, PAUSE, CLS and CTTY.

use crate::dos::files::{Access, STANDARD_ERROR, STANDARD_HANDLES};
use crate::dos::shell::Turn;
use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::Result;
use crate::dos::shell::question::Question;
use crate::dos::shell::words;

pub const PRESS_ANY_KEY: &str = "Press any key to continue . . .";

/// The character after ECHO is never shown, which is why `ECHO.` gives an empty line.
pub fn echo(turn: &mut Turn, tail: &[u8]) -> Result {
    let word = tail.trim_ascii();
    match words::on_or_off(word) {
        Some(echoes) => turn.shell.echoes = echoes,
        None if word.is_empty() => {
            turn.print_line(if turn.shell.echoes { "ECHO is on" } else { "ECHO is off" });
        }
        None => turn.print_all(&[&tail[1..], b"\r\n"].concat())?,
    }
    Ok(())
}

pub fn pause(turn: &mut Turn, _: &[u8]) -> Result {
    turn.print(PRESS_ANY_KEY);
    turn.push(Task::Ask(Question::AnyKey));
    Ok(())
}

/// Only the screen is cleared: nothing goes to standard output.
pub fn clear(turn: &mut Turn, _: &[u8]) -> Result {
    const SCREEN_CELLS: usize = 80 * 25;
    turn.dos.console.show(&mut turn.machine.bus, b"\x1B[2J");
    turn.spend_on_text(SCREEN_CELLS);
    Ok(())
}

pub fn change_device(turn: &mut Turn, tail: &[u8]) -> Result {
    let [name] = words::required(tail)?;
    let path = turn.dos.resolve(turn.machine, name)?;
    let device = path.name().filter(|name| name.is_device()).ok_or("Invalid device")?;
    for (handle, console) in (0..=STANDARD_ERROR).zip(STANDARD_HANDLES) {
        let slot = match device.base() {
            b"CON" => console,
            _ => turn.dos.open_slot(turn.machine, &path, Access::ReadWrite)?,
        };
        let old = turn.exchange_slot(handle, slot)?;
        turn.dos.files.release(&mut turn.machine.bus, old).ok();
    }
    Ok(())
}
