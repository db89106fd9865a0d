//! What a handler knows of its instruction at compile time.
//!
//! Access to operands is generic over a [`Form`]. [`Any`] copes with all that can happen. A
//! [`Quick`] form knows its operands and touches only plain memory; faced with anything else it
//! gives up with `Break::NotQuick`, and the instruction starts again as `Any`. So an instruction
//! that has quick forms must change nothing before its last access that can fail.

use std::marker::PhantomData;

use super::instruction::{Instruction, Width};
use super::registers::Slot;

#[derive(Clone, Copy)]
pub enum Place {
    Register,
    Memory,
    Immediate,
    /// An immediate that is known to be 1.
    One,
}

impl Place {
    #[inline(always)]
    pub fn of(slot: Slot) -> Self {
        match slot {
            Slot::Memory => Self::Memory,
            Slot::Immediate => Self::Immediate,
            _ => Self::Register,
        }
    }
}

pub trait Form {
    const IS_QUICK: bool;
    const REACHES_VIDEO: bool;
    fn width(instruction: &Instruction) -> Width;
    fn address_width(instruction: &Instruction) -> Width;
    fn target(instruction: &Instruction) -> Place;
    fn source(instruction: &Instruction) -> Place;
}

pub struct Any;

impl Form for Any {
    const IS_QUICK: bool = false;
    const REACHES_VIDEO: bool = true;

    #[inline(always)]
    fn width(instruction: &Instruction) -> Width {
        instruction.width
    }

    #[inline(always)]
    fn address_width(instruction: &Instruction) -> Width {
        instruction.address_width()
    }

    #[inline(always)]
    fn target(instruction: &Instruction) -> Place {
        Place::of(instruction.target)
    }

    #[inline(always)]
    fn source(instruction: &Instruction) -> Place {
        Place::of(instruction.source)
    }
}

/// A value that a type stands for, since enums cannot be const parameters.
pub trait Constant<T> {
    const VALUE: T;
}

macro_rules! constants {
    ($type:ident: $($name:ident),*) => {$(
        pub struct $name;

        impl Constant<$type> for $name {
            const VALUE: $type = $type::$name;
        }
    )*};
}
constants!(Width: Byte, Word, Dword);
constants!(Place: Register, Memory, Immediate, One);

/// A width, the places of the target and the source, and a 16-bit address in RAM.
pub struct Quick<W, T = Register, S = Register>(PhantomData<(W, T, S)>);

impl<W: Constant<Width>, T: Constant<Place>, S: Constant<Place>> Form for Quick<W, T, S> {
    const IS_QUICK: bool = true;
    const REACHES_VIDEO: bool = false;

    #[inline(always)]
    fn width(_: &Instruction) -> Width {
        W::VALUE
    }

    #[inline(always)]
    fn address_width(_: &Instruction) -> Width {
        Width::Word
    }

    #[inline(always)]
    fn target(_: &Instruction) -> Place {
        T::VALUE
    }

    #[inline(always)]
    fn source(_: &Instruction) -> Place {
        S::VALUE
    }
}

/// A quick form whose address may also be in plain video memory.
pub struct OrVideo<F>(PhantomData<F>);

impl<F: Form> Form for OrVideo<F> {
    const IS_QUICK: bool = true;
    const REACHES_VIDEO: bool = true;

    #[inline(always)]
    fn width(instruction: &Instruction) -> Width {
        F::width(instruction)
    }

    #[inline(always)]
    fn address_width(instruction: &Instruction) -> Width {
        F::address_width(instruction)
    }

    #[inline(always)]
    fn target(instruction: &Instruction) -> Place {
        F::target(instruction)
    }

    #[inline(always)]
    fn source(instruction: &Instruction) -> Place {
        F::source(instruction)
    }
}
