//! The 8253 interval timer, and the AT's 8254. Nothing ticks: a counter's state follows from when
//! it started.
//!
//! Not emulated: the one tick that loading a count takes.

use serde::{Deserialize, Serialize};

use super::clock::CRYSTAL_PS;

/// The timer counts the crystal divided by 12, at 1.19318 MHz.
pub const TICK_PS: u64 = 12 * CRYSTAL_PS;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Mode {
    #[default]
    TerminalCount,
    OneShot,
    Rate,
    SquareWave,
    SoftwareStrobe,
    HardwareStrobe,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Access {
    Low,
    High,
    #[default]
    Both,
}

/// A count in progress: at `from_tick`, `done_ticks` of it had passed.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Run {
    from_tick: u64,
    done_ticks: u64,
    period_ticks: std::num::NonZeroU32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Counter {
    mode: Mode,
    access: Access,
    decimal: bool,
    gate_low: bool,
    count: Option<std::num::NonZeroU32>,
    run: Option<Run>,
    /// In the periodic modes a new count waits for the running one to end.
    next_run: Option<Run>,
    /// What a control word stopped the count at. Programs read it without a latch command.
    #[serde(default)]
    stopped_value: u16,
    latched: Option<u16>,
    #[serde(default)]
    latched_status: Option<u8>,
    written_low_byte: Option<u8>,
    reads_high_byte_next: bool,
}

impl Counter {
    /// The level of the output pin. `tick` is the time divided by [`TICK_PS`].
    pub fn output(&self, tick: u64) -> bool {
        let Some((done, period)) = self.progress(tick) else {
            return self.mode != Mode::TerminalCount;
        };
        match self.mode {
            Mode::TerminalCount | Mode::OneShot => done >= period,
            Mode::Rate => self.gate_low || done % period != period - 1,
            Mode::SquareWave => self.gate_low || done % period < period.div_ceil(2),
            Mode::SoftwareStrobe | Mode::HardwareStrobe => done != period,
        }
    }

    /// The first tick after `tick` at which the output may change by itself.
    pub fn next_change(&self, tick: u64) -> Option<u64> {
        let (done, period) = self.progress(tick).filter(|_| !self.is_paused())?;
        let (position, edges) = match self.mode {
            Mode::TerminalCount | Mode::OneShot => (done, [period, period]),
            Mode::Rate => (done % period, [period - 1, period]),
            Mode::SquareWave => (done % period, [period.div_ceil(2), period]),
            Mode::SoftwareStrobe | Mode::HardwareStrobe => (done, [period, period + 1]),
        };
        edges.into_iter().find(|&edge| edge > position).map(|edge| tick + edge - position)
    }

    /// The first tick after `tick` at which the output goes up.
    pub fn next_rise(&self, tick: u64) -> Option<u64> {
        let change = self.next_change(tick)?;
        if self.output(change) { Some(change) } else { self.next_change(change) }
    }

    pub fn set_gate(&mut self, high: bool, tick: u64) {
        if high != self.gate_low {
            return;
        }
        self.settle(tick);
        self.gate_low = !high;
        if high && !matches!(self.mode, Mode::TerminalCount | Mode::SoftwareStrobe) {
            self.restart(tick);
        }
    }

    fn is_paused(&self) -> bool {
        self.gate_low && !matches!(self.mode, Mode::OneShot | Mode::HardwareStrobe)
    }

    fn run_at(&self, tick: u64) -> Option<Run> {
        let begun = |run: &Run| tick >= run.from_tick && !self.is_paused();
        let run = self.next_run.filter(begun).or(self.run)?;
        let passed = if self.is_paused() { 0 } else { tick.saturating_sub(run.from_tick) };
        Some(Run { from_tick: tick, done_ticks: run.done_ticks + passed, ..run })
    }

    /// Ticks counted so far, and the count that they started from.
    fn progress(&self, tick: u64) -> Option<(u64, u64)> {
        self.run_at(tick).map(|run| (run.done_ticks, u64::from(run.period_ticks.get())))
    }

    fn settle(&mut self, tick: u64) {
        self.run = self.run_at(tick);
        self.next_run = None;
    }

    fn restart(&mut self, tick: u64) {
        self.run =
            self.count.map(|period_ticks| Run { from_tick: tick, done_ticks: 0, period_ticks });
    }

    fn modulus(&self) -> u32 {
        if self.decimal { 10_000 } else { 0x1_0000 }
    }

    fn value(&self, tick: u64) -> u16 {
        let Some((done, period)) = self.progress(tick) else {
            return self.stopped_value;
        };
        let modulus = u64::from(self.modulus());
        let left = match self.mode {
            Mode::Rate => period - done % period,
            // Counts down by twos, once for each half of the wave.
            Mode::SquareWave => (period & !1) - done % period % period.div_ceil(2) * 2,
            _ => period + modulus - done % modulus,
        };
        let left = (left % modulus) as u16;
        if self.decimal {
            (0..4).map(|digit| (left / 10u16.pow(digit) % 10) << (4 * digit)).sum()
        } else {
            left
        }
    }

    fn load(&mut self, written: u16, tick: u64) {
        let from_decimal =
            || (0..4).map(|digit| (written >> (4 * digit) & 15) * 10u16.pow(digit)).sum();
        let count = u32::from(if self.decimal { from_decimal() } else { written });
        self.count = std::num::NonZeroU32::new(if count == 0 { self.modulus() } else { count });
        self.settle(tick);
        match (self.mode, self.progress(tick), self.count) {
            (Mode::OneShot | Mode::HardwareStrobe, ..) => {}
            (Mode::Rate | Mode::SquareWave, Some((done, period)), Some(period_ticks)) => {
                let (position, half) = (done % period, period.div_ceil(2));
                let (wait_ticks, done_ticks) = if self.mode == Mode::SquareWave && position < half {
                    (half - position, u64::from(period_ticks.get().div_ceil(2)))
                } else {
                    (period - position, 0)
                };
                self.next_run =
                    Some(Run { from_tick: tick + wait_ticks, done_ticks, period_ticks });
            }
            _ => self.restart(tick),
        }
    }

    fn latch(&mut self, tick: u64) {
        self.latched = self.latched.or(Some(self.value(tick)));
    }

    /// The output, whether a count is still to be loaded, and the control word's low six bits.
    fn status(&self, tick: u64) -> u8 {
        let awaits_count =
            self.run.is_none() || self.next_run.is_some_and(|it| tick < it.from_tick);
        u8::from(self.output(tick)) << 7
            | u8::from(awaits_count) << 6
            | (self.access as u8 + 1) << 4
            | (self.mode as u8) << 1
            | u8::from(self.decimal)
    }

    fn write_control(&mut self, value: u8, tick: u64) {
        let access = match value >> 4 & 3 {
            0 => return self.latch(tick),
            1 => Access::Low,
            2 => Access::High,
            _ => Access::Both,
        };
        let mode = match value >> 1 & 7 {
            0 => Mode::TerminalCount,
            1 => Mode::OneShot,
            2 | 6 => Mode::Rate,
            3 | 7 => Mode::SquareWave,
            4 => Mode::SoftwareStrobe,
            _ => Mode::HardwareStrobe,
        };
        *self = Self {
            mode,
            access,
            decimal: value & 1 != 0,
            gate_low: self.gate_low,
            stopped_value: self.value(tick),
            ..Self::default()
        };
    }

    fn write(&mut self, value: u8, tick: u64) {
        match (self.access, self.written_low_byte.take()) {
            (Access::Low, _) => self.load(u16::from(value), tick),
            (Access::High, _) => self.load(u16::from(value) << 8, tick),
            (Access::Both, Some(low)) => self.load(u16::from_le_bytes([low, value]), tick),
            (Access::Both, None) => {
                self.written_low_byte = Some(value);
                if self.mode == Mode::TerminalCount {
                    (self.stopped_value, self.run) = (self.value(tick), None);
                }
            }
        }
    }

    fn read(&mut self, tick: u64) -> u8 {
        if let Some(status) = self.latched_status.take() {
            return status;
        }
        let [low, high] = self.latched.unwrap_or_else(|| self.value(tick)).to_le_bytes();
        let wants_high = self.access == Access::High || self.reads_high_byte_next;
        self.reads_high_byte_next = self.access == Access::Both && !wants_high;
        if !self.reads_high_byte_next {
            self.latched = None;
        }
        if wants_high { high } else { low }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pit {
    /// Wired to IRQ 0, memory refresh and the speaker.
    pub counters: [Counter; 3],
}

impl Pit {
    pub fn read(&mut self, port: u16, tick: u64) -> u8 {
        self.counters.get_mut(usize::from(port & 3)).map_or(0xFF, |counter| counter.read(tick))
    }

    pub fn write(&mut self, port: u16, value: u8, tick: u64) {
        if let Some(counter) = self.counters.get_mut(usize::from(port & 3)) {
            counter.write(value, tick);
        } else if let Some(counter) = self.counters.get_mut(usize::from(value >> 6)) {
            counter.write_control(value, tick);
        }
    }

    /// The 8254's command that latches the counts and the status of several counters at once.
    pub fn read_back(&mut self, command: u8, tick: u64) {
        const SKIPS_COUNT: u8 = 0x20;
        const SKIPS_STATUS: u8 = 0x10;
        let counters = self.counters.iter_mut().zip([0x02, 0x04, 0x08]);
        for (counter, _) in counters.filter(|(_, bit)| command & bit != 0) {
            if command & SKIPS_COUNT == 0 {
                counter.latch(tick);
            }
            if command & SKIPS_STATUS == 0 {
                counter.latched_status = counter.latched_status.or(Some(counter.status(tick)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started(control: u8, count: u16) -> Pit {
        let mut pit = Pit::default();
        pit.write(0x43, control, 0);
        count.to_le_bytes().into_iter().for_each(|byte| pit.write(0x40, byte, 0));
        pit
    }

    fn wave(pit: &Pit, ticks: std::ops::Range<u64>) -> String {
        ticks.map(|tick| if pit.counters[0].output(tick) { '#' } else { '.' }).collect()
    }

    #[test]
    fn each_mode_has_its_waveform() {
        let waves = [
            ".....#######",
            ".....#######",
            "####.####.##",
            "###..###..##",
            "#####.######",
            "#####.######",
        ];
        for (mode, expected) in (0..).zip(waves) {
            let mut pit = started(0x30 | mode << 1, 5);
            pit.counters[0].set_gate(false, 0);
            pit.counters[0].set_gate(true, 0);
            assert_eq!(wave(&pit, 0..12), expected, "mode {mode}");
        }
    }

    #[test]
    fn a_latched_count_holds_until_both_bytes_are_read() {
        let mut pit = started(0x34, 1000);
        pit.write(0x43, 0x00, 100);
        assert_eq!([pit.read(0x40, 200), pit.read(0x40, 700)], 900u16.to_le_bytes());
        assert_eq!(pit.read(0x40, 990), 10);
    }

    #[test]
    fn a_control_word_stops_the_count_where_it_is() {
        let mut pit = started(0x36, 1000);
        pit.write(0x43, 0x36, 100);
        assert_eq!([pit.read(0x40, 200), pit.read(0x40, 700)], 800u16.to_le_bytes());
    }

    #[test]
    fn a_read_back_gives_the_status_and_then_the_count() {
        let mut pit = started(0x34, 1000);
        pit.read_back(0xC2, 100);
        assert_eq!([200, 300, 400].map(|tick| pit.read(0x40, tick)), [0xB4, 0x84, 0x03]);
    }

    #[test]
    fn a_new_count_waits_for_the_running_one() {
        let mut pit = started(0x14, 6);
        pit.write(0x43, 0x14, 0);
        pit.write(0x40, 6, 0);
        pit.write(0x40, 3, 2);
        assert_eq!(wave(&pit, 2..12), "###.##.##.");
        assert_eq!(pit.counters[0].next_rise(2), Some(6));
    }

    #[test]
    fn a_low_gate_pauses_the_count_and_decimal_counts_read_as_digits() {
        let mut pit = started(0x31, 0x0100);
        pit.counters[0].set_gate(false, 1);
        pit.counters[0].set_gate(true, 50);
        assert_eq!(pit.read(0x40, 52), 0x97);
    }
}
