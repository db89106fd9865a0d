//! The options that choose and change the PC.

use super::values;
use crate::dos::DosVersion;
use crate::machine::FarPointer;
use crate::{Builder, Card, CpuModel, Model, Monitor};

// These three are apart because the lab takes lists of them.
#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Machine")]
pub struct ModelArgs {
    /// Which PC to be [default: vga]
    #[arg(long, value_parser = values::model(), ignore_case = true)]
    pub machine: Option<Model>,
    /// Base memory, from 64 to 640 [default: 640]
    #[arg(long, value_name = "KB", value_parser = values::memory_kb)]
    memory: Option<u16>,
    /// The version that DOS reports [default: 5.00]
    #[arg(long, value_name = "X.YY", value_parser = values::dos_version)]
    dos_version: Option<DosVersion>,
}

#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Machine")]
pub struct HardwareArgs {
    /// How many floppy drives, 1 or 2 [default: 2]
    #[arg(long, value_name = "N")]
    floppies: Option<u8>,
    /// Fit a game port
    #[arg(long)]
    joystick: bool,
    /// Another processor than the machine's own
    #[arg(long, value_parser = values::cpu())]
    cpu: Option<CpuModel>,
    /// A video card beside the machine's own
    #[arg(long, value_name = "CARD", value_parser = values::second_card(), ignore_case = true)]
    second_card: Option<Card>,
    /// Another monitor than the card's usual one
    #[arg(long, value_parser = values::monitor(), ignore_case = true)]
    monitor: Option<Monitor>,
    /// The memory of an EGA: 64, 128 or 256 [default: 256]
    #[arg(long, value_name = "KB", visible_alias = "ega-memory")]
    video_memory: Option<u16>,
    /// Change a byte of RAM or ROM before the guest starts; may be repeated
    #[arg(long, value_name = "SEG:OFF=HH", value_parser = values::poke)]
    poke: Vec<(FarPointer, u8)>,
}

/// Applies each value of an optional or repeated option.
pub(super) fn given<T>(
    builder: Builder,
    values: impl IntoIterator<Item = T>,
    set: impl FnMut(Builder, T) -> Builder,
) -> Builder {
    values.into_iter().fold(builder, set)
}

impl ModelArgs {
    pub fn apply(&self, builder: Builder) -> Builder {
        let builder = given(builder, self.machine, Builder::model);
        let builder = given(builder, self.memory, Builder::memory_kb);
        given(builder, self.dos_version, |builder, version| {
            builder.dos_version(version.major, version.minor)
        })
    }
}

impl HardwareArgs {
    pub fn apply(&self, builder: Builder) -> Builder {
        let builder = given(builder.joystick(self.joystick), self.floppies, Builder::floppies);
        let builder = given(builder, self.cpu, Builder::cpu);
        let builder = given(builder, self.second_card, Builder::second_card);
        let builder = given(builder, self.monitor, Builder::monitor);
        let builder = given(builder, self.video_memory, Builder::video_memory_kb);
        given(builder, &self.poke, |builder, &(place, value)| {
            builder.poke(place.segment, place.offset, value)
        })
    }
}
