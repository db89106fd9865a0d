//! The engine's own screens: the right-click menu, the lists of saved games, and looking back.

use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::prompt::Served;
use crate::guests::novel::{Key, Menu, Outcome, excerpt, fail};
use crate::machine::Wait;

const DEFAULT_SLOT_COUNT: i32 = 9;
const LISTED_SLOT_LIMIT: i32 = 99;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Overlay {
    Menu {
        heading: String,
        menu: Menu,
        entries: Vec<Entry>,
    },
    /// An earlier page; 0 is the latest.
    Lookback {
        age: usize,
    },
    /// The text window is out of the way until the next key.
    Bare,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Entry {
    Function(String),
    Save(i32),
    Load(i32),
    Back,
}

impl Engine<'_, '_> {
    pub fn open_right_click_menu(&mut self) -> Outcome {
        let setup = &self.state.setup;
        if setup.is_menu_off {
            return Ok(());
        }
        if let Some(routine) = setup.menu_routine {
            let is_open = self.state.game.calls.iter().any(|call| call.interrupted.is_some());
            return if is_open { Ok(()) } else { self.interrupt(routine, None) };
        }
        if !setup.menu.is_empty() {
            let menu = Menu::new(setup.menu.iter().map(|(text, _)| text.clone()));
            let entries =
                setup.menu.iter().map(|(_, name)| Entry::Function(name.clone())).collect();
            self.state.overlay = Some(Overlay::Menu { heading: "Menu".into(), menu, entries });
        }
        Ok(())
    }

    pub fn system_call(&mut self, function: &str) -> Outcome {
        self.state.must_redraw = true;
        match function {
            "save" => self.list_slots(true),
            "load" => self.list_slots(false),
            "skip" => self.state.is_skipping = true,
            "reset" => self.restart(),
            "lookback" if self.state.history.is_empty() => {}
            "lookback" => self.state.overlay = Some(Overlay::Lookback { age: 0 }),
            "windowerase" => self.state.overlay = Some(Overlay::Bare),
            "rmenu" => self.open_right_click_menu()?,
            "end" => self.state.has_ended = true,
            "automode" => {}
            _ => return fail(format!("`{}` is not a system function", excerpt(function))),
        }
        Ok(())
    }

    /// Every slot is listed, so that its number is the key to press.
    fn list_slots(&mut self, is_for_saving: bool) {
        let count = self.state.setup.slot_count.unwrap_or(DEFAULT_SLOT_COUNT);
        let (mut texts, mut entries) = (Vec::new(), Vec::new());
        for slot in 1..=count.clamp(1, LISTED_SLOT_LIMIT) {
            let saved_at = self.time_of_save(slot);
            texts.push(saved_at.map_or("(empty)".into(), |moment| moment.to_string()));
            entries.push(match (is_for_saving, saved_at) {
                (true, _) => Entry::Save(slot),
                (false, Some(_)) => Entry::Load(slot),
                (false, None) => Entry::Back,
            });
        }
        let heading = if is_for_saving { "Save" } else { "Load" }.into();
        self.state.overlay = Some(Overlay::Menu { heading, menu: Menu::of_texts(texts), entries });
    }

    pub fn serve_overlay(&mut self, mut overlay: Overlay) -> Served {
        let Some(key) = self.take_key() else {
            self.state.overlay = Some(overlay);
            return Ok(Some(Wait::Key));
        };
        match (&mut overlay, key) {
            (_, Key::Cancel) => return Ok(None),
            (Overlay::Menu { menu, entries, .. }, _) => {
                if let Some(index) = menu.press(key) {
                    return self.pick(entries.get(index).unwrap_or(&Entry::Back)).map(|()| None);
                }
            }
            (Overlay::Lookback { age }, Key::Up | Key::PageUp) => {
                *age = age.saturating_add(1).min(self.state.history.len().saturating_sub(1));
            }
            (Overlay::Lookback { age: age @ 1.. }, Key::Down | Key::PageDown) => *age -= 1,
            _ => return Ok(None),
        }
        self.state.overlay = Some(overlay);
        Ok(None)
    }

    fn pick(&mut self, entry: &Entry) -> Outcome {
        match entry {
            Entry::Function(function) => self.system_call(function),
            Entry::Save(slot) => self.save_game(*slot, ""),
            Entry::Load(slot) => self.load_game(*slot),
            Entry::Back => Ok(()),
        }
    }
}
