//! The calls of INT 21h on whole drives, and the sector calls INT 25h and 26h.

use super::{Reply, set_carry, set_words};
use crate::dos::disks::{self, SECTOR_BYTES};
use crate::dos::{Dos, DosError, Result, cost, resident};
use crate::drives::{Drive, DriveError};
use crate::machine::Machine;
use crate::machine::cpu::{Reg, Reg8, Seg};

impl Dos {
    pub(super) fn disk_call(&mut self, machine: &mut Machine, function: u8) -> Result<Reply> {
        let [al, bl, dl] =
            [Reg8::Al, Reg8::Bl, Reg8::Dl].map(|register| machine.cpu.byte(register));
        let number = if matches!(function, 0x1B | 0x1F) { 0 } else { dl };
        let drive = disks::numbered(&machine.bus, number);
        match function {
            // A reset commits nothing: it does not mean that open files are complete.
            0x0D => {}
            0x0E => {
                if let Some(drive) = Drive::from_index(dl) {
                    machine.bus.drives.set_current(drive).ok();
                }
                machine.cpu.set_byte(Reg8::Al, disks::letter_count(&machine.bus));
            }
            0x19 => machine.cpu.set_byte(Reg8::Al, machine.bus.drives.current().index()),
            0x1B | 0x1C => {
                let layout = self.layout(machine, drive?)?;
                machine.bus.write8(resident::MEDIA_BYTE.linear(), layout.media);
                machine.set_pointer(Seg::Ds, Reg::Bx, resident::MEDIA_BYTE);
                machine.cpu.set_byte(Reg8::Al, layout.cluster_sectors);
                set_words(
                    machine,
                    [(Reg::Cx, SECTOR_BYTES), (Reg::Dx, layout.space.total_clusters)],
                );
            }
            0x1F | 0x32 => {
                let block = self.describe_drive(machine, drive?)?;
                machine.set_pointer(Seg::Ds, Reg::Bx, block);
                machine.cpu.set_byte(Reg8::Al, 0);
            }
            0x36 => {
                let disks::Layout { space, cluster_sectors, .. } = self.layout(machine, drive?)?;
                set_words(machine, [(Reg::Ax, cluster_sectors.into()), (Reg::Cx, SECTOR_BYTES)]);
                set_words(
                    machine,
                    [(Reg::Bx, space.free_clusters), (Reg::Dx, space.total_clusters)],
                );
            }
            _ if al == 0 => {
                self.media_id(machine, disks::numbered(&machine.bus, bl)?)?;
                return Ok(Reply::Success);
            }
            _ => return Err(DosError::Unsupported),
        }
        Ok(Reply::Plain)
    }

    /// Puts the serial number, the label and the kind of FAT at DS:DX.
    pub(super) fn media_id(&mut self, machine: &mut Machine, drive: Drive) -> Result<()> {
        const FAT12_CLUSTER_LIMIT: u16 = 4084;
        let is_fat12 = self.space(machine, drive)?.total_clusters <= FAT12_CLUSTER_LIMIT;
        let drives = &mut machine.bus.drives;
        let mut label = drives.label(drive)?;
        // Disks that have no number get different ones from different labels.
        let from_label = label.iter().fold(1990_u32, |sum, &x| sum.wrapping_mul(31) ^ u32::from(x));
        let serial_number = drives.serial_number(drive).unwrap_or(from_label).to_le_bytes();
        if label.is_empty() {
            label.extend(b"NO NAME");
        }
        label.resize(11, b' ');
        let kind = if is_fat12 { b"FAT12   " } else { b"FAT16   " };
        let fields = [&[0; 2][..], &serial_number, &label, kind];
        machine.bus.write_bytes(machine.pointer(Seg::Ds, Reg::Dx).linear(), &fields.concat());
        Ok(())
    }
}

pub fn transfer_sectors(machine: &mut Machine, is_write: bool) {
    let result = try_transfer(machine, is_write);
    // The BIOS's status in AH, and the critical error code in AL.
    let status = match &result {
        Ok(()) => 0,
        Err(DriveError::WriteProtected) => 0x0300,
        Err(DriveError::InvalidDrive) => 0x0201,
        Err(DriveError::NotReady) => 0x8002,
        Err(DriveError::AccessDenied) => {
            let call = if is_write { "INT 26h" } else { "INT 25h" };
            machine.bus.log.note_unsupported(format!("{call} on a disk that is not an image"));
            0x0207
        }
        Err(_) => 0x0408,
    };
    machine.cpu.set_word(Reg::Ax, status);
    set_carry(machine, result.is_err());
}

fn try_transfer(machine: &mut Machine, is_write: bool) -> Result<(), DriveError> {
    const USES_PACKET: u16 = 0xFFFF;
    const SEGMENT_SECTORS: u16 = 128;
    let drive = Drive::from_index(machine.cpu.byte(Reg8::Al)).ok_or(DriveError::InvalidDrive)?;
    let (at, bus) = (machine.pointer(Seg::Ds, Reg::Bx).linear(), &mut machine.bus);
    let (first, count, buffer) = match machine.cpu.word(Reg::Cx) {
        USES_PACKET => (bus.read32(at), bus.read16(at + 4), bus.read_pointer(at + 6).linear()),
        count => (machine.cpu.word(Reg::Dx).into(), count, at),
    };
    let first = first.saturating_add(bus.drives.partition_start(drive)?);
    let count = count.min(SEGMENT_SECTORS);
    let length = usize::from(count) * usize::from(SECTOR_BYTES);
    cost::spend_on_disk(bus);
    cost::spend_cycles(bus, length * cost::BYTE_CYCLES);
    if is_write {
        let bytes = bus.read_bytes(buffer, length);
        return bus.drives.write_sectors(drive, first, &bytes);
    }
    let bytes = bus.drives.read_sectors(drive, first, count.into())?;
    bus.write_bytes(buffer, &bytes);
    Ok(())
}
