//! The screen in a terminal: text as text, and graphics in half blocks.

mod grid;
mod keyboard;
mod painter;
mod viewport;

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use crossterm::event::{self, Event};
use crossterm::{cursor, execute, style, terminal};

use super::player::Player;
use super::scaler::{Scaler, fit_4_by_3};
use super::{FrontendError, Session, Speed, hot_keys};
use crate::runner::Ending;
use grid::Grid;
use keyboard::Keyboard;
use painter::Painter;
use viewport::Viewport;

/// Terminals cannot keep up with more than about 30 pictures a second.
const PAINT_INTERVAL: Duration = Duration::from_millis(27);
/// In columns and rows, for a terminal that does not know its own.
const USUAL_SIZE: (usize, usize) = (80, 25);
/// No more of a terminal is used.
const LARGEST_SIDE: usize = 1000;

/// `Unavailable` if there is no terminal to be had.
pub fn run(session: &mut Session, speed: Speed) -> Result<Ending, FrontendError> {
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    if is_dumb || !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        let problem = "standard input and output are not a terminal with a cursor; try --ui none";
        return Err(FrontendError::Unavailable(problem.into()));
    }
    let mut player = Player::new(session, speed);
    let ending = Screen::open()
        .and_then(|mut screen| screen.play(&mut player))
        .map_err(|error| FrontendError::Display(format!("the terminal failed: {error}")))?;
    player.close(&ending);
    Ok(ending)
}

/// Holds the terminal, and gives it back when dropped.
struct Screen {
    size: (usize, usize),
    painter: Painter,
    viewport: Viewport,
    scaler: Scaler,
    events: Receiver<io::Result<Event>>,
    keyboard: Keyboard,
    /// Whether the status has been shown in passing, on a terminal with no row to spare for it.
    has_given_hint: bool,
}

impl Screen {
    fn open() -> io::Result<Self> {
        // A release build aborts on a panic and drops nothing; and the message must stay in view.
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report_panic(panic);
        }));
        terminal::enable_raw_mode()?;
        let screen = Self {
            size: usable_size(terminal::size().unwrap_or_default()),
            painter: Painter::for_this_terminal(),
            viewport: Viewport::default(),
            scaler: Scaler::default(),
            events: read_events(),
            keyboard: Keyboard::default(),
            has_given_hint: false,
        };
        execute!(io::stdout(), terminal::EnterAlternateScreen, terminal::DisableLineWrap)?;
        Ok(screen)
    }

    fn play(&mut self, player: &mut Player) -> io::Result<Ending> {
        let mut paint_at = Instant::now();
        loop {
            if let Some(ending) = player.take_turn() {
                return Ok(ending);
            }
            if Instant::now() >= paint_at {
                paint_at = Instant::now() + PAINT_INTERVAL;
                let grid = self.compose(player);
                let mut out = io::stdout().lock();
                out.write_all(&self.painter.paint(grid)?)?;
                out.flush()?;
            }
            self.pass_input(player)?;
        }
    }

    fn pass_input(&mut self, player: &mut Player) -> io::Result<()> {
        for event in self.events.try_iter() {
            match event? {
                Event::Key(key) if !key.is_release() => self.keyboard.press(key, player),
                Event::Resize(columns, rows) => {
                    self.size = usable_size((columns, rows));
                    self.painter.forget();
                }
                _ => {}
            }
        }
        self.keyboard.release_if_due(player);
        Ok(())
    }

    fn compose(&mut self, player: &mut Player) -> Grid {
        let (columns, rows) = self.size;
        let mut grid = Grid::blank(columns, rows);
        let used_rows = match player.text_screen() {
            Some(text) => self.viewport.show(&text, &mut grid),
            None => {
                // A cell is twice as tall as wide, so its halves are square.
                let size = fit_4_by_3(columns, 2 * (rows - 1));
                self.scaler.scale(player.pc().picture(), size);
                grid.put_half_blocks(self.scaler.output(), size.0)
            }
        };
        if used_rows < rows {
            grid.put_status(used_rows, &player.status());
        } else if !std::mem::replace(&mut self.has_given_hint, true) {
            player.tell(&player.status());
        }
        if player.shows_help {
            let help = hot_keys::help();
            let top = used_rows.saturating_sub(help.len()) / 2;
            (top..).zip(help).for_each(|(row, line)| grid.put_label(row, &line));
            grid.cursor = None;
        }
        if let Some(notice) = player.notice() {
            grid.put_label(used_rows.min(rows - 1), &format!(" {notice:<0$}", columns - 1));
        }
        grid
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

/// On a thread, because crossterm waits for the rest of a cut sequence, and for ever after a hang-up.
fn read_events() -> Receiver<io::Result<Event>> {
    let (sender, events) = crossbeam_channel::bounded(256);
    std::thread::spawn(move || while sender.send(event::read()).is_ok() {});
    events
}

fn restore() {
    if terminal::is_raw_mode_enabled().unwrap_or(true) {
        _ = execute!(
            io::stdout(),
            style::SetAttribute(style::Attribute::Reset),
            terminal::EnableLineWrap,
            terminal::LeaveAlternateScreen,
            cursor::Show,
        );
        _ = terminal::disable_raw_mode();
    }
}

fn usable_size((columns, rows): (u16, u16)) -> (usize, usize) {
    let side = |length| usize::from(length).min(LARGEST_SIDE);
    if columns == 0 || rows == 0 { USUAL_SIZE } else { (side(columns), side(rows)) }
}
