//! The window front end.

use super::{FrontendError, Session, Speed};
use crate::runner::Ending;

/// `Unavailable` if there is no window to be had.
pub fn run(_session: &mut Session, _speed: Speed) -> Result<Ending, FrontendError> {
    Err(FrontendError::Unavailable("no window".into()))
}
