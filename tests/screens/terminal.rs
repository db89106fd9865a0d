//! The terminal front end, inside tmux.

use std::process::Command;

use crate::common::{BEIGE, Scratch};
use crate::{ECHO, wait_until};

/// Notes beige's process, its exit status and whether the terminal's modes came back.
const WRAPPER: &str = r#"
before=$(stty -g)
sh -c 'echo $$ >pid; exec "$@"' - "$@" --ui terminal --screen screen.txt
status=$?
[ "$before" = "$(stty -g)" ] && echo "ended with $status"
read -r _
"#;

/// A tmux server of its own, with one pane.
struct Terminal(Scratch);

impl Terminal {
    fn open(columns: &str, rows: &str, arguments: &[&str]) -> Self {
        let terminal = Self(Scratch::new());
        terminal.0.write("ECHO.COM", ECHO).write("wrapper", WRAPPER);
        let session = ["new-session", "-d", "-x", columns, "-y", rows, "-e", "COLORTERM=truecolor"];
        terminal.tmux(&[&session[..], &["sh", "wrapper", BEIGE], arguments].concat());
        terminal
    }

    fn echoing() -> Self {
        let terminal = Self::open("80", "24", &["run", "ECHO.COM"]);
        terminal.wait_for("Ready");
        terminal
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.args(["-u", "-f", "/dev/null", "-S", "socket"]).current_dir(self.0.path(""));
        String::from_utf8(tmux.args(arguments).output().expect("tmux is installed").stdout).unwrap()
    }

    /// Returns the screen, with its colours as escape sequences.
    #[track_caller]
    fn wait_for(&self, text: &str) -> String {
        wait_until(|| self.tmux(&["capture-pane", "-p"]).contains(text));
        self.tmux(&["capture-pane", "-p", "-e"])
    }

    #[track_caller]
    fn assert_restored_after(&self, status: u8) {
        self.wait_for(&format!("ended with {status}\n"));
        let modes = self.tmux(&["display", "-p", "#{alternate_on} #{cursor_flag} #{wrap_flag}"]);
        assert_eq!(modes, "0 1 1\n");
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn text_has_its_colours_takes_keys_and_stays_in_view_afterwards() {
    let terminal = Terminal::echoing();
    terminal.tmux(&["send-keys", "-l", "Hello: é"]);
    let screen = terminal.wait_for("Ready←[2J>Hello: é");
    for style in ["[5m", "[38;2;255;255;85m", "[48;2;0;0;170m"] {
        assert!(screen[..screen.find("Ready").unwrap()].contains(style), "no {style} in {screen}");
    }
    wait_until(|| terminal.tmux(&["display", "-p", "#{cursor_x},#{cursor_y}"]) == "18,0\n");
    terminal.tmux(&["send-keys", "Enter"]);
    terminal.assert_restored_after(7);
    terminal.wait_for("Hello: é");
}

#[test]
#[ignore = "needs tmux"]
fn graphics_are_half_blocks_that_follow_the_size() {
    let terminal = Terminal::open("100", "31", &["demo", "bars"]);
    terminal.wait_for(&format!("\n{}\nbeige - cga", "▀".repeat(80)));
    terminal.tmux(&["resize-window", "-x", "40", "-y", "30"]);
    terminal.wait_for(&format!("\n{}\nbeige - cga", "▀".repeat(40)));
    terminal.tmux(&["send-keys", "F12"]);
    terminal.wait_for("Next disk");
    terminal.tmux(&["send-keys", "q"]);
    terminal.assert_restored_after(0);
}

#[test]
#[ignore = "needs tmux"]
fn one_ctrl_c_is_the_guests_and_two_quit() {
    let terminal = Terminal::echoing();
    terminal.tmux(&["send-keys", "C-c", "x"]);
    terminal.wait_for("♥x");
    terminal.tmux(&["send-keys", "C-c", "C-c"]);
    terminal.assert_restored_after(0);
}

#[test]
#[ignore = "needs tmux"]
fn a_signal_restores_the_terminal_and_writes_the_outputs() {
    let terminal = Terminal::echoing();
    let kill = format!("kill {}", terminal.0.read_text("pid"));
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    terminal.assert_restored_after(130);
    assert!(terminal.0.read_text("screen.txt").starts_with("Ready"));
}

#[test]
#[ignore = "needs tmux"]
fn closing_the_terminal_ends_the_run_and_writes_the_outputs() {
    let terminal = Terminal::echoing();
    terminal.tmux(&["kill-server"]);
    wait_until(|| terminal.0.path("screen.txt").exists());
}

#[test]
fn with_no_terminal_the_error_says_what_to_try() {
    Scratch::new().beige(&["demo", "bars", "--ui", "terminal"]).exits(125).says("--ui none");
}
