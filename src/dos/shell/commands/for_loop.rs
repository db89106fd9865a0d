//! FOR.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::dos::shell::agenda::Task;
use crate::dos::shell::failure::{Result, SYNTAX_ERROR};
use crate::dos::shell::words::{self, after_keyword};
use crate::dos::shell::{Turn, batch};
use crate::drives::split_last_name;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Loop {
    letter: u8,
    /// What is left of the set. Wildcards are expanded when their turn comes.
    members: VecDeque<Vec<u8>>,
    command: Vec<u8>,
}

pub fn run(turn: &mut Turn, tail: &[u8]) -> Result {
    if turn.loop_place().is_some() {
        turn.end_loop();
        return Err("FOR cannot be nested".into());
    }
    turn.push(Task::Loop(parse(tail).ok_or(SYNTAX_ERROR)?));
    Ok(())
}

fn parse(tail: &[u8]) -> Option<Loop> {
    let (&[b'%', letter], rest) = words::split_word(tail) else { return None };
    let rest = after_keyword(rest, "IN")?.trim_ascii_start().strip_prefix(b"(")?;
    let (set, rest) = rest.split_at(words::find_unquoted(rest, |byte| byte == b')')?);
    let command = after_keyword(&rest[1..], "DO")?.trim_ascii_start().to_vec();
    Some(Loop { letter, members: words::words(set, b"").map(Vec::from).collect(), command })
}

impl Loop {
    pub(in crate::dos::shell) fn go_on(mut self, turn: &mut Turn) -> Result {
        turn.dos.check_break(turn.machine)?;
        let Some(member) = self.members.pop_front() else { return Ok(()) };
        let (prefix, last) = split_last_name(&member);
        if words::has_wildcards(last) {
            let found = turn.find_files(&member).map(|(_, found)| found).unwrap_or_default();
            for entry in found.iter().rev() {
                self.members.push_front([prefix, &entry.name.to_bytes()].concat());
            }
            turn.push(Task::Loop(self));
            return Ok(());
        }
        let line = self.command_for(&member)?;
        turn.push(Task::Loop(self));
        turn.echo_and_run(line);
        Ok(())
    }

    fn command_for(&self, member: &[u8]) -> Result<Vec<u8>> {
        let (mut line, mut rest) = (Vec::new(), &self.command[..]);
        while let Some(place) = rest.windows(2).position(|pair| pair == [b'%', self.letter]) {
            line.extend([&rest[..place], member].concat());
            batch::check_length(&line)?;
            rest = &rest[place + 2..];
        }
        Ok([&line, rest].concat())
    }
}
