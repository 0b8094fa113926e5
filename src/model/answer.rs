//! The terms of an answer: when to inspect, and what that is worth.

use std::fmt;

use num_rational::BigRational;
use serde::{Serialize, Serializer};

use crate::scalar::long;

/// When to inspect. In JSON it is an integer, `"never"` or `"undecided"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Period {
    /// In this period, counting from 1: after one wait fewer.
    At(usize),
    /// In no period.
    Never,
    /// The work limit came first.
    Undecided,
}

/// An expected total reward. In JSON it is a string in lowest terms, or `"inf"`.
#[derive(Clone, Debug)]
pub enum Worth {
    /// Exactly this much.
    Finite(BigRational),
    /// Without bound: the facility can run for ever with no event.
    Infinite,
}

impl Period {
    /// Its number, unless it is `never` or `undecided`.
    pub(crate) fn number(self) -> Option<usize> {
        match self {
            Self::At(period) => Some(period),
            Self::Never | Self::Undecided => None,
        }
    }
}

impl Worth {
    /// The number, unless it is infinite.
    pub fn finite(&self) -> Option<&BigRational> {
        match self {
            Self::Finite(number) => Some(number),
            Self::Infinite => None,
        }
    }
}

impl PartialEq for Worth {
    // The rationals' own `==` recurses, and can overflow the stack.
    fn eq(&self, other: &Self) -> bool {
        match (self.finite(), other.finite()) {
            (Some(ours), Some(theirs)) => crate::scalar::Scalar::compare(ours, theirs).is_eq(),
            (ours, theirs) => ours.is_none() && theirs.is_none(),
        }
    }
}

impl Eq for Worth {}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::At(period) => period.fmt(f),
            Self::Never => f.pad("never"),
            Self::Undecided => f.pad("undecided"),
        }
    }
}

impl fmt::Display for Worth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(number) if number.denom().bits() < long::LONG_BITS => number.fmt(f),
            Self::Finite(number) => f.write_str(&long::text(number)),
            Self::Infinite => f.pad("inf"),
        }
    }
}

impl Serialize for Period {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::At(period) => period.serialize(serializer),
            word => serializer.collect_str(word),
        }
    }
}

impl Serialize for Worth {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
