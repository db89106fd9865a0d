//! The cache, the short cuts and the slicing of time must change nothing.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{Exit, PollWatch};
use crate::drives::Drives;
use crate::machine::clock::{PS_PER_MS, PS_PER_SECOND};
use crate::machine::cpu::{Cpu, CpuModel, Reg, Seg, flag};
use crate::machine::profile::{self, Model};
use crate::machine::video::{Video, VideoSetup};
use crate::machine::{Bus, FarPointer, Machine};

const MODELS: [CpuModel; 4] = [CpuModel::I8088, CpuModel::I8086, CpuModel::I286, CpuModel::I386];
const START: FarPointer = FarPointer::new(0x1000, 0x100);
const HANDLER: FarPointer = FarPointer::new(0x100, 0);
const SERVICE: FarPointer = FarPointer::new(0x200, 0);
const TICKS_ADDRESS: u32 = 0x46C;
/// `push ax`, `push ds`, `xor ax,ax`, `mov ds,ax`, `inc word [46Ch]`, `mov al,20h`, `out 20h,al`,
/// `pop ds`, `pop ax`, `iret`.
const COUNT_TICK: &[u8] = b"\x50\x1E\x31\xC0\x8E\xD8\xFF\x06\x6C\x04\xB0\x20\xE6\x20\x1F\x58\xCF";
/// `sti`, trap 1Ah, `iret`.
const TRAP_SERVICE: &[u8] = b"\xFB\xFE\x38\xBE\x1A\xCF";
/// `mov dx,3DAh`, `in al,dx`, `test al,8`, `jnz` back, and the same with `jz`.
const WAIT_FOR_RETRACE: &[u8] = b"\xBA\xDA\x03\xEC\xA8\x08\x75\xFB\xBA\xDA\x03\xEC\x24\x08\x74\xF8";
/// `xor ax,ax`, `mov es,ax`, `mov ax,[es:46Ch]`, `push ax`, `pop bx`, `cmp bx,[es:46Ch]`,
/// `je` back.
const WAIT_FOR_TICK: &[u8] =
    b"\x31\xC0\x8E\xC0\x26\xA1\x6C\x04\x50\x5B\x26\x3B\x1E\x6C\x04\x74\xF7";
/// `int 1Ah`, `mov bx,dx`, `int 1Ah`, `cmp bx,dx`, `je` back.
const ASK_FOR_TICK: &[u8] = b"\xCD\x1A\x89\xD3\xCD\x1A\x39\xD3\x74\xFA";

/// A PC with a colour card and no BIOS, whose every vector counts a tick.
fn machine(model: CpuModel, timer_count: u16, program: &[u8]) -> Machine {
    let setup = VideoSetup {
        card: Model::Cga.profile().card,
        second_card: None,
        monitor: None,
        memory_kb: None,
    };
    let video = Video::new(setup).unwrap();
    let mut bus = Bus::new(Model::Cga, profile::cycle_ps(model), 256, video, Drives::new(2), false);
    let [low, high] = timer_count.to_le_bytes();
    let chips = [(0x20, 0x13), (0x21, 8), (0x21, 1), (0x43, 0x34), (0x40, low), (0x40, high)];
    chips.into_iter().for_each(|(port, value)| bus.port_out(port, value));
    for (index, value) in (0..).zip([0x38, 0x28, 0x2D, 0x0A, 0x1F, 6, 0x19, 0x1C, 2, 7]) {
        bus.port_out(0x3D4, index);
        bus.port_out(0x3D5, value);
    }
    (0..=255).for_each(|vector| bus.set_vector(vector, HANDLER));
    bus.set_vector(0x1A, SERVICE);
    bus.write_bytes(HANDLER.linear(), COUNT_TICK);
    bus.write_bytes(SERVICE.linear(), TRAP_SERVICE);
    bus.write_bytes(START.linear(), program);
    let mut machine = Machine { cpu: Cpu::new(model, model == CpuModel::I386), bus };
    start_at(&mut machine, START.offset);
    machine
}

fn start_at(machine: &mut Machine, ip: u16) {
    for segment in [Seg::Cs, Seg::Ds, Seg::Es, Seg::Ss] {
        machine.cpu.set_segment(segment, START.segment);
    }
    machine.cpu.set_ip(ip);
    machine.cpu.set_flags(flag::INTERRUPT);
    machine.cpu.set_halted(false);
}

/// Does a runner's work up to `until_ps`, with every trap answered by the tick count. Returns the
/// number of traps.
fn drive(
    machine: &mut Machine,
    until_ps: u64,
    mut run: impl FnMut(&mut Machine, bool) -> Exit,
) -> u32 {
    let (mut traps, mut after_query) = (0, false);
    loop {
        let exit = run(machine, after_query);
        after_query = matches!(exit, Exit::Trap(_));
        let bus = &mut machine.bus;
        match exit {
            Exit::Time => return traps,
            Exit::Halted => {
                bus.clock.now_ps = bus.next_event_ps().clamp(bus.clock.now_ps, until_ps)
            }
            Exit::Trap(_) => {
                traps += 1;
                bus.clock.spend_cycles(100);
                machine.cpu.set_word(Reg::Dx, bus.read16(TICKS_ADDRESS));
            }
            Exit::Fault(_) => start_at(machine, START.offset),
        }
    }
}

fn run_plainly(machine: &mut Machine, until_ps: u64) {
    drive(machine, until_ps, |machine, _| machine.run_with(until_ps, |cpu, bus, _| cpu.step(bus)));
}

fn run_fast(machine: &mut Machine, until_ps: u64) -> u32 {
    let mut watch = PollWatch::default();
    drive(machine, until_ps, |machine, asked| machine.run_watching(until_ps, &mut watch, asked))
}

#[track_caller]
fn assert_same(plain: &Machine, other: &Machine, context: &str) {
    let summary = |Machine { cpu, bus }: &Machine| (bus.clock.now_ps, cpu.describe_next(bus));
    assert_eq!(summary(plain), summary(other), "{context}");
    let saved = |machine| minicbor_serde::to_vec(machine).unwrap();
    let (plain, other) = (saved(plain), saved(other));
    if plain != other {
        let at = plain.iter().zip(&other).take_while(|(plain, other)| plain == other).count();
        let near = |bytes: &[u8]| {
            bytes[at.saturating_sub(40)..(at + 24).min(bytes.len())].escape_ascii().to_string()
        };
        panic!("{context}: the states differ at {at}:\n{}\n{}", near(&plain), near(&other));
    }
}

fn seeded(seed: u64) -> TestRng {
    TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4))
}

/// Goes on for `BEIGE_FUZZ_SECONDS`, if that is set.
fn seeds(count: u64) -> impl Iterator<Item = u64> {
    let seconds = std::env::var("BEIGE_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let started = std::time::Instant::now();
    (0..).take_while(move |&seed| seed < count || started.elapsed().as_secs() < seconds)
}

/// A loop of random pieces, many of which write into it, and where each piece starts.
fn random_program(rng: &mut TestRng, model: CpuModel) -> (Vec<u8>, Vec<u16>) {
    const LENGTH: u16 = 160;
    let (mut program, mut starts) = (Vec::new(), Vec::new());
    while program.len() < usize::from(LENGTH) {
        starts.push(START.offset + program.len() as u16);
        let [low, high] = (START.offset + rng.random_range(0..LENGTH)).to_le_bytes();
        let [a, b, c, d]: [u8; 4] = rng.random();
        if model == CpuModel::I386 && d < 40 {
            program.push(0x66 + (d & 1));
        }
        let string = [0xA4, 0xA5, 0xA6, 0xA7, 0xAA, 0xAB, 0xAC, 0xAF][usize::from(a & 7)];
        let piece: &[u8] = match rng.random_range(0..27) {
            0..=3 => &[a & 0x3B, b | 0xC0],
            4..=5 => &[a & 0x3B, b & 0x3F | 0x40, c],
            6 => &[0x88 | a & 3, b & 0x3F | 0x80, c, d],
            7 => &[0xB8 | a & 7, low, high],
            8 => &[0x40 | a & 0x1F],
            9 => &[0x70 | a & 0x0F, (b & 0x1F).wrapping_sub(20)],
            10 => &[0xD0 | a & 3, b | 0xC0],
            11 => &[0xF6 | a & 1, b & 0x3F | 0xD0],
            12 => &[0x2E, 0xC6, 0x06, low, high, a],
            13 => &[0x2E, 0xFE, 0x06, low, high],
            14 => &[0xB9, b, c & 1, 0xFC | d & 1, 0xF2 | c >> 7, string],
            15 => &[0xBF, low, high, string],
            16 => &[0xB8, 0x00, 0xB8, 0x8E, 0xC0 | a & 0x18],
            17 => &[0xFA, 0x16, 0x17, 0xFB, 0x9C, 0x9D],
            18 => &[0xE8, 2, 0, 0xEB, 1, 0xC3],
            // A far jump to the next piece, under another CS.
            19 => {
                let next = START.offset + program.len() as u16 + 5 - 16 * u16::from(a & 1);
                &[0xEA, next as u8, (next >> 8) as u8, a & 1, 0x10]
            }
            20 => [WAIT_FOR_RETRACE, WAIT_FOR_TICK, ASK_FOR_TICK][usize::from(a % 3)],
            21 => &[0xD8 | a & 7, b],
            22 => &[0x0F, a & 0x3F | 0x80, b],
            // Random flags, by `POPF` and by `IRET`.
            23 => &[0xB8, a, b & !1 | u8::from(c < 8), 0x50, 0x9D, 0xF5, 0x9F, 0xE0 | d & 1, 0],
            24 => &[0x9C, 0x0E, 0xE8, 2, 0, 0xEB, 1, 0xCF],
            25 => &[0x50, 0x8F, b & 7 | 0x40, c, 0xD0, d & 0x3F | 0x40, a],
            _ => &[a, b, c],
        };
        program.extend(piece);
    }
    let back = (program.len() as u16 + 3).wrapping_neg().to_le_bytes();
    program.extend([0xE9, back[0], back[1]]);
    (program, starts)
}

#[test]
fn fuzz_programs_run_the_same_with_the_cache_without_it_and_in_slices() {
    for seed in seeds(64) {
        let (mut rng, model) = (seeded(seed), MODELS[seed as usize % 4]);
        let (program, starts) = random_program(&mut rng, model);
        let mut plain = machine(model, rng.random_range(200..4000), &program);
        let (mut fast, mut sliced) = (plain.clone(), plain.clone());
        let cycle_ps = plain.bus.clock.cycle_ps;
        for round in 0..24 {
            let until_ps = plain.bus.clock.now_ps + rng.random_range(1..6000) * cycle_ps;
            run_plainly(&mut plain, until_ps);
            run_fast(&mut fast, until_ps);
            while sliced.bus.clock.now_ps < until_ps {
                let cut_ps = sliced.bus.clock.now_ps + rng.random_range(1..300 * cycle_ps);
                run_fast(&mut sliced, cut_ps.min(until_ps));
            }
            assert_same(&plain, &fast, &format!("seed {seed}, round {round}"));
            assert_same(&plain, &sliced, &format!("seed {seed}, round {round}, sliced"));
            // Before it strays for good. A service may also load code over code.
            let (ip, loaded) =
                (starts[rng.random_range(0..starts.len())], rng.random_range(0..200));
            for machine in [&mut plain, &mut fast, &mut sliced] {
                start_at(machine, ip);
                machine.bus.write_bytes(START.linear(), program.get(..loaded).unwrap_or(&program));
            }
        }
    }
}

#[test]
fn fuzz_random_bytes_never_panic_or_stop_the_clock() {
    for seed in seeds(16) {
        let mut rng = seeded(seed);
        let bytes: Vec<u8> = (0..0x4000).map(|_| rng.random()).collect();
        let mut machine = machine(MODELS[seed as usize % 4], 1000, &bytes.repeat(4));
        for _ in 0..400 {
            start_at(
                &mut machine,
                rng.random::<u16>() | if rng.random_bool(0.1) { 0xFFF0 } else { 0 },
            );
            for register in [Reg::Ax, Reg::Cx, Reg::Dx, Reg::Bx, Reg::Sp, Reg::Bp, Reg::Si, Reg::Di]
            {
                let values =
                    [rng.random(), rng.random::<u16>().into(), 0, 0xFFFF, u32::MAX, 1 << 31];
                machine.cpu.set_dword(register, values[rng.random_range(0..values.len())]);
            }
            let until_ps = machine.bus.clock.now_ps + 300 * machine.bus.clock.cycle_ps;
            run_fast(&mut machine, until_ps);
            assert!(machine.bus.clock.now_ps >= until_ps);
        }
    }
}

/// `wait`, then `inc si`, over and over.
fn counting_waits(wait: &[u8]) -> Vec<u8> {
    [wait, &[0x46, 0xEB, (wait.len() as u8 + 3).wrapping_neg()]].concat()
}

#[test]
fn waiting_loops_are_skipped_exactly() {
    for wait in [WAIT_FOR_RETRACE, WAIT_FOR_TICK, ASK_FOR_TICK] {
        let mut plain = machine(CpuModel::I286, 20_000, &counting_waits(wait));
        let mut fast = plain.clone();
        for until_ps in [7, 19, 20, 41, 70].map(|ms| ms * PS_PER_MS) {
            run_plainly(&mut plain, until_ps);
            run_fast(&mut fast, until_ps);
            assert_same(&plain, &fast, &format!("{wait:02X?}"));
        }
        assert_eq!(fast.cpu.word(Reg::Si), 4);
    }
}

#[test]
fn polling_a_service_takes_few_calls_for_each_tick() {
    let mut machine = machine(CpuModel::I386, 0, &counting_waits(ASK_FOR_TICK));
    let traps = run_fast(&mut machine, 10 * PS_PER_SECOND);
    assert_eq!(machine.cpu.word(Reg::Si), 182);
    assert!(traps < 182 * 30, "{traps}");
}

#[test]
fn a_state_saved_in_the_middle_of_a_rep_that_overwrites_itself_goes_on_the_same() {
    // mov di,100h; mov cx,1000; mov al,46h (inc si); rep stosb
    let mut plain = machine(CpuModel::I386, 0, b"\xBF\x00\x01\xB9\xE8\x03\xB0\x46\xF3\xAA");
    let (mut cut, cycle_ps) = (plain.clone(), plain.bus.clock.cycle_ps);
    cut.run(2000 * cycle_ps);
    assert!(cut.cpu.is_repeating());
    let mut loaded: Machine =
        minicbor_serde::from_slice(&minicbor_serde::to_vec(&cut).unwrap()).unwrap();
    loaded.run(5500 * cycle_ps);
    run_plainly(&mut plain, 5500 * cycle_ps);
    assert_eq!(loaded.cpu.word(Reg::Cx), 0);
    assert_same(&plain, &loaded, "loaded");
}

#[test]
fn a_loop_takes_about_the_time_that_the_data_books_give() {
    // mov cx,1000; again: add ax,[bx]; loop again; hlt
    let program = b"\xB9\xE8\x03\x03\x07\xE2\xFC\xF4";
    for (model, cycles_a_round) in MODELS.into_iter().zip([18 + 17, 14 + 17, 7 + 10, 6 + 13]) {
        let mut machine = machine(model, 0, program);
        assert_eq!(machine.run(PS_PER_SECOND), Exit::Halted);
        let cycles = machine.bus.clock.now_ps / machine.bus.clock.cycle_ps;
        assert_eq!((cycles + 500) / 1000, cycles_a_round, "{model:?}");
    }
}

#[test]
fn a_segment_of_nothing_but_prefixes_lets_time_pass() {
    for model in MODELS {
        let mut machine = machine(model, 0, &[]);
        machine.bus.write_bytes(START.linear() - 0x100, &[0x2E; 0x1_0000]);
        machine.cpu.set_segment(Seg::Ss, 0x3000);
        assert_eq!(machine.run(PS_PER_MS), Exit::Time);
    }
}
