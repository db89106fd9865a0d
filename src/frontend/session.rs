//! A PC with its outputs. Every front end drives one of these.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::FrontendError;
use super::capture::{self, GifRecorder, WavRecorder};
use super::host_io::write_output;
use super::phone::Bridge;
use crate::machine::clock::{LAST_PS, PS_PER_MS};
use crate::machine::log::Channel;
use crate::machine::video::Picture;
use crate::runner::report::Report;
use crate::runner::{Ending, Error, Pause, Pc};

/// Where the save and load keys keep the state, unless the command line names a file.
const DEFAULT_STATE_FILE: &str = "beige.state";

/// The files that a run writes, however it ends.
#[derive(Clone, Debug, Default)]
pub struct Outputs {
    pub screen: Option<PathBuf>,
    pub screenshot: Option<PathBuf>,
    pub recording: Option<PathBuf>,
    pub wav: Option<PathBuf>,
    pub report: Option<PathBuf>,
    pub state: Option<PathBuf>,
    pub keys: Option<PathBuf>,
}

pub struct Session {
    pub pc: Pc,
    /// The time at which `--seconds` ends the run.
    pub limit_ps: Option<u64>,
    pub state_file: PathBuf,
    pub bridge: Bridge,
    outputs: Outputs,
    gif: Option<GifRecorder>,
    wav: Option<WavRecorder>,
    /// Mixed but not yet played; `None` when nobody plays sound.
    samples: Option<Vec<i16>>,
    interrupted: Arc<AtomicBool>,
    /// The first output that failed. The run goes on, so that the others are not lost.
    failure: Option<FrontendError>,
}

impl Session {
    pub fn new(mut pc: Pc, outputs: Outputs, bridge: Bridge) -> Result<Self, FrontendError> {
        let gif = outputs.recording.as_deref().map(GifRecorder::create).transpose()?;
        let wav = outputs.wav.as_deref().map(WavRecorder::create).transpose()?;
        if wav.is_some() {
            start_listening(&mut pc);
        }
        if outputs.keys.is_some() {
            pc.start_recording_keys();
        }
        let state_file = outputs.state.clone().unwrap_or_else(|| DEFAULT_STATE_FILE.into());
        let interrupted = catch_signals();
        Ok(Self {
            pc,
            limit_ps: None,
            state_file,
            bridge,
            outputs,
            gif,
            wav,
            samples: None,
            interrupted,
            failure: None,
        })
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Runs to the end of the next video frame, for a front end that brings live keys.
    pub fn advance_frame(&mut self) -> Option<Ending> {
        let result = self.advance(self.next_frame_ps(), true);
        // The screen shows it.
        drop((self.pc.take_output(), self.pc.take_error_output()));
        self.ending_after(result)
    }

    /// Runs to `until_ps` at most, and feeds the recorders. See [`Pc::advance`] for `patient`.
    pub(super) fn advance(&mut self, until_ps: u64, patient: bool) -> Result<Pause, Error> {
        let frame_ps = self.gif.as_ref().map(|_| self.next_frame_ps());
        let is_verbose = self.pc.state.machine.bus.log.is_on(Channel::Cpu);
        let trace_ps = is_verbose.then(|| self.pc.now_ps() + PS_PER_MS);
        let until_ps =
            [frame_ps, trace_ps, self.limit_ps].into_iter().flatten().fold(until_ps, u64::min);
        self.bridge.pump(&mut self.pc);
        let result = self.pc.advance(until_ps, patient);
        if frame_ps.is_some_and(|frame_ps| self.pc.now_ps() >= frame_ps) {
            self.record_frame();
        }
        self.collect_sound();
        self.print_trace(false);
        result
    }

    /// Whether the run is over, now that `advance` has returned `result`.
    pub(super) fn ending_after(&self, result: Result<Pause, Error>) -> Option<Ending> {
        match result {
            Err(error) => Some(Ending::Failed(error)),
            Ok(Pause::Exited(code)) => Some(Ending::Exited(code)),
            Ok(Pause::Stopped) => Some(Ending::Closed),
            _ if self.is_interrupted() => Some(Ending::Interrupted),
            _ if self.pc.now_ps() < self.limit_ps.unwrap_or(LAST_PS) => None,
            _ if self.pc.waits_for_key() && !self.pc.has_keys() => Some(Ending::OutOfKeys),
            _ => Some(Ending::TimeLimit),
        }
    }

    /// From now on [`Self::take_samples`] has the sound.
    pub fn start_playing(&mut self) {
        if self.wav.is_none() {
            start_listening(&mut self.pc);
        }
        self.samples = Some(Vec::new());
    }

    pub fn take_samples(&mut self) -> Vec<i16> {
        self.samples.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// For the hot key. Returns what to tell the user.
    pub fn save_state(&self) -> String {
        match write_state(&self.pc, &self.state_file) {
            Ok(()) => format!("Saved {}", self.state_file.display()),
            Err(error) => error.to_string(),
        }
    }

    /// For the hot key. Returns what to tell the user. The emulated clock jumps.
    pub fn load_state(&mut self) -> String {
        let shown = self.state_file.display().to_string();
        if self.outputs.keys.is_some() {
            return "A state cannot be loaded while keys are recorded".into();
        }
        let bytes = std::fs::read(&self.state_file).map_err(|error| error.to_string());
        match bytes.and_then(|bytes| self.pc.restore(&bytes).map_err(|error| error.to_string())) {
            Ok(()) if self.wav.is_some() || self.samples.is_some() => start_listening(&mut self.pc),
            Ok(()) => {}
            Err(problem) => return format!("Cannot load {shown}: {problem}"),
        }
        format!("Loaded {shown}")
    }

    /// Writes every output, and returns the PC with what failed.
    pub fn finish(mut self, ending: &mut Ending) -> (Pc, Vec<FrontendError>) {
        self.bridge.pump(&mut self.pc);
        self.print_trace(true);
        let wants_picture = self.gif.is_some() || self.outputs.screenshot.is_some();
        let picture = wants_picture.then(|| self.last_picture(ending));
        let Self { mut pc, outputs, gif, wav, failure, .. } = self;
        let has_failed = matches!(ending, Ending::Failed(_));
        // Before open files are dropped: the state goes on from here.
        let state = outputs.state.filter(|_| !has_failed).map(|path| write_state(&pc, &path));
        if let Err(error) = pc.shut_down() {
            *ending = Ending::Failed(error);
        }
        let results = [
            failure.map(Err),
            state,
            gif.zip(picture.clone()).map(|(gif, last)| gif.finish(last, pc.now_ps())),
            wav.map(WavRecorder::finish),
            outputs
                .screenshot
                .zip(picture)
                .map(|(path, last)| write_output(&path, &capture::encode_png(&last))),
            outputs.screen.map(|path| write_output(&path, pc.screen().as_bytes())),
            outputs
                .keys
                .zip(pc.recorded_keys())
                .map(|(path, keys)| write_output(&path, keys.as_bytes())),
            outputs.report.map(|path| write_report(&path, &Report::new(&pc, ending))),
        ];
        (pc, results.into_iter().flatten().filter_map(Result::err).collect())
    }

    /// A run cut short may be half-way through a redraw, so a copy of it finishes the frame.
    fn last_picture(&self, ending: &Ending) -> Picture {
        if matches!(ending, Ending::TimeLimit | Ending::Closed | Ending::Interrupted) {
            let mut copy = self.pc.clone();
            if matches!(copy.advance(self.next_frame_ps(), true), Ok(Pause::Time)) {
                return copy.picture();
            }
        }
        self.pc.picture()
    }

    fn next_frame_ps(&self) -> u64 {
        self.pc.state.machine.bus.video.next_frame_ps(self.pc.now_ps())
    }

    fn record_frame(&mut self) {
        if let Some(Err(error)) = self.gif.as_mut().map(|gif| gif.push(&self.pc)) {
            (self.gif, self.failure) = (None, Some(error));
        }
    }

    fn collect_sound(&mut self) {
        if self.wav.is_none() && self.samples.is_none() {
            return;
        }
        let bus = &mut self.pc.state.machine.bus;
        bus.mix_sound();
        let mixed = bus.sound.take_samples();
        if let Some(Err(error)) = self.wav.as_mut().map(|wav| wav.push(&mixed)) {
            (self.wav, self.failure) = (None, Some(error));
        }
        self.samples.iter_mut().for_each(|samples| samples.extend(&mixed));
    }

    fn print_trace(&mut self, has_ended: bool) {
        let bus = &mut self.pc.state.machine.bus;
        let mut lines = bus.log.take_lines();
        lines.extend(bus.drives.take_trace());
        if bus.log.is_on(Channel::Probes) {
            lines.extend(bus.probes.take_trace(has_ended));
        }
        if !lines.is_empty() && writeln!(io::stderr(), "{}", lines.join("\n")).is_err() {
            self.interrupted.store(true, Ordering::Relaxed);
        }
    }
}

pub fn write_report(path: &Path, report: &Report) -> Result<(), FrontendError> {
    let json = serde_json::to_string_pretty(report)
        .map_err(io::Error::from)
        .map_err(FrontendError::writing(path))?;
    write_output(path, (json + "\n").as_bytes())
}

fn write_state(pc: &Pc, path: &Path) -> Result<(), FrontendError> {
    write_output(
        path,
        &pc.save_state().map_err(io::Error::other).map_err(FrontendError::writing(path))?,
    )
}

fn start_listening(pc: &mut Pc) {
    let bus = &mut pc.state.machine.bus;
    bus.sound.start_listening(bus.clock.now_ps);
}

/// Turns Ctrl-C and its like into an orderly end. One that comes a second later ends the process.
fn catch_signals() -> Arc<AtomicBool> {
    let interrupted = Arc::new(AtomicBool::new(false));
    let is_overdue = Arc::new(AtomicBool::new(false));
    let signals = signal_hook::consts::TERM_SIGNALS.iter();
    #[cfg(unix)]
    let signals = signals.chain(&[signal_hook::consts::SIGHUP]);
    for &signal in signals {
        // If this fails the signal keeps its usual effect, which is safe too.
        _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(&is_overdue));
        _ = signal_hook::flag::register(signal, Arc::clone(&interrupted));
    }
    // Not at once, since `timeout` and a closing terminal send their signal twice.
    let watched = Arc::clone(&interrupted);
    _ = std::thread::Builder::new().spawn(move || {
        const GRACE: Duration = Duration::from_millis(500);
        while !watched.load(Ordering::Relaxed) {
            std::thread::sleep(GRACE);
        }
        std::thread::sleep(GRACE);
        is_overdue.store(true, Ordering::Relaxed);
    });
    interrupted
}
