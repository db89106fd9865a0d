//! Numbered variables and arrays.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::limits;
use crate::guests::novel::{Outcome, check_limit, fail};

pub const INDEXES: RangeInclusive<i32> = -(1 << 30)..=(1 << 30) - 1;
/// Games keep to these, so they are held in a plain list.
const COMMON_COUNT: usize = 4_096;

/// Where a number can be stored.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Slot {
    Variable(i32),
    Element { array: i32, offset: usize },
}

/// Variables that are not 0 or empty, as files hold them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Values {
    numbers: BTreeMap<i32, i32>,
    strings: BTreeMap<i32, Arc<str>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Values", into = "Values")]
pub struct Variables {
    common: Vec<i32>,
    others: Values,
    string_bytes: usize,
}

impl Variables {
    #[inline]
    pub fn number(&self, index: i32) -> i32 {
        self.common
            .get(index as usize)
            .or_else(|| self.others.numbers.get(&index))
            .map_or(0, |n| *n)
    }

    #[inline]
    pub fn set_number(&mut self, index: i32, value: i32) -> Outcome {
        match self.common.get_mut(index as usize) {
            Some(number) => *number = value,
            None if (index as usize) < COMMON_COUNT => {
                self.common.resize(COMMON_COUNT, 0);
                self.common[index as usize] = value;
            }
            None if value == 0 => drop(self.others.numbers.remove(&index)),
            None => {
                self.others.numbers.insert(index, value);
                check_limit(self.others.numbers.len(), limits::VARIABLES, "number variables")?;
            }
        }
        Ok(())
    }

    pub fn string(&self, index: i32) -> Arc<str> {
        self.others.strings.get(&index).cloned().unwrap_or_default()
    }

    pub fn set_string(&mut self, index: i32, text: Arc<str>) -> Outcome {
        check_limit(text.len(), limits::STRING_BYTES, "bytes in a string")?;
        self.string_bytes += text.len();
        let strings = &mut self.others.strings;
        let old =
            if text.is_empty() { strings.remove(&index) } else { strings.insert(index, text) };
        self.string_bytes -= old.map_or(0, |old| old.len());
        check_limit(strings.len(), limits::VARIABLES, "string variables")?;
        check_limit(self.string_bytes, limits::ALL_STRING_BYTES, "bytes in string variables")
    }

    pub fn values(&self, indexes: Range<i32>) -> Values {
        let common = (0..).zip(&self.common).filter(|&(_, &number)| number != 0);
        let numbers =
            common.chain(self.others.numbers.iter().map(|(&index, number)| (index, number)));
        let numbers = numbers.filter(|(index, _)| indexes.contains(index));
        let strings = self.others.strings.iter().filter(|(index, _)| indexes.contains(index));
        Values {
            numbers: numbers.map(|(index, &number)| (index, number)).collect(),
            strings: strings.map(|(&index, text)| (index, Arc::clone(text))).collect(),
        }
    }

    /// Gives `indexes` these values, and keeps the other variables.
    pub fn replace(&mut self, indexes: Range<i32>, new: Values) {
        let mut all = Values::from(std::mem::take(self));
        all.numbers.retain(|index, _| !indexes.contains(index));
        all.strings.retain(|index, _| !indexes.contains(index));
        all.numbers.extend(new.numbers.into_iter().filter(|(index, _)| indexes.contains(index)));
        all.strings.extend(new.strings.into_iter().filter(|(index, _)| indexes.contains(index)));
        *self = all.into();
    }

    /// How much work [`Self::values`] and [`Self::replace`] are.
    pub fn count(&self) -> usize {
        self.common.len() + self.others.numbers.len() + self.others.strings.len()
    }
}

impl From<Values> for Variables {
    fn from(mut others: Values) -> Self {
        let common =
            (0..COMMON_COUNT as i32).map(|index| others.numbers.remove(&index).unwrap_or(0));
        let common = common.collect();
        Self { common, string_bytes: others.strings.values().map(|text| text.len()).sum(), others }
    }
}

impl From<Variables> for Values {
    fn from(variables: Variables) -> Self {
        variables.values(i32::MIN..i32::MAX)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Array {
    lengths: Vec<u32>,
    elements: Arc<Vec<i32>>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Arrays(BTreeMap<i32, Array>);

impl Arrays {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Each subscript runs from 0 to its bound, inclusive.
    pub fn declare(&mut self, array: i32, bounds: &[i32]) -> Outcome {
        if bounds.is_empty() || bounds.iter().any(|&bound| bound < 0) {
            return fail("an array needs bounds of 0 or more, as in `?0[5]`");
        }
        let lengths: Vec<_> = bounds.iter().map(|&bound| bound as u32 + 1).collect();
        let size =
            lengths.iter().fold(1_usize, |size, &length| size.saturating_mul(length as usize));
        self.0.remove(&array);
        let all = self.0.values().fold(size, |all, other| all.saturating_add(other.elements.len()));
        check_limit(all, limits::ARRAY_ELEMENTS, "array elements")?;
        check_limit(self.0.len() + 1, limits::ARRAYS, "arrays")?;
        self.0.insert(array, Array { lengths, elements: Arc::new(vec![0; size]) });
        Ok(())
    }

    /// The offsets of the elements that some leading subscripts select, and how many subscripts are
    /// still to come.
    pub fn select(&self, array: i32, subscripts: &[i32]) -> Outcome<(Range<usize>, usize)> {
        let Some(Array { lengths, elements }) = self.0.get(&array) else {
            return fail(format!("the array ?{array} was not declared with `dim`"));
        };
        let Some(missing) = lengths.len().checked_sub(subscripts.len()) else {
            return fail(format!("?{array} has only {} dimensions", lengths.len()));
        };
        let (mut first, mut size) = (0, elements.len());
        for (&subscript, &length) in subscripts.iter().zip(lengths) {
            if !u32::try_from(subscript).is_ok_and(|subscript| subscript < length) {
                let bound = length.saturating_sub(1);
                return fail(format!(
                    "the subscript {subscript} of ?{array} is outside 0 to {bound}"
                ));
            }
            size /= length as usize;
            first += size * subscript as usize;
        }
        Ok((first..first + size, missing))
    }

    pub fn element(&self, array: i32, offset: usize) -> i32 {
        self.0.get(&array).and_then(|array| array.elements.get(offset)).map_or(0, |value| *value)
    }

    pub fn set_element(&mut self, array: i32, offset: usize, value: i32) {
        let elements = self.0.get_mut(&array).map(|array| Arc::make_mut(&mut array.elements));
        if let Some(element) = elements.and_then(|elements| elements.get_mut(offset)) {
            *element = value;
        }
    }
}
