//! One of the PCs that the lab tries.

use std::fmt;

use crate::dos::DosVersion;
use crate::drives::{Disk, HARD_DISK_BYTES};
use crate::machine::profile::Model;
use crate::runner::Builder;

/// A machine, and how it differs from what the user's other options make it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    pub model: Model,
    pub memory_kb: Option<u16>,
    pub dos_version: Option<DosVersion>,
    /// Of an empty C: that is smaller than usual.
    pub hard_disk_bytes: Option<u32>,
    pub has_joystick: bool,
    pub has_one_floppy: bool,
}

impl Setup {
    /// Every combination. No models means all, and another empty list means the default.
    pub fn product(models: &[Model], memories_kb: &[u16], versions: &[DosVersion]) -> Vec<Self> {
        fn choices<T: Copy>(values: &[T]) -> Vec<Option<T>> {
            if values.is_empty() { vec![None] } else { values.iter().copied().map(Some).collect() }
        }
        let mut setups = Vec::new();
        for &model in if models.is_empty() { Model::ALL } else { models } {
            for memory_kb in choices(memories_kb) {
                for dos_version in choices(versions) {
                    let setup = Self { model, memory_kb, dos_version, ..Self::default() };
                    if !setups.contains(&setup) {
                        setups.push(setup);
                    }
                }
            }
        }
        setups
    }

    pub fn apply(&self, builder: &Builder) -> Builder {
        let mut builder = builder.clone().model(self.model);
        if let Some(memory_kb) = self.memory_kb {
            builder = builder.memory_kb(memory_kb);
        }
        if let Some(DosVersion { major, minor }) = self.dos_version {
            builder = builder.dos_version(major, minor);
        }
        if let Some(size_bytes) = self.hard_disk_bytes {
            builder =
                builder.drive('C', Disk::blank(HARD_DISK_BYTES).with_capacity(size_bytes.into()));
        }
        if self.has_joystick {
            builder = builder.joystick(true);
        }
        if self.has_one_floppy { builder.floppies(1) } else { builder }
    }

    /// The options that give `beige run` the same PC as [`Self::apply`].
    pub fn options(&self) -> String {
        let options = [
            Some(format!("--machine {}", self.model.name())),
            self.memory_kb.map(|memory_kb| format!("--memory {memory_kb}")),
            self.dos_text().map(|version| format!("--dos-version {version}")),
            self.hard_disk_bytes.map(|size_bytes| format!("--drive C=:memory:,size={size_bytes}")),
            self.has_joystick.then(|| "--joystick".into()),
            self.has_one_floppy.then(|| "--floppies 1".into()),
        ];
        options.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub fn dos_text(&self) -> Option<String> {
        self.dos_version.map(|DosVersion { major, minor }| format!("{major}.{minor:02}"))
    }
}

/// As in `cga 256K DOS 2.11`.
impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changes = [
            self.memory_kb.map(|memory_kb| format!("{memory_kb}K")),
            self.dos_text().map(|version| format!("DOS {version}")),
            self.hard_disk_bytes.map(|size_bytes| format!("{size_bytes} bytes free")),
            self.has_joystick.then(|| "joystick".into()),
            self.has_one_floppy.then(|| "one floppy".into()),
        ];
        f.write_str(self.model.name())?;
        changes.iter().flatten().try_for_each(|change| write!(f, " {change}"))
    }
}
