//! Printing, and the backslash escapes that act as it happens.

use std::sync::Arc;

use super::boxes::TextBox;
use super::engine::Engine;
use super::limits;
use super::variables::Variables;
use crate::guests::novel::{COLUMNS, Cell, Outcome, attribute, check_limit, glyph_codes};

/// How far we look for the `;` that ends an escape.
const LONGEST_ESCAPE: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    Character(char),
    NewLine,
    Ink(Option<u8>),
    Bold(bool),
    Alignment(u8),
    /// What came before it names the speaker.
    TitleEnd,
}

struct Scanner<'a> {
    variables: &'a Variables,
    pieces: Vec<Piece>,
    scanned_count: usize,
}

impl Scanner<'_> {
    fn scan(&mut self, text: &str, depth: usize) -> Outcome {
        check_limit(depth, limits::TEXT_NESTING, "strings inside strings in a text")?;
        let mut characters = text.chars();
        while let Some(character) = characters.next() {
            self.scanned_count += 1;
            check_limit(self.scanned_count, limits::TEXT_CHARACTERS, "characters in a text")?;
            let escape = if character == '\\' { characters.next() } else { None };
            let piece = match escape {
                None => Piece::Character(character),
                Some('n') => Piece::NewLine,
                Some('d') => Piece::Ink(None),
                Some('B' | '?') => Piece::Bold(true),
                Some('b' | '.') => Piece::Bold(false),
                Some('L') => Piece::Alignment(0),
                Some('C') => Piece::Alignment(1),
                Some('R') => Piece::Alignment(2),
                Some(':') => Piece::TitleEnd,
                Some('0') => {
                    characters.next();
                    continue;
                }
                Some(sign @ ('$' | 'c' | '&')) => {
                    let (name, rest) = split_name(characters.as_str());
                    characters = rest.chars();
                    self.scan_named(sign, name, depth)?;
                    continue;
                }
                Some(other) => Piece::Character(other),
            };
            self.pieces.push(piece);
        }
        Ok(())
    }

    fn scan_named(&mut self, sign: char, name: &str, depth: usize) -> Outcome {
        self.scanned_count += name.len();
        match (sign, u32::from_str_radix(name, 16)) {
            ('$', _) if !name.is_empty() => {
                return self.scan(&self.variables.named(name).to_text(), depth + 1);
            }
            ('c', Ok(rgba)) => self.pieces.push(Piece::Ink(Some(ink_of(rgba as i32)))),
            ('&', _) => self.pieces.extend(format!("[{name}]").chars().map(Piece::Character)),
            _ => self.pieces.extend([sign].into_iter().chain(name.chars()).map(Piece::Character)),
        }
        Ok(())
    }
}

/// A name ends at its `;`. In the old notation there was none, and it ends with its letters.
fn split_name(text: &str) -> (&str, &str) {
    let stop = text
        .char_indices()
        .take(LONGEST_ESCAPE)
        .find(|&(_, c)| c.is_whitespace() || "\\;".contains(c));
    match stop {
        Some((end, ';')) => (&text[..end], &text[end + 1..]),
        _ => text.split_at(
            text.find(|c: char| !c.is_alphanumeric() && !"_[]".contains(c)).unwrap_or(text.len()),
        ),
    }
}

/// Colours are `0xRGBA`, a digit each.
pub fn ink_of(rgba: i32) -> u8 {
    attribute::ink([12, 8, 4].map(|shift| (rgba >> shift & 0xF) as u8 * 0x11))
}

fn write(text_box: &mut TextBox, pieces: &[Piece]) {
    for piece in pieces {
        match *piece {
            Piece::Character(character) => {
                let attribute = text_box.attribute();
                glyph_codes(character).for_each(|code| text_box.put(Some(Cell(code, attribute))));
            }
            Piece::NewLine | Piece::TitleEnd => text_box.put(None),
            Piece::Ink(ink) => text_box.pen.ink = ink,
            Piece::Bold(is_bold) => text_box.pen.is_bold = is_bold,
            Piece::Alignment(alignment) => text_box.pen.alignment = Some(alignment),
        }
    }
}

impl Engine<'_, '_> {
    fn scan(&mut self, text: &str) -> Outcome<Vec<Piece>> {
        let mut scanner =
            Scanner { variables: &self.state.variables, pieces: Vec::new(), scanned_count: 0 };
        scanner.scan(text, 0)?;
        self.services.spend_on_bytes(8 * scanner.scanned_count);
        Ok(scanner.pieces)
    }

    pub fn print(&mut self, number: i32, text: &str) -> Outcome {
        let pieces = self.scan(text)?;
        self.state.must_redraw = true;
        let boxes = &mut self.state.game.boxes;
        boxes.last_page = None;
        let mut parts = pieces.rsplit(|piece| *piece == Piece::TitleEnd);
        let (speech, title) = (parts.next().unwrap_or_default(), parts.next());
        if let Some(title) = title {
            boxes.get(number)?.clear();
            let (is_shared, title_box) = (boxes.title_box == number, boxes.get(boxes.title_box)?);
            title_box.clear();
            title_box.pen.ink = Some(attribute::ACCENT);
            write(title_box, title);
            if is_shared && !title.is_empty() {
                title_box.put(None);
            }
            title_box.pen.ink = None;
        }
        let text_box = boxes.get(number)?;
        write(text_box, speech);
        match text_box.exports_to {
            copy if copy > 0 && copy != number => boxes.get(copy).map(|copy| write(copy, speech)),
            _ => Ok(()),
        }
    }

    /// A choice's text, with spaces for its line breaks.
    pub fn one_line(&mut self, text: &str) -> Outcome<Vec<Cell>> {
        let mut text_box = TextBox::new(0);
        text_box.ink = attribute::WHITE;
        write(&mut text_box, &self.scan(text)?);
        let lines: Vec<_> = text_box.lines.iter().map(|line| &line.cells[..]).collect();
        Ok(lines.join(&Cell::BLANK).into_iter().take(4 * COLUMNS).collect())
    }

    /// A name or a label with its variables put in, as the old notation has it: `door\$n`.
    pub fn expanded(&mut self, name: Arc<str>) -> Outcome<Arc<str>> {
        if !name.contains("\\$") {
            return Ok(name);
        }
        let pieces = self.scan(&name)?.into_iter().take(LONGEST_ESCAPE);
        let characters =
            pieces.filter_map(|piece| if let Piece::Character(c) = piece { Some(c) } else { None });
        Ok(characters.collect::<String>().into())
    }
}
