//! INT 10h. The typed functions work on the active page.
#![allow(unused_variables)]

use crate::machine::{Bus, Machine};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Position {
    pub row: u8,
    pub column: u8,
}

/// A rectangle of cells, both corners included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Area {
    pub top_left: Position,
    pub bottom_right: Position,
}

/// The answer to AH=12h BL=10h.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EgaInformation {
    pub monochrome: bool,
    pub memory_code: u8,
    pub switches: u8,
    pub feature_bits: u8,
}

/// The video part of power-on, after the system ROM and its vectors are in place: fonts and tables,
/// the ROM at C000, vectors 1Dh, 1Fh, 43h, the video bits of the equipment word, and the first mode.
pub fn install(bus: &mut Bus) {
    todo!()
}
/// Trap 10h: moves registers in and out of the typed functions.
pub fn interrupt(machine: &mut Machine) {
    todo!()
}

pub fn set_mode(bus: &mut Bus, mode: u8) {
    todo!()
}
pub fn mode(bus: &Bus) -> u8 {
    todo!()
}
/// The whole screen.
pub fn screen_area(bus: &Bus) -> Area {
    todo!()
}
pub fn cursor(bus: &Bus) -> Position {
    todo!()
}
pub fn set_cursor(bus: &mut Bus, position: Position) {
    todo!()
}
pub fn show_cursor(bus: &mut Bus, visible: bool) {
    todo!()
}
/// Works in graphics modes too. The cursor stays, and a cell off the screen is dropped.
pub fn write_cell(bus: &mut Bus, position: Position, code: u8, attribute: u8) {
    todo!()
}
/// Code and attribute. In a graphics mode the code is told from the dots.
pub fn read_cell(bus: &mut Bus, position: Position) -> (u8, u8) {
    todo!()
}
/// Acts on bell, backspace, CR and LF, wraps and scrolls. With no attribute the cell keeps its own.
pub fn teletype(bus: &mut Bus, code: u8, attribute: Option<u8>) {
    todo!()
}
/// Zero lines clears the area.
pub fn scroll_up(bus: &mut Bus, area: Area, lines: u8, attribute: u8) {
    todo!()
}
pub fn scroll_down(bus: &mut Bus, area: Area, lines: u8, attribute: u8) {
    todo!()
}
pub fn read_pixel(bus: &mut Bus, x: u16, y: u16) -> u8 {
    todo!()
}
pub fn write_pixel(bus: &mut Bus, x: u16, y: u16, colour: u8) {
    todo!()
}
/// AX=1A00h: the active and the second display code. `None` where the BIOS lacks the call.
pub fn display_combination(bus: &Bus) -> Option<(u8, u8)> {
    todo!()
}
pub fn ega_information(bus: &Bus) -> Option<EgaInformation> {
    todo!()
}
/// The text on a graphics screen, a row of codes per line, told from the dots without side effects.
pub fn recognise_text(bus: &Bus) -> Vec<Vec<u8>> {
    todo!()
}
