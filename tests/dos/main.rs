//! The built-in DOS. Most of the programs here check themselves: see `check.inc`.

#[path = "../common/mod.rs"]
mod common;

use std::time::Duration;

use beige::{Builder, Disk, Model, Pc, Stop};
use common::{Scratch, fuzz, pc_with};

const CHILD: &[u8] = include_bytes!("child.exe");
const WRITER: &[u8] = include_bytes!("writer.com");
const FILTER: &[u8] = include_bytes!("filter.com");

fn program(bytes: &[u8]) -> Builder {
    pc_with(&[("TEST.COM", bytes)])
}

#[track_caller]
fn ends_with(code: u8, builder: Builder, keys: &str) -> Pc {
    let mut pc = builder.build().unwrap();
    pc.type_keys(keys).unwrap();
    let stop = pc.run_for(Duration::from_secs(60)).unwrap();
    assert_eq!(stop, Stop::Exited(code), "\n{}", pc.screen().trim_end());
    pc
}

#[track_caller]
fn passes(builder: Builder) -> Pc {
    ends_with(0, builder, "")
}

fn start_error(builder: Builder) -> String {
    builder.build().and_then(|mut pc| pc.run()).unwrap_err().to_string()
}

fn windows_program() -> Vec<u8> {
    let mut file = CHILD[..32].to_vec();
    file.resize(0x3C, 0);
    [&file, &b"\x40\0\0\0PE\0\0"[..]].concat()
}

#[test]
fn handles_folders_and_attributes() {
    let pc = passes(program(include_bytes!("handles.com")));
    assert_eq!(pc.written_files(), ["C:\\B.TXT"]);
    assert_eq!(pc.read_file("C:\\B.TXT").unwrap(), b"hel\0\0!");
}

#[test]
fn searches() {
    passes(program(include_bytes!("find.com")));
}

#[test]
fn file_control_blocks() {
    let pc = passes(program(include_bytes!("fcbs.com")));
    assert_eq!(pc.read_file("C:\\XATA.DAT").unwrap(), b"abcdabcdef");
}

#[test]
fn the_memory_chain_on_the_smallest_and_the_largest_pc() {
    for (model, memory_kb) in [(Model::Cga, 64), (Model::Vga, 640)] {
        passes(program(include_bytes!("memory.com")).model(model).memory_kb(memory_kb));
    }
}

#[test]
fn what_a_program_starts_with() {
    passes(program(include_bytes!("start.com")).argument("b:one.c").argument("q:two"));
}

#[test]
fn children_overlays_and_resident_programs() {
    let parent = &include_bytes!("exec.com")[..];
    let files = [("EXEC.COM", parent), ("CHILD.EXE", CHILD), ("WIN.EXE", &windows_program())];
    assert_eq!(passes(pc_with(&files)).read_file("C:\\OUT.TXT").unwrap(), b" hi hi Xi");
}

#[test]
fn the_console_edits_lines_and_calls_handlers() {
    let keys = "{WAIT 1s}a{F1}{CTRL+C}{CTRL+C}bonx{BS}ex{ENTER}two{ENTER}{F6}{ENTER}{CTRL+BREAK}";
    let pc = ends_with(255, program(include_bytes!("console.com")), keys);
    assert_eq!(pc.screen().trim_end(), "a^C\ntwo\n^Z\nl0ud    text^C");
    assert_eq!(pc.peek(0xB800, 3 * 160 + 17), 0x0E);
}

#[test]
fn the_console_goes_through_hooks_on_the_bios() {
    assert_eq!(passes(program(include_bytes!("hooks.com"))).screen().trim_end(), "SHOUT");
}

#[test]
fn critical_errors_go_to_the_programs_handler() {
    let disk = Disk::from_files([("TEST.COM", include_bytes!("critical.com"))]).unwrap();
    ends_with(255, Pc::builder().disk(disk.write_protected()).start("TEST.COM"), "");
}

#[test]
fn a_divide_overflow_ends_the_program() {
    const DIVIDE_BY_ZERO: &[u8] = b"\x31\xC9\xF7\xF1";
    let errors = ends_with(255, program(DIVIDE_BY_ZERO), "").take_error_output();
    assert_eq!(errors.trim_ascii(), b"Divide overflow");
}

#[test]
fn the_mouse() {
    let keys = "{WAIT 1s}{MOUSE 16384 16384 1}{WAIT 1s}{MOUSE 16384 16384 0}{WAIT 1s}x\
                {WAIT 1s}{MOUSE 65535 32768 0}{WAIT 1s}x";
    ends_with(0, program(include_bytes!("mouse.com")), keys);
}

#[test]
fn sectors_and_drive_parameters() {
    let mut image = vec![0; 360 * 1024];
    for fat in [512, 3 * 512] {
        image[fat..fat + 3].copy_from_slice(b"\xFD\xFF\xFF");
    }
    passes(program(include_bytes!("sectors.com")).drive('B', Disk::from_image(image).unwrap()));
}

#[test]
fn later_calls_fail_on_an_older_dos() {
    for (major, minor, working) in [(2, 11, 0), (3, 10, 1), (3, 30, 3), (5, 0, 7)] {
        ends_with(working, program(include_bytes!("version.com")).dos_version(major, minor), "");
    }
}

#[test]
fn an_unsupported_call_is_named_once() {
    let scratch = Scratch::new();
    scratch.write("TEST.COM", include_bytes!("version.com"));
    scratch.beige(&["run", "TEST.COM", "--report", "report.json"]).exits(7);
    assert_eq!(scratch.read_text("report.json").matches("INT 21h AX=5F02h").count(), 1);
}

#[test]
fn a_filter_behaves_as_a_unix_command() {
    let scratch = Scratch::new();
    scratch.write("UP.COM", FILTER);
    let input = "größer\n".repeat(200);
    let ran = scratch.beige_with_input(&["run", "UP.COM", "--ui", "none"], input.as_bytes());
    let ran = ran.exits(200);
    assert_eq!((ran.stdout.replace('\r', ""), &*ran.stderr), ("GRÖßER\n".repeat(200), "file"));
}

#[test]
fn standard_output_is_a_file_unless_the_user_looks_at_the_screen() {
    let scratch = Scratch::new();
    scratch.write("BASIC.COM", include_bytes!("stdout.com"));
    assert_eq!(scratch.beige(&["run", "BASIC.COM"]).exits(0).stdout, "file");
    assert_eq!(scratch.beige(&["run", "BASIC.COM", "--screen", "-"]).exits(0).stdout.trim(), "!");
}

#[test]
fn the_library_can_redirect_input() {
    let mut pc = program(FILTER).build().unwrap();
    pc.redirect_input(b"one\r\ntwo\r\n");
    assert_eq!(pc.run().unwrap(), Stop::Exited(2));
    assert_eq!(pc.take_output(), b"ONE\r\nTWO\r\n");
}

#[test]
fn no_input_at_all_counts_as_a_device() {
    let mut pc = program(FILTER).build().unwrap();
    pc.redirect_input(b"");
    assert_eq!((pc.run().unwrap(), pc.take_error_output()), (Stop::Exited(0), Vec::new()));
}

#[test]
fn a_full_disk_gives_a_short_write() {
    let disk = Disk::blank(32 * 1024);
    let pc = ends_with(32, program(WRITER).drive('C', disk).argument("c:out"), "x");
    assert_eq!(pc.read_file("C:\\OUT").unwrap().len(), 32 * 1024);
}

#[test]
fn open_files_have_a_memory_limit() {
    passes(program(include_bytes!("huge.com")).drive('C', Disk::blank(500 << 20)));
}

#[test]
fn a_run_that_is_cut_short_keeps_the_old_file() {
    let scratch = Scratch::new();
    scratch.write("W.COM", WRITER).write("c/OLD", "precious");
    for name in ["c:old", "c:new"] {
        let ran = scratch.beige(&["run", "W.COM", "--drive", "C=c", "--", name]);
        ran.exits(124).says("was still being written");
    }
    assert_eq!(std::fs::read_dir(scratch.path("c")).unwrap().count(), 1);
    assert_eq!(scratch.read_text("c/OLD"), "precious");
    scratch.beige(&["run", "W.COM", "--drive", "C=c", "--keys", "x", "--", "c:old"]).exits(100);
    assert_eq!(scratch.read("c/OLD").len(), 100_000);
}

#[test]
fn a_file_stays_on_the_floppy_that_it_was_opened_on() {
    let second = Disk::from_files([("OUT", "second")]).unwrap();
    let mut pc = ends_with(100, program(WRITER).disk(second).argument("out"), "{WAIT 9s}{DISK 2}x");
    assert_eq!(pc.read_file("A:\\OUT").unwrap(), b"second");
    pc.insert_disk(1).unwrap();
    assert_eq!(pc.read_file("A:\\OUT").unwrap().len(), 100_000);
}

#[test]
fn a_saved_state_holds_open_files() {
    let mut pc = program(WRITER).argument("c:out").build().unwrap();
    assert_eq!(pc.run().unwrap(), Stop::WaitingForKey);
    let mut pc = Pc::load_state(&pc.save_state().unwrap()).unwrap();
    pc.type_keys("x").unwrap();
    assert_eq!(pc.run().unwrap(), Stop::Exited(100));
    assert_eq!(pc.read_file("C:\\OUT").unwrap().len(), 100_000);
}

#[test]
fn an_installer_notices_the_second_disk_and_its_label() {
    let first = Disk::from_files([("TEST.COM", include_bytes!("swap.com"))]).unwrap();
    let second = Disk::from_files([("TWO.DAT", "2")]).unwrap();
    let pc = Pc::builder().disk(first.with_label("DISK1")).disk(second.with_label("DISK2"));
    ends_with(0, pc.clone().start("TEST.COM"), "x");
    ends_with(0, pc.swap_disks(false).start("TEST.COM"), "x{WAIT 1s}{DISK 2}x");
}

#[test]
fn free_space_on_a_huge_disk_does_not_overflow() {
    let pc = program(include_bytes!("start.com")).argument("b:one.c").argument("q:two");
    passes(pc.drive('C', Disk::blank(1 << 42)));
}

#[test]
fn a_program_that_cannot_load_says_why() {
    let error = |bytes: &[u8]| start_error(pc_with(&[("BAD.EXE", bytes)]));
    assert!(error(&windows_program()).contains("a Windows program"));
    assert!(error(&CHILD[..40]).contains("damaged EXE file"));
    assert!(error(&[0x90; 65_281]).contains("not 65281"));
    assert!(start_error(program(&[0x90; 65_000]).memory_kb(64)).contains("not enough memory"));
    assert!(start_error(program(CHILD).argument(&"x".repeat(126))).contains("126"));
    ends_with(42, program(CHILD).argument(&"x".repeat(125)), "");
}

/// Runs whatever the bytes turn out to be for a moment. Any ending will do but a panic.
fn survive(files: &[(&str, &[u8])]) {
    if let Ok(mut pc) = pc_with(files).model(Model::Cga).build() {
        pc.run_for(Duration::from_millis(50)).ok();
    }
}

#[test]
fn fuzz_executables() {
    fuzz(&[CHILD, &windows_program()], 150, |bytes| survive(&[("A.EXE", bytes)]));
}

#[test]
fn fuzz_calls() {
    let sample: Vec<u8> = (0..=0x6C_u8)
        .filter(|function| ![0, 1, 7, 8, 0x0A, 0x0C, 0x31, 0x4C].contains(function))
        .flat_map(|function| [0x21, 0, function, 5, 0, 9, 0, 0x5C, 0])
        .chain((0..0x27).flat_map(|function| [0x33, function, 0, 1, 0, 9, 0, 9, 0]))
        .collect();
    // Each nine bytes are a vector, and AX, BX, CX and DX.
    let call = |row: &[u8]| {
        let load = |(opcode, word): (u8, &[u8])| [&[opcode], word].concat();
        let loads = [0xB8, 0xBB, 0xB9, 0xBA].into_iter().zip(row[1..].chunks(2)).flat_map(load);
        loads.chain([0xCD, if row[0] == 0x33 { 0x33 } else { 0x21 }]).collect::<Vec<u8>>()
    };
    let start = |from: usize| &sample[from * 9..];
    fuzz(&[0, 20, 50, 70, 100].map(start), 100, |bytes| {
        const NAME_A_FILE: &[u8] = b"\xC7\x06\x5C\x00\x00A\xC7\x06\x5E\x00  ";
        let code: Vec<u8> = bytes.chunks_exact(9).flat_map(call).collect();
        survive(&[("A.COM", &[NAME_A_FILE, &code, b"\xCD\x20"].concat())]);
    });
}

#[test]
fn fuzz_random_bytes_as_a_program() {
    fuzz(&[b"seed"], 40, |seed| {
        let mut state =
            seed.iter().fold(1_u32, |sum, &byte| sum.wrapping_mul(31) ^ u32::from(byte));
        let noise = std::iter::repeat_with(|| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            // Now and then a call of DOS, which pure noise would hardly ever make.
            if state >> 28 == 0 { [0xCD, 0x21] } else { ((state >> 12) as u16).to_le_bytes() }
        });
        survive(&[("A.COM", &noise.take(500).flatten().collect::<Vec<u8>>())]);
    });
}
