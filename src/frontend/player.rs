//! What the window and the terminal share: a session kept to the wall clock, with its sound, live
//! keys and hot keys.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::audio::Audio;
use super::capture::encode_png;
use super::host_io::write_output;
use super::hot_keys::HotKey;
use super::pace::Pacer;
use super::{Session, Speed};
use crate::bios::layout::scan;
use crate::formats::cp437;
use crate::machine::keyboard::RELEASED;
use crate::machine::video::TextScreen;
use crate::runner::{Ending, Pc};

/// The colours of the help and of notices, as `0x00RRGGBB`.
pub const INK: u32 = 0x302820;
pub const PAPER: u32 = 0xE8DCC0;

const REAL_SPEED: Speed = Speed::Factor(1.0);
/// A turn is never much shorter or longer than these, however fast or slow the PC runs.
const SHORTEST_TURN: Duration = Duration::from_millis(10);
const LONGEST_TURN: Duration = Duration::from_millis(25);
const NOTICE_TIME: Duration = Duration::from_secs(3);
/// Holds a long paste.
const QUEUED_CODE_LIMIT: usize = 1 << 16;

pub struct Player<'a> {
    session: &'a mut Session,
    audio: Audio,
    pacer: Pacer,
    speed: Speed,
    is_full_speed: bool,
    is_paused: bool,
    has_quit: bool,
    /// When the wall clock reaches the PC's time.
    due: Instant,
    scan_codes: VecDeque<u8>,
    notice: Option<(String, Instant)>,
    /// Whether the list of hot keys is open, so that the next key picks from it.
    pub shows_help: bool,
}

impl<'a> Player<'a> {
    pub fn new(session: &'a mut Session, speed: Speed) -> Self {
        let audio = Audio::open();
        if audio.is_open() {
            session.start_playing();
        }
        Self {
            pacer: Pacer::new(session.pc.now_ps()),
            session,
            audio,
            speed,
            is_full_speed: false,
            is_paused: false,
            has_quit: false,
            due: Instant::now(),
            scan_codes: VecDeque::new(),
            notice: None,
            shows_help: false,
        }
    }

    pub fn pc(&mut self) -> &mut Pc {
        &mut self.session.pc
    }

    /// `None` in a graphics mode.
    pub fn text_screen(&self) -> Option<TextScreen> {
        self.session.pc.state.machine.bus.video.text_screen()
    }

    /// Runs the PC, and sleeps, until it is time to show its screen and look for input again.
    pub fn take_turn(&mut self) -> Option<Ending> {
        let started = Instant::now();
        if self.has_quit {
            return Some(Ending::Closed);
        } else if self.session.is_interrupted() {
            return Some(Ending::Interrupted);
        } else if self.is_paused {
            std::thread::sleep(LONGEST_TURN);
            return None;
        }
        let shown_at = self.due;
        let mut is_behind = shown_at <= started;
        while is_behind && started.elapsed() < LONGEST_TURN {
            if let Some(ending) = self.run_frame() {
                return Some(ending);
            }
            let ahead = self.pacer.time_ahead(self.session.pc.now_ps(), self.current_speed());
            self.due = Instant::now() + ahead;
            is_behind = ahead.is_zero() || self.due < shown_at + SHORTEST_TURN;
        }
        std::thread::sleep(self.due.saturating_duration_since(Instant::now()).min(LONGEST_TURN));
        None
    }

    fn current_speed(&self) -> Speed {
        match (self.is_full_speed, self.speed) {
            (false, speed) => speed,
            (true, Speed::Max) => REAL_SPEED,
            (true, _) => Speed::Max,
        }
    }

    fn run_frame(&mut self) -> Option<Ending> {
        // One key a frame, so that a game which looks once a frame sees the shortest tap.
        while let Some(code) = self.scan_codes.pop_front() {
            self.session.pc.send_scan_code(code);
            if code & RELEASED == 0 && !is_modifier(code) {
                break;
            }
        }
        let ending = self.session.advance_frame();
        let samples = self.session.take_samples();
        if self.current_speed() == REAL_SPEED {
            self.audio.play(&samples);
        }
        ending
    }

    /// Queues scan codes for the keyboard. While the PC is paused, keys only go up.
    pub fn send(&mut self, codes: impl IntoIterator<Item = u8>) {
        let takes_presses = !self.is_paused && self.scan_codes.len() < QUEUED_CODE_LIMIT;
        let is_taken = |&code: &u8| takes_presses || code & RELEASED != 0 && code != scan::EXTENDED;
        self.scan_codes.extend(codes.into_iter().filter(is_taken));
    }

    /// Whether the picture is unlikely to change soon.
    pub fn is_idle(&self) -> bool {
        self.is_paused || self.session.pc.waits_for_key() && self.scan_codes.is_empty()
    }

    pub fn obey(&mut self, hot_key: HotKey) {
        let notice = match hot_key {
            HotKey::Pause => return self.is_paused ^= true,
            HotKey::FullSpeed => {
                self.is_full_speed ^= true;
                self.restart_clock();
                let is_max = self.current_speed() == Speed::Max;
                if is_max { "Full speed" } else { "Full speed is off" }.into()
            }
            HotKey::Screenshot => self.save_screenshot(),
            HotKey::NextDisk => {
                self.session.pc.insert_next_disk();
                self.disk()
            }
            HotKey::SaveState => self.session.save_state(),
            HotKey::LoadState => {
                let notice = self.session.load_state();
                self.restart_clock();
                notice
            }
            HotKey::Quit => return self.has_quit = true,
        };
        self.tell(&notice);
    }

    fn restart_clock(&mut self) {
        (self.pacer, self.due) = (Pacer::new(self.session.pc.now_ps()), Instant::now());
    }

    fn save_screenshot(&self) -> String {
        let mut paths = (1..).map(|number| PathBuf::from(format!("beige-{number:03}.png")));
        let path = paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
        match write_output(&path, &encode_png(&self.session.pc.picture())) {
            Ok(()) => format!("Saved {}", path.display()),
            Err(error) => error.to_string(),
        }
    }

    /// Shows a line over the screen for a few seconds.
    pub fn tell(&mut self, notice: &str) {
        self.notice = Some((cp437::printable(notice), Instant::now() + NOTICE_TIME));
    }

    pub fn notice(&self) -> Option<&str> {
        let fresh = self.notice.as_ref().filter(|(_, until)| Instant::now() < *until);
        let paused = self.is_paused.then_some("Paused: F12 then P goes on");
        fresh.map(|(notice, _)| notice.as_str()).or(paused)
    }

    /// The machine, the disk in A: and the pace.
    pub fn status(&self) -> String {
        let pace = match self.current_speed() {
            _ if self.is_paused => " - paused".into(),
            REAL_SPEED => String::new(),
            Speed::Factor(factor) => format!(" - speed {factor}x"),
            Speed::Max => " - full speed".into(),
        };
        let machine = self.session.pc.state.machine.bus.model.name();
        format!("beige - {machine} - {}{pace} - F12: hot keys", self.disk())
    }

    fn disk(&self) -> String {
        let drives = &self.session.pc.state.machine.bus.drives;
        let Some((index, disk)) = drives.inserted() else { return "A: empty".into() };
        let name = format!("A: {}", cp437::printable(disk.name()));
        match drives.set_len() {
            count @ 2.. => format!("{} (disk {} of {count})", name.trim_end(), index + 1),
            _ => name.trim_end().into(),
        }
    }

    /// Call when the screen has been taken away, so that a guest's last words are not lost with it.
    pub fn close(self, ending: &Ending) {
        let screen = self.session.pc.screen();
        if matches!(ending, Ending::Exited(_)) && !screen.trim().is_empty() {
            _ = writeln!(io::stderr(), "{}", screen.trim_matches('\n'));
        }
        self.audio.close();
    }
}

pub fn is_modifier(code: u8) -> bool {
    [scan::LEFT_SHIFT, scan::RIGHT_SHIFT, scan::CTRL, scan::ALT].contains(&code)
}
