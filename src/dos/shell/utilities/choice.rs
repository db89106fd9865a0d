//! CHOICE.

use serde::{Deserialize, Serialize};

use super::{Progress, Utility};
use crate::dos::DosError;
use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::{Failure, Result};
use crate::dos::shell::{Turn, words};
use crate::machine::Wait;
use crate::machine::clock::PS_PER_SECOND;

const FAILED: u8 = 255;
const BELL: &str = "\x07";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Choice {
    keys: Vec<u8>,
    heeds_case: bool,
    /// The key that is taken for pressed, and when.
    timeout: Option<(u8, u64)>,
}

pub fn run(turn: &mut Turn, tail: &[u8]) -> Result {
    turn.shell.error_level = FAILED;
    let mut choice = Choice { keys: b"YN".to_vec(), heeds_case: false, timeout: None };
    let (mut prompt, mut shows_keys) = (Vec::new(), true);
    let mut rest = tail;
    while let Some(start) = words::find_unquoted(rest, |byte| byte == b'/') {
        prompt.extend(rest[..start].trim_ascii_start());
        let length = rest[start + 1..].iter().take_while(|byte| !b" \t/".contains(byte)).count();
        let switch;
        (switch, rest) = rest[start..].split_at(length + 1);
        let value = switch.get(2..).unwrap_or_default();
        match (switch.get(1).map(u8::to_ascii_uppercase), value.strip_prefix(b":").unwrap_or(value))
        {
            (Some(b'N'), []) => shows_keys = false,
            (Some(b'S'), []) => choice.heeds_case = true,
            (Some(b'C'), keys @ [_, ..]) if keys.len() < FAILED.into() => choice.keys = keys.into(),
            (Some(b'T'), [key, b',', seconds @ ..]) => {
                let seconds: u8 =
                    words::number(seconds).ok_or_else(|| words::invalid_switch(switch))?;
                let at_ps = turn.machine.bus.clock.now_ps + u64::from(seconds) * PS_PER_SECOND;
                choice.timeout = Some((*key, at_ps));
            }
            _ => return Err(words::invalid_switch(switch)),
        }
    }
    prompt.extend(rest.trim_ascii_start());
    prompt.retain(|&byte| byte != b'"');
    if !choice.heeds_case {
        choice.keys.make_ascii_uppercase();
    }
    if choice.timeout.is_some_and(|(key, _)| choice.place_of(key).is_none()) {
        return Err("The key of /T is not among the choices".into());
    }
    if shows_keys {
        let keys: Vec<&[u8]> = choice.keys.chunks(1).collect();
        prompt.extend([b"[", &keys.join(&b',')[..], b"]?"].concat());
    }
    turn.print(prompt);
    // What Ctrl-C leaves.
    turn.shell.error_level = 0;
    turn.push(Task::Utility(Utility::Choice(choice)));
    Ok(())
}

impl Choice {
    fn place_of(&self, key: u8) -> Option<usize> {
        let key = if self.heeds_case { key } else { key.to_ascii_uppercase() };
        self.keys.iter().position(|&known| known == key)
    }

    pub(super) fn go_on(&mut self, turn: &mut Turn) -> Result<Progress> {
        let now_ps = turn.machine.bus.clock.now_ps;
        let key = match (turn.read_key(), self.timeout) {
            (_, Some((key, at_ps))) if now_ps >= at_ps => key,
            (Err(DosError::Blocked(Wait::Key)), Some((_, at_ps))) => {
                return Err(Failure::Dos(DosError::Blocked(Wait::KeyOrUntil { at_ps })));
            }
            (key, _) => key?,
        };
        let Some(place) = self.place_of(key) else {
            turn.dos.console.show(&mut turn.machine.bus, BELL.as_bytes());
            return Ok(Progress::Going);
        };
        turn.print_line([self.keys[place]]);
        turn.shell.error_level = u8::try_from(place + 1).unwrap_or(FAILED);
        Ok(Progress::Done)
    }
}
