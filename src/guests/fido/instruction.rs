//! The instructions, and the operands that each takes.

use std::ops::RangeInclusive;

use super::registers::Register;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Set(Register),
    Add,
    Sub,
    Push,
    Pop(Register),
    Jump,
    JumpIfZero,
    JumpIfNotZero,
    DecrementAndJump,
    JumpIfError,
    If,
    Trap,
    Call,
    Return,
    Match,
    Sample,
    Output,
    Copy,
    Throttle,
    Open,
    Create,
    Read,
    Write,
    Close,
    Message,
    Input,
    Ask,
    Pause,
    Keyboard,
    Port,
    CarrierBit,
    Time,
    Files,
    Delay,
    Quiet,
    Dtr,
    Break,
    Command,
    Unattended,
    Zmodem,
    /// A line that ends the script if it is reached.
    Faulty(Flaw),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Unknown,
    PopWithoutRegister,
    TooLong,
}

const ANY: RangeInclusive<usize> = 0..=usize::MAX;

impl Instruction {
    /// POP, whose operand is no text, is not known here.
    pub fn named(name: &str) -> Option<Self> {
        const NAMES: [(&str, Instruction); 40] = [
            ("ADD", Instruction::Add),
            ("SUB", Instruction::Sub),
            ("PUSH", Instruction::Push),
            ("JMP", Instruction::Jump),
            ("GOTO", Instruction::Jump),
            ("JZ", Instruction::JumpIfZero),
            ("JNZ", Instruction::JumpIfNotZero),
            ("DJNZ", Instruction::DecrementAndJump),
            ("JERROR", Instruction::JumpIfError),
            ("IF", Instruction::If),
            ("TRAP", Instruction::Trap),
            ("CALL", Instruction::Call),
            ("RETURN", Instruction::Return),
            ("MATCH", Instruction::Match),
            ("SAMPLE", Instruction::Sample),
            ("OUTPUT", Instruction::Output),
            ("COPY", Instruction::Copy),
            ("THROTTLE", Instruction::Throttle),
            ("FOPEN", Instruction::Open),
            ("FNEW", Instruction::Create),
            ("FREAD", Instruction::Read),
            ("FWRITE", Instruction::Write),
            ("FCLOSE", Instruction::Close),
            ("MESSAGE", Instruction::Message),
            ("INPUT", Instruction::Input),
            ("ASK", Instruction::Ask),
            ("PAUSE", Instruction::Pause),
            ("KEYBD", Instruction::Keyboard),
            ("IOPORT", Instruction::Port),
            ("CD-BIT", Instruction::CarrierBit),
            ("TIME", Instruction::Time),
            ("FILES", Instruction::Files),
            ("DELAY", Instruction::Delay),
            ("QUIET", Instruction::Quiet),
            ("DTR", Instruction::Dtr),
            ("BREAK", Instruction::Break),
            ("$$", Instruction::Command),
            ("UNATTENDED", Instruction::Unattended),
            ("ZRXTYPE", Instruction::Zmodem),
            ("ZTXTYPE", Instruction::Zmodem),
        ];
        match *name.as_bytes() {
            [b'&', letter, b'='] => Register::named(letter).map(Self::Set),
            _ => {
                NAMES.iter().find(|(known, _)| name.eq_ignore_ascii_case(known)).map(|pair| pair.1)
            }
        }
    }

    pub fn operand_count(self) -> RangeInclusive<usize> {
        use Instruction::*;
        match self {
            Pop(_) | Sample | Read | Write | Close | Dtr | Break | Faulty(_) => 0..=0,
            Return | Keyboard | Unattended => 0..=1,
            Message | Input | Ask | Pause | Command => ANY,
            Match => 1..=2,
            If => 2..=2,
            Call => 1..=9,
            _ => 1..=1,
        }
    }

    /// Which operand is a label, from 0.
    pub fn label_position(self) -> Option<usize> {
        use Instruction::*;
        match self {
            Jump | JumpIfZero | JumpIfNotZero | DecrementAndJump | JumpIfError | Trap => Some(0),
            If => Some(1),
            _ => None,
        }
    }

    /// Whether it must wait for OUTPUT's queue, which it would otherwise garble or overtake.
    pub fn needs_idle_line(self) -> bool {
        matches!(
            self,
            Self::Set(Register::Baud)
                | Self::Pop(Register::Baud)
                | Self::Copy
                | Self::Throttle
                | Self::Port
                | Self::Dtr
                | Self::Break
                | Self::Command
        )
    }
}
