//! How a run ended, and the report of it.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Error, Pc, Stop};
use crate::machine::clock::PS_PER_US;
use crate::machine::probes::Probe;

const FORMAT_VERSION: u32 = 1;
pub const STATUS_TIME_LIMIT: u8 = 124;
pub const STATUS_FAILED: u8 = 125;
const STATUS_INTERRUPTED: u8 = 130;

#[derive(Clone, Debug)]
pub enum Ending {
    Exited(u8),
    TimeLimit,
    OutOfKeys,
    Failed(Error),
    /// The user closed the window or quit, or the keys said `{STOP}`.
    Closed,
    /// By a signal, or because nobody reads the output any more.
    Interrupted,
}

impl Ending {
    /// The exit status of the command.
    pub fn status(&self) -> u8 {
        match self {
            Self::Exited(code) => *code,
            Self::TimeLimit | Self::OutOfKeys => STATUS_TIME_LIMIT,
            Self::Failed(_) => STATUS_FAILED,
            Self::Closed => 0,
            Self::Interrupted => STATUS_INTERRUPTED,
        }
    }

    /// The word that reports use.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Exited(_) => "exit",
            Self::TimeLimit => "time-limit",
            Self::OutOfKeys => "waiting-for-key",
            Self::Failed(_) => "error",
            Self::Closed => "closed",
            Self::Interrupted => "interrupted",
        }
    }

    /// One line.
    pub fn describe(&self) -> String {
        match self {
            Self::Exited(code) => format!("exit code {code}"),
            Self::TimeLimit => "the time limit ended the run".into(),
            Self::OutOfKeys => "the guest waits for a key, and none is left".into(),
            Self::Failed(Error::Script(diagnostic)) => diagnostic.summary(),
            Self::Failed(error) => error.to_string(),
            Self::Closed => "closed by the user".into(),
            Self::Interrupted => "interrupted".into(),
        }
    }
}

impl From<Result<Stop, Error>> for Ending {
    fn from(result: Result<Stop, Error>) -> Self {
        match result {
            Ok(Stop::Exited(code)) => Self::Exited(code),
            Ok(Stop::WaitingForKey) => Self::OutOfKeys,
            Ok(Stop::TimeUp) => Self::TimeLimit,
            Err(error) => Self::Failed(error),
        }
    }
}

/// What `--report` writes. `docs/command-line.md` describes the fields.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Report {
    pub version: u32,
    pub machine: String,
    pub ending: String,
    pub message: String,
    pub exit_code: u8,
    pub emulated_us: u64,
    pub prompts: Vec<PromptScreen>,
    pub screen: Vec<String>,
    pub files: Vec<WrittenFile>,
    pub probes: Vec<Probe>,
    pub unsupported: Vec<String>,
    pub notices: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PromptScreen {
    pub emulated_us: u64,
    pub screen: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WrittenFile {
    pub path: String,
    pub size_bytes: usize,
    pub sha256: String,
    pub on_host: bool,
}

impl Report {
    /// For a run that failed before it had a PC.
    pub fn without_pc(machine: &str, ending: &Ending) -> Self {
        Self {
            version: FORMAT_VERSION,
            machine: machine.into(),
            ending: ending.kind().into(),
            message: ending.describe(),
            exit_code: ending.status(),
            ..Self::default()
        }
    }

    /// Prompts and probes are there only if the PC kept its history.
    pub fn new(pc: &Pc, ending: &Ending) -> Self {
        let bus = &pc.state.machine.bus;
        let rows = |screen: &str| screen.lines().map(str::to_owned).collect();
        let prompts = pc.state.watcher.prompts().iter();
        let files = bus.drives.written().into_iter().map(|file| WrittenFile {
            path: file.path.to_string(),
            size_bytes: file.bytes.len(),
            sha256: Sha256::digest(&*file.bytes).iter().map(|byte| format!("{byte:02x}")).collect(),
            on_host: file.on_host,
        });
        Self {
            emulated_us: pc.now_ps() / PS_PER_US,
            prompts: prompts
                .map(|prompt| PromptScreen {
                    emulated_us: prompt.at_ps / PS_PER_US,
                    screen: rows(&prompt.screen),
                })
                .collect(),
            screen: rows(&pc.screen()),
            files: files.collect(),
            probes: bus.probes.list(),
            unsupported: bus.log.unsupported().to_vec(),
            notices: [bus.log.notices(), &bus.drives.advice()].concat(),
            ..Self::without_pc(bus.model.name(), ending)
        }
    }
}
