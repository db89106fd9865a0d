//! A game's files, under the long names that its scripts know them by.

use crate::drives::{DosPath, Drives};

/// Follows a relative path, with either slash, down from `folder`.
pub fn find_file(drives: &mut Drives, folder: &DosPath, path: &str) -> Option<DosPath> {
    let mut parts = path.split(['\\', '/']).filter(|part| !matches!(*part, "" | "."));
    let found = parts.try_fold(folder.clone(), |folder, part| drives.find_long(&folder, part))?;
    drives.entry(&found).is_ok_and(|entry| !entry.is_folder()).then_some(found)
}
