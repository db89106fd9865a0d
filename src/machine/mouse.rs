//! A pointing device that knows where on the picture it points, and raises an IRQ on any change.

use serde::{Deserialize, Serialize};

/// That of a mouse on COM2. The vector of IRQ 5 is also a fault on the 286, which DOS must not hide.
pub const MOUSE_IRQ: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mouse {
    /// 0 at the left edge of the picture, 65535 at the right.
    pub x: u16,
    /// 0 at the top edge of the picture, 65535 at the bottom.
    pub y: u16,
    /// Bit 0 left, 1 right, 2 middle.
    pub buttons: u8,
}

impl Default for Mouse {
    fn default() -> Self {
        Self { x: 0x8000, y: 0x8000, buttons: 0 }
    }
}
