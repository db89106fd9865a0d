//! The variables that exist from the start. Each is read from the PC when the script first uses it.

use super::color_card;
use super::state::{Cell, State};
use super::syntax::{Slot, Variable};
use crate::bios::data::{EQUIPMENT, MEMORY_KB};
use crate::drives::Drives;
use crate::formats::cp437;
use crate::guests::{Diagnostic, Services};
use crate::machine::Bus;
use crate::machine::probes::Fact;

const VIDEO_MODE: u32 = 0x449;
const MODEL_BYTE: u32 = 0xF_FFFE;
const TANDY_BYTE: u32 = 0xF_C000;

type ReadNumber = fn(&mut Services<'_>) -> i32;
type ReadText = fn(&mut Drives) -> Vec<u8>;

pub const COPY_ERROR: Slot = 0;
pub const CRITICAL_ERROR: Slot = 1;
pub const COLOR_CARD: Slot = 2;

pub const PREDEFINED_NUMBERS: [(&str, ReadNumber); 10] = [
    ("CopyError", |_| 0),
    ("CriticalError", |_| 0),
    ("ColorCard", |pc| color_card::detect(pc.bus())),
    ("DosVersion", dos_version),
    ("Floppies", |pc| i32::from(pc.bus().guest_read8(EQUIPMENT) >> 6) + 1),
    ("JoySticks", |pc| i32::from(pc.bus().guest_read8(EQUIPMENT + 1) & 0x10 != 0)),
    ("MachineType", |pc| model_byte(pc.bus()).into()),
    ("MemorySize", |pc| read_word(pc.bus(), MEMORY_KB).into()),
    ("TandyID", |pc| has_tandy_byte(pc.bus()).into()),
    ("VideoMode", |pc| pc.bus().guest_read8(VIDEO_MODE).into()),
];

pub const PREDEFINED_TEXTS: [(&str, ReadText); 4] = [
    ("Bell$", |_| vec![0x07]),
    ("CurrentDrive$", |drives| vec![drives.current().letter() as u8]),
    ("CurrentPath$", current_path),
    ("VolName$", volume_name),
];

impl Variable {
    pub fn predefined() -> impl Iterator<Item = Self> {
        let numbers = (0..PREDEFINED_NUMBERS.len()).map(Self::Number);
        numbers.chain((0..PREDEFINED_TEXTS.len()).map(Self::Text))
    }

    pub fn is_predefined(self) -> bool {
        match self {
            Self::Number(slot) => slot < PREDEFINED_NUMBERS.len(),
            Self::Text(slot) => slot < PREDEFINED_TEXTS.len(),
        }
    }
}

pub fn read_word(bus: &mut Bus, address: u32) -> u16 {
    u16::from_le_bytes([bus.guest_read8(address), bus.guest_read8(address + 1)])
}

pub fn model_byte(bus: &mut Bus) -> u8 {
    bus.guest_read8(MODEL_BYTE)
}

pub fn has_tandy_byte(bus: &mut Bus) -> bool {
    bus.guest_read8(TANDY_BYTE) == 0x21
}

fn dos_version(services: &mut Services<'_>) -> i32 {
    let version = services.dos.version();
    services.bus().probes.note(|| Fact::dos_version(version.major, version.minor));
    i32::from(version.major) * 100 + i32::from(version.minor)
}

fn current_path(drives: &mut Drives) -> Vec<u8> {
    let folder = drives.current_folder(drives.current());
    folder.map_or_else(|_| b"\\".to_vec(), |folder| folder.to_bytes().split_off("A:".len()))
}

fn volume_name(drives: &mut Drives) -> Vec<u8> {
    drives.label(drives.current()).unwrap_or_default()
}

/// Applies `--set NAME=VALUE`. Letter case and the `$`, which shells expand, do not matter.
pub fn set_by_user(state: &mut State, name: &str, value: &str) -> Result<(), Diagnostic> {
    let is_meant =
        |known: &str| known.trim_end_matches('$').eq_ignore_ascii_case(name.trim_end_matches('$'));
    let (numbers, texts) = (PREDEFINED_NUMBERS.map(|row| row.0), PREDEFINED_TEXTS.map(|row| row.0));
    if let Some(slot) = numbers.into_iter().position(is_meant) {
        state.numbers[slot] = Cell::Set(value.trim().parse().map_err(|_| {
            Diagnostic::error(format!("--set {name}: `{value}` is not a whole number"))
                .help("write it in decimal digits; DOS 3.30 is 330")
        })?);
    } else if let Some(slot) = texts.into_iter().position(is_meant) {
        state.set_text(slot, cp437::encode_lossy(value));
    } else {
        let known = [&numbers[..], &texts].concat().join(", ");
        let message = format!("--set {name}: that is not a predefined variable");
        return Err(Diagnostic::error(message).help(format!("choose from {known}")));
    }
    Ok(())
}
