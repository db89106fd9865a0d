//! `.PEA` archives.
