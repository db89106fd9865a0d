//! Which cards and monitor a PC has, and which of them can work together.

use serde::{Deserialize, Serialize};

/// A kind of video card.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Card {
    /// IBM's Monochrome Display Adapter: text only.
    Mda,
    /// An MDA with 720x348 graphics.
    Hercules,
    /// IBM's Color Graphics Adapter.
    Cga,
    /// The Tandy 1000's built-in video: a CGA with 16-colour modes.
    Tandy,
    /// The PC1512's built-in video: a CGA with 640x200 in 16 colours.
    Amstrad,
    /// IBM's Enhanced Graphics Adapter.
    Ega,
    /// The PS/2 Model 30's built-in video.
    Mcga,
    /// IBM's Video Graphics Array.
    Vga,
}

/// What the card is plugged into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Monitor {
    /// An RGB monitor.
    Colour,
    /// An NTSC television, on which fine patterns of dots turn into colours.
    Composite,
    /// A monochrome monitor with green phosphor.
    Green,
    /// A monochrome monitor with amber phosphor.
    Amber,
    /// A monochrome monitor with white phosphor.
    White,
}

#[derive(Clone, Copy, Debug)]
pub struct VideoSetup {
    pub card: Card,
    pub second_card: Option<Card>,
    /// The first card's monitor; `None` for its usual one.
    pub monitor: Option<Monitor>,
    /// 64, 128 or 256, for an EGA; `None` for the card's usual size.
    pub memory_kb: Option<u16>,
}

/// Video hardware that cannot be put together.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VideoSetupError {
    /// The card has no socket for the monitor.
    #[error("the {} card cannot drive that monitor; it takes {}", .0.name(), .0.monitor_names())]
    WrongMonitor(Card),
    /// The second card exists only as a part of its own machine.
    #[error(
        "{} video is part of its system board; a second card is mda, hercules, cga, ega or vga",
        .0.name()
    )]
    BuiltIn(Card),
    /// Both cards would answer at the same addresses.
    #[error(
        "the {} and {} cards would answer at the same addresses; pair a colour card with a \
         monochrome one, such as cga with mda",
        .0.name(), .1.name()
    )]
    Clash(Card, Card),
    /// No card of the machine was made with this many kilobytes.
    #[error("{0} KB of video memory is not possible; only an ega has a choice: 64, 128 or 256")]
    MemorySize(u16),
}

/// One card with its monitor and memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fitting {
    pub card: Card,
    pub monitor: Monitor,
    pub memory_kb: u16,
}

impl Card {
    fn name(self) -> &'static str {
        ["mda", "hercules", "cga", "tandy", "amstrad", "ega", "mcga", "vga"][self as usize]
    }

    /// The EGA and the VGA: four planes of memory, and a BIOS of their own.
    pub(crate) fn is_planar(self) -> bool {
        matches!(self, Self::Ega | Self::Vga)
    }

    pub(crate) fn is_monochrome(self) -> bool {
        matches!(self, Self::Mda | Self::Hercules)
    }

    pub(crate) fn has_dac(self) -> bool {
        matches!(self, Self::Mcga | Self::Vga)
    }

    fn drives(self, monitor: Monitor) -> bool {
        match monitor {
            Monitor::Colour => !self.is_monochrome(),
            Monitor::Composite => matches!(self, Self::Cga | Self::Tandy),
            Monitor::Green | Monitor::Amber | Monitor::White => true,
        }
    }

    fn monitor_names(self) -> &'static str {
        if self.is_monochrome() { "green, amber or white" } else { "colour, green, amber or white" }
    }

    fn usual_memory_kb(self) -> u16 {
        match self {
            Self::Mda => 4,
            Self::Cga => 16,
            Self::Hercules | Self::Amstrad | Self::Mcga => 64,
            Self::Tandy => 128,
            Self::Ega | Self::Vga => 256,
        }
    }
}

impl Monitor {
    pub(crate) fn is_monochrome(self) -> bool {
        !matches!(self, Self::Colour | Self::Composite)
    }
}

impl Fitting {
    fn new(card: Card, monitor: Option<Monitor>, ega_memory_kb: Option<u16>) -> Self {
        let usual_monitor = if card.is_monochrome() { Monitor::Green } else { Monitor::Colour };
        let memory_kb = ega_memory_kb.filter(|_| card == Card::Ega);
        Self {
            card,
            monitor: monitor.unwrap_or(usual_monitor),
            memory_kb: memory_kb.unwrap_or(card.usual_memory_kb()),
        }
    }

    /// Whether the card starts at ports 3Bxh and address B0000h.
    pub fn starts_monochrome(self) -> bool {
        self.card.is_monochrome() || self.card.is_planar() && self.monitor.is_monochrome()
    }

    pub(super) fn check(self) -> Result<(), VideoSetupError> {
        let is_small_ega = self.card == Card::Ega && matches!(self.memory_kb, 64 | 128);
        if !is_small_ega && self.memory_kb != self.card.usual_memory_kb() {
            return Err(VideoSetupError::MemorySize(self.memory_kb));
        }
        if !self.card.drives(self.monitor) {
            return Err(VideoSetupError::WrongMonitor(self.card));
        }
        Ok(())
    }
}

impl VideoSetup {
    pub(super) fn fittings(self) -> Result<(Fitting, Option<Fitting>), VideoSetupError> {
        let first = Fitting::new(self.card, self.monitor, self.memory_kb);
        let second = self.second_card.map(|card| Fitting::new(card, None, self.memory_kb));
        first.check()?;
        if let Some(second) = second {
            second.check()?;
            if matches!(second.card, Card::Tandy | Card::Amstrad | Card::Mcga) {
                return Err(VideoSetupError::BuiltIn(second.card));
            }
            // Both would have ports 3C0h to 3CFh, whatever their monitors.
            let share_ports = first.card.is_planar() && second.card.is_planar();
            if share_ports || first.starts_monochrome() == second.starts_monochrome() {
                return Err(VideoSetupError::Clash(first.card, second.card));
            }
        }
        let is_fitted = |kb| first.memory_kb == kb || second.is_some_and(|it| it.memory_kb == kb);
        match self.memory_kb {
            Some(kb) if !is_fitted(kb) => Err(VideoSetupError::MemorySize(kb)),
            _ => Ok((first, second)),
        }
    }
}
