//! The list of hot keys and the notices, painted over the picture.

use std::borrow::Cow;

use crate::formats::cp437;
use crate::frontend::hot_keys;
use crate::frontend::player::{INK, PAPER, Player};
use crate::machine::video::Font;

const GLYPH_WIDTH: usize = 8;
const GLYPH_HEIGHT: usize = 16;
/// The text grows by one step for each of this many pixels of the picture's width.
const WIDTH_PER_ZOOM: usize = 480;

#[derive(Default, PartialEq)]
pub struct Overlay {
    shows_help: bool,
    notice: Option<String>,
}

impl Overlay {
    /// Returns whether it changed.
    pub fn update(&mut self, player: &Player) -> bool {
        let new = Self { shows_help: player.shows_help, notice: player.notice().map(String::from) };
        std::mem::replace(self, new) != *self
    }

    pub fn over<'a>(&self, pixels: &'a [u32], width: usize) -> Cow<'a, [u32]> {
        let height = pixels.len() / width;
        let zoom = (width / WIDTH_PER_ZOOM).max(1);
        let line_height = GLYPH_HEIGHT * zoom;
        let mut pixels = Cow::from(pixels);
        let mut paint_lines = |lines: Vec<Vec<u8>>, share_of_space_above: fn(usize) -> usize| {
            let top = share_of_space_above(height.saturating_sub(lines.len() * line_height));
            let bands = pixels.to_mut()[top * width..].chunks_mut(line_height * width);
            bands.zip(lines).for_each(|(band, line)| paint(band, width, &line, zoom));
        };
        if self.shows_help {
            let lines = hot_keys::help().iter().map(|line| cp437::encode_lossy(line)).collect();
            paint_lines(lines, |space| space / 2);
        }
        if let Some(notice) = &self.notice {
            let text = cp437::encode_lossy(&format!(" {notice} "));
            let columns = (width / (GLYPH_WIDTH * zoom)).max(1);
            paint_lines(text.chunks(columns).map(Vec::from).collect(), |space| space);
        }
        pixels
    }
}

/// Centres a line of text in a band of rows.
fn paint(band: &mut [u32], width: usize, text: &[u8], zoom: usize) {
    let font = Font::with_16_lines().bytes();
    let text_width = text.len() * GLYPH_WIDTH * zoom;
    for (y, row) in band.chunks_mut(width).enumerate() {
        let pixels = row[width.saturating_sub(text_width) / 2..].iter_mut().take(text_width);
        for (x, pixel) in pixels.enumerate() {
            let (column, dot) = (x / zoom / GLYPH_WIDTH, x / zoom % GLYPH_WIDTH);
            let dots = font[usize::from(text[column]) * GLYPH_HEIGHT + y / zoom];
            *pixel = if dots & 0x80 >> dot != 0 { INK } else { PAPER };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_fits_a_window_of_any_size() {
        let overlay = Overlay { shows_help: true, notice: Some("é€".repeat(99)) };
        for (width, height) in [(1, 1), (9, 7), (200, 150), (961, 720)] {
            assert!(overlay.over(&vec![0; width * height], width).contains(&PAPER));
        }
    }
}
