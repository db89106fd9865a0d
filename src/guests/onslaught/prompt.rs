//! What a game waits for, and how keys answer it.

use serde::{Deserialize, Serialize};

use super::engine::Engine;
use super::evaluate::parse_number;
use super::state::State;
use super::syntax::Place;
use super::variables::Slot;
use crate::bios::keyboard;
use crate::bios::video::{self, Area, Position};
use crate::formats::cp437;
use crate::guests::novel::{COLUMNS, Cell, Display, Key, Menu, Outcome, STAGE_ROWS, attribute};
use crate::guests::text_window::{Entered, LineEditor, TextWindow};
use crate::machine::Wait;

/// A shorter pause does not ask for a key, so that it cannot use up a scripted one that was meant
/// for the text after it. A key that is already there still ends it.
const ASKING_PAUSE_MS: u32 = 5_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Prompt {
    Click { turns_page: bool, until_ps: Option<u64> },
    Pause { until_ps: u64, kind: Pause, asks_for_key: bool },
    Choice(Box<Choice>),
    Input(Box<Input>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Pause {
    Fixed,
    Clickable,
    /// Between letters.
    Typing,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Choice {
    pub heading: Vec<Cell>,
    pub menu: Menu,
    /// One for each entry.
    pub answers: Vec<Answer>,
    pub turns_page: bool,
    pub buttons: Option<ButtonWait>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Answer {
    Goto(Place),
    Gosub(Place),
    Store(Slot, i32),
}

/// What sets a wait for buttons apart from a plain choice.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ButtonWait {
    pub result: Slot,
    /// The buttons that are listed, in order.
    pub listed: Vec<Button>,
    pub keeps_buttons: bool,
    pub until_ps: Option<u64>,
    /// Running out of time counts as a click.
    pub is_autoclick: bool,
    pub asks_for_key: bool,
    /// While text is being read Enter is a click beside the buttons, and the list is out of sight.
    pub is_folded: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Button {
    pub id: i32,
    pub label: Vec<Cell>,
    pub sprite: Option<i32>,
    pub hover_script: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Input {
    pub question: Vec<Cell>,
    /// What an empty answer stands for.
    pub default: String,
    pub result: InputResult,
    pub editor: LineEditor,
    /// It opens once the question is on the screen.
    pub window: Option<TextWindow>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum InputResult {
    Number(Slot),
    String(i32),
}

impl Prompt {
    pub fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        let answers =
            if let Self::Choice(choice) = self { &mut choice.answers[..] } else { &mut [] };
        answers.iter_mut().filter_map(|answer| match answer {
            Answer::Goto(place) | Answer::Gosub(place) => Some(place),
            Answer::Store(..) => None,
        })
    }

    /// Deadlines mean nothing in another run.
    pub fn without_deadline(mut self) -> Option<Self> {
        match &mut self {
            Self::Pause { .. } | Self::Input(_) => return None,
            Self::Click { until_ps, .. } => *until_ps = None,
            Self::Choice(choice) => choice.buttons.iter_mut().for_each(|wait| wait.until_ps = None),
        }
        Some(self)
    }
}

/// `None` once the game can go on.
pub type Served = Outcome<Option<Wait>>;

impl Engine<'_, '_> {
    pub fn ask(&mut self, prompt: Prompt) {
        self.state.is_hurrying &= matches!(prompt, Prompt::Pause { .. });
        self.state.game.prompt = Some(prompt);
        self.state.must_redraw = true;
    }

    pub fn pause(&mut self, ms: u32, kind: Pause) -> Outcome {
        if let Some(until_ps) = self.deadline(ms) {
            let asks_for_key = kind == Pause::Clickable && Self::is_long_enough_to_ask(ms);
            self.state.game.prompt = Some(Prompt::Pause { until_ps, kind, asks_for_key });
        }
        Ok(())
    }

    pub fn is_long_enough_to_ask(ms: u32) -> bool {
        ms >= ASKING_PAUSE_MS
    }

    /// The time `ms` from now; none for 0.
    pub fn deadline(&mut self, ms: u32) -> Option<u64> {
        (ms > 0).then(|| self.services.bus().clock.after_ms(u64::from(ms)))
    }

    pub fn take_key(&mut self) -> Option<Key> {
        let key = self.services.take_key().map(Key::from);
        self.state.must_redraw |= key.is_some();
        key
    }

    /// The key that is waiting, which is left where it is.
    pub fn waiting_key(&mut self, asks: bool) -> Option<Key> {
        let bus = self.services.bus();
        if asks { keyboard::poll_key(bus) } else { keyboard::peek_key(bus) }.map(Key::from)
    }

    fn has_passed(&self, deadline_ps: Option<u64>) -> bool {
        deadline_ps.is_some_and(|at_ps| self.services.now_ps() >= at_ps)
    }

    pub fn spring_trap(&mut self) {
        let Some(trap) = self.state.game.trap.filter(|trap| !trap.is_stopped) else { return };
        let is_choosing = match &self.state.game.prompt {
            Some(Prompt::Choice(choice)) => !choice.answers.is_empty(),
            prompt => matches!(prompt, Some(Prompt::Input(_))),
        };
        if is_choosing || self.state.overlay.is_some() {
            return;
        }
        let key = self.waiting_key(true);
        if key == Some(Key::Confirm) && trap.on_left || key == Some(Key::Cancel) && trap.on_right {
            self.take_key();
            let game = &mut self.state.game;
            (game.next, game.trap, game.prompt) = (trap.target, None, None);
            game.unprinted.clear();
        }
    }

    pub fn serve_player(&mut self) -> Served {
        self.spring_trap();
        if let Some(overlay) = self.state.overlay.take() {
            return self.serve_overlay(overlay);
        }
        if self.state.is_skipping && self.waiting_key(false).is_some() {
            self.take_key();
            self.state.is_skipping = false;
        }
        match self.state.game.prompt.take() {
            Some(Prompt::Click { turns_page, until_ps }) => self.serve_click(turns_page, until_ps),
            Some(Prompt::Pause { until_ps, kind, asks_for_key }) => {
                Ok(self.serve_pause(until_ps, kind, asks_for_key))
            }
            Some(Prompt::Choice(choice)) => self.serve_choice(choice),
            Some(Prompt::Input(input)) => self.serve_input(input),
            None => Ok(None),
        }
    }

    fn serve_click(&mut self, turns_page: bool, until_ps: Option<u64>) -> Served {
        let is_over = self.state.is_skipping || self.has_passed(until_ps);
        let key = if is_over { Some(Key::Confirm) } else { self.take_key() };
        if let None | Some(Key::Cancel | Key::Up | Key::PageUp) = key {
            self.state.game.prompt = Some(Prompt::Click { turns_page, until_ps });
        }
        match key {
            None => return Ok(Some(key_or_deadline(until_ps))),
            Some(Key::Cancel) => self.open_right_click_menu()?,
            Some(Key::Up | Key::PageUp) => self.system_call("lookback")?,
            Some(_) if turns_page => self.turn_page(),
            Some(_) => self.state.must_redraw = true,
        }
        Ok(None)
    }

    fn serve_pause(&mut self, until_ps: u64, kind: Pause, asks_for_key: bool) -> Option<Wait> {
        if self.state.is_skipping || self.has_passed(Some(until_ps)) {
            return None;
        }
        let key = self.waiting_key(asks_for_key);
        if kind != Pause::Fixed && key == Some(Key::Confirm) {
            self.take_key();
            self.state.is_hurrying = kind == Pause::Typing;
            return None;
        }
        self.state.game.prompt = Some(Prompt::Pause { until_ps, kind, asks_for_key });
        let at_ps = until_ps;
        Some(if key.is_none() { Wait::KeyOrUntil { at_ps } } else { Wait::Until { at_ps } })
    }

    fn serve_choice(&mut self, mut choice: Box<Choice>) -> Served {
        let is_reading = choice.buttons.as_ref().is_some_and(|wait| wait.is_folded);
        self.state.is_skipping &= is_reading;
        let until_ps = choice.buttons.as_ref().and_then(|wait| wait.until_ps);
        let asks = choice.buttons.as_ref().is_none_or(|wait| wait.asks_for_key);
        let key = if self.state.is_skipping {
            Some(Key::Confirm)
        } else if asks || self.waiting_key(false) == Some(Key::Confirm) {
            self.take_key()
        } else {
            None
        };
        if let Some(id) = self.answer_beside_buttons(&mut choice, key) {
            self.state.game.lit_button = if key.is_none() { choice.menu.highlight() } else { 0 };
            self.state.must_redraw = true;
            return choice
                .buttons
                .map_or(Ok(()), |wait| self.store(wait.result, id))
                .map(|()| None);
        }
        if let Some(index) = key.and_then(|key| self.press_in_list(&mut choice.menu, key)) {
            return self.accept(&choice, index).map(|()| None);
        }
        if let (Some(wait), Some(_)) = (&choice.buttons, key) {
            self.hover(wait.listed.get(choice.menu.highlight()));
        }
        self.state.game.prompt = Some(Prompt::Choice(choice));
        match (key, until_ps) {
            (Some(Key::Cancel), _) => self.open_right_click_menu().map(|()| None),
            (Some(_), _) => Ok(None),
            (None, _) => Ok(Some(key_or_deadline(until_ps))),
        }
    }

    /// Highlights the entry that a list of the running command opens on.
    pub fn open_list(&self, mut menu: Menu) -> Menu {
        self.state.circles.open(&mut menu, &self.program.to_offset(self.state.game.next));
        menu
    }

    fn press_in_list(&mut self, menu: &mut Menu, key: Key) -> Option<usize> {
        let State { circles, variables, game, meanings, .. } = &mut *self.state;
        let label_count = meanings.iter().filter(|meaning| meaning.is_passed_label).count();
        let place = self.program.to_offset(game.next);
        circles.watch(key, menu, &place, label_count, &(variables, &game.arrays));
        menu.press(key)
    }

    /// What a wait for buttons gives when it ends on none of them.
    fn answer_beside_buttons(&mut self, choice: &mut Choice, key: Option<Key>) -> Option<i32> {
        const CLICK: i32 = 0;
        const RIGHT_CLICK: i32 = -1;
        const WHEEL_UP: i32 = -2;
        const TIME_UP: i32 = -2;
        const TIME_UP_WITH_WHEEL: i32 = -5;
        let (wait, setup) = (choice.buttons.as_mut()?, &self.state.setup);
        let has_no_list = wait.is_folded || wait.listed.is_empty();
        match key {
            None if !self.has_passed(wait.until_ps) => None,
            None if wait.is_autoclick => Some(CLICK),
            None => Some(if setup.uses_wheel { TIME_UP_WITH_WHEEL } else { TIME_UP }),
            Some(Key::Cancel) => Some(RIGHT_CLICK),
            Some(Key::Digit(0)) if !choice.menu.is_typing() => Some(CLICK),
            Some(Key::Up | Key::PageUp) if has_no_list && setup.uses_wheel => Some(WHEEL_UP),
            Some(Key::Down | Key::Digit(_)) if wait.is_folded && !wait.listed.is_empty() => {
                wait.is_folded = false;
                // Down then lands on the first button.
                choice.menu.set_highlight(usize::MAX);
                None
            }
            Some(_) => has_no_list.then_some(CLICK),
        }
    }

    fn accept(&mut self, choice: &Choice, index: usize) -> Outcome {
        if choice.turns_page {
            self.turn_page();
        }
        self.state.game.lit_button = 0;
        if choice.buttons.as_ref().is_some_and(|wait| !wait.keeps_buttons) {
            self.state.game.buttons.clear();
        }
        match choice.answers.get(index) {
            Some(&Answer::Goto(target)) => self.state.game.next = target,
            Some(&Answer::Gosub(target)) => self.call_with(target, &[])?,
            Some(&Answer::Store(slot, value)) => self.store(slot, value)?,
            None => {}
        }
        Ok(())
    }

    fn serve_input(&mut self, mut input: Box<Input>) -> Served {
        let Some(window) = &mut input.window else {
            let row = STAGE_ROWS.end as u8 - 1;
            let (top_left, bottom_right) =
                (Position { row, column: 1 }, Position { row, column: COLUMNS as u8 - 1 });
            let mut window = TextWindow::new(Area { top_left, bottom_right }, attribute::WHITE);
            window.move_to(self.services.bus(), Position::default());
            video::show_cursor(self.services.bus(), true);
            input.window = Some(window);
            self.state.game.prompt = Some(Prompt::Input(input));
            self.redraw(false);
            return Ok(None);
        };
        let key = self.services.take_key();
        let typed = match key.and_then(|key| input.editor.press(key, window, self.services.bus())) {
            Some(Entered::Line(typed)) if !typed.is_empty() => cp437::decode(&typed),
            Some(_) => input.default,
            None => {
                self.state.game.prompt = Some(Prompt::Input(input));
                return Ok(key.is_none().then_some(Wait::Key));
            }
        };
        // The editor wrote to the screen behind the display's back.
        self.state.display = Display::open(self.services.bus());
        self.state.must_redraw = true;
        match input.result {
            InputResult::Number(slot) => self.store(slot, parse_number(&typed))?,
            InputResult::String(index) => self.store_string(index, typed)?,
        }
        Ok(None)
    }
}

fn key_or_deadline(until_ps: Option<u64>) -> Wait {
    until_ps.map_or(Wait::Key, |at_ps| Wait::KeyOrUntil { at_ps })
}
