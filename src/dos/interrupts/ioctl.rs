//! INT 21h AH=44h: what kind of thing a handle or a drive is.

use crate::dos::files::{Device, OpenFile, Target};
use crate::dos::{Dos, DosError, Result, disks};
use crate::drives::Drive;
use crate::machine::Machine;
use crate::machine::cpu::{Reg, Reg8, Seg};

// Bits of the device information word.
const DEVICE: u16 = 0x80C0;
const CONSOLE: u16 = DEVICE | 0x13;
const NULL_DEVICE: u16 = DEVICE | 0x04;
const RAW: u16 = 0x20;
const NOT_WRITTEN: u16 = 0x40;
const DISK_CATEGORY: u8 = 0x08;

impl Dos {
    pub(super) fn ioctl(&mut self, machine: &mut Machine) -> Result<()> {
        let (subfunction, handle) = (machine.cpu.byte(Reg8::Al), machine.cpu.word(Reg::Bx));
        let drive = disks::numbered(&machine.bus, handle as u8);
        match subfunction {
            _ if subfunction > self.last_ioctl() => return Err(DosError::Unsupported),
            0x00 => {
                let information = self.device_information(machine, handle)?;
                super::set_words(machine, [(Reg::Ax, information), (Reg::Dx, information)]);
            }
            0x01 => {
                let file = self.files.of_handle(&machine.bus, handle)?;
                if let Target::File(_) = file.target {
                    return Err(DosError::InvalidFunction);
                }
                file.is_raw = machine.cpu.word(Reg::Dx) & RAW != 0;
            }
            0x06 => {
                let is_ready = self.is_readable(machine, handle)?;
                machine.cpu.set_byte(Reg8::Al, 0xFF * u8::from(is_ready));
            }
            0x07 => {
                self.files.slot_of(&machine.bus, handle)?;
                machine.cpu.set_byte(Reg8::Al, 0xFF);
            }
            0x08 => {
                machine.cpu.set_word(Reg::Ax, (!machine.bus.drives.is_removable(drive?)).into())
            }
            // A local drive, with the attributes of its driver.
            0x09 => machine.cpu.set_word(Reg::Dx, drive.map(|_| 0x0802)?),
            0x0A => {
                machine.cpu.set_word(Reg::Dx, self.files.slot_of(&machine.bus, handle).map(|_| 0)?)
            }
            // The number of retries on a sharing violation, which cannot happen.
            0x0B => {}
            0x0D if machine.cpu.byte(Reg8::Ch) == DISK_CATEGORY => {
                self.disk_ioctl(machine, drive?)?
            }
            // No drive has a second letter.
            0x0E | 0x0F => machine.cpu.set_byte(Reg8::Al, drive.map(|_| 0)?),
            _ => return Err(DosError::Unsupported),
        }
        Ok(())
    }

    fn last_ioctl(&self) -> u8 {
        match (self.version.major, self.version.minor) {
            (..=2, _) => 0x07,
            (3, ..20) => 0x0B,
            _ => 0x11,
        }
    }

    fn device_information(&mut self, machine: &Machine, handle: u16) -> Result<u16> {
        let &mut OpenFile { target, is_raw, is_written, .. } =
            self.files.of_handle(&machine.bus, handle)?;
        let raw = if is_raw { RAW } else { 0 };
        let not_written = if is_written { 0 } else { NOT_WRITTEN };
        let host_file = u16::from(Drive::C.index()) | not_written;
        Ok(match target {
            Target::Device(Device::Console) if handle == 1 && self.streams.output_is_file => {
                host_file
            }
            Target::Device(Device::Console | Device::ErrorConsole) => CONSOLE | raw,
            // Programs such as LHA read a list of files from standard input if it is no device.
            Target::HostInput if self.files.host_input.is_absent(&self.streams) => CONSOLE | raw,
            Target::Device(Device::Null) => NULL_DEVICE | raw,
            Target::Device(Device::Unconnected) => DEVICE | raw,
            Target::HostInput => host_file,
            Target::File(id) => {
                u16::from(self.files.buffers.get(id)?.path.drive.index()) | not_written
            }
        })
    }

    fn disk_ioctl(&mut self, machine: &mut Machine, drive: Drive) -> Result<()> {
        const GET_PARAMETERS: u8 = 0x60;
        const GET_MEDIA_ID: u8 = 0x66;
        match machine.cpu.byte(Reg8::Cl) {
            GET_PARAMETERS => self.device_parameters(machine, drive),
            GET_MEDIA_ID if self.is_at_least(4, 0) => self.media_id(machine, drive),
            _ => Err(DosError::Unsupported),
        }
    }

    fn device_parameters(&mut self, machine: &mut Machine, drive: Drive) -> Result<()> {
        const FIXED_DISK: u8 = 5;
        let layout = self.layout(machine, drive)?;
        let cylinders =
            layout.total_sectors().div_ceil((layout.track_sectors * layout.heads).into());
        let [low, high] = (cylinders as u16).to_le_bytes();
        let device_type = match (layout.track_sectors, cylinders) {
            (..=9, ..=40) => 0,
            (15, _) => 1,
            (9, _) => 2,
            (18, _) => 7,
            (36, _) => 9,
            _ => FIXED_DISK,
        };
        // A fixed disk is not removable, and a floppy drive has a change line.
        let attributes = if device_type == FIXED_DISK { 1 } else { 2 };
        let fields =
            [&[device_type, attributes, 0, low, high, 0], &layout.to_parameter_block()[..]];
        machine.bus.write_bytes(machine.pointer(Seg::Ds, Reg::Dx).linear() + 1, &fields.concat());
        Ok(())
    }
}
