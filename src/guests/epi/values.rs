//! The values of a program's variables, read and written through operands.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::code::Type;
use super::program::{Operand, Program};

/// Both lists have a place for every variable, of whichever type.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Values {
    numbers: Vec<u32>,
    strings: Vec<ByteBuf>,
}

impl Values {
    pub fn new(program: &Program) -> Self {
        let allocators = &program.code.allocators;
        Self {
            numbers: allocators.iter().map(|allocator| allocator.info.into()).collect(),
            strings: vec![ByteBuf::new(); allocators.len()],
        }
    }

    /// False only in a damaged saved state.
    pub fn fit(&self, program: &Program) -> bool {
        let count = program.code.allocators.len();
        self.numbers.len() == count && self.strings.len() == count
    }

    #[inline]
    pub fn number(&self, operand: Operand) -> u32 {
        match operand {
            Operand::Variable(index) => self.numbers[usize::from(index)],
            Operand::Number(value) => value,
            _ => 0,
        }
    }

    /// Wraps to the variable's width.
    #[inline]
    pub fn set_number(&mut self, program: &Program, index: u16, value: u32) {
        self.numbers[usize::from(index)] = value & program.type_of(index).mask();
    }

    /// A number comes in decimal.
    pub fn text(&self, program: &Program, operand: Operand) -> Vec<u8> {
        match operand {
            Operand::Variable(index) if program.type_of(index) == Type::String => {
                self.strings[usize::from(index)].to_vec()
            }
            Operand::Variable(_) => self.number(operand).to_string().into(),
            _ => program.text(operand).to_vec(),
        }
    }

    /// Cuts to the variable's size.
    pub fn set_text(&mut self, program: &Program, index: u16, mut text: Vec<u8>) {
        text.truncate(program.size_of(index));
        self.strings[usize::from(index)] = text.into();
    }
}
