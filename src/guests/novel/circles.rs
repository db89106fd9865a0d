//! Leads a player who only presses Enter out of going round in circles.
//!
//! A list opens on its first entry, which is often "Look again". When Enter has answered a list the
//! same way again and again, and the story has got no further, one list of that circle opens an entry
//! further on from then on. As in an odometer the last list moves first, so that every path is tried.

use std::collections::{BTreeMap, VecDeque};

use serde::{Deserialize, Serialize};

use super::{Key, Menu};

/// Picks that prove the first circle, when no variable changes between them.
const EQUAL_PICKS: usize = 3;
/// The player may mean to repeat what changes a variable, but a log or a timer changes for ever.
const CHANGING_PICKS: usize = 20;
/// Once the player is known to press only Enter.
const LATER_PICKS: usize = 2;
const TRAIL_LENGTH: usize = 1_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Circles {
    /// Since a list last moved on, the latest first.
    trail: VecDeque<Pick>,
    /// How often each list has moved on.
    moves: BTreeMap<u32, usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Pick {
    list: u32,
    entry: usize,
    entry_count: usize,
    progress: usize,
    variables_crc: u32,
}

impl Circles {
    /// Highlights the entry that the list opens on. `place` tells it from others that look the same.
    pub fn open(&self, menu: &mut Menu, place: &impl Serialize) {
        if !self.moves.is_empty() {
            let moves = self.moves_of(list_id(menu, place));
            menu.set_highlight(moves % menu.entries().len().max(1));
        }
    }

    /// Notes a key that a list is about to get. Any key that steers ends all help. `progress` grows
    /// when the story comes to something new.
    pub fn watch(
        &mut self,
        key: Key,
        menu: &Menu,
        place: &impl Serialize,
        progress: usize,
        variables: &impl Serialize,
    ) {
        match key {
            Key::Confirm => self.add(Pick {
                list: list_id(menu, place),
                entry: menu.highlight(),
                entry_count: menu.entries().len().max(1),
                progress,
                variables_crc: crc(variables),
            }),
            Key::Other => {}
            _ => *self = Self::default(),
        }
    }

    fn add(&mut self, pick: Pick) {
        self.trail.truncate(TRAIL_LENGTH - 1);
        self.trail.push_front(pick);
        let Some(length) = self.circle_length(pick) else { return };
        let circle = self.trail.iter().take(length).filter(|pick| pick.entry_count > 1);
        let rounds = |pick: &&Pick| self.moves_of(pick.list) / pick.entry_count;
        // The newest pick closes the circle, and so belongs to its first list.
        let last_first = circle.clone().filter(|other| other.list != pick.list).chain(circle);
        if let Some(&Pick { list, .. }) = last_first.min_by_key(rounds) {
            self.moves.insert(list, self.moves_of(list).saturating_add(1));
            self.trail.clear();
        }
    }

    /// How many picks ago the newest one was last made, if that shows a circle.
    fn circle_length(&self, pick: Pick) -> Option<usize> {
        let is_alike =
            |other: &&Pick| Pick { variables_crc: pick.variables_crc, ..**other } == pick;
        let alike_count = self.trail.iter().filter(is_alike).count();
        let equal_count = self.trail.iter().filter(|other| **other == pick).count();
        let wanted = if self.moves.is_empty() { CHANGING_PICKS } else { LATER_PICKS };
        let age = self.trail.iter().skip(1).position(|other| is_alike(&other))? + 1;
        (alike_count >= wanted || equal_count >= EQUAL_PICKS).then_some(age)
    }

    fn moves_of(&self, list: u32) -> usize {
        self.moves.get(&list).copied().unwrap_or(0)
    }
}

/// A list stays the same one as it gains entries, as a list of chapters does.
fn list_id(menu: &Menu, place: &impl Serialize) -> u32 {
    crc(&(place, menu.entries().first()))
}

fn crc(value: &impl Serialize) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(&minicbor_serde::to_vec(value).unwrap_or_default());
    crc.sum()
}
