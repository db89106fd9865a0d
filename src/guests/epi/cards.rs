//! Sets of playing cards. Sets and cards count from 1, and 0 means failure.

use serde::{Deserialize, Serialize};

use crate::guests::random::Random;

const SET_LIMIT: usize = 255;
const DECK_LIMIT: u32 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Available,
    Dealt,
    Discarded,
    Removed,
}

/// For each set, a [`State`] per card. A closed set has no cards.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cards(Vec<serde_bytes::ByteBuf>);

/// Spades, clubs, hearts and diamonds from the ace up, then the two jokers.
pub fn standard_names() -> Vec<u8> {
    let suits = b"SCHD".iter().flat_map(|&suit| b"A23456789TJQK".map(|rank| [rank, suit]));
    suits.flatten().chain(*b"OSOH").collect()
}

impl Cards {
    pub fn open(&mut self, decks: u32, with_jokers: bool) -> u32 {
        let index = self.0.iter().position(|set| set.is_empty()).unwrap_or(self.0.len());
        if index >= SET_LIMIT || !(1..=DECK_LIMIT).contains(&decks) {
            return 0;
        }
        self.0.resize(self.0.len().max(index + 1), Default::default());
        let count = decks as usize * if with_jokers { 54 } else { 52 };
        self.0[index].resize(count, State::Available as u8);
        index as u32 + 1
    }

    pub fn close(&mut self, set: u32) {
        self.0.get_mut(from_one(set)).into_iter().for_each(|cards| cards.clear());
    }

    pub fn count(&mut self, set: u32) -> usize {
        self.set(set).len()
    }

    /// A card with all bits set, in a word or a long, is any card.
    pub fn deal(&mut self, set: u32, card: u32, random: &mut Random) -> u32 {
        let cards = self.set(set);
        let available =
            || (1..).zip(&*cards).filter(|&(_, &state)| state == State::Available as u8);
        let found = match card {
            0xFFFF | u32::MAX => available().nth(random.below(available().count() as u32) as usize),
            _ => available().find(|&(number, _)| number == card),
        };
        let card = found.map_or(0, |(number, _)| number);
        self.mark(set, card, State::Dealt);
        card
    }

    /// A removed card stays removed.
    pub fn mark(&mut self, set: u32, card: u32, new_state: State) {
        let state = self.set(set).get_mut(from_one(card));
        if let Some(state) = state.filter(|state| **state != State::Removed as u8) {
            *state = new_state as u8;
        }
    }

    pub fn shuffle(&mut self, set: u32) {
        let discarded = self.set(set).iter_mut().filter(|state| **state == State::Discarded as u8);
        discarded.for_each(|state| *state = State::Available as u8);
    }

    pub fn reset(&mut self, set: u32) {
        self.set(set).fill(State::Available as u8);
    }

    fn set(&mut self, set: u32) -> &mut [u8] {
        self.0.get_mut(from_one(set)).map_or(&mut [], |cards| cards)
    }
}

fn from_one(number: u32) -> usize {
    (number as usize).wrapping_sub(1)
}
