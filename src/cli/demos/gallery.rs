//! The gallery demo.

use super::Demo;

pub const DEMOS: &[Demo] = &[];
