//! Chooses the poorer PCs to try: one on each side of every test that the script makes.

use crate::dos::DosVersion;
use crate::guests::ea::Outline;
use crate::lab::Setup;

/// The default first, then the one that is always tried.
const MEMORY_SIZES_KB: [i32; 10] = [640, 256, 128, 384, 512, 320, 448, 576, 192, 64];
const DOS_VERSIONS: [i32; 10] = [500, 211, 110, 200, 330, 300, 310, 320, 401, 622];
/// For each machine. Every single change is tried in any case; this bounds their combinations.
const VARIATION_LIMIT: usize = 23;

/// What the user's options have settled, beyond what the setups say.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fixed {
    pub hard_disk: bool,
    pub joystick: bool,
    pub floppies: bool,
}

type Change = Box<dyn Fn(&mut Setup)>;

/// Those with the fewest changes come first, so that a finding gets its simplest command.
pub fn variations(plain: &[Setup], fixed: Fixed, outline: &Outline) -> Vec<Setup> {
    let Some(first) = plain.first() else { return Vec::new() };
    let is_read = |name| outline.distinct_values(name, &[]).is_some();
    let switch = |is_wanted: bool, change: fn(&mut Setup)| -> Vec<Change> {
        if is_wanted { vec![Box::new(change)] } else { Vec::new() }
    };
    let memory_sizes = values(outline, "MemorySize", &MEMORY_SIZES_KB).into_iter();
    let versions = values(outline, "DosVersion", &DOS_VERSIONS).into_iter();
    let dimensions: [Vec<Change>; 5] = [
        memory_sizes.filter(|_| first.memory_kb.is_none()).map(with_memory).collect(),
        versions.filter(|_| first.dos_version.is_none()).map(with_dos).collect(),
        switch(!fixed.hard_disk, |setup| setup.has_full_disk = true),
        switch(!fixed.joystick && is_read("JoySticks"), |setup| setup.has_joystick = true),
        switch(!fixed.floppies && is_read("Floppies"), |setup| setup.has_one_floppy = true),
    ];

    let mut combinations: Vec<Vec<&Change>> = vec![Vec::new()];
    for changes in &dimensions {
        let longer = combinations.iter().flat_map(|earlier| {
            changes.iter().map(move |change| [&earlier[..], &[change]].concat())
        });
        combinations.extend(longer.collect::<Vec<_>>());
    }
    combinations.sort_by_key(Vec::len);
    let changed = |changes: &[&Change], mut setup: Setup| {
        changes.iter().for_each(|change| change(&mut setup));
        setup
    };
    let tried = combinations.iter().skip(1).take(VARIATION_LIMIT);
    tried.flat_map(|changes| plain.iter().map(|&setup| changed(changes, setup))).collect()
}

/// Where neither the script nor a program can ask, another value would change nothing.
fn values(outline: &Outline, variable: &str, candidates: &[i32]) -> Vec<i32> {
    let always = candidates[1];
    match outline.distinct_values(variable, candidates) {
        Some(values) if values.contains(&always) => values,
        Some(values) => [always].into_iter().chain(values).collect(),
        None if outline.calls_programs() => vec![always],
        None => Vec::new(),
    }
}

fn with_memory(size_kb: i32) -> Change {
    Box::new(move |setup| setup.memory_kb = Some(size_kb as u16))
}

fn with_dos(version: i32) -> Change {
    let version = DosVersion { major: (version / 100) as u8, minor: (version % 100) as u8 };
    Box::new(move |setup| setup.dos_version = Some(version))
}
