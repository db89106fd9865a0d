//! The fido demo.

use super::Demo;

pub const DEMOS: &[Demo] = &[];
