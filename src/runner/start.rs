//! Finding what to run on the disks, and starting it.

use super::{Builder, Error, State};
use crate::bios;
use crate::drives::{DosPath, Drive, Drives, Entry, Name, has_image_extension};
use crate::formats::cp437;
use crate::guests::{Diagnostic, Guest, Language, Launch, Services};

const PROGRAM_EXTENSIONS: [&str; 3] = [".COM", ".EXE", ".BAT"];
/// The PSP has 128 bytes for the tail, its length and a CR.
const TAIL_LIMIT_BYTES: usize = 126;

#[derive(Clone, Debug)]
pub enum Target {
    Default,
    File(String),
    Script { name: String, bytes: Vec<u8> },
    Shell,
    BootSector,
}

pub fn is_program_name(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    PROGRAM_EXTENSIONS.iter().any(|extension| name.ends_with(extension))
}

enum Found {
    Program(DosPath),
    Script(Language, Launch),
}

impl Builder {
    pub(super) fn start_guest(&self, state: &mut State) -> Result<(), Error> {
        let machine = &mut state.machine;
        let Some(dos) = &mut state.dos else {
            let advice = |_| {
                Error::Start(
                    "booting needs a floppy image in A:, not a folder or a zip of files".into(),
                )
            };
            machine.bus.drives.geometry(Drive::A).map_err(advice)?;
            bios::start_bootstrap(machine);
            return Ok(());
        };
        dos.encoding = self.encoding;
        let tail = self.command_tail()?;
        if matches!(self.target, Target::Shell) {
            let drives = &mut machine.bus.drives;
            if drives.set_len() == 0 {
                drives.set_current(Drive::C).map_err(|error| Error::Start(error.to_string()))?;
            }
            return dos
                .start_shell(machine, tail.get(1..))
                .map_err(|error| Error::Start(error.to_string()));
        }
        match self.find_target(&mut machine.bus.drives)? {
            Found::Program(path) => {
                dos.start_program(machine, &path.to_bytes(), &tail).map_err(|error| {
                    Error::Start(format!("cannot start {}: {error}", self.name_for_messages(&path)))
                })
            }
            Found::Script(language, launch) => {
                state.guest = Guest::load(language, &launch, &mut Services::new(machine, dos))?;
                Ok(())
            }
        }
    }

    /// The script's errors and warnings.
    pub(crate) fn check(mut self) -> Result<Vec<Diagnostic>, Error> {
        let mut drives = self.take_drives()?;
        match self.find_target(&mut drives)? {
            Found::Script(language, launch) => Ok(language.check(&launch, &mut drives)),
            Found::Program(path) => Err(Error::Start(format!(
                "{} is a DOS program, not a script",
                self.name_for_messages(&path)
            ))),
        }
    }

    fn command_tail(&self) -> Result<Vec<u8>, Error> {
        let tail: Vec<u8> = self
            .arguments
            .iter()
            .flat_map(|word| cp437::encode_lossy(&format!(" {word}")))
            .collect();
        if tail.len() > TAIL_LIMIT_BYTES {
            let length = tail.len();
            return Err(Error::Setting(format!(
                "the arguments have {length} characters; DOS takes {TAIL_LIMIT_BYTES}"
            )));
        }
        Ok(tail)
    }

    fn name_for_messages(&self, path: &DosPath) -> String {
        self.shown_name.clone().unwrap_or_else(|| path.to_string())
    }

    /// Leaves the target's disk in A:, and its folder current.
    fn find_target(&self, drives: &mut Drives) -> Result<Found, Error> {
        let path = match &self.target {
            Target::Script { name, bytes } => {
                let mut path = DosPath::root(Drive::A);
                let file_name = name.rsplit(['/', '\\']).next().unwrap_or(name);
                path.parts.extend(Name::parse(&cp437::encode_lossy(file_name)));
                return self.script_at(path, name.clone(), bytes.clone());
            }
            Target::File(name) => find_named(drives, name)?,
            _ => find_default(drives, self.language)?,
        };
        let unreadable = |cause| Error::File { path: self.name_for_messages(&path), cause };
        drives
            .set_current(path.drive)
            .and_then(|()| drives.change_folder(&path.parent()))
            .map_err(unreadable)?;
        if self.language.is_none() && is_program_name(&path.to_string()) {
            return Ok(Found::Program(path));
        }
        let bytes = drives.read(&path).map_err(unreadable)?.to_vec();
        self.script_at(path.clone(), self.name_for_messages(&path), bytes)
    }

    fn script_at(&self, path: DosPath, name: String, bytes: Vec<u8>) -> Result<Found, Error> {
        let Self { encoding, strict, seed, .. } = *self;
        let (overrides, arguments) = (self.overrides.clone(), self.arguments.clone());
        let launch = Launch { path, name, bytes, encoding, strict, overrides, arguments, seed };
        match self.language.or_else(|| Language::of(&launch)) {
            Some(language) => Ok(Found::Script(language, launch)),
            None => Err(Error::Start(format!(
                "{} is no disk image, script or program that beige knows. A program's name ends in .COM, .EXE or .BAT; --lang makes it a script; `beige list` opens an archive",
                launch.name
            ))),
        }
    }
}

/// Tries `look` with each disk of the set in A:, and leaves in the first that it likes.
fn on_any_disk<T>(
    drives: &mut Drives,
    mut look: impl FnMut(&mut Drives) -> Option<T>,
) -> Option<T> {
    look(drives).or_else(|| {
        (1..drives.set_len())
            .find_map(|index| drives.insert(index).ok().and_then(|()| look(drives)))
    })
}

fn find_named(drives: &mut Drives, name: &str) -> Result<DosPath, Error> {
    let candidates = drives.clone();
    let found = on_any_disk(drives, |drives| {
        ["", ".IEA"]
            .iter()
            .chain(&PROGRAM_EXTENSIONS)
            .find_map(|extension| find_file(drives, &format!("{name}{extension}")))
    });
    found.ok_or_else(|| {
        Error::Start(format!("{name} is on none of the disks. {}", list_candidates(candidates)))
    })
}

fn find_default(drives: &mut Drives, language: Option<Language>) -> Result<DosPath, Error> {
    let candidates = drives.clone();
    let root = DosPath::root(Drive::A);
    drives.list(&root).map_err(|cause| Error::File { path: root.to_string(), cause })?;
    let wanted = Some(language.unwrap_or(Language::Ea));
    let games =
        language.map_or(vec![Language::Onslaught, Language::Sakura], |language| vec![language]);
    let found = on_any_disk(drives, |drives| {
        let mut scripts: Vec<DosPath> = root_files(drives)
            .into_iter()
            .filter(|name| Language::from_file_name(&name.to_string()) == wanted)
            .map(|name| root.join(name))
            .collect();
        let mut entry_files = games.iter().flat_map(|game| game.entry_files());
        if scripts.len() != 1
            && let Some(path) = entry_files.find_map(|name| find_file(drives, name))
        {
            scripts = vec![path];
        }
        (!scripts.is_empty()).then_some(scripts)
    });
    let problem = match found.as_deref() {
        Some([path]) => return Ok(path.clone()),
        Some(_) => "there is more than one script",
        None => "there is no .IEA script",
    };
    Err(Error::Start(format!("{problem} on the disks. {}", list_candidates(candidates))))
}

fn find_file(drives: &mut Drives, name: &str) -> Option<DosPath> {
    let path = drives.resolve(&cp437::encode_lossy(name)).ok()?;
    drives.entry(&path).is_ok_and(|entry| !entry.is_folder()).then_some(path)
}

fn root_files(drives: &mut Drives) -> Vec<Name> {
    let entries: Vec<Entry> = drives.list(&DosPath::root(Drive::A)).unwrap_or_default();
    entries.iter().filter(|entry| !entry.is_folder()).map(|entry| entry.name).collect()
}

fn list_candidates(mut drives: Drives) -> String {
    let mut names: Vec<String> = Vec::new();
    on_any_disk(&mut drives, |drives| -> Option<()> {
        names.extend(root_files(drives).iter().map(Name::to_string));
        None
    });
    let is_packed = |name: &&String| name.ends_with(".ZIP") || has_image_extension(name.as_ref());
    let hint = names.iter().find(is_packed).map_or(String::new(), |name| {
        format!(". If {name} is one of the disks, name it and the others as the targets")
    });
    names.retain(|name| {
        is_program_name(name) || name.ends_with(".TXT") || Language::from_file_name(name).is_some()
    });
    names.sort();
    names.dedup();
    if names.is_empty() {
        return format!(
            "Their top folders hold no script or program: name one with --start FOLDER\\NAME, or try --boot{hint}"
        );
    }
    format!("Choose one with --start: {}{hint}", names.join(", "))
}
