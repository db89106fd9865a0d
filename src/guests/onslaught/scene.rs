//! The pictures and sounds that a game has asked for. Text mode names them in a caption.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::guests::novel::{Caption, Cell, excerpt};

/// Layers of sprites follow one another in one range of numbers.
pub const LAYER_SIZE: i32 = super::limits::SPRITES;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Look {
    Picture(String),
    Text(Vec<Vec<Cell>>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sprite {
    pub look: Arc<Look>,
    pub x: i32,
    pub y: i32,
    pub alpha: i32,
    pub cell: i32,
    pub is_visible: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pictures {
    pub background: String,
    /// `0xRRGGBB`, when the background is a plain colour.
    pub background_colour: i32,
    /// Left, centre and right.
    pub standing: [String; 3],
    pub sprites: BTreeMap<i32, Sprite>,
    pub are_sprites_hidden: bool,
    pub tint: String,
}

impl Pictures {
    pub fn visible_sprites(&self) -> impl DoubleEndedIterator<Item = (i32, &Sprite)> {
        let is_seen =
            |sprite: &Sprite| sprite.is_visible && sprite.alpha > 0 && !self.are_sprites_hidden;
        self.sprites
            .iter()
            .filter(move |(_, sprite)| is_seen(sprite))
            .map(|(&n, sprite)| (n, sprite))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sound {
    pub file: String,
    pub is_looped: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Scene {
    /// With the changes that wait for an effect.
    pending: Arc<Pictures>,
    shown: Arc<Pictures>,
    pub music: String,
    /// By channel.
    pub sounds: BTreeMap<i32, Sound>,
}

impl Scene {
    pub fn pending(&self) -> &Pictures {
        &self.pending
    }

    pub fn change(&mut self) -> &mut Pictures {
        Arc::make_mut(&mut self.pending)
    }

    pub fn shown(&self) -> &Pictures {
        &self.shown
    }

    pub fn show_changes(&mut self) {
        self.shown = Arc::clone(&self.pending);
    }

    /// We do not know how long a sound is, so it lasts as long as the page.
    pub fn end_short_sounds(&mut self) {
        self.sounds.retain(|_, sound| sound.is_looped);
    }

    pub fn caption(&self) -> String {
        let Pictures { background, standing, tint, .. } = self.shown();
        let sprites = self.shown.visible_sprites().filter_map(|(_, sprite)| match &*sprite.look {
            Look::Picture(file) => Some(file.as_str()),
            Look::Text(_) => None,
        });
        let sounds = self.sounds.values().map(|sound| sound.file.as_str());
        Caption::default()
            .group("", [background.as_str()])
            .group("☺ ", standing.iter().map(String::as_str))
            .group("", sprites)
            .group("tint ", [tint.as_str()])
            .group("♪ ", [self.music.as_str()].into_iter().chain(sounds))
            .to_line()
    }
}

/// The file in a picture string such as `:a/2,0,3;title\start.bmp`.
pub fn picture_file(picture: &str) -> &str {
    picture.strip_prefix(':').and_then(|tag| tag.split_once(';')).map_or(picture, |(_, file)| file)
}

/// What the scene keeps of a file's name: the last part, cut to a sane length.
pub fn short_name(file: &str) -> String {
    excerpt(file.rsplit(['\\', '/']).next().unwrap_or(file)).to_owned()
}

pub fn rgb(colour: i32) -> [u8; 3] {
    let [_, red, green, blue] = colour.to_be_bytes();
    [red, green, blue]
}
