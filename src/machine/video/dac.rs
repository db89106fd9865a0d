//! The colour look-up table of the MCGA and the VGA, at ports 3C6h to 3C9h.

use super::adapter::Adapter;
use super::registers::*;

const LEVEL_MASK: u8 = 0x3F;

pub fn port_in(registers: &mut Registers, port: u16) -> u8 {
    match port {
        0x3C6 => registers[DAC_MASK],
        0x3C7 => registers[DAC_STATE],
        0x3C8 => registers[DAC_WRITE_INDEX],
        _ => {
            let (colour, component) = step(registers, DAC_READ_INDEX);
            registers[colour + component]
        }
    }
}

#[inline]
pub fn port_out(adapter: &mut Adapter, port: u16, value: u8, now_ps: u64) {
    let registers = &mut adapter.registers;
    match port {
        0x3C6 => adapter.set(DAC_MASK, value, now_ps),
        0x3C7 => {
            registers[DAC_READ_INDEX] = value;
            registers[DAC_WRITE_INDEX] = value.wrapping_add(1);
            (registers[DAC_COMPONENT], registers[DAC_STATE]) = (0, 3);
        }
        0x3C8 => {
            registers[DAC_WRITE_INDEX] = value;
            (registers[DAC_COMPONENT], registers[DAC_STATE]) = (0, 0);
        }
        _ => {
            let (colour, component) = step(registers, DAC_WRITE_INDEX);
            registers[DAC_PENDING + component] = value & LEVEL_MASK;
            if component == 2 {
                for part in 0..3 {
                    adapter.set(colour + part, adapter.registers[DAC_PENDING + part], now_ps);
                }
            }
        }
    }
}

/// The first register of the colour that `index` selects, and the component whose turn it is.
#[inline]
fn step(registers: &mut Registers, index: usize) -> (usize, usize) {
    let (colour, component) = (registers[index], registers[DAC_COMPONENT].min(2));
    registers[DAC_COMPONENT] = (component + 1) % 3;
    registers[index] = colour.wrapping_add(component / 2);
    (DAC + 3 * usize::from(colour), usize::from(component))
}
