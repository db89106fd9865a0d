//! What starts fibers from outside: timers, keys, and areas of the screen, which become a list.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::state::Status;
use crate::guests::novel::{Fault, Key, Menu, Outcome};
use crate::machine::clock::PS_PER_MS;

/// The BIOS tells only of presses, so an arrow counts as held for this long after one.
const HELD_PS: u64 = 100 * PS_PER_MS;
const ARROWS: [Key; 4] = [Key::Up, Key::Down, Key::Left, Key::Right];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Events {
    pub timers: Vec<Timer>,
    pub areas: Vec<Area>,
    pub on_confirm: Arc<str>,
    pub on_cancel: Arc<str>,
    pub area_list: Option<AreaList>,
    /// A script has asked about the arrow keys since the last frame.
    watches_arrows: bool,
    /// The last arrow, and when it counts as released.
    held_arrow: Option<(usize, u64)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Timer {
    pub name: Arc<str>,
    pub label: Arc<str>,
    pub period_ps: u64,
    pub due_ps: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Area {
    pub name: Arc<str>,
    pub on_click: Arc<str>,
    pub on_enter: Arc<str>,
    pub on_leave: Arc<str>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AreaList {
    pub menu: Menu,
    /// The entry with no name leaves Enter to whatever else waits for it.
    names: Vec<Option<Arc<str>>>,
}

impl Events {
    pub fn count(&self) -> usize {
        self.timers.len() + self.areas.len()
    }

    pub fn is_empty(&self) -> bool {
        self.count() == 0 && !self.has_key_handler()
    }

    pub fn has_key_handler(&self) -> bool {
        !self.on_confirm.is_empty() || !self.on_cancel.is_empty()
    }

    pub fn is_held(&mut self, arrow: Key, now_ps: u64) -> bool {
        self.watches_arrows = true;
        self.held_arrow
            .is_some_and(|(held, until_ps)| ARROWS.get(held) == Some(&arrow) && now_ps < until_ps)
    }

    /// The area that the highlight is on.
    fn lit_area(&self) -> Option<Area> {
        let list = self.area_list.as_ref()?;
        let name = list.names.get(list.menu.highlight())?.as_ref()?;
        self.areas.iter().find(|area| area.name == *name).cloned()
    }
}

impl Engine<'_, '_> {
    /// Starts an event's fiber. A label that is missing is reported, and nothing stops.
    pub fn trigger(&mut self, label: &str) -> Outcome {
        match if label.is_empty() { Ok(()) } else { self.start_fiber(label, Some(label.into())) } {
            Err(fault @ Fault::Failed(_)) => {
                self.services
                    .bus()
                    .log
                    .notice(format!("an event: {}", fault.to_diagnostic().summary()));
                Ok(())
            }
            outcome => outcome,
        }
    }

    pub fn fire_timers(&mut self, now_ps: u64) -> Outcome {
        let mut labels = Vec::new();
        for timer in self.state.game.events.timers.iter_mut().filter(|timer| timer.due_ps <= now_ps)
        {
            timer.due_ps = timer.due_ps.saturating_add(timer.period_ps).max(now_ps + PS_PER_MS);
            labels.push(Arc::clone(&timer.label));
        }
        labels.iter().try_for_each(|label| self.trigger(label))
    }

    /// Areas are listed while no choice is.
    pub fn update_area_list(&mut self) -> Outcome {
        let game = &self.state.game;
        let is_live =
            |area: &&Area| [&area.on_click, &area.on_enter].iter().any(|label| !label.is_empty());
        let areas =
            game.events.areas.iter().filter(is_live).filter(|_| game.choices.open.is_none());
        let mut names: Vec<_> = areas.map(|area| Some(Arc::clone(&area.name))).collect();
        if !names.is_empty() && (game.awaits_key() || !game.events.on_confirm.is_empty()) {
            names.insert(0, None);
        }
        if names == game.events.area_list.as_ref().map_or(&[][..], |list| &list.names) {
            return Ok(());
        }
        let lit_before = game.events.lit_area();
        let mut menu =
            Menu::of_texts(names.iter().map(|name| name.as_deref().unwrap_or("(go on)")));
        let lit_name = lit_before.as_ref().map(|area| &area.name);
        menu.set_highlight(names.iter().position(|name| name.as_ref() == lit_name).unwrap_or(0));
        self.state.game.events.area_list = (!names.is_empty()).then_some(AreaList { menu, names });
        self.state.must_redraw = true;
        self.move_pointer(lit_before)
    }

    /// The highlight stands in for the mouse.
    fn move_pointer(&mut self, from: Option<Area>) -> Outcome {
        let to = self.state.game.events.lit_area();
        if from.as_ref().map(|area| &area.name) == to.as_ref().map(|area| &area.name) {
            return Ok(());
        }
        from.map_or(Ok(()), |area| self.trigger(&area.on_leave))?;
        to.map_or(Ok(()), |area| self.trigger(&area.on_enter))
    }

    pub fn wants_key(&self) -> bool {
        let game = &self.state.game;
        game.is_paused
            || game.choices.open.is_some()
            || game.events.area_list.is_some()
            || game.events.has_key_handler()
            || game.events.watches_arrows
            || game.awaits_key()
    }

    /// Returns whether there was a key.
    pub fn serve_key(&mut self) -> Outcome<bool> {
        let Some(key) = self.services.take_key().map(Key::from) else {
            let game = &mut self.state.game;
            game.events.watches_arrows &= !game.fibers.is_empty();
            return Ok(false);
        };
        let (now_ps, game) = (self.now_ps(), &mut self.state.game);
        self.state.must_redraw = true;
        game.is_skipping = false;
        if let Some(arrow) = ARROWS.iter().position(|&arrow| arrow == key) {
            game.events.held_arrow = Some((arrow, now_ps + HELD_PS));
        }
        let is_watched = std::mem::take(&mut game.events.watches_arrows) && ARROWS.contains(&key);
        if std::mem::take(&mut game.is_paused) || self.serve_choice(key)? {
            return Ok(true);
        }
        match self.serve_area_list(key)? {
            Some(Key::Cancel) if !self.state.game.events.on_cancel.is_empty() => {
                self.trigger(&Arc::clone(&self.state.game.events.on_cancel))?;
            }
            Some(key) if !is_watched => self.serve_reader(key)?,
            _ => {}
        }
        Ok(true)
    }

    /// Returns the key if it is for something else.
    fn serve_area_list(&mut self, key: Key) -> Outcome<Option<Key>> {
        let events = &mut self.state.game.events;
        let lit_before = events.lit_area();
        let Some(list) = events.area_list.as_mut().filter(|_| key != Key::Cancel) else {
            return Ok(Some(key));
        };
        let is_picked = list.menu.press(key).is_some();
        self.move_pointer(lit_before)?;
        match self.state.game.events.lit_area() {
            Some(area) if is_picked => self.trigger(&area.on_click).map(|()| None),
            _ => Ok(is_picked.then_some(Key::Confirm)),
        }
    }

    /// Pages or scrolls text, ends `waitkey`, or else starts the interrupt.
    fn serve_reader(&mut self, key: Key) -> Outcome {
        if self.scroll_boxes(key) {
            return Ok(());
        }
        let game = &mut self.state.game;
        if game.choices.open.is_some() {
            return Ok(());
        }
        if !game.awaits_key() {
            let label = Arc::clone(&game.events.on_confirm);
            return if key == Key::Confirm { self.trigger(&label) } else { Ok(()) };
        }
        for fiber in &mut game.fibers {
            if let Status::AwaitsKey { clears_boxes } = fiber.status {
                fiber.status = Status::Ready;
                if clears_boxes {
                    game.boxes.turn_page();
                }
            }
        }
        Ok(())
    }
}
