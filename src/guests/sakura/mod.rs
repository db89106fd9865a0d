//! The sakura language.
#![allow(unused_variables)]

use super::{Diagnostic, Launch, Script, Services, Step};
use crate::drives::Drives;

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Interpreter {}

impl Script for Interpreter {
    fn recognises(bytes: &[u8]) -> bool {
        false
    }
    fn check(launch: &Launch, drives: &mut Drives) -> Vec<Diagnostic> {
        todo!()
    }
    fn load(launch: &Launch, services: &mut Services<'_>) -> Result<Self, Diagnostic> {
        todo!()
    }
    fn step(&mut self, services: &mut Services<'_>) -> Result<Step, Diagnostic> {
        todo!()
    }
}
