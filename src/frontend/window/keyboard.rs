//! The host's keys as the scan codes of a US keyboard with 101 keys.
//!
//! A key goes down, repeats and goes up with the host's. Where the host's layout gives a character
//! that the US key would not, the character wins.

use crossbeam_channel::Sender;
use minifb::{InputCallback, Key};

use crate::bios::data;
use crate::bios::layout::{self, scan};
use crate::formats::cp437;
use crate::frontend::hot_keys::HotKey;
use crate::frontend::player::is_modifier;
use crate::machine::keyboard::RELEASED;
use crate::runner::Pc;
use crate::runner::keys::Chord;

/// Runs of keys with successive scan codes, and the first code of each.
#[rustfmt::skip]
const KEYS: [(u8, &[Key]); 2] = { use Key::*; [
    (0x01, &[
        Escape, Key1, Key2, Key3, Key4, Key5, Key6, Key7, Key8, Key9, Key0, Minus, Equal, Backspace,
        Tab, Q, W, E, R, T, Y, U, I, O, P, LeftBracket, RightBracket, Enter,
        LeftCtrl, A, S, D, F, G, H, J, K, L, Semicolon, Apostrophe, Backquote,
        LeftShift, Backslash, Z, X, C, V, B, N, M, Comma, Period, Slash, RightShift, NumPadAsterisk,
        LeftAlt, Space, CapsLock, F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, NumLock, ScrollLock,
        NumPad7, NumPad8, NumPad9, NumPadMinus, NumPad4, NumPad5, NumPad6, NumPadPlus,
        NumPad1, NumPad2, NumPad3, NumPad0, NumPadDot,
    ]),
    (scan::F11, &[F11, F12]),
]};

/// Keys that send [`scan::EXTENDED`] and then the code of an older key.
#[rustfmt::skip]
const TWINS: [(Key, Key); 15] = { use Key::*; [
    (Home, NumPad7), (Up, NumPad8), (PageUp, NumPad9), (Left, NumPad4), (Right, NumPad6),
    (End, NumPad1), (Down, NumPad2), (PageDown, NumPad3), (Insert, NumPad0), (Delete, NumPadDot),
    (NumPadEnter, Enter), (NumPadSlash, Slash), (RightCtrl, LeftCtrl), (RightAlt, LeftAlt),
    (Pause, ScrollLock),
]};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Down(Key),
    Up(Key),
    /// Follows the `Down` that typed it, if minifb knows that key.
    Character(char),
}

pub struct Listener(pub Sender<Event>);

impl InputCallback for Listener {
    fn add_char(&mut self, code: u32) {
        if let Some(character) = char::from_u32(code).filter(|character| !character.is_control()) {
            _ = self.0.send(Event::Character(character));
        }
    }

    fn set_key_state(&mut self, key: Key, is_down: bool) {
        _ = self.0.send(if is_down { Event::Down(key) } else { Event::Up(key) });
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typed {
    Code(u8),
    HotKey(HotKey),
}

#[derive(Default)]
pub struct Keyboard {
    /// The keys that are down for the guest.
    held: Vec<Key>,
    /// A key that is down and was ours, so that its repeats are dropped.
    taken: Option<Key>,
    /// As the guest's BIOS has them.
    caps_lock: bool,
    num_lock: bool,
}

impl Keyboard {
    pub fn read_locks(&mut self, pc: &Pc) {
        let state = pc.state.machine.bus.read8(data::SHIFT_STATE);
        (self.caps_lock, self.num_lock) = (state & 0x40 != 0, state & 0x20 != 0);
    }

    pub fn translate(&mut self, events: &[Event], shows_help: &mut bool) -> Vec<Typed> {
        let mut typed = Vec::new();
        let mut events = events.iter().copied().peekable();
        while let Some(event) = events.next() {
            let codes = match event {
                Event::Up(key) => self.release(key),
                Event::Character(_) if *shows_help => continue,
                Event::Character(character) => self.type_character(character),
                Event::Down(key) => {
                    let character = match events.next_if(|next| matches!(next, Event::Character(_)))
                    {
                        Some(Event::Character(character)) => Some(character),
                        _ => None,
                    };
                    if self.take(key, shows_help, &mut typed) {
                        continue;
                    }
                    self.press(key, character)
                }
            };
            typed.extend(codes.into_iter().map(Typed::Code));
        }
        typed
    }

    pub fn release_all(&mut self) -> Vec<u8> {
        self.taken = None;
        self.held.drain(..).flat_map(|key| codes(key, RELEASED)).collect()
    }

    /// Returns whether the key is ours and not the guest's.
    fn take(&mut self, key: Key, shows_help: &mut bool, typed: &mut Vec<Typed>) -> bool {
        if self.taken == Some(key) {
            return true;
        } else if self.held.contains(&key) || scan_code(key).is_some_and(is_modifier) {
            return false;
        }
        let hot_key = match (key, std::mem::take(shows_help)) {
            (Key::F12, false) => {
                *shows_help = true;
                None
            }
            (Key::F12, true) => return false,
            // With Ctrl it is Break.
            (Key::Pause, _) if !self.holds(scan::CTRL) => Some(HotKey::Pause),
            (_, true) => (b'a'..=b'z')
                .find(|&letter| layout::key_for(letter).map(|(code, _)| code) == scan_code(key))
                .and_then(HotKey::for_letter),
            (_, false) => return false,
        };
        typed.extend(hot_key.map(Typed::HotKey));
        self.taken = Some(key);
        true
    }

    fn holds(&self, code: u8) -> bool {
        self.held.iter().any(|&key| scan_code(key) == Some(code))
    }

    fn press(&mut self, key: Key, character: Option<char>) -> Vec<u8> {
        let Some(code) = scan_code(key) else {
            return character.map(|character| self.type_character(character)).unwrap_or_default();
        };
        let shift = self.holds(scan::LEFT_SHIFT) || self.holds(scan::RIGHT_SHIFT);
        let is_command = self.holds(scan::CTRL) || self.holds(scan::ALT);
        // Windows reports AltGr so.
        let is_alt_gr = self.held.contains(&Key::RightAlt) && self.held.contains(&Key::LeftCtrl);
        let is_keypad = (Key::NumPad0..=Key::NumPadEnter).contains(&key);
        let us_key = character.and_then(cp437::from_char).and_then(layout::key_for);
        // The host's locks may have been set in another window.
        let mut sent = match (character, us_key) {
            _ if is_command && !is_alt_gr => Vec::new(),
            _ if is_keypad && !shift && key <= Key::NumPadDot => {
                toggle(&mut self.num_lock, character.is_some(), Key::NumLock)
            }
            (Some(letter), Some((us_code, upper))) if letter.is_alphabetic() && us_code == code => {
                toggle(&mut self.caps_lock, upper != shift, Key::CapsLock)
            }
            (Some(other), _) if !is_keypad && other != ' ' && us_key != Some((code, shift)) => {
                return self.type_character(other);
            }
            _ => Vec::new(),
        };
        if !self.held.contains(&key) {
            self.held.push(key);
            self.caps_lock ^= key == Key::CapsLock;
            self.num_lock ^= key == Key::NumLock;
        }
        sent.extend(codes(key, 0));
        sent
    }

    fn release(&mut self, key: Key) -> Vec<u8> {
        self.taken.take_if(|taken| *taken == key);
        self.held.extract_if(.., |held| *held == key).flat_map(|key| codes(key, RELEASED)).collect()
    }

    /// Lifts the modifiers for as long as it takes.
    fn type_character(&self, character: char) -> Vec<u8> {
        let Some(byte) = cp437::from_char(character) else { return Vec::new() };
        let (down, up) = Chord::for_byte(byte).scan_codes();
        let modifiers = |direction| -> Vec<u8> {
            let held = self.held.iter().filter(|&&key| scan_code(key).is_some_and(is_modifier));
            held.flat_map(|&key| codes(key, direction)).collect()
        };
        [modifiers(RELEASED), down, up, modifiers(0)].concat()
    }
}

/// The codes that bring a lock to the wanted state.
fn toggle(lock: &mut bool, wanted: bool, key: Key) -> Vec<u8> {
    let differs = std::mem::replace(lock, wanted) != wanted;
    if differs { codes(key, 0).chain(codes(key, RELEASED)).collect() } else { Vec::new() }
}

fn older_twin(key: Key) -> Option<Key> {
    TWINS.into_iter().find_map(|(newer, older)| (newer == key).then_some(older))
}

fn scan_code(key: Key) -> Option<u8> {
    let key = older_twin(key).unwrap_or(key);
    let find = |(first, keys): (u8, &[Key])| {
        (first..).zip(keys).find(|(_, known)| **known == key).map(|(code, _)| code)
    };
    KEYS.into_iter().find_map(find)
}

/// `direction` is 0 or [`RELEASED`].
fn codes(key: Key, direction: u8) -> impl Iterator<Item = u8> {
    let prefix = older_twin(key).map(|_| scan::EXTENDED);
    prefix.into_iter().chain(scan_code(key).map(|code| code | direction))
}

#[cfg(test)]
mod tests {
    use super::Event::{Character, Down, Up};
    use super::*;

    #[track_caller]
    fn assert_sends(events: &[Event], codes: &[u8]) {
        let expected: Vec<Typed> = codes.iter().copied().map(Typed::Code).collect();
        assert_eq!(Keyboard::default().translate(events, &mut false), expected);
    }

    #[test]
    fn keys_go_down_repeat_and_go_up() {
        let a = [Down(Key::A), Character('a')];
        assert_sends(&[&a[..], &a, &[Up(Key::A), Up(Key::B)]].concat(), &[0x1E, 0x1E, 0x9E]);
        assert_sends(&[Down(Key::Left), Up(Key::Left)], &[0xE0, 0x4B, 0xE0, 0xCB]);
        assert_sends(&[Down(Key::LeftAlt), Down(Key::X), Character('x')], &[0x38, 0x2D]);
        assert_sends(&[Down(Key::LeftCtrl), Down(Key::Pause)], &[0x1D, 0xE0, 0x46]);
        let last_of_each_row = [Key::Backspace, Key::Enter, Key::F10, Key::NumPadDot, Key::F12];
        assert_eq!(last_of_each_row.map(scan_code), [0x0E, 0x1C, 0x44, 0x53, 0x58].map(Some));
    }

    #[test]
    fn other_layouts_type_their_own_characters() {
        let german_slash = [Down(Key::LeftShift), Down(Key::Key7), Character('/'), Up(Key::Key7)];
        assert_sends(&german_slash, &[0x2A, 0xAA, 0x35, 0xB5, 0x2A]);
        assert_sends(&[Character('é')], &[0x38, 0x4F, 0xCF, 0x51, 0xD1, 0x52, 0xD2, 0xB8]);
        assert_sends(&[Character('€')], &[]);
    }

    #[test]
    fn the_guests_locks_follow_the_hosts() {
        let seven = [Down(Key::NumPad7), Character('7')];
        assert_sends(&[seven, seven].concat(), &[0x45, 0xC5, 0x47, 0x47]);
        assert_sends(&[Down(Key::A), Character('A')], &[0x3A, 0xBA, 0x1E]);
        assert_sends(&[Down(Key::CapsLock), Down(Key::A), Character('A')], &[0x3A, 0x1E]);
    }

    #[test]
    fn a_hot_key_never_reaches_the_guest_and_f12_twice_does() {
        let (mut keyboard, mut shows_help) = (Keyboard::default(), false);
        assert!(keyboard.translate(&[Down(Key::F12); 3], &mut shows_help).is_empty() && shows_help);
        let pause = [Down(Key::P), Character('p'), Down(Key::P), Character('p'), Up(Key::P)];
        assert_eq!(keyboard.translate(&pause, &mut shows_help), [Typed::HotKey(HotKey::Pause)]);
        assert_sends(&[Down(Key::F12), Up(Key::F12)].repeat(2), &[0x58, 0xD8]);
    }

    #[test]
    fn losing_the_focus_lifts_every_key() {
        let mut keyboard = Keyboard::default();
        keyboard.translate(&[Down(Key::LeftAlt), Down(Key::Up)], &mut false);
        assert_eq!(keyboard.release_all(), [0xB8, 0xE0, 0xC8]);
    }
}
