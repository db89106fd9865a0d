//! Drawing a picture only to find it unchanged is most of what an idle window costs, so a still
//! screen gets only a glance now and then.

use crate::machine::video::TextScreen;

/// Twice in each blink of the cursor.
const GLANCE_FRAMES: u32 = 4;
/// Longer than the gaps in the slowest animation.
const PATIENCE_FRAMES: u32 = 20;

#[derive(Default)]
pub struct Attention {
    still_frames: u32,
    text: Option<TextScreen>,
    last_draw_changed: bool,
}

impl Attention {
    pub fn rouse(&mut self) {
        self.still_frames = 0;
    }

    /// Whether to draw this frame. Text is cheap to compare, so a change in it shows at once.
    pub fn is_due(&mut self, text: Option<TextScreen>, guest_is_idle: bool) -> bool {
        if std::mem::replace(&mut self.text, text) != self.text {
            self.rouse();
        }
        self.still_frames = self.still_frames.wrapping_add(1);
        let patience_frames = if guest_is_idle { GLANCE_FRAMES } else { PATIENCE_FRAMES };
        self.still_frames < patience_frames || self.still_frames.is_multiple_of(GLANCE_FRAMES)
    }

    pub fn note_draw(&mut self, changed: bool) {
        let changed_before = std::mem::replace(&mut self.last_draw_changed, changed);
        let may_be_a_blink = self.text.is_some() && !changed_before;
        if changed && !may_be_a_blink {
            self.rouse();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of the second hundred frames are drawn, if the picture changes at this interval.
    fn draws(is_text: bool, interval_frames: u32) -> usize {
        let text = TextScreen { columns: 0, rows: 0, cells: Vec::new(), cursor: None };
        let (mut attention, mut shown) = (Attention::default(), 0);
        let is_drawn = |frame: &u32| {
            let is_due = attention.is_due(is_text.then(|| text.clone()), false);
            if is_due {
                let picture = frame / interval_frames;
                attention.note_draw(std::mem::replace(&mut shown, picture) != picture);
            }
            is_due
        };
        (0..200).filter(is_drawn).filter(|&frame| frame >= 100).count()
    }

    #[test]
    fn animation_is_drawn_in_full_and_stillness_or_a_cursor_in_glances() {
        assert_eq!([draws(false, 1), draws(false, 8), draws(true, 1)], [100; 3]);
        assert_eq!([draws(false, 1000), draws(true, 8)], [25; 2]);
    }
}
