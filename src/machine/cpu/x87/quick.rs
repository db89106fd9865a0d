//! The commonest instructions in their commonest case: plain doubles, RAM, and no exception.
//! Anything else gives up before it has changed a thing.

use super::super::access::Address;
use super::super::bus::CpuBus;
use super::super::form::{Quick, Word};
use super::super::instruction::Instruction;
use super::super::registers::Slot;
use super::super::run::{Break, Flow, Outcome, Run};
use super::arithmetic::{calculate, condition, group};
use super::{Tag, X87, control};

impl X87 {
    #[inline(always)]
    fn double(&self, index: u8) -> Option<f64> {
        let physical = self.physical(index);
        (self.tags[physical] == Tag::Double).then(|| self.doubles[physical])
    }

    #[inline(always)]
    fn push_double(&mut self, value: f64) -> Option<()> {
        self.is_empty(7).then(|| self.push(value.into()))
    }

    #[inline(always)]
    fn operate_on_doubles(&mut self, operation: u8, other: f64, target: u8) -> Option<()> {
        let top = self.double(0).filter(|top| top.is_finite())?;
        if let group::COMPARE | group::COMPARE_AND_POP = operation {
            self.set_condition(condition(Some(top.partial_cmp(&other)?)));
            self.pop_if(operation == group::COMPARE_AND_POP);
            return Some(());
        }
        let result = calculate(operation, top, other);
        let is_usual = result.is_finite() && self.control & control::PRECISION != 0;
        is_usual.then(|| self.doubles[self.physical(target)] = result)
    }

    #[inline(always)]
    fn pop_if(&mut self, pops: bool) {
        if pops {
            self.pop();
        }
    }
}

#[inline(always)]
fn outcome(done: Option<()>) -> Outcome {
    done.map(|()| Flow::NEXT).ok_or(Break::NotQuick)
}

impl<B: CpuBus> Run<'_, B> {
    #[inline(always)]
    fn ready_x87(&mut self) -> Option<&mut X87> {
        if self.state.system.diverts_x87() { None } else { self.state.x87.as_mut() }
    }

    #[inline(always)]
    pub fn quick_x87_on_registers(
        &mut self,
        instruction: &Instruction,
        escape: u8,
        group: u8,
    ) -> Outcome {
        outcome(self.on_doubles(escape, group, instruction.immediate as u8 & 7))
    }

    #[inline(always)]
    pub fn quick_x87_in_memory(
        &mut self,
        instruction: &Instruction,
        escape: u8,
        group: u8,
    ) -> Outcome {
        outcome(self.on_ram(escape, group, self.address::<Quick<Word>>(instruction)))
    }

    #[inline(always)]
    fn on_doubles(&mut self, escape: u8, group: u8, index: u8) -> Option<()> {
        let x87 = self.ready_x87()?;
        match (escape, group) {
            (0 | 4 | 6, _) => {
                let target = if escape == 0 { 0 } else { index };
                x87.operate_on_doubles(group, x87.double(index)?, target)?;
                x87.pop_if(escape == 6);
            }
            (1, 0) => x87.push_double(x87.double(index)?)?,
            (1, 1) => {
                let places = [x87.physical(0), x87.physical(index)];
                [x87.doubles[places[1]], x87.doubles[places[0]]] =
                    [x87.double(0)?, x87.double(index)?];
            }
            (5, 2 | 3) => {
                x87.set(index, x87.double(0)?.into());
                x87.pop_if(group == 3);
            }
            (7, 4) => {
                let word = x87.status_word();
                self.registers.set_word(Slot::Ax, word);
            }
            _ => return None,
        }
        Some(())
    }

    #[inline(always)]
    fn on_ram(&mut self, escape: u8, group: u8, at: Address) -> Option<()> {
        match (escape, group) {
            (0 | 2 | 4 | 6, _) | (_, 0) => {
                let value = match escape >> 1 {
                    0 => f32::from_le_bytes(self.read_ram(at)?).into(),
                    1 => i32::from_le_bytes(self.read_ram(at)?).into(),
                    2 => f64::from_le_bytes(self.read_ram(at)?),
                    _ => i16::from_le_bytes(self.read_ram(at)?).into(),
                };
                match escape & 1 {
                    0 => self.ready_x87()?.operate_on_doubles(group, value, 0),
                    _ => self.ready_x87()?.push_double(value),
                }
            }
            (1 | 5, 2 | 3) => {
                let x87 = self.ready_x87()?;
                let top = x87.double(0)?;
                if escape == 5 {
                    self.write_ram(at, top.to_le_bytes())?;
                } else {
                    let single = Some(x87.rounding().to_single(top)).filter(|it| it.is_finite())?;
                    self.write_ram(at, single.to_le_bytes())?;
                }
                self.state.x87.as_mut().map(|x87| x87.pop_if(group == 3))
            }
            (1, 5) => {
                let word = u16::from_le_bytes(self.read_ram(at)?);
                self.ready_x87().map(|x87| x87.set_control(word))
            }
            (1, 7) => {
                let word = self.ready_x87()?.control;
                self.write_ram(at, word.to_le_bytes())
            }
            (5, 7) => {
                let word = self.ready_x87()?.status_word();
                self.write_ram(at, word.to_le_bytes())
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn read_ram<const N: usize>(&self, at: Address) -> Option<[u8; N]> {
        self.bus.ram(self.locate(at, N as u32)?, N)?.try_into().ok()
    }

    #[inline(always)]
    fn write_ram<const N: usize>(&mut self, at: Address, bytes: [u8; N]) -> Option<()> {
        let start = self.locate(at, N as u32)?;
        self.bus.ram_mut(start, N).map(|ram| ram.copy_from_slice(&bytes))
    }
}
