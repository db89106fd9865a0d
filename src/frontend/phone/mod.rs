//! Joins the modem to the TCP addresses that the user mapped, and to no others.

mod telnet;

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;

use crossbeam_channel::Receiver;

use crate::machine::serial::{BUILT_IN_NUMBER, Line, OutsideCall, Party};
use crate::runner::Pc;
use telnet::Telnet;

const CHUNK_BYTES: usize = 4096;
/// A far end that leaves this much unread has the call ended.
const UNSENT_LIMIT_BYTES: usize = 1 << 20;
/// Bounds what is read and dropped before a socket is closed.
const FAREWELL_CHUNKS: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    pub host: String,
    pub port: u16,
    pub speaks_telnet: bool,
}

#[derive(Debug, Default)]
pub struct Bridge {
    /// By the digits of the phone number.
    addresses: BTreeMap<String, Address>,
    call: Option<(OutsideCall, Link)>,
    reported_wrong_number: Option<String>,
}

#[derive(Debug)]
enum Link {
    /// Looking up a name blocks, so a thread does it.
    Connecting(Receiver<io::Result<Connection>>),
    Open(Connection),
}

#[derive(Debug)]
struct Connection {
    stream: TcpStream,
    telnet: Option<Telnet>,
    unsent: Vec<u8>,
}

impl Bridge {
    pub fn map(&mut self, pc: &mut Pc, digits: &str, address: Address) {
        pc.with_phone_line(|line| line.assign(digits, Party::Outside));
        self.addresses.insert(digits.into(), address);
    }

    /// Called before each slice of a run, and after the last.
    pub fn pump(&mut self, pc: &mut Pc) {
        let line = pc.state.machine.bus.serial.line();
        let mut notice = None;
        if line.wrong_number() != self.reported_wrong_number.as_deref() {
            self.reported_wrong_number = line.wrong_number().map(str::to_owned);
            notice = line.wrong_number().map(unmapped);
        }
        if self.call.is_some() || line.outside_call().is_some() {
            notice = pc.with_phone_line(|line| self.carry_call(line)).or(notice);
        }
        notice.into_iter().for_each(|notice| pc.state.machine.bus.log.notice(notice));
    }

    /// While true, a headless run keeps to real time.
    pub fn is_in_call(&self) -> bool {
        self.call.is_some()
    }

    /// Returns what the user should be told.
    fn carry_call(&mut self, line: &mut Line) -> Option<String> {
        let sent = line.take_sent_outside();
        if let Some((_, Link::Open(connection))) = &mut self.call {
            connection.send(&sent);
        }
        self.call.take_if(|(call, _)| line.outside_call() != Some(call));
        let call = line.outside_call()?.clone();
        // A loaded state may hold a call, or a number, from another run.
        let address = self.addresses.get(&call.number);
        let Some(address) = address.filter(|_| self.call.is_some() || line.is_ringing()) else {
            line.hang_up_from_outside();
            return address.is_none().then(|| unmapped(&call.number));
        };
        let (_, link) = self.call.get_or_insert_with(|| (call, Link::connect(address.clone())));
        let result = link.exchange(line);
        if !matches!(result, Ok(true)) {
            line.hang_up_from_outside();
            self.call = None;
        }
        result
            .err()
            .map(|error| format!("the call to {}:{} failed: {error}", address.host, address.port))
    }
}

fn unmapped(number: &str) -> String {
    format!(
        "the modem dialled {number}, which nobody has. The built-in BBS is at {BUILT_IN_NUMBER}; \
         `--phone {number}=builtin`, `=FILE` or `=HOST:PORT` maps this number"
    )
}

impl Link {
    fn connect(address: Address) -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        std::thread::spawn(move || sender.send(Connection::open(&address)).is_ok());
        Self::Connecting(receiver)
    }

    /// Returns whether the call goes on.
    fn exchange(&mut self, line: &mut Line) -> io::Result<bool> {
        match self {
            Self::Connecting(receiver) => {
                if let Ok(connection) = receiver.try_recv() {
                    *self = Self::Open(connection?);
                    line.answer_from_outside();
                }
                Ok(true)
            }
            Self::Open(connection) => connection.receive(line),
        }
    }
}

impl Connection {
    fn open(address: &Address) -> io::Result<Self> {
        let stream = TcpStream::connect((address.host.as_str(), address.port))?;
        stream.set_nonblocking(true)?;
        stream.set_nodelay(true)?;
        Ok(Self { stream, telnet: address.speaks_telnet.then(Telnet::default), unsent: Vec::new() })
    }

    /// A failure shows at the next read.
    fn send(&mut self, bytes: &[u8]) {
        match self.telnet {
            Some(_) => telnet::encode(bytes, &mut self.unsent),
            None => self.unsent.extend(bytes),
        }
        while let Ok(length @ 1..) = self.stream.write(&self.unsent) {
            self.unsent.drain(..length);
        }
    }

    /// Returns whether the far end is still there.
    fn receive(&mut self, line: &mut Line) -> io::Result<bool> {
        if self.unsent.len() > UNSENT_LIMIT_BYTES {
            return Err(io::Error::other("the far end has stopped reading"));
        }
        if !line.has_room() {
            return Ok(true);
        }
        let mut chunk = [0; CHUNK_BYTES];
        let bytes = match self.stream.read(&mut chunk) {
            Ok(0) => return Ok(false),
            Ok(length) => &chunk[..length],
            Err(error) => {
                return match error.kind() {
                    ErrorKind::WouldBlock | ErrorKind::Interrupted => Ok(true),
                    ErrorKind::ConnectionReset => Ok(false),
                    _ => Err(error),
                };
            }
        };
        match &mut self.telnet {
            Some(telnet) => line.deliver_from_outside(&telnet.decode(bytes, &mut self.unsent)),
            None => line.deliver_from_outside(bytes),
        }
        Ok(true)
    }
}

impl Drop for Connection {
    /// Closing with bytes unread resets the connection, and the far end may lose our last words.
    fn drop(&mut self) {
        let mut chunk = [0; CHUNK_BYTES];
        _ = (0..FAREWELL_CHUNKS).find(|_| !matches!(self.stream.read(&mut chunk), Ok(1..)));
    }
}
