//! The window: the picture at 4:3, the keyboard and the mouse.

mod attention;
mod keyboard;
mod overlay;

use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use minifb::{MouseButton, MouseMode, ScaleMode, Window, WindowOptions};

use super::hot_keys::HotKey;
use super::player::Player;
use super::scaler::{Scaler, fit_4_by_3};
use super::{FrontendError, Session, Speed};
use crate::machine::mouse::Mouse;
use crate::runner::Ending;
use attention::Attention;
use keyboard::{Event, Keyboard, Listener, Typed};
use overlay::Overlay;

const FIRST_SIZE: (usize, usize) = (960, 720);
/// minifb does not say when a covered window comes back into view.
const REPAINT_INTERVAL: Duration = Duration::from_millis(500);

/// `Unavailable` if there is no window to be had.
pub fn run(session: &mut Session, speed: Speed) -> Result<Ending, FrontendError> {
    let mut screen = Screen::open()?;
    let mut player = Player::new(session, speed);
    screen.keyboard.read_locks(player.pc());
    let ending = loop {
        if let Some(ending) = player.take_turn() {
            break ending;
        }
        screen.show(&mut player)?;
        if !screen.window.is_open() {
            break Ending::Closed;
        }
        screen.pass_keys(&mut player);
        screen.pass_mouse(&mut player);
    };
    drop(screen);
    player.close(&ending);
    Ok(ending)
}

struct Screen {
    window: Window,
    title: String,
    scaler: Scaler,
    overlay: Overlay,
    attention: Attention,
    painted_at: Instant,
    events: Receiver<Event>,
    keyboard: Keyboard,
    has_focus: bool,
    pointer: Option<Mouse>,
}

impl Screen {
    fn open() -> Result<Self, FrontendError> {
        let options =
            WindowOptions { resize: true, scale_mode: ScaleMode::Center, ..Default::default() };
        let mut window = Window::new("beige", FIRST_SIZE.0, FIRST_SIZE.1, options)
            .map_err(|error| FrontendError::Unavailable(explain(error)))?;
        // The player keeps the pace.
        window.set_target_fps(0);
        let (sender, events) = crossbeam_channel::unbounded();
        window.set_input_callback(Box::new(Listener(sender)));
        Ok(Self {
            window,
            title: String::new(),
            scaler: Scaler::default(),
            overlay: Overlay::default(),
            attention: Attention::default(),
            painted_at: Instant::now(),
            events,
            keyboard: Keyboard::default(),
            has_focus: false,
            pointer: None,
        })
    }

    /// Also gathers the window's events.
    fn show(&mut self, player: &mut Player) -> Result<(), FrontendError> {
        let title = player.status();
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        let has_changed = self.draw(player) | self.overlay.update(player);
        if !has_changed && self.painted_at.elapsed() < REPAINT_INTERVAL {
            self.window.update();
            return Ok(());
        }
        self.painted_at = Instant::now();
        let (width, height) = self.scaler.size();
        let pixels = self.overlay.over(self.scaler.output(), width);
        let shown = self.window.update_with_buffer(&pixels, width, height);
        shown.map_err(|error| FrontendError::Display(format!("cannot draw the window: {error}")))
    }

    /// Returns whether the picture changed.
    fn draw(&mut self, player: &mut Player) -> bool {
        if !self.attention.is_due(player.text_screen(), player.is_idle()) {
            return false;
        }
        let (width, height) = self.window.get_size();
        let has_changed = self.scaler.scale(player.pc().picture(), fit_4_by_3(width, height));
        self.attention.note_draw(has_changed);
        has_changed
    }

    fn pass_keys(&mut self, player: &mut Player) {
        let events: Vec<Event> = self.events.try_iter().collect();
        if !events.is_empty() {
            self.attention.rouse();
        }
        for typed in self.keyboard.translate(&events, &mut player.shows_help) {
            match typed {
                Typed::Code(code) => player.send([code]),
                Typed::HotKey(hot_key) => player.obey(hot_key),
            }
            if typed == Typed::HotKey(HotKey::LoadState) {
                self.keyboard.read_locks(player.pc());
            }
        }
        // The keys that took the focus away are released in another window.
        let had_focus = std::mem::replace(&mut self.has_focus, self.window.is_active());
        if had_focus && !self.has_focus {
            player.send(self.keyboard.release_all());
        }
    }

    fn pass_mouse(&mut self, player: &mut Player) {
        let is_down = |button| u8::from(self.window.get_mouse_down(button));
        let buttons = is_down(MouseButton::Left)
            | is_down(MouseButton::Right) << 1
            | is_down(MouseButton::Middle) << 2;
        let is_dragging = self.pointer.is_some_and(|pointer| pointer.buttons != 0);
        let mode = if is_dragging { MouseMode::Clamp } else { MouseMode::Discard };
        let Some((x, y)) = self.window.get_unscaled_mouse_pos(mode) else { return };
        let along = |at: f32, window: usize, picture: usize| {
            let margin = (window as f32 - picture as f32) / 2.0;
            ((at - margin + 0.5) / picture as f32 * 65536.0) as u16
        };
        let (window, picture) = (self.window.get_size(), self.scaler.size());
        let (x, y) = (along(x, window.0, picture.0), along(y, window.1, picture.1));
        let pointer = Mouse { x, y, buttons };
        // A pointer that only lies where the window opened must not undo a scripted move.
        if self.pointer.replace(pointer).is_some_and(|before| before != pointer) {
            player.pc().move_mouse(pointer);
            self.attention.rouse();
        }
    }
}

fn explain(error: minifb::Error) -> String {
    let cause = match error {
        minifb::Error::WindowCreate(cause) => cause,
        other => other.to_string(),
    };
    format!("cannot open a window ({cause}); try --ui terminal or --ui none")
}
