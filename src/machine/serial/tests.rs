//! The port, the modem and a board together, driven through the registers.

use super::uart::register::*;
use super::uart::{line_control, line_status, modem_control, modem_status};
use super::*;
use crate::machine::clock::PS_PER_MS;

const ECHO_BOARD: &str = "say \"Hello\"\n:again\nsend \"> \"\nask line\nif line \"bye\" done\n\
                          say \"[{line}]\"\ngoto again\n:done\nsay \"Bye\"\n";

#[derive(Default)]
struct Bench {
    serial: Serial,
    now_ps: u64,
    heard: Vec<u8>,
    interrupts: u32,
}

impl Bench {
    fn with_board(script: &str) -> Self {
        let mut bench = Self::default();
        let board = Board::from_script(script.as_bytes()).unwrap();
        bench.serial.with_line(0, |line| line.assign("1-2", Party::Board(board)));
        bench.write(MODEM_CONTROL, modem_control::DTR);
        bench
    }

    fn online() -> Self {
        let mut bench = Self::with_board(ECHO_BOARD);
        assert_eq!(bench.talk("ATE0DT 12\r", 5000), "ATE0DT 12\r\r\nCONNECT 2400\r\nHello\r\n> ");
        bench
    }

    fn read(&mut self, register: u16) -> u8 {
        self.serial.read(register, self.now_ps)
    }

    fn write(&mut self, register: u16, value: u8) {
        self.serial.write(register, value, self.now_ps);
    }

    fn wait_ms(&mut self, duration_ms: u64) {
        self.now_ps += duration_ms * PS_PER_MS;
        self.interrupts += u32::from(self.serial.catch_up(self.now_ps));
    }

    fn listen_ms(&mut self, duration_ms: u64) {
        for _ in 0..duration_ms {
            self.wait_ms(1);
            if self.read(LINE_STATUS) & line_status::DATA_READY != 0 {
                let byte = self.read(DATA);
                self.heard.push(byte);
            }
        }
    }

    /// Types `text`, and returns what comes back by `duration_ms` after it.
    fn talk(&mut self, text: &str, duration_ms: u64) -> String {
        for byte in text.bytes() {
            self.write(DATA, byte);
            self.listen_ms(5);
        }
        self.listen_ms(duration_ms);
        String::from_utf8(std::mem::take(&mut self.heard)).unwrap()
    }

    fn has_carrier(&mut self) -> bool {
        self.read(MODEM_STATUS) & modem_status::CARRIER != 0
    }
}

#[test]
fn the_registers_start_idle_and_keep_only_their_own_bits() {
    let mut bench = Bench::default();
    assert_eq!([0, 1, 2, 3, 4, 5, 6, 7].map(|at| bench.read(at)), [0, 0, 1, 3, 0, 0x60, 0x30, 0]);
    for (register, kept) in [(INTERRUPT_ENABLE, 0x0F), (MODEM_CONTROL, 0x1F), (SCRATCH, 0xFF)] {
        bench.write(register, 0xFF);
        assert_eq!(bench.read(register), kept);
    }
    bench.write(LINE_CONTROL, line_control::DIVISOR_LATCH);
    assert_eq!([bench.read(0), bench.read(1)], [48, 0]);
}

#[test]
fn a_looped_byte_takes_the_time_of_its_bits_and_a_second_overruns_it() {
    let mut bench = Bench::default();
    // 300 baud with seven data bits, parity and two stop bits: 11 bits take 36.7 ms.
    for (register, value) in [(3, 0x80), (0, 0x80), (1, 1), (3, 0x0E), (4, 0x10), (0, 0xC1)] {
        bench.write(register, value);
    }
    bench.write(DATA, 0xC2);
    bench.wait_ms(36);
    assert_eq!(bench.read(LINE_STATUS), 0x00);
    bench.wait_ms(1);
    assert_eq!(bench.read(LINE_STATUS), 0x21);
    bench.wait_ms(37);
    assert_eq!([LINE_STATUS, DATA, LINE_STATUS].map(|at| bench.read(at)), [0x63, 0x42, 0x60]);
}

#[test]
fn loopback_wires_the_control_lines_to_the_status_lines_and_shows_a_break() {
    let mut bench = Bench::default();
    for (control, status) in [(0x10, 0x03), (0x1A, 0x99), (0x15, 0x6B), (0x11, 0x24)] {
        bench.write(MODEM_CONTROL, control);
        assert_eq!([MODEM_STATUS; 2].map(|at| bench.read(at)), [status, status & 0xF0]);
    }
    bench.write(LINE_CONTROL, line_control::BREAK);
    assert_eq!(bench.read(LINE_STATUS), 0x71);
}

#[test]
fn interrupts_need_out2_and_come_in_order_of_priority() {
    let mut bench = Bench::default();
    bench.write(MODEM_CONTROL, modem_control::LOOPBACK);
    bench.write(INTERRUPT_ENABLE, 0x0F);
    bench.write(DATA, 1);
    bench.write(DATA, 2);
    bench.wait_ms(10);
    assert_eq!(bench.interrupts, 0);
    bench.write(MODEM_CONTROL, modem_control::LOOPBACK | modem_control::OUT2);
    bench.wait_ms(1);
    assert_eq!(bench.interrupts, 1);
    for (cause, cure) in [(6, LINE_STATUS), (4, DATA), (2, SCRATCH), (0, MODEM_STATUS), (1, DATA)] {
        assert_eq!(bench.read(INTERRUPT_CAUSE), cause);
        bench.read(cure);
    }
    bench.write(DATA, 3);
    bench.wait_ms(1);
    assert_eq!(bench.interrupts, 2);
}

#[test]
fn commands_give_their_results() {
    let mut bench = Bench::default();
    assert_eq!(bench.talk("xat e0\r", 100), "xat e0\r\r\nOK\r\n");
    let too_long = format!("AT{}\r", "M".repeat(256));
    for (command, result) in [
        ("ATS7=45 S7?\r", "\r\n045\r\n\r\nOK\r\n"),
        ("A/", "\r\n045\r\n\r\nOK\r\n"),
        ("ATM0L1&K3\\N0%C1J\x08\r", "\r\nOK\r\n"),
        ("ATJ\r", "\r\nERROR\r\n"),
        ("ATS7=256\r", "\r\nERROR\r\n"),
        ("ATS128?\r", "\r\nERROR\r\n"),
        (&too_long, "\r\nERROR\r\n"),
        ("ATO\r", "\r\nNO CARRIER\r\n"),
        ("ATV0&W\r", "0\r"),
        ("ATQ1\r", ""),
        ("ATZ\r", "0\r"),
        ("AT&F\r", "\r\nOK\r\n"),
    ] {
        assert_eq!(bench.talk(command, 100), result, "{command}");
    }
}

#[test]
fn a_board_edits_lines_and_its_last_words_come_before_no_carrier() {
    let mut bench = Bench::online();
    assert!(bench.has_carrier());
    assert_eq!(bench.talk("ax\x08b\r", 200), "ax\x08 \x08b\r\n[ab]\r\n> ");
    assert_eq!(bench.talk("BYE\r", 200), "BYE\r\nBye\r\n\r\nNO CARRIER\r\n");
    assert!(!bench.has_carrier());
}

#[test]
fn the_escape_needs_silence_on_both_sides() {
    let mut bench = Bench::online();
    assert_eq!(bench.talk("a+++", 1100), "a+++");
    assert_eq!(bench.talk("+++a", 1100), "+++a");
    assert_eq!(bench.talk("+++", 1100), "+++\r\nOK\r\n");
    assert!(bench.has_carrier());
    assert_eq!(bench.talk("ATO\r", 1100), "\r\nCONNECT 2400\r\n");
    assert_eq!(bench.talk("+++", 1100), "+++\r\nOK\r\n");
    assert_eq!(bench.talk("ATH\r", 100), "\r\nOK\r\n");
    assert!(!bench.has_carrier());
}

#[test]
fn dropping_dtr_hangs_up_and_a_key_breaks_off_dialling() {
    let mut bench = Bench::online();
    bench.write(MODEM_CONTROL, 0);
    assert_eq!(bench.talk("", 100), "\r\nNO CARRIER\r\n");
    assert_eq!(bench.talk("ATD12\r\n", 500), "");
    assert_eq!(bench.talk("x", 100), "\r\nNO CARRIER\r\n");
}

#[test]
fn a_board_can_be_busy_and_slow_and_a_wrong_number_reaches_nobody() {
    let mut bench = Bench::with_board("version 1\nbusy 1\nspeed 1200\nsecret word\nkey k");
    bench.talk("ATE0\r", 100);
    assert_eq!(bench.talk("ATD12\r", 4000), "\r\nBUSY\r\n");
    assert_eq!(bench.talk("ATD13\r", 4000), "\r\nNO CARRIER\r\n");
    assert_eq!(bench.serial.line().wrong_number(), Some("13"));
    assert_eq!(bench.talk("ATD12\r", 4000), "\r\nCONNECT 1200\r\n");
    assert_eq!(bench.talk("abc\rk", 200), "...\r\nk\r\n\r\nNO CARRIER\r\n");
}

#[test]
fn a_program_that_reads_late_loses_nothing() {
    let mut bench = Bench::with_board(ECHO_BOARD);
    bench.talk("ATD12\r", 10);
    bench.wait_ms(60_000);
    assert_eq!(bench.talk("", 200), "\r\nCONNECT 2400\r\nHello\r\n> ");
}

#[test]
fn an_outside_call_that_nobody_carries_times_out() {
    let mut bench = Bench::default();
    bench.serial.with_line(0, |line| line.assign("7", Party::Outside));
    assert_eq!(bench.talk("ATS7=5D7\r", 7000), "ATS7=5D7\r");
    assert_eq!(bench.serial.line().outside_call().unwrap().number, "7");
    assert_eq!(bench.talk("", 500), "\r\nNO CARRIER\r\n");
    assert_eq!(bench.serial.line().outside_call(), None);
}

#[test]
fn a_bad_board_script_names_its_line() {
    for (script, message) in [
        ("say \"a\"\n\nshout", "line 3: `shout` is not a statement of a board script"),
        ("goto nowhere", "line 1: there is no label `:nowhere`"),
        ("send \"a", "line 1: the closing quote is missing"),
        ("pause 65536", "line 1: `65536` is not a number, or is too large"),
        ("version 2", "line 1: this is version 2; beige reads version 1"),
        (&"\n".repeat((1 << 20) + 1), "line 1: the board script is larger than the limit of 1 MB"),
    ] {
        assert_eq!(Board::from_script(script.as_bytes()).unwrap_err().to_string(), message);
    }
}
