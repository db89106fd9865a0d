//! Everything that changes as a game runs.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::boxes::Boxes;
use super::choices::Choices;
use super::events::Events;
use super::library::Place;
use super::scene::Scene;
use super::value::Value;
use super::variables::Variables;
use crate::guests::novel::{Circles, Display};
use crate::guests::random::Random;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub variables: Variables,
    pub random: Random,
    pub display: Display,
    pub game: Game,
    #[serde(default)]
    pub circles: Circles,
    /// When the frame began, by the game's clock.
    pub frame_ps: u64,
    /// How far the game's clock is behind the PC's, for having been paused.
    pub paused_ps: u64,
    pub drawn_at_ps: u64,
    pub must_redraw: bool,
    pub has_quit: bool,
}

/// What `sys.restartgame` starts afresh, besides the variables.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Game {
    /// In order of creation.
    pub fibers: Vec<Fiber>,
    /// The fiber whose turn it is, while a frame is under way.
    pub running: Option<usize>,
    pub boxes: Boxes,
    pub choices: Choices,
    pub scene: Scene,
    pub events: Events,
    pub title: String,
    pub is_paused: bool,
    pub is_skipping: bool,
    pub is_fullscreen: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fiber {
    pub name: Arc<str>,
    pub status: Status,
    pub position: Position,
    pub calls: VecDeque<Position>,
    /// When the last of the effects that it started is over.
    pub effects_end_ps: u64,
}

/// A place in a script, with the values of the expression that it is in the middle of.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Position {
    pub place: Place,
    pub stack: Vec<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    Ready,
    Asleep {
        until_ps: u64,
    },
    AwaitsKey {
        clears_boxes: bool,
    },
    AwaitsSignal,
    AwaitsChoice(Sequel),
    /// It acts on the choice when it next runs.
    HasChosen(Sequel, usize),
    Stopped,
}

/// What follows a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sequel {
    Result,
    Goto,
    Call,
}

impl Game {
    pub fn with_main_fiber() -> Self {
        Self { fibers: vec![Fiber::new("main".into(), Place::default())], ..Self::default() }
    }

    pub fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        let fibers = self.fibers.iter_mut();
        let positions =
            fibers.flat_map(|fiber| fiber.calls.iter_mut().chain([&mut fiber.position]));
        positions.map(|position| &mut position.place)
    }

    pub fn drop_stopped_fibers(&mut self) {
        let is_live = |fiber: &Fiber| fiber.status != Status::Stopped;
        if let Some(running) = &mut self.running {
            *running = self.fibers.iter().take(*running).filter(|fiber| is_live(fiber)).count();
        }
        self.fibers.retain(is_live);
    }

    pub fn awaits_key(&self) -> bool {
        self.fibers.iter().any(|fiber| matches!(fiber.status, Status::AwaitsKey { .. }))
    }

    /// Clears every box, and hands the index to the fibers that wait for it.
    pub fn finish_choice(&mut self, index: usize) {
        self.choices.open = None;
        self.boxes.turn_page();
        for fiber in &mut self.fibers {
            if let Status::AwaitsChoice(sequel) = fiber.status {
                fiber.status = Status::HasChosen(sequel, index);
            }
        }
    }
}

impl Fiber {
    pub fn new(name: Arc<str>, place: Place) -> Self {
        let position = Position { place, stack: Vec::new() };
        Self { name, status: Status::Ready, position, calls: VecDeque::new(), effects_end_ps: 0 }
    }
}
