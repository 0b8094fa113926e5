//! Why a study fails.

use crate::TooMuchWork;

/// Why a question about a model has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// The question is not a valid one. This has the cause and the remedy.
    #[error("{0}")]
    Invalid(String),
    /// The answer is past a work limit.
    #[error("{0}")]
    Undecided(#[from] TooMuchWork),
}

pub(super) fn undecided(what: &str) -> StudyError {
    TooMuchWork::new(format!("{what} is past the work limit")).into()
}
