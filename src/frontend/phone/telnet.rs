//! As much of Telnet as makes it a plain stream of bytes: the far end may echo, and nothing more.

const END_SUBNEGOTIATION: u8 = 240;
const SUBNEGOTIATION: u8 = 250;
const WILL: u8 = 251;
const WONT: u8 = 252;
const DO: u8 = 253;
const DONT: u8 = 254;
const COMMAND: u8 = 255;

const BINARY: u8 = 0;
const ECHO: u8 = 1;
const NO_GO_AHEAD: u8 = 3;

#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    Data,
    Command,
    Option {
        verb: u8,
    },
    Subnegotiation,
    SubnegotiationCommand,
}

#[derive(Debug, Default)]
pub struct Telnet {
    state: State,
    /// Each request is answered once, or two polite ends would go on for ever.
    answered: Vec<[u8; 2]>,
}

pub fn encode(data: &[u8], wire: &mut Vec<u8>) {
    for &byte in data {
        wire.extend(std::iter::repeat_n(byte, if byte == COMMAND { 2 } else { 1 }));
    }
}

impl Telnet {
    /// Returns the data, and adds what must be answered to `replies`.
    pub fn decode(&mut self, wire: &[u8], replies: &mut Vec<u8>) -> Vec<u8> {
        let mut data = Vec::new();
        for &byte in wire {
            self.state = match (self.state, byte) {
                (State::Data, COMMAND) => State::Command,
                (State::Data, _) | (State::Command, COMMAND) => {
                    data.push(byte);
                    State::Data
                }
                (State::Command, WILL..=DONT) => State::Option { verb: byte },
                (State::Option { verb }, option) => {
                    replies.extend(self.answer(verb, option).iter().flatten());
                    State::Data
                }
                (State::Subnegotiation, COMMAND) => State::SubnegotiationCommand,
                (State::SubnegotiationCommand, END_SUBNEGOTIATION) => State::Data,
                (State::Command, SUBNEGOTIATION)
                | (State::Subnegotiation | State::SubnegotiationCommand, _) => {
                    State::Subnegotiation
                }
                (State::Command, _) => State::Data,
            };
        }
        data
    }

    fn answer(&mut self, verb: u8, option: u8) -> Option<[u8; 3]> {
        let reply = match (verb, option) {
            _ if self.answered.contains(&[verb, option]) => return None,
            (WILL, BINARY | ECHO | NO_GO_AHEAD) => DO,
            (WILL, _) => DONT,
            (DO, BINARY | NO_GO_AHEAD) => WILL,
            (DO, _) => WONT,
            _ => return None,
        };
        self.answered.push([verb, option]);
        Some([COMMAND, reply, option])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_are_answered_once_and_kept_out_of_the_data() {
        let wire =
            b"a\xFF\xFB\x01b\xFF\xFD\x18\xFF\xFA\x18\x01\xFF\xF0\xFF\xFF\xFF\xFB\x01\xFF\xF1c";
        let (mut telnet, mut replies) = (Telnet::default(), Vec::new());
        let data: Vec<u8> =
            wire.chunks(2).flat_map(|cut| telnet.decode(cut, &mut replies)).collect();
        assert_eq!(data, b"ab\xFFc");
        encode(b"\xFFx", &mut replies);
        assert_eq!(replies, b"\xFF\xFD\x01\xFF\xFC\x18\xFF\xFFx");
    }
}
