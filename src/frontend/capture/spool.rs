//! An output too long for memory. It grows in a nameless file, so even a kill leaves nothing behind.

use std::fs::File;
use std::io::{self, BufWriter, Seek};
use std::path::{Path, PathBuf};

use crate::frontend::FrontendError;

pub struct Spool {
    path: PathBuf,
    file: File,
}

impl Spool {
    /// The spool, and what writes to it.
    pub fn create(path: &Path) -> Result<(Self, BufWriter<File>), FrontendError> {
        let open = || {
            // The temporary folder may be in memory, so it comes second.
            let file = tempfile::tempfile_in(folder_of(path)).or_else(|_| tempfile::tempfile())?;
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
        self.copy().map_err(FrontendError::writing(&self.path))
    }

    fn copy(&self) -> io::Result<()> {
        let mut file = &self.file;
        file.rewind()?;
        if self.path == Path::new("-") {
            io::copy(&mut file, &mut io::stdout())?;
        } else if self.path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            io::copy(&mut file, &mut File::create(&self.path)?)?;
        } else {
            let create = |path: &Path| File::create_new(path);
            let mut whole = tempfile::Builder::new().make_in(folder_of(&self.path), create)?;
            io::copy(&mut file, whole.as_file_mut())?;
            whole.persist(&self.path)?;
        }
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
