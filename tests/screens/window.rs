//! The real window, worked with xdotool.

use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::common::Scratch;
use crate::{ECHO, wait_until};

/// The display has one keyboard.
static KEYBOARD: Mutex<()> = Mutex::new(());

struct Window {
    scratch: Scratch,
    beige: Child,
    id: String,
    _keyboard: MutexGuard<'static, ()>,
}

fn xdotool(arguments: &[&str]) -> String {
    let output = Command::new("xdotool").args(arguments).output().expect("xdotool is installed");
    String::from_utf8(output.stdout).unwrap().trim().into()
}

impl Window {
    /// Runs a program that echoes keys until Enter, from the first of two disks.
    fn open(options: &[&str]) -> Self {
        let keyboard = KEYBOARD.lock().unwrap_or_else(PoisonError::into_inner);
        let scratch = Scratch::new();
        scratch.write("ONE/ECHO.COM", ECHO).write("TWO/X", "");
        let arguments =
            "run ONE TWO --start ECHO.COM --machine cga --ui window --screen screen.txt";
        let mut command = scratch.command(&Vec::from_iter(arguments.split(' ')));
        command.env("DISPLAY", std::env::var("DISPLAY").expect("a display"));
        let beige = command.args(options).spawn().unwrap();
        let mut window = Self { scratch, beige, id: String::new(), _keyboard: keyboard };
        wait_until(|| {
            window.id = xdotool(&["search", "--onlyvisible", "--name", "^beige - cga"]);
            !window.id.is_empty()
        });
        xdotool(&["windowmove", &window.id, "0", "0", "windowfocus", "--sync", &window.id]);
        window
    }

    fn press(&self, keys: &str) {
        xdotool(&Vec::from_iter(["key", "--delay", "60"].into_iter().chain(keys.split(' '))));
    }

    #[track_caller]
    fn wait_for_title(&self, text: &str) {
        wait_until(|| xdotool(&["getwindowname", &self.id]).contains(text));
    }

    /// The exit status and the first row of the last screen.
    fn end(&mut self) -> (i32, String) {
        wait_until(|| self.beige.try_wait().unwrap().is_some());
        let row = self.scratch.read_text("screen.txt").lines().next().unwrap().into();
        (self.beige.wait().unwrap().code().unwrap(), row)
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        _ = self.beige.kill();
        _ = self.beige.wait();
    }
}

#[test]
#[ignore = "needs a display and xdotool"]
fn typed_keys_reach_the_guest() {
    let mut window = Window::open(&[]);
    xdotool(&["type", "Hello, C:\\>"]);
    window.press("ctrl+a Return");
    assert_eq!(window.end(), (7, "Ready←[2J>Hello, C:\\>☺".into()));
}

#[test]
#[ignore = "needs a display and xdotool"]
fn each_hot_key_does_its_job() {
    let mut window = Window::open(&[]);
    window.wait_for_title("A: ONE (disk 1 of 2)");
    window.press("a F12 d");
    window.wait_for_title("A: TWO (disk 2 of 2)");
    window.press("F12 w b F12 d");
    window.wait_for_title("disk 1 of 2");
    window.press("F12 l");
    window.wait_for_title("disk 2 of 2");
    window.press("F12 p x");
    window.wait_for_title("paused");
    window.press("F12 s Pause F12 f c");
    window.wait_for_title("full speed");
    window.press("F12 q");
    assert_eq!(window.end(), (0, "Ready←[2J>ac".into()));
    assert!(window.scratch.read("beige-001.png").starts_with(b"\x89PNG"));
}

#[test]
#[ignore = "needs a display and xdotool"]
fn the_mouse_points_into_the_picture_of_a_resized_window_and_the_run_replays() {
    let mut window = Window::open(&["--record-keys", "keys.txt"]);
    // The picture is 400 by 300, with 100 pixels of black on each side.
    xdotool(&["windowsize", "--sync", &window.id, "600", "300"]);
    xdotool(&["mousemove", "200", "225", "sleep", "0.5", "mousedown", "3", "sleep", "0.5"]);
    xdotool(&["mouseup", "3"]);
    window.press("Left z Return");
    assert_eq!(window.end().0, 7);
    let keys = window.scratch.read_text("keys.txt");
    for action in ["{MOUSE 16465 49261 2}", "{SCAN E0}", "{SCAN 4B}", "{SCAN CB}"] {
        assert!(keys.contains(action), "no {action} in {keys}");
    }
    let replay = "run ONE TWO --start ECHO.COM --machine cga --keys @keys.txt --screen -";
    let replayed = window.scratch.beige(&Vec::from_iter(replay.split(' '))).exits(7);
    assert_eq!(replayed.stdout, window.scratch.read_text("screen.txt"));
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_the_error_says_what_to_try() {
    Scratch::new().beige(&["demo", "bars", "--ui", "window"]).exits(125).says("--ui none");
}
