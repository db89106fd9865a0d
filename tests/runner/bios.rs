use std::time::Duration;

use beige::{CpuModel, Disk, Error, Model, Pc, Stop};

use crate::common::{Scratch, data, pc_with};
use crate::{output, pc_running};

#[test]
fn each_machine_describes_itself() {
    // Equipment without the video bits, memory, INT 15h model, year, Amstrad firmware, game port.
    let expected = [
        "424D 0280 8600 0000 0000 00FF",
        "424D 0280 8600 0000 0000 00FF",
        "424D 0280 8600 0000 0000 00FF",
        "424D 0280 8600 0000 0000 00FF",
        "424D 0280 8600 1990 0100 00FF",
        "4241 0280 01FC 1990 0000 00FF",
        "4241 0280 00FA 1990 0000 00FF",
        "4243 0280 01FC 1990 0000 00FF",
    ];
    for (&model, expected) in Model::ALL.iter().zip(expected) {
        assert_eq!(output(pc_running("machine").model(model), ""), expected, "{model:?}");
    }
    let changed = pc_running("machine").memory_kb(256).floppies(1).joystick(true);
    assert_eq!(output(changed, ""), "5203 0100 01FC 1990 0000 00FC");
}

#[test]
fn the_roms_carry_their_marks() {
    for &model in Model::ALL {
        let pc = pc_running("echo").model(model).build().unwrap();
        let text = |segment, offset: u16| {
            (0..7).map(|index| pc.peek(segment, offset + index)).collect::<Vec<u8>>()
        };
        assert!(text(0xF000, 0xE00E).starts_with(b"IBM"));
        assert_eq!(pc.peek(0xF000, 0xC000) == 0x21, model == Model::Tandy);
        assert_eq!(text(0xFC00, 0x16) == b"Amstrad", model == Model::Amstrad);
        assert_eq!(text(0xF000, 0x16) == b"Amstrad", model == Model::Amstrad);
    }
}

#[test]
fn ten_seconds_bring_182_timer_ticks() {
    assert_eq!(output(pc_running("timer"), ""), "00B6");
}

#[test]
fn the_bios_marks_a_byte_after_a_second_and_takes_one_request_at_a_time() {
    assert_eq!(output(pc_running("event"), ""), "FFFF 0012");
}

#[test]
fn no_key_is_down_at_the_start() {
    // in al, 60h; mov ah, 4Ch; int 21h
    let mut pc = pc_with(&[("PORT.COM", [0xE4, 0x60, 0xB4, 0x4C, 0xCD, 0x21])]).build().unwrap();
    assert_eq!(pc.run_for(Duration::from_millis(50)).unwrap(), Stop::Exited(0x9C));
}

#[test]
fn the_battery_clock_remembers_the_drives() {
    // Two 1.44 MB drives; the equipment; the low byte of their sum with 640 KB, which is 0280h.
    for (index, expected) in [(0x10, 0x44), (0x14, 0x43), (0x2F, 0x09)] {
        // mov al, index; out 70h, al; in al, 71h; mov ah, 4Ch; int 21h
        let code = [0xB0, index, 0xE6, 0x70, 0xE4, 0x71, 0xB4, 0x4C, 0xCD, 0x21];
        let mut pc = pc_with(&[("CMOS.COM", code)]).build().unwrap();
        assert_eq!(pc.run_for(Duration::from_millis(50)).unwrap(), Stop::Exited(expected));
    }
}

#[test]
fn a_disk_that_is_a_folder_is_ready_but_has_no_sectors() {
    assert_eq!(output(pc_running("ready"), ""), "0001 0001 0401");
}

#[test]
fn a_call_to_expanded_memory_fails_politely() {
    // mov ah, 40h; int 67h; mov al, ah; mov ah, 4Ch; int 21h
    let code = [0xB4, 0x40, 0xCD, 0x67, 0x88, 0xE0, 0xB4, 0x4C, 0xCD, 0x21];
    let mut pc = pc_with(&[("EMS.COM", code)]).build().unwrap();
    assert_eq!(pc.run_for(Duration::from_millis(50)).unwrap(), Stop::Exited(0x84));
}

#[test]
fn the_modem_answers_through_int_14h() {
    assert!(output(pc_running("serial").model(Model::Cga), "").ends_with("OK"));
}

#[test]
fn a_fault_that_would_hang_a_real_pc_is_an_error_with_its_place() {
    let move_eax_ebx = [0x66, 0x89, 0xD8, 0xC3];
    let read_word_at_ffff = [0xA1, 0xFF, 0xFF, 0xC3];
    let jump_to_reset = [0xEA, 0x00, 0x00, 0xFF, 0xFF];
    for (code, expected) in [
        (&move_eax_ebx[..], ":0100 (66 89"),
        (&read_word_at_ffff, "end of a segment"),
        (&jump_to_reset, "restarted"),
    ] {
        let error = pc_with(&[("BAD.COM", code)])
            .cpu(CpuModel::I286)
            .build()
            .unwrap()
            .run_for(Duration::from_millis(50))
            .unwrap_err();
        assert!(matches!(&error, Error::Program(text) if text.contains(expected)), "{error}");
    }
}

/// The first sector of cylinder 1 is number 18, and head 1 adds 9.
const TEXT_OFFSET: usize = (18 + 9 + 1) * 512;

fn boot_image(text: &str) -> Vec<u8> {
    let mut image = std::fs::read(data("runner/boot.bin")).unwrap();
    image.resize(360 * 1024, 0);
    image[TEXT_OFFSET..][..text.len()].copy_from_slice(text.as_bytes());
    image
}

#[test]
fn a_boot_sector_reads_whichever_disk_is_in_the_drive() {
    for &model in Model::ALL {
        let disks = ["One.", "Two."].map(|text| Disk::from_image(boot_image(text)).unwrap());
        let mut pc = disks
            .into_iter()
            .fold(Pc::builder(), |pc, disk| pc.disk(disk))
            .model(model)
            .boot()
            .build()
            .unwrap();
        pc.type_keys("x{DISK 2}x").unwrap();
        assert_eq!(pc.run_for(Duration::from_secs(5)).unwrap(), Stop::WaitingForKey);
        assert_eq!(pc.screen().trim(), "One.One.Two.");
    }
}

#[test]
fn a_boot_sector_can_ask_for_sectors_of_1_kb() {
    let mut image = std::fs::read(data("runner/large.bin")).unwrap();
    image.resize(160 * 1024, 0);
    image[4096 + 2047] = b'!';
    let mut pc = Pc::builder().disk(Disk::from_image(image).unwrap()).boot().build().unwrap();
    assert_eq!(pc.run_for(Duration::from_secs(1)).unwrap(), Stop::WaitingForKey);
    assert_eq!(pc.screen().trim(), "!");
}

#[test]
fn sectors_reach_the_host_only_through_a_named_drive() {
    let scratch = Scratch::new();
    scratch.write("boot.img", boot_image("One."));
    scratch.beige(&["run", "boot.img", "--boot", "--keys", "{ESC}"]).exits(124);
    assert!(scratch.read("boot.img") == boot_image("One."));
    scratch.beige(&["run", "--drive", "A=boot.img", "--boot", "--keys", "{ESC}"]).exits(124);
    assert_eq!(&scratch.read("boot.img")[36 * 512..][..4], b"One.");
}
