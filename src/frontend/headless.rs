//! Runs with no screen, as a Unix command: DOS's standard streams are the host's.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use super::host_io::{HostInput, Received, tell, write_guest_text};
use super::pace::Pacer;
use super::{Session, Speed};
use crate::machine::clock::PS_PER_MS;
use crate::runner::{Ending, Pause, Pc};

/// How much is run between looks at the host.
const SLICE_PS: u64 = 50 * PS_PER_MS;
/// Ends a runaway guest that is too slow to reach the emulated limit within a minute.
const HOST_LIMIT: Duration = Duration::from_secs(45);
/// How long to wait for standard input that may be just an idle pipe, not meant for the guest.
const INPUT_PATIENCE: Duration = Duration::from_millis(250);

struct Headless<'a> {
    session: &'a mut Session,
    input: HostInput,
    /// Whether the guest's reads wait for standard input, as `sort`'s would.
    input_is_wanted: bool,
    /// Set once no key can come, if the user still asked for a stretch of time.
    waits_out_the_limit: bool,
}

/// `raw` leaves the bytes of the streams alone.
pub fn run(session: &mut Session, speed: Speed, raw: bool) -> Ending {
    let input_is_wanted = !session.pc.has_keys() || HostInput::is_filled_file();
    if !io::stdin().is_terminal() {
        session.pc.open_input(input_is_wanted);
    }
    // Some programs act differently when their input is redirected, and the null device is no file.
    if is_null_input() {
        session.pc.end_input();
    }
    let mut pacer = Pacer::new(session.pc.now_ps());
    let mut headless = Headless {
        session,
        input: HostInput::new(raw),
        input_is_wanted,
        waits_out_the_limit: false,
    };
    let mut started = Instant::now();
    loop {
        let keys_left = headless.session.pc.keys_left();
        let ending = headless.run_slice();
        let session = &mut *headless.session;
        let written = pass_output(&mut session.pc, raw);
        match (ending, written) {
            (_, Err(error)) => {
                if error.kind() != io::ErrorKind::BrokenPipe {
                    tell(format_args!("cannot write the guest's output: {error}"));
                }
                return Ending::Interrupted;
            }
            (Some(ending), _) => return ending,
            (None, _) => {}
        }
        if session.pc.keys_left() < keys_left {
            started = Instant::now();
        }
        let is_runaway = session.pc.now_ps() >= session.pc.default_deadline_ps()
            || started.elapsed() >= HOST_LIMIT;
        if is_runaway && session.limit_ps.is_none() {
            return Ending::TimeLimit;
        }
        // The far end of a real call does not run faster than real time.
        let speed = if session.bridge.is_in_call() { Speed::Factor(1.0) } else { speed };
        std::thread::sleep(pacer.time_ahead(session.pc.now_ps(), speed));
    }
}

fn is_null_input() -> bool {
    std::fs::canonicalize("/dev/stdin").is_ok_and(|path| path == std::path::Path::new("/dev/null"))
}

fn pass_output(pc: &mut Pc, raw: bool) -> io::Result<()> {
    for [output, errors] in pc.state.dos.iter_mut().flat_map(|dos| dos.streams.take_in_order()) {
        write_guest_text(io::stdout(), &output, raw)?;
        write_guest_text(io::stderr(), &errors, raw)?;
    }
    Ok(())
}

impl Headless<'_> {
    fn run_slice(&mut self) -> Option<Ending> {
        let until_ps = (self.session.pc.now_ps() / SLICE_PS + 1) * SLICE_PS;
        let result = self.session.advance(until_ps, self.waits_out_the_limit);
        match result {
            Ok(Pause::NeedsInput) => self.answer_read(),
            Ok(Pause::OutOfKeys) if self.session.pc.takes_input_as_keys() => {
                _ = self.pass_input(false)
            }
            Ok(Pause::OutOfKeys) if self.session.limit_ps.is_some() => {
                self.waits_out_the_limit = true
            }
            Ok(Pause::OutOfKeys) => return Some(Ending::OutOfKeys),
            _ => {}
        }
        self.session.ending_after(result)
    }

    /// A pipe that brings data was meant for the guest after all.
    fn answer_read(&mut self) {
        if self.pass_input(self.input_is_wanted) && !self.input_is_wanted {
            self.input_is_wanted = true;
            self.session.pc.open_input(true);
        }
    }

    /// Returns whether any came.
    fn pass_input(&mut self, is_wanted: bool) -> bool {
        let started = Instant::now();
        while !self.session.is_interrupted() {
            match self.input.receive(INPUT_PATIENCE) {
                Received::Bytes(bytes) => {
                    self.session.pc.feed_input(&bytes);
                    return true;
                }
                Received::NothingYet if is_wanted && started.elapsed() < HOST_LIMIT => {}
                Received::NothingYet | Received::End => break,
            }
        }
        self.session.pc.end_input();
        false
    }
}
