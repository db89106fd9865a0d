//! Choices, with submenus where their texts have colons.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::engine::Engine;
use crate::guests::novel::{Cell, Key, Menu, Outcome, attribute, cells};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Choice {
    pub text: Arc<str>,
    /// One label, or a list such as `a:b` of which `variable` picks one.
    pub labels: Arc<str>,
    pub variable: Arc<str>,
    pub is_enabled: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub struct Choices {
    /// By index. A gap has no text.
    pub defined: Vec<Choice>,
    pub open: Option<OpenChoice>,
    pub choice_box: i32,
    pub shows_parent: bool,
    pub on_highlight: Arc<str>,
    pub highlight: usize,
}

impl Default for Choices {
    fn default() -> Self {
        let (defined, on_highlight) = Default::default();
        Self { defined, open: None, choice_box: 1, shows_parent: true, on_highlight, highlight: 0 }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OpenChoice {
    /// The levels picked so far, each with its colon.
    parent: String,
    pub heading: Vec<Cell>,
    /// The next level of each entry.
    levels: Vec<String>,
    pub menu: Menu,
}

impl OpenChoice {
    pub fn is_submenu(&self) -> bool {
        !self.parent.is_empty()
    }
}

impl Choice {
    /// Whether `levels` is its whole text or its leading levels. The empty text matches all.
    pub fn starts_with(&self, levels: &str) -> bool {
        let is_prefix = |(start, rest): (&str, &str)| {
            start.eq_ignore_ascii_case(levels) && (rest.is_empty() || rest.starts_with(':'))
        };
        levels.is_empty() || self.text.split_at_checked(levels.len()).is_some_and(is_prefix)
    }
}

impl Choices {
    /// The levels that can follow `parent`, each once, and whether more follow it.
    fn levels_under(&self, parent: &str) -> Vec<(String, bool)> {
        let mut levels: Vec<(String, bool)> = Vec::new();
        let enabled = self.defined.iter().filter(|choice| choice.is_enabled);
        for rest in enabled
            .filter_map(|choice| choice.text.strip_prefix(parent))
            .filter(|rest| !rest.is_empty())
        {
            let (level, deeper) = rest.split_once(':').unwrap_or((rest, ""));
            match levels.iter_mut().find(|(other, _)| other == level) {
                Some((_, has_more)) => *has_more |= !deeper.is_empty(),
                None => levels.push((level.to_owned(), !deeper.is_empty())),
            }
        }
        levels
    }
}

impl Engine<'_, '_> {
    /// Lists what can follow `parent`. Returns false if nothing can.
    pub fn open_choice(&mut self, parent: String) -> Outcome<bool> {
        let levels = self.state.game.choices.levels_under(&parent);
        if levels.is_empty() {
            return Ok(false);
        }
        let mut entries = Vec::new();
        for (level, has_more) in &levels {
            self.services.spend_on_bytes(levels.len());
            let mut entry = self.one_line(level)?;
            entry.extend(cells(if *has_more { " »" } else { "" }, attribute::ACCENT));
            entries.push(entry);
        }
        let shown_parent =
            parent.strip_suffix(':').filter(|_| self.state.game.choices.shows_parent);
        let heading = self.one_line(shown_parent.unwrap_or_default())?;
        let levels = levels.into_iter().map(|(level, _)| level).collect();
        let mut menu = Menu::new(entries);
        self.state.circles.open(&mut menu, &parent);
        let position = menu.highlight();
        self.state.game.choices.open = Some(OpenChoice { parent, heading, levels, menu });
        self.state.must_redraw = true;
        self.highlight_choice(position).map(|()| true)
    }

    fn highlight_choice(&mut self, position: usize) -> Outcome {
        self.state.game.choices.highlight = position;
        let label = std::mem::take(&mut self.state.game.choices.on_highlight);
        self.trigger(&label)
    }

    /// Returns whether a choice is open and took the key.
    pub fn serve_choice(&mut self, key: Key) -> Outcome<bool> {
        let Some(open) = &mut self.state.game.choices.open else { return Ok(false) };
        let script_count = self.library.scripts.len();
        self.state.circles.watch(
            key,
            &open.menu,
            &open.parent,
            script_count,
            &self.state.variables,
        );
        if key == Key::Cancel {
            let Some(picked) = open.parent.strip_suffix(':') else { return Ok(false) };
            let parent = picked[..picked.rfind(':').map_or(0, |colon| colon + 1)].to_owned();
            return self.open_choice(parent);
        }
        let before = open.menu.highlight();
        match open.menu.press(key) {
            Some(position) => {
                let text =
                    open.parent.clone() + open.levels.get(position).map_or("", String::as_str);
                self.state.game.choices.highlight = position;
                if !self.open_choice(format!("{text}:"))? {
                    self.pick(&text);
                }
            }
            None if open.menu.highlight() == before => {}
            None => {
                let position = open.menu.highlight();
                self.highlight_choice(position)?;
            }
        }
        Ok(true)
    }

    fn pick(&mut self, text: &str) {
        let game = &mut self.state.game;
        let is_it =
            |choice: &Choice| choice.is_enabled && choice.text.trim_end_matches(':') == text;
        game.finish_choice(game.choices.defined.iter().position(is_it).unwrap_or(0));
    }
}
