//! The instructions with an operand in memory.

use super::super::access::Address;
use super::super::bus::CpuBus;
use super::super::form::Any;
use super::super::instruction::Width;
use super::super::run::{Break, Run};
use super::number::Number;
use super::{Fields, Tag, X87, control, status};

const ENVIRONMENT_FIELDS: usize = 7;
const REGISTER_BYTES: u32 = 10;
const INDEFINITE_DECIMAL: [u8; 10] = [0, 0, 0, 0, 0, 0, 0, 0xC0, 0xFF, 0xFF];
const EMPTY_TAG: u32 = 3;

#[derive(Clone, Copy)]
enum Format {
    Single,
    Double,
    Extended,
    Integer16,
    Integer32,
    Integer64,
    Decimal,
}

impl Format {
    fn bytes(self) -> usize {
        match self {
            Self::Integer16 => 2,
            Self::Single | Self::Integer32 => 4,
            Self::Double | Self::Integer64 => 8,
            Self::Extended | Self::Decimal => 10,
        }
    }

    /// From the first of these bytes.
    fn read(self, bytes: [u8; 10]) -> Number {
        let [a, b, c, d, ..] = bytes;
        let [eight @ .., _, _] = bytes;
        match self {
            Self::Single => f64::from(f32::from_le_bytes([a, b, c, d])).into(),
            Self::Double => f64::from_le_bytes(eight).into(),
            Self::Extended => Number::from_extended_bytes(bytes),
            Self::Integer16 => f64::from(i16::from_le_bytes([a, b])).into(),
            Self::Integer32 => f64::from(i32::from_le_bytes([a, b, c, d])).into(),
            Self::Integer64 => Number::from_integer(i64::from_le_bytes(eight)),
            Self::Decimal => Number::from_decimal(bytes),
        }
    }
}

impl X87 {
    /// ST(0) in the first of the bytes. What does not fit becomes the format's "indefinite".
    fn top_as(&mut self, format: Format) -> [u8; 10] {
        let (top, rounding) = (self.get(0), self.rounding());
        let bits = match format {
            Format::Extended => return top.to_extended_bytes(),
            Format::Decimal => {
                return self.or_invalid(top.to_decimal(rounding), INDEFINITE_DECIMAL);
            }
            Format::Double => top.double.to_bits(),
            Format::Single => {
                let single = rounding.to_single(top.double);
                if single.is_infinite() && top.double.is_finite() {
                    self.status |= status::OVERFLOW;
                }
                single.to_bits().into()
            }
            Format::Integer16 | Format::Integer32 | Format::Integer64 => {
                let lowest = i64::MIN >> (64 - 8 * format.bytes());
                let whole =
                    top.to_integer(rounding).filter(|whole| (lowest..=!lowest).contains(whole));
                self.or_invalid(whole, lowest) as u64
            }
        };
        let mut bytes = [0; 10];
        bytes[..8].copy_from_slice(&bits.to_le_bytes());
        bytes
    }

    fn or_invalid<T>(&mut self, value: Option<T>, indefinite: T) -> T {
        if value.is_none() {
            self.status |= status::INVALID;
        }
        value.unwrap_or(indefinite)
    }

    fn tag_word(&self) -> u32 {
        let tag = |physical: usize| match self.content(physical).extended() {
            _ if self.tags[physical] == Tag::Empty => EMPTY_TAG,
            value if !value.is_finite() || value.is_denormal() => 2,
            value => u32::from(value.mantissa == 0),
        };
        (0..8).map(|physical| tag(physical) << (2 * physical)).sum()
    }

    fn environment(&self) -> [u32; ENVIRONMENT_FIELDS] {
        [self.control.into(), self.status_word().into(), self.tag_word(), 0, 0, 0, 0]
    }

    /// With the registers from ST(0) on, for `FRSTOR`.
    fn set_environment(&mut self, fields: [u32; ENVIRONMENT_FIELDS], registers: &[Number]) {
        const KEPT: u16 = status::EXCEPTIONS | status::STACK_FAULT | status::CONDITION;
        let [control, status, tags, ..] = fields;
        self.set_control(control as u16);
        self.status = status as u16 & KEPT;
        self.top = (status >> status::TOP_SHIFT) as u8 & 7;
        (0..).zip(registers).for_each(|(index, &number)| self.set(index, number));
        for (physical, tag) in self.tags.iter_mut().enumerate() {
            *tag = match *tag {
                _ if tags >> (2 * physical) & 3 == EMPTY_TAG => Tag::Empty,
                Tag::Empty => Tag::Double,
                tag => tag,
            };
        }
    }

    #[inline(always)]
    pub(super) fn set_control(&mut self, value: u16) {
        const WRITABLE: u16 = 0x1F3F;
        const ALWAYS_SET: u16 = 0x0040;
        let on_8087 = Self::new(self.model).control & control::NO_INTERRUPTS;
        self.control = value & (WRITABLE | on_8087) | ALWAYS_SET;
    }
}

impl<B: CpuBus> Run<'_, B> {
    /// `width` is the operand size, which sets that of the environment's fields.
    pub(super) fn x87_in_memory(
        &mut self,
        Fields { escape, group, .. }: Fields,
        at: Address,
        width: Width,
    ) -> Result<(), Break> {
        let usual = [Format::Single, Format::Integer32, Format::Double, Format::Integer16]
            [usize::from(escape >> 1)];
        match (escape, group) {
            (0 | 2 | 4 | 6, _) => {
                let other = self.read_number(at, usual)?;
                self.with_x87(|x87| x87.operate(group, other, 0));
                Ok(())
            }
            (_, 0) => self.push_number(at, usual),
            (_, 2 | 3) => self.store_top(at, usual, group == 3),
            (5, 7) => {
                let word = self.with_x87(|x87| x87.status_word());
                self.store::<Any>(at, Width::Word, word.into())
            }
            _ => self.x87_seldom_used(escape, group, at, width),
        }
    }

    fn x87_seldom_used(
        &mut self,
        escape: u8,
        group: u8,
        at: Address,
        width: Width,
    ) -> Result<(), Break> {
        match (escape, group) {
            (3, 5) => self.push_number(at, Format::Extended),
            (7, 4) => self.push_number(at, Format::Decimal),
            (7, 5) => self.push_number(at, Format::Integer64),
            (3, 7) => self.store_top(at, Format::Extended, true),
            (7, 6) => self.store_top(at, Format::Decimal, true),
            (7, 7) => self.store_top(at, Format::Integer64, true),
            (1, 5) => {
                let value = self.load::<Any>(at, Width::Word)?;
                self.with_x87(|x87| x87.set_control(value as u16));
                Ok(())
            }
            (1, 7) => {
                let word = self.with_x87(|x87| x87.control);
                self.store::<Any>(at, Width::Word, word.into())
            }
            (1 | 5, 4) => self.restore(at, width, escape == 5),
            (1 | 5, 6) => self.save(at, width, escape == 5),
            _ => Ok(()),
        }
    }

    fn with_x87<T: Default>(&mut self, work: impl FnOnce(&mut X87) -> T) -> T {
        self.state.x87.as_mut().map(work).unwrap_or_default()
    }

    fn read_number(&mut self, at: Address, format: Format) -> Result<Number, Break> {
        // Reading ten bytes of plain memory does no harm, and needs no loop.
        let start = self.locate(at, REGISTER_BYTES);
        let plain = start.and_then(|start| self.bus.plain(start, 10)?.try_into().ok());
        Ok(format.read(match plain {
            Some(bytes) => bytes,
            None => self.read_words(at, format.bytes())?,
        }))
    }

    fn read_words(&mut self, at: Address, length: usize) -> Result<[u8; 10], Break> {
        let mut bytes = [0; 10];
        for (offset, word) in (0..).step_by(2).zip(bytes[..length].chunks_exact_mut(2)) {
            let value = self.load::<Any>(at.plus(offset), Width::Word)?;
            word.copy_from_slice(&value.to_le_bytes()[..2]);
        }
        Ok(bytes)
    }

    fn write_words(&mut self, at: Address, bytes: &[u8]) -> Result<(), Break> {
        let start = self.locate(at, bytes.len() as u32);
        if let Some(plain) = start.and_then(|start| self.bus.plain_mut(start, bytes.len())) {
            plain.copy_from_slice(bytes);
            return Ok(());
        }

        for (offset, word) in (0..).step_by(2).zip(bytes.chunks_exact(2)) {
            let value = u16::from_le_bytes([word[0], word[1]]);
            self.store::<Any>(at.plus(offset), Width::Word, value.into())?;
        }
        Ok(())
    }

    fn push_number(&mut self, at: Address, format: Format) -> Result<(), Break> {
        let number = self.read_number(at, format)?;
        self.with_x87(|x87| x87.push(number));
        Ok(())
    }

    fn store_top(&mut self, at: Address, format: Format, pops: bool) -> Result<(), Break> {
        let bytes = self.with_x87(|x87| x87.top_as(format));
        self.write_words(at, &bytes[..format.bytes()])?;
        if pops {
            self.with_x87(X87::pop);
        }
        Ok(())
    }

    /// `FSTENV`, or `FSAVE` with the registers.
    fn save(&mut self, mut at: Address, width: Width, with_registers: bool) -> Result<(), Break> {
        for field in self.with_x87(|x87| x87.environment()) {
            self.store::<Any>(at, width, field)?;
            at = at.plus(width.bytes());
        }
        if !with_registers {
            self.with_x87(|x87| x87.control |= status::EXCEPTIONS);
            return Ok(());
        }
        for index in 0..8 {
            let number = self.with_x87(|x87| x87.content(x87.physical(index)));
            self.write_words(at, &number.to_extended_bytes())?;
            at = at.plus(REGISTER_BYTES);
        }
        self.with_x87(X87::initialise);
        Ok(())
    }

    /// `FLDENV`, or `FRSTOR` with the registers.
    fn restore(
        &mut self,
        mut at: Address,
        width: Width,
        with_registers: bool,
    ) -> Result<(), Break> {
        let mut fields = [0; ENVIRONMENT_FIELDS];
        for field in &mut fields {
            *field = self.load::<Any>(at, width)?;
            at = at.plus(width.bytes());
        }
        let registers = &mut [Number::INDEFINITE; 8][..if with_registers { 8 } else { 0 }];
        for number in registers.iter_mut() {
            *number = self.read_number(at, Format::Extended)?;
            at = at.plus(REGISTER_BYTES);
        }
        self.with_x87(|x87| x87.set_environment(fields, registers));
        Ok(())
    }
}
