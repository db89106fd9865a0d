//! The install demo.

use super::Demo;

pub const DEMOS: &[Demo] = &[];
