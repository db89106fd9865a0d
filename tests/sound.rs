//! Sound as it leaves the command: in a WAV file, and through a real ALSA device.

mod common;

use common::Scratch;

const TONE: &[u8] = include_bytes!("data/frontend/tone.com");

fn recorded(scratch: &Scratch, arguments: &[&str]) -> Vec<i16> {
    scratch.beige(&[&["run", "--wav", "out.wav"], arguments].concat()).exits(0);
    let wav = hound::WavReader::open(scratch.path("out.wav")).unwrap();
    assert_eq!((wav.spec().channels, wav.spec().sample_rate), (1, 48_000));
    wav.into_samples().map(Result::unwrap).collect()
}

/// Where the wave climbs from well below zero to well above it.
fn rises(samples: &[i16]) -> Vec<usize> {
    let loud = samples.iter().enumerate().filter(|(_, sample)| sample.unsigned_abs() > 2000);
    let loud: Vec<(usize, bool)> = loud.map(|(at, &sample)| (at, sample > 0)).collect();
    loud.windows(2).filter(|pair| !pair[0].1 && pair[1].1).map(|pair| pair[1].0).collect()
}

#[track_caller]
fn assert_440_hz_for_a_second(samples: &[i16]) {
    let rises = rises(samples);
    let hz = 48_000.0 * (rises.len() - 1) as f64 / (rises[rises.len() - 1] - rises[0]) as f64;
    assert!((hz / 440.0 - 1.0).abs() < 0.01, "{hz} Hz");
    assert!((400..450).contains(&rises.len()), "{} waves", rises.len());
}

#[test]
fn a_440_hz_tone_measures_440_hz_on_slow_and_fast_machines() {
    let scratch = Scratch::new();
    scratch.write("TONE.COM", TONE);
    for machine in ["cga", "tandy", "vga"] {
        assert_440_hz_for_a_second(&recorded(&scratch, &["TONE.COM", "--machine", machine]));
    }
}

#[test]
fn a_scripts_bell_beeps() {
    let scratch = Scratch::new();
    scratch.write("BELL.TXT", "say \"\x07\"\n").write("QUIET.TXT", "say \"x\"\n");
    assert!(rises(&recorded(&scratch, &["BELL.TXT", "--lang", "ea"])).len() > 30);
    assert!(recorded(&scratch, &["QUIET.TXT", "--lang", "ea"]).iter().all(|&sample| sample == 0));
}

#[cfg(all(feature = "sound", target_os = "linux"))]
mod alsa {
    use std::io::Read;
    use std::process::{Child, Command, Stdio};

    use super::*;

    /// Plays the tone in a terminal from util-linux's `script`, with this as ALSA's default device.
    fn play(scratch: &Scratch, device: &str) -> Child {
        scratch.write("TONE.COM", TONE).write("alsa.conf", format!("pcm.default {{ {device} }}"));
        let beige = format!("'{}' run TONE.COM --machine cga --ui terminal 2>said", common::BEIGE);
        let mut command = Command::new("script");
        command.args(["-qec", &beige, "/dev/null"]).current_dir(scratch.path(""));
        command.env("ALSA_CONFIG_PATH", scratch.path("alsa.conf")).env("TERM", "xterm");
        command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap()
    }

    fn succeeds(mut child: Child) -> bool {
        let _open_keyboard = child.stdin.take();
        child.wait().unwrap().success()
    }

    #[test]
    fn the_tone_reaches_the_device() {
        let scratch = Scratch::new();
        let pipe = scratch.path("pipe");
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let file = "type file, file pipe, format raw, slave.pcm { type null }";
        let slave = format!("pcm {{ {file} }}, format S16_LE, channels 1, rate 48000");
        let child = play(&scratch, &format!("type plug, slave {{ {slave} }}"));
        // This device has no clock: it takes silence as fast as it can whenever the queue is empty.
        let listener = std::thread::spawn(move || {
            let mut pipe = std::io::BufReader::new(std::fs::File::open(pipe).unwrap());
            let mut bytes = [0; 2];
            let next = || pipe.read_exact(&mut bytes).ok().map(|()| i16::from_le_bytes(bytes));
            std::iter::from_fn(next).filter(|&sample| sample != 0).collect::<Vec<i16>>()
        });
        assert!(succeeds(child));
        assert_eq!(scratch.read_text("said"), "");
        assert_440_hz_for_a_second(&listener.join().unwrap());
    }

    #[test]
    fn without_a_device_the_run_goes_on_and_says_so_once() {
        let scratch = Scratch::new();
        assert!(succeeds(play(&scratch, "type hw, card NoSuchCard")));
        let said = scratch.read_text("said");
        assert!(said.starts_with("beige: no live sound") && said.lines().count() == 1, "{said}");
    }
}
