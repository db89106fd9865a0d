//! The eight machines, one table row each.

use serde::{Deserialize, Serialize};

use super::clock::{CRYSTAL_PS, PS_PER_US};
use super::cpu::CpuModel;
use super::video::Card;

/// One of the PCs that beige can be, named for its video card.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Model {
    /// An IBM XT with the monochrome adapter.
    Mda,
    /// An IBM XT with a Hercules card.
    Hercules,
    /// An IBM XT with the colour adapter.
    Cga,
    /// A Tandy 1000.
    Tandy,
    /// An Amstrad PC1512.
    Amstrad,
    /// An IBM AT with an EGA.
    Ega,
    /// An IBM PS/2 Model 30.
    Mcga,
    /// A 386 with a VGA.
    #[default]
    Vga,
}

#[derive(Debug)]
pub struct Profile {
    pub name: &'static str,
    pub description: &'static str,
    pub cpu: CpuModel,
    pub card: Card,
    /// The byte at F000:FFFE.
    pub model_byte: u8,
    /// The text at F000:FFF5.
    pub rom_date: &'static [u8; 8],
    /// What else detection code looks for in segment F000, by offset.
    pub rom_marks: &'static [(u16, &'static [u8])],
    /// Submodel, revision and feature byte, where the BIOS answers INT 15h AH=C0h.
    pub system_table: Option<[u8; 3]>,
    /// Bits of the equipment word that the system board sets.
    pub board_equipment: u16,
    pub has_coprocessor: bool,
    /// The second interrupt controller, the battery clock and the 8042.
    pub has_at_chips: bool,
    pub has_clock_services: bool,
    /// INT 16h AH=10h to 12h.
    pub has_enhanced_keyboard: bool,
    pub has_three_voice_chip: bool,
    /// A 16 KB ROM that repeats from F0000, and INT 15h AH=00h to 06h.
    pub has_amstrad_firmware: bool,
}

const XT: Profile = Profile {
    name: "mda",
    description: "IBM XT, monochrome adapter",
    cpu: CpuModel::I8088,
    card: Card::Mda,
    model_byte: 0xFE,
    rom_date: b"11/08/82",
    rom_marks: &[],
    system_table: None,
    // All four banks of RAM are fitted.
    board_equipment: 0x000C,
    has_coprocessor: false,
    has_at_chips: false,
    has_clock_services: false,
    has_enhanced_keyboard: false,
    has_three_voice_chip: false,
    has_amstrad_firmware: false,
};

const AT: Profile = Profile {
    name: "ega",
    description: "IBM AT, EGA",
    cpu: CpuModel::I286,
    card: Card::Ega,
    model_byte: 0xFC,
    rom_date: b"11/15/85",
    system_table: Some([0x01, 0x00, 0x70]),
    board_equipment: 0,
    has_at_chips: true,
    has_clock_services: true,
    has_enhanced_keyboard: true,
    ..XT
};

/// In the order of [`Model`].
static PROFILES: [Profile; 8] = [
    XT,
    Profile { name: "hercules", description: "IBM XT, Hercules card", card: Card::Hercules, ..XT },
    Profile { name: "cga", description: "IBM XT, colour adapter", card: Card::Cga, ..XT },
    Profile {
        name: "tandy",
        description: "Tandy 1000",
        card: Card::Tandy,
        model_byte: 0xFF,
        rom_date: b"03/05/85",
        rom_marks: &[(0xC000, b"! Tandy 1000 compatible")],
        has_three_voice_chip: true,
        ..XT
    },
    Profile {
        name: "amstrad",
        description: "Amstrad PC1512",
        cpu: CpuModel::I8086,
        card: Card::Amstrad,
        model_byte: 0xFF,
        rom_date: b"09/02/86",
        rom_marks: &[(0xC016, b"Amstrad PC1512 compatible")],
        has_clock_services: true,
        has_amstrad_firmware: true,
        ..XT
    },
    AT,
    Profile {
        name: "mcga",
        description: "IBM PS/2 Model 30",
        cpu: CpuModel::I8086,
        card: Card::Mcga,
        model_byte: 0xFA,
        rom_date: b"02/05/87",
        rom_marks: &[(0xC000, &[0x56])],
        system_table: Some([0x00, 0x02, 0xB4]),
        has_at_chips: false,
        ..AT
    },
    Profile {
        name: "vga",
        description: "386 AT, VGA",
        cpu: CpuModel::I386,
        card: Card::Vga,
        rom_date: b"04/09/90",
        has_coprocessor: true,
        ..AT
    },
];

impl Model {
    /// Every model, oldest card first.
    pub const ALL: &[Self] = &[
        Self::Mda,
        Self::Hercules,
        Self::Cga,
        Self::Tandy,
        Self::Amstrad,
        Self::Ega,
        Self::Mcga,
        Self::Vga,
    ];

    /// The name that `--machine` takes.
    pub fn name(self) -> &'static str {
        self.profile().name
    }

    pub(crate) fn profile(self) -> &'static Profile {
        &PROFILES[self as usize]
    }
}

/// Each CPU runs at the speed that it was usually sold at.
pub fn cycle_ps(cpu: CpuModel) -> u64 {
    match cpu {
        CpuModel::I8088 => 3 * CRYSTAL_PS,
        CpuModel::I8086 | CpuModel::I286 => PS_PER_US / 8,
        CpuModel::I386 => PS_PER_US / 33,
    }
}
