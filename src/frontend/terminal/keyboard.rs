//! A terminal's keys as scan codes. It never says when a key goes up, so each is held for a moment.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::bios::layout::scan;
use crate::formats::cp437;
use crate::frontend::hot_keys::HotKey;
use crate::frontend::player::Player;
use crate::runner::keys::Chord;

/// Longer than the gap between a terminal's repeats.
const HOLD_TIME: Duration = Duration::from_millis(100);
/// Ctrl-C belongs to DOS, but a second one within this time quits.
const QUIT_TIME: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Keyboard {
    held: Option<(Chord, Instant)>,
    ctrl_c_at: Option<Instant>,
}

impl Keyboard {
    pub fn press(&mut self, key: KeyEvent, player: &mut Player) {
        let with_ctrl = |typed| key == KeyEvent::new(KeyCode::Char(typed), KeyModifiers::CONTROL);
        // Ctrl-] is for terminals that keep F12. Most send it as they do Ctrl-5.
        let is_help_key = key == KeyCode::F(12).into() || with_ctrl(']') || with_ctrl('5');
        let showed_help = std::mem::take(&mut player.shows_help);
        let ctrl_c_at = self.ctrl_c_at.take();
        if is_help_key && !showed_help {
            player.shows_help = true;
        } else if with_ctrl('c') && ctrl_c_at.is_some_and(|at| at.elapsed() < QUIT_TIME) {
            player.obey(HotKey::Quit);
        } else if showed_help && !is_help_key {
            let letter = key.code.as_char().and_then(cp437::from_char);
            letter.and_then(HotKey::for_letter).into_iter().for_each(|key| player.obey(key));
        } else if let Some(chord) = chord(key) {
            if with_ctrl('c') {
                self.ctrl_c_at = Some(Instant::now());
                player.tell("Ctrl-C went to the guest. Twice quickly quits beige");
            }
            self.hold(chord, player);
        }
    }

    pub fn release_if_due(&mut self, player: &mut Player) {
        if let Some((chord, _)) = self.held.take_if(|(_, since)| since.elapsed() >= HOLD_TIME) {
            player.send(chord.scan_codes().1);
        }
    }

    fn hold(&mut self, chord: Chord, player: &mut Player) {
        let before = self.held.replace((chord, Instant::now()));
        // A game would take a release between two repeats of an arrow for a stop; but a guest that
        // watches for presses needs one between the two letters of a pasted "ll".
        let is_arrow = matches!(chord, Chord::Key { scan_code: scan::HOME..=scan::DELETE, .. });
        if let Some((before, _)) = before.filter(|&(before, _)| before != chord || !is_arrow) {
            player.send(before.scan_codes().1);
        }
        player.send(chord.scan_codes().0);
    }
}

fn chord(key: KeyEvent) -> Option<Chord> {
    let ctrl = key.modifiers.contains(KeyModifiers::CONTROL);
    let alt = key.modifiers.contains(KeyModifiers::ALT);
    let shift = key.modifiers.contains(KeyModifiers::SHIFT) || key.code == KeyCode::BackTab;
    let scan_code = match key.code {
        KeyCode::Char(character) => return character_chord(character, ctrl, alt),
        KeyCode::Esc => 0x01,
        KeyCode::Backspace => 0x0E,
        KeyCode::Tab | KeyCode::BackTab => 0x0F,
        KeyCode::Enter => scan::ENTER,
        KeyCode::F(number @ 1..=10) => scan::F1 + number - 1,
        KeyCode::F(number @ 11..=12) => scan::F11 + number - 11,
        KeyCode::Home => scan::HOME,
        KeyCode::Up => 0x48,
        KeyCode::PageUp => 0x49,
        KeyCode::Left => 0x4B,
        KeyCode::Right => 0x4D,
        KeyCode::End => 0x4F,
        KeyCode::Down => 0x50,
        KeyCode::PageDown => 0x51,
        KeyCode::Insert => scan::INSERT,
        KeyCode::Delete => scan::DELETE,
        _ => return None,
    };
    Some(Chord::Key { scan_code, shift, ctrl, alt })
}

fn character_chord(character: char, ctrl: bool, alt: bool) -> Option<Chord> {
    // Control codes 1Ch, 1Dh and 1Fh arrive under these digits.
    let character = match character {
        '4' if ctrl => '\\',
        '5' if ctrl => ']',
        '7' if ctrl => '-',
        // A pasted line end.
        'j' if ctrl => return Some(Chord::for_byte(b'\r')),
        other => other,
    };
    // Windows reports AltGr as both.
    let is_alt_gr = ctrl && alt && !character.is_ascii_alphanumeric();
    Some(match Chord::for_byte(cp437::from_char(character)?) {
        Chord::Key { scan_code, shift, .. } if !is_alt_gr => {
            Chord::Key { scan_code, shift, ctrl, alt }
        }
        other => other,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_become_the_scan_codes_that_type_them() {
        let cases: [(KeyCode, KeyModifiers, &[u8]); 7] = [
            (KeyCode::Char(':'), KeyModifiers::NONE, &[0x2A, 0x27]),
            (KeyCode::Char('z'), KeyModifiers::CONTROL, &[0x1D, 0x2C]),
            (KeyCode::Char('f'), KeyModifiers::ALT, &[0x38, 0x21]),
            (KeyCode::BackTab, KeyModifiers::NONE, &[0x2A, 0x0F]),
            (KeyCode::F(10), KeyModifiers::SHIFT, &[0x2A, 0x44]),
            (KeyCode::Down, KeyModifiers::NONE, &[0x50]),
            (KeyCode::Char('€'), KeyModifiers::NONE, &[]),
        ];
        for (code, modifiers, expected) in cases {
            let codes = chord(KeyEvent::new(code, modifiers)).map(|chord| chord.scan_codes().0);
            assert_eq!(codes.unwrap_or_default(), expected, "{code}");
        }
    }
}
