//! CD, MD, RD and VOL.

use crate::dos::DosError;
use crate::dos::shell::Turn;
use crate::dos::shell::failure::{OrSay, Result};
use crate::dos::shell::words;
use crate::drives::{Drive, DriveError};

pub fn change(turn: &mut Turn, tail: &[u8]) -> Result {
    const INVALID: &str = "Invalid directory";
    let name = words::optional::<1>(tail)?[0].unwrap_or_default();
    let drives = &mut turn.machine.bus.drives;
    let path = drives.resolve(name).or_say(INVALID)?;
    match name {
        [] | [_, b':'] => turn.print_line(path.to_bytes()),
        _ => drives.change_folder(&path).or_say(INVALID)?,
    }
    Ok(())
}

pub fn make(turn: &mut Turn, tail: &[u8]) -> Result {
    const UNABLE: &str = "Unable to create directory";
    let [name] = words::required(tail)?;
    let path = turn.machine.bus.drives.resolve(name).or_say(UNABLE)?;
    let is_there = turn.machine.bus.drives.peek(&path).is_ok_and(|entry| entry.is_folder());
    let made = turn.dos.make_folder(turn.machine, &path);
    made.or_say(if is_there { "Directory already exists" } else { UNABLE })
}

pub fn remove(turn: &mut Turn, tail: &[u8]) -> Result {
    const UNABLE: &str = "Invalid path, not directory,\r\nor directory not empty";
    let [name] = words::required(tail)?;
    let path = turn.machine.bus.drives.resolve(name).or_say(UNABLE)?;
    match turn.dos.remove_folder(turn.machine, &path) {
        Err(DosError::CurrentFolder) => Err("Attempt to remove current directory".into()),
        result => result.or_say(UNABLE),
    }
}

/// A batch file that asks for the label may be waiting for another disk.
pub fn volume(turn: &mut Turn, tail: &[u8]) -> Result {
    let drive = match words::optional(tail)? {
        [None] => Some(turn.machine.bus.drives.current()),
        [Some(&[letter, b':'])] => Drive::from_letter(letter),
        [Some(_)] => None,
    };
    let drive = drive.ok_or(DriveError::InvalidDrive)?;
    let label = turn.machine.bus.drives.label(drive)?;
    print_volume(turn, drive, &label);
    Ok(())
}

pub fn print_volume(turn: &mut Turn, drive: Drive, label: &[u8]) {
    turn.print(format!("\r\n Volume in drive {} ", drive.letter()));
    turn.print_line(if label.is_empty() {
        b"has no label".into()
    } else {
        [b"is ", label].concat()
    });
    if let Some(number) = turn.machine.bus.drives.serial_number(drive) {
        let (high, low) = (number >> 16, number & 0xFFFF);
        turn.print_line(format!(" Volume Serial Number is {high:04X}-{low:04X}"));
    }
}
