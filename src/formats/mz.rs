//! The MZ header of DOS executables.
