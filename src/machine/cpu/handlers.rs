//! The choice of a handler for each instruction: one made for its form, or the one for any.

use super::CpuModel;
use super::bus::CpuBus;
use super::chain::{Handler, any, carefully, not_quick, quickly, replace};
use super::decode::Chip;
use super::form::{Byte, Dword, Immediate, Memory, One, OrVideo, Place, Quick, Register, Word};
use super::instruction::{
    Binary, Condition, Instruction, Kind, Repeat, Shift, StringOp, Unary, Width,
};
use super::registers::Slot;
use super::run::Flow;
use super::x87::Fields;

/// A handler that calls one method of `Run` in a quick form.
macro_rules! quick {
    ($method:ident $(::<$form:ty>)? ($($argument:expr),*)) => {
        quick!($method $(::<$form>)? ($($argument),*) else not_quick)
    };
    ($method:ident $(::<$form:ty>)? ($($argument:expr),*) else $otherwise:expr) => {
        |run, ops, spare| {
            quickly(
                run, ops, spare,
                #[inline(always)]
                |run, instruction| run.$method$(::<$form>)?(instruction $(, $argument)*),
                $otherwise,
            )
        }
    };
}

/// A handler that calls one method of `Run`, which may do anything.
macro_rules! careful {
    ($method:ident($($argument:expr),*)) => {
        |run, ops, spare| {
            carefully(run, ops, spare, |run, instruction| run.$method(instruction $(, $argument)*))
        }
    };
}

/// As `quick`, for an instruction that may be drawing. It starts with the form for RAM alone, which
/// is leaner, and changes for good when that fails.
macro_rules! drawing {
    ($method:ident::<$form:ty> $arguments:tt) => {
        quick!($method::<$form> $arguments else |run, ops, spare| {
            replace(run, ops, spare, quick!($method::<OrVideo<$form>> $arguments))
        })
    };
}

/// `$body` once for each listed variant, with `$name` as a constant that holds it.
macro_rules! for_value {
    ($name:ident = $value:expr, $type:ident [$($variant:ident)*], $body:expr) => {
        match Some($value) {
            $(Some($type::$variant) => {
                const $name: $type = $type::$variant;
                $body
            })*
            _ => any,
        }
    };
}

/// `$body` once for each listed variant, with `$name` as the type that stands for it.
macro_rules! for_type {
    ($name:ident = $value:expr, $type:ident [$($variant:ident)*], $body:expr) => {
        match Some($value) {
            $(Some($type::$variant) => {
                type $name = $variant;
                $body
            })*
            _ => any,
        }
    };
}

/// A handler for each listed width, place of the target and place of the source.
macro_rules! forms {
    ($shape:expr, $widths:tt, $targets:tt, $sources:tt, $method:ident $arguments:tt) => {
        forms!(quick: $shape, $widths, $targets, $sources, $method $arguments)
    };
    ($make:ident: $shape:expr, $widths:tt, $targets:tt, $sources:tt, $method:ident $arguments:tt) => {
        for_type!(W = $shape.width, Width $widths,
            for_type!(T = $shape.target, Place $targets,
                for_type!(S = $shape.source, Place $sources,
                    $make!($method::<Quick<W, T, S>> $arguments))))
    };
}

/// The five forms of `MOV`, `ADD` and their like, in each width.
macro_rules! two_operands {
    ($shape:expr, $method:ident $arguments:tt) => {
        match ($shape.target, $shape.source) {
            (_, Place::Memory) => forms!(drawing:
                $shape, [Byte Word Dword], [Register], [Memory], $method $arguments),
            (Place::Memory, _) => forms!(drawing:
                $shape, [Byte Word Dword], [Memory], [Register Immediate], $method $arguments),
            _ => forms!(
                $shape, [Byte Word Dword], [Register], [Register Immediate], $method $arguments),
        }
    };
}

#[derive(Clone, Copy)]
struct Shape {
    width: Width,
    target: Place,
    source: Place,
}

pub fn choose<B: CpuBus>(instruction: &Instruction, chip: Chip) -> Handler<B> {
    let Instruction { kind, width, target, source, repeat, .. } = *instruction;
    let shape = Shape { width, target: Place::of(target), source: Place::of(source) };
    match kind {
        Kind::String(_) if repeat.is_some() => careful!(repeated()),
        Kind::In => careful!(input()),
        Kind::Out => careful!(output()),
        _ if instruction.address_width() == Width::Dword || repeat.is_some() => any,
        Kind::Push if source == Slot::Sp && chip.model <= CpuModel::I8086 => any,
        Kind::X87 if chip.has_x87 => x87(Fields::new(instruction.immediate as u16)),
        Kind::Binary(operation) => binary(operation, shape),
        Kind::Shift(operation) if source == Slot::Immediate && instruction.immediate == 1 => {
            shift(operation, Shape { source: Place::One, ..shape })
        }
        Kind::Shift(operation) => shift(operation, shape),
        Kind::Unary(_) | Kind::Multiply { .. } | Kind::MultiplyBy(_) | Kind::Divide { .. } => {
            arithmetic(kind, shape)
        }
        Kind::JumpIf(condition) if width == Width::Word => jump_if(condition),
        Kind::Enter if width == Width::Word && instruction.displacement == 0 => {
            quick!(enter::<Quick<Word>>())
        }
        Kind::String(operation) => string(operation, shape),
        _ => data(kind, shape).unwrap_or_else(|| control(kind, shape)),
    }
}

fn binary<B: CpuBus>(operation: Binary, shape: Shape) -> Handler<B> {
    for_value!(OP = operation, Binary[Add Or Adc Sbb And Sub Xor Cmp Test],
        two_operands!(shape, binary(OP)))
}

fn shift<B: CpuBus>(operation: Shift, shape: Shape) -> Handler<B> {
    match (shape.target, shape.source) {
        (Place::Register, Place::One) => {
            for_value!(OP = operation, Shift[Rol Ror Rcl Rcr Shl Shr Sar],
                forms!(shape, [Byte Word Dword], [Register], [One], shift(OP)))
        }
        (_, Place::One) => for_value!(OP = operation, Shift[Rcl Rcr Shl Shr Sar],
            forms!(shape, [Byte Word], [Memory], [One], shift(OP))),
        _ => for_value!(OP = operation, Shift[Rol Ror Shl Shr Sar],
            forms!(shape, [Byte Word Dword], [Register], [Register Immediate], shift(OP))),
    }
}

fn arithmetic<B: CpuBus>(kind: Kind, shape: Shape) -> Handler<B> {
    macro_rules! of_source {
        ($method:ident $arguments:tt) => {
            forms!(shape, [Byte Word Dword], [Register], [Register Memory], $method $arguments)
        };
    }
    match kind {
        Kind::Unary(operation) => for_value!(OP = operation, Unary[Inc Dec Not Neg],
            forms!(shape, [Byte Word Dword], [Register Memory], [Register], unary(OP))),
        Kind::Multiply { signed: false } => of_source!(multiply(false)),
        Kind::Multiply { signed: true } => of_source!(multiply(true)),
        Kind::Divide { signed: false } => of_source!(divide(false)),
        Kind::Divide { signed: true } => of_source!(divide(true)),
        _ => forms!(shape, [Word Dword], [Register], [Register Memory], multiply_by()),
    }
}

fn jump_if<B: CpuBus>(condition: Condition) -> Handler<B> {
    for_value!(
        CONDITION = condition,
        Condition[
            Overflow NoOverflow Below NotBelow Equal NotEqual NotAbove Above
            Sign NoSign Parity NoParity Less NotLess NotGreater Greater
        ],
        quick!(jump_if::<Quick<Word>>(CONDITION))
    )
}

fn string<B: CpuBus>(operation: StringOp, shape: Shape) -> Handler<B> {
    for_value!(OP = operation, StringOp[Movs Cmps Stos Lods Scas],
        forms!(drawing: shape, [Byte Word Dword], [Register], [Register], string_once(OP)))
}

fn x87<B: CpuBus>(fields: Fields) -> Handler<B> {
    macro_rules! by_fields {
        ($method:ident, $($escape:literal: [$($group:literal)*])*) => {
            match (fields.escape, fields.group) {
                $($(($escape, $group) => quick!($method($escape, $group)),)*)*
                _ => careful!(x87()),
            }
        };
    }
    if fields.in_memory {
        by_fields!(quick_x87_in_memory,
            0: [0 1 2 3 4 5 6 7] 4: [0 1 2 3 4 5 6 7] 1: [0 2 3 5 7] 5: [0 2 3 7] 3: [0] 7: [0])
    } else {
        by_fields!(quick_x87_on_registers,
            0: [0 1 2 3 4 5 6 7] 4: [0 1 4 5 6 7] 6: [0 1 3 4 5 6 7] 1: [0 1] 5: [2 3] 7: [4])
    }
}

fn data<B: CpuBus>(kind: Kind, shape: Shape) -> Option<Handler<B>> {
    macro_rules! widening {
        ($($argument:expr),*) => {
            forms!(shape, [Word Dword], [Register], [Register Memory], extend($($argument),*))
        };
    }
    Some(match kind {
        Kind::Move => two_operands!(shape, copy()),
        Kind::Push => {
            forms!(shape, [Word Dword], [Register], [Register Memory Immediate], push_source())
        }
        Kind::Pop => forms!(shape, [Word Dword], [Register Memory], [Register], pop_target()),
        Kind::Exchange => forms!(shape, [Byte Word], [Register Memory], [Register], exchange()),
        Kind::LoadAddress => forms!(shape, [Word], [Register], [Memory], load_address()),
        Kind::LoadFar(Slot::Es) => forms!(shape, [Word], [Register], [Memory], load_far(Slot::Es)),
        Kind::LoadFar(Slot::Ds) => forms!(shape, [Word], [Register], [Memory], load_far(Slot::Ds)),
        Kind::ZeroExtend(Width::Byte) => widening!(false, Width::Byte),
        Kind::ZeroExtend(Width::Word) => widening!(false, Width::Word),
        Kind::SignExtend(Width::Byte) => widening!(true, Width::Byte),
        Kind::SignExtend(Width::Word) => widening!(true, Width::Word),
        Kind::SpreadSign => forms!(shape, [Word Dword], [Register], [Register], spread_sign()),
        Kind::Translate => quick!(translate::<Quick<Byte>>()),
        Kind::Leave => forms!(shape, [Word], [Register], [Register], leave()),
        Kind::PushFlags => forms!(shape, [Word], [Register], [Register], push_flags()),
        Kind::PopFlags => forms!(shape, [Word], [Register], [Register], pop_flags()),
        Kind::FlagsToAh => quick!(flags_to_ah()),
        Kind::ComplementCarry => quick!(complement_carry()),
        Kind::SetInterrupts(false) => quick!(set_interrupts(false)),
        Kind::SetInterrupts(true) => careful!(set_interrupts(true)),
        Kind::AhToFlags => quick!(ah_to_flags()),
        Kind::Wait => quick!(wait()),
        Kind::Nop => |run, ops, spare| quickly(run, ops, spare, |_, _| Ok(Flow::NEXT), not_quick),
        Kind::SetCarry(false) => quick!(set_carry(false)),
        Kind::SetCarry(true) => quick!(set_carry(true)),
        Kind::SetDirection(false) => quick!(set_direction(false)),
        Kind::SetDirection(true) => quick!(set_direction(true)),
        _ => return None,
    })
}

fn control<B: CpuBus>(kind: Kind, shape: Shape) -> Handler<B> {
    match kind {
        _ if shape.width != Width::Word => any,
        Kind::Jump => forms!(shape, [Word], [Register], [Register Memory Immediate], jump()),
        Kind::Call => forms!(shape, [Word], [Register], [Register Memory Immediate], call()),
        Kind::JumpFar => forms!(shape, [Word], [Register], [Memory Immediate], jump_far()),
        Kind::CallFar => forms!(shape, [Word], [Register], [Memory Immediate], call_far()),
        Kind::Return => quick!(return_near::<Quick<Word>>()),
        Kind::ReturnFar => quick!(return_far::<Quick<Word>>()),
        Kind::Loop(None) => quick!(count_down::<Quick<Word>>(None)),
        Kind::Loop(Some(repeat)) => for_value!(REPEAT = repeat, Repeat[WhileEqual WhileNotEqual],
            quick!(count_down::<Quick<Word>>(Some(REPEAT)))),
        Kind::InterruptReturn => quick!(interrupt_return::<Quick<Word>>()),
        Kind::JumpIfNoCount => quick!(jump_if_no_count::<Quick<Word>>()),
        _ => any,
    }
}
