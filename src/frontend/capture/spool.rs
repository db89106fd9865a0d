//! An output too long for memory. It grows in a nameless file, so even a kill leaves nothing behind.

use std::fs::File;
use std::io::{self, BufWriter, Seek};
use std::path::{Path, PathBuf};

use crate::frontend::FrontendError;
use crate::frontend::host_io::write_output_with;

pub struct Spool {
    path: PathBuf,
    file: File,
}

impl Spool {
    /// The spool, and what writes to it.
    pub fn create(path: &Path) -> Result<(Self, BufWriter<File>), FrontendError> {
        let open = || {
            // The temporary folder may be in memory, so it comes second.
            let file = tempfile::tempfile_in(path.with_file_name("."))
                .or_else(|_| tempfile::tempfile())?;
            let writer = BufWriter::new(file.try_clone()?);
            Ok((Self { path: path.into(), file }, writer))
        };
        open().map_err(FrontendError::writing(path))
    }

    /// For `map_err`.
    pub fn failed<E: std::error::Error + Send + Sync + 'static>(
        &self,
    ) -> impl FnOnce(E) -> FrontendError {
        |cause| FrontendError::writing(&self.path)(io::Error::other(cause))
    }

    /// Puts all that has been flushed in its place.
    pub fn deliver(&self) -> Result<(), FrontendError> {
        write_output_with(&self.path, |out| {
            let mut file = &self.file;
            file.rewind()?;
            io::copy(&mut file, out).map(drop)
        })
    }
}
