//! DATE and TIME.

use crate::dos::shell::Turn;
use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::{OrSay, Result};
use crate::dos::shell::question::Question;
use crate::dos::shell::words;
use crate::formats::calendar::DateTime;

const WEEKDAYS: [&str; 7] = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const INVALID_DATE: &str = "Invalid date";
const INVALID_TIME: &str = "Invalid time";

pub fn date_text(turn: &mut Turn) -> String {
    let now @ DateTime { year, month, day, .. } = turn.dos.now(turn.machine);
    format!("{} {month:02}-{day:02}-{year}", WEEKDAYS[usize::from(now.weekday())])
}

/// The hour on a twelve-hour clock, and `a` or `p`.
pub fn twelve_hour(hour: u8) -> (u8, char) {
    ((hour + 11) % 12 + 1, if hour < 12 { 'a' } else { 'p' })
}

pub fn date(turn: &mut Turn, tail: &[u8]) -> Result {
    if !tail.trim_ascii().is_empty() {
        return set_date(turn, tail);
    }
    let today = date_text(turn);
    turn.print(format!("Current date is {today}\r\nEnter new date (mm-dd-yy): "));
    turn.push(Task::Ask(Question::Date));
    Ok(())
}

pub fn time(turn: &mut Turn, tail: &[u8]) -> Result {
    if !tail.trim_ascii().is_empty() {
        return set_time(turn, tail);
    }
    let (DateTime { hour, minute, second, .. }, hundredths) =
        turn.dos.calendar.read(&mut turn.machine.bus);
    let (hour, half) = twelve_hour(hour);
    turn.print_line(format!(
        "Current time is {hour:2}:{minute:02}:{second:02}.{hundredths:02}{half}"
    ));
    turn.print("Enter new time: ");
    turn.push(Task::Ask(Question::Time));
    Ok(())
}

fn numbers<T: std::str::FromStr>(text: &[u8], separators: &[u8]) -> Vec<T> {
    let parts = text.trim_ascii().split(|byte| separators.contains(byte));
    parts.map(words::number).collect::<Option<_>>().unwrap_or_default()
}

pub(in crate::dos::shell) fn set_date(turn: &mut Turn, text: &[u8]) -> Result {
    let [month @ ..=12, day @ ..=31, year] = numbers::<u16>(text, b"-/.")[..] else {
        return Err(INVALID_DATE.into());
    };
    let year = match year {
        0..80 => 2000 + year,
        80..100 => 1900 + year,
        _ => year,
    };
    turn.dos.set_date(turn.machine, year, month as u8, day as u8).or_say(INVALID_DATE)
}

pub(in crate::dos::shell) fn set_time(turn: &mut Turn, text: &[u8]) -> Result {
    let text = text.trim_ascii().to_ascii_lowercase();
    let (digits, half) =
        text.split_at(text.iter().take_while(|byte| !byte.is_ascii_alphabetic()).count());
    let given: Vec<u8> = numbers(digits, b":.");
    let hour = match (&given[..], half) {
        (parts, _) if parts.len() > 4 => None,
        (&[hour, ..], b"") => Some(hour),
        (&[hour @ 1..=12, ..], b"a" | b"am") => Some(hour % 12),
        (&[hour @ 1..=12, ..], b"p" | b"pm") => Some(hour % 12 + 12),
        _ => None,
    };
    let mut time_of_day = std::array::from_fn(|index| given.get(index).copied().unwrap_or(0));
    time_of_day[0] = hour.ok_or(INVALID_TIME)?;
    turn.dos.set_time(turn.machine, time_of_day).or_say(INVALID_TIME)
}
