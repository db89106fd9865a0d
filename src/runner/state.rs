//! Saved states: a signature, a format version, then the PC as gzipped CBOR with field names.
//!
//! A later release may add a field if it has `#[serde(default)]`. Any other change needs a new
//! version, with a migration from this one.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use super::{Error, Pc, State};
use crate::machine::clock::{LAST_PS, PS_PER_US};

const SIGNATURE: &[u8] = b"beige state\x1A";
const FORMAT_VERSION: u32 = 1;
const UNPACKED_LIMIT_BYTES: u64 = 2 << 30;

impl Pc {
    /// The whole PC as bytes, which this release and every later one can load.
    /// A host folder is saved as its path, so it must still be there.
    pub fn save_state(&self) -> Result<Vec<u8>, Error> {
        if self.failure.is_some() {
            return Err(Error::State("the run has failed, so there is no state to save".into()));
        }
        let failed =
            |cause: &dyn std::error::Error| Error::State(format!("cannot save the state: {cause}"));
        let packed = minicbor_serde::to_vec(&self.state).map_err(|error| failed(&error))?;
        let header = [SIGNATURE, &FORMAT_VERSION.to_le_bytes()].concat();
        let mut encoder = GzEncoder::new(header, Compression::fast());
        encoder.write_all(&packed).and_then(|()| encoder.finish()).map_err(|error| failed(&error))
    }

    /// The PC that [`Pc::save_state`] saved. Like a clone, it never writes to the host.
    pub fn load_state(bytes: &[u8]) -> Result<Self, Error> {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::State(format!("the saved state is damaged: {cause}"))
        };
        let rest = bytes
            .strip_prefix(SIGNATURE)
            .ok_or_else(|| Error::State("this is not a saved state of beige".into()))?;
        let (version, body) =
            rest.split_first_chunk::<4>().ok_or_else(|| damaged(&"it is cut short"))?;
        match u32::from_le_bytes(*version) {
            FORMAT_VERSION => {}
            0 => return Err(damaged(&"it has no version")),
            version => {
                return Err(Error::State(format!(
                    "the state is in format {version}, from a newer beige; this one reads up to {FORMAT_VERSION}"
                )));
            }
        }
        let mut packed: Vec<u8> = Vec::new();
        GzDecoder::new(body)
            .take(UNPACKED_LIMIT_BYTES)
            .read_to_end(&mut packed)
            .map_err(|error| damaged(&error))?;
        let state: State = minicbor_serde::from_slice(&packed).map_err(|error| damaged(&error))?;
        let clock = &state.machine.bus.clock;
        if clock.now_ps.max(state.aimed_ps) > 2 * LAST_PS
            || !(1..=PS_PER_US).contains(&clock.cycle_ps)
        {
            return Err(damaged(&"its clock is out of range"));
        }
        Ok(Self { state, failure: None })
    }

    /// Becomes the saved PC, and goes on writing to the host drives that this one writes to.
    pub(crate) fn restore(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let mut loaded = Self::load_state(bytes)?;
        let drives = &mut loaded.state.machine.bus.drives;
        drives.take_over_host(&mut self.state.machine.bus.drives).map_err(Error::Host)?;
        *self = loaded;
        Ok(())
    }
}
