use std::f64::consts::{PI, TAU};

use super::*;
use crate::machine::clock::{PS_PER_MS, PS_PER_US};
use crate::machine::pit::{Pit, TICK_PS};

const TIMER_HZ: f64 = PS_PER_SECOND as f64 / TICK_PS as f64;
const SQUARE_WAVE: u8 = 0xB6;
const PULSE_FROM_LOW_BYTE: u8 = 0x90;

/// The sound's side of the bus.
#[derive(Clone, Default)]
struct Rig {
    sound: Sound,
    pit: Pit,
    speaker_on: bool,
    now_ps: u64,
}

impl Rig {
    fn listening() -> Self {
        let mut rig = Self::default();
        rig.sound.start_listening(0);
        rig
    }

    fn timer(&mut self, port: u16, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.pit.write(port, byte, self.now_ps / TICK_PS));
    }

    fn tone(mut self, count: u16) -> Self {
        self.timer(0x43, &[SQUARE_WAVE]);
        self.timer(0x42, &count.to_le_bytes());
        self.speaker_on = true;
        self
    }

    fn chip(mut self, bytes: &[u8]) -> Self {
        bytes.iter().for_each(|&byte| self.sound.write_three_voice(byte));
        self
    }

    fn wait(&mut self, duration_ps: u64) {
        self.now_ps += duration_ps;
        self.sound.catch_up(self.now_ps, &self.pit.counters[2], self.speaker_on);
    }

    fn hear_ms(&mut self, duration_ms: u64) -> Vec<i16> {
        self.wait(duration_ms * PS_PER_MS);
        self.sound.take_samples()
    }

    /// A fifth of a second, once the DC of switching on has gone.
    fn steady(mut self) -> Vec<i16> {
        self.hear_ms(200);
        self.hear_ms(200)
    }
}

/// The amplitude at one frequency, through a Hann window.
fn amplitude(samples: &[i16], hz: f64) -> f64 {
    let length = samples.len() as f64;
    let (mut real, mut imaginary) = (0.0, 0.0);
    for (index, &sample) in (0u32..).zip(samples) {
        let weighted = f64::from(sample) * (1.0 - (TAU * f64::from(index) / length).cos());
        let angle = TAU * hz * f64::from(index) / f64::from(SAMPLE_RATE_HZ);
        real += weighted * angle.cos();
        imaginary += weighted * angle.sin();
    }
    2.0 * real.hypot(imaginary) / length
}

/// Checks the fundamental of a square wave `height` tall, and that its overtones don't fold back.
fn assert_clean_square(samples: &[i16], hz: f64, height: f64) {
    let fundamental = amplitude(samples, hz);
    assert!((fundamental / (2.0 * height / PI) - 1.0).abs() < 0.01, "{fundamental} at {hz} Hz");
    let rate = f64::from(SAMPLE_RATE_HZ);
    for overtone in (3..40).step_by(2).map(|n| f64::from(n) * hz).filter(|&hz| hz > rate / 2.0) {
        let folded = (overtone - (overtone / rate).round() * rate).abs();
        let decibels = 20.0 * (amplitude(samples, folded) / fundamental).log10();
        assert!(decibels < -70.0, "{overtone} Hz folds to {folded} Hz at {decibels} dB");
    }
}

fn busy() -> Rig {
    Rig::listening().tone(1234).chip(&[0x87, 0x09, 0x90, 0xC9, 0x01, 0xD4, 0xE7, 0xF2])
}

#[test]
fn timer_tones_have_their_pitch_and_no_aliases() {
    for count in [2712, 226, 118] {
        let samples = Rig::listening().tone(count).steady();
        assert_clean_square(&samples, TIMER_HZ / f64::from(count), 14_000.0);
    }
}

#[test]
fn each_voice_has_its_pitch_and_volume_and_no_aliases() {
    for (voice, divisor, attenuation) in [(0, 254u16, 0), (1, 21, 3), (2, 0, 1)] {
        let select = 0x80 | voice << 5;
        let bytes =
            [select | divisor as u8 & 15, (divisor >> 4) as u8, select | 0x10 | attenuation];
        let hz = 3_579_545.0 / 32.0 / f64::from(if divisor == 0 { 1024 } else { divisor });
        let height = 4600.0 * 10f64.powf(-0.1 * f64::from(attenuation));
        assert_clean_square(&Rig::listening().chip(&bytes).steady(), hz, height);
    }
}

#[test]
fn toggling_the_port_makes_a_tone() {
    let mut rig = Rig::listening();
    rig.timer(0x43, &[SQUARE_WAVE]);
    for _ in 0..2000 {
        rig.speaker_on ^= true;
        rig.wait(137 * PS_PER_US);
    }
    assert_clean_square(&rig.sound.take_samples()[4800..], 1e6 / 274.0, 14_000.0);
}

#[test]
fn pulse_widths_play_a_sample() {
    const CARRIER_TICKS: u32 = 64;
    let mut rig = Rig { speaker_on: true, ..Rig::listening() };
    rig.timer(0x43, &[PULSE_FROM_LOW_BYTE]);
    for pulse in 0..6000 {
        let seconds = f64::from(pulse * CARRIER_TICKS) / TIMER_HZ;
        rig.timer(0x42, &[(32.0 + 24.0 * (TAU * 500.0 * seconds).sin()).round() as u8]);
        rig.wait(u64::from(CARRIER_TICKS) * TICK_PS);
    }
    let samples = &rig.sound.take_samples()[4800..];
    assert!((amplitude(samples, 500.0) / (14_000.0 * 24.0 / 64.0) - 1.0).abs() < 0.02);
    assert!(amplitude(samples, 1500.0) < 50.0);
}

#[test]
fn noise_buzzes_or_hisses() {
    let buzz_hz = 3_579_545.0 / 512.0 / 15.0;
    let buzz = Rig::listening().chip(&[0xE0, 0xF0]).steady();
    let hiss = Rig::listening().chip(&[0xE4, 0xF0]).steady();
    assert!(amplitude(&buzz, buzz_hz) > 500.0 && amplitude(&buzz, 1.5 * buzz_hz) < 1.0);
    let bands = (1..20).map(|band| amplitude(&hiss, 100.0 * f64::from(band)));
    assert!(bands.into_iter().all(|amplitude| (5.0..500.0).contains(&amplitude)));
}

#[test]
fn ultrasound_is_silent() {
    for count in [1, 2, 19, 40] {
        assert_eq!(Rig::listening().tone(count).steady(), [0; 9600], "count {count}");
    }
    assert_eq!(Rig::listening().chip(&[0x81, 0x00, 0x90]).steady(), [0; 9600]);
}

#[test]
fn samples_do_not_depend_on_how_time_is_cut() {
    let play = |cuts: u64| {
        let mut rig = busy();
        for count in [3u16, 5000, 30, 700, 41] {
            (0..cuts).for_each(|_| rig.wait(7 * 11 * 13 * 17 * PS_PER_US / cuts));
            rig.timer(0x42, &count.to_le_bytes());
        }
        rig.speaker_on = false;
        rig = rig.chip(&[0x9F, 0xDF, 0xFF]);
        (0..cuts).for_each(|_| rig.wait(7 * 11 * 13 * 300 * PS_PER_US / cuts));
        rig.sound.take_samples()
    };
    let whole = play(1);
    assert_eq!(whole.len(), 18_498);
    assert!([7, 143, 1001].into_iter().all(|cuts| play(cuts) == whole));
}

#[test]
fn a_loaded_state_goes_on_with_the_same_samples() {
    let mut rig = busy();
    rig.hear_ms(33);
    let sound = minicbor_serde::from_slice(&minicbor_serde::to_vec(&rig.sound).unwrap()).unwrap();
    let mut loaded = Rig { sound, ..rig.clone() };
    loaded.sound.start_listening(loaded.now_ps);
    assert_eq!(loaded.hear_ms(50), rig.hear_ms(50));
}

#[test]
fn nothing_is_kept_without_a_listener_and_ten_minutes_with_one() {
    assert!(Rig::default().tone(100).hear_ms(86_400_000).is_empty());
    let mut rig = Rig::listening();
    assert_eq!(rig.hear_ms(601_000).len(), 600 * SAMPLE_RATE_HZ as usize);
    assert_eq!(rig.hear_ms(1).len(), 48);
}
