//! Why a description is not a model.

use std::fmt;

use super::Place;
use crate::diagnostics::{ErrorKind, Problem};

/// What is wrong with a model, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError {
    pub(crate) place: Box<Place>,
    pub(crate) problem: Box<Problem>,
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
