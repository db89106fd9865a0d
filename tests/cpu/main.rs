//! The CPU as programs see it.

#[path = "../common/mod.rs"]
mod common;

use common::{Ran, Scratch};

const MODELS: [&str; 4] = ["8088", "8086", "286", "386"];

fn run(program: &[u8], options: &[&str]) -> Ran {
    let arguments = [&["run", "TEST.COM", "--ui", "none"], options].concat();
    Scratch::new().write("TEST.COM", program).beige(&arguments)
}

#[test]
fn detection_code_tells_the_models_apart() {
    for (machine, answers) in [
        ("cga", "F000 F000 FFFE 0000 0002 0000 FFFF"),
        ("amstrad", "F000 F000 FFFE 0000 0002 0000 FFFF"),
        ("ega", "0000 0000 0000 0002 0000 0006 FFFF"),
        ("vga", "0000 7000 0000 0002 0000 0000 0000"),
    ] {
        let ran = run(include_bytes!("models.com"), &["--machine", machine]).exits(0);
        assert_eq!(ran.stdout.trim(), answers, "{machine}");
    }
}

#[test]
fn interrupts_and_traps_come_at_the_right_instruction() {
    for model in MODELS {
        run(include_bytes!("interrupts.com"), &["--cpu", model]).exits(0);
    }
}

#[test]
fn a_fault_on_the_286_leaves_what_the_chip_leaves() {
    run(include_bytes!("faults.com"), &["--cpu", "286"]).exits(0);
}

#[test]
fn the_386_forgives_faults_that_nobody_handles_and_says_so() {
    let ran = run(include_bytes!("lenient.com"), &[]).exits(0);
    ran.says("got away with an access past the end").says("got away with an instruction");
    // bswap ax, with a handler that exits with code 6
    let hooked = b"\xB8\x06\x25\xBA\x0B\x01\xCD\x21\x0F\xC8\xC3\xB4\x4C\xCD\x21";
    run(hooked, &[]).exits(6);
}

#[test]
fn the_386_instructions_give_the_results_that_dosbox_gives() {
    let ran = run(include_bytes!("wide.com"), &[]).exits(0);
    let wanted = include_str!("wide.txt");
    for (line, wanted) in ran.stdout.lines().zip(wanted.lines()) {
        assert_eq!(line, wanted);
    }
    assert_eq!(ran.stdout.lines().count(), wanted.lines().count());
}

#[test]
fn the_coprocessor_passes_its_checks() {
    run(include_bytes!("x87.com"), &[]).exits(0);
}

#[test]
fn protected_mode_ends_the_run_with_a_message() {
    // smsw ax; or al,1; lmsw ax
    let on_the_286 = b"\x0F\x01\xE0\x0C\x01\x0F\x01\xF0";
    // mov eax,cr0; or al,1; mov cr0,eax
    let on_the_386 = b"\x0F\x20\xC0\x0C\x01\x0F\x22\xC0";
    for (program, model) in [(on_the_286, "286"), (on_the_386, "386")] {
        run(program, &["--cpu", model]).exits(125).says("protected mode");
    }
}

#[test]
fn an_interrupt_with_no_vector_table_ends_the_run_with_a_message() {
    // lidt [106h]; int3; and a table of zeros
    run(b"\x0F\x01\x1E\x06\x01\xCC\0\0\0\0\0\0", &[]).exits(125).says("shut the processor down");
}

#[test]
fn a_program_may_run_in_video_memory_and_change_itself_there() {
    // Writes `mov al,7; retf` to B800:0, calls it, makes the 7 an 8, calls it again, and exits.
    let program = b"\x68\x00\xB8\x1F\x66\xC7\x06\0\0\xB0\x07\xCB\0\x9A\0\0\0\xB8\xFE\x06\x01\0\x9A\0\0\0\xB8\xB4\x4C\xCD\x21";
    run(program, &[]).exits(8);
}

#[test]
fn the_traces_show_instructions_and_interrupts() {
    // mov cx,2; rep es lodsb; mov ax,4C05h; int 21h
    let program = b"\xB9\x02\x00\xF3\x26\xAC\xB8\x05\x4C\xCD\x21";
    let ran = run(program, &["--trace", "cpu"]).exits(5).says(":0100  B90200         mov cx,2");
    assert_eq!(ran.stderr.matches("es rep lodsb").count(), 1, "{}", ran.stderr);
    run(program, &["--trace", "int"]).says("INT 21h AX=4C05h at ");
}
