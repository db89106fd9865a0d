//! The names of arguments, and how values are matched to them.

use std::sync::Arc;

use super::Word;
use crate::guests::novel::{Outcome, fail};
use crate::guests::sakura::value::Value;

const MOST_PARAMETERS: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Fiber,
    Gob,
    Label,
    MouseOff,
    MouseOn,
    Name,
    Parent,
    Style,
    Text,
    Type,
    Var,
    Alpha,
    AnchorX,
    AnchorY,
    Angle,
    Box,
    By,
    Color,
    Frame,
    Freq,
    Gamma,
    Index,
    LocX,
    LocY,
    MouseOnly,
    NoClear,
    NoPrint,
    RatioX,
    RatioY,
    SizeX,
    SizeY,
    Thickness,
    Time,
    Value,
    Viewport,
    ZLevel,
}

impl Parameter {
    pub fn named(lower_case: &str) -> Option<Self> {
        Some(match lower_case {
            "fiber" => Self::Fiber,
            "gob" => Self::Gob,
            "label" => Self::Label,
            "mouseoff" => Self::MouseOff,
            "mouseon" => Self::MouseOn,
            "name" => Self::Name,
            "parent" => Self::Parent,
            "style" => Self::Style,
            "text" => Self::Text,
            "type" => Self::Type,
            "var" => Self::Var,
            "alpha" => Self::Alpha,
            "anchorx" => Self::AnchorX,
            "anchory" => Self::AnchorY,
            "angle" => Self::Angle,
            "box" => Self::Box,
            "by" | "amp" | "amplitude" => Self::By,
            "color" => Self::Color,
            "frame" => Self::Frame,
            "freq" => Self::Freq,
            "gamma" => Self::Gamma,
            "index" => Self::Index,
            "locx" | "x" | "ofsx" => Self::LocX,
            "locy" | "y" | "ofsy" => Self::LocY,
            "mouseonly" => Self::MouseOnly,
            "noclear" => Self::NoClear,
            "noprint" => Self::NoPrint,
            "ratiox" => Self::RatioX,
            "ratioy" => Self::RatioY,
            "sizex" => Self::SizeX,
            "sizey" => Self::SizeY,
            "thickness" => Self::Thickness,
            "time" => Self::Time,
            "value" => Self::Value,
            "viewport" => Self::Viewport,
            "zlevel" | "z" => Self::ZLevel,
            _ => return None,
        })
    }

    fn is_text(self) -> bool {
        use Parameter::*;
        matches!(
            self,
            Fiber | Gob | Label | MouseOff | MouseOn | Name | Parent | Style | Text | Type | Var
        )
    }
}

/// The values of a word's parameters.
pub struct Arguments {
    word: &'static Word,
    values: [Option<Value>; MOST_PARAMETERS],
}

impl Arguments {
    /// Each unnamed value goes to the first free parameter of its type, or is dropped.
    pub fn bind(word: &'static Word, names: &[Option<Parameter>], given: &mut [Value]) -> Self {
        let mut values = [const { None }; MOST_PARAMETERS];
        for (&name, value) in names.iter().zip(given) {
            let is_text = matches!(value, Value::Text(_));
            let takes_it = |&(&parameter, ref held): &(&Parameter, &mut Option<Value>)| match name {
                Some(name) => parameter == name,
                None => {
                    held.is_none()
                        && parameter.is_text() == is_text
                        && !names.contains(&Some(parameter))
                }
            };
            if let Some((_, held)) = word.parameters.iter().zip(&mut values).find(takes_it) {
                *held = Some(std::mem::replace(value, Value::Number(0)));
            }
        }
        Self { word, values }
    }

    fn get(&self, parameter: Parameter) -> Option<&Value> {
        self.values[self.word.parameters.iter().position(|&other| other == parameter)?].as_ref()
    }

    pub fn optional_number(&self, parameter: Parameter) -> Option<i32> {
        self.get(parameter).map(Value::to_number)
    }

    pub fn number_or(&self, parameter: Parameter, default: i32) -> i32 {
        self.optional_number(parameter).unwrap_or(default)
    }

    /// The empty string counts as none.
    pub fn optional_text(&self, parameter: Parameter) -> Option<Arc<str>> {
        self.get(parameter).map(Value::to_text).filter(|text| !text.is_empty())
    }

    pub fn has(&self, parameter: Parameter) -> bool {
        self.get(parameter).is_some()
    }

    /// A required argument.
    pub fn text(&self, parameter: Parameter) -> Outcome<Arc<str>> {
        self.optional_text(parameter).map_or_else(
            || {
                fail(format!(
                    "`{}` needs its `{}`",
                    self.word_name(),
                    format!("{parameter:?}").to_lowercase()
                ))
            },
            Ok,
        )
    }

    pub fn word_name(&self) -> &'static str {
        self.word.names.split(' ').next().unwrap_or_default()
    }
}
