//! What the BIOS does between power-on and loading a system.

use super::{data, keyboard, time, video};
use crate::machine::cpu::{Reg, Seg};
use crate::machine::{Bus, FarPointer, Machine};

static ROM: &[u8; 0x2000] = include_bytes!("../../bios/rom.bin");

const fn in_rom(offset: u16) -> FarPointer {
    FarPointer::new(0xF000, offset)
}

const ROM_START: FarPointer = in_rom(0xE000);
const VECTOR_LIST: FarPointer = in_rom(0xE100);
const BOOTSTRAP: FarPointer = in_rom(0xE6F2);
pub(super) const SYSTEM_TABLE: FarPointer = in_rom(0xE6F5);
pub(super) const DISKETTE_TABLE: FarPointer = in_rom(0xEFC7);
const BARE_IRET: FarPointer = in_rom(0xFF53);
const DATE: FarPointer = in_rom(0xFFF5);
const MODEL_BYTE: FarPointer = in_rom(0xFFFE);

/// Sets up the ROM, the vectors, the chips, the data area and the screen.
pub fn power_on(bus: &mut Bus) {
    burn_rom(bus);
    bus.write_bytes(0, &[0; 0x500]);
    set_vectors(bus);
    program_chips(bus);
    record_equipment(bus);
    if bus.profile().has_at_chips {
        record_setup(bus);
    }
    keyboard::install(bus);
    time::install(bus);
    video::install(bus);
    if bus.profile().has_amstrad_firmware {
        let rom = bus.read_bytes(0xF_C000, 0x4000);
        for address in [0xF_0000, 0xF_4000, 0xF_8000] {
            bus.memory.burn(address, &rom);
        }
    }
}

/// Points the CPU at INT 19h, which loads the boot sector of A:.
pub fn start_bootstrap(machine: &mut Machine) {
    machine.set_pointer(Seg::Ss, Reg::Sp, FarPointer::new(0, 0x7C00));
    machine.jump(BOOTSTRAP);
}

fn burn_rom(bus: &mut Bus) {
    let profile = bus.profile();
    bus.memory.burn(ROM_START.linear(), ROM);
    bus.memory.burn(DATE.linear(), profile.rom_date);
    bus.memory.burn(MODEL_BYTE.linear(), &[profile.model_byte]);
    for &(offset, mark) in profile.rom_marks {
        bus.memory.burn(in_rom(offset).linear(), mark);
    }
    if let Some([submodel, revision, features]) = profile.system_table {
        let table = [8, 0, profile.model_byte, submodel, revision, features, 0, 0, 0, 0];
        bus.memory.burn(SYSTEM_TABLE.linear(), &table);
    }
}

fn set_vectors(bus: &mut Bus) {
    // The rest stay null: programs look for a free vector that way.
    for vector in (0..0x60).chain(0x68..0x78).filter(|vector| ![0x1F, 0x41, 0x46].contains(vector))
    {
        bus.set_vector(vector, BARE_IRET);
    }
    let list = ROM[usize::from(VECTOR_LIST.offset - ROM_START.offset)..].chunks_exact(4);
    for entry in list.take_while(|entry| entry[0] != 0) {
        bus.set_vector(entry[0], in_rom(u16::from_le_bytes([entry[2], entry[3]])));
    }
}

fn program_chips(bus: &mut Bus) {
    #[rustfmt::skip]
    const WRITES: &[(u16, &[u8])] = &[
        // IRQ 0 to 7 at vector 08h, with the timer, keyboard, cascade and floppy lines open.
        (0x20, &[0x11]), (0x21, &[0x08, 0x04, 0x01, 0xB8]),
        (0xA0, &[0x11]), (0xA1, &[0x70, 0x02, 0x01, 0xFF]),
        // 18.2 Hz for the time of day, 66 kHz for memory refresh, 896 Hz for the speaker.
        (0x43, &[0x36]), (0x40, &[0x00, 0x00]),
        (0x43, &[0x54]), (0x41, &[18]),
        (0x43, &[0xB6]), (0x42, &[0x33, 0x05]),
        (0x61, &[0x00]),
    ];
    for &(port, values) in WRITES {
        values.iter().for_each(|&value| bus.port_out(port, value));
    }
}

fn record_equipment(bus: &mut Bus) {
    const ONE_SERIAL_AND_ONE_PARALLEL_PORT: u16 = 1 << 9 | 1 << 14;
    let profile = bus.profile();
    let floppies = match super::disk::floppy_count(bus) {
        0 => 0,
        count => 1 | u16::from(count - 1) << 6,
    };
    let options = u16::from(profile.has_coprocessor) << 1 | u16::from(bus.has_game_port()) << 12;
    bus.write16(
        data::EQUIPMENT,
        profile.board_equipment | floppies | options | ONE_SERIAL_AND_ONE_PARALLEL_PORT,
    );
    bus.write16(data::MEMORY_KB, bus.memory.ram_kb());
    bus.write16(data::SERIAL_PORTS, 0x3F8);
    bus.write16(data::PARALLEL_PORTS, 0x378);
}

/// What an AT's setup program leaves in the battery clock's memory, where system reports read it.
fn record_setup(bus: &mut Bus) {
    const DRIVE_TYPES: usize = 0x10;
    const EQUIPMENT: usize = 0x14;
    const CHECKSUM: usize = 0x2E;
    /// 1.44 MB drives, with A: in the high half.
    const TYPES_BY_COUNT: [u8; 3] = [0x00, 0x40, 0x44];
    let (floppies, equipment) = (super::disk::floppy_count(bus), bus.read8(data::EQUIPMENT));
    let memory = &mut bus.rtc.memory;
    (memory[DRIVE_TYPES], memory[EQUIPMENT]) = (TYPES_BY_COUNT[usize::from(floppies)], equipment);
    let sum: u16 = memory[DRIVE_TYPES..CHECKSUM].iter().copied().map(u16::from).sum();
    memory[CHECKSUM..][..2].copy_from_slice(&sum.to_be_bytes());
}
