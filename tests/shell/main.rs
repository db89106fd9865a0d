//! The DOS shell: batch files, the internal commands and the prompt.

mod batch;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod prompt;
mod utilities;

use beige::{Builder, Pc, Stop};

const CODE: &[u8] = include_bytes!("code.com");
const UPPER: &[u8] = include_bytes!("upper.com");

/// Starts `MAIN.BAT`, beside `CODE.COM`, `UPPER.COM` and these files.
fn batch_with(main: impl AsRef<[u8]>, files: &[(&str, &str)]) -> Builder {
    let mut all = vec![("MAIN.BAT", main.as_ref()), ("CODE.COM", CODE), ("UPPER.COM", UPPER)];
    all.extend(files.iter().map(|(name, text)| (*name, text.as_bytes())));
    common::pc_with(&all)
}

/// A finished run. Its lines end in LF.
struct Outcome {
    pc: Pc,
    code: u8,
    output: String,
    errors: String,
}

#[track_caller]
fn finish(mut pc: Pc) -> Outcome {
    let stop = pc.run().unwrap();
    let Stop::Exited(code) = stop else { panic!("{stop:?}\n{}", pc.screen()) };
    let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
    Outcome { code, output: text(pc.take_output()), errors: text(pc.take_error_output()), pc }
}

/// Runs these lines with ECHO off.
#[track_caller]
fn run_with(lines: &str, files: &[(&str, &str)]) -> Outcome {
    finish(batch_with(format!("@echo off\n{lines}"), files).build().unwrap())
}

#[track_caller]
fn run(lines: &str) -> Outcome {
    run_with(lines, &[])
}

impl Outcome {
    #[track_caller]
    fn prints(self, output: &str) -> Self {
        self.prints_and_complains(output, "")
    }

    #[track_caller]
    fn prints_and_complains(self, output: &str, errors: &str) -> Self {
        assert_eq!((self.output.as_str(), self.errors.as_str()), (output, errors));
        self
    }

    #[track_caller]
    fn leaves(self, path: &str, content: &str) -> Self {
        assert_eq!(String::from_utf8(self.pc.read_file(path).unwrap()).unwrap(), content);
        self
    }
}

#[test]
fn fuzzed_batch_files_never_panic_or_hang() {
    let samples: [&[u8]; 5] = [
        b"set a=%1x\n:top\nif not \"%a%\"==\"\" echo %a% >> log\nshift\nif errorlevel 1 goto top\n",
        b"for %%f in (*.* a,b) do copy /b %%f+code.com c:\\x*.y\ndir c:\\ /s /w /o-sn /a-d\nexit /b 3",
        b"md d\ncd d\necho y| del ..\\*.*\nren ..\\m*.* ?x\ntype <nul ..\\main.bat|upper>z\nrd \\d\n",
        b"date 2-29-88\ntime 1:02:03.4p\nprompt $p$t$d$_\npath c:\\;a:\ncall main x\nctty nul\nvol c:",
        b"xcopy a:\\ c:\\x\\ /s/e\nattrib +r c:*.* /s\ndir|find /v/n \"\"\"\"|more\nmode 40\nchoice/c:yn/t:y,0 a",
    ];
    common::fuzz(&samples, 150, |text| {
        let mut pc = batch_with(text, &[]).build().unwrap();
        pc.type_keys("y{ENTER}{CTRL+C}n").unwrap();
        pc.run_for(std::time::Duration::from_millis(300)).unwrap();
    });
}
