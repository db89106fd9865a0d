//! The verifier. It decodes the words once, and only what it has passed is ever run or listed.

use super::code::{Code, CodeError, Reader, Type};
use super::opcode::{self, Choices, Form, Kind, Opcode, RETURN_INDEX, tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Variable(u16),
    Number(u32),
    /// A stretch of [`Code::bytes`].
    Text {
        start: u32,
        length: u16,
    },
    /// A place in [`Program::instructions`], or their count.
    Target(u32),
    Return,
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub opcode: Opcode,
    pub code_index: u32,
    first_operand: u32,
    operand_count: u8,
}

/// Code in which every variable exists and is of the right type, every jump lands on an
/// instruction, and LOOP and ENDLOOP pair up. Each of a pair has the other as a last operand.
#[derive(Debug)]
pub struct Program {
    pub code: Code,
    pub instructions: Vec<Instruction>,
    operands: Vec<Operand>,
}

type Problem = &'static str;
const CUT: Problem = "the code ends inside the instruction";

impl Program {
    pub fn verify(code: Code) -> Result<Self, CodeError> {
        let mut decoder = Decoder { code: &code, reader: Reader::new(&code.bytes), found: vec![] };
        let mut instructions = Vec::new();
        while !decoder.reader.rest().is_empty() {
            let index = (decoder.reader.offset() / 2) as u32;
            let instruction = decoder.instruction(index);
            instructions
                .push(instruction.map_err(|problem| CodeError::BadInstruction { index, problem })?);
        }
        let operands = decoder.found;
        let mut program = Self { code, instructions, operands };
        program.link()?;
        Ok(program)
    }

    #[inline]
    pub fn operands(&self, instruction: &Instruction) -> &[Operand] {
        &self.operands[instruction.first_operand as usize..][..instruction.operand_count.into()]
    }

    /// Empty for an operand that is no text.
    pub fn text(&self, operand: Operand) -> &[u8] {
        match operand {
            Operand::Text { start, length } => &self.code.bytes[start as usize..][..length.into()],
            _ => &[],
        }
    }

    #[inline]
    pub fn type_of(&self, variable: u16) -> Type {
        self.code.allocators[usize::from(variable)].of_type
    }

    /// Of a string variable.
    pub fn size_of(&self, variable: u16) -> usize {
        self.code.allocators[usize::from(variable)].info.into()
    }

    /// The code index of an instruction, or of the end.
    pub fn code_index(&self, place: usize) -> u32 {
        self.instructions.get(place).map_or(self.code.length_words(), |found| found.code_index)
    }

    pub fn uses(&self, opcodes: &[Opcode]) -> bool {
        self.instructions.iter().any(|instruction| opcodes.contains(&instruction.opcode))
    }

    /// Turns code indexes into places, and pairs the loops.
    fn link(&mut self) -> Result<(), CodeError> {
        let mut open_loops = Vec::new();
        for (place, instruction) in (0..).zip(&self.instructions) {
            let bad =
                |problem| CodeError::BadInstruction { index: instruction.code_index, problem };
            let end = instruction.first_operand as usize + usize::from(instruction.operand_count);
            match (instruction.opcode, self.operands(instruction)) {
                (Opcode::Loop, _) => open_loops.push((place, end - 1)),
                (Opcode::EndLoop, _) => {
                    let (start, slot) = open_loops.pop().ok_or(bad("ENDLOOP has no LOOP"))?;
                    self.operands[slot] = Operand::Target(place);
                    self.operands[end - 1] = Operand::Target(start);
                }
                (Opcode::Jump, [Operand::Target(RETURN_INDEX)]) => {
                    self.operands[end - 1] = Operand::Return;
                }
                (_, &[.., Operand::Target(index)]) => {
                    let target = self.instructions.partition_point(|each| each.code_index < index);
                    if self.code_index(target) != index {
                        return Err(bad("the target is not the start of an instruction"));
                    }
                    self.operands[end - 1] = Operand::Target(target as u32);
                }
                _ => {}
            }
        }
        open_loops.pop().map_or(Ok(()), |(place, _)| {
            let index = self.code_index(place as usize);
            Err(CodeError::BadInstruction { index, problem: "LOOP has no ENDLOOP" })
        })
    }
}

struct Decoder<'a> {
    code: &'a Code,
    reader: Reader<'a>,
    found: Vec<Operand>,
}

impl Decoder<'_> {
    fn instruction(&mut self, code_index: u32) -> Result<Instruction, Problem> {
        let form = Form::numbered(self.word()?).ok_or("the opcode is unknown")?;
        let first_operand = self.found.len();
        form.operands.iter().try_for_each(|&kind| self.operand(kind))?;
        if matches!(form.opcode, Opcode::Loop | Opcode::EndLoop) {
            self.found.push(Operand::Target(0));
        }
        Ok(Instruction {
            opcode: form.opcode,
            code_index,
            first_operand: first_operand as u32,
            operand_count: (self.found.len() - first_operand) as u8,
        })
    }

    fn operand(&mut self, kind: Kind) -> Result<(), Problem> {
        let operand = match kind {
            Kind::NumberOut | Kind::NumberIn => self.variable(|found| found != Type::String)?,
            Kind::StringOut | Kind::StringIn => self.variable(|found| found == Type::String)?,
            Kind::AnyOut => self.variable(|_| true)?,
            Kind::Amount => match self.word()? {
                tag::VARIABLE => return self.operand(Kind::NumberIn),
                tag::SHORT => Operand::Number(self.word()?.into()),
                tag::LONG => Operand::Number(self.reader.long().ok_or(CUT)?),
                _ => return Err("a number has an unknown type"),
            },
            Kind::Text => return self.text(Kind::StringIn),
            Kind::Label => Operand::Target(self.reader.long().ok_or(CUT)?),
            Kind::Choice(choices) => Operand::Number(self.choice(choices)?),
            Kind::Destination => {
                let destination = self.choice(opcode::DESTINATIONS)?;
                if opcode::is_string_destination(destination) {
                    self.found.push(Operand::Number(destination));
                    return self.operand(Kind::StringOut);
                }
                Operand::Number(destination)
            }
            Kind::Parameters => {
                let count = usize::from(self.word()?);
                if count > opcode::PARAMETER_LIMIT {
                    return Err("there are more than nine parameters");
                }
                return (0..count).try_for_each(|_| self.text(Kind::AnyOut));
            }
        };
        self.found.push(operand);
        Ok(())
    }

    fn text(&mut self, variable_kind: Kind) -> Result<(), Problem> {
        match self.word()? {
            tag::VARIABLE => self.operand(variable_kind),
            tag::TEXT => {
                let length = self.word()?;
                let start = self.reader.offset() as u32;
                self.reader.bytes(usize::from(length).next_multiple_of(2)).ok_or(CUT)?;
                self.found.push(Operand::Text { start, length });
                Ok(())
            }
            _ => Err("a string has an unknown type"),
        }
    }

    fn variable(&mut self, fits: impl Fn(Type) -> bool) -> Result<Operand, Problem> {
        let index = self.word()?;
        match self.code.allocators.get(usize::from(index)) {
            Some(allocator) if fits(allocator.of_type) => Ok(Operand::Variable(index)),
            Some(_) => Err("a variable is of the wrong type"),
            None => Err("a variable does not exist"),
        }
    }

    fn choice(&mut self, choices: Choices) -> Result<u32, Problem> {
        let value = self.word()?;
        choices.get(usize::from(value)).map(|_| value.into()).ok_or("a constant is out of range")
    }

    fn word(&mut self) -> Result<u16, Problem> {
        self.reader.word().ok_or(CUT)
    }
}

#[cfg(test)]
mod tests {
    use super::super::code::Allocator;
    use super::*;

    #[test]
    fn code_that_breaks_a_rule_is_refused_with_its_index() {
        let allocators = [Type::Short, Type::String].map(|of_type| Allocator { of_type, info: 9 });
        for (words, index, problem) in [
            (&[10, 0, 1, 5, 99][..], 4, "the opcode is unknown"),
            (&[10, 0, 2, 5], 0, CUT),
            (&[11, 1, 1, 3, 0x4141], 0, CUT),
            (&[10, 2, 1, 5], 0, "a variable does not exist"),
            (&[10, 1, 1, 5], 0, "a variable is of the wrong type"),
            (&[11, 1, 0, 0], 0, "a variable is of the wrong type"),
            (&[10, 0, 3, 5], 0, "a number has an unknown type"),
            (&[11, 1, 2, 0], 0, "a string has an unknown type"),
            (&[7, 1, 0], 0, "the target is not the start of an instruction"),
            (&[7, 4, 0], 0, "the target is not the start of an instruction"),
            (&[5, 0xFFFF, 0xFFFF], 0, "the target is not the start of an instruction"),
            (&[15, 0, 1, 5, 0], 0, "a constant is out of range"),
            (&[15, 0, 1, 0, 10], 0, "there are more than nine parameters"),
            (&[9], 0, "ENDLOOP has no LOOP"),
            (&[8, 0, 1, 1, 1, 1, 1, 1], 0, "LOOP has no ENDLOOP"),
        ] {
            let bytes = words.iter().flat_map(|word: &u16| word.to_le_bytes()).collect();
            let error = Program::verify(Code { allocators: allocators.into(), bytes }).unwrap_err();
            assert_eq!(error, CodeError::BadInstruction { index, problem });
        }
    }
}
