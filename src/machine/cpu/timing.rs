//! What instructions cost: the data books' figures, with a middle value where they give a range.
//!
//! The 286 and 386 figures for jumps include two cycles to decode the target. The 8088 and 8086
//! are often held up by their bus, so no instruction there costs less than its bus cycles.

use super::CpuModel;
use super::decode::Chip;
use super::instruction::{Binary, BitTest, Decimal, Instruction, Kind, Shift, StringOp, Width};
use super::registers::Slot;

/// Cycles on the 8086, the 286 and the 386.
#[derive(Clone, Copy)]
pub struct Cycles([u16; 3]);

impl Cycles {
    #[inline(always)]
    pub fn on(self, model: CpuModel) -> u16 {
        self.0[(model as usize).saturating_sub(1)]
    }
}

/// From the request to the handler's first instruction.
pub const INTERRUPT: Cycles = Cycles([61, 25, 37]);
pub const SHIFT_PER_BIT: Cycles = Cycles([4, 1, 0]);
const TAKEN_JUMP: Cycles = Cycles([12, 6, 6]);
const REPEAT_START: Cycles = Cycles([9, 5, 5]);
/// One transfer on the bus of an 8088 or 8086.
const BUS_CYCLE: u16 = 4;

/// Sets the instruction's cycles, and those of its jump if it has a condition.
pub fn price(instruction: &mut Instruction, chip: Chip, prefix_count: u16) {
    let model = chip.model;
    let (on_registers, on_memory) = book_cycles(instruction, chip.has_x87);
    let in_memory = instruction.has_memory_operand();
    let mut cycles = if in_memory { on_memory } else { on_registers }.on(model);
    let cycles_if_taken = cycles + TAKEN_JUMP.on(model);
    if let (Kind::Shift(_), Slot::Immediate, 2..) =
        (instruction.kind, instruction.source, instruction.immediate)
    {
        cycles += SHIFT_PER_BIT.on(model) * instruction.immediate as u16;
    }
    if model <= CpuModel::I8086 {
        cycles += 2 * prefix_count + if in_memory { address_cycles(instruction) } else { 0 };
        let transfers = transfers(instruction);
        let second_halves = second_halves(model, instruction.width, transfers);
        let fetches = instruction.length() * if model == CpuModel::I8088 { 2 } else { 1 };
        cycles = cycles.max(transfers * BUS_CYCLE + fetches * BUS_CYCLE / 2) + second_halves;
    }
    instruction.cycles = cycles;
    if let Kind::JumpIf(_) | Kind::Loop(_) | Kind::JumpIfNoCount = instruction.kind {
        instruction.displacement = cycles_if_taken.saturating_sub(cycles).into();
    }
}

/// The cost of each round of a `REP`.
pub fn round_cycles(operation: StringOp, width: Width, model: CpuModel) -> u16 {
    let cycles = match operation {
        StringOp::Movs => [17, 4, 4],
        StringOp::Cmps => [22, 9, 9],
        StringOp::Stos => [10, 3, 5],
        StringOp::Lods => [13, 4, 6],
        StringOp::Scas => [15, 8, 8],
        StringOp::Ins | StringOp::Outs => [14, 8, 26],
    };
    Cycles(cycles).on(model) + second_halves(model, width, string_transfers(operation))
}

/// The 8088 moves a word as two bytes.
fn second_halves(model: CpuModel, width: Width, transfers: u16) -> u16 {
    if model == CpuModel::I8088 && width != Width::Byte { transfers * BUS_CYCLE } else { 0 }
}

fn string_transfers(operation: StringOp) -> u16 {
    if matches!(operation, StringOp::Movs | StringOp::Cmps) { 2 } else { 1 }
}

/// How many bytes or words of data cross the bus.
fn transfers(instruction: &Instruction) -> u16 {
    let operand = u16::from(instruction.has_memory_operand());
    match instruction.kind {
        Kind::LoadAddress => 0,
        Kind::Binary(Binary::Cmp | Binary::Test) => operand,
        Kind::Binary(_) | Kind::Unary(_) | Kind::Shift(_) | Kind::Exchange => {
            operand + u16::from(instruction.target == Slot::Memory)
        }
        Kind::Push | Kind::Pop | Kind::PopSegment | Kind::PushFlags | Kind::PopFlags => operand + 1,
        Kind::Call | Kind::Return | Kind::In | Kind::Out => operand + 1,
        Kind::LoadFar(_) | Kind::JumpFar => 2 * operand,
        Kind::CallFar | Kind::ReturnFar => 2 * operand + 2,
        Kind::InterruptReturn => 3,
        Kind::Interrupt(_) => 5,
        Kind::String(operation) if instruction.repeat.is_none() => string_transfers(operation),
        _ => operand,
    }
}

/// The time that the 8086 takes to add up an address.
fn address_cycles(instruction: &Instruction) -> u16 {
    let registers = match (instruction.base, instruction.index) {
        (Slot::Bx, Slot::Si) | (Slot::Bp, Slot::Di) => 7,
        (Slot::Bx, Slot::Di) | (Slot::Bp, Slot::Si) => 8,
        (Slot::None, _) => return 6,
        _ => 5,
    };
    registers + if instruction.displacement == 0 { 0 } else { 4 }
}

/// The cost with no memory operand, and with one.
fn book_cycles(instruction: &Instruction, has_x87: bool) -> (Cycles, Cycles) {
    let stores = instruction.target == Slot::Memory;
    let is_byte = instruction.width == Width::Byte;
    let is_dword = instruction.width == Width::Dword;
    let has_immediate = instruction.source == Slot::Immediate;
    let always = |cycles| (cycles, cycles);
    let (on_registers, on_memory) = match instruction.kind {
        Kind::Move if has_immediate => ([4, 2, 2], [10, 3, 2]),
        Kind::Move if stores => always([9, 3, 2]),
        Kind::Move | Kind::MoveToSegment => ([2, 2, 2], [8, 5, 4]),
        Kind::ZeroExtend(_) | Kind::SignExtend(_) => ([2, 2, 3], [0, 0, 6]),
        Kind::SpreadSign => always([5, 2, 2]),
        Kind::Exchange | Kind::Nop => ([3, 3, 3], [17, 5, 5]),
        Kind::LoadAddress => always([2, 3, 2]),
        Kind::LoadFar(_) => always([16, 7, 7]),
        Kind::Translate => always([2, 5, 5]),
        Kind::SetIf(_) => ([0, 0, 4], [0, 0, 5]),
        Kind::Push | Kind::PushFlags => ([11, 3, 2], [16, 5, 5]),
        Kind::Pop | Kind::PopSegment | Kind::PopFlags => ([8, 5, 4], [17, 5, 5]),
        Kind::PushAll => always([0, 17, 18]),
        Kind::PopAll => always([0, 19, 24]),
        Kind::Enter => always([11 + 4 * (instruction.displacement as u16 & 0x1F); 3]),
        Kind::Leave => always([0, 5, 4]),
        Kind::FlagsToAh | Kind::AhToFlags | Kind::SpreadCarry => always([4, 2, 3]),

        Kind::Binary(Binary::Cmp | Binary::Test) => ([3, 2, 2], [9, 6, 5]),
        Kind::Binary(_) if stores => always([16, 7, 7]),
        Kind::Binary(_) if has_immediate => always([4, 3, 2]),
        Kind::Binary(_) => ([3, 2, 2], [9, 7, 6]),
        Kind::Unary(_) => ([3, 2, 2], [15, 7, 6]),
        Kind::Shift(Shift::Rcl | Shift::Rcr) if has_immediate => ([2, 2, 9], [15, 7, 10]),
        Kind::Shift(_) if has_immediate => ([2, 2, 3], [15, 7, 7]),
        Kind::Shift(_) => ([8, 5, 3], [20, 8, 7]),
        Kind::ShiftLeftDouble(_) | Kind::ShiftRightDouble(_) => ([0, 0, 3], [0, 0, 7]),
        Kind::Multiply { signed: false } if is_byte => ([74, 13, 12], [80, 16, 15]),
        Kind::Multiply { signed: true } if is_byte => ([89, 13, 12], [95, 16, 15]),
        Kind::Multiply { .. } | Kind::MultiplyBy(_) if is_dword => ([0, 0, 26], [0, 0, 29]),
        Kind::Multiply { signed: false } => ([125, 21, 17], [131, 24, 20]),
        Kind::Multiply { signed: true } | Kind::MultiplyBy(_) => ([141, 21, 17], [147, 24, 20]),
        Kind::Divide { .. } if is_dword => ([0, 0, 40], [0, 0, 43]),
        Kind::Divide { signed: false } if is_byte => ([85, 14, 14], [91, 17, 17]),
        Kind::Divide { signed: true } if is_byte => ([106, 17, 19], [112, 20, 22]),
        Kind::Divide { signed: false } => ([153, 22, 22], [159, 25, 25]),
        Kind::Divide { signed: true } => ([175, 25, 27], [181, 28, 30]),
        Kind::Decimal(Decimal::Aam) => always([83, 16, 17]),
        Kind::Decimal(Decimal::Aad) => always([60, 14, 19]),
        Kind::Decimal(Decimal::Aaa | Decimal::Aas) => always([8, 3, 4]),
        Kind::Decimal(_) => always([4, 3, 4]),
        Kind::BitTest(BitTest::Keep) => ([0, 0, 3], [0, 0, 9]),
        Kind::BitTest(_) => ([0, 0, 6], [0, 0, 11]),
        Kind::BitScan { .. } | Kind::Later(_) => always([0, 0, 25]),
        Kind::SetCarry(_) | Kind::ComplementCarry | Kind::SetDirection(_) => always([2, 2, 2]),
        Kind::SetInterrupts(_) | Kind::Halt | Kind::Wait => always([2, 3, 3]),

        Kind::Jump => ([15, 9, 9], [18, 13, 12]),
        Kind::Call => ([19, 9, 9], [21, 13, 12]),
        Kind::JumpIf(_) => always([4, 3, 3]),
        Kind::Loop(_) | Kind::JumpIfNoCount => always([5, 4, 7]),
        Kind::JumpFar => ([15, 13, 14], [24, 17, 19]),
        Kind::CallFar => ([28, 15, 19], [37, 18, 24]),
        Kind::Return => always([16, 13, 12]),
        Kind::ReturnFar => always([26, 17, 20]),
        Kind::Interrupt(_) => always([51, 25, 37]),
        Kind::InterruptIfOverflow | Kind::Invalid(_) | Kind::Trap(_) => always([4, 3, 3]),
        Kind::InterruptReturn => always([32, 19, 22]),
        Kind::Bound => always([0, 13, 10]),

        Kind::String(_) if instruction.repeat.is_some() => always(REPEAT_START.0),
        Kind::String(StringOp::Movs) => always([18, 5, 7]),
        Kind::String(StringOp::Cmps) => always([22, 8, 10]),
        Kind::String(StringOp::Stos) => always([11, 3, 4]),
        Kind::String(StringOp::Lods) => always([12, 5, 5]),
        Kind::String(StringOp::Scas) => always([15, 7, 7]),
        // With the wait for an 8 MHz expansion bus, which delay loops count on.
        Kind::String(StringOp::Ins | StringOp::Outs) | Kind::In | Kind::Out => always([10, 8, 26]),
        Kind::System(_) => ([0, 3, 10], [0, 11, 11]),
        Kind::X87 if has_x87 => {
            let cycles = super::x87::cycles_on_387(instruction.immediate as u16);
            always([3 * cycles, 3 * cycles, cycles])
        }
        Kind::X87 => ([2, 9, 9], [8, 9, 9]),
    };
    (Cycles(on_registers), Cycles(on_memory))
}
