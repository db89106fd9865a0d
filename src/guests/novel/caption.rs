//! The line that names the pictures and sounds of a scene.

use super::COLUMNS;

const SEPARATOR: &str = " │ ";
const WIDTH: usize = COLUMNS - 2;

/// Groups of names, side by side.
#[derive(Default)]
pub struct Caption(Vec<Vec<char>>);

impl Caption {
    /// Adds a group unless it is empty. Folders are left out of the names.
    pub fn group<'a>(mut self, sign: &str, files: impl IntoIterator<Item = &'a str>) -> Self {
        let names = files.into_iter().filter_map(|file| file.rsplit(['\\', '/']).next());
        let names: Vec<_> = names.filter(|name| !name.is_empty()).take(WIDTH / 2).collect();
        if !names.is_empty() {
            self.0.push(sign.chars().chain(names.join(", ").chars()).take(WIDTH + 1).collect());
        }
        self
    }

    /// When the groups do not all fit, the longest are cut first.
    pub fn to_line(&self) -> String {
        let room = WIDTH.saturating_sub(SEPARATOR.chars().count() * self.0.len().saturating_sub(1));
        let fits =
            |cap: &usize| self.0.iter().map(|group| group.len().min(*cap)).sum::<usize>() <= room;
        let cap = (1..=WIDTH).rfind(fits).unwrap_or(1);
        let cut = |group: &Vec<char>| match group.len() > cap {
            true => group[..cap - 1].iter().chain(&['»']).collect(),
            false => group.iter().collect(),
        };
        self.0.iter().map(cut).collect::<Vec<String>>().join(SEPARATOR)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowd_does_not_push_the_music_off_the_line() {
        let line = Caption::default()
            .group("", ["bg\\hall.bmp"])
            .group("", [])
            .group("", ["somebody.png"; 20])
            .group("♪ ", ["music/waltz.ogg"])
            .to_line();
        assert!(line.starts_with("hall.bmp │ somebody.png, somebody.png"), "{line}");
        assert!(line.ends_with("» │ ♪ waltz.ogg"), "{line}");
        assert_eq!(line.chars().count(), WIDTH);
    }
}
