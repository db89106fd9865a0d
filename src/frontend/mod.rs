//! Everything that touches the host while a PC runs: screens, sound, streams and the wall clock.

mod audio;
pub mod capture;
pub mod headless;
pub mod host_io;
mod hot_keys;
mod pace;
pub mod phone;
mod player;
mod scaler;
pub mod session;
pub mod terminal;
pub mod window;

pub use pace::Speed;
pub use session::Session;

/// A failure on the host's side of a run.
#[derive(Debug, thiserror::Error)]
pub enum FrontendError {
    #[error("cannot write {}: {cause}", path.display())]
    Output { path: std::path::PathBuf, cause: std::io::Error },
    /// The front end cannot start here. Nothing has run yet, so another may be tried.
    #[error("{0}")]
    Unavailable(String),
    #[error("{0}")]
    Display(String),
}

impl FrontendError {
    /// For `map_err`.
    pub fn writing(path: &std::path::Path) -> impl FnOnce(std::io::Error) -> Self {
        move |cause| Self::Output { path: path.into(), cause }
    }
}
