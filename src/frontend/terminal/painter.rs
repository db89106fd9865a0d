//! The escape sequences that turn one grid into the next.

use std::io::{self, Write};

use crossterm::style::{Attribute, Color, SetAttribute, SetBackgroundColor, SetForegroundColor};
use crossterm::{cursor, queue, terminal};

use super::grid::{Grid, Style};
use crate::formats::cp437;
use crate::frontend::capture::to_rgb;

pub struct Painter {
    has_true_colour: bool,
    shown: Option<Grid>,
}

impl Painter {
    pub fn for_this_terminal() -> Self {
        // NO_COLOR is about decoration; here the colours are the picture.
        crossterm::style::force_color_output(true);
        Self { has_true_colour: crossterm::style::available_color_count() > 256, shown: None }
    }

    /// The next grid is painted whole.
    pub fn forget(&mut self) {
        self.shown = None;
    }

    pub fn paint(&mut self, grid: Grid) -> io::Result<Vec<u8>> {
        let mut out = Vec::new();
        if self.shown.as_ref() == Some(&grid) {
            return Ok(out);
        }
        queue!(out, cursor::Hide, SetAttribute(Attribute::Reset))?;
        if self.shown.is_none() {
            queue!(out, terminal::Clear(terminal::ClearType::All))?;
        }
        let mut pen = Style::default();
        for (y, row) in grid.rows.iter().enumerate() {
            let mut next_x = None;
            for (x, tile) in row.iter().enumerate() {
                if *tile == self.shown.as_ref().map(|old| old.rows[y][x]).unwrap_or_default() {
                    continue;
                }
                if next_x.replace(x + 1) != Some(x) {
                    queue!(out, cursor::MoveTo(x as u16, y as u16))?;
                }
                self.change_pen(&mut out, std::mem::replace(&mut pen, tile.style), tile.style)?;
                write!(out, "{}", cp437::glyph(tile.code))?;
            }
        }
        if let Some((row, column)) = grid.cursor {
            queue!(out, cursor::MoveTo(column as u16, row as u16), cursor::Show)?;
        }
        self.shown = Some(grid);
        Ok(out)
    }

    fn change_pen(&self, out: &mut Vec<u8>, old: Style, new: Style) -> io::Result<()> {
        let [old_ink, ink, old_paper, paper] =
            [old.foreground, new.foreground, old.background, new.background]
                .map(|colour| self.nearest(colour));
        if ink != old_ink {
            queue!(out, SetForegroundColor(ink))?;
        }
        if paper != old_paper {
            queue!(out, SetBackgroundColor(paper))?;
        }
        if new.blinks != old.blinks {
            let blink = if new.blinks { Attribute::SlowBlink } else { Attribute::NoBlink };
            queue!(out, SetAttribute(blink))?;
        }
        if new.underlined != old.underlined {
            let line = if new.underlined { Attribute::Underlined } else { Attribute::NoUnderline };
            queue!(out, SetAttribute(line))?;
        }
        Ok(())
    }

    fn nearest(&self, colour: Option<u32>) -> Color {
        match colour.map(to_rgb) {
            None => Color::Reset,
            Some([r, g, b]) if self.has_true_colour => Color::Rgb { r, g, b },
            Some(rgb) => Color::AnsiValue(nearest_of_256(rgb)),
        }
    }
}

/// From the colour cube or the greys. The first 16 are left alone, since themes change them.
fn nearest_of_256(rgb: [u8; 3]) -> u8 {
    const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    const FIRST_OF_CUBE: u8 = 16;
    const FIRST_GREY: u8 = 232;
    let distance = |other: [u8; 3]| -> u32 {
        rgb.into_iter().zip(other).map(|(gun, other)| u32::from(gun.abs_diff(other)).pow(2)).sum()
    };
    let nearest_level = |gun: u8| (0..6).min_by_key(|&at| CUBE_LEVELS[at].abs_diff(gun));
    let cube @ [red, green, blue] = rgb.map(|gun| nearest_level(gun).unwrap_or(0));
    // The 24 greys run from 8 in steps of 10.
    let mean = rgb.into_iter().map(u32::from).sum::<u32>() / 3;
    let grey = (mean.saturating_sub(3) / 10).min(23) as u8;
    if distance([8 + 10 * grey; 3]) < distance(cube.map(|at| CUBE_LEVELS[at])) {
        FIRST_GREY + grey
    } else {
        FIRST_OF_CUBE + (36 * red + 6 * green + blue) as u8
    }
}

#[cfg(test)]
mod tests {
    use super::super::grid::Tile;
    use super::*;

    fn painted(painter: &mut Painter, grid: &Grid) -> String {
        String::from_utf8(painter.paint(grid.clone()).unwrap()).unwrap().replace('\x1B', "^")
    }

    #[test]
    fn only_changed_cells_are_sent_and_never_as_control_codes() {
        let painter = &mut Painter { has_true_colour: true, ..Painter::for_this_terminal() };
        let mut grid = Grid::blank(80, 25);
        grid.put_status(0, "unchanged");
        assert!(painted(painter, &grid).ends_with("^[2J^[1;1Hunchanged"));
        assert_eq!(painted(painter, &grid), "");
        let style =
            Style { foreground: Some(0xAA5500), background: None, blinks: true, underlined: true };
        grid.rows[2][4..6].copy_from_slice(&[0x1B, 0x9B].map(|code| Tile { code, style }));
        grid.cursor = Some((9, 0));
        let expected = "^[?25l^[0m^[3;5H^[38;2;170;85;0m^[5m^[4m←¢^[10;1H^[?25h";
        assert_eq!(painted(painter, &grid), expected);
    }

    #[test]
    fn the_pcs_colours_have_near_ones_among_256() {
        let colours = [0x000000, 0x0000AA, 0xAA5500, 0xAAAAAA, 0x555555, 0xFFFF55, 0xFFFFFF];
        let nearest = colours.map(|colour| nearest_of_256(to_rgb(colour)));
        assert_eq!(nearest, [16, 19, 130, 248, 240, 227, 231]);
    }
}
