//! INT 13h, for floppies. The BIOS knows of no hard disk.

use super::power_on::DISKETTE_TABLE;
use super::{data, return_status};
use crate::drives::{Drive, DriveError};
use crate::machine::clock::PS_PER_MS;
use crate::machine::cpu::{Reg, Reg8, Seg, flag};
use crate::machine::{Bus, Machine};

const SECTOR_BYTES: usize = 512;
/// Far quicker than a real drive, which nobody wants to wait for.
const SECTOR_PS: u64 = PS_PER_MS;

const TABLE_VECTOR: u8 = 0x1E;

const BAD_COMMAND: u8 = 0x01;
const WRITE_PROTECTED: u8 = 0x03;
const SECTOR_NOT_FOUND: u8 = 0x04;
const DISK_CHANGED: u8 = 0x06;
const NOT_READY: u8 = 0x80;

pub(super) fn floppy_count(bus: &Bus) -> u8 {
    [Drive::A, Drive::B].into_iter().take_while(|&drive| bus.drives.exists(drive)).count() as u8
}

pub(super) fn interrupt(machine: &mut Machine) {
    let number = machine.cpu.byte(Reg8::Dl);
    let drive = Drive::from_index(number).filter(|_| number < floppy_count(&machine.bus));
    // The calls from 08h on came with the AT.
    let is_recent = machine.bus.profile().system_table.is_some();
    let result = match (machine.cpu.byte(Reg8::Ah), drive) {
        (0x00, _) if number < 0x80 => Ok(()),
        (0x01, _) => Err(machine.bus.read8(data::DISK_STATUS)),
        (function @ 0x02..=0x05, Some(drive)) => transfer(machine, drive, function),
        (0x02..=0x05, None) if number < 0x80 => Err(NOT_READY),
        (0x08, Some(drive)) if is_recent => {
            describe(machine, drive);
            Ok(())
        }
        (0x15, _) if is_recent => {
            // 2 is a floppy drive with a change line.
            machine.cpu.set_byte(Reg8::Ah, if drive.is_some() { 2 } else { 0 });
            return machine.set_return_flag(flag::CARRY, false);
        }
        (0x16, Some(drive)) if is_recent => check_change(&mut machine.bus, drive),
        (0x17 | 0x18, Some(_)) if is_recent => {
            machine.set_pointer(Seg::Es, Reg::Di, DISKETTE_TABLE);
            Ok(())
        }
        _ => Err(BAD_COMMAND),
    };
    let status = result.err().unwrap_or(0);
    machine.bus.write8(data::DISK_STATUS, status);
    return_status(machine, status);
}

fn status_of(error: DriveError) -> u8 {
    match error {
        DriveError::WriteProtected => WRITE_PROTECTED,
        DriveError::NotReady | DriveError::InvalidDrive | DriveError::AccessDenied => NOT_READY,
        _ => SECTOR_NOT_FOUND,
    }
}

/// Read, write, verify or format.
fn transfer(machine: &mut Machine, drive: Drive, function: u8) -> Result<(), u8> {
    const FORMAT_FILL: u8 = 0xF6;
    let buffer = machine.pointer(Seg::Es, Reg::Bx).linear();
    let Machine { cpu, bus } = machine;
    let (cylinder, head) = (u16::from(cpu.byte(Reg8::Ch)), cpu.byte(Reg8::Dh));
    let (sector, count) = (cpu.byte(Reg8::Cl), cpu.byte(Reg8::Al));
    let geometry = match bus.drives.geometry(drive) {
        Err(DriveError::AccessDenied) => {
            let is_boot_sector = (cylinder, head, sector, count) == (0, 0, 1, 1);
            return transfer_without_image(bus, function, is_boot_sector, buffer);
        }
        geometry => geometry.map_err(status_of)?,
    };
    // Some boot disks have sectors of 1 KB, and say so in their table. An image holds each as two.
    let has_large_sectors = bus.read8(bus.vector(TABLE_VECTOR).plus(3).linear()) == 3;
    let (sector, count) = match function {
        0x05 => (1, geometry.sectors_per_track),
        _ if has_large_sectors => {
            (sector.saturating_mul(2).saturating_sub(1), count.saturating_mul(2))
        }
        _ => (sector, count),
    };
    if cylinder >= geometry.cylinders
        || head >= geometry.heads
        || !(1..=geometry.sectors_per_track).contains(&sector)
    {
        cpu.set_byte(Reg8::Al, 0);
        return Err(SECTOR_NOT_FOUND);
    }
    let track = u32::from(cylinder) * u32::from(geometry.heads) + u32::from(head);
    let first = track * u32::from(geometry.sectors_per_track) + u32::from(sector - 1);
    let length = usize::from(count) * SECTOR_BYTES;
    bus.spend_ps(u64::from(count) * SECTOR_PS);
    match function {
        0x02 => bus
            .drives
            .read_sectors(drive, first, count.into())
            .map(|bytes| bus.write_bytes(buffer, &bytes)),
        0x03 => {
            let bytes = bus.read_bytes(buffer, length);
            bus.drives.write_sectors(drive, first, &bytes)
        }
        0x04 => bus.drives.read_sectors(drive, first, count.into()).map(drop),
        _ => bus.drives.write_sectors(drive, first, &vec![FORMAT_FILL; length]),
    }
    .map_err(status_of)
}

/// A disk that is a folder has no sectors. It passes the two ways in which programs ask whether the
/// drive is ready: any sector verifies, and the first one reads as blank.
fn transfer_without_image(
    bus: &mut Bus,
    function: u8,
    is_boot_sector: bool,
    buffer: u32,
) -> Result<(), u8> {
    bus.spend_ps(SECTOR_PS);
    match function {
        0x02 if is_boot_sector => bus.write_bytes(buffer, &[0; SECTOR_BYTES]),
        0x04 => {}
        _ => {
            bus.log.note_unsupported("INT 13h on a disk that is not an image".into());
            return Err(SECTOR_NOT_FOUND);
        }
    }
    Ok(())
}

/// The drive is the smallest kind that takes the disk in it.
fn describe(machine: &mut Machine, drive: Drive) {
    let geometry =
        machine.bus.drives.geometry(drive).map(|disk| (disk.cylinders, disk.sectors_per_track));
    let (kind, last_cylinder, sectors) = match geometry {
        Ok((..=42, _)) => (1, 39, 9),
        Ok((_, ..=10)) => (3, 79, 9),
        Ok((_, 15)) => (2, 79, 15),
        Ok((_, 36..)) => (5, 79, 36),
        _ => (4, 79, 18),
    };
    machine.cpu.set_word(Reg::Ax, 0);
    machine.cpu.set_word(Reg::Bx, kind);
    machine.cpu.set_word(Reg::Cx, u16::from_be_bytes([last_cylinder, sectors]));
    machine.cpu.set_word(Reg::Dx, u16::from_be_bytes([1, floppy_count(&machine.bus)]));
    machine.set_pointer(Seg::Es, Reg::Di, DISKETTE_TABLE);
}

fn check_change(bus: &mut Bus, drive: Drive) -> Result<(), u8> {
    let changes = bus.drives.change_count() as u8;
    if drive != Drive::A || bus.read8(data::DISK_CHANGES_SEEN) == changes {
        return Ok(());
    }
    bus.write8(data::DISK_CHANGES_SEEN, changes);
    Err(DISK_CHANGED)
}
