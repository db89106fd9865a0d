//! Choosing a PC's hardware, disks and guest.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::start::Target;
use super::typist::Typist;
use super::watcher::Watcher;
use super::{Error, Pc, State};
use crate::bios;
use crate::dos::{Dos, DosVersion};
use crate::drives::{Disk, Drive, Drives, HARD_DISK_BYTES};
use crate::formats::text::Encoding;
use crate::guests::{Guest, Language};
use crate::machine::cpu::{Cpu, CpuModel};
use crate::machine::log::Channel;
use crate::machine::profile::{self, Model};
use crate::machine::video::{Card, Monitor, Video, VideoSetup};
use crate::machine::{Bus, FarPointer, Machine};

const MEMORY_RANGE_KB: RangeInclusive<u16> = 64..=640;

/// The settings of a [`Pc`]. Nothing is checked until [`Builder::build`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    model: Model,
    memory_kb: u16,
    floppies: u8,
    joystick: bool,
    cpu: Option<CpuModel>,
    second_card: Option<Card>,
    monitor: Option<Monitor>,
    video_memory_kb: Option<u16>,
    dos_version: DosVersion,
    pokes: Vec<(FarPointer, u8)>,
    disks: Vec<Disk>,
    drives: BTreeMap<char, Disk>,
    swaps_disks: bool,
    keeps_history: bool,
    traces: Vec<Channel>,
    pub(super) target: Target,
    pub(super) shown_name: Option<String>,
    pub(super) language: Option<Language>,
    pub(super) encoding: Encoding,
    pub(super) strict: bool,
    pub(super) overrides: Vec<(String, String)>,
    pub(super) arguments: Vec<String>,
    pub(super) seed: u64,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            model: Model::default(),
            memory_kb: 640,
            floppies: 2,
            joystick: false,
            cpu: None,
            second_card: None,
            monitor: None,
            video_memory_kb: None,
            dos_version: DosVersion { major: 5, minor: 0 },
            pokes: Vec::new(),
            disks: Vec::new(),
            drives: BTreeMap::new(),
            swaps_disks: true,
            keeps_history: false,
            traces: Vec::new(),
            target: Target::Default,
            shown_name: None,
            language: None,
            encoding: Encoding::Auto,
            strict: false,
            overrides: Vec::new(),
            arguments: Vec::new(),
            seed: 0,
        }
    }
}

impl Builder {
    /// Which of the eight machines it is.
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// From 64 to 640.
    pub fn memory_kb(self, memory_kb: u16) -> Self {
        Self { memory_kb, ..self }
    }

    /// One floppy drive or two.
    pub fn floppies(self, floppies: u8) -> Self {
        Self { floppies, ..self }
    }

    /// Whether it has a game port.
    pub fn joystick(self, joystick: bool) -> Self {
        Self { joystick, ..self }
    }

    /// Another processor than the model's, at that processor's speed.
    pub fn cpu(self, cpu: CpuModel) -> Self {
        Self { cpu: Some(cpu), ..self }
    }

    /// A video card beside the model's own.
    pub fn second_card(self, card: Card) -> Self {
        Self { second_card: Some(card), ..self }
    }

    /// Another monitor than the card's usual one.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    /// 64, 128 or 256, for an EGA.
    pub fn video_memory_kb(self, memory_kb: u16) -> Self {
        Self { video_memory_kb: Some(memory_kb), ..self }
    }

    /// The version that DOS reports: `(3, 30)` for 3.30.
    pub fn dos_version(self, major: u8, minor: u8) -> Self {
        Self { dos_version: DosVersion { major, minor }, ..self }
    }

    /// Changes a byte of RAM or ROM before the guest starts.
    pub fn poke(mut self, segment: u16, offset: u16, value: u8) -> Self {
        self.pokes.push((FarPointer::new(segment, offset), value));
        self
    }

    /// Adds a disk to the set of drive A:. The first one is in the drive.
    pub fn disk(mut self, disk: Disk) -> Self {
        self.disks.push(disk);
        self
    }

    /// Puts a disk in the drive with this letter.
    pub fn drive(mut self, letter: char, disk: Disk) -> Self {
        self.drives.insert(letter.to_ascii_uppercase(), disk);
        self
    }

    /// Whether the disk that a guest asks for goes into A: by itself. It does by default.
    pub fn swap_disks(self, swaps_disks: bool) -> Self {
        Self { swaps_disks, ..self }
    }

    /// The script, program or batch file to run, by its DOS path. The default is the one `*.IEA` on the disks.
    pub fn start(self, path: &str) -> Self {
        Self { target: Target::File(path.into()), ..self }
    }

    /// Runs a script that is on no disk. Its errors carry `name`.
    pub fn script(self, name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { target: Target::Script { name: name.into(), bytes: bytes.into() }, ..self }
    }

    /// Runs a DOS prompt.
    pub fn shell(self) -> Self {
        Self { target: Target::Shell, ..self }
    }

    /// Starts the boot sector of the first disk, without the built-in DOS.
    pub fn boot(self) -> Self {
        Self { target: Target::BootSector, ..self }
    }

    /// Adds a word to the guest's command line.
    pub fn argument(mut self, argument: &str) -> Self {
        self.arguments.push(argument.into());
        self
    }

    /// The script's language, where its name and content do not tell.
    pub fn language(self, language: Language) -> Self {
        Self { language: Some(language), ..self }
    }

    /// How scripts and batch files are encoded, where their content does not tell.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Whether to refuse scripts that pass the original interpreter's limits.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Overrides a predefined script variable.
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.overrides.push((name.into(), value.into()));
        self
    }

    /// Where a script's random numbers start. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// What messages call the file that is started.
    pub(crate) fn shown_name(self, name: String) -> Self {
        Self { shown_name: Some(name), ..self }
    }

    /// Keeps the probes and the screen at each prompt, as a report needs them.
    pub(crate) fn keep_history(self) -> Self {
        Self { keeps_history: true, ..self }
    }

    pub(crate) fn trace(mut self, channel: Channel) -> Self {
        self.traces.push(channel);
        self
    }

    /// Switches the PC on and loads its guest.
    pub fn build(mut self) -> Result<Pc, Error> {
        let mut machine = self.assemble()?;
        bios::power_on(&mut machine.bus);
        let boots = matches!(self.target, Target::BootSector);
        let dos = (!boots).then(|| Dos::boot(&mut machine, self.dos_version));
        for &(place, value) in &self.pokes {
            // The first reaches ROM, the second video memory.
            machine.bus.memory.burn(place.linear(), &[value]);
            machine.bus.write8(place.linear(), value);
        }
        let (typist, watcher) = (Typist::default(), Watcher::new(self.swaps_disks));
        let state = State {
            machine,
            dos,
            guest: Guest::Program,
            typist,
            watcher,
            wait: None,
            aimed_ps: 0,
            exit_code: None,
        };
        let mut pc = Pc { state, failure: None };
        self.traces.iter().for_each(|&channel| pc.trace(channel));
        if self.keeps_history {
            pc.keep_history();
        }
        self.start_guest(&mut pc.state)?;
        pc.state.machine.bus.drives.forget_lookups();
        Ok(pc)
    }

    fn assemble(&mut self) -> Result<Machine, Error> {
        if !MEMORY_RANGE_KB.contains(&self.memory_kb) {
            return Err(Error::Setting(format!(
                "{} KB of memory: a PC has from 64 to 640",
                self.memory_kb
            )));
        }
        let profile = self.model.profile();
        let (second_card, monitor, memory_kb) =
            (self.second_card, self.monitor, self.video_memory_kb);
        let video = Video::new(VideoSetup { card: profile.card, second_card, monitor, memory_kb });
        let video = video.map_err(|error| Error::Setting(error.to_string()))?;
        let cpu = self.cpu.unwrap_or(profile.cpu);
        let drives = self.take_drives()?;
        let bus = Bus::new(
            self.model,
            profile::cycle_ps(cpu),
            self.memory_kb,
            video,
            drives,
            self.joystick,
        );
        Ok(Machine { cpu: Cpu::new(cpu, profile.has_coprocessor), bus })
    }

    pub(super) fn take_drives(&mut self) -> Result<Drives, Error> {
        if !(1..=2).contains(&self.floppies) {
            return Err(Error::Setting(format!(
                "{} floppy drives: a PC has 1 or 2",
                self.floppies
            )));
        }
        let mut drives = Drives::new(self.floppies);
        self.drives.entry('C').or_insert_with(|| Disk::blank(HARD_DISK_BYTES));
        for (letter, disk) in std::mem::take(&mut self.drives) {
            match u8::try_from(letter).ok().and_then(Drive::from_letter) {
                Some(Drive::A) => drives.add_to_set(disk),
                Some(Drive::B) if self.floppies < 2 => {
                    return Err(Error::Setting(
                        "a PC with one floppy drive has no drive B:".into(),
                    ));
                }
                Some(drive) => drives.mount(drive, disk),
                None => return Err(Error::Setting(format!("{letter:?} is not a drive letter"))),
            }
        }
        self.disks.drain(..).for_each(|disk| drives.add_to_set(disk));
        Ok(drives)
    }
}

impl Pc {
    pub(crate) fn trace(&mut self, channel: Channel) {
        let bus = &mut self.state.machine.bus;
        bus.log.enable(channel);
        match channel {
            Channel::Probes => bus.probes.start(),
            Channel::Files => bus.drives.start_trace(),
            _ => {}
        }
    }

    pub(crate) fn keep_history(&mut self) {
        self.state.machine.bus.probes.start();
        self.state.watcher.keep_prompts();
    }
}
