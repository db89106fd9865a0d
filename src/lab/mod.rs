//! The detection lab: many runs, compared.
