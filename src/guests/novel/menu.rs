//! A numbered list to choose from, by arrows and Enter or by number.

use serde::{Deserialize, Serialize};

use super::{Cell, Key, attribute, cells, wrap};

const POINTER: u8 = 0x10;
const MORE_ABOVE: u8 = 0x1E;
const MORE_BELOW: u8 = 0x1F;
/// An entry is cut after this many rows.
const ENTRY_ROWS: usize = 4;
const PAGE_ENTRIES: usize = 10;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Menu {
    entries: Vec<Vec<Cell>>,
    highlight: usize,
    /// The digits so far of a number that may go on.
    typed: u16,
}

impl Menu {
    pub const HINT: &str = "↑↓ Enter, or a number";

    pub fn new(entries: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        let entries = entries.into_iter().enumerate();
        let entries = entries.map(|(index, entry)| without_own_number(&entry, index + 1).to_vec());
        Self { entries: entries.collect(), highlight: 0, typed: 0 }
    }

    pub fn of_texts<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Self {
        Self::new(texts.into_iter().map(|text| cells(text.as_ref(), attribute::WHITE)))
    }

    pub fn entries(&self) -> &[Vec<Cell>] {
        &self.entries
    }

    pub fn highlight(&self) -> usize {
        self.highlight.min(self.last())
    }

    pub fn set_highlight(&mut self, index: usize) {
        self.highlight = index;
    }

    /// Whether a digit would go on with a number.
    pub fn is_typing(&self) -> bool {
        self.typed != 0
    }

    /// The entry that the key picks, if it does. A number picks as soon as no digit can follow.
    pub fn press(&mut self, key: Key) -> Option<usize> {
        let (now, last) = (self.highlight(), self.last());
        let typed = usize::from(std::mem::take(&mut self.typed));
        self.highlight = match key {
            Key::Confirm => return Some(now),
            Key::Digit(digit) => return self.type_number(typed * 10 + usize::from(digit)),
            Key::Up | Key::Left => now.checked_sub(1).unwrap_or(last),
            Key::Down | Key::Right => (now + 1) % (last + 1),
            Key::PageUp => now.saturating_sub(PAGE_ENTRIES),
            Key::PageDown => now + PAGE_ENTRIES,
            Key::Home => 0,
            Key::End => last,
            Key::Cancel | Key::Other => now,
        };
        None
    }

    fn type_number(&mut self, number: usize) -> Option<usize> {
        self.highlight = number.checked_sub(1).filter(|&index| index < self.entries.len())?;
        if number * 10 > self.entries.len() {
            return Some(self.highlight);
        }
        self.typed = number as u16;
        None
    }

    fn last(&self) -> usize {
        self.entries.len().saturating_sub(1)
    }

    /// The columns and rows that the whole list takes, when it may be `width` wide.
    pub fn size(&self, width: usize) -> (usize, usize) {
        let rows = self.rows(width, usize::from(u16::MAX));
        (rows.first().map_or(0, Vec::len), rows.len())
    }

    /// The list as at most `height` rows of equal length, scrolled to show the highlight.
    pub fn rows(&self, width: usize, height: usize) -> Vec<Vec<Cell>> {
        let digit_count = self.entries.len().to_string().len();
        let margin = "> . ".len() + digit_count;
        let longest = self.entries.iter().map(Vec::len).max().unwrap_or(0);
        let text_width = longest.min(width.saturating_sub(margin + 2)).max(1);
        let (mut rows, mut highlight_end) = (Vec::new(), 0);
        for (index, entry) in self.entries.iter().enumerate() {
            let is_lit = index == self.highlight();
            let mut lead = cells(&format!("  {:digit_count$}. ", index + 1), attribute::ACCENT);
            if is_lit {
                lead[0].0 = POINTER;
            }
            for part in wrap(entry, text_width).take(ENTRY_ROWS) {
                let mut row = std::mem::replace(&mut lead, vec![Cell::BLANK; margin]);
                row.extend(part);
                row.resize(margin + text_width + 2, Cell::BLANK);
                if is_lit {
                    row.iter_mut().for_each(|cell| cell.1 = attribute::HIGHLIGHT);
                    highlight_end = rows.len() + 1;
                }
                rows.push(row);
            }
        }
        scrolled(rows, highlight_end, height.max(1))
    }
}

fn scrolled(mut rows: Vec<Vec<Cell>>, focus_end: usize, height: usize) -> Vec<Vec<Cell>> {
    let first = (focus_end + height / 2).min(rows.len()).saturating_sub(height);
    let end = rows.len().min(first + height);
    let signs =
        [(first > 0, first, MORE_ABOVE), (end < rows.len(), end.saturating_sub(1), MORE_BELOW)];
    for (_, row, sign) in signs.into_iter().filter(|&(has_more, ..)| has_more) {
        if let Some(cell) = rows[row].last_mut() {
            cell.0 = sign;
        }
    }
    rows.drain(first..end).collect()
}

/// Many games number their choices themselves, as in `2. No`.
fn without_own_number(entry: &[Cell], number: usize) -> &[Cell] {
    let digits = number.to_string();
    match entry.split_at_checked(digits.len()) {
        Some((start, [Cell(b'.' | b')', _), Cell(b' ', _), rest @ ..]))
            if start.iter().map(|cell| cell.0).eq(digits.bytes()) =>
        {
            rest
        }
        _ => entry,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::cp437;

    fn shown(menu: &Menu, width: usize, height: usize) -> Vec<String> {
        let as_text = |row: Vec<Cell>| row.iter().map(|cell| cp437::glyph(cell.0)).collect();
        menu.rows(width, height).into_iter().map(as_text).collect()
    }

    #[test]
    fn a_number_picks_once_it_is_complete() {
        let mut menu = Menu::of_texts(["x"; 12]);
        assert_eq!(menu.press(Key::Digit(3)), Some(2));
        assert_eq!([1, 2].map(|digit| menu.press(Key::Digit(digit))), [None, Some(11)]);
        assert_eq!([Key::Digit(1), Key::Confirm].map(|key| menu.press(key)), [None, Some(0)]);
        assert_eq!([0, 1, 9].map(|digit| menu.press(Key::Digit(digit))), [None; 3]);
        assert_eq!([Key::Up, Key::Confirm].map(|key| menu.press(key)), [None, Some(11)]);
    }

    #[test]
    fn entries_wrap_and_the_list_scrolls() {
        let mut menu = Menu::of_texts(["1. Stay", "Go away", "Hide"]);
        assert_eq!(shown(&menu, 11, 3), ["► 1. Stay  ", "  2. Go    ", "     away ▼"]);
        menu.press(Key::End);
        assert_eq!(shown(&menu, 11, 2), ["     away ▲", "► 3. Hide  "]);
    }
}
