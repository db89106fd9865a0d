//! The Tandy's SN76496: three square waves and a noise voice, each with 16 steps of volume.
//!
//! Nothing ticks: a voice's output follows from how often its divider has flipped.
//!
//! Not emulated: the wait states of a write, and the sound source selector in port 61h.

use serde::{Deserialize, Serialize};

use super::Step;
use crate::machine::clock::{CRYSTAL_PS, NEVER};

/// The chip gets a quarter of the crystal, and its dividers count a sixteenth of that.
const TICK_PS: u64 = 4 * 16 * CRYSTAL_PS;
/// By attenuation: 2 dB a step, then off.
const LEVELS: [i16; 16] =
    [4600, 3654, 2902, 2305, 1831, 1455, 1155, 918, 729, 579, 460, 365, 290, 231, 183, 0];
/// A half wave this short (37 kHz) leaves only its mean, which is how programs play samples.
const ULTRASONIC_TICKS: u64 = 3;

const NOISE_VOICE: usize = 3;
/// In a written byte: bits 6 to 4 name a register, and bits 3 to 0 are its low bits.
const SELECTS_REGISTER: u8 = 0x80;
/// In the noise register: hiss, and not a buzz.
const WHITE: u16 = 0x04;

const SHIFT_REGISTER_BITS: u64 = 15;
const WHITE_NOISE_LENGTH: usize = (1 << SHIFT_REGISTER_BITS) - 1;
/// All that the shift register puts out before it repeats, with bits 0 and 4 fed back.
static WHITE_NOISE: [bool; WHITE_NOISE_LENGTH] = {
    let mut noise = [false; WHITE_NOISE_LENGTH];
    let top = SHIFT_REGISTER_BITS - 1;
    let (mut register, mut index) = (1u16 << top, 0);
    while index < WHITE_NOISE_LENGTH {
        noise[index] = register & 1 != 0;
        register = register >> 1 | ((register ^ register >> 4) & 1) << top;
        index += 1;
    }
    noise
};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Voice {
    /// The ten-bit divisor of a tone, or the three control bits of the noise.
    pitch: u16,
    attenuation: u8,
    flips: u64,
    next_flip_tick: u64,
}

impl Default for Voice {
    fn default() -> Self {
        Self { pitch: 0, attenuation: 15, flips: 0, next_flip_tick: 0 }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ThreeVoice {
    voices: [Voice; 4],
    /// The last byte that selected a register.
    selector: u8,
}

impl ThreeVoice {
    pub fn write(&mut self, value: u8, now_ps: u64) {
        (0..self.voices.len()).for_each(|index| self.advance(index, now_ps));
        let selects = value & SELECTS_REGISTER != 0;
        if selects {
            self.selector = value;
        }
        let index = usize::from(self.selector >> 5 & 3);
        let (voice, bits) = (&mut self.voices[index], u16::from(value));
        if self.selector & 0x10 != 0 {
            voice.attenuation = value & 0x0F;
        } else if index == NOISE_VOICE {
            (voice.pitch, voice.flips) = (bits & 7, 0);
        } else if selects {
            voice.pitch = voice.pitch & 0x3F0 | bits & 0x0F;
        } else {
            voice.pitch = voice.pitch & 0x0F | (bits & 0x3F) << 4;
        }
    }

    pub fn step_at(&mut self, now_ps: u64) -> Step {
        let mut step = Step { level: 0, until_ps: NEVER };
        for index in 0..self.voices.len() {
            let level = LEVELS[usize::from(self.voices[index].attenuation & 0x0F)];
            if level == 0 || index != NOISE_VOICE && self.half_wave_ticks(index) <= ULTRASONIC_TICKS
            {
                step.level += level / 2;
                continue;
            }
            self.advance(index, now_ps);
            step.level += if self.is_high(index) { level } else { 0 };
            let flip_ps = self.voices[index].next_flip_tick.saturating_mul(TICK_PS);
            step.until_ps = step.until_ps.min(flip_ps);
        }
        step
    }

    fn half_wave_ticks(&self, index: usize) -> u64 {
        match (index, self.voices[index].pitch) {
            (NOISE_VOICE, control) if control & 3 == 3 => self.half_wave_ticks(2),
            (NOISE_VOICE, control) => 16 << (control & 3),
            (_, 0) => 0x400,
            (_, divisor) => u64::from(divisor),
        }
    }

    fn advance(&mut self, index: usize, now_ps: u64) {
        let half_wave_ticks = self.half_wave_ticks(index);
        let voice = &mut self.voices[index];
        if let Some(late_ticks) = (now_ps / TICK_PS).checked_sub(voice.next_flip_tick) {
            let flips = late_ticks / half_wave_ticks + 1;
            voice.flips = voice.flips.wrapping_add(flips);
            voice.next_flip_tick += flips * half_wave_ticks;
        }
    }

    fn is_high(&self, index: usize) -> bool {
        let Voice { pitch, flips, .. } = self.voices[index];
        let shifts = flips / 2;
        match index {
            NOISE_VOICE if pitch & WHITE != 0 => {
                WHITE_NOISE[(shifts % WHITE_NOISE_LENGTH as u64) as usize]
            }
            NOISE_VOICE => shifts % SHIFT_REGISTER_BITS == SHIFT_REGISTER_BITS - 1,
            _ => flips % 2 == 1,
        }
    }
}
