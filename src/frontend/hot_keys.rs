//! The hot keys. F12 opens their list and a letter picks one, so the guest loses no other key.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HotKey {
    Pause,
    FullSpeed,
    Screenshot,
    NextDisk,
    SaveState,
    LoadState,
    Quit,
}

const HOT_KEYS: [(u8, HotKey, &str); 7] = [
    (b'P', HotKey::Pause, "Pause, or go on"),
    (b'F', HotKey::FullSpeed, "Full speed, on or off"),
    (b'S', HotKey::Screenshot, "Screenshot"),
    (b'D', HotKey::NextDisk, "Next disk into A:"),
    (b'W', HotKey::SaveState, "Write the state"),
    (b'L', HotKey::LoadState, "Load the state"),
    (b'Q', HotKey::Quit, "Quit"),
];

impl HotKey {
    pub fn for_letter(letter: u8) -> Option<Self> {
        let is_named = |(known, ..): &(u8, _, _)| known.eq_ignore_ascii_case(&letter);
        HOT_KEYS.into_iter().find(is_named).map(|(_, hot_key, _)| hot_key)
    }
}

/// The list in a box, as lines of equal length.
pub fn help() -> Vec<String> {
    let hot_keys = HOT_KEYS.map(|(letter, _, effect)| (char::from(letter).to_string(), effect));
    let others = [("F12".into(), "Type F12"), ("Esc".into(), "Close this list")];
    let rows = hot_keys.into_iter().chain(others);
    let rows = rows.map(|(key, effect)| format!("║ {key:>3}  {effect:<22}║"));
    let (top, bottom) = (format!("╔{:═^28}╗", " Hot keys "), format!("╚{:═^28}╝", ""));
    [top].into_iter().chain(rows).chain([bottom]).collect()
}
