//! The epi demo.

use super::Demo;

pub const DEMOS: &[Demo] = &[];
