//! The global variables. Compiled code knows each by its slot; built names are looked up.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::limits;
use super::value::{Operator, Value};
use crate::guests::novel::{Outcome, check_limit, fail};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assignment {
    Set,
    Add,
    Subtract,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "BTreeMap<Arc<str>, Value>", into = "BTreeMap<Arc<str>, Value>")]
pub struct Variables {
    /// By name in lower case.
    slots: Arc<HashMap<Arc<str>, usize>>,
    values: Vec<Option<Value>>,
    text_bytes: usize,
}

impl Variables {
    fn find(&self, name: &str) -> Option<usize> {
        match name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            true => self.slots.get(name.to_ascii_lowercase().as_str()).copied(),
            false => self.slots.get(name).copied(),
        }
    }

    pub fn slot(&mut self, name: &str) -> Outcome<usize> {
        if let Some(slot) = self.find(name) {
            return Ok(slot);
        }
        check_limit(self.values.len() + 1, limits::VARIABLES, "variables")?;
        Ok(self.add(name, None))
    }

    fn add(&mut self, name: &str, value: Option<Value>) -> usize {
        self.text_bytes += name.len() + value.as_ref().map_or(0, Value::text_bytes);
        Arc::make_mut(&mut self.slots).insert(name.to_ascii_lowercase().into(), self.values.len());
        self.values.push(value);
        self.values.len() - 1
    }

    #[inline]
    pub fn get(&self, slot: usize) -> Value {
        self.values[slot].clone().unwrap_or_default()
    }

    #[inline]
    pub fn number_mut(&mut self, slot: usize) -> Option<&mut i32> {
        if let Some(Value::Number(number)) = &mut self.values[slot] { Some(number) } else { None }
    }

    pub fn named(&self, name: &str) -> Value {
        self.find(name).map_or_else(Value::default, |slot| self.get(slot))
    }

    #[inline]
    pub fn assign(&mut self, slot: usize, how: Assignment, value: Value) -> Outcome {
        let new = match (how, &self.values[slot], &value) {
            (Assignment::Set, ..) | (Assignment::Add, None, _) => value,
            (Assignment::Add, Some(old @ Value::Text(_)), _) => old.joined(&value)?,
            (Assignment::Add, _, Value::Text(text)) if !text.is_empty() => {
                return fail("a string cannot be added onto a number");
            }
            (Assignment::Add, Some(old), _) => Operator::Add.apply(old, &value)?,
            (Assignment::Subtract, ..) => Operator::Subtract.apply(&self.get(slot), &value)?,
        };
        self.text_bytes += new.text_bytes();
        self.text_bytes -= self.values[slot].replace(new).map_or(0, |old| old.text_bytes());
        check_limit(self.text_bytes, limits::ALL_STRING_BYTES, "bytes in variables")
    }

    /// The slots stay, since code refers to them. Returns how many there are.
    pub fn unset_all(&mut self) -> usize {
        let old_values = self.values.iter_mut().filter_map(Option::take);
        self.text_bytes -= old_values.map(|old| old.text_bytes()).sum::<usize>();
        self.values.len()
    }
}

impl From<BTreeMap<Arc<str>, Value>> for Variables {
    fn from(stored: BTreeMap<Arc<str>, Value>) -> Self {
        let mut variables = Self::default();
        for (name, value) in stored {
            variables.add(&name, Some(value));
        }
        variables
    }
}

impl From<Variables> for BTreeMap<Arc<str>, Value> {
    fn from(Variables { slots, values, .. }: Variables) -> Self {
        slots
            .iter()
            .filter_map(|(name, &slot)| Some((Arc::clone(name), values[slot].clone()?)))
            .collect()
    }
}
