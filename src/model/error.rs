//! Why a description is not a model.

use std::fmt;

use crate::diagnostics::{ErrorKind, Problem, quoted};

/// What is wrong with a model, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError {
    pub(crate) place: Box<Place>,
    pub(crate) problem: Box<Problem>,
}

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

impl Place {
    /// The error that this part has a problem.
    pub fn has(self, problem: Box<Problem>) -> ModelError {
        ModelError { place: Box::new(self), problem }
    }
}

impl From<Box<Problem>> for ModelError {
    fn from(problem: Box<Problem>) -> Self {
        Place::Transitions.has(problem)
    }
}

impl ModelError {
    /// What kind of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.problem.kind
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.problem.cause.text
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.problem.remedy.text
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause(), self.remedy())
    }
}

impl std::error::Error for ModelError {}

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
