//! Live sound. A run never waits for it, and goes on without it.

#[cfg(any(feature = "sound", not(target_os = "linux")))]
mod device;
#[cfg(any(feature = "sound", not(target_os = "linux")))]
mod queue;

#[cfg(all(target_os = "linux", not(feature = "sound")))]
mod device {
    pub enum Device {}

    impl Device {
        pub fn open() -> Result<Self, String> {
            Err("this build has none. Install the ALSA headers (libasound2-dev or alsa-lib-devel) \
                 and build with --features sound; --wav works without"
                .into())
        }

        pub fn play(&mut self, _samples: &[i16]) {}

        pub fn close(self) -> Result<(), String> {
            match self {}
        }
    }
}

use device::Device;

use super::host_io::tell;

pub struct Audio(Option<Device>);

impl Audio {
    pub fn open() -> Self {
        Self(Device::open().map_err(|cause| tell(format_args!("no live sound: {cause}"))).ok())
    }

    pub fn is_open(&self) -> bool {
        self.0.is_some()
    }

    pub fn play(&mut self, samples: &[i16]) {
        self.0.iter_mut().for_each(|device| device.play(samples));
    }

    /// Lets the queued sound play out.
    pub fn close(self) {
        if let Some(Err(cause)) = self.0.map(Device::close) {
            tell(format_args!("the sound stopped during the run: {cause}"));
        }
    }
}
