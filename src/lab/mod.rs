//! The detection lab: many runs, compared.

pub mod explore;
pub mod matrix;
mod setup;

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub use setup::Setup;

use crate::bios::video;
use crate::runner::Pc;

/// Drawn on standard error if that is a terminal, and cleared when it is dropped.
fn progress_bar(pc_count: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:32} {pos}/{len} PCs, {elapsed} {msg}");
    let bar = ProgressBar::new(pc_count as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar
}

/// The row that was written last: the cursor's, or the nearest one with any words.
fn last_words(pc: &Pc) -> String {
    let screen = pc.screen();
    let rows: Vec<&str> = screen.lines().collect();
    let cursor_row = usize::from(video::cursor(&pc.state.machine.bus).row);
    let (above, below) = rows.split_at(rows.len().min(cursor_row + 1));
    let mut nearest_first = above.iter().rev().chain(below).map(|row| without_frame(row));
    nearest_first.find(|words| !words.is_empty()).unwrap_or_default()
}

/// The words of a row, with a bar wherever a frame parted them.
fn without_frame(row: &str) -> String {
    let box_drawing_and_blocks = '\u{2500}'..='\u{259F}';
    let parts = row.split(|glyph| box_drawing_and_blocks.contains(&glyph)).map(str::trim);
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" | ")
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
