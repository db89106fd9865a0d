use super::*;

fn probes_at(offset: u16) -> Probes {
    let mut probes = Probes::default();
    probes.start();
    go_to(&mut probes, offset);
    probes
}

fn go_to(probes: &mut Probes, offset: u16) {
    probes.set_place(Place::Code(FarPointer::new(0x1000, offset)));
}

fn lines(probes: &Probes) -> Vec<String> {
    probes.list().iter().map(Probe::to_string).collect()
}

#[test]
fn a_polling_loop_is_one_line_that_is_traced_once_it_has_stopped() {
    let mut probes = probes_at(0x100);
    probes.port_read(0x3BA, 0x80);
    go_to(&mut probes, 0x105);
    (0..410).for_each(|count| probes.port_read(0x3BA, 0x80 | count as u8 & 1));
    assert!(probes.take_trace(false).is_empty());
    probes.port_read(0x3BA, 0x00);
    let line = "1000:0100: 3BAh bit 7 read 412 times, changed: Hercules retrace";
    assert_eq!(probes.take_trace(true), [line]);
    assert!(probes.take_trace(true).is_empty());
}

#[test]
fn neighbouring_bytes_make_a_word_a_text_or_a_scan() {
    let mut probes = probes_at(0x100);
    (0x413..).zip([0x80, 0x02]).for_each(|(address, value)| probes.memory_read(address, value));
    (0xF_FFF5..).zip(*b"04/09/90").for_each(|(address, value)| probes.memory_read(address, value));
    (0xC_8000..0xE_0000).step_by(0x800).for_each(|address| probes.memory_read(address, 0xFF));
    let expected = [
        "1000:0100: memory size (0040:0013): 640 KB",
        "1000:0100: ROM date (F000:FFF5): \"04/09/90\"",
        "1000:0100: option ROM area (C800:0000): scanned up to D800:7800, which ends FFh",
    ];
    assert_eq!(lines(&probes), expected);
}

#[test]
fn a_test_write_is_kept_but_drawing_the_clock_and_the_rom_are_not() {
    let mut probes = probes_at(0x100);
    probes.memory_write(0xB_0000, 0x55);
    probes.memory_read(0xB_0000, 0xFF);
    go_to(&mut probes, 0x200);
    for address in 0xB_8000..0xB_9000 {
        probes.memory_read(address, 0);
        probes.memory_write(address, 1);
        probes.memory_read(address, 1);
        probes.memory_read(0x46C, address as u8);
        probes.port_read(0x40, address as u8);
    }
    probes.set_place(Place::Code(FarPointer::new(0xF000, 0xE000)));
    probes.memory_read(0x449, 3);
    let line = "1000:0100: test write to video memory at B000:0000: wrote 55h, read back FFh: no memory there";
    assert_eq!(lines(&probes), [line]);
}

#[test]
fn a_changed_answer_is_a_new_probe() {
    let mut probes = probes_at(0x100);
    [3, 3, 0x13].into_iter().for_each(|mode| probes.memory_read(0x449, mode));
    let answers: Vec<_> =
        probes.list().into_iter().map(|probe| (probe.answer, probe.times)).collect();
    assert_eq!(answers, [("03h".into(), 2), ("13h".into(), 1)]);
}

#[test]
fn the_record_stops_at_its_limit_and_says_so() {
    let mut probes = probes_at(0);
    for offset in 0..=RECORD_LIMIT as u16 {
        go_to(&mut probes, offset);
        probes.memory_read(0x449, 3);
    }
    let list = probes.list();
    assert_eq!(list.len(), RECORD_LIMIT + 1);
    assert_eq!(list[RECORD_LIMIT].answer, "left out: the limit is 1000");
}
