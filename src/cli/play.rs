//! What `run`, `demo` and `shell` share: the options of a run, its front end and its closing messages.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, ensure};

use super::options::{DiskArgs, HostAccess, KeyArgs, ModelArgs, values};
use super::phone::PhoneArgs;
use crate::frontend::host_io::tell;
use crate::frontend::session::{Outputs, write_report};
use crate::frontend::{FrontendError, Session, Speed, headless, terminal, window};
use crate::machine::log::Channel;
use crate::runner::report::{Report, STATUS_FAILED};
use crate::runner::{Ending, Keys};
use crate::{Builder, Encoding, Error, Pc};

const LISTED_FILE_LIMIT: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Ui {
    /// A window with sound and a mouse
    Window,
    /// The screen drawn in this terminal
    Terminal,
    /// No screen; DOS's standard streams are the host's
    None,
}

#[derive(Debug, clap::Args)]
pub struct PlayArgs {
    #[command(flatten)]
    pub keys: KeyArgs,
    #[command(flatten)]
    phone: PhoneArgs,

    /// Where the screen goes [default: the first that is possible here]
    #[arg(long, help_heading = "Run")]
    ui: Option<Ui>,
    /// Stop after this many emulated seconds
    ///
    /// Without it, a run under --ui none stops an emulated hour after its last key, or after 45 seconds
    /// of host time.
    #[arg(long, value_name = "N", value_parser = values::seconds, help_heading = "Run")]
    pub seconds: Option<Duration>,
    /// real, max, or a factor such as 2 [default: real, but max under --ui none]
    #[arg(long, value_parser = values::speed, help_heading = "Run")]
    speed: Option<Speed>,
    /// Go on from a saved state, in place of starting afresh
    ///
    /// The state has its own machine, disks and guest. Its host drives are written only if --drive names
    /// them again.
    #[arg(long, value_name = "FILE", help_heading = "Run")]
    load_state: Option<PathBuf>,
    /// Leave the bytes of the standard streams alone: no UTF-8, and no CR added to input
    #[arg(long, help_heading = "Run")]
    raw: bool,

    /// Write the last screen as UTF-8, a line a row; - is standard output
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    screen: Option<PathBuf>,
    /// Write the last picture
    #[arg(long, value_name = "FILE.png", help_heading = "Output")]
    screenshot: Option<PathBuf>,
    /// Write the whole run as an animation
    #[arg(long, value_name = "FILE.gif", help_heading = "Output")]
    record: Option<PathBuf>,
    /// Write the sound
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    wav: Option<PathBuf>,
    /// Write the ending, the screen at each wait for a key, the files written and the hardware probes
    #[arg(long, value_name = "FILE.json", help_heading = "Output")]
    report: Option<PathBuf>,
    /// Write the PC as it is when the run stops; the hot keys use this file too
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save_state: Option<PathBuf>,
    /// Write all keys, mouse moves and disk changes, for --keys @FILE to replay exactly
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    record_keys: Option<PathBuf>,
    /// Explain what the guest does, on standard error; give one or several, with commas
    #[arg(long, value_name = "WHAT", value_delimiter = ',', value_parser = values::channel(), help_heading = "Output")]
    trace: Vec<Channel>,
}

/// How a subcommand wants its run to differ.
#[derive(Debug, Default)]
pub struct Extras {
    pub encoding: Option<Encoding>,
    /// Typed only if the run has no screen.
    pub headless_keys: Keys,
}

/// A run that is over.
pub struct Played {
    pub pc: Pc,
    pub ui: Ui,
    pub ending: Ending,
    has_lost_output: bool,
}

impl PlayArgs {
    /// Builds the PC, or loads it. The report is written even if that fails.
    pub fn start(
        &self,
        model: &ModelArgs,
        disks: &DiskArgs,
        builder: impl FnOnce() -> anyhow::Result<Builder>,
    ) -> anyhow::Result<Pc> {
        self.check_output_folders()?;
        let started = match &self.load_state {
            Some(path) => self
                .load(path, model, disks)
                .with_context(|| format!("cannot load {}", path.display())),
            None => builder().and_then(|builder| {
                let builder = if self.report.is_some() { builder.keep_history() } else { builder };
                Ok(self.trace.iter().copied().fold(builder, Builder::trace).build()?)
            }),
        };
        if let (Err(error), Some(path)) = (&started, &self.report) {
            let error =
                error.downcast_ref().cloned().unwrap_or_else(|| Error::Start(format!("{error:#}")));
            write_report(
                path,
                &Report::without_pc(
                    model.machine.unwrap_or_default().name(),
                    &Ending::Failed(error),
                ),
            )?;
        }
        started
    }

    fn load(&self, path: &Path, model: &ModelArgs, disks: &DiskArgs) -> anyhow::Result<Pc> {
        let mut pc = Pc::load_state(&std::fs::read(path)?)?;
        let bus = &mut pc.state.machine.bus;
        let is_same_machine = model.machine.is_none_or(|wanted| wanted == bus.model);
        ensure!(
            is_same_machine,
            "it holds a {} machine, which --machine cannot change",
            bus.model.name()
        );
        for spec in &disks.drive {
            bus.drives.reattach(spec.drive, spec.open(HostAccess::Write)?)?;
        }
        self.trace.iter().for_each(|&channel| pc.trace(channel));
        if self.report.is_some() {
            pc.keep_history();
        }
        Ok(pc)
    }

    /// Whether the user sends an output of the run to standard output.
    pub fn uses_standard_output(&self) -> bool {
        self.output_paths().any(|path| path == Path::new("-"))
    }

    fn output_paths(&self) -> impl Iterator<Item = &PathBuf> {
        let Self { screen, screenshot, record, wav, report, save_state, record_keys, .. } = self;
        [screen, screenshot, record, wav, report, save_state, record_keys].into_iter().flatten()
    }

    /// Better now than after a long run.
    fn check_output_folders(&self) -> anyhow::Result<()> {
        for path in self.output_paths() {
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
            ensure!(
                folder.is_none_or(Path::is_dir),
                "cannot write {}: its folder does not exist",
                path.display()
            );
            ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
        }
        Ok(())
    }

    pub fn play(&self, mut pc: Pc, extras: Extras) -> anyhow::Result<Played> {
        pc.add_keys(self.keys.load(extras.encoding)?)?;
        let bridge = self.phone.connect(&mut pc)?;
        let outputs = Outputs {
            screen: self.screen.clone(),
            screenshot: self.screenshot.clone(),
            recording: self.record.clone(),
            wav: self.wav.clone(),
            report: self.report.clone(),
            state: self.save_state.clone(),
            keys: self.record_keys.clone(),
        };
        let mut session = Session::new(pc, outputs, bridge)?;
        session.limit_ps = self.seconds.map(|duration| session.pc.deadline_after(duration));
        if let (None, Some(path)) = (&self.save_state, &self.load_state) {
            session.state_file = path.into();
        }
        let (ui, result) = self.run_front_end(&mut session, extras.headless_keys);
        let (mut ending, mut failures) = match result {
            Ok(ending) => (ending, Vec::new()),
            Err(error) => (Ending::Interrupted, vec![error]),
        };
        let (pc, lost_outputs) = session.finish(&mut ending);
        failures.extend(lost_outputs);
        let has_lost_output = !failures.is_empty();
        failures.into_iter().for_each(|failure| super::report_error(&failure.into()));
        Ok(Played { pc, ui, ending, has_lost_output })
    }

    /// Whether standard output is all that the user will see of the screen.
    fn is_only_a_filter(&self, pc: &Pc) -> bool {
        let Self { screen, screenshot, record, save_state, load_state, .. } = self;
        let views = [screen, screenshot, record, save_state, load_state];
        views.into_iter().all(Option::is_none) && !pc.has_keys()
    }

    fn run_front_end(
        &self,
        session: &mut Session,
        headless_keys: Keys,
    ) -> (Ui, Result<Ending, FrontendError>) {
        type Run = fn(&mut Session, Speed) -> Result<Ending, FrontendError>;
        for (ui, run) in [(Ui::Window, window::run as Run), (Ui::Terminal, terminal::run)] {
            if self.ui.is_none_or(|wanted| wanted == ui) {
                match run(session, self.speed.unwrap_or(Speed::Factor(1.0))) {
                    Err(FrontendError::Unavailable(_)) if self.ui.is_none() => {}
                    result => return (ui, result),
                }
            }
        }
        if self.is_only_a_filter(&session.pc) {
            session.pc.redirect_output();
        }
        let ending = match session.pc.add_keys(headless_keys) {
            Ok(()) => headless::run(session, self.speed.unwrap_or(Speed::Max), self.raw),
            Err(error) => Ending::Failed(error),
        };
        (Ui::None, Ok(ending))
    }
}

impl Played {
    /// Tells the user what they need to know, and returns the exit status.
    pub fn close(self) -> u8 {
        let bus = &self.pc.state.machine.bus;
        bus.log.notices().iter().chain(&bus.drives.advice()).for_each(tell);
        self.list_unkept_files();
        match &self.ending {
            Ending::Failed(error) => super::report_error(&error.clone().into()),
            Ending::TimeLimit | Ending::OutOfKeys => self.explain_stop(),
            Ending::Exited(0) => self.warn_of_unused_disk(),
            _ => {}
        }
        if self.has_lost_output { STATUS_FAILED } else { self.ending.status() }
    }

    fn explain_stop(&self) {
        let seconds = self.pc.elapsed().as_secs_f64();
        let cause = match (self.pc.unmet_expectation(), &self.ending) {
            (Some(text), _) => format!("the expected text \"{text}\" has not shown"),
            (None, Ending::TimeLimit) if self.pc.lacks_key() => format!(
                "{}, while the guest looked for a key and none was left",
                self.ending.describe()
            ),
            (None, Ending::TimeLimit) => format!("{}; --seconds sets it", self.ending.describe()),
            (None, _) => format!("{}; add to --keys", self.ending.describe()),
        };
        let screen = self.pc.screen();
        let shown = if screen.trim().is_empty() {
            String::new()
        } else {
            format!(". The screen:\n{}", screen.trim_end())
        };
        tell(format_args!("after {seconds:.1} emulated seconds, {cause}{shown}"));
    }

    /// An installer that never looks which disk is in copies the first one twice, and seems to work.
    fn warn_of_unused_disk(&self) {
        let unused = self.pc.state.machine.bus.drives.unused_disk();
        if let Some((index, disk)) = unused.filter(|_| self.pc.has_had_a_key()) {
            let (number, name) = (index + 1, disk.name());
            tell(format_args!(
                "disk {number} ({name}) was never in A:. If the guest asked for it, \
                 put it in with F12 D, or with {{DISK {number}}} in --keys"
            ));
        }
    }

    fn list_unkept_files(&self) {
        let mut unkept = self.pc.state.machine.bus.drives.written();
        unkept.retain(|file| !file.on_host);
        let Some(first) = unkept.first() else { return };
        let mut names: Vec<String> =
            unkept.iter().take(LISTED_FILE_LIMIT).map(|file| file.path.to_string()).collect();
        if unkept.len() > names.len() {
            names.push(format!("and {} more", unkept.len() - names.len()));
        }
        let advice = match first.path.drive.letter() {
            'A' => "name the folder or image with --drive, as in --drive A=PATH".into(),
            letter => format!("add --drive {letter}=FOLDER"),
        };
        tell(format_args!(
            "written in memory only: {}\nbeige: to keep such files, {advice}",
            names.join(", ")
        ));
    }
}
