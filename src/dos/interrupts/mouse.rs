//! INT 33h, and the call of a program's mouse handler.

use super::{note_unsupported, set_carry, set_words};
use crate::dos::mouse::{self, Point};
use crate::dos::{Dos, resident};
use crate::machine::cpu::{Reg, Seg};
use crate::machine::mouse::MOUSE_IRQ;
use crate::machine::{FarPointer, Machine};

const INSTALLED: u16 = 0xFFFF;
const BUTTON_COUNT: u16 = 2;
const VERSION: u16 = 0x0626;
const SERIAL_MOUSE: u16 = 0x0200;
/// A saved state holds the handler, its events and the cursor's hide count.
const STATE_BYTES: u16 = 8;

fn set_point(machine: &mut Machine, [x, y]: Point) {
    set_words(machine, [(Reg::Cx, x.cast_unsigned()), (Reg::Dx, y.cast_unsigned())]);
}

impl Dos {
    pub(super) fn int_33(&mut self, machine: &mut Machine) {
        let [function, bx, cx, dx] =
            [Reg::Ax, Reg::Bx, Reg::Cx, Reg::Dx].map(|x| machine.cpu.word(x));
        let (point, es_dx) = ([cx, dx].map(u16::cast_signed), machine.pointer(Seg::Es, Reg::Dx));
        let (driver, bus) = (&mut self.mouse, &mut machine.bus);
        driver.catch_up(bus);
        match function {
            0x00 | 0x21 => {
                driver.reset(bus);
                set_words(machine, [(Reg::Ax, INSTALLED), (Reg::Bx, BUTTON_COUNT)]);
            }
            0x01 | 0x02 | 0x09 | 0x0A | 0x10 => self.mouse_cursor_call(machine, function),
            0x03 => self.tell_mouse_state(machine),
            0x04 => driver.move_to(bus, point),
            0x05 | 0x06 => {
                let clicks = &mut driver.clicks[usize::from(bx.min(2))][usize::from(function - 5)];
                let count = std::mem::take(&mut clicks.count);
                set_point(machine, clicks.last_at);
                set_words(machine, [(Reg::Ax, driver.buttons()), (Reg::Bx, count)]);
            }
            0x07 | 0x08 => driver.set_range(bus, usize::from(function - 7), point),
            0x0B => set_point(machine, std::mem::take(&mut driver.mickeys)),
            0x0C => driver.set_handler(bus, es_dx, cx),
            0x14 => {
                let (old_handler, old_events) = (driver.handler, driver.handler_events);
                driver.set_handler(bus, es_dx, cx);
                machine.set_pointer(Seg::Es, Reg::Dx, old_handler);
                machine.cpu.set_word(Reg::Cx, old_events);
            }
            0x15 => machine.cpu.set_word(Reg::Bx, STATE_BYTES),
            0x16 => {
                bus.write_pointer(es_dx.linear(), driver.handler);
                bus.write16(es_dx.linear() + 4, driver.handler_events);
                bus.write16(es_dx.linear() + 6, driver.cursor.hide_count);
            }
            0x17 => {
                let at = es_dx.linear();
                driver.set_handler(bus, bus.read_pointer(at), bus.read16(at + 4));
                driver.cursor.hide_count = bus.read16(at + 6);
                driver.redraw(bus);
            }
            0x1A => driver.sensitivity = [bx, cx, dx],
            0x1B => {
                let [across, down, threshold] = driver.sensitivity;
                set_words(machine, [(Reg::Bx, across), (Reg::Cx, down), (Reg::Dx, threshold)]);
            }
            0x1D => driver.page = bx,
            0x1E => machine.cpu.set_word(Reg::Bx, driver.page),
            0x1F => {
                driver.set_handler(bus, FarPointer::default(), 0);
                machine.set_pointer(Seg::Es, Reg::Bx, resident::INT_28);
            }
            // The language is English.
            0x23 => machine.cpu.set_word(Reg::Bx, 0),
            0x24 => set_words(
                machine,
                [(Reg::Bx, VERSION), (Reg::Cx, SERIAL_MOUSE | u16::from(MOUSE_IRQ))],
            ),
            0x26 => {
                let most = [0, 1].map(|axis| driver.range(bus, axis).1);
                set_point(machine, most);
                machine.cpu.set_word(Reg::Bx, 0);
            }
            // The light pen, speeds, the interrupt rate, enabling and the language.
            0x0D..=0x0F | 0x13 | 0x1C | 0x20 | 0x22 => {}
            _ => note_unsupported(machine, 0x33, true),
        }
    }

    fn mouse_cursor_call(&mut self, machine: &mut Machine, function: u16) {
        let [bx, cx, dx] = [Reg::Bx, Reg::Cx, Reg::Dx].map(|register| machine.cpu.word(register));
        let masks = machine.pointer(Seg::Es, Reg::Dx).linear();
        let (cursor, bus) = (&mut self.mouse.cursor, &mut machine.bus);
        match function {
            0x01 => {
                cursor.hide_count = cursor.hide_count.saturating_sub(1);
                mouse::enable_irq(bus);
            }
            0x02 => cursor.hide_count = cursor.hide_count.saturating_add(1),
            0x09 => {
                let rows = |start| std::array::from_fn(|row| bus.read16(start + 2 * row as u32));
                cursor.graphics_masks = [masks, masks + 32].map(rows);
                cursor.hot_spot = [bx, cx].map(u16::cast_signed);
            }
            0x0A if bx == 0 => cursor.text_masks = [cx, dx],
            0x10 => cursor.hide_count = cursor.hide_count.max(1),
            // The card's own cursor is asked for; the software one stands in for it.
            _ => {}
        }
        self.mouse.redraw(bus);
    }

    fn tell_mouse_state(&self, machine: &mut Machine) {
        set_point(machine, self.mouse.position(&machine.bus));
        machine.cpu.set_word(Reg::Bx, self.mouse.buttons());
    }

    /// Loads the registers for the program's handler, or sets the carry if it is not to be called.
    pub(super) fn mouse_event(&mut self, machine: &mut Machine) {
        self.mouse.catch_up(&mut machine.bus);
        let (events, [across, down]) = (self.mouse.take_events(), self.mouse.mickeys);
        self.tell_mouse_state(machine);
        let mickeys = [(Reg::Si, across.cast_unsigned()), (Reg::Di, down.cast_unsigned())];
        set_words(machine, mickeys);
        machine.cpu.set_word(Reg::Ax, events);
        machine.bus.write_pointer(resident::MOUSE_HANDLER.linear(), self.mouse.handler);
        set_carry(machine, events == 0);
    }
}
