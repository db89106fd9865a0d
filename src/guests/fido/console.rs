//! The screen: a bar with the state of the line, the terminal, and the status line.

use serde::{Deserialize, Serialize};

use super::port::Port;
use crate::guests::terminal::{self, INVERSE, Terminal};
use crate::machine::Bus;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Console {
    pub terminal: Terminal,
    /// What the top bar shows: the port, the baud rate, and whether there is a carrier.
    line_state: Option<(u8, u16, bool)>,
}

impl Console {
    pub fn new(bus: &mut Bus) -> Self {
        let area = terminal::rows(bus, 1, terminal::last_row(bus).saturating_sub(1));
        let mut terminal = Terminal::new(area);
        terminal.window.clear(bus);
        show_message(bus, b"");
        Self { terminal, line_state: None }
    }

    pub fn show_line_state(&mut self, bus: &mut Bus, port: &Port, baud: u16) {
        let state @ (number, _, is_online) = (port.number, baud, port.is_online(bus));
        if self.line_state.replace(state) != Some(state) {
            let carrier = if is_online { "ONLINE" } else { "OFFLINE" };
            let text = format!("{:<70}{carrier:>8}", format!("COM{number}  {baud} baud"));
            terminal::draw_bar(bus, 0, text.as_bytes(), INVERSE);
        }
    }

    pub fn show_received(&mut self, bus: &mut Bus, port: &mut Port) {
        port.unshown.drain(..).for_each(|byte| self.terminal.emulate(bus, byte));
    }

    /// Starts on a fresh row.
    pub fn show_prompt(&mut self, bus: &mut Bus, prompt: &[u8]) {
        if self.terminal.window.cursor().column > 0 {
            self.terminal.write_plain(bus, b"\n");
        }
        self.terminal.write_plain(bus, prompt);
        if prompt.last().is_some_and(|&last| last != b' ') {
            self.terminal.write_plain(bus, b" ");
        }
    }
}

pub fn show_message(bus: &mut Bus, text: &[u8]) {
    terminal::draw_bar(bus, terminal::last_row(bus), text, INVERSE);
}
