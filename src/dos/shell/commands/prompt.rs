//! PROMPT, and the prompt itself.

use super::{clock, settings};
use crate::dos::shell::Turn;
use crate::dos::shell::failure::Result;

pub fn run(turn: &mut Turn, tail: &[u8]) -> Result {
    let text = tail.trim_ascii_start();
    turn.set_variable(b"PROMPT", text.strip_prefix(b"=").unwrap_or(text))
}

impl Turn<'_> {
    /// ECHO OFF hides it.
    pub(in crate::dos::shell) fn show_prompt(&mut self) {
        if !self.shell.echoes {
            return;
        }
        let mut template = self.variable(b"PROMPT").unwrap_or(b"$N$G".into()).into_iter();
        let mut prompt = b"\r\n".to_vec();
        while let Some(byte) = template.next() {
            match byte {
                b'$' => {
                    prompt.extend(template.next().into_iter().flat_map(|code| self.field(code)))
                }
                _ => prompt.push(byte),
            }
        }
        self.print(prompt);
    }

    fn field(&mut self, code: u8) -> Vec<u8> {
        let drives = &self.machine.bus.drives;
        match code.to_ascii_uppercase() {
            b'P' => {
                drives.current_folder(drives.current()).map_or(Vec::new(), |path| path.to_bytes())
            }
            b'N' => vec![drives.current().letter() as u8],
            b'D' => clock::date_text(self).into(),
            b'T' => {
                let (now, hundredths) = self.dos.calendar.read(&mut self.machine.bus);
                format!("{:2}:{:02}:{:02}.{hundredths:02}", now.hour, now.minute, now.second).into()
            }
            b'V' => settings::version_text(self.dos).into(),
            b'G' => b">".into(),
            b'L' => b"<".into(),
            b'B' => b"|".into(),
            b'Q' => b"=".into(),
            b'$' => b"$".into(),
            b'_' => b"\r\n".into(),
            b'E' => b"\x1B".into(),
            b'H' => b"\x08 \x08".into(),
            _ => Vec::new(),
        }
    }
}
