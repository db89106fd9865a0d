//! Instructions recorded from a real 8086 and a real 286 (the SingleStepTests suites), run through
//! the CPU's own source. `BEIGE_CPU_CASES` names a folder of `*.jsonl.gz` or `*.jsonl` files with
//! `8086`, `8088` or `286` in their names:
//!
//! ```text
//! BEIGE_CPU_CASES=FOLDER cargo test --release --test cpu_cases -- --ignored --nocapture
//! ```

#[expect(
    dead_code,
    unused_imports,
    reason = "the machine uses more of the CPU than these cases do"
)]
#[path = "../src/machine/cpu/mod.rs"]
mod cpu;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::ops::Range;
use std::path::Path;

use cpu::{CodeCache, Cpu, CpuBus, CpuModel, Reg, Seg};
use flate2::read::MultiGzDecoder;
use serde::Deserialize;

const HLT: u8 = 0xF4;
/// Enough for any `REP`.
const STEP_LIMIT: usize = 70_000;
const SHOWN_PER_OPCODE: usize = 2;
const REGISTERS: [(&str, Reg); 8] = [
    ("ax", Reg::Ax),
    ("cx", Reg::Cx),
    ("dx", Reg::Dx),
    ("bx", Reg::Bx),
    ("sp", Reg::Sp),
    ("bp", Reg::Bp),
    ("si", Reg::Si),
    ("di", Reg::Di),
];
const SEGMENTS: [(&str, Seg); 4] =
    [("es", Seg::Es), ("cs", Seg::Cs), ("ss", Seg::Ss), ("ds", Seg::Ds)];

#[derive(Deserialize)]
struct Case {
    opcode: String,
    name: String,
    bytes: Vec<u8>,
    flags_mask: u16,
    initial: Snapshot,
    #[serde(rename = "final")]
    last: Snapshot,
    exception: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
struct Snapshot {
    regs: BTreeMap<String, u16>,
    ram: Vec<(u32, u8)>,
}

/// All RAM, with ports that read FFh.
struct TestBus {
    ram: Vec<u8>,
    /// What may have been written since the case began.
    touched: Vec<Range<u32>>,
    code: Vec<Range<u32>>,
    changed_code: Vec<Range<u32>>,
}

impl TestBus {
    fn new(model: CpuModel) -> Self {
        let bytes = if model == CpuModel::I286 { 1 << 24 } else { 1 << 20 };
        Self { ram: vec![0; bytes], touched: vec![], code: vec![], changed_code: vec![] }
    }

    fn wrap(&self, address: u32) -> u32 {
        address % self.ram.len() as u32
    }

    fn holds_code(&self, addresses: &Range<u32>) -> bool {
        self.code.iter().any(|code| code.start < addresses.end && addresses.start < code.end)
    }

    fn clear(&mut self) {
        self.changed_code.append(&mut self.code);
        for address in self.touched.drain(..).flatten() {
            self.ram[address as usize] = 0;
        }
    }
}

impl CpuBus for TestBus {
    const HAS_TRAPS: bool = false;

    fn ram(&self, address: u32, length: usize) -> Option<&[u8]> {
        self.ram.get(address as usize..address as usize + length)
    }

    fn ram_mut(&mut self, address: u32, length: usize) -> Option<&mut [u8]> {
        let addresses = address..address + length as u32;
        if self.holds_code(&addresses) {
            return None;
        }
        let bytes = self.ram.get_mut(address as usize..addresses.end as usize)?;
        self.touched.push(addresses);
        Some(bytes)
    }

    fn read(&mut self, address: u32) -> u8 {
        self.peek(address)
    }

    fn write(&mut self, address: u32, value: u8) {
        let address = self.wrap(address);
        self.ram[address as usize] = value;
        self.touched.push(address..address + 1);
        if self.holds_code(&(address..address + 1)) {
            self.changed_code.push(address..address + 1);
        }
    }

    fn peek(&self, address: u32) -> u8 {
        self.ram[self.wrap(address) as usize]
    }

    fn watch_code(&mut self, addresses: Range<u32>) -> bool {
        let start = self.wrap(addresses.start);
        let end = start + addresses.len() as u32;
        self.code.push(start..end);
        end as usize <= self.ram.len()
    }

    fn has_changed_code(&self) -> bool {
        !self.changed_code.is_empty()
    }

    fn take_changed_code(&mut self) -> Option<Range<u32>> {
        self.changed_code.pop()
    }

    fn port_in(&mut self, _: u16) -> u8 {
        0xFF
    }

    fn port_out(&mut self, _: u16, _: u8) {}

    fn spend(&mut self, _: u64) {}

    fn has_event_within(&self, _: u64) -> bool {
        false
    }

    fn has_interrupt(&self) -> bool {
        false
    }
}

struct Rig {
    model: CpuModel,
    bus: TestBus,
    code: CodeCache<TestBus>,
}

impl Rig {
    fn load(&mut self, case: &Case) -> Cpu {
        self.bus.clear();
        for &(address, byte) in &case.initial.ram {
            self.bus.write(address, byte);
        }
        let (mut cpu, regs) = (Cpu::new(self.model, false), &case.initial.regs);
        REGISTERS.iter().for_each(|&(name, register)| cpu.set_word(register, regs[name]));
        SEGMENTS.iter().for_each(|&(name, segment)| cpu.set_segment(segment, regs[name]));
        cpu.set_ip(regs["ip"]);
        cpu.set_flags(regs["flags"]);
        cpu
    }

    /// One whole instruction, through the cache and its handlers or by the reference path.
    fn run_instruction(&mut self, cpu: &mut Cpu, is_cached: bool) {
        for _ in 0..STEP_LIMIT {
            let stop = match is_cached {
                true => cpu.run(&mut self.bus, &mut self.code, 1),
                false => cpu.step(&mut self.bus),
            };
            assert_eq!(stop, None);
            if !cpu.is_repeating() {
                return;
            }
        }
    }

    /// What differs from the recording.
    fn check(&mut self, case: &Case, is_cached: bool) -> Vec<String> {
        let mut cpu = self.load(case);
        self.run_instruction(&mut cpu, is_cached);
        let mut faults = self.compare_memory(case, &cpu);
        if self.model == CpuModel::I286 && !cpu.is_halted() {
            // The recorder fed the chip a HLT here, whatever the instruction had left in memory.
            self.bus.write(u32::from(cpu.segment(Seg::Cs)) * 16 + u32::from(cpu.ip()), HLT);
            self.run_instruction(&mut cpu, is_cached);
        }
        let words = REGISTERS.map(|(name, register)| (name, cpu.word(register), 0xFFFF));
        let segments = SEGMENTS.map(|(name, segment)| (name, cpu.segment(segment), 0xFFFF));
        let others = [("ip", cpu.ip(), 0xFFFF), ("flags", cpu.flags(), case.flags_mask)];
        for (name, actual, mask) in words.into_iter().chain(segments).chain(others) {
            let mut wanted = *case.last.regs.get(name).unwrap_or(&case.initial.regs[name]);
            if name == "flags" && self.model == CpuModel::I286 && !case.last.regs.contains_key(name)
            {
                wanted &= 0x0FFF;
            }
            if (actual ^ wanted) & mask != 0 {
                faults.push(format!("{name} is {actual:04X}, not {wanted:04X}"));
            }
        }
        faults
    }

    /// Every byte that the recording names, and every other that was written.
    fn compare_memory(&self, case: &Case, cpu: &Cpu) -> Vec<String> {
        let touched = self.bus.touched.iter().cloned().flatten().map(|address| (address, 0));
        let recorded = case.initial.ram.iter().chain(&case.last.ram).copied();
        let wanted: BTreeMap<u32, u8> = touched.chain(recorded).collect();
        let pushed_flags = self.pushed_flags(case, cpu);
        let mut faults = Vec::new();
        for (address, wanted) in wanted {
            let half = pushed_flags.and_then(|places| places.iter().position(|&at| at == address));
            let mask = half.map_or(0xFF, |half| case.flags_mask.to_le_bytes()[half]);
            let actual = self.bus.peek(address);
            if (actual ^ wanted) & mask != 0 {
                faults.push(format!("[{address:05X}] is {actual:02X}, not {wanted:02X}"));
            }
        }
        faults
    }

    /// Where an interrupt pushed the two bytes of the flags, some of which are undefined.
    fn pushed_flags(&self, case: &Case, cpu: &Cpu) -> Option<[u32; 2]> {
        let (segment, top) = (u32::from(cpu.segment(Seg::Ss)), cpu.word(Reg::Sp));
        // The 8086's cases do not name their divide errors.
        let interrupted =
            case.exception.is_some() || top == case.initial.regs["sp"].wrapping_sub(6);
        let place = |above| self.bus.wrap(segment * 16 + u32::from(top.wrapping_add(above)));
        interrupted.then(|| [place(4), place(5)])
    }
}

fn model_of(file_name: &str) -> Option<CpuModel> {
    let models = [("286", CpuModel::I286), ("8086", CpuModel::I8086), ("8088", CpuModel::I8088)];
    let (_, model) = models.into_iter().find(|(name, _)| file_name.contains(name))?;
    file_name.contains(".jsonl").then_some(model)
}

/// How many cases the file has, and how many of them failed.
fn run_file(path: &Path, model: CpuModel) -> (usize, usize) {
    let file = File::open(path).unwrap();
    let reader: Box<dyn Read> = match path.extension() {
        Some(extension) if extension == "gz" => Box::new(MultiGzDecoder::new(file)),
        _ => Box::new(file),
    };
    let mut rig = Rig { model, bus: TestBus::new(model), code: CodeCache::default() };
    let (mut count, mut failures) = (0, BTreeMap::<String, usize>::new());
    for line in BufReader::new(reader).lines() {
        let case: Case = serde_json::from_str(&line.unwrap()).unwrap();
        count += 1;
        let faults = [true, false].map(|is_cached| rig.check(&case, is_cached));
        if let Some(faults) = faults.iter().find(|faults| !faults.is_empty()) {
            let failed = failures.entry(case.opcode).or_default();
            *failed += 1;
            if *failed <= SHOWN_PER_OPCODE {
                let shown = faults[..faults.len().min(6)].join("; ");
                println!("line {count}, {} {:02X?}: {shown}", case.name, case.bytes);
            }
        }
    }
    if !failures.is_empty() {
        println!("failures by opcode: {failures:?}");
    }
    (count, failures.values().sum())
}

#[test]
#[ignore = "needs the recorded cases: set BEIGE_CPU_CASES"]
fn every_recorded_case_passes() {
    let folder = std::env::var_os("BEIGE_CPU_CASES").expect("BEIGE_CPU_CASES names no folder");
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let (mut all, mut all_failed) = (0, 0);
    for path in paths {
        let name = path.file_name().unwrap().to_string_lossy();
        let Some(model) = model_of(&name) else { continue };
        let (count, failed) = run_file(&path, model);
        println!("{name}: {} of {count} cases passed, {failed} failed", count - failed);
        (all, all_failed) = (all + count, all_failed + failed);
    }
    println!("in all: {} of {all} cases passed, {all_failed} failed", all - all_failed);
    assert!(all > 0, "the folder holds no cases");
    assert_eq!(all_failed, 0);
}
