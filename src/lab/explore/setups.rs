//! Chooses the poorer PCs to try: one on each side of every test that the script makes.

use std::ops::RangeInclusive;

use crate::dos::DosVersion;
use crate::drives::HARD_DISK_BYTES;
use crate::guests::ea::Outline;
use crate::lab::Setup;

/// The default first, then the one that is always tried.
const MEMORY_SIZES_KB: [i32; 10] = [640, 256, 128, 384, 512, 320, 448, 576, 192, 64];
const DOS_VERSIONS: [i32; 10] = [500, 211, 110, 200, 330, 300, 310, 320, 401, 622];
/// For each machine. Every single change is tried in any case; this bounds their combinations.
const VARIATION_LIMIT: usize = 31;
/// For each thing that is varied.
const VALUE_LIMIT: usize = 12;

/// What the user's options have settled, beyond what the setups say.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fixed {
    pub hard_disk: bool,
    pub joystick: bool,
    pub floppies: bool,
}

type Change = Box<dyn Fn(&mut Setup)>;

/// For each of the `plain` PCs. Those with the fewest changes come first.
pub fn variations(plain: &[Setup], fixed: Fixed, outline: &Outline) -> Vec<Vec<Setup>> {
    let Some(first) = plain.first() else { return Vec::new() };
    let switch = |is_wanted: bool, change: fn(&mut Setup)| -> Vec<Change> {
        if is_wanted { vec![Box::new(change)] } else { Vec::new() }
    };
    let memory_sizes = values(outline, "MemorySize", &MEMORY_SIZES_KB, 64..=640).into_iter();
    let versions = values(outline, "DosVersion", &DOS_VERSIONS, 100..=999).into_iter();
    let dimensions: [Vec<Change>; 5] = [
        memory_sizes.filter(|_| first.memory_kb.is_none()).map(with_memory).collect(),
        versions.filter(|_| first.dos_version.is_none()).map(with_dos).collect(),
        disk_sizes(outline).filter(|_| !fixed.hard_disk).map(with_disk).collect(),
        switch(!fixed.joystick && outline.reads("JoySticks"), |setup| setup.has_joystick = true),
        switch(!fixed.floppies && outline.reads("Floppies"), |setup| setup.has_one_floppy = true),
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
    let single_count = dimensions.iter().map(Vec::len).sum();
    let tried = combinations.iter().skip(1).take(VARIATION_LIMIT.max(single_count));
    plain
        .iter()
        .map(|&setup| tried.clone().map(|changes| changed(changes, setup)).collect())
        .collect()
}

/// Where neither the script nor a program can ask, another value would change nothing.
fn values(
    outline: &Outline,
    variable: &str,
    candidates: &[i32],
    possible: RangeInclusive<i32>,
) -> Vec<i32> {
    let always = candidates[1];
    let mut values = match outline.distinct_values(variable, candidates, possible) {
        Some(values) if values.contains(&always) => values,
        Some(values) => [always].into_iter().chain(values).collect(),
        None if outline.calls_programs() => vec![always],
        None => Vec::new(),
    };
    values.truncate(VALUE_LIMIT);
    values
}

/// A full disk, and one between each two amounts that the script tests for.
fn disk_sizes(outline: &Outline) -> impl Iterator<Item = u32> {
    let bounds = outline.free_space_bounds().into_iter().filter_map(|it| u32::try_from(it).ok());
    let bounds: Vec<u32> = bounds.filter(|&bound| u64::from(bound) < HARD_DISK_BYTES).collect();
    let between: Vec<u32> = bounds.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
    [0].into_iter().chain(between).take(VALUE_LIMIT)
}

fn with_disk(size_bytes: u32) -> Change {
    Box::new(move |setup| setup.hard_disk_bytes = Some(size_bytes))
}

fn with_memory(size_kb: i32) -> Change {
    Box::new(move |setup| setup.memory_kb = Some(size_kb as u16))
}

fn with_dos(version: i32) -> Change {
    let version = DosVersion { major: (version / 100) as u8, minor: (version % 100) as u8 };
    Box::new(move |setup| setup.dos_version = Some(version))
}
