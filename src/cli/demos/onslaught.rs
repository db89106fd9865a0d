//! The onslaught demo.

use super::Demo;

pub const DEMOS: &[Demo] = &[];
