//! One PC of the matrix, run to its end.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Plan;
use crate::bios::video;
use crate::formats::cp437;
use crate::lab::{Setup, last_words};
use crate::machine::probes::Probe;
use crate::machine::video::Picture;
use crate::runner::report::{Report, WrittenFile};
use crate::runner::{Ending, Error, Pause, Pc, Stop};

const SLICE: Duration = Duration::from_millis(250);
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(600);
/// For the whole matrix, when the user sets no limit and the guest never ends.
const HOST_TIME_LIMIT: Duration = Duration::from_secs(40);

#[derive(Clone, Copy)]
pub struct Limit {
    emulated: Duration,
    host: Duration,
}

impl Limit {
    pub fn new(given: Option<Duration>, run_count: usize) -> Self {
        let round_count = run_count.div_ceil(rayon::current_num_threads()).max(1) as u32;
        match given {
            Some(emulated) => Self { emulated, host: Duration::MAX },
            None => Self { emulated: DEFAULT_TIME_LIMIT, host: HOST_TIME_LIMIT / round_count },
        }
    }
}

#[derive(Serialize)]
pub struct Run {
    pub name: String,
    machine: &'static str,
    memory_kb: Option<u16>,
    dos_version: Option<String>,
    #[serde(flatten)]
    pub outcome: Outcome,
    pub last_words: String,
    pub probes: Vec<Probe>,
    pub notices: Vec<String>,
    #[serde(skip)]
    pub picture: Option<Picture>,
}

/// What makes two runs alike, and what `--expect` compares.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outcome {
    pub ending: String,
    pub message: String,
    pub exit_code: u8,
    pub screen: Vec<String>,
    /// The BIOS mode, if the screen shows graphics.
    pub graphics_mode: Option<u8>,
    /// Of standard output and standard error, which may have scrolled off the screen.
    pub output_sha256: String,
    /// In the order of their paths.
    pub files: Vec<WrittenFile>,
}

impl Outcome {
    pub fn file(&self, path: &str) -> Option<&WrittenFile> {
        let index = self.files.binary_search_by(|file| file.path.as_str().cmp(path));
        index.ok().map(|index| &self.files[index])
    }
}

impl Run {
    pub fn new(plan: &Plan, setup: &Setup, limit: Limit) -> Result<Self, Error> {
        let mut pc = setup.apply(&plan.builder).keep_history().build()?;
        pc.add_keys(plan.keys.clone())?;
        let mut streams = [Sha256::new(), Sha256::new()];
        let ending = Ending::from(run_to_end(&mut pc, limit, &mut streams));
        let mut run = Self::of_report(setup, Report::new(&pc, &ending));

        let bus = &pc.state.machine.bus;
        let digest = Sha256::digest(streams.map(Digest::finalize).concat());
        run.outcome.output_sha256 = digest.iter().map(|byte| format!("{byte:02x}")).collect();
        run.outcome.graphics_mode = bus.video.text_screen().is_none().then(|| video::mode(bus));
        run.last_words = last_words(&pc);
        run.picture = plan.takes_pictures.then(|| pc.picture());
        Ok(run)
    }

    pub fn unstarted(setup: &Setup, error: Error) -> Self {
        Self::of_report(setup, Report::without_pc(setup.model.name(), &Ending::Failed(error)))
    }

    fn of_report(setup: &Setup, report: Report) -> Self {
        let Report { ending, message, exit_code, mut screen, mut files, probes, notices, .. } =
            report;
        while screen.pop_if(|row| row.is_empty()).is_some() {}
        files.sort_by(|first, second| first.path.cmp(&second.path));
        let message = cp437::printable(&message);
        let (graphics_mode, output_sha256) = Default::default();
        Self {
            name: setup.to_string(),
            machine: setup.model.name(),
            memory_kb: setup.memory_kb,
            dos_version: setup.dos_text(),
            outcome: Outcome {
                ending,
                message,
                exit_code,
                screen,
                graphics_mode,
                output_sha256,
                files,
            },
            last_words: String::new(),
            probes,
            notices,
            picture: None,
        }
    }
}

fn run_to_end(pc: &mut Pc, limit: Limit, streams: &mut [Sha256; 2]) -> Result<Stop, Error> {
    let started = Instant::now();
    let deadline_ps = pc.deadline_after(limit.emulated);
    loop {
        let until_ps = pc.deadline_after(SLICE).min(deadline_ps);
        let pause = pc.advance(until_ps, false);
        streams[0].update(pc.take_output());
        streams[1].update(pc.take_error_output());
        match pause? {
            Pause::Exited(code) => return Ok(Stop::Exited(code)),
            Pause::OutOfKeys => return Ok(Stop::WaitingForKey),
            Pause::NeedsInput => pc.end_input(),
            Pause::Time if until_ps < deadline_ps && started.elapsed() < limit.host => {}
            Pause::Time | Pause::Stopped => return Ok(Stop::TimeUp),
        }
    }
}
