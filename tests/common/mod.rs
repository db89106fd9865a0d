//! What the whole-product tests share.
#![allow(dead_code, reason = "each test program uses its own part")]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use beige::{Builder, Disk, Pc};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub const BEIGE: &str = env!("CARGO_BIN_EXE_beige");

/// A path below `tests/data`.
pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

/// A PC that starts the first of these files from A:.
pub fn pc_with<B: AsRef<[u8]>>(files: &[(&str, B)]) -> Builder {
    let disk = Disk::from_files(files.iter().map(|(name, bytes)| (name, bytes))).unwrap();
    Pc::builder().disk(disk).start(files[0].0)
}

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Looks in both streams.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no {text:?} in\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }
}

/// A temporary folder to run the command in.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn read_text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// `beige`, with no display and no input.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BEIGE);
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn beige(&self, arguments: &[&str]) -> Ran {
        ran(self.command(arguments).output().unwrap())
    }

    pub fn beige_with_input(&self, arguments: &[&str], input: &[u8]) -> Ran {
        let mut child = self.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
        std::thread::spawn(move || stdin.write_all(&input));
        ran(child.wait_with_output().unwrap())
    }
}

fn ran(output: std::process::Output) -> Ran {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        status: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Calls `exercise`, which must not panic, with `cases` seeded mutations of the samples.
/// `BEIGE_FUZZ_SECONDS` makes it go on for that long. A test that uses it has `fuzz` in its name.
pub fn fuzz(samples: &[&[u8]], cases: u64, exercise: impl Fn(&[u8])) {
    let seconds = std::env::var("BEIGE_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let deadline = Instant::now() + Duration::from_secs(seconds);
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let mut case = 0;
    while case < cases || Instant::now() < deadline {
        let mut input = samples[rng.random_range(0..samples.len())].to_vec();
        for _ in 0..1 << rng.random_range(0..5) {
            mutate(&mut input, samples[rng.random_range(0..samples.len())], &mut rng);
        }
        if let Err(panic) =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| exercise(&input)))
        {
            let test = std::thread::current().name().unwrap_or("fuzz").replace(':', "_");
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{test}-{case}"));
            std::fs::write(&path, &input).unwrap();
            eprintln!("the input is in {}", path.display());
            std::panic::resume_unwind(panic);
        }
        case += 1;
    }
    println!("{case} cases");
}

fn mutate(input: &mut Vec<u8>, donor: &[u8], rng: &mut TestRng) {
    const EDGES: [&[u8]; 12] = [
        b"\0",
        b"\xFF",
        b"\xFF\xFF",
        b"\0\0\0\0",
        b"\xFF\xFF\xFF\x7F",
        b"\xFF\xFF\xFF\xFF",
        b"\n",
        b"\"",
        b"0",
        b"-1",
        b"2147483647",
        b"-2147483648",
    ];
    // Headers matter most, so half the changes fall near the start.
    let reach =
        if rng.random() { input.len() } else { input.len().min(1 << rng.random_range(4..14)) };
    let start = rng.random_range(0..=reach);
    let end = (start + rng.random_range(0..12)).min(input.len());
    let edge = EDGES[rng.random_range(0..EDGES.len())];
    let from = rng.random_range(0..=donor.len());
    let borrowed = &donor[from..(from + rng.random_range(0..40)).min(donor.len())];
    match rng.random_range(0..16) {
        0..=4 => input.iter_mut().skip(start).take(1).for_each(|byte| *byte = rng.random()),
        5..=7 => input.iter_mut().skip(start).zip(edge).for_each(|(byte, new)| *byte = *new),
        8..=9 => drop(input.splice(start..end, edge.iter().copied())),
        10..=12 => drop(input.splice(start..end, borrowed.iter().copied())),
        13 => {
            drop(input.splice(start..start, input[start..end].repeat(1 << rng.random_range(0..9))))
        }
        14 => drop(input.drain(start..end)),
        _ => input.truncate(start),
    }
}
