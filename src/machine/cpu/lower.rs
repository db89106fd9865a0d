//! From iced-x86's description of an instruction to ours.

use iced_x86::{Code, Instruction as Decoded, Mnemonic, OpKind, Register};

use super::instruction::{
    Binary, BitTest, Condition, Decimal, FIRST_SPECIAL, Instruction, Kind, Later, Repeat, Scale,
    Shift, StringOp, System, Unary, Width, vector,
};
use super::registers::Slot;

/// Fills in `blank`, which has the prefixes' sizes. `None` for an instruction that we lack.
pub fn lower(decoded: &Decoded, body: &[u8], blank: Instruction) -> Option<Instruction> {
    let mut instruction = blank;
    let mut operands = [(Slot::None, None); 3];
    for (index, operand) in (0..decoded.op_count()).zip(&mut operands) {
        *operand = lower_operand(decoded, index, &mut instruction);
    }
    let [(target, target_width), (source, source_width), (third, _)] = operands;
    let kind = match *body {
        [0x70..=0x7F, ..] => Kind::JumpIf(Condition::from_opcode(body[0])),
        [0x0F, 0x80..=0x8F, ..] => Kind::JumpIf(Condition::from_opcode(body[1])),
        [0x0F, 0x90..=0x9F, ..] => Kind::SetIf(Condition::from_opcode(body[1])),
        [0x0F, 0x20..=0x26, ..] => return lower_special_move(decoded, instruction),
        [0xD8, ..] => Kind::X87,
        _ => kind_of(decoded, source_width.unwrap_or_default(), third)?,
    };
    let width = match kind {
        Kind::String(_) => memory_width(decoded),
        Kind::Out => source_width,
        Kind::JumpFar | Kind::CallFar | Kind::System(_) | Kind::X87 => None,
        Kind::Push | Kind::Pop => None,
        _ => target_width,
    };
    Some(arrange(Instruction {
        kind,
        width: width.unwrap_or(blank.width),
        target,
        source,
        ..instruction
    }))
}

/// Puts the operands where `execute` looks for them, and picks the plainest kind that will do.
fn arrange(instruction: Instruction) -> Instruction {
    let Instruction { kind, width, target, source, .. } = instruction;
    let needs_care = matches!(target, Slot::Cs | Slot::Ss);
    match kind {
        Kind::Move if target.is_segment() => {
            let kind = if needs_care { Kind::MoveToSegment } else { kind };
            Instruction { kind, width: Width::Word, ..instruction }
        }
        Kind::Pop if needs_care || target.is_segment() && width == Width::Dword => {
            Instruction { kind: Kind::PopSegment, ..instruction }
        }
        Kind::SignExtend(_) if target == Slot::None => {
            let half = if width == Width::Word { Width::Byte } else { Width::Word };
            let kind = Kind::SignExtend(half);
            Instruction { kind, target: Slot::Ax, source: Slot::Ax, ..instruction }
        }
        Kind::MultiplyBy(Slot::None) => {
            Instruction { kind: Kind::MultiplyBy(target), ..instruction }
        }
        Kind::Shift(_) if source == Slot::Immediate => {
            Instruction { immediate: instruction.immediate & 0x1F, ..instruction }
        }
        Kind::Push | Kind::Multiply { .. } | Kind::Divide { .. } => read_only(instruction),
        Kind::Jump | Kind::Call | Kind::JumpFar | Kind::CallFar => read_only(instruction),
        Kind::Out => Instruction { target: source, source: target, ..instruction },
        Kind::Binary(_) | Kind::Move => {
            Instruction { immediate: instruction.immediate & width.mask(), ..instruction }
        }
        _ => instruction,
    }
}

fn read_only(instruction: Instruction) -> Instruction {
    Instruction { target: Slot::None, source: instruction.target, ..instruction }
}

/// The operand's slot and width. Its address or value goes into `instruction`.
fn lower_operand(
    decoded: &Decoded,
    index: u32,
    instruction: &mut Instruction,
) -> (Slot, Option<Width>) {
    match decoded.op_kind(index) {
        OpKind::Register => return lower_register(decoded.op_register(index)),
        OpKind::Memory => {
            lower_address(decoded, instruction);
            return (Slot::Memory, memory_width(decoded));
        }
        OpKind::NearBranch16 | OpKind::NearBranch32 => {
            instruction.immediate = decoded.near_branch_target() as u32;
        }
        OpKind::FarBranch16 | OpKind::FarBranch32 => {
            instruction.immediate = decoded.far_branch32();
            instruction.displacement = decoded.far_branch_selector().into();
        }
        OpKind::Immediate8_2nd => instruction.displacement = decoded.immediate8_2nd().into(),
        _ => match decoded.try_immediate(index) {
            Ok(value) => instruction.immediate = value as u32,
            Err(_) => return (Slot::None, None),
        },
    }
    (Slot::Immediate, None)
}

fn lower_register(register: Register) -> (Slot, Option<Width>) {
    let families: [(Register, &[Slot], Width); 4] = [
        (Register::AX, &Slot::WORDS, Width::Word),
        (Register::AL, &Slot::BYTES, Width::Byte),
        (Register::ES, &Slot::SEGMENTS, Width::Word),
        (Register::EAX, &Slot::WORDS, Width::Dword),
    ];
    for (first, slots, width) in families {
        if let Some(&slot) = slots.get((register as usize).wrapping_sub(first as usize)) {
            return (slot, Some(width));
        }
    }
    (Slot::None, None)
}

fn lower_address(decoded: &Decoded, instruction: &mut Instruction) {
    instruction.segment = lower_register(decoded.memory_segment()).0;
    instruction.base = lower_register(decoded.memory_base()).0;
    instruction.index = lower_register(decoded.memory_index()).0;
    instruction.displacement = decoded.memory_displacement32();
    match decoded.memory_index_scale() {
        2 => instruction.scale = Scale::Two,
        4 => instruction.scale = Scale::Four,
        8 => instruction.scale = Scale::Eight,
        _ => {}
    }
}

fn memory_width(decoded: &Decoded) -> Option<Width> {
    use iced_x86::MemorySize::*;
    match decoded.memory_size() {
        UInt8 | Int8 => Some(Width::Byte),
        UInt16 | Int16 => Some(Width::Word),
        UInt32 | Int32 => Some(Width::Dword),
        _ => None,
    }
}

fn lower_special_move(decoded: &Decoded, instruction: Instruction) -> Option<Instruction> {
    let (system, general, special) = match lower_register(decoded.op0_register()) {
        (Slot::None, _) => (System::LoadSpecial, decoded.op1_register(), decoded.op0_register()),
        _ => (System::StoreSpecial, decoded.op0_register(), decoded.op1_register()),
    };
    let (family, first) = match special {
        Register::CR0 | Register::CR2 | Register::CR3 => (0, Register::CR0),
        Register::TR6 | Register::TR7 => (2, Register::TR0),
        _ if (Register::DR0..=Register::DR7).contains(&special) => (1, Register::DR0),
        _ => return None,
    };
    Some(Instruction {
        kind: Kind::System(system),
        width: Width::Dword,
        target: lower_register(general).0,
        immediate: FIRST_SPECIAL[family] + (special as u32 - first as u32),
        ..instruction
    })
}

fn kind_of(decoded: &Decoded, source_width: Width, third: Slot) -> Option<Kind> {
    let mnemonic = decoded.mnemonic();
    data_kind(mnemonic, source_width)
        .or_else(|| arithmetic_kind(mnemonic, decoded.op_count(), third))
        .or_else(|| control_kind(decoded))
        .or_else(|| string_op(mnemonic).map(Kind::String))
        .or_else(|| system_op(mnemonic).map(Kind::System))
}

fn data_kind(mnemonic: Mnemonic, source_width: Width) -> Option<Kind> {
    use Mnemonic::*;
    Some(match mnemonic {
        Nop => Kind::Nop,
        Mov => Kind::Move,
        Movzx => Kind::ZeroExtend(source_width),
        Movsx | Cbw | Cwde => Kind::SignExtend(source_width),
        Cwd | Cdq => Kind::SpreadSign,
        Xchg => Kind::Exchange,
        Xadd => Kind::Later(Later::ExchangeAndAdd),
        Cmpxchg => Kind::Later(Later::CompareAndExchange),
        Bswap => Kind::Later(Later::SwapBytes),
        Rdtsc => Kind::Later(Later::ReadCycleCount),
        Lea => Kind::LoadAddress,
        Lds => Kind::LoadFar(Slot::Ds),
        Les => Kind::LoadFar(Slot::Es),
        Lfs => Kind::LoadFar(Slot::Fs),
        Lgs => Kind::LoadFar(Slot::Gs),
        Lss => Kind::LoadFar(Slot::Ss),
        Xlatb => Kind::Translate,
        Salc => Kind::SpreadCarry,
        Push => Kind::Push,
        Pop => Kind::Pop,
        Pusha | Pushad => Kind::PushAll,
        Popa | Popad => Kind::PopAll,
        Pushf | Pushfd => Kind::PushFlags,
        Popf | Popfd => Kind::PopFlags,
        Lahf => Kind::FlagsToAh,
        Sahf => Kind::AhToFlags,
        Enter => Kind::Enter,
        Leave => Kind::Leave,
        In => Kind::In,
        Out => Kind::Out,
        _ => return None,
    })
}

fn arithmetic_kind(mnemonic: Mnemonic, operand_count: u32, third: Slot) -> Option<Kind> {
    use Mnemonic::*;
    Some(match mnemonic {
        Add => Kind::Binary(Binary::Add),
        Or => Kind::Binary(Binary::Or),
        Adc => Kind::Binary(Binary::Adc),
        Sbb => Kind::Binary(Binary::Sbb),
        And => Kind::Binary(Binary::And),
        Sub => Kind::Binary(Binary::Sub),
        Xor => Kind::Binary(Binary::Xor),
        Cmp => Kind::Binary(Binary::Cmp),
        Test => Kind::Binary(Binary::Test),
        Inc => Kind::Unary(Unary::Inc),
        Dec => Kind::Unary(Unary::Dec),
        Not => Kind::Unary(Unary::Not),
        Neg => Kind::Unary(Unary::Neg),
        Rol => Kind::Shift(Shift::Rol),
        Ror => Kind::Shift(Shift::Ror),
        Rcl => Kind::Shift(Shift::Rcl),
        Rcr => Kind::Shift(Shift::Rcr),
        Shl | Sal => Kind::Shift(Shift::Shl),
        Shr => Kind::Shift(Shift::Shr),
        Sar => Kind::Shift(Shift::Sar),
        Shld => Kind::ShiftLeftDouble(third),
        Shrd => Kind::ShiftRightDouble(third),
        Imul if operand_count > 1 => Kind::MultiplyBy(third),
        Mul | Imul => Kind::Multiply { signed: mnemonic == Imul },
        Div | Idiv => Kind::Divide { signed: mnemonic == Idiv },
        Daa => Kind::Decimal(Decimal::Daa),
        Das => Kind::Decimal(Decimal::Das),
        Aaa => Kind::Decimal(Decimal::Aaa),
        Aas => Kind::Decimal(Decimal::Aas),
        Aam => Kind::Decimal(Decimal::Aam),
        Aad => Kind::Decimal(Decimal::Aad),
        Bt => Kind::BitTest(BitTest::Keep),
        Bts => Kind::BitTest(BitTest::Set),
        Btr => Kind::BitTest(BitTest::Reset),
        Btc => Kind::BitTest(BitTest::Complement),
        Bsf | Bsr => Kind::BitScan { forward: mnemonic == Bsf },
        Clc | Stc => Kind::SetCarry(mnemonic == Stc),
        Cmc => Kind::ComplementCarry,
        _ => return None,
    })
}

fn control_kind(decoded: &Decoded) -> Option<Kind> {
    use Code::{Call_m1616, Call_m1632, Call_ptr1616, Call_ptr1632};
    use Code::{Jmp_m1616, Jmp_m1632, Jmp_ptr1616, Jmp_ptr1632};
    use Mnemonic::*;
    let (mnemonic, code) = (decoded.mnemonic(), decoded.code());
    Some(match mnemonic {
        Jmp if matches!(code, Jmp_ptr1616 | Jmp_ptr1632 | Jmp_m1616 | Jmp_m1632) => Kind::JumpFar,
        Jmp => Kind::Jump,
        Call if matches!(code, Call_ptr1616 | Call_ptr1632 | Call_m1616 | Call_m1632) => {
            Kind::CallFar
        }
        Call => Kind::Call,
        Ret => Kind::Return,
        Retf => Kind::ReturnFar,
        Loop => Kind::Loop(None),
        Loope => Kind::Loop(Some(Repeat::WhileEqual)),
        Loopne => Kind::Loop(Some(Repeat::WhileNotEqual)),
        Jcxz | Jecxz => Kind::JumpIfNoCount,
        Int => Kind::Interrupt(decoded.immediate8()),
        Int1 => Kind::Interrupt(vector::SINGLE_STEP),
        Int3 => Kind::Interrupt(vector::BREAKPOINT),
        Into => Kind::InterruptIfOverflow,
        Iret | Iretd => Kind::InterruptReturn,
        Bound => Kind::Bound,
        Hlt => Kind::Halt,
        Wait => Kind::Wait,
        Cld | Std => Kind::SetDirection(mnemonic == Std),
        Cli | Sti => Kind::SetInterrupts(mnemonic == Sti),
        _ => return None,
    })
}

fn string_op(mnemonic: Mnemonic) -> Option<StringOp> {
    use Mnemonic::*;
    Some(match mnemonic {
        Movsb | Movsw | Movsd => StringOp::Movs,
        Cmpsb | Cmpsw | Cmpsd => StringOp::Cmps,
        Stosb | Stosw | Stosd => StringOp::Stos,
        Lodsb | Lodsw | Lodsd => StringOp::Lods,
        Scasb | Scasw | Scasd => StringOp::Scas,
        Insb | Insw | Insd => StringOp::Ins,
        Outsb | Outsw | Outsd => StringOp::Outs,
        _ => return None,
    })
}

fn system_op(mnemonic: Mnemonic) -> Option<System> {
    Some(match mnemonic {
        Mnemonic::Smsw => System::StoreStatus,
        Mnemonic::Lmsw => System::LoadStatus,
        Mnemonic::Clts => System::ClearTaskSwitched,
        Mnemonic::Sgdt => System::StoreGlobalTable,
        Mnemonic::Lgdt => System::LoadGlobalTable,
        Mnemonic::Sidt => System::StoreInterruptTable,
        Mnemonic::Lidt => System::LoadInterruptTable,
        _ => return None,
    })
}
