//! What to type at a prompt.

use crate::drives::{Drive, Drives};
use crate::formats::cp437;
use crate::guests::ea::Prompt;

/// What a script calls a key, and what `--keys` does.
const KEY_NAMES: [(&str, &str); 15] = [
    ("CR", "ENTER"),
    ("ESC", "ESC"),
    ("CURUP", "UP"),
    ("CURDN", "DOWN"),
    ("CURLF", "LEFT"),
    ("CURRT", "RIGHT"),
    ("HOME", "HOME"),
    ("END", "END"),
    ("PGUP", "PGUP"),
    ("PGDN", "PGDN"),
    ("INS", "INS"),
    ("DEL", "DEL"),
    ("\x08", "BACKSPACE"),
    ("\t", "TAB"),
    ("", "F1"),
];

pub struct Answer {
    /// In the syntax of `--keys`.
    pub keys: String,
    /// What the script gets.
    pub text: Vec<u8>,
}

/// Each answer that the script compares with, the valid drives, and one that matches nothing.
pub fn answers(prompt: &Prompt, drives: &Drives) -> Vec<Answer> {
    let mut texts: Vec<Vec<u8>> = prompt.answers.iter().cloned().collect();
    let is_drive = |&letter: &u8| Drive::from_letter(letter).is_some_and(|it| drives.exists(it));
    if prompt.max_length > 0 || prompt.names_drive {
        let spelling_count = if prompt.names_drive { prompt.max_length.clamp(1, 3) } else { 1 };
        // The hard disk first, for the most natural commands.
        for letter in (b'C'..=b'Z').chain(*b"AB").filter(is_drive) {
            texts.extend(
                (1..=spelling_count).map(|length| [letter, b':', b'\\'][..length].to_vec()),
            );
        }
    }
    let is_unmatched = |letter: &u8| !is_drive(letter) && !texts.contains(&vec![*letter]);
    let unmatched = (b'A'..=b'Z').rev().chain(b'!'..=b'~').find(is_unmatched);
    texts.extend(unmatched.map(|letter| vec![letter]));

    let mut answers: Vec<Answer> = Vec::new();
    for text in texts {
        let keys = if prompt.max_length == 0 { key(&text) } else { line(&text, prompt.max_length) };
        if let Some(keys) = keys.filter(|keys| answers.iter().all(|known| known.keys != *keys)) {
            answers.push(Answer { keys, text });
        }
    }
    answers
}

fn key(text: &[u8]) -> Option<String> {
    match (KEY_NAMES.iter().find(|(name, _)| name.as_bytes() == text), text) {
        (Some((_, name)), _) => Some(format!("{{{name}}}")),
        // Ctrl-M is Enter.
        (None, &[code @ 1..=26]) if code != b'\r' => {
            Some(format!("{{CTRL+{}}}", char::from(b'@' + code)))
        }
        (None, &[code]) => character(code),
        (None, _) => None,
    }
}

fn line(text: &[u8], max_length: usize) -> Option<String> {
    if text == b"ESC" {
        return key(text);
    }
    let typed: Option<String> = text.iter().map(|&code| character(code)).collect();
    typed.filter(|_| text.len() <= max_length).map(|typed| typed + "{ENTER}")
}

fn character(code: u8) -> Option<String> {
    match code {
        ..b' ' | 0x7F => None,
        b' ' => Some("{SPACE}".into()),
        b'{' => Some("{{".into()),
        _ => Some(cp437::glyph(code).into()),
    }
}
