//! Everything that changes as a game runs.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::overlay::Overlay;
use super::page::{Page, Row};
use super::prompt::{Button, Prompt};
use super::scene::Scene;
use super::syntax::Place;
use super::text::Piece;
use super::variables::{Arrays, Slot, Variables};
use crate::drives::DosPath;
use crate::guests::novel::{Cell, Circles, Display};
use crate::guests::random::Random;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub folder: DosPath,
    pub game: Game,
    pub variables: Variables,
    pub setup: Setup,
    pub random: Random,
    pub display: Display,
    pub timer_zero_ms: u64,
    /// The engine's own menus, which open over whatever the game waits for.
    pub overlay: Option<Overlay>,
    /// The latest pages, for looking back.
    pub history: VecDeque<Arc<Vec<Row>>>,
    #[serde(default)]
    pub circles: Circles,
    pub file_log: BTreeSet<String>,
    /// The player skips to the next choice.
    pub is_skipping: bool,
    /// The player clicked, and the text up to the next wait appears at once.
    pub is_hurrying: bool,
    pub is_in_setup: bool,
    pub has_ended: bool,
    pub must_redraw: bool,
    pub have_globals_changed: bool,
    /// What is looked up by the index of a name is saved by its text instead.
    #[serde(skip)]
    pub meanings: Vec<Meaning>,
    #[serde(skip)]
    pub archived_names: Option<Arc<BTreeSet<String>>>,
}

impl State {
    pub fn new(folder: DosPath, random: Random, display: Display, name_count: usize) -> Self {
        Self {
            folder,
            random,
            display,
            game: Game::default(),
            variables: Variables::default(),
            setup: Setup::default(),
            timer_zero_ms: 0,
            overlay: None,
            history: VecDeque::new(),
            circles: Circles::default(),
            file_log: BTreeSet::new(),
            is_skipping: false,
            is_hurrying: false,
            is_in_setup: true,
            has_ended: false,
            must_redraw: true,
            have_globals_changed: false,
            meanings: vec![Meaning::default(); name_count],
            archived_names: None,
        }
    }

    pub fn map_places(&mut self, convert: &dyn Fn(Place) -> Place) {
        self.game.map_places(convert);
        let Setup { pretext_routine, load_routine, menu_routine, .. } = &mut self.setup;
        let routines = [pretext_routine, load_routine, menu_routine];
        routines.into_iter().flatten().for_each(|place| *place = convert(*place));
    }
}

/// What a name stands for. Its three uses do not clash.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Meaning {
    pub number: Option<i32>,
    pub text: Option<Arc<str>>,
    pub is_passed_label: bool,
}

/// What commands such as those of `*define` settle for the whole run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Setup {
    pub title: String,
    pub keeps_globals: bool,
    /// The file that holds them could not be read, and is then left as it is.
    pub are_globals_unreadable: bool,
    pub keeps_file_log: bool,
    pub keeps_label_log: bool,
    pub uses_new_if: bool,
    pub uses_pixel_window: bool,
    pub uses_wheel: bool,
    pub has_ruby: bool,
    pub font_pixels: i32,
    pub alias_bytes: usize,
    pub number_limits: BTreeMap<i32, (i32, i32)>,
    pub click_characters: BTreeSet<char>,
    pub click_page_rows: i32,
    /// Entries of the right-click menu: the text, and the function.
    pub menu: Vec<(Vec<Cell>, String)>,
    pub is_menu_off: bool,
    pub slot_count: Option<i32>,
    pub pretext_routine: Option<Place>,
    pub load_routine: Option<Place>,
    pub menu_routine: Option<Place>,
}

/// What a saved game holds, besides its variables.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Game {
    pub next: Place,
    pub calls: Vec<Call>,
    pub loops: Vec<Loop>,
    pub arrays: Arrays,
    pub scene: Scene,
    pub page: Page,
    /// The rest of a line of text.
    pub unprinted: VecDeque<Piece>,
    pub prompt: Option<Prompt>,
    pub letter_ms: u32,
    pub default_letter_ms: u32,
    pub autoclick_ms: u32,
    pub text_routine: Option<Place>,
    pub may_text_routine_recurse: bool,
    /// The stage as it was when a routine broke into the story; see [`Game::for_saving`].
    pub story_stage: Option<Box<(Scene, Page)>>,
    pub tags: Vec<String>,
    pub trap: Option<Trap>,
    pub buttons: Vec<Button>,
    pub idle_button_script: String,
    pub button_time_ms: u32,
    /// The button that was lit when a wait ran out of time.
    pub lit_button: usize,
    /// From `csel`.
    pub choices: Vec<(Arc<str>, Place)>,
}

impl Game {
    pub fn map_places(&mut self, convert: &dyn Fn(Place) -> Place) {
        let mut places = vec![&mut self.next];
        places.extend(&mut self.text_routine);
        places.extend(self.trap.iter_mut().map(|trap| &mut trap.target));
        places.extend(self.loops.iter_mut().map(|open| &mut open.body));
        places.extend(self.choices.iter_mut().map(|(_, target)| target));
        places.extend(self.prompt.iter_mut().flat_map(Prompt::places));
        for Call { return_to, interrupted, .. } in &mut self.calls {
            places.push(return_to);
            let prompts = interrupted.iter_mut().flat_map(|story| &mut story.prompt);
            places.extend(prompts.flat_map(Prompt::places));
        }
        places.into_iter().for_each(|place| *place = convert(*place));
    }

    /// The innermost call of the `textgosub` routine.
    pub fn text_wait(&mut self) -> Option<&mut TextWait> {
        self.calls.iter_mut().rev().find_map(|call| call.interrupted.as_mut()?.text_wait.as_mut())
    }

    /// A game's own save menu runs inside a routine that broke into the story. What is saved is the
    /// story at that moment, so that loading does not bring the menu back.
    pub fn for_saving(&self) -> Self {
        let mut game = self.clone();
        let outermost = game.calls.iter().position(|call| call.interrupted.is_some());
        let call = outermost.and_then(|index| game.calls.drain(index..).next());
        if let Some(Call { return_to, loop_count, interrupted: Some(story), .. }) = call {
            (game.next, game.unprinted, game.prompt) = (return_to, story.unprinted, story.prompt);
            game.loops.truncate(loop_count);
            game.buttons.clear();
            if let Some(TextWait { is_page, .. }) = story.text_wait {
                game.unprinted.push_front(if is_page { Piece::PageWait } else { Piece::ClickWait });
            }
            if let Some(stage) = game.story_stage.take() {
                (game.scene, game.page) = *stage;
            }
        }
        game
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Call {
    pub return_to: Place,
    /// The loops that were open before it.
    pub loop_count: usize,
    /// Those that `getparam` has not fetched yet.
    pub arguments: VecDeque<Argument>,
    /// The text that this call and those below it keep, for the limit on it.
    pub held_bytes: usize,
    pub interrupted: Option<Box<Interrupted>>,
}

/// What was going on when the engine called a routine of the game's.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Interrupted {
    pub unprinted: VecDeque<Piece>,
    pub prompt: Option<Prompt>,
    pub text_wait: Option<TextWait>,
}

/// The `@` or `\` that the `textgosub` routine stands in for.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct TextWait {
    pub is_page: bool,
    pub has_run_texec: bool,
}

/// A value passed to a subroutine, in each form that it has.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Argument {
    pub number: Option<i32>,
    pub text: Option<Arc<str>>,
    pub variable: Option<i32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Loop {
    pub counter: Slot,
    pub last: i32,
    pub step: i32,
    pub body: Place,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Trap {
    pub target: Place,
    pub on_left: bool,
    pub on_right: bool,
    pub is_stopped: bool,
}
