//! The front ends, as a person uses them. Most of these need Xvfb, xdotool and tmux:
//! `xvfb-run -a -s '-noreset -screen 0 1280x1024x24' cargo test --test screens -- --ignored`.

#[path = "../common/mod.rs"]
mod common;
mod terminal;
mod window;

use std::time::{Duration, Instant};

/// Echoes keys until Enter, then exits with 7.
const ECHO: &[u8] = include_bytes!("../data/frontend/echo.com");

#[track_caller]
fn wait_until(mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < Duration::from_secs(30), "it never happened");
        std::thread::sleep(Duration::from_millis(20));
    }
}
