//! Which addresses and ports tell a guest about the PC, and what they are called.

use std::ops::Range;

use super::ROM_START;

/// The cards of the day decode ten address lines.
pub const PORT_MASK: u16 = 0x3FF;
pub const MONO_STATUS: u16 = 0x3BA;
pub const COLOUR_STATUS: u16 = 0x3DA;
const GAME_PORT: u16 = 0x201;
const CMOS_DATA: u16 = 0x71;

/// Programs that draw their own text read these.
const FONTS: [Range<u32>; 2] = [0xC_0100..0xC_8000, 0xF_FA6E..0xF_FE6E];

const FIELDS: [(Range<u32>, &str); 21] = [
    (0x400..0x408, "serial port addresses"),
    (0x408..0x410, "parallel port addresses"),
    (0x410..0x411, "equipment word"),
    (0x411..0x412, "equipment word, high byte"),
    (0x413..0x415, "memory size"),
    (0x449..0x44A, "video mode"),
    (0x44A..0x44C, "text columns"),
    (0x463..0x465, "CRT controller port"),
    (0x475..0x476, "hard disk count"),
    (0x484..0x485, "last text row"),
    (0x485..0x487, "character height"),
    (0x487..0x488, "EGA control byte"),
    (0x488..0x489, "EGA switches"),
    (0x489..0x48B, "VGA mode options"),
    (0x496..0x497, "keyboard type"),
    (0x4A8..0x4AC, "EGA save pointer"),
    (0xC_0000..0xC_0002, "video ROM signature"),
    (0xF_C000..0xF_C001, "Tandy byte"),
    (0xF_C016..0xF_C017, "Amstrad name in ROM"),
    (0xF_FFF5..0xF_FFF6, "ROM date"),
    (0xF_FFFE..0xF_FFFF, "model byte"),
];

pub struct IndexedPort {
    pub index: u16,
    pub data: u16,
    name: &'static str,
}

pub const INDEXED_PORTS: [IndexedPort; 5] = [
    IndexedPort { index: 0x3B4, data: 0x3B5, name: "mono CRT controller" },
    IndexedPort { index: 0x3D4, data: 0x3D5, name: "colour CRT controller" },
    IndexedPort { index: 0x3C4, data: 0x3C5, name: "sequencer" },
    IndexedPort { index: 0x3CE, data: 0x3CF, name: "graphics controller" },
    IndexedPort { index: 0x70, data: CMOS_DATA, name: "CMOS" },
];

fn field(address: u32) -> Option<&'static str> {
    FIELDS.iter().find(|field| field.0.contains(&address)).map(|field| field.1)
}

/// Such a read in ROM starts a look of its own, unless it follows straight on from another.
pub fn is_known_field(address: u32) -> bool {
    FIELDS.iter().any(|field| field.0.start == address)
}

pub fn tells_of_pc(address: u32) -> bool {
    match address {
        0x400..0x500 => field(address).is_some(),
        _ => address >= ROM_START && !FONTS.iter().any(|font| font.contains(&address)),
    }
}

pub fn is_status_port(port: u16) -> bool {
    matches!(port, MONO_STATUS | COLOUR_STATUS | GAME_PORT)
}

/// Leaves out DMA, interrupts, the timer, the keyboard, palette data and the serial line.
pub fn port_tells_of_pc(port: u16) -> bool {
    !matches!(port, 0x00..=0x61 | 0x63..=0xFF | 0x3C9 | 0x3F8..=0x3FF)
}

/// Leaves out the time of day, and the cursor position when it is only being saved.
pub fn register_tells_of_pc(data_port: u16, index: u8, was_written: bool) -> bool {
    const FIRST_CMOS_SETTING: u8 = 0x10;
    match data_port {
        CMOS_DATA => index & 0x7F >= FIRST_CMOS_SETTING,
        0x3B5 | 0x3D5 => was_written || !matches!(index, 0x0E | 0x0F),
        _ => true,
    }
}

/// With the segment that programs use for it.
pub fn address(linear: u32) -> String {
    let segment = match linear {
        ..0x500 => 0x40,
        0xF_0000.. => 0xF000,
        _ => linear >> 15 << 11,
    };
    format!("{segment:04X}:{:04X}", linear.wrapping_sub(segment << 4))
}

pub fn memory(linear: u32) -> String {
    let region = match linear {
        ..0xC_8000 => "video ROM",
        0xC_8000..0xF_0000 => "option ROM area",
        _ => "system ROM",
    };
    format!("{} ({})", field(linear).unwrap_or(region), address(linear))
}

pub fn register(data_port: u16, index: u8) -> String {
    let name =
        INDEXED_PORTS.iter().find(|pair| pair.data == data_port).map_or("", |pair| pair.name);
    format!("{name} register {index:02X}h ({data_port:X}h)")
}

pub fn port(port: u16) -> String {
    let name = match port {
        0x62 => "system board switches",
        GAME_PORT => "game port",
        0x379 => "printer status",
        0x37A => "printer control",
        0x388 => "AdLib status",
        MONO_STATUS => "mono status",
        COLOUR_STATUS => "colour status",
        0x3C2 => "EGA switch sense",
        0x3C6..=0x3C8 => "VGA palette port",
        0x3CC => "VGA miscellaneous output",
        0x3B0..=0x3DF => "video port",
        _ => "port",
    };
    format!("{name} ({port:X}h)")
}

pub fn bytes(values: &[u8]) -> String {
    let is_text = values.len() > 2 && values.iter().all(|byte| matches!(byte, b' '..=b'~'));
    if is_text {
        return format!("\"{}\"", String::from_utf8_lossy(values));
    }
    values.iter().map(|byte| format!("{byte:02X}h")).collect::<Vec<_>>().join(" ")
}

/// The bytes from `address` on, with their meaning where it is known.
pub fn explain_bytes(address: u32, values: &[u8]) -> String {
    let meaning = match (address, values) {
        (0x410, &[low]) => equipment(Some(low), None),
        (0x410, &[low, high]) => equipment(Some(low), Some(high)),
        (0x411, &[high]) => equipment(None, Some(high)),
        (0x413, &[low, high]) => return format!("{} KB", u16::from_le_bytes([low, high])),
        (0x463, [0xB4] | [0xB4, 0x03]) => return "3B4h: monochrome".into(),
        (0x463, [0xD4] | [0xD4, 0x03]) => return "3D4h: colour".into(),
        (0x487, [0]) => "no EGA or VGA".into(),
        (0xC_0000, [0x55] | [0x55, 0xAA, ..]) => "a video ROM is there".into(),
        (0xC_0000, [0xFF, ..]) => "no video ROM".into(),
        (0xF_C000, [0x21]) => "a Tandy".into(),
        (0xF_C000, [_]) => "not a Tandy".into(),
        (0xF_FFFE, [0xFF]) => "PC, Tandy or Amstrad".into(),
        (0xF_FFFE, [0xFE | 0xFB]) => "XT".into(),
        (0xF_FFFE, [0xFC]) => "AT".into(),
        (0xF_FFFE, [0xFA]) => "PS/2 Model 30".into(),
        _ => return bytes(values),
    };
    format!("{}: {meaning}", bytes(values))
}

/// The halves of the equipment word that were read.
pub fn equipment(low: Option<u8>, high: Option<u8>) -> String {
    const DISPLAYS: [&str; 4] = ["EGA or later", "40-column colour", "colour", "monochrome"];
    let of_low = low.map(|low| {
        let floppy_count = if low & 1 == 0 { 0 } else { (low >> 6) + 1 };
        let coprocessor = if low & 2 == 0 { "" } else { ", coprocessor" };
        format!(
            "{} display, floppy drives: {floppy_count}{coprocessor}",
            DISPLAYS[usize::from(low >> 4 & 3)]
        )
    });
    let of_high =
        high.map(|high| if high & 0x10 == 0 { "no game port" } else { "game port" }.to_owned());
    of_low.into_iter().chain(of_high).collect::<Vec<_>>().join(", ")
}
