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
    Inspection,
    ClosurePenalty,
    Closures,
    Closure(String),
    Start,
    StartOf(String),
    Horizon,
    Harms,
    Harm(String),
    VisitCost,
    AfterRows,
    AfterRow(String),
    After(String, String),
    MinGap,
    MaxGap,
    /// The interval of the number at another place.
    Interval(Box<Place>),
    GroupBy,
    Groups,
    Group(String),
    /// Another place, in the group of this name.
    InGroup(String, Box<Place>),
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
            Self::Inspection => write!(f, "the inspection"),
            Self::ClosurePenalty => write!(f, "the penalty of a closure"),
            Self::Closures => write!(f, "the chances of closure"),
            Self::Closure(state) => write!(f, "the chance of closure in {}", quoted(state)),
            Self::Start => write!(f, "the start"),
            Self::StartOf(state) => write!(f, "the chance to start in {}", quoted(state)),
            Self::Horizon => write!(f, "the horizon"),
            Self::Harms => write!(f, "the harm"),
            Self::Harm(state) => write!(f, "the harm of {}", quoted(state)),
            Self::VisitCost => write!(f, "the cost of a visit"),
            Self::AfterRows => write!(f, "`after`"),
            Self::AfterRow(found) => write!(f, "row {} of `after`", quoted(found)),
            Self::After(found, to) => {
                write!(f, "the chance of {} after a visit finds {}", quoted(to), quoted(found))
            }
            Self::MinGap => write!(f, "`min_gap`"),
            Self::MaxGap => write!(f, "`max_gap`"),
            Self::Interval(number) => write!(f, "the interval of {number}"),
            Self::GroupBy => write!(f, "`group_by`"),
            Self::Groups => write!(f, "the groups"),
            Self::Group(name) => write!(f, "the group {}", quoted(name)),
            Self::InGroup(name, place) => write!(f, "{place} in the group {}", quoted(name)),
        }
    }
}
