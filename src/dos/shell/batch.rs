//! Batch files: their lines, labels, parameters and variables.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::Turn;
use super::agenda::Task;
use super::failure::{Failure, Result};
use super::words;
use crate::dos::cost;
use crate::drives::{DosPath, Entry};
use crate::formats::text;

const FILE_LIMIT_BYTES: usize = 1 << 20;
/// After variables are replaced. DOS takes 127.
const LINE_LIMIT_BYTES: usize = 8192;
/// Batch files that call one another.
const DEPTH_LIMIT: usize = 100;
/// Those that replace one another can still pile up redirections.
const AGENDA_LIMIT: usize = 10 * DEPTH_LIMIT;
/// DOS looks no further into a label.
const LABEL_BYTES: usize = 8;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    path: DosPath,
    /// The file as it was when read, and the count of disk changes then.
    version: (Option<Entry>, u32),
    /// Its lines end in LF.
    text: Arc<ByteBuf>,
    next_line_offset: usize,
    /// From `%0` on.
    parameters: Vec<Vec<u8>>,
}

impl Batch {
    pub fn shift(&mut self) {
        self.parameters.drain(..self.parameters.len().min(1));
    }

    fn lines_from(&self, offset: usize) -> impl Iterator<Item = (&[u8], usize)> {
        let rest = self.text.get(offset..).unwrap_or_default();
        rest.split_inclusive(|&byte| byte == b'\n').scan(offset, |next_offset, line| {
            *next_offset += line.len();
            Some((line.trim_ascii(), *next_offset))
        })
    }

    /// Whether there is such a label. One that is equal in full is preferred.
    pub fn go_to(&mut self, label: &[u8]) -> bool {
        let after_label = |length: usize| {
            self.lines_from(0).find_map(|(line, next_offset)| {
                let found = words::split_word(line.strip_prefix(b":")?).0;
                let [found, label] = [found, label].map(|text| &text[..text.len().min(length)]);
                found.eq_ignore_ascii_case(label).then_some(next_offset)
            })
        };
        let offset = after_label(usize::MAX).or_else(|| after_label(LABEL_BYTES));
        self.next_line_offset = offset.unwrap_or(self.text.len());
        offset.is_some()
    }

    pub fn size_bytes(&self) -> usize {
        self.text.len()
    }
}

pub fn check_length(line: &[u8]) -> Result {
    if line.len() > LINE_LIMIT_BYTES {
        return Err(Failure::Message(format!("Line too long: the limit is {LINE_LIMIT_BYTES}")));
    }
    Ok(())
}

impl Turn<'_> {
    pub(super) fn start_batch(
        &mut self,
        path: DosPath,
        name: &[u8],
        tail: &[u8],
        called: bool,
    ) -> Result {
        let (text, version) = (self.read_batch(&path)?, self.version_of(&path));
        match self.batch_place() {
            None => self.push(Task::RestoreEcho(self.shell.echoes)),
            Some(place) if !called => {
                self.end_loop();
                self.shell.agenda.remove(place);
            }
            Some(_) => {}
        }
        let depth = self.shell.agenda.iter().filter(|task| task.is_batch()).count();
        if depth >= DEPTH_LIMIT || self.shell.agenda.len() >= AGENDA_LIMIT {
            let message = format!("Batch files nested more than {DEPTH_LIMIT} deep");
            return Err(self.fail_fatally(Failure::about(message, &path.to_bytes())));
        }
        let parameters = [name].into_iter().chain(words::words(tail, b"")).map(Vec::from).collect();
        self.push(Task::Batch(Batch { path, version, text, next_line_offset: 0, parameters }));
        Ok(())
    }

    /// Ends all batch files, with an exit code that shows that they did not finish.
    fn fail_fatally(&mut self, failure: Failure) -> Failure {
        self.abandon_command();
        self.shell.error_level = u8::MAX;
        failure
    }

    fn version_of(&self, path: &DosPath) -> (Option<Entry>, u32) {
        let drives = &self.machine.bus.drives;
        let disk_changes = if drives.is_removable(path.drive) { drives.change_count() } else { 0 };
        (drives.peek(path).ok(), disk_changes)
    }

    fn read_batch(&mut self, path: &DosPath) -> Result<Arc<ByteBuf>> {
        let bytes = self.dos.files.buffers.contents(&mut self.machine.bus, path)?;
        let problem = if bytes.len() > FILE_LIMIT_BYTES {
            format!("a batch file is limited to {} MB", FILE_LIMIT_BYTES >> 20)
        } else {
            self.spend_on_text(bytes.len());
            match text::to_cp437(&bytes, self.dos.encoding) {
                Ok(text) => return Ok(Arc::new(text.into())),
                Err(error) => error.to_string(),
            }
        };
        Err(self.fail_fatally(Failure::Message(format!("{path}: {problem}"))))
    }

    pub(super) fn continue_batch(&mut self, mut batch: Batch) -> Result {
        cost::spend_on_disk(&mut self.machine.bus);
        // DOS reads each line from the disk, and menu programs count on it to rewrite their caller.
        let version = self.version_of(&batch.path);
        if version.0.is_some() && version.0 != batch.version.0 && version.1 == batch.version.1 {
            (batch.text, batch.version) = (self.read_batch(&batch.path)?, version);
        }
        let Some((line, next_offset)) = batch.lines_from(batch.next_line_offset).next() else {
            return Ok(());
        };
        self.spend_on_text(line.len());
        let is_label = line.starts_with(b":");
        let line =
            if is_label { Ok(Vec::new()) } else { self.expand(line, Some(&batch.parameters)) };
        batch.next_line_offset = next_offset;
        self.push(Task::Batch(batch));
        self.dos.check_break(self.machine)?;
        self.echo_and_run(line?);
        Ok(())
    }

    pub(super) fn echo_and_run(&mut self, line: Vec<u8>) {
        if self.shell.echoes && !matches!(line.first(), None | Some(b'@')) {
            self.show_prompt();
            self.print_line(&line);
        }
        self.push(Task::Line(line));
    }

    pub(super) fn expand_typed(&mut self, line: &[u8]) -> Result<Vec<u8>> {
        self.expand(line, None)
    }

    /// Replaces `%NAME%`, and in a batch file `%1` and `%%`. At the prompt, where `FOR` needs its
    /// single `%`, whatever is no variable stays as it is.
    fn expand(&mut self, mut rest: &[u8], parameters: Option<&[Vec<u8>]>) -> Result<Vec<u8>> {
        let mut line = Vec::new();
        while let Some(sign) = rest.iter().position(|&byte| byte == b'%') {
            line.extend(&rest[..sign]);
            rest = &rest[sign + 1..];
            let name = rest.iter().position(|&byte| byte == b'%').map(|end| &rest[..end]);
            let (value, used_bytes) = match (parameters, rest.first(), name) {
                (Some(parameters), Some(digit @ b'0'..=b'9'), _) => {
                    (parameters.get(usize::from(digit - b'0')).cloned().unwrap_or_default(), 1)
                }
                (Some(_), Some(b'%'), _) => (b"%".to_vec(), 1),
                (Some(_), _, Some(name)) => {
                    (self.value_of(name).unwrap_or_default(), name.len() + 1)
                }
                (Some(_), _, None) => (Vec::new(), 0),
                (None, ..) => name
                    .and_then(|name| Some((self.value_of(name)?, name.len() + 1)))
                    .unwrap_or((b"%".to_vec(), 0)),
            };
            line.extend(value);
            check_length(&line)?;
            rest = &rest[used_bytes..];
        }
        line.extend(rest);
        check_length(&line).map(|()| line)
    }

    fn value_of(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        let error_level = self.shell.error_level;
        let is_error_level = name.eq_ignore_ascii_case(b"ERRORLEVEL");
        self.variable(name).or_else(|| is_error_level.then(|| error_level.to_string().into()))
    }

    pub(super) fn current_batch(&mut self) -> Option<&mut Batch> {
        self.shell.agenda.iter_mut().rev().find_map(|task| match task {
            Task::Batch(batch) => Some(batch),
            _ => None,
        })
    }

    /// Where on the agenda the `FOR` loop of the present line is.
    pub(super) fn loop_place(&self) -> Option<usize> {
        let place = self.shell.agenda.iter().rposition(|task| matches!(task, Task::Loop(_)));
        place.filter(|_| place > self.batch_place())
    }

    pub(super) fn end_loop(&mut self) {
        if let Some(place) = self.loop_place() {
            self.shell.agenda.remove(place);
        }
    }
}
