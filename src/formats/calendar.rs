//! Dates and times, as a calendar shows them and as DOS packs them.

use std::fmt;

use serde::{Deserialize, Serialize};

pub const SECONDS_PER_DAY: u64 = 24 * 60 * 60;
const FIRST_YEAR: u16 = 1980;
/// The last year that fits the seven bits of a packed date.
const LAST_YEAR: u16 = FIRST_YEAR + 127;

/// A moment on the calendar, with no time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateTime {
    pub year: u16,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

/// The date and time words of a directory entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Timestamp {
    pub date: u16,
    pub time: u16,
}

pub fn days_in_month(year: u16, month: u8) -> u8 {
    let leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u8::from(leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// Every month that DOS can name, with its length in days.
fn months() -> impl Iterator<Item = (u16, u8, u64)> {
    (FIRST_YEAR..=LAST_YEAR).flat_map(|year| {
        (1..=12).map(move |month| (year, month, u64::from(days_in_month(year, month))))
    })
}

impl DateTime {
    /// Moments after 2107 stay on its last day.
    pub fn from_seconds_since_1980(seconds: u64) -> Self {
        let mut days_left = seconds / SECONDS_PER_DAY;
        let (year, month, day) = months()
            .find_map(|(year, month, length)| {
                let found = (days_left < length).then(|| (year, month, days_left as u8 + 1));
                days_left = days_left.saturating_sub(length);
                found
            })
            .unwrap_or((LAST_YEAR, 12, 31));
        Self {
            year,
            month,
            day,
            hour: (seconds / 3600 % 24) as u8,
            minute: (seconds / 60 % 60) as u8,
            second: (seconds % 60) as u8,
        }
    }

    pub fn seconds_since_1980(self) -> u64 {
        let earlier =
            months().take_while(|&(year, month, _)| (year, month) < (self.year, self.month));
        let days =
            earlier.map(|(_, _, length)| length).sum::<u64>() + u64::from(self.day.max(1) - 1);
        let minutes = u64::from(self.hour) * 60 + u64::from(self.minute);
        days * SECONDS_PER_DAY + minutes * 60 + u64::from(self.second)
    }

    /// 0 is Sunday.
    pub fn weekday(self) -> u8 {
        // 1980 began on a Tuesday.
        ((self.seconds_since_1980() / SECONDS_PER_DAY + 2) % 7) as u8
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, hour, minute, second } = self;
        write!(f, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
    }
}

impl From<DateTime> for Timestamp {
    fn from(moment: DateTime) -> Self {
        let years = moment.year.clamp(FIRST_YEAR, LAST_YEAR) - FIRST_YEAR;
        Self {
            date: years << 9 | u16::from(moment.month) << 5 | u16::from(moment.day),
            time: u16::from(moment.hour) << 11
                | u16::from(moment.minute) << 5
                | u16::from(moment.second / 2),
        }
    }
}

impl From<Timestamp> for DateTime {
    fn from(Timestamp { date, time }: Timestamp) -> Self {
        Self {
            year: FIRST_YEAR + (date >> 9),
            month: (date >> 5 & 15) as u8,
            day: (date & 31) as u8,
            hour: (time >> 11) as u8,
            minute: (time >> 5 & 63) as u8,
            second: (time & 31) as u8 * 2,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leap_day_survives_every_form() {
        let moment = DateTime { year: 1988, month: 2, day: 29, hour: 14, minute: 35, second: 20 };
        assert_eq!(moment.seconds_since_1980(), 2981 * SECONDS_PER_DAY + 52_520);
        assert_eq!(DateTime::from_seconds_since_1980(moment.seconds_since_1980()), moment);
        assert_eq!(Timestamp::from(moment), Timestamp { date: 0x105D, time: 0x746A });
        assert_eq!(DateTime::from(Timestamp::from(moment)), moment);
        assert_eq!(moment.weekday(), 1);
    }
}
