//! Questions to the BIOS and DOS. Scripts and x86 programs get the same words for the same one.

use serde::{Deserialize, Serialize};

use super::names;

const IGNORED: &str = "ignored: this BIOS lacks the call";

/// The registers that carry a BIOS query and its answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct QueryRegisters {
    pub ax: u16,
    pub bx: u16,
    pub cx: u16,
    pub dx: u16,
    pub carry: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fact {
    pub(super) question: String,
    pub(super) answer: String,
}

impl Fact {
    pub fn new(question: impl Into<String>, answer: impl Into<String>) -> Self {
        Self { question: question.into(), answer: answer.into() }
    }

    /// The active and the second display code, if the BIOS answers.
    pub fn display_combination(codes: Option<(u8, u8)>) -> Self {
        let answer = codes.map(|(active, second)| match second {
            0 => display(active),
            _ => format!("{}, and a second card: {}", display(active), display(second)),
        });
        Self::if_answered("display combination (INT 10h AX=1A00h)", answer)
    }

    /// Whether the monitor is monochrome, and the memory code, if the BIOS answers.
    pub fn ega_information(information: Option<(bool, u8)>) -> Self {
        let answer = information.map(|(is_mono, memory_code)| {
            let monitor = if is_mono { "monochrome" } else { "colour" };
            format!("EGA or later, {monitor}, {} KB", (u32::from(memory_code) + 1) * 64)
        });
        Self::if_answered("EGA information (INT 10h AH=12h BL=10h)", answer)
    }

    pub fn dos_version(major: u8, minor: u8) -> Self {
        Self::new("DOS version (INT 21h AH=30h)", format!("{major}.{minor:02}"))
    }

    /// No letter means the current drive.
    pub fn free_space(letter: Option<char>, free_bytes: Option<u64>) -> Self {
        let drive = letter.map_or("the current drive".into(), |letter| format!("{letter}:"));
        let answer = free_bytes.map_or("no disk".into(), |bytes| format!("{bytes} bytes"));
        Self::new(format!("free space on {drive} (INT 21h AH=36h)"), answer)
    }

    /// `None` for a call that asks nothing about the PC.
    pub(super) fn of_service(
        vector: u8,
        before: QueryRegisters,
        after: QueryRegisters,
    ) -> Option<Self> {
        let [al, ah] = after.ax.to_le_bytes();
        match vector {
            0x10 => Self::of_video_service(before, after),
            0x11 => {
                let answer = format!("{:04X}h: {}", after.ax, names::equipment(Some(al), Some(ah)));
                Some(Self::new("equipment word (INT 11h)", answer))
            }
            0x12 => Some(Self::new("memory size (INT 12h)", format!("{} KB", after.ax))),
            0x15 => Self::of_system_service(before, after),
            0x21 => Self::of_dos_service(before, after),
            _ => None,
        }
    }

    fn of_video_service(before: QueryRegisters, after: QueryRegisters) -> Option<Self> {
        let ([al, ah], [bl, bh]) = (after.ax.to_le_bytes(), after.bx.to_le_bytes());
        Some(match (before.ax, before.bx as u8) {
            (0x0F00..=0x0FFF, _) => {
                Self::new("video mode (INT 10h AH=0Fh)", format!("{al:02X}h, {ah} columns"))
            }
            (0x1130, _) => {
                let answer =
                    format!("characters {} lines high, last row {}", after.cx, after.dx as u8);
                Self::if_answered("font (INT 10h AX=1130h)", (after != before).then_some(answer))
            }
            (0x1200..=0x12FF, 0x10) => Self::ega_information((bl != 0x10).then_some((bh != 0, bl))),
            (0x1A00, _) => Self::display_combination((al == 0x1A).then_some((bl, bh))),
            (0x1B00..=0x1BFF, _) => {
                let answer = (al == 0x1B).then(|| "answered: VGA or MCGA".into());
                Self::if_answered("video state (INT 10h AH=1Bh)", answer)
            }
            (0x4F00, _) => {
                let answer = (after.ax == 0x004F).then(|| "answered".into());
                Self::if_answered("VESA information (INT 10h AX=4F00h)", answer)
            }
            _ => return None,
        })
    }

    fn of_system_service(before: QueryRegisters, after: QueryRegisters) -> Option<Self> {
        let (question, answer) = match before.ax >> 8 {
            0x06 => ("Amstrad firmware version (INT 15h AH=06h)", format!("{:04X}h", after.bx)),
            0x88 => ("extended memory (INT 15h AH=88h)", format!("{} KB", after.ax)),
            0xC0 => ("system table (INT 15h AH=C0h)", "answered: an AT or later".into()),
            0xC1 => ("extended BIOS data (INT 15h AH=C1h)", "answered".into()),
            _ => return None,
        };
        Some(Self::if_answered(question, (!after.carry).then_some(answer)))
    }

    fn of_dos_service(before: QueryRegisters, after: QueryRegisters) -> Option<Self> {
        match before.ax >> 8 {
            0x30 => Some(Self::dos_version(after.ax as u8, (after.ax >> 8) as u8)),
            0x36 => {
                let drive = before.dx as u8;
                let letter = (1..=26).contains(&drive).then(|| char::from(b'@' + drive));
                let bytes = [after.ax, after.bx, after.cx].into_iter().map(u64::from).product();
                Some(Self::free_space(letter, (after.ax != 0xFFFF).then_some(bytes)))
            }
            _ => None,
        }
    }

    fn if_answered(question: &str, answer: Option<String>) -> Self {
        Self::new(question, answer.unwrap_or_else(|| IGNORED.into()))
    }
}

fn display(code: u8) -> String {
    let name = match code {
        0x00 => "none",
        0x01 => "MDA or Hercules",
        0x02 => "CGA",
        0x04 => "EGA, colour",
        0x05 => "EGA, monochrome",
        0x07 => "VGA, monochrome",
        0x08 => "VGA, colour",
        0x0A | 0x0C => "MCGA, colour",
        0x0B => "MCGA, monochrome",
        _ => "unknown",
    };
    format!("{name} ({code:02X}h)")
}
