//! Times a process and reads its peak memory.

use std::fs::File;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

#[derive(Clone, Debug)]
pub struct Measured {
    pub seconds: f64,
    /// Not a number where the system does not tell.
    pub peak_mb: f64,
    pub status: i32,
    pub stdout: String,
}

/// An empty folder to work in.
pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().expect("a folder")).expect("a writable folder");
        std::fs::write(path, bytes).expect("a writable file");
    }

    /// One run of any command, in the folder.
    pub fn time(&self, command: &mut Command) -> Measured {
        let output_path = self.path("stdout.log");
        let output = File::create(&output_path).expect("a writable file");
        command
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .stdout(output)
            .stderr(Stdio::null());
        forget_own_peak_memory();
        let started = Instant::now();
        let (status, peak_mb) = wait(command.spawn().expect("a command that starts"));
        let seconds = started.elapsed().as_secs_f64();
        let stdout =
            String::from_utf8_lossy(&std::fs::read(output_path).expect("its output")).into_owned();
        Measured { seconds, peak_mb, status, stdout }
    }

    /// The median of `runs` runs of beige, each of which must end with `status`.
    pub fn beige(&self, arguments: &[&str], runs: usize, status: i32) -> Measured {
        median((0..runs).map(|_| {
            let measured = self.time(Command::new(env!("CARGO_BIN_EXE_beige")).args(arguments));
            assert_eq!(measured.status, status, "beige {arguments:?}");
            measured
        }))
    }
}

pub fn median(runs: impl IntoIterator<Item = Measured>) -> Measured {
    let mut runs: Vec<Measured> = runs.into_iter().collect();
    runs.sort_by(|first, second| first.seconds.total_cmp(&second.seconds));
    runs.swap_remove(runs.len() / 2)
}

/// Prints a figure beside its target.
pub fn report(what: &str, figure: &str, target: &str, is_met: bool) {
    println!("  {what:<40}{figure:<34}{} {target}", if is_met { "meets " } else { "MISSES" });
}

/// On Linux a child starts with its parent's peak as its own.
fn forget_own_peak_memory() {
    const RESET_PEAK: &str = "5";
    if cfg!(target_os = "linux") {
        std::fs::write("/proc/self/clear_refs", RESET_PEAK).ok();
    }
}

#[cfg(target_os = "linux")]
fn wait(child: std::process::Child) -> (i32, f64) {
    let mut status: i32 = 0;
    // SAFETY: `rusage` is plain data, both pointers are valid, and the child is ours and not yet waited for.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
        usage
    };
    (
        if libc::WIFEXITED(status) { libc::WEXITSTATUS(status) } else { -1 },
        usage.ru_maxrss as f64 / 1024.0,
    )
}

#[cfg(not(target_os = "linux"))]
fn wait(mut child: std::process::Child) -> (i32, f64) {
    (child.wait().ok().and_then(|status| status.code()).unwrap_or(-1), f64::NAN)
}
