//! The options that say what answers the modem.

use std::path::PathBuf;

use anyhow::Context;

use super::options::read_script;
use crate::frontend::phone::{Address, Bridge};
use crate::machine::serial::{BUILT_IN_BOARD, digits_of};
use crate::runner::Pc;

const TELNET_PORT: u16 = 23;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Modem")]
pub struct PhoneArgs {
    /// What answers a phone number: HOST:PORT (plain TCP), telnet://HOST[:PORT], a board script's
    /// file, or `builtin`. The built-in BBS has 555-0100; no other number leads anywhere
    #[arg(long, value_name = "NUMBER=TARGET", value_parser = parse_entry)]
    phone: Vec<(String, Target)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Target {
    BuiltIn,
    BoardFile(PathBuf),
    Tcp(Address),
}

impl PhoneArgs {
    /// Fills in the phone book of a PC that is built or loaded, and has not run yet.
    pub fn connect(&self, pc: &mut Pc) -> anyhow::Result<Bridge> {
        let mut bridge = Bridge::default();
        for (number, target) in &self.phone {
            match target {
                Target::BuiltIn => pc.add_board(number, BUILT_IN_BOARD)?,
                Target::BoardFile(path) => {
                    let script = read_script(path).with_context(|| {
                        format!("cannot read the board script {}", path.display())
                    })?;
                    pc.add_board(number, &script).with_context(|| path.display().to_string())?;
                }
                Target::Tcp(address) => bridge.map(pc, number, address.clone()),
            }
        }
        Ok(bridge)
    }
}

fn parse_entry(text: &str) -> Result<(String, Target), String> {
    let (number, target) = text
        .split_once('=')
        .filter(|(_, target)| !target.is_empty())
        .ok_or("write NUMBER=TARGET, as in 555-0199=localhost:2323")?;
    let digits = digits_of(number.as_bytes());
    if digits.is_empty() || number.contains(char::is_alphabetic) {
        return Err(format!("`{number}` is not a phone number"));
    }
    let target = if let Some(rest) = target.strip_prefix("telnet://") {
        let rest = rest.trim_end_matches('/');
        let (host, port) = if has_port(rest) { split_port(rest)? } else { (rest, TELNET_PORT) };
        tcp(host, port, true)
    } else if has_port(target) || target.starts_with("tcp://") {
        let (host, port) = split_port(target.trim_start_matches("tcp://"))?;
        tcp(host, port, false)
    } else if target == "builtin" {
        Target::BuiltIn
    } else {
        Target::BoardFile(target.into())
    };
    Ok((digits, target))
}

fn has_port(target: &str) -> bool {
    target.rsplit_once(':').is_some_and(|(_, port)| port.bytes().all(|byte| byte.is_ascii_digit()))
}

fn split_port(address: &str) -> Result<(&str, u16), String> {
    let split = address.rsplit_once(':').filter(|(host, _)| !host.is_empty());
    split
        .and_then(|(host, port)| Some((host, port.parse().ok()?)))
        .ok_or_else(|| format!("`{address}` is not HOST:PORT, with a port up to 65535"))
}

fn tcp(host: &str, port: u16, speaks_telnet: bool) -> Target {
    Target::Tcp(Address { host: host.trim_matches(['[', ']']).into(), port, speaks_telnet })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_form_of_a_target_tells_its_kind() {
        for (text, target) in [
            ("localhost:2323", tcp("localhost", 2323, false)),
            ("tcp://[::1]:9", tcp("::1", 9, false)),
            ("telnet://localhost/", tcp("localhost", 23, true)),
            ("builtin", Target::BuiltIn),
            (r"C:\boards\my.bbs", Target::BoardFile(r"C:\boards\my.bbs".into())),
        ] {
            assert_eq!(parse_entry(&format!("(1) 2-3={text}")), Ok(("123".into(), target)));
        }
        for bad in ["5", "5=", "home=x.bbs", "5=localhost:65536", "5=:23", "5=tcp://localhost"] {
            assert!(parse_entry(bad).is_err(), "{bad}");
        }
    }
}
