//! The date, which DOS keeps, and the time of day, which is the BIOS's count of ticks.

use serde::{Deserialize, Serialize};

use super::{Dos, DosError, Result};
use crate::bios::time::{self, TICKS_PER_DAY};
use crate::formats::calendar::{DateTime, SECONDS_PER_DAY, days_in_month};
use crate::machine::{Bus, Machine};

const HUNDREDTHS_PER_DAY: u64 = SECONDS_PER_DAY * 100;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Calendar {
    days_since_1980: u16,
    /// The second that was read last, with its date. Every write to a file asks for it.
    #[serde(skip)]
    last_read: Option<(u64, DateTime)>,
}

impl Calendar {
    pub fn new(bus: &Bus) -> Self {
        Self::on(bus.rtc.time(bus.clock.now_ps))
    }

    fn on(date: DateTime) -> Self {
        Self {
            days_since_1980: (date.seconds_since_1980() / SECONDS_PER_DAY) as u16,
            last_read: None,
        }
    }

    /// With the hundredths of a second.
    pub fn read(&mut self, bus: &mut Bus) -> (DateTime, u8) {
        let (ticks, past_midnight) = time::read_ticks(bus);
        self.days_since_1980 = self.days_since_1980.saturating_add(past_midnight.into());
        let ticks = u64::from(ticks % TICKS_PER_DAY);
        let hundredths = ticks * HUNDREDTHS_PER_DAY / u64::from(TICKS_PER_DAY);
        let seconds = u64::from(self.days_since_1980) * SECONDS_PER_DAY + hundredths / 100;
        self.last_read.take_if(|(last, _)| *last != seconds);
        let read = || (seconds, DateTime::from_seconds_since_1980(seconds));
        (self.last_read.get_or_insert_with(read).1, (hundredths % 100) as u8)
    }
}

impl Dos {
    pub fn now(&mut self, machine: &mut Machine) -> DateTime {
        self.calendar.read(&mut machine.bus).0
    }

    pub fn set_date(&mut self, machine: &mut Machine, year: u16, month: u8, day: u8) -> Result<()> {
        let is_month = (1980..=2099).contains(&year) && (1..=12).contains(&month);
        if !is_month || !(1..=days_in_month(year, month)).contains(&day) {
            return Err(DosError::InvalidData);
        }
        let moment = DateTime { year, month, day, ..self.now(machine) };
        self.calendar = Calendar::on(moment);
        machine.bus.rtc.set_time(moment, machine.bus.clock.now_ps);
        Ok(())
    }

    /// `time_of_day` is the hour, minute, second and hundredths.
    pub fn set_time(&mut self, machine: &mut Machine, time_of_day: [u8; 4]) -> Result<()> {
        let [hour, minute, second, hundredths] = time_of_day;
        if hour > 23 || minute > 59 || second > 59 || hundredths > 99 {
            return Err(DosError::InvalidData);
        }
        let moment = DateTime { hour, minute, second, ..self.now(machine) };
        let total = moment.seconds_since_1980() % SECONDS_PER_DAY * 100 + u64::from(hundredths);
        // Rounded up, so that the time does not read back as the second before.
        let ticks = (total * u64::from(TICKS_PER_DAY)).div_ceil(HUNDREDTHS_PER_DAY) as u32;
        time::set_ticks(&mut machine.bus, ticks.min(TICKS_PER_DAY - 1));
        machine.bus.rtc.set_time(moment, machine.bus.clock.now_ps);
        Ok(())
    }
}
