//! Finding a statement or a hypothesis by its id.

use std::fmt::Display;

/// A name that is not the id of any statement or hypothesis.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} is not a {kind}; the valid ones are {valid}")]
pub struct UnknownName {
    name: String,
    kind: &'static str,
    valid: String,
}

pub(super) fn find_by_id<T: Copy + Display>(
    all: &[T],
    kind: &'static str,
    id: &str,
) -> Result<T, UnknownName> {
    all.iter().copied().find(|known| known.to_string() == id).ok_or_else(|| UnknownName {
        name: crate::model::quoted(id),
        kind,
        valid: itertools::join(all, ", "),
    })
}
