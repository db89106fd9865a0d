//! The sakura demo.

use super::Demo;

pub const DEMOS: &[Demo] = &[];
