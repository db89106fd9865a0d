//! The functions that run cached instructions, and the choice of one for each.
//!
//! A handler runs the first of its `ops` and, while cycles are `left`, calls the handler of the
//! next as its last act. That gives each its own indirect jump for the host to predict. The last
//! of a chain sets IP and returns what is left.

use super::CpuModel;
use super::access::{Byte, Dword, Immediate, Memory, One, Place, Quick, Register, Word};
use super::bus::CpuBus;
use super::cache::Op;
use super::instruction::{Binary, Condition, Instruction, Kind, Shift, StringOp, Unary, Width};
use super::registers::Slot;
use super::run::{Flow, Outcome, Run};

pub type Handler<B> = fn(run: &mut Run<'_, B>, ops: &[Op<B>], left: i32) -> i32;

/// Ends the chain, for the instruction to be decoded again.
pub fn stale<B: CpuBus>(run: &mut Run<'_, B>, ops: &[Op<B>], left: i32) -> i32 {
    run.registers.ip = ops[0].instruction.ip;
    left
}

/// Goes on wherever the instruction is kept.
pub fn link<B: CpuBus>(run: &mut Run<'_, B>, ops: &[Op<B>], left: i32) -> i32 {
    let [op, ..] = ops else { return left };
    go_to(run, op.instruction.ip, left)
}

#[inline(always)]
fn go_to<B: CpuBus>(run: &mut Run<'_, B>, ip: u16, left: i32) -> i32 {
    if left > 0
        && let Some(ops @ [first, ..]) = run.decoded.find((run.registers.word(Slot::Cs), ip))
    {
        return (first.handler)(run, ops, left);
    }
    run.registers.ip = ip;
    left
}

#[inline(never)]
fn any<B: CpuBus>(run: &mut Run<'_, B>, ops: &[Op<B>], left: i32) -> i32 {
    carefully(run, ops, left, Run::execute)
}

/// For work that may raise an exception, reach a device or end the run.
#[inline(always)]
fn carefully<'a, B: CpuBus>(
    run: &mut Run<'a, B>,
    ops: &[Op<B>],
    left: i32,
    work: impl FnOnce(&mut Run<'a, B>, &Instruction) -> Outcome,
) -> i32 {
    let [op, next, ..] = ops else { return left };
    run.left = left;
    if run.perform_with(&op.instruction, work) && run.left > 0 {
        return (next.handler)(run, &ops[1..], run.left);
    }
    go_to(run, run.registers.ip, run.left)
}

/// Kept apart so that the compiler lays the quick path out straight.
#[cold]
#[inline(never)]
fn not_quick<B: CpuBus>(run: &mut Run<'_, B>, ops: &[Op<B>], left: i32) -> i32 {
    any(run, ops, left)
}

#[inline(always)]
fn quickly<B: CpuBus>(
    run: &mut Run<'_, B>,
    ops: &[Op<B>],
    left: i32,
    work: impl FnOnce(&mut Run<'_, B>, &Instruction) -> Outcome,
) -> i32 {
    let [op, next, ..] = ops else { return left };
    let Ok(flow) = work(run, &op.instruction) else { return not_quick(run, ops, left) };
    let left = left - op.instruction.cycles as i32 - flow.extra_cycles;
    match flow.jump {
        Some(ip) => go_to(run, ip, left),
        None if left > 0 => (next.handler)(run, &ops[1..], left),
        None => {
            run.registers.ip = op.instruction.next_ip;
            left
        }
    }
}

/// A handler that calls one method of [`Run`] in a quick form.
macro_rules! quick {
    ($method:ident $(::<$form:ty>)? ($($argument:expr),*)) => {
        |run, ops, left| {
            quickly(run, ops, left, #[inline(always)] |run, instruction| {
                run.$method$(::<$form>)?(instruction $(, $argument)*)
            })
        }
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

/// A quick handler for each listed width, place of the target and place of the source.
macro_rules! forms {
    ($shape:expr, $widths:tt, $targets:tt, $sources:tt, $method:ident $arguments:tt) => {
        for_type!(W = $shape.width, Width $widths,
            for_type!(T = $shape.target, Place $targets,
                for_type!(S = $shape.source, Place $sources,
                    quick!($method::<Quick<W, T, S>> $arguments))))
    };
}

/// The five forms of `MOV`, `ADD` and their like, in each width.
macro_rules! two_operands {
    ($shape:expr, $method:ident $arguments:tt) => {
        match $shape.source {
            Place::Memory => {
                forms!($shape, [Byte Word Dword], [Register], [Memory], $method $arguments)
            }
            _ => forms!(
                $shape, [Byte Word Dword], [Register Memory], [Register Immediate],
                $method $arguments
            ),
        }
    };
}

#[derive(Clone, Copy)]
struct Shape {
    width: Width,
    target: Place,
    source: Place,
}

pub fn choose<B: CpuBus>(instruction: &Instruction, model: CpuModel) -> Handler<B> {
    let Instruction { kind, width, target, source, repeat, .. } = *instruction;
    let shape = Shape { width, target: Place::of(target), source: Place::of(source) };
    match kind {
        _ if instruction.address_width() == Width::Dword || repeat.is_some() => any,
        Kind::Push if source == Slot::Sp && model <= CpuModel::I8086 => any,
        Kind::X87 => |run, ops, left| carefully(run, ops, left, Run::x87),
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
            forms!(shape, [Word], [Memory], [One], shift(OP))),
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
        forms!(shape, [Byte Word Dword], [Register], [Register], string_once(OP)))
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
        Kind::Pop => forms!(shape, [Word Dword], [Register], [Register], pop_target()),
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
        Kind::Wait => quick!(wait()),
        Kind::Nop => |run, ops, left| quickly(run, ops, left, |_, _| Ok(Flow::NEXT)),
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
        Kind::JumpIfNoCount => quick!(jump_if_no_count::<Quick<Word>>()),
        _ => any,
    }
}
