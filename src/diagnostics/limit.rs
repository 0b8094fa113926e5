//! The error for a request that is past a work limit.

/// A request that was refused before it started, because it would take too long.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct TooMuchWork {
    cause: String,
}

impl TooMuchWork {
    pub(crate) fn new(cause: String) -> Self {
        Self { cause }
    }
}
