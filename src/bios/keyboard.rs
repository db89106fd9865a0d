//! INT 09h and INT 16h.
//!
//! Not emulated: Pause, Print Screen, SysRq and Ctrl-Alt-Del.

use super::layout::{self, Modifiers, scan};
use super::{Trapped, data};
use crate::machine::cpu::{Reg, Reg8, flag};
use crate::machine::keyboard::RELEASED;
use crate::machine::{Bus, Machine, Wait};

/// The buffer's pointers are offsets from here.
const DATA_AREA: u32 = 0x400;
const SHIFTS: u8 = 0x03;
const CTRL: u8 = 0x04;
const ALT: u8 = 0x08;
const NUM_LOCK: u8 = 0x20;
const CAPS_LOCK: u8 = 0x40;
/// In the keyboard type byte.
const AFTER_EXTENDED: u8 = 0x02;
const ENHANCED: u8 = 0x10;
/// Later scan codes are those that only INT 16h AH=10h and 11h return.
const LAST_CLASSIC_CODE: u8 = 0x84;

/// An entry of the keyboard buffer. Arrows and function keys have character 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Keystroke {
    pub character: u8,
    pub scan_code: u8,
}

impl Keystroke {
    fn from_word(word: u16) -> Self {
        let [character, scan_code] = word.to_le_bytes();
        Self { character, scan_code }
    }

    fn word(self) -> u16 {
        u16::from_le_bytes([self.character, self.scan_code])
    }
}

pub(super) fn install(bus: &mut Bus) {
    for pointer in [data::KEY_HEAD, data::KEY_TAIL, data::KEY_BUFFER_START] {
        bus.write16(pointer, 0x1E);
    }
    bus.write16(data::KEY_BUFFER_END, 0x3E);
    bus.write8(data::KEYBOARD_TYPE, if bus.profile().has_enhanced_keyboard { ENHANCED } else { 0 });
}

/// Finding none counts as asking for a key, which lets the next scripted one come.
pub fn take_key(bus: &mut Bus) -> Option<Keystroke> {
    let key = poll_key(bus)?;
    bus.write16(data::KEY_HEAD, slot_after(bus, bus.read16(data::KEY_HEAD)));
    Some(key)
}

/// Like [`take_key`], but leaves the key in the buffer.
pub fn poll_key(bus: &mut Bus) -> Option<Keystroke> {
    let key = peek_key(bus);
    bus.keyboard.asked |= key.is_none();
    key
}

/// A look that is no request for a key, as in DOS's check for Ctrl-C.
pub fn peek_key(bus: &Bus) -> Option<Keystroke> {
    let head = bus.read16(data::KEY_HEAD);
    (head != bus.read16(data::KEY_TAIL))
        .then(|| Keystroke::from_word(bus.read16(DATA_AREA + u32::from(head))))
}

pub fn clear_keys(bus: &mut Bus) {
    bus.write16(data::KEY_HEAD, bus.read16(data::KEY_TAIL));
}

fn slot_after(bus: &Bus, slot: u16) -> u16 {
    let next = slot.wrapping_add(2);
    if next >= bus.read16(data::KEY_BUFFER_END) { bus.read16(data::KEY_BUFFER_START) } else { next }
}

/// Returns false when the buffer is full.
fn store_key(bus: &mut Bus, key: Keystroke) -> bool {
    let tail = bus.read16(data::KEY_TAIL);
    let next = slot_after(bus, tail);
    let has_room = next != bus.read16(data::KEY_HEAD);
    if has_room {
        bus.write16(DATA_AREA + u32::from(tail), key.word());
        bus.write16(data::KEY_TAIL, next);
    }
    has_room
}

/// Changes bits of a byte, and returns whether any was set before.
fn set_bits(bus: &mut Bus, address: u32, mask: u8, on: bool) -> bool {
    let before = bus.read8(address);
    bus.write8(address, if on { before | mask } else { before & !mask });
    before & mask != 0
}

/// Takes the scan code in AL, and sets carry for Ctrl-Break.
pub(super) fn irq(Machine { cpu, bus }: &mut Machine) {
    let is_break = receive(bus, cpu.byte(Reg8::Al));
    if is_break {
        clear_keys(bus);
        set_bits(bus, data::BREAK_PRESSED, 0x80, true);
        store_key(bus, Keystroke::from_word(0));
    }
    cpu.set_flags(cpu.flags() & !flag::CARRY | u16::from(is_break));
}

/// Returns whether the code completes Ctrl-Break.
fn receive(bus: &mut Bus, code: u8) -> bool {
    let is_extended = set_bits(bus, data::KEYBOARD_TYPE, AFTER_EXTENDED, code == scan::EXTENDED);
    let (key, is_down) = (code & !RELEASED, code & RELEASED == 0);
    let state = bus.read8(data::SHIFT_STATE);
    match key {
        scan::RIGHT_SHIFT | scan::LEFT_SHIFT if is_extended => {}
        scan::RIGHT_SHIFT => _ = set_bits(bus, data::SHIFT_STATE, 0x01, is_down),
        scan::LEFT_SHIFT => _ = set_bits(bus, data::SHIFT_STATE, 0x02, is_down),
        scan::CTRL | scan::ALT => {
            let mask = if key == scan::CTRL { CTRL } else { ALT };
            set_bits(bus, data::SHIFT_STATE, mask, is_down);
            set_bits(bus, data::HELD_KEYS, mask >> 2, is_down);
            if key == scan::ALT && !is_down {
                finish_alt_number(bus);
            }
        }
        scan::SCROLL_LOCK if state & CTRL != 0 => return is_down,
        scan::SCROLL_LOCK => toggle_lock(bus, 0x10, is_down),
        scan::NUM_LOCK => toggle_lock(bus, NUM_LOCK, is_down),
        scan::CAPS_LOCK => toggle_lock(bus, CAPS_LOCK, is_down),
        _ if is_down => press(bus, key, state, is_extended),
        _ => {}
    }
    false
}

fn toggle_lock(bus: &mut Bus, mask: u8, is_down: bool) {
    let was_down = set_bits(bus, data::HELD_KEYS, mask, is_down);
    if is_down && !was_down {
        bus.write8(data::SHIFT_STATE, bus.read8(data::SHIFT_STATE) ^ mask);
    }
}

fn press(bus: &mut Bus, key: u8, state: u8, is_extended: bool) {
    let held = Modifiers {
        shift: state & SHIFTS != 0 && !is_extended,
        ctrl: state & CTRL != 0,
        alt: state & ALT != 0,
        caps_lock: state & CAPS_LOCK != 0,
        num_lock: state & NUM_LOCK != 0 && !is_extended,
    };
    if let Some(digit) = layout::keypad_digit(key).filter(|_| held.alt && !is_extended) {
        bus.write8(
            data::ALT_NUMBER,
            bus.read8(data::ALT_NUMBER).wrapping_mul(10).wrapping_add(digit),
        );
    } else if let Some(typed) = layout::translate(key, held)
        && (typed.scan_code <= LAST_CLASSIC_CODE || bus.profile().has_enhanced_keyboard)
    {
        if typed == (Keystroke { character: 0, scan_code: scan::INSERT }) {
            bus.write8(data::SHIFT_STATE, state ^ 0x80);
        }
        store_key(bus, typed);
    }
}

fn finish_alt_number(bus: &mut Bus) {
    let character = bus.read8(data::ALT_NUMBER);
    if character != 0 {
        bus.write8(data::ALT_NUMBER, 0);
        store_key(bus, Keystroke { character, scan_code: 0 });
    }
}

pub(super) fn interrupt(machine: &mut Machine) -> Trapped {
    let Machine { cpu, bus } = machine;
    let function = cpu.byte(Reg8::Ah);
    if function > 2 && !bus.profile().has_enhanced_keyboard {
        return Trapped::Done;
    }
    if function < 2 {
        drop_enhanced_keys(bus);
    }
    match function {
        0x00 | 0x10 => match take_key(bus) {
            Some(key) => cpu.set_word(Reg::Ax, key.word()),
            None => return Trapped::Retry(Wait::Key),
        },
        0x01 | 0x11 => {
            let key = poll_key(bus);
            if let Some(key) = key {
                cpu.set_word(Reg::Ax, key.word());
            }
            machine.set_return_flag(flag::ZERO, key.is_none());
        }
        0x02 => cpu.set_byte(Reg8::Al, bus.read8(data::SHIFT_STATE)),
        0x05 => {
            let stored = store_key(bus, Keystroke::from_word(cpu.word(Reg::Cx)));
            cpu.set_byte(Reg8::Al, u8::from(!stored));
        }
        0x12 => cpu.set_word(Reg::Ax, bus.read16(data::SHIFT_STATE) & 0x73FF),
        _ => {}
    }
    Trapped::Done
}

fn drop_enhanced_keys(bus: &mut Bus) {
    // Bounded, because a guest can point the tail where the head never arrives.
    for _ in 0..16 {
        if peek_key(bus).is_some_and(|key| key.character == 0 && key.scan_code > LAST_CLASSIC_CODE)
        {
            take_key(bus);
        } else {
            return;
        }
    }
}
