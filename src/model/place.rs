//! The parts of a model: by name for messages, and by position for arithmetic.

use std::fmt;

use crate::diagnostics::quoted;

/// The part of a description that is at fault, for a file reader to point at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Transitions,
    Row(String),
    Entry(String, String),
    Penalties,
    Penalty(String),
    ClosurePenalty,
    Closures,
    Closure(String),
    Start,
    StartOf(String),
    Horizon,
    /// The interval of the number at another place.
    Interval(Box<Place>),
}

/// Where a number is in a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Parameter {
    /// An entry of [Q R], by row and column.
    Chance(usize, usize),
    Penalty(usize),
    ClosureChance(usize),
    ClosurePenalty,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Transitions => write!(f, "the transitions"),
            Self::Row(state) => write!(f, "row {}", quoted(state)),
            Self::Entry(from, to) => {
                write!(f, "the chance from {} to {}", quoted(from), quoted(to))
            }
            Self::Penalties => write!(f, "the penalties"),
            Self::Penalty(event) => write!(f, "the penalty of {}", quoted(event)),
            Self::ClosurePenalty => write!(f, "the penalty of a closure"),
            Self::Closures => write!(f, "the chances of closure"),
            Self::Closure(state) => write!(f, "the chance of closure in {}", quoted(state)),
            Self::Start => write!(f, "the start"),
            Self::StartOf(state) => write!(f, "the chance to start in {}", quoted(state)),
            Self::Horizon => write!(f, "the horizon"),
            Self::Interval(number) => write!(f, "the interval of {number}"),
        }
    }
}
