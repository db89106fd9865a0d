//! Calls to listeners of our own on the loopback address.

use std::io::{ErrorKind, Read, Write};
use std::net::TcpListener;
use std::time::Duration;

use super::common::{Ran, Scratch};

/// No dial tone to wait for: these calls run in real time.
const DIAL: &str = "copy \"ATS6=0D7\\r\"\n";

fn listen() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    (listener, address)
}

fn call(script: &str, phone: &str) -> Ran {
    Scratch::new()
        .write("T.SCR", script)
        .beige(&["run", "T.SCR", "--phone", phone, "--screen", "-"])
}

#[test]
fn a_slow_far_end_is_waited_for_and_hears_the_last_words() {
    let (listener, address) = listen();
    let server = std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        std::thread::sleep(Duration::from_millis(1500));
        stream.write_all(b"login:").unwrap();
        let mut heard = Vec::new();
        stream.read_to_end(&mut heard).unwrap();
        heard
    });
    let script = format!("{DIAL}match login: 30\ncopy \"ann\\255\\r\"\nreturn &E");
    call(&script, &format!("7={address}")).exits(0).says("ONLINE");
    assert_eq!(server.join().unwrap(), b"ann\xFF\r");
}

#[test]
fn a_telnet_far_end_that_hangs_up_is_heard_to_its_end() {
    let (listener, address) = listen();
    let server = std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        stream.write_all(b"Good\xFF\xFD\x18bye").unwrap();
        let mut answer = [0; 3];
        stream.read_exact(&mut answer).unwrap();
        answer
    });
    let script = format!("{DIAL}match \"NO CARRIER\" 30\nreturn &E");
    call(&script, &format!("7=telnet://{address}")).exits(0).says("Goodbye\nNO CARRIER");
    assert_eq!(&server.join().unwrap(), b"\xFF\xFC\x18");
}

#[test]
fn a_dial_string_cannot_name_an_address() {
    let (listener, address) = listen();
    let script = format!("copy \"ATDT{address}\\r\"\nmatch \"NO CARRIER\"\nreturn &E");
    call(&script, &format!("7={address}")).exits(0).says("which nobody has");
    listener.set_nonblocking(true).unwrap();
    assert_eq!(listener.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
}
