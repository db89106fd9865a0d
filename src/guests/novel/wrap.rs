//! Breaking a paragraph into rows.

use super::Cell;

/// Breaks at spaces, and inside a word only when it is longer than a row. An empty paragraph is
/// one empty row.
pub fn wrap(paragraph: &[Cell], width: usize) -> impl Iterator<Item = &[Cell]> {
    let width = width.max(1);
    let mut unplaced = Some(paragraph);
    std::iter::from_fn(move || {
        let rest = unplaced.take()?;
        if rest.len() <= width {
            return Some(rest);
        }
        let last_space = rest[..=width].iter().rposition(Cell::is_space).filter(|&at| at > 0);
        let (row, after) = rest.split_at(last_space.unwrap_or(width));
        unplaced = after.iter().position(|cell| !cell.is_space()).map(|word| &after[word..]);
        Some(row)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::guests::novel::cells;

    fn rows(text: &str, width: usize) -> Vec<String> {
        let as_text = |row: &[Cell]| row.iter().map(|cell| char::from(cell.0)).collect();
        wrap(&cells(text, 7), width).map(as_text).collect()
    }

    #[test]
    fn rows_break_at_spaces_when_they_can() {
        assert_eq!(rows("one two three", 7), ["one two", "three"]);
        assert_eq!(rows("abcdefghij k", 4), ["abcd", "efgh", "ij k"]);
        assert_eq!(rows("full     ", 4), ["full"]);
        assert_eq!(rows("", 4), [""]);
    }
}
