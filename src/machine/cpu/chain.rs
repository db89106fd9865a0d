//! How cached instructions follow each other.
//!
//! A handler runs the first of its `ops` and, as its last act, calls the handler of the next. That
//! gives each its own indirect jump for the host to predict. They pass on the cycles that are
//! `spare`: one fewer than are left, so that the sign says when to stop. The last of a chain sets
//! IP and returns that count.

use super::bus::CpuBus;
use super::cache::Op;
use super::instruction::Instruction;
use super::registers::Slot;
use super::run::{Outcome, Run};

pub type Handler<B> = fn(run: &mut Run<'_, B>, ops: &[Op<B>], spare: i32) -> i32;

/// Ends the chain, for the instruction to be decoded again.
pub fn stale<B: CpuBus>(run: &mut Run<'_, B>, ops: &[Op<B>], spare: i32) -> i32 {
    run.registers.ip = ops[0].instruction.ip;
    spare
}

/// Follows the last instruction that was decoded in a row.
pub fn link<B: CpuBus>(run: &mut Run<'_, B>, ops: &[Op<B>], spare: i32) -> i32 {
    let [op, ..] = ops else { return spare };
    go_to_fixed(run, op, op.instruction.ip, spare)
}

/// Stands where an instruction used to be kept. It looks the new place up each time, so that no
/// long trail of them can form.
pub fn moved<B: CpuBus>(run: &mut Run<'_, B>, ops: &[Op<B>], spare: i32) -> i32 {
    let [op, ..] = ops else { return spare };
    run.detour_count += 1;
    go_to(run, op.instruction.ip, spare)
}

#[inline(always)]
fn go_to<B: CpuBus>(run: &mut Run<'_, B>, ip: u16, spare: i32) -> i32 {
    if spare >= 0
        && let Some(ops @ [first, ..]) = run.decoded.find((run.registers.word(Slot::Cs), ip))
    {
        return first.handler.get()(run, ops, spare);
    }
    run.registers.ip = ip;
    spare
}

/// For an op that always jumps to the same place.
#[inline(always)]
fn go_to_fixed<B: CpuBus>(run: &mut Run<'_, B>, op: &Op<B>, ip: u16, spare: i32) -> i32 {
    if spare >= 0
        && let Some(ops @ [first, ..]) = run.decoded.from(op.target.get())
    {
        return first.handler.get()(run, ops, spare);
    }
    learn_target(run, op, ip, spare)
}

#[cold]
#[inline(never)]
fn learn_target<B: CpuBus>(run: &mut Run<'_, B>, op: &Op<B>, ip: u16, spare: i32) -> i32 {
    if let Some(index @ 1..) = run.decoded.index_of((run.registers.word(Slot::Cs), ip)) {
        op.target.set(index);
    }
    go_to(run, ip, spare)
}

#[inline(never)]
pub fn any<B: CpuBus>(run: &mut Run<'_, B>, ops: &[Op<B>], spare: i32) -> i32 {
    carefully(run, ops, spare, Run::execute)
}

/// For work that may raise an exception, reach a device or end the run.
#[inline(always)]
pub fn carefully<'a, B: CpuBus>(
    run: &mut Run<'a, B>,
    ops: &[Op<B>],
    spare: i32,
    work: impl FnOnce(&mut Run<'a, B>, &Instruction) -> Outcome,
) -> i32 {
    let [op, next, ..] = ops else { return spare };
    run.left = spare + 1;
    if run.perform_with(&op.instruction, work) && run.left > 0 {
        return next.handler.get()(run, &ops[1..], run.left - 1);
    }
    go_to(run, run.registers.ip, run.left - 1)
}

/// Cold, so that the compiler lays the quick path out straight.
#[cold]
#[inline(never)]
pub fn not_quick<B: CpuBus>(run: &mut Run<'_, B>, ops: &[Op<B>], spare: i32) -> i32 {
    any(run, ops, spare)
}

/// Gives the op another handler from now on, and runs that.
#[cold]
#[inline(never)]
pub fn replace<B: CpuBus>(
    run: &mut Run<'_, B>,
    ops: &[Op<B>],
    spare: i32,
    handler: Handler<B>,
) -> i32 {
    ops[0].handler.set(handler);
    handler(run, ops, spare)
}

/// For work in a quick form, which touches only registers and plain memory.
#[inline(always)]
pub fn quickly<B: CpuBus>(
    run: &mut Run<'_, B>,
    ops: &[Op<B>],
    spare: i32,
    work: impl FnOnce(&mut Run<'_, B>, &Instruction) -> Outcome,
    otherwise: impl FnOnce(&mut Run<'_, B>, &[Op<B>], i32) -> i32,
) -> i32 {
    let [op, next, ..] = ops else { return spare };
    let Ok(flow) = work(run, &op.instruction) else { return otherwise(run, ops, spare) };
    let spare = spare - flow.extra_cycles - op.cycles;
    match flow.jump {
        Some(ip) if flow.is_fixed => go_to_fixed(run, op, ip, spare),
        Some(ip) => go_to(run, ip, spare),
        None if spare >= 0 => next.handler.get()(run, &ops[1..], spare),
        None => {
            run.registers.ip = op.instruction.next_ip;
            spare
        }
    }
}
