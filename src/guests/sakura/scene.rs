//! The pictures ("gobs") and music that a game has asked for. Text mode names them in a caption.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::guests::novel::Caption;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Background,
    Sprite,
    /// It comes and goes at once, without a transition.
    Animation,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gob {
    pub name: Arc<str>,
    pub file: Arc<str>,
    pub kind: Kind,
    pub viewport: i32,
    /// With none, it belongs to its viewport's background.
    pub parent: Option<Arc<str>>,
    pub frame: i32,
    pub sequence: i32,
    pub alpha: i32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Scene {
    /// With the changes that wait for a transition.
    pub gobs: Vec<Gob>,
    /// The backgrounds and sprites as the last transition showed them.
    shown: Vec<Gob>,
    pub default_viewport: i32,
    pub music: Arc<str>,
}

impl Gob {
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn is_background_of(&self, viewport: i32) -> bool {
        self.kind == Kind::Background && self.viewport == viewport
    }

    pub fn is_child_of(&self, parent: &Self) -> bool {
        match &self.parent {
            Some(name) => parent.is_named(name),
            None => self.kind != Kind::Background && parent.is_background_of(self.viewport),
        }
    }
}

impl Scene {
    /// Removes those that match, with their children and theirs.
    pub fn remove(&mut self, matches: impl Fn(&Gob) -> bool) {
        let mut removed: Vec<_> = self.gobs.extract_if(.., |gob| matches(gob)).collect();
        while let Some(parent) = removed.pop() {
            removed.extend(self.gobs.extract_if(.., |gob| gob.is_child_of(&parent)));
        }
    }

    pub fn transition(&mut self) {
        self.shown = self.gobs.iter().filter(|gob| gob.kind != Kind::Animation).cloned().collect();
    }

    /// Fading needs no transition.
    pub fn set_alpha(&mut self, name: &str, alpha: i32) {
        let gobs = self.gobs.iter_mut().chain(&mut self.shown);
        gobs.filter(|gob| gob.is_named(name)).for_each(|gob| gob.alpha = alpha);
    }

    pub fn caption(&self) -> String {
        let animations = self.gobs.iter().filter(|gob| gob.kind == Kind::Animation);
        let visible = self.shown.iter().chain(animations).filter(|gob| gob.alpha > 0);
        let (backgrounds, others): (Vec<_>, Vec<_>) =
            visible.partition(|gob| gob.kind == Kind::Background);
        Caption::default()
            .group("", backgrounds.iter().map(|gob| &*gob.file))
            .group("☺ ", others.iter().map(|gob| &*gob.file))
            .group("♪ ", [&*self.music])
            .to_line()
    }
}
