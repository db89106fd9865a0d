//! The mouse driver, as version 6.26 of Microsoft's.
//!
//! The device tells where on the picture it points, so the guest's cursor follows the host's, and a
//! position that a program sets lasts until the next movement. Speeds are kept and change nothing.

mod cursor;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use cursor::Cursor;

use crate::bios::video;
use crate::machine::mouse::{MOUSE_IRQ, Mouse};
use crate::machine::{Bus, FarPointer};

const MOVED: u16 = 1;
/// Across the whole picture, at the default ratios on a screen of 640 by 200.
const PICTURE_MICKEYS: [i32; 2] = [640, 400];

/// X and Y.
pub type Point = [i16; 2];

/// The presses or releases of a button since a program last asked.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Clicks {
    pub count: u16,
    pub last_at: Point,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Driver {
    /// The device, when it was last looked at.
    seen: Mouse,
    position: Point,
    /// For each axis; `None` is the whole screen.
    ranges: [Option<(i16, i16)>; 2],
    /// The movement since a program last asked.
    pub mickeys: Point,
    /// For each button, its presses and its releases.
    pub clicks: [[Clicks; 2]; 3],
    pub cursor: Cursor,
    pub handler: FarPointer,
    pub handler_events: u16,
    /// What has happened since the handler was last called.
    events: u16,
    /// Horizontal, vertical and the double-speed threshold.
    pub sensitivity: [u16; 3],
    pub page: u16,
}

impl Default for Driver {
    fn default() -> Self {
        Self {
            seen: Mouse::default(),
            position: [320, 100],
            ranges: [None; 2],
            mickeys: [0; 2],
            clicks: Default::default(),
            cursor: Cursor::default(),
            handler: FarPointer::default(),
            handler_events: 0,
            events: 0,
            sensitivity: [50; 3],
            page: 0,
        }
    }
}

/// The driver's view of a video mode.
#[derive(Clone, Copy)]
struct Grid {
    size: Point,
    /// The coordinates of a cell or a pixel are multiples of this.
    step: Point,
    is_text: bool,
}

impl Grid {
    fn of(bus: &Bus) -> Self {
        let text_height = (i16::from(video::screen_area(bus).bottom_right.row) + 1) * 8;
        let (height, step) = match video::mode(bus) {
            0 | 1 => (text_height, [16, 8]),
            2 | 3 | 7 => (text_height, [8, 8]),
            0x08 => (200, [4, 1]),
            0x04 | 0x05 | 0x09 | 0x0D | 0x13 => (200, [2, 1]),
            0x0F | 0x10 => (350, [1, 1]),
            0x11 | 0x12 => (480, [1, 1]),
            _ => (200, [1, 1]),
        };
        Self { size: [640, height], step, is_text: step[1] > 1 }
    }
}

impl Driver {
    pub fn reset(&mut self, bus: &mut Bus) {
        self.cursor.erase(bus);
        let position = Grid::of(bus).size.map(|size| size / 2);
        *self =
            Self { seen: bus.mouse, position, sensitivity: self.sensitivity, ..Self::default() };
        enable_irq(bus);
    }

    pub fn buttons(&self) -> u16 {
        (self.seen.buttons & 7).into()
    }

    pub fn position(&self, bus: &Bus) -> Point {
        let step = Grid::of(bus).step;
        [0, 1].map(|axis| self.position[axis] & -step[axis])
    }

    pub fn range(&self, bus: &Bus, axis: usize) -> (i16, i16) {
        self.ranges[axis].unwrap_or((0, Grid::of(bus).size[axis] - 1))
    }

    pub fn set_range(&mut self, bus: &mut Bus, axis: usize, [one, other]: [i16; 2]) {
        self.ranges[axis] = Some((one.min(other), one.max(other)));
        self.move_to(bus, self.position);
    }

    pub fn move_to(&mut self, bus: &mut Bus, point: Point) {
        self.position = [0, 1].map(|axis| {
            let (least, most) = self.range(bus, axis);
            point[axis].max(least).min(most)
        });
        self.redraw(bus);
    }

    pub fn redraw(&mut self, bus: &mut Bus) {
        self.cursor.erase(bus);
        self.cursor.draw(bus, self.position(bus));
    }

    /// Takes in what the device has done since the last look.
    pub fn catch_up(&mut self, bus: &mut Bus) {
        let (old, new) = (std::mem::replace(&mut self.seen, bus.mouse), bus.mouse);
        if (old.x, old.y) != (new.x, new.y) {
            self.follow(bus, [old.x, old.y], [new.x, new.y]);
        }
        for button in (0..3).filter(|button| (old.buttons ^ new.buttons) >> button & 1 != 0) {
            let is_release = usize::from(new.buttons >> button & 1 == 0);
            let count = self.clicks[button][is_release].count.wrapping_add(1);
            self.clicks[button][is_release] = Clicks { count, last_at: self.position(bus) };
            self.events |= 2 << (2 * button + is_release);
        }
    }

    fn follow(&mut self, bus: &mut Bus, old: [u16; 2], new: [u16; 2]) {
        let scaled =
            |fraction: u16, size: i32| ((i64::from(fraction) * i64::from(size)) >> 16) as i32;
        let screen = Grid::of(bus).size;
        let point = [0, 1].map(|axis| {
            let mickeys = |fraction| scaled(fraction, PICTURE_MICKEYS[axis]);
            let movement = (mickeys(new[axis]) - mickeys(old[axis])) as i16;
            self.mickeys[axis] = self.mickeys[axis].wrapping_add(movement);
            // A range that is larger than the screen is spread over the picture.
            let (least, most) = self.range(bus, axis);
            let (start, last) = (i32::from(least.min(0)), i32::from(most.max(screen[axis] - 1)));
            (start + scaled(new[axis], last - start + 1)) as i16
        });
        self.move_to(bus, point);
        self.events |= MOVED;
    }

    /// The events for which the program's handler must now be called.
    pub fn take_events(&mut self) -> u16 {
        std::mem::take(&mut self.events) & self.handler_events
    }

    pub fn set_handler(&mut self, bus: &mut Bus, handler: FarPointer, events: u16) {
        self.handler_events = if handler == FarPointer::default() { 0 } else { events };
        (self.handler, self.events) = (handler, 0);
        enable_irq(bus);
    }

    /// A program that has ended without removing its handler must not be called.
    pub fn forget_handler_in(&mut self, segments: Range<u16>) {
        if segments.contains(&self.handler.segment) {
            self.handler_events = 0;
        }
    }
}

pub fn enable_irq(bus: &mut Bus) {
    const IRQ_MASK_PORT: u16 = 0x21;
    let mask = bus.port_in(IRQ_MASK_PORT);
    bus.port_out(IRQ_MASK_PORT, mask & !(1 << MOUSE_IRQ));
}
